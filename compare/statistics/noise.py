"""What may make a study's figures chance: the seed, and runs that had to share their core."""

from typing import NamedTuple

from compare.judging.comparison import Comparison, Summary
from compare.judging.rows import shown_run
from compare.judging.summary import summarise
from compare.storing.records import Run

STARVED_SHARE = 0.75  # of one core
# A hiccup of the machine is no starvation: the seconds that a run must lose, and all such together.
_LOST_BY_ONE = 0.05
_LOST_BY_ALL = 0.25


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
    measured = (run for run in comparison.all_runs() if run.usage.cpu_seconds)
    starved = [r for r in measured if _lost(r) >= _LOST_BY_ONE and cpu_share(r) < STARVED_SHARE]
    return starved if sum(map(_lost, starved)) >= _LOST_BY_ALL else []


def _lost(run: Run) -> float:
    return run.result.seconds - run.usage.cpu_seconds
