"""A task table and its header: what the header stage gives to the later stages."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ealb_core.model.errors import InputError, quote
from instances.drafts.reading import Reading
from instances.drafts.values import at, keyword
from instances.tables.findings import Classification
from instances.tables.grid import Sheet, TableRow, letters, one_line, width
from instances.tables.questions import Option
from instances.tables.roles import LINKS, requested_columns
from instances.tables.words import expression, headings
from instances.tables.words.headings import LOOSE, Meaning

ESSENTIALS = 3  # the ids, the times and the relations
_BALANCED = r"(?:[^\[\]]|\[[^\[\]]*\])*"


@dataclass(frozen=True, eq=False)
class Header:
    """The rows of a sheet that head its columns. A table that is read by letters may have none."""

    sheet: Sheet
    rows: tuple[TableRow, ...]
    warnings: tuple[str, ...] = ()  # about how the table was put together

    @cached_property
    def parts(self) -> Sequence[Sequence[str]]:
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
    def meanings(self) -> Sequence[Meaning]:
        """What each heading says as a whole, or else in its clearest part."""

        def meant(parts: Sequence[str]) -> Meaning:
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
        # By its words alone, `[Work] + [Walk] * 2` would be the heading `2`.
        ways = (str, keyword) if expression.is_expression(name) else (str, keyword, headings.words)
        for same in ways:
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

    def knows(self, name: str) -> bool:
        """Whether the header has this column, or every column of this expression."""
        if self.locate(name):
            return True
        try:
            return expression.is_expression(name) and bool(self.parse(name))
        except InputError:
            return False

    def parse(self, text: str) -> expression.Expression:
        """An expression over these columns. A fault in it is an `InputError`."""

        def locate(name: str) -> list[int]:
            if columns := self.locate(name):
                return columns
            cause = f"no column is {quote(name)}; the headings found are {self.listed()}"
            raise InputError(cause, place=self.where)

        with at("--column"):
            return expression.parse(text, locate)

    def reference(self, column: int) -> str:
        """How an expression names a column: `[Qty]`, or by its letter if that is not clear."""
        name = self.option("time", column)[1].removeprefix("time=")
        return f"[{name if re.fullmatch(_BALANCED, name) else letters(column)}]"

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

    def essentials_named(self, reading: Reading) -> int:
        """For how many of the ids, the times and the relations it has a known heading."""
        roles = {role for role, rank in self.meanings if rank < LOOSE or role == "time"}
        for role, names in requested_columns(reading).items():
            is_computed = any(expression.is_expression(name) and self.knows(name) for name in names)
            if is_computed or any(len(name) > 1 and self.by_heading(name) for name in names):
                roles.add(role)
        return ("id" in roles) + ("time" in roles) + bool(roles & set(LINKS))


@dataclass(frozen=True)
class Table:
    """The rows that hold the tasks, their header, and what stands around them."""

    header: Header
    body: tuple[TableRow, ...]  # the rows under the header
    sheet: Sheet  # as it is in the file, before any turning or stacking
    sheets: Mapping[str, Classification]  # every sheet of the file, by title
    beside: tuple[Sheet, ...] = ()  # the sheets, or parts of this one, that may list relations

    @property
    def above(self) -> list[TableRow]:
        """The rows above the header."""
        first = self.header.rows[0].number if self.header.rows else 0
        return [row for row in self.header.sheet.top if row.number < first]
