"""The sheets of an XLSX workbook, with what their formatting and formulas say of each cell.

openpyxl reads the workbook's styles and strings, and the value of a cell. The sheets' XML is walked
here, because openpyxl gives either a formula or its value, and in a stream hides merged cells.
"""

import datetime
import functools
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, iterparse

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._reader import WorkSheetParser

from ealb_core.model.errors import InputError, quote
from instances.tables.cells.package import prepared
from instances.tables.grid import Sheet, Style, TableRow

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_ROW, _COLUMN, _MERGE, _FORMULA = (_MAIN + tag for tag in ("row", "col", "mergeCell", "f"))
_SUM_OF_A_COLUMN = re.compile(r"(?:SUM\(|SUBTOTAL\(\d+,)\$?([A-Z]+)\$?\d+[:,]\$?\1\$?\d")
_NEVER_COMPUTED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_MOST_ROWS = 2**20


class _Look(NamedTuple):
    """What a cell's style says."""

    number_format: str
    bold: bool
    struck: bool


@dataclass
class _SheetCells:
    """A sheet's filled cells by row and column, and how its rows and columns are laid out."""

    cells: dict[int, dict[int, tuple[str, Style]]] = field(default_factory=dict)
    merged: list[str] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


def read_sheets(data: bytes) -> list[Sheet]:
    """Every sheet of cells. A damaged workbook is an `InputError`, now or when a sheet is read."""
    with _reading():
        archive = prepared(data)
        file: Any = archive.fp
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        # A program that cannot compute formulas stores 0 or nothing, and asks Excel to do it.
        parts = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
        is_computed = not any(map(_NEVER_COMPUTED.search, parts))
        return [
            Sheet(s.title, _loader(s, archive, is_computed), hidden=s.sheet_state != "visible")
            for s in book.worksheets
        ]


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which we do not read
            yield
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in zipfile, expat or openpyxl
        raise InputError(f"is not a readable XLSX workbook: {quote(error)}") from None


def _loader(
    sheet: Any, archive: zipfile.ZipFile, is_computed: bool
) -> Callable[[int | None], Sequence[TableRow]]:
    @functools.cache
    def rows() -> list[TableRow]:
        with _reading():
            return list(_rows(_contents(sheet, archive, is_computed)))

    return lambda count: rows()[:count]


def _contents(sheet: Any, archive: zipfile.ZipFile, is_computed: bool) -> _SheetCells:
    book, found = sheet.parent, _SheetCells()
    parser: Any = WorkSheetParser(
        sheet._worksheet_path,
        sheet._shared_strings,
        data_only=True,
        epoch=book.epoch,
        date_formats=book._date_formats,
        timedelta_formats=book._timedelta_formats,
    )

    @functools.cache
    def look(style_id: int) -> _Look:
        cell = ReadOnlyCell(sheet, 1, 1, None, style_id=style_id)
        return _Look(cell.number_format or "", bool(cell.font.b), bool(cell.font.strike))

    for _, element in iterparse(archive.open(sheet._worksheet_path)):
        if element.tag == _ROW:
            number, values = parser.parse_row(element)
            if number > _MOST_ROWS:
                raise InputError("has more rows than a spreadsheet can hold")
            for value, cell in zip(values, element, strict=True):
                formula = cell.find(_FORMULA)
                if formula is not None and _is_uncomputed(value, is_computed):
                    read = _uncomputed(formula)
                elif value["value"] is not None:
                    read = _cell(value["value"], formula, look(value["style_id"] or 0))
                else:
                    continue
                found.cells.setdefault(number, {})[value["column"] - 1] = read
            if _is_hidden(element, "ht"):
                found.hidden_rows.add(number)
            element.clear()
        elif element.tag == _COLUMN and _is_hidden(element, "width"):
            first, last = (min(int(element.attrib[end]), 2**14) for end in ("min", "max"))
            found.hidden_columns.update(range(first - 1, last))
        elif element.tag == _MERGE:
            found.merged.append(element.attrib["ref"])
    return found


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in ("1", "true") or element.get(size) == "0"


def _is_uncomputed(value: dict[str, Any], is_computed: bool) -> bool:
    """A formula that gives empty text stores no value either, but says that it is text."""
    if value["value"] is None:
        return bool(value["data_type"] != "str")
    return not is_computed and value["value"] in (0, datetime.time(0), datetime.timedelta(0))


