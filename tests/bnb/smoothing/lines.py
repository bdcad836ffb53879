"""Tiny random lines of whole times, in which enclaves, straddling and restrictions are common."""

import random

from ealb import Enclave, Instance, Operation

CHANCES = {"zone": 0.5, "min_station": 0.15, "max_station": 0.15}


def tiny_line(rng, most):
    size, cycle = rng.randint(3, most), rng.randint(3, 9)
    homes = rng.choices(rng.choice(["--AB", "----A", "-ABC"]), k=size)
    enclaves = {}
    for home in sorted(set(homes) - {"-"}):
        block, *flags = (rng.random() < chance for chance in (0.6, 0.7, 0.7, 0.6))
        kind, members = "indivisible" if block else "divisible", range(size)
        members = [i for i in members if homes[i] == home]
        enclaves[home] = Enclave(home, kind, members, *flags[:2], flags[2] and block)
    blocks = {id for e in enclaves.values() if e.kind == "indivisible" for id in e.operations}
    restricted, operations = rng.random() < 0.5, []
    for i in range(size):
        time = rng.randint(1, cycle + 3 if str(i) in blocks and rng.random() < 0.4 else cycle - 1)
        after = [j for j in range(i) if rng.random() < 0.25]
        limits = {"zone": rng.choice("xy"), "min_station": 2, "max_station": rng.randint(2, 3)}
        limits = {k: v for k, v in limits.items() if restricted and rng.random() < CHANCES[k]}
        milestone = i and not limits and rng.random() < 0.05
        operations.append(Operation(i, 0 if milestone else time, after, **limits))
    working = [op.id for op in operations if op.time]
    together, apart = (
        [rng.sample(ids, 2)] if restricted and ids[1:] and rng.random() < 0.4 else []
        for ids in ([id for id in working if id not in blocks], working)
    )
    return Instance(cycle, operations, enclaves.values(), together=together, apart=apart)


def tiny_lines(seed, count, most):
    rng = random.Random(seed)
    return [tiny_line(rng, most) for _ in range(count)]
