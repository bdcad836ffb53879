"""Reading one sheet of relations that are kept apart from the tasks.

It may have a pair in each row or in each cell, or a matrix. `pair_sheets.py` chooses the sheet.
"""

import itertools
from collections.abc import Sequence

from ealb_core.model.errors import InputError, quote
from instances.drafts.reading import Reading
from instances.drafts.references import is_no_one
from instances.tables import vocabulary
from instances.tables.columns.matrix import find_matrix, matrix_links
from instances.tables.findings import Link, RelationPairs
from instances.tables.grid import Sheet, TableRow, width
from instances.tables.questions import Answer, Questions
from instances.tables.roles import named_columns
from instances.tables.table import Header
from instances.tables.words import headings
from instances.tables.words.notation import COMMA, DASH, Notation


def pair_header(sheet: Sheet, reading: Reading) -> tuple[Header, int, int] | None:
    """The first row that heads an earlier and a later side, and those two columns."""
    headers = (Header(sheet, (row,)) for row in sheet.top)
    return next(((h, *ends) for h in headers if (ends := _ends(h, reading))), None)


def explicit_ends(row: TableRow) -> tuple[int, int] | None:
    """The columns under such words as `From` and `To`."""
    said = [set(headings.words(cell)) - vocabulary.WITH_PAIR_HEADINGS for cell in row.cells]
    found = (
        (said.index({earlier}), said.index({later}))
        for earlier, later in vocabulary.PAIR_HEADINGS
        if {earlier} in said and {later} in said
    )
    return next(found, None)


def is_precedence(sheet: Sheet, pairs: RelationPairs, notation: Notation) -> bool:
    """Whether pairs with no known heading put the line in order, by their words or their reach."""
    said = " ".join([sheet.title, *(text for row in sheet.top[:2] for text in row.cells)])
    touched = {id for link in pairs.links for id in link[:2]}
    is_whole = len(touched) >= 0.7 * len(notation.ids) and not pairs.passed_over
    is_called_so = bool(vocabulary.PAIRS_OF_PRECEDENCE.search(said))
    return not vocabulary.OTHER_PAIRS.search(said) and (is_whole or is_called_so)


def read_pairs(
    sheet: Sheet, notation: Notation, reading: Reading, questions: Questions
) -> RelationPairs:
    """The relations on a sheet. With no header, the first of a pair is the earlier.

    A cell that is no pair of ids is an `InputError`.
    """
    if found := pair_header(sheet, reading):
        header, earlier, later = found
        return _in_columns(header, earlier, later, notation, questions)
    rows = sheet.rows
    titles = list(itertools.takewhile(lambda r: not any(map(notation.named, r.cells)), rows[:3]))
    rows = rows[len(titles) :]
    if not rows:
        return RelationPairs()
    first = next(column for column, text in enumerate(rows[0].cells) if text)
    matrix, body = Header(sheet, (rows[0],)), rows[1:]
    id = next((column for column, text in enumerate(body[0].cells) if text), 0) if body else 0
    if heads := find_matrix(matrix, body, id, range(id + 1, width(body) + len(body))):
        for row, column in itertools.product(body, heads):
            if row.void(column) and row.text(id) in heads.values():
                raise InputError(row.void(column), place=row.place(column))
        links = matrix_links(matrix, body, id, heads, questions)
        ends = (
            (_ids(a, place, notation), _ids(b, place, notation), place) for a, b, place in links
        )
        return RelationPairs(tuple(Link(a[0], b[0], place) for a, b, place in ends if a and b))
    if all(_holds_pairs(row, notation) for row in rows[:20] if row.filled != ("-1,-1",)):
        return RelationPairs(tuple(link for row in rows for link in _in_cells(row, notation)))
    if all(_holds_pairs(row.part([first + 1]), notation, marked=True) for row in rows):
        cells = (row.part([first + 1]) for row in rows)  # the rows are numbered
        return RelationPairs(tuple(link for row in cells for link in _in_cells(row, notation)))
    header = Header(sheet, tuple(titles[-1:]))
    pairs = _in_columns(header, first, first + 1, notation, questions)
    position = {id: i for i, id in enumerate(notation.ids)}
    sides = {position[link.earlier] < position[link.later] for link in pairs.links}
    if header.heading(first) and header.heading(first + 1) and sides != {True}:
        ways = [(first, first + 1), (first + 1, first)][:: 1 if True in sides else -1]
        answers = (
            Answer(
                f"{quote(header.title(a))} comes first",
                (header.option("from", a), header.option("to", b)),
            )
            for a, b in ways
        )
        cause = "the headings do not say which side is the earlier"
        questions.ask(header.place(first), cause, *answers)
    return pairs


