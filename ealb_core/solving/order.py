"""A fixed order of work, timed at any cycle. Each operation starts as early as the rules let it.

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


class _Step(NamedTuple):
    """One operation of the order."""

    time: int
    needs: int  # the room that it needs in order to start in mid-station
    apart_from: int  # the latest earlier step whose station it may not share, or -1
    first: int  # the stations that it may touch
    last: float


class Order:
    """The problem's operations in sequence. Cycles here are counted in the instance's steps."""

    def __init__(self, problem: Problem, sequence: Sequence[int]) -> None:
        self._problem = problem
        self._sequence = sequence
        instance = problem.instance
        self._unit = common_unit([instance.tick, instance.cycle_step])
        self._step = int(instance.cycle_step // self._unit)
        self._scale = int(instance.tick // self._unit)
        self._steps: list[_Step] = []
        self._longest = 1  # of what must lie within one station
        self._possible = True  # at some cycle
        last = None
        for k, n in enumerate(sequence):
            group, time = problem.groups[problem.group_of[n]], self._scale * problem.times[n]
            shares = last is group or (last is not None and last.share_after and group.share_before)
            needs = 0 if group.straddle else time
            self._steps.append(_Step(time, needs, -1 if shares else k - 1, 1, math.inf))
            if time > self._longest and group.kind is not Kind.INDIVISIBLE:
                self._longest = time
            last = group
        if problem.restrictions:
            self._restrict(problem.restrictions)
            self._join(problem.restrictions.together)

    @classmethod
    def of(cls, problem: Problem, balance: Balance) -> Self:
        """The order in which `balance` works, whatever its cycle."""
        start = {p.id: p.start for p in balance}
        starts = [start[problem.instance.operations[part[0]].id] for part in problem.parts]
        return cls(problem, sorted(range(len(starts)), key=starts.__getitem__))

    def finishes(self) -> list[int] | None:
        """Each operation's finish in ticks at the problem's cycle; None if the order cannot do."""
        if found := self._timed(self._scale * self._problem.cycle):
            return [t // self._scale for _, t in sorted(zip(self._sequence, found, strict=True))]
        return None

    def least_cycle(self, stations: int, below: int | None = None) -> int | None:
        """None if no cycle serves, or none `below` the given one.

        Bisection is sound, as a longer cycle needs no more stations.
        """

        def serves(steps: int) -> bool:
            found = self._timed(steps * self._step)
            return bool(found) and found[-1] <= stations * steps * self._step

        work = sum(step.time for step in self._steps)
        low = ceil_div(max(self._longest, work // stations), self._step)
        high = ceil_div(work, self._step) if below is None else below - 1
        if high < low or not serves(high):
            return None
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if serves(middle) else (middle + 1, high)
        return low

    def balance(self, steps: int) -> Balance:
        """The balance at this cycle, which must serve, in the user's operations and unit."""
        instance, starts = self._problem.instance, {}
        for n, finish in zip(self._sequence, self._timed(steps * self._step), strict=True):
            now = finish * self._unit
            for i in reversed(self._problem.parts[n]):
                now -= instance.operations[i].time
                starts[i] = now
        cycle = exact(steps * instance.cycle_step, "the cycle")
        return Balance.from_positions(instance.at(cycle, to_solve=False), starts)

    def _restrict(self, rules: Restrictions) -> None:
        """R8 and R9."""
        position = {n: k for k, n in enumerate(self._sequence)}
        apart_from = [step.apart_from for step in self._steps]
        for members in rules.apart:
            places = sorted(position[n] for n in members)
            for j, k in itertools.pairwise(places):
                apart_from[k] = max(apart_from[k], j)
        zone, zoned, other = 0, -1, -1  # the latest zone, its latest step, and that of another
        for k, n in enumerate(self._sequence):
            if rules.zone[n]:
                other = other if rules.zone[n] == zone else zoned
                zone, zoned, apart_from[k] = rules.zone[n], k, max(apart_from[k], other)
            time, needs, *_ = self._steps[k]
            window = rules.min_station[n], rules.max_station[n] or math.inf
            self._steps[k] = _Step(time, needs, apart_from[k], *window)

    def _join(self, together: Sequence[Sequence[int]]) -> None:
        """R7: all from the first of a list to its last is on one station, which the first finds."""
        position = {n: k for k, n in enumerate(self._sequence)}
        runs: list[list[int]] = []
        for places in sorted(sorted(position[n] for n in members) for members in together):
            if runs and places[0] < runs[-1][1]:
                runs[-1][1] = max(runs[-1][1], places[-1] + 1)
            else:
                runs.append([places[0], places[-1] + 1])
        for begin, end in runs:
            times, _, apart_from, firsts, _ = zip(*self._steps[begin:end], strict=True)
            self._possible &= max(apart_from) < begin
            self._longest = max(self._longest, sum(times))
            self._steps[begin] = self._steps[begin]._replace(
                needs=sum(times), apart_from=max(apart_from), first=max(firsts)
            )

    def _timed(self, cycle: int) -> list[int]:
        """Rules (24), (26) and (37), and the restrictions. Empty if they cannot all be kept."""
        if not self._possible or cycle < self._longest:
            return []
        now, finishes = 0, [0] * (len(self._steps) + 1)  # the last entry stands for "no step"
        for k, (time, needs, apart_from, first, last) in enumerate(self._steps):
            room = -now % cycle
            if needs > room or finishes[apart_from] > now + room - cycle:
                now += room
            if first > 1:
                now = max(now, (first - 1) * cycle)
            finishes[k] = now = now + time
            if now > last * cycle:
                return []
        return finishes[:-1]
