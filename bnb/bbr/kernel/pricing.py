"""The heaviest loads under given weights: a knapsack problem with conflicts.

`bound/packing_lp.py` takes the loads as new columns, and their weight as a station's capacity.
"""

from bnb.bbr.kernel.bits import Words, has
from bnb.bbr.kernel.layout import NONE, Integers
from ealb_core.jit import entry


@entry
def heaviest_loads(
    items: Integers,
    time: Integers,
    weight: Integers,
    conflicts: Words,
    cycle: int,
    shift: int,
    table: Integers,
    stack: Integers,
    loads: Integers,
    taken: Integers,
    most_steps: int,
) -> int:
    """Gives a weight that no load of `items` exceeds.

    Row k of `loads` gets the heaviest found whose first item is number k, ended by NONE, and
    `taken` gets its steps. Each row has `most_steps`. `table` and `stack` are work space.
    """
    count = len(items)
    # Without conflicts and with times rounded down, the most that items k, k+1, … can add.
    for room in range(table.shape[1]):
        table[count, room] = 0
    for k in range(count - 1, -1, -1):
        size, gain = time[items[k]] >> shift, weight[items[k]]
        for room in range(size):
            table[k, room] = table[k + 1, room]
        for room in range(size, table.shape[1]):
            table[k, room] = max(table[k + 1, room], table[k + 1, room - size] + gain)

    ceiling = 0
    for head in range(count):
        room, value = cycle - time[items[head]], weight[items[head]]
        bound = value + table[head + 1, room >> shift]
        stack[0], depth, k, best, steps = head, 1, head + 1, 0, 0
        while depth and best < bound and steps < most_steps:
            steps += 1
            if value > best:
                best = value
                for d in range(depth):
                    loads[head, d] = items[stack[d]]
                loads[head, depth] = NONE
            if depth + 1 == loads.shape[1] and k < count:
                steps = most_steps  # too long a load to write down, so the table's bound stands
            elif value + table[k, room >> shift] <= best:
                depth -= 1
                k = stack[depth]
                room, value = room + time[items[k]], value - weight[items[k]]
            elif time[items[k]] <= room:
                op, d = items[k], 0
                while d < depth and not has(conflicts[op], items[stack[d]]):
                    d += 1
                rest = room - time[op]
                if d == depth and value + weight[op] + table[k + 1, rest >> shift] > best:
                    stack[depth] = k
                    depth, room, value = depth + 1, rest, value + weight[op]
            k += 1
        taken[head] = steps
        ceiling = max(ceiling, bound if steps >= most_steps else best)
    return ceiling
