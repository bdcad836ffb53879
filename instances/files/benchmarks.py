"""Reading the public benchmark formats, Scholl's `.IN2` and `.alb`, into drafts.

A line that does not fit its format is an `InputError` that names the line.
"""

import re
from collections.abc import Iterator

from ealb_core.model import instance as model
from ealb_core.model import limits
from ealb_core.model.errors import InputError, quote
from instances.drafts.draft import Draft, DraftList, DraftOperation
from instances.drafts.values import Typed, at, keyword

_LINE = re.compile(r"\S[^\n]*")
_ARC = re.compile(r"([^\s,;]+)(?:\s*[,;]\s*|\s+)([^\s,;]+)")
_TASK = re.compile(r"([^\s:]+)(?:\s*:\s*|\s+)(\S+)")
_END_MARK = re.compile(r"-1\s*[,; \t]\s*-1\b")
_SECTIONS = (
    "number_of_tasks",
    "cycle_time",
    "number_of_stations",
    "order_strength",
    "task_times",
    "precedence_relations",
    "linked_tasks",
    "incompatible_tasks",
)
# Each line may have an empty one after it.
_MOST_LINES = 2 * (limits.OPERATIONS + limits.RELATIONS + 2 * limits.RESTRICTION_LISTS)
_LISTS = {"together": "linked_tasks", "apart": "incompatible_tasks"}
_ALB_TAG = re.compile(
    r"^[ \t]*<[ \t]*(number of tasks|task times)[ \t]*>", re.IGNORECASE | re.MULTILINE
)


def is_alb(text: str) -> bool:
    """Whether the text has the tags of `.alb`, whatever its file is called."""
    return "<" in text and bool(_ALB_TAG.search(text[:65_536]))


def is_in2(text: str) -> bool:
    """Whether the text begins as `.IN2` does: a count, then a time."""
    return bool(re.match(r"\s*\d+[ \t]*\n\s*\d+([.,]\d+)?[ \t]*(\n|$)", text[:1000]))


def read_in2(text: str) -> Draft:
    """The draft in `.IN2` text: a count, that many times, and then relations up to `-1,-1`.

    What follows that mark is a note.
    """
    lines = _lines(text)
    first = next(lines, None)
    if first is None:
        raise InputError("is empty")
    count = _count(first)
    operations: list[DraftOperation] = []
    arcs = []
    for line in lines:
        if _END_MARK.match(line.text):
            break
        if len(operations) < count:
            # `1,2` could be a time with a decimal comma, but this format has none.
            if _ARC.fullmatch(line.text):
                break
            operations.append(DraftOperation(Typed(str(len(operations) + 1), line.place), line))
        elif line.text.isdecimal():
            cause = f"the count of {count} operations does not match: here is one more time"
            raise InputError(cause, place=line.place)
        else:
            arcs.append(line)
    _match_count(first, operations)
    _link(operations, arcs)
    hint = ", or a manifest with a `cycle` column, as .IN2 files have none"
    return Draft(cycle_hint=hint, operations=operations)


def read_alb(text: str) -> Draft:
    """The draft in `.alb` text, which has sections under `<tags>`, up to `<end>`."""
    sections: dict[str, list[Typed]] = {}
    current: list[Typed] | None = None
    ended = False
    for line in _lines(text):
        tag, closed, rest = line.text.partition(">")
        if not (tag.startswith("<") and closed):
            if current is not None and not ended:
                current.append(line)
            continue
        name = keyword(tag[1:])
        if name == "end":
            ended = True
        elif name not in _SECTIONS:
            cause = f"the section <{tag[1:61].strip()}> is not part of the problem that ealb solves"
            raise InputError(cause, place=line.place)
        elif name in sections or ended:
            cause = "comes after <end>" if ended else "is repeated"
            raise InputError(f"the section {tag}> {cause}", place=line.place)
        else:
            current = sections[name] = [Typed(rest.strip(), line.place)] if rest.strip() else []
            if name == "task_times" and sections.get("number_of_tasks"):
                _count(sections["number_of_tasks"][0])  # to refuse a huge file before reading it

    for name in ("task_times", "precedence_relations"):
        if name not in sections and not (ended and name == "precedence_relations"):
            raise InputError(f"the section <{name.replace('_', ' ')}> is missing")
    cycle, stations = _single(sections, "cycle_time"), _single(sections, "number_of_stations")
    operations = []
    for line in sections["task_times"]:
        id, time = _pair(_TASK, line, "a task and its time, such as `1 5`; the time may be missing")
        operations.append(DraftOperation(id, time))
    if count := _single(sections, "number_of_tasks"):
        _match_count(count, operations)
    arcs = sections.get("precedence_relations", [])
    _link(operations, [line for line in arcs if not _END_MARK.fullmatch(line.text)])
    lists = {}
    for part, name in _LISTS.items():
        lines = [line for line in sections.get(name, []) if not _END_MARK.fullmatch(line.text)]
        model.check_lists(len(lines), part)
        lists[part] = [
            DraftList(line.place, list(_pair(_ARC, line, "two tasks, such as `1,2`")))
            for line in lines
        ]
    return Draft(
        cycle_hint=" or a <cycle time> section",
        cycle=cycle,
        stations=stations,
        operations=operations,
        lists=lists,
    )


def _lines(text: str) -> Iterator[Typed]:
    """The lines that are not blank, up to a DOS end-of-file mark."""
    text = text.partition("\x1a")[0]
    if text.count("\n") > _MOST_LINES:
        raise InputError(f"has more than the limit of {_MOST_LINES:,} lines")
    number, position = 1, 0
    for match in _LINE.finditer(text):
        number += text.count("\n", position, match.start())
        position = match.start()
        yield Typed(match[0].rstrip(), f"line {number}")


def _single(sections: dict[str, list[Typed]], name: str) -> Typed | None:
    lines = sections.get(name, [])
    if len(lines) > 1:
        cause = f"<{name.replace('_', ' ')}> takes one value, and here is a second"
        raise InputError(cause, place=lines[1].place)
    return lines[0] if lines else None


def _count(line: Typed) -> int:
    with at(line.place):
        if not line.text.isdecimal() or len(line.text) > 30:
            raise InputError(f"expected the number of operations, not {quote(line.text)}")
        model.check_count(int(line.text))
    return int(line.text)


def _match_count(line: Typed, operations: list[DraftOperation]) -> None:
    if _count(line) != len(operations):
        cause = f"the count of {line.text} operations does not match the {len(operations)} times"
        raise InputError(cause, place=line.place)


def _pair(pattern: re.Pattern[str], line: Typed, expected: str) -> tuple[Typed, Typed]:
    match = pattern.fullmatch(line.text) if len(line.text) < 1000 else None
    if not match:
        raise InputError(f"{quote(line.text)} should be {expected}", place=line.place)
    return Typed(match[1], line.place), Typed(match[2], line.place)


def _link(operations: list[DraftOperation], arcs: list[Typed]) -> None:
    model.check_relations(len(arcs))
    by_id = {op.id.text: op for op in operations}
    for line in arcs:
        earlier, later = _pair(_ARC, line, "a precedence relation, such as `1,2`")
        for id in (earlier.text, later.text):
            if id not in by_id:
                raise InputError(f"the relation names the unknown id {quote(id)}", place=line.place)
        by_id[later.text].after.append(earlier)
