"""One instance of a study, judged. Its repeats and seeds are reduced to one run a solver here."""

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from compare.judging import findings
from compare.judging.answers import answer_of
from compare.judging.findings import Finding
from compare.judging.verdicts import Verdict, judge
from compare.storing.certification import Certification
from compare.storing.records import Plan, Run, Subject
from ealb_core.model.numbers import Time


@dataclass(frozen=True)
class ResultRow:
    """One instance: each solver's median run, and the verdict on all the runs."""

    subject: Subject
    runs: Mapping[str, Run]  # by the solver's name
    verdict: Verdict
    reasons: Sequence[str]  # of a disagreement
    evidence: str = ""  # what settles the instance or the fault, or else why nothing does
    certificate: Certification | None = None  # the strongest verified one
    uncertified: str = ""  # why certifying failed
    repeats: Mapping[str, Sequence[Run]] = field(default_factory=dict)  # each solver's every run
    findings: Sequence[Finding] = ()  # the reasons, each with its suspects
    proofs: Sequence[str] = ()  # every independent proof that nothing contradicts, by its solver
    best_known: Time | None = None

    @cached_property
    def at_fault(self) -> list[str]:
        """The solvers that are shown to be wrong here. "the manifest" can be among them."""
        return findings.at_fault(self.findings)

    @property
    def certified(self) -> bool:
        """Whether a verified certificate establishes the optimum, or that there is no balance."""
        return bool(self.certificate and self.certificate.established.settled)

    def is_wrong(self, run: Run) -> bool:
        """Whether the run's solver is at fault on this instance, in this run or another."""
        return run.result.solver in self.at_fault

    def backs(self, run: Run) -> bool:
        """Whether the run claims a proof of just what the certificate establishes."""
        if not (self.certificate and self.certified) or self.is_wrong(run):
            return False
        answer = answer_of(run)
        return answer.proved and answer.value == self.certificate.established.value

    def distance(self, run: Run) -> float | None:
        """How far the run's value lies above the best known, as a share of that.

        None if the run has no value, is wrong, or has a count below the best known, which is then
        in dispute.
        """
        value, best = answer_of(run).value, self.best_known
        if value is None or not best or value < best or self.is_wrong(run):
            return None
        return float(value - best) / float(best)


def judge_row(
    plan: Plan,
    subject: Subject,
    repeats: Mapping[str, Sequence[Run]],
    records: Sequence[Certification],
) -> ResultRow:
    """Judge each solver's runs on the instance, with its records of certifying, oldest first."""
    verified = [record for record in reversed(records) if not record.failure]
    judgement = judge(
        [run for runs in repeats.values() for run in runs],
        subject.known,
        plan.conditions.objective,
        [record.established for record in verified],
    )
    if findings.THE_CERTIFICATE in findings.at_fault(judgement.findings):
        verified = []  # the checker and the verifier contradict each other, so nothing is certified
    best = max(verified, key=lambda record: record.established.strength, default=None)
    certified = bool(best and best.established.settled)
    return ResultRow(
        subject=subject,
        runs={solver: shown_run(runs, judgement.findings) for solver, runs in repeats.items()},
        verdict=judgement.verdict,
        reasons=judgement.reasons,
        evidence=judgement.evidence,
        certificate=best,
        uncertified=records[-1].failure if plan.certify and records and not certified else "",
        repeats=repeats,
        findings=judgement.findings,
        proofs=judgement.proofs,
        best_known=judgement.best_known,
    )


def shown_run(runs: Sequence[Run], found: Sequence[Finding]) -> Run:
    """The run that stands for a solver's repeats. One that went wrong is never hidden."""
    if len(runs) == 1:
        return runs[0]
    accused = [run for finding in found for run in runs if run is finding.run]
    failed = [run for run in runs if run.failure]
    return next(iter(accused + failed), None) or _median(runs)


def _median(runs: Sequence[Run]) -> Run:
    """The middle run, or the worse of the two, with the median of each cost.

    Its seconds are those of the runs in the middle, so that no run that gave up early is taken for
    a fast proof.
    """
    ranked = sorted(runs, key=_best_first)
    middle, other = ranked[len(runs) // 2], ranked[(len(runs) - 1) // 2]
    timed = [middle, other] if answer_of(middle).proved == answer_of(other).proved else [middle]
    usage = replace(
        middle.usage,
        wall_seconds=statistics.median(run.usage.wall_seconds for run in runs),
        cpu_seconds=statistics.median(run.usage.cpu_seconds for run in runs),
        peak_memory_mb=statistics.median(run.usage.peak_memory_mb for run in runs),
    )
    seconds = statistics.median(run.result.seconds for run in timed)
    phases = {
        name: statistics.median(run.result.phases.get(name, 0) for run in timed)
        for name in middle.result.phases
    }
    result = replace(middle.result, seconds=seconds, phases=phases)
    return replace(middle, result=result, usage=usage)


def _best_first(run: Run) -> tuple[bool, Time | float, float]:
    answer = answer_of(run)
    value = math.inf if answer.value is None else answer.value
    return not answer.proved, value, run.result.seconds
