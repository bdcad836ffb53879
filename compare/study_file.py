"""Reading a study file into a request. docs/studies.md has its keys.

This is the only place where a command is taken from a file. Every mistake is reported with its
line, and none of the values is left to YAML's guess at its type.
"""

import math
import os
import shlex
import warnings
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from compare.programs import output
from compare.programs.instance_files import Format
from compare.programs.program import Command, Program
from compare.published.table import COLUMN_KEYS, PublishedTable
from compare.running.participants import SolverSource
from compare.running.request import StudyFile, StudyRequest
from compare.solvers import registry
from ealb_core.answers.result import Objective, choice
from ealb_core.model.errors import InputError, InputWarning, quote, suggest
from ealb_core.model.instance import as_stations, as_step
from instances.drafts.source import load
from instances.drafts.takt import as_takt
from instances.drafts.text import decode
from instances.drafts.values import at, flag, keyword
from instances.files.readers import in_file
from instances.sets import locate

_PROGRAM_KEYS = ("command", "format", "read", "files", "exit_statuses")
_TABLE_KEYS = ("table", "columns", "where")
_NO_LIMIT = ("none", "null", "~", "inf", ".inf")


def read_study_file(path: Path) -> StudyRequest:
    """The study that the file asks for. Raises `InputError` with the line of a mistake."""
    source = load(path)
    with in_file(str(path)):
        root = _parse(decode(source, None)[0])
        reader = _Reader(path.parent)
        nodes = _fields(root, "a study file", list(reader.by_key))
        request = StudyRequest(out=path.parent / "results")
        for key, node in nodes.items():
            with _at(node):
                value = reader.by_key[key](node, f"`{key}`")
                if key == "solvers":
                    request = replace(request, solvers=value)
                else:
                    request = request.overridden({key: value})
    places = {key: _place(node) for key, node in nodes.items()} | reader.places
    return replace(request, file=StudyFile(path, source.data, places))


