"""The peer: CABS, the complete anytime beam search of didppy, as a plug-in solver.

A plain line runs the SALBP-1 model of Kuroiwa and Beck (2023). A line with enclaves, and any line
under objective (8), runs the step rule of docs/algorithm.md in the same style.
"""

import time
from collections.abc import Sequence
from typing import Any

import didppy as dp

from ealb_core.answers.result import Objective, Result
from ealb_core.model.instance import Instance
from ealb_core.solving.attempt import Attempt, Options
from ealb_core.solving.problem import Problem
from ealb_core.solving.run import attempt


def cabs(instance: Instance, options: Options) -> Result:
    """The solver that bench.yaml calls `didp-cabs`."""
    return attempt(instance, options, _solve)


def _solve(run: Attempt) -> Result:
    problem, timed = run.problem, run.options.objective is Objective.TIME
    model = _Model(problem, timed)
    if timed or any(group.kind for group in problem.groups):
        model.add_enclave_steps()
    else:
        model.add_plain_steps()
    limit = None if run.options.time_limit is None else max(1e-3, run.deadline - time.monotonic())
    solution = dp.CABS(model.model, time_limit=limit, quiet=True).search()
    counters = {"expanded": solution.expanded, "generated": solution.generated}
    run.reason = "time limit"
    if solution.cost is None:
        return run.result(None, solution.best_bound, counters)
    bound = solution.cost if solution.is_optimal else solution.best_bound
    return run.result(
        _finishes(problem, [step.name for step in solution.transitions]), bound, counters
    )


def _finishes(problem: Problem, steps: Sequence[str]) -> list[int]:
    finishes, now = [0] * len(problem.times), 0
    for step in steps:
        if step.startswith("open"):
            now += -now % problem.cycle
        if number := step.removeprefix("open"):
            finishes[int(number)] = now = now + problem.times[int(number)]
    return finishes


class _Model:
    """A state is the unplaced set and the time left on the open station; more time is better."""

    def __init__(self, problem: Problem, timed: bool) -> None:
        self.problem, self.timed = problem, timed
        self.model = model = dp.Model()
        self.operations = range(len(problem.times))
        self.kind = model.add_object_type(number=len(problem.times))
        self.unplaced = model.add_set_var(object_type=self.kind, target=list(self.operations))
        self.idle = model.add_int_resource_var(target=0, less_is_better=False)
        self.time = model.add_int_table(list(problem.times))
        model.add_base_case([self.unplaced.is_empty()])

    def add_plain_steps(self) -> None:
        """An operation that fits joins the station, and a new one opens only when none does."""
        cycle, times = self.problem.cycle, self.problem.times
        blocked = []
        for n in self.operations:
            conditions = [*self._is_ready(n), self.idle >= times[n]]
            effects = [(self.unplaced, self.unplaced.remove(n)), (self.idle, self.idle - times[n])]
            self._step(str(n), 0, effects, conditions)
            blocked.append(~conditions[0] | ~conditions[2] | ~conditions[1])
        self._step("open", 1, [(self.idle, cycle)], blocked, forced=True)
        self._add_bounds(times)

    def add_enclave_steps(self) -> None:
        """An operation joins the station if it may, and otherwise opens the next."""
        problem, cycle, idle = self.problem, self.problem.cycle, self.idle
        nobody = len(problem.groups)
        under_way = self.model.add_int_var(target=nobody)
        closed = self.model.add_int_resource_var(target=0, less_is_better=True)
        for n, length in enumerate(problem.times):
            g = problem.group_of[n]
            group = problem.groups[g]
            last = self._none_of([m for m in group.members if m != n])
            allowed = [*self._is_ready(n), (under_way == nobody) | (under_way == g)]
            joins = (closed == 0) & (idle > 0)
            if not group.straddle:
                joins &= idle >= length
            if not group.share_before:
                joins &= under_way == g
            common = [
                (self.unplaced, self.unplaced.remove(n)),
                (under_way, last.if_then_else(nobody, g)),
                (closed, 0 if group.share_after else last.if_then_else(1, 0)),
            ]
            opened = (length - idle + cycle - 1) // cycle
            effects = [*common, (idle, idle + opened * cycle - length)]
            self._step(str(n), length if self.timed else opened, effects, [*allowed, joins])
            cost = idle + length if self.timed else -(-length // cycle)
            self._step(f"open{n}", cost, [*common, (idle, -length % cycle)], [*allowed, ~joins])
        if self.timed:
            self.model.add_dual_bound(self.time[self.unplaced])
        else:
            rigid = (problem.groups[g] for g in problem.group_of)
            self._add_bounds(
                [
                    0 if g.straddle or t > cycle else t
                    for t, g in zip(problem.times, rigid, strict=True)
                ]
            )

    def _add_bounds(self, sizes: Sequence[int]) -> None:
        """The three bin-packing bounds: by time, by halves of a station, and by sixths."""
        cycle, unplaced, idle = self.problem.cycle, self.unplaced, self.idle
        self.model.add_dual_bound((self.time[unplaced] - idle + cycle - 1) // cycle)
        halves = self.model.add_int_table([(2 * t > cycle) + (2 * t >= cycle) for t in sizes])
        self.model.add_dual_bound(
            (halves[unplaced] + 1) // 2 - (2 * idle >= cycle).if_then_else(1, 0)
        )
        steps = [
            (3 * t >= cycle, 3 * t > cycle, 3 * t >= 2 * cycle, 3 * t > 2 * cycle) for t in sizes
        ]
        sixths = self.model.add_int_table([2 * a + b + c + 2 * d for a, b, c, d in steps])
        self.model.add_dual_bound(
            (sixths[unplaced] + 5) // 6 - (3 * idle >= cycle).if_then_else(1, 0)
        )

    def _is_ready(self, n: int) -> list[Any]:
        return [self.unplaced.contains(n), self._none_of(self.problem.before[n])]

    def _none_of(self, operations: Sequence[int]) -> Any:
        chosen = self.model.create_set_const(object_type=self.kind, value=list(operations))
        return self.unplaced.isdisjoint(chosen)

    def _step(
        self, name: str, cost: Any, effects: list[Any], conditions: list[Any], forced: bool = False
    ) -> None:
        total = cost + dp.IntExpr.state_cost()
        step = dp.Transition(name=name, cost=total, effects=effects, preconditions=conditions)
        self.model.add_transition(step, forced=forced)
