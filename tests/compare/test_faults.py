"""Who is at fault, what a bare count is worth, and what `--strict` lets through."""

import itertools

import pytest

from compare.judging.comparison import Comparison
from compare.storing.certification import Claim
from compare.storing.records import Conditions, Origin, Plan
from tests.compare.made_up import answer, count, optimum, program, published, study, subject

ORIGINS = {
    "theirs": program(),
    "theirs-again": program(),
    "other": program("other"),
    "printed": published(),
    "ours": Origin.of_spec("bbr:threads=2"),
}


def judged(answers, known=None, certified=None):
    """The study of one instance."""
    runs = {name: [run] for name, run in answers.items()}
    return study(runs, [subject("a", known)], certified, origins=ORIGINS)


@pytest.mark.parametrize(
    ("answers", "known", "at_fault", "evidence"),
    [
        ({"bnb": optimum(4), "my.own": optimum(5)}, None, ["my.own"], "the checker"),
        # One valid balance outweighs any number of proofs.
        (
            {"bnb": optimum(5), "bbr": optimum(5), "my.own": optimum(4)},
            5,
            ["bnb", "bbr", "the manifest"],
            "the checker",
        ),
        (
            {"bnb": answer("infeasible"), "bbr": optimum(4), "mip": optimum(4)},
            None,
            ["bnb"],
            "bbr and mip",
        ),
        ({"bnb": optimum(4)}, "infeasible", ["the manifest"], "the checker"),
        ({"bnb": optimum(4), "theirs": count(5, optimal=True)}, None, ["theirs"], "the checker"),
        ({"bnb": optimum(4), "printed": count(6, bound=5)}, None, ["printed"], "the checker"),
        # A count below a proof needs a second, independent proof.
        ({"bnb": optimum(4), "theirs": count(3)}, None, [], "not settled"),
        ({"bbr": optimum(4), "ours": optimum(4), "theirs": count(3)}, None, [], "not settled"),
        (
            {"bnb": optimum(4), "other": count(4, optimal=True), "theirs": count(3)},
            None,
            [],
            "not settled",
        ),
        (
            {"bnb": optimum(4), "ours": optimum(4), "theirs": count(3)},
            None,
            ["theirs"],
            "bnb and ours",
        ),
        ({"bnb": optimum(4), "theirs": count(3)}, 4, ["theirs"], "bnb and the manifest"),
        ({"bnb": optimum(4)}, 3, [], "not settled"),
        ({"bnb": optimum(4), "bbr": optimum(4)}, 3, ["the manifest"], "bnb and bbr"),
        ({"theirs": count(3, bound=4)}, None, ["theirs"], "its own bound"),
        # A solver that is at fault convicts nobody.
        (
            {
                "bnb": answer("feasible", 4),
                "bbr": optimum(5),
                "mip": optimum(5),
                "theirs": count(4),
            },
            None,
            ["bbr", "mip"],
            "the checker",
        ),
    ],
)
def test_the_party_at_fault_is_named_only_where_that_is_settled(answers, known, at_fault, evidence):
    [row] = judged(answers, known).rows
    assert (row.verdict, row.at_fault, row.evidence) == ("disagree", at_fault, evidence)


def test_whatever_one_solver_falsely_claims_it_alone_is_blamed():
    """The optimum is 4. A valid balance cannot be better, so every lie is a bound or a count."""
    honest = [optimum(4), answer("feasible", 4, 3), answer("feasible", 6, 4), answer("unknown")]
    lies = [optimum(5), answer("infeasible"), answer("unknown", None, 5), count(3)]
    lies += [count(3, optimal=True), count(5, optimal=True), count(None, bound=5)]
    for one, other, lie, known in itertools.product(honest, honest, lies, (None, 4)):
        [row] = judged({"bnb": one, "bbr": other, "theirs": lie}, known).rows
        proofs = one.result.proved + other.result.proved + bool(known)
        assert row.at_fault == ["theirs"] if proofs >= 2 else row.at_fault in ([], ["theirs"])
        assert row.verdict != "agree"


def test_a_certificate_that_a_valid_balance_refutes_certifies_nothing():
    [row] = judged({"bnb": optimum(5), "bbr": optimum(4)}, None, Claim(5, 5)).rows
    assert (row.at_fault, row.certified, row.best_known) == (["bnb", "the certificate"], False, 4)
    assert row.evidence == "the checker"


