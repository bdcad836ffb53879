"""Starting and watching the processes of a test."""

import signal
import subprocess
import sys
import time

import psutil


def start(*words, **how):
    """`python -m`, with Ctrl-C heard even if we ignore it, as under `make test &`."""
    ours = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return subprocess.Popen([sys.executable, "-m", *map(str, words)], **how)
    finally:
        signal.signal(signal.SIGINT, ours)


def wait_until(condition):
    """The limit only keeps a failing test from hanging."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def lines(path):
    return path.read_text().splitlines() if path.exists() else []


def is_alive(pid):
    try:
        return psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
