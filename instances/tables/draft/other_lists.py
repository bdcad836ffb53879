"""A warning of each list of texts with times that stands on the table's sheet and is not read.

It looks at the sheet as it is in the file, so it holds whatever the earlier stages made of it.
"""

import itertools
import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ealb_core.model.errors import quote
from instances.drafts.references import is_no_one
from instances.drafts.times import is_time
from instances.drafts.units import UNITS, stated_unit
from instances.tables import vocabulary
from instances.tables.findings import IGNORED, OPERATION, PASSED_OVER, Columns, Rows
from instances.tables.grid import TableRow
from instances.tables.questions import Questions
from instances.tables.roles import IN_THE_TIME
from instances.tables.table import Table
from instances.tables.time_study.amounts import rough_values
from instances.tables.time_study.kinds import FACTORS, ColumnKind, kind_of_heading, worded
from instances.tables.words import headings, labels

_Cell = tuple[int, int]  # its row's number and its column, in the file
_NO_ROW = TableRow(0, ())
_BESIDE = (-1, -2, -3, 1)  # where a time's text may stand, the likeliest first


class _List(NamedTuple):
    """The row that heads a list, and its columns."""

    head: TableRow
    texts: int
    times: int

    @property
    def kind(self) -> ColumnKind:
        heading = self.head.text(self.times)
        return ColumnKind.TIME if worded(heading) in UNITS else kind_of_heading(heading)


def check_other_lists(table: Table, columns: Columns, rows: Rows, questions: Questions) -> set[int]:
    """Warn of each such list, with its work. Returns the table's columns that hold their times."""
    if not rows.operations:
        return set()
    sheet = table.sheet.turned() if rows.operations[0].row.turned else table.sheet
    found = _lists(sheet.rows, _cells_read(table, columns, rows))
    told: dict[tuple[int, int], _List] = {}  # a list with several columns of numbers is told once
    for each in sorted(found, key=lambda each: each.kind is not ColumnKind.TIME):
        entries = [row for row in found[each] if not _is_figure(row.text(each.texts))]
        if 2 * len(entries) < len(found[each]) or not _may_be_work(each, entries):
            continue
        heading = each.head.number, each.texts
        if heading not in told and _stands_apart(each, entries, table, columns, rows):
            told[heading] = each
            questions.warn(_warning(each, entries, sheet.delimiter))
    times = {(row.number, each.times) for each in told.values() for row in found[each]}
    return {
        column
        for column in columns.of(PASSED_OVER)
        if any((op.row.number, op.row.file_column(column)) in times for op in rows.operations)
    }


def _cells_read(table: Table, columns: Columns, rows: Rows) -> set[_Cell]:
    """The cells that are used, that the user ignores, or that another warning says are left out."""
    ignored = [column for column, role in columns.roles.items() if role == IGNORED]
    times = [*columns.of("time", IN_THE_TIME), *ignored]
    used = [c for c, (role, _) in columns.roles.items() if role not in (PASSED_OVER, "name")]
    # Under a heading for times, the rows above the header are more than the notes of a title.
    time, above = columns.one("time"), table.above
    headed = set(itertools.dropwhile(lambda row: not headings.names_time(row.text(time)), above))
    return {
        (row.number, row.file_column(column))
        for row, (role, _) in rows.roles.items()
        if row not in headed
        for column in (used + ignored if role == OPERATION else times)
        if (row.text(column) if role == OPERATION else is_time(row.text(column)))
    }


def _lists(rows: Sequence[TableRow], read: set[_Cell]) -> dict[_List, list[TableRow]]:
    """The rows with an unread number beside an unread text, by the last heading above it."""
    found: dict[_List, list[TableRow]] = defaultdict(list)
    heads: dict[int, TableRow] = {}

    def texts_beside(row: TableRow, column: int, head: TableRow) -> Iterator[int]:
        for other in (column + step for step in _BESIDE):
            text = row.text(other)
            if not is_no_one(text) and (row.number, other) not in read:
                is_words = not (labels.is_code(text) or is_time(text))
                if is_words or headings.names_tasks(head.text(other)):
                    yield other

    for row in rows:
        for column, text in enumerate(row.cells):
            if not text or (row.number, column) in read or labels.is_zero(text):
                continue
            head = heads.get(column, _NO_ROW)
            if is_time(text):
                if (beside := next(texts_beside(row, column, head), None)) is not None:
                    found[_List(head, beside, column)].append(row)
            elif not is_no_one(text) or worded(text) in vocabulary.NUMBER:
                heads[column] = row
    return found


def _is_figure(label: str) -> bool:
    return not labels.is_code(label) and (labels.is_figure(label) or labels.is_note(label))