def _uncomputed(formula: Element) -> tuple[str, Style]:
    """It stands in as 0, so that its column is still known for one of numbers."""
    fault = (
        "the formula was never computed; recalculate the workbook in Excel, or in LibreOffice "
        "with Ctrl+Shift+F9, and save it"
    )
    text = formula.text or ""
    is_sum = bool(_SUM_OF_A_COLUMN.match(text))
    return "0", Style(fault, is_uncomputed=True, is_formula=True, formula=text, is_sum=is_sum)


def _cell(value: object, formula: Element | None, look: _Look) -> tuple[str, Style]:
    text, is_number = _text(value), type(value) in (int, float)
    return text, Style(
        fault=_fault(value, look.number_format),
        shown=_shown(value, look.number_format) if is_number else "",
        is_percent=is_number and "%" in re.sub(r'"[^"]*"|\\.', "", look.number_format),
        is_formula=formula is not None,
        is_sum=formula is not None and bool(_SUM_OF_A_COLUMN.match(formula.text or "")),
        bold=look.bold,
        struck=look.struck,
    )


def _rows(contents: _SheetCells) -> Iterator[TableRow]:
    """The rows that are not empty. A cell that is merged down is repeated in each of its rows."""
    merged: dict[int, list[tuple[int, int, int, str]]] = {}
    for extent in contents.merged:
        left, top, right, bottom = (edge or 1 for edge in range_boundaries(extent))
        merged.setdefault(top, []).append((left - 1, right - 1, bottom, extent))
    carried: dict[int, tuple[int, str, Style]] = {}  # by column: the last row, text and style
    for number, own in sorted(contents.cells.items()):
        if not any(text for text, _ in own.values()):
            continue
        cells, is_hidden = dict(own), number in contents.hidden_rows
        for column in own if is_hidden else contents.hidden_columns.intersection(own):
            text, style = own[column]
            in_column = column in contents.hidden_columns
            cells[column] = (
                text,
                style._replace(in_hidden_row=is_hidden, in_hidden_column=in_column),
            )
        carried = {column: each for column, each in carried.items() if each[0] >= number}
        cells |= {column: (text, style) for column, (_, text, style) in carried.items()}
        for left, right, bottom, extent in merged.get(number, ()):
            text, style = cells.get(left, ("", Style()))
            if left in cells:
                cells[left] = text, (style := style._replace(spans=right > left))
            carried[left] = bottom, text, style._replace(merged=extent)
        texts = [""] * (max(cells) + 1)
        for column, (text, _) in cells.items():
            texts[column] = text
        styles = {column: style for column, (_, style) in cells.items()}
        yield TableRow(number, tuple(texts), in_sheet=True, styles=styles)


def _shown(number: Any, number_format: str) -> str:
    """A number with the zeros that its format adds, so that 1.1 may be the id 1.10."""
    text, places = _text(number), re.search(r"0\.(0{1,9})", number_format)
    padded = f"{number:.{len(places[1])}f}" if places else text
    return padded if padded.startswith(text) else text


def _fault(value: object, number_format: str) -> str:
    """Why a date or a time of day is not a duration beyond doubt."""
    if isinstance(value, datetime.date):
        return f"the cell holds a date, {value}; retype it"
    if not isinstance(value, datetime.time | datetime.timedelta):
        return ""
    # Typed as 1:13, a time is stored as 1 h 13 min, whatever was meant.
    shown, text = number_format.lower(), _text(value)
    hides_hours = "h" not in shown and "[" not in shown and not text.startswith("0:")
    if ("s" not in shown and text.endswith(":00") and text != "0:00:00") or hides_hours:
        return (
            f"the time is ambiguous: it is stored as {text} (h:mm:ss) but shown as {shown}; "
            "check it, and format it as h:mm:ss"
        )
    return ""


def _text(value: object) -> str:
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta) and value.days >= 0:
        minutes, seconds = divmod(value.days * 86_400 + value.seconds, 60)
        fraction = f".{value.microseconds:06}".rstrip("0").rstrip(".")
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}{fraction}"
    if isinstance(value, float):
        return f"{value:.15g}"  # what the spreadsheet shows
    return str(value).replace("_x000D_", "").strip()
