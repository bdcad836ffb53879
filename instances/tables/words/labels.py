"""What the text that leads a row suggests: a code, a total, a figure about the line, or a note.

The rows stage weighs these hints with the row's number and its place in the table.
"""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from instances.drafts.units import UNITS
from instances.tables import vocabulary
from instances.tables.words.headings import words

_ZERO = re.compile(r"0[0:.,]* ?%?")
_CODE = re.compile(
    r"[^\W\d]{0,9}[ ._/#-]?\d[\w./-]{0,12}|[A-Z]{1,6}[-_.][\w./-]*\d\w*|\w|[A-Za-z]{2}|[A-Z]{3}"
)


def is_code(text: str) -> bool:
    """Whether the text is a number, a letter or a code, and not words."""
    return bool(_CODE.fullmatch(text))


def is_zero(text: str) -> bool:
    """Whether the text is what a formula shows while it waits for a task: 0, or an error."""
    return bool(_ZERO.fullmatch(text) or vocabulary.ERROR_VALUE.fullmatch(text))


@lru_cache(maxsize=4096)
def is_total(label: str) -> bool:
    """Whether the label has a word for a total."""
    said = words(label.strip("()[]"))
    text = f"{label} {' '.join(said)}"
    has_phrase = any(phrase in text for phrase in vocabulary.TOTAL_PHRASES)
    return has_phrase or any(map(vocabulary.TOTAL.fullmatch, said))


def names_total(label: str) -> bool:
    """Whether that word leads or ends the label, as it does not in `Check total height`."""
    parts = label.split() or [""]
    return is_total(label) and (is_figure(label) or is_total(parts[0]) or is_total(parts[-1]))


def is_plain_total(label: str) -> bool:
    """Whether the label names the total of the work and nothing else, as `Total time` does."""
    return is_total(label) and is_figure(label) and not figure_words(label)


def figure_words(label: str) -> list[str]:
    """The words in a label that name a figure about the line."""
    return [word for word in words(label) if vocabulary.FIGURE.fullmatch(word)]


@lru_cache(maxsize=4096)
def is_figure(label: str) -> bool:
    """Whether the whole label names a total or such a figure, as `Daily demand` does."""
    said = words(label)
    rest = [word for word in said if word not in vocabulary.WITH_FIGURE and word not in UNITS]
    if not rest:
        is_count = bool(vocabulary.COUNTED_FIGURE & set(said)) and len(said) > 1
        return is_count or is_total(label)
    kinds = vocabulary.FIGURE, vocabulary.OF_THE_DOCUMENT, vocabulary.TOTAL
    return all(any(kind.fullmatch(word) for kind in kinds) for word in rest)


def is_note(label: str) -> bool:
    """Whether the label is marked as a remark, as by `*`, `Note` or a colon."""
    return bool(vocabulary.NOTE.match(label[:200])) and not re.fullmatch(r"[#(]\w{1,3}\)?", label)


def is_section(label: str) -> bool:
    """Whether the label begins or ends with a word for a part of the line."""
    said = words(label)
    return any(map(vocabulary.SECTION.fullmatch, said[:1] + said[-1:]))


class IdPattern:
    """What the ids of a table's operations have in common."""

    def __init__(self, ids: Sequence[str]) -> None:
        codes = [id for id in ids if is_code(id)]
        self.are_codes = len(codes) > 0.6 * len(ids)
        shapes = Counter(map(_shape, codes))
        self._shapes = {s for s, count in shapes.items() if count > 1 or len(codes) < 4}

    def fits(self, id: str) -> bool:
        """Whether the ids are codes, and this one is built as they are."""
        return self.are_codes and is_code(id) and _shape(id) in self._shapes

    def clashes(self, id: str) -> bool:
        """Whether the ids are codes, and this one is words."""
        is_odd = not is_code(id) or (len(id) > 2 and id.isalpha())
        return self.are_codes and is_odd and not self.fits(id)


def follows(id: str, previous: str) -> bool:
    """Whether a code counts on from another, as `AP6` does from `AP5`, or 60 from 50."""
    if len(id) == len(previous) == 1 and ord(id) == ord(previous) + 1:
        return True
    a, b = (re.fullmatch(r"(.*?)(\d{1,9})", text[:40]) for text in (previous, id))
    return bool(a and b and a[1] == b[1] and int(b[2]) - int(a[2]) in (1, 5, 10))


def _shape(code: str) -> str:
    letters = re.sub(r"[^\W\d_]+", lambda run: "a" if len(run[0]) < 3 else "w", code)
    return re.sub(r"\d+", "9", letters)
