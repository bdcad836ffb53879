"""Passing Ctrl-Z on to a child, which has its own process group and so does not hear it.

A child also pauses by itself when it sees its parent suspended, which serves a parent that
supervises on another thread. That takes Python's global lock, which some libraries never release.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ealb_core.processes import system


@contextmanager
def passed_on(pid: int) -> Iterator[None]:
    """Meanwhile, suspend and resume the process group of `pid` along with this process."""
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
