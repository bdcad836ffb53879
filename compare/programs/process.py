"""Starting a program, with no shell, and waiting for its end.

This runs in the child of a host, which holds it to the limits from outside. The output goes to
files, so that the host still has it if the child has to be killed.
"""

import os
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ealb_core.model.limits import MB

OUTPUT_LIMIT = 64 * MB

_OUTPUT, _ERRORS = "output.txt", "errors.txt"
_POLL_SECONDS = 0.01
_TAIL_BYTES = 600


@dataclass(frozen=True)
class Exit:
    """How a program ended."""

    status: int | None  # negative for a signal; None if it was stopped at a limit
    seconds: float
    cause: str = ""  # why it was stopped
    growth: Sequence[tuple[float, int]] = ()  # the seconds by which the output had so many bytes


def run_program(
    arguments: Sequence[str], instance_file: Path, stop_after: float, *, errors_apart: bool
) -> Exit:
    """Run it in an empty folder beside the instance's file, which is also its standard input.

    After `stop_after` seconds it gets SIGTERM. What it prints is kept beside that file, too: both
    streams in their order, or with `errors_apart` each by itself. Raises `OSError` if it cannot
    be started.
    """
    folder = instance_file.parent
    with (
        instance_file.open("rb") as given,
        (folder / _OUTPUT).open("wb") as output,
        (folder / _ERRORS).open("wb") as errors,
    ):
        own_folder = tempfile.mkdtemp(dir=folder)
        began = time.perf_counter()
        process = subprocess.Popen(
            arguments,
            stdin=given,
            stdout=output,
            stderr=errors if errors_apart else output,
            cwd=own_folder,
            env=os.environ | {"PYTHONUNBUFFERED": "1", "PWD": own_folder},
        )
        watch = _Watch(process, output.fileno(), errors.fileno(), began, stop_after)
        watch.start()
        status = process.wait()
        seconds = time.perf_counter() - began
        watch.over.set()
        watch.join()
    return Exit(None if watch.cause else status, seconds, watch.cause, watch.growth)


def output_of(folder: Path) -> bytes:
    """What the program printed. Past the limit, the rest is cut off."""
    with (folder / _OUTPUT).open("rb") as file:
        return file.read(OUTPUT_LIMIT)


def describe_output(folder: Path) -> str:
    """The last lines that the program printed, as the end of a message."""
    lines: list[str] = []
    for path in filter(Path.is_file, (folder / _OUTPUT, folder / _ERRORS)):
        with path.open("rb") as file:
            file.seek(max(0, path.stat().st_size - _TAIL_BYTES))
            lines += file.read(_TAIL_BYTES).decode(errors="replace").splitlines()[-5:]
    tail = " | ".join(line.strip() for line in lines if line.strip())
    return f"its output ends: {tail}" if tail else "it printed nothing"


class _Watch(threading.Thread):
    """Notes how the output grows, and asks the program to stop at a limit."""

    def __init__(
        self, process: subprocess.Popen[bytes], output: int, errors: int, began: float, limit: float
    ) -> None:
        super().__init__(daemon=True)
        self._process, self._output, self._errors = process, output, errors
        self._began, self._limit = began, limit
        self.over = threading.Event()
        self.cause = ""
        self.growth: list[tuple[float, int]] = []

    def run(self) -> None:
        noted = 0
        while not self.over.wait(_POLL_SECONDS):
            size, seconds = os.fstat(self._output).st_size, time.perf_counter() - self._began
            if size > noted:
                self.growth.append((seconds, noted := size))
            if size + os.fstat(self._errors).st_size > OUTPUT_LIMIT:
                self.cause = f"stopped at the limit of {OUTPUT_LIMIT // MB} MB of output"
                self._process.kill()
            elif seconds > self._limit and not self.cause:
                self.cause = "stopped after the time limit"
                self._process.terminate()
