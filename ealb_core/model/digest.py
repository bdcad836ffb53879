"""The identity of an instance, by which stored results find it again."""

import hashlib
from typing import Any

from ealb_core.model.instance import LIST_RESTRICTIONS, OPERATION_RESTRICTIONS, Instance
from ealb_core.model.numbers import to_json


def digest(instance: Instance) -> str:
    """A SHA-256 hash, in hex, of all that can change the instance's answer.

    The file's format, the spelling of numbers, and the names of the line and its operations play no
    part. Ids and the order of the operations do. Stored results are matched by this hash, so what
    goes into it must never change: a new field may count only where it is set.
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
