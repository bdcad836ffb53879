"""No column that could change the times is dropped quietly, and no other draws a warning.

The tables are invented, and their right readings are model-labelled.
"""

import csv
import shlex
import warnings
from decimal import Decimal
from pathlib import Path

import pytest

import ealb
from ealb import InputError, InputWarning
from instances.drafts.reading import Reading
from instances.drafts.source import Source
from instances.files import readers
from instances.tables.questions import UnsettledError, answered
from tests.conftest import ROOT
from tests.instances.tables.outcomes import as_csv, as_workbook, cells, outcomes, shape

TIME = "12 30 7 22 15 9"  # 95 in all
AGAIN, THIRD = "13 29 7 21 16 10", "14 31 10 23 14 8"
COUNT, WALK = "1 4 2 1 3 1", "2 0 3 5 1 2"
RATING, ALLOWANCE = "100 90 110 95 105 120", "10 12 15 10 12 10"
SHARES = "100% 40% 100% 25% 100% 100%"


def study(headings, *columns):
    """Six operations with these columns. `_` is an empty cell."""
    rows = zip("ABCDEF", *map(str.split, columns), ["", "A", "A", "B C", "D", "D"], strict=True)
    body = [[cell.replace("_", "") for cell in row] for row in rows]
    return [["Task", *headings.split(";"), "Predecessors"], *body]


def with_decimal_commas(rows):
    return as_csv([rows[0], *([cell.replace(".", ",") for cell in row] for row in rows[1:])], ";")


FORMS = [
    pytest.param(as_csv, id="commas"),
    pytest.param(with_decimal_commas, id="semicolons", marks=pytest.mark.soak),
    pytest.param(lambda rows: as_workbook({"S": rows}), id="workbook", marks=pytest.mark.soak),
]


def read(source, reading):
    with warnings.catch_warnings(record=True, action="always") as warned:
        return readers.parse(source, reading), [str(each.message) for each in warned]


def pasted(message):
    """The reading with the option that ends a warning."""
    _, option = shlex.split(message[message.index("--column") :])
    return answered(Reading(500), [("column", option)])


