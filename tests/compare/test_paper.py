"""The paper's three solvers in a study, and the wrong answers of a back end."""

import pytest

import ealb
from compare.judging.comparison import Comparison
from compare.reporting import wording
from compare.solvers import registry
from compare.storing.folder import Store
from compare.storing.records import Conditions, Plan, Run, Subject
from ealb import Result
from instances.files.known import Known
from tests.cases import line

WRONG = "tests.solvers.has_a_wrong_back_end"


def test_a_study_of_the_group_paper_ends_on_how_far_the_three_agree(cli, tmp_path):
    sets = ("quick/plain-10", "quick/infeasible-too-long")
    status, out, _ = cli("compare", *sets, "--solver", "Paper,bbr", "--solver", "bnb")
    assert (status, out.splitlines()[-3:]) == (
        0,
        [
            "A back end's own proof confirms 1 of the 1 optima of bnb.",
            "The paper's algorithm and both encodings of its model (CP-SAT and MIP) agree on "
            "1 of 1 instance, each by its own proof.",
            "Not counted: 1 instance that their shared test finds infeasible before any search.",
        ],
    )
    for name in ("report.html", "summary.md"):
        assert "confirms 1 of the 1 optima of bnb" in (tmp_path / "results" / name).read_text()
    comparison = Comparison.of(*Store(tmp_path / "results").read())
    assert list(comparison.plan.solvers) == ["bnb", "cpsat-paper", "mip-paper", "bbr"]
    results = [run.result for run in comparison.rows[0].runs.values()]
    assert [(r.solver, r.stations, r.proved_by) for r in results[1:3]] == [
        ("cpsat-paper", 6, "back end"),
        ("mip-paper", 6, "back end"),
    ]


@pytest.mark.parametrize(
    ("specs", "answers", "expected"),
    [
        ("bnb cpsat-paper mip-paper", "search/back end/", ["1 of the 1", "0 of 1", "no proof"]),
        ("bnb cpsat-paper mip-paper", "search//", ["0 of the 1", "0 of 1", "no proof"]),
        (
            "bnb cpsat-paper mip-paper",
            "search/back end/5",
            ["1 of the 1", "0 of 1", "fault: mip-paper."],
        ),
        (
            "bnb cpsat-paper mip-paper",
            "search/feasibility test/feasibility test",
            ["0 of the 1", "0 of 1", "no proof"],
        ),
        (
            "bnb:rule=fifo cpsat:model=paper,tighten=FALSE mip-paper:seed=1",
            "search/back end/back end",
            ["1 of the 1", "1 of 1"],
        ),
        ("bnb cpsat:model=paper mip-paper", "search/back end/back end", ["1 of the 1"]),
        ("bnb cpsat mip", "search/preparation/preparation", ["0 of the 1"]),
        ("bnb bbr", "search/search", []),
        (
            "bnb cpsat-paper mip-paper",
            "5/back end/back end",
            ["0 of the 1", "0 of 1", "fault: bnb."],
        ),
        (
            "bnb cpsat-paper mip-paper my.own",
            "search/back end/back end/5",
            ["1 of the 1", "1 of 1"],
        ),
        (
            "bnb cpsat-paper mip-paper my.own",
            "search/back end/back end/3",
            ["0 of the 1", "0 of 1", "fault: bnb, cpsat-paper and mip-paper."],
        ),
    ],
)
def test_only_a_solvers_own_proof_counts(specs, answers, expected):
    """An answer is what proved the optimum 4, or nothing for no proof, or another optimum."""
    plan = Plan([Subject("a", "a", 2, Known())], dict.fromkeys(specs.split(), ""), Conditions())
    runs = []
    for slot, answer in zip(plan.slots(), answers.split("/"), strict=True):
        value, source = (int(answer), "back end") if answer.isdecimal() else (4, answer)
        status, bound = ("optimal", value) if source else ("feasible", 1)
        result = Result(status, None, bound, value, solver=slot.solver, proved_by=source)
        runs.append(Run(slot, result))
    sentences = wording.paper_validation(Comparison.of(plan, runs))
    for sentence, part in zip(sentences, expected, strict=True):
        assert part in sentence


def test_a_paper_model_takes_the_other_keys_and_keeps_its_own():
    solver = registry.load("mip-paper:seed=3")
    assert (solver.name, solver.params) == (
        "mip",
        {"seed": "3", "model": "paper", "tighten": "false"},
    )
    with pytest.raises(ealb.InputError, match="always has model=paper"):
        registry.load("cpsat-paper:model=native")


def test_export_writes_the_same_model_under_either_name(tmp_path):
    for name, solver in (("a.lp", "mip-paper"), ("b.lp", "mip:model=paper,tighten=false")):
        ealb.export(line(10, [6, 6]), tmp_path / name, solver)
    assert (tmp_path / "a.lp").read_text() == (tmp_path / "b.lp").read_text()


@pytest.mark.parametrize("words", [["solve"], ["export", "--out", "model.lp"]])
def test_the_group_is_refused_where_one_solver_is_needed(cli, words):
    status, _, err = cli(*words, "quick/plain-10", "--solver", "paper")
    assert (status, "group of bnb, cpsat-paper, mip-paper" in err) == (2, True)


def test_a_wrong_answer_of_a_back_end_is_a_stored_disagreement(cli, tmp_path):
    status, out, _ = cli("compare", "quick/plain-10", "--solver", "bnb", "--solver", WRONG)
    finding = f"disagree: plain-10: {WRONG} got a wrong answer: R1: <a> and b"
    assert (status, out.count(finding), "1 disagree" in out) == (1, 1, True)
    assert cli("report", "results")[1].count(finding) == 1
    assert "R1: &lt;a&gt; and b" in (tmp_path / "results" / "report.html").read_text()
    [row] = ealb.report("results").rows
    assert row.runs[WRONG].result.faults == ("R1: <a> and b overlap",)


def test_it_is_a_finding_of_fuzz_and_a_failure_of_solve(cli):
    status, out, _ = cli("fuzz", "--solver", "bnb", "--solver", WRONG)
    assert (status, "R1: <a> and b overlap" in out) == (1, True)
    result = ealb.solve(line(10, [6, 6]), WRONG)
    assert (result.stations, result.failure) == (2, "R1: <a> and b overlap")
