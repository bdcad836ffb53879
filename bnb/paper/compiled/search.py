"""The search loop and the two elimination rules, as in `bnb/paper/search.py`.

Most of the time would go in waiting for memory, as each child looks up its rival. So the moves of
the next few states on the list are prepared together, and their rivals are loaded side by side.
That changes no step: a state's moves depend on it alone, and are used only once it is selected.
"""

from bnb.paper.compiled import active, rivals, steps
from bnb.paper.compiled.layout import NONE, Record, SearchArrays
from ealb_core.jit import entry, inner


@entry
def advance(arrays: SearchArrays, search: Record, last_step: int, effort: int) -> None:
    """Take steps until the list is empty, `last_step` is taken, or there is a new incumbent.

    It also returns after about `effort` states, and before a step that might overfill an array.
    """
    incumbent, enough = search.incumbent, search.generated + search.expanded + effort
    while search.list_size and search.generated + search.expanded < enough:
        for k in range(_prepare(arrays, search)):
            prepared = arrays.prepared[k]
            if search.expanded == last_step or not _has_room(arrays, search):
                return
            if not arrays.states[prepared.row].listed:  # eliminated since it was prepared
                continue
            if active.first_listed(arrays, search) != prepared.row:
                break
            _select(arrays, search)
            _expand(arrays, search, prepared)
            if search.incumbent != incumbent:
                return


@entry
def least_listed_bound(arrays: SearchArrays, search: Record) -> int:
    """The least bound on the list, which must not be empty."""
    least: int = arrays.states[active.first_listed(arrays, search)].bound
    if search.by_stage or not search.by_bound:  # only LLB has the least at the front
        for row in range(search.rows_used):
            if arrays.states[row].listed:
                least = min(least, arrays.states[row].bound)
    return least


@inner
def _has_room(arrays: SearchArrays, search: Record) -> bool:
    children = len(arrays.operations)
    return bool(
        search.rows_used + children <= search.row_limit
        and search.queue_count + children <= len(arrays.queues)
    )


@inner
def _prepare(arrays: SearchArrays, search: Record) -> int:
    """List the moves of the first states of the front queue. Gives the number of those states."""
    most = 1 if search.by_stage else len(arrays.prepared)  # under DF/LLB, a child comes next
    row, count, end = active.first_listed(arrays, search), 0, 0
    while row != NONE and count < most and end + len(arrays.operations) <= len(arrays.moves):
        state, prepared = arrays.states[row], arrays.prepared[count]
        if state.listed:
            prepared.row = row
            prepared.first_move = end
            end = steps.list_moves(arrays, search, row, end)
            prepared.end_of_moves = end
            count += 1
        row = state.next
    for k in range(end):
        rivals.expect_rival(arrays, arrays.moves[k].hash)
    return count


@inner
def _select(arrays: SearchArrays, search: Record) -> None:
    """(18): the state at the front leaves the list, and the paper forgets it."""
    search.selected = active.leave_queue(arrays, search)
    active.remove(search, arrays.states[search.selected])
    if not search.remember:
        arrays.states[search.selected].rival = False


@inner
def _expand(arrays: SearchArrays, search: Record, prepared: Record) -> None:
    """One step k of section 3.1: generate every child, and list those that survive."""
    search.expanded += 1
    for k in range(prepared.first_move, prepared.end_of_moves):
        move = arrays.moves[k]
        search.generated += 1
        slot = rivals.find(arrays, search.selected, move)  # without dominance, the table is empty
        known = arrays.states[arrays.slots[slot].row]  # the row `NONE` is no rival
        if known.rival and known.value <= move.value:  # (35), (38)
            search.dominated += 1
            continue
        bound = steps.lower_bound(search, move)
        if not move.remaining:
            _record(arrays, search, move, bound)
        elif _is_fathomed(arrays, search, bound):
            search.fathomed += 1
        else:
            child = steps.append(arrays, search, move, bound)
            if known.listed:  # the same test the other way, (20)
                active.remove(search, known)
                search.dominated += 1
            if search.dominance:
                rivals.occupy(arrays, slot, child)
            active.add(arrays, search, child)


@inner
def _record(arrays: SearchArrays, search: Record, move: Record, bound: int) -> None:
    """A complete state, whose bound is its objective, may be the new incumbent P*."""
    if search.incumbent != NONE and bound >= arrays.states[search.incumbent].bound:
        return
    search.incumbent = steps.append(arrays, search, move, bound)
    for row in range(search.rows_used):
        state = arrays.states[row]
        if state.listed and _is_fathomed(arrays, search, state.bound):
            search.fathomed += 1
            active.remove(search, state)
            state.rival = False


@inner
def _is_fathomed(arrays: SearchArrays, search: Record, bound: int) -> bool:
    """Theorem 1, (34): a state with this bound cannot lead to anything better than P*."""
    if not search.fathoming or search.incumbent == NONE:
        return False
    return bool(bound >= arrays.states[search.incumbent].bound)
