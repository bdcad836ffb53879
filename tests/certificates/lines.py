"""Lines for the certificate tests, and ways to make and bend their certificates."""

import contextlib
import math
import random
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import ealb
from certificates import prover
from certificates.prover.budget import Budget, NoProofError
from certificates.prover.functions import FunctionFinder, search_order
from certificates.prover.layers import LayerSearch
from certificates.prover.refutation import prove
from certificates.verifier.claim import to_refute
from certificates.verifier.fields import RefusedError
from certificates.verifier.line import narrowed, shortened
from ealb import Enclave, Instance, Operation, Options
from ealb_core.solving import conflict
from ealb_core.solving.feasibility import why_infeasible
from instances.generator import Overlay, Shape, generate
from tests import oracle

OBJECTIVES = ("stations", "time", "cycle")
# Certificates that every release must verify, each beside the file of its line.
KEPT = sorted(Path(__file__).parent.glob("format-*/*.json*"))


def awkward(rng, most):
    """Any kinds and flags, long blocks, milestones, and sometimes decimal times or no balance."""
    size, cycle = rng.randint(2, most), rng.choice([3, 5, 7, 10, 12, 100, 100_003])
    homes = rng.choices(rng.choice(["-", "--A", "---ABC", "-ABCDE", "-AAAB"]), k=size)
    enclaves = {}
    for home in sorted(set(homes) - {"-"}):
        block, *flags = (rng.random() < chance for chance in (0.5, 0.7, 0.7, 0.6))
        members = [i for i in range(size) if homes[i] == home]
        kind = "indivisible" if block else "divisible"
        enclaves[home] = Enclave(home, kind, members, *flags[:2], flags[2] and block)
    unit, density = rng.choice([1, 1, 1, Decimal("0.25")]), rng.choice([0, 0.1, 0.3])
    operations = []
    for i, home in enumerate(homes):
        block = home != "-" and enclaves[home].kind == "indivisible"
        time = rng.randint(1, rng.choice([cycle // 2, cycle, cycle * (1 + block) + (i == 1)]))
        after = [j for j in range(i) if rng.random() < density]
        operations.append(Operation(i, time * unit * (not i or rng.random() > 0.05), after))
    rng.shuffle(operations)
    return Instance(cycle * unit, operations, enclaves.values())


def with_restrictions(instance, rng):
    """Some of R7 to R9, and often only one kind, since a window turns a rule off for the rest."""
    kinds = rng.sample(["together", "apart", "zone", "window"], rng.choice([1, 1, 2, 4]))
    working = [op.id for op in instance.operations if op.time]
    blocks = {id for e in instance.enclaves if e.kind == "indivisible" for id in e.operations}
    last, operations = int(instance.work // instance.cycle) + 3, []
    for op in instance.operations:
        if op.time and "zone" in kinds and rng.random() < 0.5:
            op = replace(op, zone=rng.choice("xy"))
        if op.time and "window" in kinds and rng.random() < 0.3:
            low, high = sorted(rng.choices(range(1, last + 1), k=2))
            low, high = rng.choice([(low, high), (low, None), (None, high)])
            op = replace(op, min_station=low, max_station=high)
        operations.append(op)
    lists = {
        kind: [rng.sample(ids, 2) for _ in range(rng.randint(1, 2))]
        for kind, ids in (("together", sorted(set(working) - blocks)), ("apart", working))
        if kind in kinds and ids[1:]
    }
    return instance.replace(operations=operations, **lists)


def cases(objective, seed, count, most, restricted=False):
    """Seeded lines, with a number of stations where the objective needs one."""
    rng = random.Random(f"{objective} {seed} {count}")
    while count:
        instance = awkward(rng, most)
        if restricted:
            instance = with_restrictions(instance, rng)
            if why_infeasible(instance) and rng.random() < 0.9:
                continue
        if objective == "cycle":
            if instance.cycle > 12 or instance.tick % 1:
                continue
            instance = instance.replace(cycle=None, stations=rng.randint(1, 4))
        count -= 1
        yield instance


def feasible(objective, seed, count, most):
    """With their optimum, by the paper's algorithm."""
    for instance in cases(objective, seed, count, most):
        if not why_infeasible(instance):
            yield instance, ealb.solve(instance, "bnb:remember=true", objective).value


def halves(size, seed):
    """A plain line with times near half the cycle, whose proof needs weights and states."""
    return generate(Shape(size, 0.5, "middle", 1000), Overlay(), random.Random(seed))


def certified(instance, objective):
    return prover.certify(instance, ealb.solve(instance, "bbr", objective))


def holds(instance, certificate):
    """Whether the claim is true, by the brute force."""
    best, bound = oracle.optimum(instance, certificate["objective"]), certificate.get("lower_bound")
    return best is None if bound is None else best is None or bound <= best


def unit(instance, objective):
    return instance.tick if objective == "time" else 1


def line_for(instance, objective, bound):
    return to_refute(instance, objective, bound, Budget(Options()))


def forged(instance, objective, bound):
    """Every certificate of `bound` that the prover's means can make, true or not.

    A bound of None claims that there is no balance.
    """
    budget, claim = Budget(Options()), {"format": 1, "objective": objective, "lower_bound": bound}
    try:
        line = line_for(instance, objective, bound)
    except RefusedError:
        return
    if line is None:
        yield claim
        return
    with contextlib.suppress(NoProofError):
        yield claim | {"format": 2, "proof": prove(line, budget, infeasible=bound is None)}
    line = narrowed(shortened(line))
    line = line.select(search_order(line))
    roomy = line.target >= len(line.time) * line.cycle and not instance.restricted
    if roomy or line.time.sum() > line.target:
        return
    finder = FunctionFinder(line, budget)
    for functions in ([], finder.classic() + finder.deeper()):
        for backward in (False, True):
            search = LayerSearch(line, backward, functions, budget)
            try:
                list(search.run(finder))
            except NoProofError:
                continue
            yield claim | {"proof": search.proof()}


def easier(instance, rng):
    """The line with one relation, flag, time or restriction relaxed."""
    if instance.restricted and rng.random() < 0.6:
        kept = conflict.restrictions(instance)
        return conflict.with_only(instance, rng.sample(kept, len(kept) - 1))
    operations, enclaves = list(instance.operations), list(instance.enclaves)
    i = rng.randrange(len(operations))
    way = rng.choice(
        ["time", *["relation"] * bool(operations[i].after), *["flag"] * bool(enclaves)]
    )
    if way == "time":
        time = operations[i].time
        operations[i] = replace(operations[i], time=min(time, max(math.ceil(time / 2), time - 1)))
    elif way == "relation":
        operations[i] = replace(operations[i], after=operations[i].after[1:])
    else:
        i = rng.randrange(len(enclaves))
        flags = ["share_before", "share_after", *["straddle"] * (enclaves[i].kind == "indivisible")]
        enclaves[i] = replace(enclaves[i], **{rng.choice(flags): True})
    return instance.replace(operations=operations, enclaves=enclaves)


def damaged(value, rng, nonsense=()):
    """A copy with one part dropped or changed; with `nonsense`, perhaps into one of those."""
    if nonsense and rng.random() < 0.2:
        return rng.choice(nonsense)
    if isinstance(value, dict | list) and value:
        copy = value.copy()
        key = rng.choice(list(value)) if isinstance(value, dict) else rng.randrange(len(value))
        if rng.random() < 0.25:
            del copy[key]
        else:
            copy[key] = damaged(value[key], rng, nonsense)
        return copy
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return rng.choice([value + 1, value - 1, 2 * value, value // 2])
    if isinstance(value, str) and value:
        at = rng.randrange(len(value))
        return value[:at] + rng.choice("0137f") + value[at + 1 :]
    return value
