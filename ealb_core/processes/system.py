"""The calls on processes that differ between Linux, macOS and Windows.

The rest of this package goes through them. Those that take a process id do not raise if that
process has ended. Those that measure a `psutil.Process` raise `psutil.Error` then.
"""

import ctypes
import os
import signal
import sys
from collections.abc import Iterable
from contextlib import suppress

import psutil

# Windows has no SIGKILL, and there a process cannot refuse SIGTERM.
KILL = signal.Signals.__members__.get("SIGKILL", signal.SIGTERM)

_PR_SET_CHILD_SUBREAPER = 36


def can_fork() -> bool:
    """Whether children can be forked. On Windows they cannot."""
    return hasattr(os, "fork")


def become_subreaper() -> None:
    """On Linux, become the parent of any descendant whose own parent ends."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def descendants(pid: int) -> list[psutil.Process]:
    """The process's children, their children and so on. Finding them takes milliseconds."""
    try:
        return psutil.Process(pid).children(recursive=True)
    except psutil.Error:
        return []


def kill(processes: Iterable[psutil.Process]) -> None:
    """Kill each of these processes that is still running."""
    for process in processes:
        with suppress(psutil.Error):
            process.send_signal(KILL)


def signal_group(pid: int, number: int) -> None:
    """Signal the process group that `pid` leads, if there is one."""
    if hasattr(os, "killpg"):
        with suppress(OSError):
            os.killpg(pid, number)


def is_suspended(pid: int) -> bool:
    """Whether Ctrl-Z or the like has stopped the process."""
    try:
        return hasattr(signal, "SIGTSTP") and psutil.Process(pid).status() == psutil.STATUS_STOPPED
    except psutil.Error:
        return False


def anonymous_memory(process: psutil.Process) -> int:
    """The process's resident bytes. On Linux, libraries and other files are left out."""
    memory = process.memory_info()
    return memory.rss - getattr(memory, "shared", 0)


def private_memory(process: psutil.Process) -> int:
    """Resident bytes that no other process shares, as a forked child does its parent's pages.

    macOS may deny that figure. Shared pages then count too, which errs on the side of the limit.
    """
    try:
        return process.memory_full_info().uss
    except psutil.AccessDenied:
        return anonymous_memory(process)


def peak_memory() -> int:
    """The most bytes that this process has had resident; if that is unknown, what it has now."""
    try:
        import resource
    except ImportError:
        memory = psutil.Process().memory_info()
        return getattr(memory, "peak_wset", memory.rss)
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def reaped_cpu_seconds() -> float:
    """The CPU time of the children that this process has waited for."""
    try:
        import resource
    except ImportError:
        times = os.times()  # in coarser steps
        return times.children_user + times.children_system
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def describe_exit(code: int) -> str:
    """An exit code in words. A negative one is a signal's number."""
    if code >= 0:
        return f"exit status {code}"
    known = -code in signal.Signals.__members__.values()
    return f"signal {signal.Signals(-code).name if known else -code} ({signal.strsignal(-code)})"
