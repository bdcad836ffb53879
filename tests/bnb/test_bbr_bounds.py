"""Lifted times and the bounds of objective `time`, held to a listing of every load."""

import itertools
import random
from dataclasses import replace

import pytest

import ealb
from bnb.bbr.bound import dual_feasible
from bnb.bbr.bound.lifting import with_lifted_times
from bnb.bbr.bound.root import RootBounds
from bnb.bbr.search.beam import Beam
from ealb import Enclave, Instance, Operation
from instances.generator import Overlay, Shape, generate
from tests.bnb.test_bbr import BOUNDLESS, by_the_paper, check_both_directions, never, reduced
from tests.cases import line


def lifted(found, timed=False):
    return with_lifted_times(found, dual_feasible.conflicts(found, never), never, timed=timed)


def real_loads(found):
    """The sets that fit in a cycle and have all that lies between their operations."""
    ops = range(len(found))
    for size in range(1, len(found) + 1):
        for load in itertools.combinations(ops, size):
            between = {
                op
                for op in ops
                if any(found.later[a] >> op & 1 for a in load)
                and any(found.later[op] >> b & 1 for b in load)
            }
            if between <= set(load) and sum(found.times[op] for op in load) <= found.cycle:
                yield load


def plain_lines(count):
    for seed in range(count):
        shape = Shape(9, (0.3, 0.6, 0.8)[seed % 3], "uniform", 100)
        drawn = generate(shape, Overlay(), random.Random(seed))
        yield drawn.at((100, 170)[seed % 2])


def test_times_are_lifted_by_the_idle_time_that_nothing_can_fill():
    assert lifted(reduced(line(11, [9, 5, 4]), timed=False).line).times == [11, 7, 4]


def test_lifted_times_allow_the_same_loads_and_leave_nothing_to_lift():
    for instance in plain_lines(15):
        found = reduced(instance, timed=False).line
        after, loads = lifted(found), list(real_loads(found))
        assert list(real_loads(after)) == loads
        for op in range(len(found)):
            fullest = max(sum(after.times[j] for j in load) for load in loads if op in load)
            assert fullest == found.cycle


@pytest.mark.parametrize("steps", [1, 3, 10])
def test_a_listing_that_is_cut_short_lifts_nothing_that_it_should_not(monkeypatch, steps):
    monkeypatch.setattr("bnb.bbr.bound.lifting._STEPS", steps)
    for instance in plain_lines(8):
        found = reduced(instance, timed=False).line
        assert list(real_loads(lifted(found))) == list(real_loads(found))


def test_lifting_keeps_the_last_finish_under_objective_time():
    changed = 0
    for instance in plain_lines(20):
        found = reduced(instance, timed=True).line
        changed += lifted(found, timed=True).times != found.times
        check_both_directions(instance, "time", by_the_paper(instance, "time"))
    assert changed > 10


def test_the_last_station_must_hold_what_the_others_cannot():
    # No station holds two of the long ones, so the last holds one, and that is at least 501.
    times = [501 + 3 * i for i in range(12)] + [40 + i for i in range(30)]
    instance = Instance(1000, [Operation(i, time) for i, time in enumerate(times)])
    assert RootBounds(reduced(instance, timed=True).line, True).bound == 11_501
    assert ealb.solve(instance, objective="time").time == 11_501


def test_a_block_that_is_too_long_to_end_the_line_counts_for_a_whole_station():
    alone = Enclave("e", "indivisible", ["a"])
    instance = line(10, [6, 3, 3, 3, 3, 3], enclaves=[alone])
    root = RootBounds(reduced(instance, timed=True).line, True)
    forward = root.directions[0]
    beam = Beam(forward, forward.guide(root.weights, 0), 24, BOUNDLESS, None)
    assert (beam.run(never), beam.counts["expanded"]) == (None, 0)
    check_both_directions(instance, "time", 26)
    check_both_directions(replace(instance, cycle=15), "time", 21)


def test_idle_time_that_the_end_of_the_line_forces_is_not_spent_at_its_start():
    # The last two operations leave 3 idle between them, so of the slack of 5 only 2 is free.
    instance = line(10, [4, 4, 5, 5, 7, 10], {"e": "abcd", "f": "e"})
    root = RootBounds(reduced(instance, timed=False).line, False)
    forward = root.directions[0]
    assert sorted(forward.guide(root.weights, 0).tail.tolist()) == [0, 10, 20, 20, 20, 20]
    check_both_directions(instance, "stations", 4)
