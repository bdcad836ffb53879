"""Task tables as people keep them. No filled cell is lost without a word."""

import datetime
import itertools
import shlex
import warnings

import pytest

import ealb
from ealb import InputError, InputWarning, Instance, Operation
from ealb_core.model.digest import digest
from instances.drafts.reading import Reading
from instances.drafts.source import Source
from instances.files import readers
from tests.instances.tables.outcomes import as_csv
from tests.instances.test_readers import parse, workbook

pytestmark = pytest.mark.filterwarnings("error::ealb.InputWarning")

TASKS = [("A", 12, []), ("B", 9, ["A"]), ("C", 15, ["A"]), ("D", 7, ["B", "C"])]
STOOL = Instance(30, [Operation(*task) for task in TASKS], name="t")
ROWS = [[id, time, ", ".join(after) or None] for id, time, after in TASKS]
BODY = 'A,12,\nB,9,A\nC,15,A\nD,7,"B,C"\n'
HEADER = ["Task", "Time", "Predecessors"]


def text(*rows):
    return "".join(";".join("" if c is None else str(c) for c in row) + "\n" for row in rows)


def both(rows, **reading):
    """What the rows give as a CSV file, which must be what they give as a workbook."""
    found = parse("t.csv", text(*rows), 30, **reading)
    assert found == parse("t.xlsx", workbook(rows), 30, **reading)
    return found


@pytest.mark.parametrize(
    "further",
    [
        ["Predecessors", None],
        ["Predecessor 1", "Predecessor 2"],
        ["Predecessor", "Predecessor"],
        ["Pred1", "Pred2"],
        ["Predecessors", "Unnamed: 3"],
        ["Predecessors", "2"],
        ["Predecessor", "Other predecessors"],
        ["1st predecessor", "2nd predecessor"],
        ["Predecessor (1)", "Predecessor (2)"],
    ],
)
def test_predecessors_spread_over_columns(further):
    rows = [[id, time, *after] for id, time, after in TASKS]
    assert both([["Task", "Time", *further], *rows]) == STOOL
    rows = [[id, *[*after, None, None][:2], time] for id, time, after in TASKS]
    assert both([["Task", *further, "Time"], *rows]) == STOOL


def test_an_unquoted_list_in_the_last_column_is_read():
    assert parse("t.csv", "id,time,after\n" + BODY.replace('"', ""), 30) == STOOL


@pytest.mark.parametrize(
    "table",
    [
        "id,time,after,note\nA,12,,\nB,9,A,\nC,15,A,glue\nD,7,B,C\n",
        "id,time,after,note\nA,12,,x\nB,9,A,x\nC,15,A,x\nD,7,B,C,x\n",
        "id,after,time\nA,,12\nB,A,9\nC,A,15\nD,B,C,7\n",
        "id,after,time\n1,,12\n2,1,9\n3,1,15\n4,2,3,7\n",
        "id,after,time,note\n1,,12\n2,1,9\n3,1,15\n4,2,3,7\n",
        "id,time,after,workers\n1,12,,1\n2,9,1,1\n3,15,1,1\n4,7,2,3,1\n",
        "id,time,after,enclave\nA,12,\nB,9,A\nC,15,A\nD,7,B,C\n",
    ],
)
def test_an_unquoted_list_that_spills_is_refused_as_that(table):
    with pytest.raises(InputError, match=r"line 5, column \d: .*unquoted list"):
        parse("t.csv", table, 30)


def test_a_count_that_happens_to_equal_an_id_is_no_spill():
    table = "id,time,after,workers\n1,12,,1\n2,9,1,2\n3,15,1,1\n4,7,3,2\n"
    assert [op.after for op in parse("t.csv", table, 30).operations] == [(), ("1",), ("1",), ("3",)]


def test_a_time_merged_over_tasks_is_refused():
    rows = [HEADER, *ROWS]
    with pytest.raises(InputError, match=r"cell B3:B4: .*each one's or their sum"):
        parse("t.xlsx", workbook(rows, merge="B3:B4"), 30)


def test_ids_in_a_column_with_no_heading_are_not_passed_over():
    rows = [[*HEADER, "Note", None], *ROWS[:3], ["D", 7, "B", "last", "C"]]
    with pytest.raises(InputError, match="cell E5: 'C' is an id, in a column with no heading"):
        parse("t.xlsx", workbook(rows), 30)


def test_every_other_column_is_named(cli, tmp_path):
    rows = [[*row, "press", 2] for row in ROWS]
    (tmp_path / "t.csv").write_text(text([*HEADER, "[red]Tool", "Workers"], *rows))
    status, out, _ = cli("show", "t.csv")
    said = "read 4 operations, 4 relations, 0 enclaves, total work 43; passed over the columns"
    assert (status, f"{said} '[red]Tool', 'Workers'" in " ".join(out.split())) == (0, True)


