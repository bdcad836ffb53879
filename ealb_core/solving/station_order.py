"""The order of work within one station, for `assignment.py`.

Beyond precedence, only enclaves restrict that order: one may have to come first on the station, or
last. A valid order exists exactly when these demands agree with each other and with precedence.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ealb_core.answers.checker import Violation
from ealb_core.model.errors import quote
from ealb_core.model.graph import LoopError, topological_order
from ealb_core.model.instance import Enclave, Kind
from ealb_core.model.numbers import Time

# For each segment, the segments that must precede it, each with two operations that show why.
_Arcs = Sequence[Mapping[int, tuple[str, str]]]


@dataclass(frozen=True)
class Demand:
    """Why a segment must come first or last on its station: "R6", "has no share_before"."""

    rule: str
    reason: str


@dataclass(frozen=True, eq=False)
class Segment:
    """What one station does without a break: one operation, or its part of an enclave."""

    enclave: Enclave | None
    work: tuple[tuple[str, Time], ...]  # the operations in sequence, each with its time
    first: Demand | None = None  # set if it must come first
    last: Demand | None = None  # set if it must come last

    @property
    def ids(self) -> tuple[str, ...]:
        """Its operations, in sequence."""
        return tuple(id for id, _ in self.work)

    @property
    def time(self) -> Time:
        """The sum of their times."""
        return sum(time for _, time in self.work)

    @property
    def is_block(self) -> bool:
        """Whether it belongs to an indivisible enclave."""
        return self.enclave is not None and self.enclave.kind is Kind.INDIVISIBLE

    @property
    def may_straddle(self) -> bool:
        """Whether it may start in mid-station and run over the boundary."""
        return self.enclave is not None and self.enclave.straddle

    def __str__(self) -> str:
        return f"enclave {quote(self.enclave.id)}" if self.enclave else quote(self.ids[0])


def order_station(
    number: int, segments: Sequence[Segment], before: Mapping[str, Sequence[str]]
) -> tuple[list[int], list[Violation]]:
    """An order for the segments of station `number`, and the rules R4–R6 that it breaks.

    The order is given as positions in `segments`. It is valid if any order is. `before` has each
    operation's direct predecessors.
    """
    segment_of = {id: k for k, segment in enumerate(segments) for id in segment.ids}
    arcs: list[dict[int, tuple[str, str]]] = [{} for _ in segments]
    for id, k in segment_of.items():
        for earlier in before[id]:
            if segment_of.get(earlier, k) != k:
                arcs[k].setdefault(segment_of[earlier], (earlier, id))
    violations = list(_unmet_demands(number, segments, arcs))
    try:
        return topological_order(arcs, [_rank(segment) for segment in segments]), violations
    except LoopError as error:
        broken = next(segments[k] for k in error.loop if segments[k].enclave)
        others = [str(segments[k]) for k in error.loop[1:] if segments[k] is not broken]
        text = (
            f"on station {number}, precedence puts {', '.join(others)} between the "
            f"operations of {broken}"
        )
        return list(range(len(segments))), [*violations, Violation("R4", broken.ids, text)]


def _rank(segment: Segment) -> int:
    """0 for a segment that must only come first, 2 for one that must only come last, else 1."""
    if segment.first and not segment.last:
        return 0
    return 2 if segment.last and not segment.first else 1


def _unmet_demands(number: int, segments: Sequence[Segment], arcs: _Arcs) -> Iterator[Violation]:
    """A violation for each segment that cannot have the place on the station that it must have."""
    where = f"station {number}"
    holder: dict[str, Segment] = {}  # of the places "first" and "last"
    for k, segment in enumerate(segments):
        if segment.first and segment.last and len(segments) > 1:
            others = [other for other in segments if other is not segment]
            text = (
                f"{segment} {segment.first.reason} and {segment.last.reason}, so it must have "
                f"{where} to itself, but shares it with {', '.join(map(str, others))}"
            )
            ids = (*segment.ids, *(id for other in others for id in other.ids))
            yield Violation(segment.first.rule, ids, text)
            continue
        for side, demand in (("first", segment.first), ("last", segment.last)):
            if demand is None:
                continue
            text = f"{segment} {demand.reason}, so it must come {side} on {where}, but"
            if (rival := holder.setdefault(side, segment)) is not segment:
                yield Violation(demand.rule, rival.ids + segment.ids, f"{text} so must {rival}")
            against = arcs[k].values() if side == "first" else (a[k] for a in arcs if k in a)
            for a, b in against:
                yield Violation(demand.rule, (a, b), f"{text} {quote(a)} precedes {quote(b)}")
