"""What may make a study's figures chance: the seed, and runs that had to share their core."""

from typing import NamedTuple

from compare.judging.comparison import Comparison, Summary
from compare.judging.rows import shown_run
from compare.judging.summary import summarise
from compare.storing.records import Run

STARVED_SHARE = 0.75  # of one core
# A hiccup of the machine is no starvation.
_LEAST_LOSS = 0.02  # seconds, for a run to count as starved
_GRAVE_LOSS = 0.25  # seconds, of one run or of many
_GRAVE_SHARE = 0.1  # of all runs' seconds, where the loss is that of many


class SeedSummary(NamedTuple):
    """One solver's figures with one seed."""

    seed: int
    summary: Summary


def by_seed(comparison: Comparison) -> list[SeedSummary]:
    """For each solver and each of its seeds. Empty unless the study has several seeds."""
    plan, found = comparison.plan, []
    if len(plan.seeds) < 2:
        return []
    for solver in plan.solvers:
        limit = comparison.time_limit_of(solver)
        for seed in plan.seeds:
            pairs = [
                (row, shown_run(runs, row.findings))
                for row in comparison.rows
                if (runs := [run for run in row.repeats.get(solver, ()) if run.slot.seed == seed])
            ]
            if pairs:
                found.append(SeedSummary(seed, summarise(solver, pairs, limit, plan.shift)))
    return found


def cpu_share(run: Run) -> float:
    """How much of one core the run had while it was timed."""
    return run.usage.cpu_seconds / run.result.seconds


def starved_runs(comparison: Comparison) -> list[Run]:
    """The runs that had less than `STARVED_SHARE` of a core, if they lost time that matters."""
    measured = [run for run in comparison.all_runs() if run.usage.cpu_seconds]
    starved = [r for r in measured if _lost(r) >= _LEAST_LOSS and cpu_share(r) < STARVED_SHARE]
    losses, total = list(map(_lost, starved)), sum(run.result.seconds for run in measured)
    one_lost_much = max(losses, default=0) >= _GRAVE_LOSS
    many_lost_much = sum(losses) >= max(_GRAVE_LOSS, _GRAVE_SHARE * total)
    return starved if one_lost_much or many_lost_much else []


def _lost(run: Run) -> float:
    return run.result.seconds - run.usage.cpu_seconds
