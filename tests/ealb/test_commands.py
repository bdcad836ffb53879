import json
import os
import pty
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

import ealb
from tests.cases import hard, line
from tests.processes import start

EXAMPLE = """
name: gearbox
cycle: 10
operations:
  - {id: a, time: 4}
  - {id: b, time: 16, after: [a]}
enclaves:
  - {id: leak-test, kind: indivisible, operations: [b], share_before: true, share_after: false}
"""


@pytest.fixture
def example(tmp_path):
    (tmp_path / "line.yaml").write_text(EXAMPLE)
    return "line.yaml"


@pytest.mark.parametrize("solver", ["bnb", "bbr", "cpsat", "mip", "tests.solvers.right"])
def test_json_is_one_object_and_nothing_else(cli, example, solver):
    status, out, _ = cli("solve", example, "--solver", solver, "--json")
    expected = {
        "instance": "gearbox",
        "solver": solver,
        "objective": "stations",
        "status": "optimal",
        "stations": 3,
        "time": 26,
        "lower_bound": 3,
        "operations": [
            {"id": "a", "station": 1, "start": 0, "finish": 4},
            {"id": "b", "station": 2, "start": 10, "finish": 26},
        ],
    }
    answer = json.loads(out)
    assert (status, {key: answer[key] for key in expected}, answer["seconds"] > 0) == (
        0,
        expected,
        True,
    )


def test_solve_shows_the_stations_and_the_lines_figures(cli, example):
    status, out, err = cli("solve", example)
    rows = [text.split() for text in out.splitlines()]
    assert (status, err, rows[0][:4]) == (0, "", ["gearbox:", "optimal,", "by", "bbr"])
    assert ["1", "4", "6", "a"] in rows
    assert ["3", "8", "2", "b", "leak-test"] in rows
    assert "Multiple station 2-3: leak-test, 2 workers" in out
    assert "efficiency 66.7%, lower bound 3, gap 0.0%" in out
    assert "balance delay 33.3%, smoothness index 4.00" in out


def test_solve_says_what_it_read_and_keeps_it_out_of_the_json(cli, tmp_path):
    (tmp_path / "t.csv").write_text("task,time,predecessors,notes\na,4,,x\nb,2.5,a,y\n")
    read = (
        "read 2 operations, 1 relation, 0 enclaves, total work 6.5; passed over the column 'notes'"
    )
    assert cli("solve", "t.csv", "--cycle", 5)[1].splitlines()[1] == read
    _, out, err = cli("solve", "t.csv", "--cycle", 5, "--json")
    assert (json.loads(out)["efficiency"], err) == (0.65, f"{read}\n")


def test_a_long_operation_is_named_and_parallel_cures_it(cli, tmp_path):
    (tmp_path / "t.csv").write_text("task,time,predecessors\na,4,\nweld,25,a\nc,11,\n")
    status, out, _ = cli("solve", "t.csv", "--cycle", 10)
    assert status == 1
    assert "'weld' takes 25, longer than the cycle 10, as does 'c'; --parallel" in out
    (tmp_path / "b.json").write_text(
        cli("solve", "t.csv", "--cycle", 10, "--parallel", "--json")[1]
    )
    assert cli("check", "t.csv", "b.json", "--parallel")[1].startswith("valid: 6 stations")


def test_check_takes_a_least_cycle_at_its_own_cycle_and_counts_the_stations(cli, tmp_path):
    (tmp_path / "t.csv").write_text("Nr,Dauer,Vor\na,4,\nb,3,a\nc,2,b\n")
    table = ["t.csv", *("--column", "id=Nr", "--column", "time=B", "--column", "after=Vor")]
    (tmp_path / "b.json").write_text(
        cli("solve", *table, "--stations", 2, "--step", 1.5, "--json")[1]
    )
    for more in ([], ["--stations", 2], ["--cycle", 100]):
        assert cli("check", *table, "b.json", *more)[:2] == (
            0,
            "valid: 2 stations at cycle 6, time 11\n",
        )
    assert cli("check", *table, "b.json", "--stations", 1)[1].startswith("stations: ")
    assert cli("check", *table, "b.json", "--step", 4)[1].startswith("step: ")


def test_a_file_with_stations_alone_is_solved_for_the_cycle(cli, tmp_path):
    (tmp_path / "t.yaml").write_text(EXAMPLE.replace("cycle: 10", "stations: 4"))
    assert "4 stations at cycle 6," in cli("solve", "t.yaml")[1]
    assert "3 stations at cycle 10," in cli("solve", "t.yaml", "--cycle", 10)[1]


def test_a_failed_back_end_is_shown_beside_the_balance(cli, example, monkeypatch):
    result = replace(ealb.solve(ealb.read(example), "bnb"), failure="it broke")
    monkeypatch.setattr(ealb, "solve", lambda *_, **__: result)
    assert cli("solve", example)[::2] == (0, "warning: the back end failed: it broke\n")


def test_solve_shows_ids_as_text(cli, tmp_path):
    ealb.write(
        ealb.Instance(5, [ealb.Operation("[red]x[/]", 1)], name="[bold]"), tmp_path / "t.yaml"
    )
    assert {"[bold]:", "[red]x[/]"} <= set(cli("solve", "t.yaml")[1].split())


def test_an_infeasible_line_gives_its_reason_and_exit_status_1(cli):
    status, out, _ = cli("solve", "quick/infeasible-re-entry")
    assert (status, "a -> x -> b" in out) == (1, True)


