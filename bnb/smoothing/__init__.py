"""Lowering the sum of squared loads at the same cycle and stations. See docs/results.md."""

from collections.abc import Callable
from typing import NamedTuple

from bnb.smoothing.annealing import anneal_window
from bnb.smoothing.kernel.expand import expand
from bnb.smoothing.search import STEPS, WindowSearch
from bnb.smoothing.spans import Spans, choose_scale, integers, line_of
from bnb.smoothing.windows import solve_window
from ealb_core import jit
from ealb_core.answers.balance import Balance
from ealb_core.compiling import announced
from ealb_core.model.instance import Instance, Operation
from ealb_core.solving.assignment import arrange
from ealb_core.solving.problem import Problem

__all__ = ["Smoothed", "smooth", "warm_up"]


class Smoothed(NamedTuple):
    """A valid balance that is no less even than the one given."""

    balance: Balance
    least: bool  # proved: none at this cycle and on these stations has a lower sum
    obstacle: str = ""  # why there was no search


def smooth(
    instance: Instance,
    balance: Balance,
    seed: int = 0,
    must_stop: Callable[[], bool] = lambda: False,
    steps: int = STEPS,
) -> Smoothed:
    """Smooth a valid balance. The same seed gives the same answer, unless `must_stop` ends it."""
    problem = Problem.of(instance)
    start = Spans.of(problem, balance)
    scale, exact = choose_scale(problem, start.stations)
    if not scale:
        return Smoothed(balance, False, "the cycle has too many ticks; take a larger step")
    line = line_of(problem, start.stations, scale)
    search = WindowSearch(line, start, seed, must_stop)
    least = search.run(steps) and exact
    # A scale that is not exact rounds the cost of each multiple station down, by less than 1.
    if search.spans.costs(line).sum() + start.stations * (not exact) >= start.costs(line).sum():
        return Smoothed(balance, least)
    found = arrange(instance, search.spans.assignment(problem))
    if found.balance is None or len(found.stations) != start.stations:
        raise AssertionError(f"smoothing broke a rule: {found.violations or 'the stations'}")
    return Smoothed(found.balance, least)


def warm_up(say: Callable[[str], None] = lambda _: None) -> None:
    """Load the compiled loops from the disk, or else say so and compile them."""
    if not jit.COMPILED or expand.signatures:  # type: ignore[attr-defined]
        return
    note = "This is done once." if jit.CACHE else "Set NUMBA_CACHE_DIR to keep the result."
    with announced(say, f"Compiling the smoothing, which takes about 15 s. {note}"):
        line = line_of(Problem.of(Instance(2, [Operation("a", 1), Operation("b", 1)])), 2, 1)
        spans, seed = Spans(integers([0, 1]), integers([0, 1])), integers([0])
        anneal_window(line, spans, range(2), 0, 1.0, 1.0, seed)
        solve_window(line, spans, range(2), 2, 1, seed, lambda _: False)
