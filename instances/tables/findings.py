"""What the stages of the table reader find: `Columns`, `Rows` and `Predecessors`, all frozen.

Each sheet, column and row gets a `Classification`, which `ealb show` prints. The instance is built
from these findings alone.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from instances.drafts.times import Computed
from instances.drafts.values import Typed
from instances.tables.grid import TableRow
from instances.tables.words.expression import Expression
from instances.tables.words.notation import Notation

# What a row may be. The roles of columns are in `roles.py`.
OPERATION = "operation"
CONTINUATION = "continuation"  # more relations of the operation above
HEADER = "header"
TOTAL = "total"
FIGURE = "figure"  # about the whole line, such as its efficiency
CYCLE = "cycle"
SECTION = "section title"
NOTE = "note"
END_MARK = "end mark"
EMPTY = "empty row"  # of a form, which is numbered and has formulas before it is filled in
LEFT_OUT = "left out"  # by `--rows`
IN_DOUBT = "in doubt"

PASSED_OVER = "passed over"  # a sheet or a column that is not used


class Classification(NamedTuple):
    """What a sheet, column or row is taken for, and the evidence."""

    role: str
    why: str = ""


IGNORED = Classification(PASSED_OVER, "--column")
NO_TABLE = Classification(PASSED_OVER, "it has no task table")


class Link(NamedTuple):
    """A relation between two ids, and the cell that states it."""

    earlier: str
    later: str
    place: str


@dataclass(frozen=True)
class ColumnRoles:
    """The role of each column that has one, by the column's index from 0."""

    roles: Mapping[int, Classification] = field(default_factory=dict)

    def of(self, *roles: str) -> list[int]:
        """The columns with one of these roles, from left to right."""
        return sorted(column for role in roles for column in self._by_role.get(role, ()))

    def one(self, role: str) -> int:
        """The column with this role, or else -1, in which every row is empty."""
        return self._by_role.get(role, [-1])[0]

    @cached_property
    def _by_role(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for column, (role, _) in self.roles.items():
            found.setdefault(role, []).append(column)
        return found


@dataclass(frozen=True)
class RelationPairs:
    """The relations that stand in a matrix or a list of pairs, and not in the operations' rows."""

    links: tuple[Link, ...] = ()
    sheet: str | None = None  # the title of the sheet with the pairs
    passed_over: tuple[str, ...] = ()  # the headings of its other filled columns


@dataclass(frozen=True, kw_only=True)
class Columns(ColumnRoles):
    """What the columns stage finds. Every column with a heading or a filled cell has a role."""

    notation: Notation  # reads a cell against the column of ids
    pairs: RelationPairs = field(default_factory=RelationPairs)
    expression: Expression | None = None  # for the times, if they are computed
    decimal_mark: str = ""  # of the times, if their look does not settle it


class OperationRow(NamedTuple):
    """An operation: its row, an id that no other has, and its time with any unit."""

    row: TableRow
    id: Typed
    time: Typed
    computed: Computed | None = None  # the exact time, of which `time` then only shows the digits


@dataclass(frozen=True)
class Rows:
    """What the rows stage finds. `roles` has every row of the table's sheet, from the top."""

    roles: Mapping[TableRow, Classification]
    operations: tuple[OperationRow, ...]
    parts: Mapping[TableRow, tuple[TableRow, ...]]  # of each summary task
    cycle: Typed | None = None
    false_cycle: Typed | None = None  # a figure that is called the cycle, but is the total work


@dataclass(frozen=True)
class Predecessors:
    """What the relations stage finds."""

    after: Mapping[TableRow, tuple[Typed, ...]]  # the ids of each operation's predecessors
    redundant: tuple[int, ...] = ()  # unused columns of relations that say nothing new
