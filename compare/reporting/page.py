"""`report.html`: one file, which needs nothing from the network.

The layout is in templates/. This module prepares the table of instances for it.
"""

import base64
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import jinja2

from compare.judging.answers import answer_of
from compare.judging.comparison import Comparison, ResultRow
from compare.judging.proofs import PREPARATION, proved_by
from compare.judging.verdicts import DOUBTS
from compare.reporting import caveats, conclusion, wording
from compare.reporting.contents import Contents
from compare.storing.records import Run
from ealb_core.answers.result import SHARED_TEST
from ealb_core.model.errors import printable

_FIRST_ROWS = 200  # shown until the reader asks for all, since laying out thousands takes seconds
_UNPROVED = 1e9  # seconds: a run without a proof sorts after every proof, by its gap


class DrawnPlot(NamedTuple):
    """A plot that has been drawn."""

    title: str
    description: str
    svg: bytes

    @property
    def address(self) -> str:
        """The picture itself, as the source of an image."""
        return f"data:image/svg+xml;base64,{base64.b64encode(self.svg).decode()}"


class RunCell(NamedTuple):
    """One solver on one instance."""

    text: str
    seconds: str = ""
    style: str = "note"  # its CSS classes
    details: str = ""  # shown under the pointer
    rank: float = 2 * _UNPROVED  # what it is sorted by


def render(contents: Contents, pictures: Mapping[str, DrawnPlot]) -> str:
    """The page, with the pictures, given by the names of their files, inside it."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("compare.reporting"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    comparison = contents.comparison
    return templates.get_template("report.html").render(
        comparison=comparison,
        contents=contents,
        pictures=pictures,
        caveats=caveats,
        conclusion=conclusion,
        wording=wording,
        doubts=DOUBTS,
        first_rows=_FIRST_ROWS,
        run_cell=lambda row, solver: _run_cell(comparison, row, solver),
        selections=_selections(contents),
        setups=_setups(comparison),
    )


def _run_cell(comparison: Comparison, row: ResultRow, solver: str) -> RunCell:
    if solver not in row.runs:
        return RunCell(wording.absence(row, solver), details=row.subject.left_out.get(solver, ""))
    run = row.runs[solver]
    answer, rank = answer_of(run), comparison.proof_seconds(run)
    if rank == math.inf:
        rank = _UNPROVED + (1 if answer.gap is None else answer.gap)
    style = "error" if run.failure or row.is_wrong(run) else str(answer.status)
    if proved_by(run) in (PREPARATION, SHARED_TEST):
        style += " shared"
    seconds = "" if answer.seconds is None else f"{answer.seconds:.3f} s"
    return RunCell(wording.outcome(row, run), seconds, style, _details(run), round(rank, 6))


def _details(run: Run) -> str:
    result, source = run.result, proved_by(run)
    parts = [
        "unchecked: no balance was given" if run.unchecked else "",
        f"proved by {source}" if source else "",
        result.message,
        result.failure,
        *(f"{phase} {seconds:.3f} s" for phase, seconds in result.phases.items()),
    ]
    return printable("; ".join(dict.fromkeys(filter(None, parts))))


def _selections(contents: Contents) -> dict[str, dict[str, list[int]]]:
    """For each menu of the filter, its choices, each with the positions of the rows it selects."""
    comparison = contents.comparison
    rows = comparison.rows
    show: dict[str, list[ResultRow]] = {}
    for row in rows:
        show.setdefault(str(row.verdict), []).append(row)
    show["with an error"] = [row for row in rows if any(run.failure for run in row.runs.values())]
    show["not proved by every solver"] = [
        row for row in rows if math.inf in map(comparison.proof_seconds, row.runs.values())
    ]
    for solver in comparison.plan.solvers:
        show[f"at fault: {solver}"] = [row for row in rows if solver in row.at_fault]
    for changed in contents.changes:
        show[f"worse with {changed.after}"] = [change.row for change in changed.worse]
        show[f"better with {changed.after}"] = [change.row for change in changed.better]

    menus: dict[str, Mapping[str, Sequence[ResultRow]]] = {"Show": show}
    for factor, groups in contents.groups.items():
        menus[f"By {factor}"] = {group.label: group.rows for group in groups}
    position = {row.subject.name: number for number, row in enumerate(rows)}
    return {
        menu: {
            choice: [position[row.subject.name] for row in chosen]
            for choice, chosen in choices.items()
            if chosen
        }
        for menu, choices in menus.items()
    }


def _setups(comparison: Comparison) -> list[str]:
    """Each machine and each set of library versions that a run had."""
    usages = (run.usage for run in comparison.all_runs())
    setups = {tuple(facts.items()) for u in usages for facts in (u.hardware, u.versions) if facts}
    return sorted(
        ", ".join(f"{key.replace('_mb', ' MB')} {value}" for key, value in facts)
        for facts in setups
    )
