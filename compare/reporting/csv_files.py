"""The CSV files of a report, for a reader's own scripts and spreadsheets."""

from collections.abc import Container, Iterable, Sequence

from compare.judging.answers import answer_of
from compare.judging.comparison import Comparison, ResultRow
from compare.reporting import wording
from compare.reporting.columns import GROUP_CSV_COLUMNS, RUN_COLUMNS, RunRecord
from compare.reporting.tables import Cell, to_csv
from compare.statistics import progress
from compare.statistics.changes import BeforeAndAfter
from compare.statistics.groups import InstanceGroup, factor_names
from compare.statistics.ratios import Pair
from compare.storing.records import Run


def results_csv(comparison: Comparison) -> str:
    """A row for each instance and solver, with the median run."""
    rows = comparison.rows
    return _runs_csv(comparison, [(row, run) for row in rows for run in row.runs.values()])


def every_run_csv(comparison: Comparison) -> str:
    """The same columns, with a row for each seed and repeat."""
    pairs = [(row, run) for row in comparison.rows for runs in row.repeats.values() for run in runs]
    return _runs_csv(comparison, pairs)


def _runs_csv(comparison: Comparison, pairs: Sequence[tuple[ResultRow, Run]]) -> str:
    """`RUN_COLUMNS`, then a column for each factor, then one for each of the solvers' counters."""
    factors = [name for name in factor_names(comparison.plan) if name != "operations"]
    counters = list(dict.fromkeys(name for _, run in pairs for name in run.result.counters))
    counter_headings = [f"count_{name}" for name in counters]
    factor_headings = _factor_headings(factors, {*RUN_COLUMNS, *counter_headings})
    reporting, end = progress.reporting_solvers(comparison), progress.horizon(comparison)

    def cells(row: ResultRow, run: Run) -> Iterable[Cell]:
        integral = None
        if run.result.solver in reporting and row.best_known:
            integral = progress.value_curve(row, run).integral(end)
        record = RunRecord(row, run, answer_of(run), integral)
        yield from (cell(record) for cell in RUN_COLUMNS.values())
        yield from map(row.subject.factors.get, factors)
        yield from map(run.result.counters.get, counters)

    headings = [*RUN_COLUMNS, *factor_headings, *counter_headings]
    return to_csv(headings, (cells(row, run) for row, run in pairs))


def _factor_headings(factors: Sequence[str], taken: Container[str]) -> list[str]:
    """A manifest's column that has the name of one of ours gets `factor_` before it."""
    headings: list[str] = []
    for factor in factors:
        heading = factor
        while heading in taken or heading in headings or (heading != factor and heading in factors):
            heading = f"factor_{heading}"
        headings.append(heading)
    return headings


def groups_csv(comparison: Comparison, factor: str, groups: Sequence[InstanceGroup]) -> str:
    """A row for each value of the factor and each solver."""
    timed = comparison.timed_solvers
    headings = [*GROUP_CSV_COLUMNS, "measured"]
    rows = (
        [
            group.value,
            *(cell(summary) for cell in GROUP_CSV_COLUMNS.values()),
            "here" if summary.solver in timed else "elsewhere",
        ]
        for group in groups
        for summary in group.summaries
    )
    return to_csv([*_factor_headings([factor], headings), *headings], rows)


def ratios_csv(pairs: Sequence[Pair]) -> str:
    """A row for each two solvers."""
    rows: list[Sequence[Cell]] = []
    for pair in pairs:
        ratio = pair.ratio
        interval = (ratio.low, ratio.high) if ratio.has_interval else (None, None)
        rows.append(
            (pair.solver, pair.baseline, ratio.value, *interval, pair.instances, pair.at_limit)
        )
    return to_csv(("solver", "against", "ratio", "low", "high", "instances", "at_limit"), rows)


def changes_csv(solvers: Sequence[BeforeAndAfter]) -> str:
    """A row for each instance on which a solver got better or worse."""
    headings = ["instance", "change", "what"]
    for when in ("before", "after"):
        headings += [f"solver_{when}", f"result_{when}", f"seconds_{when}"]
    rows = []
    for solver in solvers:
        for row, better, what in solver.changes:
            cells: list[Cell] = [row.subject.name, "better" if better else "worse", what]
            for name in (solver.before, solver.after):
                run = row.runs[name]
                cells += [name, wording.outcome(row, run), run.result.seconds]
            rows.append(cells)
    return to_csv(headings, rows)
