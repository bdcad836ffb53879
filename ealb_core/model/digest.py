"""The identity of an instance, by which stored results find it again."""

import hashlib
from typing import Any

from ealb_core.model.instance import LIST_RESTRICTIONS, OPERATION_RESTRICTIONS, Instance
from ealb_core.model.numbers import to_json


def digest(instance: Instance) -> str:
    """A hash of the content, whatever the file's name, format or spelling. Names are left out.

    Stored results are matched by it, so what goes in must never change.
    """
    content: list[Any] = [
        instance.cycle,
        [(op.id, op.time, sorted(op.after)) for op in instance.operations],
        [
            (e.id, str(e.kind), sorted(e.operations), e.share_before, e.share_after, e.straddle)
            for e in instance.enclaves
        ],
    ]
    if instance.stations is not None or instance.step is not None:
        content += [instance.stations, instance.step]
    if instance.restricted:
        content.append(
            {
                "operations": [
                    [getattr(op, key) for key in OPERATION_RESTRICTIONS]
                    for op in instance.operations
                ],
                **{
                    part: sorted(map(sorted, getattr(instance, part))) for part in LIST_RESTRICTIONS
                },
            }
        )
    return hashlib.sha256(to_json(content).encode()).hexdigest()
