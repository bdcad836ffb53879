"""From a problem to a smaller, more regular line with the same optimum.

`problem_search` calls `reduce` before any search, and `Reduction.finishes` to turn an order of work
on the reduced line into a balance of the problem. Each reduction has its reason beside its code.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from bnb.bbr.kernel.layout import CLOSES, MEMBER, OPENS, STRADDLES, TIED
from bnb.bbr.reduce import restrictions
from bnb.bbr.reduce.line import Line
from bnb.bbr.reduce.restrictions import UNRESTRICTED, Restriction
from bnb.bbr.reduce.together import merged_groups
from ealb_core.solving.problem import Group, Problem

# Gives the best order for each line, timed or not as in `reduce`, or None where that is too hard.
Sequencer = Callable[[Sequence[tuple[Line, bool]]], Sequence[Sequence[int] | None]]


@dataclass(frozen=True)
class Reduction:
    """`line` stands for `whole`, which is the problem with its operations renumbered."""

    whole: Line
    names: Sequence[int]  # each operation of `whole`, in the problem
    line: Line
    # For each operation of `line`, those of `whole` that it stands for. Of a block in several
    # pieces, the first stands for them all.
    parts: Sequence[Sequence[int]]
    offset: int  # the time of the full stations that were taken out

    def finishes(self, sequence: Sequence[int]) -> list[int]:
        """The problem's finish times for a sequence of `line`."""
        found = self.whole.finishes(chain.from_iterable(map(self.parts.__getitem__, sequence)))
        finishes = found.copy()
        for n, finish in zip(self.names, found, strict=True):
            finishes[n] = finish
        return finishes


def reduce(problem: Problem, timed: bool, sequencer: Sequencer) -> Reduction | None:
    """The problem's reduced line, which keeps the last finish if `timed`, and else the stations.

    The result is None if `together` lists force onto one station what cannot be there.
    """
    return reduce_line(*as_line(problem), timed, sequencer)


