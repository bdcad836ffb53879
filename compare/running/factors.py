"""The factors that are computed from an instance, by which a report can group its results."""

from decimal import Decimal

from ealb_core.model.graph import ordered_pairs
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import Time, exact

_PLACES = 4


def computed_factors(instance: Instance) -> dict[str, Time]:
    """The factors by name. `enclave_share` is the share of the operations that are in enclaves."""
    size = len(instance.operations)
    return {
        "operations": size,
        "order_strength": _share(ordered_pairs(instance.before), size * (size - 1) // 2),
        "enclaves": len(instance.enclaves),
        "enclave_share": _share(len(instance.enclave_of), size),
    }


def _share(part: int, whole: int) -> Time:
    return exact(round(Decimal(part) / whole, _PLACES), "a share") if whole else 0
