"""Showing that a long command is at work, on standard error.

The API reports progress through plain callbacks. The context managers here make those callbacks,
and clear the display when the work is over.
"""

import contextlib
import os
import sys
import time
from collections.abc import Callable, Iterator

from rich.console import Console
from rich.live import Live
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn
from rich.text import Text

from ealb.messages import say
from ealb_core.model.numbers import Time, plain

_QUIET_SECONDS = 1.0  # a solve shorter than this shows no progress
_LOG_SECONDS = 10.0  # between progress lines of a command whose output goes to a file


@contextlib.contextmanager
def stdout_to_stderr() -> Iterator[None]:
    """Send to standard error whatever a solver or its C libraries print inside the block."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)


@contextlib.contextmanager
def solve_progress(*, enabled: bool) -> Iterator[Callable[[Time | None, Time], None] | None]:
    """Yield the `progress` callback for `ealb.solve`, which keeps one line up to date.

    The line has the best value, the bound and the seconds. Yields None if there is no terminal.
    """
    if not (enabled and sys.stderr.isatty()):
        yield None
        return
    began, figures = 0.0, ""

    def update(value: Time | None, bound: Time) -> None:
        nonlocal began, figures
        began = began or time.monotonic()
        figures = f"best {'none yet' if value is None else plain(value)}, bound {plain(bound)}"

    def line() -> Text:
        elapsed = time.monotonic() - began
        shown = figures and elapsed > _QUIET_SECONDS
        return Text(f"{figures}, {elapsed:.0f} s (Ctrl-C keeps the best)" if shown else "")

    with Live(
        console=Console(stderr=True), get_renderable=line, transient=True, redirect_stdout=False
    ):
        yield update


@contextlib.contextmanager
def counter(noun: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a callback that takes how many are done and their total, as in "3 of 40 runs".

    It shows a bar on a terminal, and elsewhere prints a line now and then.
    """
    if sys.stderr.isatty():
        columns = (BarColumn(), MofNCompleteColumn(), noun, TimeElapsedColumn())
        with Progress(
            *columns, console=Console(stderr=True), transient=True, refresh_per_second=2
        ) as bar:
            task = bar.add_task("", total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    due = 0.0

    def log(done: int, total: int) -> None:
        nonlocal due
        if time.monotonic() >= due or done == total:
            due = time.monotonic() + _LOG_SECONDS
            say(f"{done} of {total} {noun}")

    yield log
