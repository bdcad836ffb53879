"""One pass: station by station, keeping the best states of each layer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from bnb.bbr.direction import Direction
from bnb.bbr.kernel import layout as at
from bnb.bbr.kernel.layout import NEVER, NONE, POOL, Frame, Guide, Integers
from bnb.bbr.kernel.loads import expand
from bnb.bbr.kernel.memory import index
from bnb.bbr.memory import Memory, slots_for
from instances.numbers import ceil_div

_SLICE = 200_000  # steps between two looks at the limits
_BUFFER = 256  # children that can be listed beyond the width, at the least


@dataclass(frozen=True)
class Effort:
    """How far a pass may go before it gives states up."""

    width: int  # states kept on a layer
    budget: int  # steps to list one state's loads
    memory: int  # bytes


class Beam:
    """Looks for a balance that ends by `target`. If no state is given up, it finds the best.

    `floors[k]` is idle time that every such balance has on its first k stations in this direction.
    The floors of the `opposite` direction bound what is still to come.
    """

    def __init__(
        self, direction: Direction, guide: Guide, target: int, opposite: Sequence[int], effort: Effort, program=None
    ) -> None:
        self.program, self.refreshed, self.lps, self.lpt = program, 0, 0, 0
        self.direction, self.guide, self.effort, self.opposite = direction, guide, effort, opposite
        line, words = direction.line, len(direction.tables.free)
        self.stations = ceil_div(target, line.cycle)
        self.slack = self.stations * line.cycle - sum(line.times)
        # What the target leaves of the last station. A backward pass begins after it.
        self.unused = -target % line.cycle
        self.width = max(1, min(effort.width, effort.memory // (320 * (at.PLACED + words))))
        self.memory = Memory(words, self.width * self.stations, effort.memory * 3 // 4 + 2**16)
        self.children = np.empty((2 * self.width + _BUFFER, at.PLACED + words), np.int64)
        self.status = np.zeros(at.STATUS_SIZE, np.int64)
        self.status[[at.STATIONS, at.BUDGET]] = self.stations, effort.budget
        self.status[[at.LEAST_LOST, at.BEST]] = NEVER
        self.status[at.TARGET] = target + self.unused * direction.backward
        self.frame = _frame(len(line), words, self.status)
        self.floors = [0]
        self.sizes = []
        self.overflowed = self.out_of_memory = self.stopped = False

    @property
    def exhaustive(self) -> bool:
        """Whether nothing was given up, so that no better balance exists."""
        return bool(self.status[at.LEAST_LOST] == NEVER and not self.stopped)

    def run(self, must_stop: Callable[[], bool]) -> list[int] | None:
        """The best order of work that the pass finds."""
        layer = np.zeros((1, self.children.shape[1]), np.int64)
        layer[0, [at.PARENT, at.ACTIVE]] = NONE
        layer[0, [at.VALUE, at.IDLE]] = self.unused * self.direction.backward
        for station in range(self.stations):
            if not len(layer) or self.stopped or self.status[at.BEST] <= station * self.direction.line.cycle:
                break
            self.status[at.BASE] = self.memory.size
            self._refresh(layer)
            layer = self._next_layer(self.memory.admit(layer, self.direction.line.cycle), station, must_stop)
            self.sizes.append(len(layer))
            self.floors.append(int(layer[:, at.IDLE].min(initial=self.status[at.LEAST_LOST])))
        self.floors += [int(self.status[at.LEAST_LOST])] * (self.stations + 1 - len(self.floors))
        if self.status[at.BEST] == NEVER:
            return None
        return self.direction.sequence(self.memory.path(self.status[at.BEST_PARENT]))

    def _next_layer(self, parents: Integers, station: int, must_stop: Callable[[], bool]) -> Integers:
        status, direction, memory = self.status, self.direction, self.memory
        left = self.stations - station - 1
        to_come = max(self.opposite[left], 0 if direction.backward or not left else self.unused)
        due = direction.due[min(left, len(direction.due) - 1)]
        status[at.STATION], status[at.SLACK], status[at.THRESHOLD] = station, self.slack - to_come, NEVER
        status[at.AT], status[at.DEPTH], status[at.CHILDREN] = 0, NONE, 0
        # Layers narrow towards the end, so this one may take more than an equal share.
        free = len(memory.rows) - memory.size
        width = min(self.width, max(0, free - left) * 2 // (left + 2) + (free > 0))

        # The buffer starts small, as clearing a table for the full width would cost more than it holds.
        listed = self.children[: 4 * len(parents) + _BUFFER]
        slots = slots_for(len(listed))
        while status[at.AT] < len(parents):
            if must_stop():
                self.stopped = True
                break
            if status[at.CHILDREN] == len(listed):
                self._keep_best(width)
                listed = self.children[: 4 * len(listed)]
                slots = slots_for(len(listed))
                index(slots, listed[: status[at.CHILDREN]])
            expand(direction.tables, self.guide, self.frame, parents, due, listed, slots, memory.rows, memory.slots, _SLICE)
        self._keep_best(width)
        layer = listed[: status[at.CHILDREN]]
        return layer[np.argsort(layer[:, at.COST])]  # the best go first, and set the threshold early

    def _refresh(self, layer):
        import time
        from bnb.bbr.direction import X
        names = self.direction.names
        left = len(names) - int(np.bitwise_count(layer[0, at.PLACED:].view(np.uint64)).sum())
        if not self.program or self.status[at.STEPS] - self.refreshed < X("RF", 2) * left**2 + X("RC", 50000):
            return
        t = time.time()
        self.refreshed = self.status[at.STEPS]
        sample = np.ascontiguousarray(layer[:: len(layer) // 1024 + 1, at.PLACED:])
        unplaced = 1 - np.unpackbits(sample.view(np.uint8), axis=1, count=len(names), bitorder="little").mean(axis=0)
        weights = self.guide.weights
        totals = unplaced @ weights
        back = np.argsort(names)
        found = self.program.weights(unplaced[back], weights[back, totals.argmax()])[names]
        if unplaced @ found > totals.max():
            weights[:, totals.argmin()] = found
        self.lps += 1
        self.lpt += time.time() - t

    def _keep_best(self, width: int) -> None:
        status = self.status
        listed = self.children[: status[at.CHILDREN]]
        if len(listed) <= width:
            return
        self.overflowed = True
        self.out_of_memory |= width < self.effort.width
        ranked = np.argpartition(listed[:, at.COST], width)
        status[at.THRESHOLD] = listed[ranked[width], at.COST]
        status[at.LEAST_LOST] = listed[ranked[width:], at.IDLE].min(initial=status[at.LEAST_LOST])
        listed[:width] = listed[ranked[:width]]
        status[at.CHILDREN] = width


def _frame(size: int, words: int, status: Integers) -> Frame:
    return Frame(
        placed=np.empty(words, np.int64),
        ready=np.empty(words, np.int64),
        near=np.empty(words, np.int64),
        chain=np.empty(size, np.int64),
        sums=np.empty((size + 1, at.SUM_WORDS), np.int64),
        sums_row=np.empty(size, np.int64),
        gain=np.zeros(size, np.int32),
        gains=np.empty((size + 1, 256), np.int32),
        gains_row=np.empty(size, np.int64),
        stack=np.empty((size + 1, at.ROLE + 1), np.int64),
        left=np.empty(POOL, np.int32),
        spare=np.empty(POOL, np.int32),
        status=status,
    )
