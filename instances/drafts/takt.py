"""The cycle as engineers state it, and the cycle that the solvers can count in.

`as_takt` reads `--cycle` or a file's own. `Draft.build` fits it to the limits with `countable`.
"""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ealb_core.model import limits
from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import Enclave, Kind, Operation
from ealb_core.model.numbers import Time, TimeLike, common_unit, decimals, exact, plain
from instances.drafts.units import SECONDS_IN, clock_seconds, split_unit
from instances.drafts.values import Numbers


class Takt(NamedTuple):
    """An exact cycle, and its unit if it was given one."""

    amount: Fraction
    unit: str | None = None

    def to(self, unit: str | None) -> Fraction:
        """The amount in `unit`, or as it stands if either unit is unknown."""
        if self.unit is None or unit is None or unit == self.unit:
            return self.amount
        if "days" in (self.unit, unit):
            raise InputError("a working day has no fixed length; give the cycle in the times' unit")
        return self.amount * Fraction(SECONDS_IN[self.unit]) / Fraction(SECONDS_IN[unit])


def as_takt(value: TimeLike, numbers: Numbers | None = None) -> Takt:
    """A number, or text such as `60,5`, `26100/430`, `1.5min`, `7.25h/430` or `0:01:30`.

    Anything but a positive amount within the limits is an `InputError`.
    """
    if isinstance(value, str):
        takt = _typed(value, numbers or Numbers((), "."))
    else:
        takt = Takt(value if isinstance(value, Fraction) else Fraction(exact(value, "the cycle")))
    if takt.amount < 0:
        raise InputError(f"the cycle is negative: {value}")
    if not takt.amount:
        raise InputError("the cycle must be greater than 0")
    if takt.amount > limits.LARGEST_NUMBER:
        raise InputError(f"the cycle is over the limit of {limits.LARGEST_NUMBER:,}")
    return takt


def _typed(text: str, numbers: Numbers) -> Takt:
    rest, unit = split_unit(text)
    available, slash, demand = rest.partition("/")
    if (seconds := clock_seconds(available, "the cycle")) is not None:
        amount, own_unit = seconds, "seconds"
    else:
        available, first_unit = split_unit(available)
        amount, own_unit = numbers.read(available, "the cycle"), first_unit or ""
    if own_unit and unit and own_unit != unit:
        raise InputError(f"the cycle is {quote(text)}, which has two units")
    divisor = numbers.read(demand, "the demand in the cycle") if slash else 1
    if divisor <= 0:
        raise InputError(f"the cycle is {quote(text)}, but the demand must be greater than 0")
    return Takt(Fraction(exact(amount, "the cycle")) / Fraction(divisor), own_unit or unit)


def multiple_stations(
    cycle: Fraction,
    operations: Sequence[Operation],
    enclaves: Sequence[Enclave],
    together: Sequence[Sequence[str]],
) -> list[Enclave]:
    """An indivisible enclave for each operation that is longer than the cycle and in no block.

    One that is in a `together` list or a divisible enclave is an `InputError`.
    """
    owners = {id: enclave for enclave in enclaves for id in enclave.operations}
    taken = {enclave.id for enclave in enclaves}
    added = []
    for op in operations:
        if Fraction(op.time) <= cycle:
            continue
        if op.id not in owners and any(op.id in ids for ids in together):
            raise InputError(
                f"operation {quote(op.id)} is longer than the cycle, so --parallel would spread it "
                "over several stations, but `together` keeps it on one; put the operations of that "
                "list in one indivisible enclave instead"
            )
        if op.id not in owners:
            name, copies = op.id, 1
            while name in taken:
                copies += 1
                name = f"{op.id[: limits.ID_LENGTH - 10]} ({copies})"
            taken.add(name)
            added.append(Enclave(name, Kind.INDIVISIBLE, [op.id]))
        elif owners[op.id].kind == Kind.DIVISIBLE:
            raise InputError(
                f"operation {quote(op.id)} is longer than the cycle, but --parallel cannot take it "
                f"out of the divisible enclave {quote(owners[op.id].id)}; make that indivisible"
            )
    return added


def countable(
    cycle: Fraction,
    operations: Sequence[Operation],
    enclaves: Sequence[Enclave],
    objective: str | None,
) -> tuple[Time, str]:
    """The cycle itself if it is within the limits, or else a shorter one; and any warning.

    The shorter one does not depend on `objective`, so that `check` takes the cycle that `solve`
    took. It has the fewest decimals at which every order of work needs the stations that it did.
    """
    times = [op.time for op in operations]
    cuts = [
        exact(Decimal(math.floor(cycle * 10**places)).scaleb(-places), "the cycle")
        for places in range(max(map(decimals, times)), limits.DECIMALS + 1)
    ]
    unit, longest = common_unit(times), max(times)
    usable = [c for c in cuts if c and max(c, longest) <= limits.TICKS * common_unit([c, unit])]
    if not usable or not unit or Fraction(usable[-1]) == cycle:
        return (usable or cuts)[-1], ""  # the instance says which limit it is past, if any

    def holds_the_same_work(cut: Time) -> bool:
        asked, given = cycle / Fraction(unit), Fraction(cut) / Fraction(unit)
        spans = range(1, longest_run(cut, operations, enclaves) + 1)
        return all(math.floor(k * asked) == math.floor(k * given) for k in spans)

    harmless = next(filter(holds_the_same_work, usable), None)
    cut = harmless or usable[-1]
    said = f"the cycle {float(cycle):.15g} is shortened to {plain(cut)} for exact solving"
    if harmless is None:
        return cut, f"{said}; with this line's blocks, that may cost a station"
    if objective in ("stations", "cycle") or (sum(times) <= cut and not enclaves):
        return cut, ""
    return cut, f"{said}; the fewest stations are the same, but objective time counts with it"


def longest_run(
    cycle: Time | Fraction, operations: Sequence[Operation], enclaves: Sequence[Enclave]
) -> int:
    """The most stations that work can fill without starting afresh at a boundary.

    Whether work fits is only ever asked of a sum of times against that many cycles or fewer.
    """
    times = {op.id: op.time for op in operations}
    blocks = [enclave for enclave in enclaves if enclave.kind == Kind.INDIVISIBLE]
    if any(block.straddle for block in blocks):
        work = sum(times.values())
    else:
        work = max((sum(times[id] for id in block.operations) for block in blocks), default=0)
    return min(math.floor(Fraction(work) / Fraction(cycle)), limits.WORK_IN_CYCLES) + 1