CHANGES_THE_TIME = [
    *(
        (f"Time (s);{heading}", (TIME, COUNT), "222")
        for heading in ("Qty/unit", "No. of screws", "Times per cycle", "Reps", "Welds", "Anzahl")
    ),
    ("Time each;Clip", (TIME, COUNT), "222"),
    ("Kesto (s);Lkm", (TIME, COUNT), "222"),
    ("Standard time;Qty", (TIME, "_ 4 _ 2 _ _"), "207"),
    ("Time;Freq", (TIME, "1 1/2 1 1/4 1 1"), "63.5"),
    ("Time;Applies to", (TIME, SHARES), "60.5"),
    ("Time;% of units", (TIME, SHARES.replace("%", "")), "60.5"),
    ("Time;Every nth unit", (TIME, "1 1 10 1 25 1"), "74.3"),
    ("Time;Pace", (TIME, RATING), "94.15"),
    ("Time;Rating factor", (TIME, "1 0.9 1.1 0.95 1.05 1.2"), "94.15"),
    ("Time;Judged", (TIME, "100% 90% 110% 95% 105% 120%"), "94.15"),
    ("Normal time;Rating;PF&D", (TIME, RATING, ALLOWANCE), "105.75"),
    ("Time;Allowance", (TIME, "1.1 1.12 1.15 1.1 1.12 1.1"), "105.75"),
    ("Time;Allowance (s)", (TIME, WALK), "108"),
    ("Time;Walk", (TIME, "2 _ 3 5 1 2"), "108"),
    ("Time (s);Setup (min)", (TIME, "0.1 0 0.2 0 0 0.1"), "119"),
    ("Time;Test time", (TIME, "11 25 9 20 17 8"), "185"),
    ("Hand time;Machine;Walk", (TIME, "0 12 0 8 0 0", WALK), "128"),
    ("Time each;Qty;Walk time", (TIME, COUNT, WALK), "235"),
    *((f"Time (s);{heading}", (TIME, COUNT), "222") for heading in ("Tekrar", "#", "Q")),
    ("Time;Qty", (TIME, "1pc 4screws 2clips 1pc 3nuts 1pc"), "222"),
    ("Time;Qty", (TIME, "1 2 3 4 5 6"), "310"),
    ("Time;Screws", (TIME, "2 4 2 1 3 6"), "279"),
    ("Time;Lkm", (TIME, "1 1 1 1 1 3"), "113"),
    ("Time;Anteil", (TIME, "1 0.4 1 0.25 1 1"), "60.5"),
    ("Time;Inspection rate", (TIME, "1 0.4 1 0.25 1 1"), "60.5"),
    ("Time;Frequency", (TIME, SHARES.replace("%", "")), "60.5"),
    ("Time;Frequency", (TIME, "always 1:2 each every4th 1per1 1"), "63.5"),
    ("Time;Frequency (1 in N)", (TIME, "1 2 1 4 1 1"), "63.5"),
    ("Time;Tempo", (TIME, RATING), "94.15"),
    ("Time;Correction", (TIME, "1 0.9 1.1 0.95 1.05 1.2"), "94.15"),
    ("Time;Rest %", (TIME, ALLOWANCE), "105.75"),
    ("Time;Personal %;Fatigue %", (TIME, "5 5 5 5 5 5", "5 7 10 5 7 5"), "105.75"),
    ("Time;Get part", (TIME, WALK), "108"),
    ("Time;Walk to next station (s)", (TIME, WALK), "108"),
    ("Total work time;Walk time", (TIME, WALK), "108"),
    ("Total time;No. of observations", (TIME, "4 5 1 2 5 3"), "33"),
    ("Total time;1;2", (TIME, "6 14 3.5 11 7 4.5", "6 16 3.5 11 8 4.5"), "47.5"),
    ("Time A;Time B", (TIME, AGAIN), "95.5"),
    ("Time;Obs 1;Obs 2", (TIME, "12 36 7 22 19 9", "12 30 7 28 15 9"), "103"),
    ("Time;Obs 2", (TIME, AGAIN), "95.5"),
    ("Time;Recheck", (TIME, AGAIN), "95.5"),
    ("Obs 1;Obs 2;Average;Rating", (AGAIN, "11 31 7 23 14 8", TIME, RATING), "94.15"),
]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("headings", "columns", "work"), CHANGES_THE_TIME)
def test_a_column_that_changes_the_time_is_named_with_its_option(headings, columns, work, form):
    source = form(study(headings, *columns))
    line, [warning] = read(source, Reading(500))
    assert (line.work, f"total work of {work} and not 95" in warning) == (95, True)
    line, left = read(source, pasted(warning))
    assert (line.work, [each for each in left if "--column" in each]) == (Decimal(work), [])


