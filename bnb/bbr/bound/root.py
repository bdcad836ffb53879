"""Bounds on the whole line, with the weights and the two directions that the passes use.

The scheduler makes them before the first pass, and replaces them with deeper ones as it goes.
"""

import copy
import math
from collections.abc import Callable, Sequence
from functools import lru_cache, partial

import numpy as np

from bnb.bbr.bound import dual_feasible
from bnb.bbr.bound.deeper import Lifted, lifting_pays, lp_pays
from bnb.bbr.bound.direction import Direction
from bnb.bbr.bound.packing_lp import BinPackingLP
from bnb.bbr.kernel.layout import Weights
from bnb.bbr.reduce.line import Line
from ealb_core.model.numbers import ceil_div

_MOST_A_STATION_FOR_QUICK_LP = 2.5
_DIRECTIONS_KEPT = 3  # backward, and forward at the bound and under the best balance


class RootBounds:
    """A lower `bound` on the last finish, and the `weights` and `lp` that bound a pass's states.

    They are quick at first. Most lines are proved before it is worth while to go `deeper`.
    """

    weights: Weights
    shared = False  # going deeper takes one thread

    def __init__(self, line: Line, timed: bool) -> None:
        self._timed = timed
        self._lifted: Lifted | None = None
        self.bound = 0  # in ticks
        self.lp: BinPackingLP | None = None
        self._take(line)
        # Each step deeper is due once the search has spent about what it costs, in steps.
        self.deeper_after = 2 * len(line) ** 2 + 60_000 if lifting_pays(line) else math.inf
        self.patient_lp_is_left = lp_pays(line)

    def deeper(self, must_stop: Callable[[], bool], *, patient: bool = False) -> "RootBounds":
        """The next bounds: first with lifted times, and then with the bin-packing LP's weights.

        An LP that is `patient` may cost several times as much, and can follow one that was not.
        This object stays as it is, since passes may be using it.
        """
        root = copy.copy(self)
        if self._lifted is None:
            root._lift_times(must_stop)
        else:
            root._solve_lp(self._lifted, must_stop, patient)
        if must_stop():  # what was cut short is done again if the search goes on
            root._lifted, root.deeper_after = self._lifted, self.deeper_after
            root.patient_lp_is_left = self.patient_lp_is_left
        return root

    def direction(self, backward: bool, target: int) -> Direction:
        """The line as a pass with this target sees it. The target turns the windows into tails."""
        if not self._line.has_windows:
            return self.directions[backward]
        # Seen from the start of the line, which is a backward pass's end, no window moves.
        return self._windowed(backward, 0 if backward else ceil_div(target, self._line.cycle))

    def _lift_times(self, must_stop: Callable[[], bool]) -> None:
        line = self._line
        self._lifted = Lifted.of(line, must_stop, timed=self._timed)
        if self._lifted.line.times != line.times:
            self._take(self._lifted.line)
        if not lp_pays(line):
            self.deeper_after = math.inf
        elif line.operations_a_station > _MOST_A_STATION_FOR_QUICK_LP:
            self.deeper_after = (len(line) ** 2 + 130_000) * line.operations_a_station**2

    def _solve_lp(self, lifted: Lifted, must_stop: Callable[[], bool], patient: bool) -> None:
        self.lp = lifted.lp(must_stop, patient=patient)
        self.weights = self.weights.copy()
        best = self.weights[:, self.weights.sum(axis=0).argmax()]
        self.weights[:, -1] = self.lp.weights(np.ones(len(lifted.line)), best)
        self._apply_weights()
        self.deeper_after, self.patient_lp_is_left = math.inf, not patient

    def _take(self, line: Line) -> None:
        self._line = line
        self.weights = dual_feasible.weight_functions(line)
        self.directions = [Direction(line, backward=backward) for backward in (False, True)]
        self._apply_weights()

    def _apply_weights(self) -> None:
        line, (forward, backward) = self._line, self.directions
        heads, tails = forward.finishes(self.weights), backward.finishes(self.weights)
        self._windowed = lru_cache(_DIRECTIONS_KEPT)(
            partial(_windowed, line, self.directions, self.weights)
        )
        forward.set_tails(tails)
        backward.set_tails(heads)
        through = ceil_div(int((heads + tails - line.times).max()), line.cycle)
        stations = max(dual_feasible.stations_needed(self.weights), through)
        ends = [sum(line.times), int(heads.max()), (stations - 1) * line.cycle + 1]
        if self._timed:
            ends.append(dual_feasible.time_needed(line.cycle, np.array(line.times), self.weights))
        self.bound = max(self.bound, *ends)


def _windowed(
    line: Line, directions: Sequence[Direction], weights: Weights, backward: bool, stations: int
) -> Direction:
    finishes = directions[not backward].finishes(weights, stations)
    return Direction(line, backward=backward, from_other_end=finishes)
