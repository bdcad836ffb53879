"""Blocks side by side whose headers differ in their words, or stand on different rows.

Each is a list of tasks with its own times. Where it is plain that they make one line, their headers
are put on one row, and `blocks.py` stacks them. Of any other, `draft/other_lists.py` warns.
"""

import itertools
import math
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from instances.drafts.times import is_time
from instances.drafts.units import stated_unit
from instances.tables import vocabulary
from instances.tables.grid import Sheet, TableRow, width
from instances.tables.table import Header
from instances.tables.time_study.amounts import rough_values
from instances.tables.time_study.kinds import ColumnKind, kind_of_heading, worded
from instances.tables.words import headings, labels

_QUALIFIERS = (vocabulary.PART_OF_TIME, vocabulary.UNATTENDED, vocabulary.VERSION_OF_TIME)


@dataclass(frozen=True)
class TaskList:
    """Some columns of a sheet, under a row that has headings for their tasks and their times."""

    sheet: Sheet
    row: TableRow
    columns: range

    @cached_property
    def tasks(self) -> list[int]:
        """The columns of ids and names. With no heading for them, those just before the times."""
        if self.has_task_heading:
            return [c for c in self.columns if headings.names_tasks(self.row.text(c))]
        before = (column - 1 for column in self.times if column - 1 in self.columns)
        return [column for column in before if _may_be_owner(self.row.text(column))]

    @cached_property
    def has_task_heading(self) -> bool:
        """Whether the row has a word for tasks, and not only whose they are or where."""
        return any(map(headings.names_tasks, self.row.filled))

    @cached_property
    def times(self) -> list[int]:
        """The columns of times."""
        return [column for column in self.columns if _heads_times(self.row.text(column))]

    @property
    def core(self) -> range:
        """The columns from the first of the tasks and times to the last."""
        return range(min(self.tasks + self.times), max(self.tasks + self.times) + 1)

    @cached_property
    def below(self) -> list[TableRow]:
        """The first rows under the headings, less those into which the headings are merged."""
        rows = (row for row in self.sheet.top if row.number > self.row.number)
        return list(itertools.dropwhile(lambda row: row.style(self.times[0]).merged, rows))

    @cached_property
    def entries(self) -> list[TableRow]:
        """Those of them that have a task and a time."""
        return [
            row
            for row in self.below
            if any(is_time(row.text(column)) for column in self.times)
            if any(row.text(c) and not labels.is_figure(row.text(c)) for c in self.tasks)
        ]

    @property
    def said(self) -> str:
        """The words in the headings of the tasks and the times."""
        return worded(" ".join(map(self.row.text, self.tasks + self.times)))

    def texts(self, columns: Sequence[int]) -> list[str]:
        """What the entries have in these columns."""
        return [row.text(c).casefold() for row in self.entries for c in columns if row.text(c)]

    def key(self, column: int) -> str:
        """What a column has in common with the one that holds the same in another list."""
        heading = self.row.text(column)
        if column in self.tasks:
            return "ids" if labels.IdPattern(self.texts([column])).are_codes else "names"
        if column in self.times:
            return "time" if len(self.times) == 1 else heading.casefold()
        role, rank = headings.meaning(heading)
        return role if role and rank < headings.LOOSE else heading.casefold()

    @property
    def values(self) -> list[float]:
        """The numbers in the first column of times."""
        return rough_values(self.entries, self.times[0], self.sheet.delimiter)


def find_lists(sheet: Sheet) -> list[TaskList]:
    """The lists from left to right, if there are several and they plainly make one line."""
    found: list[TaskList] = []
    for row in sheet.top:
        headed = _lists_under(sheet, row, found)
        found += [each for each in headed if each.times and each.entries]
    found.sort(key=lambda each: each.core.start)
    if len(found) < 2 or not all(itertools.starmap(_go_together, itertools.pairwise(found))):
        return []
    units = {stated_unit(each.row.text(each.times[0])) for each in found}
    if len(units) > 1 and units != {None, "seconds"}:
        return []
    starts = (max(left.core.stop, right.columns.start) for left, right in itertools.pairwise(found))
    edges = [0, *starts, width(sheet.top)]
    widened = zip(found, itertools.starmap(range, itertools.pairwise(edges)), strict=True)
    return [replace(each, columns=columns) for each, columns in widened]


def on_one_row(lists: Sequence[TaskList]) -> Header:
    """The header of the same sheet, with the headings of all the lists in the highest one's row."""
    sheet, top = lists[0].sheet, min((each.row for each in lists), key=lambda row: row.number)
    own = replace(top, cells=tuple(each.row.text(c) for each in lists for c in each.columns))

    def is_body(each: TaskList, row: TableRow) -> bool:
        has_figure = any(is_time(row.text(column)) for column in each.columns)
        return row.number >= each.below[0].number or has_figure

    def cleared(row: TableRow) -> TableRow:
        if row.number <= top.number:
            return own if row.number == top.number else row
        if all(row.number >= each.below[0].number for each in lists):
            return row
        cells = (row.text(c) if is_body(each, row) else "" for each in lists for c in each.columns)
        return replace(row, cells=tuple(cells))

    def load(count: int | None) -> list[TableRow]:
        return [row for row in map(cleared, sheet.top if count else sheet.rows) if row.filled]

    return Header(replace(sheet, load=load), (own,))


