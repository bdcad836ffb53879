"""How the compiled search stores the line and its states, in arrays that Python allocates.

Most states are never expanded, so a state is stored as no more than the step from its parent: a
row of `states`. Only when it is selected is it written in full, as a row of `parents`.

In place of its value V, a state has its **end**, which is V + Σ remaining. That is the bound (30)
in ticks, and between states with one placed set it compares as V does.

Nor is it stored whether a state is closed. It is, if its last operation's group is complete and has
no share_after.

A set of operations is a row of words, each with 63 of them, so that no word is negative. Fields
that index an array are unsigned, which spares the machine code a test for a negative index.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ealb_core.jit import inner

Records = NDArray[Any]
Record = Any  # one element of `Records`, whose fields are attributes
Integers = NDArray[np.int64]
Rows = NDArray[np.uint32]

NONE = 0  # in place of a row number; in `parents`, that row has the empty set
INITIAL = 1  # the first row in use; in `states`, the zero vector starts there
BITS = 63
SLOTS = 10  # in a bucket of the table of rivals

# The status of a state. With dominance, each one that is not gone is a rival of the new states.
GONE = 0  # eliminated, or selected and forgotten
REMEMBERED = 1  # selected, and kept for the key `remember`
LISTED = 2


@inner
def unsigned(index: int) -> int:
    """The same number, in a form from which Numba can tell that it is not negative."""
    return index & 0xFFFFFFFF


def _record(**fields: str) -> np.dtype[Any]:
    return np.dtype((np.record, list(fields.items())))


# There is one operation and one group more than the line has. They are empty, and stand for the
# last operation of the zero vector.
OPERATION = _record(
    time="i8",
    bit="i8",  # where it is in a set
    word="u4",
    singleton="u4",  # where the set of it alone starts in `SearchArrays.singletons`
    code="u4",  # random; the hash of a set is the exclusive or of its operations' codes
    group="u4",
    first_successor="u4",  # its part of `SearchArrays.successors`
    end_of_successors="u4",
    waiting="i4",  # its unplaced predecessors in `SearchArrays.current`, and 1 more if it is placed
    share_after="?",  # its group's
)
GROUP = _record(
    unplaced="i2",  # its members outside `SearchArrays.current`
    share_before="?",
    straddle="?",
)
STATE = _record(
    parent="u4",
    next="u4",  # in its queue
    last="u2",
    waits="?",  # whether `last` started in a new station, and left the parent's idle time unused
    status="u1",
)
PARENT = _record(
    end="i8",
    idle="u4",  # from V to the end of its station
    hash="u4",
    parent="u4",
    last="u2",
    stage="u2",
)
# A child before it is tested, as `Move` is in the readable search.
MOVE = _record(
    hash="u4",
    bucket="u4",  # where the search for its rival starts
    likely_rival="u4",  # only to be loaded into the cache
    operation="u2",
    waits="?",
)
# A state that will likely be selected soon.
PREPARED = _record(
    row="u4",
    idle="u4",
    first_move="u4",  # its part of `SearchArrays.moves`
    end_of_moves="u4",
    one_left="?",  # whether its child is complete
)
# A queue has listed states of one selection key. Of two with one key, the lower `order` is first.
QUEUE = _record(key="i8", order="i4", first="u4")
QUEUE_END = _record(key="i8", last="u4")
# A bucket fills one line of the processor's cache. Its last row is spare, and stays `NONE`.
BUCKET = _record(tags=f"({SLOTS},)u2", rows=f"({SLOTS + 1},)u4")
SEARCH = _record(
    # The question.
    cycle="u4",
    unit="u4",  # of the objective: the cycle for stations, and 1 for time
    by_bound="?",  # LLB and DF/LLB
    by_stage="?",  # DF/LLB
    oldest_first="?",
    dominance="?",
    fathoming="?",
    remember="?",
    # Where the search stands.
    selected="u4",  # a row of `parents`, and so is the incumbent
    incumbent="u4",
    best="i8",  # its objective
    remaining="i8",  # the work outside `SearchArrays.current`
    list_size="i8",
    generated="i8",
    expanded="i8",
    fathomed="i8",
    dominated="i8",
    peak_list="i8",
    # How full the arrays are.
    rows_used="i8",
    parents_used="i8",
    row_limit="i8",  # how many states may be stored before the unneeded ones are freed
    queue_count="i8",
    full="?",  # whether the next step might not fit
)


class SearchArrays(NamedTuple):
    """All the arrays of a search. `parents` and `placed` are views of the same rows."""

    # The line.
    operations: Records
    successors: NDArray[np.uint32]
    singletons: Integers  # the sets of one operation, which overlap
    groups: Records
    members: Integers  # for each enclave, its set of operations
    # The next steps.
    current: Integers  # the placed set of the state that was prepared last
    ready: Integers  # (22), (36): the operations that may follow it, by precedence alone
    prepared: Records
    moves: Records
    pending: Rows  # the moves whose buckets are still to be loaded
    # The states.
    states: Records
    parents: Records
    placed: Integers
    queues: Records  # a binary heap
    queue_ends: Records  # for some keys, the end of their newest queue
    buckets: Records  # the hash table of rivals
