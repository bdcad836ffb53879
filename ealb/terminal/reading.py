"""What `ealb show` prints: a table as it is read, or the operations of another file."""

import itertools
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich.text import Text

from ealb.messages import say
from ealb.terminal.tables import new_console, new_table, print_table
from ealb.text import shortened
from ealb_core.model.errors import printable
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import plain
from instances.tables.findings import EMPTY, OPERATION, PASSED_OVER, Classification
from instances.tables.grid import TableRow, letters, one_line
from instances.tables.pipeline import Findings, TableReading
from instances.tables.table import Header

_WIDTH_IN_A_PIPE = 200
_LONGEST_TEXT = 60
_MOST_ROWS_TO_WRAP = 200  # a longer table is printed plainly, which is many times as fast
_QUIET_SECONDS = 2.0
_SECONDS_BETWEEN_REPORTS = 5.0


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
    if expression := findings.columns.expression:
        print(printable(f"Each time is {expression.text}") + "\n")


def _show_rows(findings: Findings) -> None:
    operations, name = {op.row: op for op in findings.rows.operations}, findings.columns.one("name")
    has_blocks = any(row.block for row in findings.rows.roles)

    def cells(row: TableRow, role: Classification) -> list[str]:
        if op := operations.get(row):
            after = ", ".join(cell.text for cell in findings.relations.after[row])
            return [OPERATION, op.id.text, op.time.text, after, _cut(row.text(name))]
        texts = ("?" if row.style(c).is_uncomputed else text for c, text in enumerate(row.cells))
        return [_said(role), "", "", "", _cut(" | ".join(filter(None, texts)))]

    lines = []
    runs = itertools.groupby(findings.rows.roles.items(), lambda pair: (pair[0].block, pair[1]))
    for (block, role), run in runs:
        rows = [row for row, _ in run]
        where = [str(block + 1)] if has_blocks else []
        if role.role == EMPTY and len(rows) > 1:  # a form may have hundreds
            lines.append([*where, f"{rows[0].number}-{rows[-1].number}", *cells(rows[0], role)])
        else:
            lines += [[*where, str(row.number), *cells(row, role)] for row in rows]
    headings = ["Row", "Taken for", "Id", "Time", "After", "Text"]
    _print(["Block", *headings] if has_blocks else headings, lines)


@contextmanager
def reading_progress(name: str) -> Iterator[None]:
    """Say on standard error, every few seconds, that a large file is still being read."""
    began, done = time.monotonic(), threading.Event()

    def report() -> None:
        wait = _QUIET_SECONDS
        while not done.wait(wait):
            say(f"reading {printable(name)}, {time.monotonic() - began:.0f} s so far")
            wait = _SECONDS_BETWEEN_REPORTS

    reporter = threading.Thread(target=report, daemon=True)
    reporter.start()
    try:
        yield
    finally:
        done.set()
        reporter.join()


def show_operations(instance: Instance) -> None:
    """The operations of a file that is no table."""
    rows = ([o.id, plain(o.time), ", ".join(o.after), _cut(o.name)] for o in instance.operations)
    _print(["Id", "Time", "After", "Name"], rows)


def _said(found: Classification) -> str:
    return f"{found.role} ({found.why})" if found.why else found.role


def _cut(text: str) -> str:
    return shortened(one_line(text), _LONGEST_TEXT, "...")


def _print(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    lines = [[printable(cell) for cell in row] for row in rows]
    if len(lines) > _MOST_ROWS_TO_WRAP:
        columns = zip(headings, *lines, strict=True)
        widths = [min(max(map(len, column)), _LONGEST_TEXT) for column in columns]
        padded = ("   ".join(map(str.ljust, line, widths)).rstrip() for line in (headings, *lines))
        print("\n".join(padded) + "\n")
        return
    table = new_table([], left=headings)
    for line in lines:
        table.add_row(*map(Text, line))
    print_table(table, new_console(_WIDTH_IN_A_PIPE))
