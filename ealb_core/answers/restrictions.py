"""A line's restrictions (R7–R9) as one list, which the output shows beside a balance.

They are tested in `checker.py`, not here.
"""

from typing import NamedTuple

from ealb_core.model.instance import LIST_RESTRICTIONS, Instance, Operation


class LabelledRestriction(NamedTuple):
    """One restriction. ("apart", "2", ("a", "b")) is the second `apart` list."""

    kind: str  # together, apart, zone or stations
    label: str  # a list's number, a zone, or the allowed stations
    operations: tuple[str, ...]


def restrictions(instance: Instance) -> list[LabelledRestriction]:
    """Each list of `together` and `apart`, each zone, and each operation's allowed stations."""
    found = [
        LabelledRestriction(kind, str(number), ids)
        for kind in LIST_RESTRICTIONS
        for number, ids in enumerate(getattr(instance, kind), 1)
    ]
    zoned: dict[str, list[str]] = {}
    for op in instance.operations:
        if op.zone is not None:
            zoned.setdefault(op.zone, []).append(op.id)
    found += [LabelledRestriction("zone", zone, tuple(ids)) for zone, ids in zoned.items()]
    limited = (op for op in instance.operations if op.min_station or op.max_station)
    return found + [LabelledRestriction("stations", _allowed(op), (op.id,)) for op in limited]


def _allowed(op: Operation) -> str:
    """The stations that an operation may touch, in words: "3", "2 to 4" or "2 or later"."""
    low, high = op.min_station or 1, op.max_station
    if high is None:
        return f"{low} or later"
    return str(low) if low == high else f"{low} to {high}"
