"""From an assignment of operations to stations to a balance, or to the rules that it breaks.

Only enclaves restrict the order within a station beyond precedence: one may have to come first
there, or last. So a valid order exists exactly when these demands agree with each other and with
precedence. The one choice is which straddling block runs on from an overfull station.
"""

import bisect
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from ealb_core.answers.balance import Balance
from ealb_core.answers.checker import Violation, broken_restrictions, check, stations_in_words
from ealb_core.answers.stations import Piece, Station, set_loads, stations
from ealb_core.model.errors import quote
from ealb_core.model.graph import LoopError, topological_order
from ealb_core.model.instance import Enclave, Instance, Kind
from ealb_core.model.numbers import Time, ceil_div, common_unit, exact, plain
from ealb_core.solving.feasibility import working_predecessors

Assignment = Mapping[str, range]  # each operation's stations; only a block's can be several


@dataclass(frozen=True)
class Arrangement:
    """An assignment with the work of each station in order. It has a balance or violations."""

    stations: list[Station]
    violations: list[Violation]
    balance: Balance | None


def arrange(instance: Instance, assignment: Assignment) -> Arrangement:
    """Find a valid order on every station, at the instance's cycle, if there is one.

    A block begins on the first station that any of its members has, and must reach the last. If a
    member has a range of stations, the block must also end there. Otherwise it may run on.
    """
    # A block that has to straddle a boundary ends just past it: by a whole unit if that serves.
    unit = common_unit([instance.tick, 1])
    found = _Arranger(instance, assignment, unit)
    if found.violations and found.delayed:
        finer = _Arranger(instance, assignment, exact(Decimal(unit) / 2, "a time"))
        found = found if finer.violations else finer
    if found.violations:
        set_loads(found.line)
        return Arrangement(found.line, found.violations, None)
    balance = Balance.from_starts(instance, found.starts)
    if violations := check(instance, balance):
        raise AssertionError(f"an assignment was put in an invalid order: {violations[0]}")
    return Arrangement(stations(instance, balance), [], balance)


def own_cycle(instance: Instance, assignment: Assignment) -> Time:
    """The least multiple of the step at which all the work fits on the stations that it has."""
    step = instance.cycle_step

    def fits(steps: int) -> bool:
        line = instance.at(steps * step, to_solve=False)
        margin = exact(Decimal(common_unit([line.tick, 1])) / 2, "a time")
        return _Arranger(line, assignment, margin).fits

    last = max(numbers[-1] for numbers in assignment.values())
    work = sum(op.time for op in instance.operations if op.id in assignment)
    cycles = range(ceil_div(work, last * step), ceil_div(work, step) + 1)
    return exact(cycles[bisect.bisect_left(cycles[:-1], True, key=fits)] * step, "the cycle")


@dataclass(frozen=True)
class _Place:
    """Why a run must come first or last on its station."""

    rule: str
    reason: str


@dataclass(frozen=True, eq=False)
class _Run:
    """What is done on one station without a break: an operation, or an enclave's share."""

    enclave: Enclave | None
    work: tuple[tuple[str, Time], ...]  # operations in sequence, each with its time
    first: _Place | None = None
    last: _Place | None = None

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(id for id, _ in self.work)

    @property
    def time(self) -> Time:
        return sum(time for _, time in self.work)

    def __str__(self) -> str:
        return f"enclave {quote(self.enclave.id)}" if self.enclave else quote(self.ids[0])


