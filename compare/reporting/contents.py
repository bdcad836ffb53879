"""What a study's report holds: its statistics, each worked out once, and the tables of them.

The terminal, the page and the Markdown and LaTeX files all show these tables.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from compare.judging.comparison import Comparison, Summary
from compare.judging.proofs import BACK_END, PREPARATION, SEARCH
from compare.reporting import columns, wording
from compare.reporting.columns import NOTHING, Column, number
from compare.reporting.tables import ReportTable
from compare.statistics.changes import BeforeAndAfter, before_and_after
from compare.statistics.groups import InstanceGroup, group_by
from compare.statistics.noise import by_seed
from compare.statistics.progress import SolverProgress, horizon, mean_progress
from compare.statistics.ratios import Pair, solver_pairs
from compare.storing.records import SolverKind
from ealb_core.answers.result import SHARED_TEST

_SOURCES_IN_ORDER = (SEARCH, PREPARATION, BACK_END, SHARED_TEST)
_GAP_NOTE = "between a run's value and its own bound; * if some runs have none, and are left out."
_MOST_SOLVERS_ACROSS = 2  # more are too wide for a page, and go one below the other


@dataclass(frozen=True)
class Contents:
    """A table is None where the study has nothing to put in it."""

    comparison: Comparison

    @cached_property
    def pairs(self) -> list[Pair]:
        """The ratio of times of each two solvers."""
        return solver_pairs(self.comparison)

    def pair(self, solver: str, baseline: str) -> Pair | None:
        """The ratio of this solver's times to the baseline's, if they have one."""
        for pair in self.pairs:
            if {pair.solver, pair.baseline} == {solver, baseline}:
                return pair if pair.solver == solver else pair.reversed()
        return None

    @cached_property
    def groups(self) -> dict[str, list[InstanceGroup]]:
        """By each factor of the plan's `by`."""
        return {name: group_by(self.comparison, name) for name in self.comparison.plan.by}

    @cached_property
    def progress(self) -> list[SolverProgress]:
        """Of each solver that reports any."""
        return mean_progress(self.comparison)

    @cached_property
    def changes(self) -> list[BeforeAndAfter]:
        """From each joined study to the next."""
        return before_and_after(self.comparison)

    @cached_property
    def file_stems(self) -> dict[str, str]:
        """For each factor, `by-FACTOR` as any system takes it for a file's name."""
        stems: dict[str, str] = {}
        for factor in self.comparison.plan.by:
            stem = "by-" + re.sub(r"[^\w-]", "_", factor)[:60]
            while stem.casefold() in map(str.casefold, stems.values()):
                stem += "_"
            stems[factor] = stem
        return stems

    @cached_property
    def labels(self) -> dict[str, str]:
        """Each solver's name, with a mark if its figures are to be taken on trust."""
        labels = {}
        for summary in self.comparison.summaries:
            name = summary.solver
            if self.comparison.plan.kind_of(name) is SolverKind.PUBLISHED:
                labels[name] = f"{name} (published)"
            else:
                labels[name] = f"{name} (unchecked)" if summary.unchecked else name
        return labels

    def summary_table(self) -> ReportTable:
        """A row for each solver."""
        summaries = self.comparison.summaries
        shown = [c for c in columns.SUMMARY_COLUMNS if not c.optional or _has_news(c, summaries)]
        note = (
            f"{self._time_note('Mean s')} Mean gap: {_GAP_NOTE} "
            "At best: the instances on which it has the best known value. Above best: its mean "
            "distance from that, where it has a value."
        )
        rows = [[self.labels[s.solver], *_cells(shown, s)] for s in summaries]
        return ReportTable("Solvers", ["Solver", *_headings(shown)], rows, note)

    def proof_table(self) -> ReportTable | None:
        """A row for each solver: what gave its proofs, and where its seconds went."""
        summaries = self.comparison.summaries
        sources = sorted({source for s in summaries for source in s.proved_by}, key=_source_order)
        phases = sorted({phase for s in summaries for phase in s.phases}, key=_source_order)
        shown = [*map(_source_column, sources), *map(_phase_column, phases)]
        if wording.has_certificates(self.comparison):
            shown.insert(0, Column("Certified", lambda s: str(s.certified)))
        if not shown:
            return None
        note = "By: what gave each proof."
        if PREPARATION in (*sources, *phases):
            note += (
                " The preparation is the bounds and the starting balance that cpsat and mip share. "
                "Its seconds and the back end's are those spent, on all instances."
            )
        rows = [[self.labels[s.solver], *_cells(shown, s)] for s in summaries]
        return ReportTable("Origin of the proofs", ["Solver", *_headings(shown)], rows, note)

    def ratio_table(self, pairs: Sequence[Pair]) -> ReportTable | None:
        """A row for each of these pairs of solvers."""
        rows = [
            [
                self.labels[pair.solver],
                self.labels[pair.baseline],
                wording.three_digits(pair.ratio.value),
                wording.interval(pair.ratio) or NOTHING,
                str(pair.instances),
                str(pair.at_limit),
            ]
            for pair in pairs
        ]
        headings = ["Solver", "Against", "Time ratio", "95% interval", "Instances", "At limit"]
        note = (
            f"The ratio of the geometric means, shifted by {self.comparison.plan.shift:g} s, on "
            "the instances that both solvers ran and at least one proved. Where only one did, the "
            "other counts as the limit. If the interval holds 1, the difference may be noise."
        )
        return ReportTable("Ratios of times", headings, rows, note, labels=2) if rows else None

    def progress_table(self) -> ReportTable | None:
        """A row for each solver that reports progress."""
        end = horizon(self.comparison)
        rows = [
            [self.labels[p.solver], str(p.runs)]
            + [wording.three_digits(curve.integral(end)) for curve in (p.value, p.bound)]
            for p in self.progress
        ]
        note = (
            "The mean area under the gap between the best known value and the solver's value "
            f"(primal) or bound (dual), over the first {end:g} s. The gap is 1 until it has one."
        )
        headings = ["Solver", "Runs", "Primal integral s", "Dual integral s"]
        return ReportTable("Progress", headings, rows, note) if rows else None

    def seed_table(self) -> ReportTable | None:
        """A row for each solver and seed."""
        rows = [
            [self.labels[summary.solver], str(seed), *_cells(columns.SEED_COLUMNS, summary)]
            for seed, summary in by_seed(self.comparison)
        ]
        headings = ["Solver", "Seed", *_headings(columns.SEED_COLUMNS)]
        note = "Each seed alone. The other tables take the median run on each instance."
        rules = [i for i in range(1, len(rows)) if rows[i][0] != rows[i - 1][0]]
        return ReportTable("Seeds", headings, rows, note, rules=rules) if rows else None

    def group_table(self, factor: str, *, across: bool = True) -> ReportTable:
        """The usual table of a paper. A few solvers stand side by side, if `across` allows it."""
        parts = [(group.label, group.summaries) for group in self.groups[factor]]
        parts.append(("All", self.comparison.summaries))
        title, shown = f"By {factor}", columns.GROUP_COLUMNS
        note = (
            f"{self._time_note('Time s')} Gap %: the mean gap {_GAP_NOTE} "
            "Nodes: the mean of each solver's own count."
        )
        solvers = list(self.labels.values())
        if across and len(solvers) <= _MOST_SOLVERS_ACROSS:
            headings = [factor, *(heading for _ in solvers for heading in _headings(shown))]
            rows = [
                [label, *(cell for summary in summaries for cell in _cells(shown, summary))]
                for label, summaries in parts
            ]
            return ReportTable(title, headings, rows, note, spans=solvers, rules=[len(rows) - 1])
        rows = [
            [label if position == 0 else "", solvers[position], *_cells(shown, summary)]
            for label, summaries in parts
            for position, summary in enumerate(summaries)
        ]
        rules = range(len(solvers), len(rows), len(solvers))
        return ReportTable(title, [factor, "Solver", *_headings(shown)], rows, note, 2, rules=rules)

    def change_tables(self, solver: BeforeAndAfter) -> list[ReportTable]:
        """The instances on which the solver got worse, and those on which it got better."""
        headings = ["Instance", "Changed", solver.before, "s", solver.after, "s"]
        tables = []
        for word, found in (("Worse", solver.worse), ("Better", solver.better)):
            rows = []
            for row, _, what in found:
                rows.append([row.subject.name, what])
                for run in (row.runs[solver.before], row.runs[solver.after]):
                    rows[-1] += [wording.outcome(row, run), f"{run.result.seconds:.3f}"]
            if rows:
                title = f"{word} with {solver.after}: {wording.counted(len(rows), 'instance')}"
                tables.append(ReportTable(title, headings, rows, labels=2))
        return tables

    def _time_note(self, heading: str) -> str:
        return (
            "An instance that is not proved within the time limit counts as the limit. "
            f"{heading} is the geometric mean, shifted by {self.comparison.plan.shift:g} s."
        )


def _headings(shown: Sequence[Column]) -> list[str]:
    return [column.heading for column in shown]


def _cells(shown: Sequence[Column], summary: Summary) -> list[str]:
    return [column.text(summary) for column in shown]


def _has_news(column: Column, summaries: Sequence[Summary]) -> bool:
    return any(column.text(summary) not in ("0", NOTHING) for summary in summaries)


def _source_column(source: str) -> Column:
    return Column(f"By {source}", lambda s: number(s.proved_by.get(source), "d"))


def _phase_column(phase: str) -> Column:
    return Column(f"{phase.capitalize()} s", lambda s: number(s.phases.get(phase), ".2f"))


def _source_order(name: str) -> tuple[int, str]:
    known = _SOURCES_IN_ORDER
    return (known.index(name) if name in known else len(known)), name
