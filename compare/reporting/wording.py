"""A study's verdicts as text, the same on the terminal and in every file.

Users' names stand here as they were typed. Each output escapes them in its own way.
"""

import math
from collections import Counter

from compare.judging.answers import RunAnswer, answer_of
from compare.judging.comparison import Comparison, ResultRow
from compare.judging.findings import THE_CERTIFICATE
from compare.judging.paper import Agreement, agreements, confirmed_optima, paper_solvers
from compare.judging.proofs import listing
from compare.judging.verdicts import CERTIFICATE, DOUBTS, Verdict
from compare.statistics.ratios import Ratio
from compare.storing.records import Conditions, Run
from ealb_core.answers.result import Status
from ealb_core.model.numbers import plain

LEFT_OUT = "left out"
_NO_AGREEMENT = {
    Agreement.DISAGREE: "On {} there is a DISAGREEMENT. At fault: {wrong}.",
    Agreement.OPEN: "On {}, one of the three gave no proof of its own within the limits.",
    Agreement.SHARED: "Not counted: {} that their shared test finds infeasible before any search.",
    Agreement.LEFT_OUT: "Not counted: {} on which one is left out, as bnb is with restrictions.",
}


def counted(number: int, noun: str) -> str:
    """As in "1 instance" and "2 instances"."""
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def three_digits(value: float) -> str:
    """A number that is not negative, as in "0.0123", "1.20", "4567" and "2.3e+12"."""
    if not 1e-6 <= value < 1e6:
        return f"{value:.2g}"
    places = 2 - math.floor(math.log10(value))
    return f"{value:.{max(places, 0)}f}"


def interval(ratio: Ratio) -> str:
    """As in "1.80 to 2.45". Empty if the ratio has none."""
    return f"{three_digits(ratio.low)} to {three_digits(ratio.high)}" if ratio.has_interval else ""


def conditions(comparison: Comparison) -> str:
    """What the study was."""
    plan, studies = comparison.plan, comparison.studies
    parts = [counted(len(plan.subjects), "instance"), f"objective {plan.conditions.objective}"]
    if len({study.conditions for study in studies}) <= 1:
        parts.append(limits(plan.conditions))
    if len(plan.seeds) > 1:
        parts.append(f"{len(plan.seeds)} seeds")
    most_runs = max((len(runs) for r in comparison.rows for runs in r.repeats.values()), default=1)
    if most_runs > 1:
        parts.append(f"median of {'up to ' if studies else ''}{most_runs} runs")
    if studies:
        parts.append(f"from the studies {listing([study.label for study in studies])}")
    return ", ".join(parts)


def limits(given: Conditions) -> str:
    """As in "time limit 10 s, no memory limit"."""
    time = f"time limit {given.time_limit:g} s" if given.time_limit else "no time limit"
    memory = f"memory limit {given.memory_limit:g} MB" if given.memory_limit else "no memory limit"
    return f"{time}, {memory}"


def verdicts(comparison: Comparison) -> str:
    """How many instances have each verdict."""
    count = Counter(row.verdict for row in comparison.rows)
    return ", ".join(f"{count[verdict]} {verdict}" for verdict in Verdict)


def doubts(comparison: Comparison) -> list[str]:
    """How many instances are unconfirmed for each reason."""
    count = Counter(row.evidence for row in comparison.rows if row.verdict is Verdict.UNCONFIRMED)
    return [f"{n} unconfirmed, {why}: {DOUBTS[why]}." for why, n in count.most_common()]


def absence(row: ResultRow, solver: str) -> str:
    """Why the solver has no run on the instance."""
    return LEFT_OUT if solver in row.subject.left_out else "not run"


def outcome(row: ResultRow, run: Run) -> str:
    """`7` for an optimum, `6..7` for a bound and a value, or else the status.

    `?` marks an answer without a balance, and `!` a wrong answer or a back end that failed.
    """
    text = _value(answer_of(run))
    if run.unchecked:
        text += "?"
    if run.result.failure or (row.is_wrong(run) and text != "invalid"):
        text += "!"
    return text


