"""An instance as solvers see it: whole ticks, no milestones, each block one operation."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from ealb_core.answers.balance import Balance
from ealb_core.model.graph import topological_order
from ealb_core.model.instance import Instance, Kind
from ealb_core.model.numbers import Time
from ealb_core.solving.feasibility import linked, working_predecessors


class Group(NamedTuple):
    """What is done without a break: an enclave, or an operation outside all enclaves.

    A free operation is a group of one that shares its station on both sides.
    """

    name: str
    members: tuple[int, ...]  # predecessors first
    time: int
    before: tuple[int, ...]  # groups with an arc into this one
    kind: Kind | None
    share_before: bool
    share_after: bool
    straddle: bool


@dataclass(frozen=True)
class Restrictions:
    """Rules R7–R9 on a problem's operations. A block has those of all its members."""

    together: tuple[tuple[int, ...], ...]  # disjoint lists of two or more, with no block in them
    apart: tuple[tuple[int, ...], ...]  # lists of two or more
    zone: tuple[int, ...]  # numbered from 1; 0 for none
    min_station: tuple[int, ...]  # 1 for no limit
    max_station: tuple[int | None, ...]

    @classmethod
    def of(cls, instance: Instance, parts: Sequence[Sequence[int]]) -> Self:
        """`parts` has the instance's operations inside each one of the problem."""
        members = [[instance.operations[i] for i in part] for part in parts]
        number = {op.id: n for n, ops in enumerate(members) for op in ops}
        zones: dict[str | None, int] = {None: 0}
        return cls(
            together=tuple(tuple(number[id] for id in ids) for ids in linked(instance)),
            apart=tuple(tuple(number[id] for id in ids) for ids in instance.apart if ids[1:]),
            zone=tuple(max(zones.setdefault(op.zone, len(zones)) for op in ops) for ops in members),
            min_station=tuple(max(op.min_station or 1 for op in ops) for ops in members),
            max_station=tuple(
                min((op.max_station for op in ops if op.max_station), default=None)
                for ops in members
            ),
        )


@dataclass(frozen=True)
class Problem:
    """Operations keep the input order; a block stands where its first-listed member did."""

    instance: Instance
    cycle: int
    times: tuple[int, ...]
    before: tuple[tuple[int, ...], ...]
    groups: tuple[Group, ...]  # predecessors first
    group_of: tuple[int, ...]
    parts: tuple[tuple[int, ...], ...]  # the instance's operations inside each one, in sequence
    restrictions: Restrictions | None = None

    @classmethod
    def of(cls, instance: Instance) -> Self:
        """The solvers' form of `instance`, which must have passed `why_infeasible`."""
        ops, home, tick = instance.operations, instance.enclave_of, instance.tick
        parts = _parts(instance)
        times = [int(sum([ops[i].time for i in part]) // tick) for part in parts]
        part_of, before = _contract(parts, working_predecessors(instance))

        grouped: dict[str | int, list[int]] = {}
        for i in instance.order:
            if (n := part_of[i]) >= 0 and parts[n][0] == i:
                grouped.setdefault(home[ops[i].id].id if ops[i].id in home else n, []).append(n)
        members = list(grouped.values())
        if home:  # otherwise, predecessors come first already
            members = [members[g] for g in topological_order(_contract(members, before)[1])]
        group_of, group_before = _contract(members, before)

        groups = []
        for inside, earlier in zip(members, group_before, strict=True):
            id = ops[parts[inside[0]][0]].id
            if e := home.get(id):
                shape = tuple(inside), sum(times[n] for n in inside), earlier
                groups.append(
                    Group(e.id, *shape, e.kind, e.share_before, e.share_after, e.straddle)
                )
            else:
                groups.append(
                    Group(id, tuple(inside), times[inside[0]], earlier, None, True, True, False)
                )
        return cls(
            instance=instance,
            cycle=int(instance.cycle // instance.tick),
            times=tuple(times),
            before=tuple(before),
            groups=tuple(groups),
            group_of=tuple(group_of),
            parts=tuple(parts),
            restrictions=Restrictions.of(instance, parts) if instance.restricted else None,
        )

    def of_cycle(self, instance: Instance) -> Self:
        """As `of`, but quicker if `instance` is this problem's own line at another cycle."""
        own = self.instance
        if instance.operations is not own.operations or instance.tick != own.tick:
            return self.of(instance)
        return replace(self, instance=instance, cycle=int(instance.cycle // instance.tick))

    def name(self, n: int) -> str:
        """The id of operation `n`, or of its enclave if it is a block."""
        group = self.groups[self.group_of[n]]
        if group.kind is Kind.DIVISIBLE:
            return self.instance.operations[self.parts[n][0]].id
        return group.name

    def balance(self, finishes: Sequence[int]) -> Balance:
        """The balance with these finish times in ticks, in the user's operations and unit."""
        ops, tick = self.instance.operations, self.instance.tick
        starts: dict[int, Time] = {}
        for part, time, finish in zip(self.parts, self.times, finishes, strict=True):
            now = (finish - time) * tick
            for i in part:
                starts[i] = now
                now += ops[i].time
        return Balance.from_positions(self.instance, starts)


def _parts(instance: Instance) -> list[tuple[int, ...]]:
    """The operations that take time, with each block's members together and in sequence."""
    blocks: dict[str, list[int]] = {
        e.id: [] for e in instance.enclaves if e.kind is Kind.INDIVISIBLE
    }
    ops, home = instance.operations, instance.enclave_of
    for i in instance.order if blocks else ():
        if ops[i].time and ops[i].id in home:
            blocks.get(home[ops[i].id].id, []).append(i)
    whole = {min(block): tuple(block) for block in blocks.values() if block}
    inside = {i for block in whole.values() for i in block} - whole.keys()
    return [whole.get(i, (i,)) for i, op in enumerate(ops) if op.time and i not in inside]


def _contract(
    nodes: Sequence[Sequence[int]], before: Sequence[Collection[int]]
) -> tuple[list[int], list[tuple[int, ...]]]:
    """Merge each list of old nodes into a new one. Gives old → new or -1, and the predecessors."""
    new = [-1] * len(before)
    for n, node in enumerate(nodes):
        for old in node:
            new[old] = n
    if new == list(range(len(new))):
        return new, [tuple(sorted(earlier)) for earlier in before]
    arcs = ({new[j] for i in node for j in before[i]} - {n} for n, node in enumerate(nodes))
    return new, [tuple(sorted(earlier)) for earlier in arcs]
