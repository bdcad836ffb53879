"""From a finished load to a state of the next layer, if the bounds and the beam let it through.

`expand` offers every maximal load here, so this is where a bound on each state goes.
"""

from bnb.bbr.kernel.bits import Words, within
from bnb.bbr.kernel.dominance import has_better_swap
from bnb.bbr.kernel.layout import (
    ACTIVE,
    COST,
    FULL,
    HASH,
    IDLE,
    LAST,
    NONE,
    PARENT,
    PLACED,
    POOL,
    VALUE,
    Frame,
    Guide,
    Integers,
    Tables,
)
from bnb.bbr.kernel.memory import find, insert
from bnb.bbr.kernel.restrictions import splits_a_list, tag_of
from bnb.bbr.kernel.station import idle_limit
from ealb_core.jit import inner


@inner
def offer(
    line: Tables,
    guide: Guide,
    frame: Frame,
    parent: Integers,
    due: Words,
    children: Integers,
    slots: Integers,
    depth: int,
    closer: int,
) -> None:
    """Close the station on the first `depth` operations of the stack, and list the new state.

    `due` has the operations that must be placed by now. `closer` is an operation of the enclave
    that has to be last on the station, or NONE.
    """
    status, stack, weight = frame.status, frame.stack, frame.spare
    room = stack[depth].room  # negative if a block runs on into the next station
    idle = parent[IDLE] + max(room, 0)
    if not within(due, frame.placed):
        return

    hash, penalty = parent[HASH] ^ status.tag, status.penalty
    if room < 0:
        hash ^= tag_of(line, stack[depth].op)
    for f in range(POOL):
        weight[f] = frame.left[f]
    for d in range(1, depth + 1):
        op = stack[d].op
        if splits_a_list(line, frame, op):
            return
        hash ^= line.key[op]
        penalty -= guide.penalty[op]
        for f in range(POOL):
            weight[f] -= guide.weights[op, f]
    heaviest = weight[0]
    for f in range(POOL):
        heaviest = max(heaviest, weight[f])
    if heaviest > FULL * (status.stations - status.station - 1):
        return

    cost = penalty + int(guide.per_tick * idle + guide.per_weight * heaviest)
    if cost >= status.threshold:
        return
    if has_better_swap(line, frame, depth, max(room, 0), closer):
        return

    value = (status.station + 1) * line.cycle - min(room, 0)
    # Windows make most children late, and those would crowd the others out of the beam.
    if status.has_windows and idle_limit(line, guide, frame, value) < 0:
        return

    status.generated += 1
    row = find(slots, children, PLACED, frame.placed, hash)
    if row == NONE:
        row = status.children
        status.children += 1
        insert(slots, hash, row)
    elif children[row, IDLE] <= idle:
        return
    children[row, PARENT] = status.first_row + status.parent
    children[row, VALUE] = value
    children[row, LAST] = stack[depth].op
    children[row, ACTIVE] = stack[depth].inside
    children[row, IDLE] = idle
    children[row, HASH] = hash
    children[row, COST] = cost
    for w in range(len(frame.placed)):
        children[row, PLACED + w] = frame.placed[w]
