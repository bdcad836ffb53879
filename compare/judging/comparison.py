"""A study's outcome, worked out from its plan and stored records alone."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from compare.judging.strict import used_up_its_steps
from compare.judging.verdicts import Verdict, judge
from compare.judging.witnesses import DOUBTS, proved_by
from compare.storing.certification import Certification
from compare.storing.records import Plan, Run, Subject

SHIFT = 1.0  # seconds; it keeps the easiest instances from ruling the geometric mean


@dataclass(frozen=True)
class ResultRow:
    """One instance: each solver's median run, and the verdict on all the runs."""

    subject: Subject
    runs: Mapping[str, Run]
    verdict: Verdict
    reasons: Sequence[str]  # of a disagreement
    evidence: str = ""  # what an agreement rests on, or why there is none
    certificate: Certification | None = None  # the strongest verified one
    uncertified: str = ""  # why certifying failed
    repeats: Mapping[str, Sequence[Run]] = field(default_factory=dict)  # each solver's every run

    @property
    def certified(self) -> bool:
        """Whether a verified certificate establishes the optimum, or that there is no balance."""
        return bool(self.certificate and self.certificate.established.settled)

    def backs(self, run: Run) -> bool:
        """Whether the run claims a proof of just what the certificate establishes."""
        if not (self.certificate and self.certified and run.result.proved) or run.faults:
            return False
        return run.result.value == self.certificate.established.value


@dataclass(frozen=True)
class Summary:
    """One solver. In the times, an instance that it did not prove counts as the time limit."""

    solver: str
    runs: int
    proved: int
    errors: int
    total_seconds: float
    mean_seconds: float  # shifted geometric mean
    mean_gap: float | None  # over the runs that have a balance and a bound
    certified: int = 0
    proved_by: Mapping[str, int] = field(default_factory=dict)  # the proofs, by what gave them
    phases: Mapping[str, float] = field(default_factory=dict)  # seconds by name, as spent


