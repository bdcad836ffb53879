"""The sheets of an XLSX workbook, with what their formatting says of each cell."""

import datetime
import functools
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import openpyxl
from openpyxl.utils import coordinate_to_tuple, range_boundaries

from ealb_core.model import limits
from ealb_core.model.errors import InputError, quote
from instances.tables.grid import Sheet, Style, TableRow

# Reading as a stream is fast, but hides these things, so they are looked up in the sheet's XML.
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_UNSOLVED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^<>]*t="str")[^<>]*><f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_SUM = re.compile(
    rb'<c r="(([A-Z]+)\d+)"[^<>]*><f[^<>]*>(?:SUM\(|SUBTOTAL\(\d+,)\$?\2\$?\d+[:,]\$?\2\$?\d'
)
_HIDDEN = rb'(?=[^<>]* (?:hidden="(?:1|true)"|(?:ht|width)="0"))'
_HIDDEN_ROW = re.compile(rb"<(?:\w+:)?row" + _HIDDEN + rb'[^<>]* r="(\d+)"')
_HIDDEN_COLUMNS = re.compile(
    rb"<(?:\w+:)?col" + _HIDDEN + rb'(?=[^<>]* min="(\d+)")[^<>]* max="(\d+)"'
)
_UNSAVED = "the formula has no saved value; open and save the workbook"


def read_sheets(data: bytes) -> list[Sheet]:
    """Every sheet of cells."""
    with _reading():
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > limits.WORKBOOK_BYTES:
            size = limits.WORKBOOK_BYTES // limits.MB
            raise InputError(f"unpacks to over the limit of {size} MB")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        return [
            Sheet(s.title, functools.partial(_load, s, archive), hidden=s.sheet_state != "visible")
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


def _load(sheet: Any, archive: zipfile.ZipFile, count: int | None) -> list[TableRow]:
    with _reading():
        return list(itertools.islice(_rows(sheet, archive.read(sheet._worksheet_path)), count))


def _rows(sheet: Any, xml: bytes) -> Iterator[TableRow]:
    unsolved: dict[int, list[int]] = {}
    for name in _UNSOLVED.findall(xml):
        number, column = coordinate_to_tuple(name.decode())
        unsolved.setdefault(number, []).append(column - 1)
    merged: dict[int, dict[int, tuple[int, int, str]]] = {}
    for name in _MERGED.findall(xml):
        left, top, right, bottom = (edge or 1 for edge in range_boundaries(name.decode()))
        merged.setdefault(top, {})[left - 1] = right - left, bottom, name.decode()
    sums = {coordinate_to_tuple(name.decode()) for name, _ in _SUM.findall(xml)}
    hidden_rows = set(map(int, _HIDDEN_ROW.findall(xml)))
    hidden_columns = [range(int(a) - 1, int(b)) for a, b in _HIDDEN_COLUMNS.findall(xml)]

    carried: dict[int, tuple[str, int, Style]] = {}  # by column: text, last row and style
    sheet.reset_dimensions()
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > 2**20:
            raise InputError("has more rows than a spreadsheet can hold")
        texts: list[str] = []
        styles, begun = {}, merged.get(number, {})
        for column, cell in enumerate(cells):
            is_unsolved = column in unsolved.get(number, ())
            if cell.value is not None or is_unsolved:
                texts += [""] * (column - len(texts))
                texts.append("" if is_unsolved else _text(cell.value))
                styles[column] = Style(
                    fault=_UNSAVED if is_unsolved else _fault(cell),
                    spans=column in begun and begun[column][0] > 0,
                    shown=_shown(cell),
                    is_sum=(number, column + 1) in sums,
                    bold=bool(cell.font.b),
                    struck=bool(cell.font.strike),
                    in_hidden_row=number in hidden_rows,
                    in_hidden_column=any(column in columns for columns in hidden_columns),
                )
        if any(texts) or number in unsolved:
            for column, (text, bottom, style) in carried.items():
                if number <= bottom:
                    texts += [""] * (column + 1 - len(texts))
                    texts[column], styles[column] = text, style
            row = TableRow(number, tuple(texts), in_sheet=True, styles=styles)
            for column, (_, bottom, extent) in begun.items():
                carried[column] = (
                    row.text(column),
                    bottom,
                    row.style(column)._replace(merged=extent),
                )
            yield row


def _shown(cell: Any) -> str:
    """A number with the zeros that its format adds, so that 1.1 may be the id 1.10."""
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return ""
    text, places = _text(cell.value), re.search(r"0\.(0{1,9})", cell.number_format)
    padded = f"{cell.value:.{len(places[1])}f}" if places else text
    return padded if padded.startswith(text) else text


def _fault(cell: Any) -> str:
    """Why a date or a time of day is not a duration beyond doubt."""
    if isinstance(cell.value, datetime.date):
        return f"the cell holds a date, {cell.value}; retype it"
    if not isinstance(cell.value, datetime.time | datetime.timedelta):
        return ""
    # Typed as 1:13, a time is stored as 1 h 13 min, whatever was meant.
    shown, text = cell.number_format.lower(), _text(cell.value)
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
