"""Small calculations on the time axis, in ticks, for the preparation, the models and the search.

In this package a balance is a list of finish times, one for each operation of the problem.
"""

from collections.abc import Sequence

from ealb_core.model.graph import topological_order
from ealb_core.model.numbers import ceil_div
from ealb_core.solving.order import Order
from ealb_core.solving.problem import Group, Problem


def round_up(time: int, cycle: int) -> int:
    """The first station boundary at or after `time`."""
    return time + -time % cycle


def earliest_start(now: int, time: int, group: Group, cycle: int) -> int:
    """When an operation of `group` that takes `time` can start, at `now` or later (R3, R5).

    That is `now` if it fits on the rest of the station or may straddle, and else the next boundary.
    """
    return now if group.straddle or now % cycle + time <= cycle else round_up(now, cycle)


def finish_times(problem: Problem, position: Sequence[int]) -> list[int] | None:
    """The balance that does everything as early as possible, in order of `position`.

    `position` has a number for each operation, such as its finish in a solution. The lower comes
    first, as far as precedence and enclaves allow. No balance with the same order ends earlier.
    Returns None if that order cannot keep the restrictions.
    """
    groups = problem.groups
    earliest = [min(position[n] for n in group.members) for group in groups]
    rank = {n: i for i, n in enumerate(topological_order(problem.before, position))}
    in_order = topological_order([group.before for group in groups], earliest)
    sequence = [n for g in in_order for n in sorted(groups[g].members, key=rank.__getitem__)]
    return Order(problem, sequence).finishes()


def earlier_of(best: list[int] | None, other: list[int] | None) -> list[int] | None:
    """The balance that ends earlier, and `best` on a tie. Either may be missing."""
    return min(filter(None, (best, other)), key=max, default=None)


def horizon(problem: Problem) -> int:
    """A tick by which some optimal balance ends, if the line has a balance at all.

    Let L be the largest `min_station`. An empty station from L on can be taken out, moving all
    later work one station forward: that work stays on L or later, no two stations merge, and so no
    rule breaks. After that, each station from L on is touched by an operation. So L − 1 stations
    are enough, plus the most that each operation can touch.
    """
    cycle, rules = problem.cycle, problem.restrictions
    touched = sum(
        ceil_div(time - 1, cycle) + 1 if problem.group(n).straddle else ceil_div(time, cycle)
        for n, time in enumerate(problem.times)
    )
    return cycle * (touched + (max(rules.min_station) - 1 if rules else 0))