HARMLESS = [
    *(
        (f"Time (s);{heading}", (TIME, COUNT))
        for heading in (
            *("Cost", "Rank", "Station no.", "WS", "No. of operators", "Workers", "Machine"),
            *("Priority", "Ergonomic rating", "Distance (m)", "Std dev", "Number of readings"),
            *("Side", "Lot no.", "Amount ($)", "Idle time", "Pcs/hour"),
            *("Group", "Employees", "Part no", "Remarks", "Force (N)", "Time left", "Puesto"),
        )
    ),
    ("Time;Number", (TIME, "1 2 3 4 5 6")),
    ("Time;#", (TIME, "1 2 1 2 3 1")),
    *(("Time;Järjestys", (TIME, ranks)) for ranks in ("3 1 6 2 4 5", "1 1 1 2 2 3", "2 1 2 1 3 3")),
    ("Time;Kustannus", (TIME, "0.42 1.05 0.25 0.77 0.52 0.31")),
    ("Time;Critical path", (TIME, "1 1 0 1 0 1")),
    ("Time;Station load (s)", (TIME, "42 _ 44 _ _ 9")),
    ("Time;Total time", (TIME, "12 42 49 71 86 95")),
    ("Time;Share", ("12 30 12 30 2 9", "13% 32% 13% 32% 2% 9%")),
    ("Time;Share", (TIME, "13% 32% 7% 23% 16% 9%")),
    ("Time;Efficiency", (TIME, "20% 50% 11.7% 36.7% 25% 15%")),
    ("Time;Qty;Rating;Allowance", (TIME, "1 1 1 1 1 1", "100 100 100 100 100 100", "0 0 0 0 0 0")),
    ("Time;VA time", (TIME, "8 20 7 10 15 0")),
    ("SMV;Rating;Allowance %", (TIME, RATING, ALLOWANCE)),
    ("Obs 1;Obs 2;Time", (AGAIN, "11 31 7 23 14 8", TIME)),
    ("Obs 1;Obs 2;Time", ("12 36 7 22 19 9", "12 30 7 28 15 9", TIME)),
    ("Each;Qty;Time", (TIME, COUNT, "12 120 14 22 45 9")),
    ("Work;Walk;Time", (TIME, WALK, "14 30 10 27 16 11")),
    ("Observed;Rating;Allowance;Time", (TIME, RATING, ALLOWANCE, "13.2 30.2 8.9 23 17.6 11.9")),
]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("headings", "columns"), HARMLESS)
def test_other_figures_and_those_already_in_the_time_draw_no_warning(headings, columns, form):
    assert read(form(study(headings, *columns)), Reading(500))[1] == []


def test_a_count_that_first_differs_far_down_is_named():
    rows = [
        ["Task", "Time", "Qty"],
        *([f"T{n}", "2", "3" if n == 290 else "1"] for n in range(300)),
    ]
    _, [warning] = read(as_csv(rows), Reading(500, in_order=True))
    assert "total work of 604 and not 600" in warning


def test_an_ignored_column_draws_no_warning():
    source = as_csv(study("Time;Qty", TIME, COUNT))
    assert read(source, Reading(500, columns={"ignore": "Qty"}))[1] == []


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("headings", "columns", "work"),
    [
        ("T1;T2;T3", (TIME, AGAIN, THIRD), "97"),
        ("Time 1;Time 2", (TIME, AGAIN), "95.5"),
        ("1;2;Rating", (TIME, "12 30 _ 22 17 9", RATING), "95.2"),
        ("Observations;;;Qty", (TIME, AGAIN, THIRD, COUNT), "225"),
        ("Manual;Machine;Walk", (TIME, "0 12 0 8 0 0", WALK), "128"),
        ("Piece 1;Piece 2;Piece 3", (TIME, AGAIN, THIRD), "97"),
        ("1;2;3", (TIME, AGAIN, THIRD), "97"),
        ("Anna;Bob;Carl", (TIME, AGAIN, THIRD), "97"),
        ("Obs 1;Obs 2;Min;Max", (TIME, AGAIN, "12 29 7 21 15 9", "13 30 7 22 16 10"), "95.5"),
        ("Work;Walk", ("12 _ 7 22 15 9", "2 6 _ 5 1 2"), "81"),
        (
            "Operator 1;Operator 2;Operator 3",
            ("12 30 _ _ _ _", "_ _ 7 22 _ _", "_ _ _ _ 15 9"),
            "95",
        ),
        ("VA time;NVA time", (TIME, WALK), "108"),
    ],
)
def test_with_no_one_column_of_times_the_first_offer_takes_in_all(headings, columns, work, form):
    source = form(study(headings, *columns))
    with pytest.raises(UnsettledError) as raised:
        readers.parse(source, Reading(500))
    first, *others = raised.value.questions[0].answers
    assert first.outcome == f"6 operations, work {work}"
    assert all("work" in answer.outcome for answer in others)
    assert read(source, answered(Reading(500), first.options))[0].work == Decimal(work)


