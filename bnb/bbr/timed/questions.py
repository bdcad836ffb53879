"""One question to the engine: can the line, with this ending and these cuts, end by a target?

`cases` asks it. It puts `endings` and `cuts` together, and leads from an answer back to the user's
line.
"""

from collections.abc import Mapping
from itertools import chain

from bnb.bbr.bound.root import RootBounds
from bnb.bbr.incumbent import Incumbent
from bnb.bbr.kernel.layout import FULL
from bnb.bbr.problem_search import SearchContext
from bnb.bbr.reduce.reduction import Reduction
from bnb.bbr.timed.cuts import Cut, cut_line
from bnb.bbr.timed.endings import with_filler
from ealb_core.model.numbers import ceil_div

_WORTH_AN_ESTIMATE = 5000  # steps for each operation that a costly bound may take
_SET_UP = 1500  # steps for each operation that take about as long as beginning a search


class TargetQuestion:
    """Can the ending with this `reduction` and these `cuts` end by `target`?

    The target is in the problem's ticks. The search for the answer can be run in turns.
    """

    def __init__(
        self, reduction: Reduction, cuts: Mapping[range, Cut], target: int, context: SearchContext
    ) -> None:
        self.target, self._reduction, self._context = target, reduction, context
        line, self._parts, added = cut_line(reduction.line, cuts)
        self._end = (ceil_div(target, line.cycle) + added) * line.cycle - reduction.offset
        incumbent = Incumbent(with_filler(line, target), False, self._end)
        # Whether fewer stations would do is not asked, so no pass should aim there.
        incumbent.raise_bound(min(self._end, incumbent.line.horizon))
        # Passes give no balance that misses the target, so annealing has no good one to begin with.
        self._search = context.search(incumbent, improve=False)
        self.spent = 0  # steps

    def run(self, steps: int) -> int:
        """Search for about so many steps, or until there is an answer. Gives the steps taken."""
        search, before = self._search, self._search.spent
        search.run(self._context.attempt.must_stop, lambda: None, before + steps)
        self._context.count(search)
        # A search that is out of memory does nothing, and must not get every turn for that.
        taken = steps if search.out_of_memory else search.spent - before
        taken += 0 if self.spent else _SET_UP * len(search.incumbent.line)
        self.spent += taken
        return taken

    @property
    def answer(self) -> bool | None:
        """Yes or no, or None while it is open."""
        incumbent = self._search.incumbent
        if incumbent.sequence and incumbent.finish <= self._end:
            return True
        return False if incumbent.settled else None

    def earliest_target(self) -> int:
        """An estimate of the earliest target that the bin-packing bounds would leave open."""
        line, must_stop = self._search.incumbent.line, self._context.attempt.must_stop
        root = RootBounds(line, False)
        while root.deeper_after <= _WORTH_AN_ESTIMATE * len(line) and not must_stop():
            root = root.deeper(must_stop)
        needed = int(root.weights.sum(axis=0).max()) * line.cycle // FULL
        return self.target - (self._end - needed)

    def finishes(self) -> list[int]:
        """After a yes: the problem's finish times for the order of work that was found.

        They are a valid balance. It ends by the target, unless a cut stands for a range of cuts.
        """
        order = self._search.incumbent.sequence
        parts = (self._parts[op] for op in order if op < len(self._parts))  # not the filler
        return self._reduction.finishes(list(chain.from_iterable(parts)))
