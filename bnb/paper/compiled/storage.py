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
_SLOTS_PER_RIVAL = 2
_NUMBER_BYTES = 4  # for each row, while rows are freed
_STATE_BYTES = layout.STATE.itemsize + _SLOTS_PER_RIVAL * layout.SLOT.itemsize + _NUMBER_BYTES
_MOST_ROWS = 2**29  # a row number has 32 bits, and so has a hash
# The system supplies memory only where it is written, so a generous array costs nothing but a copy.
_GROWTH = 8


class Storage:
    """The arrays of one search. They start with room for the initial state alone."""

    def __init__(self, problem: Problem, memory: int) -> None:
        """`memory` is the bytes that the rows, the queues and the table may take in all."""
        size, after = len(problem.times), successors(problem.before)
        words = ceil_div(size, BITS)
        self._memory = memory
        # With one row, its views would have other types, for which Numba would compile again.
        self._parents = np.zeros(2, [("parent", layout.PARENT), ("placed", np.int64, (words,))])
        self._slots = np.zeros(1, layout.SLOT)  # of which the table is the beginning
        self.arrays = SearchArrays(
            operations=_operations(problem, after),
            successors=np.array([*itertools.chain(*after)], np.uint32),
            groups=_groups(problem),
            current=np.zeros(words, np.int64),
            ready=np.zeros(words, np.int64),
            prepared=np.empty(_PREPARED_STATES, layout.PREPARED),
            moves=np.empty(size + _PREPARED_MOVES, layout.MOVE),
            states=np.zeros(2, layout.STATE),
            parents=self._parents["parent"],
            placed=self._parents["placed"],
            queues=np.empty(1, layout.QUEUE),
            queue_ends=np.zeros(_QUEUE_ENDS, layout.QUEUE_END),
            slots=self._slots,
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
            moved = (np.zeros(used, np.uint32) for used in (search.rows_used, search.parents_used))
            rivals = collect(self.arrays, search, *moved)
            self._allow_new_rows(search, int(rivals))
            rebuild(self.arrays, search)

    def _allow_new_rows(self, search: Record, rivals: int) -> None:
        """Provide rows for more states, a parent for each of them, and an empty table."""
        states, parents = int(search.rows_used), int(search.parents_used)
        children, parent_bytes = len(self.arrays.operations), self._parents.itemsize + _NUMBER_BYTES
        memory = self._memory - self.arrays.queues.nbytes
        room = memory - states * _STATE_BYTES - parents * parent_bytes
        most = min(room // (_STATE_BYTES + parent_bytes), _MOST_ROWS - states - parents)
        # Fresh memory costs more than freeing rows again does, so few are allowed at a time.
        new = min(most, children + max(_LEAST_NEW_ROWS, (states + parents) // 2))
        if new < max(children, (states + parents) // 8):  # it would do little else but free rows
            raise MemoryError

        most_states, slots = memory // _STATE_BYTES, _SLOTS_PER_RIVAL * (rivals + new)
        self._parents = _grown(self._parents, parents, parents + new, memory // parent_bytes)
        self._slots = _grown(self._slots, 0, slots, _SLOTS_PER_RIVAL * most_states)
        self.arrays = self.arrays._replace(
            states=_grown(self.arrays.states, states, states + new, most_states),
            parents=self._parents["parent"],
            placed=self._parents["placed"],
            slots=self._slots[:slots],
        )
        self.arrays.slots.view(np.uint8).fill(0)
        search.row_limit = states + new


def _grown(array: Records, used: int, wanted: int, most: int) -> Records:
    """The array if it has `wanted` rows, or else a longer one with its `used` rows."""
    if wanted <= len(array):
        return array
    # Sizes count down from the limit, so that the last copy is a small part of it.
    while most // _GROWTH >= wanted:
        most //= _GROWTH
    grown = np.empty(most, array.dtype)
    grown[:used].view(np.uint8)[:] = array[:used].view(np.uint8)  # not field by field
    return grown


def _operations(problem: Problem, after: list[list[int]]) -> Records:
    with_the_empty_one = np.zeros(len(problem.times) + 1, layout.OPERATION)
    with_the_empty_one["group"] = [*problem.group_of, len(problem.groups)]
    operations = with_the_empty_one[:-1]
    numbers, rng = np.arange(len(operations)), random.Random(0)
    operations["time"] = problem.times
    operations["word"] = numbers // BITS
    operations["bit"] = 1 << numbers % BITS
    operations["code"] = [rng.getrandbits(32) for _ in problem.times]
    ends = [0, *itertools.accumulate(map(len, after))]
    operations["first_successor"] = ends[:-1]
    operations["end_of_successors"] = ends[1:]
    operations["waiting"] = [len(earlier) for earlier in problem.before]
    return with_the_empty_one


def _groups(problem: Problem) -> Records:
    groups = np.zeros(len(problem.groups) + 1, layout.GROUP)
    groups[:-1] = [
        (len(g.members), len(g.members), g.share_before, g.share_after, g.straddle)
        for g in problem.groups
    ]
    return groups
