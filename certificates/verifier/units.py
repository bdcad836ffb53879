"""Rules 1 and 2: from the instance as given to a line of units.

`claim` calls this first. All later rules work on the `ProofLine` that it makes.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from operator import or_

import numpy as np

from certificates.verifier.clock import Clock
from certificates.verifier.fields import LARGEST, Flags, Integers, RefusedError
from certificates.verifier.line import NEVER, ProofLine, UnitRelations, set_of
from ealb_core.model.errors import quote
from ealb_core.model.graph import LoopError, topological_order
from ealb_core.model.instance import Instance, Kind


class ImpossibleError(Exception):
    """The line has no balance at this cycle, however many stations it is given."""


def tick_of(instance: Instance, cycle: Fraction) -> Fraction:
    """The largest unit that divides the cycle and every time."""
    times = [cycle, *map(Fraction, {op.time for op in instance.operations})]
    scale = math.lcm(*(time.denominator for time in times))
    return Fraction(math.gcd(*(int(time * scale) for time in times)), scale)


def line_of(instance: Instance, cycle: Fraction, target: Fraction, clock: Clock) -> ProofLine:
    """Drop the milestones, and make one unit of the operations that move as one.

    `cycle` and `target` are in the user's unit, and the line is in ticks. Raises `ImpossibleError`
    if the rules show that there is no balance, and `RefusedError` if the times are too large.
    """
    tick, names = tick_of(instance, cycle), list(instance.index)
    ticks = {time: Fraction(time) // tick for time in {op.time for op in instance.operations}}
    room, times = cycle // tick, [ticks[op.time] for op in instance.operations]
    if max(sum(times), room) > LARGEST:
        raise RefusedError(f"the work or the cycle is over {LARGEST} ticks")
    time = np.array(times, np.int64)
    # For each operation, the first one of its unit, and the first one of its group.
    unit, group = np.arange(len(time)), np.arange(len(time))
    opens, closes, floats, block, divisible = np.zeros((5, len(time)), np.bool_)

    for enclave in instance.enclaves:
        positions = sorted(instance.index[id] for id in enclave.operations)
        if not (members := [i for i in positions if times[i]]):
            continue
        group[members] = members[0]
        opens[members], closes[members] = not enclave.share_before, not enclave.share_after
        if enclave.kind is Kind.INDIVISIBLE:
            unit[members], block[members] = members[0], True
            floats[members] = enclave.straddle and enclave.share_before
            opens[members] |= ~floats[members] & (time[members].sum() > room)  # R5
        else:
            divisible[members] = len(members) > 1
    for i in np.flatnonzero(~block & (time > room)):
        raise ImpossibleError(f"operation {quote(names[i])} is longer than the cycle")
    later, followed = _precedence(instance, group.tolist())

    for ids in instance.together:  # rule 2
        clock.check()
        listed = np.isin(unit, unit[[instance.index[id] for id in ids]])
        members = _with_all_between(later, np.flatnonzero(listed).tolist())
        if not (opens | closes | floats | divisible)[members].any():
            if time[members].sum() > room:
                raise ImpossibleError(f"what must be with {quote(ids[0])} is longer than the cycle")
            _keep_together(later, members)
            unit[members] = members[0]

    total = np.zeros_like(time)
    np.add.at(total, unit, time)
    unit_of = dict(zip(names, unit.tolist(), strict=True))
    release, due = _windows(instance, unit, room)
    return ProofLine(
        *(room, 0, target // tick, names),
        position=np.arange(len(time)),
        time=total,
        group=group,
        opens=opens,
        closes=closes,
        floats=floats,
        followed=followed,
        release=release,
        due=due,
        whole=np.zeros_like(time),
        relations=UnitRelations(later, _conflicts(instance, unit_of), _partners(instance, unit_of)),
    ).select(np.flatnonzero(total))


def _precedence(instance: Instance, group: list[int]) -> tuple[list[int], Flags]:
    """Rule 2: for each operation, the working ones after it, and whether any follow its group.

    By R4, what precedes or follows one member of an enclave does so for them all.
    """
    own = [bool(op.time) << i for i, op in enumerate(instance.operations)]
    later = _closure(instance.before, instance.order, own)
    members = [0] * len(group)
    for i, g in enumerate(group):
        members[g] |= own[i]
    arcs: list[set[int]] = [set() for _ in group]
    for i in instance.order:
        for j in () if own[i] else instance.before[i]:
            if later[i] & members[group[j]]:  # a milestone between two members goes with them
                group[i] = group[j]
        arcs[group[i]] |= {group[j] for j in instance.before[i]} - {group[i]}
    try:
        beyond = _closure(arcs, topological_order(arcs), members)
    except LoopError:
        raise ImpossibleError("another operation must come inside an enclave") from None
    later = [row | beyond[g] for row, g in zip(later, group, strict=True)]
    return later, np.array([bool(beyond[g]) for g in group])


def _closure(before: Sequence[Iterable[int]], order: Sequence[int], own: list[int]) -> list[int]:
    """For each node of a graph, the union of `own` over the nodes that follow it."""
    later = [0] * len(own)
    for i in reversed(order):
        from_here = later[i] | own[i]
        for j in before[i]:
            later[j] |= from_here
    return later


def _with_all_between(later: list[int], members: list[int]) -> list[int]:
    """These operations, and those that follow one of them and precede another."""
    inside, after = set_of(members), reduce(or_, (later[i] for i in members))
    return sorted(
        {*members, *(i for i, row in enumerate(later) if row & inside and after >> i & 1)}
    )


def _keep_together(later: list[int], members: list[int]) -> None:
    """What precedes or follows one of these operations does so for them all."""
    inside, own = set_of(members), set(members)
    after = reduce(or_, (later[i] for i in members)) & ~inside
    for i, row in enumerate(later):
        if i in own:
            later[i] |= after
        elif row & inside:
            later[i] |= after | inside


def _partners(instance: Instance, unit_of: dict[str, int]) -> list[int]:
    """R7: for each unit, the others that share a list with it."""
    partners = [0] * len(unit_of)
    for ids in instance.together:
        listed = set_of(unit_of[id] for id in ids)
        for id in ids:
            partners[unit_of[id]] |= listed & ~(1 << unit_of[id])
    return partners


def _conflicts(instance: Instance, unit_of: dict[str, int]) -> list[int]:
    """R8: for each unit, those of another zone. In a list, each operation is a zone of its own."""
    conflicts = [0] * len(unit_of)
    zones = {op.id: op.zone for op in instance.operations if op.zone is not None}
    for labels in (zones, *({id: id for id in ids} for ids in instance.apart)):
        label_of: dict[int, str] = {}
        alike: dict[str, int] = defaultdict(int)
        for id, label in labels.items():
            if label_of.setdefault(unit_of[id], label) != label:
                raise ImpossibleError(f"operation {quote(id)} must be with one that it may not")
            alike[label] |= 1 << unit_of[id]
        labelled = set_of(label_of)
        for u, label in label_of.items():
            conflicts[u] |= labelled & ~alike[label]
    return conflicts


def _windows(instance: Instance, unit: Integers, cycle: int) -> tuple[Integers, Integers]:
    """R9: for each unit, the earliest start and the latest finish."""
    release, due = np.zeros_like(unit), np.full_like(unit, NEVER)
    for u, op in zip(unit.tolist(), instance.operations, strict=True):
        if op.min_station:
            release[u] = max(release[u], (op.min_station - 1) * cycle)
        if op.max_station:
            due[u] = min(due[u], op.max_station * cycle)
    return release, due
