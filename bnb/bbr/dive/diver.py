"""Diving on the bin-packing LP: take a load of its solution, and solve it again for the rest.

The LP sees no precedence, so the dive fills the stations in order, each with operations that are
ready. The relations then hold by construction. A dive proves nothing. `workers.Diving` sets
its aim, `front` keeps the filled stations, and `rest` the LP of what is left.
"""

import itertools
from collections.abc import Callable, Generator, Iterator, Sequence

import numpy as np

from bnb.bbr.bound.packing_lp import Items, value_of, with_own_scheduler
from bnb.bbr.dive.front import Front
from bnb.bbr.dive.rest import EPSILON, RestLP
from bnb.bbr.kernel.layout import CLOSES, OPENS
from bnb.bbr.parts import Parts
from bnb.bbr.reduce.line import Line

_TRIES = 5  # loads for a station, before that counts as a dead end
_LEAST_RETREAT = 4  # stations; the chance to go back k times as far is 1/k
# A load is chosen by its share in the solution, by the work behind it, and by chance.
_URGENCY, _NOISE = 1.5, 0.2
_TIE_BREAK = 1e-4  # the noise on the weights, when loads are sought outside the solution
_STEPS_A_LOAD = 50  # to see whether it is ready
_SLICE = 200_000  # steps


class Diver:
    """Looks for a balance of a line without windows. It moves the `Parts` of the given `sequence`.

    `least` is the fewest stations that its LP has not ruled out. `depth` is the largest share of
    the parts that it had placed at any of its `dead_ends`.
    """

    def __init__(self, line: Line, sequence: Sequence[int]) -> None:
        assert not line.has_windows
        self._parts = Parts.of(line, sequence)
        self._left_out = int((self._parts.span - 1).sum())
        parts = self._parts.line
        self._items = Items(parts, _conflicts(parts))
        self._front = Front(parts, self._items.kind)
        # For each length of the front, the best weights that are known for the rest.
        self._weights = [parts.arrays.time / parts.cycle]
        self._rest = RestLP(self._items, self._weights[0])
        self._shares = np.zeros(0)  # what the front has left of the LP's last solution
        self._random = np.random.default_rng(0)
        self._must_stop: Callable[[], bool] = lambda: False
        self._stations = self._steps = 0
        self._dive: Generator[None, None, bool] | None = None
        self.least = self.dead_ends = 0
        self.depth = 0.0

    @property
    def spent(self) -> int:
        """The work so far, in steps."""
        return self._steps + self._rest.spent

    def advance(self, stations: int, must_stop: Callable[[], bool]) -> list[int] | None:
        """Go on for a slice of steps. Gives an order of work once it has a balance.

        A dive that is under way keeps its aim, if that is no more than `stations`.
        """
        self._must_stop, until = must_stop, self.spent + _SLICE
        if self._dive is None or stations - self._left_out < self._stations:
            self._stations, self._dive = stations - self._left_out, self._descend()
        return with_own_scheduler(lambda: self._go_on(until))

    def _go_on(self, until: int) -> list[int] | None:
        assert self._dive
        try:
            while self.spent < until and not self._must_stop():
                next(self._dive)
        except StopIteration as ended:
            self._dive = None
            found = self._parts.sequence(self._front.stations()) if ended.value else None
            self._retreat()
            return found
        return None

    def _descend(self) -> Generator[None, None, bool]:
        """Fill stations until all is placed, which gives True, or until a dead end."""
        while not (yield from self._rest_fits()):
            if not self._front.loads:
                self.least = self._stations + self._left_out + 1
                return False
            self._retreat()
        while self._front.unplaced.any():
            if not (yield from self._fill_a_station()):
                self.dead_ends += 1
                self.depth = max(self.depth, 1 - float(self._front.unplaced.mean()))
                return False
            yield
        return True

    def _fill_a_station(self) -> Generator[None, None, bool]:
        """Try a few loads, and keep the first after which the rest still fits."""
        for tried, (load, column) in enumerate(itertools.islice(self._candidates(), _TRIES)):
            self._front.push(load)
            self._weights.append(self._weights[-1])
            if not tried and column is not None and self._shares[column] > 1 - EPSILON:
                self._shares[column] -= 1  # the same solution serves for the rest
                return True
            if (yield from self._rest_fits()):
                return True
            self._undo_a_station()
        return False

    def _rest_fits(self) -> Generator[None, None, bool]:
        unplaced, stations = self._front.unplaced, self._stations - len(self._front.loads)
        if not unplaced.any():
            return stations >= 0
        fits = yield from self._rest.fits(
            unplaced, stations, self._weights[-1], lambda: self._must_stop()
        )
        if fits:
            self._weights[-1], self._shares = self._rest.lp.weights, self._rest.lp.shares
        return fits

    def _candidates(self) -> Iterator[tuple[list[int], int | None]]:
        """Loads that can come next, best first, with their columns in the LP's solution.

        After those of the solution come the heaviest that the ready operations can make.
        """
        front, lp = self._front, self._rest.lp
        values = lp.weights_of_kinds()
        used = np.flatnonzero(self._shares > EPSILON)
        self._steps += _STEPS_A_LOAD * len(used)
        realised = zip(map(front.realise, lp.loads[used].tolist()), used.tolist(), strict=True)
        of_the_solution = [(load, column) for load, column in realised if load]
        if of_the_solution:
            behind = np.array([front.work_behind(load) for load, _ in of_the_solution])
            score = np.minimum(1, self._shares[[column for _, column in of_the_solution]])
            score += _URGENCY * behind / max(1, behind.max())
            score += _NOISE * self._random.random(len(score))
            yield from (of_the_solution[k] for k in np.argsort(-score))

        values = (values + _TIE_BREAK) * (1 - _TIE_BREAK * self._random.random(len(values)))
        _, loads, steps = self._items.heaviest(values, front.ready)
        self._steps += steps
        seen = [sorted(load) for load, _ in of_the_solution]
        for kinds in loads[np.argsort(-value_of(loads, values))].tolist():
            if (load := front.realise(kinds)) and sorted(load) not in seen:
                yield load, None

    def _retreat(self) -> None:
        """Take back a few stations, and now and then many, as the mistake may lie anywhere."""
        stations = int(_LEAST_RETREAT / (1 - self._random.random()))
        for _ in range(min(stations, len(self._front.loads))):
            self._undo_a_station()

    def _undo_a_station(self) -> None:
        self._front.pop()
        self._weights.pop()


def _conflicts(line: Line) -> list[int]:
    """Those of R8, and those between two parts that each open a station, or each close one.

    Conflicts that follow from precedence are left out, as they would split the kinds.
    """
    found = list(line.conflicts) or [0] * len(line)
    for side in (OPENS, CLOSES):
        ops = [op for op, flags in enumerate(line.flags) if flags & side]
        mask = sum(1 << op for op in ops)
        for op in ops:
            found[op] |= mask ^ 1 << op
    return found
