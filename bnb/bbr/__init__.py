"""The tuned branch, bound and remember engine. See docs/engine.md."""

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
    """The number of threads. The engine tunes all else itself."""
    return Params(pairs, ("threads",)).whole("threads", 1, 1, _MOST_THREADS)


def solve(instance: Instance, options: Options) -> Result:
    """The solver `bbr`."""
    with ThreadPool(settings(options.params)) as pool:
        return attempt(instance, options, Engine(pool).answer)
