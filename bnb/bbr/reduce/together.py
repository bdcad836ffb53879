"""R7: the free operations that `together` lists force onto one station, so that they can merge.

`reduction` makes one operation of each such set.
"""

from collections.abc import Iterator, Sequence

from bnb.bbr.reduce.line import Line
from bnb.bbr.reduce.restrictions import together_lists
from ealb_core.model.graph import successors


def merged_groups(line: Line) -> list[Sequence[int]]:
    """The line's groups, predecessors first, with one list for the free operations of a station.

    An arc says "on no later station", and a `together` list says so both ways. All operations on
    a loop therefore share a station, where free ones can be done in one go. A list or a loop with
    an enclave in it stays as it is, and the kernel checks it on each load.
    """
    plain = [not flags for flags in line.flags]
    lists = together_lists(line.restrictions)
    number = {op: g for g, group in enumerate(line.groups) for op in group}
    before = line.before_parts(line.groups)
    for ops in lists:
        if all(plain[op] for op in ops):
            for op, other in zip(ops, [*ops[1:], ops[0]], strict=True):
                before[number[op]].append(number[other])
        else:
            for op in ops:
                plain[op] = False
    found: list[Sequence[int]] = []
    for component in strong_components(before):
        groups = [line.groups[g] for g in sorted(component)]
        if len(groups) > 1 and all(plain[group.start] for group in groups):
            found.append([group.start for group in groups])
        else:
            found += groups
    return found


def strong_components(before: Sequence[Sequence[int]]) -> Iterator[list[int]]:
    """The sets of nodes that all reach each other, predecessors first, by Kosaraju's algorithm."""
    after, seen = successors(before), [False] * len(before)
    finished = [node for root in reversed(range(len(before))) for node in _reach(root, after, seen)]
    seen = [False] * len(before)
    return filter(None, ([*_reach(root, before, seen)] for root in reversed(finished)))


def _reach(root: int, arcs: Sequence[Sequence[int]], seen: list[bool]) -> Iterator[int]:
    """The unseen nodes that a depth-first search reaches, in the order in which it leaves them."""
    stack = [] if seen[root] else [(root, iter(arcs[root]))]
    seen[root] = True
    while stack:
        untried = stack[-1][1]
        other = next((other for other in untried if not seen[other]), None)
        if other is None:
            yield stack.pop()[0]
        else:
            seen[other] = True
            stack.append((other, iter(arcs[other])))
