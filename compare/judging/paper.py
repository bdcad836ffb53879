"""How far a study confirms the paper's algorithm by the paper's model.

Only the paper's three solvers are judged here: another solver's fault is not held against them.
"""

from collections import Counter
from enum import Enum, auto

from compare.judging.comparison import Comparison, ResultRow
from compare.judging.proofs import BACK_END, SEARCH, implementation, proved_by
from compare.solvers import registry
from compare.storing.records import Origin
from ealb_core.answers.result import SHARED_TEST, Status

_BACK_ENDS = set(registry.PAPER_MODELS.values())
_THREE = {"bnb", *_BACK_ENDS}


class Agreement(Enum):
    """What the paper's three solvers show on one instance."""

    AGREE = auto()  # each gave a proof of its own
    DISAGREE = auto()  # one of them is at fault
    OPEN = auto()  # one of them gave no proof of its own
    SHARED = auto()  # infeasible by the test that they share
    LEFT_OUT = auto()  # one of them does not take the instance, as `bnb` takes no restrictions


def agreements(comparison: Comparison) -> Counter[Agreement]:
    """The instances of each kind. Empty unless the study has all three of the paper's solvers."""
    plan, names = comparison.plan, paper_solvers(comparison)
    if {implementation(plan.origin_of(name)) for name in names} != _THREE:
        return Counter()
    return Counter(_agreement(row, names) for row in comparison.rows)


def paper_solvers(comparison: Comparison) -> list[str]:
    """The study's solvers that are `bnb`, or a back end with the paper's model as it stands."""
    plan = comparison.plan
    return [name for name in plan.solvers if _is_of_the_paper(plan.origin_of(name))]


def confirmed_optima(comparison: Comparison) -> dict[str, tuple[int, int]]:
    """For each solver that is `bnb`: how many of its optima a back end proved too, of how many.

    Empty if the study has no solver with a back end.
    """
    plan = comparison.plan
    code = {name: implementation(plan.origin_of(name)) for name in plan.solvers}
    if _BACK_ENDS.isdisjoint(code.values()):
        return {}
    counts = {}
    for name in (name for name in plan.solvers if code[name] == "bnb"):
        rows = [row for row in comparison.rows if name in row.runs]
        optimal = [row for row in rows if row.runs[name].result.status is Status.OPTIMAL]
        confirmed = [row for row in optimal if name not in row.at_fault and _has_back_end(row)]
        counts[name] = len(confirmed), len(optimal)
    return counts


def _is_of_the_paper(origin: Origin) -> bool:
    solver = implementation(origin)
    if solver not in _BACK_ENDS:
        return solver == "bnb"
    _, keys = registry.parse(origin.spec)
    return {(key, value.lower()) for key, value in keys.items()} >= registry.PAPER_KEYS.items()


def _agreement(row: ResultRow, names: list[str]) -> Agreement:
    if any(name in row.at_fault for name in names):
        return Agreement.DISAGREE
    runs = [row.runs[name] for name in names if name in row.runs]
    # None of them is at fault, so any two of their proofs are of the same answer.
    own_proofs = [run for run in runs if proved_by(run) in (SEARCH, BACK_END)]
    if {implementation(run.origin) for run in own_proofs} == _THREE:
        return Agreement.AGREE
    if any(name in row.subject.left_out for name in names):
        return Agreement.LEFT_OUT
    if any(
        run.result.status is Status.INFEASIBLE and proved_by(run) == SHARED_TEST for run in runs
    ):
        return Agreement.SHARED
    return Agreement.OPEN


def _has_back_end(row: ResultRow) -> bool:
    """Whether a back end gave a proof that nothing refutes."""
    return any(
        proved_by(run) == BACK_END and implementation(run.origin) in _BACK_ENDS
        for run in row.runs.values()
        if not row.is_wrong(run)
    )
