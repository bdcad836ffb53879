"""What a study shows, in the few sentences with which its report opens."""

from collections import Counter

from compare.judging.comparison import Comparison, Summary
from compare.judging.proofs import listing
from compare.judging.verdicts import Verdict
from compare.reporting.contents import Contents
from compare.reporting.wording import counted, interval, three_digits


def headline(comparison: Comparison) -> str:
    """Whether the answers can be trusted, and if not, whose cannot."""
    instances = counted(len(comparison.rows), "instance")
    if faults := Counter(party for row in comparison.rows for party in row.at_fault):
        wrong = sum(bool(row.at_fault) for row in comparison.rows)
        return f"Wrong answers on {wrong} of {instances}, from {listing(list(faults))}."
    if disputed := len(comparison.disagreements):
        return f"The answers contradict each other on {disputed} of {instances}."
    agreed = sum(row.verdict is Verdict.AGREE for row in comparison.rows)
    confirmed = f"The answer is confirmed on {agreed} of {instances}"
    if errors := len(comparison.errors):
        return f"{confirmed}, and {counted(errors, 'run')} failed."
    return f"{confirmed}, and nothing disagrees."


def performance(contents: Contents) -> list[str]:
    """Which solver leads and how far the next is behind, and then the `changes`."""
    ranked = ranking(contents.comparison)
    if ranked and ranked[0].proved:
        leader = [f"{contents.labels[ranked[0].solver]} proved {_proofs(ranked[0])}."]
        if len(ranked) > 1:
            leader.append(_runner_up(contents, *ranked[:2]))
        return [" ".join(leader), *changes(contents)]
    if ranked and ranked[0].at_best:
        best = ranked[0]
        found = f"has the best known value on {best.at_best} of {best.runs}, with no proof"
        return [f"{contents.labels[best.solver]} {found}.", *changes(contents)]
    return changes(contents)


def changes(contents: Contents) -> list[str]:
    """For each solver of joined studies, on how many instances it got better and worse."""
    return [
        f"From {solver.before} to {solver.after}: better on {len(solver.better)} and worse on "
        f"{len(solver.worse)} of {counted(solver.instances, 'instance')}."
        for solver in contents.changes
    ]


def ranking(comparison: Comparison) -> list[Summary]:
    """The solvers that ran here and were never wrong, by their proofs, best values and time."""
    timed = comparison.timed_solvers
    sound = [s for s in comparison.summaries if s.solver in timed and s.runs and not s.wrong]
    return sorted(sound, key=lambda s: (-s.proved, -s.at_best, s.mean_seconds))


def _runner_up(contents: Contents, first: Summary, second: Summary) -> str:
    text = f"Next is {contents.labels[second.solver]}, which proved {_proofs(second)}"
    pair = contents.pair(second.solver, first.solver)
    if not (second.proved and pair and pair.ratio.has_interval):
        return f"{text}."
    ratio = pair.ratio
    text += f" and took {three_digits(ratio.value)} times as long (95% interval {interval(ratio)})."
    return text if ratio.significant else f"{text} That difference in time may be noise."


def _proofs(summary: Summary) -> str:
    return f"{summary.proved} of {summary.runs}"
