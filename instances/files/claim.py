"""What `ealb check` needs to know of the file that it is given, before it reads the balance."""

import re
from dataclasses import dataclass
from pathlib import Path

from ealb_core.answers.result import Objective
from ealb_core.model.instance import as_cycle, as_step
from ealb_core.model.numbers import Time
from instances.drafts.source import load
from instances.drafts.text import decode
from instances.drafts.values import at
from instances.files import tree
from instances.files.readers import DOCUMENTS, TABLES, WORKBOOKS, in_file


@dataclass(frozen=True)
class StatedAnswer:
    """What a printed result says of its balance. A bare list of operations says nothing."""

    cycle: Time | None = None
    seeks_cycle: bool = False
    step: Time | None = None


def holds_balance(path: Path) -> bool:
    """Whether a file is a balance in JSON or YAML, and not an assignment of stations.

    The name decides where it can. Any other file is a balance if it has the key `finish`, or
    begins as JSON does. One that cannot be read is an `InputError`.
    """
    suffix = path.suffix.lower()
    if suffix in (*DOCUMENTS, *TABLES, *WORKBOOKS, ".xls", ".ods"):
        return suffix in DOCUMENTS
    if not path.is_file():
        return True  # such as a pipe from `solve --json`, which can be read only once
    data = load(path).data.replace(b"\0", b"")
    return bool(re.search(rb"""finish["']?\s*:|\A\s*(\{|\[\s*[{\]])""", data))


def read_claim(path: Path) -> StatedAnswer:
    """The `cycle`, the `objective` and the `step` in a file that `ealb solve --json` printed.

    A file that is no JSON or YAML, or has a bad cycle or step, is an `InputError`.
    """
    source = load(path)
    with in_file(source.name):
        keys = tree.parse(decode(source, None)[0]).value
        if not isinstance(keys, dict):
            return StatedAnswer()
        seeks_cycle = "objective" in keys and keys["objective"].value == Objective.CYCLE
        found = {}
        for key, read in (("cycle", as_cycle), ("step", as_step)):
            if key in keys and not keys[key].is_null:
                with at(keys[key].place):
                    found[key] = read(keys[key].value)
        return StatedAnswer(seeks_cycle=seeks_cycle, **found)
