"""Doing a piece of work in a child process, within limits, and ending all that it started.

The child is forked for that work alone. Where there is no fork, it is a spawned worker, which is
kept for later work unless it died or had to be killed.
"""

import functools
import math
import os
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar, cast

import psutil

from ealb_core.model.errors import InputError
from ealb_core.processes import system
from ealb_core.processes.child_main import LOG, Finished, Tell, Work
from ealb_core.processes.children import Child, Forked, Spawned
from ealb_core.processes.ctrl_z import passed_on

T = TypeVar("T")

_POLL_SECONDS = 0.02
_MEASURE_SECONDS = 0.1

_idle_workers: list[Spawned] = []
_adopter: int | None = None  # the process that has called `adopt_orphans`


@dataclass(frozen=True)
class Ended(Generic[T]):
    """What the work gave, and what it and the processes that it started cost."""

    answer: T | None
    failure: str = ""  # what it raised, or how its process died
    stopped: bool = False  # because `must_stop` said so
    out_of_memory: bool = False
    wall_seconds: float = 0.0
    cpu_seconds: float = 0.0
    peak_memory: int = 0  # bytes above what the process held at the start


def supervise(
    work: Work[T],
    *,
    listen: Tell = lambda _: None,
    must_stop: Callable[[], bool] = lambda: False,
    grace: float = 0.0,
    memory: float = math.inf,
    folder: Path | None = None,
) -> Ended[T]:
    """Do `work` in a child, and pass its news to `listen`.

    Once `must_stop` says so, it is interrupted and has `grace` seconds to end. Above `memory` bytes
    it is killed. With a `folder`, it works and prints there. Without fork, it must be picklable.
    """
    worker = None if system.can_fork() else _idle_worker()
    usage = _Usage(worker)
    child = worker or Forked(work, folder)
    finished, died, deadline = None, False, math.inf
    try:
        if worker:
            worker.begin(work, folder)
        with passed_on(child.pid):
            while not finished and usage.peak <= memory and time.monotonic() < deadline:
                finished = _next_message(child, listen)
                if not finished and usage.is_due():
                    usage.measure(child)
                    if system.is_suspended(child.pid):  # it paused when we were suspended
                        system.signal_group(child.pid, signal.SIGCONT)
                if not finished and deadline == math.inf and must_stop():
                    deadline = time.monotonic() + grace
                    child.interrupt()
    except EOFError:
        died = True
    finally:
        code = usage.clean_up(child, keep=finished is not None)
    last = finished or Finished(None, _death(code, folder) if died else "", 0, 0)
    return Ended(
        answer=last.answer,
        failure=last.error,
        stopped=deadline < math.inf,
        out_of_memory=usage.peak > memory and not finished,
        wall_seconds=time.perf_counter() - usage.began,
        cpu_seconds=max(usage.cpu_seconds, last.cpu_seconds),
        peak_memory=max(usage.peak, last.peak_memory),
    )


def preload(function: Callable[[], T]) -> T:
    """Call `function` so that the next work finds what it has imported or compiled.

    That is here if children are forked, and otherwise in the worker, of whose errors only an
    `InputError` is raised as itself.
    """
    if system.can_fork():
        return function()
    finished = _call_in(worker := _idle_worker(), function)
    _idle_workers.append(worker)
    if finished.error:
        raise ChildProcessError(finished.error)
    if isinstance(finished.answer, InputError):
        raise finished.answer
    return cast(T, finished.answer)


def adopt_orphans() -> None:
    """From now on every child of this process counts as the work's, so none can slip away.

    Only for a process that does nothing but supervise one piece of work at a time.
    """
    global _adopter
    if system.can_fork():
        system.become_subreaper()
        _adopter = os.getpid()


