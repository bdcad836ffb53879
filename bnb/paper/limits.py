"""When a search stops early, and when it reports its progress (section 6).

The readable and the compiled search both ask here between steps. Reports fall due by the count of
steps and not by the clock. So a search that ends on a report, as under objective `cycle`, ends on
the same step in both, and on every machine.
"""

from collections.abc import Callable
from dataclasses import dataclass

from ealb_core.solving.attempt import Attempt

# A report may have to read the whole list, so the gap to the next one grows with the search.
_LEAST_GAP = 200  # steps
_GAP_DIVISOR = 2


@dataclass
class StepBudget:
    """What is left of the key `steps`."""

    left: int


class Limits:
    """The limits on one search: steps, time, memory and Ctrl-C."""

    def __init__(self, attempt: Attempt, budget: StepBudget) -> None:
        self._attempt = attempt
        self._budget = budget
        self._last_step = budget.left
        self._next_report = 0
        self._reported: int | None = None

    def allow(self, steps_taken: int, best: int | None, lower_bound: Callable[[], int]) -> bool:
        """Whether the search may take another step. If not, the attempt's `reason` says why.

        `best` is the incumbent's objective. It is reported with the bound, if it is new or a report
        is due.
        """
        attempt = self._attempt
        if steps_taken >= self._next_report or best != self._reported:
            self._next_report = steps_taken + max(_LEAST_GAP, steps_taken // _GAP_DIVISOR)
            self._reported = best
            if attempt.options.progress:
                attempt.report(best, lower_bound())
        if steps_taken >= self._last_step:
            attempt.reason = attempt.reason or "step limit"
        return not attempt.must_stop()

    @property
    def next_pause(self) -> int:
        """The count of steps at which `allow` must be asked again, if no incumbent comes sooner."""
        return min(self._next_report, self._last_step)

    def spend(self, steps_taken: int) -> None:
        """Charge a search that has ended to the budget."""
        self._budget.left -= steps_taken
