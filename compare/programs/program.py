"""A program as a study file describes it: its command, the files that it names, and their hash."""

import functools
import hashlib
import os
import re
import shlex
import shutil
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from compare.programs.instance_files import Format, why_not_held
from compare.solvers.fingerprint import source_hash
from compare.storing.records import Conditions, Origin, SolverKind
from ealb_core.answers.result import Objective
from ealb_core.model.errors import InputError, os_cause, quote, suggest
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import exact, plain, to_json

PLACEHOLDERS = ("instance", "cycle", "stations", "objective", "time_limit", "memory_limit", "seed")
DEFAULT_SEED = 1

_PYTHON = "{python}"  # as a command's first word: the Python that runs ealb
_PLACEHOLDER = re.compile(r"\{(\{\w+\})\}|\{(\w+)\}")  # `{{word}}` stands for `{word}` itself
# These run other people's programs, so two commands that begin with one need not be one solver.
_INTERPRETER = re.compile(
    r"(python|pypy|java|julia|node|ruby|perl|rscript|octave|dotnet|mono|(ba|da|z)?sh|env)"
    r"[\d.]*(\.exe)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Command:
    """A command line whose files have been found."""

    typed: tuple[str, ...]
    words: tuple[str, ...]  # with absolute paths, since it runs in another folder
    files: tuple[Path, ...]  # the executable, and then each file that a word names

    @classmethod
    def find(cls, typed: Sequence[str], folder: Path) -> "Command":
        """Look for the files from `folder`. Raises `InputError` if the command cannot be run."""
        if not typed or not typed[0]:
            raise InputError("the command is empty")
        if any("\0" in word for word in typed):
            raise InputError("a command cannot have the character NUL")
        executable = _executable(typed[0], folder)
        words, files = [str(executable)], [executable]
        for word in typed[1:]:
            for _, name in _PLACEHOLDER.findall(word):
                if name and name not in PLACEHOLDERS:
                    raise InputError(
                        f"unknown placeholder {{{name}}}; {suggest(name, PLACEHOLDERS)} "
                        f"({{{{{name}}}}} is passed on as {{{name}}})"
                    )
            absolute, file = _with_absolute_path(word, folder)
            words.append(absolute)
            files += [file] if file else []
        return cls(tuple(typed), tuple(words), tuple(files))

    def uses(self, placeholder: str) -> bool:
        """Whether any word has it."""
        return any(("", placeholder) in _PLACEHOLDER.findall(word) for word in self.typed)

    def filled(self, values: Mapping[str, str]) -> list[str]:
        """The words, with each placeholder's value in its place."""
        return [
            _PLACEHOLDER.sub(lambda m: m[1] or values.get(m[2], m[0]), word) for word in self.words
        ]


@dataclass(frozen=True)
class Program:
    """A solver that is a program. docs/programs.md explains the fields."""

    command: Command
    format: Format = Format.ALB
    read: Mapping[str, str] | None = None  # regular expressions by key; None if it prints JSON
    files: tuple[Path, ...] = ()  # further ones that its answers depend on
    exit_statuses: tuple[int, ...] = (0,)  # those that mean no failure

    def origin(self) -> Origin:
        """As it is stored. The implementation is the first file that is not an interpreter."""
        line = shlex.join(self.command.typed)
        own = [file for file in self.command.files if not _INTERPRETER.fullmatch(file.name)]
        return Origin(SolverKind.PROGRAM, line, _file_hash(own[0]) if own else _hash(line.encode()))

    def fingerprint(self) -> str:
        """A hash of all that can change its answers. Raises `InputError` if a file is gone."""
        files = [_file_hash(file) for file in (*self.command.files, *self.files)]
        settings = [self.command.typed, self.format, self.read, self.exit_statuses]
        return _hash(to_json([files, settings, _own_source_hash()]).encode())

    def check(self, conditions: Conditions) -> None:
        """Raise `InputError` if it cannot take part in a study under these conditions."""
        objective = conditions.objective
        for limit in ("time_limit", "memory_limit"):
            if self.command.uses(limit) and getattr(conditions, limit) is None:
                raise InputError(f"its command has {{{limit}}}, and the study has no such limit")
        if self.read is not None and not {objective, "assignment", "lower_bound"} & set(self.read):
            raise InputError(f"under objective {objective}, `read` needs the key `{objective}`")

    def refusal(self, instance: Instance, objective: Objective) -> str | None:
        """Why it cannot be given this instance, or None if it can."""
        for name in ("cycle", "stations"):
            if self.command.uses(name) and getattr(instance, name) is None:
                return f"its command has {{{name}}}, which the instance does not state"
        return why_not_held(self.format, instance, objective)

    def arguments(
        self, file: Path, instance: Instance, conditions: Conditions, seed: int | None
    ) -> list[str]:
        """The command line of one run, whose instance is in `file`."""
        numbers = {
            "cycle": instance.cycle,
            "stations": instance.stations,
            "time_limit": conditions.time_limit,
            "memory_limit": conditions.memory_limit,
            "seed": DEFAULT_SEED if seed is None else seed,
        }
        values = {name: plain(exact(n, name)) for name, n in numbers.items() if n is not None}
        values |= {"instance": str(file), "objective": conditions.objective}
        return self.command.filled(values)


def _executable(word: str, folder: Path) -> Path:
    """A bare name is looked for on the PATH, and then in `folder`."""
    if word == _PYTHON:
        return Path(sys.executable)
    on_path = None if os.path.dirname(word) else shutil.which(word)
    path = Path(on_path or folder / word).absolute()  # links stay: a venv's Python is one
    if not os.path.isfile(path):
        where = f"at {path}" if os.path.dirname(word) else "on the PATH or beside the study file"
        raise InputError(f"there is no program {quote(word)} {where}")
    if not os.access(path, os.X_OK):
        raise InputError(f"{quote(word)} may not be executed; chmod +x it, or name its interpreter")
    return path


def _with_absolute_path(word: str, folder: Path) -> tuple[str, Path | None]:
    """The word, and the file that it names as `FILE` or `--option=FILE`, if it names one.

    A folder counts only if it is written with a slash, since a plain word may mean anything.
    """
    option, equals, value = word.partition("=")
    for prefix, name in (("", word), (option + equals, value)):
        path = (folder / name).absolute()
        if name and os.path.isfile(path):
            return prefix + str(path), path
        if "/" in name and os.path.isdir(path):
            return prefix + os.path.join(folder.absolute(), name), None
    return word, None


def _file_hash(file: Path) -> str:
    try:
        status = file.stat()
        return _content_hash(file, status.st_mtime_ns, status.st_ctime_ns, status.st_size)
    except OSError as error:
        raise InputError(f"{file} cannot be read: {os_cause(error)}") from None


@functools.cache
def _content_hash(file: Path, *_version: int) -> str:
    """Each run asks for this, and so a file is read again only once it has changed."""
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()[:16]


@functools.cache
def _own_source_hash() -> str:
    return source_hash("compare.programs")


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
