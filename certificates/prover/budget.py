"""The time and memory that one certificate may take.

`certify` makes one `Budget`. It is the clock of the verifier's rules while the prover runs them.
"""

from dataclasses import replace

from certificates.verifier.clock import Clock
from ealb_core.answers.result import Objective
from ealb_core.model.limits import MB
from ealb_core.solving.attempt import DEFAULT_MEMORY_LIMIT, Options


class NoProofError(Exception):
    """No certificate was written. The message says why."""


class Budget(Clock):
    """The limits of these options, from now on."""

    def __init__(self, options: Options) -> None:
        super().__init__(options.time_limit)
        self._options = options
        self.memory = int(MB * (options.memory_limit or DEFAULT_MEMORY_LIMIT))

    def must_stop(self) -> bool:
        """Whether the time is up."""
        return self.left() <= 0

    def check(self) -> None:
        """Raise `NoProofError` if the time is up."""
        if self.must_stop():
            raise NoProofError("time limit")

    def options(self, objective: Objective, share: float, most: float) -> Options:
        """For a run of the engine: this share of the time that is left, or `most` seconds."""
        self.check()
        seconds = min(share * self.left(), most)
        return replace(self._options, objective=objective, time_limit=max(seconds, 1e-3))
