"""The question "can the line end by T?", put as a question about stations.

A **filler** is one more operation, which follows all others and takes the time from T to the end of
T's station. The line can end by T if it fits on that many stations along with the filler. Nothing
may follow a closing enclave on its station, so the balances that end with one are taken apart from
the rest. Each such kind of balance is an **ending**. `cases` searches them.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from bnb.bbr.kernel.layout import CLOSES
from bnb.bbr.reduce.line import Line
from bnb.bbr.reduce.reduction import Reduction, Sequencer, reduce_line
from bnb.bbr.reduce.restrictions import UNRESTRICTED
from bnb.bbr.timed.cuts import Cut, first_cuts


class Ending:
    """The balances of the line `whole` that end with the closing group `last`.

    If that is None, they are those that end with no closing group. `names` is as in `Reduction`.
    """

    def __init__(
        self, whole: Line, names: Sequence[int], last: range | None, sequencer: Sequencer
    ) -> None:
        self._whole, self._names, self._last, self._sequencer = whole, names, last, sequencer

    @property
    def is_possible(self) -> bool:
        """False if `together` lists would put more on the last station than it can have."""
        rules = self._whole.restrictions
        tied = bool(rules) and any(rules[op].together for op in self._last or ())
        return not tied or self._reduction is not None

    @property
    def reduction(self) -> Reduction:
        """The reduced line of an ending that `is_possible`."""
        assert self._reduction
        return self._reduction

    @cached_property
    def _reduction(self) -> Reduction | None:
        """As for objective `stations`, since a filler will follow every group."""
        line, names = self._whole, self._names
        if self._last is not None:
            line, old = ending_with(line, self._last)
            names = [names[op] for op in old]
        return reduce_line(line, names, False, self._sequencer)

    @cached_property
    def cuts(self) -> dict[range, list[Cut]]:
        """The `first_cuts` of the reduced line."""
        return first_cuts(self.reduction.line)


def endings(line: Line) -> list[range | None]:
    """Each closing group that can be the line's last, after None, which stands for all others."""
    closing = [group for group in line.groups if line.flags[group.start] & CLOSES]
    return [None, *(group for group in closing if not line.later[group[-1]])]


def ending_with(line: Line, last: range) -> tuple[Line, list[int]]:
    """The line on which the group `last` follows all else, and so need not close its station.

    The list has the number that each of its operations had before.
    """
    others = [op for op in range(len(line)) if op not in last]
    new = {op: number for number, op in enumerate([*others, *last])}
    before = [[new[j] for j in line.before[op]] for op in new]
    sinks = [new[op] for op in others if all(j in last for j in line.after[op])]
    flags = [line.flags[op] for op in new]
    for op in last:
        before[new[op]] = sorted({*before[new[op]], *sinks})
        flags[new[op]] &= ~CLOSES
    groups = [*(group for group in line.groups if group != last), last]
    moved = Line(
        line.cycle,
        [line.times[op] for op in new],
        flags,
        before,
        [range(new[group.start], new[group.start] + len(group)) for group in groups],
        [line.restrictions[op] for op in new] if line.restrictions else (),
    )
    return moved, list(new)


def with_filler(line: Line, target: int) -> Line:
    """The line with a filler for this target, as its last operation, unless that takes no time."""
    time = -target % line.cycle
    if not time:
        return line
    sinks: Sequence[int] = [op for op, later in enumerate(line.after) if not later]
    return replace(
        line,
        times=[*line.times, time],
        flags=[*line.flags, 0],
        before=[*line.before, sinks],
        groups=[*line.groups, range(len(line), len(line) + 1)],
        restrictions=[*line.restrictions, UNRESTRICTED] if line.restrictions else (),
    )
