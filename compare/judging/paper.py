"""How far a study confirms the paper's algorithm by the paper's model."""

from collections import Counter
from enum import Enum, auto

from compare.judging.comparison import Comparison, ResultRow
from compare.judging.verdicts import Verdict
from compare.judging.witnesses import BACK_END, proved_by, solver_name
from compare.solvers import registry
from ealb_core.answers.result import SHARED_TEST, Status

_THREE = {"bnb", *registry.PAPER_MODELS.values()}


class Agreement(Enum):
    """What the paper's three solvers show on one instance."""

    AGREE = auto()  # each gave a proof of its own
    DISAGREE = auto()
    OPEN = auto()  # one of them gave no proof of its own
    SHARED = auto()  # infeasible by the test that they share
    LEFT_OUT = auto()  # `bnb` does not take the instance


def agreements(comparison: Comparison) -> Counter[Agreement]:
    """The instances of each kind. Empty unless the study has all three of the paper's solvers."""
    specs = list(filter(_is_of_the_paper, comparison.plan.solvers))
    if set(map(solver_name, specs)) != _THREE:
        return Counter()
    return Counter(_agreement(row, specs) for row in comparison.rows)


def confirmed_optima(comparison: Comparison) -> dict[str, tuple[int, int]]:
    """For each SPEC of `bnb`, how many of its optima a back end proved too, and how many it has.

    Empty if the study has no solver with a back end.
    """
    specs = comparison.plan.solvers
    if not any(solver_name(spec) in registry.PAPER_MODELS.values() for spec in specs):
        return {}
    counts = {}
    for spec in (spec for spec in specs if solver_name(spec) == "bnb"):
        rows = [row for row in comparison.rows if spec in row.runs]
        optimal = [row for row in rows if row.runs[spec].result.status is Status.OPTIMAL]
        counts[spec] = sum(map(_proved_by_a_back_end, optimal)), len(optimal)
    return counts


def _is_of_the_paper(spec: str) -> bool:
    if (name := solver_name(spec)) not in _THREE:
        return False
    keys = {(key, value.lower()) for key, value in registry.parse(spec)[1].items()}
    return name == "bnb" or keys >= registry.PAPER_KEYS.items()


def _agreement(row: ResultRow, specs: list[str]) -> Agreement:
    if row.verdict is Verdict.DISAGREE:
        return Agreement.DISAGREE
    if any(spec in row.subject.left_out for spec in specs):
        return Agreement.LEFT_OUT
    # With no disagreement, any two proofs are of the same answer.
    results = [row.runs[spec].result for spec in specs if spec in row.runs]
    if {solver_name(r.solver) for r in results if proved_by(r) in ("search", BACK_END)} == _THREE:
        return Agreement.AGREE
    if any(r.status is Status.INFEASIBLE and proved_by(r) == SHARED_TEST for r in results):
        return Agreement.SHARED
    return Agreement.OPEN


def _proved_by_a_back_end(row: ResultRow) -> bool:
    sources = (proved_by(run.result) for run in row.runs.values())
    return row.verdict is not Verdict.DISAGREE and BACK_END in sources
