"""One solver's figures over some instances: all of a study, one group, or one seed."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from compare.judging.answers import answer_of
from compare.judging.proofs import proved_by
from compare.judging.rows import ResultRow
from compare.storing.records import Run
from ealb_core.answers.result import Status

_SHORTEST = 1e-6  # seconds, the precision of stored times; with no shift, 0 has no logarithm
_NODE_COUNTERS = ("nodes", "expanded", "branches")  # the first that a run has counts its nodes


@dataclass(frozen=True)
class Summary:
    """One solver. In the times, an instance that it did not prove counts as the time limit."""

    solver: str
    runs: int
    proved: int  # in time, and not shown to be wrong
    errors: int
    total_seconds: float  # NaN, as is the mean, if there is no time to count
    mean_seconds: float  # shifted geometric mean
    mean_gap: float | None  # over the runs that have a value and a bound
    certified: int = 0
    proved_by: Mapping[str, int] = field(default_factory=dict)  # the proofs, by what gave them
    phases: Mapping[str, float] = field(default_factory=dict)  # seconds by name, as spent
    wrong: int = 0  # instances on which it is at fault
    unchecked: int = 0  # answers without a balance
    no_value: int = 0  # runs with neither a value nor the answer `infeasible`
    no_gap: int = 0  # runs that `mean_gap` leaves out, but for a sound `infeasible`
    at_best: int = 0  # runs whose value is the best known
    mean_distance: float | None = None  # from the best known, over the runs that have a value
    mean_nodes: float | None = None  # over the runs that count them
    median_seconds: float | None = None
    max_memory_mb: float | None = None  # the highest peak of a run that was measured here


def shifted_geometric_mean(seconds: Sequence[float], shift: float) -> float:
    """The geometric mean of `seconds + shift`, less `shift`. NaN if there are none.

    For 1 s and 7 s with a shift of 1 s, that is √(2 × 8) − 1 = 3 s.
    """
    if not seconds:
        return math.nan
    return float(unshifted(shifted_logs(seconds, shift).mean(), shift))


def shifted_logs(seconds: ArrayLike, shift: float) -> np.ndarray:
    """The logarithm of each time plus the shift."""
    return np.asarray(np.log(np.maximum(seconds, _SHORTEST) + shift))


def unshifted(logs: ArrayLike, shift: float) -> np.ndarray:
    """The inverse of `shifted_logs`. Under a huge shift, rounding cannot make it 0 or less."""
    return np.asarray(np.maximum(np.exp(logs) - shift, _SHORTEST))


def proof_seconds(row: ResultRow, run: Run, time_limit: float | None) -> float:
    """How long the proof took; infinite if there is none, or it is wrong or came late."""
    answer = answer_of(run)
    seconds = answer.seconds or 0.0
    in_time = seconds <= (time_limit or math.inf)
    return seconds if answer.proved and in_time and not row.is_wrong(run) else math.inf


def summarise(
    solver: str, pairs: Sequence[tuple[ResultRow, Run]], time_limit: float | None, shift: float
) -> Summary:
    """The figures of one solver's runs, each given with its instance's row."""
    runs = [run for _, run in pairs]
    times = [proof_seconds(row, run, time_limit) for row, run in pairs]
    proofs = [pair for pair, time in zip(pairs, times, strict=True) if time < math.inf]
    if time_limit is None:  # a run without a proof then counts as long as it took
        seconds = _given(answer_of(run).seconds for run in runs)
    else:
        seconds = [min(time, time_limit) for time in times]
    answers = [answer_of(run) for row, run in pairs if not row.is_wrong(run)]
    infeasible = sum(answer.status is Status.INFEASIBLE for answer in answers)
    gaps = _given(answer.gap for answer in answers)
    distances = _given(row.distance(run) for row, run in pairs)
    phases = dict.fromkeys(name for run in runs for name in run.result.phases)
    return Summary(
        solver=solver,
        runs=len(runs),
        proved=len(proofs),
        errors=sum(bool(run.failure) for run in runs),
        total_seconds=sum(seconds) if seconds else math.nan,
        mean_seconds=shifted_geometric_mean(seconds, shift),
        mean_gap=_mean(gaps),
        certified=sum(row.backs(run) for row, run in proofs),
        proved_by=Counter(proved_by(run) for _, run in proofs if not run.unchecked),
        phases={name: sum(run.result.phases.get(name, 0) for run in runs) for name in phases},
        wrong=len(runs) - len(answers),
        unchecked=sum(run.unchecked is not None for run in runs),
        no_value=sum(answer.value is None for answer in answers) - infeasible,
        no_gap=len(runs) - len(gaps) - infeasible,
        at_best=distances.count(0),
        mean_distance=_mean(distances),
        mean_nodes=_mean(map(_nodes, runs)),
        median_seconds=float(np.median(seconds)) if seconds else None,
        max_memory_mb=max((r.usage.peak_memory_mb for r in runs if r.usage.hardware), default=None),
    )


def _nodes(run: Run) -> float | None:
    counters = run.result.counters
    return next((counters[name] for name in _NODE_COUNTERS if name in counters), None)


def _given(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None]


def _mean(values: Iterable[float | None]) -> float | None:
    given = _given(values)
    return float(np.mean(given)) if given else None
