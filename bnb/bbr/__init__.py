"""The tuned branch, bound and remember engine. See docs/engine.md."""

from collections.abc import Callable, Mapping

from bnb.bbr.line import Line
from bnb.bbr.reduce import reduce
from bnb.bbr.search import Search
from instances.model import Instance
from instances.params import Params
from instances.result import Objective, Result
from instances.solving import Attempt, Options, attempt


def settings(pairs: Mapping[str, str]) -> None:
    """The engine tunes itself, so it takes no keys."""
    Params(pairs, ())


def solve(instance: Instance, options: Options) -> Result:
    """The solver `bbr`."""
    settings(options.params)
    return attempt(instance, options, _solve)


def warm_up(say):
    import random
    from instances.generator import generate, Shape, Overlay
    line = Line(10, [6,6,6,5,3,4,7], [0]*7, [[]]*7, [range(i,i+1) for i in range(7)])
    s = Search(line, True, 1<<20, lambda: False); s.run(); s._strengthen()
    from bnb.bbr.kernel.memory import index, rehash
    import numpy as np
    index(np.zeros(4,np.int64), np.zeros((1,8),np.int64)); rehash(np.zeros(4,np.int64),np.zeros(2,np.int64))


def _solve(run: Attempt) -> Result:
    timed = run.options.objective is Objective.TIME

    def sequencer(line):
        s = Search(line, True, run.memory, run.must_stop)
        s.run()
        return s.sequence if s.bound == s.finish else None

    reduction = reduce(run.problem, timed, sequencer)
    search = Search(reduction.line, timed, run.memory, run.must_stop)
    search.run()
    return run.result(reduction.finishes(search.sequence), run.value(search.bound + reduction.offset), search.counters)
