"""The bin-packing LP of the operations that a dive has still to place.

`diver` asks it, after each station, whether the rest can still fit on the stations that are left.
"""

from collections.abc import Callable, Generator

import numpy as np

from bnb.bbr.bound.packing_lp import ColumnGeneration, Items, Mask, Reals, copy_numbers, value_of
from bnb.bbr.kernel.layout import NONE, Integers

EPSILON = 1e-5  # stations
_SLACK_GIVEN_UP = 0.1  # a solution may lie above the bound by this share of the stations to spare
_SHRINKING, _MARGIN = 0.7, 30  # a new model is made for this share of the operations, less so many
_COLUMNS_A_KIND = 6  # that a new model takes from the pool
_POOL_A_KIND = 100
_STEPS_A_ROUND = 3000  # on top of those for pivots and pricing


class RestLP:
    """One model serves while few operations come or go. Its loads then go to a pool for the next.

    `lp` is the model of the last call, and `spent` the steps of all calls.
    """

    def __init__(self, items: Items, sizes: Reals) -> None:
        self._items = items
        self._size_of_kind = items.per_kind(sizes) / items.per_kind(np.ones(len(sizes)))
        self._pool = np.full((0, items.width), NONE, np.int64)
        self._random = np.random.default_rng(0)
        self._model(np.ones(len(sizes), np.bool_), sizes)
        self._earlier_cost = 0

    @property
    def spent(self) -> int:
        """The work so far, in steps."""
        return self._earlier_cost + self.lp.cost

    def fits(
        self, unplaced: Mask, stations: int, weights: Reals, must_stop: Callable[[], bool]
    ) -> Generator[None, None, bool]:
        """Whether the LP covers these operations with so many stations. It yields after each round.

        `weights` must bound them. If they fit, `lp` has the solution, and weights no worse.
        """
        if unplaced @ weights > stations + EPSILON:
            return False
        too_large = unplaced.sum() < _SHRINKING * self._covered.sum() - _MARGIN
        if too_large or (unplaced & ~self._covered).any():
            self._earlier_cost += self.lp.cost
            self._pool = np.vstack([self.lp.loads[self._from_the_pool :], self._pool])
            self._pool = self._pool[: _POOL_A_KIND * self._items.kinds]
            self._model(unplaced.copy(), weights)
        lp = self.lp
        lp.weights = weights
        lp.set_demand(unplaced.astype(np.float64))
        lp.allow_only(self._possible(lp.loads, unplaced))
        while lp.bound <= stations + EPSILON:
            yield
            self._earlier_cost += _STEPS_A_ROUND
            if (duals := lp.solve(must_stop)) is None:
                if must_stop():
                    continue
                return False
            good_enough = lp.bound + _SLACK_GIVEN_UP * (stations - lp.bound) + EPSILON
            if lp.value <= good_enough or not lp.add_better_loads(duals):
                return lp.value <= stations + EPSILON
        return False

    def _model(self, covered: Mask, weights: Reals) -> None:
        """Begin a model for these operations, with the fullest loads that the pool has for them."""
        self._covered, self.lp = covered, ColumnGeneration(self._items, covered, weights)
        loads = self._pool[self._possible(self._pool, covered)]
        fullness = value_of(loads, self._size_of_kind) + EPSILON * self._random.random(len(loads))
        self.lp.add(loads[np.argsort(-fullness)[: _COLUMNS_A_KIND * len(self.lp.loads)]])
        self._from_the_pool = len(self.lp.loads)

    def _possible(self, loads: Integers, ops: Mask) -> Mask:
        """Which loads have no more of any kind than these operations do."""
        available = np.append(self._items.per_kind(ops.astype(np.float64)), np.inf)
        return np.asarray((copy_numbers(loads) < available[loads]).all(axis=1))
