"""Running solvers on random instances, and shrinking and saving those on which they fail."""

import random
import shlex
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from compare.fuzzing.families import FAMILIES, random_instance, restricted, with_stations
from compare.fuzzing.planted import Planted, plant
from compare.fuzzing.shrink import shrink
from compare.judging.verdicts import judge
from compare.running.local import LocalPool
from compare.running.objective import subject_of
from compare.running.participants import FunctionSolver
from compare.running.study import local_pool
from compare.solvers import registry
from compare.storing.records import Conditions, Plan, Run
from ealb_core.answers.result import Objective
from ealb_core.model.digest import digest
from ealb_core.model.errors import InputError, printable, quote, suggest
from ealb_core.model.instance import Instance
from instances.files.known import Known
from instances.files.saving import write_file
from instances.files.writer import to_yaml
from instances.sets import Entry

__all__ = ["Campaign", "Counterexample", "fuzz", "random_instance"]

PLANTED = "planted"
# `restricted` is not drawn by default, since a user's solver may know nothing of restrictions.
_SMALL_FAMILIES = {**FAMILIES, "restricted": restricted}

_SMALL = 8
_PLANTED_SIZES = (30, 200)
_SECONDS, _PLANTED_SECONDS = 5.0, 1.0  # most solvers use all their time on a planted line
_SHRINK_SECONDS = 120.0


@dataclass(frozen=True)
class Campaign:
    """What to try. Instance number i depends on these settings and on i alone."""

    count: int = 200
    seed: int = 0
    max_operations: int | None = None
    objectives: Sequence[Objective] = tuple(Objective)  # taken in turn
    time_limit: float | None = None
    max_findings: int = 1
    jobs: int = 1
    families: Sequence[str] = ()  # taken in turn; by default all but `restricted`

    def __post_init__(self) -> None:
        Conditions(time_limit=self.time_limit)
        for name in self.families:
            if name not in (known := [*_SMALL_FAMILIES, PLANTED]):
                raise InputError(f"unknown family {quote(name)}; {suggest(name, known)}")

    def case(self, number: int) -> "Case":
        """Each family gets each objective in turn. Planted lines are slow, so they come seldom."""
        fits = (self.max_operations or _PLANTED_SIZES[1]) >= _PLANTED_SIZES[0]
        turns = self.families or [*FAMILIES, *FAMILIES, *([PLANTED] if fits else [])]
        lap, turn = divmod(number, len(turns))
        family, objective = turns[turn], self.objectives[(lap + turn) % len(self.objectives)]
        rng = random.Random(f"{self.seed}/{number}")
        if family == PLANTED:
            most = self.max_operations or _PLANTED_SIZES[1]
            planted = plant(rng, rng.randint(min(_PLANTED_SIZES[0], most), most), objective)
            conditions = Conditions(objective, self.time_limit or _PLANTED_SECONDS)
            return Case(family, conditions, *planted.question(objective), planted)
        line = _SMALL_FAMILIES[family](rng, self.max_operations or _SMALL)
        line = with_stations(line, rng) if objective is Objective.CYCLE else line
        return Case(family, Conditions(objective, self.time_limit or _SECONDS), line, Known())


@dataclass(frozen=True)
class Case:
    """One question for the solvers."""

    family: str
    conditions: Conditions
    instance: Instance
    known: Known
    planted: Planted | None = None


@dataclass(frozen=True)
class Counterexample:
    """A shrunk instance on which the solvers disagree, or one of them or its back end fails."""

    instance: Instance
    reasons: Sequence[str]
    path: Path
    command: str


