"""What a study asks for and what each run gave, in the form in which they are stored."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from decimal import Decimal
from typing import Any, Self

from ealb_core.answers.balance import Balance, Placement
from ealb_core.answers.result import Objective, Result, Status
from ealb_core.model.errors import InputError
from ealb_core.model.numbers import to_json
from ealb_core.solving.attempt import DEFAULT_MEMORY_LIMIT, Options
from instances.files.known import Known

FORMAT = 1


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
        """As a solver is told them."""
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
    # The SPEC of each solver that does not take the instance, and why.
    left_out: Mapping[str, str] = field(default_factory=dict, hash=False)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The inverse of `dataclasses.asdict`."""
        known, stations = Known(**data["known"]), data.get("max_stations")
        left_out = dict(data.get("left_out", {}))
        return cls(data["name"], data["digest"], data["operations"], known, stations, left_out)


@dataclass(frozen=True)
class Slot:
    """One run that a study asks for."""

    subject: Subject
    solver: str  # the SPEC as typed
    code: str  # a hash of the solver's source and of the library versions
    conditions: Conditions
    repeat: int = 1

    @property
    def key(self) -> str:
        """Equal for two runs exactly when one may stand in for the other."""
        subject, conditions = self.subject, list(asdict(self.conditions).values())
        parts = [subject.name, subject.digest, self.solver, self.code, conditions, self.repeat]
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
class Run:
    """A finished run: one line of `runs.jsonl`."""

    slot: Slot
    result: Result
    faults: Sequence[str] = ()  # those that the audit found, then those of the back end
    usage: Usage = field(default_factory=Usage)

    def __post_init__(self) -> None:
        wrong = (f"got a wrong answer: {fault}" for fault in self.result.faults)
        vars(self)["faults"] = tuple(dict.fromkeys([*self.faults, *wrong]))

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
            "solver": self.slot.solver,
            "code": self.slot.code,
            **asdict(conditions),
            "repeat": self.slot.repeat,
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
        slot = Slot(subject, data["solver"], data["code"], conditions, data["repeat"])
        return cls(slot, result, tuple(data["faults"]), usage)


@dataclass(frozen=True)
class Plan:
    """A study: every solver on every instance, `repeat` times. Stored as `study.json`."""

    subjects: Sequence[Subject]
    solvers: Mapping[str, str]  # SPEC → code
    conditions: Conditions
    repeat: int = 1
    unreadable: Sequence[str] = ()
    certify: Allowance | None = None

    def slots(self) -> Iterator[Slot]:
        """In running order. Solvers take turns, so that a slow spell hits them all."""
        for repeat in range(1, self.repeat + 1):
            for subject in self.subjects:
                for solver, code in self.solvers.items():
                    if solver not in subject.left_out:
                        yield Slot(subject, solver, code, self.conditions, repeat)

    def to_dict(self) -> dict[str, Any]:
        """The stored form."""
        return {"format": FORMAT, **asdict(self)}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`."""
        subjects = [Subject.from_dict(subject) for subject in data["subjects"]]
        conditions = Conditions(**data["conditions"])
        certify = Allowance(**data["certify"]) if data.get("certify") else None
        solvers = dict(data["solvers"])
        return cls(subjects, solvers, conditions, data["repeat"], data["unreadable"], certify)

    @classmethod
    def covering(cls, runs: Sequence[Run]) -> Self:
        """The study that the last of these runs belongs to, for a folder with no `study.json`."""
        conditions = runs[-1].slot.conditions
        slots = [run.slot for run in runs if run.slot.conditions == conditions]
        subjects = {slot.subject.name: slot.subject for slot in slots}
        solvers = {slot.solver: slot.code for slot in slots}
        return cls(list(subjects.values()), solvers, conditions, max(slot.repeat for slot in slots))
