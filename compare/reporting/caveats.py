"""What a reader of a study's figures should know, as sentences for the terminal and every file."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from compare.judging.comparison import Comparison
from compare.judging.proofs import listing
from compare.reporting.wording import LEFT_OUT, counted, limits
from compare.statistics import noise
from compare.storing.records import Run, SolverKind

_MOST_LISTED = 5
_LARGE_SHIFT = 10  # as a multiple of the mean times


def warnings(comparison: Comparison) -> list[str]:
    """What may make the figures misleading."""
    found = [*_unlike_conditions(comparison), *_starvation(comparison)]
    if comparison.missing:
        found.append(f"The study is not complete: {comparison.missing} runs are still to be made.")
    found += comparison.joining_warnings[:_MOST_LISTED]
    if (more := len(comparison.joining_warnings) - _MOST_LISTED) > 0:
        found.append(f"The studies differ in such a way on {counted(more, 'more instance')}.")
    return found


def notes(comparison: Comparison) -> list[str]:
    """Which runs the figures leave out or take on trust, and whether the shift suits them."""
    left_out = Counter(pair for row in comparison.rows for pair in row.subject.left_out.items())
    found = [
        f"{solver} is {LEFT_OUT} on {counted(number, 'instance')}: {reason}."
        for (solver, reason), number in left_out.items()
    ]
    for summary in comparison.summaries:
        if comparison.plan.kind_of(summary.solver) is SolverKind.PUBLISHED:
            found.append(
                f"{summary.solver} is a published table. Its values are unchecked, and its times "
                "were measured elsewhere, so they are in no ratio or plot."
            )
        elif summary.unchecked:
            found.append(
                f"{summary.solver} gave no balance on {counted(summary.unchecked, 'instance')}, so "
                "what it states there is unchecked, and settles nothing on its own."
            )
    found += _large_shift(comparison)
    if comparison.unused:
        found.append(
            f"Not used: {comparison.unused} stored runs of other instances, solvers or limits."
        )
    return found


def _large_shift(comparison: Comparison) -> Iterator[str]:
    shift, timed = comparison.plan.shift, comparison.timed_solvers
    means = [s.mean_seconds for s in comparison.summaries if s.solver in timed and s.runs > 1]
    if len(means) > 1 and shift > _LARGE_SHIFT * max(means):
        better = 10.0 ** math.floor(math.log10(min(means)))
        yield (
            f"The shift of {shift:g} s is far above these times, so the longest runs rule the "
            f"means and their ratios. Try --shift {better:g}."
        )


def _unlike_conditions(comparison: Comparison) -> Iterator[str]:
    studies, runs = comparison.studies, list(comparison.all_runs())
    if len({study.conditions for study in studies}) > 1:
        each = "; ".join(f"{study.label} has {limits(study.conditions)}" for study in studies)
        yield f"The studies' limits differ, so their results may not compare: {each}."
    hardware = {
        study.label: _hardware(run for run in runs if run.result.solver in study.names.values())
        for study in studies
    }
    if differences := _differences({label: facts for label, facts in hardware.items() if facts}):
        yield f"The studies' hardware differs, so their times may not compare: {differences}."
    elif len(_hardware(runs).get("cpu", ())) > 1:
        yield "The runs were made on different processors, so their times may not compare."


def _hardware(runs: Iterable[Run]) -> dict[str, set[str]]:
    """Each fact about the machines, such as `cpu`, with the values that these runs have for it."""
    facts: dict[str, set[str]] = {}
    for name, value in {fact for run in runs for fact in run.usage.hardware.items()}:
        facts.setdefault(name, set()).add(str(value))
    return facts


def _differences(hardware: Mapping[str, Mapping[str, set[str]]]) -> str:
    """As in "cores 2 in before and 8 in after"."""
    found = []
    for name in sorted({name for facts in hardware.values() for name in facts}):
        values = {label: "/".join(sorted(f.get(name, {"?"}))) for label, f in hardware.items()}
        if len(set(values.values())) > 1:
            each = [f"{value} in {label}" for label, value in values.items()]
            found.append(f"{name} {listing(each)}")
    return "; ".join(found)


def _starvation(comparison: Comparison) -> Iterator[str]:
    if starved := noise.starved_runs(comparison):
        shares = sorted(map(noise.cpu_share, starved))
        span = " to ".join(dict.fromkeys(f"{share:.0%}" for share in (shares[0], shares[-1])))
        solvers = listing(list(dict.fromkeys(run.result.solver for run in starved)))
        yield (
            f"Starved of CPU: {counted(len(starved), 'run')} of {solvers} got {span} of a core. "
            "Unless the solver waits by itself, those times are too long: repeat the study with "
            "--fresh, on a quiet machine or with fewer --jobs."
        )