class _Arranger:
    """One pass along the line. A block that must straddle ends `margin` past the boundary."""

    def __init__(self, instance: Instance, assignment: Assignment, margin: Time) -> None:
        self.instance, self.cycle, self.margin = instance, instance.cycle, margin
        ops = instance.operations
        working = [ops[i] for i in instance.order if ops[i].time]
        self.given = {op.id: assignment[op.id] for op in working if op.id in assignment}
        self.before = {
            op.id: [ops[j].id for j in sorted(earlier) if ops[j].id in self.given]
            for op, earlier in zip(ops, working_predecessors(instance), strict=True)
        }
        self.violations = [
            Violation("form", (op.id,), f"operation {quote(op.id)} has no station")
            for op in working
            if op.id not in self.given
        ]
        self.complete = not self.violations
        self.touched: dict[str, range] = {}
        self.line: list[Station] = []
        self.starts: dict[str, Time] = {}
        self.fits = True  # no station is overloaded, and no block runs past those it was given
        self.delayed = False

        runs = self._runs()
        self.violations += self._precedence()
        carried: list[_Run] = []
        end = max(runs)
        while carried or len(self.line) < end:
            carried = self._fill(carried, runs.get(len(self.line) + 1, []))
        self.violations += self._restrictions(self.touched)

    def _runs(self) -> dict[int, list[_Run]]:
        """The runs that begin on each station."""
        groups: dict[Enclave | str, list[str]] = {}
        for id in self.given:
            groups.setdefault(self.instance.enclave_of.get(id, id), []).append(id)
        runs: dict[int, list[_Run]] = {}
        for key, ids in groups.items():
            enclave = key if isinstance(key, Enclave) else None
            low = min(self.given[id][0] for id in ids)
            shares: dict[int, list[tuple[str, Time]]] = {}
            for id in ids:
                number = low if _is_block(enclave) else self.given[id][0]
                time = self.instance.operations[self.instance.index[id]].time
                shares.setdefault(number, []).append((id, time))
                self.touched[id] = range(number, number + 1)
                if len(self.given[id]) > 1 and not _is_block(enclave):
                    text = (
                        f"{quote(id)} is on stations {number} to {self.given[id][-1]}, but only "
                        "an indivisible enclave may be on more than one"
                    )
                    self.violations.append(Violation("R3", (id,), text))
            high = max(shares)
            for number in range(low, high + 1):
                first = last = None
                if number > low:
                    first = _Place("R4", f"began on station {low}")
                elif enclave and not enclave.share_before:
                    first = _Place("R6", "has no share_before")
                if number < high:
                    last = _Place("R4", f"goes on to station {high}")
                elif enclave and not enclave.share_after:
                    last = _Place("R6", "has no share_after")
                run = _Run(enclave, tuple(shares.get(number, ())), first, last)
                runs.setdefault(number, []).append(run)
        return runs

    def _precedence(self) -> Iterator[Violation]:
        """R2 between stations."""
        enclave_of = self.instance.enclave_of.get
        for id in self.given:
            for earlier in self.before[id]:
                at = self.given if enclave_of(earlier) is enclave_of(id) else self.touched
                if at[earlier][0] > at[id][0]:
                    text = (
                        f"{quote(id)} is on station {at[id][0]}, before its predecessor "
                        f"{quote(earlier)} on station {at[earlier][0]}"
                    )
                    yield Violation("R2", (earlier, id), text)

    def _restrictions(self, touched: Mapping[str, range]) -> list[Violation]:
        """R7–R9, once every operation has a station."""
        applies = self.complete and self.instance.restricted
        return broken_restrictions(self.instance, touched) if applies else []

    def _fill(self, carried: list[_Run], own: list[_Run]) -> list[_Run]:
        """Add the next station. `carried` and the result are the rest of a block that runs on."""
        station = Station(len(self.line) + 1)
        self.line.append(station)
        runs = [*carried, *own]
        total = sum(run.time for run in runs)
        crossing = [run for run in carried if run.time > self.cycle] + self._crossing(runs, own)
        order, violations = self._order(runs, crossing)
        self.violations += violations
        tail = crossing[0] if crossing else None
        now: Time = 0
        for run in order:
            if run is not tail:
                now = self._place(run, now, station)[0]
        if now > self.cycle or (tail and now == self.cycle):
            self._overloaded(station, total, tail)
        for run in own:
            if run is not tail and _is_block(run.enclave):
                self._reaches(run, station.number)
        if tail is None:
            return []
        if tail in own:
            now = self._start(tail, now)
            last = station.number + ceil_div(min(now, self.cycle) + tail.time, self.cycle) - 1
            self._reaches(tail, last)
        rest = self._place(tail, now, station, max(self.cycle - now, 0))[1]
        first = _Place("R5", f"began on station {self.touched[tail.ids[0]][0]}")
        return [replace(tail, work=rest, first=first)] if rest else []

    def _crossing(self, runs: list[_Run], own: list[_Run]) -> list[_Run]:
        """The blocks that begin on this station and run on. More than one is a violation."""
        number, total = len(self.line), sum(run.time for run in runs)
        straddling = [run for run in own if run.enclave and run.enclave.straddle]
        forced = [
            run
            for run in own
            if (_is_block(run.enclave) and run.time > self.cycle)
            or (run in straddling and self._wanted(run) > number)
        ]
        if forced or total <= self.cycle:
            return forced

        def faults(run: _Run) -> int:
            touched = self.touched | dict.fromkeys(run.ids, range(number, number + 2))
            return len(self._order(runs, [run])[1]) + len(self._restrictions(touched))

        able = [run for run in straddling if total - run.time < self.cycle]
        return [min(able, key=faults)] if able else []

    def _wanted(self, block: _Run) -> int:
        return max(self.given[id][-1] for id in block.ids)

    def _start(self, block: _Run, now: Time) -> Time:
        """A straddling block waits, if that is the way to reach the last station it was given."""
        if block.enclave and block.enclave.straddle:
            boundary = ceil_div(now + block.time, self.cycle)
            start = boundary * self.cycle + self.margin - block.time
            if self._wanted(block) >= len(self.line) + boundary:
                self.delayed = True
                if start < self.cycle:
                    return start
        return now

    def _reaches(self, block: _Run, last: int) -> None:
        """Note where a block ends. R5: that must agree with the stations that it was given."""
        self.touched.update(dict.fromkeys(block.ids, range(len(self.line), last + 1)))
        self.fits &= last <= self._wanted(block)
        end_is_stated = any(len(self.given[id]) > 1 for id in block.ids)
        if last < self._wanted(block) or (end_is_stated and last > self._wanted(block)):
            self.violations.append(self._unreached(block, last))

    def _unreached(self, block: _Run, last: int) -> Violation:
        id = max(block.ids, key=lambda id: self.given[id][-1])
        text = (
            f"{block} is one block of {plain(block.time)}, which begins on station "
            f"{len(self.line)} and ends on station {last}, but {quote(id)} is on "
            f"{stations_in_words(self.given[id])}"
        )
        return Violation("R5", block.ids, text)

    def _overloaded(self, station: Station, total: Time, tail: _Run | None) -> None:
        self.fits = False
        if tail:
            text = f"has {plain(total - tail.time)} of work beside {tail}, which cannot begin there"
        else:
            text = (
                f"is overloaded by {plain(total - self.cycle)}: its load is {plain(total)}, "
                f"and the cycle {plain(self.cycle)}"
            )
        ids = tuple(piece.id for piece in station.pieces)
        self.violations.append(Violation("R3", ids, f"station {station.number} {text}"))

    def _place(
        self, run: _Run, now: Time, station: Station, room: Time | None = None
    ) -> tuple[Time, tuple[tuple[str, Time], ...]]:
        """Put as much of the run on the station as `room` allows. Gives the end, and the rest."""
        end, rest = now + (run.time if room is None else room), []
        for id, time in run.work:
            if part := min(time, end - now):
                self.starts.setdefault(id, (station.number - 1) * self.cycle + now)
                station.pieces.append(Piece(id, now, part, run.enclave))
                now += part
            if part < time:
                rest.append((id, time - part))
        return now, tuple(rest)

    def _order(self, runs: list[_Run], crossing: list[_Run]) -> tuple[list[_Run], list[Violation]]:
        """The runs of the last station in a valid order, or else in some order, and why."""
        pinned = [self._crosses(run) if run in crossing else run for run in runs]
        home = {id: k for k, run in enumerate(runs) for id in run.ids}
        arcs: list[dict[int, tuple[str, str]]] = [{} for _ in runs]  # by the run of the predecessor
        for id, k in home.items():
            for earlier in self.before[id]:
                if home.get(earlier, k) != k:
                    arcs[k].setdefault(home[earlier], (earlier, id))
        found = list(self._misplaced(pinned, arcs))
        priority = [(not run.first) + bool(run.last) for run in pinned]
        try:
            return [runs[k] for k in topological_order(arcs, priority)], found
        except LoopError as error:
            run = next(runs[k] for k in error.loop if runs[k].enclave)
            others = [str(runs[k]) for k in error.loop[1:] if runs[k] is not run]
            text = (
                f"on station {len(self.line)}, precedence puts {', '.join(others)} between the "
                f"operations of {run}"
            )
            return runs, [*found, Violation("R4", run.ids, text)]

    def _crosses(self, block: _Run) -> _Run:
        first = block.first
        if block.enclave and not block.enclave.straddle:
            first = first or _Place("R5", "has no straddle")
        return replace(block, first=first, last=_Place("R5", "runs on into the next station"))

    def _misplaced(
        self, runs: list[_Run], arcs: list[dict[int, tuple[str, str]]]
    ) -> Iterator[Violation]:
        """R4–R6: each run that cannot have the place on its station that it must have."""
        where = f"station {len(self.line)}"
        holder: dict[str, _Run] = {}
        for k, run in enumerate(runs):
            if run.first and run.last and runs[1:]:
                others = [other for other in runs if other is not run]
                text = (
                    f"{run} {run.first.reason} and {run.last.reason}, so it must have {where} to "
                    f"itself, but shares it with {', '.join(map(str, others))}"
                )
                ids = (*run.ids, *(id for other in others for id in other.ids))
                yield Violation(run.first.rule, ids, text)
                continue
            for side, place in (("first", run.first), ("last", run.last)):
                if place is None:
                    continue
                text = f"{run} {place.reason}, so it must come {side} on {where}, but"
                if (rival := holder.setdefault(side, run)) is not run:
                    yield Violation(place.rule, rival.ids + run.ids, f"{text} so must {rival}")
                against = arcs[k].values() if side == "first" else (a[k] for a in arcs if k in a)
                for a, b in against:
                    yield Violation(place.rule, (a, b), f"{text} {quote(a)} precedes {quote(b)}")


def _is_block(enclave: Enclave | None) -> bool:
    return enclave is not None and enclave.kind is Kind.INDIVISIBLE
