import json
from dataclasses import replace
from decimal import Decimal

import pytest

import ealb
from ealb import Balance, Enclave, Instance, Operation, Result
from tests.cases import line

TABLE = "task,time,predecessors,Place\na,4,,1\nb,3,a,2\nc,2,b,3\nd,5,,3\n"
BLOCK = Instance(None, [Operation("a", 30)], [Enclave("e", "indivisible", "a")], stations=4)


@pytest.fixture
def check(cli, tmp_path):
    """Checks the table above against a typed assignment, or against its own column."""
    (tmp_path / "t.csv").write_text(TABLE)

    def run(rows, *options):
        (tmp_path / "today.csv").write_text("\n".join(["operation,station", *rows.split()]))
        where = ["today.csv"] if rows else ["--column", "station=Place"]
        status, out, _ = cli("check", "t.csv", *where, *options)
        return status, out.splitlines()

    return run


@pytest.mark.parametrize("rows", ["", "a,1 b,2 c,3 d,3"])
def test_todays_line_is_shown_with_what_is_possible(check, rows):
    status, out = check(rows, "--cycle", 8)
    assert (status, out[5].split()) == (0, ["3", "7", "1", "c,", "d"])
    assert out[-5:] == [
        "efficiency 58.3%, balance delay 41.7%, smoothness index 5.00",
        "valid: 3 stations at cycle 8, with each station's work in the order shown",
        "3 stations at cycle 8; 2 are enough, and 3 allow cycle 5",
        "  the stations at cycle 8: 2 is proved the fewest",
        "  the cycle on 3 stations, in steps of 1: 5 is proved the least",
    ]


@pytest.mark.parametrize(
    ("rows", "options", "status", "texts"),
    [
        ("", [], 0, ["3 stations at cycle 7; 2 are enough, and 3 allow cycle 5"]),
        (
            "",
            ["--stations", 2],
            1,
            ["stations: the assignment takes 3 stations, and the line has 2"],
        ),
        ("a,1 b,1 c,2 d,2", ["--cycle", 7], 0, ["2 stations at cycle 7; no fewer will do, and 2"]),
        (
            "a,1 b,1 c,2 d,2",
            ["--cycle", 6],
            1,
            [
                "R3: station 2 is overloaded by 1",
                "2 stations at cycle 6; 3 are needed, and 2 allow",
            ],
        ),
        ("a,2 b,1 c,2", ["--cycle", 9], 1, ["R2: 'b' is on station 1", "form: operation 'd' has"]),
        ("", ["--cycle", 4], 1, ["3 stations at cycle 4; no balance exists at this cycle, and 3"]),
    ],
)
def test_each_outcome_is_put_in_words(check, rows, options, status, texts):
    got, out = check(rows, *options)
    assert (got, [text for text in texts if not any(r.startswith(text) for r in out)]) == (
        status,
        [],
    )


def test_nothing_is_called_optimal_without_a_proof(check, monkeypatch):
    cut_short = Result("unknown", None, 2, message="time limit")
    monkeypatch.setattr(ealb, "alternatives", lambda *_: ealb.Alternatives(cut_short, cut_short))
    assert check("", "--cycle", 8)[1][-3:] == [
        "3 stations at cycle 8; no balance on fewer was found, and 3 allow cycle 8",
        "  the stations at cycle 8: at least 2 (time limit)",
        "  the cycle on 3 stations, in steps of 1: at least 2 (time limit)",
    ]


@pytest.mark.parametrize("name", ["r.csv", "r.xlsx"])
def test_our_own_output_reads_back_with_the_same_loads(cli, tmp_path, name):
    operations = [Operation("=a", 3), Operation("b", 4, "=a"), Operation("c", 0, "b")]
    operations.append(Operation("d", 2, min_station=4))
    operations = [replace(op, name=f"Step {k}") for k, op in enumerate(operations)]
    instance = Instance(10, operations, [Enclave("e", "indivisible", "b", True, True, True)])
    balance = Balance.from_starts(instance, {"=a": 0, "b": 7, "d": 30})
    ealb.write(instance, tmp_path / "t.yaml")
    ealb.write_result(instance, balance, tmp_path / name)
    today = ealb.check_assignment(instance, ealb.read_assignment(tmp_path / name, instance))
    assert [station.load for station in today.stations] == [3.5, 3.5, 0, 2]
    assert cli("check", "t.yaml", name)[0] == 0


