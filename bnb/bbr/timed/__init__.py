"""Objective `time`, criterion (8): the earliest last finish, once the stations are minimised."""

from bnb.bbr.best_known import BestKnown
from bnb.bbr.problem_search import ProblemSearch


def minimise_time(best: BestKnown) -> None:
    """Improve the balance and the bound of `best` until they meet, or the attempt must stop.

    `best` must have a balance. If the search ends for lack of memory, the attempt's reason says so.
    """
    attempt = best.context.attempt
    search = ProblemSearch.of(attempt.problem, best.context, timed=True)
    assert search  # the line has a balance
    search.start_from(max(best.finishes), best.bound)
    best.pursue(search, attempt.must_stop)
    if search.search.out_of_memory:
        attempt.reason = attempt.reason or "memory limit"
