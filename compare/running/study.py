"""Running a study: from a request to a plan, then the runs that are not stored, then the report."""

import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, closing
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from compare.judging.comparison import Comparison
from compare.running import certifying, environment
from compare.running.host import Task
from compare.running.local import LocalPool, pool_of
from compare.running.objective import objective_of, settled, subject_of
from compare.running.participants import Participant, participant
from compare.running.request import StudyRequest
from compare.statistics.groups import find_factors
from compare.storing.certification import Certification
from compare.storing.folder import Store
from compare.storing.matching import match_runs
from compare.storing.records import Allowance, Conditions, Origin, Plan, Run
from ealb_core.model.errors import InputError, InputWarning
from instances.sets import InstanceSet, read_set

if TYPE_CHECKING:
    from compare.running.cluster import Cluster

T = TypeVar("T")


def read_instances(request: StudyRequest) -> tuple[InstanceSet, Conditions]:
    """The request's instances, ready for its objective, and what all its runs have in common."""
    request.check_sets()
    reading = replace(request.reading, objective=request.objective)
    found = read_set(request.sets, reading)
    with request.blaming("objective"):
        objective = objective_of(found, request.objective, reading)
    conditions = Conditions(objective, request.time_limit, request.memory_limit)
    return settled(found, conditions, reading), conditions


def run_study(
    request: StudyRequest,
    found: InstanceSet,
    conditions: Conditions,
    say: Callable[[str], None] = lambda _: None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Comparison:
    """Run every solver on what `read_instances` gave. With `request.out`, also write the report.

    A mistake in the request raises `InputError` before any run is made or any file is written.
    """
    if not found.entries:
        raise found.unreadable[0] if found.unreadable else InputError("there are no instances")
    folder = request.file.path.parent.absolute() if request.file else None
    solvers = {}
    for name, source in request.solvers.items():
        with request.blaming(f"solvers.{name}"):
            solvers[name] = participant(source, found.entries, conditions, folder)
    plan = _plan(request, found, conditions, solvers)
    if plan.seeds and (unseeded := [name for name in solvers if solvers[name].ignores_seeds]):
        say(f"The seeds do not reach {', '.join(unseeded)}, whose runs are only repeated.")
    with ExitStack() as stack:
        study = _Study(plan, found, solvers, request, stack, say, progress)
        study.solve()
        if plan.certify:
            study.certify(plan.certify)
        comparison = Comparison.of(plan, study.runs, study.certifications)
        if request.out:
            from compare.reporting.report import write_report  # Matplotlib is slow to import

            write_report(comparison, request.out)
        return comparison


def _plan(
    request: StudyRequest,
    found: InstanceSet,
    conditions: Conditions,
    solvers: Mapping[str, Participant],
) -> Plan:
    subjects = [subject_of(entry, conditions.objective, solvers) for entry in found.entries]
    limits = request.certify_time_limit, request.certify_memory_limit
    plan = Plan(
        subjects=subjects,
        solvers={name: solver.code for name, solver in solvers.items()},
        conditions=conditions,
        repeat=request.repeat,
        unreadable=[str(error) for error in found.unreadable],
        certify=Allowance(*limits) if request.certify else None,
        origins={n: s.origin for n, s in solvers.items() if s.origin != Origin.of_spec(n)},
        seeds=tuple(request.seeds),
        shift=request.shift,
    )
    with request.blaming("by"):
        return replace(plan, by=find_factors(plan, request.by))


class _Study:
    """A study under way. Its folder and its workers are held until `stack` closes."""

    def __init__(
        self,
        plan: Plan,
        found: InstanceSet,
        solvers: Mapping[str, Participant],
        request: StudyRequest,
        stack: ExitStack,
        say: Callable[[str], None],
        progress: Callable[[int, int], None],
    ) -> None:
        self._plan, self._solvers, self._request = plan, solvers, request
        self._stack, self._say, self._progress = stack, say, progress
        self._instances = {entry.name: entry.instance for entry in found.entries}
        self._total = sum(1 for _ in plan.slots()) + (len(plan.subjects) if plan.certify else 0)
        self._done = 0
        self.runs: list[Run] = []
        self.certifications: list[Certification] = []
        self._store = Store(request.out) if request.out else None
        if self._store:
            stack.enter_context(self._store.locked(say))
            self.runs, self.certifications = self._store.runs(), self._store.certifications()
            self._store.write_plan(plan)
            if request.file:
                self._store.keep_study_file(request.file.path, request.file.content)

    def solve(self) -> None:
        """Make the runs that are not stored."""
        stored = match_runs(self._plan, [] if self._request.fresh else self.runs)
        self._reuse(len(stored.found), "runs")
        tasks = []
        for slot in stored.missing:
            work = self._solvers[slot.solver].run(slot, self._instances[slot.subject.name])
            if isinstance(work, Run):
                self._keep(work)
                self._done += 1
            else:
                tasks.append(work)
        for run in self._perform(tasks):
            self._keep(run)

    def certify(self, allowance: Allowance) -> None:
        """Certify each instance's best claim. All runs are over by now, so none is slowed."""
        runs: dict[str, list[Run]] = {}
        for slot, run in match_runs(self._plan, self.runs).found:
            runs.setdefault(slot.subject.name, []).append(run)
        stored: dict[str, list[Certification]] = {}
        for record in [] if self._request.fresh else self.certifications:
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
        if jobs and not self._request.scheduler:
            certifying.warm_up(self._say)
        for record, content in self._perform(jobs):
            self.certifications.append(self._store.keep(record, content) if self._store else record)

    def _keep(self, run: Run) -> None:
        if self._store:
            self._store.append(run)
        self.runs.append(run)

    def _reuse(self, count: int, what: str) -> None:
        self._done += count
        if count:
            out = self._request.out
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
        if address := self._request.scheduler:
            from compare.running.cluster import Cluster

            return self._stack.enter_context(Cluster(address, self._say))
        pool = local_pool(self._solvers.values(), self._request.jobs, self._say)
        return self._stack.enter_context(pool)


def local_pool(
    solvers: Collection[Participant], jobs: int, say: Callable[[str], None]
) -> AbstractContextManager[LocalPool]:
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
    return pool_of(jobs)
