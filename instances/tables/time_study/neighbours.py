"""What a column of numbers is, in the light of the times and the other columns beside it.

`kinds.py` has judged each column by itself. But `Piece 2` is no count if it is close to `Piece 1`
in every row, and `Machine` is a time if it stands beside `Walk`. `suggestion.py` comes next.
"""

from collections.abc import Sequence
from dataclasses import replace

from instances.tables import vocabulary
from instances.tables.time_study.figures import Figure
from instances.tables.time_study.kinds import ColumnKind, kind_of_heading, worded
from instances.tables.words import headings, labels


def with_kinds_in_context(
    main: Figure, figures: Sequence[Figure], *, no_time_is_named: bool
) -> list[Figure]:
    """The unused `figures`, each with its kind. `main` is the column of the times.

    If `no_time_is_named` by any heading, then any unknown numbers may be a part of the time.
    """
    everything = (main, *figures)
    has_parts = any(vocabulary.PART_OF_TIME.search(worded(f.heading)) for f in everything)

    def kind(figure: Figure) -> ColumnKind:
        said = worded(figure.heading)
        if no_time_is_named and not _ratios(figure, main) and not figure.is_unreadable:
            return ColumnKind.TIME  # it has the times of the rows that the main column lacks
        series = [other for other in everything if are_of_a_series(figure, other)]
        if _is_observation(figure, main, series, no_time_is_named):
            return ColumnKind.OBSERVATION
        is_sample_size = vocabulary.SAMPLE_SIZE.search(said) or said.endswith(" of cycle")
        if is_sample_size and labels.is_total(main.heading):
            return ColumnKind.BATCH  # the time is that of all the cycles that were observed
        if vocabulary.FINISH.fullmatch(said):  # no operation ends sooner than it takes
            is_time = any(ratio < 1 for ratio in _ratios(figure, main))
        elif figure.kind is ColumnKind.UNKNOWN:
            is_time = no_time_is_named or _looks_like_a_part(figure, main)
        else:
            is_machine = has_parts and vocabulary.MACHINE.fullmatch(said)
            is_time = figure.kind is ColumnKind.OBSERVATION or bool(is_machine)
        return ColumnKind.TIME if is_time else figure.kind

    return [replace(figure, kind=kind(figure)) for figure in figures]


def are_of_a_series(figure: Figure, other: Figure) -> bool:
    """Whether two headings go together, as `T1` and `T2` do, or `Time` and a blank beside it."""
    if headings.is_unnamed(figure.heading) and figure.column == other.column + 1:
        return True
    stems = [[word for word in headings.stem(f.heading) if len(word) > 1] for f in (figure, other)]
    return figure.column != other.column and stems[0] == stems[1]


def are_close(figure: Figure, other: Figure) -> bool:
    """Whether two columns differ by no more than two measurements of the same work do."""
    ratios = _ratios(figure, other)
    return bool(ratios) and mostly([0.7 <= ratio <= 1.4 for ratio in ratios], share=0.8)


def mostly(tests: Sequence[bool], share: float = 0.9) -> bool:
    """Whether at least this share of the tests hold. A sheet may have a slip in a row or two."""
    return sum(tests) >= share * len(tests)


def _is_observation(
    figure: Figure, main: Figure, series: Sequence[Figure], no_time_is_named: bool
) -> bool:
    """Whether a column is headed so, or has a heading and numbers like another's."""
    if figure.unit and main.unit not in (None, figure.unit):
        return False
    ratios = _ratios(figure, main)
    is_near = bool(ratios) and mostly([0.5 <= ratio <= 2 for ratio in ratios], share=0.75)
    if figure.kind is ColumnKind.OBSERVATION:
        return is_near or main.kind is not ColumnKind.UNKNOWN
    said = kind_of_heading(figure.heading)
    if said not in (ColumnKind.TIME, ColumnKind.UNKNOWN):  # such as `Piece 1` or `Operator 2`
        return bool(series) and are_close(figure, main)
    if labels.is_total(main.heading):  # which may add up the observations
        return any(are_close(figure, other) for other in series)
    if series and is_near:
        return True
    scatters = len(ratios) > 3 and (no_time_is_named or min(ratios) < 1 < max(ratios))
    return said is ColumnKind.UNKNOWN and scatters and are_close(figure, main)


def _looks_like_a_part(figure: Figure, main: Figure) -> bool:
    """Unlike a cost or a rank, a small part of the work is missing from some operations."""
    is_beside = bool(figure.heading) and abs(figure.column - main.column) == 1
    is_partial = not all(figure.cells) and len(set(figure.filled) - {0}) > 1
    is_small = mostly([ratio < 1 for ratio in _ratios(figure, main)], share=0.75)
    return is_beside and is_partial and is_small and figure.filled != sorted(figure.filled)


def _ratios(figure: Figure, other: Figure) -> list[float]:
    pairs = zip(figure.times(other.unit), other.cells, strict=True)
    return [a / b for a, b in pairs if a and b]
