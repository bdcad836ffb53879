"""The linear relaxation of bin packing, after Gilmore and Gomory, with precedence conflicts.

The LP only suggests weights. What a station can hold of them is then worked out in integers, so
the bound is true whatever the LP solver returns.
"""

from collections.abc import Callable, Sequence

import highspy
import numpy as np

from bnb.bbr.bounds import as_weights
from bnb.bbr.kernel.layout import FLOATS, FULL, NONE, Integers, Weights
from bnb.bbr.kernel.pricing import heaviest_loads
from bnb.bbr.line import Line
from bnb.bbr.tables import as_words

_SCALE = 1 << 24
_TABLE_BITS = 11
_LONGEST_LOAD = 64
_ROUNDS = 60
_SMOOTHING = 0.6  # the share of the best weights so far in those that are priced


class PackingProgram:
    """Column generation: a row for each operation, and a column for each load found so far."""

    def __init__(self, line: Line, apart: Sequence[int]) -> None:
        size = len(line)
        self._cycle = line.cycle
        self._time = np.array(line.times, np.int64)
        self._rigid = np.array(line.flags) & FLOATS == 0
        self._conflicts = as_words(apart, size)
        self._shift = max(0, line.cycle.bit_length() - _TABLE_BITS)
        self._table = np.empty((size + 1, (line.cycle >> self._shift) + 1), np.int64)
        self._lp = highspy.Highs()
        for option, value in {"output_flag": False, "presolve": "off", "simplex_strategy": 4}.items():
            self._lp.setOptionValue(option, value)
        self._lp.addRows(size, self._rigid * 1.0, np.full(size, np.inf), 0, [], [], [])
        self._add(np.column_stack([np.arange(size), np.full(size, NONE)]))

    def weights(self, start: Weights, seconds_left: Callable[[], float]) -> Weights:
        """Weights that give at least the bound of `start`."""
        best = start
        duals = start / FULL
        for _ in range(_ROUNDS):
            for share in (_SMOOTHING, 0):
                found, loads = self._price(share * best / FULL + (1 - share) * duals)
                best = max(best, found, key=np.sum)
                gains = np.where(loads == NONE, 0, duals[loads]).sum(axis=1)
                if len(loads := loads[gains > 1 + 1e-6] if self._solved else loads):
                    break
            else:
                break
            self._add(loads)
            if not seconds_left():
                break
            self._lp.setOptionValue("time_limit", self._lp.getRunTime() + seconds_left())
            self._lp.run()
            if not self._solved:
                break
            duals = np.clip(self._lp.getSolution().row_dual, 0, 1)
            if self._lp.getObjectiveValue() < best.sum() / FULL + 0.02:
                break
        return best

    @property
    def _solved(self) -> bool:
        return bool(self._lp.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def _price(self, duals: np.typing.NDArray[np.float64]) -> tuple[Weights, Integers]:
        """These duals as valid weights, and the loads that weigh most under them."""
        weight = (duals * self._rigid * _SCALE).astype(np.int64)
        items = np.argsort(-self._time, kind="stable")
        items = items[weight[items] > 0]
        loads = np.full((len(items), _LONGEST_LOAD), NONE, np.int64)
        stack, values = np.empty(_LONGEST_LOAD, np.int64), np.empty(len(items), np.int64)
        most = heaviest_loads(
            items, self._time, weight, self._conflicts, self._cycle, self._shift, self._table, stack, loads, values
        )
        loads[np.logical_or.accumulate(loads == NONE, axis=1)] = NONE
        return as_weights(weight, max(most, 1)), loads

    def _add(self, loads: Integers) -> None:
        count, used = len(loads), loads != NONE
        starts = np.cumsum([0, *used.sum(axis=1)])
        ones = np.ones(starts[-1])
        bounds = np.zeros(count), np.full(count, np.inf)
        self._lp.addCols(count, np.ones(count), *bounds, len(ones), starts[:-1], loads[used], ones)
