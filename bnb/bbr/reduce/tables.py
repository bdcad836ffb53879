"""A line as the arrays that the kernel reads.

`bound/direction.py` makes them once for each end of the line, and all its passes share them.
"""

import numpy as np
from numpy.typing import NDArray

from bnb.bbr.kernel.bits import Words
from bnb.bbr.kernel.layout import CELL_BITS, Arrays, Integers, Tables
from bnb.bbr.kernel.relations import AFTER, BEFORE, close, fill_sets, renumber
from bnb.bbr.reduce.line import Line, adjacency, mirrored
from ealb_core.model import limits

# A long block may be in as many pieces as it has cycles.
_KEYS = np.random.default_rng(0).integers(
    -(2**63), 2**63, limits.OPERATIONS + limits.WORK_IN_CYCLES
)


def as_matrix(sets: Words, size: int) -> NDArray[np.bool_]:
    """A column for each of `size` operations."""
    data = sets.astype("<i8").view(np.uint8)
    return np.unpackbits(data, axis=1, count=size, bitorder="little").view(np.bool_)


def tabulate(line: Line, names: Integers, *, backward: bool) -> Tables:
    """The tables of a line in one direction. `names` has its operations in their new order."""
    size, words = len(line), -(-len(line) // 64)
    arrays, new = line.arrays, names.argsort()
    flags, pairs = arrays.flags[names], new[line.arcs]
    first, last = new[arrays.first[names]], new[arrays.last[names]]
    windows = arrays.earliest[names], arrays.latest[names]
    if backward:
        flags, pairs, first, last = mirrored(flags), pairs[::-1], last, first
        windows = -windows[1], -windows[0]
    conflicts = np.zeros_like(arrays.conflicts)
    renumber(arrays.conflicts, new, conflicts)
    graph = *adjacency(pairs, size), first, last
    arrays = Arrays(
        arrays.time[names], flags, *graph, new[arrays.partner[names]], conflicts, *windows
    )
    shift = max(0, line.cycle.bit_length() - CELL_BITS)
    needed, earlier, later, dominators, twins = np.zeros((5, size, words), np.int64)
    everything, free, work_space = np.zeros((3, words), np.int64)
    tables = Tables(
        *arrays,
        cycle=line.cycle,
        shift=shift,
        key=_KEYS[:size],
        everything=everything,
        free=free,
        fits=np.zeros(((line.cycle >> shift) + 1, words), np.int64),
        needed=needed,
        later=later,
        dominators=dominators,
        twins=twins,
    )
    close(arrays, BEFORE, earlier)
    close(arrays, AFTER, later)
    # The ranking breaks ties, so that under Jackson's rule no two can each rule out the other.
    successors = line.closure.size[BEFORE if backward else AFTER][names]
    ranking = np.lexsort((-successors, -tables.time))
    fill_sets(tables, earlier, ranking[flags[ranking] == 0], work_space)
    return tables
