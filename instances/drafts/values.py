"""Numbers, flags and words as people type them, and `Typed`, which keeps a text with its place."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import NamedTuple

from ealb_core.model.errors import InputError, quote

NOTHING = frozenset({"", "-", "--", "–", "—", "none", "null", "~", "n/a", "nil"})

_TRUE = frozenset({"true", "yes", "y", "on", "1", "x", "t", "tak", "prawda", "ja", "wahr", "vrai"})
_FALSE = NOTHING | {"false", "no", "n", "off", "0", "f", "nie", "fałsz", "nein", "falsch", "faux"}

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_SPACED = re.compile(r"[+-]?\d{1,3}([ \u00a0\u202f'’]\d{3})+([.,]\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # a fraction, or thousands
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
_OTHER = {".": ",", ",": "."}


class Typed(NamedTuple):
    """A piece of text and its line or cell."""

    text: str
    place: str


@contextmanager
def at(place: str) -> Iterator[None]:
    """Give `place` to any input error that has none yet."""
    try:
        yield
    except InputError as error:
        error.place = error.place or place
        raise


class Numbers:
    """Reads the numbers of one file.

    `1,234` may be a fraction or thousands. It is read with the decimal mark that the file's other
    numbers show, or else as a fraction if its mark is one of `fraction_marks`, or else refused.
    """

    def __init__(self, texts: Iterable[str], fraction_marks: str, mark: str = "") -> None:
        """`mark` is the decimal mark, if that is settled."""
        self._fraction_marks = fraction_marks
        self.shown = {mark} if mark else {_decimal_mark(text) for text in texts} - {None}

    def read(self, text: str, what: str) -> Decimal:
        """The number that `text` spells. Anything else is an `InputError` about `what`."""
        digits = text.strip().replace("−", "-")
        if digits.casefold() in NOTHING:
            raise InputError(f"{what} is missing")
        if len(digits) > 60:
            raise InputError(f"{what} is {quote(text)}, which is too long for a number")
        mark = _decimal_mark(digits)
        if _SPACED.fullmatch(digits):
            digits = re.sub(r"[^-+.,\d]", "", digits)
        elif either := _EITHER.fullmatch(digits):
            mark = self._resolve(either[1], digits, what)
        if mark:
            grouped = _GROUPED.fullmatch(digits)
            digits = (digits.replace(_OTHER[mark], "") if grouped else digits).replace(mark, ".")
        if not _PLAIN.fullmatch(digits):
            raise InputError(f"{what} is {quote(text)}, not a number")
        return Decimal(digits)

    def _resolve(self, mark: str, digits: str, what: str) -> str:
        if self.shown:
            return mark if mark in self.shown else _OTHER[mark]
        if mark in self._fraction_marks:
            return mark
        raise InputError(
            f"{what} is {quote(digits)}, which is ambiguous: write {digits.replace(mark, '')} "
            f"for thousands, or {digits}0 for a fraction"
        )


def doubtful_mark(text: str) -> str:
    """The mark in a number such as `1.200`, which may set off decimals or thousands."""
    match = _EITHER.fullmatch(text.strip())
    return match[1] if match else ""


def _decimal_mark(text: str) -> str | None:
    """The decimal mark that this number alone gives away, if any."""
    text = text.strip()
    if len(text) > 60 or _EITHER.fullmatch(text):
        return None
    if grouped := _GROUPED.fullmatch(text):
        return _OTHER[grouped[1]]
    return next((mark for mark in ".," if mark in text), None)


def flag(text: str, what: str) -> bool:
    """A yes or a no. Nothing is a no, and any other word an `InputError` about `what`."""
    word = text.strip().casefold()
    if word not in _TRUE and word not in _FALSE:
        raise InputError(f"{what} is {quote(text)}, not true or false")
    return word in _TRUE


def keyword(text: str) -> str:
    """A heading, key or tag in lower case, with its words joined by `_`."""
    return "_".join(re.split(r"[\s_-]+", text.strip().casefold()))
