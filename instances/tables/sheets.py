"""Which sheet of a workbook holds the task table."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ealb_core.model.errors import InputError, quote, suggest
from instances.drafts.reading import Reading
from instances.tables.columns import ColumnFinder, id_text
from instances.tables.grid import Sheet
from instances.tables.header import LINKS, Header, find_header, merit
from instances.tables.layout import PASSED_OVER, Fate
from instances.tables.pairs import pair_header
from instances.tables.questions import Answer, Doubts

NO_TABLE = Fate(PASSED_OVER, "it has no task table")
_NOT_REAL = re.compile(r"example|sample|demo|template|\bold\b|beispiel|muster|ejemplo|exempl", re.I)


class _Table(NamedTuple):
    header: Header
    has_wishes: bool  # every column that the user has named
    has_links: bool
    named: int  # see `Header.named`
    ids: set[str]

    @property
    def is_plain(self) -> bool:
        """Whether it has more of a task table than a column of numbers."""
        return self.has_links or any(role == "time" for role, _ in self.header.meanings)


def sheet_called(name: str, sheets: Sequence[Sheet], preface: str = "") -> Sheet:
    """The sheet that the user has named."""
    for sheet in sheets:
        if sheet.title.casefold() == name.casefold():
            return sheet
    hint = suggest(name, (sheet.title for sheet in sheets))
    raise InputError(f"has {preface}no sheet {quote(name)}; {hint}")


def choose_sheet(
    sheets: Sequence[Sheet], reading: Reading, doubts: Doubts
) -> tuple[Header, dict[str, Fate]]:
    """The header of the task table, and each sheet's fate. A second table is a question."""
    filled = [sheet for sheet in sheets if sheet.top]
    if not filled:
        raise InputError("is empty")
    tables = {s: table for s in filled if filled[1:] and (table := _table(s, reading))}
    fates = {
        s.title: Fate(PASSED_OVER, "another table")
        if s in tables and tables[s].is_plain
        else NO_TABLE
        for s in sheets
    }
    if reading.sheet is not None and sheets[0].title:
        best, why = sheet_called(reading.sheet, sheets), "--sheet"
    elif tables:
        best, why = max(tables, key=lambda s: (*tables[s][1:4], not s.hidden)), "it has the tasks"
        rivals = [s for s in tables if s is not best and _is_rival(tables[s], tables[best])]
        if rivals:
            found = sorted([best, *rivals], key=lambda sheet: sheet.hidden)
            names = [quote(s.title) + " (hidden)" * s.hidden for s in found]
            doubts.ask(
                "",
                f"has a task table on several sheets: {', '.join(names)}",
                *(Answer(f"it is {quote(s.title)}", (("sheet", s.title),)) for s in found),
            )
        for sheet in tables:
            if sheet.hidden and tables[sheet].has_links and not rivals:
                fate = "read" if sheet is best else "passed over"
                doubts.warnings.append(
                    f"the table on the hidden sheet {quote(sheet.title)} is {fate}"
                )
    else:
        best, why = max(filled, key=lambda s: (not s.hidden, len(s.top))), "it has the most rows"
    if not best.top:
        raise InputError(f"the sheet {quote(best.title)} is empty")
    fates[best.title] = Fate("task table", why)
    return find_header(best, reading) or Header(best, ()), fates


def _table(sheet: Sheet, reading: Reading) -> _Table | None:
    """What the first rows show, if they have ids and times."""
    header = find_header(sheet, reading)
    if header is None:
        return None
    has_time = any(role == "time" for role, _ in header.meanings)
    has_time |= "time" in (reading.columns or {})
    is_list = len(header.parts) > 2 and any(role in LINKS for role, _ in header.meanings)
    if not (has_time or is_list) and pair_header(sheet, reading):
        return None
    has_wishes = bool(merit(header, reading)[:1] == (True,))
    own = reading if has_wishes else Reading()
    body = header.under(header.sheet.top)
    try:
        columns = ColumnFinder(header, body, own, Doubts(own)).find([], has_pairs=False)
    except InputError:
        return None
    ids = {id_text(row, columns.one("id")) for row in body if row.text(columns.one("time"))}
    has_links = bool(columns.of(*LINKS, "matrix"))
    return _Table(header, has_wishes, has_links, header.named(reading), ids - {""})


def _is_rival(other: _Table, best: _Table) -> bool:
    """Whether a person could have meant the other table."""
    if other.has_wishes < best.has_wishes or other.header.sheet.hidden > best.header.sheet.hidden:
        return False
    is_suspect = best.header.sheet.hidden or _NOT_REAL.search(best.header.sheet.title)
    is_tiny = len(best.ids) < min(4, len(other.ids - best.ids))
    is_new = other.named > 1 and len(other.ids - best.ids) >= len(best.ids)
    is_equal = other.named == best.named and not best.has_links
    return bool(
        other.has_links or is_new or is_equal or is_tiny or (is_suspect and len(other.ids) > 2)
    )
