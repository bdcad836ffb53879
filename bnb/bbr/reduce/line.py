"""The line that the engine searches: no time is over a cycle, and it reads from either end.

`reduction` makes it, and all later stages read it. A set of its operations is a **mask** in Python,
which is an integer with a bit for each, and a row of 64-bit **words** in the kernel.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bnb.bbr.kernel.bits import Words
from bnb.bbr.kernel.layout import CLOSES, OPENS, STRADDLES, Arrays, Integers
from bnb.bbr.kernel.relations import AFTER, BEFORE, close, measure
from bnb.bbr.kernel.timing import time_order
from bnb.bbr.reduce import restrictions
from bnb.bbr.reduce.restrictions import NO_LIMIT, Restriction
from ealb_core.model.graph import successors


class Closure(NamedTuple):
    """What lies on each side of an operation in every balance. The first index is the side."""

    sets: Words
    size: Integers
    work: Integers


@dataclass(frozen=True)
class Line:
    """Operations numbered from 0, with times in ticks and the flags of `kernel/layout.py`.

    Predecessors have lower numbers, even once each enclave is one node.
    """

    cycle: int
    times: Sequence[int]
    flags: Sequence[int]
    before: Sequence[Sequence[int]]  # direct predecessors
    groups: Sequence[range]  # an enclave's members, or a single operation
    restrictions: Sequence[Restriction] = ()  # one for each operation, or none at all

    def __len__(self) -> int:
        return len(self.times)

    @cached_property
    def after(self) -> list[list[int]]:
        """Direct successors."""
        return successors(self.before)

    @cached_property
    def group(self) -> list[range]:
        """The group of each operation."""
        return [group for group in self.groups for _ in group]

    @property
    def operations_a_station(self) -> float:
        """On average, if no station had idle time."""
        return len(self) * self.cycle / sum(self.times)

    @cached_property
    def has_windows(self) -> bool:
        """Whether R9 applies, so that the number of a station matters."""
        return any(r.min_station > 1 or r.max_station < NO_LIMIT for r in self.restrictions)

    @cached_property
    def horizon(self) -> int:
        """If any balance exists, one ends by this time: each operation adds a station at most."""
        return (int(self.arrays.earliest.max()) - 1 + len(self)) * self.cycle

    @cached_property
    def conflicts(self) -> list[int]:
        """R8: for each operation, a mask of those that may not touch a station that it touches."""
        found = restrictions.conflicts(self.restrictions)
        for op, flags in enumerate(self.flags if found else ()):
            if flags & STRADDLES:  # the pieces of one block are in the same lists
                found[op] &= ~mask_of(self.group[op])
        return found

    @cached_property
    def closure(self) -> Closure:
        """The transitive closure of precedence, in which each enclave stays together (R4)."""
        sets = np.zeros((2, len(self), -(-len(self) // 64)), np.int64)
        size, work = np.empty((2, 2, len(self)), np.int64)
        for side in (BEFORE, AFTER):
            close(self.arrays, side, sets[side])
            measure(sets[side], self.arrays.time, size[side], work[side])
        return Closure(sets, size, work)

    @cached_property
    def earlier(self) -> list[int]:
        """For each operation, a mask of those that precede it in every balance."""
        return as_masks(self.closure.sets[BEFORE])

    @cached_property
    def later(self) -> list[int]:
        """For each operation, a mask of those that follow it in every balance."""
        return as_masks(self.closure.sets[AFTER])

    @cached_property
    def mirror(self) -> "Line":
        """The line from its end: operation i becomes number n − 1 − i, and the flags swap sides.

        This is a symmetry only because no block here is longer than a cycle (see `reduce`).
        Windows count from the start, so a line that has any has no mirror.
        """
        assert not self.has_windows
        end = len(self) - 1
        flags = mirrored(self.arrays.flags).tolist()
        before = [[end - j for j in later] for later in self.after]
        groups = [range(end + 1 - group.stop, end + 1 - group.start) for group in self.groups]
        times, rules = self.times[::-1], self.restrictions[::-1]
        return Line(self.cycle, times, flags[::-1], before[::-1], groups[::-1], rules)

    @cached_property
    def arcs(self) -> Integers:
        """Two rows: where each arc comes from, and where it goes."""
        sources = np.fromiter(itertools.chain.from_iterable(self.before), np.int64)
        counts = np.fromiter(map(len, self.before), np.int64)
        return np.array([sources, np.arange(len(counts)).repeat(counts)])

    @cached_property
    def arrays(self) -> Arrays:
        """The line for NumPy and the kernel."""
        sizes = np.fromiter(map(len, self.groups), np.int64)
        last = sizes.cumsum() - 1
        partner, windows = np.arange(len(self)), np.empty((2, len(self)), np.int64)
        windows.T[:] = [(r.min_station, r.max_station) for r in self.restrictions] or (1, NO_LIMIT)
        for ops in restrictions.together_lists(self.restrictions):
            partner[ops] = [*ops[1:], ops[0]]
        return Arrays(
            np.array(self.times, np.int64),
            np.array(self.flags, np.int64),
            *adjacency(self.arcs, len(self)),
            (last - sizes + 1).repeat(sizes),
            last.repeat(sizes),
            partner,
            as_words(self.conflicts, len(self)),
            *windows,
        )

    def before_parts(self, parts: Sequence[Sequence[int]]) -> list[list[int]]:
        """Direct predecessors, once the operations of each part are merged into one."""
        new = {op: number for number, part in enumerate(parts) for op in part}
        return [
            sorted({new[j] for op in part for j in self.before[op]} - {number})
            for number, part in enumerate(parts)
        ]

    def finishes(self, sequence: Iterable[int]) -> list[int]:
        """Each operation's earliest finish in this order. Empty if no timing keeps R7–R9."""
        order, (place, finish) = np.fromiter(sequence, np.int64), np.empty((2, len(self)), np.int64)
        return finish.tolist() if time_order(self.arrays, self.cycle, order, place, finish) else []


def adjacency(pairs: Integers, size: int) -> tuple[Integers, Integers]:
    """`Arrays.arcs` and `Arrays.at`, from the two rows of `Line.arcs`."""
    lists, arcs = np.concatenate([2 * pairs[1], 2 * pairs[0] + 1]), pairs.ravel()
    at = np.bincount(lists + 1, minlength=2 * size + 1).cumsum()
    return arcs[(lists * size - arcs).argsort()], at


def mirrored(flags: Integers) -> Integers:
    """The flags as they are seen from the other end of the line."""
    opens, closes = np.where(flags & CLOSES, OPENS, 0), np.where(flags & OPENS, CLOSES, 0)
    swapped: Integers = flags & ~(OPENS | CLOSES) | opens | closes
    return swapped


def mask_of(group: range) -> int:
    """A group's operations as a mask."""
    return (1 << group.stop) - (1 << group.start)


def as_words(masks: Iterable[int], size: int) -> Words:
    """One row for each mask over `size` operations."""
    width = -(-size // 64)
    data = bytearray().join(mask.to_bytes(8 * width, "little") for mask in masks)
    return np.frombuffer(data, "<i8").astype(np.int64, copy=False).reshape(-1, width)


def as_masks(sets: Words) -> list[int]:
    """One mask for each row."""
    return [int.from_bytes(row.tobytes(), "little") for row in sets.astype("<i8", copy=False)]


def members(mask: int) -> Iterator[int]:
    """The operations in a mask, in rising order."""
    while mask:
        lowest = mask & -mask
        mask ^= lowest
        yield lowest.bit_length() - 1
