"""Orders of work for a line with restrictions, from a priority rule with random weights.

The beam search knows no restrictions, so `start.py` tries these orders first. Their stations are
only estimated here. Each order is timed exactly afterwards, and may prove invalid.
"""

import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ealb_core.model.graph import LoopError, successors, topological_order
from ealb_core.solving.problem import Problem, Restrictions
from formulations.timing import round_up

_ORDERS = 200  # the most that are tried


@dataclass
class _Bundle:
    """Groups that are placed in one step: those that R7 links, and all that lies between them."""

    groups: list[int]
    time: int
    room: float  # what it needs in order to start in mid-station
    closes: bool  # whether nothing may follow it on its station
    operations: int  # as a bit mask
    clashes: int  # the operations that R8 keeps from its stations
    first: int  # the earliest station that R9 allows it
    last: float  # the latest that R9 allows it and its successors
    chain: int  # the work of the longest chain that it begins


def restricted_orders(
    problem: Problem, rules: Restrictions, must_stop: Callable[[], bool]
) -> Iterator[list[int]]:
    """Up to 200 orders of the problem's groups, each with predecessors first.

    The same problem always gives the same ones. There are no more once `must_stop` says so.
    """
    members, before = _merge_linked(problem, rules, must_stop)
    clashes = _clashes(rules)
    bundles = [_bundle(problem, rules, groups, clashes) for groups in members]
    after = successors(before)
    for b in reversed(topological_order(before)):
        bundles[b].last = min([bundles[b].last, *(bundles[a].last for a in after[b])])
        bundles[b].chain += max((bundles[a].chain for a in after[b]), default=0)
    rng = random.Random(0)
    for _ in range(min(_ORDERS, 2 * len(bundles))):
        if order := _fill_stations(bundles, before, problem.cycle, rng, must_stop):
            yield order


def _fill_stations(
    bundles: list[_Bundle],
    before: list[set[int]],
    cycle: int,
    rng: random.Random,
    must_stop: Callable[[], bool],
) -> list[int]:
    """One order: first what R9 makes urgent, and then what is long or begins a long chain.

    It is empty if a limit comes.
    """
    soon = 2 ** rng.randrange(8)  # a bundle is urgent if it is due within so many stations
    share = rng.random() ** 3  # how much the chain behind a bundle counts
    weight = [(b.time + share * b.chain) * rng.uniform(0.7, 1) for b in bundles]
    after, waiting = successors(before), [len(earlier) for earlier in before]
    ready = [b for b, count in enumerate(waiting) if not count]
    order: list[int] = []
    now = 0
    present = 0  # the operations on the current station, as a bit mask
    while ready:
        if must_stop():
            return []
        station, room = now // cycle + 1, -now % cycle
        choices = [
            (-min(bundle.last, station + soon), weight[b], b)
            for b in ready
            if (bundle := bundles[b]).first <= station
            and (not room or (bundle.room <= room and not bundle.clashes & present))
        ]
        if not choices:
            now = cycle * max(station, min(bundles[b].first for b in ready) - 1)
            continue
        *_, chosen = max(choices)
        bundle = bundles[chosen]
        present = bundle.operations | (present if bundle.time <= room else 0)
        now += bundle.time
        if bundle.closes:
            now = round_up(now, cycle)
        order += bundle.groups
        ready.remove(chosen)
        for b in after[chosen]:
            waiting[b] -= 1
            if not waiting[b]:
                ready.append(b)
    return order


def _merge_linked(
    problem: Problem, rules: Restrictions, must_stop: Callable[[], bool]
) -> tuple[list[list[int]], list[set[int]]]:
    """Each bundle's groups, and the bundles that directly precede it. Both are empty at a limit."""
    home = list(range(len(problem.groups)))
    links = [[problem.group_of[n] for n in members] for members in rules.together]
    while not must_stop():
        if links:
            joined = {home[g] for g in links.pop()}
            least = min(joined)
            home = [least if h in joined else h for h in home]
            continue
        number = {h: b for b, h in enumerate(dict.fromkeys(home))}
        members: list[list[int]] = [[] for _ in number]
        before: list[set[int]] = [set() for _ in number]
        for g, h in enumerate(home):
            members[number[h]].append(g)
            before[number[h]] |= {number[home[e]] for e in problem.groups[g].before} - {number[h]}
        try:
            topological_order(before)
            return members, before
        except LoopError as error:  # what lies between linked groups must join them
            links.append([members[b][0] for b in error.loop])
    return [], []


def _clashes(rules: Restrictions) -> list[int]:
    """R8: for each operation, the mask of those that may not touch its stations."""
    zones: dict[int, int] = defaultdict(int)
    for n, zone in enumerate(rules.zone):
        zones[zone] |= 1 << n
    clashes = [~(zones[zone] | zones[0]) if zone else 0 for zone in rules.zone]
    for members in rules.apart:
        mask = sum(1 << n for n in members)
        for n in members:
            clashes[n] |= mask
    return clashes


def _bundle(
    problem: Problem, rules: Restrictions, groups: list[int], clashes: list[int]
) -> _Bundle:
    head, tail = problem.groups[groups[0]], problem.groups[groups[-1]]
    operations = [n for g in groups for n in problem.groups[g].members]
    time, clash = sum(problem.times[n] for n in operations), 0
    for n in operations:
        clash |= clashes[n]
    room_needed = 0 if head.straddle else time
    return _Bundle(
        groups,
        time,
        room=room_needed if head.share_before else math.inf,
        closes=not tail.share_after,
        operations=sum(1 << n for n in operations),
        clashes=clash,
        first=max(rules.min_station[n] for n in operations),
        last=min(rules.max_station[n] or math.inf for n in operations),
        chain=time,
    )
