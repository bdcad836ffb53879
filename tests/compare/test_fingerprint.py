"""A stored run's hash covers the code that can change its answer, and no other."""

import shutil
import subprocess
import sys

import pytest

from compare.solvers import fingerprint, registry

SOLVERS = ("bnb", "bbr", "cpsat", "mip")


@pytest.fixture
def copy(tmp_path, monkeypatch):
    """A copy of our source, which the hashes are then taken of."""
    for package in fingerprint.OUR_PACKAGES:
        ignore = shutil.ignore_patterns("__pycache__", "*.yaml")
        shutil.copytree(fingerprint.ROOT / package, tmp_path / package, ignore=ignore)
    monkeypatch.setattr(fingerprint, "ROOT", tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("edited", "repeated"),
    [
        ("instances", ()),
        ("compare/reporting", ()),
        ("bnb/smoothing", ()),
        ("bnb/paper", ("bnb",)),
        ("bnb/bbr/kernel", ("bbr",)),
        ("formulations/models", ("cpsat", "mip")),
        ("ealb_core/solving", SOLVERS),
        ("ealb_core/answers", SOLVERS),
    ],
)
def test_an_edit_repeats_only_the_runs_that_it_can_change(copy, edited, repeated):
    before = {name: registry.load(name).fingerprint() for name in SOLVERS}
    for file in (copy / edited).rglob("*.py"):
        file.write_bytes(file.read_bytes() + b"# edited\n")
    changed = [name for name in SOLVERS if registry.load(name).fingerprint() != before[name]]
    assert tuple(changed) == repeated


def test_opening_stored_results_loads_no_table_reader():
    program = (
        "import sys, ealb, compare.storing.folder; ealb.Comparison, ealb.report\n"
        "print([name for name in sys.modules if name.startswith('instances.tables')])"
    )
    shown = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert shown.stdout == "[]\n", shown.stderr
