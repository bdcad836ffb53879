"""Plain causes of infeasibility. Without restrictions they are the only ones (docs/model.md)."""

import itertools
from collections.abc import Collection, Sequence

from ealb_core.model.errors import chain, quote
from ealb_core.model.graph import LoopError, topological_order
from ealb_core.model.instance import Instance, Kind
from ealb_core.model.numbers import plain

_NAMED = 5


def why_infeasible(instance: Instance) -> str | None:
    """The reason that no balance exists, or None. With restrictions, only a search can tell."""
    return _too_long(instance) or _broken_enclave(instance) or _divided_block(instance)


def _divided_block(instance: Instance) -> str | None:
    """A block's members touch the same stations, so their restrictions must allow that."""
    if not instance.restricted:
        return None
    lists_of: dict[str, list[int]] = {}
    for k, ids in enumerate(instance.apart):
        for id in ids:
            lists_of.setdefault(id, []).append(k)
    for block in (e for e in instance.enclaves if e.kind is Kind.INDIVISIBLE):
        ops = [instance.operations[instance.index[id]] for id in block.operations]
        clashes = []
        first_in: dict[int, str] = {}
        for op in ops:
            for k in lists_of.get(op.id, ()):
                if first_in.setdefault(k, op.id) != op.id:
                    clashes.append((first_in[k], op.id, "must be apart"))
        if len(zoned := list({op.zone: op.id for op in ops if op.zone}.values())) > 1:
            clashes.append((zoned[0], zoned[1], "are of different zones"))
        low, late = max((op.min_station or 1, op.id) for op in ops)
        high, early = min((op.max_station or low, op.id) for op in ops)
        if low > high:
            clashes.append((early, late, "have no allowed station in common"))
        for a, b, cause in clashes[:1]:
            return (
                f"{quote(a)} and {quote(b)} {cause}, "
                f"but both are in the indivisible enclave {quote(block.id)}"
            )
    return None


def linked(instance: Instance) -> list[list[str]]:
    """The lists of `together`, joined wherever they share an operation. Each has two or more."""
    home: dict[str, list[str]] = {}
    for ids in instance.together:
        parts = {id(part): part for part in (home.setdefault(op, [op]) for op in ids)}
        largest, *others = sorted(parts.values(), key=len, reverse=True)
        for op in itertools.chain(*others):
            largest.append(op)
            home[op] = largest
    return [part for op, part in home.items() if part[0] == op and part[1:]]


def _too_long(instance: Instance) -> str | None:
    home = instance.enclave_of
    long = [
        op
        for op in instance.operations
        if op.time > (instance.cycle or op.time)
        and not (op.id in home and home[op.id].kind is Kind.INDIVISIBLE)
    ]
    if not long:
        return None
    op, *others = long
    cause = (
        f"operation {quote(op.id)} takes {plain(op.time)}, "
        f"longer than the cycle {plain(instance.cycle)}"
    )
    if others:
        named = ", ".join(quote(other.id) for other in others[:_NAMED])
        more = f" and {len(others) - _NAMED} more" * (len(others) > _NAMED)
        cause += f", as {'do' if others[1:] else 'does'} {named}{more}"
    if op.id in home:
        return (
            f"{cause}; --parallel cannot take it out of the divisible enclave "
            f"{quote(home[op.id].id)}, but an indivisible enclave may have a multiple station"
        )
    return (
        f"{cause}; --parallel makes each such operation an indivisible enclave on a multiple "
        "station, where several workers take the products in turn"
    )


def _broken_enclave(instance: Instance) -> str | None:
    """A loop in the graph once each enclave is one node. Milestones belong to no enclave."""
    if not instance.enclaves:
        return None
    ops = instance.operations
    node = list(range(len(ops)))
    for enclave in instance.enclaves:
        members = [i for i in map(instance.index.__getitem__, enclave.operations) if ops[i].time]
        for i in members:
            node[i] = members[0]

    # For each arc between two nodes, the arc between operations that makes it.
    arcs: list[dict[int, tuple[int, int]]] = [{} for _ in ops]
    for i, earlier in enumerate(working_predecessors(instance)):
        for j in earlier:
            if node[i] != node[j]:
                arcs[node[i]].setdefault(node[j], (j, i))
    try:
        topological_order(arcs)
    except LoopError as error:
        steps = [arcs[b][a] for a, b in itertools.pairwise(error.loop)]
    else:
        return None

    # The loop breaks wherever it enters an enclave at one member and leaves at another.
    breaks = [k for k in range(len(steps)) if steps[k - 1][1] != steps[k][0]]
    chains = []
    for low, high in itertools.pairwise([*breaks, breaks[0] + len(steps)]):
        path = [steps[low][0], *(steps[k % len(steps)][1] for k in range(low, high))]
        chains.append(chain(ops[i].id for i in path))
    name = quote(instance.enclave_of[ops[steps[breaks[0]][0]].id].id)
    if len(chains) == 1:
        return f"the chain {chains[0]} leaves enclave {name} and re-enters it"
    return (
        f"the chains {' and '.join(chains)} leave enclave {name} and re-enter it, "
        "by way of other enclaves that cannot be broken either"
    )


def working_predecessors(instance: Instance) -> Sequence[Collection[int]]:
    """Each operation's direct predecessors once milestones are removed. A milestone has none."""
    ops = instance.operations
    if all(op.time for op in ops):
        return instance.before
    found: list[frozenset[int]] = [frozenset()] * len(ops)
    for i in instance.order:
        parts = [frozenset([j]) if ops[j].time else found[j] for j in instance.before[i]]
        found[i] = parts[0] if len(parts) == 1 else frozenset().union(*parts)
    return [earlier if op.time else frozenset() for op, earlier in zip(ops, found, strict=True)]
