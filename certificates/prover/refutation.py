"""Finding a proof that a line cannot end by its target.

`certify` comes here with the claim's line. The searches for a `direct` proof and for a proof by
`cases` take turns, and the first proof that is complete goes into the certificate.
"""

from certificates.prover.blocks import simplified_with_proof
from certificates.prover.budget import Budget
from certificates.prover.cases import CaseProver, has_cases
from certificates.prover.direct import Proof, directly, finished
from certificates.prover.layers import TooLargeError
from certificates.verifier.line import ProofLine

_HEAD_START = 20_000  # of the direct proof, in steps for each unit
_DIRECT_STEPS_A_STEP = 4  # after that, the cases get one step for so many
_STEPS_A_PROVED_CASE = 100_000  # and so many more for each unit, whenever a case is proved


def prove(line: ProofLine, budget: Budget, *, infeasible: bool = False) -> Proof:
    """The value of the key `proof` for this line.

    `infeasible` says that the claim is of no balance at all. Raises `NoProofError` if the claim is
    false, or if the budget runs out.
    """
    simple, blocks = simplified_with_proof(line, budget)
    direct = directly(simple, budget, infeasible=infeasible)
    if infeasible or not has_cases(simple):
        return blocks | finished(direct)
    prover = CaseProver(budget)
    by_cases = prover.prove(line)
    head_start = _HEAD_START * len(simple.time)
    spent = {direct: 0, by_cases: 0}  # steps of those that have not given up
    while len(spent) > 1:
        earned = (spent[direct] - head_start) // _DIRECT_STEPS_A_STEP
        earned += prover.proved * _STEPS_A_PROVED_CASE * len(simple.time)
        proving = by_cases if spent[by_cases] < earned else direct
        try:
            spent[proving] += next(proving)
        except StopIteration as end:
            proof: Proof = end.value
            return blocks | proof if proving is direct else proof
        except TooLargeError:
            del spent[proving]
    return blocks | finished(direct) if direct in spent else finished(by_cases)
