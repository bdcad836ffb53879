"""What a column's heading says that the column holds."""

import re
from functools import lru_cache
from typing import NamedTuple

from ealb_core.model.instance import FLAGS
from instances.drafts.units import UNITS, stated_unit
from instances.drafts.values import keyword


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
    for role, rank, names in (
        ("id", 0, "id task_id operation_id task_no task_number"),
        ("id", 1, "task operation"),
        ("time", 0, "time duration task_time operation_time processing_time"),
        ("after", 0, "after predecessors predecessor immediate_predecessors immediate_predecessor"),
        ("enclave", 0, "enclave enclave_id"),
        ("enclave", 2, "enclaves enclave_name enclave_no"),
        ("kind", 0, "kind enclave_kind"),
        ("kind", 2, "enclave_type"),
        *((name, 0, name) for name in (*FLAGS, "stations", "min_station", "max_station")),
    )
    for name in names.split()
}


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_THING = _set("task operation op opn oper element elemental activity job step process work node")
_CODE = _set("id no nr num number code label letter symbol ref key index designation identifier")
_SERIAL = _set("s sl sr serial seq sequence item")
_NAME = _set("name description desc title detail")
_FILLER = _set("of the in per for a assembly piece pc unit each")
_TIME = _set("time duration dur smv sam ct")
_STANDARD = _set("standard std smv sam allowed")
_MEASURED = _set("observed normal basic cycle ct")
_OF_TIME = _set("processing performance required average avg mean est estimated expected value")
_OF_TIME |= _set("execution completion complete perform to needed")
_OF_LINKS = _THING | _CODE | _NAME | _FILLER | _set("immediate immediately imm direct directly s")
_OF_LINKS |= _set("list listed below relation relationship requirement constraint required is")
_FURTHER = _set("other additional also further more extra second third fourth st nd rd th first")
_BEFORE = re.compile(r"pre?d|prec|pred[ea]c+es+[oe]r|preced(ence|ent|ing)|prereq(uisite)?|prior")
_ALSO_BEFORE = _set("previous prev dependency dependencie dep antecedent precedessor")
_BEHIND = re.compile(r"suc+(es+or)?|follower|following|succeeding|next|subsequent|dependent")
_PHRASES = {
    "after": r"(that|which) (must )?precede|must follow( listed below)?|follow|preceded by"
    r"|depend(ent)? (up)?on|(must )?(comes? |be done |done |start |do )?after"
    r"|require|need|wait for",
    "successors": r"(that|which) (must )?follow|(must )?precede|followed by"
    r"|(must )?(come|be done) before",
}
# A column restricts the line only under one of these, so `Machine` and `Station` never do.
_RESTRICTIONS = {
    "together": r"(keep |must be )?together( group| label)?|same (work ?)?station( group)?",
    "together_with": r"(keep |must be )?together with|same (work ?)?station (as|with)",
    "apart": r"(keep |must be )?apart( group| label)?|(different|separate) (work ?)?station"
    r"|incompatibility group",
    "apart_from": r"(keep |must be )?apart from|incompatible (with|task|operation)"
    r"|not (on |at )?(the )?same (work ?)?station as",
    "zone": r"(work |station )?zone|zoning|zone (restriction|constraint)",
    "stations": r"(allowed|permitted|eligible|fixed|required) (work ?)?station"
    r"|station (allowed|range|restriction)",
    "min_station": r"(min|minimum|earliest) station",
    "max_station": r"(max|maximum|latest) station",
    "outline": r"outline (level|number)|wbs( code)?",
}
_TIME_STEM = re.compile(
    r"time|durat|dura[cçz]|durée|dauer|zeit|tiempo|temps|tempo\b|czas|waktu|tijd|süre"
    r"|врем|时间|工时|時間|\b(smv|sam)\b"
)
AVERAGE = _set("mean average avg expected median μ")
_NOT_THE_TIME = _set(
    "dev deviation sd stdev stddev sigma σ variance var spread range max maximum minimum "
    "optimistic pessimistic cumulative cum running takt idle slack start finish end date rate cost "
    "setup wait waiting walk walking lead allowance rating target capacity tolerance"
)
_PERCENT = re.compile(r"^\D*(%|\b(percent(age)?|pct|share)\b)", re.I)  # but not `Time + 15%`
_COUNT = _set("count many total")
_VOCABULARY = _OF_LINKS | _SERIAL | _TIME | _STANDARD | _MEASURED | _OF_TIME | _ALSO_BEFORE
_VOCABULARY |= _set("predecessor pred precedence preceding successor succ next after sec min")
_VOCABULARY |= _set("second minute")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_UNNAMED = re.compile(r"(unnamed|column|col|field|p|v|x)?[\s:_.#]*\d*(st|nd|rd|th)?", re.I)


