"""The columns of numbers beside a table's times, read for comparing them with one another.

Floats will do here: they only decide what is suggested to the user, and never what is solved.
"""

import itertools
import re
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ealb_core.model.errors import InputError
from instances.drafts.units import SECONDS_IN, stated_unit
from instances.tables.grid import TableRow
from instances.tables.table import Header
from instances.tables.time_study.amounts import Amount, numbers_in, read_amount
from instances.tables.time_study.kinds import ColumnKind, kind_of_cells, kind_of_heading

Values = Sequence[float]  # one for each row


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
    is_uncomputed: bool  # it has formulas whose values are unknown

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


def read_figure(
    header: Header, rows: Sequence[TableRow], column: int, *, is_open: bool = False
) -> Figure | None:
    """A column as numbers, or None if it has mostly text. See `kind_of_cells` for `is_open`."""
    heading = header.heading(column)
    numbers = numbers_in(rows, [column], header.sheet.delimiter)
    cells: list[Amount | None] = []
    for row in rows:
        try:
            cells.append(read_amount(row, column, heading, numbers))
        except InputError:
            cells.append(None)
    amounts = [cell for cell in cells if cell]
    texts = [row.text(column) for row in rows if re.search(r"\w", row.text(column))]
    is_uncomputed = any(row.style(column).is_uncomputed for row in rows)
    if 2 * len(amounts) <= len(texts) and not is_uncomputed:
        return None
    kind = kind_of_heading(heading)
    if kind is ColumnKind.UNKNOWN and amounts:
        is_plural = bool(re.search("[^sui]s$", heading))
        is_open = (is_open or is_plural) and len(amounts) == len(rows)
        kind = kind_of_cells(amounts, texts, is_open=is_open)
    if kind is ColumnKind.COUNT and _are_labels([amount.value for amount in amounts]):
        kind = ColumnKind.UNRELATED
    unit = next((amount.unit for amount in amounts if amount.unit), stated_unit(heading))
    return Figure(
        column,
        heading,
        header.reference(column),
        kind,
        tuple(cell and _in_unit(cell, unit) for cell in cells),
        unit,
        is_percent=any(amount.is_percent for amount in amounts),
        is_uncomputed=is_uncomputed,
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
        in_hundreds = middle > 3 and (kind is ColumnKind.RATING or says_percent)

    scale = 100 if in_hundreds else 1
    neutral = 0 if is_added else scale  # for an empty cell
    text = f"first({figure.reference}, {neutral})" if None in figure.cells else figure.reference
    values = [(neutral if cell is None else cell) / scale for cell in figure.cells]
    if in_hundreds:
        text += " / 100"
    if is_added:
        return Factor(figure, f"* (1 + {text})", [1 + value for value in values])
    if kind is ColumnKind.BATCH and all(values) and max(values) > 1 and not in_hundreds:
        return Factor(figure, f"/ {text}", [1 / value for value in values])
    return Factor(figure, f"* {text}", values)


def _are_labels(values: Sequence[Fraction]) -> bool:
    """Whether numbers under a heading such as `Number` are serial or part numbers."""
    is_serial = len(values) > 3 and all(a < b for a, b in itertools.pairwise(values))
    return is_serial or min(values, default=0) > 100


def _in_unit(amount: Amount, unit: str | None) -> float:
    own, other = SECONDS_IN.get(amount.unit or ""), SECONDS_IN.get(unit or "")
    return float(amount.value) * (float(own / other) if own and other else 1)
