"""The examples in the README and the docs do what they say."""

import inspect
import os
import re
import shlex
import shutil
import subprocess
import tomllib

import pytest
import yaml

import ealb
from benchmarks.validation import __main__ as validation
from compare.programs.output import read_by_patterns
from tests.cases import line
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language, section=None):
    content = (ROOT / page).read_text()
    if section:
        [content] = [part for part in content.split("\n## ") if part.startswith(section)]
    fenced = re.findall(r"^```(\w*)\n(.*?)^```$", content, re.M | re.S)
    return [text for kind, text in fenced if kind == language]


def words(text):
    """With timings and rules left out."""
    return " ".join(re.sub(r"\d+\.\d+ ?s\b|─+", "", text).split())


@pytest.fixture
def examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.syspath_prepend(tmp_path / "examples")
    return tmp_path / "examples"


def assert_shows(out, shown):
    """A row of `...` stands for any rows."""
    parts = [re.escape(words(part)) for part in re.split(r"^\.\.\.$", shown, flags=re.M)]
    assert re.fullmatch(".*".join(parts), words(out)), out


def replay(cli, sessions):
    """Run each command, hold its output to the page's, and give the exit statuses."""
    statuses = []
    for session in re.split(r"^\$ ", "".join(sessions), flags=re.M)[1:]:
        command, _, shown = session.partition("\n")
        status, out, err = cli(*shlex.split(command)[1:])
        warnings = re.findall(r"^warning: .*\n", err, re.M)
        assert_shows("".join(warnings) + out, shown)
        statuses.append(status)
    return statuses


def test_the_readme_shows_real_output(cli, examples):
    assert set(replay(cli, blocks("README.md", "console"))) == {0}


def test_the_readme_shows_the_real_table():
    [shown] = blocks("README.md", "csv")
    assert_shows((ROOT / "examples/pump.csv").read_text(), shown)


@pytest.mark.soak
def test_the_readme_shows_what_make_compare_prints(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    _, _, module, *options = make_compare()
    assert module == "benchmarks.validation"
    assert validation.main(options) == 0
    assert_shows(capfd.readouterr().out, blocks("README.md", "")[0])


@pytest.mark.parametrize("choice", ["SET=quick", "SOLVERS=bbr", "OBJECTIVE=time"])
def test_make_compare_runs_the_one_study_that_is_asked_for(choice):
    assert make_compare(choice)[:4] == [".venv/bin/ealb", "compare", "quick", "--certify"]


def make_compare(*variables):
    alone = {"PATH": os.environ["PATH"]}  # without the flags of the make that runs the tests
    dry_run = ["make", "--dry-run", "compare", *variables]
    printed = subprocess.check_output(dry_run, cwd=ROOT, env=alone, text=True)
    return shlex.split(printed.splitlines()[-1])


def test_the_citation_has_the_packages_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == version


def test_the_readmes_commands_run(cli, examples):
    commands = [c for block in blocks("README.md", "sh") for c in block.splitlines()]
    ours = [shlex.split(c, comments=True)[1:] for c in commands if c.startswith("ealb ")]
    assert {cli(*command)[0] for command in ours} == {0}


@pytest.mark.parametrize(
    ("walk", "statuses"), [("Validate", [0, 0, 1, 1]), ("From a spreadsheet", [0, 0, 0, 1, 0, 0])]
)
def test_the_tutorial_shows_real_output(cli, examples, monkeypatch, walk, statuses):
    monkeypatch.chdir(examples)
    assert replay(cli, blocks("docs/tutorial.md", "console", walk)) == statuses


def test_the_tutorial_goes_from_generating_to_a_table_and_a_plot(cli, examples, monkeypatch):
    monkeypatch.chdir(examples)
    [study], [table] = blocks("docs/tutorial.md", "yaml"), blocks("docs/tutorial.md", "latex")
    assert (examples / "study.yaml").read_text().endswith(study)
    assert replay(cli, blocks("docs/tutorial.md", "console", "Make the table")) == [0, 0]

    def without_costs(latex):
        return re.sub(r"& \d+\.\d{3,5} & \S+", "", latex)

    written = (examples / "made-study/by-order_strength.tex").read_text()
    assert_shows(without_costs(written), without_costs(table))
    assert (examples / "made-study/by-order_strength.pdf").read_bytes().startswith(b"%PDF")


def test_the_documented_patterns_read_the_documented_line():
    page = (ROOT / "docs/programs.md").read_text()
    read = yaml.safe_load(blocks("docs/programs.md", "yaml")[0])["solvers"]["theirs"]["read"]
    said = read_by_patterns(re.search("`(UB: .*?)`", page)[1], read)
    assert (said.figures, said.status, said.counters) == (
        {"stations": 12},
        "optimal",
        {"nodes": 340},
    )


def test_the_example_with_every_restriction_needs_a_station_more():
    line = ealb.read(ROOT / "examples/bicycle.yaml")
    assert (ealb.solve(line).stations, line.work / line.cycle) == (4, 3)


def test_the_api_example_runs():
    [code] = blocks("docs/api.md", "python")
    exec(code, {})


def test_the_api_reference_has_every_name_and_true_signatures():
    page = (ROOT / "docs/api.md").read_text()
    assert [name for name in ealb.__all__ if not re.search(rf"`{name}[`(]", page)] == []
    for name, shown in re.findall(r"^\| `(\w+)(\(.*?\))` \|", page, re.M):
        signature = inspect.signature(getattr(ealb, name))
        bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
        pattern = re.escape(shown).replace(re.escape("..."), ".+")
        assert re.fullmatch(pattern, str(inspect.Signature(bare))), name


def test_the_plug_in_example_runs(cli, tmp_path, monkeypatch):
    [code] = blocks("docs/studies.md", "python")
    (tmp_path / "first_fit.py").write_text(code)
    monkeypatch.syspath_prepend(tmp_path)
    [command] = [block for block in blocks("docs/studies.md", "sh") if "first_fit" in block]
    assert cli(*shlex.split(command)[1:])[0] == 0
    assert ",first_fit.solve,feasible," in (tmp_path / "results" / "results.csv").read_text()


def test_the_format_examples_are_one_instance(tmp_path):
    for language in ("yaml", "csv"):
        (tmp_path / f"pump.{language}").write_text(*blocks("docs/formats.md", language))
    with pytest.warns(ealb.InputWarning, match="a total"):
        assert ealb.read(tmp_path / "pump.yaml") == ealb.read(tmp_path / "pump.csv")


def test_the_trace_example_is_real():
    lines = []
    ealb.solve(line(10, [6, 5, 4]), "bnb", trace=lines.append)
    assert blocks("docs/algorithm.md", "")[0].splitlines() == lines[:14]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
