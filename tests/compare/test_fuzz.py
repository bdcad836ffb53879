import hashlib
import random
import shlex

import pytest

import ealb
from compare.fuzzing.campaign import Campaign
from compare.fuzzing.families import FAMILIES
from compare.fuzzing.planted import plant
from compare.fuzzing.shrink import shrink
from ealb_core.model.digest import digest
from ealb_core.solving import conflict
from tests import oracle


@pytest.mark.soak
def test_a_planted_unsafe_dominance_rule_is_caught_and_shrunk(cli, tmp_path):
    solvers = ("--solver", "bnb", "--solver", "tests.solvers.unsafe_dominance")
    status, out, _ = cli("fuzz", *solvers, "--count", 2000, "--max-operations", 10)
    [saved] = (tmp_path / "results" / "fuzz").glob("*.yaml")
    instance = ealb.read(saved)
    assert (status, len(instance.operations) <= 6) == (1, True)
    assert any(not enclave.share_after for enclave in instance.enclaves)

    command = out.partition("Reproduce with: ")[2].strip()
    assert f"# {command}\n" in saved.read_text()
    status, out, _ = cli(*shlex.split(command)[1:])
    assert (status, "1 disagree" in out) == (1, True)


@pytest.mark.parametrize(
    ("count", "words"),
    [
        (3, []),
        pytest.param(20, [], marks=pytest.mark.soak),
        pytest.param(20, ["--family", "restricted"], marks=pytest.mark.soak),
    ],
)
def test_our_own_solvers_pass(cli, count, words):
    assert cli("fuzz", "--count", count, "--time-limit", 0.3, *words)[:2] == (
        0,
        f"No disagreement and no error on {count} instances.\n",
    )


def test_a_failed_back_end_is_a_finding(cli):
    status, out, _ = cli("fuzz", "--solver", "bnb", "--solver", "tests.solvers.loses_its_back_end")
    assert (status, "1 operations" in out, "the back end failed" in out) == (1, True, True)


@pytest.mark.parametrize("objective", ["stations", "cycle"])
def test_the_planted_optimum_convicts_a_solver_by_itself(cli, objective):
    words = ("--family", "planted", "--max-operations", 30, "--objective", objective)
    status, out, _ = cli("fuzz", "--solver", "tests.solvers.wastes_a_long_lines_station", *words)
    assert (status, f"the planted line's optimum of {objective}" in out) == (1, True)
    assert 12 <= int(out.split()[1]) < 30
    status, out, _ = cli(*shlex.split(out.partition("Reproduce with: ")[2])[1:])
    assert (status, "1 disagree" in out) == (1, True)


@pytest.mark.parametrize("objective", list(ealb.Objective))
def test_a_planted_balance_is_valid_and_optimal(objective):
    for seed in range(60):
        planted = plant(random.Random(seed), 200 if seed < 5 else 1 + seed % 8, objective)
        instance, known = planted.question(objective)
        optimum = getattr(known, objective)
        assert (ealb.check(planted.line, planted.balance), optimum is None) == ([], False)
        if seed >= 5:
            assert ealb.solve(instance, "bnb", objective).value == optimum


def test_each_family_meets_each_objective_and_keeps_to_the_size():
    cases = [Campaign().case(number) for number in range(39)]
    assert len({(case.family, case.conditions.objective) for case in cases}) == 21
    assert all(30 <= len(case.instance.operations) <= 200 for case in cases if case.planted)
    for most in (1, 2, 3, 5, 9):
        cases = [Campaign(max_operations=most).case(number) for number in range(120)]
        assert {case.family for case in cases} == set(FAMILIES)
        assert max(len(case.instance.operations) for case in cases) == most


def test_shrinking_keeps_only_what_the_fault_needs():
    def fails(instance):
        return any(e.kind == "indivisible" and len(e.operations) > 1 for e in instance.enclaves)

    small = shrink(ealb.read("quick/gearbox"), fails)
    assert (len(small.operations), len(small.enclaves), small.before) == (2, 1, ((), ()))


def test_a_seed_gives_the_lines_that_it_always_gave():
    digests = "".join(digest(Campaign(seed=3).case(number).instance) for number in range(39))
    assert hashlib.sha256(digests.encode()).hexdigest()[:16] == "7fb6fef33aaceffb"


def test_the_restricted_family_has_every_rule_and_some_infeasible_lines():
    campaign = Campaign(max_operations=4, families=["restricted"])
    lines = [campaign.case(number).instance for number in range(60)]
    assert all(line.restricted for line in lines)
    fields = {piece.field for line in lines for piece in conflict.restrictions(line)}
    assert fields == {"together", "apart", "zone", "min_station", "max_station"}
    infeasible = [oracle.optimum(line, "stations") is None for line in lines if line.cycle]
    assert 0 < sum(infeasible) < len(infeasible) / 2
    assert Campaign(max_operations=1, families=["restricted"]).case(0).instance.restricted


def test_a_solver_that_ignores_restrictions_is_caught_and_one_restriction_is_left(cli, tmp_path):
    solvers = ("--solver", "bnb", "--solver", "tests.solvers.ignores_restrictions")
    status, out, err = cli("fuzz", *solvers, "--family", "restricted")
    assert (status, err.count("bnb is left out"), "bnb" in out.splitlines()[1]) == (1, 1, False)
    [saved] = (tmp_path / "results" / "fuzz").glob("*.yaml")
    small = ealb.read(saved)
    assert len(small.operations) <= 3
    assert len({(piece.field, piece.list) for piece in conflict.restrictions(small)}) == 1


def test_shrinking_keeps_and_reduces_restrictions():
    [line] = ealb.generate(12, count=1, together=2, apart=2, zones=2, windows=8)

    def fails(instance):
        return instance.apart and any((op.min_station or 1) > 1 for op in instance.operations)

    small = shrink(line, fails)
    fields = [piece.field for piece in conflict.restrictions(small)]
    assert (len(small.operations) <= 3, fields) == (True, ["apart", "apart", "min_station"])
    assert {op.min_station for op in small.operations} == {None, 2}
