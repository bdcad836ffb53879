"""The cycle that a table states above or below its operations."""

import re
from collections.abc import Mapping, Sequence

from ealb_core.model.errors import InputError
from instances.drafts.units import stated_unit
from instances.drafts.values import Typed
from instances.tables import vocabulary
from instances.tables.findings import HEADER, OPERATION, Classification
from instances.tables.grid import TableRow
from instances.tables.table import Table

_CYCLE = re.compile(rf"{vocabulary.CYCLE}\s*(?:[(\[]([^()\[\]]*)[)\]])?[\s:=]*", re.I)
_NUMBER = r"[-+−]?[\d.,]*\d(?:[ \u00a0\u202f'’]\d{3}\b)*(?:[.,]\d+)?(?:e[-+]?\d+)?"
_AMOUNT = re.compile(
    rf"(\d+(?::\d+)+(?:[.,]\d+)?|{_NUMBER}(?:\s*/\s*{_NUMBER})?)\s*(.*)", re.I | re.S
)


def find_cycle(table: Table, roles: Mapping[TableRow, Classification]) -> Typed | None:
    """The cycle that is stated above the operations, or else below them.

    A second cycle, or one that is not one number, is an `InputError`.
    """
    numbers = [row.number for row, (role, _) in roles.items() if role == OPERATION] or [0]
    around = [row for row, (role, _) in roles.items() if role not in (OPERATION, HEADER)]
    first, last = min(numbers), max(numbers)
    above = [row for row in around if row.number < first]
    if table.header.rows and table.header.rows[0].turned:
        above = [row for row in table.sheet.top if len(row.filled) < max(3, len(numbers))]
    below = [row for row in around if row.number > last]
    return _stated(above, table.sheet.delimiter) or _stated(below, table.sheet.delimiter)


def _stated(rows: Sequence[TableRow], delimiter: str) -> Typed | None:
    """The cycle from a line such as `cycle: 60`, `Cycle time (s);60` or `Line 2, cycle = 60 s`."""
    found = None
    for row in rows:
        for column, cell in enumerate(row.cells):
            label = _CYCLE.search(cell[:1000])
            if not label:
                continue
            pieces = [
                (column, cell[label.end() :]),
                *enumerate(row.cells[column + 1 :], column + 1),
            ]
            pieces = [(where, text) for where, text in pieces if text.strip(" :=")]
            amount = _AMOUNT.fullmatch(pieces[0][1][:200]) if pieces else None
            if not amount:
                continue  # a title that mentions the word
            following = pieces[1][1] if len(pieces) > 1 else ""
            place = row.cell(pieces[0][0]).place
            goes_on = re.match(r":|[a-z]*\s*[-+*/x=]?\s*\d", amount[2])  # as `1 min 30 s` does
            if found or goes_on or (delimiter == "," and following.isdecimal()):
                raise InputError(
                    "the cycle is ambiguous; state it once, as one number", place=place
                )
            unit = stated_unit(label[1] or re.split(r"[\s/]", amount[2])[0] or following[:9])
            found = Typed(
                f"{amount[1]} {unit}" if unit and ":" not in amount[1] else amount[1], place
            )
    return found
