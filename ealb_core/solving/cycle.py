"""Objective `cycle` for any search that minimises stations: ask it "do M stations do?" in turn.

The loop adds no heuristic of its own, and its plain bounds only choose what to ask. So a proof is
the solver's wherever the solver can give one, and two solvers remain two witnesses.
"""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from ealb_core.answers.result import SHARED_TEST, Result, Status
from ealb_core.model import limits
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance, Kind
from ealb_core.model.numbers import Time, ceil_div, exact, plain
from ealb_core.solving.attempt import Attempt
from ealb_core.solving.order import Order
from ealb_core.solving.problem import Group

_GLANCE_SHARE = 0.1  # of the time left, for a cycle that cannot end the search
_GLANCE_SECONDS = 2.0  # the same, without a time limit
_SKIM_SHARE = 0.05  # of a glance
_MISSES = 2  # glances that decide nothing, after which no more are spent on the way up
_PROOF_SHARE = 0.92  # for the cycle one step below the best; the rest is for the bound
_SIZES = ("peak_list", "variables", "rows")  # counters that make no sense summed


class CycleSearch:
    """One run. Cycles are counted in steps: all below `low` fail, and `high` has a balance."""

    def __init__(self, run: Attempt, stations: int, search: Callable[[Attempt], Result]):
        self._run, self._stations, self._search = run, stations, search
        self._problem = problem = run.problem
        self._line = line = problem.instance
        self._step = line.cycle_step
        self._blocks = [group for group in problem.groups if group.kind is Kind.INDIVISIBLE]
        whole = [
            time
            for time, g in zip(problem.times, problem.group_of, strict=True)
            if problem.groups[g].kind is not Kind.INDIVISIBLE
        ]
        self.low = self._least = max(1, self._steps(max(whole, default=0)))
        self.high = 0
        self._plain_bound = max(
            self._steps(_most_crowded(whole, stations)), ceil_div(line.work, stations * self._step)
        )
        self._best: Order | None = None
        self._proved_by = SHARED_TEST
        self._undecided: set[int] = set()
        self._hopeless: set[int] = set()  # undecided, and not for want of time
        self._counters: dict[str, int | float] = {}
        self._phases: Counter[str] = Counter()
        self._failure = self._obstacle = ""
        self._faults: tuple[str, ...] = ()

    def run(self) -> Result:
        """The least cycle, or at a limit the best one and a true bound."""
        groups = self._problem.groups
        if (needed := _stations_at_any_cycle(groups)) > self._stations:
            return self._infeasible(needed)
        self._take(Order(self._problem, [n for group in groups for n in group.members]))
        if self._best is None:
            answer = self._ask(self._unloaded(), math.inf, "any cycle")
            if self._refuted(answer):
                return self._infeasible(answer.lower_bound)
        if self._best is not None:
            try:
                self._climb()
                self._skim()
                while self._going() and self.high - 1 not in self._hopeless:
                    self._descend()
                    self._raise_bound()
                self._raise_bound()
            except MemoryError:
                self._obstacle = "memory limit"
        return self._result()

    def _climb(self) -> None:
        """Glance at cycles from the bound upwards. The optimum is mostly near, so strides grow."""
        stride = misses = 0
        while self._going() and misses < _MISSES:
            floor = max([self._bound(), *(c + 1 for c in self._undecided)])
            if floor >= self.high - 1:
                return
            misses += not self._try(
                floor + min(stride, (self.high - 1 - floor) // 2), self._glance()
            )
            stride = 4 * stride + 1 + floor // 256

    def _skim(self) -> None:
        """Bisect for the cycles that fail at once, so that even a run that ends open has them."""
        undecided = set(self._undecided)
        self._raise_bound(_SKIM_SHARE)
        self._undecided = undecided  # a longer look may well decide the others

    def _descend(self) -> None:
        """Work at the cycle one step below the best. While balances come, look further down too."""
        drop = 1
        while self._going() and self.high - 1 not in self._hopeless:
            steps = max(self.high - drop, min(self._bound(), self.high - 1))
            if steps in self._hopeless:
                steps = self.high - 1
            if steps < self.high - 1:
                self._try(steps, 4 * self._glance())
            else:
                bound_can_rise = self._bound() < min([*self._undecided, steps])
                share = _PROOF_SHARE if bound_can_rise else 1
                if not self._try(steps, share * self._run.seconds_left()):
                    return
            drop = 2 * drop if self.high <= steps else 1

    def _raise_bound(self, glances: float = 3) -> None:
        """With the proof out of reach, bisect below the cycles that were too hard."""
        while self._going():
            hard = min([*self._undecided, self.high - 1])
            if hard <= self._bound() or (glances < 1 and not self._undecided):
                return
            self._try((self._bound() + hard - 1) // 2, glances * self._glance())

    def _going(self) -> bool:
        self._undecided = {c for c in self._undecided if self.low <= c < self.high}
        if progress := self._run.options.progress:
            progress(self._cycle(self.high), self._cycle(self._bound()))
        return self.low < self.high and not (self._faults or self._run.must_stop())

    def _bound(self) -> int:
        return max(self.low, self._plain_bound)

    def _glance(self) -> float:
        left = self._run.seconds_left()
        return _GLANCE_SECONDS if left == math.inf else left * _GLANCE_SHARE

    def _try(self, steps: int, seconds: float) -> bool:
        """Ask the search about one cycle, and move `low` or `high`. False if it is undecided."""
        cycle, alike = self._equivalent(steps)
        self._undecided.update((steps, alike[0], alike[-1]))
        try:
            line = self._line.at(cycle)
        except InputError:
            self._hopeless.add(steps)
            self._obstacle = (
                f"the cycle {plain(cycle)} is past the limit of {limits.TICKS:,} ticks; "
                "round the times or take a larger step"
            )
            return False
        answer = self._ask(line, seconds, f"cycle {plain(cycle)}")
        if self._refuted(answer):
            self.low = max(self.low, alike.stop)
        elif steps < self.high and (answer.failure or answer.message != "time limit"):
            self._hopeless.add(steps)
            self._obstacle = answer.message
        return not self.low <= steps < self.high

    def _equivalent(self, steps: int) -> tuple[Time, range]:
        """The cycle to ask about, and all the cycles that its answer holds for.

        Where no block can cross a boundary, each load is a multiple of the times' divisor, and
        what a cycle has beyond such a multiple is of no use.
        """
        tick = self._line.tick
        ticks = int(self._cycle(steps) // tick)
        if not ticks or any(block.straddle or block.time > ticks for block in self._blocks):
            return self._cycle(steps), range(steps, steps + 1)
        return exact(ticks * tick, "the cycle"), range(self._steps(ticks), self._steps(ticks + 1))

    def _ask(self, line: Instance, seconds: float, title: str) -> Result:
        if trace := self._run.options.trace:
            trace(f"{title}: do {self._stations} stations do?")
        answer = self._search(self._run.trial(line, self._stations, seconds))
        for name, count in {"cycles": 1, **answer.counters}.items():
            so_far = self._counters.get(name, 0)
            self._counters[name] = max(so_far, count) if name in _SIZES else so_far + count
        self._phases.update(answer.phases)
        self._failure = self._failure or answer.failure
        self._faults = self._faults or answer.faults
        if answer.balance:  # even on too many stations, its order serves at some longer cycle
            self._take(Order.of(self._problem, answer.balance))
        if 0 < self.high < self.low:
            fault = f"it ruled out a valid balance at cycle {plain(self._cycle(self.high))}"
            self._faults, self._failure = (*self._faults, fault), self._failure or fault
        if self._faults:  # so its earlier refutations are not to be trusted either
            self.low = self._least
        return answer

    def _refuted(self, answer: Result) -> bool:
        """Whether the answer proves that the stations are too few, or that no number would do."""
        too_few = answer.status is Status.INFEASIBLE or (answer.lower_bound or 0) > self._stations
        if self._faults or not too_few:
            return False
        self._proved_by = answer.proved_by or "preparation"
        return True

    def _take(self, order: Order) -> None:
        steps = order.least_cycle(self._stations, self.high or None)
        if steps is not None:
            self._best, self.high = order, steps

    def _unloaded(self) -> Instance:
        """The line with times so short that only flags and restrictions can open a station."""
        operations = [replace(op, time=int(op.time > 0)) for op in self._line.operations]
        return self._line.replace(cycle=len(operations), operations=operations)

    def _infeasible(self, needed: Time | None) -> Result:
        cause = "the enclaves that do not share their stations"
        if self._line.restricted:
            cause = "its restrictions and enclaves" if self._line.enclaves else "its restrictions"
        effect = f"make the line need at least {needed}" if needed else "leave the line no balance"
        stations = f"{self._stations} station{'s' * (self._stations > 1)}"
        message = f"no cycle serves {stations}: {cause} {effect}"
        return self._with_totals(Result(Status.INFEASIBLE, None, None, message=message))

    def _result(self) -> Result:
        bound = self._cycle(self._bound())
        self._run.must_stop()
        reason = self._run.reason or self._obstacle or self._failure or "no proof was found"
        if self._best is None:
            return self._with_totals(Result(Status.UNKNOWN, None, bound, message=reason))
        balance, cycle = self._best.balance(self.high), self._cycle(self.high)
        if self._bound() < self.high:
            result = Result(Status.FEASIBLE, balance, bound, message=reason, cycle=cycle)
        else:
            result = Result(Status.OPTIMAL, balance, bound, cycle=cycle)
            if self.low < self.high:  # the search had no time to confirm the plain bound
                self._proved_by = SHARED_TEST
        return self._with_totals(result)

    def _with_totals(self, result: Result) -> Result:
        return replace(
            result,
            counters={"cycles": 0, **self._counters},
            proved_by=self._proved_by if result.proved else "",
            step=self._step,
            phases=self._phases,
            failure=self._failure,
            faults=self._faults,
        )

    def _steps(self, ticks: int) -> int:
        return ceil_div(ticks * self._line.tick, self._step)

    def _cycle(self, steps: int) -> Time:
        return exact(steps * self._step, "the cycle")


def _most_crowded(times: Sequence[int], stations: int) -> int:
    """Of the k·M + 1 longest operations that cannot be split, some station holds k + 1."""
    sums = [0, *itertools.accumulate(sorted(times, reverse=True))]
    ends = range(1, len(times) + 1, stations)
    return max((sums[end] - sums[end - k - 1] for k, end in enumerate(ends)), default=0)


def _stations_at_any_cycle(groups: Sequence[Group]) -> int:
    """An exclusive enclave has a station to itself; no other station has two first or two last."""
    others = [group for group in groups if group.share_before or group.share_after]
    first = sum(not group.share_before for group in others)
    last = sum(not group.share_after for group in others)
    return len(groups) - len(others) + max(first, last, bool(others))