def _value(answer: RunAnswer) -> str:
    bound = "" if answer.lower_bound is None else plain(answer.lower_bound)
    if answer.value is not None:
        value = plain(answer.value)
        return value if answer.status is Status.OPTIMAL else f"{bound}..{value}"
    if answer.unchecked and bound:
        return f"{bound}.."
    claims_a_balance = answer.status in (Status.OPTIMAL, Status.FEASIBLE) and not answer.unchecked
    return "invalid" if claims_a_balance else str(answer.status)


def evidence(row: ResultRow) -> str:
    """What the verdict rests on, or why it is unconfirmed; and any bound that is certified."""
    if row.evidence == CERTIFICATE:
        return f"certified; {listing(row.proofs)}" if row.proofs else "certified"
    if row.certificate and (bound := row.certificate.established.lower_bound) is not None:
        return f"{row.evidence}; bound {plain(bound)} certified"
    return row.evidence


def blame(row: ResultRow) -> list[str]:
    """Who is at fault on the instance and what each claimed, and then what the truth is."""
    sentences = []
    for party in row.at_fault:
        finding = next(f for f in row.findings if f.settled_by and f.suspects == (party,))
        claimed = f", which claimed {_claim(answer_of(finding.run))}" if finding.run else ""
        sentences.append(f"At fault: {party}{claimed}. Shown by {finding.settled_by}.")
    disputes = dict.fromkeys(f.suspects for f in row.findings if not f.settled_by)
    sentences += [
        f"Not settled: {listing(suspects, 'or')} is wrong. A certificate can tell which."
        for suspects in disputes
    ]
    proofs = [THE_CERTIFICATE, *row.proofs] if row.certified else row.proofs
    if row.certified or len(proofs) >= 2:
        best = row.best_known
        truth = "There is no balance" if best is None else f"The optimum is {plain(best)}"
        sentences.append(f"{truth}, by {listing(proofs)}.")
    return sentences


def _claim(answer: RunAnswer) -> str:
    """As in "the optimum 7". The value of an invalid balance is not stored."""
    if answer.status is Status.INFEASIBLE:
        return "that there is no balance"
    if answer.status is Status.OPTIMAL:
        optimum = answer.lower_bound if answer.value is None else answer.value
        return "an optimal balance" if optimum is None else f"the optimum {plain(optimum)}"
    parts = []
    if answer.value is not None:
        parts.append(f"a balance of {plain(answer.value)}")
    elif answer.status is Status.FEASIBLE:
        parts.append("a valid balance")
    if answer.lower_bound is not None:
        parts.append(f"the lower bound {plain(answer.lower_bound)}")
    return listing(parts) or "no result"


def has_certificates(comparison: Comparison) -> bool:
    """Whether there is anything to say about them."""
    return bool(comparison.plan.certify) or any(row.certificate for row in comparison.rows)


def certificates(comparison: Comparison) -> str:
    """How much is certified, and what that took."""
    rows = comparison.rows
    records = [row.certificate for row in rows if row.certificate]
    settled = sum(row.certified for row in rows)
    text = f"Certified: {settled} of {len(rows)}"
    if len(records) > settled:
        text += f", and a lower bound for {len(records) - settled} more"
    if records:
        seconds = sum(record.seconds for record in records)
        text += f". Writing and verifying took {seconds:.2f} s, apart from the solvers' seconds"
    return f"{text}."


def paper_validation(comparison: Comparison) -> list[str]:
    """How far the back ends confirm the paper's algorithm; nothing if the study cannot say."""
    sentences = [
        f"A back end's own proof confirms {confirmed} of the {optima} optima of {solver}."
        for solver, (confirmed, optima) in confirmed_optima(comparison).items()
        if optima
    ]
    if count := agreements(comparison):
        tried = count.total() - count[Agreement.SHARED] - count[Agreement.LEFT_OUT]
        sentences.append(
            "The paper's algorithm and both encodings of its model (CP-SAT and MIP) agree on "
            f"{count[Agreement.AGREE]} of {counted(tried, 'instance')}, each by its own proof."
        )
        at_fault = {party for row in comparison.rows for party in row.at_fault}
        wrong = listing([name for name in paper_solvers(comparison) if name in at_fault])
        sentences += [
            text.format(counted(count[kind], "instance"), wrong=wrong)
            for kind, text in _NO_AGREEMENT.items()
            if count[kind]
        ]
    return sentences
