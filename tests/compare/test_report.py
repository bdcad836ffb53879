"""The files of a report."""

import csv
import re
import shutil
import subprocess
import warnings
from dataclasses import replace
from html.parser import HTMLParser

import pytest

import ealb
from compare.judging.comparison import Comparison
from compare.storing.folder import Store
from compare.storing.records import ProgressPoint
from ealb.terminal import study as terminal
from tests.cases import line
from tests.compare import made_up
from tests.compare.made_up import answer, count, optimum, subject

NAMES = ["<u>", "=1+1", "[red]", "a_b%", "</script>$x$"]
ODD_SOLVER = "tests.solvers.false_infeasible:x=<u>[red]a_b%|$^"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.links, self.ids = [], [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]
        self.ids += [value for name, value in attrs if name == "id"]

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("report")
    instances = [replace(line(10, [6, 6]), name=name) for name in NAMES]
    ealb.compare(instances, ["bnb", ODD_SOLVER, "tests.solvers.raises"], out=out)
    return out


def test_the_page_is_self_contained_with_disagreements_first_and_names_as_text(folder):
    page = Page((folder / "report.html").read_text())
    assert {link[:5] for link in page.links if not link.startswith("#")} == {"data:"}
    assert ("u" in page.tags, page.tags.count("script")) == (False, 1)
    assert {*NAMES, ODD_SOLVER} <= set(page.texts)
    assert page.ids[:3] == ["disagreements", "errors", "solvers"]
    assert f"Wrong answers on 5 of 5 instances, from {ODD_SOLVER}." in page.texts
    assert any("<b>[red]no luck" in text for text in page.texts)


def test_the_csv_has_the_fixed_columns_and_no_formula(folder):
    with open(folder / "results.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["instance"] for row in rows[::3]] == ["<u>", "'=1+1", *NAMES[2:]]
    fixed = {
        "solver": "bnb",
        "status": "optimal",
        "stations": "2",
        "time": "16",
        "lower_bound": "2",
        "verdict": "disagree",
    }
    assert fixed.items() <= rows[0].items()
    assert (float(rows[0]["seconds"]) > 0, rows[1]["solver"]) == (True, ODD_SOLVER)


def test_markdown_and_latex_escape_names(folder):
    assert r"x=&lt;u&gt;\[red\]a\_b%\|\$^ |" in (folder / "summary.md").read_text()
    latex = r"x=\textless{}u\textgreater{}{[}red{]}a\_b\%\textbar{}\$\textasciicircum{} &"
    assert latex in (folder / "summary.tex").read_text()


def test_the_terminal_shows_names_as_typed(folder, capsys):
    comparison = Comparison.of(*Store(folder).read())
    terminal.show_instances(comparison)
    assert {*NAMES, ODD_SOLVER} <= set(capsys.readouterr().out.split())
    terminal.show_summary(comparison, folder)
    assert "<b>[red]no luck" in capsys.readouterr().out


def test_the_report_is_made_again_the_same_from_the_stored_results(folder, cli):
    made = {
        path: path.read_bytes()
        for path in folder.iterdir()
        if not re.search("json|lock", path.name)
    }
    assert {"proved.svg", "proved.pdf", "profile.svg", "profile.pdf"} <= {
        path.name for path in made
    }
    for path in made:
        path.unlink()
    assert cli("report", folder)[0] == 0
    assert {path: path.read_bytes() for path in made} == made


def test_the_csv_says_who_is_at_fault_and_what_it_claimed(folder):
    right, wrong, _ = made_up.read_csv(folder / "results.csv")[:3]
    assert (right["at_fault"], right["reason"]) == (ODD_SOLVER, "")
    assert wrong["reason"] == f"{ODD_SOLVER} says infeasible, and bnb has a valid balance of 2"
    for name in ("report.html", "summary.md"):
        assert "which claimed that there is no balance" in (folder / name).read_text()


ODD_FACTOR = "../Łódź & 50%"
ODD_VALUES = ["[a]*_{b}#", "--!`\\input{x}", 'é中ą😀"\n~^']


@pytest.fixture(scope="module")
def grouped(tmp_path_factory):
    """A solver, a program and a published table, with two seeds and factors of awkward names."""
    subjects = [
        subject(f"i{number}", factors={ODD_FACTOR: value, "solver": -number})
        for number, value in enumerate(ODD_VALUES)
    ]
    stopped = answer("feasible", 5, 4, 10, run={"progress": [ProgressPoint(2.0, 5, None)]})
    answers = {
        "bbr": [optimum(4, 1, counters={"expanded": 1200}), optimum(4, 7), stopped] * 2,
        "theirs": [count(4, optimal=True)] * 6,
        "printed": [count(4, optimal=True, seconds=99.0), count(5), count(6, bound=3)],
    }
    origins = {"theirs": made_up.program(), "printed": made_up.published()}
    folder = tmp_path_factory.mktemp("grouped") / "study"
    made_up.store(folder, answers, subjects, origins=origins, seeds=[1, 2])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "no installed font")
        ealb.report(folder, by=[ODD_FACTOR, "Solver"], shift=0)
    return folder


