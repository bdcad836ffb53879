"""Every true claim gets a certificate, and the verifier accepts it."""

import json
import os
import random
import re
import subprocess
import sys
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest

import ealb
from certificates.verifier.line import ProofLine
from ealb import Enclave, Instance, Operation
from instances.drafts.reading import Reading
from instances.generator import Overlay, Shape, generate
from instances.sets import read_set
from tests import oracle
from tests.cases import hard, line, sizes
from tests.certificates.lines import (
    KEPT,
    OBJECTIVES,
    cases,
    certified,
    feasible,
    forged,
    halves,
)


@pytest.mark.parametrize("restricted", [False, True], ids=["plain", "restricted"])
@sizes(18, 45)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_brute_forces_answer_is_certified(objective, count, restricted):
    for instance in cases(objective, "true", count, 5, restricted):
        found = ealb.verify(instance, certified(instance, objective))
        best = oracle.optimum(instance, objective)
        assert (found.verified, found.lower_bound, found.value) == (True, best, best), instance


@sizes(25, 50)
@pytest.mark.parametrize("objective", ["stations", "time"])
def test_a_search_from_either_end_is_a_proof(objective, count):
    swept = 0
    for instance, best in feasible(objective, "sweeps", count, 10):
        proofs = list(forged(instance, objective, best))
        assert len(proofs) in (1, 5), instance
        assert all(ealb.verify(instance, certificate) for certificate in proofs), instance
        swept += len(proofs) == 5
    assert swept > 1


@sizes(20, 40)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_and_so_it_is_under_restrictions(objective, count):
    for instance in cases(objective, "sweeps", count, 5, restricted=True):
        proofs = list(forged(instance, objective, oracle.optimum(instance, objective)))
        assert len(proofs) in (1, 5), instance
        assert all(ealb.verify(instance, certificate) for certificate in proofs), instance


@pytest.mark.parametrize("solver", ["bnb", "cpsat", "mip", "tests.solvers.right"])
def test_any_solvers_claim_is_certified_with_its_own_balance(solver):
    instance = ealb.read("quick/gearbox")
    result = ealb.solve(instance, solver)
    certificate = ealb.certify(instance, result)
    assert certificate["operations"] == result.to_dict()["operations"]
    assert ealb.verify(instance, certificate).optimal


def test_the_bound_of_a_run_that_was_cut_short_is_certified():
    instance = hard()
    result = ealb.solve(instance, "bnb", time_limit=0.05)
    found = ealb.verify(instance, ealb.certify(instance, replace(result, solver="bbr")))
    assert (found.lower_bound, found.value) == (result.lower_bound, result.stations)
    assert (found.verified, found.optimal) == (True, False)


def test_an_enclave_gets_a_proof_of_its_own_length():
    enclave = Enclave("e", "divisible", list("abc"), share_after=True)
    instance = line(10, [6, 6, 6, 7], enclaves=[enclave])
    certificate = certified(instance, "stations")
    [block] = certificate["proof"]["blocks"]
    assert (block["length"], ealb.verify(instance, certificate).lower_bound) == (26, 4)
    block["length"] += 1
    assert ealb.verify(instance, certificate).reason.startswith("the proof: the block of 'a'")


def test_the_last_station_has_a_capacity_of_its_own():
    operations = [Operation(i, 600 + i) for i in range(20)] + [
        Operation(20 + i, 7) for i in range(60)
    ]
    claim = {"format": 1, "objective": "time", "lower_bound": 19_600}
    function = {"capacities": [1, 0], "weights": [1] * 20 + [0] * 60}
    claim["proof"] = {"order": [op.id for op in operations], "functions": [function]}
    assert ealb.verify(Instance(1000, operations), claim)
    refused = ealb.verify(Instance(1000, operations), claim | {"lower_bound": 19_601})
    assert "function 0: a station may hold more than the capacity 0" in refused.reason


def test_a_least_cycle_is_checked_for_the_lines_own_stations_and_step():
    instance = replace(line(10, [5, 4, 4, 3]), stations=3, step=2)
    certificate = certified(instance, "cycle")
    assert certificate["lower_bound"] == 8
    assert ealb.verify(replace(instance, stations=None, step=None), certificate).stations == 3
    assert not ealb.verify(replace(instance, stations=4), certificate)
    assert not ealb.verify(replace(instance, step=1), certificate)


@pytest.mark.parametrize("path", KEPT, ids=lambda path: path.name)
def test_certificates_of_each_format_stay_valid(path):
    found = ealb.verify(ealb.read(path.parent / f"{path.name.split('.')[0]}.yaml"), path)
    assert found.optimal or found.infeasible


