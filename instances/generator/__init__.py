"""Seeded random instances, and enclaves and restrictions added to existing ones.

A `Shape` says what the operations are like, and an `Overlay` what is laid over them. `design`
crosses their options for `ealb generate`.
"""

import itertools
import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ealb_core.answers.balance import Balance
from ealb_core.model import limits
from ealb_core.model.errors import InputError, quote, suggest
from ealb_core.model.instance import Enclave, Instance, Kind, Operation, check_relations
from instances.generator.restrictions import (
    RestrictionCounts,
    add_restrictions,
    random_sequence,
    stations_in_order,
)

# A time as a share of the cycle. The peaked ones follow Otto, Otto and Scholl (2013).
DISTRIBUTIONS: dict[str, Callable[[random.Random], float]] = {
    "uniform": lambda rng: rng.random(),
    "bottom": lambda rng: rng.gauss(0.1, 0.08),
    "middle": lambda rng: rng.gauss(0.5, 0.15),
    "bimodal": lambda rng: rng.gauss(0.1, 0.08) if rng.random() < 0.7 else rng.gauss(0.5, 0.1),
}
KINDS = ("divisible", "indivisible", "mixed")
CHANCES = {"true": 1.0, "false": 0.0, "random": 0.5}

_DRAWS = 300  # for one enclave on a line with restrictions


@dataclass(frozen=True)
class Shape:
    """The operations of a generated instance."""

    operations: int = 20
    order_strength: float = 0.4  # the share of pairs that precedence puts in order
    times: str = "bimodal"
    cycle: int = 100

    def __post_init__(self) -> None:
        _within("the number of operations", self.operations, 1, limits.OPERATIONS)
        _within("the order strength", self.order_strength, 0, 1)
        _within("the cycle", self.cycle, 1, limits.TICKS)
        _among("time distribution", self.times, list(DISTRIBUTIONS))


@dataclass(frozen=True)
class Overlay:
    """The enclaves and restrictions to add. Each flag is `true`, `false` or `random`."""

    count: int = 0
    size: tuple[int, int] = (2, 4)
    kind: str = "mixed"
    share_before: str = "random"
    share_after: str = "random"
    straddle: str = "random"
    feasible: bool = True
    restrictions: RestrictionCounts = field(default_factory=RestrictionCounts)

    def __post_init__(self) -> None:
        _within("the number of enclaves", self.count, 0, limits.OPERATIONS)
        _within("the least enclave size", self.size[0], 1, self.size[1])
        _among("kind", self.kind, list(KINDS))
        for chance in (self.share_before, self.share_after, self.straddle):
            _among("flag setting", chance, list(CHANCES))
        if self.kind == "divisible" and self.straddle == "true":
            raise InputError("only an indivisible enclave can straddle")


def generate_set(
    shapes: Iterable[Shape], overlay: Overlay, count: int, seed: int, tags: Sequence[str] = ()
) -> list[Instance]:
    """`count` instances of each shape, named `n20-TAG-1` and so on.

    The random draws for each depend on the seed and on its own name alone.
    """
    named = {
        "-".join([f"n{shape.operations}", *tags, str(i)]): shape
        for shape in shapes
        for i in range(1, count + 1)
    }
    return [
        generate(shape, overlay, random.Random(f"{seed}/{name}"), name)
        for name, shape in named.items()
    ]


def overlay_set(
    bases: Mapping[str, Instance],
    overlay: Overlay,
    count: int,
    seed: int,
    find_balance: Callable[[Instance], Balance] | None = None,
) -> list[Instance]:
    """`count` overlays on each named instance. `find_balance` is for those with restrictions."""
    made = []
    for base, instance in bases.items():
        try:
            sequence = []
            if instance.restricted and overlay.feasible and (overlay.count or overlay.restrictions):
                assert find_balance, "only a solver can find a balance that keeps restrictions"
                placed = sorted(find_balance(instance), key=lambda placement: placement.start)
                sequence = [p.id for p in placed if p.finish > p.start]
            for name in (f"{base}-e{i}" for i in range(1, count + 1)):
                rng = random.Random(f"{seed}/{name}")
                made.append(_overlaid(instance.replace(name=name), overlay, rng, sequence))
        except InputError as error:
            raise InputError(error.cause, file=base) from None
    return made


def generate(shape: Shape, overlay: Overlay, rng: random.Random, name: str = "") -> Instance:
    """A random instance. Raises `InputError` if it has no room for the overlay."""
    draw = DISTRIBUTIONS[shape.times]
    operations = []
    for i, earlier in enumerate(_graph(shape.operations, shape.order_strength, rng)):
        while not 1 <= (time := round(0.5 + draw(rng) * shape.cycle)) <= shape.cycle:
            pass
        operations.append(Operation(i + 1, time, [j + 1 for j in earlier]))
    return _overlaid(Instance(shape.cycle, operations, name=name), overlay, rng)


