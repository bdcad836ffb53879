"""The checker: which of the rules R1–R9 of docs/model.md a balance breaks.

Every solver's balance passes through here before a user sees it. The checker works on the instance
as it was given, in the user's unit, and shares no code with the solvers' form of it. So a mistake
in a solver cannot hide itself.
"""

import bisect
import itertools
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import localcontext

from ealb_core.answers.balance import Balance, Placement
from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import Enclave, Instance, Kind
from ealb_core.model.numbers import Time, ceil_div, plain

_DIGITS = 300  # so many that no sum of accepted numbers is rounded


@dataclass(frozen=True)
class Violation:
    """One broken rule, with the ids of the operations concerned and a sentence about it.

    `rule` is one of:

    - "R1" to "R9";
    - "form", if the balance does not place each of the line's operations once, for its own time;
    - "stations" or "step", if an answer to objective `cycle` does not keep to the line's.
    """

    rule: str
    operations: tuple[str, ...]
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


def check(instance: Instance, balance: Balance, cycle: Time | None = None) -> list[Violation]:
    """The violations in `balance`. The list is empty exactly when the balance is valid.

    Give `cycle` for an answer to objective `cycle`. The balance is then checked at that cycle, and
    must also keep to the line's `stations` and `step`, where it has them. If there is a violation
    of form, no other rule is tested.

    Raises `InputError` if there is no cycle, either here or in the line.
    """
    with localcontext(prec=_DIGITS):
        return list(_violations(instance, balance, cycle))


def first_violation(
    instance: Instance, balance: Balance, cycle: Time | None = None
) -> Violation | None:
    """The first violation that `check` would give, or None. It does not look for the others."""
    with localcontext(prec=_DIGITS):
        return next(_violations(instance, balance, cycle), None)


def _violations(instance: Instance, balance: Balance, cycle: Time | None) -> Iterator[Violation]:
    if cycle is not None:
        instance = instance.at(cycle, to_solve=False)
    elif instance.cycle is None:
        raise InputError("neither the line nor the balance has a cycle; give --cycle")
    if malformed := list(_malformed(instance, balance)):
        yield from malformed
        return
    line = _TimingRules(instance, balance)
    yield from itertools.chain(line.no_overlap(), line.precedence(), line.within_one_station())
    for enclave in instance.enclaves:
        members = [line.placed[id] for id in enclave.operations if id in line.working]
        members.sort(key=lambda p: p.start)
        if members:
            yield from line.unbroken(enclave, members)
            yield from line.one_block(enclave, members)
            yield from line.exclusive(enclave, members)
    if instance.restricted:
        yield from broken_restrictions(instance, line.touched())
    if cycle is not None:
        yield from _stations_and_step(instance, balance)


def broken_restrictions(instance: Instance, touched: Mapping[str, range]) -> list[Violation]:
    """The violations of R7–R9, which need no start times.

    `touched` has, by id, the stations of every operation that is no milestone.
    """
    rules = _RestrictionRules(instance, touched)
    return [*rules.together(), *rules.apart(), *rules.zones(), *rules.allowed_stations()]


def _stations_and_step(instance: Instance, balance: Balance) -> Iterator[Violation]:
    """Objective `cycle`: at most the given stations, at a multiple of the step."""
    used = balance.stations(instance.cycle)
    if instance.stations is not None and used > instance.stations:
        text = f"the balance takes {used} stations, and the line has {instance.stations}"
        yield Violation("stations", (), text)
    if instance.step and instance.cycle % instance.step:
        text = (
            f"the cycle {plain(instance.cycle)} is not a multiple of the step "
            f"{plain(instance.step)}"
        )
        yield Violation("step", (), text)


