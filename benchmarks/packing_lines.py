"""Write lines that are nearly bin packing, as a set for `make engine` or `make compare`.

Their times are drawn in the manner of the public bin-packing sets. Each comes with no relations,
with one for every fourth operation, and with one for each.
"""

import argparse
import random
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ealb.messages import say
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance, Operation
from instances.files.saving import write_file
from instances.files.writer import to_alb

_RELATIONS_AN_OPERATION = 0, 0.25, 1


def triplets(size: int, rng: random.Random) -> list[int]:
    """Times of which each three in a row fill a cycle of 1,000, so the optimum is `size` / 3."""
    times = []
    for _ in range(size // 3):
        first = rng.randint(380, 490)
        second = rng.randint(250, (1000 - first) // 2)
        times += [first, second, 1000 - first - second]
    return times


def uniform(least: int, most: int, size: int, rng: random.Random) -> list[int]:
    """Times from `least` to `most`, both included."""
    return [rng.randint(least, most) for _ in range(size)]


class Family(NamedTuple):
    """How the times of one kind of line are drawn."""

    cycle: int
    sizes: Sequence[int]
    draw: Callable[[int, random.Random], list[int]]


FAMILIES = {
    "triplets": Family(1000, (60, 120, 249, 501), triplets),
    "uniform": Family(150, (120, 250, 500, 1000), partial(uniform, 20, 100)),
    "wide": Family(1000, (200, 500), partial(uniform, 1, 800)),
    "thirds": Family(1000, (200, 500), partial(uniform, 266, 400)),
    "sixths": Family(1000, (120, 500), partial(uniform, 150, 200)),
    "fine": Family(100_000, (200,), partial(uniform, 20_000, 35_000)),
}


def with_relations(
    cycle: int, times: Sequence[int], relations: int, rng: random.Random
) -> Instance:
    """A line with up to so many random relations, which the order of `times` keeps.

    The operations are shuffled and then numbered, so the line does not give that order away.
    """
    ids = rng.sample(range(1, len(times) + 1), len(times))
    earlier: dict[int, set[int]] = {id: set() for id in ids}
    for _ in range(relations):
        first, second = sorted(rng.sample(range(len(times)), 2))
        earlier[ids[second]].add(ids[first])
    by_id = sorted(zip(ids, times, strict=True))
    return Instance(cycle, [Operation(id, time, sorted(earlier[id])) for id, time in by_id])


def lines(family: str, count: int, seed: int) -> Iterator[tuple[str, Instance]]:
    """`count` named lines for each size of the family and each number of relations."""
    cycle, sizes, draw = FAMILIES[family]
    for size in sizes:
        for relations in (int(share * size) for share in _RELATIONS_AN_OPERATION):
            for number in range(1, count + 1):
                name = f"{family}{size}-r{relations}-{number}"
                rng = random.Random(f"{seed}/{name}")
                yield name, with_relations(cycle, draw(size, rng), relations, rng)


def main(arguments: Sequence[str] | None = None) -> int:
    """Write a folder of `.alb` files for each family. Exits with 2 if one cannot be written."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--family", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--count", type=int, default=2, help="lines of each size and density")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args(arguments)
    try:
        for family in given.family:
            for name, line in lines(family, given.count, given.seed):
                write_file(given.out / family / f"{name}.alb", to_alb(line))
    except InputError as error:
        say(f"error: {error}")
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
