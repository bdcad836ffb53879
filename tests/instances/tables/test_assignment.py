"""Today's line: an assignment as we write it, as people type it, or as a column of the table."""

import warnings

import pytest

import ealb
from ealb import Balance, Enclave, InputError, InputWarning, Instance, Operation, Placement
from instances.drafts.reading import Reading
from instances.drafts.source import Source
from instances.files import readers
from instances.files.assignment import read_assigned_cycle, read_assignment
from instances.files.claim import holds_balance
from instances.tables.questions import UnsettledError, answered
from tests.instances.test_readers import workbook

pytestmark = pytest.mark.filterwarnings("error::ealb.InputWarning")

NAMES = ["Place base", "Fit pump", "Route hose", "Test", "Pack"]
LETTERS = Instance(20, [Operation(id, 6, name=n) for id, n in zip("abcde", NAMES, strict=True)])
NUMBERS = Instance(20, [Operation(id, 6) for id in range(1, 6)])
STATIONS = [1, 1, 1, 2, 3]


def read(tmp_path, content, line=LETTERS, reading=None):
    path = tmp_path / ("now.csv" if isinstance(content, str) else "now.xlsx")
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    found = read_assignment(path, line, reading or Reading())
    return [found[id][0] if id in found else None for id in line.index]


@pytest.mark.parametrize(
    "text",
    [
        "Operation,Station\na,1\nb,1\nc,1\nd,2\ne,3\n",
        "Line 4\n\nWorkstation;Task;Time\nS1;a;6\nS1;b;6\nS1;c;6\nS2;d;6\nS3;e;6\nTotal;;30\n",
        "a,Station 1\nb,Station 1\nc,Station 1\nd,Station 2\ne,Station 3\n",
        'Station,Tasks,Load,Idle\n1,"a, b, c",18,2\n2,d,6,14\n3,e,6,14\n',
        "Station,Tasks\nWS-01,a,b,c\nWS-02,d\nWS-03,e\n",
        "Stanowisko;Czynności\n1;a to c\n2;d\n3;e\n",
        "Arbeitsplatz\tVorgang\n1\tPlace base, Fit pump\n1\troute hose\n2\tTest\n3\tPack\n",
        "Task,a,b,c,d,e\nStation,1,1,1,2,3\n",
        "Station 1: a, b, c\nStation 2: d\nStation 3: e\n",
        "Station 1,Station 2,Station 3\na,d,e\nb,,\nc,,\n",
        "No,Name,Station\na,Place base,1\nb,Fit pump,1\nc,Route hose,1\nd,Test,2\ne,Pack,3\n",
        "task station\na 1\nb 1\nc 1\nd 2\ne 3\n",
    ],
)
def test_an_assignment_as_people_type_it(tmp_path, text):
    assert read(tmp_path, text) == STATIONS


@pytest.mark.parametrize(
    "text",
    [
        "Station,Task\n1,1\n1,2\n1,3\n2,4\n3,5\n",
        "1,1\n2,1\n3,1\n4,2\n5,3\n",
        "Station;Tasks;Time\n1;1,2,3;18\n2;4;6\n3;5;6\n",
        "1;1 2 3\n2;4\n3;5\n",
    ],
)
def test_numbered_operations_are_told_from_numbered_stations(tmp_path, text):
    assert read(tmp_path, text, NUMBERS) == STATIONS


@pytest.mark.parametrize(
    ("labels", "remark"),
    [
        ("10 10 10 20 30", "'20' is 2"),
        ("OP10 OP10 OP10 OP20 OP40", "'OP40' is 3"),
        ("Frame Frame Frame Test Box", "'Box' is 3"),
        ("1 _ _ 2 3", "repeat the one above"),
    ],
)
def test_stations_that_are_numbered_anew_draw_a_warning(tmp_path, labels, remark):
    rows = zip("abcde", labels.replace("_", "").split(" "), strict=True)
    with pytest.warns(InputWarning, match=remark):
        assert read(tmp_path, "id,station\n" + "\n".join(map(",".join, rows))) == STATIONS


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_our_own_output_reads_back(tmp_path, name):
    operations = [
        Operation(id, time, name=f"Do {id}") for id, time in [("=a", 4), ("b, c", 15), ("1", 3)]
    ]
    line = Instance(10, operations, [Enclave("oven", "indivisible", ["b, c"])])
    placed = [Placement("=a", 0, 4), Placement("b, c", 20, 35), Placement("1", 40, 43)]
    ealb.write_result(line, Balance(placed), tmp_path / name)
    found = read_assignment(tmp_path / name, line, Reading())
    assert found == {"=a": range(1, 2), "b, c": range(3, 5), "1": range(5, 6)}
    assert read_assigned_cycle(tmp_path / name) == 10


def test_two_columns_of_stations_are_a_question(tmp_path):
    data = workbook([["Task", "Station now", "Station planned"], ["a", 1, 1], ["b", 1, 2]])
    with pytest.raises(UnsettledError) as raised:
        read(tmp_path, data)
    readings = [answered(Reading(), a.options) for a in raised.value.questions[0].answers]
    assert [read(tmp_path, data, reading=each)[:2] for each in readings] == [[1, 1], [1, 2]]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,1\nb,1\nz,2", "line 4, column 1: .*unknown id 'z'"),
        ("a,1\nb,1\na,3", "line 4, column 2: .*stations 1 and 3, which do not adjoin"),
        ("a,1\nb,2\nc,soon", "line 4, column 2: the station 'soon' is not numbered"),
        ("a-c,1\nd,2", "line 2, column 1: 'a-c' could be a range or a list"),
        ("x,1\ny,2", "no column of this line's operations"),
    ],
)
def test_a_faulty_assignment_is_named(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, f"task,station\n{rows}\n")


def test_a_column_of_stations_counts_only_when_it_is_named():
    table = Source("t.csv", b"id,time,after,Station\na,4,,S1\nb,25,a,2-3\nc,3,b,\nd,1,c,S1\n")
    with warnings.catch_warnings(action="error"):
        plain = readers.examine(table, Reading(30))
    assert (plain.assignment, plain.passed_over) == (None, ("Station",))
    found = readers.examine(table, Reading(30, columns={"station": "Station"}))
    assert found.instance == plain.instance
    assert found.assignment == {"a": range(1, 2), "b": range(2, 4), "d": range(1, 2)}


@pytest.mark.parametrize("joint", ["\t", " ", ", ", ":"])
def test_a_programs_answer_is_read_from_its_section(tmp_path, joint):
    pairs = "".join(f"{id}{joint}{n}\n" for id, n in zip("12345", STATIONS, strict=True))
    text = f"3 stations\n\n<Task Assignments>\n{pairs}\n<task sequence>\nstation 1\n1 2 3\n"
    assert read(tmp_path, text, NUMBERS) == STATIONS
    with pytest.raises(InputError, match=r"line 8, column 1: .*unknown id '9'"):
        read(tmp_path, text.replace(f"5{joint}", f"9{joint}"), NUMBERS)


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.sol", "<task assignments>\na 1\n", False),
        ("a.out", "- {id: a, start: 0, finish: 4}", True),
        ("a.txt", '{"operations": []}', True),
        ("a.json", "", True),
    ],
)
def test_a_balance_is_told_from_an_assignment(tmp_path, name, text, expected):
    (tmp_path / name).write_text(text)
    assert holds_balance(tmp_path / name) == expected
