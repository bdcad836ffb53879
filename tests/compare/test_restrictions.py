"""Studies of lines with restrictions, which `bnb` does not take."""

import csv

import pytest

import ealb
from compare.judging.comparison import Comparison
from compare.running.certifying import best_claim
from compare.storing.records import Conditions, Plan, Run, Slot, Subject
from ealb import Result
from instances.files.known import Known
from tests.cases import line

APART = line(10, [5, 5]).replace(name="apart", apart=[["a", "b"]])


def test_bnb_is_left_out_and_every_output_says_so(cli, tmp_path):
    ealb.write(APART, "apart.yaml")
    solvers = ("--solver", "bnb", "--solver", "tests.solvers.bounds_only")
    status, out, _ = cli("compare", "apart.yaml", *solvers[:2], "--out", "alone")
    note = "bnb is left out on 1 instance: bnb is the paper"
    assert (status, note in out, "error:" in out) == (0, True, False)

    assert cli("compare", "apart.yaml", *solvers)[0] == 0
    folder = tmp_path / "results"
    for name in ("report.html", "summary.md", "summary.tex"):
        assert note in (folder / name).read_text()
    with open(folder / "results.csv") as file:
        assert [(row["stations"], row["left_out"]) for row in csv.DictReader(file)] == [
            ("2", "bnb")
        ]
    (folder / "study.json").unlink()
    out = cli("report", folder)[1]
    assert (note in out, "not complete" in out) == (True, False)


def test_a_study_with_no_run_to_make_still_has_a_report(tmp_path):
    assert ealb.compare(APART, "bnb", out=tmp_path).exit_status == 0
    assert ealb.report(tmp_path).verdicts == {"apart": "unconfirmed"}


def test_solve_refuses_bnb():
    with pytest.raises(ealb.InputError, match="bnb is the paper's algorithm"):
        ealb.solve(APART, "bnb")


def test_a_solver_that_ignores_the_restrictions_disagrees():
    [row] = ealb.compare(APART, "tests.solvers.ignores_restrictions").rows
    assert (row.verdict, "R8" in row.reasons[0]) == ("disagree", True)


def test_solve_names_the_restrictions_that_conflict_and_a_study_counts_each_search():
    chain = line(10, [5, 5, 5, 5], {"b": "a", "c": "b"})
    chain = chain.replace(together=[["a", "c"]], apart=[["b", "d"]])
    assert ealb.solve(chain).message.endswith("this restriction: 'a' and 'c' together")
    plan = Plan([Subject("a", "a", 4, Known())], {"bbr": "", "mip-paper": ""}, Conditions())
    runs = [Run(slot, ealb.solve(chain, slot.solver)) for slot in plan.slots()]
    [row] = Comparison.of(plan, runs).rows
    assert (row.verdict, row.evidence) == ("agree", "bbr and mip")


def test_infeasibility_is_certified_unless_a_solver_has_a_balance():
    slot = Slot(Subject("a", "a", 2, Known()), "", "", Conditions())
    stopped = Run(slot, Result("unknown", lower_bound=3))
    denials = [Run(slot, Result("infeasible", solver=name)) for name in ("mip", "bbr")]
    assert best_claim([stopped, *denials]) == denials[1].result
    found = Run(slot, Result("feasible", None, 2, 4))
    assert best_claim([stopped, found, *denials]).status == "feasible"