def fuzz(
    specs: Sequence[str],
    campaign: Campaign,
    out: Path,
    say: Callable[[str], None] = lambda _: None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Iterator[Counterexample]:
    """Try the solvers that `specs` name, and yield each finding once it is saved in `out`.

    Raises `InputError` if a solver cannot be loaded, or there is none to hold it against.
    """
    solvers = {spec: FunctionSolver(spec) for spec in registry.expand(specs)}
    if not solvers:
        raise InputError("there are no solvers")
    if len(solvers) < 2 and set(campaign.families) != {PLANTED}:
        raise InputError(
            "fuzzing needs two solvers or more, to hold against each other, or --family planted"
        )
    found, left_out = 0, set[str]()
    with local_pool(solvers.values(), campaign.jobs, say) as pool:
        for number in range(campaign.count):
            progress(number, campaign.count)
            case = campaign.case(number)
            entry = Entry("fuzz", case.instance)
            refusing = {spec: why for spec in solvers if (why := solvers[spec].refusal(entry))}
            for spec in sorted(refusing.keys() - left_out):
                say(f"{spec} is left out on instances of family {case.family}: {refusing[spec]}.")
                if len(solvers) - len(refusing) < 2:
                    say("That leaves no two solvers to hold against each other on them.")
            left_out.update(refusing)
            trial = _Trial(pool, solvers, case.conditions)
            if trial.failures(case.instance, case.known):
                say(f"Instance {number + 1}, of family {case.family}, fails; shrinking it.")
                small, known = trial.shrink(case)
                yield trial.save(small, known, out / f"seed{campaign.seed}-{number + 1}.yaml")
                found += 1
                if found == campaign.max_findings:
                    return
        progress(campaign.count, campaign.count)


class _Trial:
    """Runs the solvers on one instance after another, and remembers each outcome."""

    def __init__(
        self, pool: LocalPool, solvers: Mapping[str, FunctionSolver], conditions: Conditions
    ) -> None:
        self._pool = pool
        self._solvers = solvers
        self._specs = list(solvers)
        self._conditions = conditions
        self._seen: dict[str, list[Run]] = {}

    def failures(self, instance: Instance, known: Known) -> list[str]:
        """Each disagreement and each error on the instance."""
        objective = self._conditions.objective
        subject = subject_of(Entry("fuzz", instance), objective, self._solvers)
        if subject.digest not in self._seen:
            slots = Plan([subject], dict.fromkeys(self._specs, ""), self._conditions).slots()
            jobs = (self._solvers[slot.solver].run(slot, instance) for slot in slots)
            self._seen[subject.digest] = list(self._pool.run(jobs))
        runs = self._seen[subject.digest]
        failed = [
            f"{run.result.solver} fails: {run.failure}"
            for run in runs
            if run.failure and not run.faults
        ]
        return [*judge(runs, known, objective, source="the planted line").reasons, *failed]

    def shrink(self, case: Case) -> tuple[Instance, Known]:
        """A planted line first loses whole stations, which keeps its optimum known."""
        deadline = time.monotonic() + _SHRINK_SECONDS
        objective = self._conditions.objective

        def late() -> bool:
            return time.monotonic() > deadline

        def fails(planted: Planted) -> bool:
            return not late() and bool(self.failures(*planted.question(objective)))

        instance, known, planted = case.instance, case.known, case.planted
        while planted and (planted := next(filter(fails, planted.shorter()), None)):
            instance, known = planted.question(objective)
        if not self.failures(instance, Known()):  # only the planted optimum shows the fault
            return instance, known
        return shrink(instance, lambda line: bool(self.failures(line, Known())), late), Known()

    def save(self, instance: Instance, known: Known, path: Path) -> Counterexample:
        """Write the instance, with what fails and the command that shows it at the top."""
        if path.exists():  # an earlier finding may not have been looked at yet
            path = path.with_stem(f"{path.stem}-{digest(instance)[:8]}")
        source = path if known == Known() else _write_manifest(path, instance, known)
        words = ["ealb", "compare", source.as_posix(), "--objective", self._conditions.objective]
        words += ["--time-limit", f"{self._conditions.time_limit:g}"]
        words += ["--out", path.with_suffix("").as_posix()]
        command = shlex.join(words + [word for spec in self._specs for word in ("--solver", spec)])
        reasons = self.failures(instance, known)
        notes = "".join(f"# {printable(line)}\n" for line in (*reasons, "Reproduce with:", command))
        write_file(path, notes + to_yaml(instance))
        return Counterexample(instance, reasons, path, command)


def _write_manifest(path: Path, instance: Instance, known: Known) -> Path:
    """A manifest beside the instance, which carries its planted optimum."""
    row = {"file": path.name, "stations": known.stations, "time": known.time}
    row |= {"max_stations": instance.stations, "least_cycle": known.cycle}
    row = {heading: value for heading, value in row.items() if value is not None}
    manifest = path.with_suffix(".csv")
    write_file(manifest, f"{','.join(row)}\n{','.join(map(str, row.values()))}\n")
    return manifest
