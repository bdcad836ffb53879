"""What a column of numbers in a time study is: by its heading, or else by the look of its cells."""

import re
import statistics
from collections.abc import Sequence
from enum import Enum
from functools import lru_cache

from instances.drafts.units import stated_unit
from instances.tables import vocabulary
from instances.tables.time_study.amounts import Amount
from instances.tables.words import headings


class ColumnKind(Enum):
    """Each value completes "the column looks like"."""

    COUNT = "a count"
    FREQUENCY = "a frequency"
    BATCH = "a number of pieces that share the time"
    RATING = "a rating"
    ALLOWANCE = "an allowance"
    TIME = "a further time"
    OBSERVATION = "a further observation"
    UNRELATED = "a figure that does not change the time"
    UNKNOWN = "a figure"


MULTIPLIERS = (ColumnKind.COUNT, ColumnKind.FREQUENCY, ColumnKind.BATCH, ColumnKind.RATING)
FACTORS = (*MULTIPLIERS, ColumnKind.ALLOWANCE)
TIMES = (ColumnKind.TIME, ColumnKind.OBSERVATION)


@lru_cache(maxsize=1024)
def kind_of_heading(heading: str) -> ColumnKind:
    """What a heading says of its numbers. The order of the tests settles headings with two words.

    `Cost of operator time` is a cost, `Operator rating` a rating, and `No. of operators` no count.
    """
    typed, said = heading[:200].casefold(), " ".join(headings.all_words(heading))
    said += " percent" if "%" in typed else ""
    is_time = _names_time(heading)
    is_priced = vocabulary.CURRENCY.search(typed)
    if vocabulary.UNRELATED.search(said) or vocabulary.RATE.search(typed) or is_priced:
        return ColumnKind.UNRELATED
    if is_time and vocabulary.INCLUDING & set(said.split()):
        return ColumnKind.TIME
    if vocabulary.ALLOWANCE.search(said):
        is_in_seconds = is_time and "%" not in typed and stated_unit(heading)
        return ColumnKind.TIME if is_in_seconds else ColumnKind.ALLOWANCE
    if vocabulary.RATING.search(said):
        return ColumnKind.RATING
    if vocabulary.TIMES_OVER.search(typed):
        return ColumnKind.COUNT
    if not is_time or "%" in typed:
        if vocabulary.FREQUENCY.search(said):
            return ColumnKind.FREQUENCY
        if vocabulary.RESOURCE.search(said) and not vocabulary.PART_OF_TIME.search(said):
            return ColumnKind.UNRELATED
        if vocabulary.BATCH.search(said):
            return ColumnKind.BATCH
        if vocabulary.COUNT.search(said):
            return ColumnKind.COUNT
    if "%" in typed:
        return ColumnKind.UNRELATED if is_time else ColumnKind.UNKNOWN  # a share of the time
    if said.startswith("min ") and len(headings.words(heading)) > 1 and "per" not in said:
        return ColumnKind.UNRELATED  # a minimum
    if vocabulary.OBSERVATION.search(said) and (headings.is_further(heading) or not is_time):
        return ColumnKind.OBSERVATION
    if is_time or (vocabulary.PART_OF_TIME.search(said) and "(m)" not in typed):
        return ColumnKind.TIME
    role, _ = headings.meaning(heading)
    if role == "time" and "(m)" not in typed:
        return ColumnKind.TIME
    return ColumnKind.UNRELATED if role else ColumnKind.UNKNOWN


def kind_of_cells(amounts: Sequence[Amount], texts: Sequence[str], *, is_open: bool) -> ColumnKind:
    """What the filled cells under an unknown heading look like.

    Small numbers could be anything, so they are a count only if the question `is_open`: under a
    plural such as `Screws`, in an unknown language, or beside times that are for one piece.
    """
    values = [float(amount.value) for amount in amounts]
    low, high, middle = min(values), max(values), statistics.median(values)
    if all(amount.unit for amount in amounts) and not any(t.endswith("m") for t in texts):
        return ColumnKind.TIME
    if high <= 1 and any(re.fullmatch(r"\d+/\d+", text) for text in texts):
        return ColumnKind.FREQUENCY
    if any(re.search("[x×]", text) for text in texts):
        return ColumnKind.COUNT
    if any(amount.is_percent for amount in amounts):
        if low >= 0.5 and 1 < high <= 1.6:
            return ColumnKind.RATING
        if high == 1 and 0 < low <= 0.8:
            return ColumnKind.FREQUENCY
        is_share = abs(sum(values) - 1) < 0.03
        return ColumnKind.ALLOWANCE if high <= 0.4 and not is_share else ColumnKind.UNKNOWN
    if values == sorted(values):  # as the numbers of stations are
        return ColumnKind.UNKNOWN
    if 60 <= low <= 100 <= high <= 150 and not any(value % 5 for value in values):
        return ColumnKind.RATING
    if not is_open:
        return ColumnKind.UNKNOWN
    if low > 0 and high == 1 == middle:
        return ColumnKind.FREQUENCY
    is_whole = not any(value % 1 for value in values)
    is_count = is_whole and low == 1 and 3 * values.count(low) >= len(values)
    return ColumnKind.COUNT if is_count else ColumnKind.UNKNOWN


def _names_time(heading: str) -> bool:
    """In a time study, `(m)` without a word for time is metres."""
    return headings.names_time(re.sub(r"(?i)[(\[]m([23²³]|/\w+)?[)\]]", "", heading[:200]))
