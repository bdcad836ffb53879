"""Writing an instance as text: in our own YAML, or as `.alb`. `saving.py` puts it in a file."""

import itertools
import math
import re
from collections.abc import Callable, Iterable, Sequence

import yaml

from ealb_core.model import limits
from ealb_core.model.errors import InputError, quote
from ealb_core.model.graph import ordered_pairs
from ealb_core.model.instance import FLAGS, LIST_RESTRICTIONS, OPERATION_RESTRICTIONS, Instance
from ealb_core.model.numbers import plain

_BARE = re.compile(r"[A-Za-z][A-Za-z0-9_-]*|0|[1-9][0-9]*")
_YAML_WORDS = {"y", "n", "yes", "no", "on", "off", "true", "false", "null"}


def to_yaml(instance: Instance) -> str:
    """YAML with one operation a line, which reads back as an equal instance."""
    lines = [f"name: {_scalar(instance.name)}"] if instance.name else []
    given = {"cycle": instance.cycle, "stations": instance.stations, "step": instance.step}
    lines += [f"{key}: {plain(value)}" for key, value in given.items() if value is not None]
    lines.append("operations:")
    for op in instance.operations:
        after = f", after: {_list(op.after)}" if op.after else ""
        details = {key: getattr(op, key) for key in ("name", *OPERATION_RESTRICTIONS)}
        rest = "".join(f", {key}: {_scalar(str(value))}" for key, value in details.items() if value)
        lines.append(f"  - {{id: {_scalar(op.id)}, time: {plain(op.time)}{after}{rest}}}")
    if instance.enclaves:
        lines.append("enclaves:")
    for enclave in instance.enclaves:
        flags = "".join(f", {name}: true" for name in FLAGS if getattr(enclave, name))
        fields = f"kind: {enclave.kind}, operations: {_list(enclave.operations)}{flags}"
        lines.append(f"  - {{id: {_scalar(enclave.id)}, {fields}}}")
    for part in LIST_RESTRICTIONS:
        if lists := getattr(instance, part):
            lines += [f"{part}:", *(f"  - {_list(ids)}" for ids in lists)]
    return "\n".join(lines) + "\n"


def to_alb(instance: Instance) -> str:
    """The `.alb` format. Its tasks are numbered from 1, each after its predecessors.

    An instance that the format cannot hold is an `InputError`.
    """
    if cause := _beyond_alb(instance):
        raise InputError(f"{cause}; write YAML instead")
    number = {i: n for n, i in enumerate(instance.order, 1)}
    by_id = {instance.operations[i].id: n for i, n in number.items()}
    arcs = sorted((number[p], n) for i, n in number.items() for p in instance.before[i])
    sections: dict[str, list[object]] = {
        "number of tasks": [len(number)],
        "cycle time": [instance.cycle],
        "number of stations": [instance.stations],
        "order strength": [f"{_order_strength(instance):.3f}".replace(".", ",")],
        "task times": [f"{n} {instance.operations[i].time}" for i, n in number.items()],
        "precedence relations": [f"{earlier},{later}" for earlier, later in arcs],
        "linked tasks": _alb_pairs(instance.together, itertools.pairwise, by_id),
        "incompatible tasks": _alb_pairs(instance.apart, _all_pairs, by_id),
        "end": [],
    }
    given = {tag: lines for tag, lines in sections.items() if lines != [None]}
    return "\n\n".join("\n".join(map(str, [f"<{t}>", *lines])) for t, lines in given.items()) + "\n"


def _alb_pairs(
    lists: Iterable[Sequence[str]],
    pairs: Callable[[Sequence[int]], Iterable[tuple[int, int]]],
    number: dict[str, int],
) -> list[object]:
    """The lists as pairs of task numbers that say the same, or `[None]` for no section."""
    found = {pair for ids in lists for pair in pairs(sorted(number[id] for id in ids))}
    return [f"{a},{b}" for a, b in sorted(found)] or [None]


def _all_pairs(numbers: Sequence[int]) -> Iterable[tuple[int, int]]:
    return itertools.combinations(numbers, 2)


def _beyond_alb(instance: Instance) -> str:
    if instance.enclaves:
        return f".alb has no enclaves, and this line has {quote(instance.enclaves[0].id)}"
    for op, key in itertools.product(instance.operations, OPERATION_RESTRICTIONS):
        if getattr(op, key) is not None:
            return f".alb has no {key}, and operation {quote(op.id)} has one"
    pairs = {
        "together": sum(len(ids) - 1 for ids in instance.together),
        "apart": sum(math.comb(len(ids), 2) for ids in instance.apart),
    }
    for part, count in pairs.items():
        if count > limits.RESTRICTION_LISTS:
            limit = f"{limits.RESTRICTION_LISTS:,}"
            return f".alb would need over the limit of {limit} pairs for `{part}`"
    if instance.step not in (None, 1):
        return ".alb cannot state a step"
    values = {f"the time of operation {quote(op.id)}": op.time for op in instance.operations}
    for what, value in {**values, "the cycle": instance.cycle or 0}.items():
        if not isinstance(value, int):
            return f".alb has whole numbers only, and {what} is {plain(value)}"
    return ""


def _order_strength(instance: Instance) -> float:
    """The share of the pairs of operations that precedence puts in order."""
    return ordered_pairs(instance.before) / max(1, math.comb(len(instance.operations), 2))


def _list(ids: tuple[str, ...]) -> str:
    return f"[{', '.join(map(_scalar, ids))}]"


def _scalar(text: str) -> str:
    """Quoted wherever another YAML reader might take it for something other than this text."""
    if _BARE.fullmatch(text) and text.lower() not in _YAML_WORDS:
        return text
    return yaml.safe_dump(text, default_style='"', allow_unicode=True, width=2**30).strip()
