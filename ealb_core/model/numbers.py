"""Exact times: whole numbers stay `int`, and anything else becomes a `Decimal`.

Every time that enters an instance, a balance or a result passes through `exact`. So 0.1 + 0.2 fits
a cycle of 0.3, which it would not in floating point.
"""

import json
import math
from collections.abc import Mapping, Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Integral, Real

from ealb_core.model.errors import InputError, quote

Time = int | Decimal
TimeLike = int | float | str | Decimal | Fraction

# Far past any time, and small enough that 1e999999999 is never written out in digits.
_EXPONENTS = range(-40, 41)


def exact(value: object, what: str) -> Time:
    """`value`, a number or its text, as an `int` or else a `Decimal` without trailing zeros.

    A float keeps the 15 digits that a spreadsheet would show. Raises `InputError` if `value` is no
    finite number or is absurdly large, small or long. `what` names it in that message, as in "the
    cycle".
    """
    if type(value) is int:
        return value
    if isinstance(value, bool):
        raise InputError(f"{what} is {value}, not a number")
    if isinstance(value, Integral):
        return int(value)
    try:
        if isinstance(value, Fraction):
            number = Decimal(value.numerator) / value.denominator
        else:
            number = Decimal(f"{value:.15g}" if isinstance(value, Real) else str(value))
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite():
        raise InputError(f"{what} is {quote(value)}, not a number")
    if number and (number.adjusted() not in _EXPONENTS or len(number.as_tuple().digits) > 80):
        raise InputError(f"{what} is {quote(value)}, which is past the limit on size or digits")
    if number == number.to_integral_value():
        return int(number)
    return Decimal(f"{number:f}".rstrip("0"))


def decimals(value: Time) -> int:
    """How many digits a result of `exact` has after the point."""
    return 0 if isinstance(value, int) else -int(value.as_tuple().exponent)


def plain(value: Time) -> str:
    """A number as text, with no exponent and no trailing zeros."""
    return str(value) if isinstance(value, int) else f"{Decimal(exact(value, 'a time')):f}"


def ceil_div(amount: Time, size: Time) -> int:
    """`ceil(amount / size)`, exactly."""
    whole, rest = divmod(amount, size)
    return int(whole) + 1 if rest > 0 else int(whole)


def common_unit(times: Sequence[Time]) -> Time:
    """The largest unit in which all these times are whole: 0.25 for 0.5 and 1.25."""
    scale = 10 ** max(map(decimals, times))
    return exact(Decimal(math.gcd(*(int(time * scale) for time in times))) / scale, "the unit")


def to_json(value: object) -> str:
    """One line of JSON in which a `Decimal` keeps every digit, as `json.dumps` cannot."""
    if isinstance(value, Decimal):
        return plain(value)
    if isinstance(value, Mapping):
        pairs = (f"{json.dumps(str(key))}: {to_json(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(to_json, value)) + "]"
    return json.dumps(value)
