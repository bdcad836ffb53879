"""One pass: station by station, keeping the best states of each layer.

`workers.Passes` sets its target and effort. The kernel lists each state's children.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from bnb.bbr.bound.direction import Direction
from bnb.bbr.bound.dual_feasible import capacities
from bnb.bbr.bound.packing_lp import BinPackingLP
from bnb.bbr.kernel import layout as at
from bnb.bbr.kernel.layers import next_layer
from bnb.bbr.kernel.layout import (
    CLOSES,
    FULL,
    MEMBER,
    NEVER,
    NONE,
    OPENS,
    Guide,
    Integers,
    Tables,
    Weights,
)
from bnb.bbr.reduce.tables import as_matrix
from bnb.bbr.search import memory
from bnb.bbr.search.expander import Expander
from bnb.bbr.threads import ThreadPool
from ealb_core.model.numbers import ceil_div

_COUNTS = ("steps", "expanded", "generated")
_LEAST_SHARED = 64  # parents, for a layer to be shared among threads
_SHARES = 12  # of a layer, for each thread
_ONWARD = 20_000  # steps during which the kernel goes from layer to layer by itself
_SAMPLE = 1024  # states whose average the LP is solved for
_STEPS_PER_LP_STEP = 1.5  # holds the LP to about a third of a pass's time


@dataclass(frozen=True)
class Effort:
    """How far a pass may go before it gives states up."""

    width: int  # states kept on a layer
    budget: int  # steps to list one state's loads
    memory: int  # bytes
    steps: float = math.inf  # after so many, a pass that can no longer be a proof narrows


class Beam:
    """Looks for a balance that ends by `target`. If it gives nothing up, it misses none."""

    def __init__(
        self,
        direction: Direction,
        guide: Guide,
        target: int,
        effort: Effort,
        lp: BinPackingLP | None,
        pool: ThreadPool | None = None,
    ) -> None:
        self._direction, self._guide = direction, guide
        self._effort, self._lp, self._pool = effort, lp, pool
        self._tables = line = _padded(direction.tables, target)
        self._cycle, self._stations = line.cycle, ceil_div(target, line.cycle)
        # What the target leaves unused of the last station. A backward pass begins after that.
        self._start = -target % line.cycle if direction.backward else 0
        words, threads = len(line.free), pool.size if pool else 1
        width = min(effort.width, memory.widest_layer(words, threads, effort.memory))
        origin = direction.origin(self._stations)
        of_the_pass = {
            "stations": self._stations,
            "origin": origin,
            "target": self._start + target,
            "slack": target - int(line.time.sum()),
            "budget": effort.budget,
            "widest": width,
            "released": max(0, int(line.earliest.max()) - origin) * line.cycle,
            "has_windows": direction.has_windows,
        }
        self._leader, *self._helpers = (
            Expander(line, guide, layers, **of_the_pass)
            for layers in memory.allocate(words, width, self._stations, threads, effort.memory)
        )
        self._status = self._leader.status
        self._last_room = line.cycle if direction.backward else (target - 1) % line.cycle + 1
        self._reserve(slice(None))
        self._refreshed = 0
        self._widest = width
        self._least_asked = effort.width  # until `_narrow` asks for less

    @property
    def layers(self) -> int:
        """How many layers the pass went through."""
        return self._status.station + self.stopped

    @property
    def whole_layers(self) -> int:
        """How many layers it went through before it gave anything up."""
        return self._status.whole_layers

    @property
    def cut(self) -> int:
        """How often a state's loads were not all listed."""
        return self._status.cut

    @property
    def overflowed(self) -> bool:
        """Whether a layer had more states than it could keep."""
        return self._status.narrowest != NEVER

    @property
    def out_of_memory(self) -> bool:
        """Whether a layer lost states because the memory made it narrower than was asked."""
        return self._status.narrowest < self._least_asked

    @property
    def stopped(self) -> bool:
        """Whether it was told to stop before its end."""
        return self._leader.stopped

    @property
    def exhaustive(self) -> bool:
        """Whether nothing was given up, so that the result is a proof."""
        return not (self.overflowed or self.cut or self.stopped)

    @property
    def finds_the_best(self) -> bool:
        """Whether it tells finishes apart. If not, it only says yes or no to its target."""
        return not self._direction.backward and self._tables is self._direction.tables

    @property
    def counts(self) -> dict[str, int]:
        """The work done."""
        return {name: getattr(self._status, name) for name in _COUNTS}

    def run(self, must_stop: Callable[[], bool]) -> list[int] | None:
        """The best order of work that the pass finds, or None if it finds none in time."""
        leader, status = self._leader, self._status
        start = leader.layers.children[0]
        start[:] = 0
        start[at.PARENT] = start[at.ACTIVE] = NONE
        start[at.VALUE] = self._start
        status.station, status.children, status.width = -1, 1, 1
        while not self.stopped:
            steps_before, rows_before = status.steps, status.rows
            rows = status.rows + min(status.children, status.width)
            leader.layers = memory.with_room_for(leader.layers, rows)
            next_layer(leader.layers, leader.record, self._cycle)
            parents = leader.layers.parents[: status.parents]
            if self._helpers and len(parents) >= _LEAST_SHARED:
                self._share(parents, must_stop)
            else:
                self._adopt(self._fresh_weights(parents, must_stop))
                onward = 0 if self._helpers else _ONWARD
                leader.work(must_stop, onward, partial(self._has_overrun, steps_before))
            if not status.parents:
                break
            if status.steps > max(self._effort.steps, steps_before) and not self.exhaustive:
                parents_done = status.first_row + status.parents - rows_before
                self._narrow((status.steps - steps_before) / parents_done)
        return None if status.best == NEVER else self._best_order()

    def _has_overrun(self, layer_began: int) -> bool:
        """Whether the pass can prove nothing, and this layer has had twice its share of steps."""
        steps = self._effort.steps
        limit = max(steps, layer_began + 2 * steps / self._stations)
        return self._status.steps > limit and not self.exhaustive

    def _narrow(self, steps_a_state: float) -> None:
        """Keep so few states that each further layer takes an equal share of the effort's steps.

        The widths grow fast while passes die early and so cost little. The first that gets past
        that point would otherwise take far longer than all the work before it.
        """
        status = self._status
        width = math.ceil(self._effort.steps / self._stations / steps_a_state)
        self._least_asked = min(self._least_asked, width)
        status.widest = min(self._widest, width)
        status.width = min(status.width, width)

    def _best_order(self) -> list[int]:
        """Follow the links from the best complete state back to the empty line."""
        remembered, rows = self._leader.layers.memory, [self._status.best_parent]
        while (parent := remembered.item(rows[-1], at.PARENT)) != NONE:
            rows.append(parent)
        states = remembered[rows[-2::-1]]
        lasts = np.append(states[:, at.LAST], self._status.best_last)
        return self._direction.sequence(states[:, at.KEPT :], lasts)

    def _share(self, parents: Integers, must_stop: Callable[[], bool]) -> None:
        """The other threads begin at once, and this one when it has new weights for the next."""
        assert self._pool
        leader, fresh = self._leader, []
        size = 1 + len(parents) // (_SHARES * self._pool.size)
        shares = iter([range(len(parents))[k : k + size] for k in range(0, len(parents), size)])

        def lead() -> None:
            fresh.append(self._fresh_weights(parents, must_stop))
            leader.work_on(shares, must_stop)

        for helper in self._helpers:
            helper.join(leader)
        offers = [partial(helper.work_on, shares, must_stop) for helper in self._helpers]
        for helper in itertools.compress(self._helpers, self._pool.assisted(lead, offers)):
            leader.absorb(helper)
        self._adopt(*fresh)

    def _fresh_weights(
        self, layer: Integers, must_stop: Callable[[], bool]
    ) -> tuple[int, Weights] | None:
        """Now and then, the LP's function for what this layer has left, and the one to replace.

        Weights made for the whole line fit the rest of it ever worse.
        """
        if self._lp is None or not len(layer):
            return None
        names, weights, steps = self._direction.names, self._guide.weights, self._status.steps
        left = len(names) - int(np.bitwise_count(layer[0, at.PLACED :].view(np.uint64)).sum())
        if not self._lp.is_due(steps - self._refreshed, left, _STEPS_PER_LP_STEP):
            return None
        self._refreshed = steps
        demand = 1 - as_matrix(layer[:: len(layer) // _SAMPLE + 1, at.PLACED :], len(names)).mean(
            axis=0
        )
        totals, position = demand @ weights, np.argsort(names)
        start = weights[position, totals.argmax()]
        found = self._lp.weights(demand[position], start, must_stop)[names]
        return (int(totals.argmin()), found) if demand @ found > totals.max() else None

    def _adopt(self, fresh: tuple[int, Weights] | None) -> None:
        if fresh:
            lightest, found = fresh
            self._guide.weights[:, lightest] = found
            self._reserve(slice(lightest, lightest + 1))

    def _reserve(self, functions: slice) -> None:
        """Count the weight that a short last station cannot hold as weight still to place."""
        if self._last_room < self._cycle:
            weights = self._guide.weights[:, functions]
            table, shift = capacities(self._cycle, self._direction.tables.time, weights)
            self._guide.reserved[functions] = FULL - table[self._last_room >> shift]


def _padded(line: Tables, target: int) -> Tables:
    """A block that has to be alone, and is too long for the last station, fills an earlier one."""
    alone = line.flags & (OPENS | CLOSES | MEMBER) == OPENS | CLOSES
    early = alone & (line.time > (target - 1) % line.cycle + 1)
    return line._replace(time=np.where(early, line.cycle, line.time)) if early.any() else line
