"""Finding the unused columns that could change the times, and the expression that takes them in.

The usual time study is `(mean observation × count + further times) × rating × (1 + allowance)`.
A column is left out of that if the times already hold it. The cells show this where they can: a
`Standard time` that equals `Observed × Rating` has its rating. Otherwise the heading does.
"""

import itertools
import math
import re
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple, TypeVar

from instances.tables import vocabulary
from instances.tables.grid import TableRow
from instances.tables.table import Header
from instances.tables.time_study.figures import Factor, Figure, Values, as_factor, read_figure
from instances.tables.time_study.kinds import (
    FACTORS,
    ColumnKind,
    applied_already,
    kind_of_heading,
    worded,
)
from instances.tables.time_study.neighbours import (
    are_close,
    are_of_a_series,
    mostly,
    with_kinds_in_context,
)
from instances.tables.words import headings, labels

_T = TypeVar("_T")

_MOST_ROWS = 200  # that are compared
_MOST_COLUMNS = 60
_MOST_COMBINED = 5  # factors or parts, of which every subset is tried


class PresentTimes(NamedTuple):
    """The times as they are read now."""

    column: int  # the column that they are read from, or the main one of an expression
    expression: str = ""  # the user's, if they are computed
    values: Values = ()  # and then their values
    unit: str | None = None


class Suggestion(NamedTuple):
    """An expression for the times, and the unused columns that it takes in."""

    expression: str
    kinds: dict[int, ColumnKind]


def suggest_time(
    header: Header,
    rows: Sequence[TableRow],
    present: PresentTimes,
    unused: Sequence[int],
    *,
    no_time_is_named: bool = False,
) -> Suggestion | None:
    """What the times of these rows may rather be, or None if no unused column would change them.

    If `no_time_is_named` by any heading, any other numbers may be a part of it.
    """
    sample = _sample(rows, unused[:_MOST_COLUMNS])
    rows = [rows[i] for i in sample]
    if (main := read_figure(header, rows, present.column)) is None:
        return None
    read = (read_figure(header, rows, column) for column in unused[:_MOST_COLUMNS])
    figures = [figure for figure in read if figure and (any(figure.cells) or figure.is_unreadable)]
    figures = with_kinds_in_context(main, figures, no_time_is_named=no_time_is_named)
    if present.expression:
        study = _TimeStudy(
            main, [present.values[i] for i in sample], present.unit, figures, is_computed=True
        )
    else:
        study = _TimeStudy(main, main.times(main.unit), main.unit, figures, is_computed=False)

    observations, parts, factors = study.open_observations, study.open_parts, study.open_factors
    kinds = {figure.column: ColumnKind.OBSERVATION for figure in observations if figure is not main}
    kinds |= {figure.column: ColumnKind.TIME for figure in parts}
    kinds |= {factor.figure.column: factor.figure.kind for factor in factors}
    if not kinds:
        return None
    base = f"({present.expression})" if present.expression else main.reference
    text = _written(f"mean({_listed(observations)})" if observations else base, parts, factors)
    return Suggestion(text, dict(sorted(kinds.items())))


def _sample(rows: Sequence[TableRow], columns: Sequence[int]) -> list[int]:
    """The indices of the first rows, and of any later one in which a column first varies."""
    found = set(range(min(len(rows), _MOST_ROWS)))
    for column in columns:
        others = (i for i, row in enumerate(rows) if row.text(column) != rows[0].text(column))
        found.update(itertools.islice(others, 1))
    return sorted(found)


def _written(base: str, parts: Sequence[Figure], factors: Sequence[Factor]) -> str:
    """A count is of the main time, as one walk serves all the screws. A rating is of the whole."""
    counts = [factor for factor in factors if factor.figure.kind is ColumnKind.COUNT]
    allowances = [f for f in factors if f.share and f.figure.kind is ColumnKind.ALLOWANCE]
    others = [factor for factor in factors if factor not in (*counts, *allowances)]
    text = " ".join([base, *(factor.text for factor in counts)])
    if parts:
        text = f"sum({', '.join([text, *(part.reference for part in parts)])})"
    text = " ".join([text, *(factor.text for factor in others)])
    return f"{text} * (1 + {' + '.join(f.share for f in allowances)})" if allowances else text


