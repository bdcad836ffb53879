"""An assembly line as the user gave it: `Instance`, with its `Operation`s and `Enclave`s.

Every reader ends by building an instance, and every solver starts from one. The constructors check
their arguments and raise `InputError`, so an instance that exists is well formed, though it may
have no balance. docs/model.md defines the terms. Numbers in parentheses are the paper's equations,
and R1–R9 are the rules of a valid balance.

The classes are frozen, so their constructors set the fields through `vars(self)`. The functions
`as_…` at the end check one field each; readers call them too, to report a fault at its cell.
"""

import copy
import dataclasses
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from numbers import Integral
from typing import Any, Self

from ealb_core.model import limits
from ealb_core.model.errors import InputError, chain, quote, suggest
from ealb_core.model.graph import LoopError, topological_order
from ealb_core.model.numbers import Time, TimeLike, common_unit, decimals, exact, plain

Id = str | int
FLAGS = ("share_before", "share_after", "straddle")
OPERATION_RESTRICTIONS = ("zone", "min_station", "max_station")
LIST_RESTRICTIONS = ("together", "apart")

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_IS_A_MILESTONE = "takes no time, and a milestone has no station to restrict"


class Kind(StrEnum):
    """Whether an enclave may be spread over several workers, or is one block for one worker.

    These are sections 4 and 5 of the paper.
    """

    DIVISIBLE = "divisible"
    INDIVISIBLE = "indivisible"


class PartError(InputError):
    """An error in one part of the instance, which a reader can trace back to its line or cell.

    `where` is the part, its position and its field. For example, ("operation", 3, "after") is the
    predecessors of the fourth operation.
    """

    def __init__(self, cause: str, part: str = "", index: int = 0, field: str = "") -> None:
        super().__init__(cause)
        self.where = (part, index, field)


@dataclass(frozen=True, init=False)
class Operation:
    """A piece of work that takes a fixed time (1), (6).

    Attributes:
        id: Unique within the line. A whole number becomes text, so 1 and "1" are the same id.
        time: In the user's unit. An operation of time 0 is a milestone.
        after: The ids of its direct predecessors (5).
        name: A description for people.
        zone: A label. Operations of different zones share no station (R8).
        min_station: The earliest station that it may touch (R9), counted from 1.
        max_station: The latest such station.
    """

    id: str
    time: Time
    after: tuple[str, ...]
    name: str
    zone: str | None
    min_station: int | None
    max_station: int | None

    def __init__(
        self,
        id: Id,
        time: TimeLike,
        after: Id | Iterable[Id] = (),
        name: str = "",
        *,
        zone: Id | None = None,
        min_station: int | str | None = None,
        max_station: int | str | None = None,
    ) -> None:
        id = as_id(id)
        title = f"operation {quote(id)}"
        low = None if min_station is None else as_stations(min_station, f"min_station of {title}")
        high = None if max_station is None else as_stations(max_station, f"max_station of {title}")
        if low and high and low > high:
            raise InputError(f"{title} has min_station {low}, above its max_station {high}")
        vars(self).update(
            id=id,
            time=as_time(time, f"the time of {title}"),
            after=tuple(dict.fromkeys(_ids(after))),
            name=as_name(name, f"the name of {title}") if name else "",
            zone=None if zone is None else as_id(zone, "a zone"),
            min_station=low,
            max_station=high,
        )


@dataclass(frozen=True, init=False)
class Enclave:
    """Operations that are done in one unbroken sequence (2)–(4).

    Attributes:
        id: Unique among the line's enclaves.
        kind: A divisible enclave may be spread over neighbouring stations. An indivisible one
            is a block, which one worker does without a gap.
        operations: The ids of its members, in any order.
        share_before: Whether other work may come before it on its first station.
        share_after: Whether other work may come after it on its last station.
        straddle: Whether a block may start in mid-station and run over the boundary.
    """

    id: str
    kind: Kind
    operations: tuple[str, ...]
    share_before: bool
    share_after: bool
    straddle: bool

    def __init__(
        self,
        id: Id,
        kind: Kind | str,
        operations: Id | Iterable[Id],
        share_before: bool = False,
        share_after: bool = False,
        straddle: bool = False,
    ) -> None:
        name = as_id(id)
        title = f"enclave {quote(name)}"
        if kind not in tuple(Kind):
            hint = suggest(str(kind), map(str, Kind))
            raise InputError(f"{title} has the unknown kind {quote(kind)}; {hint}")
        flags = dict(zip(FLAGS, (share_before, share_after, straddle), strict=True))
        for flag, value in flags.items():
            if not isinstance(value, bool):
                raise InputError(f"{flag} of {title} is {quote(value)}, not true or false")
        if straddle and kind == Kind.DIVISIBLE:
            raise InputError(f"{title} is divisible, and only an indivisible one can straddle")
        members = _ids(operations)
        if not members:
            raise InputError(f"{title} has no operations")
        vars(self).update(id=name, kind=Kind(kind), operations=members, **flags)


