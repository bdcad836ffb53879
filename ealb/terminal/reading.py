"""A file as it is read, for `ealb show`."""

from collections.abc import Iterable, Sequence

from rich.text import Text

from ealb.terminal.tables import new_console, new_table, print_table
from ealb_core.model.errors import printable
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import plain
from instances.tables.findings import OPERATION, PASSED_OVER, Classification
from instances.tables.grid import letters, one_line
from instances.tables.pipeline import Findings, TableReading
from instances.tables.table import Header

_WIDTH_IN_A_PIPE = 200
_LONGEST_TEXT = 60


def show_table(reading: TableReading) -> None:
    """Print what each sheet, column and row is taken for, and why."""
    if len(reading.sheets) > 1:
        _print(["Sheet", "Taken for"], ([t, _said(role)] for t, role in reading.sheets.items()))
    if reading.findings:
        _show_columns(reading.table.header, reading.findings)
        _show_rows(reading.findings)


def _show_columns(header: Header, findings: Findings) -> None:
    is_turned = header.sheet.top[0].turned
    if is_turned:
        print("The operations run across, so the file's rows are read as columns.\n")
    roles = dict(findings.columns.roles)
    for column in findings.relations.redundant:
        roles[column] = Classification(PASSED_OVER, "it adds no relation")
    lines = (
        [str(column + 1) if is_turned else letters(column), header.heading(column), _said(role)]
        for column, role in roles.items()
    )
    _print(["Column", "Heading", "Taken for"], lines)


def _show_rows(findings: Findings) -> None:
    operations, name = {op.row: op for op in findings.rows.operations}, findings.columns.one("name")
    lines = []
    for row, role in findings.rows.roles.items():
        if op := operations.get(row):
            after = ", ".join(cell.text for cell in findings.relations.after[row])
            cells = [OPERATION, op.id.text, op.time.text, after, _cut(row.text(name))]
        else:
            cells = [_said(role), "", "", "", _cut(" | ".join(row.filled))]
        lines.append([str(row.number), *cells])
    _print(["Row", "Taken for", "Id", "Time", "After", "Text"], lines)


def show_operations(instance: Instance) -> None:
    """The operations of a file that is no table."""
    rows = ([o.id, plain(o.time), ", ".join(o.after), _cut(o.name)] for o in instance.operations)
    _print(["Id", "Time", "After", "Name"], rows)


def _said(found: Classification) -> str:
    return f"{found.role} ({found.why})" if found.why else found.role


def _cut(text: str) -> str:
    text = one_line(text)
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 3]}..."


def _print(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = new_table([], left=headings)
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    print_table(table, new_console(_WIDTH_IN_A_PIPE))
