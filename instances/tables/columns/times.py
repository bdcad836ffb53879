"""Which column holds the times, in what unit, and with which decimal mark.

`assign.py` looks for the times first, since they show which rows may be operations.
"""

from collections.abc import Sequence
from decimal import Decimal

from ealb_core.model import limits
from ealb_core.model.errors import InputError, quote
from ealb_core.model.numbers import decimals
from instances.drafts.references import is_no_one
from instances.drafts.times import is_time, read_time
from instances.drafts.units import SECONDS_IN, UNITS, split_unit, stated_unit
from instances.drafts.values import Numbers, doubtful_mark
from instances.tables import vocabulary
from instances.tables.columns.facts import BY_HEADING, ColumnFacts, Taken
from instances.tables.findings import PASSED_OVER, Classification
from instances.tables.grid import TableRow
from instances.tables.questions import Answer, Questions
from instances.tables.table import Header
from instances.tables.time_study.formulas import foreseen
from instances.tables.time_study.kinds import ColumnKind, worded
from instances.tables.time_study.suggestion import PresentTimes, Suggestion, suggest_time
from instances.tables.words import headings, labels
from instances.tables.words.headings import LOOSE, MEASURED


def take_time(facts: ColumnFacts, questions: Questions) -> Taken:
    """The column whose heading or cells speak of time, if any. A fair rival is a question."""
    header, rows, free = facts.header, facts.sample, facts.free
    numeric = [column for column in free if facts.is_numeric(column)]
    ranks = {c: header.meaning(c).rank for c in free if header.meaning(c).role == "time"}
    for column in numeric:
        has_units = all(split_unit(row.text(column))[1] for row in rows[:3])
        if has_units and not headings.is_other_figure(header.heading(column)):
            ranks.setdefault(column, LOOSE)
    if any(headings.words(header.heading(column)) == ["max"] for column in numeric):
        ranks = {c: r for c, r in ranks.items() if headings.words(header.heading(c)) != ["min"]}
    firm = {column: rank for column, rank in ranks.items() if rank < LOOSE}
    ranks = {column: rank for column, rank in ranks.items() if column in numeric} or firm
    ranks = {
        c: rank for c, rank in ranks.items() if not headings.is_other_figure(header.heading(c))
    } or ranks
    said = {column: headings.all_words(header.heading(column)) for column in ranks}
    figures, found = _Figures(header, rows), {}
    for column in [column for column in ranks if "std" in said[column]]:
        # `Std time` is more often a standard time, so only a mean beside it says otherwise.
        is_open = said[column][0] != "std" or len(said[column]) == 1
        means = [c for c in ranks if is_open or vocabulary.AVERAGE & set(said[c])]
        if means := [c for c in means if figures.is_far_below(column, c)]:
            found[column] = Classification(
                PASSED_OVER, f"a deviation from {quote(header.title(means[0]))}"
            )
            del ranks[column]
    if not ranks:
        return found
    if any("standard" in words for words in said.values()):
        ranks |= {c: LOOSE + 1 for c in ranks if vocabulary.BEFORE_ALLOWANCES & set(said[c])}
    best = min(ranks, key=lambda column: (ranks[column], column))
    found[best] = Classification("time", BY_HEADING if header.meaning(best).role else "its units")
    others = [c for c in dict.fromkeys([*ranks, *numeric]) if c not in found]
    if rivals := [c for c in others if figures.is_rival(c, best, ranks)][:4]:
        titles = [quote(header.title(column)) for column in (best, *rivals)]
        questions.ask(
            header.place(rivals[0]),
            f"ambiguous header: {' and '.join(titles)} could each be the times",
            *computed_times(facts, best),
            *(
                Answer(f"the times are under {title}", (header.option("time", column),))
                for title, column in zip(titles, (best, *rivals), strict=True)
            ),
        )
    return found


