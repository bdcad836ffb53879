"""Heads and tails: the time that must pass before each operation, and after it."""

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
    """Each operation's head, and a bound on the last finish; or, `backward`, each one's tail.

    A tail runs from the operation's finish to the end of the last station. If `must_stop` cuts
    the work short, the figures are weaker and still true.
    """
    cycle, groups = problem.cycle, problem.groups
    times = np.array(problem.times)
    heads = np.zeros(len(times), np.int64)
    group_arcs = [group.before for group in groups]
    before = successors(problem.before) if backward else problem.before
    group_before = successors(group_arcs) if backward else group_arcs
    opens = [not (g.share_after if backward else g.share_before) for g in groups]
    closes = [not (g.share_before if backward else g.share_after) for g in groups]
    step = -1 if backward else 1

    # Sets of operations, as bit masks: what an operation or a group ends, itself included.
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
    """When the chosen operations can all be over, on one machine with these release times."""
    release = heads[chosen]
    latest_first = np.argsort(-release)
    return int((release[latest_first] + times[chosen][latest_first].cumsum()).max(initial=0))
