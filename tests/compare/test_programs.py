"""Any program as a solver: the file that it gets, what is read from it, and how it can fail."""

import json
import shutil
import sys
import time
from decimal import Decimal
from pathlib import Path

import psutil
import pytest
import yaml

import ealb
from compare.programs import process
from compare.programs.answer import answer_of
from compare.programs.instance_files import Format, file_text, why_not_held
from compare.programs.program import Command, Program
from compare.running import host
from compare.running.job import ProgramJob
from compare.storing.folder import Store
from compare.storing.records import Conditions, Slot, Subject, Unchecked
from ealb import Enclave, Instance, Objective, Operation
from ealb_core.model.digest import digest
from instances.files.known import Known
from tests.conftest import ROOT
from tests.processes import is_alive, lines, wait_until

needs_sh = pytest.mark.skipif(not shutil.which("sh"), reason="there is no sh")

# The file's numbering is a=1, b=2, c=3, which is not the order of the rows. The optimum is 2.
LINE = Instance(9, [Operation("c", 4, "b"), Operation("b", 5, "a"), Operation("a", 6)], name="abc")
COUNT = {"stations": r"UB: (\d+)", "lower_bound": r"LB: (\d+)", "infeasible": "no way"}
BALANCE = COUNT | {"assignment": r"^S(?P<station>\d+):(?P<operations>.*)", "optimal": "done"}


@pytest.fixture
def answer(tmp_path):
    """What a study makes of a program's output."""

    def read(text, patterns, status=0, line=LINE, objective="stations", format="alb", growth=()):
        (tmp_path / "output.txt").write_bytes(text.encode())
        program = Program(Command((), (), ()), Format(format), patterns)
        ended = process.Exit(status, 3.0, "stopped" if status is None else "", growth)
        return answer_of(program, line, Objective(objective), tmp_path, ended)

    return read


@pytest.fixture
def study(tmp_path):
    """Runs these solvers on the line from a study file, and gives the comparison."""
    ealb.write(LINE, tmp_path / "abc.yaml")

    def run(solvers, sets="abc.yaml", **settings):
        content = {"sets": sets, "solvers": solvers, **settings}
        (tmp_path / "study.yaml").write_text(yaml.safe_dump(content, sort_keys=False))
        return ealb.study(tmp_path / "study.yaml")

    return run


def shell(script, read=COUNT, **settings):
    return {"command": ["sh", "-c", script, "sh", "{instance}"], "read": read, **settings}


def test_the_alb_file_is_as_published_codes_read_it():
    assert file_text(Format.ALB, LINE.replace(stations=5), Objective.STATIONS).split("\n") == [
        *("<number of tasks>", "3", "<cycle time>", "09", "<order strength>", "1.000"),
        *("<task times>", "1 6", "2 5", "3 4", "<precedence relations>", "1,2", "2,3", "<end>", ""),
    ]
    assert file_text(Format.IN2, LINE, Objective.STATIONS) == "3\n6\n5\n4\n1,2\n2,3\n-1,-1\n"
    least_cycle = file_text(Format.ALB, LINE.replace(stations=2), Objective.CYCLE)
    assert "<number of stations>\n02\n" in least_cycle
    assert "cycle" not in least_cycle


@pytest.mark.parametrize("format", [Format.JSON, Format.YAML])
@pytest.mark.parametrize(
    "source", [ROOT / "examples/bicycle.yaml", "quick/gearbox", "quick/decimals"]
)
def test_our_formats_hold_the_whole_instance_and_not_its_name(tmp_path, format, source):
    line, file = ealb.read(source), tmp_path / format.file_name
    file.write_text(file_text(format, line, Objective.STATIONS))
    assert (digest(ealb.read(file)), ealb.read(file).name) == (digest(line), "instance")


