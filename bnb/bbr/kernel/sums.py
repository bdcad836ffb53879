"""Subset sums: which gaps the operations still to be tried could fill well enough.

When a load may have little idle time, this cuts off most partial loads at once. Enclaves count as
loose operations, and precedence counts only as in `row_without`, so no real load is ever lost.
"""

import numpy as np

from bnb.bbr.kernel.bits import Words, bit, has, highest, lowest, rest
from bnb.bbr.kernel.layout import STRADDLES, SUM_WORDS, Frame, Integers, Tables
from ealb_core.jit import inner

# Gaps are told apart to a sixteenth of the idle time allowed; any finer would prune little more.
_FINENESS = 16


@inner
def list_sums(line: Tables, frame: Frame, room: int, allowed: int) -> None:
    """For each free candidate, the gaps that higher numbers can fill to within `allowed`."""
    grain = 0
    while room >> grain >= 64 * SUM_WORDS or allowed >> grain >= 2 * _FINENESS:
        grain += 1
    frame.status.grain = grain
    words = (room >> grain >> 6) + 1

    # A straddling block can fill any part of its length.
    for w in range(len(frame.candidates)):
        word = frame.candidates[w] & ~line.free[w]
        while word:
            if line.flags[lowest(word, w)] & STRADDLES:
                allowed += line.time[lowest(word, w)]
            word = rest(word)
    ones = (min(allowed, room) >> grain) + 1
    for w in range(words):
        frame.sums[0, w] = -1 if ones >= 64 * (w + 1) else ~(-1 << max(0, ones - 64 * w))

    # Enclaves may come out of order, so they go in first and count for every candidate.
    row = 0
    for kind in range(2):
        base = row
        for w in range(len(frame.candidates) - 1, -1, -1):
            word = frame.candidates[w] & (line.free[w] if kind else ~line.free[w])
            while word:
                op = highest(word, w)
                word ^= bit(op)
                frame.sums_row[op] = row
                if ones <= room >> grain:
                    skipped = row_without(line, frame, op, frame.sums_row, base) if kind else row
                    without, old = frame.sums[skipped], frame.sums[row]
                    extend_sums(without, old, frame.sums[row + 1], words, line.time[op], grain)
                    row += 1


@inner
def row_without(line: Tables, frame: Frame, op: int, rows: Integers, base: int) -> int:
    """The table's row for the loads that pass over the free candidate `op`.

    They also pass over the next candidates, as long as those have to follow it. `rows` has the row
    to which each higher candidate was added, and `base` is the row with no free candidate.
    """
    above = -1 << (op & 63) & ~bit(op)
    for w in range(op >> 6, len(line.free)):
        word = frame.candidates[w] & line.free[w] & ~line.later[op, w] & above
        if word:
            return int(rows[lowest(word, w)] + 1)
        above = -1
    return base


@inner
def can_fill(frame: Frame, op: int, gap: int) -> bool:
    """Whether the gap that is left after the free operation `op` can be filled."""
    return has(frame.sums[frame.sums_row[op]], gap >> frame.status.grain)


@inner
def extend_sums(without: Words, old: Words, new: Words, words: int, time: int, grain: int) -> None:
    """The sums `without` an operation, and `old` ones plus its time, which rounding may add to."""
    for w in range(words):
        new[w] = without[w]
    for step in range(time >> grain, ((time - 1) >> grain) + 2):
        whole, bits = step >> 6, np.uint64(step & 63)
        if whole < words:
            new[whole] |= old[0] << (step & 63)
        # Slices and unsigned shifts keep the loop simple enough to vectorise.
        onto, high = new[whole + 1 : words], old[1:]
        for w in range(words - whole - 1):
            carried = np.uint64(old[w]) >> np.uint64(1) >> (np.uint64(63) - bits)
            onto[w] |= np.int64(np.uint64(high[w]) << bits | carried)
