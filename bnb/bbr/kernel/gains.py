"""A knapsack bound on how far the operations still to be tried can lower a child's cost.

Once the next layer is full, it cuts off the partial loads that cannot earn a place there. It has
no part in a proof, as a pass with a full layer proves nothing.
"""

import numpy as np

from bnb.bbr.kernel.bits import bit, highest
from bnb.bbr.kernel.layout import (
    IDLE,
    NEVER,
    POOL,
    STRADDLES,
    Frame,
    Guide,
    Integers,
    Tables,
    Weights,
)
from bnb.bbr.kernel.sums import row_without
from ealb_core.jit import inner

# The table has 32 bits for speed. Its entries stop at this, which stands for any greater gain.
MOST_GAIN = 1 << 30


@inner
def list_gains(line: Tables, guide: Guide, frame: Frame, parent: Integers) -> bool:
    """For each free candidate, the most that higher numbers gain in each gap. False if hopeless."""
    status, room = frame.status, frame.stack[0].room
    status.wanted = -NEVER
    if status.threshold == NEVER or status.remaining <= 2 * line.cycle:
        return True

    # A child is at least as heavy as the parent's heaviest function makes it.
    f = 0
    for other in range(POOL):
        if frame.left[other] > frame.left[f]:
            f = other
    if_empty = guide.per_tick * (parent[IDLE] + room) + guide.per_weight * frame.left[f]
    status.wanted = min(status.penalty + int(if_empty) - status.threshold, MOST_GAIN - 1)

    cells = (room >> line.shift) + 1
    for cell in range(cells):
        frame.gains[0, cell] = 0
    row = 0
    for kind in range(2):  # enclaves first, as in `list_sums`
        base = row
        for w in range(len(frame.candidates) - 1, -1, -1):
            word = frame.candidates[w] & (line.free[w] if kind else ~line.free[w])
            while word:
                op = highest(word, w)
                word ^= bit(op)
                saved = guide.per_tick * line.time[op] + guide.per_weight * guide.weights[op, f]
                frame.gain[op] = guide.penalty[op] + int(saved)
                frame.gains_row[op] = row
                size = 0 if line.flags[op] & STRADDLES else line.time[op] >> line.shift
                skipped = row_without(line, frame, op, frame.gains_row, base) if kind else row
                without, old = frame.gains[skipped], frame.gains[row]
                add_item(without, old, frame.gains[row + 1], cells, size, frame.gain[op])
                row += 1
    return bool(frame.gains[row, cells - 1] > status.wanted)


@inner
def can_gain(line: Tables, frame: Frame, depth: int, op: int, gap: int) -> bool:
    """Whether the load can earn a place in the beam if the free operation `op` comes next."""
    if frame.status.wanted == -NEVER:
        return True
    to_come = frame.gains[frame.gains_row[op], gap >> line.shift]
    return bool(frame.stack[depth].gain + frame.gain[op] + to_come > frame.status.wanted)


@inner
def add_item(
    without: Weights, old: Weights, new: Weights, cells: int, size: int, gain: int
) -> None:
    """One step of the knapsack recursion. Slices keep the loops simple enough to vectorise."""
    for cell in range(size):
        new[cell] = without[cell]
    other, onto = without[size:cells], new[size:cells]
    for cell in range(cells - size):
        onto[cell] = max(other[cell], min(np.int32(old[cell] + gain), np.int32(MOST_GAIN)))
