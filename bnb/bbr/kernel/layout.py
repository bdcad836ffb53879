"""The arrays that the kernel works on. A set of operations is a row of words.

`reduce/` fills `Arrays` and `Tables`, `bound/` the `Guide`, and `search/` makes the rest.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from bnb.bbr.kernel.bits import Words

Integers = NDArray[np.int64]
Weights = NDArray[np.int32]

# An operation's flags. Those of an enclave are on each of its members.
OPENS = 1  # nothing may precede it on its first station
CLOSES = 2  # nothing may follow it on its last station
STRADDLES = 4  # it may cross a boundary
MEMBER = 8  # of a divisible enclave, or a piece of a long block
TIED = 16  # it is in a `together` list; the other members of its enclave need not be

# Weight functions: how many are used at once, and the most weight that one station can hold.
POOL = 16
FULL = 1 << 16

# The columns of a state. Its set of placed operations follows them.
PARENT, VALUE, LAST, ACTIVE, IDLE, HASH, COST, PLACED = range(8)
# The memory keeps the first three columns, and then the set.
KEPT = 3
SHORTEST_LIST = 256  # of children; the sort needs as many words for its digits

SUM_WORDS = 256  # the longest set of subset sums
CELL_BITS = 8  # a time shifted by `Tables.shift` has this many bits at most

NONE = -1
NEVER = 1 << 62


class Arrays(NamedTuple):
    """A line's data. Predecessors have lower numbers, and an enclave's members adjacent ones."""

    time: Integers
    flags: Integers
    arcs: Integers  # operation i has arcs[at[2i]:at[2i+1]] before it, and up to at[2i+2] after it
    at: Integers
    first: Integers  # of the operation's group
    last: Integers
    partner: Integers  # R7: each list is a ring, and any other operation is its own partner
    conflicts: Words  # R8; it has no rows if the line has no restrictions
    earliest: Integers  # R9: the stations that the operation may touch
    latest: Integers


class Tables(NamedTuple):
    """A line in one direction. It begins with the fields of `Arrays`."""

    time: Integers
    flags: Integers
    arcs: Integers
    at: Integers
    first: Integers
    last: Integers
    partner: Integers
    conflicts: Words
    earliest: Integers  # backward, stations have negative numbers, so that these still rise
    latest: Integers
    cycle: int
    shift: int  # from a time to its row of `fits`
    key: Integers  # random; the hash of a set is their exclusive or
    everything: Words
    free: Words  # the operations with no flags
    fits: Words  # all that take no longer than a time, and perhaps a few that just do
    needed: Words  # what must be placed before the operation's enclave can begin
    later: Words  # what cannot come before the operation
    dominators: Words  # Jackson's rule: what can take the operation's place to advantage
    twins: Words  # the dominators of equal time and lower number


class Guide(NamedTuple):
    """What bounds a state, and what ranks it."""

    weights: Weights  # for each operation, its weight under each function
    reserved: Weights  # what the last station cannot hold, as the target cuts it short
    tail: Integers  # the least time from each operation's finish to the end of the last station
    by_tail: Integers  # the operations, the longest tail first
    due: Words  # row s has those that cannot wait for the last s stations
    penalty: Integers  # a state is the worse for leaving this operation to later
    per_tick: float  # the cost of idle time
    per_weight: float  # the cost of weight still to place


class Layers(NamedTuple):
    """The states of a pass. Threads share the first three arrays, and only read them."""

    parents: Integers
    memory: Integers  # every state that was ever a parent
    memory_slots: Integers  # its hash table
    children: Integers
    slots: Integers  # theirs
    ranks: Integers  # work space for sorting them


class PartialLoad:
    """A load's first so many operations. `Frame.stack` has one for each length."""

    op: int  # the last of them
    room: int  # what they leave of the station; negative if a block runs on into the next
    cursor: int  # the least number that can follow them in rising order
    untried: int  # where `next_operation` goes on
    inside: int  # a member of the enclave that they leave unfinished, or NONE
    gain: int  # by how much they lower a child's cost; see gains.py
    role: int  # of their last group


# The role of a group on its station. Only one in the middle lets more follow it.
MIDDLE, TRAILING, LEADING = range(3)


