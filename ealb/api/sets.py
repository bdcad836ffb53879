"""Making sets of instances."""

import warnings
from collections.abc import Iterable, Mapping

from ealb_core.answers.balance import Balance
from ealb_core.model.errors import InputError, InputWarning
from ealb_core.model.instance import Instance
from instances import generator
from instances.drafts.reading import Reading
from instances.generator.restrictions import RestrictionCounts
from instances.sets import read_set

_SOLVE_SECONDS = 10


def generate(
    operations: int | Iterable[int] = 20,
    *,
    count: int | None = None,
    order_strength: float = 0.4,
    times: str = "bimodal",
    cycle: int = 100,
    enclaves: int = 0,
    enclave_size: int | tuple[int, int] = (2, 4),
    kind: str = "mixed",
    share_before: bool | str = "random",
    share_after: bool | str = "random",
    straddle: bool | str = "random",
    together: int = 0,
    apart: int = 0,
    zones: int = 0,
    windows: int = 0,
    over: Instance | Iterable[Instance] | Mapping[str, Instance] | None = None,
    allow_infeasible: bool = False,
    seed: int = 0,
) -> list[Instance]:
    """The seeded instances that `ealb generate` writes: `count` (10) for each size.

    `together` and `apart` are numbers of pairs, and `windows` is the number of operations that get
    a range of allowed stations. With `over`, the enclaves and restrictions are added to those
    instances instead, `count` (1) times each.
    """
    if count is not None and count < 1:
        raise InputError(f"the count should be at least 1, not {count}")
    size = (enclave_size, enclave_size) if isinstance(enclave_size, int) else enclave_size
    before, after, across = (str(flag).lower() for flag in (share_before, share_after, straddle))
    counts = RestrictionCounts(together, apart, zones, windows)
    overlay = generator.Overlay(
        enclaves, size, kind, before, after, across, not allow_infeasible, counts
    )
    if over is None:
        sizes = operations if isinstance(operations, Iterable) else [operations]
        shapes = [generator.Shape(n, order_strength, times, cycle) for n in sizes]
        return generator.generate_set(shapes, overlay, count or 10, seed)
    if not isinstance(over, Mapping):
        over = read_set([over] if isinstance(over, Instance) else over, Reading()).by_name()
    return generator.overlay_set(over, overlay, count or 1, seed, _a_balance)


def _a_balance(instance: Instance) -> Balance:
    """With restrictions, it takes a solver to find one."""
    from ealb.api.solving import solve

    result = solve(instance, "bbr", "stations", _SOLVE_SECONDS)
    if result.balance is None:
        cause = "is infeasible already" if result.proved else "no balance of it was found"
        raise InputError(f"{cause}: {result.message}")
    if not result.proved:
        text = "its search was cut short, so the seed may give another line next time"
        warnings.warn(f"{instance.name}: {text}", InputWarning, stacklevel=2)
    return result.balance
