"""A study from a file: its keys, its mistakes, its seeds, and what is resumed."""

import pytest

import ealb
from compare.solvers.progress import ProgressRecorder
from compare.storing.folder import Store

PLUG_IN = """
import ealb

def solve(instance, options):
    options.progress(9, 1)
    options.progress(float("inf"), 2)
    return ealb.Result("unknown", counters={"seed": int(options.params.get("seed", -1))})
"""


@pytest.fixture
def file(tmp_path):
    """Writes a study file, in a folder that is not the current one."""

    def write(text):
        (tmp_path / "paper").mkdir(exist_ok=True)
        (tmp_path / "paper/mine.yaml").write_text(text)
        return tmp_path / "paper/mine.yaml"

    return write


def stored(tmp_path):
    return Store(tmp_path / "paper/results").runs()


def test_a_study_file_makes_the_runs_that_compare_makes(cli, file, tmp_path):
    path = file("# mine\nsets: quick/plain-10\nsolvers: [bnb, bbr]\ntime-limit: 7\nstrict: yes\n")
    assert cli("study", path)[0] == 0
    assert (tmp_path / "paper/results/mine.yaml").read_text() == path.read_text()
    words = "quick/plain-10", "--solver", "bnb,bbr", "--time-limit", 7, "--out", "paper/results"
    assert "Reusing 2 runs" in cli("compare", *words)[2]


def test_the_names_are_free_and_two_of_one_solver_are_one_proof(file, tmp_path):
    path = file("sets: quick/plain-10\nsolvers: {Ours-1: bbr, bnb: 'bbr:threads=1'}")
    [row] = ealb.study(path).rows
    assert (list(row.runs), row.verdict) == (["Ours-1", "bnb"], "unconfirmed")
    assert ealb.report(tmp_path / "paper/results").plan.spec_of("bnb") == "bbr:threads=1"
    assert ealb.study(file("sets: quick/plain-10\nsolvers: {Ours-1: bnb}")).unused == 2


def test_options_override_the_file(cli, file, tmp_path):
    path = file("sets: quick\nsolvers: {a: bbr, b: mip}\ntime_limit: 7\nrepeat: 2\nstrict: true")
    words = "study", path, "quick/plain-10", "--solver", "a", "--repeat", 1, "--cycle", 200
    assert (cli(*words, "--out", "here")[0], cli(*words, "--no-strict")[0]) == (1, 0)
    [run] = Store(tmp_path / "here").runs()
    assert (run.origin.spec, run.slot.conditions.time_limit, run.result.cycle) == ("bbr", 7, 200)
    with pytest.raises(TypeError, match="timelimit"):
        ealb.study(path, timelimit=3)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ("time_limt: 5", "line 2: unknown key 'time_limt'.*did you mean 'time_limit'"),
        ("time_limit: soon", "line 2: `time_limit` takes a number"),
        ("time_limit: 0", "line 2: `time_limit` must be greater than 0"),
        ("jobs: 0", "line 2: jobs must be"),
        ("sets: quick", "line 2: the key 'sets' is repeated"),
        ("seeds: [1,\n  x]", "line 3: `seeds` takes a whole number"),
        ("seeds: [1, 1]", "line 2: a seed is given twice"),
        ("objective: speed", "line 2: unknown objective"),
        ("by: [order_strenght]", "line 2: .*factor.* 'order_strength'"),
        ("cycle: fast", "line 2: .*cycle"),
        ("solvers: {}", "line 2: there are no solvers"),
        ("solvers:\n  a: bbr\n  b: bbx", "line 4: solver 'bbx': unknown solver"),
        ("solvers:\n  - bbr\n  - bbr:thread=2", "line 4: .*unknown key 'thread'"),
        ("solvers:\n  a: bbr\n  a: bnb", "line 4: the key 'a' is repeated"),
        ("solvers:\n  a: {format: alb}", "line 3: solver 'a' needs a SPEC, a `command` or a"),
        ("solvers:\n  a: {table: gone.csv}", "line 3: there is no file"),
        ("solvers:\n  a: {table: mine.yaml}", "line 3: .*has no header"),
        ("solvers:\n  a:\n    command: [./gone]", "line 4: there is no program './gone'"),
        ("solvers:\n  a:\n    command: [./mine.yaml]", "line 4: .*may not be executed"),
        ("solvers:\n  a:\n    command: [x, {instance}]", "line 4: .*put a placeholder in quotes"),
        ("solvers:\n  a:\n    command: '{python} {file}'", "line 4: unknown placeholder {file}"),
        ("solvers:\n  a:\n    command: '{python}'\n    format: in3", "line 5: unknown format"),
        (
            "solvers:\n  a:\n    command: '{python}'\n    read: {stations: '('}",
            "line 5: .*not a reg",
        ),
        (
            "solvers:\n  a:\n    command: '{python}'\n    read: {stations: x}",
            "line 5: .*needs a group",
        ),
        (
            "solvers:\n  a:\n    command: '{python}'\n    read: {optimal: x}",
            "line 3: .*needs the key",
        ),
        ('solvers:\n  a:\n    read: {stations: "(\\d)"}', "line 4: .*in single quotes"),
        ("out: [a", "not valid YAML"),
    ],
)
def test_a_mistake_is_named_with_its_line_before_any_run(file, tmp_path, mistake, message):
    with pytest.raises(ealb.InputError, match=f"mine.yaml: (line \\d: )?{message}"):
        ealb.study(file(f"sets: quick/plain-10\n{mistake}\n"))
    assert not (tmp_path / "paper/results").exists()


