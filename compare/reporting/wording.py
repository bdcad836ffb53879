"""A study's figures as text, the same on the terminal and in every file."""

from collections import Counter

from compare.judging.answers import answer_of
from compare.judging.comparison import Comparison, ResultRow
from compare.judging.paper import Agreement, agreements, confirmed_optima, paper_solvers
from compare.judging.proofs import listing
from compare.judging.verdicts import CERTIFICATE, DOUBTS, Verdict
from compare.storing.records import Run
from ealb_core.answers.result import Result, Status
from ealb_core.model.errors import printable
from ealb_core.model.numbers import plain

SUMMARY_HEADINGS = ("Solver", "Proved", "Errors", "Total s", "Mean s", "Mean gap")
SUMMARY_NOTE = (
    "An instance that is not proved within the time limit counts as the limit. "
    "Mean s is the geometric mean, shifted by 1 s."
)
PROOF_NOTE = (
    "By: what gave each proof. The preparation is the bounds and the starting balance that cpsat "
    "and mip share. Its seconds and the back end's are those spent, on all instances."
)
LEFT_OUT = "left out"
_NO_AGREEMENT = {
    Agreement.DISAGREE: "On {} there is a DISAGREEMENT. At fault: {wrong}.",
    Agreement.OPEN: "On {}, one of the three gave no proof of its own within the limits.",
    Agreement.SHARED: "Not counted: {} that their shared test finds infeasible before any search.",
    Agreement.LEFT_OUT: "Not counted: {} with restrictions, which the algorithm does not take.",
}
_ORDER = ("search", "preparation", "back end", "feasibility test")


def summary_rows(comparison: Comparison) -> list[tuple[str, ...]]:
    """One row a solver, under `SUMMARY_HEADINGS`."""
    return [
        (
            printable(summary.solver),
            f"{summary.proved} of {summary.runs}",
            str(summary.errors),
            f"{summary.total_seconds:.2f}",
            f"{summary.mean_seconds:.3f}",
            "-" if summary.mean_gap is None else f"{summary.mean_gap:.2%}",
        )
        for summary in comparison.summaries
    ]


def proof_table(comparison: Comparison) -> list[tuple[str, ...]]:
    """Headings, then a row a solver: what gave its proofs, and where its seconds went."""
    summaries = comparison.summaries
    sources = sorted({source for summary in summaries for source in summary.proved_by}, key=_rank)
    phases = sorted({phase for summary in summaries for phase in summary.phases}, key=_rank)
    certified = has_certificates(comparison)
    headings = ["Certified"] * certified + [f"By {source}" for source in sources]
    headings += [f"{phase.capitalize()} s" for phase in phases]
    rows = [
        (
            printable(summary.solver),
            *[str(summary.certified)] * certified,
            *(str(summary.proved_by.get(source, "-")) for source in sources),
            *(f"{summary.phases[p]:.2f}" if p in summary.phases else "-" for p in phases),
        )
        for summary in summaries
    ]
    return [("Solver", *map(printable, headings)), *rows] if headings else []


def _rank(name: str) -> tuple[int, str]:
    return (_ORDER.index(name) if name in _ORDER else len(_ORDER)), name


def has_certificates(comparison: Comparison) -> bool:
    """Whether there is anything to say about them."""
    return bool(comparison.plan.certify) or any(row.certificate for row in comparison.rows)


def evidence(row: ResultRow) -> str:
    """What the verdict rests on, or why it is unconfirmed; and any bound that is certified."""
    parts = ["certified", listing(row.proofs)] if row.evidence == CERTIFICATE else [row.evidence]
    if row.certificate and row.evidence != CERTIFICATE:
        established = row.certificate.established
        bound = "infeasible" if established.lower_bound is None else plain(established.lower_bound)
        parts.append(f"{'bound ' * (not established.settled)}{bound} certified")
    return "; ".join(filter(None, parts))


