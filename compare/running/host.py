"""The host: a process that makes one run after another for a study, each in a child of its own.

The host imports the solvers once, or has its worker do so, which keeps imports and compilation out
of each run. It cleans up after a run even if the study itself is killed.
"""

import functools
import math
import os
import shutil
import tempfile
import threading
import time
import uuid
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol, TypeVar

from ealb_core.model.errors import InputError
from ealb_core.model.limits import MB
from ealb_core.processes import system
from ealb_core.processes.children import Spawned
from ealb_core.processes.supervisor import Ended, adopt_orphans, supervise

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)

# Work is stopped this long after its time limit: some seconds, and a share of the limit.
GRACE_SECONDS = 2.0
GRACE_SHARE = 0.1
POLL_SECONDS = 0.1

# Idle thread pools in numerical libraries would spoil both fair timing and forking.
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}

_folder_prefix = "ealb-"  # in a host, one of its own, by which the study finds what it left behind


class Task(Protocol[T_co]):
    """Work for a host, complete enough to travel to another machine."""

    def perform(self) -> T_co:
        """The record of the work. Raises `InputError` if this host must not do it."""

    def fail(self, cause: str) -> T_co:
        """The record of work that could not be done."""


class Host:
    """The study's end of a host, which starts when first needed. A record sets `arrived`."""

    def __init__(self, arrived: threading.Event | None = None) -> None:
        self._arrived = arrived
        self._process: Spawned | None = None
        self._task: Task[Any]
        self._prefix = f"ealb-{uuid.uuid4().hex[:12]}-"

    def begin(self, task: Task[Any]) -> None:
        """Hand over a task."""
        if self._process is None or self._process.exit_code() is not None:
            self.close()
            self._process = Spawned(_ONE_THREAD, self._arrived)
        self._task = task
        self._process.begin(functools.partial(_perform, task, self._prefix))

    def record(self, seconds: float) -> Any:
        """The task's record, or None if it takes longer. Raises the host's refusal of the task."""
        assert self._process
        try:
            finished = self._process.receive(seconds)
        except TimeoutError:
            return None
        except EOFError:
            self.close()
            return self._task.fail("the process that watched the run died")
        if isinstance(finished.answer, InputError):
            raise finished.answer
        return self._task.fail(finished.error) if finished.error else finished.answer

    def close(self) -> None:
        """End the host, and any run of its own, and remove that run's temporary folder."""
        if self._process:
            self._process.end()
            self._process = None
            for folder in Path(tempfile.gettempdir()).glob(f"{self._prefix}*"):
                shutil.rmtree(folder, ignore_errors=True)


def temporary_folder() -> tempfile.TemporaryDirectory[str]:
    """A folder for a task's files, which is removed even if the study ends the host midway."""
    return tempfile.TemporaryDirectory(prefix=_folder_prefix, ignore_cleanup_errors=True)


def allowed_seconds(time_limit: float | None) -> float:
    """After how long work with this time limit is stopped."""
    return (time_limit or math.inf) * (1 + GRACE_SHARE) + GRACE_SECONDS


def isolated(
    function: Callable[[], T], time_limit: float | None, memory_limit: float | None
) -> Ended[T]:
    """Call `function` in a child of the host. Without an answer, `failure` says why.

    If the study is suspended, the child is ended. It starts afresh when the study goes on, so that
    no pause is in its time.
    """
    study, suspended = os.getppid(), False

    def must_stop() -> bool:
        nonlocal suspended
        suspended = system.is_suspended(study)
        return suspended or time.monotonic() > deadline

    while True:
        deadline = time.monotonic() + allowed_seconds(time_limit)
        work, memory = functools.partial(_call, function), (memory_limit or math.inf) * MB
        ended = supervise(work, must_stop=must_stop, memory=memory)
        if not suspended:
            break
        while suspended := system.is_suspended(study):
            time.sleep(POLL_SECONDS)
    if ended.out_of_memory:
        return replace(ended, failure="stopped at the memory limit")
    return replace(ended, failure="stopped after the time limit") if ended.stopped else ended


def _perform(task: Task[T], prefix: str, *_: object) -> T | InputError:
    global _folder_prefix
    _folder_prefix = prefix
    adopt_orphans()
    try:
        return task.perform()
    except InputError as refusal:
        return InputError(str(refusal))


def _call(function: Callable[[], T], *_: object) -> T:
    return function()
