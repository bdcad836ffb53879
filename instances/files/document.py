"""Reading our own format, in YAML or JSON: an instance, and a balance.

`tree.py` parses the text. This module checks the keys, and gives a draft or a balance.
"""

import difflib
from collections.abc import Sequence

from ealb_core.answers.balance import Balance, Placement
from ealb_core.model.errors import InputError, quote, suggest
from ealb_core.model.instance import (
    FLAGS,
    LIST_RESTRICTIONS,
    OPERATION_RESTRICTIONS,
    check_count,
    check_lists,
)
from instances.drafts.draft import Draft, DraftEnclave, DraftList, DraftOperation
from instances.drafts.values import NOTHING, Typed, at
from instances.files.tree import Node, parse

FORMAT = 1

_SYNONYMS = {
    "predecessors": "after",
    "duration": "time",
    "description": "name",
    "tasks": "operations",
    "type": "kind",
    "preds": "after",
    "takt": "cycle",
    "cycle_time": "cycle",
}


def read_document(text: str) -> Draft:
    """The draft of an instance. A key that is unknown or missing is an `InputError`."""
    keys: tuple[str, ...] = (
        "format",
        "name",
        "cycle",
        "stations",
        "step",
        "operations",
        "enclaves",
        *LIST_RESTRICTIONS,
    )
    top = _fields(parse(text), "the file", keys, required=("operations",))
    if "format" in top and _text(top["format"], "the format").text != str(FORMAT):
        raise InputError(f"this release reads format {FORMAT} only", place=top["format"].place)

    def given(key: str, what: str) -> Typed | None:
        return _text(top[key], what) if key in top else None

    def items(key: str) -> list[Node]:
        nodes = _items(top[key], key) if key in top else []
        with at(top[key].place if nodes else ""):
            if key == "operations":
                check_count(len(nodes))
            elif key in LIST_RESTRICTIONS:
                check_lists(len(nodes), key)
        return nodes

    return Draft(
        fraction_marks=".",
        cycle_hint=" or a `cycle:` line",
        name=_text(top["name"], "the name").text if "name" in top else "",
        cycle=given("cycle", "the cycle"),
        stations=given("stations", "the number of stations"),
        step=given("step", "the step"),
        operations=[_operation(node) for node in items("operations")],
        enclaves=[_enclave(node) for node in items("enclaves")],
        lists={part: [_list(node, part) for node in items(part)] for part in LIST_RESTRICTIONS},
    )


def _enclave(node: Node) -> DraftEnclave:
    keys = ("id", "kind", "operations", *FLAGS)
    fields = _fields(node, "an enclave", keys, required=("id", "operations"))
    return DraftEnclave(
        _text(fields["id"], "an id"),
        _text(fields["kind"], "a kind") if "kind" in fields else None,
        *_references(fields["operations"]),
        flags={name: _text(fields[name], name) for name in FLAGS if name in fields},
    )


def _operation(node: Node) -> DraftOperation:
    keys = ("id", "time", "after", "name", *OPERATION_RESTRICTIONS)
    fields = _fields(node, "an operation", keys, required=("id",))
    time = _text(fields.get("time", Node("", node.line)), "a time")
    op = DraftOperation(_text(fields["id"], "an id"), time, *_references(fields.get("after")))
    for key in keys[3:]:
        if key in fields and not fields[key].is_null:
            op.details[key] = _text(fields[key], f"`{key}`")
    return op


def _list(node: Node, part: str) -> DraftList:
    if not isinstance(node.value, list):
        cause = f"`{part}` should be a list of lists of ids, such as [[a, b], [c, d]]"
        raise InputError(cause, place=node.place)
    return DraftList(node.place, _references(node)[0])


def read_balance(text: str) -> Balance:
    """A balance: what `solve --json` prints, or only its list of operations.

    Anything else is an `InputError` that names the line.
    """
    root = parse(text)
    if isinstance(root.value, dict):
        if "operations" not in root.value:
            raise InputError("the balance has no `operations`", place=root.place)
        root = root.value["operations"]
    placements = []
    for node in _items(root, "operations"):
        keys = ("id", "start", "finish", "station", "name")
        fields = _fields(node, "an operation", keys, required=keys[:3])
        id, start, finish = (_text(fields[key], key).text for key in keys[:3])
        station = _text(fields["station"], "a station").text if "station" in fields else ""
        with at(node.place):
            number = None if station in NOTHING else station
            placements.append(Placement(id, start, finish, number))
    return Balance(placements)


def _fields(node: Node, what: str, keys: Sequence[str], required: Sequence[str]) -> dict[str, Node]:
    if not isinstance(node.value, dict):
        raise InputError(f"{what} should have the keys {', '.join(keys)}", place=node.place)
    for key, value in node.value.items():
        if key not in keys:
            hint = _hint(key, keys)
            if value.value == "":
                hint += " (inside braces a comma ends a value: write 4.5 and [a, b])"
            raise InputError(f"unknown key {quote(key)} in {what}; {hint}", place=value.place)
    for key in required:
        if key not in node.value:
            raise InputError(f"{what} has no `{key}`", place=node.place)
    return node.value


def _hint(key: str, keys: Sequence[str]) -> str:
    """A synonym, or a slip of the fingers. `settings` is no slip for `stations`."""
    meant = _SYNONYMS.get(key, key)[:60]
    slips = difflib.get_close_matches(meant, keys, n=1, cutoff=0.8)
    slips += [known for known in keys if sorted(known) == sorted(meant)]
    return suggest(meant, slips) if slips else f"choose from {', '.join(keys)}"


def _items(node: Node, what: str) -> list[Node]:
    if isinstance(node.value, str) and node.value.casefold() in NOTHING:
        return []
    if not isinstance(node.value, list):
        raise InputError(f"`{what}` should be a list", place=node.place)
    return node.value


def _text(node: Node, what: str) -> Typed:
    if not isinstance(node.value, str):
        raise InputError(f"{what} should be one value, not a list or a mapping", place=node.place)
    return Typed(node.value, node.place)


def _references(node: Node | None) -> tuple[list[Typed], list[Typed]]:
    if node is None:
        return [], []
    if isinstance(node.value, list):
        return [_text(item, "an id") for item in node.value], []
    return [], [_text(node, "a list of ids")]
