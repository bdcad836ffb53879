"""What a column's heading says that the column holds.

This is a hint only: the columns stage weighs it against the cells below.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from instances.drafts.units import UNITS, stated_unit
from instances.drafts.values import keyword
from instances.tables import vocabulary


class Meaning(NamedTuple):
    """A role, and how plainly the heading states it: of two headings, the lower rank wins."""

    role: str = ""
    rank: int = 0


PLAIN = 1  # the highest rank of the plain headings, which no other wording displaces
MEASURED = 3  # a time as observed, before rating and allowances
NAMED = 4  # a description, which may serve as the id
LOOSE = 5  # a hint among unknown words, which counts only where the cells bear it out

_PLAIN = {
    name: Meaning(role, rank)
    for role, rank, names in vocabulary.PLAIN_HEADINGS
    for name in names.split()
}
_OF_IDS = vocabulary.OPERATION | vocabulary.CODE | vocabulary.SERIAL | vocabulary.NAME
_KINDS_OF_TIME = vocabulary.STANDARD | vocabulary.MEASURED | vocabulary.OPERATION
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


def words(heading: str) -> list[str]:
    """A heading's words and numbers, in lower case and the singular, without what is bracketed."""
    return list(_words(heading[:200]))


@lru_cache(maxsize=4096)
def _words(heading: str) -> tuple[str, ...]:
    text = _BRACKETS.sub(" ", heading).replace("#", " no ").replace("№", " no ")
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold().replace("activities", "activity")
    found = re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    return tuple(w[:-1] if re.fullmatch(r".{2,}[^su]s|ids|nos|ops", w) else w for w in found)


def all_words(heading: str) -> list[str]:
    """As `words`, with what is bracketed."""
    return words(re.sub(r"[][()]", " ", heading[:200]))


@lru_cache(maxsize=4096)
def meaning(heading: str) -> Meaning:
    """The role that a heading names or hints at, which may be none."""
    if plain := _PLAIN.get(keyword(_BRACKETS.sub("", heading[:200]).strip(" .:#*?"))):
        return plain
    said = [part for word in words(heading) for part in _run_on(word) or [word]]
    if not said:
        return _hint(heading, said)
    for role, pattern in vocabulary.RESTRICTION_HEADINGS.items():
        if pattern.fullmatch(" ".join(said)):
            return Meaning(role)
    if role := _relation_role(said):
        return Meaning(role, 2 if vocabulary.IMMEDIATE & set(said) else 3)
    if rank := _rank_as_time(said):
        return Meaning("time", rank)
    found = set(said) - vocabulary.FILLER
    if found and found <= _OF_IDS and found != {"s"}:
        if found & vocabulary.NAME:
            return Meaning("id", NAMED)
        return Meaning("id", 2 if found & vocabulary.OPERATION else 3)
    return _hint(heading, said)


def is_other_figure(heading: str) -> bool:
    """Whether the heading names a figure that goes with a time, such as its deviation."""
    said = all_words(heading)
    if vocabulary.INCLUDING & set(said):
        return False
    is_minimum = said[:1] == ["min"] and len(words(heading)) > 1
    patterns = vocabulary.PERCENT, vocabulary.RATE, vocabulary.TIMES_OVER
    is_ratio = any(pattern.search(heading[:200]) for pattern in patterns)
    return bool(vocabulary.OTHER_FIGURE & set(said) or is_minimum or is_ratio)


def names_time(heading: str) -> bool:
    """Whether the heading has a word for time, or a unit of it."""
    text = heading[:200].casefold()
    # A lone `S`, `M` or `H` may be a size or a model.
    unit = stated_unit(re.sub(r"(?<![(\[/])\b[smh]\b", "", text))
    return bool(unit or vocabulary.TIME_IN_ANY_LANGUAGE.search(text))


def names_tasks(heading: str) -> bool:
    """Whether the heading is one for ids or names, perhaps with an owner, as in `Anna's tasks`."""
    role, rank = meaning(heading)
    if role and (role, rank) != ("id", LOOSE):
        return role == "id"
    said = words(heading)
    if " ".join(said) in vocabulary.NUMBER:
        return True
    is_other = vocabulary.NOT_A_RELATION & set(said) or _counts(said)
    return bool(vocabulary.OPERATION & set(said[-1:])) and not is_other


def names_things(heading: str) -> bool:
    """Whether the heading is for texts that are no tasks, such as tools, stations or remarks."""
    return bool(set(words(heading)) & (vocabulary.NOT_A_NAME - vocabulary.WORKER))


def is_unnamed(heading: str) -> bool:
    """Whether the heading is blank, a number, or what a program puts in place of a blank."""
    is_letter = heading.casefold() in ("p", "v", "x")
    return not is_letter and bool(vocabulary.UNNAMED.fullmatch(heading))


def stem(heading: str) -> list[str]:
    """The words that `Predecessor`, `Predecessor 2` and `Other predecessors` have in common."""
    return [w for w in words(heading) if not w.isdecimal() and w not in vocabulary.FURTHER]


def is_further(heading: str) -> bool:
    """Whether the heading counts itself among several, as `Predecessor 2` does."""
    return stem(heading) != words(heading) or bool(re.search(r"[(\[]\d+[)\]]", heading))


def _hint(heading: str, said: list[str]) -> Meaning:
    """The role that some of the words suggest, when the others are unknown."""
    if not _counts(said):
        for role, pattern in vocabulary.RELATION_HINTS.items():
            if any(map(pattern.match, said)):
                return Meaning(role, LOOSE)
    is_kind_of_time = bool(said) and set(said) <= vocabulary.AVERAGE | _KINDS_OF_TIME
    if (is_kind_of_time or names_time(heading)) and not is_other_figure(heading):
        return Meaning("time", LOOSE)
    return Meaning("id", LOOSE) if vocabulary.NAME & set(said[-1:]) else Meaning()


def _run_on(word: str) -> list[str]:
    """The known words that `TASKTIME` is made of, or none."""
    if word in vocabulary.RUN_ON_PARTS:
        return [word]
    if not 3 < len(word) <= 40:
        return []
    for cut in range(len(word) - 2, 1, -1):
        if word[:cut] in vocabulary.RUN_ON_PARTS and (rest := _run_on(word[cut:])):
            return [word[:cut], *rest]
    return []


def _counts(said: list[str]) -> bool:
    return bool(vocabulary.HOW_MANY.search(" ".join(said)))


def _relation_role(said: list[str]) -> str:
    """`after`, `successors` or nothing."""
    beside = vocabulary.WITH_RELATIONS | vocabulary.FURTHER
    phrase = " ".join(word for word in said if word not in beside and not word.isdecimal())
    if _counts(said) or (phrase in vocabulary.EITHER_SIDE and said[0] in vocabulary.OPERATION):
        return ""
    roles = vocabulary.RELATION_WORDS.items()
    return next((role for role, pattern in roles if pattern.fullmatch(phrase)), "")


def _rank_as_time(said: list[str]) -> int:
    """The rank of a heading that names a time in known words only, or else 0."""
    found = set(said) - vocabulary.FILLER
    units = {word for word in found if UNITS.get(word, "days") != "days"}
    if said[0] == "min" and len(said) > 1:
        return 0  # a minimum
    if not (found & vocabulary.TIME or units - {"s", "m", "h"} or found == {"work", "content"}):
        return 0
    if not found <= vocabulary.TIME | _KINDS_OF_TIME | vocabulary.WITH_TIME | units | {"content"}:
        return 0
    is_final = found & (vocabulary.TIME | vocabulary.STANDARD) and not found & vocabulary.MEASURED
    return 2 if is_final else MEASURED
