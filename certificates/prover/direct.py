"""A proof without cases: by one weight function or by layers of states, the cheapest means first.

`refutation` has it take turns with a proof by `cases`, each of which is proved in this way too.
"""

import contextlib
import math
from collections.abc import Generator, Iterator, Sequence
from typing import Any

import numpy as np

from certificates.prover.budget import Budget
from certificates.prover.functions import FunctionFinder, WeightFunction, search_order
from certificates.prover.layers import FalseClaimError, LayerSearch, TooLargeError
from certificates.verifier.fields import Flags
from certificates.verifier.line import ProofLine, implied_due, narrowed

Proof = dict[str, Any]
# A search for a proof. It yields the steps of each short turn of work, and returns the proof. It
# raises `FalseClaimError` if it meets a balance, and `TooLargeError` if no proof would fit.
Proving = Generator[int, None, Proof]

_STEPS_BEFORE_DEEPENING = 5  # times the squared size, which is about what deepening costs
_FIRST_STEPS_A_PART = 100_000


def overloaded(line: ProofLine) -> bool:
    """Whether the total work is a proof by itself."""
    return int(line.time.sum()) > line.target


def within(steps: float, proving: Proving) -> Generator[int, None, Proof | None]:
    """The same search, which gives up with None once it has taken so many steps."""
    while steps > 0:
        try:
            taken = next(proving)
        except StopIteration as end:
            proof: Proof = end.value
            return proof
        steps -= taken
        yield taken
    return None


def finished(proving: Proving) -> Proof:
    """Run the search to its end, and give its proof."""
    while True:
        try:
            next(proving)
        except StopIteration as end:
            proof: Proof = end.value
            return proof


def directly(line: ProofLine, budget: Budget, *, infeasible: bool = False) -> Proving:
    """Search for the proof of a line that rules 3 and 4 have simplified.

    `infeasible` says that the claim is of no balance at all. For that claim, and on a line with
    releases, a part of the line may be enough, and the proof then omits the other units.
    """
    if overloaded(line):
        return {}
    if infeasible or line.release.any():
        return (yield from _by_a_part(line, budget, infeasible))
    return (yield from _as_a_whole(line, budget))


def _by_a_part(line: ProofLine, budget: Budget, infeasible: bool) -> Proving:
    """Try the likely causes in turns, each with ever more steps."""
    causes = _likely_causes(line, infeasible)
    parts = sorted({tuple(np.flatnonzero(part)) for part in causes} - {()}, key=len)
    steps: float = _FIRST_STEPS_A_PART
    while True:
        for part in list(parts):
            try:
                proof = yield from within(steps, _as_a_whole(line.select(np.array(part)), budget))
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


def _as_a_whole(line: ProofLine, budget: Budget) -> Proving:
    """One function that settles it, or else layers of states."""
    line = narrowed(line)
    # These functions need no precedence matrix, which on a long line costs more than all the rest.
    functions = FunctionFinder(line.select(np.argsort(line.group)), budget).classic()
    if proof := _by_weight(line, functions):
        return proof
    finder = FunctionFinder(line.select(search_order(line)), budget)
    functions += finder.cliques()
    first_steps = _STEPS_BEFORE_DEEPENING * len(line.time) ** 2
    with contextlib.suppress(TooLargeError):
        if quick := (yield from within(first_steps, _by_layers(line, functions, finder, budget))):
            return quick
    functions += finder.deeper()
    return _by_weight(line, functions) or (yield from _by_layers(line, functions, finder, budget))


def _by_weight(line: ProofLine, functions: Sequence[WeightFunction]) -> Proof:
    for function in functions:
        if function.refutes(line):
            return {"order": list(line.names), "functions": [function.as_json(line)]}
    return {}


def _by_layers(
    line: ProofLine, functions: Sequence[WeightFunction], finder: FunctionFinder, budget: Budget
) -> Proving:
    """Either end may be far the easier, so they share the work."""
    searches = [LayerSearch(line, backward, functions, budget) for backward in (False, True)]
    running = {search: search.run(finder) for search in searches}
    while True:
        search = min(running, key=lambda search: search.spent)
        before = search.spent
        try:
            next(running[search])
        except StopIteration:
            return search.proof()
        except TooLargeError:
            del running[search]
            if not running:
                raise
        yield search.spent - before
