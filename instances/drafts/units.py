"""Units of time, and times written as on a clock, for the times and the cycle of any format."""

import re
from decimal import Decimal

from ealb_core.model.errors import InputError, quote

SECONDS_IN = {
    "milliseconds": Decimal("0.001"),
    "TMU": Decimal("0.036"),
    "centiminutes": Decimal("0.6"),
    "seconds": Decimal(1),
    "minutes": Decimal(60),
    "hours": Decimal(3600),
    "days": Decimal(0),  # a working day has no fixed length, so it is never converted
}
_SPELLINGS = {
    "milliseconds": "ms msec millisecond milliseconds",
    "TMU": "tmu tmus",
    "centiminutes": "cmin centiminute centiminutes",
    "seconds": "s sec secs second seconds sek sekunden sekunde seg segundo segundos "
    "seconde secondes secondi sekundy detik сек 秒",
    "minutes": "m min mins minute minutes minuten minuto minutos minuti minuty menit мин 分 分钟",
    "hours": "h hr hrs hour hours stunde stunden hora horas heure heures godz",
    "days": "day days",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}

_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d_]+)\.?\??", re.S)  # `?` marks an estimate
_CLOCK = re.compile(r"(?:(\d{1,6}):(?=[0-5]?\d:))?(\d{1,6}):([0-5]\d)([.,]\d{1,9})?", re.ASCII)


def split_unit(text: str) -> tuple[str, str | None]:
    """The number and the unit of `1.5 min`. Other text comes back whole, with no unit."""
    match = _WITH_UNIT.fullmatch(text.strip()) if len(text) < 100 else None
    if match and match[2].casefold() in UNITS:
        return match[1], UNITS[match[2].casefold()]
    return text, None


def stated_unit(heading: str) -> str | None:
    """The unit in a heading such as `Time (s)`, `time_in_minutes` or `SMV`."""
    heading = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading[:200]).casefold()
    if re.search(r"\d\s*(min|s|h)|:[ms]|hundredth|tenth", heading):  # `0.01 min` is no minute
        return None
    words = re.findall(r"[^\W\d_]+", heading)
    units = {UNITS[word] for word in words if word in UNITS} - {"days"}  # as in `min per day`
    if not units and {"smv", "sam"} & set(words):
        return "minutes"
    return units.pop() if len(units) == 1 else None


def clock_seconds(text: str, what: str, heading: str = "") -> Decimal | None:
    """The seconds in `h:mm:ss`, or None for other text.

    Only a `heading` such as `mm:ss` can settle `1:30`. Else it is an `InputError` about `what`.
    """
    match = _CLOCK.fullmatch(text.strip())
    if not match:
        return None
    hours, minutes, seconds, fraction = match.groups()
    total = 3600 * int(hours or 0) + 60 * int(minutes) + int(seconds)
    has_hours = re.search(r"(?<![a-z])(h+|hrs?|hours?):m", heading, re.I)
    has_seconds = re.search(r"(?<![a-z])(m+|mins?|minutes?):s", heading, re.I)
    if hours is not None and has_seconds and not has_hours and int(hours):
        raise InputError(f"{what} is {quote(text)}, but the heading says minutes and seconds")
    if hours is None and not fraction:
        if bool(has_hours) == bool(has_seconds):
            raise InputError(
                f"{what} is {quote(text)}, which is ambiguous: write 0:{minutes:0>2}:{seconds} "
                f"for minutes and seconds, or {minutes}:{seconds}:00 for hours and minutes"
            )
        total *= 60 if has_hours else 1
    return total + Decimal("0" + (fraction or "").replace(",", "."))
