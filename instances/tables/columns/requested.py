"""The columns that the user has named with `--column`. They are taken before any other."""

import re

from ealb_core.model.errors import InputError, quote
from instances.tables.columns.facts import ColumnFacts, Taken, ask_which
from instances.tables.findings import IGNORED, Classification
from instances.tables.questions import Questions
from instances.tables.roles import IN_THE_TIME, LINKS, SHARED, requested_columns
from instances.tables.time_study.computed import time_columns
from instances.tables.words.expression import Expression, is_expression

_Way = list[tuple[str, list[int]]]  # each role, with the columns that its name could stand for


def requested_expression(facts: ColumnFacts) -> Expression | None:
    """The expression that the user has given for the times. A fault in it is an `InputError`."""
    name = requested_columns(facts.reading).get("time", [""])[-1]
    if not is_expression(name) or facts.header.locate(name):
        return None
    return facts.header.parse(name)


def take_requested(facts: ColumnFacts, questions: Questions) -> Taken:
    """The named columns. A name that no column has, or one with two roles, is an `InputError`."""
    header = facts.header
    requested = [
        (role, name)
        for role, names in requested_columns(facts.reading).items()
        for name in (names if role in SHARED else names[-1:])
        if (header.locate(name) or name != "none") and not (role == "time" and facts.expression)
    ]
    for role, name in requested:
        if not header.locate(name):
            cause = f"no column is {quote(name)}; the headings found are {header.listed()}"
            if role == "time" and re.search(r"\w ?[*+] ?\w", name):
                cause += "; in an expression, write each heading in brackets: [Time] * [Qty]"
            raise InputError(cause, place=header.where)
    taken: Taken = {}
    if facts.expression:
        taken = dict.fromkeys(facts.expression.columns, Classification(IN_THE_TIME, "--column"))
        taken[time_columns(header, facts.expression)[0]] = Classification("time", "--column")
    for role, columns in _located(facts, requested, questions):
        if len(columns) > 1 and role not in SHARED:
            ask_which(header, role, columns, questions)
        for column in columns if role in SHARED else columns[:1]:
            found = IGNORED if role == "ignore" else Classification(role, "--column")
            if taken.setdefault(column, found) != found:
                raise InputError("one column is given two roles", place="--column")
    return taken


def _located(facts: ColumnFacts, requested: list[tuple[str, str]], questions: Questions) -> _Way:
    """A name such as `B` may be a heading or a column's letter. The cells show which is meant."""
    header = facts.header
    by_heading = [(role, header.locate(name)) for role, name in requested]
    by_letter = [(role, header.by_letter(name) or header.locate(name)) for role, name in requested]
    fitting = [way for way in (by_heading, by_letter) if _fits(facts, way)] or [by_heading]
    if any(len(name) == 1 and not header.by_heading(name) for _, name in requested):
        fitting.reverse()  # some name is a letter and no heading, so the user speaks in letters
        for (role, first), (_, second) in zip(fitting[0], fitting[-1], strict=True):
            if first != second and role not in SHARED:
                ask_which(header, role, [first[0], second[0]], questions)
    return fitting[0]


def _fits(facts: ColumnFacts, way: _Way) -> bool:
    is_distinct = len({columns[0] for _, columns in way}) == len(way)
    return is_distinct and all(_could_hold(facts, role, columns[0]) for role, columns in way)


def _could_hold(facts: ColumnFacts, role: str, column: int) -> bool:
    texts = list(filter(None, (row.text(column) for row in facts.sample)))
    if role == "id":
        return facts.is_varied(column) and len(set(texts)) == len(texts)
    if role in LINKS:
        return any(text.strip("xX") for text in texts)
    return role != "time" or facts.is_numeric(column)
