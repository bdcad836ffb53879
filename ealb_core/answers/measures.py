"""How well a balance uses its stations, for the output of `solve` and `check`.

The figures come from the loads that `stations.py` works out. docs/results.md explains them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ealb_core.answers.balance import Balance
from ealb_core.answers.stations import Station, stations
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import Time


@dataclass(frozen=True)
class Measures:
    """The usual figures of merit of a line.

    Attributes:
        efficiency: The work, as a share of the stations' time (stations × cycle).
        balance_delay: The idle time, as such a share. It is 1 − efficiency.
        smoothness_index: The root of Σ (largest load − load)², in the unit of time. It is 0
            if all loads are equal.
    """

    efficiency: float
    balance_delay: float
    smoothness_index: float


def measures(instance: Instance, balance: Balance) -> Measures:
    """The measures of a valid balance at the instance's cycle."""
    return measure_stations(stations(instance, balance), instance.cycle)


def measure_stations(line: Sequence[Station], cycle: Time) -> Measures:
    """The measures of these stations. They may be overloaded, as in an invalid assignment."""
    work = sum(piece.time for station in line for piece in station.pieces)
    available, fullest = cycle * len(line), max(station.load for station in line)
    return Measures(
        efficiency=float(work) / float(available),
        balance_delay=float(available - work) / float(available),
        smoothness_index=math.hypot(*(float(fullest - station.load) for station in line)),
    )


def squared_loads(line: Sequence[Station]) -> float:
    """The sum of the stations' squared loads, which smoothing lowers."""
    return math.fsum(float(station.load) ** 2 for station in line)