def test_a_certified_bound_refutes_a_count():
    [row] = judged({"bnb": answer("feasible", 5), "theirs": count(3)}, None, Claim(4, 5)).rows
    assert (row.at_fault, row.evidence, row.best_known) == (["theirs"], "the certificate", 5)


@pytest.mark.parametrize(
    ("answers", "known", "verdict", "evidence"),
    [
        (
            {"theirs": count(4, optimal=True), "other": count(4, optimal=True)},
            4,
            "unconfirmed",
            "unchecked",
        ),
        (
            {"bbr": optimum(4), "theirs": count(4, optimal=True)},
            None,
            "agree",
            "bbr and theirs (unchecked)",
        ),
        (
            {"bbr": answer("feasible", 4), "theirs": count(4, optimal=True)},
            None,
            "unconfirmed",
            "unchecked",
        ),
        ({"bbr": optimum(4), "printed": count(5)}, None, "unconfirmed", "one solver"),
        ({"bbr": optimum(4), "theirs": count(4)}, 4, "agree", "bbr and the manifest"),
        ({"bbr": optimum(4), "ours": optimum(4)}, None, "unconfirmed", "one solver"),
        ({"theirs": optimum(4), "theirs-again": optimum(4)}, None, "unconfirmed", "one solver"),
        (
            dict.fromkeys(
                ["bnb", "bnb:compiled=true", "ours", "bbr", "theirs", "other"], optimum(4)
            ),
            4,
            "agree",
            "bnb, ours, theirs, other and the manifest",
        ),
    ],
)
def test_the_evidence_is_every_independent_checked_proof(answers, known, verdict, evidence):
    [row] = judged(answers, known).rows
    assert (row.verdict, row.evidence) == (verdict, evidence)


def test_a_false_proof_is_not_counted_and_no_repeat_hides_it():
    answers = {"bnb": [optimum(4)] * 3, "my.own": [optimum(4), optimum(4), optimum(5, 0.1)]}
    comparison = study(answers, [subject("a")], seeds=[1, 2, 3])
    shown, summary = comparison.rows[0].runs["my.own"], comparison.summaries[1]
    assert (shown.slot.seed, comparison.proof_seconds(shown)) == (3, float("inf"))
    assert (summary.proved, summary.wrong, summary.total_seconds) == (0, 1, 10)


def _stopped(steps):
    return answer("feasible", 5, 3, counters={"expanded": steps})


@pytest.mark.parametrize(
    ("third", "runs", "failure"),
    [
        ("bnb", [optimum(4)] * 2, None),
        ("bnb:steps=7", [_stopped(7)] * 2, None),
        (
            "bnb:steps=7",
            [_stopped(7), _stopped(6)],
            "a: bnb:steps=7 gave no proof within the limits.",
        ),
        ("my.own:steps=7", [_stopped(7)] * 2, "a: my.own:steps=7 gave no proof within the limits."),
        ("bnb", [optimum(4)], "a: a run of bnb is missing."),
        ("bnb", [optimum(4), answer("error", message="died")], "a: bnb failed: died."),
        (
            "bnb",
            [optimum(5)] * 2,
            "a: bnb gives 5 as the optimum, and bbr has a valid balance of 4.",
        ),
    ],
)
def test_strict_wants_every_run_proved_or_out_of_steps(third, runs, failure):
    answers = {"bbr": [optimum(4)] * 2, "mip": [optimum(4)] * 2, third: runs}
    comparison = study(answers, [subject("a")], repeat=2)
    expected = ([failure], 1) if failure else ([], 0)
    assert (comparison.strict_failures, comparison.strict_exit_status) == expected


def test_strict_fails_what_is_unconfirmed_unread_or_empty_and_not_a_solver_left_out():
    assert "a: unconfirmed" in judged({"bnb": optimum(4)}).strict_failures[0]
    empty = Comparison.of(Plan([], {"bnb": ""}, Conditions(), unreadable=["x: bad"]), [])
    assert empty.strict_failures == [
        "A file could not be read: x: bad",
        "The study has no instance.",
    ]
    answers = {"bbr": [optimum(4)], "mip": [optimum(4)], "bnb": []}
    assert study(answers, [subject("a", left_out={"bnb": "restricted"})]).strict_failures == []
