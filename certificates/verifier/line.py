"""The line of units that a proof speaks of, and the ways to make it simpler: rules 3 to 5.

`units` makes the line, and `proof` applies these rules to it. Each turns a balance that ends by the
target into one of the simpler line, so that a refutation of that line is enough.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from certificates.verifier.fields import Flags, Integers, RefusedError

NEVER = 1 << 62  # later than any target


class UnitRelations(NamedTuple):
    """A set for each `position`, in which bit i stands for the unit at position i."""

    later: list[int]
    conflicts: list[int]
    partners: list[int]


@dataclass(frozen=True)
class ProofLine:
    """The question: can all the units be done between `start` and `target`? Times are in ticks.

    The matrices are built on first use, since most proofs for long lines need none.
    """

    cycle: int
    start: int
    target: int
    names: Sequence[str]  # of each unit's first operation
    position: Integers  # of that operation in the instance; units of rules 14 and 15 follow
    time: Integers
    group: Integers  # equal for the members of a divisible enclave, and for no other two
    opens: Flags  # nothing may precede its group on that group's first station
    closes: Flags  # nothing may follow its group on that group's last station
    floats: Flags  # it may cross a boundary
    followed: Flags  # its enclave has a successor in the instance
    release: Integers  # it starts no earlier than this boundary
    due: Integers  # and finishes no later than this one
    whole: Integers  # the stations that a long block fills by itself, where rule 4 knows them
    relations: UnitRelations
    backward: bool = False

    @cached_property
    def before(self) -> Flags:
        """[u, v]: u precedes v."""
        matrix = self._matrix(self.relations.later)
        return np.ascontiguousarray(matrix.T) if self.backward else matrix

    @cached_property
    def conflicts(self) -> Flags:
        """[u, v]: they may not touch one station (R8)."""
        return self._matrix(self.relations.conflicts)

    @cached_property
    def partners(self) -> Flags:
        """[u, v]: they lie on one station (R7)."""
        return self._matrix(self.relations.partners)

    @property
    def rooms(self) -> tuple[int, int]:
        """The time that a station has, and the time that the last one has."""
        return self.cycle, (self.target - 1) % self.cycle + 1

    @property
    def alone(self) -> Flags:
        """The units that are a group by themselves."""
        return np.bincount(self.group)[self.group] == 1  # type: ignore[no-any-return]

    @property
    def padded(self) -> Flags:
        """The units whose group closes a station of which the rest is lost."""
        return self.closes & (self.followed | (self.target % self.cycle == 0))

    @property
    def size(self) -> Integers:
        """The least of each unit that lies on the station where it is counted (rule 7)."""
        return np.where(self.floats & (self.whole == 0), 0, self.time - self.whole * self.cycle)

    @property
    def in_conflict(self) -> Flags:
        """The units that R8 keeps from some other."""
        return self._has_any(self.relations.conflicts)

    @property
    def has_partner(self) -> Flags:
        """The units that R7 ties to some other."""
        return self._has_any(self.relations.partners)

    @property
    def has_window(self) -> Flags:
        """The units that R9 restricts, until the line is mirrored."""
        return (self.release > 0) | (self.due < NEVER)

    @property
    def restricted(self) -> Flags:
        """The units that any of R7 to R9 restricts."""
        return self.has_partner | self.in_conflict | self.has_window

    def select(self, units: Integers) -> "ProofLine":
        """These units alone, in this order."""
        columns = "position time group opens closes floats followed release due whole"
        return replace(
            self,
            names=[self.names[u] for u in units.tolist()],
            **{name: getattr(self, name)[units] for name in columns.split()},
        )

    def _has_any(self, sets: list[int]) -> Flags:
        return np.array([bool(sets[i]) for i in self.position.tolist()], np.bool_)

    def _matrix(self, sets: list[int]) -> Flags:
        width = len(sets) // 8 + 1
        data = b"".join(sets[i].to_bytes(width, "little") for i in self.position.tolist())
        rows = np.frombuffer(data, np.uint8).reshape(-1, width)
        return np.unpackbits(rows, axis=1, bitorder="little").take(self.position, 1).view(np.bool_)


def set_of(positions: Iterable[int]) -> int:
    """These positions as a set of `UnitRelations`."""
    return sum(1 << i for i in set(map(int, positions)))


def anchored(line: ProofLine) -> dict[str, ProofLine]:
    """Each divisible enclave that has an end on a boundary, as a plain line read from that end.

    The key is the name of its first unit. One with a restricted member is left out.
    """
    found = {}
    groups = line.group[~line.alone & (line.opens | line.padded)]
    for group in np.setdiff1d(groups, line.group[line.restricted]):
        inside = line.select(np.flatnonzero(line.group == group))
        none = np.zeros_like(inside.opens)
        found[inside.names[0]] = replace(
            inside,
            group=np.arange(len(none)),
            opens=none,
            closes=none,
            backward=not inside.opens[0],
        )
    return found


def with_blocks(line: ProofLine, lengths: Mapping[str, int]) -> ProofLine:
    """Rule 3: an anchored enclave that cannot be shorter than a length becomes such a block."""
    time, kept = line.time.copy(), np.ones(len(line.time), np.bool_)
    for first, name in enumerate(line.names):
        if name in lengths:
            kept[line.group == line.group[first]] = False
            kept[first], time[first] = True, lengths[name]
    return replace(line, time=time).select(np.flatnonzero(kept))


def shortened(line: ProofLine) -> ProofLine:
    """Rule 4: take the whole cycles out of each block, and give it the time that it wastes."""
    padded = line.padded & line.alone
    floats = line.floats & ~padded
    # It moves later work to other stations, and can join the two sides of a block that floats.
    stays_long = line.has_window.any() | floats & line.restricted.any()
    cycles = (line.time - 1) // line.cycle
    kept, rest = np.where(stays_long, cycles, 0), line.time - cycles * line.cycle
    # One that the last station cannot hold loses the rest of its own too.
    exclusive = line.opens & line.closes & line.alone & (padded | (rest > line.rooms[1]))
    plain = exclusive & padded & (kept == 0)
    return replace(
        line,
        target=line.target - int((cycles - kept).sum()) * line.cycle,
        time=np.where(exclusive, line.cycle, rest) + kept * line.cycle,
        opens=line.opens & ~plain,
        closes=line.closes & ~plain,
        floats=floats | (kept > 0),
        whole=np.where(floats, 0, kept),
    )


def mirrored(line: ProofLine) -> ProofLine:
    """Rule 5: the same question, read from the end of the last station."""
    start = -line.target % line.cycle
    end = start + line.target
    return replace(
        line,
        start=start,
        target=end,
        opens=line.closes,
        closes=line.opens,
        release=end - line.due,
        due=end - line.release,
        backward=not line.backward,
    )


def ordered(line: ProofLine, order: Sequence[str], omitted: Sequence[str]) -> ProofLine:
    """The units that the proof keeps, numbered as it has them.

    Raises `RefusedError` unless the two lists name each unit once between them.
    """
    number = {name: u for u, name in enumerate(line.names)}
    if not order or len(order) + len(omitted) != len(number) or {*order, *omitted} != set(number):
        raise RefusedError("order should name each unit of the line once, unless it is omitted")
    return line.select(np.array([number[name] for name in order]))


def implied_due(line: ProofLine) -> Integers:
    """For each unit, the earliest due time among itself and its successors."""
    due = line.due.copy()
    for v in np.flatnonzero(line.due < NEVER):
        np.minimum(due, line.due[v], out=due, where=line.before[:, v])
    return due


def narrowed(line: ProofLine) -> ProofLine:
    """The target need not be later than the time by which every unit is due."""
    return replace(line, target=min(line.target, int(implied_due(line).max())))