def reduce_line(
    whole: Line, names: Sequence[int], timed: bool, sequencer: Sequencer
) -> Reduction | None:
    """As `reduce`, for what `as_line` gives."""
    if not (whole.restrictions or any(whole.flags)):
        return Reduction(whole, names, whole, whole.groups, 0)
    parts: list[Sequence[int]] = []
    times: list[int] = []
    flags: list[int] = []
    rules: list[Restriction] = []
    groups, offset = [], 0
    blocks = _blocks(whole, timed, sequencer)
    for group in merged_groups(whole) if whole.restrictions else whole.groups:
        flag, first = whole.flags[group[0]], len(parts)
        own = [whole.restrictions[op] for op in group] if whole.restrictions else []
        if not isinstance(group, range):
            rule, pieces = restrictions.merged(own), [sum(whole.times[op] for op in group)]
            if rule is None or pieces[0] > whole.cycle:
                return None
            parts.append(group)
            own = [rule]
        elif group in blocks:
            order, time = blocks[group]
            pieces, flag = _pieces(whole, group, time, timed)
            offset += ((time - 1) // whole.cycle + 1 - len(pieces)) * whole.cycle
            parts += [order, *[()] * (len(pieces) - 1)]
            own = own[:1] * len(pieces)
        else:
            pieces = [whole.times[op] for op in group]
            parts += [[op] for op in group]
        times += pieces
        rules += own
        flags += [flag | TIED if rule.together else flag for rule in own] or [flag] * len(pieces)
        groups.append(range(first, len(parts)))

    before = [
        earlier if parts[op] else [op - 1] for op, earlier in enumerate(whole.before_parts(parts))
    ]
    line = Line(whole.cycle, times, flags, before, groups, rules)
    return Reduction(whole, names, line, parts, offset)


def _pieces(whole: Line, group: range, time: int, timed: bool) -> tuple[list[int], int]:
    """The times, none over a cycle, and the flags of the chain that stands for a block.

    Whole cycles inside a block shift all that follows by whole stations, so they are left out. With
    windows that shift matters, and all of them stay. Under R7 and R8 a straddling block keeps one,
    or what precedes it and what follows it could meet on a station.
    """
    flag, cycle = whole.flags[group.start] & ~MEMBER, whole.cycle
    cycles, rest = (time - 1) // cycle, (time - 1) % cycle + 1
    padded = _is_padded(whole, group, timed)
    if padded:  # after crossing it would have the next station alone, and can start there
        flag &= ~STRADDLES
    if not whole.has_windows:
        cycles = min(cycles, 1) if whole.restrictions and flag & STRADDLES else 0
    if padded and flag & OPENS:
        rest, flag = cycle, flag if cycles else 0
    pieces = [*[cycle] * cycles, rest]
    if cycles:
        flag |= MEMBER
    return pieces if flag & OPENS else pieces[::-1], flag


def as_line(problem: Problem) -> tuple[Line, list[int]]:
    """The problem as a line whose blocks are still uncut, and each operation's number in it."""
    names = [n for group in problem.groups for n in group.members]
    new = {n: number for number, n in enumerate(names)}
    flags: list[int] = []
    groups = []
    for group in problem.groups:
        size = len(group.members)
        groups.append(range(len(flags), len(flags) + size))
        flags += [_flags_of(group, problem.cycle)] * size
    before = [[new[j] for j in problem.before[n]] for n in names]
    times = [problem.times[n] for n in names]
    rules = restrictions.of_operations(problem.restrictions, names) if problem.restrictions else ()
    return Line(problem.cycle, times, flags, before, groups, rules), names


def _flags_of(group: Group, cycle: int) -> int:
    """The flags that each operation of the group carries."""
    flags = MEMBER if len(group.members) > 1 else 0
    if not group.share_before:
        flags |= OPENS
    elif group.straddle:
        flags |= STRADDLES
    elif len(group.members) == 1 and group.time > cycle:  # R5: a long block starts on a boundary
        flags |= OPENS
    if not group.share_after:
        flags |= CLOSES
    return flags


def _is_padded(whole: Line, group: range, timed: bool) -> bool:
    """Whether the group may count as filling its last station.

    That is so if nothing may follow it there, unless the last finish matters and could be its own.
    """
    return bool(whole.flags[group.start] & CLOSES) and not (timed and not whole.later[group[-1]])


def _blocks(
    whole: Line, timed: bool, sequencer: Sequencer
) -> dict[range, tuple[Sequence[int], int]]:
    """The order and length of each group for which one order is best wherever it stands.

    That is so for an enclave with one end on a boundary: the shortest order from that end. It is
    not so if a member has a restriction, since it then matters which members share which station.
    """
    blocks: dict[range, tuple[Sequence[int], int]] = {}
    asked = {}
    for group in whole.groups:
        time = sum(whole.times[group.start : group.stop])
        opens, padded = whole.flags[group.start] & OPENS, _is_padded(whole, group, timed)
        if len(group) > 1 and {*whole.restrictions[group.start : group.stop]} - {UNRESTRICTED}:
            continue
        if len(group) == 1 or ((opens or padded) and time <= whole.cycle):
            blocks[group] = group, time
        elif opens or padded:
            inside = _inside(whole, group)
            asked[group] = inside if opens else inside.mirror, not (opens and padded)
    for (group, (inside, _)), order in zip(
        asked.items(), sequencer([*asked.values()]), strict=True
    ):
        if order is not None:
            opens = whole.flags[group.start] & OPENS
            ops = [group[i] for i in order] if opens else [group[-1 - i] for i in reversed(order)]
            blocks[group] = ops, max(inside.finishes(order))
    return blocks


def _inside(whole: Line, group: range) -> Line:
    """An enclave's members as a line of their own."""
    return replace(
        whole,
        times=whole.times[group.start : group.stop],
        flags=[0] * len(group),
        before=[[j - group.start for j in whole.before[op] if j in group] for op in group],
        groups=[range(i, i + 1) for i in range(len(group))],
        restrictions=(),
    )
