"""Smoothing: making the loads of a valid balance even, at the same cycle and number of stations.

`ealb.smooth` calls this after any solver. What is lowered is the sum of the squared loads, which
the modules here call the cost. docs/results.md describes it for users.

`spans` turns the line and the balance into arrays. `search` then picks one window of consecutive
stations after another, and has `windows` solve it anew or `annealing` improve it. Their inner loops
are compiled, and lie in `kernel/`. The answer passes the checker before it is returned.
"""

from collections.abc import Callable
from typing import NamedTuple

from bnb.smoothing.annealing import anneal_window
from bnb.smoothing.kernel.expand import expand
from bnb.smoothing.search import STEPS, WindowSearch
from bnb.smoothing.spans import Spans, choose_scale, integers, line_arrays
from bnb.smoothing.windows import solve_window
from ealb_core import jit
from ealb_core.answers.balance import Balance
from ealb_core.compiling import announced, notice
from ealb_core.model.instance import Instance, Operation
from ealb_core.solving.assignment import arrange
from ealb_core.solving.problem import Problem

__all__ = ["Smoothed", "smooth", "warm_up"]


class Smoothed(NamedTuple):
    """A valid balance that is no less even than the one given."""

    balance: Balance
    least: bool  # proved: none at this cycle and on these stations has a lower sum
    message: str = ""  # why there was no search


def smooth(
    instance: Instance,
    balance: Balance,
    seed: int = 0,
    must_stop: Callable[[], bool] = lambda: False,
    steps: int = STEPS,
) -> Smoothed:
    """Lower the sum of squared loads of a balance that is valid at the instance's cycle.

    Args:
        instance: The line.
        balance: Where the search starts. It is returned as it is if nothing cheaper is found.
        seed: The same seed gives the same answer, unless `must_stop` ends the search.
        must_stop: Asked often; the search ends with the best so far once it returns true.
        steps: The most work to do, in the steps that `search` counts.

    Raises:
        AssertionError: The search has made a balance that breaks a rule, which is a bug.
    """
    problem = Problem.of(instance)
    start = Spans.of(problem, balance)
    scale, exact = choose_scale(problem, start.stations)
    if not scale:
        return Smoothed(balance, False, "the cycle has too many ticks; take a larger step")
    line = line_arrays(problem, start.stations, scale)
    search = WindowSearch(line, start, seed, must_stop)
    least = search.run(steps) and exact
    # A scale that is not exact rounds the cost of each multiple station down, by less than 1.
    rounding = 0 if exact else start.stations
    if search.spans.costs(line).sum() + rounding >= start.costs(line).sum():
        return Smoothed(balance, least)
    found = arrange(instance, search.spans.assignment(problem))
    if found.balance is None or len(found.stations) != start.stations:
        raise AssertionError(f"smoothing broke a rule: {found.violations or 'the stations'}")
    return Smoothed(found.balance, least)


def warm_up(say: Callable[[str], None] = lambda _: None) -> None:
    """Load the compiled loops from the disk, or else compile them and tell `say` of the wait."""
    if not jit.COMPILED or expand.signatures:  # type: ignore[attr-defined]
        return
    with announced(say, notice("the smoothing", 15, kept=bool(jit.CACHE))):
        line = line_arrays(Problem.of(Instance(2, [Operation("a", 1), Operation("b", 1)])), 2, 1)
        spans, seed = Spans(integers([0, 1]), integers([0, 1])), integers([0])
        anneal_window(line, spans, range(2), 0, 1.0, 1.0, seed)
        solve_window(line, spans, range(2), 2, 1, seed, lambda _: False)
