"""What is shown on standard error while a long command works."""

import io
import sys
from decimal import Decimal

import pytest

from ealb.terminal import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def use_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    return terminal


@pytest.mark.parametrize(("quiet", "shown"), [(-1, True), (3600, False)])
def test_only_a_long_solve_shows_its_best_value_and_bound(monkeypatch, quiet, shown):
    terminal = use_terminal(monkeypatch)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", quiet)
    with progress.solve_progress(enabled=True) as update:
        update(Decimal("12.5"), 11)
    assert ("best 12.5, bound 11" in terminal.getvalue()) is shown


def test_a_counter_is_a_bar_on_a_terminal(monkeypatch):
    terminal = use_terminal(monkeypatch)
    with progress.counter("runs") as update:
        update(3, 4)
    assert "3/4" in terminal.getvalue()


def test_a_log_gets_the_first_count_and_the_last_but_not_each_one(capsys):
    with progress.counter("runs") as update:
        for done in range(1, 5):
            update(done, 4)
    assert capsys.readouterr().err == "1 of 4 runs\n4 of 4 runs\n"