def words(heading: str) -> list[str]:
    """A heading's words and numbers, in lower case and the singular, without what is bracketed."""
    text = _BRACKETS.sub(" ", heading[:200]).replace("#", " no ").replace("№", " no ")
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold().replace("activities", "activity")
    found = re.findall(r"[^\W\d_]+|\d+", text)
    return [w[:-1] if re.fullmatch(r".{2,}[^su]s|ids|nos|ops", w) else w for w in found]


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
    for role, form in _RESTRICTIONS.items():
        if re.fullmatch(form, " ".join(said)):
            return Meaning(role)
    if role := _link(said):
        return Meaning(role, 2 if {"immediate", "direct"} & set(said) else 3)
    if rank := _time(said):
        return Meaning("time", rank)
    found = set(said) - _FILLER
    if found and found <= _THING | _CODE | _SERIAL | _NAME and found != {"s"}:
        return Meaning("id", NAMED if found & _NAME else 2 if found & _THING else 3)
    return _hint(heading, said)


def is_other_figure(heading: str) -> bool:
    """Whether the heading names a figure that goes with a time, such as its deviation."""
    said = all_words(heading)
    if {"with", "incl", "including"} & set(said):
        return False
    is_least = said[:1] == ["min"] and len(words(heading)) > 1
    return bool(_NOT_THE_TIME & set(said) or is_least or _PERCENT.search(heading[:200]))


def names_time(heading: str) -> bool:
    """Whether the heading has a word for time, or a unit of it."""
    text = heading[:200].casefold()
    # A lone `S`, `M` or `H` may be a size or a model.
    return bool(_TIME_STEM.search(text) or stated_unit(re.sub(r"(?<![(\[/])\b[smh]\b", "", text)))


def _hint(heading: str, said: list[str]) -> Meaning:
    if not _is_count(said):
        if any(re.match(r"predec+es+or$|preced(ence|ing)|prereq|pred$|upstream", w) for w in said):
            return Meaning("after", LOOSE)
        if any(re.match(r"suc+es+or$|follower|downstream", word) for word in said):
            return Meaning("successors", LOOSE)
    figure = bool(said) and set(said) <= AVERAGE | _STANDARD | _MEASURED | _THING
    if (figure or names_time(heading)) and not is_other_figure(heading):
        return Meaning("time", LOOSE)
    return Meaning("id", LOOSE) if _NAME & set(said[-1:]) else Meaning()


def _run_on(word: str) -> list[str]:
    """The known words that `TASKTIME` is made of, or none."""
    if word in _VOCABULARY or len(word) > 40:
        return [word] if word in _VOCABULARY else []
    for cut in range(len(word) - 2, 1, -1):
        if word[:cut] in _VOCABULARY and (rest := _run_on(word[cut:])) and len(word) > 3:
            return [word[:cut], *rest]
    return []


def _is_count(said: list[str]) -> bool:
    is_led = said[:1] in (["num"], ["no"], ["number"], ["n"])
    return is_led or bool(_COUNT & set(said) or re.search(r"\b(no|num\w*) of\b", " ".join(said)))


def is_unnamed(heading: str) -> bool:
    """Whether the heading is blank, a number, or what a program puts in place of a blank."""
    return heading.casefold() not in ("p", "v", "x") and bool(_UNNAMED.fullmatch(heading))


def stem(heading: str) -> list[str]:
    """The words that `Predecessor`, `Predecessor 2` and `Other predecessors` have in common."""
    return [word for word in words(heading) if not word.isdecimal() and word not in _FURTHER]


def is_further(heading: str) -> bool:
    """Whether the heading counts itself among several, as `Predecessor 2` does."""
    return stem(heading) != words(heading) or bool(re.search(r"[(\[]\d+[)\]]", heading))


def _link(said: list[str]) -> str:
    if _is_count(said):
        return ""
    rest = [w for w in said if w not in _OF_LINKS | _FURTHER and not w.isdecimal()]
    if len(rest) == 1 and (_BEFORE.fullmatch(rest[0]) or rest[0] in _ALSO_BEFORE):
        return "after"
    if len(rest) == 1 and _BEHIND.fullmatch(rest[0]):
        return "successors"
    phrase = " ".join(rest)
    if phrase in ("precede", "must precede") and said[0] in _THING:
        return ""  # `Tasks must precede` is said of either side
    return next((role for role, form in _PHRASES.items() if re.fullmatch(form, phrase)), "")


def _time(said: list[str]) -> int:
    found = set(said) - _FILLER
    units = {word for word in found if UNITS.get(word, "days") != "days"}
    if said[0] == "min" and len(said) > 1:
        return 0  # a minimum
    if not (found & _TIME or units - {"s", "m", "h"} or found == {"work", "content"}):
        return 0
    if not found <= _TIME | _STANDARD | _MEASURED | _OF_TIME | _THING | units | {"content"}:
        return 0
    return MEASURED if found & _MEASURED or not found & (_TIME | _STANDARD) else 2
