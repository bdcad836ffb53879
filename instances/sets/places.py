"""Loading the files of a set from the disk or from a zip archive.

`read_set` uses either through `Place`, so a manifest works the same inside an archive.
"""

import io
import os
import posixpath
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePath, PurePosixPath
from typing import Protocol, Self

from ealb_core.model import limits
from ealb_core.model.errors import InputError, os_cause, quote
from instances.drafts.source import Source, check_size, load


class Place(Protocol):
    """The disk or an archive. Whatever cannot be read from it is an `InputError`."""

    def load(self, path: PurePath) -> Source:
        """A file's bytes."""

    def beside(self, manifest: PurePath, name: str) -> PurePath:
        """The file that a manifest means by `name`."""


class Disk:
    """The file system."""

    @staticmethod
    def files(folder: Path) -> Iterator[Path]:
        """Every file below `folder`, hidden folders left out."""

        def refuse(error: OSError) -> None:
            raise InputError(f"cannot be read: {os_cause(error)}", file=str(error.filename))

        for parent, folders, names in os.walk(folder, onerror=refuse):
            folders[:] = [name for name in folders if not name.startswith(".")]
            yield from (Path(parent, name) for name in names)

    def load(self, path: PurePath) -> Source:
        """A file's bytes."""
        return load(Path(path))

    def beside(self, manifest: PurePath, name: str) -> PurePath:
        """As written, or else the one file that differs from that by letter case alone."""
        path = Path(manifest).parent / name
        if os.path.exists(path) or not os.path.isdir(path.parent):
            return path
        return _alike(path, path.parent.iterdir())


class Archive:
    """A zip archive within the limits: one on disk, or one that was loaded from another."""

    def __init__(self, file: Path | Source) -> None:
        self._path = path = file.name if isinstance(file, Source) else str(file)
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(file.data) if isinstance(file, Source) else file)
        except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile) as error:
            raise InputError(f"cannot be read: {os_cause(error)}", file=path) from None
        members = [member for member in self._zip.infolist() if not member.is_dir()]
        self._members = {PurePosixPath(member.filename): member for member in members}
        cause = ""
        if len(members) > limits.ARCHIVE_FILES:
            cause = f"holds more than the limit of {limits.ARCHIVE_FILES:,} files"
        elif sum(member.file_size for member in members) > limits.ARCHIVE_BYTES:
            cause = f"unpacks to over the limit of {limits.ARCHIVE_BYTES // limits.MB} MB"
        elif len(self._members) < len(members):
            cause = "holds two files of one name"
        if cause:
            self._zip.close()
            raise InputError(cause, file=path)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._zip.close()

    def files(self) -> list[PurePosixPath]:
        """Every file in the archive."""
        return list(self._members)

    def load(self, path: PurePath) -> Source:
        """A file's bytes. No more is unpacked than the archive's index declares."""
        name = f"{self._path}/{path}"
        member = self._members.get(PurePosixPath(path))
        if member is None:
            raise InputError("is not in the archive", file=name)
        check_size(name, member.file_size)
        try:
            with self._zip.open(member) as file:
                return Source(name, file.read(member.file_size + 1))
        except Exception as error:  # each compression method fails in a way of its own
            raise InputError(f"cannot be unpacked: {quote(error)}", file=name) from None

    def beside(self, manifest: PurePath, name: str) -> PurePath:
        """The path inside the archive, with the same regard to letter case as on disk."""
        path = PurePosixPath(posixpath.normpath(manifest.parent / name))
        return path if path in self._members else _alike(path, self._members)


def is_left_by_a_tool(path: PurePath) -> bool:
    """Whether it is a hidden file, an editor's lock file, or what macOS adds to an archive."""
    return path.name.startswith((".", "~$")) or "__MACOSX" in path.parts


def _alike(path: PurePath, others: Iterable[PurePath]) -> PurePath:
    alike = [other for other in others if str(other).lower() == str(path).lower()]
    return alike[0] if len(alike) == 1 else path
