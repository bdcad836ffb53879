"""What a study asks for and what each run gave, in the form in which they are stored.

Running makes these records, and judging and reporting read nothing else. A `Plan` has a `Slot` for
each run that it asks for, and a `Run` is a slot with its answer.
"""

import hashlib
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from decimal import Decimal
from enum import StrEnum
from typing import Any, NamedTuple, Self

from ealb_core.answers.balance import Balance, Placement
from ealb_core.answers.result import Objective, Result, Status
from ealb_core.model.errors import InputError, quote
from ealb_core.model.numbers import Time, to_json
from ealb_core.solving.attempt import DEFAULT_MEMORY_LIMIT, Options
from instances.files.known import Known

FORMAT = 1
DEFAULT_SHIFT = 1.0  # seconds

Factor = str | Time  # the value of a factor: text, or an exact number


@dataclass(frozen=True)
class Conditions:
    """What all runs of a study have in common."""

    objective: Objective = Objective.STATIONS
    time_limit: float | None = 10.0
    memory_limit: float | None = DEFAULT_MEMORY_LIMIT

    def __post_init__(self) -> None:
        given = (self.time_limit, self.memory_limit)  # stored ones arrive as decimals
        time, memory = (float(n) if isinstance(n, Decimal) else n for n in given)
        checked = Options(self.objective, time, memory)
        vars(self).update({f.name: getattr(checked, f.name) for f in fields(self)})

    def options(self) -> Options:
        """The conditions as the second argument of a solver."""
        return Options(self.objective, self.time_limit, self.memory_limit)


@dataclass(frozen=True)
class Allowance:
    """The limits on writing one certificate. Checking it may take as much again."""

    time_limit: float | None = 60.0
    memory_limit: float | None = 4096.0

    def __post_init__(self) -> None:
        try:
            checked = Conditions(time_limit=self.time_limit, memory_limit=self.memory_limit)
        except InputError as error:
            raise InputError(error.cause, place="certifying") from None
        vars(self).update({f.name: getattr(checked, f.name) for f in fields(self)})


@dataclass(frozen=True)
class Subject:
    """An instance, as far as a report needs to know it."""

    name: str
    digest: str  # of its content
    operations: int
    known: Known
    max_stations: int | None = None  # under objective `cycle`
    # The name of each solver that does not take the instance, and why.
    left_out: Mapping[str, str] = field(default_factory=dict, hash=False)
    factors: Mapping[str, Factor] = field(default_factory=dict, hash=False)
    computed: tuple[str, ...] = ()  # the factors that no manifest states; all are numbers

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The inverse of `dataclasses.asdict`."""
        return cls(
            name=data["name"],
            digest=data["digest"],
            operations=data["operations"],
            known=Known(**data["known"]),
            max_stations=data.get("max_stations"),
            left_out=dict(data.get("left_out", {})),
            factors=dict(data.get("factors", {"operations": data["operations"]})),
            computed=tuple(data.get("computed", ["operations"])),
        )


class SolverKind(StrEnum):
    """Where a solver's answers come from."""

    BUILT_IN = "built-in"
    PLUG_IN = "plug-in"  # a user's Python function
    PROGRAM = "program"
    PUBLISHED = "published"  # a table of results that were measured elsewhere


@dataclass(frozen=True)
class Origin:
    """What stands behind a solver's name, which in a study file is any label."""

    kind: SolverKind
    spec: str  # the SPEC, a program's command line, or the file name of a table
    # Of a program or a table: a hash that is the same for the same program under other options.
    implementation: str = ""

    @classmethod
    def of_spec(cls, spec: str) -> Self:
        """Of a built-in solver or a plug-in. A plug-in's name, `module.function`, has a dot."""
        is_plug_in = "." in spec.partition(":")[0]
        return cls(SolverKind.PLUG_IN if is_plug_in else SolverKind.BUILT_IN, spec)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The inverse of `dataclasses.asdict`."""
        return cls(SolverKind(data["kind"]), data["spec"], data["implementation"])


@dataclass(frozen=True)
class Slot:
    """One run that a study asks for."""

    subject: Subject
    solver: str  # its name in all results
    code: str  # a hash of the solver's source and of the library versions
    conditions: Conditions
    repeat: int = 1
    seed: int | None = None
    origin: Origin | None = None  # None if the name is the SPEC

    @property
    def key(self) -> str:
        """Equal for two runs exactly when one may stand in for the other."""
        subject, conditions = self.subject, list(vars(self.conditions).values())
        parts = [subject.name, subject.digest, self.solver, self.code, conditions, self.repeat]
        parts += [self.seed, self.origin.spec if self.origin else self.solver]
        return hashlib.sha256(to_json(parts).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Usage:
    """What a run cost, as seen from outside it."""

    wall_seconds: float = 0.0  # the whole process, from its start to its end
    cpu_seconds: float = 0.0
    peak_memory_mb: float = 0.0  # above what the preloaded libraries take
    versions: Mapping[str, str] = field(default_factory=dict)
    hardware: Mapping[str, str | int] = field(default_factory=dict)


@dataclass(frozen=True)
class Unchecked:
    """What a program or a published table states without a balance, so that nobody can check it."""

    value: Time | None = None
    lower_bound: Time | None = None  # equal to the value if that is called optimal
    optimal: bool = False
    infeasible: bool = False
    seconds: float | None = None  # as a published table has them

    @property
    def proved(self) -> bool:
        """Whether the claim is that nothing is left to decide."""
        return self.optimal or self.infeasible

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The inverse of `dataclasses.asdict`."""
        seconds = None if data["seconds"] is None else float(data["seconds"])
        return cls(data["value"], data["lower_bound"], data["optimal"], data["infeasible"], seconds)


