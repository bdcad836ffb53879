"""Allocating the arrays of `layout.py` for a problem, and growing them within a memory limit."""

import itertools
import random

import numpy as np

from bnb.paper.compiled import layout
from bnb.paper.compiled.layout import BITS, NONE, Arrays, Record, Records
from bnb.paper.compiled.rivals import rehash
from ealb_core.model.graph import successors
from ealb_core.model.numbers import ceil_div
from ealb_core.solving.problem import Problem

_QUEUE_ENDS = 1024
_MOST_ROWS = 2**30  # a row number has 32 bits, and so has a hash
# The system supplies memory only where it is written, so a generous array costs nothing but a copy.
_GROWTH = 8


class Storage:
    """The arrays of one search. They start with no room for states."""

    def __init__(self, problem: Problem, memory: int) -> None:
        """`memory` is the bytes that the states, the queues and the table may take in all."""
        size, after = len(problem.times), successors(problem.before)
        words = ceil_div(size, BITS)
        self._memory = memory
        self._rows = np.empty(2, [("state", layout.STATE), ("placed", np.int64, (words,))])
        self.arrays = Arrays(
            operations=_operations(problem, after),
            successors=np.array([*itertools.chain(*after)], np.int64),
            groups=_groups(problem),
            current=np.zeros(words, np.int64),
            ready=np.zeros(words, np.int64),
            moves=np.empty(size, layout.MOVE),
            states=self._rows["state"],
            placed=self._rows["placed"],
            queues=np.empty(1, layout.QUEUE),
            queue_ends=np.empty(_QUEUE_ENDS, layout.QUEUE_END),
            slots=np.zeros(2, layout.SLOT),
        )
        self.arrays.queue_ends["last"] = NONE
        for n, earlier in enumerate(problem.before):
            if not earlier:
                self.arrays.ready[n // BITS] |= 1 << n % BITS

    def make_room(self, search: Record) -> None:
        """See that another step fits. Raises `MemoryError` if that would pass the limit."""
        arrays, children = self.arrays, len(self.arrays.operations)
        rows, queues = self._rows[: search.rows_used], arrays.queues[: search.queue_count]
        spare = self._memory - rows.nbytes - queues.nbytes - arrays.slots.nbytes
        if len(rows) + children > len(self._rows):
            self._rows = self._grown(rows, children, spare)
            arrays = arrays._replace(states=self._rows["state"], placed=self._rows["placed"])
        if len(queues) + children > len(arrays.queues):
            arrays = arrays._replace(queues=self._grown(queues, children, spare))
        self.arrays = arrays
        if (needed := 2 * int(search.slots_used + children)) > len(arrays.slots):
            count = 2 << needed.bit_length() if needed < 2**20 else 1 << needed.bit_length()
            if count * layout.SLOT.itemsize > spare:
                raise MemoryError
            self.arrays = arrays._replace(slots=np.zeros(count, layout.SLOT))
            rehash(arrays.slots, self.arrays.slots)

    def _grown(self, used: Records, more: int, spare: int) -> Records:
        """A copy with room for `more`. Sizes count down from the limit, to keep each copy small."""
        count = min(_MOST_ROWS, self._memory // used.itemsize)
        if count < len(used) + more or used.nbytes > spare:
            raise MemoryError
        while count // _GROWTH >= 2 * (len(used) + more):
            count //= _GROWTH
        grown = np.empty(count, used.dtype)
        grown[: len(used)].view(np.uint8)[:] = used.view(np.uint8)  # field by field is slower
        return grown


def _operations(problem: Problem, after: list[list[int]]) -> Records:
    operations = np.empty(len(problem.times), layout.OPERATION)
    numbers, rng = np.arange(len(operations)), random.Random(0)
    operations["time"] = problem.times
    operations["word"] = numbers // BITS
    operations["bit"] = 1 << numbers % BITS
    operations["code"] = [rng.getrandbits(32) for _ in problem.times]
    operations["group"] = problem.group_of
    ends = [0, *itertools.accumulate(map(len, after))]
    operations["first_successor"] = ends[:-1]
    operations["end_of_successors"] = ends[1:]
    operations["waiting"] = [len(earlier) for earlier in problem.before]
    return operations


def _groups(problem: Problem) -> Records:
    rows = [
        (len(g.members), len(g.members), g.share_before, g.share_after, g.straddle)
        for g in problem.groups
    ]
    return np.array(rows, layout.GROUP)
