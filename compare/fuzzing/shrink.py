"""Shrinking an instance on which a test fails, for as long as it still fails."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from ealb_core.model.errors import InputError
from ealb_core.model.instance import FLAGS, LIST_RESTRICTIONS, Instance, Kind, Operation
from ealb_core.solving import conflict

Changes = dict[str, Any]  # keywords for `Instance.replace`


def shrink(
    instance: Instance,
    fails: Callable[[Instance], bool],
    enough: Callable[[], bool] = lambda: False,
) -> Instance:
    """An instance that still fails, and that stops failing under any one of the changes below.

    Once `enough` says so, it is the smallest one so far.
    """
    steps = (
        *(_fewer_operations, _fewer_restrictions, _simpler_enclaves, _fewer_relations),
        *(_smaller_times, _earlier_stations, _simpler_question),
    )
    changed = True
    while changed:
        changed = False
        for step in steps:
            while smaller := next(filter(fails, _valid(instance, step(instance), enough)), None):
                instance, changed = smaller, True
    return instance


def without(instance: Instance, gone: set[str]) -> Changes:
    """The changes that take these operations out, and every mention of them."""

    def kept(ids: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(id for id in ids if id not in gone)

    return {
        "operations": [
            replace(op, after=kept(op.after)) for op in instance.operations if op.id not in gone
        ],
        "enclaves": [
            replace(e, operations=ids) for e in instance.enclaves if (ids := kept(e.operations))
        ],
        **{
            field: [ids for ids in map(kept, getattr(instance, field)) if ids[1:]]
            for field in LIST_RESTRICTIONS
        },
    }


def _valid(
    instance: Instance, candidates: Iterator[Changes], enough: Callable[[], bool]
) -> Iterator[Instance]:
    for changes in candidates:
        if enough():
            return
        try:
            yield instance.replace(**changes)
        except InputError:
            continue


def _fewer_operations(instance: Instance) -> Iterator[Changes]:
    ops = instance.operations
    size = len(ops) // 2
    while size > 4:  # one at a time would be slow on a long line
        yield from (_bypassing(instance, *ops[i : i + size]) for i in range(0, len(ops), size))
        size //= 2
    for gone in ops:
        yield _bypassing(instance, gone)
    # A fault often depends on a station's exact load, so also try to keep the total time.
    for gone in ops:
        changes = _bypassing(instance, gone)
        for heir in (rest := changes["operations"]):
            merged = replace(heir, time=heir.time + gone.time)
            yield changes | {"operations": [merged if op is heir else op for op in rest]}
    for i, gone in enumerate(ops):
        for other in ops[:i]:
            yield _bypassing(instance, gone, other)


def _bypassing(instance: Instance, *gone: Operation) -> Changes:
    """Each removed operation hands its predecessors on to its successors."""
    after = {op.id: set(op.after) for op in instance.operations}
    for op in gone:
        inherited = after.pop(op.id)
        for earlier in after.values():
            if op.id in earlier:
                earlier.remove(op.id)
                earlier |= inherited
    changes = without(instance, {op.id for op in gone})
    linked = [replace(op, after=tuple(sorted(after[op.id]))) for op in changes["operations"]]
    return changes | {"operations": linked}


def _fewer_restrictions(instance: Instance) -> Iterator[Changes]:
    pieces = conflict.restrictions(instance)
    for k in range(len(pieces)):
        looser = conflict.with_only(instance, pieces[:k] + pieces[k + 1 :])
        yield {field: getattr(looser, field) for field in ("operations", *LIST_RESTRICTIONS)}


def _simpler_enclaves(instance: Instance) -> Iterator[Changes]:
    for enclave in instance.enclaves:
        others = [other for other in instance.enclaves if other is not enclave]
        simpler = [replace(enclave, **{flag: False}) for flag in FLAGS if getattr(enclave, flag)]  # type: ignore[arg-type]
        if enclave.kind is Kind.INDIVISIBLE and not enclave.straddle:
            simpler.append(replace(enclave, kind=Kind.DIVISIBLE))
        for id in enclave.operations if len(enclave.operations) > 1 else ():
            simpler.append(
                replace(enclave, operations=tuple(i for i in enclave.operations if i != id))
            )
        yield {"enclaves": others}
        for changed in simpler:
            yield {"enclaves": [*others, changed]}


def _fewer_relations(instance: Instance) -> Iterator[Changes]:
    for op in instance.operations:
        for id in op.after:
            yield _with(instance, replace(op, after=tuple(i for i in op.after if i != id)))


def _smaller_times(instance: Instance) -> Iterator[Changes]:
    ops, cycle, tick = instance.operations, instance.cycle, instance.tick
    if any(op.time > 1 for op in ops) if cycle is None else cycle > tick:
        for divisor in (10, 2):
            scaled = [replace(op, time=-(-op.time // divisor)) for op in ops]
            yield {"cycle": cycle and cycle // divisor, "operations": scaled}
    if cycle is not None and cycle > tick:
        shorter = [replace(op, time=max(op.time - tick, 0)) for op in ops]
        yield {"cycle": cycle - tick, "operations": shorter}
        yield {"cycle": cycle - tick}
    for op in ops:
        step = op.time // tick // 2
        while step >= 1:
            yield _with(instance, replace(op, time=op.time - step * tick))
            step //= 2


def _earlier_stations(instance: Instance) -> Iterator[Changes]:
    for op in instance.operations:
        low, high = op.min_station or 1, op.max_station
        if low > 1:
            yield _with(instance, replace(op, min_station=low - 1, max_station=high and high - 1))
        if high and high > low:
            yield _with(instance, replace(op, max_station=high - 1))


def _simpler_question(instance: Instance) -> Iterator[Changes]:
    if instance.step is not None:
        yield {"step": None}
    if instance.stations and instance.stations > 1:
        yield {"stations": instance.stations - 1}


def _with(instance: Instance, changed: Operation) -> Changes:
    return {"operations": [changed if op.id == changed.id else op for op in instance.operations]}
