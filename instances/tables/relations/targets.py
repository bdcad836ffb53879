"""The row that a reference means: by its id, or by its number where the relations count rows."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from ealb_core.model.errors import InputError, quote
from instances.drafts.references import is_no_one
from instances.tables.findings import CONTINUATION, HEADER, Columns, Rows
from instances.tables.grid import TableRow
from instances.tables.questions import Questions
from instances.tables.roles import LINKS
from instances.tables.rows.related import rows_by_id
from instances.tables.table import Table
from instances.tables.words.notation import DASH, Notation, is_end_mark


@dataclass(frozen=True)
class Targets:
    """The rows that relations may name, and the names that they go by."""

    columns: Columns
    body: Sequence[TableRow]  # without repeated headers
    ids: Mapping[TableRow, str]  # of the operations
    owner: Mapping[TableRow, TableRow]  # of each row that continues another
    rows_of: Mapping[str, Sequence[TableRow]]  # by name
    notation: Notation  # reads those names

    @classmethod
    def of(cls, table: Table, columns: Columns, rows: Rows) -> Self:
        """The rows of a table, named by their ids."""
        body = [row for row in table.body if rows.roles[row].role != HEADER]
        owner: dict[TableRow, TableRow] = {}
        for above, row in itertools.pairwise(body):
            if rows.roles[row].role == CONTINUATION:
                owner[row] = owner.get(above, above)
        rows_of = rows_by_id([row for row in body if row not in owner], columns.one("id"))
        ids = {op.row: op.id.text for op in rows.operations}
        return cls(columns, body, ids, owner, rows_of, columns.notation)

    @cached_property
    def position(self) -> Mapping[TableRow, int]:
        """Each row's index in `body`."""
        return {row: i for i, row in enumerate(self.body)}

    @cached_property
    def dashes_separate(self) -> bool:
        """Whether some cell is like `1-2-4`. No range has three ends, so dashes then make lists."""
        texts = (row.text(column) for row in self.ids for column in self.columns.of(*LINKS))
        lists = (self.notation.parse(text) for text in texts if self.notation.named(text))
        return any(DASH + DASH in listed.joints for listed in lists)

    def row(
        self,
        name: str,
        place: str,
        questions: Questions,
        own: TableRow | None = None,
        role: str = "after",
    ) -> TableRow:
        """The row that a name means in the cell at `place`. An unknown name is an `InputError`.

        Of several, it is an operation in the block of the row `own`, on the side that `role` says.
        """
        rows = self.rows_of.get(name)
        if not rows:
            raise InputError(f"the relation names the unknown id {quote(name)}", place=place)
        rows = [row for row in rows if row in self.ids] or rows[:1]
        if len(rows) > 1 and own:
            rows = [row for row in rows if row.block == own.block] or rows
            rows = rows[::-1] if role == "after" else rows
            side = -1 if role == "after" else 1
            rows = [r for r in rows if side * (self.position[r] - self.position[own]) > 0] or rows
        if len(rows) > 1:
            cause = f"{quote(name)} is repeated, and could mean {rows[0].where} or {rows[1].where}"
            if own:
                questions.choose(place, cause, "nearest")
            else:
                questions.ask(place, f"{cause}; give each its own id")
        return rows[0]

    def between(self, first: TableRow, last: TableRow) -> list[TableRow]:
        """The operations inside a range: by number if the ids are numbers, and else by row."""
        low, high = self.ids.get(first, ""), self.ids.get(last, "")
        if low.isdecimal() and high.isdecimal():
            inside = range(int(low) + 1, int(high))
            return [row for row, id in self.ids.items() if id.isdecimal() and int(id) in inside]
        rows = self.body[self.position[first] + 1 : self.position[last]]
        return [row for row in rows if row in self.ids]


def by_number_if_need_be(targets: Targets, questions: Questions) -> Targets:
    """The rows under other names, if numbers that are no ids count the operations or the rows."""
    cells = [
        (row, column)
        for row in targets.ids
        for column in targets.columns.of(*LINKS)
        if not (is_no_one(row.text(column)) or is_end_mark(row.text(column)))
    ][:300]
    texts = [row.text(column) for row, column in cells]
    ways = {
        "positions": {str(n): [row] for n, row in enumerate(targets.ids, 1)},
        "row-numbers": {str(row.number): [row] for row in targets.body},
    }
    words = [word for word in ways if word in questions.assumed]
    if not words and 2 * sum(bool(targets.notation.named(text)) for text in texts) < len(texts):
        words = [word for word, names in ways.items() if all(map(Notation(names).named, texts))]
    if not (words and cells):
        return targets
    row, column = cells[0]
    cause = f"{quote(texts[0])} is an unknown id, and may be the number of a row"
    rows_of = ways[questions.choose(row.place(column), cause, *words)]
    return replace(targets, rows_of=rows_of, notation=Notation(rows_of))
