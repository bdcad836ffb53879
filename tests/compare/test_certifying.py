"""`compare --certify`."""

import csv
from dataclasses import replace

import pytest

import certificates.prover
import ealb
from certificates.files import read_certificate
from certificates.verifier import verify
from compare.judging.comparison import Comparison
from compare.running import certifying
from compare.storing.certification import Certification, Claim
from compare.storing.folder import Store
from compare.storing.records import Allowance
from ealb_core.processes.supervisor import Ended
from tests.cases import hard, line
from tests.processes import lines

TWO = line(10, [6, 6])


def results(folder):
    with open(folder / "results.csv") as file:
        return list(csv.DictReader(file))


def test_a_certificate_confirms_one_solver_and_is_kept_and_not_made_twice(cli, tmp_path):
    words = ("compare", "quick/gearbox", "quick/infeasible-re-entry", "--solver", "bnb")
    folder = tmp_path / "results"
    assert "0 agree" in cli(*words)[1]
    assert not (folder / "certificates").exists()

    status, out, _ = cli(*words, "--certify")
    assert (status, "2 agree" in out, "Certified: 2 of 2." in out) == (0, True, True)
    rows = results(folder)
    assert [(row["certified"], row["proved_by"]) for row in rows] == [
        ("true", "search"),
        ("true", "feasibility test"),
    ]
    kept = read_certificate(folder / rows[0]["certificate"])
    assert verify(ealb.read("quick/gearbox"), kept).optimal
    assert rows[0]["certificate"] in (folder / "report.html").read_text()

    assert cli(*words, "--solver", "bbr", "--certify")[0] == 0
    assert len(lines(folder / "certificates.jsonl")) == 2


def test_a_changed_certificate_does_not_count_until_it_is_made_again(tmp_path):
    given = {"sets": replace(TWO, name="../x"), "solvers": "bnb", "out": tmp_path, "certify": True}
    ealb.compare(**given)
    [file] = (tmp_path / "certificates").iterdir()
    file.write_bytes(b"{}")
    with pytest.warns(ealb.InputWarning, match="changed or gone"):
        assert ealb.report(tmp_path).verdicts == {"../x": "unconfirmed"}
    with pytest.warns(ealb.InputWarning, match="changed or gone"):
        ealb.compare(**given)
    assert ealb.report(tmp_path).verdicts == {"../x": "agree"}


@pytest.mark.parametrize("solver", ["false_optimum", "false_infeasible", "false_bound"])
def test_a_certificate_that_contradicts_a_solver_is_a_disagreement(tmp_path, solver):
    comparison = ealb.compare(
        line(10, [5, 5]), f"tests.solvers.{solver}", certify=True, out=tmp_path
    )
    [reason] = comparison.rows[0].reasons
    assert comparison.exit_status == 1
    assert "the certificate has a valid balance of 1" in reason
    assert results(tmp_path)[0]["certified"] == "false"


def test_a_certified_bound_confirms_no_optimum_and_a_better_claim_is_certified_anew(tmp_path):
    [row] = ealb.compare(TWO, "tests.solvers.bounds_only", certify=True, out=tmp_path).rows
    assert (row.verdict, row.certificate.established) == ("unconfirmed", Claim(1, 2))
    assert [results(tmp_path)[0][key] for key in ("certified", "certified_bound")] == ["false", "1"]
    assert ealb.compare(TWO, "bnb", certify=True, out=tmp_path).rows[0].certified


def test_a_certificate_counts_only_for_its_own_question(tmp_path):
    ealb.compare(TWO, "bnb", certify=True, out=tmp_path)
    plan, runs, [record] = Store(tmp_path).read()
    for other in (replace(record, objective="time"), replace(record, instance_hash="")):
        assert Comparison.of(plan, runs, [other]).verdicts == {"line": "unconfirmed"}


def test_a_failure_to_certify_is_said_and_keeps_the_balance(cli, tmp_path):
    ealb.write(hard(), tmp_path / "hard.yaml")
    ealb.write(TWO, tmp_path / "two.yaml")
    status, out, _ = cli("compare", "two.yaml", "--solver", "tests.solvers.gives_up", "--certify")
    assert (status, "not certified: line: no solver gave a bound" in out) == (0, True)
    words = ("--solver", "bbr", "--time-limit", 0.2, "--certify", "--certify-time-limit", 1e-6)
    status, out, _ = cli("compare", "hard.yaml", *words)
    [row] = results(tmp_path / "results")
    assert (status, "not certified: hard: " in out, "time limit" in out) == (0, True, True)
    assert (row["status"], row["certified"], int(row["stations"]) > 0) == (
        "feasible",
        "false",
        True,
    )


def test_what_the_prover_writes_is_not_trusted(monkeypatch):
    forged = {"format": 1, "objective": "stations", "lower_bound": 2, "proof": {}}
    monkeypatch.setattr(certificates.prover, "certify", lambda *_: forged)
    monkeypatch.setattr(certifying, "_loaded", certifying.prover_code)
    monkeypatch.setattr(certifying, "isolated", lambda work, *_: Ended(work()))
    blank = Certification("a", "", ealb.Objective.STATIONS, "", Allowance(), Claim())
    pair = line(10, [5, 5])
    job = certifying.CertifyJob(blank, pair, ealb.solve(pair), certifying.prover_code())
    record, content = job.perform()
    assert (record.established, content) == (Claim(), b"")
    assert record.failure.startswith("the verifier: refused")
