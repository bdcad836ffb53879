"""Each stage of the table reader alone, on input that is written out here."""

import dataclasses

import pytest

from instances.drafts.reading import Reading
from instances.drafts.values import Typed
from instances.tables.cells import delimited
from instances.tables.columns import find_columns
from instances.tables.draft import check_leftovers
from instances.tables.draft.assemble import to_draft
from instances.tables.findings import Classification, Columns, OperationRow, Predecessors, Rows
from instances.tables.grid import Sheet, TableRow
from instances.tables.header import find_table
from instances.tables.relations import find_relations
from instances.tables.rows import find_rows
from instances.tables.table import Header, Table
from instances.tables.words.notation import Notation
from tests.instances.tables.outcomes import cells


def sheet(text, title="S"):
    rows = [TableRow(n, tuple(row), in_sheet=True) for n, row in enumerate(cells(text), 1) if row]
    return Sheet(title, lambda count: rows[:count])


def table(text):
    """The first row is the header."""
    own = sheet(text)
    return Table(Header(own, own.rows[:1]), own.rows[1:], own, {})


def columns(table, *roles):
    """The first column has the ids."""
    notation = Notation(row.text(0) for row in table.body)
    return Columns(dict(enumerate(map(Classification, roles))), notation=notation)


def rows(table):
    """Every row is an operation."""
    operations = tuple(OperationRow(row, row.cell(0), row.cell(1)) for row in table.body)
    return Rows(dict.fromkeys(table.body, Classification("operation")), operations, {})


def options(remarks):
    return [[answer.options for answer in question.answers] for question in remarks.questions]


def test_cells_are_split_at_the_delimiter_that_gives_a_table():
    found, essentials = delimited.split("Task;Time;After\n\nFit, left;4,5;\n", Reading())
    assert [(row.number, row.cells) for row in found.rows] == [
        (1, ("Task", "Time", "After")),
        (3, ("Fit, left", "4,5", "")),
    ]
    assert essentials == 3


def test_the_header_is_found_under_a_title_and_a_second_table_is_a_question():
    tasks = sheet("Washer / _ / Task;Time;After / ;(s) / a;4 / b;5;a")
    found, remarks = find_table([sheet("Cover", "C"), tasks], Reading())
    assert [found.header.heading(column) for column in range(3)] == ["Task", "Time (s)", "After"]
    assert ([row.number for row in found.body], remarks.questions) == ([5, 6], ())
    _, remarks = find_table([tasks, sheet("Task;Time;After / x;1 / y;2;x", "T")], Reading())
    assert options(remarks) == [[(("sheet", "S"),), (("sheet", "T"),)]]


def test_columns_get_their_roles_and_a_second_time_is_a_question():
    tasks = table("Tool;No.;Name;Secs;Pred 1;Pred 2 / saw;1;Cut pipe;4 / ;2;Bend pipe;6;1")
    found, remarks = find_columns(tasks, Reading())
    roles = [role for role, _ in found.roles.values()]
    assert (roles, remarks.questions) == (
        ["passed over", "id", "name", "time", "after", "after"],
        (),
    )
    _, remarks = find_columns(table("Task;Time;Duration;After / a;4;9 / b;5;1;a"), Reading())
    times = "sum([Time], [Duration])", "Time", "Duration"
    assert options(remarks) == [[(("column", f"time={time}"),) for time in times]]


def test_rows_are_classified_and_a_doubtful_one_is_a_question():
    tasks = table("Task;Time;After / BODY / A;4 / B;5;A / Packing;2 / C;7;B / Summa;16 / Takt;9")
    found, remarks = find_rows(tasks, columns(tasks, "id", "time", "after"), Reading())
    roles = [found.roles[row].role for row in tasks.body]
    assert roles[:5] == ["section title", "operation", "operation", "in doubt", "operation"]
    assert (roles[5:], found.cycle) == (["total", "cycle"], Typed("9", "cell B8"))
    assert [(op.id.text, op.time.text) for op in found.operations] == [
        ("A", "4"),
        ("B", "5"),
        ("C", "7"),
    ]
    assert options(remarks) == [[(("rows", "3-4,6"),), (("rows", "3-6"),)]]


@pytest.mark.parametrize(
    ("assume", "after", "asks"),
    [((), "abc", True), ("ranges", "abc", False), ("lists", "ac", False)],
)
def test_relations_are_read_and_a_dash_is_a_question(assume, after, asks):
    tasks = table("Task;Time;After / a;1 / b;1 / c;1 / d;1;a-c")
    roles = columns(tasks, "id", "time", "after")
    found, remarks = find_relations(tasks, roles, rows(tasks), Reading(assume=assume))
    assert found.after[tasks.body[3]] == tuple(Typed(id, "cell C5") for id in after)
    assert bool(remarks.questions) == asks


def test_the_draft_has_what_the_findings_say_and_leftovers_are_named():
    tasks = table("Task;Time;Zone;Tool; / a;4;Wet;saw / b;5;wet;;check")
    roles = columns(tasks, "id", "time", "zone", "passed over", "passed over")
    after = Predecessors({tasks.body[0]: (), tasks.body[1]: (Typed("a", "here"),)})
    line, _ = to_draft(tasks, roles, rows(tasks), after).build("t", Reading(9))
    assert [(op.id, op.time, op.after, op.zone) for op in line.operations] == [
        ("a", 4, (), "Wet"),
        ("b", 5, ("a",), "Wet"),
    ]
    passed_over, remarks = check_leftovers(tasks, roles, rows(tasks), Reading())
    assert passed_over == ("Tool", "column E (no heading)")
    assert remarks.warnings == ("cell E3: 'check' has no heading, and is passed over",)


def test_what_a_stage_gives_is_frozen():
    tasks = table("Task;Time;After / a;4 / b;5;a")
    found, remarks = find_columns(tasks, Reading())
    for result in (tasks, tasks.header, tasks.body[0], found, remarks, rows(tasks)):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(result, dataclasses.fields(result)[0].name, None)
