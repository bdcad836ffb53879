"""What a column of numbers in a time study is: by its heading, or else by the look of its cells.

`neighbours.py` then judges it again beside the other columns.
"""

import itertools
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


HOW_OFTEN = (ColumnKind.COUNT, ColumnKind.FREQUENCY)
MULTIPLIERS = (*HOW_OFTEN, ColumnKind.BATCH, ColumnKind.RATING)
FACTORS = (*MULTIPLIERS, ColumnKind.ALLOWANCE)
TIMES = (ColumnKind.TIME, ColumnKind.OBSERVATION)


@lru_cache(maxsize=1024)
def kind_of_heading(heading: str) -> ColumnKind:
    """What a heading says of its numbers. The order of the tests settles headings with two words.

    `Cost of operator time` is a cost, `Operator rating` a rating, and `No. of operators` no count.
    """
    typed, said = heading[:200].casefold(), worded(heading)
    is_time, is_ratio = _names_time(heading), vocabulary.RATIO.search(said)
    is_part = vocabulary.PART_OF_TIME.search(said) or vocabulary.WORK.fullmatch(said)
    is_priced = vocabulary.CURRENCY.search(typed)
    if vocabulary.UNRELATED.search(said) or vocabulary.RATE.search(typed) or is_priced:
        return ColumnKind.UNRELATED
    if vocabulary.PLACE_OR_MEASURE.search(said):
        return ColumnKind.TIME if is_time and is_part else ColumnKind.UNRELATED
    if vocabulary.SAMPLE_SIZE.search(said):
        return ColumnKind.UNRELATED
    if is_time and vocabulary.INCLUDING & set(said.split()):
        return ColumnKind.TIME
    if vocabulary.ALLOWANCE.search(said):
        is_added = is_time and not is_ratio and _is_plainly_time(heading)
        return ColumnKind.TIME if is_added else ColumnKind.ALLOWANCE
    if vocabulary.RATING.search(said):
        return ColumnKind.RATING
    if vocabulary.TIMES_OVER.search(typed):
        return ColumnKind.COUNT
    if (is_ratio or not is_time) and (kind := _kind_of_multiplier(said)):
        return kind
    if is_ratio:
        return ColumnKind.UNRELATED if _is_plainly_time(heading) else ColumnKind.UNKNOWN
    if said.split()[:1] == ["min"] and "per" not in said:
        return ColumnKind.UNRELATED  # a minimum
    if vocabulary.OBSERVATION.search(said) and (headings.is_further(heading) or not is_time):
        return ColumnKind.OBSERVATION
    role, _ = headings.meaning(heading)
    if is_time or ((is_part or role == "time") and "(m)" not in typed):
        return ColumnKind.TIME
    return ColumnKind.UNRELATED if role or "(m)" in typed else ColumnKind.UNKNOWN


def kind_of_column(heading: str, amounts: Sequence[Amount], texts: Sequence[str]) -> ColumnKind:
    """What a column is: what its heading says, unless that leaves it to the cells.

    `amounts` are the numbers in the operations' cells, and `texts` those cells as they are typed.
    """
    said = kind_of_heading(heading)
    if not amounts:
        return said
    values = [float(amount.value) for amount in amounts]
    if said is ColumnKind.COUNT and min(values) > 100:
        return ColumnKind.UNRELATED  # part numbers
    seen = _kind_of_cells(amounts, texts, heading)
    if said is ColumnKind.TIME and seen is ColumnKind.RATING and not _is_plainly_time(heading):
        return seen  # `Tempo` is a time in some languages, and a pace in others
    if worded(heading) in vocabulary.NUMBER:
        is_serial = all(b in (1, a + 1) for a, b in itertools.pairwise(values))  # in several lists
        return ColumnKind.UNRELATED if is_serial else seen
    return seen if said is ColumnKind.UNKNOWN else said


def applied_already(heading: str) -> set[ColumnKind]:
    """The factors that times under this heading hold: a `Normal time` has its rating."""
    if vocabulary.WITH_ALLOWANCES.search(worded(heading)):
        return {ColumnKind.RATING, ColumnKind.ALLOWANCE}
    return {ColumnKind.RATING} if vocabulary.WITH_RATING.search(worded(heading)) else set()


