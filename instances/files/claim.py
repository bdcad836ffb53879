"""What a printed result says of its balance, as far as checking the balance needs it."""

from dataclasses import dataclass
from pathlib import Path

from ealb_core.answers.result import Objective
from ealb_core.model.instance import as_cycle, as_step
from ealb_core.model.numbers import Time
from instances.drafts.source import load
from instances.drafts.text import decode
from instances.drafts.values import at
from instances.files import tree
from instances.files.readers import in_file


@dataclass(frozen=True)
class StatedAnswer:
    """A bare list of operations claims nothing."""

    cycle: Time | None = None
    seeks_cycle: bool = False
    step: Time | None = None


def read_claim(path: Path) -> StatedAnswer:
    """The `cycle`, the `objective` and the `step` in a file that `ealb solve --json` printed."""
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
