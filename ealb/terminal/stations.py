"""The table of a line's stations, which `ealb solve` and `ealb check` both print."""

from collections.abc import Sequence
from fractions import Fraction

from rich.text import Text

from ealb.terminal.tables import new_console, new_table, print_table
from ealb.text import shortened
from ealb_core.answers.stations import Station, multiple_stations, zones
from ealb_core.model.errors import printable
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import Time, decimals, exact, plain

WIDTH_IN_A_PIPE = 100

_MOST_NAMED = 100  # operations, up to which each gets a row with its name
_NAME_LENGTH = 60


def show_stations(instance: Instance, line: Sequence[Station]) -> None:
    """Print a row for each station, and then a sentence for each multiple station.

    Idle time is counted from the instance's cycle, and an overloaded station is red.
    """
    headings = ["Operations"]
    if any(op.zone for op in instance.operations):
        headings.insert(0, "Zone")
    if instance.enclaves:
        headings.append("Enclaves")
    table = new_table(["Station", "Load", "Idle"], left=headings)
    places = decimals(instance.tick) + 2

    def short(time: Time) -> str:
        return plain(exact(round(Fraction(time), places), "a load"))

    for station in line:
        idle = instance.cycle - station.load
        enclaves = dict.fromkeys(p.enclave.id for p in station.pieces if p.enclave)
        texts = {
            "Zone": printable(", ".join(zones(instance, station))),
            "Operations": _operations(instance, station),
            "Enclaves": printable(", ".join(enclaves)),
        }
        cells = [str(station.number), short(station.load), short(idle), *map(texts.get, headings)]
        table.add_row(*(Text(cell or "") for cell in cells), style="red" if idle < 0 else None)
    print_table(table, new_console(WIDTH_IN_A_PIPE))
    for multiple in multiple_stations(line):
        first, last = multiple.numbers[0], multiple.numbers[-1]
        print(
            f"Multiple station {first}-{last}: {printable(', '.join(multiple.blocks))}, "
            f"{len(multiple.numbers)} workers taking products in turn, "
            f"with {plain(multiple.work)} of work between them"
        )


def _operations(instance: Instance, station: Station) -> str:
    ops = [instance.operations[instance.index[piece.id]] for piece in station.pieces]
    if not ops:
        return "(empty)"
    if len(instance.operations) > _MOST_NAMED or not any(op.name for op in ops):
        return printable(", ".join(op.id for op in ops))
    width = max(len(op.id) for op in instance.operations)
    rows = (f"{op.id:{width}}  {shortened(op.name, _NAME_LENGTH, '...')}" for op in ops)
    return "\n".join(printable(row).rstrip() for row in rows)