@dataclass(frozen=True, init=False)
class Instance:
    """One assembly line to balance. It needs a `cycle`, a number of `stations`, or both.

    Attributes:
        cycle: The time that each station has for each product.
        operations: At least one of them takes time, and their precedence has no loop.
        enclaves: No operation is in two of them.
        name: What results call the line.
        stations: For objective `cycle`, the most stations that a balance may have.
        step: For objective `cycle`, the cycle is a multiple of this. See `cycle_step`.
        together: Lists of ids. The operations of a list lie on one station (R7).
        apart: Lists of ids. No two operations of a list touch one station (R8).
    """

    # None on a line that has only `stations`. `Any` spares all code that has a cycle a test for it.
    cycle: Time | Any
    operations: tuple[Operation, ...]
    enclaves: tuple[Enclave, ...]
    name: str
    stations: int | None
    step: Time | None
    together: tuple[tuple[str, ...], ...]
    apart: tuple[tuple[str, ...], ...]

    def __init__(
        self,
        cycle: TimeLike | None,
        operations: Iterable[Operation],
        enclaves: Iterable[Enclave] = (),
        name: str = "",
        stations: int | str | None = None,
        step: TimeLike | None = None,
        *,
        together: Iterable[Iterable[Id]] = (),
        apart: Iterable[Iterable[Id]] = (),
    ) -> None:
        if cycle is None and stations is None:
            raise InputError("an instance needs a cycle, or a number of stations")
        vars(self).update(
            cycle=None if cycle is None else as_cycle(cycle),
            operations=tuple(operations),
            enclaves=tuple(enclaves),
            name=str(name),
            stations=None if stations is None else as_stations(stations),
            step=None if step is None else as_step(step),
            together=_lists(together, "together"),
            apart=_lists(apart, "apart"),
        )
        self._check_parts()
        self._check_precedence()
        self._check_membership()
        self._check_milestones()
        self._check_lists()
        self._check_size()

    def replace(self, **changes: Any) -> Self:
        """A copy with these fields changed. Raises `InputError` if it is not well formed."""
        return dataclasses.replace(self, **changes)

    def at(self, cycle: TimeLike, *, to_solve: bool = True) -> Self:
        """The same line at another cycle. It is much quicker than `replace`.

        Raises `InputError` if the cycle is not positive, or puts the line past the limits on ticks
        or stations. Those limits protect the solvers, so they are waived with `to_solve=False`, for
        a line that is only checked or shown.
        """
        line = copy.copy(self)
        vars(line).pop("tick", None)  # the only cached property that depends on the cycle
        vars(line)["cycle"] = as_cycle(cycle) if to_solve else exact(cycle, "the cycle")
        if to_solve:
            line._check_size()
        elif line.cycle <= 0:
            raise InputError("the cycle must be greater than 0")
        return line

    @cached_property
    def index(self) -> dict[str, int]:
        """Each operation's position, by id."""
        return {operation.id: i for i, operation in enumerate(self.operations)}

    @cached_property
    def before(self) -> tuple[tuple[int, ...], ...]:
        """Each operation's direct predecessors, as positions."""
        return tuple(tuple(self.index[id] for id in op.after) for op in self.operations)

    @cached_property
    def order(self) -> tuple[int, ...]:
        """The operations' positions with predecessors first, and otherwise as given."""
        return tuple(topological_order(self.before))

    @cached_property
    def enclave_of(self) -> dict[str, Enclave]:
        """The enclave of each operation that is in one (4), by id."""
        return {id: enclave for enclave in self.enclaves for id in enclave.operations}

    @cached_property
    def block_of(self) -> dict[str, Enclave]:
        """The block of each operation that is in one, by id. A block is an indivisible enclave."""
        return {id: e for id, e in self.enclave_of.items() if e.kind is Kind.INDIVISIBLE}

    @cached_property
    def restricted(self) -> bool:
        """Whether any of rules R7–R9 applies."""
        fields = (op.zone or op.min_station or op.max_station for op in self.operations)
        return bool(self.together or self.apart or any(fields))

    @cached_property
    def work(self) -> Time:
        """The sum of all operation times."""
        return exact(sum(op.time for op in self.operations), "the total time")

    @cached_property
    def tick(self) -> Time:
        """The largest unit in which the cycle and every time are whole. Solvers count in it."""
        return common_unit([self.cycle or 0, *(op.time for op in self.operations)])

    @cached_property
    def cycle_step(self) -> Time:
        """`step`, or else the last decimal place that the times need: 0.01 if one is 0.25."""
        places = max(decimals(op.time) for op in self.operations)
        return self.step or exact(Decimal(1).scaleb(-places), "the step")

    def _check_parts(self) -> None:
        check_count(len(self.operations))
        for part, kind, items in (
            ("operation", Operation, self.operations),
            ("enclave", Enclave, self.enclaves),
        ):
            seen = set()
            for i, item in enumerate(items):
                if not isinstance(item, kind):
                    raise InputError(f"{part} {i + 1} is {quote(item)}, not an {kind.__name__}")
                if item.id in seen:
                    raise PartError(f"the {part} id {quote(item.id)} is repeated", part, i, "id")
                seen.add(item.id)
        if not any(op.time for op in self.operations):
            raise InputError("an instance needs at least one operation with a positive time")

    def _check_precedence(self) -> None:
        check_relations(sum(len(op.after) for op in self.operations))
        for i, op in enumerate(self.operations):
            for id in op.after:
                if id not in self.index:
                    cause = f"operation {quote(op.id)} comes after the unknown id {quote(id)}"
                    raise PartError(cause, "operation", i, "after")
        try:
            _ = self.order
        except LoopError as error:
            loop = chain(self.operations[i].id for i in error.loop)
            raise PartError(
                f"precedence loop: {loop}", "operation", error.loop[0], "after"
            ) from None

    def _check_membership(self) -> None:
        owner: dict[str, str] = {}
        for i, enclave in enumerate(self.enclaves):
            for id in enclave.operations:
                if id not in self.index:
                    cause = f"enclave {quote(enclave.id)} lists the unknown id {quote(id)}"
                elif owner.get(id) == enclave.id:
                    cause = f"enclave {quote(enclave.id)} lists operation {quote(id)} twice"
                elif id in owner:
                    both = f"{quote(owner[id])} and {quote(enclave.id)}"
                    cause = f"operation {quote(id)} is in two enclaves, {both}"
                else:
                    owner[id] = enclave.id
                    continue
                raise PartError(cause, "enclave", i, "operations")

    def _check_milestones(self) -> None:
        for i, op in enumerate(self.operations):
            for field in OPERATION_RESTRICTIONS:
                if not op.time and getattr(op, field) is not None:
                    cause = f"operation {quote(op.id)} has a {field}, but {_IS_A_MILESTONE}"
                    raise PartError(cause, "operation", i, field)

    def _check_lists(self) -> None:
        for part in LIST_RESTRICTIONS:
            for i, ids in enumerate(getattr(self, part)):
                seen = set()
                for id in ids:
                    if id not in self.index:
                        cause = f"the unknown id {quote(id)}"
                    elif id in seen:
                        cause = f"operation {quote(id)} twice"
                    elif not self.operations[self.index[id]].time:
                        cause = f"operation {quote(id)}, which {_IS_A_MILESTONE}"
                    elif part == "together" and (block := self.block_of.get(id)):
                        cause = (
                            f"operation {quote(id)} of the indivisible enclave "
                            f"{quote(block.id)}; put the others in that enclave instead"
                        )
                    else:
                        seen.add(id)
                        continue
                    raise PartError(f"list {i + 1} of `{part}` names {cause}", part, i)

    def _check_size(self) -> None:
        times = [op.time for op in self.operations]
        largest = max(self.cycle or 0, *times)
        if largest > limits.TICKS * self.tick:
            cause = (
                f"times are too large or too fine for exact solving: {plain(largest)} is more than "
                f"the limit of {limits.TICKS:,} steps of {plain(self.tick)}; round the times"
            )
            culprit = max(range(len(times)), key=lambda i: (decimals(times[i]), times[i]))
            raise PartError(cause, "operation", culprit, "time")
        if self.cycle and self.work > limits.WORK_IN_CYCLES * self.cycle:
            raise PartError(
                f"the work fills more than the limit of {limits.WORK_IN_CYCLES:,} stations; "
                "are the cycle and the times in the same unit?",
                "cycle",
            )