def computed_times(facts: ColumnFacts, main: int) -> list[Answer]:
    """The answers that compute the times from the column `main` and others, if any do."""
    header = facts.header
    rows = [row for row in facts.sample if not any(map(labels.is_figure, row.filled[:2]))]
    others = [c for c in facts.free if c != main and header.meaning(c).role in ("", "time")]
    others = [column for column in others if not facts.is_serial(column)]
    is_unknown = header.meaning(main).role != "time"

    def suggested(columns: list[int]) -> Suggestion | None:
        return suggest_time(header, rows, PresentTimes(main), columns, no_time_is_named=is_unknown)

    def is_unattended(column: int) -> bool:
        return bool(vocabulary.UNATTENDED.search(worded(header.heading(column))))

    if not (found := suggested(others)):
        return []
    kinds = set(found.kinds.values())
    if kinds == {ColumnKind.OBSERVATION}:
        said = "the times are the mean of the observations"
    elif kinds == {ColumnKind.TIME}:
        said = "the times are the sum of their parts"
    else:
        said = "the times are computed from several columns"
    answers = [Answer(said, (("column", f"time={found.expression}"),))]
    unattended = list(filter(is_unattended, found.kinds))
    if unattended and (by_hand := suggested([c for c in others if c not in unattended])):
        ignored = (header.option("ignore", column) for column in unattended)
        options = ("column", f"time={by_hand.expression}"), *ignored
        answers.append(Answer("a machine runs while the operator does other work", options))
    return answers


class _Figures:
    """Compares columns of numbers row by row."""

    def __init__(self, header: Header, rows: Sequence[TableRow]) -> None:
        self.header, self.rows = header, rows[:100]

    def is_far_below(self, column: int, mean: int) -> bool:
        """Whether a column is to another as a standard deviation is to its mean."""
        ratios = [] if self._is_even(mean) else self._ratios(mean, column)
        in_minutes = all(35 < ratio < 75 for ratio in ratios)  # beside a time in seconds
        return sum(ratio > 2 for ratio in ratios) > 0.7 * len(ratios) and not in_minutes

    def is_rival(self, column: int, best: int, ranks: dict[int, int]) -> bool:
        """Whether a careful person might take `column` for the times instead of `best`."""
        heading, rank = self.header.heading(column), ranks[best]
        said, own = map(headings.all_words, (heading, self.header.heading(best)))
        claims, ratios = column in ranks, self._ratios(column, best)
        is_hidden = any(row.style(best).in_hidden_column for row in self.rows[:1])
        if claims and (ranks[column] == rank or is_hidden):
            return True
        is_known = not claims and self.header.meaning(column).role
        if is_known or headings.is_other_figure(heading) or not ratios or self._is_even(column):
            return False
        if claims and (
            self._is_even(best) or (rank == MEASURED and vocabulary.STANDARD & set(said))
        ):
            return True
        may_be_mean = (
            own[-1:] == ["std"]
            or (claims and "std" in own)
            or (claims and vocabulary.AVERAGE & {*said})
        )
        if may_be_mean and self.is_far_below(best, column):
            return True
        if claims and "total" in said and all(r == int(r) for r in ratios) and max(ratios) > 1:
            return True  # the time for one piece, multiplied by a count
        low, high = min(ratios), max(ratios)
        is_trial = bool(said) and said[-1].isdecimal()
        if len(ratios) < 3 or high == low == 1 or is_trial or vocabulary.STANDARD & set(own):
            return False
        if (rank >= MEASURED or self._has_allowances()) and column > best:
            return low > 0.7 and high < 1.8  # after rating and allowances
        return low >= 1 and high < 1.6 and (claims or (low > 1 and high / low < 1.15))

    def _has_allowances(self) -> bool:
        said = {word for parts in self.header.parts for word in headings.words(" ".join(parts))}
        return bool(said & vocabulary.ALLOWANCE_OR_RATING)

    def _is_even(self, column: int) -> bool:
        return len(self.rows) > 2 and len(set(self._values(column)) - {None}) == 1

    def _ratios(self, column: int, base: int) -> list[Decimal]:
        units = [stated_unit(self.header.heading(c)) for c in (column, base)]
        scale = SECONDS_IN[units[0]] / SECONDS_IN[units[1]] if units[0] and units[1] else 1
        pairs = zip(self._values(column), self._values(base), strict=True)
        return [scale * a / b for a, b in pairs if a and b]

    def _values(self, column: int) -> list[Decimal | None]:
        numbers, computed = Numbers((), ".,"), foreseen(self.header, self.rows, column)
        texts = {row: f"{float(amount.value):.6f}" for row, amount in computed.items()}
        return [value_of(texts.get(row, row.text(column)), numbers) for row in self.rows]


