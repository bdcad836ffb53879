"""Rules 14 and 15: how the line ends, and where the boundaries of stations cut a group.

Each rule gives several lines, of which one has a balance if the given line has. `case_proof` wants
a refutation of each, and the prover finds them.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from certificates.verifier.fields import Flags, Integers
from certificates.verifier.line import NEVER, ProofLine, UnitRelations, set_of

# No id begins with a space, so the names of added units are new.
FILLER = " filler"
MOST_MEMBERS = 6  # of an enclave that is cut, since all their orders are tried


class GroupCut(NamedTuple):
    """A group has `head` on its first station, and `tail` on its last, `span` stations later."""

    head: int
    span: int
    tail: int

    def covers(self, other: "GroupCut") -> bool:
        """Whether pieces of these sizes fit wherever a group is cut like `other`.

        A head or a tail that is too long needs a station of the other's longer span to itself.
        """
        if not (self.span and other.span):
            return self.span == other.span
        return (self.head > other.head) + (self.tail > other.tail) <= other.span - self.span


UNCUT = GroupCut(0, 0, 0)  # the group lies on one station


def endings(line: ProofLine) -> Iterator[tuple[str, ProofLine]]:
    """Rule 14: the name of each ending, and its line with a filler.

    The name is that of the closing group that ends the line, or "" if no such group does.
    """
    closing = np.flatnonzero(line.closes & ~line.followed)
    firsts = closing[np.unique(line.group[closing], return_index=True)[1]]
    yield "", _with_filler(line)
    for u in firsts.tolist():
        yield line.names[u], _with_filler(_ending_with(line, line.group == line.group[u]))


def _ending_with(line: ProofLine, last: Flags) -> ProofLine:
    """These units follow all others, and no longer close their station."""
    later, members = list(line.relations.later), set_of(line.position[last])
    for i in line.position[~last].tolist():
        later[i] |= members
    return replace(line, closes=line.closes & ~last, relations=line.relations._replace(later=later))


def _with_filler(line: ProofLine) -> ProofLine:
    """One more unit follows all others, and takes the time from the target to a boundary."""
    rest, filler = -line.target % line.cycle, len(line.relations.later)
    later = [row | 1 << filler for row in line.relations.later]
    return replace(_with_units(line, {FILLER: rest}, [*later, 0]), target=line.target + rest)


def can_be_cut(line: ProofLine) -> dict[str, Integers]:
    """The units of each group to which rule 15 applies, by the name of the first."""
    if line.has_window.any():
        return {}
    barred = line.opens | line.closes | line.restricted | (line.time > line.cycle)
    found = {}
    for group in np.setdiff1d(line.group[line.floats | ~line.alone], line.group[barred]):
        if len(units := np.flatnonzero(line.group == group)) <= MOST_MEMBERS:
            found[line.names[units[0]]] = units
    return found


def uncovered(
    line: ProofLine, units: Integers, cuts: Sequence[GroupCut], within: GroupCut | None
) -> GroupCut | None:
    """A way to cut the group of these units that none of `cuts` covers; None if there is none.

    If the group was cut before, only the ways that this cut, `within`, covers count.
    """
    ways = _of_an_enclave(line, units) if len(units) > 1 else _of_a_block(line, units, cuts, within)
    for way in ways:
        if (within is None or within.covers(way)) and not any(cut.covers(way) for cut in cuts):
            return way
    return None


def _of_a_block(
    line: ProofLine, units: Integers, cuts: Sequence[GroupCut], within: GroupCut | None
) -> Iterator[GroupCut]:
    """Some of the ways to cut a block, among them one that is not covered if any is not.

    A cut covers a range of heads. So the least head that is not covered is the least of all, or
    lies just past such a range.
    """
    time = int(line.time[units[0]])
    yield UNCUT
    for head in (within.head if within else 1, *(time - cut.tail + 1 for cut in cuts)):
        if 0 < head < time:
            yield GroupCut(head, 1, time - head)


def _of_an_enclave(line: ProofLine, units: Integers) -> set[GroupCut]:
    """Each of its ways to be cut, with the members between head and tail on the fewest stations."""
    ways = {UNCUT} if line.time[units].sum() <= line.cycle else set()
    before, time = line.select(units).before.tolist(), line.time[units].tolist()
    for order in itertools.permutations(range(len(units))):
        if any(before[v][u] for u, v in itertools.combinations(order, 2)):
            continue
        times = [time[u] for u in order]
        for i, j in itertools.combinations_with_replacement(range(1, len(times)), 2):
            span, room = 1, 0
            for between in times[i:j]:
                if between > room:
                    span, room = span + 1, line.cycle
                room -= between
            if max(sum(times[:i]), sum(times[j:])) <= line.cycle:
                ways.add(GroupCut(sum(times[:i]), span, sum(times[j:])))
    return ways


def with_cuts(line: ProofLine, cuts: Mapping[str, GroupCut]) -> ProofLine:
    """Rule 15: each of these groups becomes one plain unit, or a head, a full cycle and a tail."""
    for name, cut in cuts.items():
        group = line.group == line.group[line.names.index(name)]
        members, first = line.position[group], len(line.relations.later)
        pieces = {
            f" head {name}": cut.head,
            f" cycle {name}": line.cycle,
            f" tail {name}": cut.tail,
        }
        if not cut.span:
            pieces = {f" all {name}": int(line.time[group].sum())}
        old, new = set_of(members), set_of(range(first, first + len(pieces)))
        after = line.relations.later[members[0]] & ~old
        later = [row | new if row & old else row for row in line.relations.later]
        end = first + len(pieces)
        later += [after | set_of(range(piece + 1, end)) for piece in range(first, end)]
        line = _with_units(line.select(np.flatnonzero(~group)), pieces, later)
        line = replace(line, target=line.target + (2 - cut.span if cut.span else 0) * line.cycle)
    return line


def _with_units(line: ProofLine, times: Mapping[str, int], later: list[int]) -> ProofLine:
    """With one more group, which has no flag or restriction. `later` is the new precedence."""
    first, count = len(line.relations.later), len(times)

    def longer(column: NDArray[Any], value: int) -> Any:
        return np.append(column, np.full(count, value, column.dtype))

    zeros = "opens closes floats release whole"
    return replace(
        line,
        names=[*line.names, *times],
        position=np.append(line.position, np.arange(first, first + count)),
        time=np.append(line.time, list(times.values())),
        relations=UnitRelations(later, *(sets + [0] * count for sets in line.relations[1:])),
        **{name: longer(getattr(line, name), 0) for name in zeros.split()},
        group=longer(line.group, first),
        followed=longer(line.followed, False),
        due=longer(line.due, NEVER),
    )
