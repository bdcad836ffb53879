"""What the rows stage makes of one row, and its tally of the rows so far."""

from decimal import Decimal
from typing import NamedTuple

from instances.tables.findings import CONTINUATION, IN_DOUBT, OPERATION, TOTAL
from instances.tables.grid import TableRow
from instances.tables.rows.facts import TableFacts

ASK = 2  # the points at which a row is a question
SURE = 4  # and at which it is no operation
ABOVE = "it is the sum of the rows above"
BELOW = "it is the sum of the rows below"


class Sign(NamedTuple):
    """One piece of evidence that a row is no operation. Negative points speak for an operation."""

    points: int
    why: str = ""


class RowVerdict(NamedTuple):
    """A row's classification, with the evidence that `review.py` needs."""

    role: str
    why: str = ""
    signs: tuple[Sign, ...] | None = None  # if the row was weighed
    parts: tuple[TableRow, ...] = ()  # if it may be a summary task
    is_wrong_total: bool = False  # it is called a total, and does not add up

    def changed(self, role: str, why: str) -> "RowVerdict":
        """Another classification on the same evidence."""
        return self._replace(role=role, why=why)


class Tally:
    """The operations above the row that is being classified. `reach` and `add` keep it."""

    def __init__(self, facts: TableFacts) -> None:
        self._facts = facts
        self.operations: list[TableRow] = []
        self.concealed: dict[TableRow, int] = {}  # the index of each that is hidden or the like
        self.sums = [Decimal(0)]  # of the first 0, 1, 2, ... operations
        self.counts = {Decimal(0): 0}  # the other way round
        self.before_total = 0  # how many operations stand above the last total
        self.before_section = 0  # and above the last title, total or empty row
        self.has_total = False  # under some operations of this block

    def work_since(self, start: int) -> Decimal:
        """The sum of the operations from this index on."""
        return self.sums[-1] - self.sums[start]

    def reach(self, row: TableRow) -> None:
        """Note an empty row, or the start of a block, before this row."""
        if self._facts.opens_block(row):
            self.before_total, self.has_total = len(self.operations), False
        if self._facts.opens_block(row) or self._facts.position[row] in self._facts.gaps:
            self.before_section = len(self.operations)

    def add(self, row: TableRow, verdict: RowVerdict) -> None:
        """Note a row. One that is in doubt for being hidden may still count in a total."""
        role = verdict.role
        is_concealed = role in (OPERATION, IN_DOUBT) and self._facts.concealment(row)
        if is_concealed:
            self.concealed[row] = len(self.operations)
        if role == OPERATION or is_concealed:
            self.operations.append(row)
            self.sums.append(self.sums[-1] + self._facts.values.get(row, 0))
            self.counts[self.sums[-1]] = len(self.operations)
        elif role != CONTINUATION:
            self.before_section = len(self.operations)
        if role == TOTAL:
            self.before_total = len(self.operations)
            self.has_total = bool(self.operations) and verdict.why != BELOW
