"""The workbook: a summary with a chart, the assignment, the loads and the restrictions."""

from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.chart import BarChart, LineChart, Reference
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from ealb.spreadsheets import rows
from ealb_core.answers.balance import Balance
from ealb_core.answers.measures import measures
from ealb_core.answers.result import Result
from ealb_core.model.errors import printable
from ealb_core.model.instance import Instance

Row = Sequence[rows.Cell | float]

_FORMATS = {
    "efficiency": "0.0%",
    "balance delay": "0.0%",
    "gap": "0.0%",
    "smoothness index": "0.00",
    "smoothness index before smoothing": "0.00",
}
_WIDEST_COLUMN = 60


def workbook(instance: Instance, balance: Balance, result: Result | None) -> Workbook:
    """`result` adds what the solver said of the balance."""
    book = Workbook()
    book.remove(book.worksheets[0])
    summary = _sheet(book, "Summary", _summary(instance, balance, result))
    for name, value in summary.iter_rows():
        name.font = Font(bold=True)
        value.alignment = Alignment(horizontal="left")
        value.number_format = _FORMATS.get(str(name.value), value.number_format)
    _table(book, "Assignment", rows.assignment(instance, balance))
    loads = _table(book, "Stations", rows.loads(instance, balance))
    if instance.restricted:
        _table(book, "Restrictions", rows.restricted(instance, balance))
    summary.add_chart(_chart(loads), "D2")
    return book


def _summary(instance: Instance, balance: Balance, result: Result | None) -> list[Row]:
    figures = measures(instance, balance)
    found: list[Row] = [
        ("line", printable(instance.name)),
        ("operations", len(instance.operations)),
        ("total work", instance.work),
        ("cycle", instance.cycle),
        ("stations", balance.stations(instance.cycle)),
        ("time", balance.time),
        ("efficiency", figures.efficiency),
        ("balance delay", figures.balance_delay),
        ("smoothness index", figures.smoothness_index),
    ]
    if result:
        found += [
            ("objective", str(result.objective)),
            ("status", str(result.status)),
            ("lower bound", result.lower_bound),
            ("gap", result.gap),
            ("solver", printable(result.solver)),
            ("message", printable(result.message)),
            ("failure", printable(result.failure)),
        ]
    if result and result.smoothing:
        least = "the least possible" if result.smoothing.least else "not proved the least"
        found += [
            ("smoothness index before smoothing", result.smoothing.smoothness_index_before),
            ("sum of squared loads", least),
        ]
    return [row for row in found if row[1] not in (None, "")]


def _sheet(book: Workbook, title: str, content: Sequence[Row]) -> Worksheet:
    sheet: Worksheet = book.create_sheet(title)
    for r, row in enumerate(content, 1):
        for c, value in enumerate(row, 1):
            cell = sheet.cell(r, c, value)
            if isinstance(value, str):  # openpyxl takes "=…" for a formula and "#N/A" for an error
                cell.data_type, cell.number_format = "s", "@"
    for c, column in enumerate(zip(*content, strict=True), 1):
        width = 3 + max(len(str(value or "")) for value in column)
        sheet.column_dimensions[get_column_letter(c)].width = min(_WIDEST_COLUMN, width)
    return sheet


def _table(book: Workbook, title: str, content: Sequence[Row]) -> Worksheet:
    sheet = _sheet(book, title, content)
    sheet.freeze_panes = "A2"
    for heading in sheet[1]:
        heading.font = Font(bold=True)
    return sheet


def _chart(loads: Worksheet) -> BarChart:
    """A bar for each station's load, under the line of the cycle."""

    def column(heading: str, first_row: int = 1) -> Reference:
        number = 1 + [cell.value for cell in loads[1]].index(heading)
        return Reference(loads, number, first_row, number, loads.max_row)

    bars, cycle = BarChart(gapWidth=40, varyColors=False), LineChart(varyColors=False)
    bars.add_data(column("load"), titles_from_data=True)
    bars.set_categories(column("station", 2))
    bars.series[0].graphicalProperties.solidFill = "0072B2"
    cycle.add_data(column("cycle"), titles_from_data=True)
    cycle.series[0].graphicalProperties.line.solidFill = "B3261E"
    cycle.series[0].smooth = False
    bars += cycle
    for axis, title in ((bars.x_axis, "station"), (bars.y_axis, "time")):
        axis.title = title
        # Left unsaid, these two make Excel hide the axis, or lay its title over the numbers.
        axis.delete = axis.title.overlay = False  # type: ignore[union-attr]
    bars.y_axis.scaling.min = 0
    bars.width, bars.height = min(60, max(16, loads.max_row * 3 // 5)), 9
    return bars
