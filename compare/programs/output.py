"""Reading what a program says, from its JSON or by a study file's regular expressions.

Nothing is checked against the instance here. `answer` does that.
"""

import json
import re
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from ealb_core.answers.balance import Placement
from ealb_core.answers.result import Status, choice
from ealb_core.model.errors import InputError, quote
from ealb_core.model.numbers import Time, exact

FIGURES = ("stations", "time", "cycle", "lower_bound")
CLAIMS = ("optimal", "infeasible")
COUNTERS = "counters."  # what the key of a counter begins with
KEYS = (*FIGURES, *CLAIMS, "status", "assignment", "seconds", "nodes", "counters", "message")

_YES = {"1", "true", "yes", "y", "t", "proved", "proven"}
_NO = {"0", "false", "no", "n", "f", "", *Status}
_DENIAL = re.compile(r"[ \t:=]*(0|false|no)(?![.,]?\w)", re.IGNORECASE)


@dataclass
class Statement:
    """What a program says. Operations have the ids or numbers of the file that it got."""

    figures: dict[str, Time] = field(default_factory=dict)  # by the names in `FIGURES`
    status: Status | None = None
    assignment: list[tuple[str, str]] = field(default_factory=list)  # a station and its operations
    placements: list[Placement] = field(default_factory=list)
    counters: dict[str, float] = field(default_factory=dict)
    message: str = ""
    is_last: bool = True  # nothing is printed after the line on which the answer ends


def check_pattern(key: str, pattern: str) -> None:
    """Raise `InputError` unless the regular expression is one, with the groups that `key` needs."""
    try:
        compiled = re.compile(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(f"`{key}` is not a regular expression: {error}") from None
    if key == "assignment":
        if not {"station", "operations"} <= set(compiled.groupindex):
            raise InputError("`assignment` needs the groups (?P<station>…) and (?P<operations>…)")
    elif key not in (*CLAIMS, "message") and not compiled.groups:
        raise InputError(rf"`{key}` needs a group around its value, as in 'best (\d+)'")
    elif compiled.match(""):
        raise InputError(f"`{key}` matches any output, even none")


def matches(pattern: str, text: str) -> Iterator[re.Match[str]]:
    """Each match. `^` and `$` stand for the ends of a line."""
    return re.finditer(pattern, text, re.MULTILINE)


def captured(match: re.Match[str]) -> str:
    """The first group that took part in the match, or else all of the match."""
    return next((group for group in match.groups() if group is not None), match[0]).strip()


def read_by_patterns(text: str, patterns: Mapping[str, str]) -> Statement:
    """Of each pattern the last match counts, and of `assignment` all. Raises `InputError`."""
    last = {
        key: match
        for key, pattern in patterns.items()
        for match in deque(matches(pattern, text), maxlen=1)
    }
    said = Statement()
    for key, match in last.items():
        if key in FIGURES:
            said.figures[key] = exact(captured(match), f"`{key}`")
        elif key in ("seconds", "nodes") or key.startswith(COUNTERS):
            name = "own_seconds" if key == "seconds" else key.removeprefix(COUNTERS)
            said.counters[name] = float(exact(captured(match), f"`{key}`"))
    if "message" in last:
        said.message = captured(last["message"])[:200]
    if "status" in last:
        said.status = choice(Status, captured(last["status"]))
    _take_claim(said, [key for key in CLAIMS if key in last and _says_yes(key, last[key])])
    if "assignment" in last:
        found = matches(patterns["assignment"], text)
        said.assignment = [(m["station"] or "", m["operations"] or "") for m in found]
    end = max((match.end() for match in last.values()), default=0)
    said.is_last = "\n" not in text[max(0, end - 1) :].rstrip()
    return said


def read_json(text: str) -> Statement:
    """The last JSON object that begins a line, as `ealb solve --json` prints one.

    Raises `InputError` if there is none, or if a key's value is not what it should be.
    """
    data = {key: value for key, value in _last_object(text).items() if value is not None}
    said = Statement(message=str(data.get("message", ""))[:200])
    said.figures = {key: exact(data[key], f"`{key}`") for key in FIGURES if key in data}
    if "status" in data:
        said.status = choice(Status, data["status"])
    _take_claim(said, [key for key in CLAIMS if data.get(key) in (True, 1)])
    try:
        said.counters = {
            name: float(exact(n, name)) for name, n in data.get("counters", {}).items()
        }
        for op in data.get("operations", ()):
            if "start" in op:
                said.placements += [
                    Placement(op["id"], op["start"], op["finish"], op.get("station"))
                ]
            else:
                said.assignment += [(str(op["station"]), str(op["id"]))]
    except (AttributeError, KeyError, TypeError):
        raise InputError(
            "`operations` should list objects with `id` and `station`, or with `id`, `start` and "
            "`finish`, and `counters` should map names to numbers"
        ) from None
    return said


def _last_object(text: str) -> dict[str, Any]:
    decoder, found, end = json.JSONDecoder(parse_float=Decimal), None, 0
    for opening in matches(r"^[ \t]*\{", text):
        if opening.start() >= end:  # or it is a part of the one before
            try:
                found, end = decoder.raw_decode(text, opening.end() - 1)
            except (ValueError, RecursionError):
                continue
    if not isinstance(found, dict):
        raise InputError("there is no JSON object, and the study file has no `read` for it")
    return found


def _says_yes(key: str, match: re.Match[str]) -> bool:
    """Whether a match of `optimal` or `infeasible` makes that claim.

    On `verified_optimality 0`, neither `verified_optimality (\\d)` nor `verified_optimality` does.
    """
    if not any(group is not None for group in match.groups()):
        return not _DENIAL.match(match.string, match.end())
    word = captured(match).lower()
    if word == key or word in _YES:
        return True
    if word in _NO:
        return False
    raise InputError(f"the group of `{key}` has {quote(word)}, which is neither yes nor no")


def _take_claim(said: Statement, claims: list[str]) -> None:
    """A program that calls its answer both may well mean only that its search is complete."""
    if "infeasible" in claims:
        said.status = Status.INFEASIBLE
    elif claims and said.status is not Status.INFEASIBLE:
        said.status = Status.OPTIMAL
