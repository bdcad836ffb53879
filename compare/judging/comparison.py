"""A study's outcome, worked out from its plan and stored records alone."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from compare.judging import strict
from compare.judging.rows import ResultRow, judge_row
from compare.judging.summary import Summary, proof_seconds, summarise
from compare.judging.verdicts import Verdict
from compare.storing.certification import Certification
from compare.storing.matching import match_runs
from compare.storing.records import Conditions, Plan, Run, Slot, SolverKind

__all__ = ["Comparison", "JoinedStudy", "ResultRow", "Summary"]


@dataclass(frozen=True)
class JoinedStudy:
    """One of several studies that are judged together."""

    label: str
    conditions: Conditions
    names: Mapping[str, str]  # each solver's name in its own study → its name among them all


@dataclass(frozen=True)
class Comparison:
    """What `ealb.compare`, `ealb.study` and `ealb.report` return."""

    plan: Plan
    rows: Sequence[ResultRow]
    missing: int  # runs that the plan asks for and that have not been made
    unused: int  # stored runs of other instances, options or limits
    missing_slots: Sequence[Slot] = ()
    studies: Sequence[JoinedStudy] = ()  # empty unless several are joined
    joining_warnings: Sequence[str] = ()  # on instances that the joined studies do not have alike

    @classmethod
    def of(
        cls, plan: Plan, stored: Iterable[Run], certifications: Iterable[Certification] = ()
    ) -> Self:
        """Match the stored records, which come oldest first, to the plan, and judge them."""
        records: dict[str, list[Certification]] = {}
        for record in certifications:
            if record.objective is plan.conditions.objective:
                records.setdefault(record.instance_hash, []).append(record)
        matching = match_runs(plan, stored)
        repeats: dict[str, dict[str, list[Run]]] = {subject.name: {} for subject in plan.subjects}
        for slot, run in matching.found:
            repeats[slot.subject.name].setdefault(slot.solver, []).append(run)
        rows = [
            judge_row(plan, subject, repeats[subject.name], records.get(subject.digest, []))
            for subject in plan.subjects
        ]
        return cls(plan, rows, len(matching.missing), matching.unused, matching.missing)

    @property
    def verdicts(self) -> dict[str, Verdict]:
        """By instance name."""
        return {row.subject.name: row.verdict for row in self.rows}

    @property
    def disagreements(self) -> list[ResultRow]:
        """The rows whose verdict is `disagree`."""
        return [row for row in self.rows if row.verdict is Verdict.DISAGREE]

    @property
    def errors(self) -> list[Run]:
        """The runs in which a solver raised or died, or its back end did."""
        return [run for run in self.all_runs() if run.failure]

    @property
    def exit_status(self) -> int:
        """1 after a disagreement or an error, or else 2 after an unreadable file, or else 0."""
        if self.disagreements or self.errors:
            return 1
        return 2 if self.plan.unreadable else 0

    @cached_property
    def strict_failures(self) -> list[str]:
        """A sentence for each way in which the study falls short of `--strict`."""
        return strict.failures(self.plan, self.rows, self.missing_slots)

    @property
    def strict_exit_status(self) -> int:
        """1 if there are `strict_failures`, or else 0."""
        return 1 if self.strict_failures else 0

    @cached_property
    def summaries(self) -> list[Summary]:
        """One for each solver."""
        return [self.summary(solver, self.rows) for solver in self.plan.solvers]

    @property
    def timed_solvers(self) -> list[str]:
        """All but the published tables, whose times were measured elsewhere."""
        kind_of = self.plan.kind_of
        return [name for name in self.plan.solvers if kind_of(name) is not SolverKind.PUBLISHED]

    def summary(self, solver: str, rows: Iterable[ResultRow]) -> Summary:
        """The solver's figures on those of `rows` that it ran on."""
        pairs = [(row, row.runs[solver]) for row in rows if solver in row.runs]
        return summarise(solver, pairs, self.time_limit_of(solver), self.plan.shift)

    def all_runs(self) -> Iterator[Run]:
        """Every run that counts, with each repeat and seed."""
        return (run for row in self.rows for runs in row.repeats.values() for run in runs)

    def time_limit_of(self, solver: str) -> float | None:
        """That of the solver's own study. A published table is held to none."""
        if self.plan.kind_of(solver) is SolverKind.PUBLISHED:
            return None
        own = (study.conditions for study in self.studies if solver in study.names.values())
        return next(own, self.plan.conditions).time_limit

    def proof_seconds(self, run: Run) -> float:
        """How long the proof took; infinite if there is none, or it is wrong or came late."""
        row = self._row_by_name[run.slot.subject.name]
        return proof_seconds(row, run, self.time_limit_of(run.result.solver))

    @cached_property
    def _row_by_name(self) -> dict[str, ResultRow]:
        return {row.subject.name: row for row in self.rows}
