"""Names and the restrictions R7-R9 in files."""

import itertools

import pytest

import ealb
from ealb import InputError, InputWarning, Instance, Operation
from ealb_core.model import limits
from ealb_core.model.digest import digest

LINE = Instance(
    10,
    [
        Operation("a", 4, name='Fit: "cover", {left}', zone="weld"),
        Operation("b", 3, "a", name="null", min_station=2, max_station=4),
        Operation("c", 2, zone="none"),
        Operation("d", 2, name="12"),
    ],
    name="line",
    together=[["a", "d"]],
    apart=[["b", "c", "d"], ["a", "b"]],
)


def read(tmp_path, name, text, **options):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return ealb.read(tmp_path / name, **options)


def test_yaml_keeps_names_and_restrictions(tmp_path):
    ealb.write(LINE, tmp_path / "line.yaml")
    assert ealb.read(tmp_path / "line.yaml") == LINE


def test_null_is_no_restriction(tmp_path):
    text = '{"cycle": 5, "operations": [{"id": 1, "time": 2, "zone": null}], "apart": null}'
    assert not read(tmp_path, "line.json", text).restricted


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("  - {id: c, time: 1, min_station: 0}", "line 5: min_station of operation 'c' is a whole"),
        ("  - id: c\n    time: 0\n    zone: x", "line 7: operation 'c' has a zone, but takes no"),
        ("  - {id: c, time: 1, min_station: 3, max_station: 2}", "line 5: .* above its max"),
        ("together: [a, b]", "line 5: `together` should be a list of lists"),
        ("apart:\n  - [a, b]\n  - [a, x]", "line 7: `apart` names the unknown id 'x'"),
        ("apart:\n  - [a, b]\n  - [a, a]", "line 7: list 2 of `apart` names operation 'a' twice"),
    ],
)
def test_a_bad_restriction_is_named_with_its_place(tmp_path, rest, message):
    text = "cycle: 9\noperations:\n  - {id: a, time: 1}\n  - {id: b, time: 1}\n" + rest
    with pytest.raises(InputError, match=message):
        read(tmp_path, "line.yaml", text)


def test_the_hash_covers_restrictions_and_not_names():
    def line(**details):
        return Instance(9, [Operation("a", 1, **details), Operation("b", 2)])

    both = [["a", "b"]]
    assert digest(line(name="Fit cover")) == digest(line())
    different = [line(), line(zone="x"), line(min_station=2), line(max_station=2)]
    different += [line().replace(together=both), line().replace(apart=both)]
    assert len(set(map(digest, different))) == len(different)


TABLE = """cycle: 10
id,name,time,after,together,apart,zone,stations
a,"Fit: ""cover"", {left}",4,,kit,y,weld,
b,null,3,a,,"x, Y",,2-4
c,,2,,,x,Paint,
d,12,2,,Kit,x,,
"""


def test_a_table_states_names_and_restrictions(tmp_path):
    painted = [*LINE.operations[:2], Operation("c", 2, zone="Paint"), LINE.operations[3]]
    expected = LINE.replace(operations=painted, apart=LINE.apart[::-1])
    assert read(tmp_path, "line.csv", TABLE) == expected


@pytest.mark.parametrize(
    ("text", "limits"),
    [("3", (3, 3)), ("S2 to S4", (2, 4)), (">=2", (2, None)), ("≤ 4", (None, 4)), ("2 3", None)],
)
def test_the_stations_that_an_operation_may_use(tmp_path, text, limits):
    table = f"cycle: 9\nid,time,after,Allowed stations\na,1,,{text}\n"
    if limits is None:
        with pytest.raises(InputError, match="line 3, column 4: the stations are '2 3'"):
            read(tmp_path, "t.csv", table)
    else:
        [op] = read(tmp_path, "t.csv", table).operations
        assert (op.min_station, op.max_station) == limits


