"""Better balances by annealing, where a pass would have to be too wide.

`workers.Annealing` runs it a slice at a time. This sets the temperatures and the weights, and
`kernel/anneal.py` makes the moves.
"""

import itertools
from collections.abc import Sequence
from functools import partial

import numpy as np

from bnb.bbr.kernel.anneal import THRESHOLD_BITS, Graph, StationLists, anneal
from bnb.bbr.kernel.layout import CLOSES, FULL, OPENS, Integers, Weights
from bnb.bbr.parts import Parts
from bnb.bbr.reduce.line import Line
from bnb.bbr.threads import ThreadPool

# The temperature at the two ends of a cooling. For emptying it is in mean times, multiplied by the
# mean idle time. For squeezing it is in cycles, but at least so many ticks.
_EMPTYING = 0.06, 0.02
_SQUEEZING = (0.006, 0.5), (0.0003, 0.12)
# Under windows an empty station may be of no gain, as the next ones have to wait. A station then
# counts as heavier than the next by this share of the mean idle time, which draws work forward.
_PULL = 0.05
_LEARNING, _FORGETTING = 0.004, 0.0005  # rates, for each slice
_FIRST_MOVES = 1000  # of a cooling, for each operation
_LENGTHENING = 2
_SLICE = 150  # moves for each operation, between two looks at the limits
_LEAST_SHARED = 50  # stations for each thread
_THRESHOLDS = -np.log((np.arange(1 << THRESHOLD_BITS) + 0.5) / (1 << THRESHOLD_BITS))


