"""What `ealb template` writes: a small task table to start from, with a note on each column."""

import csv
import io
import string
from pathlib import Path

from ealb_core.model.errors import InputError
from instances.files.saving import replacing, write_file

_NOTES = {
    "id": "A short code for the operation. Each row has its own.",
    "name": "What the worker does. It is carried into the results.",
    "time (s)": "How long it takes. For minutes change the heading to time (min).",
    "after": "The ids of the operations that must be finished first. It may be empty.",
    "together": "Operations with the same label here share one station.",
    "apart": "Operations with the same label here never share a station.",
    "zone": "Operations of different zones never share a station. An empty cell goes with any.",
    "stations": "The stations that the operation may use: one such as 3 or a range such as 2-4.",
    "enclave": "Operations with the same label here are done in one unbroken sequence.",
    "kind": "Of the enclave: divisible (among neighbouring workers) or indivisible (one worker).",
    "share_before": "Write yes if other work may precede the enclave on its first station.",
    "share_after": "Write yes if other work may follow the enclave on its last station.",
    "straddle": "Write yes if an indivisible enclave may start mid-station and run into the next.",
}
_TOP: list[list[str | int]] = [["Desk fan"], ["Cycle time (s)", 60], []]
_OPERATIONS: list[list[str | int]] = [
    ["A", "Place the base", 18, "", "", "", "", 1],
    ["B", "Fit the column", 25, "A"],
    ["C", "Glue the motor pad", 14, "B", "glue", "dirt"],
    ["D", "Seat the motor", 32, "C", "glue"],
    ["E", "Solder the switch", 27, "A", "", "", "electrical"],
    ["F", "Fit the blades", 21, "D", "", "dirt", "mechanical"],
    ["G", "Run the test", 30, "E, F", "", "", "", "", "test", "indivisible", "yes", "yes", "no"],
    ["H", "Stick the test label", 8, "G", "", "", "", "", "test"],
]
_ROWS: list[list[str | int]] = [*_TOP, [*_NOTES], *_OPERATIONS]
_HEADER_ROW = len(_TOP) + 1


def write_template(path: Path) -> None:
    """Write `.xlsx` or `.csv`, but never over a file, which may hold the user's work.

    Raises `InputError` if the file exists, has another ending, or cannot be written.
    """
    if path.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError("the name should end in .xlsx or .csv", file=str(path))
    if path.exists():
        raise InputError("exists, and would be lost; choose another name", file=str(path))
    if path.suffix.lower() == ".xlsx":
        _write_workbook(path)
        return
    notes = [[f"# {heading}: {note}"] for heading, note in _NOTES.items()]
    rows = [row + [""] * (len(_NOTES) - len(row)) for row in _ROWS]
    text = io.StringIO()
    csv.writer(text).writerows([*notes, [], *rows])
    write_file(path, text.getvalue())


def _write_workbook(path: Path) -> None:
    from openpyxl import Workbook  # which is slow to import
    from openpyxl.comments import Comment
    from openpyxl.styles import Font

    book = Workbook()
    sheet, notes = book.worksheets[0], book.create_sheet("Notes")
    sheet.title, sheet.freeze_panes = "Operations", f"A{_HEADER_ROW + 1}"
    for row in _ROWS:
        sheet.append([None if cell == "" else cell for cell in row])
    for letter, (heading, note) in zip(string.ascii_uppercase, _NOTES.items(), strict=False):
        cell = sheet[f"{letter}{_HEADER_ROW}"]
        cell.font, cell.comment = Font(bold=True), Comment(note, "ealb", height=110, width=260)
        notes.append([heading, note])
        column = sheet.column_dimensions[letter]
        column.width = 28 if heading == "name" else 14
        if heading in ("id", "after", "stations"):
            # As text, 2-4 does not turn into a date, nor 1.10 into 1.1.
            column.number_format = "@"
            for number in range(_HEADER_ROW + 1, sheet.max_row + 1):
                own = sheet[f"{letter}{number}"]
                own.value, own.number_format = own.value and str(own.value), "@"
    notes.column_dimensions["A"].width, notes.column_dimensions["B"].width = 14, 90
    with replacing(path) as draft:
        book.save(draft)
