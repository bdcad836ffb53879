"""A row with no time, for `classify.py`: a title, a note, or an operation whose time is missing."""

import re

from instances.drafts.references import is_no_one
from instances.tables.findings import END_MARK, FIGURE, IN_DOUBT, NOTE, OPERATION, SECTION
from instances.tables.grid import TableRow
from instances.tables.rows.facts import FOOT, TableFacts
from instances.tables.rows.verdicts import RowVerdict
from instances.tables.words import labels
from instances.tables.words.notation import is_end_mark


def classify_untimed(facts: TableFacts, row: TableRow) -> RowVerdict:
    """The verdict on a row whose cell of time is empty, or holds no time."""
    i, pattern = facts.position[row], facts.pattern
    id, time, label = facts.id_of(row), facts.time_of(row), facts.label(row)
    if is_end_mark(id or label) and is_no_one(time):
        return RowVerdict(END_MARK, "it has no time")
    if row in facts.related:
        return RowVerdict(OPERATION, "it has a relation")
    is_inside = pattern.fits(id) or not (i >= facts.set_off or pattern.clashes(id))
    is_unreadable = row.style(facts.time).fault or row.void(facts.time)
    if is_unreadable and id and is_inside and not labels.is_total(label):
        return RowVerdict(OPERATION, "its time is not readable")
    name = row.text(facts.name)
    if is_unreadable and name and not (labels.is_total(name) or labels.is_figure(name) or id):
        return RowVerdict(IN_DOUBT, "it has no id")

    is_last = not any(other in facts.values for other in facts.body[i + 1 : i + 1 + FOOT])
    kind = NOTE if is_last or i > facts.last_related >= 0 else SECTION
    if not id or all(is_no_one(text) or labels.is_zero(text) for text in row.filled):
        return RowVerdict(kind, "it has no id and no time")
    if labels.is_note(id) or labels.is_figure(id) or labels.is_total(id):
        return RowVerdict(NOTE, "by its words, and it has no time")
    if pattern.clashes(id) or row.style(facts.id).spans:
        return RowVerdict(kind, "it has no time, and no id like the others")
    if is_last and row.filled == (id,) and pattern.fits(id) and facts.described:
        return RowVerdict(NOTE, "it is numbered in advance")
    if time and len(row.filled) > 1 and i in facts.gaps and not pattern.fits(id):
        return RowVerdict(kind, "it has no time, and it heads another table")
    if look := _look_of_a_note(facts, row) if is_last else _look_of_a_title(facts, row):
        return RowVerdict(kind, f"it has no time, and {look}")
    if not re.search(r"\d", time):
        return RowVerdict(IN_DOUBT, "its time is missing, as that of a title or a note would be")
    if i > facts.last_related and is_last and not pattern.fits(id):
        return RowVerdict(FIGURE, "its number is no time", signs=())
    return RowVerdict(OPERATION)


def _worded_column(facts: TableFacts, row: TableRow) -> int:
    return facts.name if facts.pattern.are_codes and row.text(facts.name) else facts.id


def _look_of_a_note(facts: TableFacts, row: TableRow) -> str:
    """What marks a row under the last operation as a note, if anything does."""
    column = _worded_column(facts, row)
    text = row.text(column)
    longest = max((len(other.text(column).split()) for other in facts.usual), default=0)
    is_sentence = len(text.split()) >= max(5, longest + 3) or text.endswith(".")
    if is_sentence and not facts.pattern.are_codes:
        return "it is a sentence"
    is_set_off = facts.position[row] >= facts.set_off
    return "it is set off" if is_set_off and not facts.pattern.fits(facts.id_of(row)) else ""


def _look_of_a_title(facts: TableFacts, row: TableRow) -> str:
    """What marks a row among the operations as a title, if anything does."""
    column, pattern = _worded_column(facts, row), facts.pattern
    text = row.text(column)
    if facts.stands_out(row, column):
        return "it stands out"
    if len(row.filled) > (1 if column == facts.id else 2):
        return ""
    if pattern.are_codes and not pattern.fits(facts.id_of(row)):
        return "no id like the others"
    is_apart = not pattern.are_codes and (facts.described or facts.position[row] in facts.gaps)
    is_habit = facts.has_titles and not pattern.fits(text)
    return "it heads the rows below" if labels.is_section(text) or is_apart or is_habit else ""