class KernelStatus:
    """All that `expand` has to know in order to go on where it stopped."""

    # The pass
    stations: int  # how many the target allows
    origin: int  # the number of the first one, as `Tables.earliest` has it
    target: int  # the latest finish that is of interest
    slack: int  # the most idle time that a state may have
    budget: int  # the steps allowed for one parent
    widest: int  # the most children that a layer may keep
    has_windows: int  # whether the line has any
    released: int  # the time at which the last window opens
    onward: int  # `expand` goes on to the next layer by itself until it has taken so many steps
    rows: int  # in the memory

    # The layer
    station: int  # how many stations the parents have closed
    first_row: int  # of the parents, in the memory
    parents: int  # where they end, or this thread's share of them
    width: int  # the children to keep
    children: int  # how many are listed
    listable: int  # how many can be, before the list is cut back to the width
    slots: int  # in use in their hash table
    threshold: int  # a child of this cost or more has no place in the beam

    # The parent in hand
    parent: int  # its row in the layer
    depth: int  # the operations on its load, or NONE between parents
    steps_left: int
    remaining: int  # its unplaced time
    penalty: int  # its unplaced penalty
    allowed: int  # the most idle time that is of use on its next station
    may_wait: int  # whether that station may stay empty
    tag: int  # on its hash; see `tag_of`
    grain: int  # from a time to its bit in `Frame.sums`
    wanted: int  # the gain that a load needs for a place in the beam

    # The result
    best: int  # the finish of the best complete state
    best_parent: int  # its parent's row in the memory
    best_last: int  # its last operation
    whole_layers: int  # ended before anything was given up
    narrowest: int  # the least width to which a layer was cut back, or NEVER
    cut: int  # parents whose budget ran out
    steps: int
    expanded: int
    generated: int


R = TypeVar("R")


@cache
def _record_type(*names: str) -> np.dtype[np.void]:
    return np.dtype((np.record, [(name, np.int64) for name in names]), align=True)


def records(kind: type[R], count: int) -> Sequence[R]:
    """An array of records with the fields of `kind`, which compiled code reads by name too."""
    return cast(Sequence[R], np.zeros(count, _record_type(*kind.__annotations__)))


def quick_view(kind: type[R], record: R) -> R:
    """The same record for Python, where NumPy takes microseconds to find a field."""
    view = _view_type(*kind.__annotations__)()
    view.words = cast(Any, record).base.view(np.int64).data
    return cast(R, view)


@cache
def _view_type(*names: str) -> Any:
    def field(i: int) -> property:
        return property(
            lambda view: view.words[i], lambda view, value: view.words.__setitem__(i, value)
        )

    return type("View", (), {name: field(i) for i, name in enumerate(names)})


class Frame(NamedTuple):
    """The load being built: its sets, and a stack with an entry for each operation on it."""

    placed: Words
    ready: Words
    barred: Words  # see restrictions.py
    candidates: Words  # what fits on this station, along with the longest chain that leads to it
    chain: Integers  # the time of that chain
    sums: Words  # see sums.py
    sums_row: Integers
    gain: Weights  # see gains.py
    gains: Weights
    gains_row: Integers
    stack: Sequence[PartialLoad]
    left: Weights  # the weight that the parent has still to place
    spare: Weights  # work space for that of a child
    status: KernelStatus

    @classmethod
    def blank(cls, line: Tables) -> "Frame":
        """Room for any load of the line."""
        size, words = len(line.time), len(line.free)
        return cls(
            placed=np.empty(words, np.int64),
            ready=np.empty(words, np.int64),
            barred=np.empty((size + 1 if len(line.conflicts) else 0, words), np.int64),
            candidates=np.empty(words, np.int64),
            chain=np.empty(size, np.int64),
            sums=np.empty((size + 1, SUM_WORDS), np.int64),
            sums_row=np.empty(size, np.int64),
            gain=np.zeros(size, np.int32),
            gains=np.empty((size + 1, 1 << CELL_BITS), np.int32),
            gains_row=np.empty(size, np.int64),
            stack=records(PartialLoad, size + 1),
            left=np.empty(POOL, np.int32),
            spare=np.empty(POOL, np.int32),
            status=records(KernelStatus, 1)[0],
        )
