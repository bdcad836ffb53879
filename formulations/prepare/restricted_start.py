"""Orders of work for a line with restrictions, from a priority rule with random weights.

The stations are only estimated here. Each order is timed exactly afterwards, and may prove invalid.
"""

import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ealb_core.model.graph import LoopError, successors, topological_order
from ealb_core.solving.problem import Problem, Restrictions
from formulations.timing import round_up

_ORDERS = 200


@dataclass
class _Bundle:
    """Groups that are placed in one step: those that R7 links, and all that lies between them."""

    groups: list[int]
    time: int
    room: float  # what it needs in order to start in mid-station
    closes: bool
    operations: int  # as a bit mask
    clashes: int  # the operations that R8 keeps from its stations
    first: int  # R9
    last: float  # R9, of its successors too
    chain: int  # the work of the longest chain that it begins


def restricted_orders(
    problem: Problem, rules: Restrictions, must_stop: Callable[[], bool]
) -> Iterator[list[int]]:
    """Orders of the problem's groups. The same problem always gives the same ones."""
    members, before = _merge(problem, rules, must_stop)
    clashes = _clashes(rules)
    bundles = [_bundle(problem, rules, groups, clashes) for groups in members]
    after = successors(before)
    for b in reversed(topological_order(before)):
        bundles[b].last = min([bundles[b].last, *(bundles[a].last for a in after[b])])
        bundles[b].chain += max((bundles[a].chain for a in after[b]), default=0)
    rng = random.Random(0)
    for _ in range(min(_ORDERS, 2 * len(bundles))):
        if order := _order(bundles, before, problem.cycle, rng, must_stop):
            yield order


def _order(
    bundles: list[_Bundle],
    before: list[set[int]],
    cycle: int,
    rng: random.Random,
    must_stop: Callable[[], bool],
) -> list[int]:
    """Fill station after station: first what is soon due by R9, and then what is long or early."""
    soon, share = 2 ** rng.randrange(8), rng.random() ** 3
    weight = [(b.time + share * b.chain) * rng.uniform(0.7, 1) for b in bundles]
    after, waiting = successors(before), [len(earlier) for earlier in before]
    ready = [b for b, count in enumerate(waiting) if not count]
    order: list[int] = []
    now = present = 0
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
        now = round_up(now + bundle.time, cycle if bundle.closes else 1)
        order += bundle.groups
        ready.remove(chosen)
        for b in after[chosen]:
            waiting[b] -= 1
            if not waiting[b]:
                ready.append(b)
    return order


def _merge(
    problem: Problem, rules: Restrictions, must_stop: Callable[[], bool]
) -> tuple[list[list[int]], list[set[int]]]:
    """Each bundle's groups and the bundles that precede it; none if a limit comes."""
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
        except LoopError as error:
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
    return _Bundle(
        groups,
        time,
        room=math.inf if not head.share_before else 0 if head.straddle else time,
        closes=not tail.share_after,
        operations=sum(1 << n for n in operations),
        clashes=clash,
        first=max(rules.min_station[n] for n in operations),
        last=min(rules.max_station[n] or math.inf for n in operations),
        chain=time,
    )
