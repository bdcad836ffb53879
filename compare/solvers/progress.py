"""Recording a solver's best value and bound over time, for a report's curves and integrals."""

import math
import time
from collections.abc import Sequence

from compare.storing.records import ProgressPoint
from ealb_core.model.numbers import Time, exact

_KEPT_WHOLE = 60  # a record of more points is thinned
_RESOLUTION = 1.2  # then one point stays in each span of time whose ends have this ratio


class ProgressRecorder:
    """What a solver gets as `Options.progress`. The clock starts when this is made."""

    def __init__(self) -> None:
        self._began = time.perf_counter()
        self._points: list[ProgressPoint] = []

    def __call__(self, value: Time | None, bound: Time | None) -> None:
        """Note the best value and bound so far."""
        value, bound = (None if n in (math.inf, -math.inf) else n for n in (value, bound))
        self.note(time.perf_counter() - self._began, value, bound)

    def note(self, seconds: float, value: Time | None, bound: Time | None) -> None:
        """Add a point, if it improves on the last one."""
        last = self._points[-1] if self._points else ProgressPoint(0, None, None)
        values = [exact(n, "a reported value") for n in (value, last.value) if n is not None]
        bounds = [exact(n, "a reported bound") for n in (bound, last.bound) if n is not None]
        best = min(values, default=None), max(bounds, default=None)
        if best != (last.value, last.bound):
            self._points.append(ProgressPoint(round(seconds, 6), *best))

    def points(self) -> Sequence[ProgressPoint]:
        """The record. Thinning delays a point by a fifth at most, and keeps the first balance."""
        if len(self._points) <= _KEPT_WHOLE:
            return tuple(self._points)
        last_of_span = {
            math.floor(math.log(max(point.seconds, 1e-3), _RESOLUTION)): point
            for point in self._points
        }
        first_balance = next((p for p in self._points if p.value is not None), None)
        kept = {first_balance, *last_of_span.values()}
        return tuple(point for point in self._points if point in kept)
