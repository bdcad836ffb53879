"""What `--strict` asks of each run, beyond agreeing with the others."""

from compare.solvers import registry
from compare.storing.records import Run


def used_up_its_steps(spec: str, run: Run) -> bool:
    """Whether `spec` is the paper's search with `steps=N`, and the run made those N steps."""
    name, keys = registry.parse(spec)
    steps = keys.get("steps", "")
    if name != "bnb" or not steps.isdecimal():
        return False
    return run.result.counters.get("expanded", -1) >= int(steps)
