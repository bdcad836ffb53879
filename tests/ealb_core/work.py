"""Work for the supervisor's tests. It imports little, so that a new interpreter starts quickly."""

import ctypes
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path


def chatter(tell, _):
    print("Python")
    os.write(2, b"C\n")
    Path("left").touch()
    tempfile.mkdtemp()
    for news in (1, b"x" * (1 << 20), None):
        tell(news)
    return "done"


def until_told(tell, must_stop):
    tell(must_stop())
    while not must_stop():
        time.sleep(0.01)
    return "stopped"


def raises(*_):
    raise KeyError("no luck")


def dies(*_):
    os.write(2, b"last words\n")
    os._exit(7)


def holds_memory(*_):
    return b"x" * (40 << 20)


def starts_a_program_that_holds_memory(*_):
    code = "import time; held = b'x' * (80 << 20); time.sleep(20)"
    return subprocess.call([sys.executable, "-c", code])


def sleeps(*_):
    Path("pid").write_text(f"{os.getpid()}\n")
    time.sleep(120)


def sleeps_with_the_lock(*_):
    """As a library does that never lets another Python thread run."""
    Path("pid").write_text(f"{os.getpid()}\n")
    ctypes.PyDLL(None).sleep(120)


def after_main(function):
    """Print what `function` gives on a thread, once the main thread has ended."""
    threading.Thread(target=lambda: (threading.main_thread().join(), print(function()))).start()
