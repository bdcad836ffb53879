"""A workbook's formulas as an expression for `--column "time=…"`.

A program that writes a workbook does not compute its formulas. Where one simple formula fills the
column of times, the user is offered the same as an expression, and needs no spreadsheet. In an
unused column, the values that such a formula would give show whether it could change the times.
"""

import re
from collections.abc import Sequence
from contextlib import suppress

from ealb_core.model.errors import InputError
from instances.tables.grid import TableRow, letters
from instances.tables.table import Header
from instances.tables.time_study.amounts import Amount
from instances.tables.time_study.computed import ComputedTime
from instances.tables.words import expression

_CELL = re.compile(r"\$?([A-Z]{1,3})\$?(\d+)\b")
_ROWS_TO_FORESEE_BY = 3
_DEEPEST = 4  # formulas that use formulas


def as_expression(header: Header, rows: Sequence[TableRow], column: int) -> str:
    """The one expression that the formulas of these rows amount to, or else nothing."""
    if not all(row.style(column).is_uncomputed for row in rows):
        return ""
    written = [row for row in rows if row.style(column).formula]  # the others are copies of one
    try:
        [text] = {_translated(header, row, column, _DEEPEST) for row in written[:200]}
        is_usable = bool(expression.parse(text, header.locate).columns)
    except ValueError:  # they differ, or one has what an expression cannot say
        return ""
    return text if is_usable else ""


def foreseen(header: Header, rows: Sequence[TableRow], column: int) -> dict[TableRow, Amount]:
    """What the uncomputed formulas in a column would give, as far as an expression can say.

    These values serve to judge the column by. They never become times.
    """
    styles = {row: row.style(column) for row in rows}
    own = [row for row, style in styles.items() if style.is_uncomputed and not style.is_sum]
    if not (text := as_expression(header, own[:_ROWS_TO_FORESEE_BY], column)):
        return {}
    computed, found = ComputedTime(header, header.parse(text), own, blank_is_zero=True), {}
    for row in own:
        with suppress(InputError):
            found[row] = Amount(computed.of(row).value)
    return found


def _translated(header: Header, row: TableRow, column: int, depth: int) -> str:
    """`=B2*1.2` in row 2 becomes `[Observed time] * 1.2`."""
    columns = {row.place(c): c for c in range(len(row.cells))}

    def cell(match: re.Match[str]) -> str:
        other = columns.get(f"cell {match[1]}{match[2]}")
        if other is None:
            return _constant(header, match[1], int(match[2]))
        if not row.style(other).is_uncomputed:
            return header.reference(other)
        if not depth:
            raise InputError("the formulas are nested too deep")
        return f"({_translated(header, row, other, depth - 1)})"

    formula = row.style(column).formula.replace(" ", "").replace("AVERAGE(", "mean(")
    formula = re.sub(r"[A-Z]+\(", lambda match: match[0].lower(), formula[: expression.LONGEST])
    return _CELL.sub(cell, re.sub(r"[-+*/]", r" \g<0> ", formula)).strip()


def _constant(header: Header, letter: str, number: int) -> str:
    """A number above the table, such as the allowance for all rows."""
    for row in header.sheet.top:
        for column, text in enumerate(row.cells):
            style = row.style(column)
            is_number = style.shown and not style.is_uncomputed
            if (letters(column), row.number) == (letter, number) and is_number:
                return text
    raise InputError("the formula uses a cell that is no number")
