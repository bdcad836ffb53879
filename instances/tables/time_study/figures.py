"""The columns of numbers beside a table's times, read for comparing them with one another.

Floats will do here: they only decide what is suggested to the user, and never what is solved.
"""

import itertools
import re
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ealb_core.model.errors import InputError
from instances.drafts.units import SECONDS_IN, stated_unit
from instances.tables.grid import TableRow
from instances.tables.table import Header
from instances.tables.time_study.amounts import Amount, numbers_in, read_amount
from instances.tables.time_study.formulas import foreseen
from instances.tables.time_study.kinds import (
    FACTORS,
    HOW_OFTEN,
    ColumnKind,
    kind_of_column,
    kind_of_heading,
)
from instances.tables.words import labels

Values = Sequence[float]  # one for each row

_STATED = re.compile(r"([^\d:=]+)(?:[:=] ?|(?=[\d.,]+ ?%))(\d{1,3}(?:[.,]\d+)?)(?![\d/]) ?%?")


@dataclass(frozen=True)
class Figure:
    """A column of numbers. `cells` has None for each cell that is empty or holds no number."""

    column: int
    heading: str
    reference: str  # how an expression names it
    kind: ColumnKind
    cells: tuple[float | None, ...]
    unit: str | None
    is_percent: bool  # its cells are typed or formatted so
    is_unreadable: bool  # some values are unknown, as that of `#N/A` is

    @property
    def filled(self) -> list[float]:
        """The numbers in the column."""
        return [cell for cell in self.cells if cell is not None]

    def times(self, unit: str | None) -> Values:
        """The cells as times in `unit`, with 0 for an empty one."""
        own, other = SECONDS_IN.get(self.unit or ""), SECONDS_IN.get(unit or "")
        scale = float(own / other) if own and other else 1
        return [scale * (cell or 0) for cell in self.cells]


@dataclass(frozen=True)
class Factor:
    """A column that multiplies the time: as the end of an expression, and for each row."""

    figure: Figure
    text: str
    values: Values
    share: str = ""  # the `x` of `* (1 + x)`, since several allowances add up


class StatedFactor(NamedTuple):
    """A rating or an allowance for all rows: its cell, and the end of an expression with it."""

    kind: ColumnKind
    place: str
    text: str


def read_figure(header: Header, rows: Sequence[TableRow], column: int) -> Figure | None:
    """A column as numbers, or None if it has mostly text and is not headed as a factor."""
    heading = header.heading(column)
    said = kind_of_heading(heading)
    numbers = numbers_in(rows, [column], header.sheet.delimiter)
    cells: list[Amount | None] = []
    computed, is_unreadable = foreseen(header, rows, column), False
    for row in rows:
        try:
            cell = read_amount(row, column, heading, numbers, is_multiplier=said in HOW_OFTEN)
        except InputError:
            cell = computed.get(row)
            has_digits = said in FACTORS and any(map(str.isdecimal, row.text(column)))
            is_unreadable |= not cell and bool(row.void(column) or has_digits)
        cells.append(cell)
    amounts = [cell for cell in cells if cell]
    texts = [row.text(column) for row in rows if re.search(r"\w", row.text(column))]
    if 2 * len(amounts) <= len(texts) and not is_unreadable:
        return None
    kind = kind_of_column(heading, amounts, texts)
    unit = next((amount.unit for amount in amounts if amount.unit), stated_unit(heading))
    return Figure(
        column,
        heading,
        header.reference(column),
        kind,
        tuple(cell and _in_unit(cell, unit) for cell in cells),
        unit,
        is_percent=any(amount.is_percent for amount in amounts),
        is_unreadable=is_unreadable,
    )


def as_factor(figure: Figure) -> Factor:
    """How a count, a frequency, a rating or an allowance goes into the time.

    The cells show the scale: a rating may be 110, 1.1, 110% or +0.1.
    """
    kind, filled = figure.kind, figure.filled or [1]
    middle, says_percent = statistics.median(filled), "%" in figure.heading
    is_added = kind is ColumnKind.ALLOWANCE or (kind is ColumnKind.RATING and max(filled) < 0.5)
    if kind is ColumnKind.ALLOWANCE and 1 <= min(filled) <= max(filled) < 2 and not says_percent:
        is_added = False  # such as 1.15
    if figure.is_percent:
        in_hundreds = False
    elif is_added:
        in_hundreds = max(filled) >= 1
    else:
        is_share = kind is ColumnKind.FREQUENCY and max(filled) == 100 and middle > 10
        in_hundreds = middle > 3 and (kind is ColumnKind.RATING or says_percent or is_share)

    scale = 100 if in_hundreds else 1
    neutral = 0 if is_added else scale  # for an empty cell
    text = f"first({figure.reference}, {neutral})" if None in figure.cells else figure.reference
    values = [(neutral if cell is None else cell) / scale for cell in figure.cells]
    if in_hundreds:
        text += " / 100"
    if is_added:
        return Factor(figure, f"* (1 + {text})", [1 + value for value in values], text)
    if kind is ColumnKind.BATCH and all(values) and max(values) > 1 and not in_hundreds:
        return Factor(figure, f"/ {text}", [1 / value for value in values])
    return Factor(figure, f"* {text}", values)


def stated_factors(row: TableRow) -> Iterator[StatedFactor]:
    """Each rating or allowance in a row such as `Allowance;15%` or `Rating: 110`."""
    filled = [(column, text) for column, text in enumerate(row.cells) if text]
    for (column, text), (_, following) in itertools.pairwise([*filled, (-1, "")]):
        match = _STATED.match(f"{text[:100].rstrip(':=')}:{following[:20]}")
        if not match or labels.figure_words(match[1]):  # such as the line's efficiency
            continue
        kind, number = kind_of_heading(match[1]), match[2].replace(",", ".")
        if kind in (ColumnKind.RATING, ColumnKind.ALLOWANCE):
            cells = (float(number),)
            factor = as_factor(Figure(column, match[0], number, kind, cells, None, False, False))
            if 0.5 <= factor.values[0] <= 1.6 and factor.values[0] != 1:
                yield StatedFactor(kind, row.place(column), factor.text)


def _in_unit(amount: Amount, unit: str | None) -> float:
    own, other = SECONDS_IN.get(amount.unit or ""), SECONDS_IN.get(unit or "")
    return float(amount.value) * (float(own / other) if own and other else 1)
