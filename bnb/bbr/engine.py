"""From a problem to a result: reduce it, search, and time the best order on the real line."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from bnb.bbr.incumbent import Incumbent
from bnb.bbr.reduce.core import restricted_core
from bnb.bbr.reduce.line import Line
from bnb.bbr.reduce.reduction import Reduction, reduce
from bnb.bbr.search.scheduler import Search
from bnb.bbr.threads import ThreadPool
from ealb_core.answers.result import Objective, Result, Status
from ealb_core.solving.attempt import Attempt

_MEMORY_SHARE = 0.85  # for the passes; the rest is for the tables
_ENCLAVE_SECONDS = 30.0  # the most that ordering the enclaves by themselves may take
_SEARCHES_KEPT = 4
_LATE_CORE_STEPS = 50_000, 2_000_000  # the late core is tried between these efforts of a search


class _Job(NamedTuple):
    """A reduced line and its search."""

    reduction: Reduction
    search: Search


class Engine:
    """One run. Under objective `cycle` it is asked about many cycles.

    A cycle that was left open is taken up where its search stopped.
    """

    def __init__(self, pool: ThreadPool) -> None:
        self._pool = pool
        self._open: dict[object, _Job] = {}

    def answer(self, attempt: Attempt) -> Result:
        """The fewest stations first, even for objective (8): they allow far more reductions."""
        answer = _Answer(attempt, self._pool)
        question = attempt.problem.cycle, attempt.problem.times, attempt.enough
        job = self._open.pop(question, None) or answer.prepare(timed=False)
        if job is None:
            return answer.result()
        if attempt.options.objective is Objective.STATIONS:
            answer.pursue(job, attempt.must_stop)
            if not job.search.ended:
                self._open[question] = job
                self._open = dict([*self._open.items()][-_SEARCHES_KEPT:])
        else:
            half = _within(attempt, attempt.seconds_left() / 2)
            answer.pursue(job, lambda: half() if answer.finishes else attempt.must_stop())
            if answer.finishes and not attempt.must_stop():
                job = answer.prepare(timed=True)
                assert job  # the line has a balance
                answer.pursue(job, attempt.must_stop)
        if job.search.out_of_memory:
            attempt.reason = attempt.reason or "memory limit"
        return answer.result()


class _Answer:
    """The best that is known for one attempt, in the ticks of its problem."""

    def __init__(self, attempt: Attempt, pool: ThreadPool) -> None:
        self._attempt, self._pool = attempt, pool
        self._memory = int(_MEMORY_SHARE * attempt.memory)
        self._counters = Counter(passes=0, expanded=0, generated=0, steps=0, moves=0)
        self.finishes: list[int] = []
        self._bound = 0
        self._infeasible = False
        self._taken: Sequence[int] | None = None

    def prepare(self, *, timed: bool) -> _Job | None:
        """A search that begins with what is known. None if reducing shows the line infeasible."""
        attempt = self._attempt
        reduction = reduce(attempt.problem, timed, self._order_enclaves)
        if reduction is None:
            self._infeasible = True
            return None
        line, offset = reduction.line, reduction.offset
        enough = None if attempt.enough is None else attempt.enough * line.cycle - offset
        incumbent = Incumbent(line, timed, enough)
        if self.finishes:
            incumbent.finish = min(incumbent.finish, max(self.finishes) - offset)
            incumbent.raise_bound(self._bound - offset)
        return _Job(reduction, Search(incumbent, self._memory, self._pool))

    def pursue(self, job: _Job, must_stop: Callable[[], bool]) -> None:
        """Go on with the search, and take up what it finds."""
        reduction, search = job
        take_up = partial(self._take_up, reduction, search.incumbent)
        if not search.incumbent.sequence:
            self._try_the_core(search, must_stop)
        if search.incumbent.line.has_windows and not search.incumbent.timed:
            take_up()
            self._try_the_late_core(search, must_stop)
        search.run(must_stop, take_up)
        take_up()
        self._counters.update(search.counters)
        search.counters.clear()

    def result(self) -> Result:
        """What the user gets."""
        attempt = self._attempt
        if self._infeasible:
            return Result(Status.INFEASIBLE, counters=self._counters, proved_by="search")
        return attempt.result(self.finishes or None, attempt.value(self._bound), self._counters)

    def _take_up(self, reduction: Reduction, incumbent: Incumbent) -> None:
        attempt = self._attempt
        if incumbent.infeasible:
            self._infeasible = True
            return
        if incumbent.sequence and incumbent.sequence is not self._taken:
            self._taken = incumbent.sequence
            found = reduction.finishes(self._taken)
            self.finishes = min(self.finishes or found, found, key=max)
        # A bound of m stations says only that the last finish lies beyond station m − 1.
        least = incumbent.bound if incumbent.timed else incumbent.bound - reduction.line.cycle + 1
        self._bound = max(self._bound, reduction.offset + least, sum(attempt.problem.times))
        value = attempt.value(max(self.finishes)) if self.finishes else None
        attempt.report(value, attempt.value(self._bound))

    def _try_the_core(self, search: Search, must_stop: Callable[[], bool]) -> None:
        """Until the line has a balance, take turns with a search for any balance of its core."""
        line = search.incumbent.line
        if not 0 < len(core := restricted_core(line)) < len(line):
            return
        relaxed = Search(Incumbent(core, False, core.horizon), self._memory, self._pool)
        while not (search.incumbent.sequence or search.ended or relaxed.ended or must_stop()):
            min(search, relaxed, key=lambda one: one.spent).advance(must_stop)
        self._counters.update(relaxed.counters)
        if relaxed.incumbent.infeasible:
            search.incumbent.raise_bound(line.horizon + 1)

    def _try_the_late_core(self, search: Search, must_stop: Callable[[], bool]) -> None:
        """For a while, take turns with a search for the fewest stations of the work that must wait.

        That may need more than all the work does by its bounds, and has far fewer loads to try.
        """
        incumbent, (first, last) = search.incumbent, _LATE_CORE_STEPS
        while search.spent < first and not (search.ended or must_stop()):
            search.advance(must_stop)
        if search.ended or search.spent >= last or must_stop():
            return
        if not 0 < len(core := restricted_core(incumbent.line, late=True)) < len(incumbent.line):
            return
        relaxed = Search(Incumbent(core, False), self._memory, self._pool)
        while search.spent < last and not (search.ended or relaxed.ended or must_stop()):
            min(relaxed, search, key=lambda one: one.spent).advance(must_stop)
            incumbent.raise_bound(relaxed.incumbent.bound)
            relaxed.incumbent.raise_bound(incumbent.bound)  # fewer stations would tell nothing
        self._counters.update(relaxed.counters)

    def _order_enclaves(self, asked: Sequence[tuple[Line, bool]]) -> list[Sequence[int] | None]:
        """The searches take turns, so that a hard enclave cannot starve the others."""
        attempt = self._attempt
        must_stop = _within(attempt, min(_ENCLAVE_SECONDS, attempt.seconds_left() / 3))
        searches = [Search(Incumbent(*question), self._memory, self._pool) for question in asked]
        while not must_stop() and (waiting := [one for one in searches if not one.ended]):
            share = 2 * min(search.spent for search in waiting)
            for search in waiting:
                if search.spent <= share and not must_stop():
                    search.advance(must_stop)
        for search in searches:
            self._counters.update(search.counters)
        return [one.incumbent.sequence if one.incumbent.settled else None for one in searches]


def _within(attempt: Attempt, seconds: float) -> Callable[[], bool]:
    until = time.monotonic() + seconds
    return lambda: attempt.must_stop() or time.monotonic() > until
