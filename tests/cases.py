"""Instances for the tests."""

import random
from dataclasses import replace

import pytest
from hypothesis import strategies as st

from compare.fuzzing.campaign import random_instance
from ealb import Enclave, Instance, Operation
from ealb_core.solving.feasibility import why_infeasible
from instances.generator import Overlay, Shape, generate

OBJECTIVES = ("stations", "time")
objectives = st.sampled_from(OBJECTIVES)


def sizes(quick, long, name="count"):
    """Run a test twice: with `name` at `quick` in `make test`, and at `long` in `make soak`."""
    return pytest.mark.parametrize(name, [quick, pytest.param(long, marks=pytest.mark.soak)])


@st.composite
def small_instances(draw, most=6, longest_cycle=8):
    """Any kinds and flags, long blocks, milestones, and now and then no balance at all."""
    size, cycle = draw(st.integers(2, most)), draw(st.integers(2, longest_cycle))
    homes = draw(st.lists(st.sampled_from("--ABC"), min_size=size, max_size=size))
    enclaves = {}
    for home in sorted(set(homes) - {"-"}):
        block, *flags = draw(st.tuples(*[st.booleans()] * 4))
        members = [i for i in range(size) if homes[i] == home]
        kind = "indivisible" if block else "divisible"
        enclaves[home] = Enclave(home, kind, members, *flags[:2], flags[2] and block)
    operations = []
    for i, home in enumerate(homes):
        longest = 2 * cycle + 1 if home != "-" and enclaves[home].kind == "indivisible" else cycle
        time = draw(st.sampled_from([*range(1, longest + 1), *[0] * (i > 0)]))
        after = draw(st.sets(st.integers(0, i - 1), max_size=2)) if i else ()
        operations.append(Operation(i, time, sorted(after)))
    return Instance(cycle, draw(st.permutations(operations)), enclaves.values())


def feasible_instances(seed, count, most):
    """Seeded instances of up to `most` operations."""
    rng = random.Random(seed)
    while count:
        instance = random_instance(rng, most)
        if not why_infeasible(instance):
            count -= 1
            yield instance


def restricted_instances(seed, count, most):
    """Seeded instances with some of rules R7–R9. About a third have no balance."""
    rng = random.Random(seed)
    for instance in feasible_instances(seed, count, most):
        working = [op.id for op in instance.operations if op.time]
        blocks = {id for e in instance.enclaves if e.kind == "indivisible" for id in e.operations}
        zones, windows = rng.choice([0, 0, 0.6]), rng.choice([0, 0, 0.3])
        span = int(instance.work // instance.cycle) + 3
        operations = []
        for op in instance.operations:
            if op.time and rng.random() < zones:
                op = replace(op, zone=rng.choice("xxyyz"))
            if op.time and rng.random() < windows:
                low, high = sorted(rng.choices(range(1, span + 1), k=2))
                low, high = rng.choice([(low, high), (low, None), (None, high), (low, low)])
                op = replace(op, min_station=low, max_station=high)
            operations.append(op)
        together, apart = (
            [
                rng.sample(ids, min(len(ids), rng.choice([2, 2, 3])))
                for _ in range(rng.choice(counts))
                if ids[1:]
            ]
            for ids, counts in (
                ([id for id in working if id not in blocks], [0, 0, 1, 1, 2]),
                (working, [0, 1, 1, 2]),
            )
        )
        restricted = instance.replace(operations=operations, together=together, apart=apart)
        yield restricted if restricted.restricted else instance.replace(apart=[working[:2]])


def line(cycle, times, after=None, enclaves=()):
    """Operations a, b, c, … with these times; `after` gives each letter's predecessors."""
    ids = "abcdefghijklmnopqrstuvwxyz"
    operations = [
        Operation(id, t, list((after or {}).get(id, ""))) for id, t in zip(ids, times, strict=False)
    ]
    return Instance(cycle, operations, enclaves, "line")


def hard(size=500):
    """A line that no solver proves while a test runs."""
    return generate(Shape(size, 0.6, "middle", 1000), Overlay(3), random.Random(1), "hard")
