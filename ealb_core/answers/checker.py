"""Rules R1–R9 of docs/model.md, tested on the instance as given and with no solver's code."""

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
    """A broken rule: `R1` to `R9`, `stations`, `step`, or `form` for another line's balance."""

    rule: str
    operations: tuple[str, ...]
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


def check(instance: Instance, balance: Balance, cycle: Time | None = None) -> list[Violation]:
    """The rules that `balance` breaks. The list is empty exactly when the balance is valid.

    With a `cycle` of its own it is an answer to objective `cycle`, and must also keep to the
    line's number of stations and its step, where it has them.
    """
    with localcontext(prec=_DIGITS):
        return list(_violations(instance, balance, cycle))


def first_violation(
    instance: Instance, balance: Balance, cycle: Time | None = None
) -> Violation | None:
    """The first that `check` would give, without the work of finding the others."""
    with localcontext(prec=_DIGITS):
        return next(_violations(instance, balance, cycle), None)


def _violations(instance: Instance, balance: Balance, cycle: Time | None) -> Iterator[Violation]:
    if cycle is not None:
        instance = instance.at(cycle, to_solve=False)
    elif instance.cycle is None:
        raise InputError("neither the line nor the balance has a cycle; give --cycle")
    if malformed := list(_form(instance, balance)):
        yield from malformed
        return
    line = _Line(instance, balance)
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
        yield from _as_asked(instance, balance)


def broken_restrictions(instance: Instance, touched: Mapping[str, range]) -> list[Violation]:
    """Rules R7–R9, given the stations that each operation with a positive time touches."""
    rules = _Stations(instance, touched)
    return [*rules.together(), *rules.apart(), *rules.zones(), *rules.allowed_stations()]


def _as_asked(instance: Instance, balance: Balance) -> Iterator[Violation]:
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


def _form(instance: Instance, balance: Balance) -> Iterator[Violation]:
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
            yield fault(p.id, f"runs {_span(p)}, but takes {plain(time)}")
        elif p.station not in stations:
            yield fault(p.id, f"starts at {plain(p.start)}, which is not on station {p.station}")


class _Line:
    """A well-formed balance, with one method a rule."""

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
                text = f"{quote(latest.id)} ({_span(latest)}) overlaps {quote(p.id)} ({_span(p)})"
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
            enclave = self.instance.enclave_of.get(p.id)
            first, last = self.first_station(p.start), self.last_station(p.finish)
            if first != last and not (enclave and enclave.kind is Kind.INDIVISIBLE):
                text = f"{quote(p.id)} ({_span(p)}) runs from station {first} into station {last}"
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
                    f"{quote(p.id)} ({_span(p)}) runs while enclave {quote(enclave.id)} lasts "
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
        """The stations of each working operation. A block's members have all of the block's."""
        runs: dict[str | Enclave, list[Placement]] = {}
        for p in self.by_start:
            enclave = self.instance.enclave_of.get(p.id)
            block = enclave if enclave and enclave.kind is Kind.INDIVISIBLE else p.id
            runs.setdefault(block, []).append(p)
        stations = {}
        for members in runs.values():
            start, finish = _extent(members)
            span = range(self.first_station(start), self.last_station(finish) + 1)
            stations.update({p.id: span for p in members})
        return stations


class _Stations:
    """The stations that each operation touches, with one method a restriction."""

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
            for a, b, station in self._meetings({id: id for id in ids}):
                text = f"{quote(a)} and {quote(b)} are both on station {station}, but must be apart"
                yield Violation("R8", (a, b), text)

    def zones(self) -> Iterator[Violation]:
        """R8: no two operations of different zones touch one station."""
        zone = {op.id: op.zone for op in self.instance.operations if op.zone is not None}
        for a, b, station in self._meetings(zone):
            text = (
                f"{quote(a)} of zone {quote(zone[a])} and {quote(b)} of zone {quote(zone[b])} "
                f"are both on station {station}"
            )
            yield Violation("R8", (a, b), text)

    def _meetings(self, label: dict[str, str]) -> Iterator[tuple[str, str, int]]:
        """Pairs with different labels on one station; at least one pair if there is any.

        Of all the earlier starters, the one that reaches furthest meets an operation if any does.
        If that one has the operation's own label, a pair was found among the earlier ones.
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
    return members[0].start, max(p.finish for p in members)


def _span(p: Placement) -> str:
    return f"{plain(p.start)} to {plain(p.finish)}"
