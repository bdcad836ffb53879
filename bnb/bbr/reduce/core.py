"""The restricted core of a line: a relaxation that quickly shows what the restrictions rule out.

Restrictions that conflict are mostly few. A search of the whole line would meet them only after it
had tried every way to fill the stations before them, so `problem_search` searches the core too.
"""

from dataclasses import replace

from bnb.bbr.reduce.line import Line, members
from bnb.bbr.reduce.restrictions import UNRESTRICTED, together_lists


def restricted_core(line: Line, *, late: bool = False) -> Line:
    """Without the free, unrestricted operations, except those that R7 puts on a list's station.

    Striking them from a balance of the line leaves a balance of the core, which ends no later.
    With `late`, all that follows an operation with a `min_station` is kept too.
    """
    kept = sum(
        1 << op
        for op, rule in enumerate(line.restrictions)
        if line.flags[op] or rule != UNRESTRICTED
    )
    for op, rule in enumerate(line.restrictions):
        if late and rule.min_station > 1:
            kept |= line.later[op]
    for ops in together_lists(line.restrictions):
        after = before = 0
        for op in ops:
            after, before = after | line.later[op], before | line.earlier[op]
        kept |= after & before
    new = {op: number for number, op in enumerate(members(kept))}
    groups = [group for group in line.groups if group.start in new]
    return replace(
        line,
        times=[line.times[op] for op in new],
        flags=[line.flags[op] for op in new],
        before=[[new[j] for j in _direct(line, line.earlier[op] & kept)] for op in new],
        groups=[range(new[group.start], new[group.start] + len(group)) for group in groups],
        restrictions=[line.restrictions[op] for op in new],
    )


def _direct(line: Line, earlier: int) -> list[int]:
    """Those of a set that precede none of the others."""
    found = []
    while earlier:
        found.append(op := earlier.bit_length() - 1)
        earlier &= ~(line.earlier[op] | 1 << op)
    return found
