"""A sheet for each station, to hang up there: what its worker does, in order, in large type.

The workers of a multiple station take the products in turn, and each does all of the work of those
stations on one product. So each of them gets the whole list, timed from when the product arrives.
"""

from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from ealb.spreadsheets.formatting import (
    fit_columns,
    font,
    put,
    set_height,
    set_up_page,
    shown_decimals,
    write_table,
)
from ealb.spreadsheets.rows import Table
from ealb_core.answers.balance import Balance
from ealb_core.answers.stations import Station, multiple_stations, stations, zones
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import Time, exact, plain

_HEADINGS = ("operation", "name", "time", "start", "finish", "enclave")
_TITLE_SIZE, _TEXT_SIZE = 48, 20  # points
_WIDEST_TEXT = 26  # characters in a column; a wider table is shrunk more to fit the page
_MOST_IN_LANDSCAPE = 14  # operations on a station
_MOST_ON_A_PAGE = 50  # a longer list runs on, as it would shrink too far on one page


def add_station_pages(book: Workbook, instance: Instance, balance: Balance) -> None:
    """Append the sheets *Station 1*, *Station 2* and so on, for a valid balance."""
    line = stations(instance, balance)
    joined = {number: m.numbers for m in multiple_stations(line) for number in m.numbers}
    groups = [[line[n - 1] for n in joined.get(s.number, [s.number])] for s in line]
    lists = [_work(instance, group) for group in groups]
    # All pages get the same columns and the same orientation, and so print at the same size.
    every_row = [row for work in lists for row in work]
    formats = fit_columns([list(_HEADINGS), *every_row], instance, _WIDEST_TEXT)
    landscape = max(map(len, lists)) <= _MOST_IN_LANDSCAPE
    for station, group, work in zip(line, groups, lists, strict=True):
        sheet: Worksheet = book.create_sheet(f"Station {station.number}")
        facts = _facts(instance, station, group)
        _write_title(sheet, f"Station {station.number} of {len(line)}", facts)
        if work:
            row = sheet.max_row + 2
            write_table(sheet, [list(_HEADINGS), *work], formats, first_row=row, size=_TEXT_SIZE)
            sheet.print_title_rows = f"1:{row}"
        set_up_page(sheet, instance, landscape=landscape, one_page=len(work) <= _MOST_ON_A_PAGE)


def _write_title(sheet: Worksheet, title: str, facts: Sequence[str]) -> None:
    put(sheet, 1, 1, title).font = font(_TITLE_SIZE, bold=True)
    set_height(sheet, 1, _TITLE_SIZE)
    for row, fact in enumerate(facts, 2):
        put(sheet, row, 1, fact).font = font(_TEXT_SIZE)
        set_height(sheet, row, _TEXT_SIZE)


def _facts(instance: Instance, station: Station, group: Sequence[Station]) -> list[str]:
    """The lines under the title. `group` is the station alone, or all of its multiple station."""
    if not station.pieces:
        return ["This station is empty."]

    def shown(time: Time) -> str:
        return plain(exact(round(time, shown_decimals(instance)), "a load"))

    cycle, load = instance.cycle, station.load
    facts = [f"load {shown(load)}, idle {shown(cycle - load)}, cycle {shown(cycle)}"]
    if zone := zones(instance, station):
        facts.append(f"zone {', '.join(zone)}")
    if len(group) > 1:
        facts += [
            f"Stations {group[0].number} to {group[-1].number} take the products in turn.",
            f"Each does all of this, and has {shown(len(group) * cycle)} for it.",
        ]
    return facts


def _work(instance: Instance, group: Sequence[Station]) -> Table:
    """A row for each operation of these stations, timed from the beginning of the first."""
    starts: dict[str, Time] = {}
    times: dict[str, Time] = {}
    for k, station in enumerate(group):
        for piece in station.pieces:
            starts.setdefault(piece.id, k * instance.cycle + piece.start)
            times[piece.id] = times.get(piece.id, 0) + piece.time
    table: Table = []
    for id, start in starts.items():
        op, enclave = instance.operations[instance.index[id]], instance.enclave_of.get(id)
        enclave_id = enclave.id if enclave else None
        table.append([id, op.name or None, times[id], start, start + times[id], enclave_id])
    return table
