"""Heads: how much of the line must lie before each operation. Run backward, they are tails.

`bound/root.py` takes a bound from them, and gives each pass the tails as deadlines.
"""

from bnb.bbr.kernel.bits import has
from bnb.bbr.kernel.layout import (
    CLOSES,
    FULL,
    MEMBER,
    OPENS,
    POOL,
    STRADDLES,
    Integers,
    Tables,
    Weights,
)
from ealb_core.jit import entry


@entry
def earliest_finishes(
    line: Tables, origin: int, weights: Weights, finish: Integers, order: Integers, total: Weights
) -> None:
    """Fill `finish` with a time before which each operation cannot end. The rest is work space.

    Johnson's bound: the operation's ancestors, each released at its own head, share one machine.
    The first station has the number `origin`.
    """
    cycle = line.cycle
    for op in range(len(line.time)):
        for f in range(POOL):
            total[f] = weights[op, f]
        start, closed = 0, (line.earliest[op] - origin) * cycle
        for position in range(op):  # `order` holds the lower numbers, earliest head first
            other = order[position]
            if has(line.later[other], op):
                start = max(start, finish[other] - line.time[other]) + line.time[other]
                closes = line.flags[other] & CLOSES != 0 and line.first[other] != line.first[op]
                if closes or (len(line.conflicts) and has(line.conflicts[op], other)):
                    closed = max(closed, finish[other] + -finish[other] % cycle)
                for f in range(POOL):
                    total[f] += weights[other, f]
        start = max(start, closed)
        for f in range(POOL):
            start = max(start, (int(total[f]) - 1) // FULL * cycle + 1 - line.time[op])
        crosses = start % cycle + line.time[op] > cycle and not line.flags[op] & STRADDLES
        if crosses or line.flags[op] & (OPENS | MEMBER) == OPENS:
            start += -start % cycle
        finish[op] = start + line.time[op]

        position = op
        while position and finish[order[position - 1]] - line.time[order[position - 1]] > start:
            order[position] = order[position - 1]
            position -= 1
        order[position] = op
