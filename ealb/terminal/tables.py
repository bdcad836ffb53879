"""The look of tables and of statuses, which is the same in every command. Rich draws them."""

import sys
from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from ealb_core.model.errors import printable

COLOURS = {
    **dict.fromkeys(("optimal", "agree"), "green"),
    **dict.fromkeys(("feasible", "unknown", "unconfirmed"), "yellow"),
    **dict.fromkeys(("error", "disagree"), "bold red"),
}


def print_table(table: Table, console: Console) -> None:
    """Print on standard output, with a blank line after it and no spaces at the ends of lines."""
    with console.capture() as captured:
        console.print(table)
    print(*(text.rstrip() for text in captured.get().splitlines()), "", sep="\n")


def new_console(width_in_a_pipe: int) -> Console:
    """A console as wide as the terminal, or of this many characters if there is no terminal."""
    return Console(width=None if sys.stdout.isatty() else width_in_a_pipe, highlight=False)


def new_table(right: Iterable[str], *, first: str = "", left: Iterable[str] = ()) -> Table:
    """An empty table, whose columns have the headings `first`, `right` and `left` in that order.

    Those of `right` are for numbers and aligned right. The others are aligned left.
    """

    def column(heading: str, *, number: bool) -> Column:
        return Column(
            Text(printable(heading)), justify="right" if number else "left", overflow="fold"
        )

    columns = [column(first, number=False)] if first else []
    columns += [column(heading, number=True) for heading in right]
    columns += [column(heading, number=False) for heading in left]
    return Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
