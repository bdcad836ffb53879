"""Finding the relations among the sheets beside a task table. `pairs.py` reads each sheet."""

from typing import NamedTuple

from ealb_core.model.errors import InputError, quote
from instances.drafts.reading import Reading
from instances.tables.columns import pairs
from instances.tables.findings import ColumnRoles, RelationPairs
from instances.tables.grid import Sheet, width
from instances.tables.questions import NO_RELATIONS, Answer, Questions, Remarks
from instances.tables.roles import LINKS, requested_columns
from instances.tables.table import ESSENTIALS, Table
from instances.tables.words.notation import Notation


class _PairSheet(NamedTuple):
    sheet: Sheet
    pairs: RelationPairs
    remarks: Remarks
    is_meant: bool  # the user or its headings call these pairs the relations


def mentions_of_ids(table: Table, reading: Reading) -> tuple[list[str], bool]:
    """Texts beside the table that may name its ids, and whether they are headed as pairs."""
    headed = [s for s in table.beside if reading.relations or pairs.pair_header(s, reading)]
    is_complete = table.header.essentials_named(reading) == ESSENTIALS
    narrow = [] if is_complete else [sheet for sheet in table.beside if width(sheet.top) < 4]
    texts = [text for sheet in headed or narrow for row in sheet.top for text in row.cells]
    return texts, bool(headed)


def find_pairs(
    table: Table, columns: ColumnRoles, notation: Notation, reading: Reading, questions: Questions
) -> RelationPairs:
    """The relations on the sheet that the user has named, or on the one that has pairs of ids.

    It asks if the line would be left with no relations. A faulty pair is an `InputError`.
    """
    has_own = bool(columns.of(*LINKS, "matrix"))
    is_needed = not (has_own or reading.in_order or "after" in requested_columns(reading))
    read = (_read(sheet, notation, reading, has_own, is_needed) for sheet in table.beside)
    found = list(filter(None, read))
    sure = [f for f in found if f.is_meant or pairs.is_precedence(f.sheet, f.pairs, notation)]
    titles = [each.sheet.title for each in sure or found]
    answers = [Answer(f"they are on {quote(title)}", (("relations", title),)) for title in titles]
    if len(sure) > 1:
        questions.ask("", "has relations on several sheets", *answers)
    elif is_needed and not sure:
        header = table.header
        listed = f"the headings found are {header.listed()}; " if header.rows else ""
        cause = f"no column holds the predecessors; {listed}a file of pairs goes after --relations"
        questions.ask(header.where, cause, *answers, *NO_RELATIONS)
    if not sure:
        return RelationPairs()

    sheet, chosen, remarks, is_meant = sure[0]
    for place, cause, choices in remarks.questions:
        questions.ask(_on(sheet, place, reading), cause, *choices)
    for warning in remarks.warnings:
        questions.warn(f"{_on(sheet, '', reading)}: {warning}")
    if not is_meant:
        questions.warn(f"{_on(sheet, '', reading)}: its pairs are taken for the relations")
    links = tuple(link._replace(place=_on(sheet, link.place, reading)) for link in chosen.links)
    return RelationPairs(links, sheet.title, chosen.passed_over)


def _read(
    sheet: Sheet, notation: Notation, reading: Reading, has_own: bool, is_needed: bool
) -> _PairSheet | None:
    """A sheet's pairs, if it has any that could be the relations."""
    headed = pairs.pair_header(sheet, reading)
    touches = any(len(notation.named(", ".join(row.filled[:2]))) > 1 for row in sheet.top)
    # Beside the table's own relations, pairs with figures may be distances or flows.
    is_more = headed and touches and len(headed[0].rows[0].filled) == 2
    is_meant = bool(reading.relations or (headed and not has_own) or is_more)
    if not (is_meant or is_needed):
        return None
    questions = Questions(reading)
    try:
        found = pairs.read_pairs(sheet, notation, reading, questions)
    except InputError as error:
        has_void = any(row.void(c) for row in sheet.top for c in range(len(row.cells)))
        is_likely = has_void or pairs.is_precedence(sheet, RelationPairs(), notation)
        if is_meant or (touches and is_likely):
            raise InputError(error.cause, place=_on(sheet, error.place, reading)) from None
        return None
    is_found = found.links or is_meant
    return _PairSheet(sheet, found, questions.remarks, is_meant) if is_found else None


def _on(sheet: Sheet, place: str, reading: Reading) -> str:
    """A place on a sheet of pairs, or in the user's file of them."""
    is_file = sheet.title == str(reading.relations) and "." in sheet.title
    name = sheet.title if is_file or not sheet.title else f"sheet {quote(sheet.title)}"
    return ", ".join(filter(None, (name, place)))
