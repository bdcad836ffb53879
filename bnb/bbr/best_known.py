"""The best balance and bound of one attempt, gathered from its searches and given to the user."""

from collections.abc import Callable, Sequence

from bnb.bbr.problem_search import ProblemSearch, SearchContext
from ealb_core.answers.result import Result, Status


class BestKnown:
    """What is known about the attempt's problem, in its ticks.

    `finishes` has each operation's finish in the best balance, and is empty while there is none.
    No balance ends before `bound`.
    """

    def __init__(self, context: SearchContext) -> None:
        self.context = context
        self.finishes: Sequence[int] = ()
        self.bound = sum(context.attempt.problem.times)
        self.infeasible = False

    def improve(self, finishes: Sequence[int] = (), bound: int = 0) -> None:
        """Keep this valid balance and this true bound if they are better, and report progress."""
        attempt = self.context.attempt
        if finishes and finishes is not self.finishes:
            self.finishes = min(self.finishes or finishes, finishes, key=max)
        self.bound = max(self.bound, bound)
        value = attempt.value(max(self.finishes)) if self.finishes else None
        attempt.report(value, attempt.value(self.bound))

    def pursue(self, search: ProblemSearch, must_stop: Callable[[], bool]) -> None:
        """Run a search of the attempt's own problem, and take up all that it finds."""

        def take_up() -> None:
            if search.incumbent.infeasible:
                self.infeasible = True
            else:
                self.improve(search.finishes, search.bound)

        search.run(self.context, must_stop, take_up)
        take_up()

    def result(self) -> Result:
        """What the user gets."""
        attempt, counters = self.context.attempt, self.context.counters
        if self.infeasible:
            return Result(Status.INFEASIBLE, counters=counters, proved_by="search")
        return attempt.result(self.finishes or None, attempt.value(self.bound), counters)
