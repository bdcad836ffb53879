"""Whatever the verifier accepts is true."""

import random

import numpy as np
import pytest

import ealb
from certificates.verifier.clock import Clock
from certificates.verifier.line import shortened
from certificates.verifier.weights import StationRoom
from ealb import Enclave, Instance, Operation
from instances.generator import Overlay, Shape, generate
from tests import oracle
from tests.cases import line, sizes
from tests.certificates.lines import (
    OBJECTIVES,
    cases,
    certified,
    damaged,
    easier,
    feasible,
    forged,
    halves,
    holds,
    line_for,
    unit,
)

either = pytest.mark.parametrize("restricted", [False, True], ids=["plain", "restricted"])


def without_balance(certificate):
    """So that nothing but the proof stands against a false claim."""
    return {key: value for key, value in certificate.items() if key not in ("operations", "cycle")}


@either
@sizes(10, 35)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_bound_raised_by_one_is_refused_however_the_proof_is_bent(objective, count, restricted):
    rng = random.Random(0)
    for instance in cases(objective, "raised", count, 7, restricted):
        true = certified(instance, objective)
        if "lower_bound" not in true:
            continue
        false = true | {"lower_bound": true["lower_bound"] + unit(instance, objective)}
        assert not ealb.verify(instance, false), instance
        bare = without_balance(false)
        for bent in [bare["proof"], *(damaged(bare["proof"], rng) for _ in range(4))]:
            assert not ealb.verify(instance, bare | {"proof": bent}), instance
        del bare["lower_bound"]
        assert not ealb.verify(instance, bare), instance


@either
@sizes(12, 25)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_certificate_holds_for_an_easier_line_only_if_its_claim_does(
    objective, count, restricted
):
    rng, outcomes = random.Random(0), []
    for instance in cases(objective, "easier", count, 5, restricted):
        certificate = without_balance(certified(instance, objective))
        for other in (easier(instance, rng) for _ in range(3)):
            outcomes.append(ealb.verify(other, certificate).verified)
            assert not outcomes[-1] or holds(other, certificate), (instance, other)
    assert set(outcomes) == {True, False}


@sizes(25, 120)
@pytest.mark.parametrize("objective", ["stations", "time"])
def test_no_rule_lets_a_false_bound_be_proved(objective, count):
    for instance, best in feasible(objective, "forged", count, 9):
        assert not list(forged(instance, objective, best + unit(instance, objective))), instance


@sizes(20, 70)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_nor_a_false_bound_or_infeasibility_under_restrictions(objective, count):
    for instance in cases(objective, "forged", count, 5, restricted=True):
        if best := oracle.optimum(instance, objective):
            for bound in (best + unit(instance, objective), None):
                assert not list(forged(instance, objective, bound)), instance


@pytest.mark.parametrize("objective", ["stations", "time"])
@sizes(20_011, 3_000_017, name="cycle")
def test_nor_on_sets_of_several_words_and_coarse_times(objective, cycle):
    for seed in range(1 if cycle < 10**6 else 2):
        shape = Shape(70 + 30 * seed, 0.95, ("bimodal", "uniform")[seed % 2], cycle)
        instance = generate(shape, Overlay(6), random.Random(seed))
        best = ealb.solve(instance, "bnb:remember=true", objective).value
        assert ealb.verify(instance, next(forged(instance, objective, best)))
        assert not list(forged(instance, objective, best + unit(instance, objective)))


@pytest.fixture(scope="module")
def swept():
    """A line, and a true certificate with functions and layers."""
    instance = halves(25, 22)
    *_, certificate = forged(instance, "stations", ealb.solve(instance).stations)
    assert certificate["proof"]["layers"]
    return instance, certificate


def with_proof(certificate, **parts):
    return certificate | {"proof": certificate["proof"] | parts}


