"""Timing a fixed order of work, at any cycle: each operation starts as early as the rules let it.

At cycle 10, the order 6, 3, 4 finishes at 6, 9 and 14, as the last operation must wait for station
2. Solvers use this to turn an order into a balance, and `cycle.py` to find the least cycle that an
order allows.

No other timing of that order ends sooner, with restrictions too: an operation that ends earlier
leaves the next one a station that is earlier, or the same with less on it.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple, Self

from ealb_core.answers.balance import Balance
from ealb_core.model.instance import Kind
from ealb_core.model.numbers import ceil_div, common_unit, exact
from ealb_core.solving.problem import Problem, Restrictions


class _OrderedOperation(NamedTuple):
    """One operation of the order, with all that decides where it may start."""

    time: int
    needs: int  # the room that it needs in order to start in mid-station
    not_with: int  # the last earlier position whose station it may not share, or -1
    first: int  # the earliest station that it may touch
    last: float  # the latest, which may be infinite


class Order:
    """An order of work, given as the `sequence` of all the problem's operations.

    The sequence must keep precedence, and have each enclave's members next to each other. That is
    not checked. Cycles here are counted in steps, so that 12 means 12 × `instance.cycle_step`.
    """

    def __init__(self, problem: Problem, sequence: Sequence[int]) -> None:
        self._problem = problem
        self._sequence = sequence
        instance = problem.instance
        # Times here are in a unit that divides both a tick and a step of the cycle.
        self._unit = common_unit([instance.tick, instance.cycle_step])
        self._per_step = int(instance.cycle_step // self._unit)
        self._per_tick = int(instance.tick // self._unit)
        self._operations: list[_OrderedOperation] = []
        self._longest = 1  # of what must lie within one station
        self._possible = True  # whether any cycle serves
        last = None
        for k, n in enumerate(sequence):
            group, time = problem.group(n), self._per_tick * problem.times[n]
            shares = last is group or (last is not None and last.share_after and group.share_before)
            needs = 0 if group.straddle else time
            not_with = -1 if shares else k - 1
            self._operations.append(_OrderedOperation(time, needs, not_with, 1, math.inf))
            if time > self._longest and group.kind is not Kind.INDIVISIBLE:
                self._longest = time
            last = group
        if problem.restrictions:
            self._keep_apart_and_in_range(problem.restrictions)
            self._keep_together(problem.restrictions.together)

    @classmethod
    def of(cls, problem: Problem, balance: Balance) -> Self:
        """The order in which a valid balance of this line works, whatever its cycle."""
        start = {p.id: p.start for p in balance}
        starts = [start[problem.instance.operations[part[0]].id] for part in problem.parts]
        return cls(problem, sorted(range(len(starts)), key=starts.__getitem__))

    def finishes(self) -> list[int] | None:
        """The finish in ticks of each operation, by its number, at the problem's own cycle.

        None if this order cannot keep the restrictions there.
        """
        if found := self._finishes_at(self._per_tick * self._problem.cycle):
            return [t // self._per_tick for _, t in sorted(zip(self._sequence, found, strict=True))]
        return None

    def least_cycle(self, stations: int, below: int | None = None) -> int | None:
        """The least cycle, in steps, at which this order fits on so many stations.

        None if there is no such cycle, or none that is less than `below`. Bisection is sound, as a
        longer cycle needs no more stations.
        """

        def serves(steps: int) -> bool:
            found = self._finishes_at(steps * self._per_step)
            return bool(found) and found[-1] <= stations * steps * self._per_step

        work = sum(op.time for op in self._operations)
        low = ceil_div(max(self._longest, work // stations), self._per_step)
        high = ceil_div(work, self._per_step) if below is None else below - 1
        if high < low or not serves(high):
            return None
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if serves(middle) else (middle + 1, high)
        return low

    def balance(self, steps: int) -> Balance:
        """The balance at a cycle of so many steps, which must be at least `least_cycle`."""
        instance, starts = self._problem.instance, {}
        finishes = self._finishes_at(steps * self._per_step)
        for n, finish in zip(self._sequence, finishes, strict=True):
            now = finish * self._unit
            for i in reversed(self._problem.parts[n]):
                now -= instance.operations[i].time
                starts[i] = now
        cycle = exact(steps * instance.cycle_step, "the cycle")
        return Balance.from_positions(instance.at(cycle, to_solve=False), starts)

    def _keep_apart_and_in_range(self, rules: Restrictions) -> None:
        """Note, for each operation, what R8 and R9 ask of it."""
        position = {n: k for k, n in enumerate(self._sequence)}
        not_with = [op.not_with for op in self._operations]
        for members in rules.apart:
            places = sorted(position[n] for n in members)
            for j, k in itertools.pairwise(places):
                not_with[k] = max(not_with[k], j)
        zone, zoned, other = 0, -1, -1  # the latest zone, its last position, and that of another
        for k, n in enumerate(self._sequence):
            if rules.zone[n]:
                other = other if rules.zone[n] == zone else zoned
                zone, zoned, not_with[k] = rules.zone[n], k, max(not_with[k], other)
            time, needs, *_ = self._operations[k]
            window = rules.min_station[n], rules.max_station[n] or math.inf
            self._operations[k] = _OrderedOperation(time, needs, not_with[k], *window)

    def _keep_together(self, together: Sequence[Sequence[int]]) -> None:
        """R7: all the work from a list's first operation to its last lies on one station.

        So the first of them must find a station that suits them all. Lists that overlap in the
        order count as one.
        """
        position = {n: k for k, n in enumerate(self._sequence)}
        runs: list[list[int]] = []
        for places in sorted(sorted(position[n] for n in members) for members in together):
            if runs and places[0] < runs[-1][1]:
                runs[-1][1] = max(runs[-1][1], places[-1] + 1)
            else:
                runs.append([places[0], places[-1] + 1])
        for begin, end in runs:
            times, _, not_with, firsts, _ = zip(*self._operations[begin:end], strict=True)
            self._possible &= max(not_with) < begin
            self._longest = max(self._longest, sum(times))
            self._operations[begin] = self._operations[begin]._replace(
                needs=sum(times), not_with=max(not_with), first=max(firsts)
            )

    def _finishes_at(self, cycle: int) -> list[int]:
        """The finishes along the order, by the paper's (24), (26) and (37) and by R7–R9.

        The list is empty if the rules cannot all be kept at this cycle.
        """
        if not self._possible or cycle < self._longest:
            return []
        now, finishes = 0, [0] * (len(self._operations) + 1)  # and one for `not_with` = -1
        for k, (time, needs, not_with, first, last) in enumerate(self._operations):
            room = -now % cycle  # what is left of the station; 0 on a boundary
            station_start = now + room - cycle
            if needs > room or finishes[not_with] > station_start:
                now += room
            if first > 1:
                now = max(now, (first - 1) * cycle)
            finishes[k] = now = now + time
            if now > last * cycle:
                return []
        return finishes[:-1]
