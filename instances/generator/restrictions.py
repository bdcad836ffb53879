"""Random restrictions R7–R9 for generated lines, drawn so that one valid balance keeps them all.

The generator adds them last, once the operations and the enclaves are made.
"""

import itertools
import math
import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from ealb_core.model import limits
from ealb_core.model.errors import InputError
from ealb_core.model.graph import topological_order
from ealb_core.model.instance import Instance, Kind
from ealb_core.model.numbers import ceil_div
from ealb_core.solving.feasibility import why_infeasible
from ealb_core.solving.order import Order
from ealb_core.solving.problem import Problem

Touched = Mapping[str, range]  # the stations of each operation, in the order of work

_BALANCES = 20  # that are tried for one with room for the lists
_DRAWS = 60  # for each list
_ZONED_SHARE = 0.5
_WINDOW_SLACK = 2  # stations on either side


@dataclass(frozen=True)
class RestrictionCounts:
    """How many restrictions of each kind to add."""

    together: int = 0  # lists
    apart: int = 0
    zones: int = 0
    windows: int = 0  # operations with a first and a last allowed station
    longest_list: int = 2

    def __post_init__(self) -> None:
        for name in ("together", "apart", "zones", "windows"):
            count = getattr(self, name)
            if not (isinstance(count, int) and 0 <= count <= limits.OPERATIONS):
                raise InputError(f"{name} should be from 0 to {limits.OPERATIONS:,}, not {count}")

    def __bool__(self) -> bool:
        return any((self.together, self.apart, self.zones, self.windows))


def add_restrictions(
    instance: Instance,
    counts: RestrictionCounts,
    rng: random.Random,
    *,
    feasible: bool = True,
    sequence: Sequence[str] = (),
) -> Instance:
    """The instance with more restrictions. If it is to stay `feasible`, one balance keeps them.

    A line that has restrictions already needs the `sequence` of the ids in a valid balance.
    Raises `InputError` if there is no room for so many.
    """
    if not counts:
        return instance
    for attempt in range(_BALANCES):
        if feasible:
            order = sequence or random_sequence(instance, rng)
            # Full stations may be too few to keep anything apart, so later tries end some early.
            pairs = list(itertools.pairwise(order))
            breaks = rng.sample(pairs, rng.randint(0, min(attempt, counts.apart, len(pairs))))
            touched = stations_in_order(instance.replace(apart=[*instance.apart, *breaks]), order)
        else:
            touched = _any_stations(instance, rng)
        if touched and (lists := _lists(instance, counts, touched, rng)):
            instance = _with_zones(instance.replace(**lists), counts.zones, touched, rng)
            return _with_windows(instance, counts.windows, touched, rng)
    raise InputError(
        f"there is no room for {counts.together} lists together and {counts.apart} lists apart"
    )


def random_sequence(instance: Instance, rng: random.Random) -> list[str]:
    """The ids in a random order that keeps precedence and enclaves. Milestones are left out."""
    if instance.cycle is None:
        raise InputError("has no cycle at which to keep it feasible; give --cycle")
    if reason := why_infeasible(instance):
        raise InputError(f"is infeasible already: {reason}")
    problem = Problem.of(instance)
    groups = problem.groups
    order = topological_order([group.before for group in groups], [rng.random() for _ in groups])
    members = (i for g in order for n in groups[g].members for i in problem.parts[n])
    return [instance.operations[i].id for i in members]


