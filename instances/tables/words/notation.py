"""The ways in which a cell names operations: lists, ranges, pairs and a planner's links.

`Notation` reads `2, 5-7` as the ids 2, 5 and 7, joined by a comma and a dash. What the dash means
is for the relations stage to decide.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import check_relations
from instances.drafts.references import Ids, folded, is_no_one
from instances.drafts.values import Typed
from instances.tables import vocabulary

COMMA, DASH, RANGE, ARROW, BRACKET = ",", "-", "~", ">", ")"

_TOKEN = re.compile(r"\w+(?:\.\w+)*|[-=]+>|\.{2,}|\n|\S")
_KINDS = {"list": COMMA, "dash": DASH, "range": RANGE, "arrow": ARROW, "bracket": BRACKET}
_JOINTS = {
    sign: _KINDS.get(kind, "")
    for kind, signs in vocabulary.BETWEEN_IDS.items()
    for sign in signs.split(" ")
}
_END_MARKS = {**vocabulary.END_MARKS, "": "|".join(vocabulary.END_MARKS.values())}
_MARKS = {
    role: re.compile(
        rf"\W*((line|project) )?({words})( (of )?(line|task|node|op\w*))?\W*|-1|99+", re.I
    )
    for role, words in _END_MARKS.items()
}
_LINK = re.compile(
    rf"(?<=\w)\s?[:(]?\s?(?P<type>{vocabulary.FINISH_TO_START}|{vocabulary.OTHER_LINK_TYPES})"
    r"(?![^\W\d])\s?(?:[-+]\s?(?P<lag>\d+(?:[.,]\d+(?=\s?[^\W\d]+\b(?<!FS)))?)\s?(?:[^\W\d]+|%)?[.?]?)?\)?",
    re.I,
)
_CODE_FIRST = re.compile(r"0*(\d+)(?:\)|\.0*)?|(\w{1,4})\s?[.:)–-]\s+\S.*")


class Listed(NamedTuple):
    """The ids in a cell, and what stands between each and the next."""

    ids: tuple[str, ...] = ()
    joints: str = ""

    def pairs(self) -> list[tuple[str, str]]:
        """The ids as pairs, or none if they do not fall into pairs."""
        ids, arrows = self.ids, [i for i, joint in enumerate(self.joints) if joint == ARROW]
        if len(arrows) == 1:
            return [(a, b) for a in ids[: arrows[0] + 1] for b in ids[arrows[0] + 1 :]]
        if arrows:
            is_whole = len({*arrows, *(i + 1 for i in arrows)}) == len(ids)
            return [(ids[i], ids[i + 1]) for i in arrows] if is_whole else []
        if len(ids) % 2 or BRACKET in self.joints[::2] or DASH in self.joints[1::2]:
            return []
        return list(zip(ids[::2], ids[1::2], strict=True))


def is_end_mark(text: str, role: str = "") -> bool:
    """Whether the text stands for the start (role `after`) or the end of the whole line."""
    return len(text) < 40 and bool(_MARKS[role].fullmatch(text))


class Notation:
    """Reads cells against the texts in one column of ids."""

    def __init__(
        self, ids: Iterable[str], check_size: Callable[[int], None] = check_relations
    ) -> None:
        """`check_size` refuses too many references, so that a huge file is not read to its end."""
        self._check_size = check_size
        self.ids = dict.fromkeys(filter(None, ids))
        self._known = Ids((Typed(id, "") for id in self.ids), strict=False)
        self._short: dict[str, list[str]] = {}  # `7` for `007`, and `A` for `A. Fit cover`
        self._longest: dict[str, int] = {}  # by first token, the most tokens in an id
        for id in self.ids:
            if match := _CODE_FIRST.fullmatch(id[:200]):
                self._short.setdefault(folded(match[1] or match[2]), []).append(id)
            if tokens := _TOKEN.findall(folded(id[:200])):
                self._longest[tokens[0]] = max(len(tokens), self._longest.get(tokens[0], 0))
        self._read: dict[tuple[str, str], Listed] = {}
        self._count = 0

    def matches(self, text: str) -> list[str]:
        """The ids that one reference could mean."""
        return self._known.matches(text) or self._short.get(folded(text), [])

    def named(self, text: str) -> tuple[str, ...]:
        """The ids in a cell, or none at all if anything else is in it."""
        try:
            return self.parse(text).ids
        except InputError as error:
            if "limit" in error.cause:
                raise
            return ()

    def parse(self, text: str, role: str = "") -> Listed:
        """What a cell says. `role` tells which mark for an end of the line it may hold.

        Raises an `InputError` whose cause goes on from words such as "'a' comes after".
        """
        if (text, role) not in self._read:
            try:
                found = self._scan(text, role)
            except InputError:
                found = self._without_link_types(text, role)
            self._read[text, role] = found
            self._count += len(found.ids)
            self._check_size(self._count // 4)  # a cell is read for several roles
        return self._read[text, role]

    def _without_link_types(self, text: str, role: str) -> Listed:
        links = list(_LINK.finditer(text))
        try:
            found = self._scan(_LINK.sub(" ", text), role)
        except InputError:
            if all(text[link.start() - 1].isdecimal() for link in links):
                raise
            return self._scan(text, role)  # the letters were part of a word
        for link in links:
            lag = (link["lag"] or "").strip("0.,")
            if lag or not re.fullmatch(vocabulary.FINISH_TO_START, link["type"], re.I):
                fault = "a lag" if lag else f"a link of type {link['type']}"
                raise InputError(
                    f"{quote(text)}, which has {fault}; a line has only finish-to-start links "
                    "with no lag"
                )
        return found

    def _scan(self, text: str, role: str) -> Listed:
        pieces = [piece.strip() for piece in re.split("[,;]", text)]
        if all(piece in self.ids for piece in pieces):
            if len(pieces) > 1 and text in self.ids:
                raise InputError(f"{quote(text)}, which is ambiguous: an id, and a list of ids")
            return Listed(tuple(pieces), COMMA * (len(pieces) - 1))
        if not self.matches(text) and (is_no_one(text.strip("()[]")) or is_end_mark(text, role)):
            return Listed()
        text = unicodedata.normalize("NFC", text)
        tokens, joints, between = list(_TOKEN.finditer(text)), "", ""
        ids: list[str] = []
        i, says_none = 0, False
        while i < len(tokens):
            word, (id, length) = tokens[i][0], self._id_at(text, tokens, i)
            joint = _JOINTS.get(word.casefold())
            # In `A e B`, the small letter is a conjunction even if there is an operation E.
            is_joint = joint and length == 1 and id != word and word.islower() != text.islower()
            if id and not is_joint:
                joints += _joint(between) if ids else ""
                ids.append(id)
                between = ""
            elif joint is not None and (ids or joint != DASH or text[1:2].isspace()):
                between += joint
            elif word != "_" and (is_no_one(word) or is_end_mark(word, role)) and word != "-":
                says_none = True
            else:
                raise self._unknown(text, tokens[i].start())
            i += length
        if not ids and not says_none and set(text) - set(",; "):
            raise self._unknown(text, 0)
        return Listed(tuple(ids), joints)

    def _id_at(self, text: str, tokens: list[re.Match[str]], i: int) -> tuple[str, int]:
        """The longest id that begins at this token, and its length in tokens."""
        most = self._longest.get(folded(tokens[i][0]), 1)
        most += sum(token[0] == "\n" for token in tokens[i : i + most + 2])
        for length in range(min(most, len(tokens) - i), 0, -1):
            last = tokens[i + length - 1]
            typed = text[tokens[i].start() : last.end()]
            if last[0] != "\n" and (found := self.matches(typed)):
                if len(found) > 1:
                    options = " or ".join(map(quote, found[:5]))
                    raise InputError(f"{quote(typed)}, which could be {options}")
                return found[0], length
        return "", 1

    def _unknown(self, text: str, at: int) -> InputError:
        before, after = re.split("[,;|\n]", text[:at])[-1], re.split("[,;|\n]", text[at:])[0]
        piece = (before + after).strip()
        return InputError(f"the unknown id {quote(piece)}{self._known.advice(piece)}")


def _joint(signs: str) -> str:
    """Of the signs between two ids, the one that counts."""
    return next((joint for joint in (BRACKET, ARROW, COMMA, RANGE, DASH) if joint in signs), COMMA)
