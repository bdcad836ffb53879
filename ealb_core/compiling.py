"""What all code that Numba compiles shares: a cache that cannot fail, and a notice to the user.

A compiled solver wraps its warm-up in `announced`, so that a first run does not seem to hang. If
the machine code is in the cache, nothing is compiled and nothing is said.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from numba.core import event
from numba.core.caching import FunctionCache


class TolerantCache(FunctionCache):  # type: ignore[misc]
    """Numba's cache of one function. A damaged file or a full disk only costs a compilation."""

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, code: object) -> None:
        with suppress(Exception):
            super().save_overload(signature, code)


def notice(what: str, seconds: int, *, kept: bool) -> str:
    """The text to show while `what` is compiled, which takes about `seconds`.

    `kept` says whether there is a writable cache, in which the machine code stays for the next run.
    """
    note = "This is done once." if kept else "Set NUMBA_CACHE_DIR to keep the result."
    return f"Compiling {what}, which takes about {seconds} s. {note}"


@contextmanager
def announced(say: Callable[[str], None], text: str) -> Iterator[None]:
    """Call `say(text)` once, if Numba has to compile anything inside the `with` block."""
    with event.install_listener("numba:compile", _CompileListener(lambda: say(text))):
        yield


class _CompileListener(event.Listener):  # type: ignore[misc]
    def __init__(self, speak: Callable[[], None]) -> None:
        self._speak = speak
        self._spoken = False

    def on_start(self, _: object) -> None:
        if not self._spoken:
            self._spoken = True
            self._speak()

    def on_end(self, _: object) -> None:
        """Numba requires this method."""
