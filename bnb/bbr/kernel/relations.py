"""The tables that follow from precedence, which `reduce/` has filled here before any pass."""

from bnb.bbr.kernel.bits import Words, add, has, is_empty, lowest, remove, rest, within
from bnb.bbr.kernel.layout import Arrays, Integers, Tables
from ealb_core.jit import entry, inner

BEFORE, AFTER = range(2)


@entry
def close(line: Arrays, side: int, beyond: Words) -> None:
    """The transitive closure: for each operation, all that lie on one side of it.

    What follows one member of an enclave follows them all, and so does all of its own enclave.
    """
    size, words = beyond.shape
    for step in range(size):
        op = size - 1 - step if side == AFTER else step
        ends = line.last if side == AFTER else line.first
        row, end = beyond[op], ends[op]
        if op != end:
            for w in range(words):
                row[w] = beyond[end, w]
        # The enclave's outermost member comes first, and gathers what lies beyond them all.
        for member in range(
            line.first[op] if op == end else op, (line.last[op] if op == end else op) + 1
        ):
            for arc in range(line.at[2 * member + side], line.at[2 * member + side + 1]):
                other = line.arcs[arc]
                inside = ends[other] == end
                if has(row, other) or (inside and op == end):
                    continue
                for w in range(words):
                    row[w] |= beyond[other if inside else ends[other], w]
                add(row, other)
                if not inside:
                    for fellow in range(line.first[other], line.last[other] + 1):
                        add(row, fellow)


@entry
def measure(sets: Words, time: Integers, count: Integers, work: Integers) -> None:
    """The size and the total time of each set."""
    for row in range(len(sets)):
        count[row] = work[row] = 0
        for w in range(sets.shape[1]):
            word = sets[row, w]
            while word:
                count[row] += 1
                work[row] += time[lowest(word, w)]
                word = rest(word)


@entry
def renumber(relation: Words, new: Integers, renumbered: Words) -> None:
    """Copy a relation between operations into an empty one, giving each its `new` number."""
    for op in range(len(relation)):
        for w in range(relation.shape[1]):
            word = relation[op, w]
            while word:
                add(renumbered[new[op]], new[lowest(word, w)])
                word = rest(word)


@entry
def fill_sets(line: Tables, earlier: Words, ranking: Integers, higher: Words) -> None:
    """Fill the line's empty sets. `ranking` has the free operations in Jackson's order."""
    words = len(line.free)
    for op in range(len(line.time)):
        add(line.everything, op)
        add(line.fits[line.time[op] >> line.shift], op)
        for arc in range(line.at[2 * op], line.at[2 * op + 1]):
            if line.arcs[arc] < line.first[op]:
                add(line.needed[line.first[op]], line.arcs[arc])
    for op in range(len(line.time)):
        for w in range(words):
            line.needed[op, w] = line.needed[line.first[op], w]
    for cell in range(1, len(line.fits)):
        for w in range(words):
            line.fits[cell, w] |= line.fits[cell - 1, w]

    # A dominator is no shorter, and comes before all of the other's successors.
    for rank in range(len(ranking)):
        op = ranking[rank]
        if rank and line.time[ranking[rank - 1]] > line.time[op]:
            for w in range(words):
                higher[w] = line.free[w]
        for w in range(words):
            line.dominators[op, w] = line.free[w]
        for arc in range(line.at[2 * op + 1], line.at[2 * op + 2]):
            for w in range(words):
                line.dominators[op, w] &= earlier[line.arcs[arc], w]
        for w in range((op >> 6) + 1):
            lower = -1 if w < op >> 6 else ~(-1 << (op & 63))
            line.twins[op, w] = line.dominators[op, w] & ~higher[w] & lower
        add(line.free, op)
        if len(line.conflicts):
            _restrict_swaps(line, op)


@inner
def _restrict_swaps(line: Tables, op: int) -> None:
    """Keep the dominators whose later place, whatever it is, R8 and R9 allow to `op`.

    A twin is not tested against the load, so it must also be allowed wherever `op` is.
    """
    own = line.conflicts[op]
    has_conflicts = not is_empty(own)
    for w in range(len(line.free)):
        word = line.dominators[op, w]
        while word:
            other = lowest(word, w)
            word = rest(word)
            others = line.conflicts[other]
            if line.latest[other] > line.latest[op] or (has_conflicts and not within(own, others)):
                remove(line.dominators[op], other)
                remove(line.twins[op], other)
            elif has(line.twins[op], other) and (
                line.earliest[other] > line.earliest[op] or not within(others, own)
            ):
                remove(line.twins[op], other)