class _Usage:
    """The processes of one piece of work, and what they have used since it began."""

    def __init__(self, worker: Spawned | None) -> None:
        # A worker may keep a worker of its own, and on Windows it may be the child of a launcher.
        kept = _family(worker.pid) if worker else []
        self._at_start = {process.pid: (0, 0.0) for process in kept}
        for process in kept:
            with suppress(psutil.Error):
                self._at_start[process.pid] = system.anonymous_memory(process), _cpu(process)
        self._inherited = 0 if worker else system.anonymous_memory(psutil.Process())
        self._reaped_before = system.reaped_cpu_seconds()
        self._started: set[psutil.Process] = set()
        self.began = self._measured = time.perf_counter()
        self.peak = 0
        self.cpu_seconds = 0.0

    def is_due(self) -> bool:
        return time.perf_counter() >= self._measured + _MEASURE_SECONDS

    def measure(self, child: Child) -> None:
        self._measured = time.perf_counter()
        at_start = self._at_start or {child.pid: (self._inherited, 0.0)}
        adopts = _adopter == os.getpid()
        memory, cpu = 0, 0.0
        for process in system.descendants(os.getpid()) if adopts else _family(child.pid):
            with suppress(psutil.Error):
                if process.pid in at_start:
                    memory += system.anonymous_memory(process) - at_start[process.pid][0]
                    cpu += _cpu(process) - at_start[process.pid][1]
                else:
                    self._started.add(process)
                    memory += system.private_memory(process)
                    cpu += _cpu(process)
        self.peak, self.cpu_seconds = max(self.peak, memory), max(self.cpu_seconds, cpu)

    def clean_up(self, child: Child, *, keep: bool) -> int:
        """End what the work started, and the child but for a worker to `keep`. Its exit code."""
        if isinstance(child, Spawned):
            self.measure(child)
        system.kill(self._started)
        if keep and isinstance(child, Spawned):
            _idle_workers.append(child)
            return 0
        code = child.end()
        if _adopter == os.getpid():
            _end_orphans()
            self.cpu_seconds = system.reaped_cpu_seconds() - self._reaped_before
        return code


def _idle_worker() -> Spawned:
    """A worker that has just answered, so that its start is not counted as the work's."""
    while True:
        try:
            worker, is_new = _idle_workers.pop(), False
        except IndexError:
            worker, is_new = Spawned(), True
        try:
            _call_in(worker, int)
            return worker
        except ChildProcessError:
            if is_new:
                raise


def _call_in(worker: Spawned, function: Callable[[], object]) -> Finished:
    """With no limit, and what it starts is left running."""
    finished = None
    try:
        worker.begin(functools.partial(_answer_or_input_error, function))
        while not finished:
            finished = _next_message(worker, lambda _: None)
    except EOFError:
        raise ChildProcessError(_death(worker.end(), None)) from None
    finally:
        if not finished:
            worker.end()
    return finished


def _next_message(child: Child, listen: Tell) -> Finished | None:
    """Wait briefly for a message. News goes to `listen`, and the last message is returned."""
    try:
        message = child.receive(_POLL_SECONDS)
    except TimeoutError:
        return None
    if isinstance(message, Finished):
        return message
    listen(message)
    return None


def _answer_or_input_error(function: Callable[[], T], *_: object) -> T | InputError:
    try:
        return function()
    except InputError as error:
        return error


def _end_orphans() -> None:
    with suppress(ChildProcessError):
        while True:
            if not os.waitpid(-1, os.WNOHANG)[0]:
                system.kill(system.descendants(os.getpid()))
                time.sleep(0.001)


def _family(pid: int) -> list[psutil.Process]:
    try:
        return [psutil.Process(pid), *system.descendants(pid)]
    except psutil.Error:
        return []


def _cpu(process: psutil.Process) -> float:
    times = process.cpu_times()
    return times.user + times.system + times.children_user + times.children_system


def _death(code: int, folder: Path | None) -> str:
    """How the child ended, and the line of its output that is likeliest to say why."""
    output = ""
    with suppress(OSError):
        output = (folder / LOG).read_text(errors="replace") if folder else ""
    lines = output.strip().splitlines()
    said = next((line for line in lines if "Check failed" in line), lines[-1] if lines else "")
    return f"the process died with {system.describe_exit(code)}" + f": {said[:200]}" * bool(said)