def test_the_csv_marks_what_is_unchecked_or_measured_elsewhere_and_has_the_factors(grouped):
    rows = made_up.read_csv(grouped / "results.csv")
    keys = ("solver", "stations", "balance", "measured", "seconds", "cpu_seconds", "proved_by")
    assert [[row[key] for key in keys] for row in rows[:3]] == [
        ["bbr", "4", "checked", "here", "1.000000", "1.000000", "search"],
        ["theirs", "4", "unchecked", "here", "1.000000", "1.000000", ""],
        ["printed", "4", "unchecked", "elsewhere", "99.000000", "", ""],
    ]
    stopped = rows[6]
    assert (stopped["factor_solver"], stopped["distance"]) == ("-2", "0.250000")
    assert (stopped["primal_integral"], rows[0][ODD_FACTOR]) == ("3.600000", ODD_VALUES[0])
    assert [row["seed"] for row in made_up.read_csv(grouped / "runs.csv")[:5]] == [*"1212", ""]
    assert [row["solver"] for row in made_up.read_csv(grouped / "ratios.csv")] == ["theirs"]


def test_a_factor_gets_a_table_in_each_form_and_a_plot(grouped):
    for stem in ("by-solver", "by-___Łódź___50_"):
        suffixes = {path.suffix for path in grouped.glob(f"{stem}.*")}
        assert suffixes == {".csv", ".md", ".tex", ".svg", ".pdf"}
    rows = made_up.read_csv(grouped / "by-solver.csv")
    keys = ("factor_solver", "solver", "proved", "mean_gap", "mean_seconds", "mean_nodes")
    assert len(rows) == 9
    assert [[row[key] for key in keys] for row in rows[::3]] == [
        ["-2", "bbr", "0", "0.200000", "10.000000", ""],
        ["-1", "bbr", "1", "0.000000", "7.000000", ""],
        ["0", "bbr", "1", "0.000000", "1.000000", "1200.000000"],
    ]
    assert "| 0 | bbr | 1/1 | 0.00 | 1.000 | 1,200 |" in (grouped / "by-solver.md").read_text()
    assert " & printed (published) & 1/1 & 0.00 & 99.000" in (grouped / "by-solver.tex").read_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="there is no pdflatex")
def test_every_latex_table_compiles_with_no_package(folder, grouped, tmp_path):
    pair = made_up.store(tmp_path / "pair", {"a.b:é=_": [optimum(4)], "bbr": [optimum(4)]})
    ealb.report(pair, by="operations")
    assert r"\multicolumn{4}{c}{bbr}" in (pair / "by-operations.tex").read_text()
    tables = [path.read_text() for made in (folder, grouped, pair) for path in made.glob("*.tex")]
    lines = [r"\documentclass{article}\begin{document}", *tables, r"\end{document}"]
    (tmp_path / "paper.tex").write_text("\n".join(lines))
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert (len(tables), ended.returncode) == (11, 0), ended.stdout[-1000:]


@pytest.mark.parametrize(
    ("words", "cause"),
    [(["--by", "solvr"], "did you mean 'solver'"), (["--shift", -1], "0 or more seconds")],
)
def test_a_mistaken_option_is_refused(grouped, cli, words, cause):
    status, _, err = cli("report", grouped, *words)
    assert (status, cause in err) == (2, True)
