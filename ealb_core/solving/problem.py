"""`Problem`: an instance as solvers see it, and the way back from their answer to a balance.

It differs from the instance in three ways. Times are whole numbers of ticks. Milestones are gone,
and their precedence is handed on. Each block is merged into one operation.

Take a line at cycle 1.5 with a (0.5), a milestone m, and a block of b (1) and c (1.5). The tick is
0.5. Its problem has cycle 3 and two operations: number 0 is a, of time 1, and number 1 is the
block, of time 5.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from ealb_core.answers.balance import Balance
from ealb_core.model.graph import topological_order
from ealb_core.model.instance import Instance, Kind
from ealb_core.model.numbers import Time
from ealb_core.solving.feasibility import linked, working_predecessors


class Group(NamedTuple):
    """What is done without a break: an enclave, or a free operation, which is in no enclave.

    A free operation is a group of one that shares its station on both sides. So a solver can treat
    the whole line as a sequence of groups.
    """

    name: str  # the id of the enclave, or of the free operation
    members: tuple[int, ...]  # the problem's operations, predecessors first; a block is one
    time: int  # the sum over its members
    before: tuple[int, ...]  # the groups that directly precede it
    kind: Kind | None  # None for a free operation
    share_before: bool
    share_after: bool
    straddle: bool


@dataclass(frozen=True)
class Restrictions:
    """Rules R7–R9, by the numbers of a problem's operations. A block has those of all its members.

    `zone`, `min_station` and `max_station` have an entry for each operation.
    """

    together: tuple[tuple[int, ...], ...]  # disjoint lists of two or more, with no block in them
    apart: tuple[tuple[int, ...], ...]  # lists of two or more
    zone: tuple[int, ...]  # numbered from 1; 0 for none
    min_station: tuple[int, ...]  # 1 for no limit
    max_station: tuple[int | None, ...]  # None for no limit

    @classmethod
    def of(cls, instance: Instance, parts: Sequence[Sequence[int]]) -> Self:
        """The restrictions of `instance`, for a problem with these `Problem.parts`."""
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
    """A line to solve. Operations are numbered from 0, in the order of the input.

    A block stands where its first-listed member did. The operations need not be in an order of
    precedence, but the groups are.

    Attributes:
        instance: The line that it was made from.
        cycle: In ticks.
        times: Each operation's time in ticks, which is at least 1.
        before: Each operation's direct predecessors.
        groups: The enclaves and the free operations, predecessors first.
        group_of: Each operation's position in `groups`.
        parts: For each operation, the positions in `instance.operations` of what it stands for.
            That is one, or a block's members in the order of work.
        restrictions: None if the line has none.
    """

    instance: Instance
    cycle: int
    times: tuple[int, ...]
    before: tuple[tuple[int, ...], ...]
    groups: tuple[Group, ...]
    group_of: tuple[int, ...]
    parts: tuple[tuple[int, ...], ...]
    restrictions: Restrictions | None = None

    @classmethod
    def of(cls, instance: Instance) -> Self:
        """The problem of `instance`, which must have a cycle and have passed `why_infeasible`."""
        ops, enclave_of, tick = instance.operations, instance.enclave_of, instance.tick
        parts = _parts(instance)
        times = [int(sum([ops[i].time for i in part]) // tick) for part in parts]
        part_of, before = _contract(parts, working_predecessors(instance))

        grouped: dict[str | int, list[int]] = {}
        for i in instance.order:
            if (n := part_of[i]) >= 0 and parts[n][0] == i:
                enclave = enclave_of.get(ops[i].id)
                grouped.setdefault(enclave.id if enclave else n, []).append(n)
        members = list(grouped.values())
        if enclave_of:  # otherwise, predecessors come first already
            members = [members[g] for g in topological_order(_contract(members, before)[1])]
        group_of, group_before = _contract(members, before)

        groups = []
        for inside, earlier in zip(members, group_before, strict=True):
            id = ops[parts[inside[0]][0]].id
            if e := enclave_of.get(id):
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

    def group(self, n: int) -> Group:
        """The group that operation `n` is in."""
        return self.groups[self.group_of[n]]

    def name(self, n: int) -> str:
        """The id of operation `n`, or of its enclave if it is a block."""
        group = self.group(n)
        if group.kind is Kind.DIVISIBLE:
            return self.instance.operations[self.parts[n][0]].id
        return group.name

    def balance(self, finishes: Sequence[int]) -> Balance:
        """The balance in the user's operations and unit, given each operation's finish in ticks.

        Nothing is checked or repaired.
        """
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
    ops, block_of = instance.operations, instance.block_of
    blocks: dict[str, list[int]] = {}
    for i in instance.order:
        if ops[i].time and ops[i].id in block_of:
            blocks.setdefault(block_of[ops[i].id].id, []).append(i)
    whole = {min(block): tuple(block) for block in blocks.values()}
    inside = {i for block in whole.values() for i in block} - whole.keys()
    return [whole.get(i, (i,)) for i, op in enumerate(ops) if op.time and i not in inside]


def _contract(
    nodes: Sequence[Sequence[int]], before: Sequence[Collection[int]]
) -> tuple[list[int], list[tuple[int, ...]]]:
    """Merge each list in `nodes` into one node of a new graph.

    Returns each old node's new number (−1 if it is in no list), and each new node's predecessors.
    """
    new = [-1] * len(before)
    for n, node in enumerate(nodes):
        for old in node:
            new[old] = n
    if new == list(range(len(new))):
        return new, [tuple(sorted(earlier)) for earlier in before]
    arcs = ({new[j] for i in node for j in before[i]} - {n} for n, node in enumerate(nodes))
    return new, [tuple(sorted(earlier)) for earlier in arcs]
