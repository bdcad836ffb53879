"""How well a line uses its stations. docs/results.md defines each figure."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ealb_core.answers.balance import Balance
from ealb_core.answers.stations import Station, stations
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import Time


@dataclass(frozen=True)
class Measures:
    """The first two are shares of the stations' time, and the third is in the unit of time."""

    efficiency: float
    balance_delay: float
    smoothness_index: float


def measures(instance: Instance, balance: Balance) -> Measures:
    """The figures of a valid balance at the instance's cycle."""
    return measure_stations(stations(instance, balance), instance.cycle)


def measure_stations(line: Sequence[Station], cycle: Time) -> Measures:
    """The figures of these stations, which may be overloaded."""
    work = sum(piece.time for station in line for piece in station.pieces)
    available, fullest = cycle * len(line), max(station.load for station in line)
    return Measures(
        efficiency=float(work) / float(available),
        balance_delay=float(available - work) / float(available),
        smoothness_index=math.hypot(*(float(fullest - station.load) for station in line)),
    )


def squared_loads(line: Sequence[Station]) -> float:
    """What smoothing lowers."""
    return math.fsum(float(station.load) ** 2 for station in line)
