"""A second list of tasks on the sheet is read, asked about or warned of, wherever it stands."""

import io
import random
import re
import warnings

import openpyxl
import pytest

from instances.drafts.reading import Reading
from instances.drafts.source import Source
from instances.files import readers
from instances.tables.questions import UnsettledError
from tests.instances.tables.outcomes import as_csv, as_workbook, cells, shape

BESIDE = "Cut;10;;Weld;12 / Bend;11;;Paint;9 / Drill;5"
CLOSE = BESIDE.replace(";;", ";")
FIRST = "Task;Time / Cut;10 / Bend;11 / Drill;5"
WRITERS = [as_csv, lambda rows: as_workbook({"S": rows})]


def read(source, **columns):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        line = readers.parse(source, Reading(stations=2, columns=columns))
    return line, "\n".join(str(each.message) for each in caught)


def unread(said):
    return [float(work) for work in re.findall(r"is not read \(.*, work ([\d.]+)", said)]


ONE_LINE = {
    "owners": f"Anna task;Anna time;Bob task;Bob time / {CLOSE}",
    "sides": f"Left side;Time L;Right side;Time R / {CLOSE}",
    "other words": f"Task;Time;;Work element;Seconds / {BESIDE}",
    "other words, no gap": f"Task;Time;Work element;Seconds / {CLOSE}",
    "right is lower": "Task;Time / Cut;10;;Task;Time / Bend;11;;Weld;12 / Drill;5;;Paint;9",
    "left is lower": ";;Task;Time / Task;Time;Weld;12 / Cut;10;Paint;9 / Bend;11 / Drill;5",
    "diagonal": f"{FIRST} / _ / ;;;Task;Time / ;;;Weld;12 / ;;;Paint;9",
    "names and totals": "Anna / Task;Time;;Bob / Cut;10;;Job;Sec / Bend;11;;Weld;12"
    " / Drill;5;;Paint;9 / Total;26;;Total;21",
    "three": "Task;Time;;Task;Time;;Job;Duration / Cut;10;;Weld;12;;Paint;9 / Bend;11 / Drill;5",
    "numbered": "No;Task;Time;Step;Description;Sec / 1;Cut;10;1;Weld;12 / 2;Bend;11;2;Paint;9"
    " / 3;Drill;5",
    "times first": "Time;Task;;Sec;Job / 10;Cut;;12;Weld / 11;Bend;;9;Paint / 5;Drill",
}


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize("name", ONE_LINE)
def test_blocks_with_different_headers_are_read_as_one_line_and_that_is_said(name, write):
    line, said = read(write(cells(ONE_LINE[name])), after="none")
    assert shape(line) == "10 11 5 12 9 |"
    assert "blocks are read as one line" in said
    assert not unread(said)


def test_each_block_keeps_its_relations():
    table = "Task;Time;After;;Op;Sec;Predecessors / A;10;;;D;12;C / B;11;A;;E;9;D / C;5;B"
    assert shape(read(as_csv(cells(table)))[0]) == "10 11 5 12 9 | 1<2 2<3 3<4 4<5"


def test_a_blocks_first_time_may_equal_the_work_of_the_block_before():
    table = "Task;Time;Task;Time / Cut;10;Weld;26 / Bend;11;Paint;9 / Drill;5 / Total;26"
    assert shape(read(as_csv(cells(table)), after="none")[0]) == "10 11 5 26 9 |"


def test_blocks_under_merged_titles_and_headings():
    table = f"Anna;;;Bob / Task;Time;;Work element;Seconds / _ / {BESIDE}"
    book = openpyxl.load_workbook(io.BytesIO(as_workbook({"S": cells(table)}).data))
    for cell_range in ("A1:B1", "D1:E1", "A2:A3", "B2:B3", "D2:D3", "E2:E3"):
        book.active.merge_cells(cell_range)
    book.save(file := io.BytesIO())
    assert shape(read(Source("t.xlsx", file.getvalue()), after="none")[0]) == "10 11 5 12 9 |"


def test_a_block_is_left_out_by_ignoring_its_times():
    line, said = read(as_csv(cells(ONE_LINE["other words"])), after="none", ignore="Seconds")
    assert (line.work, said) == (26, "")


IN_DOUBT = {
    "another unit": f"Task;Time (s);;Work element;Minutes / {BESIDE}",
    "unknown words": f"Task;Time;;What;How long / {BESIDE}",
    "unknown words, no gap": f"Task;Time;What;How long / {CLOSE}",
    "no headings": f"Task;Time / {BESIDE}",
    "as long, no gap": "Task;Time;Job;Sec / Cut;10;Weld;12 / Bend;11;Paint;4 / Drill;5;Pack;5",
    "unknown words, as long, no gap": "Task;Time;What;How long / Cut;10;Weld;12 / Bend;11;Paint;4"
    " / Drill;5;Pack;5",
    "another version": "Task;Time;;Job;Sec / Cut;10;;Cut;12 / Bend;11;;Bend;9 / Drill;5",
    "titled as versions": f"Current;;;Proposed / Task;Time;;Job;Sec / {BESIDE}",
    "a machine's": f"Task;Time;;Robot task;Automatic time / {BESIDE}",
    "below, swapped": f"{FIRST} / _ / Time;Task / 12;Weld / 9;Paint",
    "below, narrower": "No;Task;Time / 1;Cut;10 / 2;Bend;11 / 3;Drill;5 / _ / Task;Time"
    " / Weld;12 / Paint;9",
    "above, in the same columns": "Bob task;Bob time / Weld;12 / Paint;9 / _ / Task;Time;After"
    " / Cut;10 / Bend;11 / Drill;5",
    "above": "Job;Sec / Weld;12 / Paint;9 / _ / No;Task;Time;After / 1;Cut;10 / 2;Bend;11"
    " / 3;Drill;5",
}


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize("name", IN_DOUBT)
def test_a_list_that_is_not_read_is_warned_of_with_its_work(name, write):
    line, said = read(write(cells(IN_DOUBT[name])), after="none")
    assert (line.work, unread(said)) == (26, [21])
    assert "time=sum" not in said