class ProgressPoint(NamedTuple):
    """The best value and bound that a solver had reported after so many seconds."""

    seconds: float
    value: Time | None
    bound: Time | None


@dataclass(frozen=True)
class RawAnswer:
    """What a run gave, before its audit. The fields are those of `Run`."""

    result: Result
    faults: Sequence[str] = ()  # if there are any already, they take the place of the audit's
    unchecked: Unchecked | None = None
    progress: Sequence[ProgressPoint] = ()


@dataclass(frozen=True)
class Run:
    """A finished run: one line of `runs.jsonl`."""

    slot: Slot
    result: Result
    faults: Sequence[str] = ()  # those that the audit found, then those of the back end
    usage: Usage = field(default_factory=Usage)
    unchecked: Unchecked | None = None  # with it, `result` has no value, bound or proof
    progress: Sequence[ProgressPoint] = ()  # empty if the solver reports none

    def __post_init__(self) -> None:
        wrong = (f"got a wrong answer: {fault}" for fault in self.result.faults)
        vars(self)["faults"] = tuple(dict.fromkeys([*self.faults, *wrong]))

    @property
    def origin(self) -> Origin:
        """What gave the answer. The independence of proofs goes by this, and never by the name."""
        return self.slot.origin or Origin.of_spec(self.slot.solver or self.result.solver)

    @property
    def failure(self) -> str:
        """Why the solver or its back end failed, if one did. A balance may have been kept."""
        result = self.result
        if result.status is Status.ERROR:
            return result.message or "the solver gave no cause"
        return result.failure and f"the back end failed: {result.failure}"

    def to_dict(self) -> dict[str, Any]:
        """The stored form; docs/studies.md lists its fields."""
        subject, conditions = self.slot.subject, self.slot.conditions
        return {
            "format": FORMAT,
            **self.result.to_dict(),
            "instance": subject.name,
            "instance_hash": subject.digest,
            "size": subject.operations,
            "max_stations": subject.max_stations,
            "known": asdict(subject.known),
            "left_out": subject.left_out,
            "factors": subject.factors,
            "computed": subject.computed,
            "solver": self.slot.solver,
            "origin": self.slot.origin and asdict(self.slot.origin),
            "code": self.slot.code,
            **asdict(conditions),
            "repeat": self.slot.repeat,
            "seed": self.slot.seed,
            "unchecked": self.unchecked and asdict(self.unchecked),
            "progress": self.progress,
            "faults": self.faults,
            "back_end_faults": self.result.faults,
            **vars(self.usage),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`."""
        renamed = {"name": "instance", "digest": "instance_hash", "operations": "size"}
        subject = Subject.from_dict({**data, **{own: data[key] for own, key in renamed.items()}})
        conditions = Conditions(*(data[f.name] for f in fields(Conditions)))
        placements = [Placement(**placement) for placement in data["operations"]]
        result = Result(
            status=data["status"],
            balance=Balance(placements) if placements else None,
            lower_bound=data["lower_bound"],
            stations=data["stations"],
            time=data["time"],
            counters=data["counters"],
            message=data["message"],
            seconds=float(data["seconds"]),
            instance=subject.name,
            solver=data["solver"],
            objective=conditions.objective,
            # These keys are optional.
            cycle=data.get("cycle"),
            step=data.get("step"),
            proved_by=data.get("proved_by", ""),
            phases=data.get("phases", {}),
            failure=data.get("failure", ""),
            faults=data.get("back_end_faults", ()),
        )
        usage = Usage(
            wall_seconds=float(data["wall_seconds"]),
            cpu_seconds=float(data["cpu_seconds"]),
            peak_memory_mb=float(data["peak_memory_mb"]),
            versions=data["versions"],
            hardware=data["hardware"],
        )
        origin = Origin.from_dict(data["origin"]) if data.get("origin") else None
        repeat, seed = data["repeat"], data.get("seed")
        slot = Slot(subject, data["solver"], data["code"], conditions, repeat, seed, origin)
        unchecked = Unchecked.from_dict(data["unchecked"]) if data.get("unchecked") else None
        progress = tuple(
            ProgressPoint(float(seconds), value, bound)
            for seconds, value, bound in data.get("progress", ())
        )
        return cls(slot, result, tuple(data["faults"]), usage, unchecked, progress)


@dataclass(frozen=True)
class Plan:
    """A study: each solver on each instance with each seed, `repeat` times. It is `study.json`."""

    subjects: Sequence[Subject]
    solvers: Mapping[str, str]  # name → code
    conditions: Conditions
    repeat: int = 1
    unreadable: Sequence[str] = ()
    certify: Allowance | None = None
    origins: Mapping[str, Origin] = field(default_factory=dict)  # where a name is not the SPEC
    seeds: Sequence[int] = ()
    by: Sequence[str] = ()  # the factors by which the report groups the instances
    shift: float = DEFAULT_SHIFT  # of the geometric means of the times

    def __post_init__(self) -> None:
        if not (isinstance(self.shift, int | float) and 0 <= self.shift < math.inf):
            raise InputError(f"the shift is 0 or more seconds, not {quote(self.shift)}")

    def origin_of(self, name: str) -> Origin:
        """What stands behind a solver's name."""
        return self.origins.get(name) or Origin.of_spec(name)

    def spec_of(self, name: str) -> str:
        """The solver's SPEC, or a program's command line, or the file name of a table."""
        return self.origin_of(name).spec

    def kind_of(self, name: str) -> SolverKind:
        """Where the solver's answers come from."""
        return self.origin_of(name).kind

    def slots(self) -> Iterator[Slot]:
        """In running order. Solvers take turns, so that a slow spell hits them all.

        A published table has one answer an instance, whatever the seeds and repeats.
        """
        tables = {name for name in self.solvers if self.kind_of(name) is SolverKind.PUBLISHED}
        seeds: Sequence[int | None] = self.seeds or [None]
        for turn, (repeat, seed) in enumerate(itertools.product(range(1, self.repeat + 1), seeds)):
            for subject, (name, code) in itertools.product(self.subjects, self.solvers.items()):
                if name in subject.left_out or (turn and name in tables):
                    continue
                own_seed, origin = None if name in tables else seed, self.origins.get(name)
                yield Slot(subject, name, code, self.conditions, repeat, own_seed, origin)

    def to_dict(self) -> dict[str, Any]:
        """The stored form."""
        return {"format": FORMAT, **asdict(self)}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`."""
        return cls(
            subjects=[Subject.from_dict(subject) for subject in data["subjects"]],
            solvers=dict(data["solvers"]),
            conditions=Conditions(**data["conditions"]),
            repeat=data["repeat"],
            unreadable=data["unreadable"],
            # These keys are optional.
            certify=Allowance(**data["certify"]) if data.get("certify") else None,
            origins={name: Origin.from_dict(o) for name, o in data.get("origins", {}).items()},
            seeds=tuple(data.get("seeds", ())),
            by=tuple(data.get("by", ())),
            shift=float(data.get("shift", DEFAULT_SHIFT)),
        )

    @classmethod
    def covering(cls, runs: Sequence[Run]) -> Self:
        """The study that the last of these runs belongs to, for a folder with no `study.json`."""
        conditions = runs[-1].slot.conditions
        slots = [run.slot for run in runs if run.slot.conditions == conditions]
        latest = {slot.solver: slot for slot in slots}
        return cls(
            subjects=list({slot.subject.name: slot.subject for slot in slots}.values()),
            solvers={name: slot.code for name, slot in latest.items()},
            conditions=conditions,
            repeat=max(slot.repeat for slot in slots),
            origins={name: slot.origin for name, slot in latest.items() if slot.origin},
            seeds=tuple(dict.fromkeys(slot.seed for slot in slots if slot.seed is not None)),
        )
