"""Checking an assignment of operations to stations, and what the same line could do instead."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ealb.api.arguments import PathLike, expect
from ealb.api.solving import solve
from ealb_core.answers.balance import Balance
from ealb_core.answers.checker import Violation
from ealb_core.answers.measures import Measures, measure_stations
from ealb_core.answers.result import Objective, Result
from ealb_core.answers.stations import Station
from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import Instance, as_cycle, as_id, as_stations
from ealb_core.model.numbers import Time, TimeLike
from ealb_core.solving.assignment import arrange, own_cycle
from ealb_core.solving.attempt import Options
from instances.drafts.reading import Columns, Reading

Stations = int | range

_AT_ONCE = 1e-6  # as a time limit


@dataclass(frozen=True)
class Assessment:
    """What an assignment comes to. It has a `balance` exactly when it has no `violations`."""

    cycle: Time
    stations: list[Station]  # each with its `number`, its `load`, and its work in order as `pieces`
    measures: Measures
    violations: list[Violation]
    balance: Balance | None


@dataclass(frozen=True)
class Alternatives:
    """The solver's results at an assignment's cycle, and on its number of stations."""

    fewest_stations: Result
    least_cycle: Result


def read_assignment(
    path: PathLike,
    instance: Instance,
    *,
    encoding: str | None = None,
    columns: Columns | None = None,
) -> dict[str, range]:
    """Each operation's stations, from a CSV file or a workbook that `solve` or a person wrote.

    `columns` maps `operation` and `station` to the table's headings, where those are not plain.
    """
    from instances.files import assignment as files  # the readers are slow to import

    expect(instance, Instance, "ealb.read gives one")
    return files.read_assignment(Path(path), instance, Reading(encoding=encoding, columns=columns))


def check_assignment(
    instance: Instance,
    assignment: Mapping[str, Stations] | Mapping[int, Stations],
    *,
    cycle: TimeLike | None = None,
) -> Assessment:
    """Find a valid order of work on each station, or else the rules that the assignment breaks.

    `assignment` gives each operation's station, counted from 1; for a multiple station it may be a
    `range`. The cycle is `cycle`, or the line's, or else the least at which the work fits. A line
    that has no cycle, or is given one here, must also keep to its `stations`.
    """
    expect(instance, Instance, "ealb.read gives one")
    given = _checked(instance, assignment)
    at = (instance.cycle or own_cycle(instance, given)) if cycle is None else as_cycle(cycle)
    found = arrange(instance.at(at, to_solve=False), given)
    violations, used = list(found.violations), len(found.stations)
    if (cycle is not None or instance.cycle is None) and used > (instance.stations or used):
        text = f"the assignment takes {used} stations, and the line has {instance.stations}"
        violations.append(Violation("stations", (), text))
    balance = None if violations else found.balance
    return Assessment(at, found.stations, measure_stations(found.stations, at), violations, balance)


def alternatives(
    instance: Instance, assessment: Assessment, time_limit: float | None = 10
) -> Alternatives:
    """The fewest stations at the assessed cycle, and the least cycle on the assessed stations."""
    expect(instance, Instance, "ealb.read gives one")
    expect(assessment, Assessment, "ealb.check_assignment gives one")
    limit = Options(time_limit=time_limit).time_limit
    line = instance.at(assessment.cycle)
    fewest = solve(line, "bbr", Objective.STATIONS, limit and limit / 2)
    left = limit and max(limit / 2, limit - fewest.seconds)
    if fewest.message == "interrupted":
        left = _AT_ONCE
    return Alternatives(fewest, solve(line, time_limit=left, stations=len(assessment.stations)))


def _checked(instance: Instance, assignment: object) -> dict[str, range]:
    if not isinstance(assignment, Mapping):
        raise InputError("an assignment maps each operation's id to its station, as {'a': 1}")
    found = {}
    for key, value in assignment.items():
        if (id := as_id(key)) not in instance.index:
            raise InputError(f"the assignment names the unknown operation {quote(id)}")
        if id in found:
            raise InputError(f"the assignment names operation {quote(id)} twice")
        several = isinstance(value, range) and value and value.step == 1
        ends = (value[0], value[-1]) if several else (value, value)
        first, last = (as_stations(end, f"the station of {quote(id)}") for end in ends)
        found[id] = range(first, last + 1)
    working = {id: found[id] for id in found if instance.operations[instance.index[id]].time}
    if not working:
        raise InputError("the assignment gives no operation a station")
    return working
