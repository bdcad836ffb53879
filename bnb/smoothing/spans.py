"""The line and the balance as the arrays that the searches of smoothing work on.

Operations are those of `Problem`, in which an indivisible enclave is one operation, a block. Times
are in ticks. A cost is a sum of squared loads times a scale, which keeps it a whole number where
the workers of a multiple station share their load.
"""

import itertools
import math
import random
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from bnb.smoothing.kernel.line import (
    COMES_FIRST,
    COMES_LAST,
    NONE,
    STRADDLES,
    Integers,
    LineArrays,
    PackedLists,
)
from ealb_core.answers.balance import Balance
from ealb_core.model.graph import successors, topological_order
from ealb_core.model.instance import Kind
from ealb_core.model.numbers import ceil_div
from ealb_core.solving.problem import Problem, Restrictions

_LARGEST_COST = 2**62


@dataclass(frozen=True)
class Spans:
    """A balance as each operation's first and last station, which differ only for a block.

    Stations count from 0. The order of work on a station is not kept.
    """

    first: Integers
    last: Integers

    @classmethod
    def of(cls, problem: Problem, balance: Balance) -> Self:
        """Where a valid balance has the problem's operations."""
        line, placed = problem.instance, {p.id: p for p in balance}
        parts = [[placed[line.operations[i].id] for i in part] for part in problem.parts]
        return cls(
            integers([int(min(p.start for p in part) // line.cycle) for part in parts]),
            integers([ceil_div(max(p.finish for p in part), line.cycle) - 1 for part in parts]),
        )

    def assignment(self, problem: Problem) -> dict[str, range]:
        """The stations of the user's operations, counted from 1."""
        rows = zip(problem.parts, self.first.tolist(), self.last.tolist(), strict=True)
        ops = problem.instance.operations
        return {ops[i].id: range(a + 1, b + 2) for part, a, b in rows for i in part}

    @cached_property
    def stations(self) -> int:
        """The number of stations."""
        return int(self.last.max()) + 1

    def operations_on(self, stations: range) -> Integers:
        """The operations that begin on these stations."""
        return np.flatnonzero((self.first >= stations.start) & (self.first < stations.stop))

    def loads(self, line: LineArrays) -> Integers:
        """The work that begins on each station."""
        loads = np.zeros(self.stations, np.int64)
        np.add.at(loads, self.first, line.time)
        return loads

    def cuts(self) -> Integers:
        """Where a window may begin or end: the stations into which no block runs, and one more.

        Of 4 stations with a block on 1 and 2, they are 0, 1, 3 and 4.
        """
        inside = np.zeros(self.stations + 1, bool)
        for j in np.flatnonzero(self.first < self.last):
            inside[self.first[j] + 1 : self.last[j] + 1] = True
        return np.flatnonzero(~inside)

    def costs(self, line: LineArrays) -> Integers:
        """The cost of each station. A multiple station has all of its cost on its first."""
        cuts, costs = self.cuts(), np.zeros(self.stations, np.int64)
        workers = np.diff(cuts)
        share, rest = np.divmod(np.add.reduceat(self.loads(line), cuts[:-1]), workers)
        excess = rest * rest * line.scale // workers
        costs[cuts[:-1]] = (workers * share + 2 * rest) * share * line.scale + excess
        return costs


def integers(values: Collection[int]) -> Integers:
    """These values as the one type of array that the kernel is compiled for."""
    return np.fromiter(values, np.int64, len(values))


def choose_scale(problem: Problem, stations: int) -> tuple[int, bool]:
    """Return the scale of costs on so many stations, and whether all costs are exact with it.

    k workers who share the work w cost k·(w/k)², so an exact scale is a multiple of every k that
    can occur. If that could overflow 64 bits, the scale is smaller. It is 0 if even 1 could.
    """
    blocks = [
        (ceil_div(group.time, problem.cycle), group.straddle)
        for group in problem.groups
        if group.kind is Kind.INDIVISIBLE
    ]
    workers: Collection[int] = {span for span, _ in blocks}
    if any(straddles for _, straddles in blocks):  # then multiple stations can join
        most = 1 + sum(span - 1 + straddles for span, straddles in blocks)
        workers = range(1, min(stations, most) + 1)
    largest = _LARGEST_COST // (stations * max(problem.cycle, stations) ** 2)
    whole = math.lcm(*workers)
    return min(whole, largest), whole <= largest


def line_arrays(problem: Problem, stations: int, scale: int) -> LineArrays:
    """The problem on so many stations as the kernel reads it, with a scale from `choose_scale`."""
    size, groups = len(problem.times), [problem.groups[g] for g in problem.group_of]
    rules = problem.restrictions or Restrictions((), (), (0,) * size, (1,) * size, (None,) * size)
    before = _predecessors(problem)
    order = topological_order(before)
    latest = [min(limit or stations, stations) - 1 for limit in rules.max_station]
    for j in reversed(order):
        for i in before[j]:
            latest[i] = min(latest[i], latest[j])
    together, partners = [NONE] * size, [0] * size
    for number, members in enumerate(rules.together):
        for j in members:
            together[j], partners[j] = number, len(members) - 1
    apart: list[list[int]] = [[] for _ in range(size)]
    for number, members in enumerate(rules.apart):
        for j in members:
            apart[j].append(number)
    flags = [_flags(problem, j) for j in range(size)]
    # An enclave of one operation or block, with no flag, is like any other operation.
    enclave = [
        number if flag or group.members[1:] else NONE
        for number, group, flag in zip(problem.group_of, groups, flags, strict=True)
    ]
    keys = random.Random(0)
    return LineArrays(
        cycle=problem.cycle,
        scale=scale,
        time=integers(problem.times),
        before=_lists(before),
        after=_lists(successors(before)),
        flags=integers(flags),
        enclave=integers(enclave),
        members=integers([len(group.members) for group in groups]),
        earliest=integers(rules.min_station) - 1,
        latest=integers(latest),
        zone=integers(rules.zone),
        apart=_lists(apart),
        together=integers(together),
        partners=integers(partners),
        key=integers([keys.getrandbits(63) for _ in range(size)]),
    )


def _predecessors(problem: Problem) -> list[set[int]]:
    """An enclave is not interrupted, so its first operations wait for all that any member does."""
    before = [set(earlier) for earlier in problem.before]
    for group in problem.groups:
        inside = set(group.members)
        outside = {i for j in inside for i in problem.before[j]} - inside
        for j in inside:
            if not before[j] & inside:
                before[j] = outside
    return before


def _flags(problem: Problem, j: int) -> int:
    """A block that is longer than the cycle begins its station, unless it may straddle."""
    group, flags = problem.groups[problem.group_of[j]], 0
    if not group.share_before or (problem.times[j] > problem.cycle and not group.straddle):
        flags |= COMES_FIRST
    if not group.share_after:
        flags |= COMES_LAST
    if group.straddle:
        flags |= STRADDLES
    return flags


def _lists(lists: Sequence[Collection[int]]) -> PackedLists:
    at = integers([0, *itertools.accumulate(map(len, lists))])
    return PackedLists(at, integers([value for values in lists for value in sorted(values)]))
