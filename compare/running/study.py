"""Running a study: what is not stored yet is run, and each run is stored as it ends."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from compare.judging.comparison import Comparison
from compare.running import certifying, environment
from compare.running.code import Code
from compare.running.host import Task
from compare.running.job import Job
from compare.running.local import LocalPool
from compare.running.objective import subject_of
from compare.solvers import registry
from compare.solvers.registry import Solver
from compare.storing.certification import Certification
from compare.storing.folder import Store
from compare.storing.records import DEFAULT_SHIFT, Allowance, Conditions, Plan, Run
from ealb_core.model.errors import InputError, InputWarning
from instances.sets import InstanceSet

if TYPE_CHECKING:
    from compare.running.cluster import Cluster

T = TypeVar("T")


@dataclass(frozen=True)
class Execution:
    """Where and how often the runs are made, and where they are kept."""

    out: Path | None = None
    jobs: int = 1
    repeat: int = 1
    scheduler: str | None = None
    fresh: bool = False  # run again what is already stored
    certify: Allowance | None = None
    by: Sequence[str] = ()
    shift: float = DEFAULT_SHIFT

    def __post_init__(self) -> None:
        for name in ("jobs", "repeat"):
            if not isinstance(getattr(self, name), int) or getattr(self, name) < 1:
                raise InputError(f"{name} must be a whole number, 1 or more")


def run_study(
    found: InstanceSet,
    specs: Sequence[str],
    conditions: Conditions,
    execution: Execution,
    say: Callable[[str], None] = lambda _: None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Comparison:
    """Run every solver on every instance. With `execution.out`, also write the report."""
    solvers = load_solvers(specs)
    if not found.entries:
        raise found.unreadable[0] if found.unreadable else InputError("there are no instances")
    codes = {solver.spec: Code(solver.fingerprint()) for solver in solvers}
    plan = Plan(
        [subject_of(entry, conditions.objective, solvers) for entry in found.entries],
        {spec: code.hash for spec, code in codes.items()},
        conditions,
        execution.repeat,
        [str(error) for error in found.unreadable],
        execution.certify,
        by=tuple(execution.by),
        shift=execution.shift,
    )
    with ExitStack() as stack:
        study = _Study(plan, found, solvers, execution, stack, say, progress)
        study.solve(codes)
        if plan.certify:
            study.certify(plan.certify)
        comparison = Comparison.of(plan, study.runs, study.certifications)
        if execution.out:
            from compare.reporting.report import write_report  # Matplotlib is slow to import

            write_report(comparison, execution.out)
        return comparison


class _Study:
    """A study under way. Its folder and its workers are held until `stack` closes."""

    def __init__(
        self,
        plan: Plan,
        found: InstanceSet,
        solvers: Sequence[Solver],
        execution: Execution,
        stack: ExitStack,
        say: Callable[[str], None],
        progress: Callable[[int, int], None],
    ) -> None:
        self._plan, self._solvers, self._execution = plan, solvers, execution
        self._stack, self._say, self._progress = stack, say, progress
        self._instances = {entry.name: entry.instance for entry in found.entries}
        self._slots = list(plan.slots())
        self._total = len(self._slots) + (len(plan.subjects) if plan.certify else 0)
        self._done = 0
        self.runs: list[Run] = []
        self.certifications: list[Certification] = []
        self._store = Store(execution.out) if execution.out else None
        if self._store:
            stack.enter_context(self._store.locked(say))
            self.runs, self.certifications = self._store.runs(), self._store.certifications()
            self._store.write_plan(plan)

    def solve(self, codes: dict[str, Code]) -> None:
        """Make the runs that are not stored."""
        done = set() if self._execution.fresh else {run.slot.key for run in self.runs}
        jobs = [
            Job(slot, self._instances[slot.subject.name], codes[slot.solver])
            for slot in self._slots
            if slot.key not in done
        ]
        self._reuse(len(self._slots) - len(jobs), "runs")
        for run in self._perform(jobs):
            if self._store:
                self._store.append(run)
            self.runs.append(run)

    def certify(self, allowance: Allowance) -> None:
        """Certify each instance's best claim. All runs are over by now, so none is slowed."""
        latest = {run.slot.key: run for run in self.runs}
        runs: dict[str, list[Run]] = {}
        for slot in self._slots:
            runs.setdefault(slot.subject.name, []).append(latest[slot.key])
        stored: dict[str, list[Certification]] = {}
        for record in [] if self._execution.fresh else self.certifications:
            stored.setdefault(record.instance_hash, []).append(record)

        code, objective, jobs = certifying.prover_code(), self._plan.conditions.objective, []
        for subject in self._plan.subjects:
            claim = certifying.best_claim(runs.get(subject.name, []))
            asked = certifying.claim_of(claim)
            blank = Certification(
                subject.name, subject.digest, objective, code.hash, allowance, asked
            )
            if not certifying.is_done(blank, stored.get(subject.digest, [])):
                jobs.append(
                    certifying.CertifyJob(blank, self._instances[subject.name], claim, code)
                )
        self._reuse(len(self._plan.subjects) - len(jobs), "outcomes of certifying")
        if jobs and not self._execution.scheduler:
            certifying.warm_up(self._say)
        for record, content in self._perform(jobs):
            self.certifications.append(self._store.keep(record, content) if self._store else record)

    def _reuse(self, count: int, what: str) -> None:
        self._done += count
        if count:
            out = self._execution.out
            self._say(f"Reusing {count} {what} stored in {out}; --fresh repeats them.")

    def _perform(self, tasks: Sequence[Task[T]]) -> Iterator[T]:
        if not tasks:
            return
        stream = self._stack.enter_context(closing(self._workers.run(tasks)))
        self._progress(self._done, self._total)
        for record in stream:
            yield record
            self._done += 1
            self._progress(self._done, self._total)

    @cached_property
    def _workers(self) -> "LocalPool | Cluster":
        if address := self._execution.scheduler:
            from compare.running.cluster import Cluster

            return self._stack.enter_context(Cluster(address, self._say))
        return self._stack.enter_context(local_pool(self._solvers, self._execution.jobs, self._say))


def load_solvers(specs: Sequence[str]) -> list[Solver]:
    """The solvers, each once, checked to be ones that another process can import."""
    solvers = [registry.load(spec) for spec in registry.expand(specs)]
    if not solvers:
        raise InputError("there are no solvers")
    for solver in solvers:
        if solver.name.startswith("__main__."):
            raise InputError("a run is a process of its own, so put the solver in a module")
    return solvers


def local_pool(solvers: Sequence[Solver], jobs: int, say: Callable[[str], None]) -> LocalPool:
    """A pool on this machine, with any one-time compilation done."""
    threads = max(solver.threads for solver in solvers)
    if jobs * threads > environment.cores():
        text = (
            f"{jobs} jobs × {threads} threads exceed the {environment.cores()} cores, "
            "so the timings will not be fair"
        )
        warnings.warn(text, InputWarning, stacklevel=2)
    for solver in solvers:
        solver.warm_up(say)
    return LocalPool(jobs)
