"""One run of one solver on one instance, as a task for a host."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace

from compare.running import environment
from compare.running.code import Code
from compare.running.host import isolated
from compare.solvers import registry
from compare.solvers.execute import audit, execute
from compare.solvers.progress import ProgressRecorder
from compare.storing.records import ProgressPoint, Run, Slot, Usage
from ealb_core.answers.result import Result, Status
from ealb_core.model.errors import quote
from ealb_core.model.instance import Instance
from ealb_core.model.limits import MB
from ealb_core.processes.supervisor import preload
from ealb_core.solving.attempt import Options


@dataclass(frozen=True)
class Job:
    """A slot and its instance. The solver gets the instance alone, never the known optima."""

    slot: Slot
    instance: Instance
    code: Code | None = None  # what the host must have, if the run is to be stored

    def perform(self) -> Run:
        """Make the run, in a host."""
        spec, options = self.slot.solver, self.slot.conditions.options()
        code = preload(functools.partial(_prepare, spec, self.code))
        work = functools.partial(_execute, self.instance, spec, options)
        ended = isolated(work, options.time_limit, options.memory_limit)
        status = Status.UNKNOWN if ended.stopped or ended.out_of_memory else Status.ERROR
        failed = Result(status, message=ended.failure, seconds=ended.wall_seconds)
        answer, progress = ended.answer or (failed, ())
        run = self._finish(answer, ended.wall_seconds, ended.cpu_seconds, ended.peak_memory / MB)
        return replace(run, slot=replace(self.slot, code=code.hash), progress=progress)

    def fail(self, cause: str) -> Run:
        """The record of a run that could not be made."""
        return self._finish(Result(Status.ERROR, message=cause))

    def _finish(self, answer: Result, wall: float = 0, cpu: float = 0, memory: float = 0) -> Run:
        """The record of the run that gave `answer`, audited outside the solver's process."""
        slot = self.slot
        labelled = replace(
            answer,
            instance=slot.subject.name,
            solver=slot.solver,
            objective=slot.conditions.objective,
            # As they are stored, so that a report from the store is the same as the first one.
            seconds=round(answer.seconds, 6),
            phases={name: round(seconds, 6) for name, seconds in answer.phases.items()},
        )
        costs = round(wall, 6), round(cpu, 6), round(memory, 1)
        usage = Usage(*costs, environment.versions(), environment.hardware())
        return Run(slot, *audit(self.instance, labelled), usage)


@functools.cache
def _loaded(spec: str) -> tuple[registry.Solver, Code]:
    """The hash is taken along with the import, since the files may change later."""
    solver = registry.load(spec)
    return solver, Code(solver.fingerprint())


def _prepare(spec: str, wanted: Code | None) -> Code:
    """Import and compile the solver, if it is the one that the study was started with."""
    solver, code = _loaded(spec)
    if wanted:
        code.must_match(wanted, f"solver {quote(spec)}")
    solver.warm_up()
    return code


def _execute(
    instance: Instance, spec: str, options: Options
) -> tuple[Result, Sequence[ProgressPoint]]:
    recorder = ProgressRecorder()
    result = execute(instance, _loaded(spec)[0], replace(options, progress=recorder))
    return result, recorder.points()
