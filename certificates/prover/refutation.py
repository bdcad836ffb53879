"""Finding a proof that a line cannot end by its target, with the cheapest means first."""

import contextlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bnb import bbr
from certificates.prover.budget import Budget
from certificates.prover.functions import (
    FunctionFinder,
    WeightFunction,
    direct_predecessors,
    search_order,
)
from certificates.prover.layers import FalseClaimError, LayerSearch, TooLargeError
from certificates.verifier.form import Flags
from certificates.verifier.line import (
    ProofLine,
    anchored,
    implied_due,
    narrowed,
    shortened,
    with_blocks,
)
from certificates.verifier.proof import MOST_STATIONS
from ealb_core.answers.result import Objective
from ealb_core.model.instance import Instance, Operation

Proof = dict[str, Any]

_STEPS_BEFORE_DEEPENING = 5  # times the squared size, which is about what deepening costs
_FIRST_STEPS_A_PART = 100_000
_ENCLAVE_SECONDS = 30.0


def prove(line: ProofLine, budget: Budget, *, infeasible: bool = False) -> Proof:
    """What `verifier.proof.refute` needs. Under restrictions, a part of the line may do."""
    if _overloaded(shortened(line)):
        return {}
    lengths, blocks, exclusive = {}, [], line.opens & line.padded
    for name, inside in anchored(line).items():
        first = line.names.index(name)
        if length := _least_length(inside, bool(exclusive[first]), budget):
            lengths[name] = length
            proof = prove(replace(inside, target=length - 1), budget)
            blocks.append({"first": name, "length": length, **proof})
    line = shortened(with_blocks(line, lengths))
    proof = {"blocks": blocks} if blocks else {}
    if _overloaded(line):
        return proof
    roomy = line.target >= len(line.time) * line.cycle and not line.restricted.any()
    if roomy or line.target >= MOST_STATIONS * line.cycle:
        raise FalseClaimError
    if infeasible or line.release.any():
        return proof | _search_parts(line, budget, infeasible)
    return proof | _search(line, budget, math.inf)


def _overloaded(line: ProofLine) -> bool:
    return int(line.time.sum()) > line.target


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


def _search_parts(line: ProofLine, budget: Budget, infeasible: bool) -> Proof:
    """Try the likely causes in turns, each with ever more steps."""
    causes = _likely_causes(line, infeasible)
    parts = sorted({tuple(np.flatnonzero(part)) for part in causes} - {()}, key=len)
    steps: float = _FIRST_STEPS_A_PART
    while True:
        for part in list(parts):
            try:
                proof = _search(line.select(np.array(part)), budget, steps)
            except (FalseClaimError, TooLargeError):
                if len(part) == len(line.time):
                    raise
                parts.remove(part)
                continue
            if proof:
                omitted = sorted(set(line.names) - set(proof["order"]))
                return proof | {"omitted": omitted} if omitted else proof
        steps = 4 * steps if parts[1:] else math.inf


def _likely_causes(line: ProofLine, infeasible: bool) -> Iterator[Flags]:
    """Sets of units that may miss the target by themselves, the whole line among them."""
    yield np.ones(len(line.time), np.bool_)
    linked = np.isin(line.group, line.group[line.has_partner])
    linked |= line.before[linked].any(axis=0) & line.before[:, linked].any(axis=1)
    core = linked | line.restricted | line.opens | line.closes | line.floats | ~line.alone
    if infeasible:
        due = implied_due(line)
        yield from (linked, core, *(due <= boundary for boundary in np.unique(due)))
    else:
        yield core | line.before[line.release > 0].any(axis=0)


def _search(line: ProofLine, budget: Budget, steps: float) -> Proof:
    """One function that settles it, or else layers of states. Empty if the steps run out."""
    line = narrowed(line)
    # These functions need no precedence matrix, which on a long line costs more than all the rest.
    functions = FunctionFinder(line.select(np.argsort(line.group)), budget).classic()
    if proof := _by_weight(line, functions):
        return proof
    finder = FunctionFinder(line.select(search_order(line)), budget)
    functions += finder.cliques()
    first_steps = _STEPS_BEFORE_DEEPENING * len(line.time) ** 2
    with contextlib.suppress(TooLargeError):
        if proof := _by_layers(line, functions, finder, budget, min(first_steps, steps)):
            return proof
    functions += finder.deeper()
    return _by_weight(line, functions) or _by_layers(line, functions, finder, budget, steps)


def _by_weight(line: ProofLine, functions: Sequence[WeightFunction]) -> Proof:
    for function in functions:
        if function.refutes(line):
            return {"order": list(line.names), "functions": [function.as_json(line)]}
    return {}


def _by_layers(
    line: ProofLine,
    functions: Sequence[WeightFunction],
    finder: FunctionFinder,
    budget: Budget,
    steps: float,
) -> Proof:
    """Either end may be far the easier, so they share the work. Empty if the steps run out."""
    searches = [LayerSearch(line, backward, functions, budget) for backward in (False, True)]
    running = {search: search.run(finder) for search in searches}
    while sum(search.spent for search in searches) < steps:
        search = min(running, key=lambda search: search.spent)
        try:
            next(running[search])
        except StopIteration:
            return search.proof()
        except TooLargeError:
            del running[search]
            if not running:
                raise
    return {}
