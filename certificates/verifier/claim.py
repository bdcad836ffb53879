"""What a certificate claims, as a line and a target that no balance may meet.

Every objective comes down to this one question. The verifier and the prover both begin here.
"""

import math
from fractions import Fraction

from certificates.verifier.clock import Clock
from certificates.verifier.fields import RefusedError
from certificates.verifier.line import ProofLine
from certificates.verifier.units import ImpossibleError, line_of, tick_of
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import Time


def to_refute(
    instance: Instance, objective: str, bound: Time | None, clock: Clock
) -> ProofLine | None:
    """The line that has no balance if the claim is true; None if it is true as it stands.

    The claim is that no balance is better than `bound`, or without one, that there is no balance.
    Raises `RefusedError` if no proof could establish it.
    """
    if objective == "cycle":
        # A longer cycle never needs more stations, and one past all the work saves none.
        step = Fraction(instance.cycle_step)
        cycle = _work(instance) if bound is None else _just_below(bound, step)
        target = cycle * (instance.stations or 0)
    else:
        cycle = Fraction(instance.cycle)
        if bound is None:
            target = _enough_stations(instance, cycle) * cycle
        elif objective == "stations":
            target = _just_below(bound, Fraction(1)) * cycle
        else:  # moved as early as they can go, all operations start and finish on ticks
            target = _just_below(bound, tick_of(instance, cycle))
    if cycle <= 0:
        return None
    try:
        line = line_of(instance, cycle, target, clock)
    except ImpossibleError as error:
        if bound is None or objective == "cycle":
            return None
        raise RefusedError(f"there is no balance to bound, as {error}") from None
    if bound is None and objective != "cycle" and not instance.restricted:
        raise RefusedError("no lower_bound is given, and the line is not infeasible")
    return line


def _enough_stations(instance: Instance, cycle: Fraction) -> int:
    """Past the last min_station none need be empty, and an operation touches under t / c + 2."""
    last = max(op.min_station or 0 for op in instance.operations)
    return last + _work(instance) // cycle + 2 * len(instance.operations)


def _work(instance: Instance) -> Fraction:
    return sum((Fraction(op.time) for op in instance.operations), Fraction())


def _just_below(bound: Time, unit: Fraction) -> Fraction:
    return (math.ceil(Fraction(bound) / unit) - 1) * unit
