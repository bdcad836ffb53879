"""Choosing a study's objective, and preparing its instances for that objective.

This comes between reading the sets and making the plan.
"""

import warnings
from collections.abc import Mapping
from dataclasses import replace

from compare.running.factors import computed_factors
from compare.running.participants import Participant
from compare.solvers.question import settle
from compare.storing.records import Conditions, Subject
from ealb_core.answers.result import Objective, choice
from ealb_core.model.digest import digest
from ealb_core.model.errors import InputError
from instances.drafts.reading import Reading
from instances.sets import Entry, InstanceSet


def objective_of(found: InstanceSet, given: Objective | str | None, reading: Reading) -> Objective:
    """The one given; or else `cycle` if `--stations` or every line asks for it; or `stations`.

    Raises `InputError` if an option for reading belongs to another objective.
    """
    if given is None:
        asked = reading.stations is not None or all(map(_asks_cycle, found.entries))
        given = Objective.CYCLE if asked else Objective.STATIONS
    objective = choice(Objective, given)
    for name in ("stations", "step"):
        if getattr(reading, name) is not None and objective is not Objective.CYCLE:
            raise InputError(f"--{name} is for objective cycle, not {objective}")
    return objective


def _asks_cycle(entry: Entry) -> bool:
    known = entry.known
    hinted = entry.by_stations or known.cycle is not None
    return entry.instance.cycle is None or (hinted and known.stations is known.time is None)


def settled(found: InstanceSet, conditions: Conditions, reading: Reading) -> InstanceSet:
    """Each line with all that the objective needs. One that cannot have it counts as unreadable."""
    ready = InstanceSet(unreadable=list(found.unreadable))
    question = conditions.objective, reading.stations, reading.step, conditions.time_limit
    for entry in found.entries:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                ready.entries.append(replace(entry, instance=settle(entry.instance, *question)[0]))
            except InputError as error:
                ready.unreadable.append(InputError(error.cause, file=entry.name))
        for warning in caught:  # among many lines, it has to say which
            warnings.warn(f"{entry.name}: {warning.message}", warning.category, stacklevel=2)
    return ready


def subject_of(entry: Entry, objective: Objective, solvers: Mapping[str, Participant]) -> Subject:
    """The entry as it is recorded. A factor that its manifest states wins over a computed one."""
    line = entry.instance
    computed = {k: n for k, n in computed_factors(line).items() if k not in entry.factors}
    refusals = {name: solver.refusal(entry) for name, solver in solvers.items()}
    return Subject(
        name=entry.name,
        digest=digest(line),
        operations=len(line.operations),
        known=entry.known,
        max_stations=line.stations if objective is Objective.CYCLE else None,
        left_out={name: reason for name, reason in refusals.items() if reason},
        factors={**computed, **entry.factors},
        computed=tuple(computed),
    )
