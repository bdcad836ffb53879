"""Doing a piece of work in a child process, within limits, and ending all that it started.

The child is forked for that work alone. Where there is no fork, it is a spawned worker, which is
kept for later work unless it died or had to be killed. For example:

    ended = supervise(lambda send, must_stop: 6 * 7, memory=100 * MB)
    ended.answer  # 42, or else `ended.failure` or `ended.out_of_memory` says why not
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

from ealb_core.model.errors import InputError
from ealb_core.processes import system
from ealb_core.processes.child_main import LOG, Finished, Send, Work
from ealb_core.processes.children import Child, Forked, Spawned
from ealb_core.processes.ctrl_z import passed_on
from ealb_core.processes.usage import UsageMeter

T = TypeVar("T")

_POLL_SECONDS = 0.02

_idle_workers: list[Spawned] = []
_adopter: int | None = None  # the process that has called `adopt_orphans`


@dataclass(frozen=True)
class Ended(Generic[T]):
    """How a piece of work ended, and what it cost together with the programs that it started."""

    answer: T | None  # None if the work did not return
    failure: str = ""  # what it raised, or how its process died
    stopped: bool = False  # whether it was interrupted because `must_stop` said so
    out_of_memory: bool = False  # whether it was killed for its memory
    wall_seconds: float = 0.0
    cpu_seconds: float = 0.0
    peak_memory: int = 0  # bytes above what the process held at the start


def supervise(
    work: Work[T],
    *,
    listen: Send = lambda _: None,
    must_stop: Callable[[], bool] = lambda: False,
    grace: float = 0.0,
    memory: float = math.inf,
    folder: Path | None = None,
) -> Ended[T]:
    """Call `work(send, must_stop)` in a child process, and wait until it has ended.

    What the work raises, and the death of its process, are reported in the result. This raises
    `OSError` only if no child can be started.

    Args:
        work: What to do. Its answer and its messages must pickle, and without fork so must it.
        listen: Is called here with each message that the work sends.
        must_stop: Is polled here. Once it is true, the work is interrupted.
        grace: The seconds from that interruption until the child is killed.
        memory: The child is killed once it and its programs hold so many more bytes than at first.
        folder: If given, the work's current and temporary folder. What it prints goes there too.
    """
    worker = None if system.can_fork() else _idle_worker()
    usage = UsageMeter(worker.pid if worker else None)
    child = worker or Forked(work, folder)
    finished, died, deadline = None, False, math.inf
    try:
        if worker:
            worker.begin(work, folder)
        with passed_on(child.pid):
            while not finished and usage.peak_memory <= memory and time.monotonic() < deadline:
                finished = _next_message(child, listen)
                if not finished and usage.is_due():
                    usage.measure(child.pid, with_orphans=_adopts_orphans())
                    if system.is_suspended(child.pid):  # it paused when we were suspended
                        system.signal_group(child.pid, signal.SIGCONT)
                if not finished and deadline == math.inf and must_stop():
                    deadline = time.monotonic() + grace
                    child.interrupt()
    except EOFError:
        died = True
    finally:
        code = _clean_up(child, usage, finished=finished is not None)
    last = finished or Finished(None, _cause_of_death(code, folder) if died else "", 0, 0)
    return Ended(
        answer=last.answer,
        failure=last.error,
        stopped=deadline < math.inf,
        out_of_memory=usage.peak_memory > memory and not finished,
        wall_seconds=time.perf_counter() - usage.began,
        cpu_seconds=max(usage.cpu_seconds, last.cpu_seconds),
        peak_memory=max(usage.peak_memory, last.peak_memory),
    )


def preload(function: Callable[[], T]) -> T:
    """Return `function()`, called where later work will find what it has imported or compiled.

    That is in this process if children are forked, and otherwise in the worker. From there an
    `InputError` is raised as itself, and any other failure as `ChildProcessError`.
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
    """From now on, count every descendant of this process as the work's, so that none slips away.

    On Linux this includes a program whose parent has ended. All are killed when the work ends, so
    call this only in a process that does nothing but supervise one piece of work at a time.
    """
    global _adopter
    if system.can_fork():
        system.become_subreaper()
        _adopter = os.getpid()


def _adopts_orphans() -> bool:
    return _adopter == os.getpid()  # not in a forked child, which inherits the variable


def _clean_up(child: Child, usage: UsageMeter, *, finished: bool) -> int:
    """End the programs that the work started, and the child, and return the child's exit code.

    A spawned worker that has `finished` its work is kept instead, and the code is then 0.
    """
    if isinstance(child, Spawned):
        usage.measure(child.pid, with_orphans=_adopts_orphans())
    system.kill(usage.started)
    if finished and isinstance(child, Spawned):
        _idle_workers.append(child)
        return 0
    code = child.end()
    if _adopts_orphans():
        _end_orphans()
        usage.take_exact_cpu_time()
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
    """Have the worker call `function`, with no limit. What it starts is left running."""
    finished = None
    try:
        worker.begin(functools.partial(_answer_or_input_error, function))
        while not finished:
            finished = _next_message(worker, lambda _: None)
    except EOFError:
        raise ChildProcessError(_cause_of_death(worker.end(), None)) from None
    finally:
        if not finished:
            worker.end()
    return finished


def _next_message(child: Child, listen: Send) -> Finished | None:
    """Wait briefly for a message. Return it if it is the last one, and else pass it to `listen`."""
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
    """Kill all the descendants of this process, and wait until none is left."""
    with suppress(ChildProcessError):
        while True:
            if not os.waitpid(-1, os.WNOHANG)[0]:
                system.kill(system.descendants(os.getpid()))
                time.sleep(0.001)


def _cause_of_death(code: int, folder: Path | None) -> str:
    """How the child ended, and the line of its output that is likeliest to say why."""
    output = ""
    with suppress(OSError):
        output = (folder / LOG).read_text(errors="replace") if folder else ""
    lines = output.strip().splitlines()
    said = next((line for line in lines if "Check failed" in line), lines[-1] if lines else "")
    cause = f"the process died with {system.describe_exit(code)}"
    return f"{cause}: {said[:200]}" if said else cause
