"""Finding a table's header, which may take up to three rows, and the columns that a user names."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from ealb_core.model.errors import InputError, quote, suggest
from ealb_core.model.instance import FLAGS
from instances.drafts.reading import Reading
from instances.drafts.references import is_no_one
from instances.drafts.times import is_time
from instances.drafts.units import UNITS
from instances.drafts.values import keyword
from instances.tables import headings
from instances.tables.grid import Sheet, TableRow, letters, one_line, width
from instances.tables.headings import LOOSE, Meaning
from instances.tables.questions import Option, named_columns

LINKS = ("after", "successors")
ENCLAVES = ("enclave", "kind", *FLAGS)
RESTRICTIONS = (
    *("together", "together_with", "apart", "apart_from"),
    *("zone", "stations", "min_station", "max_station"),
)
_OF_TASKS = ("id", "time", *LINKS, "name", "unit", *ENCLAVES, *RESTRICTIONS, "station", "ignore")
_ROLES = (*_OF_TASKS, "from", "to", "operation")
_NEEDED = ("id", "time", "after")
_LOOK_AHEAD = 20  # rows


@dataclass(frozen=True, eq=False)
class Header:
    """The rows of a sheet that head its columns. A table that is read by letters may have none."""

    sheet: Sheet
    rows: tuple[TableRow, ...]

    @cached_property
    def parts(self) -> list[list[str]]:
        """Each column's headings from the top down. One over a group of columns goes to each."""
        found: list[list[str]] = [[] for _ in range(width(self.rows))]
        for depth, row in enumerate(self.rows):
            group = ""
            for column, parts in enumerate(found):
                text = one_line(row.text(column))
                has_part = any(below.text(column) for below in self.rows[depth + 1 :])
                group = text or (group if has_part and not parts else "")
                parts += [group] if group and group not in parts else []
        return found

    @cached_property
    def meanings(self) -> list[Meaning]:
        """What each heading says as a whole, or else in its clearest part."""

        def meant(parts: list[str]) -> Meaning:
            whole = headings.meaning(" ".join(parts))
            if whole.role or headings.is_other_figure(" ".join(parts)):
                parts = parts[-1:] if whole.rank == LOOSE else []
            found = [whole, *map(headings.meaning, reversed(parts))]
            return min(found, key=lambda meaning: (not meaning.role, meaning.rank == LOOSE))

        return list(map(meant, self.parts))

    def heading(self, column: int) -> str:
        """A heading, which is empty past the last."""
        return " ".join(self.parts[column]) if 0 <= column < len(self.parts) else ""

    def meaning(self, column: int) -> Meaning:
        """What a heading says."""
        return self.meanings[column] if 0 <= column < len(self.parts) else Meaning()

    def title(self, column: int) -> str:
        """What messages call a column."""
        return self.heading(column) or f"column {letters(column)} (no heading)"

    def place(self, column: int) -> str:
        """The cell of a heading, or the first cell of a column with none."""
        return (self.rows or self.sheet.top)[0].place(column)

    @property
    def where(self) -> str:
        """The header's first row, or the first row of a table with none."""
        return (self.rows or self.sheet.top)[0].where

    def listed(self) -> str:
        """The first headings, for messages."""
        found = [" ".join(parts) for parts in self.parts if parts]
        return ", ".join(quote(heading[:30]) for heading in found[:12])

    def under(self, rows: Sequence[TableRow]) -> list[TableRow]:
        """Those of these rows that lie below the header."""
        return [row for row in rows if not self.rows or row.number > self.rows[-1].number]

    def by_heading(self, name: str) -> list[int]:
        """The columns with this heading, or else with one that is spelled nearly the same."""
        for same in (str, keyword, headings.words):
            found = [
                column
                for column, parts in enumerate(self.parts)
                if any(same(text) == same(name) for text in (" ".join(parts), *parts))
            ]
            if found and same(name):
                return found
        return []

    def by_letter(self, name: str) -> list[int]:
        """The column with this letter or number."""
        columns = range(width(self.sheet.top))
        return [i for i in columns if name.upper() in (letters(i), str(i + 1))]

    def locate(self, name: str) -> list[int]:
        """The columns that a heading, or else a letter or a number, stands for."""
        return self.by_heading(name) or self.by_letter(name)

    def option(self, role: str, column: int) -> Option:
        """The option that gives a column this role, and can mean no other column."""
        names = self.heading(column), letters(column), str(column + 1)
        clear = (
            name
            for name in names
            if 0 < len(name) <= 40 and name != "none" and name.isprintable()
            if {*self.by_heading(name), *self.by_letter(name)} == {column}
        )
        return "column", f"{role}={next(clear, letters(column))}"

    def named(self, reading: Reading) -> int:
        """For how many of the ids, the times and the relations it has a known heading."""
        roles = {role for role, rank in self.meanings if rank < LOOSE or role == "time"}
        for role, names in wishes(reading).items():
            roles |= {role} if any(len(n) > 1 and self.by_heading(n) for n in names) else set()
        return len({"after" if role in LINKS else role for role in roles} & set(_NEEDED))