@pytest.mark.parametrize(
    "header",
    [
        ["Work Element", "Standard time", "Precedence"],
        ["Op Code", "SMV", "Must follow"],
        ["Operation No.", "SAM", "Task Predecessor(s)"],
        ["Task #", "Task Time (sec)", "Immediate Predecessor(s)"],
        ["Activity", "Duration, min", "Depends on"],
        ["ELEMENT", "Performance time (minutes)", "Task must follow task listed below"],
        ["TaskID", "ProcessingTime", "PrecedingTasks"],
        ["Step", "Std. Time", "Preceded by"],
        ["Job", "Time\n(seconds)", "Tasks that must precede"],
    ],
)
def test_headings_are_matched_by_their_words_in_any_order(header):
    for order in itertools.permutations(range(3)):
        rows = [[row[i] for i in order] for row in (header, *ROWS)]
        assert (
            parse("t.csv", as_csv([[str(c or "") for c in row] for row in rows]).data, 30) == STOOL
        )


@pytest.mark.parametrize("heading", ["Task", "Work Element", "Description", "Operation name"])
@pytest.mark.parametrize("code", ["Op Code", "ID", "No."])
def test_the_id_is_the_column_that_the_predecessors_refer_to(heading, code):
    for referred, other in ((heading, code), (code, heading)):
        rows = [[f"x{i}", *row] for i, row in enumerate(ROWS)]
        assert digest(both([[other, referred, "Time", "Precedence"], *rows])) == digest(STOOL)


@pytest.mark.parametrize(
    "heading", ["Successors", "Immediate followers", "Followed by", "Next task", "Precedes"]
)
def test_successors_are_never_taken_for_predecessors(heading):
    rows = [["A", 12, "B, C"], ["B", 9, "D"], ["C", 15, "D"], ["D", 7, None]]
    assert both([["Task", "Time", heading], *rows]) == STOOL


def test_successors_beside_predecessors_must_say_nothing_new():
    rows = [[*row, later] for row, later in zip(ROWS, ["B, C", "D", "D", None], strict=True)]
    assert both([[*HEADER, "Successors"], *rows]) == STOOL
    rows[1][3] = "C"
    with pytest.raises(InputError, match="line 3, column 4: 'Successors' puts 'B' before 'C'"):
        both([[*HEADER, "Successors"], *rows])


def test_the_options_that_an_error_shows_read_the_table(cli, tmp_path):
    (tmp_path / "t.csv").write_text("Czynność,Czas (s),Poprzedniki\n" + BODY)
    status, _, error = cli("solve", "t.csv", "--cycle", 30)
    assert (status, "'Czynność', 'Czas (s)', 'Poprzedniki'" in error) == (2, True)
    options = shlex.split(error[error.index("--column") :])
    assert cli("convert", "t.csv", "t.yaml", "--cycle", 30, *options)[0] == 0
    assert ealb.read("t.yaml") == STOOL
    assert ealb.read("t.csv", 30, columns={"id": "A", "time": "b", "after": "C"}) == STOOL


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"tim": "B"}, "unknown role 'tim'"),
        ({"time": "Dauer"}, "no column is 'Dauer'; the headings found are 'id', 'time', 'after'"),
        ({"time": "after", "after": "after"}, "two roles"),
    ],
)
def test_a_wrong_column_option_is_named(columns, message):
    with pytest.raises(InputError, match=message):
        parse("t.csv", "id,time,after\n" + BODY, 30, columns=columns)


TIMES = [["Task", "Time"], *(row[:2] for row in ROWS)]
PAIRS = [[earlier, id] for id, _, after in TASKS for earlier in after]


@pytest.mark.parametrize(
    "rows",
    [
        [["From", "To"], *PAIRS],
        [["Predecessor", "Successor"], *PAIRS],
        [["Successor", "Predecessor"], *(pair[::-1] for pair in PAIRS)],
        [["Task", "Predecessor"], ["A", None], *(pair[::-1] for pair in PAIRS)],
        [["Relations"], [], ["Before", "After"], *PAIRS],
    ],
)
def test_relations_as_pairs_on_a_sheet_or_in_a_file(tmp_path, rows):
    assert parse("t.xlsx", workbook(TIMES, rows), 30) == STOOL
    (tmp_path / "r.csv").write_text(text(*rows))
    (tmp_path / "r.xlsx").write_bytes(workbook(rows))
    for name in ("r.csv", "r.xlsx"):
        assert both(TIMES, relations=tmp_path / name) == STOOL


@pytest.mark.parametrize("joint", [",", " ", "\t", " -> "])
def test_a_file_of_bare_pairs_has_the_earlier_first(tmp_path, joint):
    (tmp_path / "r.txt").write_text("\n".join(map(joint.join, PAIRS)))
    assert both(TIMES, relations=tmp_path / "r.txt") == STOOL


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ("From,To\nA,B\nA,Z\n", "line 3, column 2: .*unknown id 'Z'"),
        ("From,To\nA,B\nA,\n", "line 3, column 2: .*one side only"),
        ("From,To\nA,B,C\n", "line 2, column 3: 'C' is beside the pair"),
        ("Nach,Von\nB,A\n", "--column from=Von --column to=Nach"),
    ],
)
def test_a_faulty_pair_is_named(tmp_path, pairs, message):
    (tmp_path / "r.csv").write_text(pairs)
    with pytest.raises(InputError, match=rf"(?s)r\.csv.*{message}"):
        both(TIMES, relations=tmp_path / "r.csv")