def _heads_times(text: str) -> bool:
    is_heading = not is_time(text) and headings.meaning(text).role == "time"
    return is_heading and kind_of_heading(text) is ColumnKind.TIME


def _may_be_owner(text: str) -> bool:
    return bool(text) and not headings.meaning(text).role and not headings.names_things(text)


def _lists_under(sheet: Sheet, row: TableRow, higher: Sequence[TaskList]) -> Iterator[TaskList]:
    """The lists that this row heads, beside the `higher` ones."""
    taken = {column for each in higher for column in each.core}
    further = {c for each in higher for c in each.columns if each.row.text(c)}

    def is_open(column: int) -> bool:
        text = row.text(column)
        if column in taken or is_time(text):
            return False
        # What seemed to be one more heading of a higher list may be this one's title.
        return column not in further or headings.names_tasks(text)

    for are_open, run in itertools.groupby(range(len(row.cells)), is_open):
        headed = [column for column in run if row.text(column)]
        if not are_open or len(headed) < 2:
            continue
        whole = TaskList(sheet, row, range(headed[0], headed[-1] + 1))
        if not (whole.times and whole.tasks):
            continue
        leading, closing = sorted((whole.tasks, whole.times))
        starts, last = [headed[0]], leading[0]
        for column in leading:  # a list begins where the one before has both of its headings
            between = [c for c in closing if last < c < column]
            if between and closing[-1] > column:
                gaps = [c + 1 for c in range(between[-1], column) if not row.text(c)]
                starts.append(max(gaps, default=column))
            last = column
        for start, stop in itertools.pairwise([*starts, whole.columns.stop]):
            yield TaskList(sheet, row, range(start, stop))


def _go_together(left: TaskList, right: TaskList) -> bool:
    """Whether two lists hold different work of one line, timed in the same way."""
    both = left, right
    if not all(map(_begins_with_times, both)) or _names_the_same(left, right):
        return False
    if [left.key(c) for c in left.times] != [right.key(c) for c in right.times]:
        return False
    if {left.key(c) for c in left.tasks} != {right.key(c) for c in right.tasks}:
        return False
    if not (left.has_task_heading and right.has_task_heading) and left.row is not right.row:
        return False
    if _qualifiers(left) != _qualifiers(right):
        return False
    if left.said == right.said:
        return True
    if _may_sum_up(left, right):
        return False
    usual = [statistics.median(each.values or [0]) for each in both]
    rows = [set(each.entries) for each in both]
    if max(usual) > 10 * min(usual) or not rows[0] & rows[1]:
        return False
    has_own_numbers = {"ids", "names"} <= set(map(right.key, right.tasks))
    if left.row is not right.row or has_own_numbers or _has_gap_before(right):
        return True
    # In one table, further tasks would be on every row, or on scattered rows.
    is_unbroken = all(each.entries == each.below[: len(each.entries)] for each in both)
    return is_unbroken and rows[0] != rows[1]


def _qualifiers(each: TaskList) -> set[str]:
    """The words in the headings and the title that say which time it is: `manual`, `proposed`."""
    titles = [row for row in each.sheet.top if row.number == each.row.number - 1]
    title = " ".join(row.text(each.columns.start) for row in titles)
    said = f"{worded(title)} {each.said}" if len(title.split()) == 1 else each.said
    found = {match[0] for pattern in _QUALIFIERS for match in pattern.finditer(said)}
    return found | set(filter(labels.is_total, each.said.split()))


def _may_sum_up(left: TaskList, right: TaskList) -> bool:
    """Whether one list may be the other's work again, as processes are beside their steps."""
    nouns = [headings.words(each.row.text(each.tasks[-1]))[-1:] for each in (left, right)]
    is_equal = math.isclose(sum(left.values), sum(right.values), rel_tol=0.05)
    return is_equal and left.has_task_heading and nouns[0] != nouns[1]


def _begins_with_times(each: TaskList) -> bool:
    """Whether no more of the header follows, such as a row of units."""
    above = itertools.takewhile(lambda row: row is not each.entries[0], each.below)
    return not any(row.text(column) for row in above for column in each.times)


def _names_the_same(left: TaskList, right: TaskList) -> bool:
    """Whether one list mostly repeats the other's tasks, as another version or a summary does."""

    def names(each: TaskList) -> set[str]:
        return set(each.texts([c for c in each.tasks if each.key(c) == "names"] or each.tasks))

    return 2 * len(names(left) & names(right)) > min(len(names(left)), len(names(right)))


def _has_gap_before(each: TaskList) -> bool:
    before = each.columns.start - 1
    is_merged = each.row.style(before - 1).spans
    return not is_merged and not any(row.text(before) for row in (each.row, *each.below))
