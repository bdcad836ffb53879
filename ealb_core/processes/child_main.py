"""The code that runs inside a child process, forked or spawned."""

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

Tell = Callable[[Any], None]
# Work gets a function that sends news to the parent, and one that says whether it must stop.
Work = Callable[[Tell, Callable[[], bool]], T]

INTERRUPT = b""  # the message that stands for SIGINT
LOG = "output.log"

_WATCH_SECONDS = 0.1


@dataclass(frozen=True)
class Finished:
    """The last message about a piece of work. Any other message is news."""

    answer: Any
    error: str  # what the work raised
    cpu_seconds: float
    peak_memory: int  # bytes above what the process held at the start


def run_forked(work: Work[object], folder: Path | None, pipe: IO[bytes], parent: int) -> NoReturn:
    """The whole life of a forked child."""
    try:
        os.setpgid(0, 0)  # Ctrl-C is the parent's to pass on, and one signal reaches all we start
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        faulthandler.disable()
        gc.freeze()  # or the first collection would copy every page of the parent
        performer = _Performer(pipe)
        threading.Thread(target=performer.follow, args=(parent,), daemon=True).start()
        performer.perform(work, folder)
    finally:
        os._exit(1)  # the status matters only if there was no last message


def run_spawned() -> NoReturn:
    """The whole life of a spawned child: one piece of work after another, from standard input."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb", 0), os.fdopen(os.dup(1), "wb", 0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what the work prints must not mix with the messages
    outgoing.write(pipes.GREETING)
    performer, requests = _Performer(outgoing), SimpleQueue[bytes]()

    def deliver(message: bytes | None) -> None:
        if message is None:
            performer.end_without_parent()
        elif message == INTERRUPT:
            signal.raise_signal(signal.SIGINT)
        else:
            performer.stop.clear()
            requests.put(message)

    pipes.listen(incoming, deliver)
    while True:
        work, folder = pickle.loads(requests.get())
        try:
            performer.perform(work, folder)
        except BrokenPipeError:
            performer.end_without_parent()


class _Performer:
    """Does work on the main thread, where libraries hear SIGINT, and answers the parent."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self.stop = threading.Event()
        self._pipe = pipe
        self._sending = threading.Lock()
        self._folder: Path | None = None

    def perform(self, work: Work[object], folder: Path | None) -> None:
        self._folder = folder
        signal.signal(signal.SIGINT, lambda *_: self.stop.set())
        cpu, peak = time.process_time(), system.peak_memory()
        start = psutil.Process().memory_info().rss
        answer, error = None, ""
        try:
            with _working_in(folder):
                answer = work(self._tell, self.stop.is_set)
        except (Exception, SystemExit) as raised:
            error = f"{type(raised).__name__}: {raised}"
        if (highest := system.peak_memory()) == peak:  # that peak belongs to earlier work
            highest = psutil.Process().memory_info().rss
        self._tell(Finished(answer, error, time.process_time() - cpu, highest - start))

    def follow(self, parent: int) -> None:
        """Pause when the parent is suspended, and end when it ends. It is the one to wake us."""
        time.sleep(_WATCH_SECONDS)
        while os.getppid() == parent:
            if system.is_suspended(parent):
                system.signal_group(os.getpid(), signal.SIGSTOP)
            time.sleep(_WATCH_SECONDS)
        self.end_without_parent()

    def end_without_parent(self) -> NoReturn:
        """Nobody else will clean up."""
        killed: set[psutil.Process] = set()
        while found := set(system.descendants(os.getpid())) - killed:
            system.kill(found)
            killed |= found
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)
        system.signal_group(os.getpid(), system.KILL)
        os._exit(1)

    def _tell(self, message: object) -> None:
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
