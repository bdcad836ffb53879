"""Rules that small lines never reach, tested with planted optima or lowered thresholds."""

import random

import numba
import numpy as np
import pytest

import ealb
from bnb.bbr.bound import dual_feasible
from bnb.bbr.bound.packing_lp import BinPackingLP
from bnb.bbr.bound.root import RootBounds
from bnb.bbr.kernel import gains, sums
from bnb.bbr.kernel.layout import FULL
from bnb.bbr.search.beam import Beam
from bnb.bbr.search.scheduler import Search
from ealb import Enclave, Instance, Operation
from instances.generator import Overlay, Shape, generate
from tests.bnb.test_bbr import BOUNDLESS, by_the_paper, check_both_directions, never, reduced
from tests.cases import line, sizes


def every_load(found, apart, first=0, load=(), room=None):
    """Each set that fits in a cycle and has no pair in conflict."""
    room = found.cycle if room is None else room
    yield list(load)
    for op in range(first, len(found)):
        if found.times[op] <= room and not any(apart[op] >> other & 1 for other in load):
            yield from every_load(found, apart, op + 1, (*load, op), room - found.times[op])


def halves(size, seed):
    """A plain line with times near half the cycle, where the LP has something to say."""
    return generate(Shape(size, 0.4, "middle", 1000), Overlay(), random.Random(seed))


def test_the_block_that_crosses_is_the_one_that_the_search_chose():
    enclaves = [
        Enclave("closing", "indivisible", ["d"], True, False, True),
        Enclave("open", "indivisible", ["b"], True, True, True),
    ]
    instance = line(50, [21, 23, 14, 33], enclaves=enclaves)
    assert ealb.solve(instance, "bbr", "time").time == 91
    check_both_directions(instance, "time", 91)


@sizes(50, 300)
def test_lines_of_mostly_straddling_blocks(count):
    rng = random.Random(0)
    for _ in range(count):
        times = [rng.randint(1, 50) for _ in range(rng.randint(3, 6))]
        enclaves = [
            Enclave(id.upper(), "indivisible", [id], True, rng.random() < 0.5, True)
            for id in "abcdef"[: len(times)]
            if rng.random() < 0.7
        ]
        instance = line(50, times, enclaves=enclaves)
        check_both_directions(instance, "time", by_the_paper(instance, "time"))


def test_weights_found_in_mid_pass_fit_every_load(monkeypatch):
    monkeypatch.setattr(BinPackingLP, "is_due", lambda *_: True)
    renewed = 0
    for seed in range(6):
        found = reduced(halves(22, seed), timed=False).line
        apart = dual_feasible.conflicts(found, never)
        loads, lp = list(every_load(found, apart)), BinPackingLP(found, apart, never)
        root = RootBounds(found, False)
        for direction in root.directions:
            guide = direction.guide(root.weights, 0)
            Beam(direction, guide, 22 * found.cycle, BOUNDLESS, lp).run(never)
            weights = guide.weights[np.argsort(direction.names)]
            renewed += (weights != root.weights).any()
            assert max(weights[load].sum(axis=0).max() for load in loads) <= FULL
    assert renewed >= 6


@pytest.mark.parametrize("steps", [1, 2, 4])
def test_pricing_that_meets_its_step_limit_still_gives_valid_weights(monkeypatch, steps):
    monkeypatch.setattr("bnb.bbr.bound.packing_lp._PRICING_STEPS", steps)
    for seed in range(4):
        found = reduced(halves(22, seed), timed=False).line
        apart, start = dual_feasible.conflicts(found, never), np.zeros(len(found), np.int32)
        start[0] = 1
        weights = BinPackingLP(found, apart, never).weights(np.ones(len(found)), start)
        assert weights.sum() > FULL
        assert max(weights[load].sum() for load in every_load(found, apart)) <= FULL


def test_operations_with_many_between_them_may_share_a_station():
    chain = [Operation(i, 1, [i - 1] if i else []) for i in range(80)]
    found = reduced(Instance(50, chain), timed=False).line
    apart = dual_feasible.conflicts(found, never)
    assert not any(apart[op] >> other & 1 for op in range(50) for other in range(50))


def test_an_enclave_whose_best_order_is_not_proved_keeps_its_members(monkeypatch):
    monkeypatch.setattr("bnb.bbr.problem_search._ENCLAVE_SECONDS", -1)
    # In the order given the members take four stations, and in the best one three.
    chain = Enclave("e", "divisible", list("abcdef"))
    for times in ([6, 6, 6, 4, 4, 4], [4, 4, 4, 6, 6, 6]):
        result = ealb.solve(line(10, times, enclaves=[chain]))
        assert (result.status, result.stations) == ("optimal", 3)


def test_a_hard_enclave_does_not_starve_the_others(monkeypatch):
    operations = [*halves(400, 1).operations]
    enclaves = [Enclave("hard", "divisible", [op.id for op in operations])]
    for i, time in enumerate([600, 600, 600, 400, 400, 400]):
        operations.append(Operation(f"easy{i}", time, [operations[0].id]))
    enclaves.append(Enclave("easy", "divisible", [op.id for op in operations[-6:]]))

    advanced, advance = [], Search.advance

    def advance_ten_times(search, must_stop):
        advance(search, must_stop)
        advanced.append(search)
        if len(advanced) == 10:
            raise KeyboardInterrupt

    monkeypatch.setattr(Search, "advance", advance_ten_times)
    with pytest.raises(KeyboardInterrupt):
        ealb.solve(Instance(1000, operations, enclaves))
    assert {len(search.incumbent.line): search.incumbent.settled for search in advanced} == {
        400: False,
        6: True,
    }


def test_subset_sums_that_skip_more_than_the_followers_are_caught(patch):
    # The one load without idle time that has a is a, d: it passes over b and its follower c.
    instance = line(20, [12, 9, 1, 8, 10], {"c": "b", "e": "acd"})
    check_both_directions(instance, "stations", 2)
    patch(sums, "row_without", lambda line, frame, op, rows, base: base)
    with pytest.raises(AssertionError):
        check_both_directions(instance, "stations", 2)


def test_gains_too_great_for_their_table_stop_at_its_limit():
    # Straddling blocks take no room in the table, so there is no end to what they add up to.
    add = numba.njit(lambda old, new, gain: gains.add_item(old, old, new, 4, 0, gain))
    row = np.zeros(4, np.int32)
    for count in range(1, 9):
        add(row.copy(), row, 1 << 29)
        assert row.tolist() == [min(count << 29, gains.MOST_GAIN)] * 4
