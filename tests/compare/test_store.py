"""Stored results: resuming, sharing a folder, and opening what an earlier release wrote."""

import errno
import fcntl
import json
import shutil
import signal
from collections import Counter
from decimal import Decimal
from pathlib import Path

import pytest

import ealb
from compare.storing.folder import Store
from ealb_core.model.digest import digest
from ealb_core.model.numbers import to_json
from instances.drafts.reading import Reading
from instances.sets import read_set
from tests.cases import line
from tests.processes import lines, start, wait_until

FORMAT_1 = Path(__file__).with_name("format-1")
QUICK = len(read_set(["quick"], Reading()).entries)


def command(folder, nap):
    return "compare", "quick", "--solver", f"tests.solvers.gives_up:log={folder / 'log'},nap={nap}"


def study(folder, nap):
    return start("ealb", *command(folder, nap), cwd=folder)


def stored_names(folder):
    return Counter(
        json.loads(text)["instance"] for text in lines(folder / "results" / "runs.jsonl")
    )


@pytest.mark.parametrize(
    ("how", "status"),
    [(signal.SIGINT, 130), pytest.param(signal.SIGKILL, -9, marks=pytest.mark.soak)],
)
def test_the_same_command_resumes_and_repeats_no_finished_run(cli, tmp_path, how, status):
    first = study(tmp_path, 0.05)
    wait_until(lambda: len(lines(tmp_path / "results" / "runs.jsonl")) >= 3)
    first.send_signal(how)
    assert first.wait() == status
    finished = stored_names(tmp_path)
    assert cli(*command(tmp_path, 0.05))[0] == 0
    started = Counter(text.split()[1] for text in lines(tmp_path / "log"))
    assert {started[name] for name in finished} == {1}
    assert list(stored_names(tmp_path).values()) == [1] * QUICK


@pytest.mark.soak
def test_two_studies_in_one_folder_do_not_corrupt_it(tmp_path):
    assert [one.wait() for one in [study(tmp_path, 0.02), study(tmp_path, 0.021)]] == [0, 0]
    assert list(stored_names(tmp_path).values()) == [2] * QUICK


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_will_do(tmp_path, monkeypatch, code):
    def refuse(*_):
        raise OSError(code, "no locks")

    class WaitingError(Exception):
        pass

    def give_up(text):
        raise WaitingError(text)

    monkeypatch.setattr(fcntl, "flock", refuse)
    for _ in range(2):
        second = Store(tmp_path).locked(give_up)
        with Store(tmp_path).locked(give_up), pytest.raises(WaitingError, match="remove"):
            second.__enter__()


def test_a_half_written_line_is_run_again_and_harms_no_other(tmp_path):
    both = [line(10, [5]), line(10, [6, 6])]
    ealb.compare(both, "bnb", out=tmp_path)
    whole, cut = lines(tmp_path / "runs.jsonl")
    (tmp_path / "runs.jsonl").write_text(f"{whole}\n{cut[:100]}")
    with pytest.warns(ealb.InputWarning, match="line 2"):
        assert ealb.compare(both, "bnb", out=tmp_path).missing == 0
    first, second, third = lines(tmp_path / "runs.jsonl")
    assert (first, second, json.loads(third)["stations"]) == (whole, cut[:100], 2)


def test_a_changed_instance_option_or_limit_is_run_again(tmp_path):
    given = {"sets": line(10, [5, 5]), "solvers": "bnb", "out": tmp_path}
    same = [{}, {}, {"time_limit": 10.0}]
    changed = [
        {"sets": line(10, [6, 6])},
        {"solvers": "bnb:rule=fifo"},
        {"objective": "time"},
        {"time_limit": 3},
        {"memory_limit": 500},
        {"fresh": True},
    ]
    for runs, change in [*((1, change) for change in same), *enumerate(changed, 2)]:
        [run] = ealb.compare(**given | change).rows[0].runs.values()
        stored = Store(tmp_path).runs()
        assert (len(stored), len(lines(tmp_path / "results.csv"))) == (runs, 2), change
        assert run.usage.wall_seconds == stored[-1].usage.wall_seconds


@pytest.mark.usefixtures("new_hosts")
def test_a_changed_plug_in_is_run_again(cli, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    for status in ("unknown", "infeasible"):
        (tmp_path / "changing.py").write_text(
            f"import ealb\ndef solve(*_): return ealb.Result({status!r})"
        )
        cli("compare", "quick/plain-10", "--solver", "changing.solve")
    assert [run.result.status for run in Store(tmp_path / "results").runs()] == [
        "unknown",
        "infeasible",
    ]


def test_results_of_format_1_open_whole(tmp_path):
    shutil.copytree(FORMAT_1, tmp_path, dirs_exist_ok=True)
    for run, text in zip(Store(tmp_path).runs(), lines(tmp_path / "runs.jsonl"), strict=True):
        old, new = json.loads(text), json.loads(to_json(run.to_dict()))
        assert old.pop("known").items() <= new["known"].items()
        assert old.items() <= new.items()
    comparison = ealb.report(tmp_path)
    assert comparison.missing == 0
    assert [row.evidence for row in comparison.rows] == ["bbr and cpsat", "shared test"]
    result = comparison.rows[0].runs["bbr"].result
    assert result.time == Decimal("0.425")

    instance = ealb.read(tmp_path / "glued.yaml")
    assert digest(instance) == comparison.rows[0].subject.digest
    assert ealb.check(instance, result) == []


def test_a_report_can_be_made_from_the_runs_alone(tmp_path):
    shutil.copy(FORMAT_1 / "runs.jsonl", tmp_path)
    assert list(ealb.report(tmp_path).verdicts.values()) == ["agree", "unconfirmed"]


def test_a_later_format_is_refused_and_left_alone(tmp_path):
    (tmp_path / "runs.jsonl").write_text('{"format": 2}\n')
    with pytest.raises(ealb.InputError, match="upgrade"):
        ealb.compare(line(10, [5]), "bnb", out=tmp_path)
    assert lines(tmp_path / "runs.jsonl") == ['{"format": 2}']
