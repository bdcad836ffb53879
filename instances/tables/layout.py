"""A table as it is read: what each sheet, column and row is, and why."""

from dataclasses import dataclass, field
from typing import NamedTuple

from instances.drafts.values import Typed
from instances.tables.grid import TableRow
from instances.tables.header import Header
from instances.tables.questions import Question

OPERATION = "operation"
CONTINUED = "continuation"
PASSED_OVER = "passed over"


class Fate(NamedTuple):
    """What a sheet, column or row is taken for, and the evidence."""

    role: str
    why: str = ""


IGNORED = Fate(PASSED_OVER, "--column")


class Link(NamedTuple):
    """A relation between two ids, and the cell that states it."""

    earlier: str
    later: str
    place: str


class Columns(dict[int, Fate]):
    """The fate of each column that has a heading or a filled cell."""

    def of(self, *roles: str) -> list[int]:
        """The columns with one of these roles, from left to right."""
        return sorted(column for column, fate in self.items() if fate.role in roles)

    def one(self, role: str) -> int:
        """The column with this role, or -1, in which every row is empty."""
        return next((column for column, fate in self.items() if fate.role == role), -1)


@dataclass
class RowReading:
    """An operation: its row, its unique id, its time with any unit, and its predecessors' ids."""

    row: TableRow
    id: Typed
    time: Typed
    after: list[Typed] = field(default_factory=list)


@dataclass
class Layout:
    """All that an instance is built from. While it has questions, it is the likeliest reading."""

    header: Header
    sheets: dict[str, Fate] = field(default_factory=dict)
    columns: Columns = field(default_factory=Columns)
    rows: dict[TableRow, Fate] = field(default_factory=dict)
    parts: dict[TableRow, list[TableRow]] = field(default_factory=dict)  # of each summary task
    entries: list[RowReading] = field(default_factory=list)
    cycle: Typed | None = None
    decimal_mark: str = ""
    passed_over: list[str] = field(default_factory=list)  # the headings of filled columns
    questions: list[Question] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
