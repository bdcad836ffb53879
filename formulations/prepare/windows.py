"""Heads and tails: the time that must pass before each operation, and after it.

They give each operation a window of possible stations, and so make the models small. Unlike those
of `models/closure.py`, they count the idle time that boundaries and enclaves force along the way.
In a chain of 6, 6 and 6 at cycle 10, the last operation has the head 20 here, and 12 there.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ealb_core.model.graph import successors
from ealb_core.solving.problem import Problem
from formulations.masks import members
from formulations.prepare.dual_feasible import DualFeasibleBound, Integers
from formulations.timing import earliest_start, round_up


def heads_or_tails(
    problem: Problem, bins: DualFeasibleBound, must_stop: Callable[[], bool], *, backward: bool
) -> tuple[list[int], int]:
    """Each operation's head, and a tick before which no balance ends.

    With `backward` the line is read from its end. The list then has the tails, each of which runs
    from the operation's finish to the end of the last station. The number is then counted back from
    there too, and so bounds only the stations.

    If `must_stop` cuts the work short, the figures are weaker and still true.
    """
    cycle, groups = problem.cycle, problem.groups
    times = np.array(problem.times)
    heads = np.zeros(len(times), np.int64)
    group_arcs = [group.before for group in groups]
    before = successors(problem.before) if backward else problem.before
    group_before = successors(group_arcs) if backward else group_arcs
    # Whether a group begins on a station of its own, and whether it ends on one (R6).
    opens = [not (g.share_after if backward else g.share_before) for g in groups]
    closes = [not (g.share_before if backward else g.share_after) for g in groups]
    step = -1 if backward else 1

    # Bit masks of operations: each operation or group, with all that must come before it.
    through = [0] * len(times)
    through_group = [0] * len(groups)
    leaves = [0] * len(groups)  # the earliest that anything can follow a group
    for g in range(len(groups))[::step]:
        if must_stop():
            break
        group = groups[g]
        outside = 0
        for h in group_before[g]:
            outside |= through_group[h]
        # The earliest that the group can begin.
        entry = _completion(members(outside, len(times)), heads, times)
        entry = max([entry, *(leaves[h] for h in group_before[g])])
        if opens[g]:
            entry = round_up(entry, cycle)
        for n in group.members[::step]:
            earlier = outside
            for j in before[n]:
                earlier |= through[j]
            through[n] = earlier | 1 << n
            through_group[g] |= through[n]
            chosen = members(earlier, len(times))
            start = entry if earlier == outside else max(entry, _completion(chosen, heads, times))
            chosen[n] = True
            time = problem.times[n]
            # With all that precedes it, it needs so many stations, and it ends on the last of them.
            start = max(start, (bins.stations(chosen) - 1) * cycle + 1 - time)
            if problem.restrictions and not backward:  # R9 counts stations from the front only
                start = max(start, (problem.restrictions.min_station[n] - 1) * cycle)
            if backward and time > cycle and not group.straddle:
                heads[n] = round_up(start + time, cycle) - time  # it starts on a boundary (R5)
            else:
                heads[n] = earliest_start(start, time, group, cycle)
        leaves[g] = max(entry + group.time, *(int(heads[n] + times[n]) for n in group.members))
        if closes[g]:
            leaves[g] = round_up(leaves[g], cycle)
    return heads.tolist(), _completion(np.ones(len(times), np.bool_), heads, times)


def _completion(chosen: NDArray[np.bool_], heads: Integers, times: Integers) -> int:
    """When the chosen operations can all be over, done one at a time and none before its head."""
    release = heads[chosen]
    latest_first = np.argsort(-release)
    return int((release[latest_first] + times[chosen][latest_first].cumsum()).max(initial=0))
