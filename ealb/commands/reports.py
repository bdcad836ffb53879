"""`ealb report`, which works from stored results alone."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

_JOINED = Path("results", "joined")


def report(
    folders: Annotated[
        list[Path],
        Argument(metavar="DIR...", help="The --out of earlier studies, the oldest first."),
    ],
    out: Annotated[
        Path | None,
        Option(
            metavar="DIR",
            help="Where the report goes. [default: the study's folder; results/joined for several]",
        ),
    ] = None,
    by: Annotated[
        list[str] | None,
        Option(metavar="FACTOR", help="Add a table grouped by this. Give it once for each table."),
    ] = None,
    shift: Annotated[
        float | None,
        Option(metavar="S", help="The shift of the geometric mean times. [default: the study's]"),
    ] = None,
) -> None:
    """Write the report again from stored results, or join several studies in one."""
    from ealb.api.reports import make_report
    from ealb.terminal.study import show_summary

    out = out or (folders[0] if len(folders) == 1 else _JOINED)
    show_summary(make_report(folders, out, by or None, shift, balances=False), out)


COMMANDS = (report,)
