"""Allocating the arrays of `layout.py` for a problem, and growing them within a memory limit."""

import itertools
import random

import numpy as np

from bnb.paper.compiled import layout
from bnb.paper.compiled.collect import collect
from bnb.paper.compiled.layout import BITS, Record, Records, SearchArrays
from bnb.paper.compiled.rivals import rebuild
from ealb_core.model.graph import successors
from ealb_core.model.numbers import ceil_div
from ealb_core.solving.problem import Problem

_QUEUE_ENDS = 1024
_PREPARED_STATES, _PREPARED_MOVES = 32, 128  # at a time; their rivals have to stay in the cache
_LEAST_NEW_ROWS = 8000
_OTHER_BYTES_PER_ROW = 20  # its share of the table, and its new number while rows are freed
_MOST_ROWS = 2**29  # a row number has 32 bits, and so has a hash
# The system supplies memory only where it is written, so a generous array costs nothing but a copy.
_GROWTH = 8


class Storage:
    """The arrays of one search. They start with room for the initial state alone."""

    def __init__(self, problem: Problem, memory: int) -> None:
        """`memory` is the bytes that the states, the queues and the table may take in all."""
        size, after = len(problem.times), successors(problem.before)
        words = ceil_div(size, BITS)
        self._memory = memory
        self._rows = np.zeros(2, [("state", layout.STATE), ("placed", np.int64, (words,))])
        self.arrays = SearchArrays(
            operations=_operations(problem, after),
            successors=np.array([*itertools.chain(*after)], np.uint32),
            groups=_groups(problem),
            current=np.zeros(words, np.int64),
            ready=np.zeros(words, np.int64),
            prepared=np.empty(_PREPARED_STATES, layout.PREPARED),
            moves=np.empty(size + _PREPARED_MOVES, layout.MOVE),
            states=self._rows["state"],
            placed=self._rows["placed"],
            queues=np.empty(1, layout.QUEUE),
            queue_ends=np.zeros(_QUEUE_ENDS, layout.QUEUE_END),
            slots=np.zeros(2, layout.SLOT),
        )
        for n, earlier in enumerate(problem.before):
            if not earlier:
                self.arrays.ready[n // BITS] |= 1 << n % BITS

    def make_room(self, search: Record) -> None:
        """See that another step fits. Raises `MemoryError` if that would pass the limit."""
        children, queues = len(self.arrays.operations), self.arrays.queues
        if search.queue_count + children > len(queues):
            grown = np.empty(2 * (len(queues) + children), layout.QUEUE)
            grown[: len(queues)] = queues
            self.arrays = self.arrays._replace(queues=grown)
        if search.rows_used + children > search.row_limit:
            rivals = collect(self.arrays, search, np.zeros(search.rows_used, np.uint32))
            search.row_limit = self._allow_rows(int(search.rows_used), int(rivals), children)
            rebuild(self.arrays, search)

    def _allow_rows(self, used: int, rivals: int, children: int) -> int:
        """Provide rows beyond the `used` ones, and an empty table for them. Gives their number."""
        each = self._rows.itemsize + _OTHER_BYTES_PER_ROW
        most = min(_MOST_ROWS, (self._memory - self.arrays.queues.nbytes) // each)
        # Fresh memory costs more than freeing rows again does, so few are allowed at a time.
        rows = min(most, used + children + max(_LEAST_NEW_ROWS, used // 2))
        if rows - used < max(children, used // 8):  # it would do little else but free rows
            raise MemoryError
        if rows > len(self._rows):
            # Sizes count down from the limit, so that the last copy is a small part of it.
            while most // _GROWTH >= rows:
                most //= _GROWTH
            grown = np.empty(most, self._rows.dtype)
            grown[:used].view(np.uint8)[:] = self._rows[:used].view(np.uint8)  # not field by field
            self._rows = grown
            self.arrays = self.arrays._replace(states=grown["state"], placed=grown["placed"])
        entries = rivals + rows - used
        slots = 1 << (entries + entries // 2).bit_length()
        if slots > len(self.arrays.slots):
            self.arrays = self.arrays._replace(slots=np.zeros(slots, layout.SLOT))
        else:
            self.arrays.slots.view(np.uint8).fill(0)
        return rows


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
