"""The starting balance, from a beam search that fills one station after another.

The search keeps the best few partial balances of each length, and `loads.py` extends them. It runs
from both ends of the line, with an ever wider beam, and each pass aims to beat the best balance so
far. `model_data.py` is the caller.
"""

import heapq
import math
from collections.abc import Callable
from operator import attrgetter

from ealb_core.solving.problem import Problem
from formulations.prepare.loads import PartialBalance, StationFiller
from formulations.prepare.restricted_start import restricted_orders
from formulations.timing import earlier_of, finish_times, horizon, round_up

_WIDTHS = (1, 3, 9, 27, 81, 243)  # of the beam, in one pass after another


def starting_balance(
    problem: Problem, unit: int, bound: int, must_stop: Callable[[], bool], enough: int = 0
) -> list[int] | None:
    """The finish times of the best balance found. Only with restrictions can there be none.

    The beam knows no restrictions. It only suggests orders, and `finish_times` keeps the rules.

    Args:
        problem: The line.
        unit: The ticks in one unit of the objective. A pass aims to save at least one unit.
        bound: A tick before which no balance ends. The search stops if it would have to beat that.
        must_stop: Ends the search early.
        enough: If not 0, only a balance that ends by this tick is sought, and the first will do.
    """
    best = finish_times(problem, problem.group_of)

    def target() -> int:
        """The end that is worth seeking, or 0 if none is."""
        end = max(best) if best else horizon(problem) + unit
        wanted = enough or round_up(end, unit) - unit
        return 0 if wanted < bound or (best and end <= enough) or must_stop() else wanted

    def offer(order: list[int]) -> float:
        """Time an order of groups, keep it if it is the best, and give its end."""
        nonlocal best
        position = {g: i for i, g in enumerate(order)}
        found = finish_times(problem, [position[g] for g in problem.group_of]) if order else None
        best = earlier_of(best, found)
        return max(found) if found else math.inf

    if problem.restrictions:
        for order in restricted_orders(problem, problem.restrictions, must_stop):
            offer(order)
            if not target():
                return best
    fillers = [StationFiller(problem, must_stop, backward=backward) for backward in (False, True)]
    # The first pass has no target, so that it always ends with an order.
    for width, aimed in [(1, False), *((width, True) for width in _WIDTHS)]:
        for filler in fillers:
            improved = True
            while improved:
                if not (wanted := target()):
                    return best
                order = _beam(filler, width, wanted if aimed else None, must_stop)
                end = offer(order[::-1] if filler.backward else order)
                improved = aimed and unit > 1 and end <= wanted
    return best


def _beam(
    filler: StationFiller, width: int, target: int | None, must_stop: Callable[[], bool]
) -> list[int]:
    """The best order of groups found that ends by tick `target`; empty if none is found."""
    ample = len(filler.times) * 2 * filler.cycle + 3 * filler.work  # more than any order needs
    slack = ample if target is None else target - filler.work
    # The partial balances, by the stations that they have filled and the groups that they hold.
    layers = {0: {0: filler.empty()}}
    complete: list[PartialBalance] = []
    while layers and not complete:
        for partial in heapq.nsmallest(width, layers.pop(min(layers)).values(), attrgetter("cost")):
            if must_stop():
                return []
            for child in filler.children(partial, slack):
                if child.work == filler.work:
                    complete.append(child)
                else:
                    layer = layers.setdefault(child.now // filler.cycle, {})
                    if child.placed not in layer or child.now < layer[child.placed].now:
                        layer[child.placed] = child
    return min(complete, key=attrgetter("now")).order() if complete else []
