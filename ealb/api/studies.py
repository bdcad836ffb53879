"""Running a study, and reporting on it."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Unpack

from compare.judging.comparison import Comparison
from compare.solvers import registry
from compare.storing.records import Allowance, Conditions
from ealb import name_clash
from ealb.api.arguments import PathLike, takes_reading
from ealb.messages import say
from ealb_core.answers.result import Objective
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import TimeLike
from ealb_core.solving.attempt import DEFAULT_MEMORY_LIMIT
from instances.drafts.reading import Reading, ReadingKeywords


@takes_reading
def compare(
    sets: PathLike | Instance | Iterable[PathLike | Instance],
    solvers: str | Iterable[str] = registry.DEFAULT_SOLVERS,
    objective: Objective | str | None = None,
    time_limit: float | None = 10,
    *,
    memory_limit: float | None = DEFAULT_MEMORY_LIMIT,
    jobs: int = 1,
    repeat: int = 1,
    out: PathLike | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
    cycle: TimeLike | None = None,
    certify: bool = False,
    certify_time_limit: float | None = Allowance.time_limit,
    certify_memory_limit: float | None = Allowance.memory_limit,
    **options: Unpack[ReadingKeywords],
) -> Comparison:
    """Run every solver on every instance, each run in a process of its own, and judge the results.

    With `out`, runs are stored there, stored ones are not repeated, and the report is written.
    With `certify`, each instance's best claim is also certified, within limits of its own.
    The objective is `stations`, unless the keyword `stations` or every line asks for `cycle`.
    """
    # Imported here, so that `report` loads no reader of instances.
    from compare.running.objective import objective_of, settled
    from compare.running.study import Execution, run_study
    from instances.sets import read_set

    specs = registry.expand([solvers] if isinstance(solvers, str) else solvers)
    name_clash.require_solvers([*specs, *["bbr"] * bool(certify)])
    items = [sets] if isinstance(sets, str | os.PathLike | Instance) else sets
    reading = Reading(cycle, objective=objective, **options)
    found = read_set(items, reading)
    conditions = Conditions(objective_of(found, objective, reading), time_limit, memory_limit)
    allowance = Allowance(certify_time_limit, certify_memory_limit) if certify else None
    folder = None if out is None else Path(out)
    execution = Execution(folder, jobs, repeat, scheduler, fresh, allowance)
    return run_study(settled(found, conditions, reading), specs, conditions, execution, say)
