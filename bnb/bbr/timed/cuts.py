"""Where the boundaries of stations cut a straddling block, or an enclave that shares both ends.

The bounds know little of such a group, since it can put much or little of itself on a station. Once
its **cut** is fixed, it is two ordinary operations: a head that ends one station, and a tail that
begins a later one. `cases` branches on the cuts.
"""

import itertools
import random
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from bnb.bbr.kernel.layout import MEMBER, STRADDLES
from bnb.bbr.reduce.line import Line
from bnb.bbr.reduce.restrictions import UNRESTRICTED, Restriction

_MOST_MEMBERS = 6  # all their orders are tried, here and in the verifier
_MOST_CUTS = 6  # an enclave with more can fill almost any gap, so that the bounds would gain little
PARTS = 4  # into which the cuts of a block are divided at a time


class Cut(NamedTuple):
    """A group has `head` on its first station, and `tail` on its last, `span` stations later.

    With a span of 0 it lies on one station, and `head` is its time. A block's head and tail may sum
    to less than its time. The cut then stands for all those with no less at either end.
    """

    head: int
    span: int
    tail: int
    order: Sequence[int] = ()  # of the members

    def left_out(self, line: Line, group: range) -> int:
        """The time of a block that is in neither head nor tail; 0 unless this is a range."""
        return line.times[group.start] - self.head - self.tail if len(group) == 1 else 0

    def covers(self, other: "Cut") -> bool:
        """Whether a group can be cut like this wherever it is cut like `other`; both have a span.

        A head or a tail that is too long can have a station of the other's longer span to itself.
        """
        too_long = (self.head > other.head) + (self.tail > other.tail)
        return too_long <= other.span - self.span


class CutLine(NamedTuple):
    """A line with some of its groups cut."""

    line: Line
    parts: Sequence[Sequence[int]]  # for each operation, those of the uncut line that it stands for
    added: int  # it needs so many stations more than the uncut line; perhaps a negative number


def first_cuts(line: Line) -> dict[range, list[Cut]]:
    """The groups that are worth cutting, the best first, with cuts of which one suits any balance.

    Cutting renumbers the stations, so a line with windows has none. Nor is a group cut that has any
    other restriction, for which it matters which member is on which station.
    """
    blocks: dict[range, list[Cut]] = {}
    enclaves: dict[range, list[Cut]] = {}
    for group in [] if line.has_windows else line.groups:
        if any(rule != UNRESTRICTED for rule in line.restrictions[group.start : group.stop]):
            continue
        time, flags = sum(line.times[op] for op in group), line.flags[group.start]
        if flags == STRADDLES:
            crossing = narrower(Cut(1, 1, 1, group), time) if time > 1 else []
            blocks[group] = [*crossing, Cut(time, 0, 0, group)]
        elif flags == MEMBER and len(group) <= _MOST_MEMBERS and time > line.cycle:
            enclaves[group] = _of_an_enclave(line, group)
    # An enclave with one cut costs nothing. Blocks come next, since any one turns off time lifting.
    ranked = sorted(enclaves.items(), key=lambda item: len(item[1]))
    certain = {group: cuts for group, cuts in ranked if len(cuts) == 1}
    return certain | blocks | {group: cuts for group, cuts in ranked if len(cuts) <= _MOST_CUTS}


def any_cut(line: Line, group: range, cuts: Sequence[Cut], draw: random.Random) -> Cut:
    """One of these cuts at random, or of those that they stand for."""
    cut = draw.choice(cuts)
    left_out = cut.left_out(line, group)
    more = draw.randint(0, left_out)
    return cut._replace(head=cut.head + more, tail=cut.tail + left_out - more)


def narrower(cut: Cut, time: int) -> list[Cut]:
    """Divide the cuts that this one stands for, of a block of this time, into a few ranges."""
    heads = range(cut.head, time - cut.tail + 1)
    count = min(PARTS, len(heads))
    edges = [heads.start + len(heads) * k // count for k in range(count + 1)]
    return [Cut(low, 1, time - (end - 1), cut.order) for low, end in itertools.pairwise(edges)]


def _of_an_enclave(line: Line, group: range) -> list[Cut]:
    """The cuts of an enclave that is longer than a cycle, but for those that another covers."""
    by_size: dict[tuple[int, int, int], Cut] = {}
    for order in _orders(line, group):
        times = [line.times[op] for op in order]
        for i, j in itertools.combinations_with_replacement(range(1, len(order)), 2):
            head, tail = sum(times[:i]), sum(times[j:])
            if max(head, tail) <= line.cycle:
                span = 1 + _stations(times[i:j], line.cycle)
                by_size.setdefault((span, head, tail), Cut(head, span, tail, order))
    kept: list[Cut] = []
    for _, cut in sorted(by_size.items()):  # a cut comes after all that cover it
        if not any(other.covers(cut) for other in kept):
            kept.append(cut)
    return kept


def _orders(line: Line, group: range) -> Iterator[Sequence[int]]:
    """The orders of an enclave's members that keep precedence."""
    arcs = [(j, op) for op in group for j in line.before[op] if j in group]
    for order in itertools.permutations(group):
        if all(order.index(j) < order.index(op) for j, op in arcs):
            yield order


def _stations(times: Sequence[int], cycle: int) -> int:
    """The fewest stations that hold these times in this order."""
    stations = room = 0
    for time in times:
        if time > room:
            stations, room = stations + 1, cycle
        room -= time
    return stations


def cut_line(line: Line, cuts: Mapping[range, Cut]) -> CutLine:
    """Put a free operation in the place of each of these groups, or else an enclave of three.

    That is the head, a full cycle and the tail, whatever the span. The full cycle makes the head
    the last on its station and the tail the first on its own, with no rule that is new to a search.
    """
    times: list[int] = []
    flags: list[int] = []
    before: list[list[int]] = []
    parts: list[Sequence[int]] = []
    rules: list[Restriction] = []
    groups = []
    new: dict[int, int] = {}  # for each operation, the one that its successors now follow
    for group in line.groups:
        first, cut = len(times), cuts.get(group)
        if cut is None:
            new |= {op: number for number, op in enumerate(group, first)}
            times += [line.times[op] for op in group]
            flags += [line.flags[op] for op in group]
            before += [sorted({new[j] for j in line.before[op]}) for op in group]
            parts += [[op] for op in group]
            rules += line.restrictions[group.start : group.stop]
        else:
            pieces = [cut.head, line.cycle, cut.tail] if cut.span else [cut.head]
            times += pieces
            flags += [MEMBER if cut.span else 0] * len(pieces)
            before.append(sorted({new[j] for op in group for j in line.before[op] if j in new}))
            before += [[piece] for piece in range(first, len(times) - 1)]
            parts += [cut.order, (), ()][: len(pieces)]
            rules += [UNRESTRICTED] * len(pieces)
            new |= dict.fromkeys(group, len(times) - 1)
        groups.append(range(first, len(times)))
    added = sum(2 - cut.span for cut in cuts.values() if cut.span)
    made = Line(line.cycle, times, flags, before, groups, rules if line.restrictions else ())
    return CutLine(made, parts, added)
