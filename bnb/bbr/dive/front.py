"""The stations that a dive has filled from the start of the line, and what is ready after them.

The LP's loads name only kinds of operation. For `diver`, this picks operations that can come next.
"""

from collections.abc import Sequence

import numpy as np

from bnb.bbr.bound.packing_lp import Mask
from bnb.bbr.kernel.layout import CLOSES, NONE, OPENS, Integers
from bnb.bbr.kernel.relations import AFTER
from bnb.bbr.reduce.line import Line


class Front:
    """A stack of loads that keep precedence, on a line whose operations each lie on one station.

    Of the ready operations of one `kind`, a load takes the one with the most work behind it.
    """

    def __init__(self, line: Line, kind: Integers) -> None:
        self._line, self._kind = line, kind.tolist()
        self._behind: list[int] = line.closure.work[AFTER].tolist()
        self._waiting = [len(earlier) for earlier in line.before]
        self._ready: list[set[int]] = [set() for _ in range(kind.max() + 1)]
        for op, waiting in enumerate(self._waiting):
            if not waiting:
                self._ready[self._kind[op]].add(op)
        self.loads: list[list[int]] = []
        self.unplaced = np.ones(len(line), np.bool_)

    @property
    def ready(self) -> Mask:
        """The unplaced operations whose predecessors are all placed."""
        ready: Mask = self.unplaced & (np.array(self._waiting) == 0)
        return ready

    def work_behind(self, load: Sequence[int]) -> int:
        """The most that any of its operations has."""
        return max(self._behind[op] for op in load)

    def realise(self, kinds: Sequence[int]) -> list[int] | None:
        """Operations of these kinds that can be the next load, or None if none are found.

        One of them may be ready only once another is on the station.
        """
        load: list[int] = []
        wanted = [kind for kind in kinds if kind != NONE]
        while (kind := next((kind for kind in wanted if self._ready[kind]), None)) is not None:
            wanted.remove(kind)
            load.append(max(self._ready[kind], key=self._behind.__getitem__))
            self._place(load[-1])
        for op in reversed(load):
            self._take_back(op)
        return load if not wanted and self._keeps_enclaves_apart(load) else None

    def push(self, load: list[int]) -> None:
        """Fill the next station with a load from `realise`."""
        for op in load:
            self._place(op)
        self.loads.append(load)
        self.unplaced[load] = False

    def pop(self) -> None:
        """Empty the last station."""
        load = self.loads.pop()
        for op in reversed(load):
            self._take_back(op)
        self.unplaced[load] = True

    def stations(self) -> Integers:
        """The station of each operation, once all are placed."""
        station = np.empty(len(self._line), np.int64)
        for number, load in enumerate(self.loads):
            station[load] = number
        return station

    def _keeps_enclaves_apart(self, load: Sequence[int]) -> bool:
        """R6: what opens the station has no predecessor on it, and what closes it no successor."""
        line = self._line
        return not any(
            (line.flags[op] & OPENS and other in line.before[op])
            or (line.flags[op] & CLOSES and other in line.after[op])
            for op in load
            if line.flags[op]
            for other in load
        )

    def _place(self, op: int) -> None:
        self._ready[self._kind[op]].remove(op)
        for later in self._line.after[op]:
            self._waiting[later] -= 1
            if not self._waiting[later]:
                self._ready[self._kind[later]].add(later)

    def _take_back(self, op: int) -> None:
        for later in self._line.after[op]:
            self._ready[self._kind[later]].discard(later)
            self._waiting[later] += 1
        self._ready[self._kind[op]].add(op)
