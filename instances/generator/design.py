"""A factorial design: the instances for every combination of the generator's options.

This is what `ealb generate` calls. It names the instances, and says which levels each one has.
"""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ealb_core.answers.balance import Balance
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import plain
from instances.generator import Overlay, Shape, generate_set, overlay_set
from instances.generator.restrictions import RestrictionCounts

# Each option's default, and what stands before its level in the name of an instance.
_OPTIONS: dict[str, tuple[Any, str]] = {
    "operations": (20, "n"),
    "order_strength": (0.4, "os"),
    "times": ("bimodal", ""),
    "cycle": (100, "c"),
    "enclaves": (0, "enc"),
    "enclave_size": ((2, 4), "size"),
    "kind": ("mixed", ""),
    "share_before": ("random", "before_"),
    "share_after": ("random", "after_"),
    "straddle": ("random", "straddle_"),
    "together": (0, "together"),
    "apart": (0, "apart"),
    "zones": (0, "zones"),
    "windows": (0, "windows"),
    "seed": (0, "seed"),
}
_OF_THE_SHAPE = ("operations", "order_strength", "times")  # an existing instance has its own

Levels = Mapping[str, Sequence[Any]]  # by option; one that is missing has its default alone


@dataclass(frozen=True)
class Generated:
    """An instance, and its row in the design's manifest."""

    instance: Instance
    factors: Mapping[str, str]


def new_instances(levels: Levels, count: int, *, feasible: bool) -> list[Generated]:
    """`count` instances for each combination."""
    made = []
    for cell in _cells(levels):
        shape = Shape(cell["operations"], cell["order_strength"], cell["times"], cell["cycle"])
        overlay = _overlay(cell, feasible=feasible)
        factors = _factors(cell, levels, always=_OF_THE_SHAPE)
        drawn = generate_set([shape], overlay, count, cell["seed"], _tags(cell, levels))
        made += [Generated(instance, factors) for instance in drawn]
    return made


def overlaid_instances(
    bases_at: Callable[[Any], Mapping[str, Instance]],
    levels: Levels,
    count: int,
    find_balance: Callable[[Instance], Balance],
    *,
    feasible: bool,
) -> list[Generated]:
    """`count` overlays on each existing instance for each combination.

    `bases_at` gives the instances by name, at a level of `cycle`, or for None at their own cycles.
    """
    levels = {name: given for name, given in levels.items() if name not in _OF_THE_SHAPE}
    levels["cycle"] = levels.get("cycle") or [None]
    bases = {cycle: bases_at(cycle) for cycle in levels["cycle"]}
    made = []
    for cell in _cells(levels):
        overlay, factors = _overlay(cell, feasible=feasible), _factors(cell, levels, always=())
        for base, instance in bases[cell["cycle"]].items():
            stem = "-".join([base, *_tags(cell, levels)])
            own = {**factors, "base": base}
            if "cycle" in own:  # it may have been typed as a quotient, or with a unit
                own["cycle"] = plain(instance.cycle)
            if instance.enclaves:  # then the number that is added is not the number that it has
                own.pop("enclaves", None)
            laid = overlay_set({stem: instance}, overlay, count, cell["seed"], find_balance)
            made += [Generated(line, own) for line in laid]
    return made


def _cells(levels: Levels) -> Iterator[dict[str, Any]]:
    """Every combination, each with a level for every option."""
    choices = [dict.fromkeys(levels.get(name) or [_OPTIONS[name][0]]) for name in _OPTIONS]
    for combination in itertools.product(*choices):
        yield dict(zip(_OPTIONS, combination, strict=True))


def _overlay(cell: Mapping[str, Any], *, feasible: bool) -> Overlay:
    before, after, straddle = cell["share_before"], cell["share_after"], cell["straddle"]
    counts = RestrictionCounts(cell["together"], cell["apart"], cell["zones"], cell["windows"])
    size, kind = cell["enclave_size"], cell["kind"]
    return Overlay(cell["enclaves"], size, kind, before, after, straddle, feasible, counts)


def _is_crossed(name: str, levels: Levels) -> bool:
    return len(set(levels.get(name) or ())) > 1


def _tags(cell: Mapping[str, Any], levels: Levels) -> list[str]:
    """What tells the combination from the others, beside the number of operations."""
    crossed = (name for name in _OPTIONS if name != "operations" and _is_crossed(name, levels))
    return [_OPTIONS[name][1] + _spelled(cell[name]).replace("-", "to") for name in crossed]


def _factors(cell: Mapping[str, Any], levels: Levels, always: Sequence[str]) -> dict[str, str]:
    """The levels that are worth a column: those that were chosen, and the main ones."""
    names = [*always, "enclaves", *(["kind"] if cell["enclaves"] else [])]
    for name, (default, _) in _OPTIONS.items():
        # A manifest's `cycle` would override the file's, and so is there only if it has to be.
        if _is_crossed(name, levels) or (name != "cycle" and cell[name] != default):
            names.append(name)
    return {name: _spelled(cell[name]) for name in _OPTIONS if name in names}


def _spelled(level: object) -> str:
    if isinstance(level, tuple):
        return "-".join(map(str, dict.fromkeys(level)))
    return f"{level:.15g}" if isinstance(level, float) else str(level)
