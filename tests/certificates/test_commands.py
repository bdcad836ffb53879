"""`ealb solve --certificate` and `ealb verify`."""

import errno
import json
import math
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest

import ealb
from certificates.prover import budget
from certificates.verifier import clock, compiled, states
from tests.cases import line

TABLE = "task,time,predecessors\na,6,\nb,6,a\nc,6.5,\n"


@pytest.mark.parametrize("name", ["proof.json", "proof.json.gz"])
def test_a_certificate_is_written_and_verified(cli, name):
    assert cli("solve", "quick/gearbox", "--certificate", name)[0] == 0
    assert (Path(name).read_bytes()[:1] == b"{") == name.endswith("json")
    assert cli("verify", "quick/gearbox", name) == (
        0,
        "verified: optimal, 10 stations at cycle 60\n",
        "",
    )
    status, out, _ = cli("verify", "quick/gearbox", name, "--cycle", 120)
    assert (status, out.split(":")[:2]) == (1, ["refused", " the balance"])


@pytest.mark.parametrize(
    ("asked", "again", "said"),
    [
        (["--cycle", 10, "--objective", "time"], ["--cycle", 10], "optimal, time 26 at cycle 10"),
        (["--stations", 2], [], "optimal, cycle 12 on 2 stations, in steps of 0.1"),
        (["--stations", 2, "--step", 5], [], "optimal, cycle 15 on 2 stations, in steps of 5"),
        (
            ["--cycle", 20, "--objective", "cycle"],
            [],
            "optimal, cycle 18.5 on 1 station, in steps of 0.1",
        ),
        (["--cycle", 5], ["--cycle", 5], "infeasible at cycle 5"),
    ],
)
def test_the_verdict_states_the_question(cli, asked, again, said):
    Path("line.csv").write_text(TABLE)
    cli("solve", "line.csv", *asked, "--certificate", "proof.json")
    assert cli("verify", "line.csv", "proof.json", *again)[:2] == (0, f"verified: {said}\n")


def test_a_certificate_needs_no_balance(cli):
    Path("line.csv").write_text(TABLE)
    Path("proof.json").write_text('{"format": 1, "objective": "stations", "lower_bound": 2}')
    said = "verified: a lower bound of 2 stations at cycle 10; no balance is given\n"
    assert cli("verify", "line.csv", "proof.json", "--cycle", 10)[:2] == (0, said)


def test_a_failure_to_certify_is_said_and_keeps_the_balance(cli, monkeypatch):
    Path("line.csv").write_text(TABLE)
    monkeypatch.setattr(budget.Budget, "must_stop", lambda _: True)
    status, out, err = cli("solve", "line.csv", "--cycle", 10, "--json", "--certificate", "p.json")
    assert (status, json.loads(out)["stations"], Path("p.json").exists()) == (1, 3, False)
    assert "No certificate was written: time limit; --certify-time-limit raises it." in err


def test_a_long_check_shows_progress(cli, monkeypatch):
    monkeypatch.setattr("ealb.commands.certificates._QUIET_SECONDS", -1)
    folder = Path(__file__).with_name("format-1")
    status, _, err = cli("verify", folder / "halves.yaml", folder / "halves.json.gz")
    assert (status, err.endswith(" states\n")) == (0, True)


def test_the_limit_for_certifying_covers_the_verifier(monkeypatch):
    monkeypatch.setattr(budget.Budget, "left", lambda _: 60)
    monkeypatch.setattr(clock.Clock, "left", lambda self: 60 if self._end == math.inf else 0)
    instance = line(10, [6, 6, 6])
    assert ealb.certify(instance, ealb.solve(instance), time_limit=None)
    with pytest.raises(ealb.NoProofError, match=r"^time limit$"):
        ealb.certify(instance, ealb.solve(instance), time_limit=60)


def test_without_a_writable_cache_compiling_is_not_said_to_be_done_once(monkeypatch):
    assert compiled.NOTICE.endswith("This is done once.")
    monkeypatch.setattr(numba.core.caching._CacheLocator, "ensure_cache_path", _read_only)
    notice = runpy.run_path(compiled.__file__)["NOTICE"]
    assert notice.endswith("s. Set NUMBA_CACHE_DIR to keep the result.")


def _read_only(_):
    raise PermissionError


def _add_one(number):
    return number + 1


@pytest.mark.parametrize("fault", ["full disk", "index", "code", "index is a folder", "no folder"])
def test_a_cache_that_fails_costs_only_a_compilation(tmp_path, monkeypatch, fault):
    def no_space(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    if fault == "full disk":
        monkeypatch.setattr(numba.core.caching.IndexDataCacheFile, "_open_for_write", no_space)
    assert compiled.entry(_add_one)(1) == 2
    if fault in ("index", "code"):
        [file] = tmp_path.rglob("*.nbi" if fault == "index" else "*.nbc")
        file.write_bytes(b"damaged")
    elif fault == "index is a folder":
        [file] = tmp_path.rglob("*.nbi")
        file.unlink()
        file.mkdir()
    later_run = compiled.entry(_add_one)
    if fault == "no folder":  # it was there when the verifier was loaded
        shutil.rmtree(tmp_path)
        tmp_path.touch()
    assert later_run(2) == 3
    assert not later_run.stats.cache_hits


@pytest.mark.parametrize(
    ("error", "said"),
    [(MemoryError, "the memory ran out"), (OSError, "the check failed with the error above")],
)
def test_a_check_that_fails_is_undecided_and_not_refused(cli, monkeypatch, error, said):
    def fail(*_):
        raise error

    monkeypatch.setattr(states, "expand", fail)
    folder = Path(__file__).with_name("format-1")
    status, out, _ = cli("verify", folder / "halves.yaml", folder / "halves.json.gz")
    assert (status, out.startswith(f"undecided: {said}")) == (3, True)


def test_a_users_own_certificates_module_is_named(tmp_path):
    (tmp_path / "certificates.py").write_text("raise SystemExit('it was run')")
    code = """if True:
        import ealb
        for name in ("certify", "verify"):
            try:
                getattr(ealb, name)(None, None)
            except ImportError as error:
                print(error)
    """
    said = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert said.count("certificates.py hides the package 'certificates'") == 2
