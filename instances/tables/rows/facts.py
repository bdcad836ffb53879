"""What the rows stage knows of a table before it classifies any row.

Rows with a time and a relation are surely operations. `TableFacts` records what they have in
common, so that every other row can be held against them.
"""

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from instances.drafts.references import is_no_one
from instances.drafts.times import is_time
from instances.drafts.units import SECONDS_IN, split_unit, stated_unit
from instances.drafts.values import Numbers
from instances.tables import vocabulary
from instances.tables.columns.times import time_text, value_of
from instances.tables.findings import Columns
from instances.tables.grid import TableRow, id_text
from instances.tables.roles import IN_THE_TIME, LINKS
from instances.tables.rows.related import related_rows
from instances.tables.table import Table
from instances.tables.time_study.computed import time_columns
from instances.tables.words import labels

FOOT = 10  # the last rows, among which figures about the line are looked for


@dataclass(frozen=True)
class TableFacts:
    """A table whose columns are known. Each fact is worked out when it is first needed."""

    table: Table
    columns: Columns

    @property
    def body(self) -> Sequence[TableRow]:
        """The rows under the header."""
        return self.table.body

    @cached_property
    def id(self) -> int:
        """The column of ids."""
        return self.columns.one("id")

    @cached_property
    def time(self) -> int:
        """The column of times."""
        return self.columns.one("time")

    @cached_property
    def time_columns(self) -> Sequence[int]:
        """That column, and any others with times that an expression uses."""
        expression = self.columns.expression
        return time_columns(self.table.header, expression) if expression else [self.time]

    @cached_property
    def name(self) -> int:
        """The column of names, or -1."""
        return self.columns.one("name")

    # --- Facts about the table ---

    @cached_property
    def position(self) -> Mapping[TableRow, int]:
        """Each row's index in `body`."""
        return {row: i for i, row in enumerate(self.body)}

    @cached_property
    def related(self) -> Mapping[TableRow, Sequence[TableRow]]:
        """The rows that some relation touches, each with its predecessors."""
        return related_rows(self.table, self.columns)

    @cached_property
    def values(self) -> Mapping[TableRow, Decimal]:
        """Each time that can be read, in the unit that most of them have.

        A computed time is judged by the sum of its columns of times, which a total adds up too.
        """
        found: dict[TableRow, Decimal] = {}
        for column in self.time_columns:
            for row, value in self._values_in(column).items():
                found[row] = found[row] + value if row in found else value
        return found

    def _values_in(self, column: int) -> dict[TableRow, Decimal]:
        heading, unit = self.table.header.heading(column), self.columns.one("unit")
        texts = {row: time_text(row, column, unit) for row in self.body}
        plain_texts = (split_unit(t)[0] for t in texts.values() if is_time(t) and ":" not in t)
        numbers = Numbers(plain_texts, ".,", self.columns.decimal_mark)
        default = stated_unit(heading)
        units = {row: split_unit(text)[1] or default for row, text in texts.items()}
        counts = Counter(filter(None, units.values()))
        main = SECONDS_IN[counts.most_common(1)[0][0]] if counts else None
        found = {}
        for row, text in texts.items():
            if (value := value_of(text, numbers, heading)) is not None:
                own = SECONDS_IN.get(units[row] or "")
                found[row] = value * own / main if own and main and own != main else value
        return found

    @cached_property
    def linked(self) -> Sequence[TableRow]:
        """The rows with a time and a relation."""
        return [row for row in self.body if row in self.related and self.has_time(row)]

    @cached_property
    def usual(self) -> Sequence[TableRow]:
        """The rows that show what an operation looks like."""
        if len(self.linked) > 1:
            return self.linked[:200]
        timed = [  # and not a form's empty rows, which show 0
            row
            for row in self.body
            if self.values.get(row)
            or (row.void(self.time) and self.id_of(row) and row.text(self.name))
        ]
        return (timed or list(filter(self.has_time, self.body)))[:200]

    @cached_property
    def pattern(self) -> labels.IdPattern:
        """What the operations' ids have in common."""
        return labels.IdPattern(list(filter(None, map(self.id_of, self.usual))))

    @cached_property
    def described(self) -> Sequence[int]:
        """The further columns, such as the name, that nearly every operation has filled."""
        essential = self.columns.of("id", "time", IN_THE_TIME, "unit", "matrix", *LINKS)
        return [
            column
            for column in self.columns.roles
            if column not in essential
            and sum(bool(row.text(column)) for row in self.usual) >= 0.8 * len(self.usual)
        ]

    @cached_property
    def last_related(self) -> int:
        """The position of the last row that has a relation, or -1."""
        return max(map(self.position.__getitem__, self.related), default=-1)

    @cached_property
    def last_unlike(self) -> int:
        """The position of the last row that `is_unlike` an operation, or -1."""
        return max((i for i, row in enumerate(self.body) if self.is_unlike(row)), default=-1)

    @cached_property
    def gaps(self) -> frozenset[int]:
        """The positions of the rows that follow an empty row."""
        pairs = enumerate(itertools.pairwise(self.body), 1)
        return frozenset(i for i, (above, row) in pairs if row.number > above.last_line + 1)

    @cached_property
    def set_off(self) -> int:
        """The position from which rows are set off from the operations by an empty row."""
        if 2 * len(self.gaps) > len(self.body):
            return len(self.body)  # it is the table's habit
        return min((i for i in self.gaps if i > self.last_related), default=len(self.body))

    @cached_property
    def has_titles(self) -> bool:
        """Whether a row like a title stands at the very top, and another further down."""
        titles = [r for r in self.body[:400] if not self.time_of(r) and r not in self.related]
        return len(titles) > 1 and titles[0] is self.body[0]

    @cached_property
    def _usual_emphasis(self) -> Counter[tuple[str, int]]:
        columns = self.id, self.name, self.time
        return Counter(mark for row in self.usual for c in columns for mark in _emphasis(row, c))

    @cached_property
    def _status_columns(self) -> Mapping[int, str]:
        titles = {column: self.table.header.heading(column) for column in self.columns.roles}
        return {c: t for c, t in titles.items() if t.casefold() in vocabulary.STATUS_HEADINGS}

    # --- Facts about one row ---

    def id_of(self, row: TableRow) -> str:
        """The text in the column of ids."""
        return id_text(row, self.id)

    def time_of(self, row: TableRow) -> str:
        """The text in the column of times, or else in the next of `time_columns` that has any."""
        texts = [row.text(column) for column in self.time_columns]
        return next(filter(is_time, texts), texts[0])

    def has_time(self, row: TableRow) -> bool:
        """Whether that text has the look of a time."""
        return is_time(self.time_of(row))

    def labels(self, row: TableRow) -> list[str]:
        """The id, the name, and the first words in the row."""
        first = next((t for t in row.filled if not (is_time(t) or is_no_one(t))), "")
        return list(dict.fromkeys(filter(None, (self.id_of(row), id_text(row, self.name), first))))

    def label(self, row: TableRow) -> str:
        """The first of `labels`, or nothing."""
        return next(iter(self.labels(row)), "")

    def opens_block(self, row: TableRow) -> bool:
        """Whether the row is the first of a block that stands beside another."""
        i = self.position[row]
        return i > 0 and self.body[i - 1].block != row.block

    def below(self, row: TableRow) -> Iterator[TableRow]:
        """The rows under this one."""
        return (self.body[i] for i in range(self.position[row] + 1, len(self.body)))

    def is_unlike(self, row: TableRow) -> bool:
        """Whether a row with a time and no relation is labelled as no operation would be."""
        if row in self.related or row not in self.values:
            return False
        id = self.id_of(row)
        return not id or self.pattern.clashes(id) or any(map(labels.is_total, self.labels(row)))

    def stands_out(self, row: TableRow, column: int) -> bool:
        """Whether a cell is bold or in capitals, as most of the operations' are not."""
        counts = (self._usual_emphasis[mark] for mark in _emphasis(row, column))
        return any(2 * count < len(self.usual) for count in counts)

    def concealment(self, row: TableRow) -> str:
        """How the sheet withdraws a row, as by hiding it, or else nothing."""
        styles = [row.style(column) for column in (self.id, self.time, self.name)]
        if any(style.in_hidden_row for style in styles):
            return "hidden"
        states = (f"{heading}: {row.text(c)}" for c, heading in self._status_columns.items())
        if any(map(vocabulary.INACTIVE.fullmatch, states)):
            return "marked as inactive"
        return "struck through" if any(style.struck for style in styles) else ""


def _emphasis(row: TableRow, column: int) -> list[tuple[str, int]]:
    text = row.text(column)
    found = {"bold": row.style(column).bold, "capitals": text.isupper() and len(text) > 3}
    return [(mark, column) for mark, is_there in found.items() if is_there]
