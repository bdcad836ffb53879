"""A study's instances in groups, by the value of a factor such as `order_strength`.

A value that a manifest states is a group of its own. Computed values are put into a few ranges with
round ends, since hardly two instances have the same.
"""

import bisect
import itertools
import math
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from compare.judging.comparison import Comparison, ResultRow, Summary
from compare.storing.records import Factor, Plan
from ealb_core.model.errors import InputError, quote, suggest
from ealb_core.model.numbers import Time, plain

NOT_STATED = "not stated"
_MOST_RANGES = 6
_MOST_WHOLE_VALUES = 10  # as few different counts as this need no ranges
_WIDE_SPREAD = 20  # counts that differ by this factor get ranges that grow: 10, 20, 50, 100


@dataclass(frozen=True)
class InstanceGroup:
    """The instances with one value of a factor, and the figures of each solver on them."""

    value: Factor  # a range is text, such as "0.2 to 0.4"
    rows: Sequence[ResultRow]
    summaries: Sequence[Summary]

    @property
    def label(self) -> str:
        """The value as text."""
        return self.value if isinstance(self.value, str) else plain(self.value)


def factor_names(plan: Plan) -> list[str]:
    """Each factor that any instance of the study has."""
    return list(dict.fromkeys(name for subject in plan.subjects for name in subject.factors))


def find_factors(plan: Plan, typed: Iterable[str]) -> tuple[str, ...]:
    """The factors that a user means, in any case and with `-` or a space for `_`.

    Raises InputError for one that no instance has.
    """
    names = factor_names(plan)
    by_spelling = {_spelling(name): name for name in names}
    found = []
    for word in typed:
        if word not in names and _spelling(word) not in by_spelling:
            raise InputError(f"no instance has the factor {quote(word)}; {suggest(word, names)}")
        found.append(word if word in names else by_spelling[_spelling(word)])
    return tuple(dict.fromkeys(found))


def _spelling(name: str) -> str:
    return re.sub(r"[-\s]+", "_", name.strip().lower())


def group_by(comparison: Comparison, factor: str) -> list[InstanceGroup]:
    """Numbers and ranges in ascending order, then text, then the instances without the factor."""
    computed = {
        value
        for row in comparison.rows
        if factor in row.subject.computed and isinstance(value := row.subject.factors[factor], Time)
    }
    range_of = ranges(computed)
    members: dict[Factor, list[ResultRow]] = {}
    for row in sorted(comparison.rows, key=lambda row: _order(row.subject.factors.get(factor))):
        stated = row.subject.factors.get(factor, NOT_STATED)
        is_computed = factor in row.subject.computed and isinstance(stated, Time)
        members.setdefault(range_of[stated] if is_computed else stated, []).append(row)
    return [
        InstanceGroup(
            value, rows, [comparison.summary(solver, rows) for solver in comparison.plan.solvers]
        )
        for value, rows in members.items()
    ]


def _order(value: Factor | None) -> tuple[int, Time, str]:
    if value is None:
        return 2, 0, ""
    if isinstance(value, str):  # with its numbers padded, so that "n20" comes before "n100"
        return 1, 0, re.sub(r"\d+", lambda digits: digits[0].zfill(20), value.casefold())
    return 0, value, ""


def ranges(values: Collection[Time]) -> dict[Factor, Factor]:
    """For each of these numbers, none of them negative, the range that it is grouped in.

    A range of counts has both its ends: "50 to 99". A range of shares has its lower end, and only
    the last has its upper end too: "0.2 to 0.4".
    """
    whole = all(isinstance(value, int) for value in values)
    if len(values) <= (_MOST_WHOLE_VALUES if whole else 1):
        return {value: value for value in values}
    low, high = min(values), max(values)
    if whole and low and high >= _WIDE_SPREAD * low:
        edges = [*itertools.takewhile(lambda edge: edge <= 3 * high, _round_numbers(0))]
    else:
        edges = _even_edges(low, high + 1 if whole else high, first_power=0 if whole else -1)
    names = [
        f"{plain(start)} to {plain(end - 1 if whole else end)}"
        for start, end in itertools.pairwise(edges)
    ]
    return {value: names[min(bisect.bisect(edges, value), len(names)) - 1] for value in values}


def _even_edges(low: Time, high: Time, first_power: int) -> list[Decimal]:
    """The multiples of the least round width that cover the span in few enough ranges."""
    for width in _round_numbers(first_power):
        first, last = math.floor(low / width), math.ceil(high / width)
        if last - first <= _MOST_RANGES:
            break
    return [width * multiple for multiple in range(first, last + 1)]


def _round_numbers(first_power: int) -> Iterator[Decimal]:
    """1, 2, 5, 10, 20, 50 and so on, from this power of ten."""
    for power in itertools.count(first_power):
        yield from (digit * Decimal(10) ** power for digit in (1, 2, 5))
