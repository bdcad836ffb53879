"""Choosing the sheet of a workbook that holds the task table.

To choose, it looks ahead to the columns stage on the first rows of each sheet.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ealb_core.model.errors import InputError, quote, suggest
from instances.drafts.reading import Reading
from instances.tables import vocabulary
from instances.tables.columns.assign import assign_roles
from instances.tables.columns.facts import ColumnFacts
from instances.tables.columns.pairs import pair_header
from instances.tables.findings import NO_TABLE, PASSED_OVER, Classification
from instances.tables.grid import Sheet, TableRow, id_text
from instances.tables.header.search import find_header, header_score
from instances.tables.questions import Answer, Questions
from instances.tables.roles import LINKS
from instances.tables.table import Header


class _SheetSurvey(NamedTuple):
    """What the first rows of a sheet show of a task table."""

    header: Header
    has_requested: bool  # every column that the user has named
    has_links: bool
    essentials: int  # see `Header.essentials_named`
    ids: set[str]

    @property
    def is_plain(self) -> bool:
        """Whether it has more of a task table than a column of numbers."""
        return self.has_links or any(role == "time" for role, _ in self.header.meanings)


def sheet_called(name: str, sheets: Sequence[Sheet], preface: str = "") -> Sheet:
    """The sheet that the user has named, or else an `InputError`."""
    for sheet in sheets:
        if sheet.title.casefold() == name.casefold():
            return sheet
    hint = suggest(name, (sheet.title for sheet in sheets))
    raise InputError(f"has {preface}no sheet {quote(name)}; {hint}")


def choose_sheet(
    sheets: Sequence[Sheet], reading: Reading, questions: Questions
) -> tuple[Header, dict[str, Classification]]:
    """The header of the task table, and what each sheet is. A second table is a question.

    Raises `InputError` if a sheet that the user has named is missing, or if it is empty.
    """
    filled = [sheet for sheet in sheets if sheet.top]
    if not filled:
        raise InputError("is empty")
    surveyed = filled if len(filled) > 1 else []
    tables = {sheet: table for sheet in surveyed if (table := _survey(sheet, reading))}
    if reading.sheet is not None and sheets[0].title:
        best, why = sheet_called(reading.sheet, sheets), "--sheet"
    elif tables:
        best, why = _likeliest(tables, questions), "it has the tasks"
    else:
        best, why = max(filled, key=lambda s: (not s.hidden, len(s.top))), "it has the most rows"
    if not best.top:
        raise InputError(f"the sheet {quote(best.title)} is empty")
    roles = {sheet.title: NO_TABLE for sheet in sheets}
    for sheet, table in tables.items():
        if table.is_plain:
            roles[sheet.title] = Classification(PASSED_OVER, "another table")
    roles[best.title] = Classification("task table", why)
    header = tables[best].header if best in tables else find_header(best, reading)
    return header or Header(best, ()), roles


def _likeliest(tables: dict[Sheet, _SheetSurvey], questions: Questions) -> Sheet:
    def score(sheet: Sheet) -> tuple[bool, bool, int, bool]:
        table = tables[sheet]
        return table.has_requested, table.has_links, table.essentials, not sheet.hidden

    best = max(tables, key=score)
    if rivals := [s for s in tables if s is not best and _is_rival(tables[s], tables[best])]:
        found = sorted([best, *rivals], key=lambda sheet: sheet.hidden)
        names = [f"{quote(s.title)} (hidden)" if s.hidden else quote(s.title) for s in found]
        questions.ask(
            "",
            f"has a task table on several sheets: {', '.join(names)}",
            *(Answer(f"it is {quote(s.title)}", (("sheet", s.title),)) for s in found),
        )
        return best
    for sheet, table in tables.items():
        if sheet.hidden and table.has_links:
            done = "read" if sheet is best else "passed over"
            questions.warn(f"the table on the hidden sheet {quote(sheet.title)} is {done}")
    return best


def _survey(sheet: Sheet, reading: Reading) -> _SheetSurvey | None:
    """What the first rows show, if they have ids and times."""
    header = find_header(sheet, reading)
    if header is None:
        return None
    has_time = any(role == "time" for role, _ in header.meanings)
    has_time |= "time" in (reading.columns or {})
    is_list = len(header.parts) > 2 and any(role in LINKS for role, _ in header.meanings)
    if not (has_time or is_list) and pair_header(sheet, reading):
        return None
    has_requested = header_score(header, reading).has_requested
    own = reading if has_requested else Reading()
    body = header.under(header.sheet.top)
    try:
        columns = assign_roles(ColumnFacts.of(header, body, own), Questions(own)).known
    except InputError:
        return None
    ids = {id_text(row, columns.one("id")) for row in body if row.text(columns.one("time"))}
    has_links = bool(columns.of(*LINKS, "matrix"))
    return _SheetSurvey(
        header, has_requested, has_links, header.essentials_named(reading), ids - {""}
    )


def _is_rival(other: _SheetSurvey, best: _SheetSurvey) -> bool:
    """Whether a person could have meant the other table."""
    if best.has_links and _is_copy(other.header.sheet, best.header.sheet):
        return False
    if (
        other.has_requested < best.has_requested
        or other.header.sheet.hidden > best.header.sheet.hidden
    ):
        return False
    is_suspect = best.header.sheet.hidden or vocabulary.EXAMPLE_SHEET.search(
        best.header.sheet.title
    )
    is_tiny = len(best.ids) < min(4, len(other.ids - best.ids))
    is_new = other.essentials > 1 and len(other.ids - best.ids) >= len(best.ids)
    is_equal = other.essentials == best.essentials and not best.has_links
    return bool(
        other.has_links or is_new or is_equal or is_tiny or (is_suspect and len(other.ids) > 2)
    )


def _is_copy(sheet: Sheet, other: Sheet) -> bool:
    def same(rows: Sequence[TableRow], others: Sequence[TableRow]) -> bool:
        return [(r.cells, r.styles) for r in rows] == [(r.cells, r.styles) for r in others]

    return same(sheet.top, other.top) and same(sheet.rows, other.rows)