class _Reader:
    """Reads each key's value. Paths are relative to `folder`."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.places: dict[str, str] = {}
        self.by_key: dict[str, Callable[[Node, str], Any]] = {
            "sets": _each(self._set),
            "solvers": self._solvers,
            "objective": lambda node, what: choice(Objective, _text(node, what)),
            "time_limit": _limit,
            "memory_limit": _limit,
            "jobs": _whole,
            "repeat": _whole,
            "seeds": _each(_whole),
            "by": _each(_text),
            "shift": _number,
            "out": lambda node, what: folder / _text(node, what),
            "fresh": _flag,
            "scheduler": _text,
            "certify": _flag,
            "certify_time_limit": _limit,
            "certify_memory_limit": _limit,
            "strict": _flag,
            # The options for reading a file.
            "cycle": _checked_by(as_takt),
            "stations": lambda node, what: as_stations(_text(node, what)),
            "step": _checked_by(as_step),
            "parallel": _flag,
            "columns": lambda node, what: {
                role: _each(_text)(headings, what) for role, headings in _pairs(node, what).items()
            },
            "relations": self._relations,
            "rows": _text,
            "in_order": _flag,
            "assume": _each(_text),
            "encoding": _text,
            "sheet": _text,
        }

    def _set(self, node: Node, what: str) -> Path:
        path = locate(_text(node, what), self._folder)
        self.places[f"sets.{path}"] = _place(node)
        return path

    def _file(self, node: Node, what: str) -> Path:
        path = self._folder / _text(node, what)
        if not os.path.isfile(path):
            raise InputError(f"there is no file {quote(path)}")
        return path

    def _relations(self, node: Node, what: str) -> Path | str:
        """A file, or else the name of a sheet."""
        name = _text(node, what)
        return self._folder / name if os.path.isfile(self._folder / name) else name

    def _solvers(self, node: Node, what: str) -> dict[str, SolverSource]:
        """A mapping from names, or a list of SPECs, which are then the names."""
        solvers: dict[str, SolverSource] = {}
        if isinstance(node, MappingNode):
            for name, value in _pairs(node, what).items():
                with _at(value):
                    if not (name.strip() and name.isprintable()):
                        raise InputError(f"a solver cannot have the name {quote(name)}")
                    solvers[name] = self._solver(name, value)
                self.places[f"solvers.{name}"] = _place(value)
            return solvers
        for item in node.value if isinstance(node, SequenceNode) else [node]:
            for spec in registry.expand([_text(item, "a solver in a list")]):
                solvers[spec], self.places[f"solvers.{spec}"] = spec, _place(item)
        return solvers

    def _solver(self, name: str, node: Node) -> SolverSource:
        what = f"solver {quote(name)}"
        if isinstance(node, ScalarNode):
            return node.value or name
        given = _fields(node, what, (*_PROGRAM_KEYS, *_TABLE_KEYS))
        if "command" in given:
            return self._program(_fields(node, f"{what}, a program", _PROGRAM_KEYS), what)
        if "table" in given:
            return self._table(_fields(node, f"{what}, a table", _TABLE_KEYS))
        raise InputError(f"{what} needs a SPEC, a `command` or a `table`")

    def _program(self, given: dict[str, Node], what: str) -> Program:
        with _at(given["command"]):
            command = Command.find(_words(given["command"]), self._folder)
        readers: dict[str, Callable[[Node, str], Any]] = {
            "format": lambda node, what: choice(Format, _text(node, what)),
            "read": _patterns,
            "files": _each(lambda node, what: self._file(node, what).absolute()),
            "exit_statuses": _each(_whole),
        }
        settings = {}
        for key in readers.keys() & given.keys():
            with _at(given[key]):
                settings[key] = readers[key](given[key], f"`{key}`")
        program = Program(command, **settings)
        if program.format is Format.IN2 and not any(map(command.uses, ("cycle", "stations"))):
            text = f"{what}: format in2 has no cycle, and the command does not pass on {{cycle}}"
            warnings.warn(text, InputWarning, stacklevel=2)
        return program

    def _table(self, given: dict[str, Node]) -> PublishedTable:
        with _at(given["table"]):
            path = self._file(given["table"], "`table`")
        columns = _fields(given["columns"], "`columns`", COLUMN_KEYS) if "columns" in given else {}
        where = _pairs(given["where"], "`where`") if "where" in given else {}
        return PublishedTable(
            path,
            {role: _text(node, "a heading") for role, node in columns.items()},
            {heading: _text(node, "a cell") for heading, node in where.items()},
        )


def _words(node: Node) -> Sequence[str]:
    """A command is a list of words, or one line that is split as a shell would split it."""
    if isinstance(node, ScalarNode):
        try:
            return shlex.split(node.value)
        except ValueError as error:
            raise InputError(f"the command cannot be split into words: {error}") from None
    if not isinstance(node, SequenceNode) or any(isinstance(w, MappingNode) for w in node.value):
        raise InputError('a command is a list of words; put a placeholder in quotes: "{instance}"')
    return [w.value if isinstance(w, ScalarNode) else _text(w, "a word") for w in node.value]


def _patterns(node: Node, what: str) -> dict[str, str]:
    nodes = _fields(node, what, output.KEYS)
    if "counters" in nodes:
        counters = _pairs(nodes.pop("counters"), "`counters`")
        nodes |= {output.COUNTERS + name: pattern for name, pattern in counters.items()}
    patterns = {}
    for key, pattern in nodes.items():
        with _at(pattern):
            patterns[key] = _text(pattern, f"`{key}`")
            output.check_pattern(key, patterns[key])
    return patterns


# The values of YAML.


def _parse(text: str) -> Node:
    try:
        root: Node | None = yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        cause = f"not valid YAML: {error.problem}"
        if "escape" in cause:
            cause += "; put a regular expression in single quotes"
        elif error.context and error.context_mark:
            cause += f" ({error.context} from line {error.context_mark.line + 1})"
        mark = error.problem_mark
        raise InputError(cause, place=f"line {mark.line + 1}" if mark else "") from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"not valid YAML: {str(error).splitlines()[0]}") from None
    if root is None:
        raise InputError("is empty")
    return root


def _place(node: Node) -> str:
    return f"line {node.start_mark.line + 1}"


def _at(node: Node) -> AbstractContextManager[None]:
    return at(_place(node))


def _pairs(node: Node, what: str) -> dict[str, Node]:
    """A mapping's values by their keys as typed. Each value takes its key's line."""
    if not isinstance(node, MappingNode):
        raise InputError(f"{what} should be a mapping of keys to values", place=_place(node))
    pairs: dict[str, Node] = {}
    for key, value in node.value:
        name = _text(key, "a key")
        if name in pairs:
            raise InputError(f"the key {quote(name)} is repeated", place=_place(key))
        pairs[name] = type(value)(value.tag, value.value, key.start_mark, value.end_mark)
    return pairs


def _fields(node: Node, what: str, keys: Sequence[str]) -> dict[str, Node]:
    """A mapping that has only these keys. `<<: *anchor` takes those of another one."""
    pairs = _pairs(node, what)
    inherited = _pairs(pairs.pop("<<"), "`<<`") if "<<" in pairs else {}
    found: dict[str, Node] = {}
    for typed, value in (inherited | pairs).items():
        if (key := keyword(typed)) not in keys:
            cause = f"unknown key {quote(typed)} in {what}; {suggest(key, keys)}"
            raise InputError(cause, place=_place(value))
        if key in found:
            raise InputError(f"the key {quote(key)} is repeated", place=_place(value))
        found[key] = value
    return found


def _text(node: Node, what: str) -> str:
    if not isinstance(node, ScalarNode):
        raise InputError(f"{what} should be one value, not a list or a mapping", place=_place(node))
    if not node.value or "\0" in node.value:
        raise InputError(f"{what} has no value", place=_place(node))
    return str(node.value)


def _each(read: Callable[[Node, str], Any]) -> Callable[[Node, str], tuple[Any, ...]]:
    """The reader of a list of such values, for which one alone may stand."""

    def read_all(node: Node, what: str) -> tuple[Any, ...]:
        values = []
        for item in node.value if isinstance(node, SequenceNode) else [node]:
            with _at(item):
                values.append(read(item, what))
        return tuple(values)

    return read_all


def _checked_by(check: Callable[[str], object]) -> Callable[[Node, str], str]:
    """The reader of text that `check` does not refuse."""

    def read(node: Node, what: str) -> str:
        check(text := _text(node, what))
        return text

    return read


def _flag(node: Node, what: str) -> bool:
    return flag(_text(node, what), what)


def _whole(node: Node, what: str) -> int:
    text = _text(node, what)
    if not text.isdecimal() or len(text) > 18:
        raise InputError(f"{what} takes a whole number, not {quote(text)}")
    return int(text)


def _number(node: Node, what: str) -> float:
    text = _text(node, what)
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise InputError(f"{what} takes a number that is not negative, not {quote(text)}")
    return number


def _limit(node: Node, what: str) -> float | None:
    if _text(node, what).lower() in _NO_LIMIT:
        return None
    if not (limit := _number(node, what)):
        raise InputError(f"{what} must be greater than 0")
    return limit