@pytest.mark.parametrize(
    "clock",
    [
        lambda seconds: f"0:00:{seconds:02}",
        lambda seconds: datetime.time(second=seconds),
        lambda seconds: datetime.timedelta(seconds=seconds),
    ],
)
def test_times_as_on_a_clock(clock):
    rows = [[id, clock(time), after] for id, time, after in ROWS]
    assert parse("t.xlsx", workbook([HEADER, *rows]), 30) == STOOL
    assert parse("t.xlsx", workbook([HEADER, *rows]), "0.5min") == STOOL


def test_a_time_that_reads_two_ways_needs_its_heading():
    with pytest.raises(InputError, match=r"line 2, column 2: .*'1:30', which is ambiguous"):
        parse("t.csv", "id,time,after\na,1:30,\n", 100)
    assert parse("t.csv", "id,time (mm:ss),after\na,1:30,\n", 100).work == 90


@pytest.mark.parametrize(
    "footer",
    [
        [[None, 0, None]] * 3,
        [["Total", 43]],
        [[], ["Note: measured on the night shift"]],
        [["Times from the study of March"]],
        [[None, 43], [], ["Daily demand", 430], ["Efficiency", "86%"]],
        [[None, "#DIV/0!"]],
    ],
)
def test_what_stands_under_the_table_is_passed_over(footer):
    with warnings.catch_warnings(record=True, action="always") as warned:
        assert both([HEADER, *ROWS, *footer]) == STOOL
    has_number = any(isinstance(cell, int) for row in footer for cell in row)
    assert ["left out line 6" in str(w.message) for w in warned[:1]] == [True] * has_number


@pytest.mark.parametrize(
    ("footer", "message"),
    [
        ([["E", None, "D"]], "line 6, column 2: .*missing"),
        ([["E"]], "line 6, column 2: .*missing"),
        ([[None, 5, "D"]], "line 6, column 1: "),
        ([[None, 5]], "line 6, column 1: "),
        ([["Total", 44]], "'Total' .* is 44, but the times above add up to 43"),
        ([["Total", 43], ["E", 5]], "'E' .* is under the total"),
    ],
)
def test_a_row_that_may_be_a_task_is_not_passed_over(footer, message):
    with pytest.raises(InputError, match=message):
        parse("t.csv", text(HEADER, *ROWS, *footer), 30)


def test_a_table_pasted_with_its_markdown_fence():
    assert parse("t.csv", f"```csv\nid,time,after\n{BODY}```\n", 30) == STOOL


def test_an_accent_is_the_same_however_it_is_stored():
    table = "id,time,after,enclave,kind\n\u00e9,1,,\u00fc,divisible\nb,1,e\u0301,u\u0308,\n"
    found = parse("t.csv", table, 30)
    assert (found.operations[1].after, len(found.enclaves)) == (("\u00e9",), 1)


def test_a_row_of_dashes_is_no_task():
    assert both([HEADER, [None, "-", "-"], *ROWS]) == STOOL


def test_a_task_after_an_empty_row_is_read():
    assert len(both([HEADER, *ROWS, [], ["E", 5]]).operations) == 5


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("t.csv", BODY, "no header row.*`id,time,after`"),
        ("t.txt", "1 - 12\n2 1 9\n3 1 15\n", "no header row.*`id after time`"),
        ("t.dat", "set TASKS := a b;\nparam t := a 1 b 2;\n", "AMPL.*`id,time,after`"),
    ],
)
def test_a_file_with_no_header_is_shown_one(name, content, message):
    with pytest.raises(InputError, match=message):
        parse(name, content, 30)


def test_stray_text_with_no_heading_draws_a_warning():
    rows = [[*HEADER, "Tool"], *ROWS[:3], ["D", 7, "B, C", None, "check this"]]
    with pytest.warns(InputWarning, match="cell E5: 'check this' has no heading"):
        found = readers.examine(Source("t.xlsx", workbook(rows)), Reading(30))
    assert (found.instance, list(found.passed_over)) == (STOOL, ["column E (no heading)"])


def test_no_cell_of_a_relation_is_lost_wherever_it_is_put():
    """One more predecessor, typed in any column to the right, is read or else is spoken of."""
    for notes, column, name in itertools.product(range(3), range(3, 7), ("t.csv", "t.xlsx")):
        last = ["D", 7, "B", None, None, None, None]
        last[column] = "C"
        rows = [[*HEADER, *["Tool", "Note"][:notes]], *ROWS[:3], last]
        data = text(*rows).encode() if name == "t.csv" else workbook(rows)
        try:
            with warnings.catch_warnings(record=True, action="always") as warned:
                found = readers.examine(Source(name, data), Reading(30))
        except InputError as error:
            assert "'C'" in error.cause
        else:
            assert found.instance == STOOL or found.passed_over or warned
