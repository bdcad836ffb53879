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
    least = steps.end_of(arrays, arrays.states[active.first_listed(arrays, search)])
    if search.by_stage or not search.by_bound:  # only LLB has the least at the front
        for row in range(search.rows_used):
            if arrays.states[row].listed:
                least = min(least, steps.end_of(arrays, arrays.states[row]))
    return steps.lower_bound(search, least)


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
    row, count, moves = active.first_listed(arrays, search), 0, 0
    while row != NONE and count < most and moves + len(arrays.operations) <= len(arrays.moves):
        state, prepared = arrays.states[row], arrays.prepared[count]
        if state.listed:
            prepared.row = row
            prepared.first_move = moves
            moves = steps.list_moves(arrays, search, state, moves)
            prepared.end_of_moves = moves
            count += 1
        row = state.next
    rivals.expect_rivals(arrays, moves)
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
    parent = steps.as_parent(arrays, search, arrays.states[search.selected])
    for k in range(prepared.first_move, prepared.end_of_moves):
        move = arrays.moves[k]
        end = arrays.parents[parent].end + move.waited
        search.generated += 1
        slot = rivals.find(arrays, parent, move)  # without dominance, the table is empty
        known = arrays.states[arrays.slots[slot].row]  # the row `NONE` is no rival
        if known.rival and steps.end_of(arrays, known) <= end:  # (35), (38)
            search.dominated += 1
            continue
        bound = steps.lower_bound(search, end)
        if move.complete:  # its bound is its objective
            if search.incumbent == NONE or bound < search.best:
                _record(arrays, search, steps.append(arrays, search, parent, move), bound)
        elif _is_fathomed(search, bound):
            search.fathomed += 1
        else:
            child = steps.append(arrays, search, parent, move)
            if known.listed:  # the same test the other way, (20)
                active.remove(search, known)
                search.dominated += 1
            if search.dominance:
                rivals.occupy(arrays, slot, move.hash, child)
            active.add(arrays, search, child, bound)


@inner
def _record(arrays: SearchArrays, search: Record, incumbent: int, objective: int) -> None:
    """A complete state becomes the incumbent P*, and may fathom listed ones."""
    search.incumbent = incumbent
    search.best = objective
    for row in range(search.rows_used):
        state = arrays.states[row]
        bound = steps.lower_bound(search, steps.end_of(arrays, state))
        if state.listed and _is_fathomed(search, bound):
            search.fathomed += 1
            active.remove(search, state)
            state.rival = False


@inner
def _is_fathomed(search: Record, bound: int) -> bool:
    """Theorem 1, (34): a state with this bound cannot lead to anything better than P*."""
    return bool(search.fathoming and search.incumbent != NONE and bound >= search.best)
