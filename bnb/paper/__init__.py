"""The solver `bnb`: Marecki's branch and bound (sections 3–5). See docs/algorithm.md.

Read `states.py`, `active.py` and `search.py` beside the paper, in that order. `compiled/` is the
same search in Numba. `limits.py` and `greedy.py` end either one early, as section 6 has it, and
`trace.py` and `tree.py` let a reader follow the steps.
"""

from collections.abc import Callable, Mapping

from bnb.paper.limits import StepBudget
from bnb.paper.search import PaperSearch
from bnb.paper.trace import Trace
from bnb.paper.variants import Settings
from ealb_core.answers.result import Result
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.solving.attempt import Attempt, Options
from ealb_core.solving.run import attempt

settings = Settings.parse


def refusal(instance: Instance) -> str | None:
    """Why `bnb` does not take this line, or None if it does."""
    if not instance.restricted:
        return None
    return (
        "bnb is the paper's algorithm, which has no restrictions (together, apart, zones or "
        "allowed stations); use bbr, cpsat or mip"
    )


def warm_up(say: Callable[[str], None], pairs: Mapping[str, str]) -> None:
    """If the keys ask for the compiled search, load it, or else `say` so and compile it."""
    if settings(pairs).compiled:
        from bnb.paper import compiled  # Numba is slow to import

        compiled.warm_up(say)


def solve(instance: Instance, options: Options) -> Result:
    """Search under the keys in `options.params`. Raises `InputError` on a line with restrictions.

    With a trace, the readable search runs even if `compiled=true`, since both take the same steps.
    """
    chosen = settings(options.params)
    if reason := refusal(instance):
        raise InputError(reason)
    budget = StepBudget(chosen.steps)  # objective `cycle` spends it on several searches

    def search(run: Attempt) -> Result:
        if options.trace:
            return PaperSearch(run, chosen, budget, Trace(run, chosen, options.trace)).run()
        if chosen.compiled:
            from bnb.paper.compiled import CompiledSearch

            return CompiledSearch(run, chosen, budget).run()
        return PaperSearch(run, chosen, budget).run()

    return attempt(instance, options, search)
