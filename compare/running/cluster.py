"""Tasks on a Dask cluster. Each worker thread has a host, just as each local job does."""

import pickle
import threading
import uuid
from collections.abc import Callable, Generator, Iterable
from typing import Self, TypeVar

from compare.running.host import POLL_SECONDS, Host, Task
from ealb_core.model.errors import InputError
from ealb_core.processes.children import OWN_PACKAGES

try:
    from distributed import Client, KilledWorker, as_completed, get_worker
except ImportError:
    raise InputError('--scheduler needs Dask: install ealb with the extra "cluster"') from None

T = TypeVar("T")

_CONNECT_SECONDS = 15
_ATTEMPTS = 3

_thread = threading.local()


class Cluster:
    """A connection to a scheduler, which can serve one batch of tasks after another."""

    def __init__(self, address: str, say: Callable[[str], None]) -> None:
        self._place = f"scheduler {address}"
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot be reached: {error}", place=self._place) from None
        if not self._client.nthreads():
            say(f"The scheduler at {address} has no workers yet; waiting for some.")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def run(self, tasks: Iterable[Task[T]]) -> Generator[T, None, None]:
        """Each task's record, as it ends. The scheduler gives a lost worker's tasks to another."""
        pending = as_completed(loop=self._client.loop)
        submitted: dict[str, tuple[Task[T], int]] = {}

        def submit(task: Task[T], attempt: int) -> None:
            key = f"ealb-{uuid.uuid4().hex}"
            submitted[key] = task, attempt
            pending.add(self._client.submit(_parcel(pickle.dumps(task)), key=key))

        for task in tasks:
            submit(task, 1)
        for future in pending:
            task, attempt = submitted.pop(future.key)
            try:
                record = pickle.loads(future.result())
            except KilledWorker:
                # Dask blames a task whose workers keep dying, but a batch system ends them too.
                if attempt < _ATTEMPTS:
                    submit(task, attempt + 1)
                    continue
                record = task.fail("every worker that took this run was lost")
            except Exception as error:
                raise InputError(_why(error), place=self._place) from None
            future.release()
            if isinstance(record, InputError):
                raise record
            yield record


def _why(error: Exception) -> str:
    cause = f"{type(error).__name__}: {error}"
    if isinstance(error, ImportError | AttributeError):
        return f"a worker does not have this version of ealb ({cause}); install it there"
    return f"failed, and the same command resumes: {cause}"


def _parcel(task: bytes) -> Callable[[], bytes]:
    """Dask ships an inner function whole, so nothing of ours is imported before it is called."""

    def unpack() -> bytes:
        exec(OWN_PACKAGES, {})
        from compare.running.cluster import on_worker

        return on_worker(task)

    return unpack


def on_worker(task: bytes) -> bytes:
    """The task's record, or the error with which this worker refuses it."""
    if not hasattr(_thread, "host"):
        _thread.host = Host()
    host: Host = _thread.host
    cause = ""
    for _ in range(2):  # a host from an earlier study may have imported older code
        host.begin(pickle.loads(task))
        try:
            while (record := host.record(POLL_SECONDS)) is None:
                pass
            return pickle.dumps(record)
        except InputError as refusal:
            host.close()
            cause = f"worker {get_worker().address}: {refusal}"
    return pickle.dumps(InputError(f"{cause}. Make the two alike, and the same command resumes"))
