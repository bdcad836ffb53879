"""Passing Ctrl-Z on to a child, which has its own process group and so does not hear it.

`supervisor.py` uses this while it waits. Only the main thread can handle a signal, so there is a
second way: a child pauses by itself when it sees its parent suspended. That alone would not do, as
it needs Python's global lock, which some libraries never release.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ealb_core.processes import system


@contextmanager
def passed_on(pid: int) -> Iterator[None]:
    """Inside the `with` block, suspend and resume the process group of `pid` with this process.

    It does nothing on another thread than the main one, on Windows, or if the program has its own
    handling of Ctrl-Z.
    """
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not (
        on_main_thread
        and hasattr(signal, "SIGTSTP")
        and signal.getsignal(signal.SIGTSTP) is signal.SIG_DFL
    ):
        yield
        return

    def suspend_both(*_: object) -> None:
        system.signal_group(pid, signal.SIGSTOP)
        signal.signal(signal.SIGTSTP, signal.SIG_DFL)
        signal.raise_signal(signal.SIGTSTP)  # returns after `fg` or `bg`
        signal.signal(signal.SIGTSTP, suspend_both)
        system.signal_group(pid, signal.SIGCONT)

    signal.signal(signal.SIGTSTP, suspend_both)
    try:
        yield
    finally:
        signal.signal(signal.SIGTSTP, signal.SIG_DFL)
