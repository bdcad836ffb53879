"""Ordering a precedence graph whose nodes are 0..n-1."""

import heapq
from collections.abc import Collection, Sequence


class LoopError(Exception):
    """The graph has no topological order. `loop` runs along the arcs and repeats its first node."""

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
    """Predecessors first; among ready nodes, the least priority, which by default is the index."""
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


def _loop(before: Sequence[Collection[int]], waiting: list[int]) -> list[int]:
    # A node that is still waiting has a predecessor that is too, so walking back must repeat.
    node = next(node for node, count in enumerate(waiting) if count)
    seen: dict[int, int] = {}
    while node not in seen:
        seen[node] = len(seen)
        node = next(other for other in before[node] if waiting[other])
    return [*list(seen)[seen[node] :], node][::-1]