def value_of(text: str, numbers: Numbers, heading: str = "") -> Decimal | None:
    """The number in a cell, whatever its unit, or None."""
    try:
        value = Decimal(read_time(text, "", numbers, heading)[0]) if is_time(text) else None
    except InputError:
        return None
    is_endless = value is not None and decimals(value) > limits.DECIMALS
    return round(value, limits.DECIMALS) if value and is_endless else value


def take_unit(facts: ColumnFacts) -> Taken:
    """The column that gives each time's unit, if any."""
    header, rows, time = facts.header, facts.sample, facts.known.one("time")
    for column in sorted(facts.free, key=lambda column: column != time + 1):
        texts = {row.text(column).rstrip(".") for row in rows if not is_no_one(row.text(column))}
        units = {text for text in texts if text.casefold() in UNITS}
        units = set() if units == {"m"} != texts else units  # metres, among other measures
        is_headed = vocabulary.UNIT_HEADINGS & set(headings.words(header.heading(column)))
        # `S`, `M` and `H` may be sizes or skills, and a unit further off may be another column's.
        is_plain = (
            (abs(column - time) == 1 or len(units) > 1)
            and units == texts
            and not units <= {"S", "M", "H"}
        )
        is_of_the_time = column == time + 1 or not facts.is_numeric(column - 1)
        has_failed = column == time + 1 and any(row.void(column) for row in rows)
        if (units and is_plain) or ((units or has_failed) and is_headed and is_of_the_time):
            return {column: Classification("unit", "it holds units of time")}
    return {}


def time_text(row: TableRow, column: int, unit_column: int) -> str:
    """A row's time, with the unit from the column of units."""
    text, unit = row.text(column), row.text(unit_column)
    needs_unit = is_time(text) and ":" not in text and not split_unit(text)[1]
    return f"{text} {unit}" if needs_unit and not is_no_one(unit) else text


def decimal_mark(
    rows: Sequence[TableRow], columns: Sequence[int], delimiter: str, questions: Questions
) -> str:
    """The decimal mark of the times, if any is known. Ask if `1.200` could be read in two ways."""
    words = {"decimal-point": ".", "decimal-comma": ","}
    if assumed := [mark for word, mark in words.items() if word in questions.assumed]:
        return assumed[0]
    cells = [(r, c) for r in rows for c in columns if is_time(r.text(c)) and ":" not in r.text(c)]
    texts = {(row, column): split_unit(row.text(column))[0] for row, column in cells}
    typed = {(row, c): text for (row, c), text in texts.items() if not row.style(c).shown}
    doubtful = [cell for cell, text in typed.items() if doubtful_mark(text)]
    if not doubtful or Numbers(typed.values(), "").shown:
        return ""
    mark = doubtful_mark(typed[doubtful[0]])
    wholes = [int(text) for text in texts.values() if text.isdecimal() and len(text) < 20]
    is_padded = all(typed[cell].endswith("0") for cell in doubtful)
    is_usual = mark == ("," if delimiter == ";" else ".") or (mark == "." and bool(wholes))
    if is_usual and max(wholes, default=0) < 20 and not (is_padded and wholes):
        return mark
    order = list(words) if mark == "," else list(words)[::-1]
    number = typed[doubtful[0]].strip()
    cause = (
        f"the time {quote(number)} is ambiguous: it could be {number.replace(mark, '')}, "
        f"or {Decimal(number.replace(mark, '.')).normalize():f}"
    )
    row, column = doubtful[0]
    return words[questions.choose(row.place(column), cause, *order)]
