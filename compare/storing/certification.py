"""The record of certifying one instance: a line of `certificates.jsonl`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from compare.storing.records import Allowance
from ealb_core.answers.result import Objective
from ealb_core.model.numbers import Time


@dataclass(frozen=True)
class Claim:
    """What is said of an instance's optimum. With nothing set, nothing is said."""

    lower_bound: Time | None = None
    value: Time | None = None  # of a valid balance
    infeasible: bool = False

    @property
    def settled(self) -> bool:
        """Whether nothing is left to decide."""
        return self.infeasible or (self.value is not None and self.value == self.lower_bound)

    @property
    def strength(self) -> tuple[bool, Time, Time | float]:
        """Greater for the claim that leaves less open."""
        return self.settled, self.lower_bound or 0, -(self.value or math.inf)

    def covers(self, other: "Claim") -> bool:
        """Whether certifying `other` could add nothing, once this one is established."""
        if self.settled or other.infeasible:
            return self.settled
        as_high = (self.lower_bound or 0) >= (other.lower_bound or 0)
        return as_high and (self.value or math.inf) <= (other.value or math.inf)


@dataclass(frozen=True)
class Certification:
    """Either `established` is what the verifier accepted, or `failure` says why there is none."""

    instance: str
    instance_hash: str
    objective: Objective
    code: str  # a hash of the prover, the verifier and the library versions
    allowance: Allowance
    asked: Claim  # the best that the solvers claimed
    established: Claim = field(default_factory=Claim)
    failure: str = ""
    file: str = ""  # within the study's folder
    sha256: str = ""  # of the file as the verifier read it
    size: int = 0  # bytes, compressed
    write_seconds: float = 0.0
    verify_seconds: float = 0.0
    peak_memory_mb: float = 0.0

    @property
    def seconds(self) -> float:
        """Of writing and verifying together."""
        return self.write_seconds + self.verify_seconds

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The inverse of `dataclasses.asdict`."""
        values = {f.name: data[f.name] for f in fields(cls)}
        values["objective"] = Objective(data["objective"])
        values["allowance"] = Allowance(**data["allowance"])
        values |= {name: Claim(**data[name]) for name in ("asked", "established")}
        costs = ("write_seconds", "verify_seconds", "peak_memory_mb")
        values |= {name: float(data[name]) for name in costs}
        return cls(**values)