def offers(source):
    with pytest.raises(UnsettledError) as raised:
        readers.parse(source, Reading(500))
    return raised.value.questions[0].answers


def test_a_machines_own_time_may_be_left_out_of_the_sum():
    source = as_csv(study("Manual;Auto;Walk", TIME, "0 12 0 8 0 0", WALK))
    line, warned = read(source, answered(Reading(500), offers(source)[1].options))
    assert (line.work, warned) == (108, [])


def test_one_bad_cell_does_not_hide_the_mean_of_the_observations():
    first = offers(as_csv(study("Obs 1;Obs 2;Obs 3", TIME, "13 29 x 21 16 10", THIRD)))[0]
    assert first.outcome == "once line 4, column 3 is mended"
    assert first.options == (("column", "time=mean([Obs 1]:[Obs 3])"),)


@pytest.mark.parametrize(
    ("note", "work"), [("Allowance;15%", "109.25"), ("Study 7;Rating: 110", "104.5")]
)
def test_a_factor_that_is_stated_once_for_all_rows_is_named(note, work):
    source = as_csv([*cells(note), *study("Observed time", TIME)])
    warning = read(source, Reading(500))[1][-1]
    assert read(source, pasted(warning))[0].work == Decimal(work)
    _, warned = read(as_csv([*cells(note), *study("Standard time", TIME)]), Reading(500))
    assert not any("--column" in each for each in warned)


@pytest.mark.parametrize("note", ["Personal computer line 2", "Rating plate;12", "Efficiency;85%"])
def test_other_notes_are_no_factors(note):
    _, warned = read(as_csv([*cells(note), *study("Time", TIME)]), Reading(500))
    assert not any("--column" in each for each in warned)


def test_the_readings_of_a_running_clock_are_said():
    source = as_csv(study("Clock (s)", "12 42 49 71 86 95"))
    _, [warning] = read(source, Reading(500))
    assert ("running clock" in warning, read(source, pasted(warning))[1]) == (True, [])
    assert read(as_csv(study("Clock (s)", TIME)), Reading(500))[1] == []


@pytest.mark.parametrize(
    "table",
    [
        "Task;Time;Predecessors / 1;4;0;0;0;0 / 2;5;1;0;0;0 / 3;6;1;0;0;0 / 4;7;0;1;1;0",
        "Task;Time;Predecessors / 1;4;0;-1;-1;0 / 2;5;1;0;0;-1 / 3;6;1;0;0;-1 / 4;7;0;1;1;0",
        "Task;Time;Predecessors / a;4 / b;5;x / c;6;x / d;7;;x;x",
        "Task;Time;;Successors;; / 1;4;0;1;1;0 / 2;5;0;0;0;1 / 3;6;0;0;0;1 / 4;7;0;0;0;0",
    ],
)
def test_a_matrix_under_one_heading_is_a_question(table):
    asked, found = outcomes(as_csv(cells(table)))
    assert (asked, "4 5 6 7 | 1<2 1<3 2<4 3<4" in map(shape, found)) == (True, True)


@pytest.mark.parametrize("head", ["Predecessors", "Predecessors,Predecessors.1,Predecessors.2"])
def test_a_matrix_is_read_under_a_short_header_or_one_that_a_program_filled_in(head):
    source = Source("t.csv", f"Task,Time,{head}\n1,4,0,0,0\n2,5,1,0,0\n3,6,0,1,0".encode())
    assert "4 5 6 | 1<2 2<3" in map(shape, outcomes(source)[1])


def test_a_row_of_a_matrix_in_one_cell_is_no_list():
    with pytest.raises(InputError, match="line 4, column 3: '0 1 0' looks like a row of a matrix"):
        outcomes(as_csv(cells("Task;Time;After / 1;4;0 0 0 / 2;5;1 0 0 / 3;6;0 1 0")))