def _malformed(instance: Instance, balance: Balance) -> Iterator[Violation]:
    """Each operation is placed once and for its own time. Milestones may be left out."""

    def fault(id: str, text: str) -> Violation:
        return Violation("form", (id,), f"operation {quote(id)} {text}")

    count = Counter(p.id for p in balance)
    yield from (fault(id, f"is placed {n} times") for id, n in count.items() if n > 1)
    for op in instance.operations:
        if op.time and op.id not in count:
            yield fault(op.id, "is missing")
    for p in balance:
        if p.id not in instance.index:
            yield fault(p.id, "is not in the instance")
            continue
        time = instance.operations[instance.index[p.id]].time
        stations = {int(p.start // instance.cycle) + 1, None}
        if not time:  # on a boundary, a milestone belongs to either side
            stations.add(max(1, ceil_div(p.start, instance.cycle)))
        if p.start < 0:
            yield fault(p.id, f"starts at {plain(p.start)}, before the line does")
        elif p.finish - p.start != time:
            yield fault(p.id, f"runs {_from_to(p)}, but takes {plain(time)}")
        elif p.station not in stations:
            yield fault(p.id, f"starts at {plain(p.start)}, which is not on station {p.station}")


class _TimingRules:
    """Rules R1–R6 on a well-formed balance, with one method a rule.

    The methods for an enclave take its members' placements, sorted by start and without milestones.
    """

    def __init__(self, instance: Instance, balance: Balance) -> None:
        self.instance = instance
        self.placed = {p.id: p for p in balance}
        self.working = {op.id for op in instance.operations if op.time}
        self.by_start = sorted((p for p in balance if p.id in self.working), key=lambda p: p.start)
        self.by_finish = sorted(self.by_start, key=lambda p: p.finish)

    def first_station(self, start: Time) -> int:
        return int(start // self.instance.cycle) + 1

    def last_station(self, finish: Time) -> int:
        return ceil_div(finish, self.instance.cycle)

    def no_overlap(self) -> Iterator[Violation]:
        """R1: no two operations overlap in time."""
        latest = self.by_start[0]
        for p in self.by_start[1:]:
            if p.start < latest.finish:
                text = f"{_with_times(latest)} overlaps {_with_times(p)}"
                yield Violation("R1", (latest.id, p.id), text)
            latest = max(latest, p, key=lambda p: p.finish)

    def precedence(self) -> Iterator[Violation]:
        """R2: a predecessor finishes no later than its successor starts."""
        # A milestone that is left out stands for the latest of its own predecessors.
        stands_for = dict(self.placed)
        for i in self.instance.order:
            op = self.instance.operations[i]
            earlier = [stands_for[id] for id in op.after if id in stands_for]
            if p := self.placed.get(op.id):
                for q in earlier:
                    if q.finish > p.start:
                        text = (
                            f"{quote(p.id)} starts at {plain(p.start)}, before its predecessor "
                            f"{quote(q.id)} finishes at {plain(q.finish)}"
                        )
                        yield Violation("R2", (q.id, p.id), text)
            elif earlier:
                stands_for[op.id] = max(earlier, key=lambda q: q.finish)

    def within_one_station(self) -> Iterator[Violation]:
        """R3: an operation outside indivisible enclaves lies within one station."""
        for p in self.by_start:
            first, last = self.first_station(p.start), self.last_station(p.finish)
            if first != last and p.id not in self.instance.block_of:
                text = f"{_with_times(p)} runs from station {first} into station {last}"
                yield Violation("R3", (p.id,), text)

    def unbroken(self, enclave: Enclave, members: list[Placement]) -> Iterator[Violation]:
        """R4: no outside operation runs while an enclave lasts."""
        start, finish = _extent(members)
        # One that starts earlier and reaches in overlaps the first member, which R1 reports.
        low = bisect.bisect_left(self.by_start, start, key=lambda p: p.start)
        high = bisect.bisect_left(self.by_start, finish, key=lambda p: p.start)
        for p in self.by_start[max(0, low - 1) : high]:
            if p.finish > start and self.instance.enclave_of.get(p.id) is not enclave:
                text = (
                    f"{_with_times(p)} runs while enclave {quote(enclave.id)} lasts "
                    f"({plain(start)} to {plain(finish)})"
                )
                yield Violation("R4", (p.id, *enclave.operations), text)

    def one_block(self, enclave: Enclave, members: list[Placement]) -> Iterator[Violation]:
        """R5: a block has no idle time inside, and crosses a boundary only as its flags allow."""
        if enclave.kind is not Kind.INDIVISIBLE:
            return
        title = f"indivisible enclave {quote(enclave.id)}"
        for p, q in itertools.pairwise(members):
            if q.start > p.finish:
                text = f"{title} is idle between {quote(p.id)} and {quote(q.id)}"
                yield Violation("R5", (p.id, q.id), text)
        start, finish = _extent(members)
        crosses = self.first_station(start) != self.last_station(finish)
        if crosses and start % self.instance.cycle and not enclave.straddle:
            text = (
                f"{title} starts mid-station, with {quote(members[0].id)} at {plain(start)}, "
                "and crosses a boundary without straddle"
            )
            yield Violation("R5", enclave.operations, text)

    def exclusive(self, enclave: Enclave, members: list[Placement]) -> Iterator[Violation]:
        """R6: an enclave shares its first and last station only as its flags allow."""

        def fault(p: Placement, side: str, station: int) -> Violation:
            text = (
                f"{quote(p.id)} comes {side} enclave {quote(enclave.id)} on station {station}, "
                f"but the enclave has no share_{side}"
            )
            return Violation("R6", (p.id, *enclave.operations), text)

        start, finish = _extent(members)
        first, last = self.first_station(start), self.last_station(finish)
        # The nearest outside operation on each side breaks the rule if any does.
        i = bisect.bisect_right(self.by_finish, start, key=lambda p: p.finish)
        for p in self.by_finish[max(0, i - 1) : i]:
            if not enclave.share_before and self.last_station(p.finish) >= first:
                yield fault(p, "before", first)
        i = bisect.bisect_left(self.by_start, finish, key=lambda p: p.start)
        for p in self.by_start[i : i + 1]:
            if not enclave.share_after and self.first_station(p.start) <= last:
                yield fault(p, "after", last)

    def touched(self) -> dict[str, range]:
        """The stations that each operation touches. A block's members touch all of the block's."""
        by_block: dict[str | Enclave, list[Placement]] = {}
        for p in self.by_start:
            by_block.setdefault(self.instance.block_of.get(p.id, p.id), []).append(p)
        stations = {}
        for members in by_block.values():
            start, finish = _extent(members)
            span = range(self.first_station(start), self.last_station(finish) + 1)
            stations.update({p.id: span for p in members})
        return stations


class _RestrictionRules:
    """Rules R7–R9 on the stations that each operation touches, with one method a restriction."""

    def __init__(self, instance: Instance, touched: Mapping[str, range]) -> None:
        self.instance, self.touched = instance, touched

    def together(self) -> Iterator[Violation]:
        """R7: the operations of a list lie on one station."""
        for first, *others in self.instance.together:
            for id in others:
                if self.touched[id] != self.touched[first]:
                    here, there = (stations_in_words(self.touched[op]) for op in (first, id))
                    text = (
                        f"{quote(first)} is on {here} and {quote(id)} on {there}, "
                        "but they must be together"
                    )
                    yield Violation("R7", (first, id), text)

    def apart(self) -> Iterator[Violation]:
        """R8: no two operations of a list touch one station."""
        for ids in self.instance.apart:
            for a, b, station in self._clashing_pairs({id: id for id in ids}):
                text = f"{quote(a)} and {quote(b)} are both on station {station}, but must be apart"
                yield Violation("R8", (a, b), text)

    def zones(self) -> Iterator[Violation]:
        """R8: no two operations of different zones touch one station."""
        zone = {op.id: op.zone for op in self.instance.operations if op.zone is not None}
        for a, b, station in self._clashing_pairs(zone):
            text = (
                f"{quote(a)} of zone {quote(zone[a])} and {quote(b)} of zone {quote(zone[b])} "
                f"are both on station {station}"
            )
            yield Violation("R8", (a, b), text)

    def _clashing_pairs(self, label: dict[str, str]) -> Iterator[tuple[str, str, int]]:
        """Two operations that have different labels, and a station that both touch.

        Not every such pair is given, but at least one if there is any. The operations are taken in
        order of their first station, and each is compared only with the earlier one that reaches
        furthest: if any earlier one is on its station, that one is. Should those two have the same
        label, any other on that station clashes with both, and a pair was found before.
        """
        furthest, *others = sorted(label, key=lambda id: self.touched[id].start) or [""]
        for id in others:
            span, reach = self.touched[id], self.touched[furthest]
            if span.start in reach and label[id] != label[furthest]:
                yield furthest, id, span.start
            if span.stop > reach.stop:
                furthest = id

    def allowed_stations(self) -> Iterator[Violation]:
        """R9: every station that an operation touches lies within its limits."""
        for op in self.instance.operations:
            if op.min_station and self.touched[op.id][0] < op.min_station:
                limit = f"before station {op.min_station}"
            elif op.max_station and self.touched[op.id][-1] > op.max_station:
                limit = f"after station {op.max_station}"
            else:
                continue
            where = stations_in_words(self.touched[op.id])
            text = f"{quote(op.id)} is on {where}, but may not be {limit}"
            yield Violation("R9", (op.id,), text)


def stations_in_words(span: range) -> str:
    """A range for a message: "station 3", or "stations 3 to 5"."""
    return f"station {span[0]}" if span[0] == span[-1] else f"stations {span[0]} to {span[-1]}"


def _extent(members: list[Placement]) -> tuple[Time, Time]:
    """The start and the finish of these placements, which are sorted by start."""
    return members[0].start, max(p.finish for p in members)


def _with_times(p: Placement) -> str:
    return f"{quote(p.id)} ({_from_to(p)})"


def _from_to(p: Placement) -> str:
    return f"{plain(p.start)} to {plain(p.finish)}"
