"""The operations' times as they were typed or computed, brought to one unit for `Draft.build`."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ealb_core.model import limits
from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import as_time
from ealb_core.model.numbers import Time, decimals, exact
from instances.drafts.units import SECONDS_IN, clock_seconds, split_unit, stated_unit
from instances.drafts.values import Numbers, Typed, at

_TIME = re.compile(r"[-+−]?[.,]?\d[\d.,:'’\s]*(e[-+]?\d+)?", re.I)


class Computed(NamedTuple):
    """A time that was computed from several cells, exactly."""

    value: Fraction
    unit: str | None


class Times(NamedTuple):
    """All the operations' times, in one unit.

    `mixed` says that the file speaks of several units, so that a bare cycle has no meaning.
    """

    values: list[Time | Fraction]  # which may have more decimals than the limit
    unit: str | None
    mixed: bool


@lru_cache(maxsize=4096)
def is_time(text: str) -> bool:
    """Whether the text has the look of a time."""
    return len(text) < 100 and bool(_TIME.fullmatch(split_unit(text)[0]))


def read_time(text: str, what: str, numbers: Numbers, heading: str) -> tuple[Time, str | None]:
    """`12`, `12 s` or `0:00:12`, and the unit that the text itself states.

    `what` is what an `InputError` calls the time. `heading` may settle what `1:30` means.
    """
    if (seconds := clock_seconds(text, what, heading)) is not None:
        return _checked(seconds, what), "seconds"
    number, unit = split_unit(text)
    return _checked(numbers.read(number, what), what), unit


def read_times(
    cells: Sequence[tuple[Typed, Computed | None, str]], numbers: Numbers, heading: str | None
) -> Times:
    """The times in `cells`, each with its value if it is computed, and what messages call it.

    `heading` may state their unit. A time that cannot be read or converted is an `InputError`.
    """
    default = stated_unit(heading or "")
    found: list[tuple[Time | Fraction, str | None]] = []
    for cell, computed, what in cells:
        with at(cell.place):
            if computed:
                _checked(Decimal(computed.value.numerator) / computed.value.denominator, what)
            time, unit = computed or read_time(cell.text, what, numbers, heading or "")
        found.append((time, unit or default))
    units = {unit for time, unit in found if unit and (time or unit != "days")} | (
        {default} if default else set()
    )
    for (cell, _, what), (time, unit) in zip(cells, found, strict=True):
        if units and time and not unit:
            cause = f"{what} is {quote(cell.text)} with no unit, though other times have one"
            raise InputError(f"{cause}; write them all alike", place=cell.place)
        if unit == "days" and time and len(units) > 1:
            cause = f"{what} is in days, which have no fixed length; write it in the others' unit"
            raise InputError(cause, place=cell.place)
    if len(units) < 2:
        return Times([time for time, _ in found], next(iter(units), None), mixed=False)
    in_seconds: list[Time | Fraction] = []
    for time, unit in found:
        size = SECONDS_IN[unit or "seconds"]
        in_seconds.append(
            time * Fraction(size) if isinstance(time, Fraction) else exact(time * size, "a time")
        )
    return Times(in_seconds, "seconds", mixed=True)


def _checked(number: Decimal, what: str) -> Time:
    """A time that is within the limits, but for its decimals, which may yet be rounded."""
    time = exact(number, what)
    is_rounded = decimals(time) > limits.DECIMALS and 0 < time <= limits.LARGEST_NUMBER
    return time if is_rounded else as_time(time, what)
