"""The verdict on one instance, from all the runs on it. Studies and the fuzzer both ask here."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from compare.judging.answers import answer_of
from compare.judging.findings import (
    THE_CERTIFICATE,
    THE_MANIFEST,
    Finding,
    at_fault,
    find_faults,
    known_optima,
)
from compare.judging.proofs import (
    PREPARATION,
    UNRECORDED,
    implementation,
    independent_proofs,
    listing,
    proved_by,
    seconding_counts,
)
from compare.storing.certification import Claim
from compare.storing.records import Run
from ealb_core.answers.result import SHARED_TEST, Objective
from ealb_core.model.numbers import Time
from instances.files.known import Known

CERTIFICATE = "certificate"  # as evidence
NOT_SETTLED = "not settled"  # as evidence: two parties contradict each other, and that is all

# The evidence of an unconfirmed instance is one of these keys, each with what it means.
DOUBTS = {
    "no proof": "no solver gave a proof within the limits",
    "only the manifest": "the manifest has a value, and no solver proved it",
    "one solver": "only one solver gave a proof; its SPECs and repeats count once",
    "unchecked": "an answer without a balance cannot be checked, so it can only second a proof",
    "shared preparation": "the preparation that cpsat and mip share gave the proof, not a back end",
    "shared test": "the proof is from the one test that all the built-in solvers share",
    "origin not recorded": "the runs do not say whether the shared preparation gave the proof",
}
_DOUBT_OF_SOURCE = {
    UNRECORDED: "origin not recorded",
    PREPARATION: "shared preparation",
    SHARED_TEST: "shared test",
}


class Verdict(StrEnum):
    """A time-out is neither agreement nor disagreement."""

    AGREE = "agree"
    DISAGREE = "disagree"
    UNCONFIRMED = "unconfirmed"


@dataclass(frozen=True)
class Judgement:
    """A verdict and its grounds. What a party at fault claims is no part of the last three."""

    verdict: Verdict
    findings: Sequence[Finding]
    evidence: str  # what settles the instance or the fault, or else why nothing does
    proofs: Sequence[str]  # every independent one, by its solver; the manifest may be the last
    best_known: Time | None  # the least value that anyone has and nobody contradicts

    @property
    def reasons(self) -> list[str]:
        """A sentence for each finding."""
        return [finding.reason for finding in self.findings]


def judge(
    runs: Sequence[Run],
    known: Known,
    objective: Objective,
    certified: Sequence[Claim] = (),
    source: str = THE_MANIFEST,
) -> Judgement:
    """Hold the runs against each other, the `known` optima of `source`, and what is certified."""
    findings = find_faults(runs, known, objective, certified, source)
    suspects = {party for finding in findings for party in finding.suspects}
    # Among the others there is no contradiction, so any two of their proofs match.
    standing = [run for run in runs if run.result.solver not in suspects]
    optima = known_optima(Known() if source in suspects else known, objective)
    listed = optima[objective] is not None or "infeasible" in optima.values()
    proofs = independent_proofs(standing)
    proofs += seconding_counts(standing)
    if listed:
        proofs.append(source)

    if any(claim.settled for claim in certified) and THE_CERTIFICATE not in suspects:
        settled_by = CERTIFICATE
    else:
        settled_by = listing(proofs) if len(proofs) >= 2 else ""
    if findings:
        verdict, evidence = Verdict.DISAGREE, settled_by or _what_shows_the_fault(findings)
    elif settled_by:
        verdict, evidence = Verdict.AGREE, settled_by
    else:
        verdict, evidence = Verdict.UNCONFIRMED, _doubt(runs, listed=listed)

    values = [
        *(run.result.value for run in runs),  # a valid balance stands, whoever found it
        *(answer_of(run).value for run in standing),
        *(claim.value for claim in certified),
        optima[objective],
    ]
    best = min((value for value in values if isinstance(value, Time)), default=None)
    return Judgement(verdict, findings, evidence, proofs, best)


def _what_shows_the_fault(findings: Sequence[Finding]) -> str:
    if not at_fault(findings):
        return NOT_SETTLED
    return next(finding.settled_by for finding in findings if finding.settled_by)


def _doubt(runs: Sequence[Run], *, listed: bool) -> str:
    """Why these runs, which contradict nothing, do not settle the instance: a key of `DOUBTS`."""
    proofs = [run for run in runs if run.result.proved]
    if len({implementation(run.origin) for run in proofs}) > 1:
        sources = set(map(proved_by, proofs))
        return next(doubt for source, doubt in _DOUBT_OF_SOURCE.items() if source in sources)
    if any(run.unchecked and run.unchecked.proved for run in runs):
        return "unchecked"
    if proofs:
        return "one solver"
    return "only the manifest" if listed else "no proof"
