"""Rules R7–R9 as each operation carries them, so that they survive renumbering and merging.

`reduction` puts a `Restriction` on each operation of the line. The rest reads the lists back.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ealb_core.solving.problem import Restrictions

NO_LIMIT = 1 << 20  # a station beyond the end of any line


class Restriction(NamedTuple):
    """One operation's. Zones and lists are numbered from 1."""

    zone: int = 0
    apart: frozenset[int] = frozenset()  # the lists that it is in
    together: int = 0  # the list that it is in
    min_station: int = 1
    max_station: int = NO_LIMIT


UNRESTRICTED = Restriction()


def of_operations(rules: Restrictions, names: Sequence[int]) -> list[Restriction]:
    """The restriction of each of these operations of the problem."""
    apart = defaultdict(set)
    for number, ops in enumerate(rules.apart, 1):
        for n in ops:
            apart[n].add(number)
    together = {n: number for number, ops in enumerate(rules.together, 1) for n in ops}
    return [
        Restriction(
            rules.zone[n],
            frozenset(apart[n]),
            together.get(n, 0),
            rules.min_station[n],
            rules.max_station[n] or NO_LIMIT,
        )
        for n in names
    ]


def merged(rules: Sequence[Restriction]) -> Restriction | None:
    """For operations that become one, with their whole `together` lists. None if they clash."""
    zones = {rule.zone for rule in rules} - {0}
    apart = [number for rule in rules for number in rule.apart]
    first, last = max(rule.min_station for rule in rules), min(rule.max_station for rule in rules)
    if len(zones) > 1 or len(apart) > len(set(apart)) or first > last:
        return None
    return Restriction(max(zones, default=0), frozenset(apart), 0, first, last)


def together_lists(rules: Sequence[Restriction]) -> list[list[int]]:
    """The operations of each list of R7."""
    return _lists((rule.together, op) for op, rule in enumerate(rules))


def apart_lists(rules: Sequence[Restriction]) -> list[list[int]]:
    """The operations of each list of R8."""
    return _lists((number, op) for op, rule in enumerate(rules) for number in rule.apart)


def zones(rules: Sequence[Restriction]) -> list[list[int]]:
    """The operations of each zone."""
    return _lists((rule.zone, op) for op, rule in enumerate(rules))


def conflicts(rules: Sequence[Restriction]) -> list[int]:
    """R8: for each operation, a mask of those that may not touch a station that it touches."""
    found = [0] * len(rules)
    zoned = sum(1 << op for op, rule in enumerate(rules) if rule.zone)
    for ops in zones(rules):
        others = zoned - sum(1 << op for op in ops)
        for op in ops:
            found[op] = others
    for ops in apart_lists(rules):
        listed = sum(1 << op for op in ops)
        for op in ops:
            found[op] |= listed ^ 1 << op
    return found


def _lists(pairs: Iterator[tuple[int, int]]) -> list[list[int]]:
    lists = defaultdict(list)
    for number, op in pairs:
        if number:
            lists[number].append(op)
    return [*lists.values()]
