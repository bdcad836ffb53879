"""Reporting on stored studies. Nothing here runs a solver or reads an instance."""

import os
from pathlib import Path

from compare.judging.comparison import Comparison
from compare.storing.folder import Store


def report(folder: str | os.PathLike[str]) -> Comparison:
    """Write the report again from the results stored in `folder`."""
    from compare.reporting.report import write_report  # Matplotlib is slow to import

    comparison = Comparison.of(*Store(Path(folder)).read())
    write_report(comparison, Path(folder))
    return comparison
