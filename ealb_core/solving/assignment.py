"""From an assignment of operations to stations to a balance, or to the rules that it breaks.

An assignment has no start times. `ealb check` gets one from the user's table, and smoothing makes
one. `arrange` walks along the line, and times each station's work in the order that
`station_order.py` finds. Its one real choice is which straddling block runs on from a station that
has more than a cycle of work.
"""

import bisect
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from ealb_core.answers.balance import Balance
from ealb_core.answers.checker import Violation, broken_restrictions, check, stations_in_words
from ealb_core.answers.stations import Piece, Station, set_loads, stations
from ealb_core.model.errors import quote
from ealb_core.model.instance import Enclave, Instance
from ealb_core.model.numbers import Time, ceil_div, common_unit, exact, plain
from ealb_core.solving.feasibility import working_predecessors
from ealb_core.solving.station_order import Demand, Segment, order_station

Assignment = Mapping[str, range]  # each operation's stations; only a block's can be several


@dataclass(frozen=True)
class Arrangement:
    """An assignment with each station's work in order. It has either a balance or violations."""

    stations: list[Station]  # also if there are violations, so that the loads can be shown
    violations: list[Violation]
    balance: Balance | None


def arrange(instance: Instance, assignment: Assignment) -> Arrangement:
    """Find a valid timing of the assignment at the instance's cycle, if there is one.

    At least one operation that takes time must have a station. Milestones need none.

    The stations of a block's members are read together. The block begins on the first station that
    any of them has, and must reach the last. If a member has a range of several stations, the block
    must also end there; otherwise it may run on. So at cycle 10 a block of 25 may be given station
    1, or stations 1 to 3, but not 1 to 2 or 1 to 4.
    """
    # A block that has to straddle a boundary ends just past it: by a whole unit if that serves.
    found = _Arranger(instance, assignment, margin=_unit(instance))
    if found.violations and found.needed_margin:
        finer = _Arranger(instance, assignment, margin=_half_unit(instance))
        if not finer.violations:
            found = finer
    if found.violations:
        set_loads(found.line)
        return Arrangement(found.line, found.violations, None)
    balance = Balance.from_starts(instance, found.starts)
    if violations := check(instance, balance):
        raise AssertionError(f"an assignment was put in an invalid order: {violations[0]}")
    return Arrangement(stations(instance, balance), [], balance)


def own_cycle(instance: Instance, assignment: Assignment) -> Time:
    """The least multiple of the line's step at which the work fits on the stations that it has.

    It stands in for the cycle of a line that has none. Other rules may still be broken there.
    """
    step = instance.cycle_step

    def fits(steps: int) -> bool:
        line = instance.at(steps * step, to_solve=False)
        return _Arranger(line, assignment, margin=_half_unit(line)).fits

    last = max(numbers[-1] for numbers in assignment.values())
    work = sum(op.time for op in instance.operations if op.id in assignment)
    cycles = range(ceil_div(work, last * step), ceil_div(work, step) + 1)
    return exact(cycles[bisect.bisect_left(cycles[:-1], True, key=fits)] * step, "the cycle")


def _unit(instance: Instance) -> Time:
    """The largest unit, up to 1, in which the cycle and every time are whole."""
    return common_unit([instance.tick, 1])


def _half_unit(instance: Instance) -> Time:
    """A margin that serves if any does: all else is whole, so a smaller one lets no more fit."""
    return exact(Decimal(_unit(instance)) / 2, "a time")


