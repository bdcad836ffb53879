"""Reading a table in tests: as text or as a workbook, and under each answer to its questions."""

import csv
import io
import itertools
import re
import warnings

import openpyxl
from openpyxl.styles import Font

from instances.drafts.reading import Reading
from instances.drafts.source import Source
from instances.files import readers
from instances.tables.questions import UnsettledError, answered


def cells(table):
    """Rows from text in which `/` between spaces ends a row, and `;` a cell."""
    return [row.split(";") if row != "_" else [] for row in re.split(r"\s/\s+", table.strip())]


def as_csv(rows, delimiter=","):
    text = io.StringIO()
    width = max(map(len, rows))
    padded = ([cell.lstrip("^") for cell in row] + [""] * (width - len(row)) for row in rows)
    csv.writer(text, delimiter=delimiter).writerows(padded)
    return Source("t.csv", text.getvalue().encode())


def as_workbook(sheets):
    """A row that begins with `!` is hidden, with `~` struck through, and with `^` bold.

    A sheet whose title begins with `!` is hidden. A cell such as `1.10#` is a number shown so.
    """
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title.lstrip("!"))
        sheet.sheet_state = "hidden" if title[0] == "!" else "visible"
        for number, row in enumerate(rows, 1):
            mark = row[0][:1] if row and row[0][:1] in ("!", "~", "^") else ""
            if mark == "!":
                sheet.row_dimensions[number].hidden = True
            for column, text in enumerate(row, 1):
                text = text.removeprefix(mark)
                cell = sheet.cell(number, column, _stored(text))
                if mark in ("~", "^"):
                    cell.font = Font(strike=mark == "~", bold=mark == "^")
                if re.fullmatch(r"[\d.]+#", text):
                    cell.value, cell.number_format = float(text[:-1]), "0.00"
    book.active = next(i for i, title in enumerate(sheets) if title[0] != "!")
    book.save(file := io.BytesIO())
    return Source("t.xlsx", file.getvalue())


def _stored(text):
    if re.fullmatch(r"0|[1-9]\d*", text):
        return int(text)
    return float(text) if re.fullmatch(r"\d+\.\d?[1-9]", text) else text or None


def outcomes(source, reading=None):
    """Whether the file draws a question, and the instance under each choice of answers.

    An answer that does not work raises its error.
    """
    reading = reading or Reading(stations=2)
    with warnings.catch_warnings(action="ignore"):
        try:
            return False, [readers.parse(source, reading)]
        except UnsettledError as error:
            if not all(question.answers for question in error.questions):
                raise
            choices = itertools.product(*(question.answers for question in error.questions))
            readings = [answered(reading, [o for a in each for o in a.options]) for each in choices]
            return True, [readers.parse(source, each) for each in readings]


def shape(instance):
    """The times, and the relations by position from 1, as in `4 5 6 | 1<2 1<3`."""
    times = " ".join(str(op.time) for op in instance.operations)
    arcs = sorted((p + 1, i + 1) for i, before in enumerate(instance.before) for p in before)
    return f"{times} | {' '.join(f'{a}<{b}' for a, b in arcs)}".strip()