def lay_enclaves(
    instance: Instance, overlay: Overlay, rng: random.Random, sequence: Sequence[str] = ()
) -> Instance:
    """The instance with more enclaves, over operations that are in none yet.

    Enclaves that are runs of one feasible sequence keep an instance without restrictions feasible,
    and every feasible choice of enclaves arises in that way. By default the sequence is random.
    """
    if not overlay.count:
        return instance
    busy = set(instance.enclave_of)
    if overlay.kind != "divisible":  # no member of a block may be in `together`
        busy.update(*instance.together)
    if overlay.feasible:
        stretches = itertools.groupby(sequence or random_sequence(instance, rng), busy.__contains__)
        runs = [list(stretch) for is_busy, stretch in stretches if not is_busy]
    else:
        free = [op.id for op in instance.operations if op.time and op.id not in busy]
        runs = [rng.sample(free, len(free))]
    least, most = overlay.size
    slots = [r for r, run in enumerate(runs) for _ in range(len(run) // least)]
    if len(slots) < overlay.count:
        wanted = "so many" if sequence else overlay.count
        raise InputError(f"there is no room for {wanted} enclaves of {least} or more operations")
    chosen = rng.sample(slots, overlay.count)

    taken = {enclave.id for enclave in instance.enclaves}
    ids = (id for number in itertools.count(1) if (id := f"E{number}") not in taken)
    enclaves = list(instance.enclaves)
    for r, run in enumerate(runs):
        spare, sizes = len(run) - least * chosen.count(r), []
        for _ in range(chosen.count(r)):
            sizes.append(least + min(spare, rng.randint(0, most - least)))
            spare -= sizes[-1] - least
        gaps = sorted(rng.randint(0, spare) for _ in sizes)
        for gap, used, size in zip(gaps, itertools.accumulate([0, *sizes]), sizes, strict=False):
            enclaves.append(_enclave(next(ids), run[gap + used : gap + used + size], overlay, rng))
    return instance.replace(enclaves=enclaves)


def _overlaid(
    instance: Instance, overlay: Overlay, rng: random.Random, sequence: Sequence[str] = ()
) -> Instance:
    """The instance with the overlay. If a `sequence` of its ids is given, that stays feasible."""
    if sequence:
        for _ in range(overlay.count):
            instance = _one_more_enclave(instance, overlay, rng, sequence)
    else:
        instance = lay_enclaves(instance, overlay, rng)
    return add_restrictions(
        instance, overlay.restrictions, rng, feasible=overlay.feasible, sequence=sequence
    )


def _one_more_enclave(
    instance: Instance, overlay: Overlay, rng: random.Random, sequence: Sequence[str]
) -> Instance:
    """An enclave can push operations off their allowed stations, so each draw is tested."""
    for _ in range(_DRAWS):
        candidate = lay_enclaves(instance, replace(overlay, count=1), rng, sequence)
        if stations_in_order(candidate, sequence):
            return candidate
    raise InputError(
        f"no place was found for {overlay.count} enclaves that keep its restrictions; ask for "
        "fewer, let them share their stations, or give --allow-infeasible"
    )


def _enclave(id: str, members: list[str], overlay: Overlay, rng: random.Random) -> Enclave:
    kind = rng.choice(list(Kind)) if overlay.kind == "mixed" else Kind(overlay.kind)
    before, after, straddle = (
        rng.random() < CHANCES[chance]
        for chance in (overlay.share_before, overlay.share_after, overlay.straddle)
    )
    return Enclave(id, kind, members, before, after, straddle and kind is Kind.INDIVISIBLE)


def _graph(size: int, order_strength: float, rng: random.Random) -> list[list[int]]:
    """Direct predecessors, with none implied by others, and just the order strength asked for."""
    wanted = order_strength * size * (size - 1) / 2
    draws = random.Random(rng.random())
    arcs: list[tuple[int, int]] = []

    def build(count: int) -> tuple[list[list[int]], int]:
        """The graph of the first `count` random arcs, and its number of ordered pairs."""
        while len(arcs) < count:
            span = min(size - 1, int(size ** draws.random()))  # short arcs are the likelier
            first = draws.randrange(size - span)
            arcs.append((first, first + span))
        direct: list[list[int]] = [[] for _ in range(size)]
        for first, second in arcs[:count]:
            direct[second].append(first)
        reach = [0] * size
        for i in range(size):
            needed = []
            for j in sorted(direct[i], reverse=True):
                if not reach[i] >> j & 1:
                    needed.append(j)
                    reach[i] |= reach[j] | 1 << j
            direct[i] = needed[::-1]
        return direct, sum(earlier.bit_count() for earlier in reach)

    low, high = 0, 1
    while build(high if size > 1 else 0)[1] < wanted:
        low, high = high, 2 * high
    while wanted and high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if build(middle)[1] < wanted else (low, middle)
    graphs = (build(low), build(high if wanted else 0))
    before, _ = min(graphs, key=lambda graph: abs(graph[1] - wanted))
    check_relations(sum(map(len, before)))
    return before


def _within(what: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise InputError(f"{what} should be from {least:,} to {most:,}, not {value}")


def _among(what: str, value: str, choices: list[str]) -> None:
    if value not in choices:
        raise InputError(f"unknown {what} {quote(value)}; {suggest(value, choices)}")
