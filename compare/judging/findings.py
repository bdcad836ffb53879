"""What is wrong on one instance, and whose fault it is.

Runs, certificates and the manifest all make statements of two kinds. A lower bound says "no balance
is better than x", and `infeasible` is an infinite one. An upper bound says "a balance of x exists".
A lower bound above an upper bound is a contradiction, and it is settled so:

- If the checker accepted the balance, the lower bound is false.
- If the upper bound is a bare count, it is false once a certificate or two independent proofs
  rule it out.
- Otherwise both parties are named, and neither is blamed.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from compare.judging.answers import answer_of
from compare.judging.proofs import independent_proofs, listing
from compare.storing.certification import Claim
from compare.storing.records import Run
from ealb_core.answers.result import Objective, Status
from ealb_core.model.numbers import Time, plain
from instances.files.known import Known, Optimum

THE_CERTIFICATE = "the certificate"
THE_CHECKER = "the checker"
THE_MANIFEST = "the manifest"


@dataclass(frozen=True)
class Finding:
    """One thing that is wrong."""

    reason: str  # a sentence that begins with the first suspect
    suspects: tuple[str, ...]  # the party at fault, or two of which one is
    settled_by: str = ""  # what shows whose fault it is; empty if nothing does
    run: Run | None = None  # of the first suspect, if that is a solver


class _Bound(NamedTuple):
    """A statement of either kind."""

    party: str
    value: Time | float
    text: str  # a clause that begins with the party
    checked: bool = False  # by the checker, or by the verifier of certificates
    run: Run | None = None


class _Statements(NamedTuple):
    """All that is said of one measure of the instance."""

    lower: list[_Bound]
    upper: list[_Bound]


def known_optima(known: Known, objective: Objective) -> dict[Objective, Optimum]:
    """The manifest's optima that bear on a study, with the objective's own first.

    Stations and time are known for the given cycle, and say nothing of a balance at another.
    """
    if objective is Objective.CYCLE:
        return {Objective.CYCLE: known.cycle}
    other = Objective.TIME if objective is Objective.STATIONS else Objective.STATIONS
    return {measure: getattr(known, measure) for measure in (objective, other)}


def find_faults(
    runs: Sequence[Run], known: Known, objective: Objective, certified: Sequence[Claim], source: str
) -> list[Finding]:
    """The checker's findings on each run, then each contradiction. `source` has the `known`."""
    findings = [
        Finding(f"{run.result.solver} {fault}", (run.result.solver,), THE_CHECKER, run)
        for run in runs
        for fault in run.faults
    ]
    for measure, optimum in known_optima(known, objective).items():
        if measure is objective:
            statements = _of_objective(runs, certified)
        elif optimum is not None:
            # A false claim shows in both measures, and is told once.
            named = {party for finding in findings for party in finding.suspects}
            if source in named:
                continue
            standing = [run for run in runs if run.result.solver not in named]
            statements = _of_other_measure(standing, certified, measure)
        else:
            continue
        _add_known(statements, measure, optimum, source)
        findings += _against_valid_balances(statements)
        findings += _against_bare_counts(statements, at_fault(findings), source)
    return list({finding.reason: finding for finding in findings}.values())


def at_fault(findings: Sequence[Finding]) -> list[str]:
    """Each party that these findings show to be wrong, once."""
    return list(dict.fromkeys(f.suspects[0] for f in findings if f.settled_by))


