"""The table of rivals: the best state for each set of placed operations, open and closed apart.

It is a hash table of buckets. The high bits of a set's hash choose its bucket, and if that is full,
the next one is used. A slot of a bucket has a state's row, and a **tag** that follows from that
state's hash. Slots are filled from the first, and the tag of a free one is 0.

Tags only find the candidates. Their sets are then compared in full, so two sets with one hash are
never confused. A state that stops being a rival keeps its slot until the table is built anew.
"""

from bnb.paper.compiled.layout import NONE, SLOTS, Record, SearchArrays, unsigned
from ealb_core.jit import inner, positions_of, prefetch, trailing_zeros

_FREE = 0  # in place of a tag


@inner
def hash_of(arrays: SearchArrays, state: Record) -> int:
    """The hash of the state's placed set."""
    return int(arrays.parents[state.parent].hash ^ arrays.operations[state.last].code)


@inner
def word_of(arrays: SearchArrays, parent: int, last: int, word: int) -> int:
    """One word of the placed set of `parent` with `last` added."""
    added = arrays.singletons[unsigned(arrays.operations[last].singleton + word)]
    return int(arrays.placed[parent, word] | added)


@inner
def expect_bucket(arrays: SearchArrays, hash: int) -> int:
    """Start to load the first bucket for this hash, and give its number."""
    at = _first_bucket(arrays, hash)
    prefetch(arrays.buckets, at)
    return at


@inner
def expect_rivals(arrays: SearchArrays, moves: int) -> None:
    """For so many moves, load into the cache all that `find` will read.

    A round looks at one bucket for each pending move, and only starts the loads that follow from
    it. If that bucket is full and lacks the tag, the move goes on to the next, and stays pending.
    """
    pending, count = arrays.pending, moves
    for k in range(count):
        pending[k] = k
    while count:
        left = 0
        for k in range(count):
            number = pending[k]
            move = arrays.moves[number]
            bucket = arrays.buckets[move.bucket]
            slot = trailing_zeros(_slots_to_try(arrays, bucket, move.hash) | 1 << SLOTS)
            move.likely_rival = bucket.rows[slot]
            prefetch(arrays.states, move.likely_rival)
            prefetch(arrays.states["status"], move.likely_rival)  # it may span two cache lines
            pending[unsigned(left)] = number
            left += slot == SLOTS
        count = left
        for k in range(count):
            move = arrays.moves[pending[k]]
            move.bucket = _next_bucket(arrays, move.bucket)
            prefetch(arrays.buckets, move.bucket)
    for k in range(moves):
        parent = arrays.states[arrays.moves[k].likely_rival].parent
        prefetch(arrays.parents, parent)
        prefetch(arrays.placed[:, -1], parent)


@inner
def _slots_to_try(arrays: SearchArrays, bucket: Record, hash: int) -> int:
    """As a set of bits, the slots that have this hash's tag or are free."""
    return positions_of(bucket.tags, _tag(arrays, hash)) | positions_of(bucket.tags, _FREE)


@inner
def find(arrays: SearchArrays, parent: int, move: Record) -> tuple[int, int]:
    """The bucket and slot for the child that `move` makes of `parent`. The slot may be free."""
    at = unsigned(move.bucket)
    while True:
        bucket = arrays.buckets[at]
        slots = _slots_to_try(arrays, bucket, move.hash)
        while slots:
            slot = trailing_zeros(slots)
            if bucket.rows[slot] == NONE or _is_alike(arrays, bucket.rows[slot], parent, move):
                return at, slot
            slots &= slots - 1
        at = _next_bucket(arrays, at)


@inner
def occupy(arrays: SearchArrays, at: int, slot: int, hash: int, row: int) -> None:
    """Put a state in a slot of the bucket `at`, in place of any other."""
    bucket = arrays.buckets[at]
    bucket.tags[slot] = _tag(arrays, hash)
    bucket.rows[slot] = row


@inner
def insert(arrays: SearchArrays, hash: int, row: int) -> None:
    """Put a state in the table, which has none that is alike."""
    at = _first_bucket(arrays, hash)
    while arrays.buckets[at].tags[SLOTS - 1] != _FREE:
        at = _next_bucket(arrays, at)
    occupy(arrays, at, trailing_zeros(positions_of(arrays.buckets[at].tags, _FREE)), hash, row)


@inner
def _is_alike(arrays: SearchArrays, row: int, parent: int, move: Record) -> bool:
    """Whether a stored state and a child have one placed set, and are both open or both closed."""
    state = arrays.states[row]
    for word in range(len(arrays.current)):
        theirs = word_of(arrays, state.parent, state.last, word)
        if theirs != word_of(arrays, parent, move.operation, word):
            return False
    # Their last operations are of one enclave under way, or else each of a complete group.
    operations = arrays.operations
    return bool(operations[state.last].share_after == operations[move.operation].share_after)


@inner
def _tag(arrays: SearchArrays, hash: int) -> int:
    """An odd number of 16 bits, from the low half of the hash.

    A small table has few different tags. A false candidate costs little there, and so the
    validation's small lines test the comparison of sets.
    """
    return ((int(hash) & 0xFFFF) * len(arrays.buckets) >> 16) & 0xFFFF | 1


@inner
def _first_bucket(arrays: SearchArrays, hash: int) -> int:
    """The hash, scaled from its 32 bits to the size of the table."""
    return unsigned(int(hash) * len(arrays.buckets) >> 32)


@inner
def _next_bucket(arrays: SearchArrays, at: int) -> int:
    return unsigned(at + 1 if at + 1 < len(arrays.buckets) else 0)
