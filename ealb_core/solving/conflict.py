"""Why a restricted line is infeasible: a small set of its restrictions that conflict.

This runs after a solver has proved the line infeasible. It leaves restrictions out, and asks that
solver again, for as long as the rest stay infeasible. The fuzzer also uses `restrictions` and
`with_only`, to shrink a line.
"""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ealb_core.answers.result import Objective, Result, Status
from ealb_core.model.errors import quote
from ealb_core.model.instance import LIST_RESTRICTIONS, OPERATION_RESTRICTIONS, Instance
from ealb_core.model.numbers import Time, plain
from ealb_core.solving.attempt import Options
from ealb_core.solving.feasibility import why_infeasible

_SECONDS = 10.0  # the most that explaining may take
_TRIAL_SHARE = 0.25  # of the time left, for one call of the solver
_NAMED = 12  # how many restrictions the message names


class NamedRestriction(NamedTuple):
    """The smallest part of the restrictions that can be left out.

    It is one field of an operation, as in ("zone", "a"), or its place in one list, as in ("apart",
    "a", 2).
    """

    field: str
    id: str
    list: int = 0  # the position of the list, for `together` and `apart`


def explain(
    instance: Instance, solver: Callable[[Instance, Options], Result], options: Options
) -> str:
    """A sentence that names restrictions which, by `solver`'s proof, leave the line no balance.

    For example: "no balance at cycle 20 keeps these restrictions: 'a' and 'c' together; 'a' in zone
    'weld'; 'c' in zone 'paint'". None of those named can be spared, unless the time ran out: this
    takes at most 10 s, or the time limit of `options`.

    `instance` must be infeasible. The text is empty if its restrictions are not the cause, or if
    `why_infeasible` already gives one.
    """
    seeks_cycle = options.objective is Objective.CYCLE
    if not instance.restricted or why_infeasible(
        instance.replace(cycle=None) if seeks_cycle else instance
    ):
        return ""
    deadline = time.monotonic() + min(_SECONDS, options.time_limit or _SECONDS)

    def must_stop() -> bool:
        return time.monotonic() >= deadline or bool(options.stop and options.stop.is_set())

    def infeasible(kept: Sequence[NamedRestriction]) -> bool:
        left, stop = max(1e-9, deadline - time.monotonic()), threading.Event()

        def stop_at_a_balance(best: Time | None, _: Time) -> None:
            if best is not None or must_stop():
                stop.set()

        objective = Objective.CYCLE if seeks_cycle else Objective.STATIONS
        limits = _TRIAL_SHARE * left, options.memory_limit
        trial = Options(objective, *limits, options.params, stop_at_a_balance, stop=stop)
        return solver(with_only(instance, kept), trial).status is Status.INFEASIBLE

    kept = _fewest(restrictions(instance), infeasible, must_stop)
    if not kept:
        return ""
    parts = _in_words(with_only(instance, kept))
    if len(parts) > _NAMED:
        parts = [*parts[:_NAMED], f"and {len(parts) - _NAMED} more"]
    question = (
        f"on {instance.stations} or fewer stations"
        if seeks_cycle
        else f"at cycle {plain(instance.cycle)}"
    )
    return (
        f"no balance {question} "
        f"keeps {'these restrictions' if parts[1:] else 'this restriction'}: "
        f"{'; '.join(parts)}"
    )


def restrictions(instance: Instance) -> list[NamedRestriction]:
    """Every restriction of the line, in the smallest parts that can be left out."""
    return [
        NamedRestriction(field, id, k)
        for field in LIST_RESTRICTIONS
        for k, ids in enumerate(getattr(instance, field))
        for id in ids
    ] + [
        NamedRestriction(field, op.id)
        for field in OPERATION_RESTRICTIONS
        for op in instance.operations
        if getattr(op, field) is not None
    ]


def with_only(instance: Instance, kept: Sequence[NamedRestriction]) -> Instance:
    """The line with only these of its `restrictions`. A list of which one id is left goes too."""
    operations, lists = list(instance.operations), {}
    for field, id, _ in set(restrictions(instance)) - set(kept):
        if field in OPERATION_RESTRICTIONS:
            i = instance.index[id]
            operations[i] = replace(operations[i], **{field: None})  # type: ignore[arg-type]
    for field in LIST_RESTRICTIONS:
        members: dict[int, list[str]] = {}
        for one in kept:
            if one.field == field:
                members.setdefault(one.list, []).append(one.id)
        lists[field] = [ids for ids in members.values() if ids[1:]]
    return instance.replace(operations=operations, **lists)


def _fewest(
    kept: list[NamedRestriction],
    infeasible: Callable[[Sequence[NamedRestriction]], bool],
    must_stop: Callable[[], bool],
) -> list[NamedRestriction]:
    """Leave out halves, then quarters and so on, whenever the rest are still `infeasible`."""
    size = len(kept)
    while size:
        start = 0
        while start < len(kept):
            if must_stop():
                return kept
            rest = kept[:start] + kept[start + size :]
            if infeasible(rest):
                kept = rest
            else:
                start += size
        size = min((size + 1) // 2, len(kept)) if size > 1 else 0
    return kept


def _in_words(instance: Instance) -> list[str]:
    parts = [
        f"{', '.join(map(quote, ids[:-1]))} and {quote(ids[-1])} {field}"
        for field in LIST_RESTRICTIONS
        for ids in getattr(instance, field)
    ]
    for op in instance.operations:
        phrases = {
            f"in zone {quote(op.zone)}": op.zone,
            f"on station {op.min_station} or later": op.min_station,
            f"on station {op.max_station} or earlier": op.max_station,
        }
        parts += [f"{quote(op.id)} {phrase}" for phrase, given in phrases.items() if given]
    return parts