def _ends(header: Header, reading: Reading) -> tuple[int, int] | None:
    named = named_columns(reading)
    if "from" in named and "to" in named:
        a, b = (header.locate(named[role][-1]) for role in ("from", "to"))
        return (a[0], b[0]) if a and b and a != b and len(header.rows[0].filled) > 1 else None
    if ends := explicit_ends(header.rows[0]):
        return ends
    roles = [role if rank < headings.LOOSE else "" for role, rank in header.meanings]
    for earlier, later in (("after", "successors"), ("after", "id"), ("id", "successors")):
        if roles.count(earlier) == 1 and later in roles:
            return roles.index(earlier), roles.index(later)
    return None


def _ids(text: str, place: str, notation: Notation) -> Sequence[str]:
    try:
        listed = notation.parse(text)
    except InputError as error:
        raise InputError(f"the relation names {error.cause}", place=place) from None
    if listed.joints.strip(COMMA):
        raise InputError(f"{quote(text)} is no plain list; put commas between the ids", place=place)
    return listed.ids


def _holds_pairs(row: TableRow, notation: Notation, *, marked: bool = False) -> bool:
    """Whether each cell has whole pairs. A bare `1,2` must be alone, and is not `marked`."""
    listed = [notation.parse(text) for text in row.filled if notation.named(text)]
    is_marked = (len(row.filled) == 1 and not marked) or all(
        set(each.joints) != {COMMA} for each in listed
    )
    return bool(listed) and is_marked and all(each.pairs() for each in listed)


def _in_cells(row: TableRow, notation: Notation) -> list[Link]:
    links = []
    for column in range(len(row.cells)):
        text, place = row.cell(column)
        if text and text.replace(" ", "") != "-1,-1":
            pairs = notation.parse(text).pairs() if notation.named(text) else []
            if not pairs:
                _ids(text.replace(DASH, COMMA), place, notation)  # which names an unknown id
                raise InputError(f"{quote(text)} is not a pair", place=place)
            links += [Link(a, b, place) for a, b in pairs]
    return links


def _in_columns(
    header: Header, earlier: int, later: int, notation: Notation, questions: Questions
) -> RelationPairs:
    links: list[Link] = []
    passed_over: dict[str, None] = {}
    # Under `Task, Predecessor` a task may stand alone. Under `From, To` that is half a pair.
    alone = [column for column in (earlier, later) if header.meaning(column).role == "id"]
    if not alone and header.heading(later) and not _ends(header, Reading()):
        alone = [min(earlier, later)]  # under unknown headings, the first column may list the tasks
    for row in header.under(header.sheet.rows):
        a, b = row.cell(earlier), row.cell(later)
        if any(row.cells == own.cells for own in header.rows) or a.text == b.text == "-1":
            continue
        for column, text in enumerate(row.cells):
            if column in (earlier, later) or is_no_one(text):
                continue
            if headings.is_unnamed(header.heading(column)):
                cause = f"{quote(text)} is beside the pair; keep one pair a row, or quote a list"
                raise InputError(cause, place=row.place(column))
            passed_over[header.heading(column)] = None
        before, after = (_ids(*side, notation) for side in (a, b))
        if bool(a.text) != bool(b.text) and not any(map(row.text, alone)):
            cause = "the row names no task" if alone else "the pair has one side only"
            raise InputError(cause, place=(b if a.text else a).place)
        if before and after and (style := row.style(earlier)).struck | style.in_hidden_row:
            questions.warn(f"{a.place}: the pair is hidden or struck through, but is read")
        links += [Link(p, s, a.place) for p, s in itertools.product(before, after)]
    return RelationPairs(tuple(links), passed_over=tuple(passed_over))
