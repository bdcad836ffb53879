"""Relations as a matrix: a column for each operation, with a mark where two are related.

It may stand in the task table (`links.py`) or on a sheet of its own (`pairs.py`).
"""

import re
from collections.abc import Mapping, Sequence

from instances.drafts.references import is_no_one
from instances.tables import vocabulary
from instances.tables.findings import Link
from instances.tables.grid import TableRow, one_line
from instances.tables.questions import Questions
from instances.tables.roles import LINKS
from instances.tables.table import Header
from instances.tables.words import headings, labels
from instances.tables.words.notation import Notation

_MARK = vocabulary.MATRIX_MARK
_READINGS = ("row-after-column", "row-before-column")


def find_matrix(
    header: Header, rows: Sequence[TableRow], id: int, free: Sequence[int]
) -> dict[int, str]:
    """The id that each column of a matrix stands for, or nothing if there is no matrix."""
    ids = [one_line(row.text(id)) for row in rows]
    notation, heads, numbered = Notation(ids), {}, {}
    for column in free:
        heading = header.heading(column)
        tail = re.search(r"(\d+|(?<=[\s_.])[^\s_.]+?)\W*$", heading[:200])
        if found := notation.matches(heading) or (notation.matches(tail[1]) if tail else []):
            heads[column] = found[0]
        elif tail and tail[1].isdecimal() and 0 < int(tail[1]) <= len(ids):
            numbered[column] = ids[int(tail[1]) - 1]
    heads = max(heads, numbered, key=len)
    named = set(heads.values())  # any other row may be a total
    listed = [
        row for row, text in zip(rows, ids, strict=True) if text in named or labels.is_code(text)
    ]
    heads = {
        c: head for c, head in heads.items() if all(is_matrix_entry(row.text(c)) for row in listed)
    }
    marked = {column for column in heads for row in rows if _MARK.fullmatch(row.text(column))}
    if len(set(heads.values())) < max(2, len(heads)) or not marked:
        return {}
    if all(header.meaning(column).role in LINKS for column in heads):
        # A list that is spread over columns would not have the id 1 in a later one.
        return heads if marked - {min(heads)} or not notation.matches("1") else {}
    return heads if len(heads) >= 0.6 * len(set(ids)) and len(heads) > 2 else {}


def matrix_links(
    header: Header,
    rows: Sequence[TableRow],
    id: int,
    heads: Mapping[int, str],
    questions: Questions,
) -> list[Link]:
    """The marks as relations. Unless all run down the table, or the headings say, ask which way."""
    position = {one_line(row.text(id)): i for i, row in enumerate(rows)}
    marks = [
        Link(head, one_line(row.text(id)), row.place(column))
        for row in rows
        for column, head in heads.items()
        if _MARK.fullmatch(row.text(column)) and row.text(id) and head != one_line(row.text(id))
    ]
    sides = {position[mark.earlier] > position[mark.later] for mark in marks}
    roles = {headings.meaning(" ".join(header.heading(c).split()[:-1])).role for c in heads}
    roles |= {header.meaning(column).role for column in heads}
    said = {role == "successors" for role in roles if role in LINKS}
    evidence = said if len(said) == 1 and len(sides) > 1 else said | sides
    is_unheaded = len({header.heading(column) for column in heads}) < len(heads)
    if is_unheaded or len(evidence) > 1 or set(_READINGS) & set(questions.assumed):
        cause = "this matrix could be read in either direction"
        if is_unheaded:
            cause = "these cells look like a matrix, with a column for each operation in turn"
        evidence = {questions.choose(header.place(min(heads)), cause, *_READINGS) == _READINGS[1]}
    return [Link(b, a, place) for a, b, place in marks] if True in evidence else marks


def is_matrix_entry(text: str) -> bool:
    """Whether the text is a mark, says that there is none, or is an error in place of either."""
    is_none = is_no_one(text) or text.casefold() in vocabulary.NO_MATRIX_MARK
    return is_none or bool(_MARK.fullmatch(text) or vocabulary.ERROR_VALUE.fullmatch(text))
