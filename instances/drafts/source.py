"""A file's bytes and its name: what every reader starts from."""

import stat
from dataclasses import dataclass
from pathlib import Path, PurePath

from ealb_core.model import limits
from ealb_core.model.errors import InputError, os_cause


@dataclass(frozen=True)
class Source:
    """A file on disk or in an archive. `name` is what messages call it."""

    name: str
    data: bytes

    @property
    def suffix(self) -> str:
        """The ending of the name, in lower case."""
        return PurePath(self.name).suffix.lower()


def load(path: Path) -> Source:
    """Read a file within the size limit. One that cannot be read is an `InputError`."""
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise InputError("is a folder, not a file", file=str(path))
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot be read: {os_cause(error)}", file=str(path)) from None
    check_size(str(path), len(data))
    return Source(str(path), data)


def check_size(name: str, size: int) -> None:
    """Raise `InputError` if a file is too large."""
    if size > limits.FILE_BYTES:
        raise InputError(f"is over the limit of {limits.FILE_BYTES // limits.MB} MB", file=name)
