"""A valid balance as plain tables, for the CSV file and for the sheets of the workbook.

A table is a list of rows, with the headings first. Nothing here knows how a table is written.
"""

from ealb_core.answers.balance import Balance
from ealb_core.answers.restrictions import restrictions
from ealb_core.answers.stations import multiple_stations, stations, zones
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import Time

Value = str | Time | None
Table = list[list[Value]]

_OPERATION = ("operation", "time", "start", "finish", "enclave")


def assignment(instance: Instance, balance: Balance) -> Table:
    """A row for each operation on each station that it lies on, timed from that station's start."""
    rows: Table = [["station", *_OPERATION, "load", "idle", "cycle", "name"]]
    for station in stations(instance, balance):
        totals = [station.load, instance.cycle - station.load, instance.cycle]
        for piece in station.pieces:
            times = [piece.time, piece.start, piece.start + piece.time]
            enclave = piece.enclave.id if piece.enclave else None
            name = instance.operations[instance.index[piece.id]].name or None
            rows.append([station.number, piece.id, *times, enclave, *totals, name])
        if not station.pieces:
            rows.append([station.number, *[None] * len(_OPERATION), *totals, None])
    return rows


def loads(instance: Instance, balance: Balance) -> Table:
    """A row for each station. The last column is there only if the line has zones."""
    line = stations(instance, balance)
    teams = {
        number: f"{', '.join(multiple.blocks)}: {len(multiple.numbers)} workers in turn"
        for multiple in multiple_stations(line)
        for number in multiple.numbers
    }
    rows: Table = [["station", "load", "idle", "cycle", "operations", "multiple station", "zone"]]
    for station in line:
        times = [station.load, instance.cycle - station.load, instance.cycle]
        ids = ", ".join(piece.id for piece in station.pieces) or None
        zone = ", ".join(zones(instance, station)) or None
        rows.append([station.number, *times, ids, teams.get(station.number), zone])
    return rows if any(op.zone for op in instance.operations) else [row[:-1] for row in rows]


def restricted(instance: Instance, balance: Balance) -> Table:
    """A row for each operation of each restriction, with the operation's first station."""
    start = {p.id: p.start for p in balance}
    rows: Table = [["restriction", "operation", "on station", "name"]]
    for kind, label, ids in restrictions(instance):
        for id in ids:
            name = instance.operations[instance.index[id]].name or None
            rows.append([f"{kind} {label}", id, int(start[id] // instance.cycle) + 1, name])
    return rows


def with_names_beside_ids(table: Table) -> Table:
    """The table with its last column, `name`, moved to follow the column `operation`."""
    place = table[0].index("operation") + 1
    return [[*row[:place], row[-1], *row[place:-1]] for row in table]
