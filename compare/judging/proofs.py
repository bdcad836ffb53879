"""Which proofs are independent. Two that rest on the same code count as one, whatever their names.

A verdict counts proofs here, both to confirm an optimum and to refute a count with no balance.
"""

import functools
from collections.abc import Iterable, Sequence

from compare.solvers import registry
from compare.storing.records import Origin, Run, SolverKind
from ealb_core.answers.result import SHARED_TEST, Status

# What gave a proof, as in `Result.proved_by`.
SEARCH = "search"
BACK_END = "back end"
PREPARATION = "preparation"
UNRECORDED = "not recorded"

# The sources that several solvers share, each with the code that it may rest on.
SHARED_CODE = {PREPARATION: PREPARATION, UNRECORDED: PREPARATION, SHARED_TEST: SHARED_TEST}
_BY_MODULE = {f"{module}.solve": name for name, module in registry.BUILT_IN.items()}


@functools.cache
def implementation(origin: Origin) -> str:
    """The code behind a solver, the same for all its names, keys and options.

    That is `bnb`, `bbr`, `cpsat` or `mip`, a plug-in's `module.function`, or a program's hash.
    """
    if origin.kind in (SolverKind.PROGRAM, SolverKind.PUBLISHED):
        return origin.implementation
    name, _ = registry.parse(origin.spec.partition(":")[0])
    return _BY_MODULE.get(name, name)


def proved_by(run: Run) -> str:
    """What gave the run's proof, as far as is known. Empty if it has none, or an unchecked one."""
    result = run.result
    if not result.proved:
        return ""
    if result.proved_by:
        return result.proved_by
    solver = implementation(run.origin)
    if solver not in registry.BUILT_IN:
        return str(run.origin.kind)
    # Older stored runs lack the field, and most of them had only one way to a proof.
    if result.status is Status.INFEASIBLE:
        return SHARED_TEST
    if solver in ("bnb", "bbr"):
        return SEARCH
    _, keys = registry.parse(run.origin.spec)
    return BACK_END if keys.get("tighten", "").lower() == "false" else UNRECORDED


def independent_proofs(runs: Iterable[Run]) -> list[str]:
    """The solvers, in the runs' order, of a set of proofs of which no two share code."""
    proofs = [run for run in runs if run.result.proved]
    used: set[str] = set()
    chosen: set[int] = set()
    # A solver's own proof goes first, which leaves the shared code to another solver.
    for position, run in sorted(enumerate(proofs), key=lambda p: proved_by(p[1]) in SHARED_CODE):
        solver = implementation(run.origin)
        code = {solver, SHARED_CODE.get(proved_by(run), solver)}
        if used.isdisjoint(code):
            used |= code
            chosen.add(position)
    return [_name_without_keys(proofs[position]) for position in sorted(chosen)]


def seconding_counts(runs: Sequence[Run]) -> list[str]:
    """The other solvers that claim a proof with no balance, if any of the runs has a checked proof.

    Like a manifest's optimum, such a claim can second a proof, and is worth nothing without one.
    """
    used = {implementation(run.origin) for run in runs if run.result.proved}
    names = []
    for run in runs if used else ():
        if run.unchecked and run.unchecked.proved and implementation(run.origin) not in used:
            used.add(implementation(run.origin))
            names.append(f"{run.result.solver} (unchecked)")
    return names


def _name_without_keys(run: Run) -> str:
    is_spec = run.result.solver == run.origin.spec
    is_function = run.origin.kind in (SolverKind.BUILT_IN, SolverKind.PLUG_IN)
    return implementation(run.origin) if is_spec and is_function else run.result.solver


def listing(names: Sequence[str], last: str = "and") -> str:
    """As in "bnb", "bnb and bbr" and "bnb, bbr and mip"."""
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} {last} {names[-1]}"
