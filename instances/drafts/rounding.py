"""Times with endless decimals, such as a spreadsheet's quotients, within the solvers' limits.

`Draft.build` calls `round_up`, and then `cycle_for`. Rounding up never overloads a station, but it
can break an exact fit: three times 20/3 fill a cycle of 20, and three times 6.6667 do not. The
cycle is then lengthened by the rounding, to 20.0001, if that provably lets in nothing else.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from ealb_core.model import limits
from ealb_core.model.numbers import Time, exact, plain

_LONG = 5  # the digits from which a number may be a quotient that was cut short
_FLOAT_NOISE = Fraction(1, 10**14)
_MOST_TO_SEARCH = 1500  # times, among which sums near the cycle are looked for


@dataclass(frozen=True)
class Rounding:
    """The times as they were meant, and as they are rounded up to `places` decimals."""

    meant: Sequence[Fraction]
    times: Sequence[Time]
    places: int

    @cached_property
    def errors(self) -> list[Fraction]:
        """What the rounding adds to each time."""
        return [Fraction(time) - meant for time, meant in zip(self.times, self.meant, strict=True)]


def as_meant(value: Time | Fraction, least_digits: int = _LONG) -> Fraction:
    """The simple fraction that a long decimal stands for, as 6.666666667 does for 20/3.

    It must agree in every digit, and be too simple to do so by chance. Otherwise the value stays.
    """
    number = Fraction(value)
    if not isinstance(value, Decimal) or len(value.as_tuple().digits) < least_digits:
        return number
    half_digit = Fraction(10) ** int(value.as_tuple().exponent) / 2
    tolerance = max(half_digit, abs(number) * _FLOAT_NOISE)
    simple = number.limit_denominator(max(1, math.isqrt(math.floor(1 / (1000 * tolerance)))))
    return simple if abs(simple - number) <= tolerance else number


def round_up(
    times: Sequence[Time | Fraction], cycle: Fraction | None, stations: int | None
) -> Rounding | None:
    """The times at a precision that fits the limits, or None if rounding is not called for.

    `stations` is given if the least cycle for that many is sought. Short numbers that are past a
    limit, such as 0.000000001 beside 1000, are left for the instance to refuse.
    """
    if not any(map(_is_long, times)) or _fit(times, cycle):
        return None
    meant = [as_meant(time) for time in times]
    # Leave room for any cycle that is likely to be tried, so that the times stay the same for all.
    work, longest = sum(meant, Fraction(0)), max(meant)
    room = [
        min(work, 100 * longest),
        (cycle or 0) * Fraction(11, 10),
        2 * work / (stations or work),
    ]
    fitting = (p for p in range(limits.DECIMALS + 1) if max(room) * 10**p <= limits.TICKS)
    places = max(fitting, default=0)
    return Rounding(meant, [_ceiling(time, places) for time in meant], places)


def cycle_for(rounding: Rounding, cycle: Fraction, spans: int) -> tuple[Fraction, str]:
    """The cycle to solve with, and the end of a warning that says what the rounding does to it.

    `spans` is the most stations that work can fill without starting afresh at a boundary.
    """
    errors, scale = rounding.errors, 10**rounding.places
    if len(str(cycle.denominator)) >= _LONG:  # a spreadsheet's cycle is a quotient too
        cycle = as_meant(Decimal(cycle.numerator) / cycle.denominator)
    # The most that rounding adds to the work of one cycle.
    worst_share = max(e / time for e, time in zip(errors, rounding.meant, strict=True) if time)
    added = min(sum(errors, Fraction(0)), worst_share * cycle)
    longer = Fraction(math.ceil((cycle + added) * scale), scale)
    window = range(math.floor(cycle * scale) + 1, math.floor((cycle + added) * scale) + 1)
    if spans == 1 and not _has_sum_in([int(time * scale) for time in rounding.times], window):
        return cycle, ", which costs no station"

    # Every sum of the times as meant is a multiple of `unit`. If the longer cycle holds no further
    # multiple, on any number of stations, then it holds the same work.
    unit = Fraction(1, math.lcm(*(time.denominator for time in rounding.meant)))
    written = plain(_ceiling(longer, rounding.places))
    if all(k * longer // unit == k * cycle // unit for k in range(1, spans + 1)):
        return longer, f", and the cycle to {written}, so that the same work fits on a station"
    return cycle, f", which may cost a station; if --cycle {written} needs no fewer, it does not"


def _is_long(time: Time | Fraction) -> bool:
    """A `Fraction` was computed. A `Decimal` shows by its digits that it was."""
    if isinstance(time, Decimal):
        return len(time.as_tuple().digits) >= _LONG
    return isinstance(time, Fraction) and time.denominator > 1


def _fit(times: Sequence[Time | Fraction], cycle: Fraction | None) -> bool:
    """Whether the times are within the limits as they are."""
    values = [Fraction(time) for time in times]
    denominator = math.lcm(*(value.denominator for value in values))
    places = next((p for p in range(limits.DECIMALS + 1) if 10**p % denominator == 0), None)
    if places is None:
        return False
    ticks: list[int] = [math.floor(value * 10**places) for value in (*values, cycle or 0)]
    return max(ticks) <= limits.TICKS * math.gcd(*ticks)


def _ceiling(value: Fraction, places: int) -> Time:
    return exact(Decimal(math.ceil(value * 10**places)).scaleb(-places), "a time")


def _has_sum_in(ticks: Sequence[int], window: range) -> bool:
    """Whether some of these numbers may add up to one in the window."""
    if not window or len(ticks) > _MOST_TO_SEARCH or window.stop > 2 * limits.TICKS:
        return bool(window)
    sums, mask = 1, (1 << window.stop) - 1  # bit n says that n is a sum
    for tick in ticks:
        if tick < window.stop:
            sums = (sums | sums << tick) & mask
        if sums >> window.start:
            return True
    return False
