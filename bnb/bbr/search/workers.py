"""The kinds of work among which a search shares its effort.

Each worker has the same three things for the scheduler. Its `turn` is the steps that it has spent
over its share of the effort, or None while it has nothing to do; the least goes next. `work` does
one piece of work. `shared` says whether that piece can use every thread.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from bnb.bbr.anneal.annealer import Annealer
from bnb.bbr.bound.packing_lp import pricing_memory
from bnb.bbr.bound.root import RootBounds
from bnb.bbr.construct.chains import OrderFinder, chain_orders
from bnb.bbr.construct.construction import Construction
from bnb.bbr.dive.diver import Diver
from bnb.bbr.incumbent import Incumbent
from bnb.bbr.kernel.relations import AFTER
from bnb.bbr.reduce.line import Line
from bnb.bbr.search.beam import Beam, Effort
from bnb.bbr.threads import ThreadPool

_FIRST_BUDGET = 100
_WIDENING = 3
_WIDE = 500  # states on a layer
# A paced pass narrows once it has taken so many times the steps of all before it, or of these.
_PACE, _LEAST_PACED = 4, 500_000
_STEPS_A_LAYER = 1000  # counted on top of the kernel's, for the set-up of a pass or of annealing
_AT_BOUND_SHARE = 0.5  # the effort for passes at the bound, if those under the best balance get 1
_CONSTRUCTION_SHARE = 2
_HEAD_START = 0.1  # of the construction, in steps for each pair of operations
_MOVES_A_STEP = 4
# Annealing gets as much effort as one direction's passes: emptying on a line of so many stations,
# and squeezing with one operation on each. With fewer stations, it falls by their square.
_EMPTYING_STATIONS = 220
_STEPS_BEFORE_HEURISTICS = 500_000
_DIVING_SHARE = 3  # if its dives get to the end of the line; it falls by the square of their depth
_DEAD_ENDS_AN_AIM = 10  # after so many, dives aim at one station more
# Dives pay on lines with few relations, few operations on a station, and not too many times.
_MOST_ORDER_STRENGTH, _MOST_A_STATION, _MOST_TIMES = 0.15, 12, 1500


@dataclass(frozen=True)
class WorkResult:
    """What a piece of work found."""

    sequence: Sequence[int] | None = None
    bound: int = 0  # in ticks
    counts: Mapping[str, int] = field(default_factory=dict)
    root: RootBounds | None = None


class Constructing:
    """Rounds of first fit on a restricted line: one in any case, and more until one succeeds."""

    shared = False

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent = incumbent
        self._construction: Construction | None = None
        self._given_up = not incumbent.line.restrictions
        self.spent = 0

    @property
    def turn(self) -> float | None:
        """It has a head start of about the effort that the first bounds and pass take."""
        incumbent = self._incumbent
        if self._given_up or (incumbent.has_balance and (self.spent or incumbent.timed)):
            return None
        return (self.spent - _HEAD_START * len(incumbent.line) ** 2) / _CONSTRUCTION_SHARE

    def work(self, solve: OrderFinder, must_stop: Callable[[], bool]) -> WorkResult:
        """Make one round. `solve` orders the work that `together` lists tie to an enclave."""
        if self._construction is None:
            orders = chain_orders(self._incumbent.line, solve)
            if orders is None:
                self._given_up = not must_stop()
                return WorkResult()
            self._construction = Construction(self._incumbent.line, orders)
        found = self._construction.advance()
        self.spent = self._construction.spent
        return WorkResult(found)


class Passes:
    """Ever wider passes from one end of the line.

    They aim just under the best balance, or else `at_bound`. Under objective `time` there may be
    many targets between the two, so a pass that settles its own is followed by a bolder one.
    If they are `paced`, no pass that proves nothing keeps other searches waiting for long.
    """

    def __init__(
        self,
        incumbent: Incumbent,
        memory: int,
        *,
        backward: bool,
        at_bound: bool,
        paced: bool = False,
    ) -> None:
        self._incumbent, self._backward, self._at_bound = incumbent, backward, at_bound
        self._paced = paced
        self._effort = Effort(1, _FIRST_BUDGET, memory)
        self._stride = 1
        self._passes = 0
        self._expected = 0.0  # steps that the next pass will take
        self.spent = 0  # steps so far
        self.out_of_memory = False
        self.depth = 0  # the layers that the last pass saw whole

    @property
    def turn(self) -> float | None:
        """The steps that the next pass is expected to take count as spent already."""
        incumbent = self._incumbent
        if self.out_of_memory or (self._at_bound and incumbent.bound >= incumbent.target):
            return None
        return (self.spent + self._expected) / (_AT_BOUND_SHARE if self._at_bound else 1)

    @property
    def shared(self) -> bool:
        """Whether the next pass has work for every thread."""
        return self._effort.width > _WIDE

    def work(self, root: RootBounds, pool: ThreadPool, must_stop: Callable[[], bool]) -> WorkResult:
        """Make one pass. Its result has a bound only if the pass gave nothing up."""
        incumbent = self._incumbent
        bound, top = incumbent.bound, incumbent.target
        leap = min(self._stride - 1, max(0, top - bound) // 2)
        target = bound + leap if self._at_bound else top - leap
        direction = root.direction(self._backward, target)
        guide = direction.guide(root.weights, self._passes, max(0, target - root.bound))
        effort = self._effort
        if self._paced:
            effort = replace(effort, steps=_PACE * max(self.spent, self._expected, _LEAST_PACED))
        beam = Beam(direction, guide, target, effort, root.lp, pool if self.shared else None)
        found = beam.run(lambda: must_stop() or not incumbent.bound <= target < incumbent.finish)
        reached = incumbent.finish_of(found) if found else target + 1
        if found and reached > target:
            raise AssertionError("a pass gave a balance that misses its target")
        # Any pass finds the fewest stations, unless windows tie a backward one to its target.
        fewest = not (incumbent.timed or incumbent.line.has_windows)
        proved = beam.exhaustive and (beam.finds_the_best or fewest or not found)

        counts = beam.counts
        self.spent += counts["steps"] + _STEPS_A_LAYER * beam.layers
        self._passes += 1
        if incumbent.timed and (found or beam.exhaustive):
            self._stride = 4 * (leap + 1) if bool(found) != self._at_bound else leap // 2 + 1
        elif leap:
            self._stride = leap // 8 + 1
        elif not beam.stopped:
            self._widen(beam)
        return WorkResult(found, reached if proved else 0, {"passes": 1, **counts})

    def _widen(self, beam: Beam) -> None:
        """Give the next pass more of whatever this one lacked."""
        counts, effort = beam.counts, self._effort
        wider = _WIDENING if beam.overflowed else 1
        longer = 1 if not beam.cut else 2 if beam.overflowed else 4
        # A wide pass that saw over a quarter of its layers whole is not far from a proof.
        leap = wider if effort.width > _WIDE and beam.whole_layers > 0.28 * beam.layers else 1
        self._effort = replace(
            effort, width=effort.width * wider * leap, budget=effort.budget * longer * leap
        )
        share_cut = min(1, beam.cut / (counts["expanded"] or 1))
        self._expected = counts["steps"] * wider * longer**share_cut
        self.out_of_memory, self.depth = beam.out_of_memory, beam.whole_layers


class Annealing:
    """Annealing, from the best balance. Emptying suits long lines, and squeezing short ones."""

    def __init__(self, incumbent: Incumbent, *, squeeze: bool) -> None:
        self._incumbent, self._squeeze = incumbent, squeeze
        self.shared = not squeeze
        self._annealer: Annealer | None = None
        self._source = 0  # the finish of the balance that it began with, or has reached
        self._stuck = False
        self.spent = 0

    @property
    def turn(self) -> float | None:
        """It waits for the first passes, and its share grows with the number of stations."""
        incumbent = self._incumbent
        if not incumbent.sequence or (self._squeeze and incumbent.line.has_windows):
            return None
        if self._stuck and self._source == incumbent.finish:
            return None
        stations = incumbent.finish / incumbent.line.cycle
        usual = len(incumbent.line) if self._squeeze else _EMPTYING_STATIONS
        return _STEPS_BEFORE_HEURISTICS + self.spent * (usual / stations) ** 2

    def work(self, root: RootBounds, pool: ThreadPool, threads: int) -> WorkResult:
        """Anneal for a few milliseconds."""
        incumbent, annealer, cycle = self._incumbent, self._annealer, self._incumbent.line.cycle
        finish = incumbent.finish
        if annealer is None or finish < self._source:
            moves = annealer.moves // 2 if annealer else 0
            annealer = Annealer(incumbent.line, incumbent.sequence, self._squeeze, moves)
            self._annealer, self._source = annealer, finish
        self._stuck = self._squeeze and not annealer.merge(incumbent.target // cycle)
        if self._stuck:
            return WorkResult()
        if not self._squeeze:
            annealer.reweigh(root.weights)
        moves = annealer.advance(pool, threads)
        self.spent += moves // _MOVES_A_STEP + _STEPS_A_LAYER
        if annealer.stations * cycle >= finish or not annealer.valid:
            return WorkResult(counts={"moves": moves})
        self._source = annealer.stations * cycle
        return WorkResult(annealer.sequence(), counts={"moves": moves})


class Diving:
    """Dives on the bin-packing LP. They aim at the bound at first, and then ever higher.

    There are none if their table would take over half of a pass's `memory`, in bytes.
    """

    shared = False

    def __init__(self, incumbent: Incumbent, memory: int) -> None:
        self._incumbent = incumbent
        self._diver: Diver | None = None
        self._given_up = 2 * pricing_memory(incumbent.line) > memory
        self.spent = 0

    @property
    def turn(self) -> float | None:
        """It waits for the first passes, and its share grows with how far the dives get."""
        incumbent, diver = self._incumbent, self._diver
        if self._given_up or not incumbent.sequence:
            return None
        if diver is None:
            return _STEPS_BEFORE_HEURISTICS
        if diver.least * incumbent.line.cycle > incumbent.target:
            return None
        depth = max(diver.depth, 0.1) if diver.dead_ends else 1
        return _STEPS_BEFORE_HEURISTICS + self.spent / (_DIVING_SHARE * depth**2)

    @property
    def expects_a_better_bound(self) -> bool:
        """Whether the dives' LP needs more stations than the bound. That is a hint, not a proof."""
        least = self._diver.least if self._diver else 0
        return least * self._incumbent.line.cycle > self._incumbent.bound

    def work(self, must_stop: Callable[[], bool]) -> WorkResult:
        """Dive for a slice of steps."""
        incumbent, cycle = self._incumbent, self._incumbent.line.cycle
        if self._diver is None:
            if not diving_pays(incumbent.line):
                self._given_up = True
                return WorkResult()
            self._diver = Diver(incumbent.line, incumbent.sequence)
        diver = self._diver
        aim = max(diver.least, incumbent.bound // cycle) + diver.dead_ends // _DEAD_ENDS_AN_AIM
        found = diver.advance(min(aim, incumbent.target // cycle), must_stop)
        self.spent = diver.spent
        return WorkResult(found)


def diving_pays(line: Line) -> bool:
    """Whether the line is near enough to bin packing, and its LP small enough."""
    pairs = len(line) * (len(line) - 1) / 2
    return (
        not line.has_windows
        and line.operations_a_station < _MOST_A_STATION
        and len(set(line.times)) <= _MOST_TIMES
        and line.closure.size[AFTER].sum() <= _MOST_ORDER_STRENGTH * pairs
    )