def check_count(operations: int) -> None:
    """Raise `InputError` if these are too many operations. Readers call this as they go."""
    if operations > limits.OPERATIONS:
        raise InputError(f"more than the limit of {limits.OPERATIONS:,} operations")


def check_relations(relations: int) -> None:
    """Raise `InputError` if these are too many precedence relations."""
    if relations > limits.RELATIONS:
        raise InputError(f"more than the limit of {limits.RELATIONS:,} precedence relations")


def check_lists(lists: int, field: str) -> None:
    """Raise `InputError` if `field`, which is "together" or "apart", has too many lists."""
    if lists > limits.RESTRICTION_LISTS:
        raise InputError(
            f"`{field}` has more than the limit of {limits.RESTRICTION_LISTS:,} pairs or lists"
        )


def as_id(value: object, what: str = "an id") -> str:
    """An id or a label as trimmed text, so that 1 and "1" are the same.

    Raises `InputError`, which calls the value `what`, if it is neither text nor a whole number, is
    empty or too long, or has a control character.
    """
    if not isinstance(value, (str, Integral)) or isinstance(value, bool):
        raise InputError(f"{what} is text or a whole number, not {quote(value)}")
    text = str(value).strip()
    if not text:
        raise InputError(f"{what} is empty")
    if len(text) > limits.ID_LENGTH:
        cause = f"is over the limit of {limits.ID_LENGTH} characters"
    elif _CONTROL.search(text):
        cause = "has a control character"
    else:
        return text
    raise InputError(f"the {what.split()[-1]} {quote(text)} {cause}")


