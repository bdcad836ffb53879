"""The search of one problem: its reduction, the search of the reduced line, and the way back.

`engine` makes one for the user's problem. Other code may make one for a problem that it derives,
and run it a slice of steps at a time.
"""

import math
import time
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Self

from bnb.bbr.incumbent import Incumbent
from bnb.bbr.reduce.core import restricted_core
from bnb.bbr.reduce.line import Line
from bnb.bbr.reduce.reduction import Reduction, reduce
from bnb.bbr.search.scheduler import Search
from bnb.bbr.threads import ThreadPool
from ealb_core.solving.attempt import Attempt
from ealb_core.solving.problem import Problem

_MEMORY_SHARE = 0.85  # for the passes; the rest is for the tables
_ENCLAVE_SECONDS = 30.0  # the most that ordering the enclaves by themselves may take
_LATE_CORE_STEPS = 50_000, 2_000_000  # the late core is tried between these efforts of a search


class SearchContext:
    """What all searches of one attempt share: its limits, its threads and its counters."""

    def __init__(self, attempt: Attempt, pool: ThreadPool) -> None:
        self.attempt, self.pool = attempt, pool
        self.memory = int(_MEMORY_SHARE * attempt.memory)
        self.counters = Counter(passes=0, expanded=0, generated=0, steps=0, moves=0)

    def search(self, incumbent: Incumbent, *, improve: bool = True) -> Search:
        """A new search of the incumbent's line; see `Search` for `improve`."""
        return Search(incumbent, self.memory, self.pool, improve=improve)

    def count(self, search: Search) -> None:
        """Move what the search has counted so far to the counters of the attempt."""
        self.counters.update(search.counters)
        search.counters.clear()

    def stop_after(self, seconds: float) -> Callable[[], bool]:
        """A `must_stop` that is true after so many seconds from now, or at the attempt's limits."""
        until = time.monotonic() + seconds
        return lambda: self.attempt.must_stop() or time.monotonic() > until

    def order_enclaves(self, asked: Sequence[tuple[Line, bool]]) -> list[Sequence[int] | None]:
        """The `Sequencer` of `reduce`. The searches take turns, so that none starves the others."""
        must_stop = self.stop_after(min(_ENCLAVE_SECONDS, self.attempt.seconds_left() / 3))
        searches = [self.search(Incumbent(*question)) for question in asked]
        while not must_stop() and (waiting := [one for one in searches if not one.ended]):
            share = 2 * min(search.spent for search in waiting)
            for search in waiting:
                if search.spent <= share and not must_stop():
                    search.advance(must_stop)
        for search in searches:
            self.count(search)
        return [one.incumbent.sequence if one.incumbent.settled else None for one in searches]


class ProblemSearch:
    """A reduced line and its search. All times here are in the ticks of the problem.

    `search.ended` says whether there is more to do, and `search.spent` how many steps it has taken.
    """

    def __init__(self, reduction: Reduction, search: Search) -> None:
        self.reduction, self.search, self.incumbent = reduction, search, search.incumbent
        self._cores: dict[bool, Search | None] = {}  # by `late`, once it has been looked for
        self._sequence: Sequence[int] = ()
        self._finishes: list[int] = []

    @classmethod
    def of(
        cls,
        problem: Problem,
        context: SearchContext,
        *,
        timed: bool = False,
        enough: int | None = None,
    ) -> Self | None:
        """Search for the earliest last finish if `timed`, and else for the fewest stations.

        With `enough`, the only question is whether so many stations do. The result is None if the
        reduction already shows that the problem has no balance.
        """
        reduction = reduce(problem, timed, context.order_enclaves)
        if reduction is None:
            return None
        end = None if enough is None else enough * problem.cycle - reduction.offset
        return cls(reduction, context.search(Incumbent(reduction.line, timed, end)))

    @property
    def finishes(self) -> list[int]:
        """Each operation's finish in the best balance that this search has found, if any."""
        if self.incumbent.sequence and self.incumbent.sequence is not self._sequence:
            self._sequence = self.incumbent.sequence
            self._finishes = self.reduction.finishes(self._sequence)
        return self._finishes

    @property
    def bound(self) -> int:
        """A time before which no balance ends."""
        incumbent = self.incumbent
        # A bound of m stations says only that the last finish lies beyond station m − 1.
        least = incumbent.bound if incumbent.timed else incumbent.bound - incumbent.line.cycle + 1
        return self.reduction.offset + least

    def start_from(self, finish: int, bound: int) -> None:
        """Look only for balances that end before `finish`, given that none ends before `bound`."""
        offset = self.reduction.offset
        self.incumbent.finish = min(self.incumbent.finish, finish - offset)
        self.incumbent.raise_bound(bound - offset)

    def run(
        self,
        context: SearchContext,
        must_stop: Callable[[], bool],
        report: Callable[[], None] = lambda: None,
        steps: float = math.inf,
    ) -> None:
        """Go on until the search ends, `must_stop` is true, or about so many `steps` are spent.

        The steps cut no piece of work short, so slices do the same work as one long run. `report`
        is called after each piece.
        """
        search, until = self.search, self.search.spent + steps
        while self._wants_a_core() and search.spent < until and not (search.ended or must_stop()):
            self._take_a_turn(context, must_stop)
            report()
        search.run(must_stop, report, until)
        context.count(search)

    def _wants_a_core(self) -> bool:
        """Whether a search of the line's core may yet have a turn; see `_take_a_turn`."""
        line = self.incumbent.line
        if self.incumbent.timed or not line.restrictions:
            return False
        early_days = self.search.spent < _LATE_CORE_STEPS[1]
        return not self.incumbent.sequence or (line.has_windows and early_days)

    def _take_a_turn(self, context: SearchContext, must_stop: Callable[[], bool]) -> None:
        """Advance the search of the line or that of a core, whichever has had less effort.

        A core is a part of the line, so its bounds hold for the line, and it has far fewer loads
        to try. Until the line has a balance, the question is whether its restricted core has any.
        After that, it is how many stations the late core needs: the work that has to wait.
        """
        search, incumbent = self.search, self.incumbent
        late = bool(incumbent.sequence)
        due = not late or search.spent >= _LATE_CORE_STEPS[0]
        core = self._core(context, late=late) if due else None
        if core is None or core.ended or core.spent >= search.spent:
            search.advance(must_stop)
            return
        core.advance(must_stop)
        context.count(core)
        relaxed = core.incumbent
        incumbent.raise_bound(incumbent.line.horizon + 1 if relaxed.infeasible else relaxed.bound)
        if late:  # to learn that the core fits on fewer stations than this would tell nothing
            relaxed.raise_bound(min(incumbent.bound, relaxed.line.horizon))

    def _core(self, context: SearchContext, *, late: bool) -> Search | None:
        """The search of a core, or None if that is empty or the whole line."""
        if late not in self._cores:
            core = restricted_core(self.incumbent.line, late=late)
            self._cores[late] = None
            if 0 < len(core) < len(self.incumbent.line):
                enough = None if late else core.horizon
                self._cores[late] = context.search(Incumbent(core, False, enough))
        return self._cores[late]
