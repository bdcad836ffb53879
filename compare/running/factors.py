"""The factors that are computed from an instance, by which a report can group its results."""

from decimal import Decimal

from ealb_core.model.instance import Instance
from ealb_core.model.numbers import Time, exact

_PLACES = 4


def computed_factors(instance: Instance) -> dict[str, Time]:
    """The factors by name. `enclave_share` is the share of the operations that are in enclaves."""
    size = len(instance.operations)
    return {
        "operations": size,
        "order_strength": _share(_ordered_pairs(instance), size * (size - 1) // 2),
        "enclaves": len(instance.enclaves),
        "enclave_share": _share(len(instance.enclave_of), size),
    }


def _ordered_pairs(instance: Instance) -> int:
    """The pairs of operations that precedence puts in order, directly or through others."""
    earlier = [0] * len(instance.operations)  # each operation's predecessors, as bits
    for i in instance.order:
        for j in instance.before[i]:
            earlier[i] |= earlier[j] | 1 << j
    return sum(bits.bit_count() for bits in earlier)


def _share(part: int, whole: int) -> Time:
    return exact(round(Decimal(part) / whole, _PLACES), "a share") if whole else 0
