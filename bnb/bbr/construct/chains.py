"""A restricted line as the chains that first fit places, each in one go.

A chain is an operation, an enclave, or all that `together` lists tie to an enclave. It consists of
links, which are the least pieces that can go to different stations. `construction` places them.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from bnb.bbr.kernel.first_fit import Chains
from bnb.bbr.kernel.layout import CLOSES, OPENS, STRADDLES
from bnb.bbr.parts import joint_restriction, line_of_parts
from bnb.bbr.reduce.line import Line
from bnb.bbr.reduce.restrictions import together_lists
from bnb.bbr.reduce.together import strong_components

# Gives a valid order of work for a line, or an empty one if it finds none.
OrderFinder = Callable[[Line], Sequence[int]]


def chain_orders(line: Line, solve: OrderFinder) -> list[Sequence[int]] | None:
    """Each chain's operations, in an order that is valid by itself. Predecessors come first.

    A chain keeps the order of the line if it can, and else `solve` is asked. None if that fails.
    """
    orders: list[Sequence[int]] = []
    for ops in _tied_groups(line):
        if len(ops) == 1 or (alone := _alone(line, ops)).finishes(range(len(ops))):
            orders.append(ops)
        elif found := solve(alone):
            orders.append([ops[k] for k in found])
        else:
            return None
    return orders


def as_chains(line: Line, orders: Sequence[Sequence[int]]) -> Chains:
    """The kernel's form of these chains."""
    chains = [list(_links(line, order)) for order in orders]
    links = [link for chain in chains for link in chain]
    of_links = line_of_parts(
        line,
        links,
        [sum(line.times[op] for op in link) for link in links],
        [0] * len(links),
        [joint_restriction(line, link) for link in links],
    ).arrays
    of_links.flags[:] = [flags for chain in chains for flags in _flags(line, chain)]
    start = np.cumsum([0, *map(len, chains)])
    time = np.add.reduceat(of_links.time, start[:-1])
    whole = line_of_parts(line, orders, time.tolist(), [0] * len(orders)).arrays
    return Chains(line.cycle, of_links, start, time, whole.arcs, whole.at)


def _tied_groups(line: Line) -> Iterator[list[int]]:
    """The operations of the groups that `together` lists join, with all that lies between them."""
    number = {op: g for g, group in enumerate(line.groups) for op in group}
    before = line.before_parts(line.groups)
    for ops in together_lists(line.restrictions):
        for op, other in zip(ops, [*ops[1:], ops[0]], strict=True):
            before[number[op]].append(number[other])
    for component in strong_components(before):
        yield [op for g in sorted(component) for op in line.groups[g]]


def _alone(line: Line, ops: Sequence[int]) -> Line:
    """A chain's operations as a line of their own."""
    new = {op: k for k, op in enumerate(ops)}
    groups = [line.group[op] for op in ops if op == line.group[op].start]
    return Line(
        line.cycle,
        [line.times[op] for op in ops],
        [line.flags[op] for op in ops],
        [[new[other] for other in line.before[op] if other in new] for op in ops],
        [range(new[group.start], new[group.start] + len(group)) for group in groups],
        [line.restrictions[op] for op in ops],
    )


def _links(line: Line, order: Sequence[int]) -> Iterator[Sequence[int]]:
    """Cut a chain wherever that parts no `together` list and no straddling block."""
    last_of_list = {line.restrictions[op].together: k for k, op in enumerate(order)}
    start = end = 0
    for k, op in enumerate(order):
        if listed := line.restrictions[op].together:
            end = max(end, last_of_list[listed])
        runs_on = line.flags[op] & STRADDLES and op != line.group[op][-1]
        if k >= end and not runs_on:
            yield order[start : k + 1]
            start = k + 1


def _flags(line: Line, chain: Sequence[Sequence[int]]) -> Iterator[int]:
    """Each link's flags. Only the link that begins an enclave opens a station, and so on."""
    groups = [(line.group[link[0]], line.group[link[-1]]) for link in chain]
    for k, (link, (first, last)) in enumerate(zip(chain, groups, strict=True)):
        flags = line.flags[link[0]] & STRADDLES if first == last else 0
        if k == 0 or groups[k - 1][1] != first:
            flags |= line.flags[link[0]] & OPENS
        if k == len(chain) - 1 or groups[k + 1][0] != last:
            flags |= line.flags[link[-1]] & CLOSES
        yield flags
