"""The solvers of a study, behind one interface: functions, programs and published tables."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Protocol

from compare.programs.program import Program
from compare.published.table import PublishedTable
from compare.running.code import Code
from compare.running.host import Task
from compare.running.job import Job, ProgramJob
from compare.solvers import registry
from compare.storing.records import Conditions, Origin, Run, Slot, SolverKind
from ealb_core.answers.result import Result, Status
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import to_json
from instances.sets import Entry

SolverSource = str | Program | PublishedTable  # the text is a SPEC


class Participant(Protocol):
    """A solver that is ready for one study."""

    origin: Origin
    code: str  # a hash of all that can change its answers
    threads: int
    ignores_seeds: bool

    def refusal(self, entry: Entry) -> str | None:
        """Why it is left out on this instance, or None."""

    def warm_up(self, say: Callable[[str], None]) -> None:
        """Do any one-time compilation."""

    def run(self, slot: Slot, instance: Instance) -> Task[Run] | Run:
        """The task that makes the run, or the run itself if there is nothing to do."""


def participant(
    source: SolverSource, entries: Sequence[Entry], conditions: Conditions, folder: Path | None
) -> Participant:
    """Load the solver. A plug-in is looked for in `folder` first. Raises `InputError`."""
    if isinstance(source, Program):
        return _ProgramSolver(source, conditions)
    if isinstance(source, PublishedTable):
        return _TableSolver(source, entries, conditions)
    return FunctionSolver(source, folder)


class FunctionSolver:
    """A built-in solver, or a plug-in that another process can import."""

    def __init__(self, spec: str, folder: Path | None = None) -> None:
        self._solver = solver = registry.load(spec, folder)
        if solver.name.startswith("__main__."):
            raise InputError("a run is a process of its own, so put the solver in a module")
        self._code, self._folder = Code(solver.fingerprint()), folder
        self.origin, self.code = Origin.of_spec(spec), self._code.hash
        self.threads, self.ignores_seeds = solver.threads, not solver.takes_seeds

    def refusal(self, entry: Entry) -> str | None:
        """Why it does not take this instance, or None."""
        return self._solver.refusal(entry.instance)

    def warm_up(self, say: Callable[[str], None]) -> None:
        """Do any one-time compilation."""
        self._solver.warm_up(say)

    def run(self, slot: Slot, instance: Instance) -> Task[Run]:
        """The task that makes the run."""
        return Job(slot, instance, self._code, self._folder)


class _ProgramSolver:
    threads = 1

    def __init__(self, program: Program, conditions: Conditions) -> None:
        program.check(conditions)
        self._program, self._objective = program, conditions.objective
        self.origin, self.code = program.origin(), program.fingerprint()
        self.ignores_seeds = not program.command.uses("seed")

    def refusal(self, entry: Entry) -> str | None:
        return self._program.refusal(entry.instance, self._objective)

    def warm_up(self, say: Callable[[str], None]) -> None:
        pass

    def run(self, slot: Slot, instance: Instance) -> Task[Run]:
        return ProgramJob(slot, instance, self._program)


class _TableSolver:
    threads = 0
    ignores_seeds = False  # it has one run an instance, and so repeats nothing

    def __init__(
        self, table: PublishedTable, entries: Sequence[Entry], conditions: Conditions
    ) -> None:
        self._claims = table.read(entries, conditions.objective)
        claims = to_json({name: asdict(claim) for name, claim in self._claims.items()})
        self.code = hashlib.sha256(claims.encode()).hexdigest()[:16]
        self.origin = Origin(SolverKind.PUBLISHED, table.path.name, self.code)

    def refusal(self, entry: Entry) -> str | None:
        return None if entry.name in self._claims else "its table has no result for the instance"

    def warm_up(self, say: Callable[[str], None]) -> None:
        pass

    def run(self, slot: Slot, instance: Instance) -> Run:
        claim = self._claims[slot.subject.name]
        result = Result(
            Status.UNKNOWN,
            message="measured elsewhere",
            seconds=round(claim.seconds or 0, 6),
            instance=slot.subject.name,
            solver=slot.solver,
            objective=slot.conditions.objective,
        )
        return Run(slot, result, unchecked=claim)