def _of_objective(runs: Sequence[Run], certified: Sequence[Claim]) -> _Statements:
    lower, upper = [], []
    for run in runs:
        name, answer = run.result.solver, answer_of(run)
        if answer.status is Status.INFEASIBLE:
            lower.append(_infeasible(name, run))
        elif answer.lower_bound is not None:
            what = "the optimum" if answer.status is Status.OPTIMAL else "a lower bound"
            text = f"{name} gives {plain(answer.lower_bound)} as {what}"
            lower.append(_Bound(name, answer.lower_bound, text, run=run))
        if answer.value is not None and answer.unchecked:
            text = f"{name} states {plain(answer.value)} without a balance"
            upper.append(_Bound(name, answer.value, text, run=run))
        elif answer.value is not None:
            upper.append(_valid_balance(name, answer.value, run))
    for claim in certified:
        if claim.infeasible:
            lower.append(_infeasible(THE_CERTIFICATE, checked=True))
        elif claim.lower_bound is not None:
            text = f"{THE_CERTIFICATE} gives {plain(claim.lower_bound)} as a lower bound"
            lower.append(_Bound(THE_CERTIFICATE, claim.lower_bound, text, checked=True))
        if claim.value is not None:
            upper.append(_valid_balance(THE_CERTIFICATE, claim.value))
    return _Statements(lower, upper)


def _of_other_measure(
    runs: Sequence[Run], certified: Sequence[Claim], measure: Objective
) -> _Statements:
    """Of the stations in a study of time, and the reverse. Only a manifest can contradict them."""
    lower = [_infeasible(THE_CERTIFICATE, checked=True) for claim in certified if claim.infeasible]
    upper = []
    for run in runs:
        name, status, value = run.result.solver, run.result.status, getattr(run.result, measure)
        if answer_of(run).status is Status.INFEASIBLE:
            lower.append(_infeasible(name, run))
        elif value is not None:
            upper.append(_valid_balance(name, value, run))
            # The shortest time has the fewest stations too.
            if measure is Objective.STATIONS and status is Status.OPTIMAL:
                text = f"{name} claims at least {value} stations"
                lower.append(_Bound(name, value, text, run=run))
    return _Statements(lower, upper)


def _valid_balance(party: str, value: Time, run: Run | None = None) -> _Bound:
    text = f"{party} has a valid balance of {plain(value)}"
    return _Bound(party, value, text, checked=True, run=run)


def _infeasible(party: str, run: Run | None = None, *, checked: bool = False) -> _Bound:
    return _Bound(party, math.inf, f"{party} says infeasible", checked, run)


def _add_known(statements: _Statements, measure: Objective, optimum: Optimum, source: str) -> None:
    if optimum == "infeasible":
        statements.lower.append(_infeasible(source))
    elif optimum is not None:
        both = _Bound(source, optimum, f"{source}'s optimum of {measure} is {plain(optimum)}")
        statements.lower.append(both)
        statements.upper.append(both)


def _against_valid_balances(statements: _Statements) -> Iterator[Finding]:
    balances = [bound for bound in statements.upper if bound.checked]
    if best := min(balances, key=lambda bound: bound.value, default=None):
        for bound in statements.lower:
            if bound.value > best.value:
                yield Finding(_sentence(bound, best), (bound.party,), THE_CHECKER, bound.run)


def _against_bare_counts(
    statements: _Statements, wrong: Collection[str], source: str
) -> Iterator[Finding]:
    """The lower bounds of those who are known to be `wrong` accuse nobody."""
    trusted = [bound for bound in statements.lower if bound.party not in wrong]
    for count in statements.upper:
        above = [bound for bound in trusted if bound.value > count.value]
        if count.checked or not above:
            continue
        if settled_by := _what_rules_out(count, above, source):
            strongest = max(above, key=lambda bound: (bound.checked, bound.value))
            yield Finding(_sentence(count, strongest), (count.party,), settled_by, count.run)
        else:
            for bound in above:
                yield Finding(_sentence(bound, count), (bound.party, count.party), run=bound.run)


def _what_rules_out(count: _Bound, above: Sequence[_Bound], source: str) -> str:
    """What shows the count to be false, among the lower bounds above it. Empty if nothing does."""
    if any(bound.checked for bound in above):
        return THE_CERTIFICATE
    proofs = independent_proofs(bound.run for bound in above if bound.run)
    if any(bound.party == source for bound in above):
        proofs.append(source)
    if len(proofs) >= 2:
        return listing(proofs)
    return "its own bound" if any(bound.party == count.party for bound in above) else ""


def _sentence(first: _Bound, second: _Bound) -> str:
    return f"{first.text}, and {second.text}"