def test_a_column_restricts_only_if_its_heading_or_the_user_says_so(tmp_path):
    table = "cycle: 9\nid,time,after,Machine,Station,Group\na,1,,saw,1,g\nb,1,a,drill,2,g\n"
    assert not read(tmp_path, "t.csv", table).restricted
    roles = {"zone": "Machine", "stations": "Station", "apart": "Group"}
    line = read(tmp_path, "t.csv", table, columns=roles)
    assert (line.operations[1], line.apart) == (
        Operation("b", 1, "a", zone="drill", min_station=2, max_station=2),
        (("a", "b"),),
    )


def test_a_column_may_name_the_other_operations(tmp_path):
    table = "id;time;after;Same station as;Incompatible with\n1;1;;3;2\n2;1;1;;1, 3\n3;1;1;;\n"
    line = read(tmp_path, "t.csv", table, cycle=9)
    assert (line.together, line.apart) == ((("1", "3"),), (("1", "2"), ("2", "3")))


def test_a_label_on_one_row_draws_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="line 3, column 4: no other row has the label 'kti'"):
        read(tmp_path, "t.csv", "id,time,after,together\na,1,,\nb,1,a,kti\n", cycle=9)


def test_alb_keeps_lists_as_pairs(tmp_path):
    operations = [Operation(id, 2) for id in range(1, 6)]
    line = Instance(10, operations, name="t", together=[[4, 1, 2]], apart=[[2, 3, 5]])
    ealb.write(line, tmp_path / "t.alb")
    pairs = {"together": [[1, 2], [2, 4]], "apart": [[2, 3], [2, 5], [3, 5]]}
    assert ealb.read(tmp_path / "t.alb") == line.replace(**pairs)
    text = (tmp_path / "t.alb").read_text().replace("3,5", "3,9")
    with pytest.raises(InputError, match=r"line \d+: `apart` names the unknown id '9'"):
        read(tmp_path, "t.alb", text)


def test_alb_refuses_zones_and_says_that_names_are_lost(tmp_path):
    with pytest.raises(InputError, match="has no zone, and operation 'a' has one"):
        ealb.write(LINE, tmp_path / "t.alb")
    with pytest.warns(InputWarning, match="descriptions are left out"):
        ealb.write(Instance(9, [Operation(1, 2, name="Cut")]), tmp_path / "t.alb")


def test_parallel_keeps_restrictions_and_refuses_to_break_a_together_list(tmp_path):
    table = "id,time,after,zone,apart\na,15,,oven,x\nb,1,a,,x\n"
    line = read(tmp_path, "t.csv", table, cycle=9, parallel=True)
    assert (len(line.enclaves), line.operations[0].zone, line.apart) == (1, "oven", (("a", "b"),))
    with pytest.raises(InputError, match="--parallel would spread it"):
        read(tmp_path, "t.csv", table.replace("apart", "together"), cycle=9, parallel=True)


@pytest.mark.parametrize("name", ["t.yaml", "t.alb", "t.csv"])
def test_a_file_may_have_more_pairs_apart_than_a_line_has_operations(tmp_path, name, monkeypatch):
    monkeypatch.setattr(limits, "OPERATIONS", 20)
    ids = [str(n) for n in range(1, 21)]
    line = Instance(9, [Operation(id, 1) for id in ids], apart=itertools.combinations(ids, 2))
    if name == "t.csv":
        rows = "".join(f"{id};1;;{' '.join(ids[n:])}\n" for n, id in enumerate(ids, 1))
        (tmp_path / name).write_text(f"cycle: 9\nid;time;after;Apart from\n{rows}")
    else:
        ealb.write(line, tmp_path / name)
    assert ealb.read(tmp_path / name).apart == line.apart
    monkeypatch.setattr(limits, "RESTRICTION_LISTS", 30)
    with pytest.raises(InputError, match="`apart` has more than the limit of 30 pairs"):
        ealb.read(tmp_path / name)
