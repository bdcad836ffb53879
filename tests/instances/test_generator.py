import random
import statistics

import pytest

import ealb
from ealb import InputError
from ealb_core.model.digest import digest
from ealb_core.solving import conflict
from ealb_core.solving.feasibility import why_infeasible
from instances.generator import Overlay, Shape, generate, generate_set, lay_enclaves
from tests import oracle
from tests.cases import line, restricted_instances


def test_the_seed_decides_everything():
    first, again, other = (generate_set([Shape(15)], Overlay(2), 3, seed) for seed in (1, 1, 2))
    assert first == again != other
    assert generate_set([Shape(9), Shape(15)], Overlay(2), 5, 1)[5:8] == first


@pytest.mark.parametrize("strength", [0, 0.2, 0.6, 0.9, 1])
def test_the_order_strength_is_as_asked(strength):
    instance = generate(Shape(60, strength), Overlay(), random.Random(0))
    earlier = {}
    for op in instance.operations:
        earlier[op.id] = set(op.after).union(*(earlier[id] for id in op.after))
    assert sum(map(len, earlier.values())) / (60 * 59 / 2) == pytest.approx(strength, abs=0.03)


@pytest.mark.parametrize(
    ("times", "mean"), [("bottom", 12), ("bimodal", 23), ("middle", 50), ("uniform", 50)]
)
def test_times_follow_their_distribution(times, mean):
    instance = generate(Shape(1000, 0, times), Overlay(), random.Random(0))
    assert statistics.mean(op.time for op in instance.operations) == pytest.approx(mean, abs=3)


def test_enclaves_are_as_asked_and_keep_the_line_feasible():
    overlay = Overlay(3, (2, 3), "indivisible", "true", "false", "true")
    for seed in range(40):
        rng = random.Random(seed)
        instance = lay_enclaves(generate(Shape(25), Overlay(1), rng), overlay, rng)
        assert why_infeasible(instance) is None
        added = instance.enclaves[1:]
        assert [(e.kind, e.share_before, e.share_after, e.straddle) for e in added] == [
            ("indivisible", True, False, True)
        ] * 3
        assert {len(e.operations) for e in added} <= {2, 3}


def test_blind_enclaves_can_make_it_infeasible():
    assert any(
        map(why_infeasible, generate_set([Shape(12, 0.7)], Overlay(3, feasible=False), 10, 0))
    )


def test_too_many_enclaves_are_refused():
    with pytest.raises(InputError, match="no room"):
        generate(Shape(5), Overlay(3), random.Random(0))


def test_restrictions_are_as_asked_keep_the_line_feasible_and_change_nothing_else():
    given = {"operations": 6, "count": 25, "enclaves": 1, "enclave_size": (1, 2)}
    made = ealb.generate(**given, times="bottom", cycle=20, together=1, apart=1, zones=2, windows=2)
    plain = ealb.generate(**given, times="bottom", cycle=20)
    assert [conflict.with_only(instance, []) for instance in made] == plain
    for instance in made:
        ops = instance.operations
        assert [len(ids) for ids in instance.together + instance.apart] == [2, 2]
        assert (sum(bool(op.zone) for op in ops), sum(bool(op.max_station) for op in ops)) == (3, 2)
        assert oracle.optimum(instance, "stations") is not None


def test_blind_restrictions_can_make_it_infeasible():
    made = ealb.generate(5, order_strength=0.9, together=1, windows=3, allow_infeasible=True)
    assert any(oracle.optimum(instance, "stations") is None for instance in made)


def test_a_restricted_line_keeps_its_restrictions_and_stays_feasible():
    added = 0
    for base in restricted_instances("over", 60, 5):
        try:
            [made] = ealb.generate(over=base, enclaves=1, enclave_size=(1, 2), apart=1, zones=2)
        except InputError as error:
            infeasible = oracle.optimum(base, "stations") is None
            assert ("infeasible already" in error.cause) == infeasible
            continue
        added += 1
        assert set(conflict.restrictions(base)) < set(conflict.restrictions(made))
        assert len(made.enclaves) == len(base.enclaves) + 1
        assert oracle.optimum(made, "stations") is not None
    assert added >= 10


def test_restrictions_that_cannot_be_had_are_refused():
    with pytest.raises(InputError, match="no room for 1 lists together"):
        ealb.generate(over=line(10, [6, 6]), together=1)
    with pytest.raises(InputError, match="apart should be from 0"):
        ealb.generate(apart=-1)


def test_the_command_writes_restrictions(cli):
    assert cli("generate", "--out", "made", "--count", 1, "--apart", 2, "--zones", 2)[0] == 0
    assert ealb.read("made/n20-1.yaml") == ealb.generate(count=1, apart=2, zones=2)[0]


def test_a_seed_gives_the_lines_that_it_always_gave():
    [base] = ealb.generate(30, count=1, enclaves=2)
    [laid] = ealb.generate(over=base, enclaves=2)
    assert digest(laid)[:16] == "3099e3313d283c8e"
