"""Marecki's branch and bound (sections 3–5), in plain Python. See docs/algorithm.md."""

from bnb.paper.search import Search
from bnb.paper.settings import Settings
from instances.model import Instance
from instances.result import Result
from instances.solving import Options, attempt

__all__ = ["Settings", "solve"]


def solve(instance: Instance, options: Options) -> Result:
    """The solver `bnb`."""
    settings = Settings.parse(options.params)
    return attempt(instance, options, lambda run: Search(run, settings).run())
