"""The columns of the report. A new column is one more entry in one of the lists here.

| List | One row is | Appears in |
|---|---|---|
| `RUN_COLUMNS` | a solver on an instance | results.csv and runs.csv |
| `SUMMARY_COLUMNS` | a solver | the summary: terminal, HTML, Markdown and LaTeX |
| `GROUP_COLUMNS` | a solver on a group | the tables of `--by`, in the same four forms |
| `GROUP_CSV_COLUMNS` | a solver on a group | by-FACTOR.csv |

The last three read a `Summary`, whose figures `compare.judging.summary` works out.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from compare.judging.answers import RunAnswer
from compare.judging.comparison import ResultRow, Summary
from compare.judging.proofs import BACK_END, PREPARATION, proved_by
from compare.reporting import wording
from compare.reporting.tables import Cell
from compare.storing.records import Run, SolverKind
from ealb_core.answers.result import Objective, Status
from ealb_core.model.numbers import Time

NOTHING = "-"


@dataclass(frozen=True)
class RunRecord:
    """What a row of results.csv is made from."""

    row: ResultRow
    run: Run
    answer: RunAnswer
    primal_integral: float | None

    @property
    def published(self) -> bool:
        """Whether the figures were measured elsewhere."""
        return self.run.origin.kind is SolverKind.PUBLISHED

    def measure(self, measure: Objective) -> Time | None:
        """The stations, time or cycle: of the balance, or as stated without one."""
        if measure is self.run.result.objective:
            return self.answer.value
        value: Time | None = getattr(self.run.result, measure)
        return value


def _cost(record: RunRecord, amount: float) -> float | None:
    return None if record.published else amount


def _balance(record: RunRecord) -> str:
    if record.answer.unchecked:
        return "unchecked"
    if record.answer.value is not None:
        return "checked"
    return "invalid" if record.answer.status in (Status.OPTIMAL, Status.FEASIBLE) else ""


def _certified_bound(record: RunRecord) -> Time | None:
    certificate = record.row.certificate
    return certificate.established.lower_bound if certificate else None


def _reasons(record: RunRecord) -> str:
    solver = record.run.result.solver
    return "; ".join(f.reason for f in record.row.findings if solver in f.suspects)


RUN_COLUMNS: dict[str, Callable[[RunRecord], Cell]] = {
    "instance": lambda r: r.row.subject.name,
    "solver": lambda r: r.run.result.solver,
    "status": lambda r: r.answer.status,
    "stations": lambda r: r.measure(Objective.STATIONS),
    "time": lambda r: r.measure(Objective.TIME),
    "lower_bound": lambda r: r.answer.lower_bound,
    "seconds": lambda r: r.answer.seconds,
    "verdict": lambda r: r.row.verdict,
    "objective": lambda r: r.run.result.objective,
    "operations": lambda r: r.row.subject.factors.get("operations", r.row.subject.operations),
    "wall_seconds": lambda r: _cost(r, r.run.usage.wall_seconds),
    "cpu_seconds": lambda r: _cost(r, r.run.usage.cpu_seconds),
    "peak_memory_mb": lambda r: None if r.published else f"{r.run.usage.peak_memory_mb:.1f}",
    "message": lambda r: "; ".join(r.run.faults) or r.run.result.message,
    "cycle": lambda r: r.measure(Objective.CYCLE),
    "max_stations": lambda r: r.row.subject.max_stations,
    "certified": lambda r: r.row.backs(r.run),
    "proved_by": lambda r: proved_by(r.run),
    "evidence": lambda r: wording.evidence(r.row),
    "failure": lambda r: r.run.result.failure,
    "preparation_seconds": lambda r: r.run.result.phases.get(PREPARATION),
    "back_end_seconds": lambda r: r.run.result.phases.get(BACK_END),
    "certified_bound": _certified_bound,
    "certificate": lambda r: r.row.certificate.file if r.row.certificate else "",
    "left_out": lambda r: "; ".join(r.row.subject.left_out),
    "at_fault": lambda r: "; ".join(r.row.at_fault),
    "reason": _reasons,
    "balance": _balance,
    "measured": lambda r: "elsewhere" if r.published else "here",
    "best_known": lambda r: r.row.best_known,
    "distance": lambda r: r.row.distance(r.run),
    "primal_integral": lambda r: r.primal_integral,
    "seed": lambda r: r.run.slot.seed,
    "repeat": lambda r: r.run.slot.repeat,
}


class Column(NamedTuple):
    """A column of a table that people read."""

    heading: str
    text: Callable[[Summary], str]
    optional: bool = False  # left out if every cell is 0 or `NOTHING`


def number(value: float | None, form: str) -> str:
    """The value in this format, or `NOTHING` if there is none."""
    return NOTHING if value is None or math.isnan(value) else format(value, form)


def _mean_seconds(summary: Summary) -> str:
    """To the millisecond, and finer where that would leave less than two digits."""
    seconds = summary.mean_seconds
    return number(seconds, ".5f" if seconds < 0.001 else ".4f" if seconds < 0.01 else ".3f")


def _mean_gap(summary: Summary) -> str:
    """With a star if some runs have no gap, since the mean of the others may flatter the solver."""
    text = number(summary.mean_gap, ".2%")
    return f"{text}*" if summary.no_gap and summary.mean_gap is not None else text


PROVED = Column("Proved", lambda s: f"{s.proved} of {s.runs}")
MEAN_SECONDS = Column("Mean s", _mean_seconds)
MEAN_GAP = Column("Mean gap", _mean_gap)
AT_BEST = Column("At best", lambda s: str(s.at_best))
ABOVE_BEST = Column("Above best", lambda s: number(s.mean_distance, ".2%"))

SUMMARY_COLUMNS = (
    PROVED,
    Column("Wrong", lambda s: str(s.wrong), optional=True),
    Column("Errors", lambda s: str(s.errors)),
    Column("Total s", lambda s: number(s.total_seconds, ".2f")),
    MEAN_SECONDS,
    MEAN_GAP,
    Column("No value", lambda s: str(s.no_value), optional=True),
    AT_BEST,
    ABOVE_BEST,
)

SEED_COLUMNS = (PROVED, MEAN_SECONDS, MEAN_GAP, AT_BEST, ABOVE_BEST)

GROUP_COLUMNS = (
    Column("Proved", lambda s: f"{s.proved}/{s.runs}"),
    Column("Gap %", lambda s: _mean_gap(s).replace("%", "")),
    Column("Time s", _mean_seconds),
    Column("Nodes", lambda s: number(s.mean_nodes, ",.0f")),
)

GROUP_CSV_COLUMNS: dict[str, Callable[[Summary], Cell]] = {
    "solver": lambda s: s.solver,
    "instances": lambda s: s.runs,
    "proved": lambda s: s.proved,
    "mean_gap": lambda s: s.mean_gap,
    "mean_seconds": lambda s: s.mean_seconds,
    "mean_nodes": lambda s: s.mean_nodes,
    "total_seconds": lambda s: s.total_seconds,
    "median_seconds": lambda s: s.median_seconds,
    "max_memory_mb": lambda s: s.max_memory_mb,
    "at_best": lambda s: s.at_best,
    "mean_distance": lambda s: s.mean_distance,
    "no_value": lambda s: s.no_value,
    "no_gap": lambda s: s.no_gap,
    "wrong": lambda s: s.wrong,
    "errors": lambda s: s.errors,
    "unchecked": lambda s: s.unchecked,
}
