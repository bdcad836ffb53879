"""From an order of operations to finish times."""

from collections.abc import Sequence

from ealb_core.model.graph import topological_order
from ealb_core.model.numbers import ceil_div
from ealb_core.solving.order import Order
from ealb_core.solving.problem import Group, Problem


def round_up(time: int, cycle: int) -> int:
    """The first station boundary at or after `time`."""
    return time + -time % cycle


def earliest_start(now: int, time: int, group: Group, cycle: int) -> int:
    """R3, R5: `now`, unless an operation of this length would cross a boundary that it may not."""
    return now if group.straddle or now % cycle + time <= cycle else round_up(now, cycle)


def finish_times(problem: Problem, position: Sequence[int]) -> list[int] | None:
    """Do everything as early as possible, in order of `position` as far as precedence allows.

    No balance with the same order ends earlier. None if the order cannot keep the restrictions.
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
    """A time by which some optimal balance ends, if the line has a balance at all.

    Let L be the largest `min_station`. An empty station from L on can be taken out, moving all
    later work one station forward: that work stays on L or later, no two stations merge, and so no
    rule breaks. After that, each station from L on is touched by an operation.
    """
    cycle, rules = problem.cycle, problem.restrictions
    touched = sum(
        ceil_div(time - 1, cycle) + 1 if problem.groups[g].straddle else ceil_div(time, cycle)
        for time, g in zip(problem.times, problem.group_of, strict=True)
    )
    return cycle * (touched + (max(rules.min_station) - 1 if rules else 0))
