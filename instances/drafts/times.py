"""A column of times, brought to one unit."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import as_time
from ealb_core.model.numbers import Time
from instances.drafts.units import SECONDS_IN, clock_seconds, split_unit, stated_unit
from instances.drafts.values import Numbers, Typed, at

_TIME = re.compile(r"[-+−]?[.,]?\d[\d.,:'’\s]*(e[-+]?\d+)?", re.I)


class Times(NamedTuple):
    """`mixed` says that the file speaks of several units, so that a bare cycle has no meaning."""

    values: list[Time]
    unit: str | None
    mixed: bool


@lru_cache(maxsize=4096)
def is_time(text: str) -> bool:
    """Whether the text has the look of a time."""
    return len(text) < 100 and bool(_TIME.fullmatch(split_unit(text)[0]))


def read_time(text: str, what: str, numbers: Numbers, heading: str) -> tuple[Time, str | None]:
    """`12`, `12 s` or `0:00:12`, and the unit that the text itself states."""
    if (seconds := clock_seconds(text, what, heading)) is not None:
        return as_time(seconds, what), "seconds"
    number, unit = split_unit(text)
    return as_time(numbers.read(number, what), what), unit


def read_times(cells: Sequence[tuple[Typed, str]], numbers: Numbers, heading: str | None) -> Times:
    """The times in `cells`, each of which comes with what messages call it."""
    default = stated_unit(heading or "")
    found = []
    for cell, what in cells:
        with at(cell.place):
            time, unit = read_time(cell.text, what, numbers, heading or "")
        found.append((time, unit or default))
    units = {unit for time, unit in found if unit and (time or unit != "days")} | (
        {default} if default else set()
    )
    for (cell, what), (time, unit) in zip(cells, found, strict=True):
        if units and time and not unit:
            cause = f"{what} is {quote(cell.text)} with no unit, though other times have one"
            raise InputError(f"{cause}; write them all alike", place=cell.place)
        if unit == "days" and time and len(units) > 1:
            cause = f"{what} is in days, which have no fixed length; write it in the others' unit"
            raise InputError(cause, place=cell.place)
    if len(units) < 2:
        return Times([time for time, _ in found], next(iter(units), None), mixed=False)
    in_seconds = [as_time(time * SECONDS_IN[unit or "seconds"], "a time") for time, unit in found]
    return Times(in_seconds, "seconds", mixed=True)