class _Arranger:
    """One pass along the line, which the constructor makes.

    A straddling block that would end before the last station that it was given starts late, so as
    to end `margin` into that station.

    Attributes:
        line: The stations so far. The last is the one that is being filled.
        starts: Each operation's start on the line's time axis.
        violations: The rules that the assignment breaks.
        fits: Whether no station is overloaded, and no block runs past its stations.
        needed_margin: Whether a block had to start late, so that `margin` made a difference.
    """

    def __init__(self, instance: Instance, assignment: Assignment, margin: Time) -> None:
        self._instance, self._cycle, self._margin = instance, instance.cycle, margin
        ops = instance.operations
        working = [ops[i] for i in instance.order if ops[i].time]
        self._given = {op.id: assignment[op.id] for op in working if op.id in assignment}
        self._before = {
            op.id: [ops[j].id for j in sorted(earlier) if ops[j].id in self._given]
            for op, earlier in zip(ops, working_predecessors(instance), strict=True)
        }
        self._complete = len(self._given) == len(working)
        self._touched: dict[str, range] = {}  # a block's grows once it is known to run on
        self.line: list[Station] = []
        self.starts: dict[str, Time] = {}
        self.violations = [
            Violation("form", (op.id,), f"operation {quote(op.id)} has no station")
            for op in working
            if op.id not in self._given
        ]
        self.fits = True
        self.needed_margin = False

        segments = self._segments()
        self.violations += self._precedence()
        carried: list[Segment] = []
        end = max(segments)
        while carried or len(self.line) < end:
            carried = self._add_station(carried, segments.get(len(self.line) + 1, []))
        self.violations += self._restrictions(self._touched)

    def _segments(self) -> dict[int, list[Segment]]:
        """The segments that begin on each station. A block is one segment, on its first station."""
        instance, given = self._instance, self._given
        groups: dict[Enclave | str, list[str]] = {}
        for id in given:
            groups.setdefault(instance.enclave_of.get(id, id), []).append(id)
        segments: dict[int, list[Segment]] = {}
        for ids in groups.values():
            low = min(given[id][0] for id in ids)
            work: dict[int, list[tuple[str, Time]]] = {}
            for id in ids:
                number = low if id in instance.block_of else given[id][0]
                time = instance.operations[instance.index[id]].time
                work.setdefault(number, []).append((id, time))
                self._touched[id] = range(number, number + 1)
                if len(given[id]) > 1 and id not in instance.block_of:
                    text = (
                        f"{quote(id)} is on {stations_in_words(given[id])}, but only "
                        "an indivisible enclave may be on more than one"
                    )
                    self.violations.append(Violation("R3", (id,), text))
            # An enclave holds the stations between its members too, even with no work there.
            enclave, held = instance.enclave_of.get(ids[0]), range(low, max(work) + 1)
            for number in held:
                demands = _demands(enclave, held, number)
                segment = Segment(enclave, tuple(work.get(number, ())), *demands)
                segments.setdefault(number, []).append(segment)
        return segments

    def _precedence(self) -> Iterator[Violation]:
        """R2 between stations. Seen from outside, a block's members are all where it begins."""
        enclave_of = self._instance.enclave_of.get
        for id in self._given:
            for earlier in self._before[id]:
                at = self._given if enclave_of(earlier) is enclave_of(id) else self._touched
                if at[earlier][0] > at[id][0]:
                    text = (
                        f"{quote(id)} is on station {at[id][0]}, before its predecessor "
                        f"{quote(earlier)} on station {at[earlier][0]}"
                    )
                    yield Violation("R2", (earlier, id), text)

    def _restrictions(self, touched: Mapping[str, range]) -> list[Violation]:
        """R7–R9, which can be tested only if every operation has a station."""
        applies = self._complete and self._instance.restricted
        return broken_restrictions(self._instance, touched) if applies else []

    def _add_station(self, carried: list[Segment], own: list[Segment]) -> list[Segment]:
        """Time the next station, and return the rest of a block that runs on from it, if any.

        `carried` is such a rest from the station before, and `own` is what begins here.
        """
        station = Station(len(self.line) + 1)
        self.line.append(station)
        segments = [*carried, *own]
        running_on = [rest for rest in carried if rest.time > self._cycle]
        running_on += self._blocks_that_run_on(segments, own)
        order, violations = self._order(segments, running_on)
        self.violations += violations
        tail = running_on[0] if running_on else None  # a second one is among the violations

        now: Time = 0
        for segment in order:
            if segment is not tail:
                self._place(segment, now, room=segment.time)
                now += segment.time
        if now > self._cycle or (tail and now == self._cycle):
            self._note_overload(sum(segment.time for segment in segments), tail)
        for segment in own:
            if segment is not tail and segment.is_block:
                self._note_end(segment, station.number)
        if tail is None:
            return []

        if tail in own:
            now = self._start_of(tail, now)
            covered = ceil_div(min(now, self._cycle) + tail.time, self._cycle)
            self._note_end(tail, station.number + covered - 1)
        rest = self._place(tail, now, room=max(self._cycle - now, 0))
        first = Demand("R5", f"began on station {self._touched[tail.ids[0]][0]}")
        return [replace(tail, work=rest, first=first)] if rest else []

    def _blocks_that_run_on(self, segments: list[Segment], own: list[Segment]) -> list[Segment]:
        """The blocks that begin on this station and cross its end.

        These are the ones that must, being too long or given a later station too. If none must
        and the station is overfull, it is the straddling block that breaks the fewest rules by it.
        """
        number, total = len(self.line), sum(segment.time for segment in segments)
        forced = [
            block
            for block in own
            if (block.is_block and block.time > self._cycle)
            or (block.may_straddle and self._last_given(block) > number)
        ]
        if forced or total <= self._cycle:
            return forced

        def rules_broken(block: Segment) -> int:
            touched = self._touched | dict.fromkeys(block.ids, range(number, number + 2))
            _, violations = self._order(segments, [block])
            return len(violations) + len(self._restrictions(touched))

        able = [block for block in own if block.may_straddle and total - block.time < self._cycle]
        return [min(able, key=rules_broken)] if able else []

    def _order(
        self, segments: list[Segment], running_on: list[Segment]
    ) -> tuple[list[Segment], list[Violation]]:
        """This station's segments in order, given which run on, and the rules that they break."""
        demanding = [_as_running_on(s) if s in running_on else s for s in segments]
        order, violations = order_station(len(self.line), demanding, self._before)
        return [segments[k] for k in order], violations

    def _last_given(self, block: Segment) -> int:
        """The last station that the assignment gives any member of the block."""
        return max(self._given[id][-1] for id in block.ids)

    def _start_of(self, block: Segment, now: Time) -> Time:
        """When a block that runs on begins: `now`, or later if it must reach one station more."""
        covered = ceil_div(now + block.time, self._cycle)
        if block.may_straddle and self._last_given(block) >= len(self.line) + covered:
            self.needed_margin = True
            late = covered * self._cycle + self._margin - block.time
            if late < self._cycle:
                return late
        return now

    def _place(self, segment: Segment, now: Time, room: Time) -> tuple[tuple[str, Time], ...]:
        """Put up to `room` of the segment on this station from `now` on, and return the rest."""
        station, end, rest = self.line[-1], now + room, []
        for id, time in segment.work:
            if part := min(time, end - now):
                self.starts.setdefault(id, (station.number - 1) * self._cycle + now)
                station.pieces.append(Piece(id, now, part, segment.enclave))
                now += part
            if part < time:
                rest.append((id, time - part))
        return tuple(rest)

    def _note_end(self, block: Segment, last: int) -> None:
        """A block that begins here ends on station `last`. R5: the assignment must agree."""
        first, wanted = len(self.line), self._last_given(block)
        self._touched.update(dict.fromkeys(block.ids, range(first, last + 1)))
        self.fits &= last <= wanted
        end_is_stated = any(len(self._given[id]) > 1 for id in block.ids)
        if last < wanted or (end_is_stated and last > wanted):
            id = max(block.ids, key=lambda id: self._given[id][-1])
            text = (
                f"{block} is one block of {plain(block.time)}, which begins on station {first} and "
                f"ends on station {last}, but {quote(id)} is on "
                f"{stations_in_words(self._given[id])}"
            )
            self.violations.append(Violation("R5", block.ids, text))

    def _note_overload(self, total: Time, tail: Segment | None) -> None:
        """R3: this station has too much work, or no room left for `tail` to begin."""
        self.fits = False
        if tail:
            text = f"has {plain(total - tail.time)} of work beside {tail}, which cannot begin there"
        else:
            text = (
                f"is overloaded by {plain(total - self._cycle)}: its load is {plain(total)}, "
                f"and the cycle {plain(self._cycle)}"
            )
        station = self.line[-1]
        ids = tuple(piece.id for piece in station.pieces)
        self.violations.append(Violation("R3", ids, f"station {station.number} {text}"))


def _demands(
    enclave: Enclave | None, held: range, number: int
) -> tuple[Demand | None, Demand | None]:
    """Why an enclave that holds these stations must come first on `number`, and why last."""
    first = last = None
    if number > held[0]:
        first = Demand("R4", f"began on station {held[0]}")
    elif enclave and not enclave.share_before:
        first = Demand("R6", "has no share_before")
    if number < held[-1]:
        last = Demand("R4", f"goes on to station {held[-1]}")
    elif enclave and not enclave.share_after:
        last = Demand("R6", "has no share_after")
    return first, last


def _as_running_on(block: Segment) -> Segment:
    """R5: a block that crosses the station's end is last there, and without straddle first."""
    first = block.first
    if not block.may_straddle:
        first = first or Demand("R5", "has no straddle")
    return replace(block, first=first, last=Demand("R5", "runs on into the next station"))