def test_the_verifier_runs_as_plain_python_and_loads_no_solver(tmp_path):
    instance = halves(25, 22)
    ealb.write(instance, tmp_path / "line.yaml")
    [*_, certificate] = forged(instance, "stations", ealb.solve(instance).stations)
    assert certificate["proof"]["layers"]
    (tmp_path / "proof.json").write_text(json.dumps(certificate))
    code = """if True:
        import sys
        from certificates.verifier import verify
        from certificates.files import read_certificate
        from instances.files.readers import read
        from instances.drafts.reading import Reading
        line = read("line.yaml", Reading()).instance
        print(verify(line, read_certificate("proof.json")).verified)
        solvers = ("bnb", "formulations", "ealb_core.solving")
        print([name for name in sys.modules if name.startswith(solvers)])
    """
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    command = [sys.executable, "-W", "error", "-c", code]
    assert subprocess.check_output(command, cwd=tmp_path, env=environment) == b"True\n[]\n"


@pytest.mark.soak
@pytest.mark.parametrize(
    ("name", "objective"),
    [
        *product(["enclaves-small", "restricted-small"], ["stations", "time"]),
        ("enclaves-large", "stations"),
    ],
)
def test_the_reference_optima_are_certified(data, name, objective):
    if not (manifest := data / f"{name}.csv").is_file():
        pytest.skip(f"the benchmark data has no {manifest.name}")
    read = read_set([manifest], Reading())
    assert read.entries
    assert not read.unreadable
    for entry in read.entries:
        found = ealb.verify(entry.instance, certified(entry.instance, objective))
        assert found.verified, entry.name
        known = getattr(entry.known, objective)
        assert known in (None, found.lower_bound or "infeasible"), entry.name


def documented():
    page = (Path(__file__).parents[2] / "docs" / "certificates.md").read_text(encoding="utf-8")
    return [json.loads(text) for text in re.findall(r"```json\n(.*?)```", page, re.DOTALL)]


def test_the_documented_certificates_verify():
    chain, by_cases, worked = documented()
    floating = Enclave("e", "indivisible", ["b"], True, True, True)
    assert ealb.verify(line(10, [7, 6, 8], {"b": "a", "c": "b"}, [floating]), by_cases)
    assert ealb.verify(line(10, [6, 5, 6], {"b": "a", "c": "b"}), chain).lower_bound == 3
    instance = line(10, [5, 6, 3, 2, 6, 7], {"e": "ab"})
    assert ealb.verify(instance, worked).lower_bound == 4
    for part, load in (("layers", "'b, c'"), ("functions", "'a, c, d'")):
        proof = worked["proof"] | {"layers": [], part: []}
        assert load in ealb.verify(instance, worked | {"proof": proof}).reason


def with_more(instance, operations, enclaves=(), **lists):
    operations, enclaves = [*instance.operations, *operations], [*instance.enclaves, *enclaves]
    return instance.replace(operations=operations, enclaves=enclaves, **lists)


@pytest.mark.parametrize(
    ("objective", "added"),
    [
        # Five operations of which no two fit on a station, all due by the fourth.
        ("stations", {"operations": [Operation(id, 510, max_station=4) for id in "vwxyz"]}),
        # Each end of an enclave that needs two stations must be with the same operation.
        (
            "time",
            {
                "operations": [Operation("x", 600), Operation("y", 600), Operation("z", 1)],
                "enclaves": [Enclave("e", "divisible", ["x", "y"], True, True)],
                "together": [["x", "z"], ["y", "z"]],
            },
        ),
        # Five zones, and four stations.
        ("cycle", {"operations": [Operation(id, 5, zone=id) for id in "vwxyz"]}),
    ],
)
def test_a_small_cause_of_infeasibility_is_proved_on_a_long_line(objective, added):
    loose = generate(Shape(120, 0.1, "uniform", 1000), Overlay(), random.Random(0))
    instance = with_more(loose.replace(stations=4), **added)
    certificate = next(forged(instance, objective, None))
    assert ealb.verify(instance, certificate).infeasible
    assert len(certificate["proof"]["order"]) <= 5


def test_a_line_that_its_work_or_one_function_proves_needs_no_matrix(monkeypatch):
    monkeypatch.delattr(ProofLine, "_matrix")
    for times in ([5, 5, 5], [6, 6, 6]):
        instance = line(10, times, {"b": "a"})
        assert ealb.verify(instance, certified(instance, "stations")).optimal


def test_an_exclusive_block_that_the_last_station_cannot_hold_counts_as_a_whole_one():
    instance = line(10, [7, 3, 3, 3, 3], enclaves=[Enclave("e", "indivisible", ["a"])])
    assert ealb.verify(instance, {"format": 1, "objective": "time", "lower_bound": 22})


def test_a_bound_on_a_line_that_has_no_balance_is_certified_as_infeasible():
    instance = line(10, [6, 6]).replace(together=[["a", "b"]])
    cut_short = replace(ealb.solve(instance), solver="cpsat", status="unknown", lower_bound=2)
    assert ealb.verify(instance, ealb.certify(instance, cut_short)).infeasible
