"""`--column "time=…"`: a time that is computed from several columns, exactly."""

import warnings
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

import ealb
from ealb import InputError, InputWarning
from tests.instances.tables.outcomes import as_csv, cells
from tests.instances.test_readers import parse

pytestmark = pytest.mark.filterwarnings("error::ealb.InputWarning")


def times(headings, first, second, time, cycle=1000, **options):
    rows = cells(f"Task;{headings};After / A;{first}; / B;{second};A")
    line = parse("t.csv", as_csv(rows, ";").data, cycle, columns={"time": time}, **options)
    return " ".join(str(op.time) for op in line.operations)


@pytest.mark.parametrize(
    ("headings", "first", "second", "time", "expected"),
    [
        ("Each;Qty", "8;1", "0.1;3", "[Each] * [Qty]", "8 0.3"),
        ("Each;Qty", "8;1", "2,5;3", "[b]*[C]", "8 7.5"),
        ("Time [s];Qty", "8;2x", "4;3 pcs", "[Time [s]] × [qty]", "16 12"),
        ("Time;Freq", "9;1/3", "8;1½", "[Time] * [Freq]", "3 12"),
        ("Time;Freq", "9;0.333333333333333", "8;1 in 4", "[Time] * [Freq]", "3 2"),
        ("Time;Qty", "9;", "8;2", "[Time] * first([Qty], 1)", "9 16"),
        ("a;b;c", "2;3;4", "1;1;1", "[a] + [b] * [c] - -1 / (2 + 2)", "14.25 2.25"),
        ("O1;O2;O3", "4;;7", "-;3;9", "mean([O1]:[O3])", "5.5 6"),
        ("O1;O2;O3", "4;1;7", "2;3;9", "median([O3]:[O1]) + MAX([O1]; 3) - min([B]:[D])", "7 4"),
        ("Work;Walk", "4;", ";3", "sum([Work], [Walk])", "4 3"),
        ("Time (s);Distance (m)", "4;6", "5;3", "[Time (s)] + [Distance (m)] / 1.5", "8 7"),
        ("Time;Qty", "0:01:30;2", "0:00:05;1", "[Time] * [Qty]", "180 5"),
        ("Pcs per hour", "120", "400", "3600 / [Pcs per hour]", "30 9"),
        ("Time (s)", "10", "20", "[Time (s)] * (1 + 15%)", "11.5 23"),
        ("Time [s];Qty", "8;1", "4;1", "Time [s]", "8 4"),
    ],
)
def test_an_expression_gives_each_time(headings, first, second, time, expected):
    assert times(headings, first, second, time) == expected


@pytest.mark.parametrize("row", ["90;15", "90%;15%", "90 %;15"])
@pytest.mark.parametrize(
    "time",
    [
        "[Time] * [Rating] / 100 * (1 + [Allowance] / 100)",
        "[Rating] * [Time] / 100 * (100 + [Allowance]) / 100",
        "[Time] * 0.01 * [Rating] * (1 + [Allowance] * 0.01)",
    ],
)
def test_a_percentage_is_divided_by_100_once(row, time):
    assert times("Time;Rating;Allowance", f"20;{row}", f"40;{row}", time) == "20.7 41.4"


def test_a_percent_cell_is_its_fraction_and_a_forgotten_100_is_said():
    time = "[Time] * [Rating] * (1 + [Allowance] / 100)"
    assert times("Time;Rating;Allowance", "20;90%;15", "10;100%;10", time) == "20.7 11"
    with pytest.warns(InputWarning, match="'Rating' seems to be in percent"):
        times("Time;Rating;Allowance", "20;90;15", "10;100;10", time, cycle=5000)


