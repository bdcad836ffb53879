"""The code that runs inside a child process. `children.py` starts it.

A forked child does one piece of work, and a spawned one does one after another. For each, the
parent gets the messages that the work sends, and then one `Finished`. A child whose parent has
ended kills all that it started, removes its folder and ends too.
"""

import faulthandler
import gc
import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, chdir, contextmanager, redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any, NoReturn, TypeVar

import psutil

from ealb_core.processes import pipes, system

T = TypeVar("T")

Send = Callable[[Any], None]
# What a child does: `work(send, must_stop)`. `send` passes a message to the parent while the work
# goes on, and `must_stop()` is true once the parent has interrupted it. Its value is the answer.
Work = Callable[[Send, Callable[[], bool]], T]

INTERRUPT = b""  # the request to a spawned child that stands for SIGINT
LOG = "output.log"  # in the work's folder: all that it printed

_WATCH_SECONDS = 0.1


@dataclass(frozen=True)
class Finished:
    """The last message about a piece of work: what it returned or raised, and what it cost."""

    answer: Any
    error: str  # what the work raised
    cpu_seconds: float
    peak_memory: int  # bytes above what the process held at the start


def run_forked(work: Work[object], folder: Path | None, pipe: IO[bytes], parent: int) -> NoReturn:
    """The whole life of a forked child: do `work` in `folder`, answer on `pipe`, and exit.

    `parent` is the id of the process that forked it.
    """
    try:
        os.setpgid(0, 0)  # Ctrl-C is the parent's to pass on, and one signal reaches all we start
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        faulthandler.disable()
        gc.freeze()  # or the first collection would copy every page of the parent
        runner = _WorkRunner(pipe)
        threading.Thread(target=runner.watch_parent, args=(parent,), daemon=True).start()
        runner.run(work, folder)
    finally:
        os._exit(1)  # the status matters only if there was no last message


def run_spawned() -> NoReturn:
    """The whole life of a spawned child: do each piece of work that comes on standard input.

    It answers on standard output, and exits when its input ends.
    """
    incoming, outgoing = os.fdopen(os.dup(0), "rb", 0), os.fdopen(os.dup(1), "wb", 0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what the work prints must not mix with the messages
    outgoing.write(pipes.GREETING)
    runner, requests = _WorkRunner(outgoing), SimpleQueue[bytes]()

    def deliver(message: bytes | None) -> None:
        if message is None:
            runner.end_without_parent()
        elif message == INTERRUPT:
            signal.raise_signal(signal.SIGINT)
        else:
            runner.stop.clear()
            requests.put(message)

    pipes.listen(incoming, deliver)
    while True:
        work, folder = pickle.loads(requests.get())
        try:
            runner.run(work, folder)
        except BrokenPipeError:
            runner.end_without_parent()


class _WorkRunner:
    """Does work on the main thread, where libraries hear SIGINT, and reports to the parent."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self.stop = threading.Event()
        self._pipe = pipe
        self._sending = threading.Lock()
        self._folder: Path | None = None

    def run(self, work: Work[object], folder: Path | None) -> None:
        """Do one piece of work, and send its `Finished`."""
        self._folder = folder
        signal.signal(signal.SIGINT, lambda *_: self.stop.set())
        cpu, peak = time.process_time(), system.peak_memory()
        start = psutil.Process().memory_info().rss
        answer, error = None, ""
        try:
            with _working_in(folder):
                answer = work(self._send, self.stop.is_set)
        except (Exception, SystemExit) as raised:
            error = f"{type(raised).__name__}: {raised}"
        if (highest := system.peak_memory()) == peak:  # that peak belongs to earlier work
            highest = psutil.Process().memory_info().rss
        self._send(Finished(answer, error, time.process_time() - cpu, highest - start))

    def watch_parent(self, parent: int) -> None:
        """Pause when the parent is suspended, and end when it ends. The parent wakes us again."""
        time.sleep(_WATCH_SECONDS)
        while os.getppid() == parent:
            if system.is_suspended(parent):
                system.signal_group(os.getpid(), signal.SIGSTOP)
            time.sleep(_WATCH_SECONDS)
        self.end_without_parent()

    def end_without_parent(self) -> NoReturn:
        """Kill all that the work started, remove its folder and exit, since nobody else will."""
        killed: set[psutil.Process] = set()
        while found := set(system.descendants(os.getpid())) - killed:
            system.kill(found)
            killed |= found
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)
        system.signal_group(os.getpid(), system.KILL)
        os._exit(1)

    def _send(self, message: object) -> None:
        data = pickle.dumps(message)
        with self._sending:
            pipes.send(self._pipe, data)


@contextmanager
def _working_in(folder: Path | None) -> Iterator[None]:
    """With a folder, all that the work prints or leaves on disk goes there."""
    with ExitStack() as stack:
        if folder:
            stack.enter_context(chdir(folder))
            stack.callback(setattr, tempfile, "tempdir", tempfile.tempdir)
            tempfile.tempdir = str(folder)
            log = stack.enter_context(open(LOG, "w", buffering=1, errors="replace"))
            for stream in (1, 2):
                with suppress(OSError):  # it may be closed
                    stack.callback(os.close, saved := os.dup(stream))
                    stack.callback(os.dup2, saved, stream)
                os.dup2(log.fileno(), stream)
            # Python's own streams may lead elsewhere, as in a notebook.
            stack.enter_context(redirect_stdout(log))
            stack.enter_context(redirect_stderr(log))
        yield
        with suppress(OSError, ValueError):
            sys.stdout.flush()
