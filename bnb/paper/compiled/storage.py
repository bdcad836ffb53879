"""Allocating the arrays of `layout.py` for a problem, and growing them within a memory limit."""

import itertools
import random
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from bnb.paper.compiled import layout
from bnb.paper.compiled.collect import collect, rebuild
from bnb.paper.compiled.layout import BITS, INITIAL, Integers, Record, Records, SearchArrays
from ealb_core.model.graph import successors
from ealb_core.model.numbers import ceil_div
from ealb_core.solving.problem import Problem

_QUEUE_ENDS = 1024
_PREPARED_STATES, _PREPARED_MOVES = 32, 256  # at a time; their rivals have to stay in the cache
_USUAL_NEW_ROWS = 8000  # so that a search which keeps few states seldom pauses to free the others
_RIVALS_PER_BUCKET = 8  # on average, when the table is at its fullest
_STATE_BYTES = layout.STATE.itemsize + layout.BUCKET.itemsize // _RIVALS_PER_BUCKET
_ROW_NUMBER = np.dtype(np.uint32)
_CACHE_LINE = 64  # bytes
_MOST_ROWS = 2**29  # a row number has 32 bits, and so has a hash
# The system supplies memory only where it is written, so a generous array costs nothing but a copy.
_GROWTH = 32
_SLICE = 8192  # rows or buckets, between two looks at the limits


class StoppedError(Exception):
    """A limit or Ctrl-C came while room was being made."""


