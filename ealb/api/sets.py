"""`ealb.generate`: seeded sets of instances."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ealb_core.answers.balance import Balance
from ealb_core.model.errors import InputError, InputWarning
from ealb_core.model.instance import Instance
from instances.drafts.reading import Reading
from instances.generator import design
from instances.sets import read_set

Chance = bool | str  # of a flag: true, false or "random"

_SOLVE_SECONDS = 10


def generate(
    operations: int | Iterable[int] = 20,
    *,
    count: int | None = None,
    order_strength: float | Iterable[float] = 0.4,
    times: str | Iterable[str] = "bimodal",
    cycle: int | Iterable[int] = 100,
    enclaves: int | Iterable[int] = 0,
    enclave_size: int | tuple[int, int] | Iterable[tuple[int, int]] = (2, 4),
    kind: str | Iterable[str] = "mixed",
    share_before: Chance | Iterable[Chance] = "random",
    share_after: Chance | Iterable[Chance] = "random",
    straddle: Chance | Iterable[Chance] = "random",
    together: int | Iterable[int] = 0,
    apart: int | Iterable[int] = 0,
    zones: int | Iterable[int] = 0,
    windows: int | Iterable[int] = 0,
    over: Instance | Iterable[Instance] | Mapping[str, Instance] | None = None,
    allow_infeasible: bool = False,
    seed: int | Iterable[int] = 0,
) -> list[Instance]:
    """The seeded instances that `ealb generate` writes: `count` (10) for each combination.

    An option that is given as a list is crossed with the others. `together` and `apart` are numbers
    of pairs, and `windows` is the number of operations that get a range of allowed stations. With
    `over`, the enclaves and restrictions are added to those instances, `count` (1) times each.
    """
    given = {"operations": operations, "order_strength": order_strength, "times": times}
    given |= {"cycle": cycle, "enclaves": enclaves, "kind": kind, "seed": seed}
    given |= {"together": together, "apart": apart, "zones": zones, "windows": windows}
    levels = {name: _as_list(value) for name, value in given.items()}
    flags = {"share_before": share_before, "share_after": share_after, "straddle": straddle}
    levels |= {name: [str(f).lower() for f in _as_list(value)] for name, value in flags.items()}
    sizes = _as_list(enclave_size)
    is_one_range = all(isinstance(size, int) for size in sizes) and len(sizes) in (1, 2)
    levels["enclave_size"] = [_as_range(size) for size in ([sizes] if is_one_range else sizes)]
    if not all(levels.values()):
        return []
    bases = over
    if not (bases is None or isinstance(bases, Mapping)):
        bases = read_set([bases] if isinstance(bases, Instance) else bases, Reading()).by_name()
    if bases is None:
        made = generate_design(levels, count, None, allow_infeasible)
    else:
        made = generate_design(levels | {"cycle": []}, count, lambda _: bases, allow_infeasible)
    return [one.instance for one in made]


def generate_design(
    levels: design.Levels,
    count: int | None,
    bases_at: Callable[[Any], Mapping[str, Instance]] | None,
    allow_infeasible: bool,
) -> list[design.Generated]:
    """As `generate`, with each instance's factors. `design` explains the arguments."""
    if count is not None and count < 1:
        raise InputError(f"the count should be at least 1, not {count}")
    feasible = not allow_infeasible
    if bases_at is None:
        return design.new_instances(levels, count or 10, feasible=feasible)
    return design.overlaid_instances(bases_at, levels, count or 1, _a_balance, feasible=feasible)


def _as_list(value: object) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _as_range(size: object) -> tuple[int, int]:
    ends = _as_list(size)
    return ends[0], ends[-1]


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