def _is_field(label: str) -> bool:
    is_code = vocabulary.CODE.intersection(headings.words(label)[-1:])
    return bool(is_code) or kind_of_heading(label) in (ColumnKind.UNRELATED, *FACTORS)


def _may_be_work(each: _List, entries: Sequence[TableRow]) -> bool:
    """Whether the headings, if there are any, allow that these are tasks and their times."""
    if headings.names_things(each.head.text(each.texts)):
        return False
    if each.kind is ColumnKind.TIME:
        return True
    heading, numbers = each.head.text(each.times), [row.text(each.times) for row in entries]
    is_serial = all(labels.follows(b, a) for a, b in itertools.pairwise(numbers)) and "1" in numbers
    are_ids = is_serial or headings.names_tasks(heading)
    is_varied = len({row.text(each.texts) for row in entries}) > max(1, len(entries) / 2)
    # With no word for time, `Material` heads no tasks, and `Part number` is a field of a title.
    is_other = vocabulary.PLACE_OR_MEASURE.search(worded(each.head.text(each.texts)))
    are_fields = all(_is_field(row.text(each.texts)) for row in entries)
    return each.kind is ColumnKind.UNKNOWN and is_varied and not (are_ids or is_other or are_fields)


def _stands_apart(
    each: _List, entries: Sequence[TableRow], table: Table, columns: Columns, rows: Rows
) -> bool:
    """Whether the list is one of its own, and not two more columns of the operations' rows."""
    has_own_head = all(row.number != each.head.number for row in table.header.rows)
    numbers = {row.number for row in entries}
    beside = [op.row for op in rows.operations if op.row.number in numbers or not has_own_head]
    if not beside:
        return True
    own, between = (each.texts, each.times), []
    for block in {row.block: row for row in beside}.values():
        read = [block.file_column(column) for column in columns.of("id", "time")]
        if min(own) <= max(read) and min(read) <= max(own):
            return False
        between.append(range(min(max(own), max(read)) + 1, max(min(own), min(read))))
    filled = {c for row in (each.head, *entries) for c, text in enumerate(row.cells) if text}
    for column in min(between, key=len):  # a gap, or the list's own numbers
        if column not in filled or worded(each.head.text(column)) in vocabulary.NUMBER:
            return True
    if _has_own_length(each, entries, table, rows):
        return True
    if _looks_alike(each, entries, table, columns, rows):
        return True
    heading = each.head.text(each.texts)
    is_name = headings.meaning(heading) == ("id", headings.NAMED)
    is_headed = has_own_head or (headings.names_tasks(heading) and not is_name)
    return each.kind is ColumnKind.TIME and is_headed and not is_no_one(heading)


def _has_own_length(each: _List, entries: Sequence[TableRow], table: Table, rows: Rows) -> bool:
    """Whether the list fills the rows from its heading on, and ends where the table does not."""
    below = [row for row in table.sheet.rows if row.number > each.head.number]
    texts = (row for row in below if row.text(each.texts) and not _is_figure(row.text(each.texts)))
    is_unbroken = list(entries) == below[: len(entries)] == list(texts)
    last = max(op.row.number for op in rows.operations)
    return is_unbroken and len(entries) > 1 and entries[-1].number != last


def _looks_alike(
    each: _List, entries: Sequence[TableRow], table: Table, columns: Columns, rows: Rows
) -> bool:
    """Whether, under two headings that say nothing, the cells could be further tasks and times.

    Each text is then a new one, and the numbers are about as large as the table's times.
    """
    heading = each.head.text(each.texts)
    if headings.meaning(heading).role or each.kind is not ColumnKind.UNKNOWN:
        return False
    texts = {row.text(each.texts) for row in entries}
    times = [op.row for op in rows.operations]
    usual = [
        statistics.median(rough_values(some, column, table.sheet.delimiter) or [0])
        for some, column in ((entries, each.times), (times, columns.one("time")))
    ]
    return len(texts) == len(entries) > 2 and max(usual) <= 4 * min(usual)


def _warning(each: _List, entries: Sequence[TableRow], delimiter: str) -> str:
    work = f"{sum(rough_values(entries, each.times, delimiter)):.4f}".rstrip("0").rstrip(".")
    if unit := stated_unit(each.head.text(each.times)):
        work += f" {unit}"
    more = f" and {len(entries) - 1} more" if len(entries) > 1 else ""
    return (
        f"{entries[0].place(each.texts)}: another list of tasks seems to begin here, and is not "
        f"read ({quote(entries[0].text(each.texts))}{more}, work {work}). "
        "If it belongs to the line, move its rows into the table that is read"
    )
