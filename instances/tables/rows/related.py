"""A first look at the relations, before the rows are classified: which rows do they touch?

It takes only what is plain, and asks nothing. The relations stage reads them in full.
"""

import itertools
from collections.abc import Sequence

from instances.drafts.references import is_no_one
from instances.drafts.times import is_time
from instances.drafts.units import UNITS
from instances.tables.findings import Columns
from instances.tables.grid import TableRow, id_text
from instances.tables.roles import LINKS
from instances.tables.table import Table
from instances.tables.words import labels


def related_rows(table: Table, columns: Columns) -> dict[TableRow, list[TableRow]]:
    """The rows that some relation touches, each with the rows before it."""
    id, time, notation = columns.one("id"), columns.one("time"), columns.notation
    rows_of = rows_by_id(table.body, id)
    pattern = labels.IdPattern([id_text(row, id) for row in table.body if is_time(row.text(time))])
    pairs = [
        pair
        for link in columns.pairs.links
        for pair in itertools.product(rows_of.get(link.earlier, ()), rows_of.get(link.later, ()))
    ]
    earlier: dict[TableRow, list[TableRow]] = {}
    for row, column in itertools.product(table.body, columns.of(*LINKS)):
        text, own = row.text(column), id_text(row, id)
        if any(row.filled == heading.filled for heading in table.header.rows):
            continue
        if (pattern.clashes(own) or not notation.named(text)) and labels.is_figure(own):
            continue
        others = [
            min(rows_of[name], key=lambda other: other.block != row.block)
            for name in notation.named(text)
            if name in rows_of
        ]
        is_after = columns.roles[column].role == "after"
        pairs += [(other, row) if is_after else (row, other) for other in others]
        # A mistyped reference shows an operation as well as a right one does.
        is_remark = is_no_one(text) or text.strip("(). ") in UNITS or " " in text
        if own and not (is_remark or pattern.clashes(own)) and is_time(row.text(time)):
            earlier.setdefault(row, [])
    for first, second in pairs:
        earlier.setdefault(first, [])
        earlier.setdefault(second, []).append(first)
    return earlier


def rows_by_id(rows: Sequence[TableRow], column: int) -> dict[str, list[TableRow]]:
    """The rows that each id in this column could mean."""
    found: dict[str, list[TableRow]] = {}
    for row in rows:
        # Stored as numbers, the ids 1.1 and 1.10 differ only in how they are shown.
        stored, shown = id_text(row, column), row.style(column).shown
        texts = [shown] if shown and stored in found else [stored, shown]
        for text in dict.fromkeys(filter(None, texts)):
            found.setdefault(text, []).append(row)
    return found
