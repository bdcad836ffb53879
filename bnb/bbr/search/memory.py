"""The arrays of one pass, which `beam` takes from here to stay within its share of the memory.

The system hands over a page of an array only when it is first written to.
"""

import numpy as np

from bnb.bbr.kernel.layout import KEPT, PLACED, SHORTEST_LIST, Layers
from bnb.bbr.kernel.memory import rehash

# Words for each row in a table of slots, at the moment when that doubles.
_SLOT_WORDS = 6
_RANK_WORDS = 4
_FIRST_ROWS = 2048


def widest_layer(words: int, threads: int, memory: int) -> int:
    """The most states that a layer may keep, given the `words` of a set and the pass's bytes.

    A quarter of the memory is for the parents, and for each thread's list of children.
    """
    child = PLACED + words + _SLOT_WORDS + _RANK_WORDS
    return max(1, memory // 4 // (8 * (PLACED + words + 2 * threads * child)))


def allocate(words: int, width: int, stations: int, threads: int, memory: int) -> list[Layers]:
    """The arrays for each thread. They share the parents and the remembered states."""
    most = memory * 3 // 4 // (8 * (KEPT + words + _SLOT_WORDS))
    rows, listed = max(1, min(width * stations, most)), 2 * width + SHORTEST_LIST
    shared = (
        np.empty((width, PLACED + words), np.int64),
        np.empty((rows, KEPT + words), np.int64),
        np.zeros(_slots_for(min(rows, _FIRST_ROWS)), np.int64),
    )
    own = (listed, PLACED + words), _slots_for(listed), (_RANK_WORDS, listed)
    return [Layers(*shared, *(np.empty(shape, np.int64) for shape in own)) for _ in range(threads)]


def with_room_for(layers: Layers, rows: int) -> Layers:
    """The same layers, with a hash table that so many remembered states fill to a half at most."""
    if 2 * rows <= len(layers.memory_slots):
        return layers
    slots = np.zeros(_slots_for(rows), np.int64)
    rehash(slots, layers.memory_slots)
    return layers._replace(memory_slots=slots)


def _slots_for(rows: int) -> int:
    return 2 << (rows - 1).bit_length()
