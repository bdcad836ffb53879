"""The search loop and the two elimination rules, as in `bnb/paper/search.py`.

These are the functions that `CompiledSearch` calls from Python.
"""

from bnb.paper.compiled import active, rivals, steps
from bnb.paper.compiled.layout import NONE, Arrays, Record
from bnb.paper.compiled.rows import release
from ealb_core.jit import entry, inner, prefetch


@entry
def advance(arrays: Arrays, search: Record, last_step: int, effort: int) -> None:
    """Take steps until the list is empty, `last_step` is taken, or there is a new incumbent.

    It also returns after about `effort` states, and before a step that might overfill an array.
    """
    incumbent, enough = search.incumbent, search.generated + search.expanded + effort
    while (
        search.list_size
        and search.expanded < last_step
        and search.incumbent == incumbent
        and search.generated + search.expanded < enough
        and _has_room(arrays, search)
    ):
        _select(arrays, search)
        _expand(arrays, search)


@entry
def least_listed_bound(arrays: Arrays, search: Record) -> int:
    """The least bound on the list, which must not be empty."""
    least: int = arrays.states[active.first_listed(arrays, search)].bound
    if search.by_stage or not search.by_bound:  # only LLB has the least at the front
        for row in range(search.rows_used):
            if arrays.states[row].listed:
                least = min(least, arrays.states[row].bound)
    return least


@inner
def _has_room(arrays: Arrays, search: Record) -> bool:
    children = len(arrays.operations)
    return bool(
        search.rows_used + children <= len(arrays.states)
        and search.queue_count + children <= len(arrays.queues)
        and 2 * (search.slots_used + children) <= len(arrays.slots)
    )


@inner
def _select(arrays: Arrays, search: Record) -> None:
    """(18): the state that the rule chooses leaves the list, and is held as `selected`."""
    release(arrays, search, search.selected)
    search.selected = active.first_listed(arrays, search)
    active.leave_queue(arrays, search)
    active.remove(search, arrays.states[search.selected])
    if search.dominance and not search.remember and search.expanded:  # the first was never a rival
        rivals.forget(arrays, search, search.selected)
    if search.queue_count:  # the next step will most likely take this one
        following = arrays.states[arrays.queues[0].first]
        prefetch(arrays.slots, rivals.home(arrays.slots, following.hash))
        prefetch(arrays.states, following.next)


@inner
def _expand(arrays: Arrays, search: Record) -> None:
    """One step k of section 3.1: generate every child, and list those that survive."""
    state = arrays.states[search.selected]
    steps.make_current(arrays, search.selected)
    count = steps.list_moves(arrays, search, state)
    search.expanded += 1
    search.generated += count
    for k in range(count):
        move = arrays.moves[k]
        slot = rivals.find(arrays, move)  # without dominance, the table stays empty
        rival = arrays.slots[slot].occupant - 1
        if rival != NONE and arrays.states[rival].value <= move.value:  # (35), (38)
            search.dominated += 1
            continue
        remaining = state.remaining - arrays.operations[move.operation].time
        bound = steps.lower_bound(search, move.value, remaining)
        if not remaining:
            _record(arrays, search, move, bound)
        elif _is_fathomed(arrays, search, bound):
            search.fathomed += 1
        else:
            child = steps.append(arrays, search, move, bound)
            if rival != NONE and arrays.states[rival].listed:  # the same test the other way, (20)
                active.remove(search, arrays.states[rival])
                search.dominated += 1
            if search.dominance:
                rivals.occupy(arrays, search, slot, child)
            active.add(arrays, search, child)


@inner
def _record(arrays: Arrays, search: Record, move: Record, bound: int) -> None:
    """A complete state, whose bound is its objective, may be the new incumbent P*."""
    old = search.incumbent
    if old != NONE and bound >= arrays.states[old].bound:
        return
    search.incumbent = steps.append(arrays, search, move, bound)
    arrays.states[search.incumbent].holders += 1
    release(arrays, search, old)
    for row in range(search.rows_used):
        state = arrays.states[row]
        if state.listed and _is_fathomed(arrays, search, state.bound):
            search.fathomed += 1
            active.remove(search, state)
            if search.dominance:
                rivals.forget(arrays, search, row)


@inner
def _is_fathomed(arrays: Arrays, search: Record, bound: int) -> bool:
    """Theorem 1, (34): a state with this bound cannot lead to anything better than P*."""
    if not search.fathoming or search.incumbent == NONE:
        return False
    return bool(bound >= arrays.states[search.incumbent].bound)
