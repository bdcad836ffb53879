"""Objective `cycle`, for any search that minimises stations. `run.py` calls it.

The search is asked, at one cycle after another, whether the line's M stations are enough. A longer
cycle never needs more stations, so a balance at c and a proof that c − step fails settle the
optimum. docs/model.md says in which order cycles are tried.

Each balance that comes back is timed again at the least cycle that its order of work allows. Beyond
that the loop has no heuristic, and its simple bound only chooses what to ask. So a proof is the
solver's wherever the solver can give one, and the agreement of two solvers remains evidence.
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

_SHORT_TRY_SHARE = 0.1  # of the time left, for a cycle that cannot end the search
_SHORT_TRY_SECONDS = 2.0  # the same, without a time limit
_QUICK_BISECTION = 0.05  # of a short try, for each cycle of the first bisection
_UNDECIDED_TRIES = 2  # after so many, the search upwards gives up
_PROOF_SHARE = 0.92  # for the cycle one step below the best; the rest is for the bound
_PEAK_COUNTERS = ("peak_list", "variables", "rows")  # of these the largest counts, not the sum


class CycleSearch:
    """The search for the least cycle of `run.problem` on so many `stations`.

    Cycles are counted in steps. All those below `_low` are known to fail. `_high` is the least with
    a balance, whose order of work is `_best`; it is 0 until there is one. The search ends when the
    two meet.
    """

    def __init__(self, run: Attempt, stations: int, search: Callable[[Attempt], Result]):
        self._run, self._stations, self._search = run, stations, search
        self._problem = problem = run.problem
        self._line = line = problem.instance
        self._step = line.cycle_step
        self._blocks = [group for group in problem.groups if group.kind is Kind.INDIVISIBLE]
        unsplittable = [
            time
            for n, time in enumerate(problem.times)
            if problem.group(n).kind is not Kind.INDIVISIBLE
        ]
        self._low = self._longest_operation = max(1, self._steps(max(unsplittable, default=0)))
        self._high = 0
        self._simple_bound = max(
            self._steps(_most_crowded(unsplittable, stations)),
            ceil_div(line.work, stations * self._step),
        )
        self._best: Order | None = None
        self._proved_by = SHARED_TEST
        self._undecided: set[int] = set()  # cycles that were tried without an answer
        self._unanswerable: set[int] = set()  # those of them for which more time would not help
        self._counters: dict[str, int | float] = {}
        self._phases: Counter[str] = Counter()
        self._failure = ""
        self._obstacle = ""  # why there is no proof, if not for a limit of the whole run
        self._faults: tuple[str, ...] = ()

    def run(self) -> Result:
        """The least cycle with its balance; at a limit, the best one found and a true bound."""
        groups = self._problem.groups
        if (needed := _stations_at_any_cycle(groups)) > self._stations:
            return self._infeasible(needed)
        self._keep_if_better(Order(self._problem, [n for group in groups for n in group.members]))
        if self._best is None:
            answer = self._ask(self._with_unit_times(), math.inf, "any cycle")
            if self._refuted(answer):
                return self._infeasible(answer.lower_bound)
        if self._best is not None:
            try:
                self._search_upwards()
                self._bisect_quickly()
                while self._goes_on() and self._high - 1 not in self._unanswerable:
                    self._search_downwards()
                    self._raise_bound()
                self._raise_bound()
            except MemoryError:
                self._obstacle = "memory limit"
        return self._result()

    def _search_upwards(self) -> None:
        """Short tries from the bound upwards. The optimum is mostly near, so strides grow."""
        stride = undecided_tries = 0
        while self._goes_on() and undecided_tries < _UNDECIDED_TRIES:
            floor = max([self._bound(), *(c + 1 for c in self._undecided)])
            if floor >= self._high - 1:
                return
            steps = floor + min(stride, (self._high - 1 - floor) // 2)
            if not self._try(steps, self._short_try_seconds()):
                undecided_tries += 1
            stride = 4 * stride + 1 + floor // 256

    def _bisect_quickly(self) -> None:
        """Rule out the cycles that fail at once, so that a run without a proof has that bound."""
        undecided = set(self._undecided)
        self._raise_bound(_QUICK_BISECTION)
        self._undecided = undecided  # a longer look may well decide the others

    def _search_downwards(self) -> None:
        """Work at the cycle one step below the best. While balances come, try further down too."""
        drop = 1
        while self._goes_on() and self._high - 1 not in self._unanswerable:
            steps = max(self._high - drop, min(self._bound(), self._high - 1))
            if steps in self._unanswerable:
                steps = self._high - 1
            if steps < self._high - 1:
                self._try(steps, 4 * self._short_try_seconds())
            else:
                bound_can_rise = self._bound() < min([*self._undecided, steps])
                share = _PROOF_SHARE if bound_can_rise else 1
                if not self._try(steps, share * self._run.seconds_left()):
                    return
            drop = 2 * drop if self._high <= steps else 1

    def _raise_bound(self, tries: float = 3) -> None:
        """Bisect between the bound and the least cycle that is undecided.

        Each cycle gets the time of so many short `tries`.
        """
        while self._goes_on():
            hard = min([*self._undecided, self._high - 1])
            if hard <= self._bound() or (tries < 1 and not self._undecided):
                return
            self._try((self._bound() + hard - 1) // 2, tries * self._short_try_seconds())

    def _goes_on(self) -> bool:
        """Report the progress, and say whether anything is left to decide within the limits."""
        self._undecided = {c for c in self._undecided if self._low <= c < self._high}
        if progress := self._run.options.progress:
            progress(self._cycle(self._high), self._cycle(self._bound()))
        return self._low < self._high and not (self._faults or self._run.must_stop())

    def _bound(self) -> int:
        """The lower bound to report: what the search has proved, or the simple bound."""
        return max(self._low, self._simple_bound)

    def _short_try_seconds(self) -> float:
        left = self._run.seconds_left()
        return _SHORT_TRY_SECONDS if left == math.inf else left * _SHORT_TRY_SHARE

    def _try(self, steps: int, seconds: float) -> bool:
        """Ask the search about one cycle, and move `_low` or `_high`. False if it is undecided."""
        cycle, alike = self._equivalent(steps)
        self._undecided.update((steps, alike[0], alike[-1]))
        try:
            line = self._line.at(cycle)
        except InputError:
            self._unanswerable.add(steps)
            self._obstacle = (
                f"the cycle {plain(cycle)} is past the limit of {limits.TICKS:,} ticks; "
                "round the times or take a larger step"
            )
            return False
        answer = self._ask(line, seconds, f"cycle {plain(cycle)}")
        if self._refuted(answer):
            self._low = max(self._low, alike.stop)
        elif steps < self._high and (answer.failure or answer.message != "time limit"):
            self._unanswerable.add(steps)
            self._obstacle = answer.message
        return not self._low <= steps < self._high

    def _equivalent(self, steps: int) -> tuple[Time, range]:
        """The cycle to ask about, and all the cycles, in steps, that its answer holds for.

        Where no block can cross a boundary, each load is a multiple of the times' divisor, and what
        a cycle has beyond such a multiple is of no use. If all times are multiples of 5, the cycles
        20 to 24 are one question.
        """
        tick = self._line.tick
        ticks = int(self._cycle(steps) // tick)
        if not ticks or any(block.straddle or block.time > ticks for block in self._blocks):
            return self._cycle(steps), range(steps, steps + 1)
        return exact(ticks * tick, "the cycle"), range(self._steps(ticks), self._steps(ticks + 1))

    def _ask(self, line: Instance, seconds: float, title: str) -> Result:
        """Run the search on `line`, and take over its counters, its faults and its balance."""
        if trace := self._run.options.trace:
            trace(f"{title}: do {self._stations} stations do?")
        answer = self._search(self._run.trial(line, self._stations, seconds))
        for name, count in {"cycles": 1, **answer.counters}.items():
            so_far = self._counters.get(name, 0)
            self._counters[name] = max(so_far, count) if name in _PEAK_COUNTERS else so_far + count
        self._phases.update(answer.phases)
        self._failure = self._failure or answer.failure
        self._faults = self._faults or answer.faults
        if answer.balance:  # even on too many stations, its order serves at some longer cycle
            self._keep_if_better(Order.of(self._problem, answer.balance))
        if 0 < self._high < self._low:
            fault = f"it ruled out a valid balance at cycle {plain(self._cycle(self._high))}"
            self._faults, self._failure = (*self._faults, fault), self._failure or fault
        if self._faults:  # so its earlier refutations are not to be trusted either
            self._low = self._longest_operation
        return answer

    def _refuted(self, answer: Result) -> bool:
        """Whether the answer proves that the stations are too few, or that no number would do."""
        too_few = answer.status is Status.INFEASIBLE or (answer.lower_bound or 0) > self._stations
        if self._faults or not too_few:
            return False
        self._proved_by = answer.proved_by or "preparation"
        return True

    def _keep_if_better(self, order: Order) -> None:
        """Make `order` the best one if it allows a shorter cycle than the best so far."""
        steps = order.least_cycle(self._stations, self._high or None)
        if steps is not None:
            self._best, self._high = order, steps

    def _with_unit_times(self) -> Instance:
        """The line with times so short that only flags and restrictions can open a station.

        If the stations are too few for this line, no cycle serves.
        """
        operations = [replace(op, time=int(op.time > 0)) for op in self._line.operations]
        return self._line.replace(cycle=len(operations), operations=operations)

    def _infeasible(self, needed: Time | None) -> Result:
        cause = "the enclaves that do not share their stations"
        if self._line.restricted:
            cause = "its restrictions and enclaves" if self._line.enclaves else "its restrictions"
        effect = f"make the line need at least {needed}" if needed else "leave the line no balance"
        stations = "1 station" if self._stations == 1 else f"{self._stations} stations"
        message = f"no cycle serves {stations}: {cause} {effect}"
        return self._with_totals(Result(Status.INFEASIBLE, None, None, message=message))

    def _result(self) -> Result:
        bound = self._cycle(self._bound())
        self._run.must_stop()  # sets the reason
        reason = self._run.reason or self._obstacle or self._failure or "no proof was found"
        if self._best is None:
            return self._with_totals(Result(Status.UNKNOWN, None, bound, message=reason))
        balance, cycle = self._best.balance(self._high), self._cycle(self._high)
        if self._bound() < self._high:
            result = Result(Status.FEASIBLE, balance, bound, message=reason, cycle=cycle)
        else:
            result = Result(Status.OPTIMAL, balance, bound, cycle=cycle)
            if self._low < self._high:  # the search had no time to confirm the simple bound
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
        """The least cycle, in steps, that is at least so many ticks."""
        return ceil_div(ticks * self._line.tick, self._step)

    def _cycle(self, steps: int) -> Time:
        return exact(steps * self._step, "the cycle")


def _most_crowded(times: Sequence[int], stations: int) -> int:
    """A bound on the cycle: of the k·M + 1 longest operations, one of M stations holds k + 1.

    With times 9, 8 and 7 on two stations, one station holds two of them, so at least 8 + 7. `times`
    are those of the operations that cannot be split.
    """
    sums = [0, *itertools.accumulate(sorted(times, reverse=True))]
    ends = range(1, len(times) + 1, stations)
    return max((sums[end] - sums[end - k - 1] for k, end in enumerate(ends)), default=0)


def _stations_at_any_cycle(groups: Sequence[Group]) -> int:
    """A bound on the stations that holds however long the cycle is.

    An enclave that shares neither side has a station to itself. Any other station has at most one
    enclave that must come first, and one that must come last.
    """
    others = [group for group in groups if group.share_before or group.share_after]
    first = sum(not group.share_before for group in others)
    last = sum(not group.share_after for group in others)
    return len(groups) - len(others) + max(first, last, bool(others))
