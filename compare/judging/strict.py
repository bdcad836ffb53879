"""What `--strict` asks of a study.

Every instance must be `agree`. Each solver that takes it must, in every run, have proved it or used
up its `steps`.
"""

from collections.abc import Iterator, Sequence

from compare.judging.answers import answer_of
from compare.judging.proofs import implementation
from compare.judging.rows import ResultRow
from compare.judging.verdicts import DOUBTS, Verdict
from compare.solvers import registry
from compare.storing.records import Plan, Run, Slot


def failures(plan: Plan, rows: Sequence[ResultRow], missing: Sequence[Slot]) -> list[str]:
    """A sentence for each way in which the study falls short, with its instance and solver."""
    found = [f"A file could not be read: {error}" for error in plan.unreadable]
    if not rows:
        found.append("The study has no instance.")
    for row in rows:
        found += (f"{row.subject.name}: {text}." for text in _shortfalls(row))
    found += (f"{slot.subject.name}: a run of {slot.solver} is missing." for slot in missing)
    return list(dict.fromkeys(found))


def _shortfalls(row: ResultRow) -> Iterator[str]:
    yield from row.reasons
    if row.verdict is Verdict.UNCONFIRMED:
        yield f"unconfirmed, as {DOUBTS[row.evidence]}"
    for solver, runs in row.repeats.items():
        for run in runs:
            if run.failure:
                yield f"{solver} failed: {run.failure}"
            elif not (answer_of(run).proved or _used_up_its_steps(run)):
                yield f"{solver} gave no proof within the limits"


def _used_up_its_steps(run: Run) -> bool:
    """Whether the run is the paper's search with `steps=N`, and made those N steps."""
    if implementation(run.origin) != "bnb":
        return False
    _, keys = registry.parse(run.origin.spec)
    steps = keys.get("steps", "")
    return steps.isdecimal() and run.result.counters.get("expanded", -1) >= int(steps)