class Annealer:
    """Cools again and again, each time more slowly, from where the last cooling ended.

    It begins with the valid order of work `sequence`, and moves that balance's `Parts`. To empty
    stations it keeps every rule. To `squeeze` it overloads some, and the line may have no windows.
    """

    def __init__(self, line: Line, sequence: Sequence[int], squeeze: bool, moves: int = 0) -> None:
        assert not (squeeze and line.has_windows)
        self._parts = Parts.of(line, sequence)
        parts, arrays = self._parts.line, self._parts.line.arrays
        self._station = self._parts.station.copy()
        self._graph = Graph(
            cycle=parts.cycle,
            time=arrays.time,
            weight=arrays.time.copy(),
            flags=arrays.flags,
            arcs=arrays.arcs,
            at=arrays.at,
            conflicts=arrays.conflicts,
            earliest=arrays.earliest,
            latest=np.where(self._parts.span > 1, 0, arrays.latest),  # or numbers would change
            has_exclusions=any(parts.flags) or any(parts.conflicts),
            has_windows=line.has_windows,
            squeeze=squeeze,
            thresholds=_THRESHOLDS,
        )
        self._part_of = np.empty(len(line), np.int64)
        for number, part in enumerate(self._parts.members):
            self._part_of[part] = number
        self._learned = np.zeros(len(parts))
        self._count = int(self._station[-1]) + 1
        self._random = np.random.default_rng(0)
        self.moves = moves or _FIRST_MOVES * len(parts)  # of this cooling
        self._done = 0

    @property
    def stations(self) -> int:
        """Those of the balance in hand. The number never rises."""
        return int(self._numbers()[-1]) - 1

    @property
    def valid(self) -> bool:
        """Whether no station is overloaded."""
        return bool(self._loads().max() <= self._graph.cycle)

    def merge(self, stations: int) -> bool:
        """Join light neighbours until there are so many stations. False if rules forbid it."""
        while self.stations > stations:
            load, flags = self._loads(), np.zeros(self._count, np.int64)
            np.bitwise_or.at(flags, self._station, self._graph.flags)
            allowed = np.flatnonzero((flags[:-1] & CLOSES == 0) & (flags[1:] & OPENS == 0))
            by_load = allowed[(load[:-1] + load[1:])[allowed].argsort(kind="stable")]
            chosen = next(
                (first for first in by_load if not self._conflicts_with_next(first)), None
            )
            if chosen is None:
                return False
            self._station -= self._station > chosen
            self._count, self._done = self._count - 1, 0
        return True

    def reweigh(self, functions: Weights) -> None:
        """Give each part a weight that says how hard it is to place.

        That is the mean of its time and its weight in the best of the bounds' `functions`, plus
        what is learned: parts that keep lying on light stations get heavier, and the rest lighter.
        """
        graph, station = self._graph, self._station
        held = np.bincount(station, graph.weight)
        shortfall = (held.mean() - held) / np.bincount(station)
        self._learned += _LEARNING * shortfall[station] - _FORGETTING * self._learned
        best = functions[:, functions.sum(axis=0).argmax()]
        in_the_bound = np.bincount(self._part_of, best) * graph.cycle / FULL
        graph.weight[:] = np.rint((graph.time + in_the_bound) / 2 + self._learned)

    def advance(self, pool: ThreadPool, threads: int) -> int:
        """Cool a little further. Gives the number of moves tried."""
        stretches, moves = self._stretches(threads), _SLICE * len(self._station)
        hot, cold = self._temperatures()
        temperature = hot * (cold / hot) ** (self._done / self.moves)
        numbers = self._numbers()
        pull = _PULL * self._idle_time() if self._graph.has_windows else 0
        bonus = (-pull * numbers).astype(np.int64)
        copies = [StationLists.of(self._station, numbers, bonus) for _ in stretches]
        seeds = self._random.integers(1, 1 << 62, len(copies)).tolist()
        pool.together(
            partial(anneal, self._graph, lists, *stretch, moves, temperature, seed)
            for lists, stretch, seed in zip(copies, stretches, seeds, strict=True)
        )
        self._gather(copies, stretches)
        self._done += moves * len(stretches)
        if self._done >= self.moves:
            self._done, self.moves = 0, self.moves * _LENGTHENING
        return moves * len(stretches)

    def sequence(self) -> list[int]:
        """The order of work of the balance in hand."""
        return self._parts.sequence(self._station)

    def _numbers(self) -> Integers:
        """The number of each station and of one more, if each is as early as its windows allow."""
        span, earliest = np.ones((2, self._count + 1), np.int64)
        np.maximum.at(span, self._station, self._parts.span)
        np.maximum.at(earliest, self._station, self._graph.earliest)
        before = span.cumsum() - span
        numbers: Integers = before + np.maximum.accumulate(earliest - before)
        return numbers

    def _conflicts_with_next(self, station: int) -> bool:
        conflicts = self._parts.line.conflicts
        if not conflicts:
            return False
        own, following = (np.flatnonzero(self._station == station + k).tolist() for k in (0, 1))
        return any(conflicts[part] >> other & 1 for part in own for other in following)

    def _idle_time(self) -> float:
        """That of an average station, but at least a tick."""
        return max(1.0, self._graph.cycle - float(self._graph.time.sum()) / self._count)

    def _loads(self) -> Integers:
        return np.bincount(self._station, self._graph.time, self._count).astype(np.int64)

    def _temperatures(self) -> list[float]:
        cycle, time = self._graph.cycle, self._graph.time
        if self._graph.squeeze:
            return [max(share * cycle, least) for share, least in _SQUEEZING]
        return [share * time.mean() * self._idle_time() for share in _EMPTYING]

    def _stretches(self, threads: int) -> list[tuple[int, int]]:
        """A stretch of stations for each thread. The cuts wander, so that work can cross them."""
        count = max(1, min(threads, self._count // _LEAST_SHARED))
        shares = (np.arange(1, count) + self._random.uniform(-0.4, 0.4)) / count
        cuts = (shares * self._count).astype(int).tolist()
        return list(itertools.pairwise([0, *cuts, self._count]))

    def _gather(self, copies: Sequence[StationLists], stretches: Sequence[tuple[int, int]]) -> None:
        """Number the stations in the order of their keys, and leave out the empty ones."""
        station, rank = self._station.copy(), np.empty(self._count, np.int64)
        for lists, (first, end) in zip(copies, stretches, strict=True):
            own = lists.ranked[lists.rank[first] : lists.rank[end]]
            station[own] = lists.station[own]
            rank[first + lists.key[first:end].argsort(kind="stable")] = np.arange(first, end)
        used = np.bincount(rank[station], minlength=self._count) > 0
        self._station, self._count = (used.cumsum() - 1)[rank[station]], int(used.sum())
