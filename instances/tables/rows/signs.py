"""The signs that a row with a time and no relation is no operation: one function for each.

`classify.py` adds up their points, with those of `sums.py`. To add a sign, write its function and
list it in `_SIGNS`.
"""

from collections.abc import Callable
from decimal import Decimal

from instances.tables.grid import TableRow
from instances.tables.rows.facts import FOOT, TableFacts
from instances.tables.rows.sums import rounding
from instances.tables.rows.verdicts import SURE, Sign, Tally
from instances.tables.words import labels

USUAL_ID = Sign(-1)

# The reasons that `review.py` looks for.
WORD_FOR_FIGURE = "it has a word for a figure"
STATISTIC = "it is the longest or the mean time"
FRACTION = "it is a fraction among whole numbers"
FAR = "it is far from the other times"


def other_signs(facts: TableFacts, tally: Tally, row: TableRow) -> list[Sign]:
    """Every sign in the row's label, look and place."""
    return [sign for find in _SIGNS if (sign := find(facts, tally, row))]


def _words(facts: TableFacts, tally: Tally, row: TableRow) -> Sign | None:
    texts = facts.labels(row)
    if any(map(labels.is_figure, texts)):
        return Sign(SURE, "it names a figure about the line")
    if any(map(labels.names_total, texts)):
        return Sign(2, "it has a word for a total")
    if any(labels.figure_words(text) or labels.is_total(text) for text in texts):
        return Sign(1, WORD_FOR_FIGURE)
    return None


def _note_mark(facts: TableFacts, tally: Tally, row: TableRow) -> Sign | None:
    return Sign(2, "it is marked as a note") if labels.is_note(facts.label(row)) else None


def _id(facts: TableFacts, tally: Tally, row: TableRow) -> Sign | None:
    id = facts.id_of(row)
    if not id:
        return Sign(2, "it has no id")
    if facts.pattern.clashes(id):
        return Sign(2, "its id is unlike the others")
    if not facts.pattern.fits(id):
        return None
    if tally.operations and not labels.follows(id, facts.id_of(tally.operations[-1])):
        return USUAL_ID
    return Sign(-2 if facts.described else -3)  # the next id in turn


def _empty_cells(facts: TableFacts, tally: Tally, row: TableRow) -> Sign | None:
    if all(map(row.text, facts.described)):
        return None
    is_nameless = facts.name in facts.described and not row.text(facts.name)
    points = 2 if is_nameless and facts.pattern.fits(facts.id_of(row)) else 1
    return Sign(points, "it lacks what the others have")


def _emphasis(facts: TableFacts, tally: Tally, row: TableRow) -> Sign | None:
    stands_out = any(facts.stands_out(row, c) for c in (facts.id, facts.name, facts.time))
    return Sign(1, "it stands out") if stands_out else None


def _no_reference(facts: TableFacts, tally: Tally, row: TableRow) -> Sign | None:
    """Where ids are words, their look tells nothing, and so the want of a relation counts."""
    is_telling = facts.linked and not facts.pattern.are_codes
    return Sign(1, "nothing refers to it") if is_telling else None


def _place(facts: TableFacts, tally: Tally, row: TableRow) -> Sign | None:
    i = facts.position[row]
    if i <= facts.last_related or not tally.operations:
        return None
    if tally.has_total and (i >= facts.last_unlike or facts.is_unlike(row)):
        return Sign(2 if _no_reference(facts, tally, row) else 3, "it is under the total")
    return Sign(1, "it is set off from the rest") if i >= facts.set_off else None


def _statistic(facts: TableFacts, tally: Tally, row: TableRow) -> Sign | None:
    if not (times := _times_above_the_foot(facts, tally, row)):
        return None
    value = facts.values[row]
    is_mean = abs(value - tally.work_since(0) / len(times)) < rounding(value)
    return Sign(1, STATISTIC) if value == max(times) or is_mean else None


def _fraction(facts: TableFacts, tally: Tally, row: TableRow) -> Sign | None:
    times = _times_above_the_foot(facts, tally, row)
    is_alone = times and facts.values[row] % 1 and not any(time % 1 for time in times)
    return Sign(1, FRACTION) if is_alone else None


def _size(facts: TableFacts, tally: Tally, row: TableRow) -> Sign | None:
    if not (times := _times_above_the_foot(facts, tally, row)):
        return None
    value = facts.values[row]
    if value > tally.work_since(0) or 0 < 4 * value < min(times):
        return Sign(2 if facts.position[row] >= facts.set_off else 1, FAR)
    return None


def _times_above_the_foot(facts: TableFacts, tally: Tally, row: TableRow) -> list[Decimal]:
    """The operations' times, if the row has a number at the foot of three or more. Else none."""
    i = facts.position[row]
    is_at_foot = i > facts.last_related and i >= len(facts.body) - FOOT
    if not is_at_foot or row not in facts.values or len(tally.operations) < 3:
        return []
    return [facts.values.get(each, Decimal(0)) for each in tally.operations]


_SIGNS: tuple[Callable[[TableFacts, Tally, TableRow], Sign | None], ...] = (
    _words,
    _note_mark,
    _id,
    _empty_cells,
    _emphasis,
    _no_reference,
    _place,
    _statistic,
    _fraction,
    _size,
)
