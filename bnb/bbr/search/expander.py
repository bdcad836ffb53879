"""Expands the parents of a layer in one thread, and keeps the best of their children.

This is a pass's only way into `kernel/expand.py`, which it calls a slice of steps at a time.
"""

from collections.abc import Callable, Iterator

from bnb.bbr.kernel.expand import expand
from bnb.bbr.kernel.layers import begin_layer, merge
from bnb.bbr.kernel.layout import NEVER, Frame, Guide, KernelStatus, Layers, Tables, quick_view

_SLICE = 100_000  # steps between two looks at the limits
_SUMMED = ("steps", "expanded", "generated", "cut")
_OF_THE_LAYER = ("station", "first_row", "parents", "width")


class Expander:
    """One thread's part in a pass. The keywords set the pass's fields of `KernelStatus`.

    Its `status` has the counts, and the best complete state that it has met.
    """

    def __init__(self, line: Tables, guide: Guide, layers: Layers, **of_the_pass: int) -> None:
        self._line, self._guide, self._frame = line, guide, Frame.blank(line)
        self.layers, self.record = layers, self._frame.status
        self.status = quick_view(KernelStatus, self.record)
        self.status.best = self.status.narrowest = NEVER
        for name, value in of_the_pass.items():
            setattr(self.status, name, value)
        self.stopped = False

    def work(
        self,
        must_stop: Callable[[], bool],
        onward: int = 0,
        has_overrun: Callable[[], bool] = lambda: False,
    ) -> None:
        """Go to the end of the layer, and on through later ones during the first `onward` steps.

        Once `has_overrun` is true, the layer's other parents, which rank worst, are given up.
        """
        status = self.status
        status.onward = status.steps + onward
        while status.parent < status.parents and not self.stopped:
            if has_overrun():
                status.parents = status.parent + 1
            self.stopped = must_stop()
            if not self.stopped:
                expand(self._line, self._guide, self._frame, self.layers, _SLICE)

    def work_on(self, shares: Iterator[range], must_stop: Callable[[], bool]) -> None:
        """Take shares of the layer's parents until none is left."""
        for share in shares:
            self.status.parent, self.status.parents = share.start, share.stop
            self.work(must_stop)

    def join(self, leader: "Expander") -> None:
        """Get ready to help with the leader's layer."""
        self.layers = self.layers._replace(memory_slots=leader.layers.memory_slots)
        for name in _OF_THE_LAYER:
            setattr(self.status, name, getattr(leader.status, name))
        begin_layer(self.layers, self.record)

    def absorb(self, helper: "Expander") -> None:
        """Take over all that a helper has found and counted."""
        own, other = self.status, helper.status
        merge(self.layers, self.record, helper.layers.children[: other.children])
        for name in _SUMMED:
            setattr(own, name, getattr(own, name) + getattr(other, name))
            setattr(other, name, 0)
        own.narrowest = min(own.narrowest, other.narrowest)
        if other.best < own.best:
            own.best, own.best_parent, own.best_last = (
                other.best,
                other.best_parent,
                other.best_last,
            )
        self.stopped |= helper.stopped