def test_a_list_over_columns_with_no_heading_is_no_matrix():
    asked, [line] = outcomes(as_csv(cells("Task;Time;After / 1;4;0;0 / 2;5;1;0 / 3;6;2;1")))
    assert (asked, shape(line)) == (False, "4 5 6 | 1<2 1<3 2<3")


@pytest.mark.parametrize(
    ("heading", "role"),
    [("Stations", "stations"), ("Required stations", "stations"), ("Max stations", "max_station")],
)
def test_stations_that_may_be_a_count_are_said(heading, role):
    source = as_csv(study(f"Time;{heading}", TIME, "1 1 2 _ 2 2"))
    line, [warning] = read(source, Reading(500))
    assert (line.restricted, read(source, pasted(warning))[0].restricted) == (True, False)
    assert read(source, Reading(500, columns={role: heading})) == (line, [])
    assert read(as_csv(study("Time;Fixed station", TIME, "1 1 2 _ 2 2")), Reading(500))[1] == []


@pytest.mark.filterwarnings("ignore:.*left out:ealb.InputWarning")
@pytest.mark.parametrize(
    ("above", "below"),
    [("_", "Total cycle time;95"), ("_", "Cycle time (s);95"), ("Total cycle time: 95 s", "_")],
)
def test_the_total_work_is_not_taken_for_the_cycle(above, below):
    rows = [*cells(above), *study("Time (s)", TIME), *cells(below)]
    with pytest.raises(InputError, match=r"line \d, column \d: .* is the total work; give --cycle"):
        readers.parse(as_csv(rows), Reading())
    assert readers.parse(as_csv([*rows, ["Takt", "40"]]), Reading()).cycle == 40
    assert readers.parse(as_csv(rows), Reading(stations=3)).cycle is None


def test_of_two_cycles_the_one_that_is_the_total_work_gives_way():
    rows = [["Cycle time: 95"], ["Takt: 40"], *study("Time", TIME)]
    assert readers.parse(as_csv(rows), Reading()).cycle == 40


def test_a_cycle_above_the_table_may_equal_the_work():
    with pytest.warns(InputWarning, match="equals the total work, but is taken for the cycle"):
        assert readers.parse(as_csv([["cycle: 95"], *study("Time", TIME)]), Reading()).cycle == 95


def test_the_manuals_time_study_goes_from_sheet_to_balance(cli):
    page = (ROOT / "docs" / "formats.md").read_text(encoding="utf-8")
    section = page.partition("## Time studies")[2].partition("\n### ")[0]
    sheet = (ROOT / "examples" / "time-study.csv").read_text(encoding="utf-8")
    assert sheet in section
    Path("time-study.csv").write_text(sheet, encoding="utf-8")
    sessions = section.replace("\\\n", "").split("\n$ ")[1:]
    assert len(sessions) == 2
    for session in sessions:
        command, _, shown = session.partition("```")[0].partition("\n")
        _, out, error = cli(*shlex.split(command)[1:])
        for part in shown.split("...\n"):
            assert " ".join(part.split()) in " ".join(f"{out} {error}".split())


def test_the_model_labelled_time_studies(data):
    folder = data.parent / "cases" / "time-studies"
    if not folder.is_dir():
        pytest.skip("the time studies are absent")
    cases = list(csv.DictReader((folder / "cases.csv").read_text().splitlines()))
    assert cases
    for case in (case for case in cases if case["settled_by"] or case["at_least"] == "right"):
        flag, value = shlex.split(case["settled_by"] or "--cycle 60")
        options = [] if flag == "--cycle" else [(flag.removeprefix("--"), value)]
        reading = answered(Reading(60), options)
        with warnings.catch_warnings(action="ignore"):
            line = ealb.read(
                folder / case["file"], 60, columns=reading.columns, assume=reading.assume
            )
        assert sum(len(op.after) for op in line.operations) == int(case["relations"])
        assert 0 <= line.work - Decimal(case["work"]) < Decimal("0.001")
