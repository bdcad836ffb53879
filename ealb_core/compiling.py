"""The message that is shown while Numba compiles."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from numba.core import event


def notice(what: str, seconds: int, *, kept: bool) -> str:
    """The words for a compilation, whose machine code is `kept` if there is a writable cache."""
    note = "This is done once." if kept else "Set NUMBA_CACHE_DIR to keep the result."
    return f"Compiling {what}, which takes about {seconds} s. {note}"


@contextmanager
def announced(say: Callable[[str], None], text: str) -> Iterator[None]:
    """Say `text` when Numba first has to compile something in here, if it ever does."""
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
