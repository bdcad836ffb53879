import csv
import json

import pytest

import ealb
from compare.judging.comparison import Comparison
from compare.judging.verdicts import judge
from compare.storing.folder import Store
from compare.storing.records import Conditions, Plan, Run, Subject
from ealb import Result
from instances.files.known import Known
from tests.cases import line

PAIR = line(10, [5, 5])


def test_a_wrong_solver_gets_disagree_and_exit_status_1(cli, tmp_path):
    reasons = {
        "invalid_balance": "invalid balance: R1",
        "false_optimum": "as the optimum, and bnb has a valid balance of 6",
        "false_infeasible": "says infeasible",
        "false_bound": "1000000 as a lower bound",
        "false_count": "states stations 5",
        "empty_handed": "gives no balance",
    }
    solvers = ",".join(["bnb", *(f"tests.solvers.{name}" for name in reasons)])
    status, out, _ = cli("compare", "quick/plain-10", "--solver", solvers)
    assert status == 1
    with open(tmp_path / "results" / "results.csv") as file:
        assert {row["verdict"] for row in csv.DictReader(file)} == {"disagree"}
    right, *wrong = Store(tmp_path / "results").runs()
    for run, reason in zip(wrong, reasons.values(), strict=True):
        [found, *_] = judge([right, run], Known(), ealb.Objective.STATIONS).reasons
        assert (reason in found, found in out) == (True, True)


def test_solve_never_shows_an_invalid_balance(cli):
    status, out, _ = cli(
        "solve", "quick/plain-10", "--json", "--solver", "tests.solvers.invalid_balance"
    )
    answer = json.loads(out)
    assert (status, answer["status"], answer["operations"]) == (1, "error", [])


def test_a_time_out_is_neither_agreement_nor_disagreement():
    comparison = ealb.compare(PAIR, ["bnb", "tests.solvers.gives_up"], repeat=2)
    assert (comparison.verdicts, comparison.exit_status) == ({"line": "unconfirmed"}, 0)


@pytest.mark.parametrize(("objective", "best"), [("stations", 1), ("time", 10)])
def test_the_manifest_counts_as_a_proof_and_can_be_contradicted(tmp_path, objective, best):
    ealb.write(line(10, [5, 5]), tmp_path / "pair.yaml")
    ealb.write(line(10, [6, 6]), tmp_path / "two.yaml")
    rows = [
        f"right,pair.yaml,{best}",
        f"above,pair.yaml,{best + 1}",
        f"below,two.yaml,{best}",
        "none,pair.yaml,infeasible",
        "open,pair.yaml,",
    ]
    (tmp_path / "list.csv").write_text("\n".join([f"name,file,{objective}", *rows]))
    verdicts = ealb.compare(tmp_path / "list.csv", "bnb", objective).verdicts
    assert list(verdicts.values()) == ["agree", "disagree", "disagree", "disagree", "unconfirmed"]


@pytest.mark.parametrize(
    ("proofs", "verdict", "evidence"),
    [
        ("bnb/search, bbr/search", "agree", "bnb and bbr"),
        ("bnb:rule=fifo/search, BNB:rule=llb/search", "unconfirmed", "one solver"),
        ("bbr/search, bnb.bbr.solve/search", "unconfirmed", "one solver"),
        ("cpsat:seed=1/back end, cpsat:seed=2/back end", "unconfirmed", "one solver"),
        ("cpsat/preparation, cpsat:tighten=false/back end", "unconfirmed", "one solver"),
        ("cpsat/preparation, mip/preparation", "unconfirmed", "shared preparation"),
        ("cpsat/preparation, my.wrapper/preparation", "unconfirmed", "shared preparation"),
        ("cpsat/preparation, mip/preparation, bbr/search", "agree", "cpsat and bbr"),
        ("cpsat/back end, mip/back end", "agree", "cpsat and mip"),
        ("bnb/feasibility test, mip/feasibility test", "unconfirmed", "shared test"),
        ("bnb/feasibility test, my.own/", "agree", "bnb and my.own"),
        ("my.own:a=1/, my.own:a=2/", "unconfirmed", "one solver"),
        ("cpsat/, mip/", "unconfirmed", "origin not recorded"),
        ("cpsat:tighten=false/, mip:tighten=false/", "agree", "cpsat and mip"),
    ],
)
def test_only_independent_proofs_agree(proofs, verdict, evidence):
    sources = dict(proof.split("/") for proof in proofs.split(", "))
    plan = Plan([Subject("a", "a", 2, Known())], dict.fromkeys(sources, ""), Conditions())
    runs = [
        Run(slot, Result("optimal", None, 4, 4, solver=slot.solver, proved_by=sources[slot.solver]))
        for slot in plan.slots()
    ]
    [row] = Comparison.of(plan, runs).rows
    assert (row.verdict, row.evidence) == (verdict, evidence)


