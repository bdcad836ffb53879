"""`ealb.certify` and `ealb.verify`: writing a certificate for a result, and checking one.

They check the caller's arguments, and load the prover or the verifier only when they are called.
"""

import os
import time
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from ealb import name_clash
from ealb.api.arguments import PathLike, expect
from ealb.messages import say
from ealb_core import compiling
from ealb_core.answers.result import Objective, Result
from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import TimeLike, plain

if TYPE_CHECKING:
    from certificates.verifier import Verification

Progress = Callable[[int, int], None]


def certify(
    instance: Instance,
    result: Result,
    path: PathLike | None = None,
    *,
    stations: int | None = None,
    step: TimeLike | None = None,
    time_limit: float | None = 60,
    memory_limit: float | None = 4096,
) -> dict[str, Any]:
    """A verified certificate of any solver's optimum, bound or `infeasible`; saved, given a `path`.

    `stations` and `step` are those that `solve` was given. The time limit covers finding the proof
    and verifying it. Raises `NoProofError` if a limit comes first, or if the claim is false.
    """
    name_clash.require("certificates", "bnb")
    from certificates import prover  # `verify` loads no solver
    from certificates.files import write_certificate

    expect(instance, Instance, "ealb.read gives one")
    expect(result, Result, "ealb.solve gives one")
    if result.objective is Objective.CYCLE:
        most = stations or instance.stations or result.stations
        if most is None:
            raise InputError("give `stations`, as the line has none")
        instance = instance.replace(stations=most, step=step or instance.step or result.step)
    prover.warm_up(say)
    began = time.monotonic()
    certificate = prover.certify(instance, result, time_limit, memory_limit)
    left = time_limit and max(began + time_limit - time.monotonic(), 1e-9)
    try:
        found = verify(instance, certificate, time_limit=left)
    except TimeoutError:
        raise prover.NoProofError("time limit") from None
    if not found:
        raise prover.NoProofError(f"the verifier refuses {found.reason}")
    claimed = None if result.status == "infeasible" else result.lower_bound
    # On a line with no balance, any bound is true.
    if found.lower_bound != claimed and (result.balance is not None or not found.infeasible):
        truth = "no balance" if found.value is None else f"a balance of {plain(found.value)}"
        raise prover.NoProofError(f"the claim of {result.solver} is false: the line has {truth}")
    if path is not None:
        write_certificate(certificate, path)
    return certificate


def verify(
    instance: Instance,
    certificate: Mapping[str, Any] | PathLike,
    *,
    progress: Progress = lambda done, total: None,
    time_limit: float | None = None,
) -> "Verification":
    """Check a certificate, or the file of one. The outcome is true exactly if it is verified.

    `progress` is called with the number of states checked, and the number in all; each case or
    block of a proof counts its own. If `time_limit` seconds pass first, there is no verdict, and
    `TimeoutError` is raised. What is unreadable or no certificate raises `InputError`.
    """
    name_clash.require("certificates")
    from certificates import verifier
    from certificates.files import read_certificate
    from certificates.verifier.compiled import NOTICE

    expect(instance, Instance, "ealb.read gives one")
    if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit > 0):
        raise InputError(f"the time limit must be greater than 0, not {quote(time_limit)}")
    if isinstance(certificate, str | os.PathLike):
        certificate = read_certificate(certificate)
    with compiling.announced(say, NOTICE):
        return verifier.verify(instance, certificate, progress, time_limit)
