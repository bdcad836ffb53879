"""A balance: when each operation starts and finishes, in the user's unit."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Self

from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import Id, Instance, as_id
from ealb_core.model.numbers import Time, TimeLike, ceil_div, exact


@dataclass(frozen=True, init=False)
class Placement:
    """One operation on the line. `station` is its first station, if the balance names it."""

    id: str
    station: int | None
    start: Time
    finish: Time

    def __init__(
        self, id: Id, start: TimeLike, finish: TimeLike, station: int | str | None = None
    ) -> None:
        name = as_id(id)
        number = None if station is None else exact(station, f"the station of {quote(name)}")
        if not isinstance(number, int | None):
            raise InputError(f"the station of {quote(name)} is not a whole number")
        vars(self).update(
            id=name,
            station=number,
            start=exact(start, f"the start of {quote(name)}"),
            finish=exact(finish, f"the finish of {quote(name)}"),
        )


@dataclass(frozen=True, init=False)
class Balance:
    """A placement for each operation. Only the checker says whether it is valid."""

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
        """The balance with these starts. A milestone goes where its latest predecessor ends."""
        given = {
            _known(instance, id): exact(start, f"the start of {quote(id)}")
            for id, start in starts.items()
        }
        return cls.from_positions(instance, given)

    @classmethod
    def from_positions(cls, instance: Instance, starts: Mapping[int, Time]) -> Self:
        """As `from_starts`, for exact starts by position in the instance, as solvers have them."""
        placed: dict[int, Placement] = {}
        for i in instance.order:
            op = instance.operations[i]
            if not op.time:
                at = max((placed[j].finish for j in instance.before[i] if j in placed), default=0)
                placed[i] = Placement(op.id, at, at, max(1, ceil_div(at, instance.cycle)))
            elif i in starts:
                start, finish = starts[i], starts[i] + op.time
                station = int(start // instance.cycle) + 1
                if type(finish) is int:  # nothing is left to check or to tidy
                    placed[i] = object.__new__(Placement)
                    vars(placed[i]).update(id=op.id, station=station, start=start, finish=finish)
                else:
                    placed[i] = Placement(op.id, start, finish, station)
        return cls([placed[i] for i in sorted(placed)])

    @classmethod
    def from_stations(cls, instance: Instance, stations: Iterable[Iterable[Id]]) -> Self:
        """The balance that does each list of ids back to back, from its station's beginning."""
        starts: dict[str, Time] = {}
        now: Time = 0
        for number, ids in enumerate(stations):
            now = number * instance.cycle
            for id in ids:
                op = instance.operations[_known(instance, id)]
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


def _known(instance: Instance, id: Id) -> int:
    if as_id(id) not in instance.index:
        raise InputError(f"the balance places the unknown operation {quote(id)}")
    return instance.index[as_id(id)]
