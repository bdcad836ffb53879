"""Rows and sheets of cells: what the cells stage gives to the later stages.

The last functions split text into such rows. Columns are counted from 0. Each row remembers
where it stands in the file, for messages.
"""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from ealb_core.model import limits
from ealb_core.model.errors import InputError
from instances.drafts.values import Typed
from instances.tables import vocabulary

HEADER_WITHIN = 100  # rows that are not empty

_DELIMITERS = (",", ";", "\t", "|", "  ", " ")  # the last two stand for runs of spaces
_RULE = re.compile(r"[:+]?[-=][-=+]{2,}:?|```\w*")
_WIDEST = 16_384  # the columns of a spreadsheet


class Style(NamedTuple):
    """What a workbook says of a cell, beside its text."""

    fault: str = ""  # why the text cannot be trusted
    merged: str = ""  # the range, if the text comes from a row above
    spans: bool = False  # it is merged with cells to its right
    shown: str = ""  # a stored number, with the decimals that the sheet shows
    is_percent: bool = False  # the number 0.15 is shown as 15%
    is_formula: bool = False
    is_uncomputed: bool = False  # its formula has no value, and the text is a stand-in
    formula: str = ""  # of an uncomputed cell, unless it is a copy of another cell's
    is_sum: bool = False  # its formula adds up other rows
    bold: bool = False
    struck: bool = False
    in_hidden_row: bool = False
    in_hidden_column: bool = False


_NO_STYLE = Style()


@dataclass(frozen=True, eq=False)
class TableRow:
    """A row that is not empty. If `turned`, it is a column of the file, read as a row."""

    number: int
    cells: tuple[str, ...]
    in_sheet: bool = False
    styles: Mapping[int, Style] = field(default_factory=dict)
    turned: bool = False
    origin: tuple[int, ...] = ()  # the file's column of each cell, if it is not the cell's own
    block: int = 0  # of several side by side, from the left

    @property
    def where(self) -> str:
        """For messages: `row 7`, `line 7` or `column G`."""
        if self.turned:
            return f"column {letters(self.number - 1) if self.in_sheet else self.number}"
        return f"{'row' if self.in_sheet else 'line'} {self.number}"

    @property
    def last_line(self) -> int:
        """In text, a quoted cell may hold line ends."""
        in_text = not (self.in_sheet or self.turned)
        return self.number + "".join(self.cells).count("\n") if in_text else self.number

    @cached_property
    def filled(self) -> tuple[str, ...]:
        """The cells that are not empty."""
        return tuple(filter(None, self.cells))

    @property
    def is_rule(self) -> bool:
        """Whether the row only draws a line or a fence, as in Markdown."""
        return bool(self.filled) and all(_RULE.fullmatch(cell) for cell in self.filled)

    def file_column(self, column: int) -> int:
        """Where a cell's column is in the file."""
        return self.origin[column] if 0 <= column < len(self.origin) else column

    def place(self, column: int) -> str:
        """For messages: `cell B7`, or `line 7, column 2`."""
        down, across = self.number, self.file_column(column) + 1
        if self.turned:
            down, across = across, down
        if self.in_sheet:
            return f"cell {letters(across - 1)}{down}"
        return f"line {down}, column {across}"

    def text(self, column: int) -> str:
        """A cell's text, to judge by. It is empty if the row ends before it."""
        return self.cells[column] if 0 <= column < len(self.cells) else ""

    def style(self, column: int) -> Style:
        """A cell's style."""
        return self.styles.get(column, _NO_STYLE)

    def void(self, column: int) -> str:
        """Why a cell has no value, if it has an uncomputed formula or an error such as `#N/A`."""
        text, style = self.text(column), self.style(column)
        if text.startswith(("#", "Err")) and vocabulary.ERROR_VALUE.fullmatch(text):
            return f"the cell shows the error {text}; mend its formula, or type its value"
        return style.fault if style.is_uncomputed else ""

    def cell(self, column: int) -> Typed:
        """A cell, to use. One whose text cannot be trusted is an `InputError`."""
        if fault := self.style(column).fault or self.void(column):
            raise InputError(fault, place=self.place(column))
        return Typed(self.text(column), self.place(column))

    def part(self, columns: Sequence[int], block: int = 0) -> "TableRow":
        """Some of the columns, as a row of their own. The column -1 gives an empty cell."""
        cells = list(map(self.text, columns))
        while cells and not cells[-1]:
            cells.pop()
        styles = {i: self.styles[c] for i, c in enumerate(columns) if c in self.styles}
        origin = tuple(self.file_column(c if c >= 0 else max(columns)) for c in columns)
        return TableRow(
            self.number, tuple(cells), self.in_sheet, styles, self.turned, origin, block
        )


