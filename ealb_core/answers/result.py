"""`Result`, which every solver returns, and the `Objective` and `Status` that it states.

A result goes from a solver to `compare/solvers/execute.py`, which checks its balance and fills in
the rest. From there it is printed, or stored in a study.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any, TypeVar

from ealb_core.answers.balance import Balance
from ealb_core.model.errors import InputError, quote, suggest
from ealb_core.model.numbers import Time, exact

E = TypeVar("E", bound=StrEnum)

# The `proved_by` of a proof by code that all the built-in solvers share. If two solvers agree on
# such a proof, that is no evidence.
SHARED_TEST = "feasibility test"


class Objective(StrEnum):
    """What is minimised: the number of stations (7), the last finish time (8), or the cycle."""

    STATIONS = "stations"
    TIME = "time"
    CYCLE = "cycle"  # on a given number of stations


class Status(StrEnum):
    """How far a solver got."""

    OPTIMAL = "optimal"  # proved
    FEASIBLE = "feasible"  # a balance, and no proof
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"  # a limit came before any balance
    ERROR = "error"


def choice(kind: type[E], value: object) -> E:
    """The member of the enum `kind` that `value` names, in any letter case.

    Raises `InputError`, with the nearest name, if there is none.
    """
    try:
        return kind(str(value).lower())
    except ValueError:
        hint = suggest(str(value), map(str, kind))
        raise InputError(f"unknown {kind.__name__.lower()} {quote(value)}; {hint}") from None


@dataclass(frozen=True)
class Smoothing:
    """How even the loads were before and after smoothing. docs/results.md defines each figure."""

    squares_before: float  # the sum of the squared loads
    squares_after: float
    smoothness_index_before: float
    smoothness_index_after: float
    least: bool  # proved: no balance at this cycle, on these stations, has a lower sum
    message: str  # which limit was met
    seconds: float


@dataclass(frozen=True)
class Result:
    """A solver's answer, in the user's unit.

    A solver need give only `status`, and `balance` and `lower_bound` if it has them. Under
    objective `cycle`, a balance must come with its `cycle`. ealb fills in the rest; if the solver
    states `stations` or `time`, they are checked against the balance.

    Raises `InputError` if the balance, the status, the objective or a time is not of its kind.
    """

    status: Status
    balance: Balance | None = None
    lower_bound: Time | None = None  # in the objective's unit
    stations: int | None = None
    time: Time | None = None  # when the last operation ends
    counters: Mapping[str, int | float] = field(default_factory=dict)  # such as nodes, by name
    message: str = ""  # why it is infeasible, what failed, or which limit was met
    seconds: float = 0.0
    instance: str = ""  # the line's name
    solver: str = ""
    objective: Objective = Objective.STATIONS
    cycle: Time | None = None  # of the balance
    proved_by: str = ""  # "search", "preparation", "back end" or "feasibility test"
    phases: Mapping[str, float] = field(default_factory=dict)  # seconds, by part of the run
    failure: str = ""  # why a back end failed, though there is a balance
    faults: tuple[str, ...] = ()  # each wrong answer that a back end gave on the way
    step: Time | None = None  # under objective `cycle`: the cycles are the multiples of this
    smoothing: Smoothing | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.balance, Balance | None):
            raise InputError(f"a result's balance is a Balance, not {type(self.balance).__name__}")
        values = vars(self)
        values["status"] = choice(Status, self.status)
        values["objective"] = choice(Objective, self.objective)
        for name in ("message", "proved_by", "failure"):
            values[name] = str(values[name])
        values["faults"] = tuple(map(str, self.faults))
        values["phases"] = {str(name): float(seconds) for name, seconds in self.phases.items()}
        values["counters"] = {str(name): _count(n) for name, n in self.counters.items()}
        for name in ("lower_bound", "stations", "time", "cycle", "step"):
            if values[name] is not None:
                values[name] = exact(values[name], f"a result's {name}")

    @property
    def value(self) -> Time | None:
        """The balance's `stations`, `time` or `cycle`, whichever is the objective; else None."""
        value: Time | None = getattr(self, self.objective)
        return value

    @property
    def gap(self) -> float | None:
        """(value − lower bound) / value, which is 0 at a proved optimum. None without both."""
        if not self.value or self.lower_bound is None:
            return None
        return float(self.value - self.lower_bound) / float(self.value)

    @property
    def proved(self) -> bool:
        """Whether the status is `optimal` or `infeasible`, so that nothing is left to decide."""
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)

    def to_dict(self) -> dict[str, Any]:
        """The object that `ealb solve --json` prints and that stored results hold."""
        return {
            "instance": self.instance,
            "solver": self.solver,
            "objective": str(self.objective),
            "status": str(self.status),
            "stations": self.stations,
            "time": self.time,
            "cycle": self.cycle,
            "lower_bound": self.lower_bound,
            "seconds": round(self.seconds, 6),
            "operations": [dict(vars(p)) for p in self.balance or ()],
            "counters": dict(self.counters),
            "message": self.message,
            "proved_by": self.proved_by,
            "phases": {name: round(seconds, 6) for name, seconds in self.phases.items()},
            "failure": self.failure,
            "faults": list(self.faults),
            "step": self.step,
        } | ({"smoothing": asdict(self.smoothing)} if self.smoothing else {})


def _count(value: Any) -> int | float:
    number = float(value)
    return int(number) if number.is_integer() else number
