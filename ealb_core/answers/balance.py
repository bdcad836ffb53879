"""A balance: when each operation starts and finishes, in the user's unit.

All the stations lie end to end on one time axis. At cycle 10, station 1 runs from 0 to 10 and
station 2 from 10 to 20, so an operation that starts at 13 starts 3 into station 2. Solvers build
balances, and `checker.py` says whether one is valid.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Self

from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import Id, Instance, as_id
from ealb_core.model.numbers import Time, TimeLike, ceil_div, exact


@dataclass(frozen=True, init=False)
class Placement:
    """When one operation runs. `station` is its first station, counted from 1, if stated.

    Raises `InputError` if a time is no number, or the station no whole number.
    """

    id: str
    station: int | None
    start: Time
    finish: Time

    def __init__(
        self, id: Id, start: TimeLike, finish: TimeLike, station: int | str | None = None
    ) -> None:
        name = as_id(id)
        number = None if station is None else _exact(station, "station", name)
        if not isinstance(number, int | None):
            raise InputError(f"the station of {quote(name)} is not a whole number")
        vars(self).update(
            id=name,
            station=number,
            start=_exact(start, "start", name),
            finish=_exact(finish, "finish", name),
        )


@dataclass(frozen=True, init=False)
class Balance:
    """A `Placement` for each operation. Only the checker says whether it is valid."""

    operations: tuple[Placement, ...]

    def __init__(self, operations: Iterable[Placement]) -> None:
        vars(self).update(operations=tuple(operations))
        for item in self.operations:
            if not isinstance(item, Placement):
                raise InputError(f"a balance holds placements, not {quote(item)}")

    def __iter__(self) -> Iterator[Placement]:
        return iter(self.operations)

    @classmethod
    def from_starts(
        cls, instance: Instance, starts: Mapping[str, TimeLike] | Mapping[int, TimeLike]
    ) -> Self:
        """The balance in which each operation starts at `starts[id]`.

        A milestone needs no start: it goes where its latest predecessor ends. Any other operation
        without one is left out. Raises `InputError` for an unknown id, or a start that is no
        number.
        """
        given = {
            _position(instance, id): exact(start, f"the start of {quote(id)}")
            for id, start in starts.items()
        }
        return cls.from_positions(instance, given)

    @classmethod
    def from_positions(cls, instance: Instance, starts: Mapping[int, Time]) -> Self:
        """As `from_starts`, for solvers: exact starts, by position in the instance."""
        placed: dict[int, Placement] = {}
        for i in instance.order:
            op = instance.operations[i]
            if not op.time:
                at = max((placed[j].finish for j in instance.before[i] if j in placed), default=0)
                placed[i] = Placement(op.id, at, at, max(1, ceil_div(at, instance.cycle)))
            elif i in starts:
                start, finish = starts[i], starts[i] + op.time
                station = int(start // instance.cycle) + 1
                if type(finish) is int:  # the constructor's checks would only cost time
                    placed[i] = object.__new__(Placement)
                    vars(placed[i]).update(id=op.id, station=station, start=start, finish=finish)
                else:
                    placed[i] = Placement(op.id, start, finish, station)
        return cls([placed[i] for i in sorted(placed)])

    @classmethod
    def from_stations(cls, instance: Instance, stations: Iterable[Iterable[Id]]) -> Self:
        """The balance in which each station does one list of ids, in order and without a gap.

        At cycle 10, [["a", "b"], ["c"]] starts a at 0, b when a ends, and c at 10. An empty list
        leaves a station free. Raises `InputError` for an id that is unknown or repeated.
        """
        starts: dict[str, Time] = {}
        for number, ids in enumerate(stations):
            now: Time = number * instance.cycle
            for id in ids:
                op = instance.operations[_position(instance, id)]
                if op.id in starts:
                    raise InputError(f"the balance places operation {quote(id)} twice")
                starts[op.id] = now
                now += op.time
        return cls.from_starts(instance, starts)

    @property
    def time(self) -> Time:
        """Objective (8): the last finish. Milestones do not count."""
        return max((p.finish for p in self if p.finish != p.start), default=0)

    def stations(self, cycle: Time) -> int:
        """Objective (7): the last station in use."""
        return ceil_div(self.time, cycle)


def _exact(value: object, field: str, id: str) -> Time:
    """As `exact`. The wording of an error costs more than a whole number, which needs none."""
    return value if type(value) is int else exact(value, f"the {field} of {quote(id)}")


def _position(instance: Instance, id: Id) -> int:
    if as_id(id) not in instance.index:
        raise InputError(f"the balance places the unknown operation {quote(id)}")
    return instance.index[as_id(id)]
