"""Reading one column of predecessors or successors into arcs between rows."""

import itertools
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ealb_core.model.errors import InputError, quote
from instances.drafts.references import is_no_one
from instances.drafts.values import Typed
from instances.tables.grid import TableRow
from instances.tables.questions import Questions
from instances.tables.relations.targets import Targets
from instances.tables.words import labels
from instances.tables.words.notation import ARROW, BRACKET, COMMA, DASH, RANGE, Listed, is_end_mark

_ROW_OF_A_MATRIX = re.compile(r"\W*[01]([ ,;|]+[01]){2,}\W*")
_LATE_ONE = re.compile(r"\d\W+1")  # a list that is padded with zeros has its 1 first


class Arc(NamedTuple):
    """A relation between two rows, and the cell that states it."""

    earlier: TableRow
    later: TableRow
    place: str


class _Cell(NamedTuple):
    """A cell of relations, and the row that they belong to."""

    listed: Listed
    own: TableRow
    role: str
    place: str


def column_arcs(targets: Targets, column: int, questions: Questions) -> list[Arc]:
    """The relations in one column. A cell that cannot be read becomes a question."""
    role = targets.columns.roles[column].role
    for row in targets.ids:
        text = row.text(column)
        if _ROW_OF_A_MATRIX.fullmatch(text) and _LATE_ONE.search(text):
            cause = "looks like a row of a matrix; give each 0 and 1 a cell of its own"
            questions.ask(row.place(column), f"{quote(text)} {cause}")
            return []
    cells = dict(_lists(targets, column, role, questions))
    as_pairs = _are_pairs(targets, cells)
    has_commas = any(COMMA in listed.joints for listed in cells.values())
    arcs: list[Arc] = []
    for row, listed in cells.items():
        cell = _Cell(listed, targets.owner.get(row, row), role, row.place(column))
        with questions.noting(cell.place):
            if not (as_pairs or ARROW in listed.joints):
                arcs += _list_arcs(targets, cell, has_commas, questions)
            elif listed.pairs():
                arcs += _pair_arcs(targets, cell, questions)
            else:
                raise InputError(f"{quote(row.text(column))} does not fall into pairs")
    return arcs


def _lists(
    targets: Targets, column: int, role: str, questions: Questions
) -> Iterator[tuple[TableRow, Listed]]:
    """The ids in each cell of the column that names any."""
    if end_mark := _unknown_end_mark(targets, column, role):
        questions.warn(f"{quote(end_mark)} is no id, and is taken for an end of the line")
    for row in targets.body:
        text, style = row.text(column), row.style(column)
        id = targets.ids.get(targets.owner.get(row, row))
        if id is None:  # the row is no operation, but may hand its relations on
            if targets.notation.named(text):
                yield row, targets.notation.parse(text)
        elif text not in ("", end_mark) and not row.void(column):  # the rows stage asks about those
            with questions.noting(row.place(column)):
                text = _as_meant(targets, row, column, questions)
                if style.struck:
                    place = row.place(column)
                    questions.warn(f"{place}: {quote(text)} is struck through, but is read")
                try:
                    listed = targets.notation.parse(text, role)
                except InputError as error:
                    verb = "comes after" if role == "after" else "comes before"
                    raise InputError(f"operation {quote(id)} {verb} {error.cause}") from None
                if listed.ids:
                    yield row, listed


def _unknown_end_mark(targets: Targets, column: int, role: str) -> str:
    """Words before the first operation, or after the last, mark the line's end if no id has any."""
    rows = list(targets.ids)
    text = rows[0 if role == "after" else -1].text(column) if rows else ""
    if targets.notation.named(text) or is_no_one(text) or is_end_mark(text, role):
        return ""
    ids_are_codes = all(map(labels.is_code, itertools.islice(targets.ids.values(), 50)))
    is_words = not (re.search(r"\d", text) or labels.is_code(text) or text == '"')
    is_mark = (ids_are_codes and is_words) or is_end_mark(text.partition(" ")[0], role)
    return text if is_mark else ""


def _as_meant(targets: Targets, row: TableRow, column: int, questions: Questions) -> str:
    """A workbook stores the id 1.10 as the number 1.1, and may show it as either."""
    (stored, place), shown = row.cell(column), row.style(column).shown
    forms = (shown, stored, f"{stored}0") if "." in stored and shown else (stored,)
    ids = [id for id in dict.fromkeys(forms) if id in targets.rows_of]
    if len(ids) < 2 or targets.rows_of[ids[0]] == targets.rows_of[ids[1]]:
        return ids[0] if ids else stored
    if shown not in ids or shown == stored:
        questions.warn(
            f"{place}: the number {stored} is read as the id {ids[0]}; if {ids[1]} is meant, "
            "type it as text"
        )
        return ids[0]
    cause = f"the cell shows {shown} and stores {stored}, and both are ids"
    word = questions.choose(place, cause, "as-shown", "as-stored")
    return shown if word == "as-shown" else stored


def _are_pairs(targets: Targets, cells: Mapping[TableRow, Listed]) -> bool:
    """A list never holds its own row's id, so `(1,2)` beside operation 2 is a pair."""
    shows = (
        BRACKET in listed.joints or any(row in targets.rows_of.get(id, ()) for id in listed.ids)
        for row, listed in cells.items()
    )
    return all(listed.pairs() for listed in cells.values()) and any(shows)


def _pair_arcs(targets: Targets, cell: _Cell, questions: Questions) -> Iterator[Arc]:
    for pair in cell.listed.pairs():
        first, second = (targets.row(id, cell.place, questions, cell.own) for id in pair)
        # `(4,2)` beside operation 4 names its predecessor, if that stands above.
        is_turned = cell.role == "after" and first is cell.own and ARROW not in cell.listed.joints
        is_turned &= targets.position[second] < targets.position[first]
        yield Arc(second, first, cell.place) if is_turned else Arc(first, second, cell.place)


def _list_arcs(targets: Targets, cell: _Cell, has_commas: bool, questions: Questions) -> list[Arc]:
    """`has_commas` says that the column writes lists with commas, so that a dash makes a range."""
    listed, own, role, place = cell
    rows = [targets.row(id, place, questions, own, role) for id in listed.ids]
    found = rows[:1]
    for i, joint in enumerate(listed.joints):
        between = targets.between(rows[i], rows[i + 1]) if joint in (DASH, RANGE) else []
        if between and own not in between:
            ends = Typed(f"{listed.ids[i]}-{listed.ids[i + 1]}", place)
            if joint == RANGE or _is_range(targets, ends, has_commas, questions):
                found += between
        found.append(rows[i + 1])
    return [Arc(row, own, place) if role == "after" else Arc(own, row, place) for row in found]


def _is_range(targets: Targets, ends: Typed, has_commas: bool, questions: Questions) -> bool:
    """Whether `1-3` includes 2."""
    if has_commas and "lists" not in questions.assumed:
        return True
    if targets.dashes_separate and "ranges" not in questions.assumed:
        return False
    cause = f"{quote(ends.text)} could be a range or a list"
    return questions.choose(ends.place, cause, "ranges", "lists") == "ranges"