def blame(row: ResultRow) -> list[str]:
    """Who is at fault on the instance and what each claimed, and then what the truth is."""
    sentences = []
    for party in row.at_fault:
        finding = next(f for f in row.findings if f.settled_by and f.suspects == (party,))
        claimed = f", which claimed {claim(finding.run)}" if finding.run else ""
        sentences.append(f"At fault: {party}{claimed}. Shown by {finding.settled_by}.")
    disputes = dict.fromkeys(f.suspects for f in row.findings if not f.settled_by)
    sentences += [
        f"Not settled: {listing(suspects, 'or')} is wrong. A certificate would tell which."
        for suspects in disputes
    ]
    proofs = ["the certificate", *row.proofs] if row.certified else row.proofs
    if row.certified or len(proofs) >= 2:
        truth = "There is no balance"
        if row.best_known is not None:
            truth = f"The optimum is {plain(row.best_known)}"
        sentences.append(f"{truth}, by {listing(proofs)}.")
    return sentences


def claim(run: Run) -> str:
    """What the run claims, as in "the optimum 7"."""
    answer = answer_of(run)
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


def doubts(comparison: Comparison) -> list[str]:
    """How many instances are unconfirmed for each reason."""
    count = Counter(row.evidence for row in comparison.rows if row.verdict is Verdict.UNCONFIRMED)
    return [f"{n} unconfirmed, {why}: {DOUBTS[why]}." for why, n in count.most_common()]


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
        f"A back end's own proof confirms {confirmed} of the {optima} optima of {printable(spec)}."
        for spec, (confirmed, optima) in confirmed_optima(comparison).items()
        if optima
    ]
    if count := agreements(comparison):
        tried = count.total() - count[Agreement.SHARED] - count[Agreement.LEFT_OUT]
        sentences.append(
            "The paper's algorithm and both encodings of its model (CP-SAT and MIP) agree on "
            f"{count[Agreement.AGREE]} of {_instances(tried)}, each by its own proof."
        )
        at_fault = {party for row in comparison.rows for party in row.at_fault}
        wrong = printable(listing([name for name in paper_solvers(comparison) if name in at_fault]))
        sentences += [
            text.format(_instances(count[kind]), wrong=wrong)
            for kind, text in _NO_AGREEMENT.items()
            if count[kind]
        ]
    return sentences


def _instances(count: int) -> str:
    return f"{count} instance{'s' * (count != 1)}"


def outcome(result: Result) -> str:
    """`7` for an optimum, `6..7` for a bound and a balance, or the status. `!` marks a failure."""
    return _value(result) + "!" * bool(result.failure or result.faults)


def _value(result: Result) -> str:
    if result.value is None:
        return (
            "invalid" if result.status in (Status.OPTIMAL, Status.FEASIBLE) else str(result.status)
        )
    if result.status is Status.OPTIMAL:
        return plain(result.value)
    return (
        f"{'' if result.lower_bound is None else plain(result.lower_bound)}..{plain(result.value)}"
    )


def conditions(comparison: Comparison) -> str:
    """What the study was."""
    plan = comparison.plan
    time, memory = plan.conditions.time_limit, plan.conditions.memory_limit
    parts = [
        _instances(len(plan.subjects)),
        f"objective {plan.conditions.objective}",
        f"time limit {time:g} s" if time else "no time limit",
        f"memory limit {memory:g} MB" if memory else "no memory limit",
    ]
    return ", ".join(parts + [f"median of {plan.repeat} runs"] * (plan.repeat > 1))


def verdicts(comparison: Comparison) -> str:
    """How many instances have each verdict."""
    count = Counter(comparison.verdicts.values())
    return ", ".join(f"{count[verdict]} {verdict}" for verdict in Verdict)


def caveats(comparison: Comparison) -> list[str]:
    """What a reader of the figures should know."""
    left_out = Counter(pair for row in comparison.rows for pair in row.subject.left_out.items())
    notes = [
        printable(f"{spec} is {LEFT_OUT} on {_instances(count)}: {reason}.")
        for (spec, reason), count in left_out.items()
    ]
    if comparison.missing:
        notes.append(f"The study is not complete: {comparison.missing} runs are still to be made.")
    if comparison.unused:
        notes.append(
            f"Not used: {comparison.unused} stored runs of other instances, solvers or limits."
        )
    runs = [run for row in comparison.rows for run in row.runs.values()]
    if len({run.usage.hardware.get("cpu") for run in runs}) > 1:
        notes.append("The runs were made on different processors, so their times may not compare.")
    return notes
