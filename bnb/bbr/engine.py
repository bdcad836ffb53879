"""The top of the engine: it takes an attempt through its searches to a result."""

from bnb.bbr.best_known import BestKnown
from bnb.bbr.problem_search import ProblemSearch, SearchContext
from bnb.bbr.threads import ThreadPool
from bnb.bbr.timed import minimise_time
from ealb_core.answers.result import Objective, Result
from ealb_core.solving.attempt import Attempt

_SEARCHES_KEPT = 4


class Engine:
    """One run. Under objective `cycle` it is asked about many cycles.

    A cycle that was left open is taken up where its search stopped.
    """

    def __init__(self, pool: ThreadPool) -> None:
        self._pool = pool
        self._open: dict[object, ProblemSearch] = {}

    def answer(self, attempt: Attempt) -> Result:
        """The best balance and bound that can be had within the attempt's limits.

        The stations are minimised first, even for objective (8): they allow far more reductions.
        """
        context = SearchContext(attempt, self._pool)
        best = BestKnown(context)
        question = attempt.problem.cycle, attempt.problem.times, attempt.enough
        stations = self._open.pop(question, None) or ProblemSearch.of(
            attempt.problem, context, enough=attempt.enough
        )
        if stations is None:
            best.infeasible = True
            return best.result()
        if attempt.options.objective is Objective.STATIONS:
            best.pursue(stations, attempt.must_stop)
            if not stations.search.ended:
                self._open[question] = stations
                self._open = dict([*self._open.items()][-_SEARCHES_KEPT:])
        else:
            best.pursue(stations, lambda: bool(best.finishes) or attempt.must_stop())
            if best.finishes and not attempt.must_stop():
                minimise_time(best, stations)
                return best.result()
        if stations.search.out_of_memory:
            attempt.reason = attempt.reason or "memory limit"
        return best.result()
