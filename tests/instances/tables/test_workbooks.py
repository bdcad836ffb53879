"""Workbooks as programs write them, and forms as factories keep them."""

import io
import re
import time
import warnings
import zipfile
from decimal import Decimal

import openpyxl
import pytest
from openpyxl.styles import Font

from ealb import InputError, InputWarning
from ealb.terminal import reading as shown
from instances.drafts.reading import Reading
from instances.drafts.source import Source
from instances.files import readers
from instances.tables.cells.package import prepared
from instances.tables.questions import UnsettledError, answered
from tests.instances.tables.outcomes import as_csv, as_workbook, cells, outcomes, shape
from tests.instances.test_readers import parse, workbook

TABLE = [
    ["Task", "Name", "Time", "Unit", "After", "Zone", "Enclave", "Kind", "Apart"],
    ["a", "Cut pipe", 4, "s", None, "dry", None, None, "x"],
    ["b", "Bend pipe", 5, "s", "a", "dry", "e", "divisible", None],
    ["c", "Weld pipe", 6, "s", "b", "wet", None, None, "x"],
]


def rewritten(data, change):
    """A workbook with `change` applied to the XML of each part."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, change(archive.read(name).decode()))
    return file.getvalue()


def by_xlsxwriter(rows):
    xlsxwriter = pytest.importorskip("xlsxwriter")
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return file.getvalue()


def as_computed(data, value):
    """As Excel saves it, if every formula gives this value."""
    stored = f"<v>{value}</v>"
    return rewritten(
        data,
        lambda xml: re.sub("<v ?/>|<v></v>", stored, xml).replace('fullCalcOnLoad="1"', ""),
    )


def changed(column, value):
    rows = [list(row) for row in TABLE]
    rows[2][column] = value
    return rows


@pytest.mark.parametrize("column", range(len(TABLE[0])))
@pytest.mark.parametrize(
    ("write", "value", "cause"),
    [
        (workbook, "=Z9", "the formula was never computed; recalculate"),
        (by_xlsxwriter, "=Z9", "the formula was never computed; recalculate"),
        (workbook, "#N/A", "the cell shows the error #N/A; mend"),
    ],
)
def test_a_cell_with_no_value_is_named_in_any_column_with_a_role(write, value, cause, column):
    with pytest.raises(InputError, match=f"cell {'ABCDEFGHI'[column]}3: {cause}"):
        parse("t.xlsx", write(changed(column, value)), 10)


@pytest.mark.parametrize("error", ["#NV", "#BEZUG!", "#¡VALOR!", "#NAME?", "#DIV/0!", "Err:502"])
def test_an_error_that_was_saved_as_text_is_no_zone(error):
    with pytest.raises(InputError, match=r"(?s)line 2, column 4: .*error.*ignore=Zone"):
        parse("t.csv", f"id,time,after,Zone\na,1,,{error}\nb,1,a,#2\n", 10)


@pytest.mark.filterwarnings("error::ealb.InputWarning")
def test_a_computed_formula_is_used_and_one_in_an_unused_column_does_no_harm():
    assert parse("t.xlsx", as_computed(workbook(changed(2, "=2+5")), 7), 10).work == 17
    rows = [[*row, "=C2*2" if number else "Cost"] for number, row in enumerate(TABLE)]
    assert parse("t.xlsx", workbook(rows), 10).work == 15


@pytest.mark.parametrize(
    ("table", "place"),
    [
        ("Cycle time;#DIV/0! / Task;Time;After / a;4 / b;5;a", "B1"),
        ("Task;Name;Time;After / 1;Cut;4 / 2;Bend;5;1 / 3;Weld;6;2 / ;Pack;#N/A", "C5"),
        ("Task;Name;Time;After / 1;Cut;4 / 2;Bend;5;1 / 3;#N/A;#N/A / 4;Pack;6;2", "C4"),
        ("Task;Name;Time;After / 1;Cut;4 / 2;Bend;5;1 / 3;;=2*4 / 4;Pack;6;2", "C4"),
        ("Task;Time;After / a;4 / b;5;a / c;6;b;#REF!", "D4"),
        ("Task;Time;Unit;After / a;4;#N/A / b;5;#N/A;a", "C2"),
        ("Task;Time;a;b;c;d / a;4 / b;5;x / c;6;#N/A;x / d;7;;;x", "C4"),
    ],
)
def test_a_cell_with_no_value_does_not_make_its_row_or_column_vanish(table, place):
    with pytest.raises(InputError, match=f"cell {place}:? the (cell shows|formula was never)"):
        readers.parse(as_workbook({"S": cells(table)}), Reading(stations=2))


def test_a_matrix_on_another_sheet_names_its_error():
    matrix = cells(";a;b;c / a;0;1;0 / b;0;0;#N/A / c;0;0;0")
    with pytest.raises(InputError, match="sheet 'M', cell D3: the cell shows the error"):
        outcomes(as_workbook({"S": cells("Task;Time / a;4 / b;5 / c;6"), "M": matrix}))


def test_an_unused_column_of_uncomputed_formulas_is_judged_by_what_they_would_give():
    def table(heading, factor):
        body = [[n, 3 + n, f"=B{n + 1}{factor}", n - 1] for n in range(1, 5)]
        return Source("t.xlsx", workbook([["Task", "Time (s)", heading, "After"], *body]))

    with pytest.raises(UnsettledError, match=r"'Adjusted' \(4 operations, work 26.4\)"):
        readers.parse(table("Adjusted", "*1.2"), Reading(30))
    with warnings.catch_warnings(action="error"):
        assert readers.parse(table("Minutes", "/60"), Reading(30)).work == 22


def test_a_table_with_no_rows_is_refused():
    with pytest.raises(InputError, match=r"ambiguous header|no operations"):
        parse("t.csv", "Task,Time,Standard time,After\n", 10)


def test_formulas_that_all_give_0_are_said():
    with pytest.warns(InputWarning, match="cell C3: every formula .* gives 0"):
        parse("t.xlsx", as_computed(workbook([r[:5] for r in changed(2, "=2+5")]), 0), 10)


@pytest.mark.parametrize(("count", "cause"), [("=Z1", "formula was"), ("#N/A", "cell shows")])
def test_a_count_with_no_value_is_said(count, cause):
    rows = [["Task", "Time", "Qty", "After"], ["a", 4, count], ["b", 5, count, "a"]]
    with pytest.warns(InputWarning, match=f"'Qty' looks like a count.*cell C2, the {cause}"):
        parse("t.xlsx", workbook(rows), 10)


@pytest.mark.parametrize("write", [workbook, by_xlsxwriter])
def test_uncomputed_times_are_not_passed_over_and_their_formula_is_offered(write):
    rows = [
        ["Allowance", 0.1],
        ["Task", "Obs 1", "Obs 2", "Observed time", "Standard time", "After"],
        ["a", 9, 11, "=AVERAGE(B3:C3)", "=D3*(1+$B$1)"],
        ["b", 20, 21, "=AVERAGE(B4:C4)", "=D4*(1+$B$1)", "a"],
        ["Total", None, None, None, "=SUM(E3:E4)"],
    ]
    asked, [line] = outcomes(Source("t.xlsx", write(rows)))
    assert (asked, line.work) == (True, Decimal("33.55"))


def test_a_strict_workbook_is_read():
    def strict(xml):
        old, new = "http://schemas.openxmlformats.org/", "http://purl.oclc.org/ooxml/"
        xml = xml.replace(f"{old}spreadsheetml/2006/main", f"{new}spreadsheetml/main")
        xml = xml.replace(f"{old}officeDocument/2006/", f"{new}officeDocument/")
        return xml.replace("<workbook ", '<workbook conformance="strict" ')

    data = workbook(TABLE)
    assert parse("t.xlsx", rewritten(data, strict), 10) == parse("t.xlsx", data, 10)


def test_styled_empty_cells_are_dropped_before_parsing():
    book = openpyxl.load_workbook(io.BytesIO(workbook(TABLE)))
    for row in book["S0"]["A1:Z60"]:
        for cell in row:
            cell.font = Font(italic=True)
    book.save(file := io.BytesIO())
    xml = prepared(file.getvalue()).read("xl/worksheets/sheet2.xml")
    filled = sum(cell is not None for row in TABLE for cell in row)
    assert (xml.count(b"<c "), xml.count(b"<row ")) == (filled, len(TABLE))
    assert parse("t.xlsx", file.getvalue(), 10) == parse("t.xlsx", workbook(TABLE), 10)


def test_cells_that_do_not_state_their_place_keep_it():
    def without_places(xml):
        xml = xml.replace('<c r="F2"', '<c s="0"/><c r="F2"')
        return re.sub(r'<c r="[A-F]\d"', "<c", xml)

    data = workbook([row[:6] for row in TABLE])
    assert parse("t.xlsx", rewritten(data, without_places), 10) == parse("t.xlsx", data, 10)


def side_by_side(*blocks, depth=9):
    """Blocks with the same number of rows, each filled up with numbered rows that show 0."""
    filled = []
    for block in map(cells, blocks):
        width = max(map(len, block))
        count = sum(row[0].isdecimal() for row in block)
        stock = [[str(count + n + 1), *[""] * (width - 2), "0"] for n in range(depth - len(block))]
        filled.append([row + [""] * (width - len(row)) for row in block + stock])
    return [[cell for part in parts for cell in part] for parts in zip(*filled, strict=True)]


HEAD = "No.;Work element;Time (s)"
FIRST, SECOND = "1;Fit lid;7 / 2;Walk;2 / 3;Fit hose;13", "1;Seal box;14 / 2;Walk;5"
PARTS = "1;Fit lid;;7;7 / 2;Walk;2;;2 / 3;Fit hose;9;4;13", "1;Seal box;14;;14 / 2;Walk;;5;5"
FORMS = {
    "plain": side_by_side(f"{HEAD} / {FIRST}", f"{HEAD} / {SECOND}", HEAD),
    "under the operators": side_by_side(
        f"Operator 1 / {HEAD} / {FIRST}", f"Anna / {HEAD} / {SECOND}", f"Operator 3 / {HEAD}"
    ),
    "sums on top": side_by_side(
        f"No.;;Useful;Waste;Total time / ;Sum:;11;11;22 / {PARTS[0]}",
        f"No.;;Useful;Waste;Total time / ;Sum:;14;5;19 / {PARTS[1]}",
        "No.;Order of work;;Useful;Waste;Total time / ;Action;Sum:;0;0;0",
    ),
    "sums below": [
        *side_by_side(f"{HEAD} / {FIRST}", f"{HEAD} / {SECOND}", HEAD),
        ["", "Yhteensä", "22", "", "Yhteensä", "19", "", "Yhteensä", "0"],
    ],
    "figures in the titles": side_by_side(
        f"Anna;;22 / {HEAD} / {FIRST}", f"Bob;;19 / {HEAD} / {SECOND}"
    ),
    "figures below": [
        *side_by_side(f"{HEAD} / {FIRST}", f"{HEAD} / {SECOND}"),
        *cells(";Total;22;;Total;19 / ;Takt;30;;Takt;30 / ;Efficiency;73;;Efficiency;63"),
    ],
    "names in the headings": side_by_side(
        f"No.;Operator 1;Time / {FIRST}", f"No.;Operator 2;Time / {SECOND}"
    ),
    "a unit for a heading": cells(
        "Anna;;Bob / Element;Sec;Element;Sec / Fit lid;7;Seal box;14 / Walk;2;Go;5 / Fit hose;13"
    ),
    "only the operators' names": cells(
        "Anna;Time;Bob;Time / Fit lid;7;Seal box;14 / Walk;2;Go;5 / Fit hose;13"
    ),
    "lettered blocks": cells(
        "No.;Operator A;Time A;No.;Operator B;Time B / 1;Fit lid;7;1;Seal box;14"
        " / 2;Walk;2;2;Go;5 / 3;Fit hose;13;3;;0"
    ),
    "dashes": cells(
        f"{HEAD};{HEAD} / 1;Fit lid;7;1;Seal box;14 / 2;Walk;2;2;Walk;5 / 3;Fit hose;13;3;-;-"
        " / 4;-;-;4;-;-"
    ),
    "a column more": side_by_side(
        f"{HEAD} / {FIRST}", "No.;Tool;Action;Time (s) / 1;gun;Seal box;14 / 2;;Walk;5"
    ),
    "one column of numbers": cells(
        "No.;Task;Time;Task;Time / 1;Fit lid;7;Seal box;14 / 2;Walk;2;Walk;5 / 3;Fit hose;13;;0"
        " / 4;;0;;0 / 5;;0;;0"
    ),
    "one under another": [
        *side_by_side(f"{HEAD} / {FIRST}"),
        *side_by_side(f"{HEAD} / {SECOND}"),
    ],
    "no zeros": cells(
        f"{HEAD};;{HEAD} / 1;Fit lid;7;;1;Seal box;14 / 2;Walk;2;;2;Walk;5 / 3;Fit hose;13;;3"
        " / 4;;;;4 / 5;;;;5"
    ),
}


@pytest.mark.parametrize("write", [as_csv, lambda rows: as_workbook({"S": rows})])
@pytest.mark.parametrize("name", FORMS)
def test_all_the_blocks_of_a_form_are_read_without_its_empty_rows(name, write):
    source = write(FORMS[name])
    asked, [line] = outcomes(source, Reading(30, columns={"after": "none"}))
    assert (asked, shape(line)) == (False, "7 2 13 14 5 |")
    assert {shape(line).partition("|")[0] for line in outcomes(source)[1]} == {"7 2 13 14 5 "}


def test_a_blocks_relations_name_its_own_rows():
    head = f"{HEAD};After"
    rows = f"{head};{head} / 1;Fit lid;7;;1;Seal box;14 / 2;Walk;2;1;2;Pack;5;1"
    assert [shape(line) for line in outcomes(as_csv(cells(rows)))[1]] == ["7 2 14 5 | 1<2 3<4"]


def test_two_versions_of_one_line_side_by_side_are_not_added_up_in_silence():
    rows = side_by_side(f"{HEAD} / {FIRST}", f"{HEAD} / {FIRST}")
    assert outcomes(as_csv(rows), Reading(30, in_order=True))[0]


def test_a_row_in_doubt_is_chosen_in_its_own_block_and_each_answer_gives_its_work():
    source = as_csv(side_by_side(f"{HEAD} / {FIRST}", f"{HEAD} / {SECOND} / ;Rework;4"))
    reading = Reading(30, in_order=True)
    with pytest.raises(UnsettledError) as raised:
        readers.parse(source, reading)
    [question] = raised.value.questions
    assert [a.outcome for a in question.answers] == [
        "5 operations, work 41",
        "6 operations, work 45",
    ]
    with warnings.catch_warnings(action="ignore"):
        lines = [readers.parse(source, answered(reading, a.options)) for a in question.answers]
    assert [line.work for line in lines] == [41, 45]


def test_a_milestone_is_no_empty_row():
    for table in (
        "id;time;after / 1;4 / 2;5;1 / 3;0",
        "id;share;time;after / 1;44%;4 / 2;56%;5;1 / 3;0%;0",
        "id;name;time;after / 1;Cut;4 / 2;Bend;5;1 / 3;Done;0",
    ):
        assert shape(outcomes(as_csv(cells(table)))[1][0]) == "4 5 0 | 1<2"


def test_a_long_reading_says_that_it_goes_on(monkeypatch, capsys):
    monkeypatch.setattr(shown, "_QUIET_SECONDS", 0)
    said, deadline = "", time.monotonic() + 30
    with shown.reading_progress("big.xlsx"):
        while not said and time.monotonic() < deadline:
            time.sleep(0.01)
            said = capsys.readouterr().err
    assert said.startswith("reading big.xlsx")