def test_a_refusal_names_the_step(swept):
    instance, certificate = swept
    order, layers, functions = (
        certificate["proof"][key] for key in ("order", "layers", "functions")
    )
    first = layers[0]
    tight = functions[0] | {"capacities": [max(functions[0]["weights"]) - 1] * 2}
    for parts, reason in [
        ({"layers": layers[1:]}, "the proof: the start, state 0: its child with the load"),
        ({"layers": layers[:1]}, "the proof: layer 0, state "),
        ({"functions": [tight, *functions[1:]]}, "the proof: function 0: a station may hold more"),
        ({"layers": [first | {"running": [-1] * 99}]}, "the proof: layer 0: its sets, times and"),
        ({"order": order[::-1], "functions": []}, "the proof: order has"),
        ({"order": order[1:]}, "the proof: order should name each unit"),
        ({"blocks": [{"first": order[0], "length": 5}]}, "the proof: the block of"),
    ]:
        assert ealb.verify(instance, with_proof(certificate, **parts)).reason.startswith(reason)


@pytest.mark.parametrize(
    ("sets", "times", "reason"),
    [
        (["03", "07"], [11, 17], "layer 0, state 1: it has placed every unit in time"),
        (["03"], [22], "the start, state 0: its child with the load 'a, b' is neither"),
        (["07"], [22], "the start, state 0: its child with the load 'a, b' is neither"),
    ],
)
def test_listing_a_complete_or_later_state_proves_nothing(sets, times, reason):
    claim = {"format": 1, "objective": "stations", "lower_bound": 3}
    claim["proof"] = {"order": list("abc"), "layers": [{"sets": sets, "times": times}]}
    assert reason in ealb.verify(line(11, [7, 4, 6], {"b": "a", "c": "b"}), claim).reason


def test_a_capacity_is_never_less_than_a_real_stations_weight():
    rng = np.random.default_rng(0)
    for instance, best in feasible("stations", "capacity", 60, 9):
        found = shortened(line_for(instance, "stations", best))
        if len(found.time) < len(instance.operations) or found.target < (best - 1) * found.cycle:
            continue  # units and operations differ
        weight, loads = rng.integers(0, 9, len(found.time)), {}
        for placed in ealb.solve(instance).balance:
            loads.setdefault(placed.station, []).append(found.names.index(placed.id))
        heaviest = max(weight[load].sum() for load in loads.values())
        assert StationRoom(found, Clock()).most(weight, found.cycle, heaviest - 1) >= heaviest, (
            instance
        )


def test_a_capacity_counts_what_lies_between_the_units_of_a_set():
    # Each of a and b fits on a station with e, but with both of them c and d are there too.
    instance = line(10, [2, 2, 3, 3, 1], {"c": "a", "d": "b", "e": "cd"})
    weight = np.array([1, 1, 0, 0, 1])
    for cycle, most in ((10, 2), (11, 3)):
        found = line_for(instance.at(cycle), "stations", 3)
        assert StationRoom(found, Clock()).most(weight, cycle, 2) == most


def test_a_conflict_keeps_apart_all_that_comes_before_and_after_it():
    chain = line(10, [1, 1, 1, 1], {"b": "a", "c": "b", "d": "c"})
    for apart, most in (([], 2), ([["b", "c"]], 1)):
        found = line_for(chain.replace(apart=apart), "stations", 2)
        assert StationRoom(found, Clock()).most(np.array([1, 0, 0, 1]), 10, 1) == most


def test_an_uncut_block_weighs_its_whole_stations_and_no_more():
    block = Enclave("e", "indivisible", ["b"], share_before=True)
    instance = Instance(10, [Operation("a", 6, max_station=9), Operation("b", 26)], [block])
    proof = {"order": ["a", "b"], "functions": [{"weights": [1, 1], "capacities": [1, 1]}]}
    claim = {"format": 1, "objective": "stations", "proof": proof}
    assert ealb.verify(instance, claim | {"lower_bound": 4})
    assert not ealb.verify(instance, claim | {"lower_bound": 5})