@dataclass(frozen=True)
class Comparison:
    """What `ealb.compare` returns."""

    plan: Plan
    rows: Sequence[ResultRow]
    missing: int  # runs that the plan asks for and that have not been made
    unused: int  # stored runs of other instances, options or limits

    @classmethod
    def of(
        cls, plan: Plan, stored: Iterable[Run], certifications: Iterable[Certification] = ()
    ) -> Self:
        """Match the stored records to the plan. Of two runs for one slot, the later counts."""
        about: dict[str, list[Certification]] = {}
        for record in certifications:
            if record.objective is plan.conditions.objective:
                about.setdefault(record.instance_hash, []).append(record)
        by_key = {run.slot.key: run for run in stored}
        found: dict[str, dict[str, list[Run]]] = {subject.name: {} for subject in plan.subjects}
        missing = 0
        for slot in plan.slots():
            if run := by_key.pop(slot.key, None):
                found[slot.subject.name].setdefault(slot.solver, []).append(run)
            else:
                missing += 1
        rows = [_row(plan, s, found[s.name], about.get(s.digest, [])) for s in plan.subjects]
        return cls(plan, rows, missing, len(by_key))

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
        runs = (run for row in self.rows for run in row.runs.values())
        return [run for run in runs if run.failure]

    @property
    def exit_status(self) -> int:
        """1 after a disagreement or an error, or else 2 after an unreadable file, or else 0."""
        return 1 if self.disagreements or self.errors else 2 if self.plan.unreadable else 0

    @cached_property
    def strict_failures(self) -> list[str]:
        """A sentence for each way in which the study falls short of `--strict`.

        That asks that every instance is `agree`, and that each solver that takes it has, in every
        run, proved it or used up its `steps`.
        """
        failures = [f"A file could not be read: {error}" for error in self.plan.unreadable]
        if not self.rows:
            failures.append("The study has no instance.")
        for row in self.rows:
            failures += (f"{row.subject.name}: {text}." for text in self._shortfalls(row))
        return failures

    @property
    def strict_exit_status(self) -> int:
        """1 if there are `strict_failures`, or else 0."""
        return 1 if self.strict_failures else 0

    def _shortfalls(self, row: ResultRow) -> Iterator[str]:
        yield from row.reasons
        if row.verdict is Verdict.UNCONFIRMED:
            yield f"unconfirmed, as {DOUBTS[row.evidence]}"
        for solver in self.plan.solvers:
            if solver in row.subject.left_out:
                continue
            runs = row.repeats.get(solver, ())
            if len(runs) < self.plan.repeat:
                yield f"a run of {solver} is missing"
            elif failure := next((run.failure for run in runs if run.failure), ""):
                yield f"{solver} failed: {failure}"
            elif not all(run.result.proved or used_up_its_steps(solver, run) for run in runs):
                yield f"{solver} gave no proof within the limits"

    def proof_seconds(self, run: Run) -> float:
        """How long the proof took; infinite if there is none, or it is unsound or came late."""
        in_time = run.result.seconds <= (self.plan.conditions.time_limit or math.inf)
        return run.result.seconds if run.result.proved and in_time and not run.faults else math.inf

    @cached_property
    def summaries(self) -> list[Summary]:
        """One for each solver."""
        return [self._summary(solver) for solver in self.plan.solvers]

    def _summary(self, solver: str) -> Summary:
        rows = [row for row in self.rows if solver in row.runs]
        runs = [row.runs[solver] for row in rows]
        proofs = [row for row in rows if math.isfinite(self.proof_seconds(row.runs[solver]))]
        phases = dict.fromkeys(name for run in runs for name in run.result.phases)
        limit = self.plan.conditions.time_limit
        seconds = [min(self.proof_seconds(run), limit or run.result.seconds) for run in runs]
        gaps = [run.result.gap for run in runs if run.result.gap is not None and not run.faults]
        return Summary(
            solver=solver,
            runs=len(runs),
            proved=len(proofs),
            errors=sum(bool(run.failure) for run in runs),
            total_seconds=sum(seconds),
            mean_seconds=statistics.geometric_mean([s + SHIFT for s in seconds or [0]]) - SHIFT,
            mean_gap=statistics.fmean(gaps) if gaps else None,
            certified=sum(row.backs(row.runs[solver]) for row in proofs),
            proved_by=Counter(proved_by(row.runs[solver].result) for row in proofs),
            phases={name: sum(run.result.phases.get(name, 0) for run in runs) for name in phases},
        )


def _row(
    plan: Plan,
    subject: Subject,
    repeats: Mapping[str, Sequence[Run]],
    records: Sequence[Certification],
) -> ResultRow:
    verified = [record for record in reversed(records) if not record.failure]
    best = max(verified, key=lambda record: record.established.strength, default=None)
    runs = [run for runs in repeats.values() for run in runs]
    facts = [record.established for record in verified]
    row = ResultRow(
        subject,
        {solver: _median(runs) for solver, runs in repeats.items()},
        *judge(runs, subject.known, plan.conditions.objective, facts),
        certificate=best,
        repeats=repeats,
    )
    if plan.certify and records and not row.certified:
        return replace(row, uncertified=records[-1].failure)
    return row


def _median(runs: Sequence[Run]) -> Run:
    """The middle run, with the median of each cost. A run that went wrong is never hidden."""
    for run in runs:
        if run.faults or run.failure:
            return run
    middle = sorted(runs, key=lambda run: (not run.result.proved, run.result.seconds))[
        len(runs) // 2
    ]
    usage = replace(
        middle.usage,
        wall_seconds=statistics.median(run.usage.wall_seconds for run in runs),
        cpu_seconds=statistics.median(run.usage.cpu_seconds for run in runs),
        peak_memory_mb=statistics.median(run.usage.peak_memory_mb for run in runs),
    )
    seconds = statistics.median(run.result.seconds for run in runs)
    phases = {
        name: statistics.median(run.result.phases.get(name, 0) for run in runs)
        for name in middle.result.phases
    }
    result = replace(middle.result, seconds=seconds, phases=phases)
    return replace(middle, result=result, usage=usage)