def as_name(value: object, what: str) -> str:
    """A description on one line: each run of white space or control characters is one space.

    Raises `InputError`, which calls the value `what`, if it is no text or is too long.
    """
    if not isinstance(value, str):
        raise InputError(f"{what} is text, not {quote(value)}")
    text = " ".join(_CONTROL.sub(" ", value).split())
    if len(text) > limits.NAME_LENGTH:
        raise InputError(f"{what} is over the limit of {limits.NAME_LENGTH:,} characters")
    return text


def as_time(value: object, what: str) -> Time:
    """An exact time. Raises `InputError` about `what` if it is negative or past the limits."""
    time = exact(value, what)
    if time < 0:
        raise InputError(f"{what} is negative: {plain(time)}")
    if time > limits.LARGEST_NUMBER:
        raise InputError(f"{what} is over the limit of {limits.LARGEST_NUMBER:,}")
    if decimals(time) > limits.DECIMALS:
        raise InputError(
            f"{what} is {plain(time)}, past the limit of {limits.DECIMALS} decimals; round it"
        )
    return time


def as_cycle(value: object) -> Time:
    """An exact cycle. Raises `InputError` unless it is positive and within the limits."""
    return _positive_time(value, "the cycle")


def as_step(value: object) -> Time:
    """An exact step for objective `cycle`. Raises `InputError` as `as_cycle` does."""
    return _positive_time(value, "the step")


def as_stations(value: object, what: str = "the number of stations") -> int:
    """A count of stations, or a station's number. Raises `InputError` if it cannot be one."""
    count = exact(value, what)
    if not (isinstance(count, int) and 1 <= count <= limits.WORK_IN_CYCLES):
        raise InputError(
            f"{what} is a whole number from 1 to {limits.WORK_IN_CYCLES:,}, not {plain(count)}"
        )
    return count


def _positive_time(value: object, what: str) -> Time:
    time = as_time(value, what)
    if not time:
        raise InputError(f"{what} must be greater than 0")
    return time


def _ids(value: Id | Iterable[Id]) -> tuple[str, ...]:
    """One id or several, as a tuple."""
    single = isinstance(value, str) or not isinstance(value, Iterable)
    return tuple(map(as_id, [value] if single else value))  # type: ignore[arg-type]


def _lists(value: Iterable[Iterable[Id]], field: str) -> tuple[tuple[str, ...], ...]:
    lists = list(value) if isinstance(value, Iterable) else [value]
    check_lists(len(lists), field)
    if any(isinstance(ids, str) or not isinstance(ids, Iterable) for ids in lists):
        raise InputError(f"`{field}` is a list of lists of ids, such as [[a, b], [c, d]]")
    found = tuple(map(_ids, lists))
    if not all(found):
        raise PartError(f"`{field}` has an empty list", field, found.index(()))
    return found
