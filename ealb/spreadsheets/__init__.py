"""Writing a result as a CSV file or a workbook."""

import csv
import io
from pathlib import Path

from ealb.api.arguments import PathLike, valid_answer
from ealb.spreadsheets.rows import Cell, assignment
from ealb_core.answers.balance import Balance
from ealb_core.answers.result import Result
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import plain
from instances.files.saving import replacing, write_file


def write_result(instance: Instance, answer: Balance | Result, path: PathLike) -> None:
    """Write the assignment and the station loads as `.csv`, or with a summary as `.xlsx`."""
    target = Path(path)
    kind = result_format(target)
    line, balance = valid_answer(instance, answer)
    if kind == "csv":
        write_file(target, _csv(assignment(line, balance)))
        return
    from ealb.spreadsheets.workbook import workbook  # openpyxl is slow to import

    book = workbook(line, balance, answer if isinstance(answer, Result) else None)
    with replacing(target) as draft:
        book.save(draft)


def result_format(path: Path) -> str:
    """The format that the name asks for."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError("a result's name should end in .xlsx or .csv", file=str(path))
    return path.suffix[1:].lower()


def _csv(rows: list[list[Cell]]) -> str:
    out = io.StringIO()
    csv.writer(out).writerows(map(_field, row) for row in rows)
    text = out.getvalue()
    return text if text.isascii() else f"\ufeff{text}"  # or Excel would guess a code page


def _field(cell: Cell) -> str:
    if not isinstance(cell, str):
        return "" if cell is None else plain(cell)
    # A spreadsheet would run a cell that begins like a formula, unless an apostrophe leads.
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell
