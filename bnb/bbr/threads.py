"""The small thread pool on which a search runs its workers and shares out its wide passes.

`concurrent.futures` refuses new work once the main thread has ended, and a caller's thread may
outlive that one.
"""

import threading
from collections.abc import Callable, Iterable
from queue import SimpleQueue
from typing import Any, Generic, Self, TypeVar

T = TypeVar("T")


class ThreadTask(Generic[T]):
    """A job that runs at most once, in the thread that claims it first."""

    _value: T

    def __init__(
        self, job: Callable[[], T], on_end: Callable[["ThreadTask[T]"], None] | None
    ) -> None:
        self._job, self._on_end = job, on_end
        self._claimed, self._ended = threading.Lock(), threading.Event()
        self._error: BaseException | None = None

    def claim(self) -> bool:
        """Keep every other thread from starting the job. False if one has started it."""
        return self._claimed.acquire(blocking=False)

    def run(self) -> None:
        """Do the job, unless it is claimed."""
        if not self.claim():
            return
        try:
            self._value = self._job()
        except BaseException as error:  # `result` raises it in the thread that asks
            self._error = error
        self._ended.set()
        if self._on_end:
            self._on_end(self)

    def wait(self) -> None:
        """Until the job has ended."""
        self._ended.wait()

    def result(self) -> T:
        """Wait for the job, and give what it returned or raise what it raised."""
        self.wait()
        if self._error:
            raise self._error
        return self._value


class ThreadPool:
    """Threads start only when they are first given work, so a pool of one never has any."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._tasks: SimpleQueue[ThreadTask[Any] | None] = SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._starting = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for _thread in self._threads:
            self._tasks.put(None)
        for thread in self._threads:
            thread.join()

    def submit(
        self, job: Callable[[], T], on_end: Callable[[ThreadTask[T]], None] | None = None
    ) -> ThreadTask[T]:
        """Have a thread do the job. If the system grants no thread at all, this one does it."""
        task = ThreadTask(job, on_end)
        self._grow()
        if self._threads:
            self._tasks.put(task)
        else:
            task.run()
        return task

    def together(self, jobs: Iterable[Callable[[], T]]) -> list[T]:
        """Do the first job in this thread, and the others beside it or else after it."""
        own, *others = jobs
        tasks = [self.submit(job) for job in others]
        first = own()
        for task in tasks:
            task.run()
        return [first, *(task.result() for task in tasks)]

    def assisted(self, own: Callable[[], None], offers: Iterable[Callable[[], None]]) -> list[bool]:
        """Do a job, while any threads that are free take up the offers. Says which they took."""
        tasks = [self.submit(job) for job in offers]
        try:
            own()
        finally:
            taken = [not task.claim() and task.result() is None for task in tasks]
        return taken

    def _grow(self) -> None:
        with self._starting:
            if len(self._threads) < self.size:
                thread = threading.Thread(target=self._serve, name=f"bbr_{len(self._threads)}")
                try:
                    thread.start()
                except RuntimeError:  # too many threads, or Python 3.12.0-3.12.2 is shutting down
                    return
                self._threads.append(thread)

    def _serve(self) -> None:
        while task := self._tasks.get():
            task.run()
            del task  # or an idle thread would keep its last job's arrays