def stations_in_order(instance: Instance, sequence: Sequence[str]) -> Touched:
    """The stations that each operation touches when they are done in this order, if they can be."""
    if why_infeasible(instance):
        return {}
    problem, place = Problem.of(instance), {id: k for k, id in enumerate(sequence)}
    ids = [[instance.operations[i].id for i in part] for part in problem.parts]
    order = sorted(range(len(ids)), key=lambda n: place[ids[n][0]])
    finishes, cycle = Order(problem, order).finishes(), problem.cycle
    if finishes is None:
        return {}
    return {
        id: range((finishes[n] - problem.times[n]) // cycle + 1, ceil_div(finishes[n], cycle) + 1)
        for n in order
        for id in ids[n]
    }


def _any_stations(instance: Instance, rng: random.Random) -> Touched:
    """A station for each operation, with no regard to any rule."""
    count = ceil_div(instance.work, instance.cycle) if instance.cycle else instance.stations or 1
    drawn = sorted((rng.randint(1, count + 1), op.id) for op in instance.operations if op.time)
    return {id: range(station, station + 1) for station, id in drawn}


def _lists(
    instance: Instance, counts: RestrictionCounts, touched: Touched, rng: random.Random
) -> dict[str, list[Sequence[str]]] | None:
    """The line's `together` and `apart` with the new lists, or None if there is no room."""
    blocks = {id for e in instance.enclaves if e.kind is Kind.INDIVISIBLE for id in e.operations}
    rules: dict[str, tuple[list[str], Callable[[range, range], bool]]] = {
        "together": ([id for id in touched if id not in blocks], lambda a, b: a == b),
        "apart": (list(touched), lambda earlier, later: earlier[-1] < later[0]),
    }
    found = {}
    for name, (ids, keeps) in rules.items():
        old, wanted = getattr(instance, name), getattr(counts, name)
        taken, new = set(map(frozenset, old)), list[Sequence[str]]()
        for _ in range(_DRAWS * wanted if len(ids) > 1 else 0):
            members = _neighbours(ids, rng.randint(2, counts.longest_list), rng)
            pairs = itertools.pairwise(touched[id] for id in members)
            if frozenset(members) not in taken and all(itertools.starmap(keeps, pairs)):
                taken.add(frozenset(members))
                new.append(members)
                if len(new) == wanted:
                    break
        if len(new) < wanted:
            return None
        found[name] = [*old, *new]
    return found


def _neighbours(ids: Sequence[str], size: int, rng: random.Random) -> list[str]:
    """Some of the ids, in order. Near ones are the likelier, as they compete for a station."""
    size = min(size, len(ids))
    span = max(size, round(len(ids) ** rng.random()))
    first = rng.randint(0, len(ids) - span)
    return [ids[k] for k in sorted(rng.sample(range(first, first + span), size))]


def _with_zones(instance: Instance, count: int, touched: Touched, rng: random.Random) -> Instance:
    """About half of the operations get the zone of their station."""
    if not count:
        return instance
    operations = list(instance.operations)
    zone_of = {station: op.zone for op in operations if op.zone for station in touched[op.id]}
    labels = itertools.cycle(f"Z{number}" for number in range(1, count + 1))
    free = [i for i, op in enumerate(operations) if op.time and not op.zone]
    for i in rng.sample(free, math.ceil(_ZONED_SHARE * len(free))):
        stations = touched[operations[i].id]
        zones = {zone_of[station] for station in stations if station in zone_of}
        if len(zones) < 2:  # a block may lie between two zones
            zone = zones.pop() if zones else next(labels)
            zone_of |= dict.fromkeys(stations, zone)
            operations[i] = replace(operations[i], zone=zone)
    return instance.replace(operations=operations)


def _with_windows(instance: Instance, count: int, touched: Touched, rng: random.Random) -> Instance:
    operations = list(instance.operations)
    free = [
        i for i, op in enumerate(operations) if op.time and not (op.min_station or op.max_station)
    ]
    if len(free) < count:
        raise InputError(f"there is no room for {count} windows on {len(free)} operations")
    for i in rng.sample(free, count):
        stations = touched[operations[i].id]
        operations[i] = replace(
            operations[i],
            min_station=max(1, stations[0] - rng.randint(0, _WINDOW_SLACK)),
            max_station=stations[-1] + rng.randint(0, _WINDOW_SLACK),
        )
    return instance.replace(operations=operations)
