"""The plain causes of infeasibility, which `run.py` tests before any search.

A line without restrictions has a balance unless one of them applies (docs/model.md). With
restrictions there are others, which only a search can find.
"""

import itertools
from collections.abc import Collection, Sequence

from ealb_core.model.errors import chain, quote
from ealb_core.model.graph import LoopError, topological_order
from ealb_core.model.instance import Instance, Kind
from ealb_core.model.numbers import plain

_NAMED = 5  # how many further operations a message names


def why_infeasible(instance: Instance) -> str | None:
    """A sentence that says why the line has no balance, or None if there is no plain cause.

    None means that the line is feasible only if it has no restrictions. For a line without a cycle,
    only the causes that hold at every cycle are tested.
    """
    return _too_long(instance) or _broken_enclave(instance) or _divided_block(instance)


def _too_long(instance: Instance) -> str | None:
    """An operation outside the blocks that is longer than the cycle."""
    if instance.cycle is None:
        return None
    long = [
        op
        for op in instance.operations
        if op.time > instance.cycle and op.id not in instance.block_of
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
        more = f" and {len(others) - _NAMED} more" if len(others) > _NAMED else ""
        cause += f", as {'do' if others[1:] else 'does'} {named}{more}"
    if enclave := instance.enclave_of.get(op.id):
        return (
            f"{cause}; --parallel cannot take it out of the divisible enclave "
            f"{quote(enclave.id)}, but an indivisible enclave may have a multiple station"
        )
    return (
        f"{cause}; --parallel makes each such operation an indivisible enclave on a multiple "
        "station, where several workers take the products in turn"
    )


def _broken_enclave(instance: Instance) -> str | None:
    """A chain of precedence that leaves an enclave and comes back, such as a → x → b.

    Such a chain is a loop in the graph once each enclave is one node. Milestones belong to no
    enclave.
    """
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


def _divided_block(instance: Instance) -> str | None:
    """Two members of a block that restrictions keep from touching the same stations."""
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
        if clashes:
            a, b, cause = clashes[0]
            return (
                f"{quote(a)} and {quote(b)} {cause}, "
                f"but both are in the indivisible enclave {quote(block.id)}"
            )
    return None


def linked(instance: Instance) -> list[list[str]]:
    """The lists of `together`, joined wherever they share an operation.

    [a, b] and [b, c] become [a, b, c]. A list of one operation says nothing, and is left out.
    """
    list_of: dict[str, list[str]] = {}
    for ids in instance.together:
        parts = {id(part): part for part in (list_of.setdefault(op, [op]) for op in ids)}
        largest, *others = sorted(parts.values(), key=len, reverse=True)
        for op in itertools.chain(*others):
            largest.append(op)
            list_of[op] = largest
    return [part for op, part in list_of.items() if part[0] == op and part[1:]]


def working_predecessors(instance: Instance) -> Sequence[Collection[int]]:
    """Each operation's direct predecessors, as positions, once the milestones are taken out.

    With a → m → b and m a milestone, b has the predecessor a, and m has none.
    """
    ops = instance.operations
    if all(op.time for op in ops):
        return instance.before
    found: list[frozenset[int]] = [frozenset()] * len(ops)
    for i in instance.order:
        parts = [frozenset([j]) if ops[j].time else found[j] for j in instance.before[i]]
        found[i] = parts[0] if len(parts) == 1 else frozenset().union(*parts)
    return [earlier if op.time else frozenset() for op, earlier in zip(ops, found, strict=True)]
