"""Time lifting: an operation gets the idle time that every load with it has.

At cycle 11, the times 9, 5 and 4 become 11, 7 and 4. Every bound on the times then gets stronger.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from bnb.bbr.kernel.layout import STRADDLES
from bnb.bbr.kernel.lifting import WorkSpace, lift
from bnb.bbr.kernel.relations import AFTER
from bnb.bbr.reduce.line import Line, as_words

_SUM_WORDS = 1 << 11  # subset sums are bit sets as long as the cycle
_STEPS = 20_000  # to list the loads of one operation
_BATCH = 32  # operations between two looks at the limits


def with_lifted_times(
    line: Line, conflicts: Sequence[int], must_stop: Callable[[], bool], *, timed: bool = False
) -> Line:
    """The line with its times lifted, given a mask of each operation's `conflicts`.

    The same valid loads fit as before, so the fewest stations are the same.
    That holds under restrictions too: they only forbid loads, and leave each on its station.
    If `timed`, the last finish is the same as well, as nothing is lifted that could be on the last
    station. A straddling block can fill any gap, so it turns lifting off.
    """
    if (line.arrays.flags & STRADDLES).any():
        return line
    size, time, conflict_rows = len(line), line.arrays.time.copy(), as_words(conflicts, len(line))
    ops = np.argsort(-time, kind="stable")
    if timed:
        ops = ops[(time + line.closure.work[AFTER] > line.cycle)[ops]]
    words = conflict_rows.shape[1]
    shapes = size, size, (size + 1, 2, words), words, (2, _SUM_WORDS)
    space = WorkSpace(*(np.empty(shape, np.int64) for shape in shapes))
    for first in range(0, len(ops), _BATCH):
        if must_stop():
            break
        lift(
            ops[first : first + _BATCH],
            time,
            line.cycle,
            line.closure.sets,
            conflict_rows,
            space,
            _STEPS,
        )
    return replace(line, times=time.tolist())
