"""Weight functions for a proof. The engine suggests them, and the verifier's test admits them.

`direct` first looks for one that is a proof by itself, and else gives them to the `layers`.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnb.bbr.bound import dual_feasible
from bnb.bbr.bound.deeper import Lifted, lifting_pays, lp_pays
from bnb.bbr.bound.packing_lp import BinPackingLP
from bnb.bbr.kernel.layout import CLOSES, FULL, MEMBER, OPENS, STRADDLES
from bnb.bbr.reduce.line import Line as EngineLine
from certificates.prover.budget import Budget
from certificates.verifier.fields import Flags, Integers
from certificates.verifier.line import ProofLine
from certificates.verifier.proof import outweighs, with_whole_stations
from certificates.verifier.weights import HEAVIEST, StationRoom

_STEPS = 20_000_000  # a capacity that takes more to check is not worth having
_STEPS_PER_LP_STEP = 0.5  # that the search gets before the LP is solved again
_CLIQUES = 2  # the largest are kept
_MOST_SEEDS = 200  # units from which a clique is grown


class WeightFunction(NamedTuple):
    """No station holds more than `capacity` of these weights, nor the last one more than `last`."""

    weights: Integers  # by `ProofLine.position`, and so for the units in any order
    capacity: int
    last: int

    def stations(self, demand: NDArray[np.float64] | None = None) -> float:
        """The stations that it takes to hold this share of each unit; by default, all of it."""
        total = self.weights.sum() if demand is None else demand @ self.weights
        return float((total - self.last) / self.capacity) + 1

    def refutes(self, line: ProofLine) -> bool:
        """Whether it is a proof by itself."""
        return outweighs(line, *columns([self], line))

    def as_json(self, line: ProofLine) -> dict[str, list[int]]:
        """As a certificate has it."""
        weights = self.weights[line.position].tolist()
        return {"capacities": [self.capacity, self.last], "weights": weights}


def columns(functions: Sequence[WeightFunction], line: ProofLine) -> tuple[Integers, Integers]:
    """The weights and the capacities, as the verifier takes them."""
    weights = np.array([f.weights[line.position] for f in functions], np.int64)
    capacities = np.array([(f.capacity, f.last) for f in functions], np.int64).reshape(-1, 2)
    return with_whole_stations(line, weights.reshape(-1, len(line.time)).T, capacities), capacities


class FunctionFinder:
    """Finds functions for a line that has each group together.

    `deeper` also needs predecessors first.
    """

    def __init__(self, line: ProofLine, budget: Budget) -> None:
        self._line, self._budget = line, budget
        self._station = StationRoom(line, budget)
        self._lp: BinPackingLP | None = None
        self._engine_line = for_the_engine(line)

    def classic(self) -> list[WeightFunction]:
        """The engine's dual feasible functions; or only one, if that is a proof by itself."""
        found = []
        suggested = dual_feasible.weight_functions(self._engine_line).T.tolist()
        for weights in dict.fromkeys(map(tuple, suggested)):
            if function := self._admitted(np.array(weights)):
                found.append(function)
                if function.refutes(self._line):
                    return [function]
        return found

    def cliques(self) -> list[WeightFunction]:
        """Weight 1 for the units of a set of which no two share a station, built greedily."""
        if not self._line.in_conflict.any():
            return []
        apart = self._station.apart & ~np.eye(len(self._line.time), dtype=np.bool_)
        degree, found = apart.sum(axis=1), set()
        for seed in np.flatnonzero(self._line.in_conflict)[:_MOST_SEEDS]:
            self._budget.check()
            clique, others = np.zeros_like(degree), np.flatnonzero(apart[seed])
            clique[seed] = 1
            while len(others):
                u = others[degree[others].argmax()]
                clique[u], others = 1, others[apart[u, others]]
            found.add(tuple(clique.tolist()))
        largest = sorted(sorted(found), key=sum)[-_CLIQUES:]
        return list(filter(None, (self._admitted(np.array(weights), 1) for weights in largest)))

    def deeper(self) -> list[WeightFunction]:
        """The costly functions: those of the lifted times, and that of the bin-packing LP."""
        line, must_stop = self._line, self._budget.must_stop
        if not lifting_pays(self._engine_line):
            return []
        plain = for_the_engine(line, precedence=True)
        packed = np.packbits(self._station.apart, axis=1, bitorder="little")
        known = [int.from_bytes(row.tobytes(), "little") for row in packed]
        lifted = Lifted.of(plain, must_stop, known=known)
        self._engine_line, found = lifted.line, []
        if self._engine_line.times != plain.times:
            found = self.classic()
            found += filter(None, [self._admitted(np.array(self._engine_line.times), line.cycle)])
        if lp_pays(plain) and not any(function.refutes(line) for function in found):
            self._lp = lifted.lp(must_stop)
            start = dual_feasible.weight_functions(self._engine_line)[:, 0]
            found += filter(None, [self._admitted(self._lp.weights(np.ones(len(start)), start))])
        return found

    def is_due(self, steps: int, left: int) -> bool:
        """Whether to solve the LP again, so many steps after the last time, for `left` units."""
        return self._lp is not None and self._lp.is_due(steps, left, _STEPS_PER_LP_STEP)

    def fitted(self, demand: NDArray[np.float64], start: WeightFunction) -> WeightFunction | None:
        """The LP's function for this share of each unit, solved from `start`; None if too heavy."""
        assert self._lp
        position = self._line.position
        scaled = (start.weights[position] * FULL // start.capacity).astype(np.int32)
        return self._admitted(self._lp.weights(demand[position], scaled))

    def _admitted(self, given: NDArray[np.integer], capacity: int = FULL) -> WeightFunction | None:
        """Where the verifier cannot confirm the capacity quickly, it gives a larger one."""
        whole, (room, last_room) = given.astype(np.int64), self._line.rooms
        most = self._station.most(whole, room, capacity, _STEPS)
        last = most if last_room == room else min(most, self._station.most(whole, last_room, 0, 0))
        weights = np.zeros(len(self._line.relations.later), np.int64)
        weights[self._line.position] = whole
        return WeightFunction(weights, most, last) if 0 < most <= HEAVIEST else None


def for_the_engine(line: ProofLine, *, precedence: bool = False) -> EngineLine:
    """The units' sizes and flags, and their precedence if asked. Each group must be together."""
    flags = OPENS * line.opens + CLOSES * line.closes + STRADDLES * (line.size == 0)
    flags += MEMBER * ~line.alone
    edges = [0, *(np.flatnonzero(np.diff(line.group)) + 1).tolist(), len(flags)]
    groups = list(itertools.starmap(range, itertools.pairwise(edges)))
    times = (line.time - line.whole * line.cycle).tolist()
    before = direct_predecessors(line.before) if precedence else ()
    return EngineLine(line.cycle, times, flags.tolist(), before, groups)


def search_order(line: ProofLine) -> Integers:
    """An order of the units: each group together, and first those with the most work after."""
    reach = line.time + np.array([line.time[later].sum() for later in line.before])
    ahead = np.zeros(line.group.max() + 1, np.int64)
    np.maximum.at(ahead, line.group, reach)
    return np.lexsort((-reach, line.group, -ahead[line.group]))


def direct_predecessors(before: Flags) -> list[list[int]]:
    """For each unit, its predecessors that no others imply. `before` is transitively closed."""
    matrix = before.astype(np.float32)
    return [np.flatnonzero(column).tolist() for column in (before & (matrix @ matrix == 0)).T]
