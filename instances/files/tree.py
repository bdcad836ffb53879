"""YAML and JSON as a tree of text, with line numbers and within the limits.

The tree is put together from the parser's events, because a loader would turn `no` into False and
`010` into 8, keep the last of two equal keys, and expand aliases without bound.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from ealb_core.model import limits
from ealb_core.model.errors import InputError, quote
from instances.drafts.values import keyword

# Room for the operations and their relations, and for the pairs of `together` and of `apart`, each
# of which is three values.
MOST_VALUES = limits.VALUES + 2 * 3 * limits.RESTRICTION_LISTS

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_SURROGATES = re.compile(r"\\\\|\\u(d[89ab]\w\w)\\u(d[c-f]\w\w)", re.IGNORECASE)


@dataclass(slots=True)
class Node:
    """Text, a list or a mapping. The keys of a mapping are in `keyword` form."""

    value: "str | list[Node] | dict[str, Node]"
    line: int
    quoted: bool = False

    @property
    def is_null(self) -> bool:
        """Whether no value is given. In quotes, `null` is text."""
        return self.value == "" or (not self.quoted and self.value in ("~", "null", "Null", "NULL"))

    @property
    def place(self) -> str:
        """For messages."""
        return f"line {self.line}"


def parse(text: str) -> Node:
    """The file's one document. Bad syntax or size is an `InputError` that names the line."""
    if text.lstrip()[:1] in "{[":
        text = _SURROGATES.sub(_join_surrogates, text)
    events = yaml.parse(text, _LOADER)
    try:
        documents = _Composer(events).documents()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        cause = f"not valid YAML or JSON: {error.problem}"
        if error.context and error.context_mark:
            cause += f" ({error.context} from line {error.context_mark.line + 1})"
        raise InputError(cause, place=f"line {mark.line + 1}" if mark else "") from None
    except (yaml.YAMLError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"not valid YAML or JSON: {str(error).splitlines()[0]}") from None
    if len(documents) > 1:
        raise InputError(
            "a file holds one document, and here is a second", place=documents[1].place
        )
    if not documents:
        raise InputError("is empty")
    return documents[0]


def _join_surrogates(match: re.Match[str]) -> str:
    """JSON escapes a character past U+FFFF in two halves, which YAML does not accept."""
    try:
        return bytes.fromhex(match[1] + match[2]).decode("utf-16-be")
    except (TypeError, ValueError):
        return match[0]


class _Composer:
    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._anchors: dict[str, tuple[Node, int]] = {}  # with the count of values inside
        self._values = 0

    def documents(self) -> list[Node]:
        found = []
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                node = self._node(next(self._events), 0)
                found += [node] if node.value != "" else []
        return found

    def _node(self, event: Any, depth: int) -> Node:
        line, before = event.start_mark.line + 1, self._values
        self._values += 1
        if isinstance(event, yaml.ScalarEvent):
            node = Node(event.value, line, quoted=bool(event.style))
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise _error(f"the alias {quote(event.anchor)} has no anchor before it", line)
            node, size = self._anchors[event.anchor]
            self._values += size
        elif depth >= limits.NESTING:
            raise _error(f"nesting is deeper than the limit of {limits.NESTING}", line)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Node(self._list(depth + 1), line)
        else:
            node = Node(self._mapping(depth + 1), line)
        if self._values > MOST_VALUES:
            raise _error(f"more than the limit of {MOST_VALUES:,} values, aliases expanded", line)
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self._anchors[event.anchor] = node, self._values - before
        return node

    def _list(self, depth: int) -> list[Node]:
        items = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.append(self._node(event, depth))
        return items

    def _mapping(self, depth: int) -> dict[str, Node]:
        pairs: dict[str, Node] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key = self._node(event, depth)
            if not isinstance(key.value, str):
                raise _error("a key is a word, not a list or a mapping", key.line)
            name = key.value if key.value.isalpha() and key.value.islower() else keyword(key.value)
            if name in pairs:
                raise _error(f"the key {quote(key.value)} is repeated", key.line)
            value = self._node(next(self._events), depth)
            pairs[name] = Node(value.value, key.line, value.quoted)
        if merge := pairs.pop("<<", None):
            for base in merge.value if isinstance(merge.value, list) else [merge]:
                if not isinstance(base.value, dict):
                    raise _error("only a mapping can be merged with <<", merge.line)
                pairs = base.value | pairs
        return pairs


def _error(cause: str, line: int) -> InputError:
    return InputError(cause, place=f"line {line}")
