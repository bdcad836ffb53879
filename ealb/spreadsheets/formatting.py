"""How the workbook's sheets look on the screen and on paper: cells, tables and page setup.

Every value reaches a sheet through `put`, which keeps a user's text from becoming a formula.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from openpyxl.cell import Cell, MergedCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from ealb.spreadsheets.rows import Table, Value
from ealb.text import display_width, shortened, wrap
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import decimals, plain

FONT_SIZE = 11  # points; a column's width is counted in digits of this size

_PADDING = 3  # characters
_HIGHEST_ROW = 409  # points, which is Excel's limit
_SHOWN_DIGITS = 3
_TEXT = "@"  # as a number format
_HEADING_FILL = PatternFill("solid", fgColor="DDE3EA")
_THIN_RULE = Side("thin", color="D0D7DE")
_STRONG_RULE = Side("thin", color="24292F")


@dataclass(frozen=True)
class ColumnFormat:
    """How a table's column is shown. Its cells hold every digit, however many are shown."""

    width: int  # in characters; longer text is wrapped
    decimals: int | None  # None for a column of text
    hidden: bool  # there is nothing under its heading


@cache
def font(size: int = FONT_SIZE, *, bold: bool = False, faded: bool = False) -> Font:
    """The workbook's typeface, at a size in points."""
    return Font(name="Calibri", size=size, bold=bold, color="8C959F" if faded else "000000")


def put(sheet: Worksheet, row: int, column: int, value: Value | float) -> Cell:
    """Write a value, and return its cell. Rows and columns count from 1."""
    cell = sheet.cell(row, column, value)
    assert isinstance(cell, Cell)
    if isinstance(value, str):  # openpyxl takes "=…" for a formula and "#N/A" for an error
        cell.data_type, cell.number_format = "s", _TEXT
    return cell


def fit_columns(table: Table, instance: Instance, widest: int = 40) -> list[ColumnFormat]:
    """The format that suits each column of a table, whose times are those of this line.

    Text of more than `widest` characters will be wrapped.
    """
    most_decimals = shown_decimals(instance)
    formats = []
    for heading, *values in zip(*table, strict=True):
        numbers = [value for value in values if isinstance(value, int | Decimal)]
        texts = [value for value in values if isinstance(value, str)]
        places = min(most_decimals, max(map(decimals, numbers))) if numbers else None
        texts += [f"{number:.{places}f}" for number in numbers]
        width = min(widest, max(map(display_width, [str(heading), *texts])))
        formats.append(ColumnFormat(width, places, hidden=not texts))
    return formats


def write_table(
    sheet: Worksheet,
    table: Table,
    formats: Sequence[ColumnFormat],
    *,
    first_row: int = 1,
    size: int = FONT_SIZE,
) -> None:
    """Write a table from column A on, under shaded headings, in type of `size` points."""
    columns = zip(*table, strict=True)
    for column, (format, values) in enumerate(zip(formats, columns, strict=True), 1):
        _write_column(sheet, first_row, column, values, format, size)
        dimension = sheet.column_dimensions[get_column_letter(column)]
        dimension.width = (format.width + _PADDING) * size / FONT_SIZE
        dimension.hidden = format.hidden
    for row, cells in enumerate(table, first_row):
        lines = max(count_lines(v, f.width) for v, f in zip(cells, formats, strict=True))
        set_height(sheet, row, size, lines)


def _write_column(
    sheet: Worksheet,
    first_row: int,
    column: int,
    values: Sequence[Value],
    format: ColumnFormat,
    size: int,
) -> None:
    """The first of `values` is the heading. The others are all text or all numbers, or empty."""
    heading, first, *others = (
        put(sheet, row, column, value) for row, value in enumerate(values, first_row)
    )
    if format.decimals is None:
        alignment = Alignment("left", "center", wrap_text=True, indent=1)
        first.number_format = _TEXT
    else:
        alignment = Alignment("right", "center")
        first.number_format = f"{0:.{format.decimals}f}"
    heading.font, heading.fill, heading.alignment = font(size, bold=True), _HEADING_FILL, alignment
    first.font, first.border, first.alignment = font(size), Border(bottom=_THIN_RULE), alignment
    for cell in others:  # several times faster than setting each part of the style again
        cell._style = copy(first._style)  # type: ignore[attr-defined]


def count_lines(value: Value | float, width: int) -> int:
    """How many lines a cell takes when it is wrapped at `width` characters."""
    if isinstance(value, str) and display_width(value) > width:
        return len(wrap(value, width))
    return 1


def set_height(sheet: Worksheet, row: int, size: int, lines: int = 1) -> None:
    """Make room for so many lines of `size` points. LibreOffice does not when it only prints."""
    sheet.row_dimensions[row].height = min(_HIGHEST_ROW, size * (0.4 + 1.25 * lines))


def shown_decimals(instance: Instance) -> int:
    """The most decimals worth printing.

    That is one more than the times have, for a load that workers share. Of times with many decimals
    it is three, or as many as show three digits of the shortest.
    """
    shortest = Decimal(min(op.time for op in instance.operations if op.time))
    enough = max(_SHOWN_DIGITS, _SHOWN_DIGITS - 1 - shortest.adjusted())
    return min(decimals(instance.tick) + 1, enough)


def rule_above(row: Iterable[Cell | MergedCell]) -> None:
    """Draw a dark line over these cells of a table."""
    border = Border(top=_STRONG_RULE, bottom=_THIN_RULE)
    for cell in row:
        cell.border = border


def set_up_page(
    sheet: Worksheet, instance: Instance, *, landscape: bool = False, one_page: bool = False
) -> None:
    """Print the sheet one page wide, under the line's name and cycle, and number its pages.

    With `one_page` it is also one page high. The size of paper is left to the user's printer.
    """
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToWidth = 1
    sheet.page_setup.fitToHeight = 1 if one_page else 0  # 0 is as many as it takes
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.page_margins = PageMargins(
        left=0.5, right=0.5, top=0.9, bottom=0.7, header=0.4, footer=0.4
    )
    sheet.print_options.horizontalCentered = True
    sheet.sheet_view.showGridLines = False
    # In a header, "&" begins a code: &A is the sheet's title, &P the page and &N their number.
    name = shortened(instance.name, 60).replace("&", "&&")
    assert sheet.oddHeader is not None and sheet.oddFooter is not None
    sheet.HeaderFooter.scaleWithDoc = False
    sheet.oddHeader.left.text = name
    sheet.oddHeader.right.text = f"cycle {plain(instance.cycle)}"
    sheet.oddFooter.left.text = "&A"
    sheet.oddFooter.right.text = "page &P of &N"
