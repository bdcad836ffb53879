"""Order and closure, for any precedence graph: of operations, of groups, or within a station.

The nodes are the numbers 0 to n − 1. A graph is given as `before`, where `before[node]` holds that
node's direct predecessors.
"""

import heapq
from collections.abc import Collection, Sequence


class LoopError(Exception):
    """The graph has a loop, and so no topological order.

    `loop` lists its nodes along the arcs, and ends with the first one again: [0, 2, 0].
    """

    def __init__(self, loop: list[int]) -> None:
        super().__init__(loop)
        self.loop = loop


def successors(before: Sequence[Collection[int]]) -> list[list[int]]:
    """Each node's direct successors, given each node's direct predecessors."""
    after: list[list[int]] = [[] for _ in before]
    for node, earlier in enumerate(before):
        for other in earlier:
            after[other].append(node)
    return after


def topological_order(
    before: Sequence[Collection[int]], priority: Sequence[float] | None = None
) -> list[int]:
    """All the nodes, each after its predecessors. Raises `LoopError` if there is no such order.

    Of the nodes that are ready, the one of least `priority` comes next. A tie, or no priority at
    all, goes to the lowest number.
    """
    key = range(len(before)) if priority is None else priority
    after = successors(before)
    waiting = [len(earlier) for earlier in before]
    ready = sorted((key[node], node) for node, count in enumerate(waiting) if not count)
    order = []
    while ready:
        _, node = heapq.heappop(ready)
        order.append(node)
        for other in after[node]:
            waiting[other] -= 1
            if not waiting[other]:
                heapq.heappush(ready, (key[other], other))
    if len(order) < len(before):
        raise LoopError(_loop(before, waiting))
    return order


def transitive(before: Sequence[Collection[int]], order: Sequence[int]) -> list[int]:
    """For each node, the bit mask of all that come before it, directly or through others.

    `order` is a topological order of the graph.
    """
    earlier = [0] * len(before)
    for node in order:
        for other in before[node]:
            earlier[node] |= earlier[other] | 1 << other
    return earlier


def ordered_pairs(before: Sequence[Collection[int]]) -> int:
    """How many pairs of nodes are in order, directly or through others. The graph has no loop."""
    return sum(mask.bit_count() for mask in transitive(before, topological_order(before)))


def _loop(before: Sequence[Collection[int]], waiting: list[int]) -> list[int]:
    """One loop among the nodes that a topological sort has left `waiting` for a predecessor."""
    # A node that is still waiting has a predecessor that is too, so walking back must repeat.
    node = next(node for node, count in enumerate(waiting) if count)
    seen: dict[int, int] = {}
    while node not in seen:
        seen[node] = len(seen)
        node = next(other for other in before[node] if waiting[other])
    return [*list(seen)[seen[node] :], node][::-1]