def test_processes_are_not_added_to_their_own_steps():
    table = "Step;Time;;Process;Time (s) / Cut;10;;Frame;21 / Bend;11;;Holes;5 / Drill;5"
    line, said = read(as_csv(cells(table)), after="none", time="B")
    assert (line.work, unread(said)) == (26, [26])


def test_blocks_with_different_units_under_their_headings_are_not_stacked():
    source = as_csv(cells(f"Task;Time;;Job;Duration / ;(s);;;(min) / {BESIDE}"))
    with pytest.raises(UnsettledError):
        read(source, after="none")
    assert unread(read(source, after="none", time="B")[1]) == [21]


@pytest.mark.parametrize(
    "table",
    [
        "Task;Time;Machine;Machine time / Cut;10;Saw;12 / Bend;11;Press;9 / Drill;5",
        "Task;Time;Predecessor;Lag / Cut;10 / Bend;11;Cut;2 / Drill;5;Bend;1",
        "Task;Time;Previous task;Lag time / Cut;10 / Bend;11;Cut;2 / Drill;5;Bend;1",
        "Task;Time;Description;Setup time / Cut;10;To length;2 / Bend;11;By hand;1 / Drill;5;Twice",
        "No;Task;Observed time;Standard time / 1;Cut;8;10 / 2;Bend;9;11 / 3;Drill;4;5",
        "Task;Time;Critical;Note / Cut;10;No;takes time / Bend;11;No;3 / Drill;5;Yes;4",
        "Task;Time;Material;Amount used / Cut;10;Steel;2 / Bend;11;Oil;7 / Drill;5",
        "Task;Time;Colour;Votes / Cut;10;Red;12 / Bend;11;Blue;4 / Drill;5;Red;5",
        "Task;Time;Hazard;Score / Cut;10;Blade;120 / Bend;11;Pinch;85 / Drill;5;Chips;240",
        "No;Time;Description;Votes / 1;10;Cut;12 / 2;11;Bend;4 / 3;5;Drill;5",
        f"Analyst;Jo;;Part number;4471 / Area;North;;Crew size;3 / _ / {FIRST}",
        f"Task;Time;;Part;Stock / {BESIDE}",
        f"Task;Time;;Supplier;Cost / {BESIDE}",
        "Task;Time / Cut;10;;Demand;400 / Bend;11;;Shift length;480 / Drill;5;;Takt;30",
    ],
)
def test_further_columns_of_one_table_are_no_list(table):
    line, said = read(as_csv(cells(table)), after="none")
    assert (line.work, unread(said)) == (26, [])


def test_a_time_in_seconds_beside_one_with_no_unit_is_not_taken_for_its_copy():
    table = "Task;Time;Seconds / Cut;10;12 / Bend;11;9 / Drill;5;6"
    assert "'Seconds' looks like a further time" in read(as_csv(cells(table)), after="none")[1]


@pytest.mark.parametrize(
    ("heading", "numbers", "is_told"),
    [("Finish time", "3 2 4", True), ("Finish time", "10 21 15", False), ("Votes", "3 2 5", False)],
)
def test_a_finish_time_is_a_part_only_if_it_is_no_schedule(heading, numbers, is_told):
    table = "Task;Time;{} / Cut;10;{} / Bend;11;{} / Drill;5;{}".format(heading, *numbers.split())
    assert ("looks like" in read(as_csv(cells(table)), after="none")[1]) == is_told


@pytest.mark.parametrize("rows", [4, 7, 12])
def test_a_quantity_that_happens_to_count_up_is_still_warned_of(rows):
    body = " / ".join(f"{name};{len(name)};{k}" for k, name in enumerate(NAMES.split()[:rows], 1))
    assert (
        "'Qty' looks like a count"
        in read(as_csv(cells(f"Task;Time;Qty / {body}")), after="none")[1]
    )


NAMES = "Cut Bend Drill Weld Paint Pack Grind Glue Rivet Polish Seal Wrap Clean Crimp Press Trim"
HEADS = ("Task;Time", "Work element;Seconds", "Bob task;Bob time", "Job;Minutes", "Vorgang;Dauer")


def scattered(rng):
    """Rows with two to four blocks in one or two bands, and the work in all of them."""
    names, grid, work, top, left = rng.sample(NAMES.split(), 16), {}, 0, 0, 0
    for number in range(rng.randint(2, 4)):
        times = [rng.randint(2, 40) for _ in range(rng.randint(2, 4))]
        block = [rng.choice(HEADS).split(";"), *([names.pop(), str(time)] for time in times)]
        block += [["Total", str(sum(times))]] if rng.random() < 0.3 else []
        if number == 2:
            top, left = max(row for row, _ in grid) + 2, 0
        for row, texts in enumerate(block, top + rng.randint(0, 2)):
            grid |= {(row, left + column): text for column, text in enumerate(texts)}
        work, left = work + sum(times), left + 3
    height = max(row for row, _ in grid) + 1
    return [[grid.get((row, column), "") for column in range(6)] for row in range(height)], work


def test_no_work_vanishes_in_silence_in_any_layout():
    loaded = 0
    for seed in range(120):
        rows, work = scattered(random.Random(seed))
        try:
            line, said = read(as_csv(rows), after="none")
        except UnsettledError:
            continue
        loaded += 1
        assert float(line.work) + sum(unread(said)) == work, seed
    assert loaded > 40
