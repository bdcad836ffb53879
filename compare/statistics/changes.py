"""The instances on which a solver got better or worse from one joined study to the next."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from compare.judging.answers import answer_of
from compare.judging.comparison import Comparison, JoinedStudy, ResultRow
from compare.storing.records import Run

# A proof is faster or slower only if its time changes by this factor, and by these seconds.
LEAST_FACTOR = 1.5
LEAST_SECONDS = 0.05


class Change(NamedTuple):
    """What became of a solver's result on one instance."""

    row: ResultRow
    better: bool
    what: str  # the first that differs of "fault", "error", "proof", "value", "bound" and "time"


@dataclass(frozen=True)
class BeforeAndAfter:
    """One solver in two studies, by its two names in the joined one."""

    before: str
    after: str
    instances: int  # that both ran
    changes: list[Change]  # the gravest first

    @property
    def better(self) -> list[Change]:
        """The changes for the better."""
        return [change for change in self.changes if change.better]

    @property
    def worse(self) -> list[Change]:
        """The changes for the worse."""
        return [change for change in self.changes if not change.better]


_CRITERIA = ("fault", "error", "proof", "value", "bound")


def before_and_after(comparison: Comparison) -> list[BeforeAndAfter]:
    """For each solver that a study shares with the next one. Empty unless studies are joined."""
    found = []
    timed = comparison.timed_solvers
    for earlier, later in itertools.pairwise(comparison.studies):
        for before, after in _counterparts(earlier, later):
            rows = [row for row in comparison.rows if before in row.runs and after in row.runs]
            if rows and before in timed and after in timed:
                changes = [change for row in rows if (change := _change(row, before, after))]
                changes.sort(key=lambda change: _gravity(change, before, after))
                found.append(BeforeAndAfter(before, after, len(rows), changes))
    return found


def _counterparts(earlier: JoinedStudy, later: JoinedStudy) -> Iterator[tuple[str, str]]:
    """The solvers of the same name; and if each study has just one other, those two."""
    for name in earlier.names:
        if name in later.names:
            yield earlier.names[name], later.names[name]
    gone = [joined for name, joined in earlier.names.items() if name not in later.names]
    new = [joined for name, joined in later.names.items() if name not in earlier.names]
    if len(gone) == len(new) == 1:
        yield gone[0], new[0]


def _change(row: ResultRow, before: str, after: str) -> Change | None:
    old, new = row.runs[before], row.runs[after]
    for what, was, now in zip(_CRITERIA, _costs(row, old), _costs(row, new), strict=True):
        if was != now:
            return Change(row, now < was, what)
    if not answer_of(new).proved or row.is_wrong(new):
        return None
    short, long = sorted((old.result.seconds, new.result.seconds))
    if long >= LEAST_FACTOR * short and long - short >= LEAST_SECONDS:
        return Change(row, new.result.seconds < old.result.seconds, "time")
    return None


def _costs(row: ResultRow, run: Run) -> tuple[float, ...]:
    """The run by each of `_CRITERIA`, where less is better."""
    if row.is_wrong(run):
        return True, 0, 0, 0, 0  # one wrong answer is as bad as another
    answer = answer_of(run)
    value = math.inf if answer.value is None else float(answer.value)
    bound = 0 if answer.proved else float(answer.lower_bound or 0)
    return False, bool(run.failure), not answer.proved, value, -bound


def _gravity(change: Change, before: str, after: str) -> tuple[int, float]:
    seconds = change.row.runs[after].result.seconds - change.row.runs[before].result.seconds
    return (*_CRITERIA, "time").index(change.what), -abs(seconds)