@pytest.mark.parametrize(
    ("changes", "held_by"),
    [
        ({"enclaves": [Enclave("E", "divisible", ["a", "b"])]}, {"json", "yaml"}),
        ({"cycle": Decimal("9.5")}, {"json", "yaml"}),
        ({"operations": [Operation("a", 1, zone="wet")]}, {"json", "yaml"}),
        ({"apart": [["a", "b"]]}, {"json", "yaml", "alb-linked"}),
        ({}, set(Format)),
    ],
)
def test_a_format_takes_only_what_it_can_hold(changes, held_by):
    line = LINE.replace(**changes)
    assert {f for f in Format if not why_not_held(f, line, Objective.STATIONS)} == held_by


@pytest.mark.parametrize(
    "pattern", [r"verified_optimality (\d)", "verified_optimality 1", "verified_optimality"]
)
@pytest.mark.parametrize("verified", [0, 1])
def test_optimality_is_claimed_only_where_the_program_says_yes(answer, pattern, verified):
    text = f"LB: 1 UB: 3\nLB: 1 UB: 2 verified_optimality {verified} nodes: 7\n"
    found = answer(text, COUNT | {"optimal": pattern, "nodes": r"nodes: (\d+)"})
    assert found.unchecked == Unchecked(2, 1 + verified, optimal=bool(verified))
    assert (found.result.status, found.result.value) == ("unknown", None)
    assert found.result.counters == {"nodes": 7}


@pytest.mark.parametrize(
    ("text", "status", "expected", "message"),
    [
        ("UB: 2\n", 0, Unchecked(2), ""),
        ("LB: 2\r\nUB: 2\r\n", 0, Unchecked(2, 2, optimal=True), ""),
        ("no way\n", 1, Unchecked(infeasible=True), "exit status 1"),
        ("UB: 3 out of states\n", 1, Unchecked(3), "exit status 1"),
        ("UB: 3\n", None, Unchecked(3), "stopped; its output ends: UB: 3"),
        ("UB: 13\nUB: 1", None, Unchecked(13), "stopped"),
        ("thinking\n", None, None, "stopped; its output ends: thinking"),
        ("UB: 3\nTraceback\n", 1, "error", "exit status 1; its output ends: UB: 3 | Traceback"),
        ("UB: 2 done\n", 1, "error", "exit status 1"),
        ("UB: 3\n", 3, "error", "exit status 3"),
        ("UB: 3\n", -11, "error", "SIGSEGV"),
        ("upper bound 3\n", 0, "error", "no balance; its output ends: upper bound 3"),
        ("", 0, "error", "it printed nothing"),
        ("LB: 2 done\n", 0, "error", "says optimal, and gives no `stations`"),
        ("UB: 0\n", 0, "error", "cannot be 0"),
    ],
)
def test_each_ending_is_recorded(answer, text, status, expected, message):
    found = answer(text, BALANCE, status)
    assert ("error" if found.result.status == "error" else found.unchecked) == expected
    assert message in found.result.message


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("S1: 1\nS2: 2 3\n", 0),
        ("S0: [1]\nS1: [2, 3]\n", 0),
        ("S2: 3\nS1: 1\nS2: 2\n", 0),
        ("S1: 1\nS2: 2\nS3: 3\nS1: 1\nS2: 2,3\n", 0),
        ("S1: 1\nS2: 2 3\nS1: 1\n", None),
        ("UB: 3\nS1: 1\nS2: 2\nS3: 3\nS1: 1\nS2: 2 3\n", None),
    ],
)
def test_a_balance_comes_back_under_the_operations_own_ids(answer, text, status):
    found = answer(text, BALANCE, status)
    assert {p.id: p.station for p in found.result.balance} == {"a": 1, "b": 2, "c": 2}
    assert (found.result.status, found.unchecked, found.faults) == ("feasible", None, ())
    assert found.result.stations is None


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("S1: 1 2 3\n", "station 1"),
        ("S1: 2 3\nS2: 1\n", "'a'"),
        ("S1: 1\nS2: 2\n", "'c' has no station"),
        ("S1: 1\nS2: 1 2 3\n", "placed twice"),
        ("S1: 1\nS2: 2 3\nS3: 3\n", "has no station"),
        ("S1: 0\nS2: 1 2\n", "no operation '0'"),
    ],
)
def test_an_invalid_balance_is_a_fault_and_is_not_mended(answer, text, fault):
    found = answer(text + "UB: 2 done\n", BALANCE)
    assert found.result.balance is found.unchecked is None
    assert fault in found.faults[0]


