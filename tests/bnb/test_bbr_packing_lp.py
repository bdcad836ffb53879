"""The bin-packing LP: its weights fit every load, and it proves lines that are bin packing."""

import random

import numpy as np
import pytest

import ealb
from benchmarks import packing_lines
from benchmarks.packing_lines import uniform, with_relations
from bnb.bbr.bound import dual_feasible, packing_lp
from bnb.bbr.bound.packing_lp import BinPackingLP, Items
from bnb.bbr.bound.root import RootBounds
from bnb.bbr.incumbent import Incumbent
from bnb.bbr.kernel.layout import FULL
from bnb.bbr.search.scheduler import Search
from bnb.bbr.threads import ThreadPool
from ealb import Instance, Operation
from tests.bnb.test_bbr import never, reduced
from tests.bnb.test_bbr_soundness import every_load
from tests.cases import sizes


def heaviest_load(count, cycle):
    """The most that a load holds of the LP's weights, on lines whose few times often repeat."""
    most, rng = 0, random.Random(cycle)
    for _ in range(count):
        times = rng.choices(uniform(cycle // 6, cycle * 2 // 3, 3, rng), k=11)
        apart = [rng.sample(range(1, 12), rng.randint(2, 4)) for _ in range(rng.randint(0, 3))]
        instance = with_relations(cycle, times, rng.choice([0, 4, 12]), rng).replace(apart=apart)
        line = reduced(instance, timed=False).line
        conflicts = dual_feasible.conflicts(line, never)
        lp, loads = BinPackingLP(line, conflicts, never), list(every_load(line, conflicts))
        # The whole line, and then shares of its operations, as a pass asks for them.
        for demand in (np.ones(11), np.array(rng.choices([0, 0.5, 1], k=11))):
            weights = lp.weights(demand, np.zeros(11, np.int32))
            most = max(most, *(weights[load].sum() for load in loads))
    return most


@pytest.mark.parametrize("cycle", [12, 10_000, 3_000_017])
@sizes(25, 300)
def test_weights_of_merged_operations_fit_every_load(cycle, count):
    assert 0.99 * FULL < heaviest_load(count, cycle) <= FULL


def test_merging_operations_whose_conflicts_differ_is_caught(monkeypatch):
    monkeypatch.setattr(packing_lp, "_conflicts_that_fit", lambda line, _: [0] * len(line))
    assert heaviest_load(25, 12) > FULL


def test_pricing_one_operation_too_few_of_a_kind_is_caught(monkeypatch):
    numbers = packing_lp.copy_numbers
    monkeypatch.setattr(packing_lp, "copy_numbers", lambda row: numbers(row) + (numbers(row) > 0))
    assert heaviest_load(25, 12) > FULL


def test_operations_of_equal_time_are_one_kind_unless_their_conflicts_differ():
    operations = [
        Operation(id, time) for id, time in zip("abcdef", [6, 6, 6, 3, 3, 3], strict=True)
    ]
    line = reduced(Instance(10, operations, apart=[["a", "b"], ["c", "d"]]), timed=False).line
    # That a and b are apart makes no difference, as they do not fit together anyway.
    assert Items(line, line.conflicts).kind.tolist() == [0, 0, 1, 2, 3, 3]


def test_the_lp_of_the_whole_line_goes_on_while_it_may_gain_a_station(monkeypatch):
    def bounds():
        return [RootBounds(line, False).deeper(never).deeper(never).bound for line in lines]

    rng = random.Random("s300")
    times = [[rng.randint(20_000, 35_000) for _ in range(200)] for _ in range(2)]
    instances = [Instance(100_000, [Operation(*op) for op in enumerate(own)]) for own in times]
    lines = [reduced(instance, timed=False).line for instance in instances]
    patient = bounds()
    monkeypatch.setattr("bnb.bbr.bound.packing_lp._PATIENCE", 1)
    assert sum(bounds()) < sum(patient)


def full_to_the_brim(seed):
    """Forty times that repeat, at a long cycle, with a sum just under whole stations."""
    rng, times = random.Random(seed), [1]
    while -sum(times) % 10_000 > 20:
        times = rng.choices(uniform(1, 5000, 40, rng), k=180)
    return with_relations(10_000, times, 0, rng)


def test_pricing_by_the_tick_sees_what_rounded_times_hide(monkeypatch):
    def bound():
        return RootBounds(line, False).deeper(never).deeper(never).bound

    line = reduced(full_to_the_brim(1), timed=False).line
    exact = bound()
    monkeypatch.setattr(packing_lp, "_EXACT_TABLE_CELLS", 0)
    assert bound() < exact


def test_a_dive_that_needs_more_stations_calls_for_the_patient_lp(tmp_path):
    _, instance = next(packing_lines.lines("fine", 1, seed=8))
    line = reduced(instance, timed=False).line
    search = Search(Incumbent(line, False), 2**28, ThreadPool(1))
    search.run(never, lambda: None, 10_000_000)
    assert search.incumbent.settled
    hasty = RootBounds(line, False).deeper(never).deeper(never)
    assert hasty.bound <= search.incumbent.bound - line.cycle
    ealb.certify(instance, ealb.solve(instance), tmp_path / "proof.json")
    verified = ealb.verify(instance, tmp_path / "proof.json")
    assert verified.lower_bound * line.cycle == search.incumbent.bound
