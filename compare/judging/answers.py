"""What a run states about its instance, in one form whether or not it came with a balance."""

from typing import NamedTuple

from compare.storing.records import Run, SolverKind
from ealb_core.answers.result import Status
from ealb_core.model.numbers import Time


class RunAnswer(NamedTuple):
    """A run's claims. The value is that of a valid balance, unless the answer is `unchecked`."""

    status: Status
    value: Time | None
    lower_bound: Time | None
    seconds: float | None  # None if a published table has none
    unchecked: bool = False

    @property
    def proved(self) -> bool:
        """Whether the claim is that nothing is left to decide."""
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)

    @property
    def gap(self) -> float | None:
        """The share of the value that is not proved necessary."""
        if not self.value or self.lower_bound is None:
            return None
        return float(self.value - self.lower_bound) / float(self.value)


def answer_of(run: Run) -> RunAnswer:
    """The run's result, or else the bare numbers that a program or a published table gave."""
    result, stated = run.result, run.unchecked
    if stated is None:
        return RunAnswer(result.status, result.value, result.lower_bound, result.seconds)
    if stated.infeasible:
        status = Status.INFEASIBLE
    elif stated.optimal:
        status = Status.OPTIMAL
    else:
        status = Status.UNKNOWN if stated.value is None else Status.FEASIBLE
    seconds = stated.seconds if run.origin.kind is SolverKind.PUBLISHED else result.seconds
    return RunAnswer(status, stated.value, stated.lower_bound, seconds, unchecked=True)
