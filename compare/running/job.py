"""One run of one solver on one instance, as a task for a host.

Either kind of job runs its solver in a child of the host, and audits the answer outside that child.
"""

import functools
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from compare.programs.answer import answer_of
from compare.programs.instance_files import file_text
from compare.programs.process import Exit, describe_output, run_program
from compare.programs.program import Program
from compare.running import environment
from compare.running.code import Code
from compare.running.host import allowed_seconds, isolated, temporary_folder
from compare.solvers import registry
from compare.solvers.execute import audit, execute
from compare.solvers.progress import ProgressRecorder
from compare.storing.records import RawAnswer, Run, Slot, Usage
from ealb_core.answers.result import Result, Status
from ealb_core.garbage import without_garbage_collection
from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import Instance
from ealb_core.model.limits import MB
from ealb_core.processes.supervisor import Ended, preload
from ealb_core.solving.attempt import Options

_LAST_WORDS_SECONDS = 0.5  # a program gets SIGTERM this long before it would be killed
_READING_SECONDS = 60.0  # for a program's output, on which a regular expression can take for ever


@dataclass(frozen=True)
class Job:
    """A run of a built-in solver or a plug-in, which gets the instance and never its optima."""

    slot: Slot
    instance: Instance
    code: Code | None = None  # what the host must have, if the run is to be stored
    folder: Path | None = None  # where a plug-in is looked for first

    def perform(self) -> Run:
        """Make the run, in a host. Raises `InputError` if the host has other code."""
        slot, options = self.slot, self.slot.conditions.options()
        spec = slot.origin.spec if slot.origin else slot.solver
        code = preload(functools.partial(_prepare, spec, self.folder, self.code))
        work = functools.partial(_execute, self.instance, spec, self.folder, slot.seed, options)
        ended = isolated(work, options.time_limit, options.memory_limit)
        status = Status.UNKNOWN if ended.stopped or ended.out_of_memory else Status.ERROR
        failed = RawAnswer(Result(status, message=ended.failure, seconds=ended.wall_seconds))
        return _record(replace(slot, code=code.hash), self.instance, ended.answer or failed, ended)

    def fail(self, cause: str) -> Run:
        """The record of a run that could not be made."""
        return _failure(self.slot, self.instance, cause)


@dataclass(frozen=True)
class ProgramJob:
    """A run of a program, in a temporary folder."""

    slot: Slot
    instance: Instance
    program: Program

    def perform(self) -> Run:
        """Make the run, in a host. Raises `InputError` if the host has another program."""
        slot, program, conditions = self.slot, self.program, self.slot.conditions
        if program.fingerprint() != slot.code:
            files = ", ".join(file.name for file in (*program.command.files, *program.files))
            cause = f"refused, as ealb or one of {files} is not as when the study was started"
            raise InputError(cause, place=f"solver {quote(slot.solver)}")
        with temporary_folder() as folder:
            file = Path(folder, program.format.file_name)
            file.write_bytes(
                file_text(program.format, self.instance, conditions.objective).encode()
            )
            work = functools.partial(
                run_program,
                program.arguments(file, self.instance, conditions, slot.seed),
                file,
                allowed_seconds(conditions.time_limit) - _LAST_WORDS_SECONDS,
                errors_apart=program.read is None,
            )
            ended = isolated(work, conditions.time_limit, conditions.memory_limit)
            return _record(slot, self.instance, self._answer(Path(folder), ended), ended)

    def fail(self, cause: str) -> Run:
        """The record of a run that could not be made."""
        return _failure(self.slot, self.instance, cause)

    def _answer(self, folder: Path, ended: Ended[Exit]) -> RawAnswer:
        if ended.stopped or ended.out_of_memory:
            seen = ended.answer or Exit(None, ended.wall_seconds)
            exit = replace(seen, status=None, cause=ended.failure)
        elif ended.answer:
            exit = ended.answer
        else:
            return RawAnswer(Result(Status.ERROR, message=f"could not be run: {ended.failure}"))
        objective = self.slot.conditions.objective
        read = functools.partial(answer_of, self.program, self.instance, objective, folder, exit)
        reading = isolated(read, _READING_SECONDS, None)
        if reading.answer:
            return reading.answer
        message = f"reading the output failed: {reading.failure}; {describe_output(folder)}"
        return RawAnswer(Result(Status.ERROR, message=message, seconds=exit.seconds))


def _record(slot: Slot, instance: Instance, answer: RawAnswer, ended: Ended[Any]) -> Run:
    """The run that gave `answer`, with its balance audited."""
    labelled = replace(
        answer.result,
        instance=slot.subject.name,
        solver=slot.solver,
        objective=slot.conditions.objective,
        # As they are stored, so that a report from the store is the same as the first one.
        seconds=round(answer.result.seconds, 6),
        phases={name: round(seconds, 6) for name, seconds in answer.result.phases.items()},
    )
    result, faults = audit(instance, labelled)
    usage = Usage(
        wall_seconds=round(ended.wall_seconds, 6),
        cpu_seconds=round(ended.cpu_seconds, 6),
        peak_memory_mb=round(ended.peak_memory / MB, 1),
        versions=environment.versions(),
        hardware=environment.hardware(),
    )
    return Run(slot, result, answer.faults or faults, usage, answer.unchecked, answer.progress)


def _failure(slot: Slot, instance: Instance, cause: str) -> Run:
    return _record(slot, instance, RawAnswer(Result(Status.ERROR, message=cause)), Ended(None))


@functools.cache
@without_garbage_collection()
def _loaded(spec: str, folder: Path | None) -> tuple[registry.Solver, Code]:
    """The hash is taken along with the import, since the files may change later."""
    solver = registry.load(spec, folder)
    return solver, Code(solver.fingerprint())


def _prepare(spec: str, folder: Path | None, wanted: Code | None) -> Code:
    """Import and compile the solver, if it is the one that the study was started with."""
    solver, code = _loaded(spec, folder)
    if wanted:
        code.must_match(wanted, f"solver {quote(spec)}")
    solver.warm_up()
    return code


def _execute(
    instance: Instance, spec: str, folder: Path | None, seed: int | None, options: Options
) -> RawAnswer:
    solver = _loaded(spec, folder)[0].seeded(seed)
    recorder = ProgressRecorder()
    result = execute(instance, solver, replace(options, progress=recorder))
    return RawAnswer(result, progress=recorder.points())
