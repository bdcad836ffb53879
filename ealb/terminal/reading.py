"""A file as it is read, for `ealb show`."""

from collections.abc import Iterable, Sequence

from rich.text import Text

from ealb.terminal.tables import new_console, new_table, print_table
from ealb_core.model.errors import printable
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import plain
from instances.tables.grid import letters, one_line
from instances.tables.layout import OPERATION, Fate, Layout

_WIDTH_IN_A_PIPE = 200
_LONGEST_TEXT = 60


def show_layout(layout: Layout) -> None:
    """What became of each sheet, column and row, and why."""
    if len(layout.sheets) > 1:
        _print(["Sheet", "Taken for"], ([t, _said(fate)] for t, fate in layout.sheets.items()))
    if not layout.rows:
        return
    first = next(iter(layout.rows))
    if first.turned:
        print("The operations run across, so the file's rows are read as columns.\n")
    _print(
        ["Column", "Heading", "Taken for"],
        (
            [str(c + 1) if first.turned else letters(c), layout.header.heading(c), _said(fate)]
            for c, fate in layout.columns.items()
        ),
    )
    entries, name = {entry.row: entry for entry in layout.entries}, layout.columns.one("name")
    rows = []
    for row, fate in layout.rows.items():
        if entry := entries.get(row):
            after = ", ".join(cell.text for cell in entry.after)
            cells = [OPERATION, entry.id.text, entry.time.text, after, _cut(row.text(name))]
        else:
            cells = [_said(fate), "", "", "", _cut(" | ".join(row.filled))]
        rows.append([str(row.number), *cells])
    _print(["Row", "Taken for", "Id", "Time", "After", "Text"], rows)


def show_operations(instance: Instance) -> None:
    """The operations of a file that is no table."""
    rows = ([o.id, plain(o.time), ", ".join(o.after), _cut(o.name)] for o in instance.operations)
    _print(["Id", "Time", "After", "Name"], rows)


def _said(fate: Fate) -> str:
    return f"{fate.role} ({fate.why})" if fate.why else fate.role


def _cut(text: str) -> str:
    text = one_line(text)
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 3]}..."


def _print(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = new_table([], left=headings)
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    print_table(table, new_console(_WIDTH_IN_A_PIPE))