def test_a_least_cycle_is_that_of_the_printed_balance(answer):
    line = LINE.replace(cycle=None, stations=2)
    result = answer("S1: 1\nS2: 2 3\ndone", BALANCE, line=line, objective="cycle").result
    assert (result.status, result.cycle, result.lower_bound) == ("optimal", 9, 9)


def test_json_may_follow_a_log_and_give_stations_or_start_times(answer):
    operations = [{"id": n, "station": station} for n, station in ((1, 1), (2, 2), (3, 2))]
    by_station = json.dumps({"status": "optimal", "operations": operations}, indent=2)
    assert answer('{"stations": 3}\nlog\n' + by_station, None).result.balance.stations(9) == 2
    ours = json.dumps(ealb.solve(LINE).to_dict())
    assert ealb.check(LINE, answer(ours, None, format="yaml").result.balance) == []
    assert answer('{"stations": 2, "optimal": true}', None).unchecked == Unchecked(2, 2, True)
    for bad in ("two", '{"operations": 3}', '{"stations": "two"}', '{"status": "fine"}'):
        assert answer(bad, None).result.status == "error"


def test_progress_has_the_times_at_which_the_lines_came(answer):
    found = answer("é LB: 1\nUB: 4\nUB: 3\n", COUNT, growth=[(0.5, 9), (1.5, 15)])
    assert found.progress == ((0.5, None, 1), (1.5, 4, 1), (3.0, 3, 1))
    assert answer("LB: 1 UB: 4", COUNT).progress == ()


@needs_sh
def test_a_bare_count_can_contradict_and_confirms_nothing_on_its_own(study):
    assert study({"right": shell("echo LB: 2 UB: 2")}).verdicts == {"abc": "unconfirmed"}
    assert study({"ours": "bbr", "right": shell("echo LB: 2 UB: 2")}).verdicts == {"abc": "agree"}
    assert study({"ours": "bbr", "low": shell("echo UB: 1")}).verdicts == {"abc": "disagree"}
    assert study({"ours": "bbr", "high": shell("echo LB: 3")}).verdicts == {"abc": "disagree"}


@needs_sh
def test_a_printed_balance_is_a_proof_if_its_count_is_true(study):
    script = "printf 'S1: 1\\nS2: 2 3\\nUB: %d done'"
    assert study({"ours": "bbr", "p": shell(f"{script} 2", BALANCE)}).verdicts == {"abc": "agree"}
    [row] = study({"p": shell(f"{script} 3", BALANCE)}).rows
    assert "states stations 3" in row.reasons[0]


@needs_sh
def test_a_crash_or_a_hang_costs_no_other_run(study, tmp_path):
    hang = f"trap '' TERM; echo $$ > {tmp_path}/pid; echo UB: 3; sleep 60"
    solvers = {"crash": shell("echo oops >&2; kill -SEGV $$"), "hang": shell(hang), "ours": "bbr"}
    began = time.monotonic()
    runs = study(solvers, time_limit=0.2).rows[0].runs
    assert time.monotonic() - began < 50
    assert "SIGSEGV" in runs["crash"].failure
    assert runs["crash"].failure.endswith("oops")
    assert (runs["hang"].failure, runs["hang"].unchecked.value) == ("", 3)
    assert runs["hang"].result.message == "stopped after the time limit; its output ends: UB: 3"
    assert not psutil.pid_exists(int((tmp_path / "pid").read_text()))
    assert runs["ours"].result.proved


