"""Whether the runs on one instance agree."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from compare.judging.witnesses import CERTIFICATE, weigh
from compare.storing.certification import Claim
from compare.storing.records import Run
from ealb_core.answers.result import Objective, Result, Status
from ealb_core.model.numbers import plain
from instances.files.known import Known, Optimum


class Verdict(StrEnum):
    """A time-out is neither agreement nor disagreement."""

    AGREE = "agree"
    DISAGREE = "disagree"
    UNCONFIRMED = "unconfirmed"


class Judgement(NamedTuple):
    """A verdict and its grounds."""

    verdict: Verdict
    reasons: Sequence[str]  # of a disagreement
    evidence: str  # what an agreement rests on, or why there is none


def judge(
    runs: Sequence[Run],
    known: Known,
    objective: Objective,
    certified: Sequence[Claim] = (),
    source: str = "the manifest",
) -> Judgement:
    """Hold the runs against each other, the `known` optima of `source`, and what is certified."""
    results = [run.result for run in runs]
    statements = results + [_as_result(claim, objective) for claim in certified]
    optima = _optima(known, objective)
    reasons = [f"{run.result.solver} {fault}" for run in runs for fault in run.faults]
    reasons += _against_each_other(statements)
    for result in statements:
        reasons += (f"{result.solver} {text}" for text in _against_known(result, optima, source))
    if reasons:
        return Judgement(Verdict.DISAGREE, list(dict.fromkeys(reasons)), "")
    if any(claim.settled for claim in certified):
        return Judgement(Verdict.AGREE, [], CERTIFICATE)
    # With no contradiction, any two proofs match.
    listed = optima[objective] is not None or "infeasible" in optima.values()
    enough, evidence = weigh(results, in_manifest=listed)
    return Judgement(Verdict.AGREE if enough else Verdict.UNCONFIRMED, [], evidence)


def _optima(known: Known, objective: Objective) -> dict[Objective, Optimum]:
    """Stations and time are known for the given cycle, and say nothing of a balance at another."""
    if objective is Objective.CYCLE:
        return {Objective.CYCLE: known.cycle}
    return {Objective.STATIONS: known.stations, Objective.TIME: known.time}


def _as_result(claim: Claim, objective: Objective) -> Result:
    status = Status.INFEASIBLE if claim.infeasible else Status.UNKNOWN
    return Result(
        status,
        lower_bound=claim.lower_bound,
        solver="the certificate",
        objective=objective,
        **{objective: claim.value},  # type: ignore[arg-type]
    )


def _against_each_other(results: Sequence[Result]) -> Iterator[str]:
    values = [(result.value, result.solver) for result in results if result.value is not None]
    if not values:
        return
    best, finder = min(values)
    witness = f"{finder} has a valid balance of {plain(best)}"
    for result in results:
        if result.status is Status.INFEASIBLE:
            yield f"{result.solver} says infeasible, and {witness}"
        elif result.lower_bound is not None and result.lower_bound > best:
            claim = "the optimum" if result.status is Status.OPTIMAL else "a lower bound"
            yield f"{result.solver} gives {plain(result.lower_bound)} as {claim}, and {witness}"


def _against_known(result: Result, optima: dict[Objective, Optimum], source: str) -> Iterator[str]:
    for measure, optimum in optima.items():
        value = getattr(result, measure)
        bound = result.lower_bound if measure is result.objective else None
        if measure is Objective.STATIONS and result.status is Status.OPTIMAL:
            bound = result.stations  # the shortest time has the fewest stations too
        if optimum is None:
            continue
        if optimum == "infeasible":
            if value is not None:
                yield f"has a valid balance, and {source} says infeasible"
            continue
        listed = f"{source}'s optimum of {measure} is {plain(optimum)}"
        if result.status is Status.INFEASIBLE:
            yield f"says infeasible, and {listed}"
        elif value is not None and value < optimum:
            yield f"has a valid balance of {plain(value)}, and {listed}"
        elif bound is not None and bound > optimum:
            yield f"claims at least {plain(bound)}, and {listed}"
