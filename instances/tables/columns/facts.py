"""What is known of a table's columns while their roles are handed out.

Each step of `assign.py` looks at the `ColumnFacts` so far, and returns the columns that it takes.
"""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Self

from ealb_core.model.errors import quote
from instances.drafts.reading import Reading
from instances.drafts.times import is_time
from instances.tables.findings import Classification, ColumnRoles
from instances.tables.grid import TableRow, id_text, letters, width
from instances.tables.questions import Answer, Questions
from instances.tables.roles import requested_columns
from instances.tables.table import Header
from instances.tables.words import labels
from instances.tables.words.expression import Expression
from instances.tables.words.notation import Notation

Taken = dict[int, Classification]  # the columns that one step takes

BY_HEADING = "its heading"
_SAMPLE = 400  # rows
_NO_ROW = TableRow(0, ())


@dataclass(frozen=True)
class ColumnFacts:
    """A table, and the roles that its columns have so far."""

    header: Header
    body: Sequence[TableRow]
    reading: Reading
    sample: Sequence[TableRow]  # the first rows that look like operations
    notation: Callable[[int], Notation]  # takes the texts of a column for the ids
    known: ColumnRoles = field(default_factory=ColumnRoles)
    expression: Expression | None = None  # for the times
    matrix: Mapping[int, str] = field(default_factory=dict)  # the id of each column of a matrix

    @classmethod
    def of(cls, header: Header, body: Sequence[TableRow], reading: Reading) -> Self:
        """The facts before any column has a role."""

        @cache
        def notation(column: int) -> Notation:
            texts = [id_text(row, column) for row in body]
            return Notation(texts + [row.style(column).shown for row in body])

        sample = [
            r for r in filled_in(body)[:_SAMPLE] if len(r.filled) > 1 and any(map(is_time, r.cells))
        ]
        return cls(header, body, reading, sample, notation)

    def plus(self, taken: Taken) -> Self:
        """The same facts, with these columns taken too."""
        return replace(self, known=ColumnRoles({**self.known.roles, **taken})) if taken else self

    @cached_property
    def width(self) -> int:
        """The number of columns."""
        return max(width(self.body), len(self.header.parts))

    @cached_property
    def free(self) -> list[int]:
        """The columns that have no role yet."""
        return [column for column in range(self.width) if column not in self.known.roles]

    @cached_property
    def is_form(self) -> bool:
        """Whether the table has blocks side by side, or unused rows."""
        top = self.body[:_SAMPLE]
        return any(row.block for row in self.sample) or len(filled_in(top)) < len(top)

    def is_requested(self, role: str) -> bool:
        """Whether the user has named a column for this role, or has said that there is none."""
        return role in requested_columns(self.reading)

    def headed(self, role: str) -> list[int]:
        """The free columns whose headings speak of this role, the plainest first."""
        found = [column for column in self.free if self.header.meaning(column).role == role]
        return sorted(found, key=lambda column: self.header.meaning(column).rank)

    def is_numeric(self, column: int) -> bool:
        """Whether most of the rows have a number in the column, or a formula that has failed."""
        numbers = (is_time(row.text(column)) or bool(row.void(column)) for row in self.sample)
        return 2 * sum(numbers) > len(self.sample)

    def is_serial(self, column: int) -> bool:
        """Whether the column numbers the rows, perhaps anew in each block."""
        pairs = [(a, b) for a, b in itertools.pairwise(self.sample) if a.block == b.block]
        texts = [(a.text(column), b.text(column)) for a, b in pairs]
        steps = [labels.follows(later, earlier) for earlier, later in texts if earlier and later]
        return all(steps) and 3 * len(steps) >= len(pairs)

    def is_varied(self, column: int) -> bool:
        """Whether most of the rows have a text of their own in the column, as ids would."""
        texts = [(row.block, text) for row in self.sample if (text := id_text(row, column))]
        return len(set(texts)) > 0.6 * max(len(texts), len(self.sample) / 2)


def filled_in(rows: Sequence[TableRow], time: int | None = None) -> Sequence[TableRow]:
    """The rows without the unused ones of a form, which would outvote the operations.

    Those have no words, and show 0 in the column `time`. Before that is known, they show 0
    somewhere, and have nothing of their own but their number.
    """

    def is_blank(above: TableRow, row: TableRow) -> bool:
        if time is not None:
            is_zero = labels.is_zero(row.text(time)) and not row.void(time)
        elif is_zero := any(map(labels.is_zero, row.filled)):
            # A running total or a standard rating repeats the row above.
            own = [t for c, t in enumerate(row.cells) if t and t != above.text(c)]
            is_zero = sum(not labels.is_zero(text) for text in own) < 2
        return is_zero and all(is_time(t.rstrip("%")) or labels.is_code(t) for t in row.filled)

    kept = [row for above, row in itertools.pairwise([_NO_ROW, *rows]) if not is_blank(above, row)]
    return kept if kept and len(rows) - len(kept) > 2 else rows


def ask_which(header: Header, role: str, columns: Sequence[int], questions: Questions) -> None:
    """Ask which of two or more columns has a role."""
    titles = [quote(header.title(column)) for column in columns]
    answers = (
        Answer(f"it is {title}, column {letters(column)}", (header.option(role, column),))
        for title, column in zip(titles, columns, strict=True)
    )
    cause = f"ambiguous header: {' and '.join(titles)} could each be the {role} column"
    questions.ask(header.place(columns[1]), cause, *answers)
