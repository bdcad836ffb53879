"""Printing the outcome of a study, for `ealb compare`, `ealb study` and `ealb report`.

The tables and sentences are those of `compare.reporting`, which the files have too.
"""

from collections.abc import Iterator
from pathlib import Path

from rich.table import Table
from rich.text import Text

from compare.judging.answers import answer_of
from compare.judging.comparison import Comparison, ResultRow
from compare.judging.proofs import listing
from compare.judging.verdicts import Verdict
from compare.reporting import caveats, conclusion, wording
from compare.reporting.contents import Contents
from compare.reporting.tables import ReportTable
from compare.statistics.ratios import Pair
from ealb.terminal.tables import COLOURS, new_console, new_table, print_table
from ealb_core.model.errors import printable

_UNLIMITED = 10_000  # columns
_MOST_PAIRS = 6
_MOST_CHANGES = 20


def show_instances(comparison: Comparison) -> None:
    """Each solver's value on each instance, with its seconds if the terminal is wide enough."""
    console, table = new_console(_UNLIMITED), _instances(comparison, seconds=True)
    unlimited = console.options.update_width(_UNLIMITED)
    if console.measure(table, options=unlimited).maximum > console.width:
        table = _instances(comparison, seconds=False)
    print_table(table, console)


def _instances(comparison: Comparison, *, seconds: bool) -> Table:
    solvers = list(comparison.plan.solvers)
    table = new_table(solvers, first="Instance", left=["Verdict", "Evidence"])
    for row in comparison.rows:
        cells = [_cell(row, solver, seconds=seconds) for solver in solvers]
        cells += [Text(row.verdict, COLOURS[row.verdict]), Text(printable(wording.evidence(row)))]
        table.add_row(Text(printable(row.subject.name)), *cells)
    return table


def _cell(row: ResultRow, solver: str, *, seconds: bool) -> Text:
    if solver not in row.runs:
        return Text(wording.absence(row, solver), "dim")
    run = row.runs[solver]
    answer = answer_of(run)
    if run.failure or row.is_wrong(run):
        colour = COLOURS["error"]
    else:
        colour = "" if answer.proved else COLOURS[answer.status]
    cell = Text.assemble((wording.outcome(row, run), colour))
    if seconds and answer.seconds is not None:
        cell.append(f" {answer.seconds:6.2f}s", "dim")
    return cell


def show_summary(comparison: Comparison, folder: Path, *, strict: bool = False) -> None:
    """The tables, whatever went wrong, and the verdicts. `folder` is where the report is.

    With `strict`, each of the comparison's `strict_failures` follows.
    """
    contents = Contents(comparison)
    tables = [
        contents.summary_table(),
        contents.proof_table(),
        contents.ratio_table(_pairs_to_show(contents)),
        *(contents.group_table(factor, across=False) for factor in contents.groups),
    ]
    for table in filter(None, tables):
        _show_table(table)
    for solver in contents.changes:
        for table in contents.change_tables(solver):
            cut = f"; the first {_MOST_CHANGES}" if len(table.rows) > _MOST_CHANGES else ""
            print(printable(table.title + cut))
            _show_table(table, _MOST_CHANGES)

    lines = [*_problems(comparison), *_verdicts(contents), _files(contents, folder)]
    lines += wording.paper_validation(comparison)
    if strict:
        lines += [f"strict: {failure}" for failure in comparison.strict_failures]
    print("\n".join(map(printable, lines)))


def _pairs_to_show(contents: Contents) -> list[Pair]:
    """Those with an interval. Of many, only each solver against the one that leads."""
    pairs, ranking = contents.pairs, conclusion.ranking(contents.comparison)
    if len(pairs) > _MOST_PAIRS and ranking:
        leader, solvers = ranking[0].solver, contents.comparison.timed_solvers
        pairs = [pair for solver in solvers if (pair := contents.pair(solver, leader))]
    return [pair for pair in pairs if pair.ratio.has_interval]


def _show_table(table: ReportTable, most_rows: int | None = None) -> None:
    shown = new_table(table.headings[1:], first=table.headings[0])
    for column in shown.columns[: table.labels]:
        column.justify = "left"
    for cells in table.rows[:most_rows]:
        shown.add_row(*(Text(printable(cell)) for cell in cells))
    print_table(shown, new_console(_UNLIMITED))


def _problems(comparison: Comparison) -> Iterator[str]:
    for row in comparison.disagreements:
        yield from (f"disagree: {row.subject.name}: {reason}" for reason in row.reasons)
        yield from (f"  {sentence}" for sentence in wording.blame(row))
    for run in comparison.errors:
        if not run.result.faults:  # which are listed as disagreements
            yield f"error: {run.result.instance}: {run.result.solver}: {run.failure}"
    for row in comparison.rows:
        if row.uncertified:
            yield f"not certified: {row.subject.name}: {row.uncertified}"
    if comparison.plan.unreadable:
        yield f"Files that could not be read: {len(comparison.plan.unreadable)}."
    yield from caveats.notes(comparison)
    yield from (f"warning: {warning}" for warning in caveats.warnings(comparison))


def _verdicts(contents: Contents) -> Iterator[str]:
    comparison = contents.comparison
    yield f"{wording.conditions(comparison)}."
    yield from conclusion.changes(contents)
    yield f"Verdicts: {wording.verdicts(comparison)}."
    yield from wording.doubts(comparison)
    if wording.has_certificates(comparison):
        yield wording.certificates(comparison)
    elif any(map(_has_an_unconfirmed_proof, comparison.rows)):
        yield "With --certify, a verified certificate confirms a single solver's proof."


def _has_an_unconfirmed_proof(row: ResultRow) -> bool:
    proved = any(run.result.proved for run in row.runs.values())
    return proved and row.verdict is Verdict.UNCONFIRMED


def _files(contents: Contents, folder: Path) -> str:
    names = ["report.html", "results.csv", *(f"{stem}.*" for stem in contents.file_stems.values())]
    if contents.comparison.studies:
        names.append("changes.csv")
    return f"See {listing([str(folder / name) for name in names])}."
