"""Rule 3 for the prover: the least length of each anchored enclave, and the proof of that.

Each proof begins here, and so does each ending of a proof by `cases`. The engine finds the length.
"""

from dataclasses import replace

from bnb import bbr
from certificates.prover.budget import Budget
from certificates.prover.direct import Proof, directly, finished, overloaded
from certificates.prover.functions import direct_predecessors
from certificates.prover.layers import FalseClaimError
from certificates.verifier.line import ProofLine, anchored, shortened, with_blocks
from certificates.verifier.proof import MOST_STATIONS
from ealb_core.answers.result import Objective
from ealb_core.model.instance import Instance, Operation

_ENCLAVE_SECONDS = 30.0


def simplified_with_proof(line: ProofLine, budget: Budget) -> tuple[ProofLine, Proof]:
    """The line after rules 3 and 4, and the key `blocks` of its proof if that needs one.

    Raises `FalseClaimError` if the target is so late that the line is sure to have a balance.
    """
    if overloaded(plain := shortened(line)):
        return plain, {}
    lengths, blocks, exclusive = {}, [], line.opens & line.padded
    for name, inside in anchored(line).items():
        first = line.names.index(name)
        if length := _least_length(inside, bool(exclusive[first]), budget):
            lengths[name] = length
            proof = finished(directly(shortened(replace(inside, target=length - 1)), budget))
            blocks.append({"first": name, "length": length, **proof})
    line = shortened(with_blocks(line, lengths))
    roomy = line.target >= len(line.time) * line.cycle and not line.restricted.any()
    if (roomy or line.target >= MOST_STATIONS * line.cycle) and not overloaded(line):
        raise FalseClaimError
    return line, {"blocks": blocks} if blocks else {}


def _least_length(inside: ProofLine, exclusive: bool, budget: Budget) -> int | None:
    """How short an enclave can be, if the engine can tell. If exclusive, only stations count."""
    work = int(inside.time.sum())
    if work <= inside.cycle:
        return work
    arcs = direct_predecessors(inside.before)
    operations = [Operation(u, time, arcs[u]) for u, time in enumerate(inside.time.tolist())]
    objective = Objective.STATIONS if exclusive else Objective.TIME
    options = budget.options(objective, 1 / 6, _ENCLAVE_SECONDS)
    result = bbr.solve(Instance(inside.cycle, operations), options)
    if not result.proved or result.lower_bound is None:
        return None
    bound = int(result.lower_bound)
    return max(work, (bound - 1) * inside.cycle + 1) if exclusive else bound
