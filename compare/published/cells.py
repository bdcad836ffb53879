"""Reading one row of published results: `12`, `12*`, `[32,33]`, `<0.01`, a dash, and the like."""

import re
from collections.abc import Mapping

from compare.storing.records import Unchecked
from ealb_core.answers.result import Objective
from ealb_core.model.errors import InputError, quote
from ealb_core.model.numbers import Time, exact, plain
from instances.drafts.values import NOTHING, Numbers, Typed, at, flag

_NO_FIGURE = NOTHING | {"?", "na", "n.a.", "open", "unknown"}
_AT_A_LIMIT = re.compile(r">.*|t\.?[lo]\.?|m\.?[lo]\.?|oom|.*limit|time ?out", re.IGNORECASE)
_RANGE = re.compile(r"\[(.+?)[,;](.+?)\]|\[?(\d[\d.,]*?) *(?:\.\.+|[-–—]) *(\d[\d.,]*)\]?")
_STATUS_WORDS = {"optimal": True, "opt": True, "proved": True, "*": True, "✓": True}
_STATUS_WORDS |= {"feasible": False, "infeasible": False}


def read_row(
    cells: Mapping[str, Typed], objective: Objective, numbers: Numbers
) -> Unchecked | None:
    """What a row claims, or None if it has no value and no bound. `cells` are by their role.

    A value is called optimal by the column `optimum`, by a star, by an equal bound, or by the
    column `optimal`. Raises `InputError`, with the cell, for a figure that cannot be.
    """
    given = {role: cell for role, cell in cells.items() if _has_figure(cell)}
    seconds = _seconds(given["seconds"], numbers) if "seconds" in given else None
    if any(cell.text.casefold() == "infeasible" for cell in given.values()):
        return Unchecked(infeasible=True, seconds=seconds)

    values, bounds = [], []
    called_optimal = "optimal" in given and _says_yes(given["optimal"])
    for role in ("value", "optimum", "lower_bound"):
        if role not in given:
            continue
        with at(given[role].place):
            low, high, starred = _ends(given[role].text, objective, numbers)
        if role == "lower_bound":
            bounds.append(low)
            continue
        values.append(high)
        if low < high or starred or called_optimal or role == "optimum":
            bounds.append(low)
    value, bound = min(values, default=None), max(bounds, default=None)
    if value is None and bound is None:
        return None
    if value is not None and bound is not None and bound > value:
        cause = f"the lower bound {plain(bound)} is above the value {plain(value)}"
        raise InputError(cause, place=given.get("lower_bound", cells["instance"]).place)
    return Unchecked(value, bound, optimal=value == bound, seconds=seconds)


def _has_figure(cell: Typed) -> bool:
    return cell.text.casefold() not in _NO_FIGURE and not _AT_A_LIMIT.fullmatch(cell.text)


def _ends(text: str, objective: Objective, numbers: Numbers) -> tuple[Time, Time, bool]:
    """The two ends of a range, or a number twice; and whether it has a star."""
    bare = text.strip("* ")
    span = _RANGE.fullmatch(bare)
    ends = [end for end in span.groups() if end] if span else [bare, bare]
    low, high = (exact(numbers.read(end, f"the {objective}"), objective) for end in ends)
    if not 0 <= low <= high or (objective is Objective.STATIONS and high % 1):
        raise InputError(f"the {objective} cannot be {quote(text)}")
    return low, high, "*" in text


def _seconds(cell: Typed, numbers: Numbers) -> float:
    """`<0.01` counts as 0.01."""
    with at(cell.place):
        seconds = numbers.read(re.sub(r"^[<≤]|\*$|s$", "", cell.text), "the time in seconds")
        if seconds < 0:
            raise InputError(f"the time in seconds cannot be {quote(cell.text)}")
    return float(exact(seconds, "the time in seconds"))


def _says_yes(cell: Typed) -> bool:
    if (word := cell.text.casefold()) in _STATUS_WORDS:
        return _STATUS_WORDS[word]
    with at(cell.place):
        return flag(cell.text, "`optimal`")
