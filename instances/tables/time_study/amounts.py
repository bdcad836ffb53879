"""One cell of a time study as an exact number: `12`, `12 s`, `0:00:12`, `15%`, `1/4` or `2x`.

`computed.py` computes with these numbers, and `figures.py` compares them.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from ealb_core.model.errors import InputError, quote
from ealb_core.model.numbers import exact
from instances.drafts.rounding import as_meant
from instances.drafts.units import UNITS, clock_seconds, split_unit
from instances.drafts.values import NOTHING, Numbers, at
from instances.tables import vocabulary
from instances.tables.grid import TableRow

_FRACTION = re.compile(
    rf"(?:([0-9]{{1,9}}) +)?([0-9]{{1,9}}) ?(?:{vocabulary.OUT_OF}) ?([0-9]{{1,9}})"
)
_ONE_IN = re.compile(
    rf"(?:1 ?:|{vocabulary.EVERY}) ?([1-9][0-9]{{0,8}})\.?[^\W\d]*( [^\W\d]+)?", re.I
)
_TIMES = re.compile(r"[x×]\s*([\d.,]+)|([\d.,]+)\s*[x×]", re.I)
_THINGS = re.compile(r"([\d.,]+)\s*[^\W\d¼-¾⅐-⅞]{2,}\.?")
_CUT_SHORT = 10  # a number with this many digits was not typed, but computed


class Amount(NamedTuple):
    """A number, and its unit of time if it has one. `15%` is 15/100, and `is_percent`."""

    value: Fraction
    unit: str | None = None
    is_percent: bool = False


def numbers_in(
    rows: Sequence[TableRow], columns: Iterable[int], delimiter: str, mark: str = ""
) -> Numbers:
    """A reader of numbers that follows the decimal mark of these columns, or else `mark`."""
    texts = (split_unit(row.text(c))[0].rstrip("% ") for c in columns for row in rows)
    figures = (text for text in texts if re.fullmatch(r"[-+\d.,]+", text))
    return Numbers(figures, "," if delimiter == ";" else ".", mark)


def rough_values(rows: Sequence[TableRow], column: int, delimiter: str) -> list[float]:
    """The numbers that can be read in a column, to judge it by. Any other cell is left out."""
    numbers, found = numbers_in(rows, [column], delimiter), []
    for row in rows:
        with suppress(InputError):
            if amount := read_amount(row, column, "", numbers):
                found.append(float(amount.value))
    return found


def is_percent(row: TableRow, column: int) -> bool:
    """Whether a cell is typed or formatted as a percentage."""
    return row.style(column).is_percent or row.text(column).endswith("%")


def read_amount(
    row: TableRow, column: int, heading: str, numbers: Numbers, *, is_multiplier: bool = False
) -> Amount | None:
    """The number in a cell, or None if the cell is empty. Anything else is an `InputError`.

    A column that `is_multiplier` may also have `4 screws`, `always`, `every 4th` or `1:4`.
    """
    (text, place), style = row.cell(column), row.style(column)
    if text.casefold() in NOTHING:
        return None
    what = f"the cell under {quote(heading)}" if heading else "the cell"
    with at(place):
        if style.shown:  # a workbook has stored a number, so its decimal mark is not in doubt
            return Amount(_exact(text, what), is_percent=style.is_percent)
        if is_multiplier and (times := _how_often(text, what, numbers)) is not None:
            return Amount(times)
        if (seconds := clock_seconds(text, what, heading)) is not None:
            return Amount(Fraction(seconds), "seconds")
        if text.endswith("%"):
            return Amount(_number(text[:-1], what, numbers) / 100, is_percent=True)
        if count := _TIMES.fullmatch(text):
            return Amount(_number(count[1] or count[2], what, numbers))
        number, unit = split_unit(text)
        return Amount(_number(number, what, numbers), unit)


def _how_often(text: str, what: str, numbers: Numbers) -> Fraction | None:
    if vocabulary.ALWAYS.fullmatch(text):
        return Fraction(1)
    if split_unit(text)[1] or text.rpartition(" ")[2].casefold() in UNITS:
        return None  # `every 2 hours` says nothing about one product
    if one_in := _ONE_IN.fullmatch(text):
        return Fraction(1, int(one_in[1]))
    things = _THINGS.fullmatch(text)
    return _number(things[1], what, numbers) if things else None


def _number(text: str, what: str, numbers: Numbers) -> Fraction:
    spelled = unicodedata.normalize("NFKC", re.sub("(?=[¼-¾⅐-⅞])", " ", text)).strip()  # 1½
    if fraction := _FRACTION.fullmatch(spelled):
        whole, above, below = (int(part or 0) for part in fraction.groups())
        if not below:
            raise InputError(f"{what} is {quote(text)}, which divides by 0")
        return whole + Fraction(above, below)
    return _exact(numbers.read(text, what), what)


def _exact(number: object, what: str) -> Fraction:
    return as_meant(exact(number, what), least_digits=_CUT_SHORT)
