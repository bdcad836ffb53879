"""The linear relaxation of bin packing, after Gilmore and Gomory, with conflicts.

`BinPackingLP` takes a bound from its dual solution, and `dive/` builds balances on its primal one.
The LP only suggests weights. What a station can hold of them is then worked out in integers, so
the bound is true whatever the LP solver returns.

Operations of equal time and equal conflicts are of one **kind**. The LP has a row for each kind,
and a column for each load, which is a row of kinds filled up with NONE.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

import highspy
import numpy as np
from numpy.typing import NDArray

from bnb.bbr.kernel.layout import FULL, NONE, STRADDLES, Integers, Weights
from bnb.bbr.kernel.pricing import heaviest_loads
from bnb.bbr.reduce.line import Line, as_words
from bnb.bbr.threads import ThreadPool

T = TypeVar("T")
Reals = NDArray[np.float64]
Mask = NDArray[np.bool_]

_SCALE = 1 << 24
# Pricing is bounded by a knapsack table. That has a column for each tick if it then has no more
# than so many cells, and otherwise times are rounded down to so many bits.
_EXACT_TABLE_CELLS, _TABLE_BITS = 1 << 22, 11
_LONGEST_LOAD = 64
_PRICING_STEPS = 20_000  # for each first operation
_ROUNDS = 60
_PIVOTS_A_ROW = 12  # an LP that needs more has many loads without idle time, and so a weak bound
_SMOOTHING = 0.6  # the share of the best weights so far in those that are priced
_CLOSE_ENOUGH = 0.02  # stations
_PATIENCE = 5  # times the usual limits, while the bound of the whole line may gain a station
_PROMISING = 2, 0.02  # a gap is near if under so many stations plus this share of the bound
_WORTH_KEEPING = 0.97  # of a full station's weight
_PIVOT_COST, _ROUND_COST, _PRICING_STEPS_A_STEP = 80, 6000, 16
_LEAST_COST = 2, 50_000  # in steps: so many times the squared size, and so many more
_OPTIONS = {"output_flag": False, "threads": 1, "presolve": "off"}
# The primal simplex goes on from where it was when columns are added, and the dual one when the
# demand changes.
_PRIMAL, _DUAL = 4, 1
_MOST_PIVOTS = 100_000


def with_own_scheduler(job: Callable[[], T]) -> T:
    """Do a job that solves our LPs, without disturbing the caller's own use of HiGHS.

    HiGHS keeps a scheduler for each thread that calls it, and refuses a model that asks for another
    number of workers. If the caller's scheduler has several, the job goes to a new thread. Ending
    them instead would crash or hang in a forked process, where they no longer exist.
    """
    if _empty_lp().run() == highspy.HighsStatus.kError:
        with ThreadPool(1) as pool:
            return pool.submit(job).result()
    try:
        return job()
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def _empty_lp() -> highspy.Highs:
    lp = highspy.Highs()
    for option, value in _OPTIONS.items():
        lp.setOptionValue(option, value)
    return lp


class Items:
    """A line's operations as the items of bin packing, given a mask of each one's `conflicts`."""

    def __init__(self, line: Line, conflicts: Sequence[int]) -> None:
        self._cycle, self._time = line.cycle, np.array(line.times, np.int64)
        self._conflicts = as_words(conflicts, len(line))
        self._shift = _table_shift(line)
        kinds: dict[tuple[int, int], int] = {}
        traits = zip(line.times, _conflicts_that_fit(line, conflicts), strict=True)
        self.kind = np.array([kinds.setdefault(trait, len(kinds)) for trait in traits])
        self.kinds = len(kinds)
        self._longest_first = np.lexsort((self.kind, -self._time))
        most_items = int(np.sort(self._time).cumsum().searchsorted(line.cycle, "right"))
        self.width = min(_LONGEST_LOAD, most_items + 2)  # of a load's row

    def per_kind(self, values: Reals) -> Reals:
        """The sums of the operations' values."""
        return np.bincount(self.kind, values, self.kinds).astype(np.float64)

    def heaviest(
        self, values: Reals, present: Mask, effort: int = 1
    ) -> tuple[Reals, Integers, int]:
        """Price the loads of the `present` operations, given a value up to 1 for each kind.

        Gives weights for the operations of which no load holds more than 1, the best load that
        begins with each operation, and the steps that this took. `effort` multiplies their limit.
        """
        weight = (values * _SCALE).astype(np.int64)[self.kind] * present
        items = self._longest_first[weight[self._longest_first] > 0]
        # Of each kind, no more are needed than fit on a station.
        items = items[copy_numbers(self.kind[items]) < self._cycle // self._time[items]]
        loads = np.full((len(items), self.width), NONE, np.int64)
        stack, taken = np.empty(self.width, np.int64), np.empty(len(items), np.int64)
        most = heaviest_loads(
            items,
            self._time,
            weight,
            self._conflicts,
            self._cycle,
            self._shift,
            np.empty((len(items) + 1, (self._cycle >> self._shift) + 1), np.int64),
            stack,
            loads,
            taken,
            effort * _PRICING_STEPS,
        )
        loads = np.where(np.logical_or.accumulate(loads == NONE, axis=1), NONE, self.kind[loads])
        distinct = {load.tobytes(): k for k, load in enumerate(loads)}
        steps = _ROUND_COST + int(taken.sum()) // _PRICING_STEPS_A_STEP
        return weight / max(most, 1), loads[list(distinct.values())], steps


def pricing_memory(line: Line) -> int:
    """The most bytes that the table takes when the line's loads are priced."""
    return 8 * len(line) * (line.cycle >> _table_shift(line))


def _table_shift(line: Line) -> int:
    """From a time to its column of the pricing table."""
    if len(line) * line.cycle <= _EXACT_TABLE_CELLS:
        return 0
    return max(0, line.cycle.bit_length() - _TABLE_BITS)


def _conflicts_that_fit(line: Line, conflicts: Sequence[int]) -> list[int]:
    """Each operation's conflicts, without those that are too long to join it anyway."""
    shortest_first = sorted(range(len(line)), key=line.times.__getitem__)
    found, fitting, count = [0] * len(line), 0, 0
    for op in reversed(shortest_first):
        room = line.cycle - line.times[op]
        while count < len(line) and line.times[shortest_first[count]] <= room:
            fitting |= 1 << shortest_first[count]
            count += 1
        found[op] = conflicts[op] & fitting
    return found


def copy_numbers(kinds: Integers) -> Integers:
    """For each entry of a row, how many equal ones come right before it: 7 7 4 gives 0 1 0."""
    places = np.arange(kinds.shape[-1])
    begins_a_run = np.diff(kinds, prepend=NONE) != 0
    numbers: Integers = places - np.maximum.accumulate(places * begins_a_run, axis=-1)
    return numbers


def value_of(loads: Integers, values: Reals) -> Reals:
    """The sum for each load, given a value for each kind."""
    total: Reals = np.append(values, 0)[loads].sum(axis=1)
    return total


class ColumnGeneration:
    """Covers a demand for the `present` operations with the fewest loads, in fractions.

    `value` is the stations of the last solution, and `weights` are the best so far: no load holds
    more than 1 of them, so they bound the stations from below.
    """

    def __init__(self, items: Items, present: Mask, weights: Reals) -> None:
        self._items, self._present, self.weights = items, present, weights
        self._kinds = np.unique(items.kind[present])
        self._row = np.full(items.kinds, NONE)
        self._row[self._kinds] = range(len(self._kinds))
        self._demand = np.zeros(len(present))
        self._lp = _empty_lp()
        rows = len(self._kinds)
        self._lp.addRows(rows, np.zeros(rows), np.full(rows, np.inf), 0, [], [], [])
        self._method = _PRIMAL
        self.value = float("inf")
        self.pricing_effort = 1
        self.pivots = self.cost = 0  # the cost is in steps of a pass that would take about as long
        self.loads = np.full((0, items.width), NONE, np.int64)
        singles = np.full((rows, items.width), NONE, np.int64)
        singles[:, 0] = self._kinds
        self.add(singles)

    @property
    def bound(self) -> float:
        """No fewer stations cover the demand."""
        return float(self._demand @ self.weights)

    @property
    def gap(self) -> float:
        """The most that the bound can still rise."""
        return self.value - self.bound

    @property
    def shares(self) -> Reals:
        """How often the last solution uses each of the `loads`."""
        return np.array(self._lp.getSolution().col_value)

    def may_gain_a_station(self) -> bool:
        """Whether a whole number lies between the value and the bound that `whole_weights` give."""
        return bool(self.value > np.ceil(self._demand @ self.whole_weights() / FULL) + 1e-4)

    def whole_weights(self) -> Weights:
        """The `weights` as a weight function: whole numbers, of which a load holds at most FULL."""
        # Each weight is a quotient of integers under 2³¹, so no rounding lifts it over a whole one.
        return (self.weights * FULL).astype(np.int32)

    def set_demand(self, demand: Reals) -> None:
        """Ask for this share of each operation. Those that are not present can have none."""
        self._demand, rows = demand, len(self._kinds)
        lower = self._items.per_kind(demand)[self._kinds]
        self._lp.changeRowsBounds(rows, np.arange(rows), lower, np.full(rows, np.inf))
        self._method = _DUAL if self.pivots else _PRIMAL

    def allow_only(self, allowed: Mask) -> None:
        """Rule out the others of the `loads`, until the next call."""
        count = len(self.loads)
        upper = np.where(allowed, np.inf, 0)
        self._lp.changeColsBounds(count, np.arange(count), np.zeros(count), upper)

    def add(self, loads: Integers) -> None:
        """Make columns of those loads that have only kinds that are present."""
        loads = loads[value_of(loads, (self._row == NONE).astype(np.float64)) == 0]
        count, rows = len(loads), len(self._kinds)
        column, place = np.nonzero(loads != NONE)
        cells = column * rows + self._row[loads[column, place]]
        entries, copies = np.unique(cells, return_counts=True)
        starts = entries.searchsorted(np.arange(count) * rows)
        bounds = np.zeros(count), np.full(count, np.inf)
        self._lp.addCols(
            count, np.ones(count), *bounds, len(entries), starts, entries % rows, copies
        )
        self.loads = np.vstack([self.loads, loads])

    def price(self, values: Reals) -> Integers:
        """The best loads under these values of the kinds, which may also improve the `weights`."""
        weights, loads, steps = self._items.heaviest(values, self._demand > 0, self.pricing_effort)
        self.cost += steps
        if self._demand @ weights > self.bound:
            self.weights = weights
        return loads

    def solve(self, must_stop: Callable[[], bool], most_pivots: int = _MOST_PIVOTS) -> Reals | None:
        """Solve for the loads so far, and give each kind's dual value; None if a limit came."""
        self._lp.setOptionValue("simplex_strategy", self._method)
        self._lp.setOptionValue("simplex_iteration_limit", max(0, most_pivots))
        self._lp.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(must_stop()))
        try:
            self._lp.run()
        finally:
            self._lp.cbSimplexInterrupt.clear()
        pivots = self._lp.getInfo().simplex_iteration_count
        self.pivots, self._method = self.pivots + pivots, _PRIMAL
        self.cost += pivots * (_PIVOT_COST + len(self._kinds) // 4)
        if self._lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        self.value = self._lp.getObjectiveValue()
        duals = np.zeros(self._items.kinds)
        duals[self._kinds] = np.clip(self._lp.getSolution().row_dual, 0, 1)
        return duals

    def add_better_loads(self, duals: Reals) -> bool:
        """Add loads that would improve the solution with these duals. False if none is found."""
        for share in (_SMOOTHING, 0):
            loads = self.price(share * self.weights_of_kinds() + (1 - share) * duals)
            loads = loads[value_of(loads, duals) > 1 + 1e-6]
            if len(loads):
                self.add(loads)
                return True
        return False

    def weights_of_kinds(self) -> Reals:
        """The mean of the `weights`, over the demand for each kind."""
        demand = self._items.per_kind(self._demand)
        return self._items.per_kind(self._demand * self.weights) / np.where(demand > 0, demand, 1)


class BinPackingLP:
    """Weights for the bound. The loads that the first call finds are kept for later ones.

    The first call is for the whole line, and goes beyond the usual limits while it may gain a
    station. If it is not `patient`, it does so only when its value is already near its bound.
    """

    def __init__(
        self,
        line: Line,
        conflicts: Sequence[int],
        must_stop: Callable[[], bool],
        *,
        patient: bool = True,
    ) -> None:
        self._items, self._patient = Items(line, conflicts), patient
        self._rigid = np.array(line.flags) & STRADDLES == 0
        self._loads: Integers | None = None
        self._must_stop = must_stop
        self.gave_up = False  # a call ran out of pivots
        self.cost = 0  # of the last call, in steps of a pass that would take about as long

    def is_due(self, steps: int, operations: int, steps_per_lp_step: float) -> bool:
        """Whether to solve it again, `steps` of search after the last time, with `operations` left.

        The search gets `steps_per_lp_step` for each step that the last call cost.
        """
        least = _LEAST_COST[0] * operations**2 + _LEAST_COST[1]
        return not self.gave_up and steps >= max(least, self.cost * steps_per_lp_step)

    def weights(
        self, demand: Reals, start: Weights, must_stop: Callable[[], bool] | None = None
    ) -> Weights:
        """Weights that bound `demand`, a share of each operation, at least as well as `start`.

        They hold for any set of operations, but give nothing to those without demand.
        """
        present = (demand > 0) & self._rigid
        lp = ColumnGeneration(self._items, present, start / FULL)
        lp.set_demand(demand * present)
        size = int(present.sum())
        with_own_scheduler(lambda: self._generate(lp, size, must_stop or self._must_stop))
        self.cost = lp.cost
        found = lp.whole_weights()
        return found if demand @ found > demand @ start else start

    def _generate(self, lp: ColumnGeneration, size: int, must_stop: Callable[[], bool]) -> None:
        """Add loads until the LP is nearly solved or has cost too much."""
        singles = len(lp.loads)
        if self._loads is not None:
            lp.add(self._loads)
        if len(lp.loads) == singles:
            lp.add(lp.price(lp.weights_of_kinds()))
        most_pivots = _PIVOTS_A_ROW * size + 1000
        solved = _solve_while(lambda: lp.gap >= _CLOSE_ENOUGH, lp, most_pivots, must_stop)
        self.gave_up |= not (solved or must_stop())
        if self._loads is None:
            lp.pricing_effort = _PATIENCE
            if self._patient or lp.gap < _PROMISING[0] + _PROMISING[1] * lp.bound:
                _solve_while(lp.may_gain_a_station, lp, _PATIENCE * most_pivots, must_stop)
            loads = lp.loads[singles:]
            self._loads = loads[value_of(loads, lp.weights_of_kinds()) > _WORTH_KEEPING]


def _solve_while(
    wanted: Callable[[], bool],
    lp: ColumnGeneration,
    most_pivots: int,
    must_stop: Callable[[], bool],
) -> bool:
    """Make rounds of column generation while more are `wanted`. False if a limit came first."""
    for _ in range(_ROUNDS if wanted() else 0):
        if must_stop() or (duals := lp.solve(must_stop, most_pivots - lp.pivots)) is None:
            return False
        if not (wanted() and lp.add_better_loads(duals)):
            break
    return True
