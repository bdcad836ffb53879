"""Which operations a list of ids, as people type it, refers to.

`Draft.build` resolves every format's references here. Tables have a richer `Notation` on top.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from ealb_core.model import instance as model
from ealb_core.model.errors import InputError, quote
from instances.drafts.values import NOTHING, Typed, at

_NO_ONE = re.compile(
    r"[-–—−_./∅ø]*|0(\.0+)?|n\.?/?a\.?|nan|no|(none|nil|nothing|no predecessors?)\.?"
    r"|brak|keine?r?|ningun[ao]|nenhuma?|aucune?|nessun[ao]|tidak ada|нет|无"
)
_BRACKETED = re.compile(r"[(\[{](.*)[)\]}]", re.S)
_WHOLE = re.compile(r"0*(\d+?)(?:\.0+)?", re.ASCII)
_JOINED = re.compile(r"(.+?)\s*(?:[-–/]|\.\.+|\bto\b|\bor\b)\s*(.+)")


def folded(text: str) -> str:
    """The same text whatever its letter case, its spacing and the way its accents are stored."""
    return unicodedata.normalize("NFC", " ".join(text.casefold().split()))


def is_no_one(text: str) -> bool:
    """Whether the text is one of the ways to say that there is no predecessor."""
    word = text.strip().casefold()
    return word in NOTHING or bool(_NO_ONE.fullmatch(word))


class Ids:
    """Finds the operation that a reference means."""

    def __init__(self, ids: Iterable[Typed], *, strict: bool = True) -> None:
        """Unless `strict`, any text may stand among the ids, and may be repeated."""
        self._exact: dict[str, str] = {}
        self._folded: dict[str, list[str]] = {}
        self._resolved = 0
        for id, place in ids:
            if strict:
                with at(place):
                    id = model.as_id(id)
                    if id in self._exact:
                        raise InputError(f"the id {quote(id)} is repeated; see {self._exact[id]}")
            if id and id not in self._exact:
                self._exact[id] = place
                self._folded.setdefault(folded(id), []).append(id)

    def resolve(self, items: Sequence[Typed], unsplit: Sequence[Typed], subject: str) -> list[str]:
        """The ids that single references stand for, and `unsplit` lists such as `a, b`.

        One that is unknown or ambiguous is an `InputError`, whose cause begins with `subject`.
        """
        items = list(items)
        for listed in unsplit:
            with at(listed.place):
                items += [Typed(text, listed.place) for text in self.split(listed.text)]
        found = []
        for text, place in items:
            text = text.strip()
            matches = self.matches(text)
            if len(matches) > 1:
                options = " or ".join(map(quote, matches[:5]))
                raise InputError(f"{subject} {quote(text)}, which could be {options}", place=place)
            if not matches and text.casefold() not in NOTHING:
                cause = f"{subject} the unknown id {quote(text)}{self.advice(text)}"
                raise InputError(cause, place=place)
            found += matches
        return found

    def matches(self, text: str) -> list[str]:
        """The ids that one reference could mean. Spreadsheets turn 7 into 7.0."""
        if text in self._exact:
            return [text]
        if found := self._folded.get(folded(text)):
            return found
        whole = _WHOLE.fullmatch(text[:30]) if len(text) <= 30 else None
        return self._folded.get(whole[1], []) if whole else []

    def split(self, text: str) -> list[str]:
        """Split at commas and semicolons, and at spaces unless they are part of an id."""
        text = text.strip()
        self._count(text.count(",") + text.count(";"))
        if not self.matches(text):
            if inner := _BRACKETED.fullmatch(text):
                bare = re.sub("['\"]", "", inner[1]).strip()
                text = text if self.matches(re.split("[,;]", text)[0].strip()) else bare
            if not self.matches(text) and is_no_one(text):
                return []
        pieces = []
        for piece in re.split(r"[,;\n，、；]", text):
            words = self._words(piece)
            self._count(max(0, len(words) - 1))
            pieces += self._whole_or_parts(piece.strip(), words)
        return self._whole_or_parts(text, pieces)

    def _words(self, piece: str) -> list[str]:
        words = piece.split()
        if self.matches(piece.strip()) or all(map(self.matches, words)):
            return words
        joined = [part.strip() for part in re.split(r"[&+]|\band\b", piece) if part.strip()]
        return joined if joined and all(map(self.matches, joined)) else words

    def _whole_or_parts(self, whole: str, parts: list[str]) -> list[str]:
        known = [bool(self.matches(part)) for part in parts]
        if self.matches(whole) and len(parts) > 1 and all(known):
            raise InputError(f"{quote(whole)} is ambiguous: it is an id, and also a list of ids")
        return [whole] if self.matches(whole) or not any(known) else parts

    def _count(self, more: int) -> None:
        self._resolved += more
        model.check_relations(self._resolved)

    def advice(self, text: str) -> str:
        """The end of a message about an unknown id that may be several."""
        ends = _JOINED.fullmatch(text[:200]) or re.fullmatch(r"(\d+)\.(\d+)", text)
        if ends and all(map(self.matches, ends.groups())):
            return "; if that stands for several, list each one, with commas between"
        return ""