def test_our_own_output_gives_the_cycle_that_a_table_lacks(cli, tmp_path):
    (tmp_path / "t.csv").write_text(TABLE)
    assert cli("solve", "t.csv", "--cycle", 4, "--parallel", "--out", "r.csv")[0] == 0
    status, out, _ = cli("check", "t.csv", "r.csv", "--parallel")
    assert (status, "valid: 5 stations at cycle 4," in out) == (0, True)


def test_check_needs_something_to_check(cli, tmp_path):
    ealb.write(line(5, [1]), tmp_path / "t.yaml")
    for options in ([], ["--column", "station=x"], ["gone.csv"], ["t.yaml", "--time-limit", 0]):
        assert cli("check", "t.yaml", *options)[:2] == (2, "")


def test_a_least_cycle_off_the_step_is_refused(cli, tmp_path):
    ealb.write(BLOCK, tmp_path / "t.yaml")

    def verdict(*options, **keys):
        claim = {"cycle": 7.9, "operations": [{"id": "a", "start": 0, "finish": 30}]} | keys
        (tmp_path / "b.json").write_text(json.dumps(claim))
        return cli("check", "t.yaml", "b.json", *options)[:2]

    refused = 1, "step: the cycle 7.9 is not a multiple of the step 1\n"
    assert (
        verdict(objective="cycle") == verdict("--step", 1, objective="cycle", step=0.1) == refused
    )
    in_tenths = 0, "valid: 4 stations at cycle 7.9 in steps of 0.1, time 30\n"
    assert verdict("--step", 0.1, objective="cycle")[0] == 0
    assert verdict(objective="cycle", step=0.1) == in_tenths
    assert verdict("--cycle", 7.9, objective="stations")[0] == 0

    result = ealb.solve(BLOCK, "bnb", step=0.5)
    assert (result.cycle, ealb.check(BLOCK, result)) == (Decimal("7.5"), [])
    assert [v.rule for v in ealb.check(BLOCK, replace(result, step=None))] == ["step"]
    assert ealb.check(BLOCK, result.balance, cycle=7.9) == []


@pytest.mark.parametrize(
    ("assignment", "cause"),
    [
        ([("a", 1)], "maps each operation's id to its station"),
        ({"z": 1}, "unknown operation 'z'"),
        ({1: 1, "1": 2}, "operation '1' twice"),
        ({"1": 0}, "the station of '1'"),
        ({"end": 1}, "gives no operation a station"),
    ],
)
def test_a_mapping_that_is_no_assignment_is_refused(assignment, cause):
    instance = Instance(5, [Operation(1, 2), Operation("end", 0)])
    with pytest.raises(ealb.InputError, match=cause):
        ealb.check_assignment(instance, assignment)


def test_a_text_file_is_a_balance_or_an_assignment_by_what_it_holds(cli, tmp_path):
    ealb.write(line(5, [1, 2]), tmp_path / "t.yaml")
    (tmp_path / "balance.txt").write_text(cli("solve", "t.yaml", "--solver", "bnb", "--json")[1])
    (tmp_path / "today.txt").write_text("operation,station\na,1\nb,2\n")
    assert cli("check", "t.yaml", "balance.txt")[1].endswith(", time 3\n")
    assert "valid: 2 stations at cycle 5" in cli("check", "t.yaml", "today.txt")[1]


def test_after_ctrl_c_the_second_solve_is_not_waited_for(monkeypatch):
    instance, limits = line(5, [1, 2]), []

    def interrupted(instance, solver="bbr", objective=None, time_limit=None, stations=None):
        limits.append(time_limit)
        return Result("unknown", message="interrupted")

    monkeypatch.setattr("ealb.api.assignments.solve", interrupted)
    ealb.alternatives(instance, ealb.check_assignment(instance, {"a": 1, "b": 1}), 100)
    assert limits == [50, pytest.approx(0, abs=0.01)]
