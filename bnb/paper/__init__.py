"""Marecki's branch and bound (sections 3–5), in plain Python. See docs/algorithm.md."""

from bnb.paper.search import PaperSearch
from bnb.paper.variants import Settings
from ealb_core.answers.result import Result
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.solving.attempt import Options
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


def solve(instance: Instance, options: Options) -> Result:
    """The solver `bnb`."""
    chosen = settings(options.params)
    if reason := refusal(instance):
        raise InputError(reason)
    return attempt(instance, options, lambda run: PaperSearch(run, chosen).run())
