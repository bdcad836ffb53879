"""Writing a certificate for any solver's claim. See docs/certificates.md.

`certify` comes after a solve. It states the claim, and has `refutation` find the proof. Nothing
here has to be trusted: the verifier checks whatever comes out.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bnb import bbr
from certificates.prover.budget import Budget, NoProofError
from certificates.prover.refutation import prove
from certificates.verifier import verify
from certificates.verifier.claim import to_refute
from certificates.verifier.compiled import NOTICE
from certificates.verifier.fields import RefusedError
from ealb_core import compiling
from ealb_core.answers.result import Objective, Result, Status
from ealb_core.model.instance import Instance, Operation
from ealb_core.solving.attempt import DEFAULT_MEMORY_LIMIT, Options

__all__ = ["NoProofError", "certify", "warm_up"]

_ENGINE_SECONDS = 10.0  # that the engine may take to test the claim of another solver


def certify(
    instance: Instance,
    result: Result,
    time_limit: float | None = None,
    memory_limit: float | None = DEFAULT_MEMORY_LIMIT,
) -> dict[str, Any]:
    """A certificate of the result's optimum, bound or infeasibility, with its balance.

    If the engine shows the claim to be false, the certificate is of the engine's own result.
    The limits are in seconds and MB. Raises `NoProofError` if one comes first, or if the search for
    a proof meets a better balance.
    """
    budget = Budget(Options(result.objective, time_limit, memory_limit))
    if result.lower_bound is None and result.status is not Status.INFEASIBLE:
        raise NoProofError("the result claims no bound")
    if result.solver.partition(":")[0] != "bbr":
        # A search for the proof of a false claim could fill the memory before it met a balance.
        own = bbr.solve(instance, budget.options(result.objective, 1 / 3, _ENGINE_SECONDS))
        if own.status is Status.INFEASIBLE or _beats(instance, own, result):
            result = replace(own, objective=result.objective)
    certificate = _claim(instance, result)
    try:
        line = to_refute(instance, result.objective, certificate.get("lower_bound"), budget)
    except RefusedError as error:
        raise NoProofError(str(error)) from None
    infeasible = result.status is Status.INFEASIBLE and instance.restricted
    proof = {} if line is None else prove(line, budget, infeasible=infeasible)
    # A proof without cases stays in format 1, which every release reads.
    version = 2 if "endings" in proof or "cut" in proof else 1
    return {"format": version, **certificate, "proof": proof}


def warm_up(say: Callable[[str], None] = lambda _: None) -> None:
    """Compile the engine and the verifier, so that no limit has to cover that."""
    bbr.warm_up(say)
    # Only precedence keeps a and c apart, so these weights take the search for a heavier load.
    # They do not settle the claim, so the start is expanded too.
    chain = Instance(2, [Operation("a", 1), Operation("b", 2, "a"), Operation("c", 1, "b")])
    proof = {"order": ["a", "b", "c"], "functions": [{"capacities": [1, 1], "weights": [1, 0, 1]}]}
    with compiling.announced(say, NOTICE):
        verify(chain, {"format": 1, "objective": "stations", "lower_bound": 3, "proof": proof})


def _beats(instance: Instance, own: Result, claimed: Result) -> bool:
    """Whether the engine's balance is better than the claim allows."""
    if own.balance is None:
        return False
    if claimed.status is Status.INFEASIBLE or claimed.lower_bound is None:
        return True
    if claimed.objective is Objective.CYCLE:
        return own.cycle is not None and own.cycle < claimed.lower_bound
    in_time = claimed.objective is Objective.TIME
    value = own.balance.time if in_time else own.balance.stations(instance.cycle)
    return value < claimed.lower_bound


def _claim(instance: Instance, result: Result) -> dict[str, Any]:
    """The keys of the certificate but for `format` and `proof`."""
    claim: dict[str, Any] = {"objective": str(result.objective)}
    if result.objective is Objective.CYCLE:
        claim["max_stations"] = instance.stations
        if instance.step is not None:
            claim["step"] = instance.step
    if result.status is not Status.INFEASIBLE:
        claim["lower_bound"] = result.lower_bound
    if result.balance is not None:
        if result.objective is Objective.CYCLE and result.cycle != result.lower_bound:
            claim["cycle"] = result.cycle
        claim["operations"] = result.to_dict()["operations"]
    return claim
