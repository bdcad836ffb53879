"""The solver `bbr`, a branch, bound and remember engine. docs/engine.md describes it.

A solve goes from `solve` here to `engine`, which makes a `problem_search`. That has `reduce/` turn
the problem into a smaller line, and `search/` share the effort on it among the passes, the bounds
of `bound/`, and the heuristics of `construct/`, `anneal/` and `dive/`. Under objective `time`,
`timed/` goes on from there. The inner loops of all these are in `kernel/`.
"""

from collections.abc import Mapping

from bnb.bbr.engine import Engine
from bnb.bbr.threads import ThreadPool
from bnb.bbr.warmup import warm_up
from ealb_core.answers.result import Result
from ealb_core.model.instance import Instance
from ealb_core.solving.attempt import Options
from ealb_core.solving.params import Params
from ealb_core.solving.run import attempt

__all__ = ["settings", "solve", "warm_up"]

_MOST_THREADS = 256


def settings(pairs: Mapping[str, str]) -> int:
    """The number of threads, which is the only key. Raises `InputError` for a bad one."""
    return Params(pairs, ("threads",)).whole("threads", 1, 1, _MOST_THREADS)


def solve(instance: Instance, options: Options) -> Result:
    """The best balance and lower bound that the engine finds within the options' limits."""
    with ThreadPool(settings(options.params)) as pool:
        return attempt(instance, options, Engine(pool).answer)
