"""A line whose operations are merged into parts, for the heuristics that move parts whole.

`anneal/` and `dive/` both begin with the `Parts` of a valid balance, and give them new stations.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from bnb.bbr.kernel.layout import CLOSES, OPENS, TIED, Integers
from bnb.bbr.reduce.line import Line
from bnb.bbr.reduce.restrictions import Restriction
from ealb_core.model.numbers import ceil_div


@dataclass(frozen=True)
class Parts:
    """A balance in parts that each lie on one station, so that any of them can go to another.

    A part is an operation or an enclave. Where enclaves link stations by crossing their boundaries,
    or a `together` list ties an enclave to its station, all that lies there is one part instead. It
    stays as it is, and counts as one full station.
    """

    members: Sequence[Sequence[int]]  # each part's operations, in the order of work
    line: Line  # with an operation for each part; a window is for its first station
    station: Integers  # of each part, counted from 0 without the empty ones
    span: Integers  # the stations that each part really takes

    @classmethod
    def of(cls, line: Line, sequence: Sequence[int]) -> Self:
        """The parts of the balance that has this order of work."""
        finishes = line.finishes(sequence)
        parts = [
            (part, number)
            for number, run in enumerate(_runs(line, sequence, finishes))
            for part in _parts_of_run(line, run, finishes)
        ]
        members, times, flags, rules, spans = zip(*(part for part, _ in parts), strict=True)
        merged = line_of_parts(line, members, times, flags, rules if line.restrictions else ())
        return cls(members, merged, np.array([number for _, number in parts]), np.array(spans))

    def sequence(self, station: Integers) -> list[int]:
        """The order of work on the whole line, once the parts lie on these stations."""
        flags = self.line.arrays.flags
        place = (flags & CLOSES > 0).astype(int) - (flags & OPENS > 0)
        return [op for part in np.lexsort((place, station)).tolist() for op in self.members[part]]


def line_of_parts(
    line: Line,
    parts: Sequence[Sequence[int]],
    times: Sequence[int],
    flags: Sequence[int],
    restrictions: Sequence[Restriction] = (),
) -> Line:
    """A line with one operation for each part, and the precedence that `line` puts between them."""
    singles = [range(number, number + 1) for number in range(len(parts))]
    return Line(line.cycle, times, flags, line.before_parts(parts), singles, restrictions)


def joint_restriction(line: Line, part: Sequence[int]) -> Restriction:
    """R8 and R9 for a part, all of whose operations touch the same stations."""
    rules = [line.restrictions[op] for op in part]
    if len(rules) == 1 and not rules[0].together:
        return rules[0]
    return Restriction(
        zone=max(rule.zone for rule in rules),
        apart=frozenset().union(*(rule.apart for rule in rules)),
        min_station=max(rule.min_station for rule in rules),
        max_station=min(rule.max_station for rule in rules),
    )


class _MergedOperations(NamedTuple):
    members: Sequence[int]
    time: int
    flags: int
    restriction: Restriction | None
    span: int


def _runs(line: Line, sequence: Sequence[int], finishes: Sequence[int]) -> list[list[list[int]]]:
    """The groups on each station, or on each run of stations that groups link."""
    runs: list[list[list[int]]] = []
    reached = 0
    for _, members in itertools.groupby(sequence, line.group.__getitem__):
        group = list(members)
        if finishes[group[0]] - line.times[group[0]] >= reached * line.cycle:
            runs.append([])
        runs[-1].append(group)
        reached = ceil_div(finishes[group[-1]], line.cycle)
    return runs


def _parts_of_run(
    line: Line, run: list[list[int]], finishes: Sequence[int]
) -> Iterator[_MergedOperations]:
    def stations_before(op: int) -> int:
        return (finishes[op] - line.times[op]) // line.cycle

    ops = [op for group in run for op in group]
    origin = stations_before(ops[0])
    span = ceil_div(finishes[ops[-1]], line.cycle) - origin
    if span > 1 or any(line.flags[op] & TIED for op in ops):
        rule = None
        if line.restrictions:
            rules = [(line.restrictions[op], op) for op in ops]
            first = max(own.min_station - stations_before(op) for own, op in rules)
            last = min(own.max_station - (finishes[op] - 1) // line.cycle for own, op in rules)
            rule = Restriction(min_station=first + origin, max_station=last + origin)
        yield _MergedOperations(ops, line.cycle, 0, rule, span)
        return
    for group in run:
        rule = joint_restriction(line, group) if line.restrictions else None
        flags = line.flags[group[0]] & (OPENS | CLOSES)
        if flags == OPENS | CLOSES:
            yield _MergedOperations(group, line.cycle, 0, rule, 1)
        else:
            yield _MergedOperations(group, sum(line.times[op] for op in group), flags, rule, 1)
