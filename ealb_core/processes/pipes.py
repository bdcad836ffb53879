"""Messages between a parent and its child, over a pipe. Each is its length and then its bytes.

A thread reads them, since Windows cannot wait on a pipe with a timeout.
"""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO

# A child sends this first, so that what its interpreter printed at start-up is passed over.
GREETING = b"ealb child process\n"

_LENGTH_BYTES = 8


def send(pipe: IO[bytes], message: bytes) -> None:
    """Write one message to an unbuffered pipe. Raises `OSError` if the other end is closed."""
    rest = memoryview(len(message).to_bytes(_LENGTH_BYTES) + message)
    while rest:
        rest = rest[pipe.write(rest) :]


def listen(pipe: IO[bytes], deliver: Callable[[bytes | None], None], greeting: bytes = b"") -> None:
    """Start a thread that calls `deliver` with each message, and with None at the pipe's end.

    With a `greeting`, all up to the line that ends with it is passed over. The thread closes the
    pipe.
    """

    def read_all() -> None:
        with pipe, suppress(EOFError, OSError):
            while greeting and (text := pipe.readline()) and not text.endswith(greeting):
                pass
            while True:
                deliver(_read(pipe, int.from_bytes(_read(pipe, _LENGTH_BYTES))))
        deliver(None)

    threading.Thread(target=read_all, daemon=True).start()


def _read(pipe: IO[bytes], size: int) -> bytes:
    received = bytearray()
    while len(received) < size:
        if not (chunk := pipe.read(min(size - len(received), 1 << 20))):
            raise EOFError
        received += chunk
    return bytes(received)
