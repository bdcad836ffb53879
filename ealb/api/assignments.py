"""Checking an assignment of operations to stations, and what the same line could do instead.

An assignment, unlike a balance, has no times: it is what a factory knows of its line today. These
are the three steps of `ealb check` on a table: read it, find an order of work, and solve the line.
"""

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
from instances.drafts.reading import ColumnsByRole, Reading

Stations = int | range

_AT_ONCE = 1e-6  # seconds: a time limit that ends a solve as soon as it can be ended


@dataclass(frozen=True)
class Assessment:
    """What `check_assignment` found.

    Attributes:
        cycle: The cycle at which the assignment was checked.
        stations: Each with its `number`, its `load`, and its work in order as `pieces`.
        measures: The efficiency, balance delay and smoothness index of those loads.
        violations: The rules that are broken, overloaded stations among them.
        balance: A valid balance with these stations. It is None exactly if there are violations.
    """

    cycle: Time
    stations: list[Station]
    measures: Measures
    violations: list[Violation]
    balance: Balance | None


@dataclass(frozen=True)
class Alternatives:
    """What `alternatives` found.

    Attributes:
        fewest_stations: The result for the fewest stations at the assignment's cycle.
        least_cycle: The result for the least cycle on the assignment's number of stations.
    """

    fewest_stations: Result
    least_cycle: Result


def read_assignment(
    path: PathLike,
    instance: Instance,
    *,
    encoding: str | None = None,
    columns: ColumnsByRole | None = None,
) -> dict[str, range]:
    """Read which station does each operation, from a table that `solve` or a person wrote.

    Args:
        path: A CSV file or a workbook.
        instance: The line whose operations the table names, by id or by name.
        encoding: Of a text file, where the guess is wrong.
        columns: The headings for the roles `operation` and `station`, where the guess is wrong.

    Returns:
        Each operation's stations, counted from 1, as `check_assignment` takes them. A range has
        several stations only for a multiple station.

    Raises:
        InputError: The file cannot be read, names an unknown operation, or leaves open which
            columns are meant.

    Warns:
        InputWarning: The table was read on an assumption.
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

    Args:
        instance: The line. If it has no cycle, or is given one here, the assignment must also keep
            to its number of `stations`.
        assignment: Each operation's station by its id, counted from 1. For a multiple station it
            may be a `range`. A milestone needs none.
        cycle: The cycle to check at. By default it is the line's, or else the least at which the
            work fits its stations.

    Returns:
        The stations with their loads, and either a balance or the broken rules. An operation that
        has no station is a broken rule, and raises nothing.

    Raises:
        InputError: An id is unknown or given twice, a station is not a whole number from 1 on, or
            no operation has a station.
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
    """Solve the line twice with `bbr`, to show what an assignment could gain.

    Args:
        instance: The line.
        assessment: What `check_assignment` gave; it need not be valid.
        time_limit: Seconds for both together, or None for no limit. The first has at most half.

    Returns:
        The fewest stations at the assessed cycle, and the least cycle on the assessed stations.
        After Ctrl-C, both are the best found so far.

    Raises:
        InputError: The time limit is not positive, or the line is too large at that cycle.
    """
    expect(instance, Instance, "ealb.read gives one")
    expect(assessment, Assessment, "ealb.check_assignment gives one")
    limit = Options(time_limit=time_limit).time_limit
    line = instance.at(assessment.cycle)
    fewest = solve(line, "bbr", Objective.STATIONS, None if limit is None else limit / 2)
    left = None if limit is None else max(limit / 2, limit - fewest.seconds)
    if fewest.message == "interrupted":
        left = _AT_ONCE
    return Alternatives(fewest, solve(line, time_limit=left, stations=len(assessment.stations)))


def _checked(instance: Instance, assignment: object) -> dict[str, range]:
    """The user's mapping with plain ids and ranges, and without its milestones."""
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