@dataclass(frozen=True, eq=False)
class Sheet:
    """A sheet of a workbook, or a text split at `delimiter`. Rows are read when they are needed."""

    title: str
    load: Callable[[int | None], Sequence[TableRow]]  # that many rows, or all
    delimiter: str = ""
    hidden: bool = False

    @cached_property
    def top(self) -> tuple[TableRow, ...]:
        """The rows among which a header is looked for."""
        return tuple(self.load(HEADER_WITHIN))

    @cached_property
    def rows(self) -> tuple[TableRow, ...]:
        """All rows."""
        return tuple(self.load(None))

    def with_rows(self, rows: Sequence[TableRow]) -> "Sheet":
        """The same sheet with other rows."""
        return replace(self, load=lambda count: rows[:count])

    def turned(self) -> "Sheet":
        """The same sheet with its columns as rows."""
        found = []
        for column in range(width(self.top)):
            cells, styles = [""] * self.top[-1].number, {}
            for old in self.top:
                cells[old.number - 1], style = old.text(column), old.style(column)
                styles[old.number - 1] = style._replace(
                    in_hidden_row=style.in_hidden_column, in_hidden_column=style.in_hidden_row
                )
            if any(cells):
                in_sheet = self.top[0].in_sheet
                found.append(TableRow(column + 1, tuple(cells), in_sheet, styles, turned=True))
        return self.with_rows(found)


def width(rows: Iterable[TableRow]) -> int:
    """The most cells in a row."""
    return max((len(row.cells) for row in rows), default=0)


def one_line(text: str) -> str:
    """A cell's text without its line breaks."""
    return text if text.isprintable() else " ".join(text.split())


def id_text(row: TableRow, column: int) -> str:
    """A cell as an id. A dash is none."""
    text = one_line(row.text(column))
    return text if text.strip("-–—") else ""


def letters(column: int) -> str:
    """A column's name in a spreadsheet."""
    name, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        name = chr(ord("A") + letter) + name
    return name


def tops(text: str) -> dict[str, list[TableRow]]:
    """The first rows under each delimiter."""
    found: dict[str, list[TableRow]] = {}
    for delimiter in _DELIMITERS:
        top = found[delimiter] = []
        with suppress(InputError):  # quotes that make no sense under this delimiter
            top.extend(itertools.islice(rows(text[: 4 * 65_536], delimiter), HEADER_WITHIN))
    return found


def likeliest(found: dict[str, list[TableRow]]) -> str:
    """The delimiter that splits the most rows, and then into the most even number of cells."""

    def score(delimiter: str) -> tuple[int, bool, int]:
        widths = Counter(len(row.cells) for row in found[delimiter] if len(row.cells) > 1)
        return widths.total(), delimiter != " ", max(widths.values(), default=0)

    return max(found, key=score)


def rows(text: str, delimiter: str) -> Iterator[TableRow]:
    """The rows that are not empty, with their cells trimmed.

    A quote that is never closed, or a text over a limit, is an `InputError`.
    """
    if text.count("\n") > limits.VALUES:
        raise InputError(f"has more than the limit of {limits.VALUES:,} lines")
    if text.count(delimiter) > 10 * limits.VALUES:
        raise InputError(f"has more than the limit of {10 * limits.VALUES:,} cells")
    if delimiter.startswith(" "):
        text = re.sub(r"(?m)^ +|(?<! ) +$|(?<=[,;]) (?! )", "", text.replace("\t", "  "))
        text, delimiter = re.sub(f"{delimiter}+", "\t", text), "\t"
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if len(cells) > _WIDEST:
                raise csv.Error(f"a row has more than the limit of {_WIDEST:,} cells")
            # An open quote swallows the rest of the file, which would drop rows without a word.
            if reader.line_num > number and cells and _is_unclosed(text, cells[-1]):
                raise csv.Error("a quote is never closed")
            cells = [cell.strip() for cell in cells]
            if any(cells):
                yield TableRow(number, tuple(cells))
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"not a valid table: {error}", place=f"line {number}") from None


def _is_unclosed(text: str, last_cell: str) -> bool:
    return "\n" in last_cell and text.endswith('"' + re.sub('"', '""', last_cell))
