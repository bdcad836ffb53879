"""Writing any of our files: whole or not at all, and with an `InputError` that names the file."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ealb_core.model.errors import InputError, os_cause


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure of the system into an error that names `path`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot be written: {os_cause(error)}", file=str(path)) from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary file with the same ending, which takes the place of `path` once complete."""
    with writing(path):
        if path.exists() and not path.is_file():  # such as /dev/stdout
            yield path
            return
        target = path.resolve()
        temporary = target.with_name(f".{os.getpid()}.{target.name}")
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield temporary
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)


def write_file(path: Path, text: str) -> None:
    """Write UTF-8 text, whole or not at all. A failure is an `InputError`."""
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode(errors="backslashreplace"))
