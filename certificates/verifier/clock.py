"""The time limit of a check. It can end a check, and never changes a verdict.

`verify` makes one `Clock`, and every rule that can take long looks at it.
"""

import math
import time
from collections.abc import Iterator

from numba.core import event

_COMPILING = event.TimingListener()
event.register("numba:compile", _COMPILING)

_FIRST_TRY = 1 << 27  # steps times units: about a tenth of a second


class Clock:
    """Starts when it is made, and stands still while Numba compiles."""

    def __init__(self, seconds: float | None = None) -> None:
        self._end = _now() + (math.inf if seconds is None else seconds)

    def left(self) -> float:
        """Seconds; infinite without a limit."""
        return self._end - _now()

    def check(self) -> None:
        """Raise `TimeoutError` if the time is up."""
        if self.left() <= 0:
            raise TimeoutError("the time limit came before a verdict")

    def tries(self, units: int, most: int) -> Iterator[int]:
        """Growing numbers of steps, up to `most`, for a compiled loop, which cannot see the time.

        The pace of each try tells how many steps the next can take in the time that is left.
        """
        steps = first = min(_FIRST_TRY // (units + 64), most)
        while True:
            self.check()
            began = _now()
            yield steps
            if steps == most:
                return
            affordable = steps * self.left() / max(_now() - began, 1e-6)
            steps = int(min(8 * steps, most, max(affordable, first)))


def _now() -> float:
    return time.monotonic() - float(_COMPILING.duration if _COMPILING.done else 0)
