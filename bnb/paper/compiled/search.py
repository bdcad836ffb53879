"""The search loop and the two elimination rules, as in `bnb/paper/search.py`.

Most of the time would go in waiting for memory, as each child looks up its rival. So the moves of
the next few states on the list are prepared together, and their rivals are loaded side by side.
That changes no step: a state's moves depend on it alone, and are used only once it is selected.
"""

from bnb.paper.compiled import active, rivals, steps
from bnb.paper.compiled.layout import GONE, LISTED, NONE, REMEMBERED, Record, SearchArrays
from ealb_core.jit import entry, inner

_ABOVE_ANY_END = 2**62


@entry
def advance(arrays: SearchArrays, search: Record, last_step: int, effort: int) -> None:
    """Take steps until the list is empty, `last_step` is taken, or there is a new incumbent.

    It also returns after about `effort` states, and when the arrays are `full`.
    """
    incumbent, enough = search.incumbent, search.generated + search.expanded + effort
    while search.list_size and search.generated + search.expanded < enough:
        for k in range(_prepare(arrays, search)):
            prepared = arrays.prepared[k]
            search.full = not _has_room(arrays, search)
            if search.full or search.expanded == last_step:
                return
            if arrays.states[prepared.row].status != LISTED:  # eliminated since it was prepared
                continue
            if active.first_listed(arrays, search) != prepared.row:
                break
            _select(arrays, search, prepared)
            _expand(arrays, search, prepared)
            if search.incumbent != incumbent:
                return


@entry
def least_listed_bound(arrays: SearchArrays, search: Record) -> int:
    """The least bound on the list, which must not be empty."""
    if search.by_bound and not search.by_stage and not search.full:  # LLB has it at the front
        least = steps.end_of(arrays, arrays.states[active.first_listed(arrays, search)])
    else:
        least = _ABOVE_ANY_END
        for row in range(search.rows_used):
            if arrays.states[row].status == LISTED:
                least = min(least, steps.end_of(arrays, arrays.states[row]))
    return steps.lower_bound(search, least)


@inner
def _has_room(arrays: SearchArrays, search: Record) -> bool:
    """A step may store a child for each operation, and two parents: itself and an incumbent."""
    return bool(
        search.rows_used + len(arrays.operations) <= search.row_limit
        and search.parents_used + 2 <= len(arrays.parents)
    )


@inner
def _prepare(arrays: SearchArrays, search: Record) -> int:
    """List the moves of the first states of the front queue. Gives the number of those states."""
    most = 1 if search.by_stage else len(arrays.prepared)  # under DF/LLB, a child comes next
    row, count, moves = active.first_listed(arrays, search), 0, 0
    while row != NONE and count < most and moves + len(arrays.operations) <= len(arrays.moves):
        if arrays.states[row].status == LISTED:
            prepared = arrays.prepared[count]
            prepared.row = row
            prepared.first_move = moves
            steps.list_moves(arrays, search, prepared)
            moves = int(prepared.end_of_moves)
            count += 1
        row = arrays.states[row].next
    rivals.expect_rivals(arrays, moves)
    return count


@inner
def _select(arrays: SearchArrays, search: Record, prepared: Record) -> None:
    """(18): the state at the front leaves the list. The paper then forgets it."""
    state = arrays.states[prepared.row]
    active.leave_queue(arrays, search)
    active.remove(search, state)
    if search.remember:
        state.status = REMEMBERED
    search.selected = steps.as_parent(arrays, search, state)
    arrays.parents[search.selected].idle = prepared.idle


@inner
def _expand(arrays: SearchArrays, search: Record, prepared: Record) -> None:
    """One step k of section 3.1: generate every child, and list those that survive."""
    parent = search.selected
    search.expanded += 1
    search.generated += int(prepared.end_of_moves) - int(prepared.first_move)
    for k in range(prepared.first_move, prepared.end_of_moves):
        move = arrays.moves[k]
        end = steps.end_after(arrays.parents[parent], move.waits)
        bucket, slot = rivals.find(arrays, parent, move)  # without dominance, the table is empty
        known = arrays.states[arrays.buckets[bucket].rows[slot]]  # the row `NONE` is no rival
        if known.status != GONE and steps.end_of(arrays, known) <= end:  # (35), (38)
            search.dominated += 1
            continue
        bound = steps.lower_bound(search, end)
        if prepared.one_left:  # its bound is its objective
            if search.incumbent == NONE or bound < search.best:
                _record(arrays, search, steps.append(arrays, search, parent, move), bound)
        elif _is_fathomed(search, bound):
            search.fathomed += 1
        else:
            child = steps.append(arrays, search, parent, move)
            if known.status == LISTED:  # the same test the other way, (20)
                active.remove(search, known)
                search.dominated += 1
            known.status = GONE
            if search.dominance:
                rivals.occupy(arrays, bucket, slot, move.hash, child)
            active.add(arrays, search, child, bound)


@inner
def _record(arrays: SearchArrays, search: Record, complete: int, objective: int) -> None:
    """A complete state becomes the incumbent P*, and may fathom listed ones."""
    search.incumbent = steps.as_parent(arrays, search, arrays.states[complete])
    steps.keep_parent(search, search.incumbent)
    search.best = objective
    for row in range(search.rows_used):
        state = arrays.states[row]
        bound = steps.lower_bound(search, steps.end_of(arrays, state))
        if state.status == LISTED and _is_fathomed(search, bound):
            search.fathomed += 1
            active.remove(search, state)


@inner
def _is_fathomed(search: Record, bound: int) -> bool:
    """Theorem 1, (34): a state with this bound cannot lead to anything better than P*."""
    return bool(search.fathoming and search.incumbent != NONE and bound >= search.best)
