import csv
import math
import zipfile
from dataclasses import replace

import openpyxl
import pytest

import ealb
from ealb import Balance, Enclave, Instance, Operation

LINE = Instance(
    10,
    [
        Operation("=1+1", 4.5, name="=SUM(A1)"),
        Operation("#N/A", 16, "=1+1"),
        Operation("装配", 0, "#N/A"),
    ],
    [Enclave("@e", "indivisible", "#N/A")],
    "=name",
)


def test_the_measures_are_as_the_manual_defines_them():
    instance = Instance(12, [Operation("a", 10), Operation("b", 7), Operation("c", 6)])
    figures = ealb.measure(instance, ealb.solve(instance, "bnb"))
    assert figures == ealb.Measures(23 / 36, 13 / 36, math.sqrt(3**2 + 4**2))


def test_the_csv_has_the_assignment_and_the_loads_and_no_formula(tmp_path):
    ealb.write_result(LINE, ealb.solve(LINE, "bnb"), tmp_path / "line.csv")
    with (tmp_path / "line.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [",".join(row) for row in csv.reader(file)] == [
            "station,operation,time,start,finish,enclave,load,idle,cycle,name",
            "1,'=1+1,4.5,0,4.5,,4.5,5.5,10,'=SUM(A1)",
            "2,#N/A,10,0,10,'@e,8,2,10,",
            "3,#N/A,6,0,6,'@e,8,2,10,",
            "3,装配,0,6,6,,8,2,10,",
        ]


def test_the_workbook_has_a_summary_a_chart_and_text_as_text(cli, tmp_path):
    ealb.write(LINE, tmp_path / "line.yaml")
    assert cli("solve", "line.yaml", "--stations", 3, "--out", "line.xlsx")[0] == 0
    book = openpyxl.load_workbook(tmp_path / "line.xlsx")
    summary = dict(book["Summary"].values)
    assert [summary[key] for key in ("line", "cycle", "stations", "status")] == [
        "=name",
        8,
        3,
        "optimal",
    ]
    assert summary["balance delay"] == pytest.approx(3.5 / 24)
    assert [row[1] for row in book["Stations"].values] == ["load", 4.5, 8, 8]
    assert [row[1] for row in book["Assignment"].values][1:3] == ["=1+1", "#N/A"]
    assert [row[2] for row in book["Assignment"].values][:2] == ["name", "=SUM(A1)"]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    chart = zipfile.ZipFile(tmp_path / "line.xlsx").read("xl/charts/chart1.xml").decode()
    bars, _, cycle = chart.partition("<lineChart>")
    assert ("'Stations'!$B$2:$B$4" in bars, "'Stations'!$D$2:$D$4" in cycle) == (True, True)


def test_the_workbook_shows_restrictions_empty_stations_and_shared_loads(tmp_path):
    operations = [Operation("a", 3, name="Weld", zone="=w"), Operation("b", 25, min_station=3)]
    instance = Instance(10, operations, [Enclave("e", "indivisible", "b")], apart=[["a", "b"]])
    balance = Balance.from_stations(instance, ["a", "", "b"])
    ealb.write_result(instance, balance, tmp_path / "line.xlsx")
    book = openpyxl.load_workbook(tmp_path / "line.xlsx")
    assert list(book["Stations"].values)[1:4] == [
        (1, 3, 7, 10, "a", None, "=w"),
        (2, 0, 10, 10, None, None, None),
        (3, 8.333333, 1.666667, 10, "b", "e: 3 workers in turn", None),
    ]
    assert list(book["Restrictions"].values)[1:] == [
        ("apart 1", "a", 1, "Weld"),
        ("apart 1", "b", 3, None),
        ("zone =w", "a", 1, "Weld"),
        ("stations 3 or later", "b", 3, None),
    ]


def test_multiple_stations_that_share_a_station_share_their_loads():
    blocks = [Enclave(id, "indivisible", id, True, True, True) for id in "bc"]
    times = zip("abcd", (6, 8, 10, 2), strict=True)
    instance = Instance(10, [Operation(id, time) for id, time in times], blocks)
    balance = Balance.from_starts(instance, {"a": 0, "b": 6, "c": 14, "d": 30})
    assert ealb.measure(instance, balance).smoothness_index == 8 - 2


def test_out_never_replaces_the_table_that_was_read(cli, tmp_path):
    (tmp_path / "line.csv").write_text(table := "task,time,predecessors\na,4,\n")
    status, _, err = cli("solve", "line.csv", "--cycle", 5, "--out", tmp_path / "line.csv")
    assert (status, "would be lost" in err, (tmp_path / "line.csv").read_text()) == (2, True, table)


def _book(tmp_path, instance, answer, **options):
    ealb.write_result(instance, answer, tmp_path / "line.xlsx", **options)
    return openpyxl.load_workbook(tmp_path / "line.xlsx")


def test_every_sheet_prints_one_page_wide_and_tables_repeat_their_headings(tmp_path):
    instance = LINE.replace(name="R&D &P", apart=[["=1+1", "#N/A"]])
    book = _book(tmp_path, instance, ealb.solve(instance, "cpsat"), station_pages=True)
    tables = ["Assignment", "Stations", "Restrictions"]
    assert book.sheetnames == ["Summary", *tables, "Station 1", "Station 2", "Station 3"]
    for sheet in book:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        high = 0 if sheet.title in tables else 1
        assert (sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight) == (1, high)
    assert {book[title].print_title_rows for title in tables} == {"$1:$1"}
    xml = zipfile.ZipFile(tmp_path / "line.xlsx").read("xl/worksheets/sheet2.xml").decode()
    assert "R&amp;&amp;D &amp;&amp;P" in xml  # a single & would begin a code, such as the page
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


