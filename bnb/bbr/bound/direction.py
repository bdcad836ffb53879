"""The line as a pass sees it from one end: its tables, heads and tails, and the ranking.

`root` keeps a `Direction` for each end, and a pass takes its `Guide` from one.
"""

import numpy as np

from bnb.bbr.kernel.bits import Words
from bnb.bbr.kernel.heads import earliest_finishes
from bnb.bbr.kernel.layout import CLOSES, FULL, OPENS, POOL, Guide, Integers, Weights
from bnb.bbr.kernel.relations import AFTER, BEFORE
from bnb.bbr.reduce.line import Line
from bnb.bbr.reduce.tables import as_matrix, tabulate

_UNIT = 1 << 22  # the cost of a station

# How states are ranked; no proof depends on it. A state costs its idle time, its bound, and a
# penalty for each operation that it leaves to later. Long operations are awkward to place, and so
# are those with much work behind them, and enclaves that open or close a station. Short ones with
# little behind them are the fillers that the last stations will need.
#
# Each entry weighs an operation's squared time, the work behind it, the logarithm of that, a
# constant, and those enclaves. Passes take the entries in turn, as none is best for every line.
_RANKINGS = np.array([(5, 2, 1, 0, 1), (5, 0, 0.5, -0.5, 1), (8, 2, 0, 0, 8)])
# The penalties count in idle time a station, taken to be at least so many ticks and at most so
# many cycles. The less idle time a line can have, the less of it an easier rest is worth.
_LEAST_IDLE, _MOST_IDLE = 0.5, 0.1
_SAVING_STATIONS = 600  # on a longer line, short operations are ever less worth holding back
_CONFLICT_PENALTY = 0.1  # of an operation that conflicts with all others
_URGENCY_PENALTY = 0.5  # of a full cycle's work that the windows put first


class Direction:
    """The line renumbered so that the operations with the most work behind them come first.

    With windows, the time that must follow an operation counts as such work. `from_other_end` then
    has it, as for `set_tails`.
    """

    def __init__(
        self, line: Line, *, backward: bool, from_other_end: Integers | None = None
    ) -> None:
        self.backward, self.has_windows = backward, line.has_windows
        time, first, last = line.arrays.time, line.arrays.first, line.arrays.last
        beyond = line.closure.work[BEFORE if backward else AFTER]
        reach, before = beyond + time, np.cumsum(time) - time
        of_group = beyond[first if backward else last] + before[last] + time[last] - before[first]
        if from_other_end is not None:
            of_group = np.maximum(of_group, from_other_end[last if backward else first])
        ops = np.arange(len(line))[:: -1 if backward else 1]
        self.names = ops[np.argsort(-of_group[ops], kind="stable")]
        self.tables = tabulate(line, self.names, backward=backward)
        self._reach = reach[self.names] / time.sum()
        self._tails: Integers = np.zeros_like(time)
        self._by_tail = ops
        self._due: Words = np.zeros((1, len(self.tables.free)), np.int64)

        self._for_restrictions = np.zeros(len(line))  # penalties, in stations
        if line.restrictions:
            barring = np.bitwise_count(self.tables.conflicts.view(np.uint64)).sum(axis=1)
            self._for_restrictions += _CONFLICT_PENALTY * barring / len(line)
        if from_other_end is not None:
            self.set_tails(from_other_end)
            urgency = from_other_end[self.names] / from_other_end.max()
            self._for_restrictions += _URGENCY_PENALTY * urgency * self.tables.time / line.cycle

    def origin(self, stations: int) -> int:
        """The number that the windows give to the first station, on a line of so many."""
        return -stations if self.backward else 1

    def finishes(self, weights: Weights, stations: int = 0) -> Integers:
        """For each operation of the original line, a time before which it cannot end.

        Backward, the windows count only if the number of `stations` is given.
        """
        finish, order = np.empty((2, len(self.names)), np.int64)
        origin, total = self.origin(stations), np.empty(POOL, np.int32)
        earliest_finishes(self.tables, origin, weights[self.names], finish, order, total)
        return finish[np.argsort(self.names)]

    def set_tails(self, from_other_end: Integers) -> None:
        """What an operation needs from the other end, less its own time, has to follow it."""
        self._tails = from_other_end[self.names] - self.tables.time
        self._by_tail = np.argsort(-self._tails, kind="stable")
        needs, ops = -(-from_other_end[self.names] // self.tables.cycle), np.arange(len(self.names))
        masks = np.zeros((needs.max() + 1, len(self.tables.free)), np.int64)
        np.bitwise_or.at(masks, (needs - 1, ops >> 6), 1 << (ops & 63))
        self._due = np.bitwise_or.accumulate(masks[::-1])[::-1].copy()

    def guide(self, weights: Weights, turn: int, slack: int = 0) -> Guide:
        """Rank states by idle time and by bound, and then by how easy their work left is.

        `slack` is the time that the target leaves above the bound.
        """
        cycle, share = self.tables.cycle, self.tables.time / self.tables.cycle
        stations = share.sum()
        forced = weights.sum(axis=0).max() / FULL - stations  # idle time, in stations
        by_weight, forced = (0.7, forced) if forced > 0.25 else (0.5, 0)
        saving = min(1, _SAVING_STATIONS / stations) ** 2
        idle = (forced + saving * slack / cycle) / stations + _LEAST_IDLE / cycle
        idle = min(_MOST_IDLE, idle)
        ends = self.tables.flags & (OPENS | CLOSES) > 0
        held_back = saving * np.log(self._reach + 0.01), np.full_like(share, saving)
        traits = share**2, self._reach, *held_back, ends
        penalty = idle * _RANKINGS[turn % len(_RANKINGS)] @ traits
        penalty += self._for_restrictions
        return Guide(
            weights=weights[self.names],
            reserved=np.zeros(POOL, np.int32),
            tail=self._tails,
            by_tail=self._by_tail,
            due=self._due,
            penalty=(penalty * _UNIT).astype(np.int64),
            per_tick=(1 - by_weight) * _UNIT / self.tables.cycle,
            per_weight=by_weight * _UNIT / FULL,
        )

    def sequence(self, sets: Words, lasts: Integers) -> list[int]:
        """The order of work on the original line, from the states after each station.

        `sets` leaves out the final state, and `lasts` has each station's last operation.

        That is the order in which the kernel made each load: the enclave that has to be first,
        rising numbers, and the group that it placed last.
        """
        tables, ops = self.tables, np.arange(len(self.names))
        station = len(sets) - as_matrix(sets, len(ops)).sum(axis=0)
        begun = np.full(len(ops), len(sets))
        np.minimum.at(begun, tables.first, station)
        leads = (tables.flags & OPENS > 0) | (begun[tables.first] < station)
        trails = tables.first == tables.first[lasts[station]]
        named: list[int] = self.names[np.lexsort((trails & ~leads, ~leads, station))].tolist()
        return named[::-1] if self.backward else named
