"""A balance station by station, with the load of each worker."""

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
    """What one station does."""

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
    """Every station of a valid balance, up to the last in use."""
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
    """Give each station the load that its pieces make."""
    for station in line:
        station.load = _work([station])
    for multiple in multiple_stations(line):
        places = decimals(multiple.work) + _SHARED_PLACES
        share = exact(round(Fraction(multiple.work) / len(multiple.numbers), places), "a load")
        for number in multiple.numbers:
            line[number - 1].load = share


def multiple_stations(line: Sequence[Station]) -> list[MultipleStation]:
    """In the order of the line. Those that share a station count as one."""
    joined: list[tuple[int, int, list[str]]] = []
    earlier: set[str] = set()
    for station in line:
        enclaves = (piece.enclave for piece in station.pieces if piece.enclave)
        blocks = {enclave.id for enclave in enclaves if enclave.kind is Kind.INDIVISIBLE}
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
    """The zones that touch the station; at most one in a valid balance."""
    ids = [piece.id for piece in station.pieces]
    for enclave in dict.fromkeys(piece.enclave for piece in station.pieces):
        if enclave and enclave.kind is Kind.INDIVISIBLE:
            ids += enclave.operations
    found = (instance.operations[instance.index[id]].zone for id in ids)
    return list(dict.fromkeys(filter(None, found)))


def _work(line: Sequence[Station]) -> Time:
    return exact(sum(piece.time for station in line for piece in station.pieces), "a load")