def test_a_long_name_is_wrapped_in_a_row_high_enough_and_an_empty_column_is_hidden(tmp_path):
    instance = Instance(5, [Operation("a", 1, name="word " * 24), Operation("b", 1, "a", "Pack")])
    sheet = _book(tmp_path, instance, ealb.solve(instance, "bnb"))["Assignment"]
    assert [cell.value for cell in sheet[1]][:3] == ["station", "operation", "name"]
    assert (sheet["C2"].alignment.wrap_text, sheet.page_setup.orientation) == (True, "landscape")
    assert sheet.row_dimensions[2].height > 2 * sheet.row_dimensions[3].height
    hidden = [letter for letter, column in sheet.column_dimensions.items() if column.hidden]
    assert [sheet[f"{letter}1"].value for letter in hidden] == ["enclave"]


@pytest.mark.parametrize(
    ("time", "shown"), [(3, "0"), ("2.5", "0.0"), ("0.333334", "0.000"), ("0.0012345", "0.00000")]
)
def test_a_time_keeps_its_digits_and_shows_those_worth_printing(tmp_path, time, shown):
    instance = Instance(time, [Operation("a", time)])
    cell = _book(tmp_path, instance, ealb.solve(instance, "bnb"))["Assignment"]["D2"]
    assert (cell.value, cell.number_format) == (float(time), shown)


def test_each_worker_of_a_multiple_station_gets_its_whole_list(tmp_path):
    operations = [
        Operation("a", 3, name="=Weld", zone="hot"),
        Operation("b", 12, name="Test"),
        Operation("c", 4, "b"),
    ]
    instance = Instance(10, operations, [Enclave("e", "indivisible", ["b", "c"])])
    balance = Balance.from_starts(instance, {"a": 0, "b": 20, "c": 32})
    book = _book(tmp_path, instance, balance, station_pages=True)

    def page(number):
        rows = book[f"Station {number}"].values
        return [[value for value in row if value is not None] for row in rows if any(row)]

    headings = ["operation", "name", "time", "start", "finish", "enclave"]
    assert page(1) == [
        ["Station 1 of 4"],
        ["load 3, idle 7, cycle 10"],
        ["zone hot"],
        headings,
        ["a", "=Weld", 3, 0, 3],
    ]
    assert page(2) == [["Station 2 of 4"], ["This station is empty."]]
    assert page(3)[1:] == [
        ["load 8, idle 2, cycle 10"],
        ["Stations 3 to 4 take the products in turn."],
        ["Each does all of this, and has 20 for it."],
        headings,
        ["b", "Test", 12, 0, 12, "e"],
        ["c", 4, 12, 16, "e"],
    ]
    assert page(4)[1:] == page(3)[1:]


@pytest.mark.parametrize("cycle", [9, 100])
def test_a_workbook_with_station_pages_can_be_checked_again(cli, tmp_path, cycle):
    (tmp_path / "line.csv").write_text(
        "task,name,time,predecessors\n1,Weld,4,\n2,Paint,5,1\n3,Paint,6,2\n4,,2,3\n"
    )
    outputs = ("--out", "out.xlsx", "--out", "out.csv", "--station-pages")
    assert cli("solve", "line.csv", "--cycle", cycle, "--solver", "bnb", *outputs)[0] == 0
    assert "Station 1" in openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames
    instance = ealb.read(tmp_path / "line.csv", cycle=cycle)
    from_workbook, from_csv = (
        ealb.read_assignment(tmp_path / name, instance) for name in ("out.xlsx", "out.csv")
    )
    assert (from_workbook, len(from_csv)) == (from_csv, 4)
    status, out, _ = cli("check", "line.csv", "out.xlsx")
    assert (status, f"at cycle {cycle}" in out) == (0, True)


def test_station_pages_need_a_workbook(cli, tmp_path):
    ealb.write(LINE, tmp_path / "line.yaml")
    status, out, err = cli("solve", "line.yaml", "--station-pages", "--out", "line.csv")
    assert (status, out, "add --out FILE.xlsx" in err) == (2, "", True)
    with pytest.raises(ealb.InputError, match="need a workbook"):
        ealb.write_result(LINE, ealb.solve(LINE, "bnb"), tmp_path / "a.csv", station_pages=True)


def test_the_summary_says_what_smoothing_did(tmp_path):
    smoothing = ealb.Smoothing(9, 8, 2.5, 1, least=False, message="", seconds=0)
    result = replace(ealb.solve(LINE, "bnb"), smoothing=smoothing)
    summary = dict(_book(tmp_path, LINE, result)["Summary"].values)
    assert summary["smoothness index before smoothing"] == 2.5
    assert summary["sum of squared loads"] == "not proved the least"


def test_a_bare_balance_of_a_line_without_a_cycle_is_refused(tmp_path):
    instance = LINE.replace(cycle=None, stations=3)
    with pytest.raises(ealb.InputError, match="pass the whole result"):
        ealb.write_result(instance, ealb.solve(instance, "bnb").balance, tmp_path / "a.csv")
