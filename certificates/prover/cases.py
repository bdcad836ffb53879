"""A proof by cases, which rules 14 and 15 of the verifier check.

It has a case for each ending of the line. A case with no short `direct` proof is divided by the
cuts of one more group. The engine chooses the groups and their cuts, as it does for its own search.
"""

import math
from collections.abc import Mapping, Sequence

from bnb.bbr.timed.cuts import Cut, first_cuts, narrower
from certificates.files import share_of_the_limits
from certificates.prover.blocks import simplified_with_proof
from certificates.prover.budget import Budget
from certificates.prover.direct import Proof, Proving, directly, within
from certificates.prover.functions import for_the_engine, search_order
from certificates.prover.layers import FalseClaimError, TooLargeError
from certificates.verifier.cases import UNCUT, GroupCut, can_be_cut, endings, with_cuts
from certificates.verifier.line import ProofLine
from ealb_core.model.limits import MB

# Steps for each unit: of beginning a case, of a case that has a group left to cut, and of one that
# has only a range of cuts left to narrow.
_SET_UP, _BEFORE_CUTTING, _BEFORE_NARROWING = 10_000, 10_000, 100_000
_MEMORY_OF_A_FULL_FILE = 2000 * MB  # as Python objects


def has_cases(line: ProofLine) -> bool:
    """Whether either rule applies to this simplified line."""
    return bool(line.target % line.cycle or can_be_cut(line))


class CaseProver:
    """Proves one case after another, depth first."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._room = min(7 / 8, budget.memory / _MEMORY_OF_A_FULL_FILE)  # of a file's limits
        self.proved = 0  # cases so far

    def prove(self, line: ProofLine) -> Proving:
        """Search for the proof of a line to which rules 3 and 4 are still to be applied."""
        if not line.target % line.cycle:
            return (yield from self._ending(line))
        proofs = {}
        for name, ending in endings(line):
            proofs[name] = yield from self._ending(ending)
        return {"endings": proofs}

    def _ending(self, line: ProofLine) -> Proving:
        line, blocks = simplified_with_proof(line, self._budget)
        self._keep(blocks)
        return blocks | (yield from self._case(line, _groups_to_cut(line), {}))

    def _case(
        self, line: ProofLine, groups: Mapping[str, Sequence[Cut]], cuts: Mapping[str, GroupCut]
    ) -> Proving:
        """Try a direct proof of the case with these cuts, and divide it if that takes too long."""
        uncut = next((name for name in groups if name not in cuts), None)
        left_out = {name: _left_out(line, name, cut) for name, cut in cuts.items()}
        widest = max(filter(left_out.get, cuts), key=left_out.__getitem__, default=None)
        steps = _BEFORE_CUTTING if uncut else _BEFORE_NARROWING if widest else math.inf
        yield _SET_UP * len(line.time)
        try:
            direct = directly(with_cuts(line, cuts), self._budget)
            proof = yield from within(steps * len(line.time), direct)
        except FalseClaimError:
            if not widest:
                raise
            proof = uncut = None  # the balance may be owed to the time that the range leaves out
        except TooLargeError:
            if not (uncut or widest):
                raise
            proof = None
        if proof is not None:
            self.proved += 1
            return self._keep(proof)

        name = uncut or widest
        assert name
        parts = groups[name] if uncut else narrower(Cut(*cuts[name]), _time(line, name))
        cases = []
        for part in parts:
            cut = GroupCut(*part[:3]) if part.span else UNCUT
            proof = yield from self._case(line, groups, {**cuts, name: cut})
            cases.append((cut._asdict() if cut.span else {"span": 0}) | proof)
        return {"cut": name, "cases": cases}

    def _keep(self, proof: Proof) -> Proof:
        """Count a part of the proof towards the limits of a file, and give it back."""
        self._room -= share_of_the_limits(proof)
        if self._room < 0:
            raise TooLargeError("memory limit")
        return proof


def _groups_to_cut(line: ProofLine) -> dict[str, list[Cut]]:
    """The engine's choice, by the names of the groups."""
    names = {line.group[units[0]]: name for name, units in can_be_cut(line).items()}
    if not names:
        return {}
    line = line.select(search_order(line))
    chosen = first_cuts(for_the_engine(line, precedence=True))
    groups = {line.group[units.start]: cuts for units, cuts in chosen.items()}
    return {names[group]: cuts for group, cuts in groups.items() if group in names}


def _time(line: ProofLine, name: str) -> int:
    return int(line.time[line.names.index(name)])


def _left_out(line: ProofLine, name: str, cut: GroupCut) -> int:
    """The time of a block that is in neither head nor tail, as its cut stands for a range."""
    is_a_block = line.floats[line.names.index(name)]
    return _time(line, name) - cut.head - cut.tail if is_a_block and cut.span else 0
