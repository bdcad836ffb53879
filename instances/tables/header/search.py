"""Finding the header of a sheet. It may take up to three rows, or run down the first column."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from instances.drafts.reading import Reading
from instances.drafts.references import is_no_one
from instances.drafts.times import is_time
from instances.drafts.units import UNITS
from instances.tables.grid import Sheet, TableRow, width
from instances.tables.header.blocks import stack_blocks, stack_lists
from instances.tables.roles import requested_columns
from instances.tables.table import ESSENTIALS, Header
from instances.tables.words import headings
from instances.tables.words.headings import LOOSE

_LOOK_AHEAD = 20  # rows


class HeaderScore(NamedTuple):
    """How well some rows serve as a header. Scores compare field by field."""

    serves: bool = False  # they put a word above some numbers
    has_requested: bool = False  # every column that the user has named is there
    essentials: int = 0  # see `Header.essentials_named`; a single one counts as none
    worded: int = 0  # the columns with a word in their heading

    @property
    def is_complete(self) -> bool:
        """Whether no header could name more of what is needed."""
        return self.has_requested and self.essentials == ESSENTIALS


def header_score(header: Header, reading: Reading) -> HeaderScore:
    """How well a header fits the rows below it."""
    below = header.under(header.sheet.top)[:_LOOK_AHEAD]
    timed = [row for row in below if any(map(is_time, row.cells))]
    columns = range(min(len(header.parts), 100))
    counts = {column: sum(is_time(row.text(column)) for row in timed) for column in columns}
    numeric = {c for c in columns if counts[c] > max(len(timed) / 2, len(below) / 5)}
    if not numeric and 2 * len(timed) > len(below):  # the times may be spread over several columns
        numeric = {c for c in columns if 0 < counts[c] == sum(bool(r.text(c)) for r in below)}
    worded = {c for c, parts in enumerate(header.parts) if any(map(_is_word, parts))}
    worded |= _numbered_observations(header, below, numeric)
    named = header.essentials_named(reading)
    if len(worded) < min(2, len(header.parts) - 1) or len(header.parts) < 2:
        return HeaderScore()
    if named < ESSENTIALS or header.rows[0].turned:
        last = header.rows[-1]
        numbers = [last.text(c) for c in sorted(numeric) if is_time(last.text(c))]
        is_data = numbers and (named < 2 and numbers[:2] != ["1", "2"])
        if is_data or not numeric & worded:
            return HeaderScore()
    return HeaderScore(
        True, _has_requested(header, reading), named if named > 1 else 0, len(worded)
    )


def _has_requested(header: Header, reading: Reading) -> bool:
    requested = (name for names in requested_columns(reading).values() for name in names)
    return all(name == "none" or header.knows(name) for name in requested)


def _numbered_observations(header: Header, rows: Sequence[TableRow], numeric: set[int]) -> set[int]:
    """The columns of times under 1, 2, 3 beside a heading for the operations. Else none."""
    columns = [c for c in sorted(numeric) if header.rows[-1].text(c).isdecimal()]
    numbers = [header.rows[-1].text(column) for column in columns]
    is_counted = len(numbers) > 1 and numbers == [str(n + 1) for n in range(len(numbers))]
    is_matrix = all(row.text(column) in ("", "0", "1", "-1") for row in rows for column in columns)
    has_ids = any(role == "id" and rank < LOOSE for role, rank in header.meanings)
    return set(columns) if is_counted and has_ids and not is_matrix else set()


def find_header(sheet: Sheet, reading: Reading) -> Header | None:
    """The first of the best headers. If no rows serve, the sheet's columns are tried as rows."""
    header, score = _best(sheet, reading)
    # To name a column of a later list is to say that it is a column of the one table.
    if (stacked := stack_lists(sheet, header)) and _has_requested(stacked, reading):
        return stacked
    if 1 < len(sheet.top) < _LOOK_AHEAD and not score.is_complete and sheet.top[-1].number < 200:
        turned, other = _best(sheet.turned(), reading)
        is_wide = width(sheet.top) > len(sheet.top) or other.essentials > 0
        names_as_much = other._replace(worded=0) >= score._replace(worded=0)
        is_open = not header or (not score.essentials and _runs_across(sheet))
        is_likelier = is_wide and names_as_much and is_open
        if other.serves and (other.is_complete or is_likelier):
            header = turned
    return header and stack_blocks(header)


def _best(sheet: Sheet, reading: Reading) -> tuple[Header | None, HeaderScore]:
    best: Header | None = None
    highest = HeaderScore()
    for header in _candidates(sheet):
        score = header_score(header, reading)
        # A row that names everything by itself needs no title or group heading above it.
        is_part = best and best.rows[-1] is header.rows[-1] and score.is_complete
        if score > highest or (is_part and _clarity(header) >= _clarity(best)):
            best, highest = header, score
        elif highest.is_complete:
            break
    return best, highest


def _clarity(header: Header | None) -> int:
    """How many of the headings name a role beyond doubt."""
    return sum(bool(role) and rank < LOOSE for role, rank in (header.meanings if header else ()))


def _candidates(sheet: Sheet) -> Iterator[Header]:
    top = sheet.top
    for i, row in enumerate(top):
        if len(row.filled) > 1 and any(map(_is_word, row.filled)):
            end = i + 1
            while end < min(i + 3, len(top)) and _goes_on(top[end - 1], top[end], top[end + 1 :]):
                end += 1
            yield Header(sheet, top[i:end])


def _goes_on(upper: TableRow, lower: TableRow, rest: Sequence[TableRow]) -> bool:
    """Whether a row is more of the header: units, the parts of a group, or wrapped words."""
    own = {c: text for c, text in enumerate(lower.cells) if text and not lower.style(c).merged}
    numbers = [text for text in own.values() if is_time(text)]
    if lower.number > upper.last_line + 1 or lower.is_rule or not own or not rest:
        return False
    if any(is_time(text) for text in upper.cells) and len(upper.filled) < 4:
        return False  # a figure above the table
    first = next(c for c, text in enumerate(upper.cells) if text)
    if numbers and (first in own or numbers != [str(n + 1) for n in range(len(numbers))]):
        return False
    later = {cell for row in rest[:_LOOK_AHEAD] if row.cells != lower.cells for cell in row.cells}
    if any(text in later for text in own.values() if _is_word(text) and text not in UNITS):
        return False  # it is referred to, or has a value that other rows have
    if len(own) < len(lower.filled):
        return True
    if any(t.strip("()[]. ").casefold().removeprefix("in ") in UNITS for t in own.values()):
        return len(own) > 1 or first not in own
    known = [t for c, t in own.items() if headings.meaning(t).role and c != first]
    in_group = any(not upper.text(c) for c in own) and len(own) > 1
    return bool(known and (len(own) > 1 or min(own) > first + 1)) or in_group


def _is_word(text: str) -> bool:
    is_sign = text in ("#", "№") or text.casefold().rstrip(".") == "no"
    return is_sign or (
        bool(re.search(r"[^\W\d_]", text)) and not (is_time(text) or is_no_one(text))
    )


def _runs_across(sheet: Sheet) -> bool:
    """Whether the rows, more than the columns, hold either numbers or words."""

    def exceptions(rows: Sequence[TableRow]) -> int:
        kinds = [list(map(is_time, row.filled[1:])) for row in rows]
        return sum(min(each.count(True), each.count(False)) for each in kinds)

    return exceptions(sheet.top) < exceptions(sheet.turned().top)
