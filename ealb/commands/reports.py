"""`ealb report`, which works from stored results alone."""

from pathlib import Path
from typing import Annotated

from typer import Argument

import ealb


def report(
    folder: Annotated[Path, Argument(metavar="DIR", help="The --out of an earlier `compare`.")],
) -> None:
    """Write the report again from stored results."""
    from ealb.terminal.study import show_summary

    show_summary(ealb.report(folder), folder)


COMMANDS = (report,)
