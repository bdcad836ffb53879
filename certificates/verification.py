"""The verdict on a certificate, as `verifier.verify` and `ealb.verify` give it.

It stands apart from the verifier, so that naming it does not load Numba.
"""

from dataclasses import dataclass

from ealb_core.model.numbers import Time


@dataclass(frozen=True)
class Verification:
    """What a certificate establishes. It is true in a condition exactly when `verified`."""

    verified: bool
    objective: str
    reason: str = ""  # the step that fails
    lower_bound: Time | None = None
    value: Time | None = None  # of the certificate's balance
    stations: int | None = None  # under objective `cycle`: the question that is answered
    step: Time | None = None

    def __bool__(self) -> bool:
        return self.verified

    @property
    def infeasible(self) -> bool:
        """Whether it is established that there is no balance."""
        return self.verified and self.lower_bound is None

    @property
    def optimal(self) -> bool:
        """Whether it is established that no balance is better than the certificate's."""
        return self.value is not None and self.value == self.lower_bound
