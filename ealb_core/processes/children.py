"""The parent's handles on a child process: `Forked` and `Spawned`.

Forking is quick, and the child inherits all that is imported and compiled. Spawning starts a new
interpreter, and is the only way on Windows. `supervisor.py` chooses between them, and
`child_main.py` is the other end.
"""

import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import warnings
from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from queue import Empty, Queue
from typing import IO, Any

from ealb_core.processes import child_main, pipes, system
from ealb_core.processes.child_main import Work

# Source code to run first in any new interpreter. There, a user's `compare.py` or `bnb.py` may come
# before our packages on the search path, so this loads ours from beside `ealb`.
OWN_PACKAGES = """
import importlib.machinery, importlib.util, os, sys
if not (ealb := importlib.util.find_spec("ealb")):
    raise ImportError("ealb is not installed")
root = os.path.dirname(os.path.dirname(ealb.origin))
ours = {"ealb_core", "instances", "compare", "bnb", "formulations", "certificates"}
for name in ours - set(sys.modules):
    spec = importlib.machinery.PathFinder.find_spec(name, [root])
    spec.loader.exec_module(sys.modules.setdefault(name, importlib.util.module_from_spec(spec)))
"""
# Not `multiprocessing`, which would run the user's main script again in the child.
_START = f"""
import json, sys
sys.path[:] = json.loads(sys.argv[1])
{OWN_PACKAGES}
from ealb_core.processes.child_main import run_spawned
run_spawned()
"""
_LAST_MESSAGE_SECONDS = 1.0  # for what a child sent before it ended to be read


class Child(ABC):
    """A child process and the messages that it sends.

    A thread reads them from `pipe`, passing over all up to `greeting`. It sets the event `arrived`
    at each message and at the end of the pipe, so that a caller can wait for several children at
    once.
    """

    def __init__(
        self, pid: int, pipe: IO[bytes], greeting: bytes, arrived: threading.Event | None = None
    ) -> None:
        self.pid = pid
        # Not a `SimpleQueue`: its `get` waits for ever once a signal handler has outlasted the
        # timeout, as that of Ctrl-Z does.
        self._messages = Queue[bytes | None]()

        def deliver(message: bytes | None) -> None:
            self._messages.put(message)
            if arrived:
                arrived.set()

        pipes.listen(pipe, deliver, greeting)

    def receive(self, seconds: float) -> Any:
        """The next message, waiting up to `seconds` for it.

        Raises `TimeoutError` if none came, and `EOFError` if the child has ended and left no more.
        """
        try:
            message = self._messages.get(timeout=seconds)
        except Empty:
            # A process that the child started may keep the pipe open.
            if self.exit_code() is None:
                raise TimeoutError from None
            message = None
            with suppress(Empty):
                message = self._messages.get(timeout=_LAST_MESSAGE_SECONDS)
        if message is None:
            raise EOFError
        return pickle.loads(message)

    @abstractmethod
    def exit_code(self) -> int | None:
        """The exit code, or None while the child runs. A negative code is a signal's number."""

    @abstractmethod
    def interrupt(self) -> None:
        """Ask the work to stop."""

    @abstractmethod
    def end(self) -> int:
        """Kill the child and what it started, wait for it, and return its exit code."""


class Forked(Child):
    """A copy of this process that does one piece of `work`, in `folder` if one is given.

    It has this process's imports and data at no cost. Raises `OSError` if it cannot be started.
    """

    def __init__(self, work: Work[object], folder: Path | None) -> None:
        (reading, writing), parent = os.pipe(), os.getpid()
        with open(writing, "wb", 0) as pipe, warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # it needs no other thread's lock
            try:
                pid = os.fork()
            except OSError:
                os.close(reading)
                raise
            if pid == 0:
                os.close(reading)
                child_main.run_forked(work, folder, pipe, parent)
        with suppress(OSError):
            os.setpgid(pid, pid)  # as the child does too, since either may come first
        self._code: int | None = None
        super().__init__(pid, os.fdopen(reading, "rb", 0), b"")

    def exit_code(self, wait: bool = False) -> int | None:
        """The exit code, or None while the child runs. With `wait`, this waits for its end."""
        if self._code is None:
            try:
                pid, status = os.waitpid(self.pid, 0 if wait else os.WNOHANG)
                self._code = os.waitstatus_to_exitcode(status) if pid else None
            except ChildProcessError:  # the caller's program reaps its children itself
                self._code = 0
        return self._code

    def interrupt(self) -> None:
        """Send SIGINT to it and to the programs that it started."""
        system.signal_group(self.pid, signal.SIGINT)

    def end(self) -> int:
        """Kill its process group, and return its exit code."""
        system.signal_group(self.pid, system.KILL)
        if self.exit_code() is None:
            with suppress(OSError):
                os.kill(self.pid, system.KILL)  # it may have left the group
        return self.exit_code(wait=True) or 0


class Spawned(Child):
    """A new interpreter, which keeps its imports from one piece of work to the next.

    It ends when this process does. `environment` has variables to set where ours has no value.
    Raises `OSError` if it cannot be started.
    """

    def __init__(
        self, environment: Mapping[str, str] | None = None, arrived: threading.Event | None = None
    ) -> None:
        path = [entry for entry in sys.path if isinstance(entry, str)]  # imports skip all others
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, json.dumps(path)],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**(environment or {}), **os.environ},
            # Away from the terminal's signals, so that it outlives a killed parent and cleans up.
            start_new_session=hasattr(os, "setsid"),
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self._process.stdin and self._process.stdout
        self._requests = self._process.stdin
        super().__init__(self._process.pid, self._process.stdout, pipes.GREETING, arrived)

    def begin(self, work: Work[object], folder: Path | None = None) -> None:
        """Hand over work, which must pickle. If the child has ended, `receive` will say so."""
        self._send(pickle.dumps((work, folder)))

    def exit_code(self) -> int | None:
        """The exit code, or None while the child runs."""
        return self._process.poll()

    def interrupt(self) -> None:
        """Have it raise SIGINT in itself, since Windows cannot send that to one process."""
        self._send(child_main.INTERRUPT)

    def end(self) -> int:
        """Let it clean up, as it does when its input ends, and kill it if that takes too long."""
        family = system.descendants(self.pid) if self.exit_code() is None else []
        self._requests.close()
        deadline = time.monotonic() + _LAST_MESSAGE_SECONDS
        while self.exit_code() is None and time.monotonic() < deadline:
            time.sleep(0.002)
        self._process.send_signal(system.KILL)
        system.kill(family)
        return self._process.wait()

    def _send(self, message: bytes) -> None:
        with suppress(OSError):
            pipes.send(self._requests, message)
