"""Whether a row's number adds up other rows, which shows a total in any language.

`classify.py` adds this sign to those of `signs.py`.
"""

import itertools
from collections.abc import Sequence
from decimal import Decimal

from instances.tables.grid import TableRow
from instances.tables.rows.facts import TableFacts
from instances.tables.rows.verdicts import ABOVE, BELOW, SURE, Sign, Tally

ABOVE_ITS_PARTS = 3  # the points of a row that sums up the rows below
_NOISE = Decimal("1e-7")  # by which a sum of endless decimals may be off


def sum_sign(facts: TableFacts, tally: Tally, row: TableRow, is_called_total: bool) -> Sign | None:
    """Whether the row adds up a run of rows, with more points the less likely that is by chance."""
    is_on_top = facts.opens_block(row) and (is_called_total or facts.is_unlike(row))
    if is_on_top and (sign := _sum_below(facts, tally, row, is_called_total)):
        return sign
    may_close = is_called_total or not facts.opens_block(row)
    if may_close and (sign := _sum_above(facts, tally, row, is_called_total)):
        return sign
    if facts.linked or is_called_total or facts.is_unlike(row):
        return _sum_below(facts, tally, row, is_called_total)
    return None


def rounding(value: Decimal) -> Decimal:
    """Half the last decimal place. A whole number is taken as exact."""
    return Decimal(1).scaleb(int(value.as_tuple().exponent)) / 2 if value % 1 else Decimal(0)


def _sum_above(
    facts: TableFacts, tally: Tally, row: TableRow, is_called_total: bool
) -> Sign | None:
    value, count = facts.values[row], len(tally.operations)
    for start in (0, tally.before_total, tally.before_section):
        run, length = tally.work_since(start), count - start
        if is_called_total and length and _is_about(facts, value, tally.operations[start:]):
            return Sign(SURE, ABOVE)
        unseen = sum(facts.values.get(r, 0) for r, at in tally.concealed.items() if at >= start)
        if min(abs(value - run), abs(value - run + unseen)) < _NOISE and length > 1:
            # Where no row has a relation, having none tells nothing.
            is_last = row is facts.body[-1] or facts.is_unlike(row)
            is_telling = bool(facts.linked) or (is_last and length > 3)
            return Sign((2 if length > 2 else 1) * (2 if is_telling else 1), ABOVE)
    # The run may also begin at any other operation.
    length = count - tally.counts.get(tally.work_since(0) - value, count)
    if (is_called_total and length > 0) or (length > 1 and facts.is_unlike(row)):
        return Sign(2, ABOVE)
    return None


def _is_about(facts: TableFacts, value: Decimal, rows: Sequence[TableRow]) -> bool:
    """A total may be of rounded times, in another unit, or without the hidden rows."""
    times = {row: facts.values.get(row, Decimal(0)) for row in rows}
    slack = len(rows) * min(filter(None, map(rounding, times.values())), default=0)
    runs = sum(times.values()), sum(t for row, t in times.items() if not facts.concealment(row))
    return any(
        abs(value - run) <= slack
        or abs(60 * value - run) <= 60 * rounding(value)
        or value == 60 * run
        for run in runs
    )


def _sum_below(
    facts: TableFacts, tally: Tally, row: TableRow, is_called_total: bool
) -> Sign | None:
    """A row may sum up the operations next below it, or at the very top all of them."""

    def is_operation(other: TableRow) -> bool:
        return other in facts.related if facts.linked else not facts.is_unlike(other)

    value = facts.values[row]
    own_block = itertools.takewhile(lambda other: other.block == row.block, facts.below(row))
    timed = (other for other in own_block if other in facts.values)
    block = list(itertools.takewhile(is_operation, timed))
    whole = [] if tally.operations else [r for r in facts.below(row) if r in facts.values]
    for rows in (block, list(filter(is_operation, whole))):
        times = [facts.values[other] for other in rows]
        if len(rows) >= (1 if is_called_total else 2) and value == sum(times):
            return Sign(ABOVE_ITS_PARTS, BELOW)
        if len(rows) > 1 and value == _longest_path(facts, rows) > max(times):
            points = ABOVE_ITS_PARTS if facts.name >= 0 else 1
            return Sign(points, "it is as long as the rows below take")
    return None


def _longest_path(facts: TableFacts, rows: Sequence[TableRow]) -> Decimal:
    """How long a planning program says that a summary of these rows lasts."""
    finish: dict[TableRow, Decimal] = {}
    for row in rows:
        before = (finish.get(other, 0) for other in facts.related.get(row, ()))
        finish[row] = facts.values[row] + max(before, default=0)
    return max(finish.values())
