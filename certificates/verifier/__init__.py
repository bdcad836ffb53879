"""Checking a certificate with no solver's code. docs/certificates.md proves each rule.

`verify` checks the balance here. `claim` then turns the bound into a line and a target that no
balance may meet, and `proof` or `case_proof` checks that none does.
"""

import math
from fractions import Fraction
from typing import Any

from certificates.verification import Verification
from certificates.verifier import fields
from certificates.verifier.case_proof import refute_by_cases
from certificates.verifier.claim import to_refute
from certificates.verifier.clock import Clock
from certificates.verifier.fields import RefusedError, number, step
from certificates.verifier.proof import Progress, refute
from ealb_core.answers.balance import Balance, Placement
from ealb_core.answers.checker import first_violation
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import Time, plain

__all__ = ["Verification", "verify"]

# For each format, what checks its proof.
_REFUTE = {1: refute, 2: refute_by_cases}


def verify(
    instance: Instance,
    certificate: Any,
    progress: Progress = lambda done, total: None,
    time_limit: float | None = None,
) -> Verification:
    """Check the claim of `certificate`, which is parsed JSON, against `instance`.

    A proof that fails gives a false `Verification`. What is no certificate at all raises
    `InputError`, and the time limit, in seconds, raises `TimeoutError`.
    """
    clock = Clock(time_limit)
    if not isinstance(certificate, dict) or type(certificate.get("format")) is not int:
        raise InputError("a certificate is a JSON object with the key `format`")
    if certificate["format"] not in _REFUTE:
        raise InputError("this release reads certificates of formats 1 and 2 only; upgrade ealb")
    objective, bound = certificate.get("objective"), number(certificate, "lower_bound")
    if objective not in ("stations", "time", "cycle"):
        raise InputError("a certificate's `objective` is stations, time or cycle")
    if objective == "cycle":  # the line's own stations and step come first
        stations = instance.stations or number(certificate, "max_stations")
        if stations is None:
            raise InputError("neither the line nor the certificate has a number of stations")
        given = instance.step or number(certificate, "step")
        instance = instance.replace(stations=stations, step=given)
    elif instance.cycle is None:
        raise InputError(f"objective {objective} needs a cycle, and the line has none")

    try:
        with step("the balance"):
            value = _value(instance, certificate, objective, bound)
        with step("the claim"):
            line = to_refute(instance, objective, bound, clock)
        if line is not None:
            with step("the proof"):
                proof = fields.field(certificate, "proof", dict, {})
                _REFUTE[certificate["format"]](line, proof, progress, clock)
    except RefusedError as error:
        return Verification(False, objective, str(error))
    question = (instance.stations, instance.cycle_step) if objective == "cycle" else (None, None)
    return Verification(True, objective, "", bound, value, *question)


def _value(
    instance: Instance, certificate: dict[str, Any], objective: str, bound: Time | None
) -> Time | None:
    """The objective value of the certificate's balance, which must be valid, if it has one."""
    if not (placements := fields.items(certificate, "operations", dict)):
        return None
    if bound is None:
        raise RefusedError("there is one, and with no lower_bound the claim is that there is none")
    if len(placements) > len(instance.operations):
        raise RefusedError("it has more operations than the line")
    try:
        cycle = _cycle(instance, certificate, bound) if objective == "cycle" else None
        balance = Balance(map(_placement, placements))
        if violation := first_violation(instance, balance, cycle):
            raise RefusedError(str(violation))
    except InputError as error:
        raise RefusedError(error.cause) from None
    value = cycle or balance.time
    if objective == "stations":
        value = math.ceil(Fraction(value) / Fraction(instance.cycle))
    if value < bound:
        raise RefusedError(f"it has {objective} {plain(value)}, below the bound {plain(bound)}")
    return value


def _cycle(instance: Instance, certificate: dict[str, Any], bound: Time) -> Time:
    """The bound speaks only of multiples of the step, so the balance's cycle must be one."""
    cycle, unit = number(certificate, "cycle") or bound, instance.cycle_step
    if Fraction(cycle) % Fraction(unit):
        raise RefusedError(f"the cycle {plain(cycle)} is not a multiple of the step {plain(unit)}")
    return cycle


def _placement(given: dict[str, Any]) -> Placement:
    id = given.get("id")
    if not isinstance(id, str):
        id = number(given, "id")
    return Placement(id, *(number(given, key) for key in ("start", "finish", "station")))  # type: ignore[arg-type]
