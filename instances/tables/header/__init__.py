"""Stage 2 of the table reader: from sheets of cells to the task table and its header.

`sheets.py` chooses the sheet, `search.py` finds the header on it, and `blocks.py` puts blocks that
stand side by side under one another. `lists.py` finds the blocks whose headers differ.
"""

from collections.abc import Sequence

from instances.drafts.reading import Reading
from instances.drafts.times import is_time
from instances.tables.columns import pairs
from instances.tables.findings import NO_TABLE
from instances.tables.grid import Sheet, TableRow
from instances.tables.header.sheets import choose_sheet, sheet_called
from instances.tables.questions import Questions, Remarks
from instances.tables.roles import LINKS
from instances.tables.table import Header, Table


def find_table(
    sheets: Sequence[Sheet], reading: Reading, relations: Sheet | None = None
) -> tuple[Table, Remarks]:
    """The likeliest task table on these sheets. `relations` is the user's file of pairs.

    Raises `InputError` if the sheets are empty, or one that `reading` names is missing.
    """
    questions = Questions(reading)
    header, roles = choose_sheet(sheets, reading, questions)
    for warning in header.warnings:
        questions.warn(warning)
    if reading.relations and not relations:
        relations = sheet_called(str(reading.relations), sheets, "no such file of relations, and ")
    body, inner = _split_off_pairs(header)
    others = [sheet for sheet in sheets if roles[sheet.title] == NO_TABLE and sheet.top]
    beside = (relations,) if relations else (*inner, *others)
    own = next(sheet for sheet in sheets if sheet.title == header.sheet.title)
    return Table(header, tuple(body), own, roles, beside), questions.remarks


def _split_off_pairs(header: Header) -> tuple[list[TableRow], list[Sheet]]:
    """The rows of the task table, and any list under `From` and `To` beside or below it."""
    body = header.under(header.sheet.rows)
    if not header.rows or any(role in LINKS for role, _ in header.meanings):
        return body, []
    ends = pairs.explicit_ends(header.rows[-1])
    last = max((c for c, (role, _) in enumerate(header.meanings) if role == "time"), default=0)
    if ends and min(ends) > last and not header.heading(min(ends) - 1):
        beside = [row.part(range(min(ends), max(ends) + 1)) for row in (header.rows[-1], *body)]
        body = [row.part(range(min(ends))) for row in body]
        return [row for row in body if row.filled], [header.sheet.with_rows(beside)]
    for i, row in enumerate(body):
        if (
            not any(map(is_time, row.cells))
            and pairs.pair_header(header.sheet.with_rows([row]), Reading())
            and row.filled != header.rows[-1].filled
        ):
            return body[:i], [header.sheet.with_rows(body[i:])]
    return body, []
