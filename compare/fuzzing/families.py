"""The families of small random lines that `fuzz` draws from."""

import random
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ealb_core.model.errors import InputError
from ealb_core.model.instance import Enclave, Instance, Kind, Operation
from ealb_core.model.numbers import Time, ceil_div
from instances.generator import DISTRIBUTIONS, Overlay, Shape, generate
from instances.generator.restrictions import RestrictionCounts, add_restrictions


def random_instance(rng: random.Random, max_operations: int) -> Instance:
    """A small instance that is likely to hit a corner: exact fits, long blocks, milestones."""
    size = rng.randint(min(3, max_operations), max_operations)
    cycle = rng.choice([4, 6, 10, 12, 20, 50, 1000])
    shape = Shape(
        size, rng.choice([0, 0.2, 0.4, 0.7]), rng.choice([*DISTRIBUTIONS, "uniform"]), cycle
    )
    overlay = Overlay(
        rng.randint(0, min(4, size)), (1, rng.randint(1, 4)), feasible=rng.random() < 0.9
    )
    instance = generate(shape, overlay, rng)
    operations = list(instance.operations)
    for i, op in enumerate(operations):
        enclave = instance.enclave_of.get(op.id)
        in_block = enclave and enclave.kind is Kind.INDIVISIBLE
        if rng.random() < (0.2 if in_block else 0.003):
            operations[i] = replace(op, time=op.time + cycle * rng.randint(1, 2))
        elif i and rng.random() < 0.04:
            operations[i] = replace(op, time=0)
    rng.shuffle(operations)
    return instance.replace(operations=operations)


def tiny_cycle(rng: random.Random, max_operations: int) -> Instance:
    """Times of a few units: many ties and twins, and models that a presolve takes apart."""
    size, cycle = _size(rng, max_operations), rng.choice([1, 2, 2, 2, 2, 3, 4])
    strength = rng.choice([0.1, 0.3, 0.4, 0.6])
    overlay = Overlay(rng.choice([0, 0, min(2, size)]), (1, 3))
    line = generate(Shape(size, strength, "uniform", cycle), overlay, rng)
    ones = rng.choice([0, 0.6, 0.9])
    return _timed(line, rng, lambda op: 1 if rng.random() < ones else rng.randint(1, cycle))


def straddling(rng: random.Random, max_operations: int) -> Instance:
    """Mostly blocks that may cross a boundary, of which several could be the one that does."""
    size, cycle = _size(rng, max_operations), rng.choice([7, 10, 20, 50])
    shape = Shape(size, rng.choice([0, 0, 0, 0.2, 0.5]), "uniform", cycle)
    line = generate(shape, Overlay(rng.randint(min(2, size), size), (1, 2), "indivisible"), rng)
    enclaves = [
        Enclave(e.id, e.kind, e.operations, *(rng.random() < p for p in (0.9, 0.6, 0.9)))
        for e in line.enclaves
    ]
    line = line.replace(enclaves=enclaves)

    def time(op: Operation) -> Time:
        is_long = op.id in line.enclave_of and rng.random() < 0.1
        return op.time + cycle if is_long else op.time

    return _timed(line, rng, time)


def no_precedence(rng: random.Random, max_operations: int) -> Instance:
    """Bin packing with enclaves, where bounds and dominance decide everything."""
    line = random_instance(rng, max_operations)
    return line.replace(operations=[replace(op, after=()) for op in line.operations])


def exact_fit(rng: random.Random, max_operations: int) -> Instance:
    """Halves, thirds and quarters of the cycle, and one unit more or less."""
    line = random_instance(rng, max_operations)
    cycle = rng.choice([12, 60, 1200])
    parts = [cycle * share // 12 for share in (2, 3, 4, 4, 6, 6, 8, 9, 12)]

    def time(op: Operation) -> int:
        enclave = line.enclave_of.get(op.id)
        if enclave and enclave.kind is Kind.INDIVISIBLE and rng.random() < 0.3:
            return cycle * rng.randint(1, 2) + rng.choice([0, 0, 1, -1, cycle // 2])
        return min(cycle, rng.choice(parts) + rng.choice([0, 0, 0, 0, 1, -1]))

    return _timed(line.at(cycle), rng, time)


def big_divisible(rng: random.Random, max_operations: int) -> Instance:
    """Most of the line in one or two divisible enclaves, whose inner order matters."""
    size, cycle = rng.randint(max_operations * 3 // 4 or 1, max_operations), rng.choice([6, 10, 30])
    count = rng.randint(1, 2) if size >= 6 else 1
    least = max(1, size * 2 // 3 // count)
    shape = Shape(size, rng.choice([0, 0.15, 0.4]), rng.choice(["uniform", "middle"]), cycle)
    line = generate(shape, Overlay(count, (least, max(least, size - 1)), "divisible"), rng)
    return _timed(line, rng, lambda op: op.time)


FAMILIES: dict[str, Callable[[random.Random, int], Instance]] = {
    "mixed": random_instance,
    "tiny-cycle": tiny_cycle,
    "straddling": straddling,
    "no-precedence": no_precedence,
    "exact-fit": exact_fit,
    "big-divisible": big_divisible,
}


def restricted(rng: random.Random, max_operations: int) -> Instance:
    """A line of any of `FAMILIES` with rules R7–R9. Those drawn blindly may leave no balance."""

    def counts(most: int) -> RestrictionCounts:
        together, apart, windows = (rng.randint(0, most) for _ in range(3))
        return RestrictionCounts(together, apart, rng.choice([0, 0, 2, 3]), windows, 3)

    while True:
        line = rng.choice(list(FAMILIES.values()))(rng, max_operations)
        with suppress(InputError):  # no balance to start from, or no room for so many
            line = add_restrictions(line, counts(2), rng)
            if rng.random() < 0.4:
                line = add_restrictions(line, counts(1), rng, feasible=False)
        if line.restricted:
            return line


def with_stations(line: Instance, rng: random.Random) -> Instance:
    """The line as a question for objective `cycle`. Now and then no cycle serves."""
    about = ceil_div(line.work, line.cycle) + len(line.enclaves) // 2
    stations = rng.randint(max(1, about - 2), about + 2)
    step = rng.choice(["2", "5", "0.5"]) if rng.random() < 0.3 else None
    return line.replace(cycle=None, stations=stations, step=step)


def _size(rng: random.Random, max_operations: int) -> int:
    """Mostly near the most, since shrinking finds the small cases anyway."""
    return max(rng.randint(min(4, max_operations), max_operations) for _ in range(2))


def _timed(line: Instance, rng: random.Random, time: Callable[[Operation], Time]) -> Instance:
    """The line with other times, and its operations in no particular order."""
    operations = [replace(op, time=time(op)) for op in line.operations]
    rng.shuffle(operations)
    return line.replace(operations=operations)
