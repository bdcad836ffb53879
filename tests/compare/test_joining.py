"""`ealb report A B`."""

import subprocess
import sys
from dataclasses import replace

import pytest

import ealb
from compare.judging.joining import join
from compare.reporting import caveats
from compare.statistics.changes import before_and_after
from compare.statistics.ratios import solver_pairs
from compare.storing.records import Usage
from tests.cases import line
from tests.compare.made_up import answer, optimum, read_csv, store, study, subject

# One solver's runs before and after, and what is said of each change.
CHANGES = [
    (optimum(4), optimum(5), "worse", "fault"),
    (answer("error"), answer("unknown"), "better", "error"),
    (optimum(4, 9), answer("feasible", 4, 3), "worse", "proof"),
    (answer("feasible", 6, 3), answer("feasible", 5, 2), "better", "value"),
    (answer("feasible", 5, 3), answer("feasible", 5, 2), "worse", "bound"),
    (optimum(4, 3), optimum(4, 1), "better", "time"),
    (optimum(4, 1), optimum(4, 1.4), None, None),
    (optimum(4, 0.001), optimum(4, 0.01), None, None),
    (answer("feasible", 5, 3, 1), answer("feasible", 5, 3, 9), None, None),
]


def test_one_solver_in_two_studies_is_two_columns_and_one_proof(cli, tmp_path):
    store(tmp_path / "old", {"bbr": [change[0] for change in CHANGES]})
    store(tmp_path / "new", {"bbr": [change[1] for change in CHANGES]})
    status, out, _ = cli("report", "old", "new", "--out", "both")
    assert (status, "warning" in out) == (0, False)
    assert "From bbr (old) to bbr (new): better on 3 and worse on 3 of 9 instances." in out
    assert "At fault: bbr (new), which claimed the optimum 5." in out
    changes = read_csv(tmp_path / "both" / "changes.csv")
    assert [(row["change"], row["what"]) for row in changes] == [c[2:] for c in CHANGES if c[2]]
    results = read_csv(tmp_path / "both" / "results.csv")
    assert [(row["solver"], row["evidence"]) for row in results[10:12]] == [
        ("bbr (old)", "one solver"),
        ("bbr (new)", "one solver"),
    ]
    assert not list(tmp_path.glob("old/*.html"))


def test_two_solvers_confirm_each_other_across_studies_and_are_compared():
    joined = join({"a": study({"bnb": [optimum(4, 5)]}), "b": study({"bbr": [optimum(4)]})})
    assert (joined.verdicts, joined.rows[0].evidence) == ({"i0": "agree"}, "bnb and bbr")
    [changed] = before_and_after(joined)
    assert (changed.before, changed.after, len(changed.better)) == ("bnb", "bbr", 1)


def test_instances_are_matched_by_their_content():
    first = [subject("same", 4), subject("twin", digest="same"), subject("edited"), subject("old")]
    second = [
        subject("twin", digest="same"),
        subject("same", 5),
        subject("edited", digest="other"),
        subject("new", digest="old"),
    ]
    runs = {"bbr": [optimum(4)] * 4}
    joined = join({"a": study(runs, first), "b": study(runs, second)})
    solvers = {row.subject.name: len(row.runs) for row in joined.rows}
    assert solvers == {"same": 2, "twin": 2, "edited": 1, "old": 2, "edited (b)": 1}
    assert (joined.missing, joined.rows[2].subject.left_out) == (
        0,
        {"bbr (b)": "not in the study b"},
    )
    assert caveats.warnings(joined) == [
        "edited has other content in b: see edited (b).",
        "The studies' manifests differ on the optimum of same, and the first is used.",
    ]


def test_each_solver_keeps_its_limit_and_a_ratio_takes_the_shorter(tmp_path):
    elsewhere = replace(optimum(4, 30), usage=Usage(30, 30, hardware={"cpu": "two"}))
    store(tmp_path / "a" / "results", {"bbr": [optimum(4, 5)]})
    store(tmp_path / "b" / "results", {"bbr": [elsewhere]}, time_limit=60)
    with pytest.warns(ealb.InputWarning) as warned:
        joined = ealb.report(tmp_path / "a" / "results", tmp_path / "b" / "results")
    limits, hardware = (str(warning.message) for warning in warned)
    assert "b/results has time limit 60 s" in limits
    assert "cpu one in a/results and two in b/results" in hardware
    assert [summary.proved for summary in joined.summaries] == [1, 1]
    [pair] = solver_pairs(joined)
    assert (pair.ratio.value, pair.at_limit) == (pytest.approx(2), 1)


def test_a_certificate_counts_in_the_joined_report_and_its_link_leads_to_it(cli, tmp_path):
    ealb.compare(line(10, [6, 6]), "bnb", certify=True, out="a")
    ealb.compare(line(10, [6, 6]), "bnb", out="b")
    assert "1 agree" in cli("report", "b", "a")[1]
    joined = tmp_path / "results" / "joined"
    assert (joined / read_csv(joined / "results.csv")[0]["certificate"]).is_file()

    ealb.compare(line(10, [6, 6]), "bnb", "time", out="c")
    for words, cause in (
        (["a", "c"], "different objectives cannot be joined: a has stations, c has time"),
        (["a", "./a/"], "is given twice"),
        (["a", "b", "--out", "b"], "holds a study"),
        (["a", "nowhere"], "holds no stored results"),
    ):
        status, _, err = cli("report", *words)
        assert (status, cause in err) == (2, True)


def test_opening_stored_results_loads_no_reader_of_tables(tmp_path):
    folders = [str(store(tmp_path / name, {"bbr": [optimum(4)]})) for name in "ab"]
    code = f"import ealb, sys; ealb.report(*{folders}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "compare.judging.joining" in loaded
    assert not [name for name in loaded if name.startswith(("instances.tables", "openpyxl"))]
