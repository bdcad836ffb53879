"""A balance seen station by station, as the terminal, the workbooks and the pictures show it.

A block that is longer than the cycle lies on several stations. They form a multiple station, whose
workers take the products in turn and so have equal loads. A block of 48 at cycle 45 has pieces of
45 and 3, and gives loads of 24 and 24.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from ealb_core.answers.balance import Balance
from ealb_core.model.instance import Enclave, Instance, Kind
from ealb_core.model.numbers import Time, ceil_div, decimals, exact

_SHARED_PLACES = 6  # further decimal places to which a load is rounded when workers share it


@dataclass(frozen=True)
class Piece:
    """The part of an operation that lies on one station, timed from the station's beginning."""

    id: str
    start: Time
    time: Time
    enclave: Enclave | None


@dataclass
class Station:
    """One station, counted from 1, with its pieces of work in the order in which they are done."""

    number: int
    pieces: list[Piece] = field(default_factory=list)
    load: Time = 0  # its worker's: the pieces' time, or an equal part of a multiple station's


@dataclass(frozen=True)
class MultipleStation:
    """Stations whose workers take the products in turn. Each does all their work on one product."""

    numbers: range
    blocks: tuple[str, ...]  # the indivisible enclaves that join these stations
    work: Time


def stations(instance: Instance, balance: Balance) -> list[Station]:
    """Every station of a valid balance, with its pieces and load, up to the last one in use.

    Empty stations are included. A milestone is a piece of time 0.
    """
    cycle = instance.cycle
    found = [Station(k + 1) for k in range(balance.stations(cycle))]
    for p in sorted(balance, key=lambda p: (p.start, p.finish)):
        last = min(len(found), max(1, ceil_div(p.finish, cycle)))
        for k in range(min(int(p.start // cycle), last - 1), last):
            start, finish = max(p.start, k * cycle), min(p.finish, (k + 1) * cycle)
            enclave = instance.enclave_of.get(p.id) if finish > start else None
            found[k].pieces.append(Piece(p.id, start - k * cycle, max(finish - start, 0), enclave))
    set_loads(found)
    return found


def set_loads(line: Sequence[Station]) -> None:
    """Set each station's `load` from the pieces. `line` has all the stations, from station 1 on."""
    for station in line:
        station.load = _work([station])
    for multiple in multiple_stations(line):
        places = decimals(multiple.work) + _SHARED_PLACES
        share = exact(round(Fraction(multiple.work) / len(multiple.numbers), places), "a load")
        for number in multiple.numbers:
            line[number - 1].load = share


def multiple_stations(line: Sequence[Station]) -> list[MultipleStation]:
    """The multiple stations among all the stations of a line, first to last.

    Two blocks on stations 1–2 and 2–3 have a station in common, and so make one multiple station.
    """
    joined: list[tuple[int, int, list[str]]] = []  # first station, last station, blocks
    earlier: set[str] = set()  # the blocks on the station before
    for station in line:
        blocks = {block.id for block in _blocks(station)}
        if crossing := sorted(blocks & earlier):
            first, ids = station.number - 1, list[str]()
            if joined and joined[-1][1] == first:
                first, _, ids = joined.pop()
            joined.append((first, station.number, list(dict.fromkeys([*ids, *crossing]))))
        earlier = blocks
    return [
        MultipleStation(range(first, last + 1), tuple(ids), _work(line[first - 1 : last]))
        for first, last, ids in joined
    ]


def zones(instance: Instance, station: Station) -> list[str]:
    """The zones of the operations that touch the station; at most one in a valid balance."""
    ids = [piece.id for piece in station.pieces]
    for block in _blocks(station):
        ids += block.operations
    found = (instance.operations[instance.index[id]].zone for id in ids)
    return list(dict.fromkeys(filter(None, found)))


def _blocks(station: Station) -> list[Enclave]:
    """The indivisible enclaves that have a piece on the station."""
    enclaves = dict.fromkeys(piece.enclave for piece in station.pieces)
    return [enclave for enclave in enclaves if enclave and enclave.kind is Kind.INDIVISIBLE]


def _work(line: Sequence[Station]) -> Time:
    return exact(sum(piece.time for station in line for piece in station.pieces), "a load")
