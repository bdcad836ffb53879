"""Splitting text into a sheet, at the delimiter that gives a table.

To choose, it looks ahead to the header stage: the best split is the one with the best header.
"""

import functools
import re

from instances.drafts.reading import Reading
from instances.tables import grid
from instances.tables.cells.pasted import regrouped
from instances.tables.grid import Sheet, TableRow
from instances.tables.header.search import HeaderScore, find_header, header_score
from instances.tables.table import ESSENTIALS

_KEYED = re.compile(r"[:{#]\S|:$")  # a line of YAML or JSON is no header


def split(text: str, reading: Reading) -> tuple[Sheet, int]:
    """The text as a sheet, and for how many of ids, times and relations it has a heading."""
    sheets = splits(text)
    best, highest, is_delimited = sheets[0], HeaderScore(), False
    for sheet in sorted(sheets, key=_is_spaced):
        if _is_spaced(sheet):
            if highest.essentials == ESSENTIALS or (highest.worded > 1 and _is_even(best)):
                break  # a delimiter gives a table, so the spaces are inside its cells
            sheet = regrouped(sheet, reading)
        header = find_header(sheet, reading) if grid.width(sheet.top) > 1 else None
        if header is None or not (score := header_score(header, reading)).serves:
            continue
        if _is_spaced(sheet) and any(
            _KEYED.search(re.sub(r"\(.*\)", "", cell)) for cell in header.rows[0].cells
        ):
            continue
        # Single spaces give the most headings, so they must name more to win.
        rank = score._replace(worded=0), sheet.delimiter != " ", score.worded
        if rank > (highest._replace(worded=0), is_delimited, highest.worded):
            best, highest, is_delimited = sheet, score, sheet.delimiter != " "
    return best, highest.essentials


def _is_spaced(sheet: Sheet) -> bool:
    return sheet.delimiter[0] == " "


def _is_even(sheet: Sheet) -> bool:
    """Whether a proper delimiter splits most rows."""
    split_rows = sum(len(row.cells) > 1 for row in sheet.top)
    return not _is_spaced(sheet) and split_rows > 0.7 * len(sheet.top)


def splits(text: str) -> list[Sheet]:
    """The text split at each delimiter, the likeliest first."""
    tops = grid.tops(text)

    def load(delimiter: str, count: int | None) -> list[TableRow]:
        return tops[delimiter] if count else list(grid.rows(text, delimiter))

    order = sorted(tops, key=grid.likeliest(tops).__ne__)
    return [Sheet("", functools.partial(load, delimiter), delimiter) for delimiter in order]


def looks_tabular(sheet: Sheet) -> bool:
    """Whether most rows have several cells, a number among them."""
    rows = [r for r in sheet.top if len(r.cells) > 1 and any(c[:1].isdecimal() for c in r.cells)]
    return len(rows) > max(1, len(sheet.top) / 2)