def test_a_missing_set_is_a_mistake_of_the_file(cli, file):
    status, _, errors = cli("study", file("sets:\n  - quick\n  - gone.csv"))
    assert (status, "line 3: there is no file, folder or bundled set" in errors) == (2, True)


def test_each_seed_reaches_a_plug_in_beside_the_file(cli, file, tmp_path):
    path = file("sets: quick/plain-10\nseeds: [4, 5]\nsolvers: {mine: seeded.solve, bnb: }")
    path.with_name("seeded.py").write_text(PLUG_IN)
    assert "The seeds do not reach bnb" in cli("study", path)[2]
    mine = [run for run in stored(tmp_path) if run.slot.solver == "mine"]
    assert [(run.slot.seed, run.result.counters["seed"]) for run in mine] == [(4, 4), (5, 5)]
    assert [point[1:] for point in mine[0].progress] == [(9, 1), (9, 2)]
    assert "Reusing 4 runs" in cli("study", path, "--seed", 5, "--seed", 4, "--seed", 6)[2]


def test_only_a_proved_run_is_kept_and_only_under_a_longer_limit(file, tmp_path):
    path = file("sets: quick/plain-10\nsolvers: {ours: bbr, open: unproved.solve}")
    path.with_name("unproved.py").write_text(PLUG_IN)
    for limit in (5, 50, 4):
        comparison = ealb.study(path, time_limit=limit)
        assert (comparison.missing, comparison.summaries[0].proved) == (0, 1)
    made = [(run.slot.solver, run.slot.conditions.time_limit) for run in stored(tmp_path)]
    assert made == [("ours", 5), ("open", 5), ("open", 50), ("ours", 4), ("open", 4)]


def test_a_long_progress_is_thinned_and_stays_close():
    recorder = ProgressRecorder()
    for step in range(1, 10_001):
        recorder.note(step / 100, 20_000 - step, step)
    points = recorder.points()
    assert len(points) < 60
    assert (points[0], points[-1]) == ((0.01, 19_999, 1), (100, 10_000, 10_000))
    for step in range(1, 10_001, 37):
        assert next(p.seconds for p in points if p.bound >= step) <= 1.2 * step / 100
