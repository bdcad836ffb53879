"""The sheets of a result's workbook: summary, assignment, stations and restrictions.

`rows` gives the tables and `formatting` their look. `ealb check` reads the sheet *Assignment* back,
and finds the cycle there only if the headings are in its first row.
"""

from openpyxl import Workbook
from openpyxl.chart import BarChart, LineChart, Reference
from openpyxl.chart.legend import Legend
from openpyxl.styles import Alignment
from openpyxl.worksheet.worksheet import Worksheet

from ealb.spreadsheets import rows
from ealb.spreadsheets.formatting import (
    FONT_SIZE,
    count_lines,
    fit_columns,
    font,
    put,
    rule_above,
    set_height,
    set_up_page,
    write_table,
)
from ealb.spreadsheets.station_pages import add_station_pages
from ealb_core.answers.balance import Balance
from ealb_core.answers.measures import measures
from ealb_core.answers.result import Result
from ealb_core.model.errors import printable
from ealb_core.model.instance import Instance

_SUMMARY_FORMATS = {
    "efficiency": "0.0%",
    "balance delay": "0.0%",
    "gap": "0.0%",
    "smoothness index": "0.00",
    "smoothness index before smoothing": "0.00",
}
_SUMMARY_WIDTHS = 36, 80  # characters
_WIDEST_PORTRAIT = 55  # characters in a row; with more, a sheet is printed in landscape
_CHART_CENTIMETRES = 25, 10
_OF_THE_STATION = ("load", "idle", "cycle")  # columns that each of its rows repeats


def workbook(
    instance: Instance, balance: Balance, result: Result | None, *, station_pages: bool
) -> Workbook:
    """Build the workbook of a valid balance. `result` adds what the solver said of it."""
    book = Workbook()
    book.remove(book.worksheets[0])
    summary = _add_summary(book, instance, balance, result)
    assignment = rows.with_names_beside_ids(rows.assignment(instance, balance))
    _mark_stations(_add_table(book, "Assignment", instance, assignment))
    loads = _add_table(book, "Stations", instance, rows.loads(instance, balance))
    summary.add_chart(_chart(loads), f"A{summary.max_row + 2}")
    if instance.restricted:
        _add_table(book, "Restrictions", instance, rows.restricted(instance, balance))
    if station_pages:
        add_station_pages(book, instance, balance)
    return book


def _add_summary(
    book: Workbook, instance: Instance, balance: Balance, result: Result | None
) -> Worksheet:
    sheet: Worksheet = book.create_sheet("Summary")
    for number, (name, value) in enumerate(_summary_rows(instance, balance, result), 1):
        heading, cell = put(sheet, number, 1, name), put(sheet, number, 2, value)
        heading.font = font(bold=True)
        heading.alignment = cell.alignment = Alignment(
            horizontal="left", vertical="center", wrap_text=True
        )
        cell.number_format = _SUMMARY_FORMATS.get(name, cell.number_format)
        set_height(sheet, number, FONT_SIZE, count_lines(value, _SUMMARY_WIDTHS[1]))
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = _SUMMARY_WIDTHS
    set_up_page(sheet, instance, landscape=True, one_page=True)
    return sheet


def _summary_rows(
    instance: Instance, balance: Balance, result: Result | None
) -> list[tuple[str, rows.Value | float]]:
    figures = measures(instance, balance)
    found: list[tuple[str, rows.Value | float]] = [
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


def _add_table(book: Workbook, title: str, instance: Instance, table: rows.Table) -> Worksheet:
    """A sheet whose headings stay in view on the screen, and are repeated on each page."""
    sheet: Worksheet = book.create_sheet(title)
    formats = fit_columns(table, instance)
    write_table(sheet, table, formats)
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    width = sum(format.width for format in formats if not format.hidden)
    set_up_page(sheet, instance, landscape=width > _WIDEST_PORTRAIT)
    return sheet


def _mark_stations(assignment: Worksheet) -> None:
    """Rule each station off from the last, and fade what its further rows only repeat."""
    headings, *body = assignment.iter_rows()
    repeated = [k for k, heading in enumerate(headings) if heading.value in _OF_THE_STATION]
    previous = None
    for row in body:
        station = row[0].value
        if station != previous:
            rule_above(row)
            row[0].font = font(bold=True)
        for k in repeated:
            row[k].font = font(faded=True) if station == previous else font(bold=True)
        previous = station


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
    cycle.series[0].graphicalProperties.line.width = 20_000  # about 1.5 points
    bars += cycle
    for axis, title in ((bars.x_axis, "station"), (bars.y_axis, "time")):
        axis.title = title
        # Left unsaid, these two make Excel hide the axis, or lay its title over the numbers.
        axis.delete = axis.title.overlay = False  # type: ignore[union-attr]
    bars.y_axis.scaling.min = 0
    bars.y_axis.number_format = "General"  # or the scale is rounded as the loads are
    bars.legend = Legend(legendPos="b", overlay=False)
    bars.roundedCorners = False
    bars.width, bars.height = _CHART_CENTIMETRES
    return bars
