"""The best balance and lower bound of one reduced line.

Every worker of a search reads its target here, and the scheduler enters what they find.
"""

from collections.abc import Sequence

from bnb.bbr.kernel.layout import NEVER
from bnb.bbr.reduce.line import Line


class Incumbent:
    """`finish` is that of the best balance known and `bound` a lower bound, both in ticks.

    Unless `timed`, both are rounded up to whole stations. If `enough` is given, the only question
    is whether a balance ends by then. While no balance is known, `sequence` is empty and `finish`
    lies just beyond the line's horizon.
    """

    def __init__(self, line: Line, timed: bool, enough: int | None = None) -> None:
        self.line, self.timed, self._enough = line, timed, enough
        self._unit = 1 if timed else line.cycle
        self.sequence: Sequence[int] = ()
        self.finish = line.horizon + self._unit
        self.offer(range(len(line)))
        self.bound = self._round(sum(line.times))

    @property
    def target(self) -> int:
        """The latest finish that is of interest."""
        better = self.finish - self._unit
        return better if self._enough is None else min(better, self._enough)

    @property
    def settled(self) -> bool:
        """Whether no better balance exists, or else the question has its answer."""
        return self.bound > self.target or self.finish <= min(self._enough or 0, self.line.horizon)

    @property
    def has_balance(self) -> bool:
        """Whether one is known, here or to whoever set `finish`."""
        return self.finish <= self.line.horizon

    @property
    def infeasible(self) -> bool:
        """Whether no balance exists."""
        return self.bound > self.line.horizon

    def finish_of(self, sequence: Sequence[int]) -> int:
        """When the line ends if the work is done in this order; NEVER if it cannot be."""
        return self._round(max(self.line.finishes(sequence), default=NEVER))

    def offer(self, sequence: Sequence[int]) -> None:
        """Keep this order of work if it is the best so far."""
        if (finish := self.finish_of(sequence)) < self.finish:
            self.sequence, self.finish = sequence, finish

    def raise_bound(self, bound: int) -> None:
        """Take note that no balance ends before `bound`."""
        self.bound = max(self.bound, self._round(bound))

    def _round(self, time: int) -> int:
        return time + -time % self._unit