def wishes(reading: Reading) -> dict[str, list[str]]:
    """The headings or letters that the user has given to the roles of a task table."""
    given = named_columns(reading)
    for role in given:
        if role not in _ROLES:
            cause = f"unknown role {quote(role)}; {suggest(str(role), _ROLES)}"
            raise InputError(cause, place="--column")
    return {role: names for role, names in given.items() if role in _OF_TASKS}


def merit(header: Header, reading: Reading) -> tuple[int, ...]:
    """How well rows serve as a header. It is empty unless they put a word above some numbers."""
    below = header.under(header.sheet.top)[:_LOOK_AHEAD]
    timed = [row for row in below if any(map(is_time, row.cells))]
    numeric = {
        column
        for column in range(min(len(header.parts), 100))
        if sum(is_time(row.text(column)) for row in timed) > max(len(timed) / 2, len(below) / 5)
    }
    worded = {c for c, parts in enumerate(header.parts) if any(map(_is_word, parts))}
    named = header.named(reading)
    if len(worded) < min(2, len(header.parts) - 1) or len(header.parts) < 2:
        return ()
    if named < 3 or header.rows[0].turned:
        last = header.rows[-1]
        numbers = [last.text(c) for c in sorted(numeric) if is_time(last.text(c))]
        is_data = numbers and (named < 2 and numbers[:2] != ["1", "2"])
        if is_data or not numeric & worded:
            return ()
    has_all = all(header.locate(n) or n == "none" for ns in wishes(reading).values() for n in ns)
    return has_all, named if named > 1 else 0, len(worded)


def find_header(sheet: Sheet, reading: Reading) -> Header | None:
    """The first of the best headers. If no rows serve, the sheet's columns are tried as rows."""
    header, score = _best(sheet, reading)
    if 1 < len(sheet.top) < _LOOK_AHEAD and score[:2] != (True, 3) and sheet.top[-1].number < 200:
        turned, other = _best(sheet.turned(), reading)
        is_wide = width(sheet.top) > len(sheet.top) or other[1:2] > (0,)
        is_likelier = is_wide and other[:2] >= score[:2] and (not header or _runs_across(sheet))
        if other and (other[:2] == (True, 3) or is_likelier):
            header = turned
    return header and _stacked(header)


def _best(sheet: Sheet, reading: Reading) -> tuple[Header | None, tuple[int, ...]]:
    best, highest = None, ()  # type: tuple[Header | None, tuple[int, ...]]
    for header in _candidates(sheet):
        score = merit(header, reading)
        # A row that names everything by itself needs no title or group heading above it.
        is_part = best and best.rows[-1] is header.rows[-1] and score[:2] == (True, 3)
        if score > highest or (is_part and _clarity(header) >= _clarity(best)):
            best, highest = header, score
        elif highest[:2] == (True, 3):
            break
    return best, highest


def _clarity(header: Header | None) -> int:
    return sum(bool(role) and rank < LOOSE for role, rank in (header.meanings if header else ()))


def _candidates(sheet: Sheet) -> Iterator[Header]:
    top = sheet.top
    for i, row in enumerate(top):
        if len(row.filled) > 1 and any(map(_is_word, row.filled)):
            end = i + 1
            while end < min(i + 3, len(top)) and _goes_on(top[end - 1], top[end], top[end + 1 :]):
                end += 1
            yield Header(sheet, tuple(top[i:end]))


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


def _stacked(header: Header) -> Header:
    """A table printed in blocks side by side, with each block put under the one before."""
    texts = [header.heading(column) for column in range(len(header.parts))]
    first = next(column for column, text in enumerate(texts) if text)
    starts = [column for column, text in enumerate(texts) if text == texts[first]]
    blocks = list(zip(starts, [*starts[1:], len(texts)], strict=True))
    kinds = {tuple(filter(None, texts[start:stop])) for start, stop in blocks}
    if len(blocks) < 2 or len(kinds) > 1 or len(kinds.pop()) < 2:
        return header
    rows = tuple(row.part(*blocks[0]) for row in header.rows)
    above = [row for row in header.sheet.rows if row.number < rows[0].number]
    body = [row.part(*block) for block in blocks for row in header.under(header.sheet.rows)]
    return Header(header.sheet.with_rows([*above, *rows, *(r for r in body if r.filled)]), rows)
