"""Writing a balance as a CSV file or a workbook: `ealb.write_result`, and `ealb solve --out`.

`rows` turns the balance into plain tables, which are all that a CSV file needs. `workbook` puts
them on sheets, `station_pages` adds a page for each station, and `formatting` lays both out.
"""

import csv
import io
from pathlib import Path

from ealb.api.arguments import PathLike, valid_answer
from ealb.spreadsheets import rows
from ealb_core.answers.balance import Balance
from ealb_core.answers.result import Result
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import plain
from instances.files.saving import replacing, write_file


def write_result(
    instance: Instance, answer: Balance | Result, path: PathLike, *, station_pages: bool = False
) -> None:
    """Write which station does what, and the stations' loads, as a CSV file or a workbook.

    Args:
        instance: The line that was balanced.
        answer: A balance, or a result that has one. A result adds its status and lower bound to
            the workbook's summary.
        path: The file, whose name ends in `.csv` or `.xlsx`. An existing one is replaced.
        station_pages: Add a sheet for each station to the workbook, to hang up at that station.

    Raises:
        InputError: There is no valid balance of this line, the name has another ending, the file
            cannot be written, or `station_pages` is asked of a CSV file.
    """
    target = Path(path)
    kind = result_format(target)
    if station_pages and kind != "xlsx":
        raise InputError("station pages need a workbook, named .xlsx", file=str(target))
    line, balance = valid_answer(instance, answer)
    if kind == "csv":
        write_file(target, _csv(rows.assignment(line, balance)))
        return
    from ealb.spreadsheets.workbook import workbook  # openpyxl is slow to import

    result = answer if isinstance(answer, Result) else None
    book = workbook(line, balance, result, station_pages=station_pages)
    with replacing(target) as draft:
        book.save(draft)


def result_format(path: Path) -> str:
    """Return "csv" or "xlsx", by the name's ending. Raises InputError for any other."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError("a result's name should end in .xlsx or .csv", file=str(path))
    return path.suffix[1:].lower()


def _csv(table: rows.Table) -> str:
    out = io.StringIO()
    csv.writer(out).writerows(map(_field, row) for row in table)
    text = out.getvalue()
    return text if text.isascii() else f"\ufeff{text}"  # or Excel would guess a code page


def _field(value: rows.Value) -> str:
    if not isinstance(value, str):
        return "" if value is None else plain(value)
    # A spreadsheet would run a cell that begins like a formula, unless an apostrophe leads.
    return f"'{value}" if value.startswith(("=", "+", "-", "@")) else value