def _listed(figures: Sequence[Figure]) -> str:
    first, last = figures[0], figures[-1]
    if len(figures) > 2 and last.column - first.column == len(figures) - 1:
        return f"{first.reference}:{last.reference}"
    return ", ".join(figure.reference for figure in figures)


@dataclass(frozen=True)
class _TimeStudy:
    """The present times, and the unused columns of numbers beside them."""

    main: Figure
    times: Values
    unit: str | None
    figures: Sequence[Figure]
    is_computed: bool

    # --- The columns that could change the times, and are not in them yet ---

    @cached_property
    def open_observations(self) -> list[Figure]:
        """The columns whose mean may be meant, with the main one if it is one of them."""
        others = self._observations
        if not others or self.is_computed or self._says(vocabulary.WORKED_OUT):
            return []
        has_first = any("1" in headings.words(figure.heading) for figure in others)
        is_numbered = are_of_a_series(self.main, others[0]) and headings.is_further(
            self.main.heading
        )
        # One further observation is near the times by nature, so only a factor shows them derived.
        has_factor = any(factor.figure.column in self._held for factor in self._factors)
        is_worked_out = others[0].column in self._held and (len(others) > 1 or has_factor)
        is_first = self.main.column < others[0].column and not (has_first or has_factor)
        if labels.is_total(self.main.heading) and not is_worked_out:
            return others  # the total adds them up
        if is_numbered or is_first or not (has_first or is_worked_out):
            return sorted([self.main, *others], key=lambda figure: figure.column)
        if is_worked_out:
            return []
        rows = zip(self.times, *(figure.times(self.unit) for figure in others), strict=True)
        is_among = mostly([min(seen) <= time <= max(seen) for time, *seen in rows])
        is_selected = is_among and self.main.column > others[0].column  # by whoever timed them
        return [] if is_selected else others

    @cached_property
    def open_parts(self) -> list[Figure]:
        """The further times that may have to be added."""
        return [
            figure
            for figure in self._further_times
            if figure.column not in self._held and self._may_be_added(figure)
        ]

    @cached_property
    def open_factors(self) -> list[Factor]:
        """The factors that may still have to be applied."""
        applied = applied_already(self.main.heading)
        if labels.is_total(self.main.heading) and not self._held:
            applied.add(ColumnKind.COUNT)
        return [
            factor
            for factor in self._factors
            if factor.figure.kind not in applied and factor.figure.column not in self._held
        ]

    # --- The columns by their kind ---

    @cached_property
    def _factors(self) -> list[Factor]:
        factors = (as_factor(figure) for figure in self.figures if figure.kind in FACTORS)
        return [
            factor
            for factor in factors
            if factor.figure.is_unreadable or any(value != 1 for value in factor.values)
            if not (self._is_proportional(factor.values) or self._is_share(factor.figure))
        ]

    @cached_property
    def _observations(self) -> list[Figure]:
        return [figure for figure in self.figures if figure.kind is ColumnKind.OBSERVATION]

    @cached_property
    def _further_times(self) -> list[Figure]:
        return [figure for figure in self.figures if figure.kind is ColumnKind.TIME]

    # --- What the times already hold ---

    @cached_property
    def _held(self) -> set[int]:
        """The columns from which the times were worked out, by the look of their numbers."""
        held: set[int] = set()
        for columns, values in self._sources():
            if (used := self._factors_between(values, self.times)) is not None:
                held |= {*columns, *used}
        return held

    def _sources(self) -> Iterator[tuple[list[int], Values]]:
        """The mean of the observations, and each sum of other columns, with their columns."""
        if self._observations:
            rows = zip(*(figure.times(self.unit) for figure in self._observations), strict=True)
            means = [statistics.fmean([seen for seen in row if seen] or [0]) for row in rows]
            yield [figure.column for figure in self._observations], means
        # Any other numbers may be times too, such as those under `Each` or `Work`.
        others = [f for f in self.figures if f.kind not in FACTORS and f not in self._observations]
        parts = others if len(others) <= _MOST_COMBINED else self._further_times
        for group in (*([figure] for figure in others), *_subsets(parts, least=2)):
            yield [figure.column for figure in group], self._added(group)

    def _factors_between(self, source: Values, result: Values) -> list[int] | None:
        """The factors' columns that best turn `source` into `result`, or None if none do."""
        step = min((_last_place(value) for value in result), default=1)
        fits = []
        for factors in _subsets(self._factors, least=0):
            products = map(math.prod, zip(source, *(f.values for f in factors), strict=True))
            errors = [abs(a - b) for a, b in zip(products, result, strict=True)]
            if mostly(
                [e < max(0.999 * step, 0.005 * b) for e, b in zip(errors, result, strict=True)]
            ):
                fits.append((statistics.fmean(errors), [f.figure.column for f in factors]))
        return min(fits)[1] if fits else None

    def _may_be_added(self, figure: Figure) -> bool:
        """Whether a further time is more work, and not a piece, version or sum of the same work."""
        if figure.is_unreadable:
            return not self.is_computed and not self._says(vocabulary.WITH_ALLOWANCES)
        own, said = figure.times(self.unit), worded(figure.heading)
        is_within = all(part <= whole for part, whole in zip(own, self.times, strict=True))
        is_whole = labels.is_total(self.main.heading) and not self._says(vocabulary.WORK)
        if is_within and (is_whole or self._is_breakdown(said)):
            return False
        if vocabulary.PART_OF_TIME.search(said):
            return True
        if vocabulary.VERSION_OF_TIME.search(said) or labels.is_total(figure.heading):
            return False
        ratios = [a / b for a, b in zip(own, self.times, strict=True) if b]
        is_a_version = self.is_computed or self._says(vocabulary.VERSION_OF_TIME)
        if is_a_version and all(0.5 <= ratio <= 2 for ratio in ratios):
            return False
        is_converted = self._is_proportional(own)
        units = {figure.unit, self.main.unit} - {None}
        is_converted |= len(units) > 1 and are_close(figure, self.main)
        is_cycle = len(set(own)) == 1 and own[0] >= max(self.times)
        is_running = mostly([a >= b > 0 for a, b in itertools.pairwise(own[::-1])])
        is_running &= own[-1] >= 0.9 * sum(self.times)
        return not (is_converted or is_cycle or is_running or self._is_result(figure))

    def _is_result(self, figure: Figure) -> bool:
        """Whether the sheet has worked this column out from the present times."""
        others = [other for other in self._further_times if other is not figure]
        sums = (
            [a + b for a, b in zip(self.times, self._added(parts), strict=True)]
            for parts in _subsets(others, least=0)
        )
        result = figure.times(self.unit)
        return any(self._factors_between(values, result) is not None for values in sums)

    def _is_breakdown(self, said: str) -> bool:
        """`Value added` beside a plain `Time` is a piece of it."""
        is_piece = vocabulary.PIECE_OF_TIME.search
        return bool(is_piece(said) and not is_piece(" ".join(headings.words(self.main.heading))))

    def _added(self, figures: Sequence[Figure]) -> Values:
        columns = [figure.times(self.unit) for figure in figures]
        return [sum(column[i] for column in columns) for i in range(len(self.times))]

    def _is_proportional(self, values: Values) -> bool:
        ratios = [a / b for a, b in zip(values, self.times, strict=True) if b]
        is_varied = len(set(self.times)) > 2
        return is_varied and max(ratios) < 1.05 * min(ratios)

    def _is_share(self, figure: Figure) -> bool:
        """Whether a column is each time as a percentage of one whole, such as the total work."""
        cells = [(cell or 0) * (100 if figure.is_percent else 1) for cell in figure.cells]
        scale = sum(cells) / (sum(self.times) or 1)
        is_rounded = all(abs(c - scale * t) < 1 for c, t in zip(cells, self.times, strict=True))
        is_open = kind_of_heading(figure.heading) is ColumnKind.UNKNOWN
        return is_open and is_rounded and len(set(cells)) > 2 and max(cells) > 4

    def _says(self, pattern: re.Pattern[str]) -> bool:
        return bool(pattern.search(worded(self.main.heading)))


def _subsets(items: Sequence[_T], least: int) -> Iterator[Sequence[_T]]:
    """Every subset of at least this size. Of many items, only the empty one and the whole."""
    sizes = range(len(items) + 1) if len(items) <= _MOST_COMBINED else (0, len(items))
    for size in sizes:
        if size >= least:
            yield from itertools.combinations(items, size)


def _last_place(value: float) -> float:
    """0.1 for 12.3: a time that is shown so may have been rounded by that much."""
    exponent = Decimal(f"{value:.6f}").normalize().as_tuple().exponent
    return 10.0 ** min(0, int(exponent))
