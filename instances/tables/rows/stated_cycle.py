"""The cycle that a table states above or below its operations.

The rows stage looks for it last, in the rows that are no operations.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal

from ealb_core.model.errors import InputError, quote
from instances.drafts.units import stated_unit
from instances.drafts.values import Numbers, Typed
from instances.tables import vocabulary
from instances.tables.columns.times import value_of
from instances.tables.findings import HEADER, OPERATION, Classification
from instances.tables.grid import TableRow
from instances.tables.questions import Questions
from instances.tables.rows.facts import TableFacts
from instances.tables.rows.sums import rounding
from instances.tables.words import labels

_CYCLE = re.compile(rf"{vocabulary.CYCLE}\s*(?:[(\[]([^()\[\]]*)[)\]])?[\s:=]*", re.I)
_NUMBER = r"[-+−]?[\d.,]*\d(?:[ \u00a0\u202f'’]\d{3}\b)*(?:[.,]\d+)?(?:e[-+]?\d+)?"
_AMOUNT = re.compile(
    rf"(\d+(?::\d+)+(?:[.,]\d+)?|{_NUMBER}(?:\s*/\s*{_NUMBER})?)\s*(.*)", re.I | re.S
)
_AMBIGUOUS = "the cycle is ambiguous; state it once, as one number"


def find_cycle(
    facts: TableFacts,
    roles: Mapping[TableRow, Classification],
    works: Collection[Decimal],
    questions: Questions,
) -> tuple[Typed | None, Typed | None]:
    """The cycle that is stated above the operations or else below them, and any false one.

    Factories also say "cycle time" for the total work, which is one of `works`. Taken for the
    cycle, it would put the line on one station. A second cycle, or one that is not one number, is
    an `InputError`.
    """
    table = facts.table
    numbers = [row.number for row, (role, _) in roles.items() if role == OPERATION] or [0]
    around = [row for row, (role, _) in roles.items() if role not in (OPERATION, HEADER)]
    first, last = min(numbers), max(numbers)
    above = [row for row in around if row.number < first]
    if table.header.rows and table.header.rows[0].turned:
        above = [row for row in table.sheet.top if len(row.filled) < max(3, len(numbers))]
    below = [row for row in around if row.number > last]
    false_cycle = None
    for rows in (above, below):
        cycles: dict[str, Typed] = {}
        stated = list(_stated(rows, table.sheet.delimiter))
        has_another = any(not _is_one_of(cycle.text, works) for cycle, _ in stated)
        for cycle, label in stated:
            is_work = len(numbers) > 1 and _is_one_of(cycle.text, works)
            if is_work and (labels.is_total(label) or rows is below or has_another):
                false_cycle = false_cycle or cycle
                continue
            cycles.setdefault(cycle.text, cycle)
            if len(cycles) > 1:
                raise InputError(_AMBIGUOUS, place=cycle.place)
            if is_work or labels.is_total(label):
                doubt = "equals the total work" if is_work else "is called a total"
                questions.warn(
                    f"{cycle.place}: {quote(cycle.text)} {doubt}, but is taken for the cycle; "
                    "--cycle gives another"
                )
        if cycles:
            return next(iter(cycles.values())), false_cycle
    return None, false_cycle


def _is_one_of(text: str, works: Collection[Decimal]) -> bool:
    """Whether the number is a total work, perhaps rounded, or in minutes for seconds."""
    value = value_of(text, Numbers((), ".,"))
    if not value:
        return False
    slack = rounding(value) or Decimal("0.5")
    scales = (1, 60) if value % 1 else (1,)
    is_near = any(abs(scale * value - work) <= scale * slack for work in works for scale in scales)
    return is_near or any(value == 60 * work for work in works if work % 1)


def _stated(rows: Sequence[TableRow], delimiter: str) -> Iterator[tuple[Typed, str]]:
    """The number and the label in each line such as `cycle: 60` or `Cycle time (s);60`."""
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
            if pieces and row.void(pieces[0][0]):
                raise InputError(row.void(pieces[0][0]), place=row.place(pieces[0][0]))
            if not amount:
                continue  # a title that mentions the word
            following = pieces[1][1] if len(pieces) > 1 else ""
            place = row.cell(pieces[0][0]).place
            goes_on = re.match(r":|[a-z]*\s*[-+*/x=]?\s*\d", amount[2])  # as `1 min 30 s` does
            if goes_on or (delimiter == "," and following.isdecimal()):
                raise InputError(_AMBIGUOUS, place=place)
            unit = stated_unit(label[1] or re.split(r"[\s/]", amount[2])[0] or following[:9])
            text = f"{amount[1]} {unit}" if unit and ":" not in amount[1] else amount[1]
            yield Typed(text, place), cell[: label.end() + 10]