def test_the_preparation_is_told_from_the_back_end(cli, tmp_path):
    solvers = ("--solver", "cpsat", "--solver", "mip")
    out = cli("compare", "quick/plain-16", "quick/infeasible-too-long", *solvers)[1]
    assert {"1 unconfirmed, shared preparation", "1 unconfirmed, shared test"} <= {
        text.partition(":")[0] for text in out.splitlines()
    }
    loose = ealb.compare("quick/plain-10", ["cpsat:tighten=false", "mip:tighten=false"], out="b")
    assert loose.verdicts == {"plain-10": "agree"}
    assert ealb.report("b").summaries[0].phases["back end"] > 0
    with open(tmp_path / "b" / "results.csv") as file:
        for row in csv.DictReader(file):
            spent = float(row["preparation_seconds"]) + float(row["back_end_seconds"])
            assert (row["proved_by"], row["certified"]) == ("back end", "false")
            assert 0 < spent <= float(row["seconds"]) + 1e-5


def test_the_least_cycle_is_held_against_the_manifest(cli, tmp_path):
    (tmp_path / "three.csv").write_text("task,time,predecessors\na,4,\nb,5,a\nc,6,b\n")
    rows = [
        f"{name},three.csv,2,{least}" for name, least in (("right", 9), ("low", 8), ("high", 10))
    ]
    (tmp_path / "list.csv").write_text("\n".join(["name,file,max_stations,least_cycle", *rows]))
    assert cli("compare", "list.csv", "--solver", "bnb")[0] == 1
    with open(tmp_path / "results" / "results.csv") as file:
        found = [(r["cycle"], r["max_stations"], r["verdict"]) for r in csv.DictReader(file)]
    assert found == [("9", "2", "agree"), ("9", "2", "disagree"), ("9", "2", "disagree")]

    coarse = ealb.compare("list.csv", "bnb,bbr", step=5).rows[0]
    assert (coarse.runs["bnb"].result.cycle, coarse.reasons) == (10, [])
    status, _, err = cli("compare", "list.csv", "--solver", "bnb", "--objective", "time")
    assert (status, "needs a cycle" in err) == (2, True)


def test_optima_at_the_given_cycle_say_nothing_of_the_least_cycle(tmp_path):
    ealb.write(line(10, [6, 6]), tmp_path / "two.yaml")
    (tmp_path / "list.csv").write_text("file,stations,time\ntwo.yaml,2,16")
    for asked, cycle in (({"objective": "cycle"}, 6), ({"stations": 1}, 12)):
        [row] = ealb.compare(tmp_path / "list.csv", "bnb", **asked).rows
        assert (row.runs["bnb"].result.cycle, row.verdict) == (cycle, "unconfirmed")


def test_compare_reads_tables_as_solve_does(cli, tmp_path):
    (tmp_path / "t.csv").write_text("Nr,Zeit\na,25\nb,5\n")
    (tmp_path / "r.csv").write_text("from,to\na,b\n")
    words = "--column id=Nr --column time=B --relations r.csv --parallel --cycle 100/10"
    assert cli("compare", "t.csv", "--solver", "bnb", *words.split())[0] == 0
    assert ealb.report("results").rows[0].runs["bnb"].result.stations == 4


def test_the_summary_takes_medians_and_counts_a_miss_as_the_limit():
    subjects = [Subject(name, name, 2, Known()) for name in "ab"]
    plan = Plan(subjects, {"s": ""}, Conditions(time_limit=7), repeat=3)
    seconds = iter([9, 5, 1, 5, 0.5, 5])
    runs = []
    for slot in plan.slots():
        status, bound = ("optimal", 4) if slot.subject.name == "a" else ("feasible", 3)
        runs.append(Run(slot, Result(status, None, bound, 4, seconds=next(seconds), solver="s")))
    [summary] = Comparison.of(plan, runs).summaries
    assert (summary.proved, summary.total_seconds, summary.mean_gap) == (1, 1 + 7, 0.125)
    assert summary.mean_seconds == pytest.approx((2 * 8) ** 0.5 - 1)
