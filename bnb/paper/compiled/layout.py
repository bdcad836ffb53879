"""How the compiled search stores the line and its states, in arrays that Python allocates.

A state is a row of one array, and is known by its row number. A set of operations is a row of
words, each with 63 of them, so that no word is negative.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Records = NDArray[Any]
Record = Any  # one element of `Records`, whose fields are attributes
Integers = NDArray[np.int64]

NONE = -1  # in place of a row number
BITS = 63


def _record(**fields: str) -> np.dtype[Any]:
    return np.dtype((np.record, list(fields.items())), align=True)


OPERATION = _record(
    time="i8",
    word="i8",  # where it is in a set
    bit="i8",
    code="i8",  # random; the hash of a set is the exclusive or of its operations' codes
    group="i8",
    first_successor="i8",  # its part of `Arrays.successors`
    end_of_successors="i8",
    waiting="i8",  # its unplaced predecessors in `Arrays.current`, and 1 more if it is placed
)
GROUP = _record(
    members="i8",
    unplaced="i8",  # its members outside `Arrays.current`
    share_before="?",
    share_after="?",
    straddle="?",
)
STATE = _record(
    value="i8",
    remaining="i8",
    bound="i8",
    hash="u4",  # of the placed set
    parent="i4",
    next="i4",  # in its queue, or among the free rows
    holders="i4",  # its children, its queue, its slot and the search; at 0 the row is free
    last="i2",
    stage="i2",
    closed="?",
    listed="?",
)
# A child before it is tested, as `Move` is in the readable search.
MOVE = _record(operation="i8", value="i8", hash="i8", closed="?")
# A queue has listed states of one selection key. Of two with one key, the lower `order` is first.
QUEUE = _record(key="i8", order="i8", first="i8")
QUEUE_END = _record(key="i8", last="i8")
# `occupant` is a state's row number plus 1, so that a table of zeros is empty.
SLOT = _record(hash="u4", occupant="i4")
SEARCH = _record(
    # The question.
    cycle="i8",
    unit="i8",  # of the objective: the cycle for stations, and 1 for time
    by_bound="?",  # LLB and DF/LLB
    by_stage="?",  # DF/LLB
    oldest_first="?",
    dominance="?",
    fathoming="?",
    remember="?",
    # Where the search stands.
    selected="i8",
    incumbent="i8",
    list_size="i8",
    added="i8",  # states that were ever listed
    generated="i8",
    expanded="i8",
    fathomed="i8",
    dominated="i8",
    peak_list="i8",
    # How full the arrays are.
    rows_used="i8",
    free_row="i8",
    queue_count="i8",
    slots_used="i8",
)


class Arrays(NamedTuple):
    """All the arrays of a search. `states` and `placed` are views of the same rows."""

    operations: Records
    successors: Integers
    groups: Records
    current: Integers  # the placed set of the selected state
    ready: Integers  # (22), (36): the operations that may follow it, by precedence alone
    moves: Records
    states: Records
    placed: Integers
    queues: Records  # a binary heap
    queue_ends: Records  # for some keys, the end of their newest queue
    slots: Records  # the hash table of rivals