def test_check_takes_what_solve_prints_and_names_a_broken_rule(cli, example, tmp_path):
    printed = cli("solve", example, "--json")[1]
    (tmp_path / "b.json").write_text(printed)
    assert cli("check", example, "b.json")[:2] == (0, "valid: 3 stations, time 26\n")
    answer = json.loads(printed)
    answer["operations"][1].update(station=1, start=4, finish=20)
    (tmp_path / "b.json").write_text(json.dumps(answer))
    status, out, _ = cli("check", example, "b.json")
    assert (status, out[:3]) == (1, "R5:")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("solve gone.yaml", "gone.yaml: cannot be read"),
        ("solve line.yaml --solver bbn", "did you mean"),
        ("solve line.yaml --solver bnb:rul=lifo", "did you mean 'rule'"),
        ("solve line.yaml --solver bnb:rule=best", "rule cannot be 'best'"),
        ("solve line.yaml --solver no.such", "cannot be imported"),
        ("solve line.yaml --objective speed", "unknown objective"),
        ("solve line.yaml --cycle 0", "--cycle: the cycle must be greater than 0"),
        ("solve line.yaml --time-limit -1", "greater than 0"),
        ("solve line.yaml --time-limit nan", "greater than 0"),
        ("solve line.yaml --plot line.gif", "line.gif: a picture"),
        ("solve line.yaml --out line.ods", "line.ods: a result"),
        ("solve line.yaml --stations 0", "whole number from 1"),
        ("solve line.yaml --step 2", "--step is for objective cycle"),
        ("solve line.yaml --certificate line.yaml", "would be lost"),
        ("solve line.yaml --certify-time-limit 0", "--certify-time-limit: must be greater"),
        ("solve line.yaml --trace", "--solver bnb"),
        ("check line.yaml line.yaml", "line.yaml: line 5"),
        ("compare gone", "gone: cannot be read"),
        ("compare line.yaml --solver bnb --out line.yaml", "cannot be written"),
        ("report .", "no stored results"),
        ("convert line.yaml line.yaml", "would be lost"),
        ("export line.yaml model.doc", ".lp"),
        ("export quick/infeasible-too-long model.lp", "infeasible"),
        ("generate --out made --order-strength 2", "order strength"),
        ("fuzz --solver bnb", "two solvers"),
    ],
)
def test_bad_input_gets_one_message_and_exit_status_2(cli, example, tmp_path, words, message):
    status, out, err = cli(*words.split())
    assert (status, out, err.count("\n"), message in err) == (2, "", 1, True), err
    assert (tmp_path / example).read_text() == EXAMPLE


def test_convert_writes_any_input_as_our_yaml(cli, tmp_path):
    (tmp_path / "line.csv").write_text("task;duration;predecessors\na;1,5;-\nb;2;a\n")
    assert cli("convert", "line.csv", "out.yaml", "--cycle", "2,5")[0] == 0
    assert ealb.read(tmp_path / "out.yaml") == line(2.5, [1.5, 2], {"b": "a"})
    assert cli("convert", "out.yaml")[1] == (tmp_path / "out.yaml").read_text()


def test_generate_makes_sets_lays_enclaves_and_overwrites_nothing(cli, tmp_path):
    assert (
        cli("generate", "--out", "a", "--operations", 8, "--operations", 12, "--count", 2)[0] == 0
    )
    assert (
        cli("generate", "--out", "b", "--over", "a", "--enclaves", 2, "--kind", "divisible")[0] == 0
    )
    plain, laid = ealb.read(tmp_path / "a/n12-2.yaml"), ealb.read(tmp_path / "b/n12-2-e1.yaml")
    assert (laid.operations, [e.kind for e in laid.enclaves]) == (
        plain.operations,
        ["divisible"] * 2,
    )
    assert cli("generate", "--out", "a", "--operations", 12, "--seed", 1)[0] == 2
    assert ealb.read(tmp_path / "a/n12-2.yaml") == plain


def test_version_lists_the_solver_libraries(cli):
    assert {"ealb", "ortools", "pulp", "highspy", "numba"} <= set(cli("--version")[1].split())


def test_help_imports_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "ealb", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {text.split()[-1] for text in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "numba", "ortools", "pulp", "matplotlib", "yaml", "openpyxl"}


def test_every_public_name_exists():
    assert [getattr(ealb, name).__name__ for name in ealb.__all__] == ealb.__all__


@pytest.mark.parametrize(
    "solver", ["bnb", *(pytest.param(s, marks=pytest.mark.soak) for s in ("bbr", "cpsat", "mip"))]
)
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best(tmp_path, solver):
    ealb.write(hard(300 if solver == "bbr" else 120), tmp_path / "hard.yaml")
    ours, theirs = pty.openpty()
    words = (
        "solve",
        tmp_path / "hard.yaml",
        "--solver",
        solver,
        "--objective",
        "time",
        "--json",
        "--time-limit",
        8,
    )
    process = start(
        "ealb", *words, stdout=subprocess.PIPE, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    )
    os.close(theirs)
    shown = b""
    while b", bound " not in shown:
        shown += os.read(ours, 4096)
    process.send_signal(signal.SIGINT)
    answer = json.loads(process.communicate()[0])
    os.close(ours)
    assert (process.returncode, answer["status"], answer["message"]) == (
        0,
        "feasible",
        "interrupted",
    )


def test_a_long_solve_is_quiet_in_a_pipe(cli, tmp_path):
    ealb.write(hard(), tmp_path / "hard.yaml")
    assert cli("solve", "hard.yaml", "--time-limit", 1.3)[::2] == (0, "")