def test_a_program_is_held_to_the_memory_limit(study):
    hog = "print('growing'); import time; held = b'x' * 200_000_000; time.sleep(60)"
    solvers = {"hog": {"command": ["{python}", "-c", hog], "read": COUNT}}
    result = study(solvers, memory_limit=50).rows[0].runs["hog"].result
    assert result.message == "stopped at the memory limit; its output ends: growing"


@pytest.mark.skipif(not shutil.which("yes"), reason="there is no yes")
def test_endless_output_is_cut_off(tmp_path, monkeypatch):
    monkeypatch.setattr(process, "OUTPUT_LIMIT", 1000)
    (file := tmp_path / "instance.alb").touch()
    ended = process.run_program(["yes"], file, host.allowed_seconds(30), errors_apart=False)
    assert (ended.status, "of output" in ended.cause) == (None, True)


def test_a_program_gets_its_words_as_typed_in_an_empty_folder(study, tmp_path):
    (tmp_path / "tell.py").write_text(
        "import json, os, sys\n"
        "told = [*sys.argv[1:], os.listdir(), sys.stdin.readline()]\n"
        "print(json.dumps({'stations': 2, 'message': json.dumps(told)}))\n"
        "open('litter', 'w')"
    )
    words = ["$HOME; ls *", "-t{time_limit}", "{cycle}", "{seed}", "{{seed}}"]
    study({"p": {"command": [sys.executable, "tell.py", *words]}}, seeds=[7, 8], time_limit=5)
    assert [json.loads(run.result.message) for run in Store(tmp_path / "results").runs()] == [
        ["$HOME; ls *", "-t5", "9", seed, "{seed}", [], "<number of tasks>\n"] for seed in "78"
    ]


@needs_sh
def test_runs_are_repeated_once_the_program_or_a_file_of_its_changes(study, tmp_path):
    files = {"solver": '#!/bin/sh\ncat "${1#*=}"\n', "answer.txt": "UB: 2\n", "library": ""}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "solver").chmod(0o755)
    solvers = {"p": {"command": ["./solver", "--in=answer.txt"], "read": COUNT, "files": "library"}}
    stored = []
    for changed in (None, None, *files):
        if changed:
            (tmp_path / changed).write_text(files[changed] + "\n")
        assert study(solvers).rows[0].runs["p"].unchecked.value == 2
        stored.append(len(Store(tmp_path / "results").runs()))
    assert stored == [1, 1, 2, 3, 4]


@needs_sh
def test_one_program_under_two_names_is_one_proof(study, tmp_path):
    for name in ("one.sh", "two.sh"):
        (tmp_path / name).write_text(f"printf 'S1: 1\\nS2: 2 3\\ndone' # {name}")

    def verdict(*commands):
        solvers = {command: {"command": command, "read": BALANCE} for command in commands}
        return study(solvers).verdicts["abc"]

    assert verdict("sh one.sh -a", "sh one.sh -b") == "unconfirmed"
    assert verdict("sh one.sh", "sh two.sh") == "agree"


@needs_sh
def test_a_program_is_left_out_where_its_format_falls_short(study):
    comparison = study({"p": shell("echo UB: 9")}, sets=["abc.yaml", "quick/gearbox"])
    assert [list(row.runs) for row in comparison.rows] == [["p"], []]
    assert comparison.rows[1].subject.left_out == {"p": "format alb has no enclaves"}
    assert comparison.exit_status == 0


@needs_sh
def test_an_interrupted_run_leaves_no_process_and_no_folder(tmp_path):
    script = f'echo $$ "$PWD" > {tmp_path}/where; exec sleep 60'
    program = Program(Command.find(["sh", "-c", script], tmp_path), read=COUNT)
    slot = Slot(Subject("abc", "", 3, Known()), "p", program.fingerprint(), Conditions())
    (own := host.Host()).begin(ProgramJob(slot, LINE, program))
    try:
        wait_until(lambda: lines(tmp_path / "where"))
    finally:
        own.close()
    pid, folder = lines(tmp_path / "where")[0].split(maxsplit=1)
    wait_until(lambda: not is_alive(int(pid)))
    assert not Path(folder).parent.exists()
