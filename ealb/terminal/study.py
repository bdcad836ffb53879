"""Printing the outcome of a study."""

from pathlib import Path

from rich.table import Table
from rich.text import Text

from compare.judging.comparison import Comparison
from compare.reporting import wording
from compare.storing.records import Run
from ealb.terminal.tables import COLOURS, new_console, new_table, print_table
from ealb_core.model.errors import printable


def show_instances(comparison: Comparison) -> None:
    """Each solver's value on each instance, with its seconds if the terminal is wide enough."""
    console, table = new_console(10_000), _instances(comparison, seconds=True)
    unbounded = console.options.update_width(10_000)
    if console.measure(table, options=unbounded).maximum > console.width:
        table = _instances(comparison, seconds=False)
    print_table(table, console)


def _instances(comparison: Comparison, *, seconds: bool) -> Table:
    solvers = list(comparison.plan.solvers)
    table = new_table(solvers, first="Instance", left=["Verdict", "Evidence"])
    for row in comparison.rows:
        cells = [_cell(row.runs.get(solver), seconds=seconds) for solver in solvers]
        cells += [Text(row.verdict, COLOURS[row.verdict]), Text(printable(wording.evidence(row)))]
        table.add_row(Text(printable(row.subject.name)), *cells)
    return table


def _cell(run: Run | None, *, seconds: bool) -> Text:
    if run is None:
        return Text(wording.LEFT_OUT, "dim")
    result = run.result
    colour = "" if result.proved else COLOURS[result.status]
    cell = Text(wording.outcome(result), COLOURS["error"] if run.failure or run.faults else colour)
    return Text.assemble(cell, (f" {result.seconds:6.2f}s" * seconds, "dim"))


def show_summary(comparison: Comparison, folder: Path, *, strict: bool = False) -> None:
    """The summary for each solver, whatever went wrong, and the verdicts.

    With `strict`, each of the comparison's `strict_failures` follows.
    """
    summary = [wording.SUMMARY_HEADINGS, *wording.summary_rows(comparison)]
    for headings, *rows in filter(None, (summary, wording.proof_table(comparison))):
        table = new_table(headings[1:], first=headings[0])
        for cells in rows:
            table.add_row(*map(Text, cells))
        print_table(table, new_console(10_000))
    lines = []
    for row in comparison.disagreements:
        lines += [f"disagree: {row.subject.name}: {why}" for why in row.reasons]
        lines += [f"  {sentence}" for sentence in wording.blame(row)]
    lines += [
        f"error: {run.result.instance}: {run.result.solver}: {run.failure}"
        for run in comparison.errors
        if not run.result.faults  # which are listed as disagreements
    ]
    lines += [
        f"not certified: {row.subject.name}: {row.uncertified}"
        for row in comparison.rows
        if row.uncertified
    ]
    if comparison.plan.unreadable:
        lines.append(f"Files that could not be read: {len(comparison.plan.unreadable)}.")
    lines += wording.caveats(comparison)
    lines += [f"{wording.conditions(comparison)}.", f"Verdicts: {wording.verdicts(comparison)}."]
    lines += wording.doubts(comparison)
    if wording.has_certificates(comparison):
        lines.append(wording.certificates(comparison))
    elif any(row.verdict == "unconfirmed" for row in comparison.rows):
        lines.append("With --certify, a verified certificate confirms a single solver's proof.")
    lines.append(f"See {folder / 'report.html'} and {folder / 'results.csv'}.")
    lines += wording.paper_validation(comparison)
    if strict:
        lines += [f"strict: {failure}" for failure in comparison.strict_failures]
    print("\n".join(map(printable, lines)))