class Storage:
    """The arrays of one search. They start with room for the initial state alone."""

    def __init__(self, problem: Problem, memory: int, must_stop: Callable[[], bool]) -> None:
        """`memory` is the bytes that the rows, the queues and the table may take in all."""
        size, after = len(problem.times), successors(problem.before)
        words = ceil_div(size, BITS)
        self._memory = memory
        self._must_stop = must_stop
        # With one row, its views would have other types, for which Numba would compile again.
        self._parents = np.zeros(2, [("parent", layout.PARENT), ("placed", np.int64, (words,))])
        self._table_space: Records = np.empty(0, np.uint8)
        self.arrays = SearchArrays(
            operations=_operations(problem, after, words),
            successors=np.array([*itertools.chain(*after)], np.uint32),
            singletons=_singletons(words),
            groups=_groups(problem),
            members=_members(problem, words),
            current=np.zeros(words, np.int64),
            ready=np.zeros(words, np.int64),
            prepared=np.empty(_PREPARED_STATES, layout.PREPARED),
            moves=np.empty(size + _PREPARED_MOVES, layout.MOVE),
            pending=np.empty(size + _PREPARED_MOVES, np.uint32),
            states=np.zeros(2, layout.STATE),
            parents=self._parents["parent"],
            placed=self._parents["placed"],
            queues=np.empty(1, layout.QUEUE),
            queue_ends=np.zeros(_QUEUE_ENDS, layout.QUEUE_END),
            buckets=np.zeros(1, layout.BUCKET),
        )
        _add_to(self.arrays.ready, (n for n, earlier in enumerate(problem.before) if not earlier))

    def make_room(self, search: Record) -> None:
        """Free the rows that are not needed, and provide new ones.

        Raises `MemoryError` if too few would fit in the limit, and `StoppedError` if the search
        must stop. It then stays `full`, and its rows can be read, but not its queues or its table.
        """
        parents = max(int(search.parents_used), int(search.selected) + 1)
        collect(self.arrays, search, self._zeros(parents, _ROW_NUMBER))
        self._allow_new_rows(search)
        for first, end in self._slices(INITIAL, int(search.rows_used)):
            rebuild(self.arrays, search, first, end)

    def _allow_new_rows(self, search: Record) -> None:
        """Provide rows for more states, a parent and a queue for each, and an empty table."""
        states, parents = int(search.rows_used), int(search.parents_used)
        # Under FIFO ties, many states share a queue.
        state_bytes = _STATE_BYTES + (0 if search.oldest_first else layout.QUEUE.itemsize)
        parent_bytes = self._parents.itemsize + _ROW_NUMBER.itemsize
        room = self._memory - states * state_bytes - parents * parent_bytes
        most = min(room // (state_bytes + parent_bytes), _MOST_ROWS - states - parents)
        children = len(self.arrays.operations)
        # Starting small lets the validation's small lines reach this code too, and fill the table.
        least = min(_USUAL_NEW_ROWS, 4 * int(search.generated))
        new = min(most, children + max(least, states + parents))
        if new < max(children, (states + parents) // 8):  # it would do little else but free rows
            raise MemoryError

        most_states, most_parents = self._memory // state_bytes, self._memory // parent_bytes
        rivals = states + new if search.dominance else 0
        self._parents = _grown(self._parents, parents, parents + new, most_parents)
        self.arrays = self.arrays._replace(
            states=_grown(self.arrays.states, states, states + new, most_states),
            parents=self._parents["parent"],
            placed=self._parents["placed"],
            queues=_grown(self.arrays.queues, 0, states + new, most_states),
            buckets=self._zeros(rivals // _RIVALS_PER_BUCKET + 1, layout.BUCKET),
        )
        search.row_limit = states + new

    def _zeros(self, count: int, dtype: np.dtype[Any]) -> Records:
        """An array that takes over the table's memory, and starts on a line of the cache.

        Memory that was used before costs far less time than fresh memory does.
        """
        size = count * dtype.itemsize
        self._table_space = _grown(self._table_space, 0, size + _CACHE_LINE, self._memory)
        start = -self._table_space.ctypes.data % _CACHE_LINE
        zeros = self._table_space[start : start + size].view(dtype)
        for first, end in self._slices(0, count):
            zeros[first:end].view(np.uint8).fill(0)
        return zeros

    def _slices(self, first: int, end: int) -> Iterator[tuple[int, int]]:
        """The range in parts, since to go through all of a large array takes seconds."""
        for start in range(first, end, _SLICE):
            if self._must_stop():
                raise StoppedError
            yield start, min(start + _SLICE, end)


def _grown(array: Records, used: int, wanted: int, most: int) -> Records:
    """The array if it has `wanted` rows, or else a longer one with its `used` rows."""
    if wanted <= len(array):
        return array
    # Sizes count down from the limit, so that the last copy is a small part of it.
    while most // _GROWTH >= wanted:
        most //= _GROWTH
    try:
        grown = np.empty(max(most, wanted), array.dtype)
    except MemoryError:  # some systems count memory that is never written
        grown = np.empty(wanted, array.dtype)
    grown[:used].view(np.uint8)[:] = array[:used].view(np.uint8)  # not field by field
    return grown


def _operations(problem: Problem, after: list[list[int]], words: int) -> Records:
    with_the_empty_one = np.zeros(len(problem.times) + 1, layout.OPERATION)
    with_the_empty_one["group"] = [*problem.group_of, len(problem.groups)]
    operations = with_the_empty_one[:-1]
    numbers, rng = np.arange(len(operations)), random.Random(0)
    operations["time"] = problem.times
    operations["word"] = numbers // BITS
    operations["bit"] = 1 << numbers % BITS
    operations["singleton"] = (numbers % BITS + 1) * words - numbers // BITS
    operations["code"] = [rng.getrandbits(32) for _ in problem.times]
    ends = [0, *itertools.accumulate(map(len, after))]
    operations["first_successor"] = ends[:-1]
    operations["end_of_successors"] = ends[1:]
    operations["share_after"] = [problem.groups[g].share_after for g in problem.group_of]
    operations["waiting"] = [len(earlier) for earlier in problem.before]
    return with_the_empty_one


def _singletons(words: int) -> Integers:
    """Each bit once, with so many zeros between that any `words` in a row are a set of one.

    With 2 words, it is 0 0 1 0 2 0 4 0 and so on. From position 4 on it reads (2, 0), the set of
    operation 1. From position 3 on it reads (0, 2), the set of operation 64.
    """
    singletons = np.zeros((BITS + 1) * words, np.int64)
    singletons[words::words] = 1 << np.arange(BITS)
    return singletons


def _members(problem: Problem, words: int) -> Integers:
    members = np.zeros((len(problem.groups), words), np.int64)
    for g, group in enumerate(problem.groups):
        if group.kind:
            _add_to(members[g], group.members)
    return members


def _add_to(words: Integers, operations: Iterable[int]) -> None:
    """Add operations to the set that these words hold."""
    for n in operations:
        words[n // BITS] |= 1 << n % BITS


def _groups(problem: Problem) -> Records:
    groups = np.zeros(len(problem.groups) + 1, layout.GROUP)
    groups[:-1] = [(len(g.members), g.share_before, g.straddle) for g in problem.groups]
    return groups