def worded(heading: str) -> str:
    """A heading's words as the vocabulary's patterns take them: `Rating %` is `rating percent`."""
    return " ".join(headings.all_words(heading.replace("%", " percent ")))


def _kind_of_multiplier(said: str) -> ColumnKind | None:
    """What a heading that names no time says of how often the work is done, if anything."""
    is_batch = vocabulary.BATCH.search(said)
    if vocabulary.FREQUENCY.search(said):
        return ColumnKind.BATCH if is_batch else ColumnKind.FREQUENCY
    if vocabulary.RESOURCE.search(said) and not vocabulary.PART_OF_TIME.search(said):
        return ColumnKind.UNRELATED
    if is_batch:
        return ColumnKind.BATCH
    if vocabulary.COUNT.search(said):
        return ColumnKind.COUNT
    is_label = vocabulary.LABEL.search(said) and not vocabulary.RATIO.search(said)
    return ColumnKind.UNRELATED if is_label else None


def _kind_of_cells(amounts: Sequence[Amount], texts: Sequence[str], heading: str) -> ColumnKind:
    """What the cells look like, under a heading that says no more than `%` or a plural.

    Most operations are done once, so counts and frequencies have 1 as their commonest value.
    Ratings lie around 100% in steps of 5. An allowance is a small percentage that rows share.
    """
    says_percent = "percent" in worded(heading)
    is_percent = says_percent or any(amount.is_percent for amount in amounts)
    values = [float(amount.value) for amount in amounts]
    if says_percent and max(values) > 2:
        values = [value / 100 for value in values]
    low, high = min(values), max(values)
    if all(amount.unit for amount in amounts) and not any(t.endswith("m") for t in texts):
        return ColumnKind.TIME
    if high <= 1 and any(re.fullmatch(r"\d+/\d+", text) for text in texts):
        return ColumnKind.FREQUENCY
    if any(re.fullmatch(r"\d+ ?[x×]|[x×] ?\d+", text) for text in texts) and not _count_up(values):
        return ColumnKind.COUNT
    if is_percent:
        if low >= 0.5 and 1 < high <= 1.6:
            return ColumnKind.RATING
        if high == 1 and 0 < low <= 0.8:
            return ColumnKind.FREQUENCY
        is_shared = high <= 0.4 and len(set(values)) <= 0.7 * len(values)
        return ColumnKind.ALLOWANCE if is_shared else ColumnKind.UNRELATED
    if all(b - a in (0, 1) for a, b in itertools.pairwise(values)):  # as stations' numbers do
        return ColumnKind.UNKNOWN
    for usual in (100, 1):
        is_stepped = all(round(100 * value / usual, 6) % 5 == 0 for value in values)
        if is_stepped and 0.6 * usual <= low <= usual <= high <= 1.5 * usual:
            return ColumnKind.RATING
    is_mostly_one = statistics.multimode(values) == [1] and 3 * values.count(1) >= len(values)
    if is_mostly_one and low > 0 and high == 1:
        return ColumnKind.FREQUENCY
    # Under a plural such as `Screws`, any small numbers may count something that is handled.
    is_things = bool(re.search("[^suiy]s$", heading)) and statistics.median(values) < 7
    is_things &= sorted(values) != list(range(1, len(values) + 1))  # as ranks are
    is_whole = low >= 1 and not any(value % 1 for value in values)
    return ColumnKind.COUNT if is_whole and (is_mostly_one or is_things) else ColumnKind.UNKNOWN


def _count_up(values: Sequence[float]) -> bool:
    steps = {b - a for a, b in itertools.pairwise(values)}
    return len(values) > 3 and len(steps) == 1 and min(steps) > 0


def _is_plainly_time(heading: str) -> bool:
    return bool(stated_unit(heading) or vocabulary.TIME & set(headings.all_words(heading)))


def _names_time(heading: str) -> bool:
    """In a time study, `(m)` without a word for time is metres."""
    return headings.names_time(re.sub(r"(?i)[(\[]m([23²³]|/\w+)?[)\]]", "", heading[:200]))