def test_a_workbooks_percent_format_counts_as_the_sign(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Task", "Time", "Rating %", "After"], ["a", 20, 0.9], ["b", 10, 1.125, "a"]):
        book.active.append(row)
    book.active["C2"].number_format = book.active["C3"].number_format = "0%"
    book.save(tmp_path / "t.xlsx")
    for time in ("[Time] * [Rating %]", "[Time] * [Rating %] / 100"):
        assert ealb.read(tmp_path / "t.xlsx", 60, columns={"time": time}).work == Decimal("29.25")


@pytest.mark.parametrize("time", ["[Work (min)] + [Walk (s)]", "[Work (min)] * 60 + [Walk (s)]"])
def test_units_are_converted_once(time):
    with pytest.warns(InputWarning, match="minutes and seconds, so the times and a bare cycle"):
        assert times("Work (min);Walk (s)", "0.5;6", "1;0", time) == "36 60"


def test_the_result_keeps_its_unit_for_the_cycle():
    data = b"Task,Each (min),Qty,After\na,0.25,2,\n"
    for time, cycle in (("[Each (min)] * [Qty]", 2), ("60 * [Each (min)] * [Qty]", 120)):
        assert parse("t.csv", data, "120s", columns={"time": time}).cycle == cycle


@pytest.mark.parametrize(
    ("second", "time", "message"),
    [
        ("5;many", "[Time] * [Qty]", "line 3, column 3: .*'Qty' is 'many', not a number"),
        ("5;#N/A", "[Time] * [Qty]", "line 3, column 3: the cell shows the error #N/A"),
        ("5;", "[Time] * [Qty]", r"line 3, column 3: .*empty; .*first\(\[Qty\], 1\)"),
        (";2", "[Time] * [Qty]", "(?s)line 3, column 2: .*empty.*blank-is-zero"),
        ("5;0", "[Time] / [Qty]", "line 3, column 3: the expression divides by 0"),
        ("5;1/0", "[Time] * [Qty]", "line 3, column 3: .*divides by 0"),
        ("5;9", "[Time] - [Qty]", "line 3, column 2: the time of operation 'B' is negative"),
        ("5;2", "[Time] * [Count]", "no column is 'Count'; the headings found are"),
        ("5;2", "[Time] * Qty", "--column: 'Qty' stands outside brackets"),
        ("5;2", "[Time] * 1,5", "write decimals with a point"),
        ("5;2", "[Time]:[Qty]", "a range goes inside a function"),
        ("5;2", "average([Time])", "unknown function 'average'"),
        ("5;2", "([Time] * 2", "ends where it needs a closing parenthesis"),
        ("5;2", "[Time] ** 2", "has '\\*' where it needs a number"),
        ("5;2", "[Time * 2", "never closed"),
        ("5;2", "[Time] + open(", "unknown function 'open'"),
        ("5;2", "(" * 30 + "[Time]" + ")" * 30, "nested deeper than the limit"),
        ("5;2", "[Time]" + "+1" * 200, "more than the limit of 300 parts"),
        ("5;2", "[Time]" + " " * 2000 + "*2", "limit of 2,000 characters"),
        ("5;2", "[Time]" + f"*{'9' * 29}" * 30, "past the limit on digits"),
    ],
)
def test_a_fault_is_named_with_its_cell(second, time, message):
    with pytest.raises(InputError, match=message):
        times("Time;Qty", "4;1", second, time)


def test_totals_are_still_told_from_operations():
    rows = "Task;Each;Qty;After / A;8;1 / B;5;4;A / C;4;2;A / Total;17 / Total work;36"
    with pytest.warns(InputWarning, match="left out line 5 .* line 6"):
        line = parse("t.csv", as_csv(cells(rows)).data, 60, columns={"time": "[Each]*[Qty]"})
    assert line.work == 36


def test_a_heading_over_a_group_stands_for_its_columns():
    rows = "Task;Readings;;;After / ;1;2;3 / A;4;5;9 / B;2;2;5;A"
    assert (
        parse("t.csv", as_csv(cells(rows)).data, 9, columns={"time": "mean([Readings])"}).work == 9
    )


def test_show_gives_each_computed_time(cli):
    Path("t.csv").write_text("Task,Time,Freq,After\na,10,1/3,\nb,7,2,a\n")
    status, out, _ = cli("show", "t.csv", "--column", "time=[Time] * [Freq]")
    said = " ".join(out.split())
    assert status == 0
    for part in ("C Freq part of the time", "operation a 3.333333...", "operation b 14 a"):
        assert part in said


def test_a_role_that_is_given_twice_is_said():
    data = b"Task,Manual,Auto,After\na,4,1,\nb,5,2,a\n"
    with warnings.catch_warnings(record=True, action="always") as warned:
        assert parse("t.csv", data, 60, columns={"time": ["Manual", "Auto"]}).work == 3
    said = str(warned[-1].message)
    assert "only 'Auto' is read" in said
    assert said.endswith('--column "time=sum([Manual], [Auto])"')
