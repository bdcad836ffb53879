"""Checking a proof of format 2, which may be divided into cases.

It reads the keys `endings` and `cut`, and has `cases` say which cases there must be and what line
each stands for. `proof` then checks each case as it checks a whole proof of format 1.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from certificates.verifier import cases, fields
from certificates.verifier.cases import GroupCut
from certificates.verifier.clock import Clock
from certificates.verifier.fields import RefusedError, field, step
from certificates.verifier.line import ProofLine
from certificates.verifier.proof import Progress, refute_simplified, simplified
from ealb_core.model.errors import quote

_MOST_CASES = 1000  # into which one group is divided at a time
_DEEPEST = 100  # of cases within cases


class _ListedCase(NamedTuple):
    """A part of the proof, and the cuts that lead to it."""

    proof: dict[str, Any]
    cuts: Mapping[str, GroupCut]
    path: tuple[str, ...]  # names the case in a refusal


def refute_by_cases(
    line: ProofLine, proof: dict[str, Any], progress: Progress, clock: Clock
) -> None:
    """Return only if the line has no balance that ends by its target; else raise `RefusedError`."""
    if "endings" not in proof:
        _refute_each_cut(line, proof, progress, clock)
        return
    if not line.target % line.cycle:
        raise RefusedError("it has endings, but the target leaves no time for a filler")
    given = field(proof, "endings", dict)
    for name, ending in cases.endings(line):
        with step(f"the ending with {quote(name)}" if name else "the open ending"):
            if type(part := given.get(name)) is not dict:
                raise RefusedError("its proof is missing")
            _refute_each_cut(ending, part, progress, clock)


def _refute_each_cut(
    line: ProofLine, proof: dict[str, Any], progress: Progress, clock: Clock
) -> None:
    line = simplified(line, proof, progress, clock)
    for case in _undivided(line, _ListedCase(proof, {}, ()), clock):
        with step(*case.path):
            refute_simplified(cases.with_cuts(line, case.cuts), case.proof, progress, clock)


def _undivided(line: ProofLine, case: _ListedCase, clock: Clock) -> Iterator[_ListedCase]:
    """Rule 15: the cases within this one that are not divided again. Together they cover it."""
    clock.check()
    if "cut" not in case.proof:
        yield case
        return
    with step(*case.path):
        name, parts = field(case.proof, "cut", str), fields.items(case.proof, "cases", dict)
        if len(case.path) == _DEEPEST or len(parts) > _MOST_CASES:
            raise RefusedError("it has too many cases, or they are nested too deeply")
        if (units := cases.can_be_cut(line).get(name)) is None:
            raise RefusedError(f"{quote(name)} does not name a group that can be cut")
        cuts = [_cut(line, part) for part in parts]
        if way := cases.uncovered(line, units, cuts, case.cuts.get(name)):
            raise RefusedError(f"no case of {quote(name)} covers head, span and tail {list(way)}")
    for number, (cut, part) in enumerate(zip(cuts, parts, strict=True)):
        path = *case.path, f"case {number} of {quote(name)}"
        yield from _undivided(line, _ListedCase(part, {**case.cuts, name: cut}, path), clock)


def _cut(line: ProofLine, case: dict[str, Any]) -> GroupCut:
    span = field(case, "span", int)
    if not span:
        return cases.UNCUT
    head, tail = field(case, "head", int), field(case, "tail", int)
    if not (0 < head <= line.cycle and 0 < tail <= line.cycle and 0 < span < cases.MOST_MEMBERS):
        raise RefusedError("the head, span or tail of a case is out of range")
    return GroupCut(head, span, tail)
