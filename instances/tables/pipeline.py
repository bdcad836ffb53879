"""The stages of the table reader, one after another. The package's docstring lists them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from instances.drafts.draft import Draft
from instances.drafts.reading import Reading
from instances.tables.columns import find_columns
from instances.tables.draft import check_leftovers
from instances.tables.draft.assemble import to_draft
from instances.tables.findings import NO_TABLE, Classification, Columns, Predecessors, Rows
from instances.tables.grid import Sheet
from instances.tables.header import find_table
from instances.tables.questions import Remarks, UnsettledError
from instances.tables.relations import find_relations
from instances.tables.rows import find_rows
from instances.tables.table import Table


@dataclass(frozen=True)
class Findings:
    """What the stages after the header have found."""

    columns: Columns
    rows: Rows
    relations: Predecessors
    passed_over: tuple[str, ...]  # the headings of the filled columns that are not used


@dataclass(frozen=True)
class TableReading:
    """A table as it is read. While there are questions, it is the likeliest reading."""

    table: Table
    findings: Findings | None  # None while the sheet is in question
    remarks: Remarks

    @property
    def sheets(self) -> Mapping[str, Classification]:
        """What each sheet is taken for, by title."""
        sheets = dict(self.table.sheets)
        title = self.findings.columns.pairs.sheet if self.findings else None
        if title is not None and sheets.get(title) == NO_TABLE:
            sheets[title] = Classification("relations", "it has pairs of ids")
        return sheets

    def settled(self) -> Findings:
        """The findings. Raises `UnsettledError` if there are questions."""
        if self.findings is None or self.remarks.questions:
            raise UnsettledError(self.remarks.questions)
        return self.findings

    def draft(self) -> Draft:
        """The draft, with all the warnings. Raises `InputError` on a question or a bad cell."""
        found = self.settled()
        draft = to_draft(self.table, found.columns, found.rows, found.relations)
        return replace(draft, warnings=(*self.remarks.warnings, *draft.warnings))


def read_table(
    sheets: Sequence[Sheet], reading: Reading, pairs: Sheet | None = None
) -> TableReading:
    """Run the stages on the `sheets` that the cells stage gave. `pairs` is a file of relations.

    A fault that leaves nothing to read on with is an `InputError`. Any other is a question.
    """
    table, about_sheets = find_table(sheets, reading, pairs)
    if about_sheets.questions:  # any other question would be about one sheet only
        return TableReading(table, None, about_sheets)
    found = read_contents(table, reading)
    return replace(found, remarks=about_sheets + found.remarks)


def read_contents(table: Table, reading: Reading, *, is_trial: bool = False) -> TableReading:
    """Run the stages that follow the header. Raises as `read_table` does.

    The trial of an answer leaves out the warnings that are slow to find.
    """
    columns, about_columns = find_columns(table, reading)
    rows, about_rows = find_rows(table, columns, reading)
    relations, about_relations = find_relations(table, columns, rows, reading)
    passed_over, about_leftovers = check_leftovers(table, columns, rows, reading, is_trial=is_trial)
    # A cell that has slipped into another column explains the faults in the relations.
    remarks = about_columns + about_rows + about_leftovers + about_relations
    return TableReading(table, Findings(columns, rows, relations, passed_over), remarks)
