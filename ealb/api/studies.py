"""`ealb.compare` and `ealb.study`: running a study from keywords, or from a study file."""

import inspect
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Unpack

from compare.judging.comparison import Comparison
from compare.running.request import StudyRequest
from compare.running.study import read_instances, run_study
from compare.solvers import registry
from compare.storing.records import DEFAULT_SHIFT, Allowance
from compare.study_file import read_study_file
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
    seeds: int | Iterable[int] = (),
    by: str | Iterable[str] = (),
    shift: float = DEFAULT_SHIFT,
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
    request = StudyRequest(
        objective=objective,
        time_limit=time_limit,
        memory_limit=memory_limit,
        jobs=jobs,
        repeat=repeat,
        shift=shift,
        scheduler=scheduler,
        fresh=fresh,
        certify=certify,
        certify_time_limit=certify_time_limit,
        certify_memory_limit=certify_memory_limit,
        reading=Reading(cycle, **options),
    )
    lists = {"sets": sets, "solvers": solvers, "seeds": seeds, "by": by}
    return _run(request.overridden({**lists, "out": out}))


def study(path: PathLike, **options: Any) -> Comparison:
    """Run the study in a study file, and write its report. That runs any programs that it names.

    The keywords are those of `compare`, and override the file's. `solvers` may name the file's own.
    A mistake in the file raises `InputError` with its line, before any run.
    """
    for name in options.keys() - inspect.signature(compare).parameters.keys():
        raise TypeError(f"study() got an unexpected keyword argument {name!r}")
    return _run(read_study_file(Path(path)).overridden(options))


def _run(request: StudyRequest) -> Comparison:
    specs = [source for source in request.solvers.values() if isinstance(source, str)]
    name_clash.require_solvers([*specs, "bbr"] if request.certify else specs)
    return run_study(request, *read_instances(request), say)
