"""Runs on this machine: one host process for each job that may run at a time."""

import threading
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from typing import TypeVar

from compare.running.host import POLL_SECONDS, Host, Task

T = TypeVar("T")


class LocalPool:
    """Hosts that can serve one batch of tasks after another."""

    def __init__(self, size: int) -> None:
        self._arrived = threading.Event()
        self._hosts = [Host(self._arrived) for _ in range(size)]

    def close(self) -> None:
        """End the hosts, and any runs under way. A later task starts its host again."""
        for host in self._hosts:
            host.close()

    def run(self, tasks: Iterable[Task[T]]) -> Generator[T, None, None]:
        """Each task's record, as it ends."""
        waiting = iter(tasks)
        idle, busy = self._hosts[::-1], list[Host]()
        while True:
            while idle and (task := next(waiting, None)):
                busy.append(idle.pop())
                busy[-1].begin(task)
            if not busy:
                return
            self._arrived.wait(POLL_SECONDS)
            self._arrived.clear()
            for host in list(busy):
                if (record := host.record(0)) is not None:
                    busy.remove(host)
                    idle.append(host)
                    yield record


_shared: dict[int, LocalPool] | None = None  # by size, inside `sharing_hosts`


@contextmanager
def sharing_hosts() -> Iterator[None]:
    """Inside the `with` block, each study takes over the hosts of the one before.

    That saves the seconds in which a host imports the solvers. The studies must run one after
    another, and no solver's code may change between them.
    """
    global _shared
    outer, _shared = _shared, {}
    try:
        yield
    finally:
        for pool in _shared.values():
            pool.close()
        _shared = outer


@contextmanager
def pool_of(size: int) -> Iterator[LocalPool]:
    """A pool for one study. Its hosts end with the `with` block, unless they are shared."""
    if _shared is None:
        with closing(LocalPool(size)) as pool:
            yield pool
        return
    pool = _shared.setdefault(size, LocalPool(size))
    try:
        yield pool
    except BaseException:  # a run may be under way
        pool.close()
        raise
