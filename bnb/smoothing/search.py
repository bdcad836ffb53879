"""The loop of smoothing: pick a window of stations and a method, try it, and keep any gain.

The methods are the dynamic program of `windows` and the simulated annealing of `annealing`. The
loop ends when the window of the whole line is proved to be at its least, or when its steps are used
up. A step is about one turn of the dynamic program's inner loop; other work is converted to steps.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bnb.smoothing.annealing import anneal_window
from bnb.smoothing.kernel.line import LineArrays
from bnb.smoothing.spans import Spans
from bnb.smoothing.windows import solve_window

STEPS = 240_000_000  # of the whole search. They are counted, not timed, so that a run repeats

_OPERATION_STEPS = 3_000_000  # a small line gets no more than this for each operation
_WINDOW_STEPS = 25_000  # what setting up a window costs
_COPY_STEPS = 20  # and more for each operation of the line
_MOVE_STEPS = 6  # what one move of the annealer costs
_MOST_MOVES = 2_000_000  # in one run of the annealer, during which no limit is heeded
_DISCOUNT = 4  # a try that gains is charged its steps divided by this
_FIRST_EFFORT = 6000  # steps for each station of a window


@dataclass
class Neighbourhood:
    """A method and a size of window. Its effort doubles when it has long found nothing."""

    anneals: bool
    size: int  # stations
    effort: int = _FIRST_EFFORT  # steps for each station of the window
    spent: int = 0  # steps, of which those that found something count less
    failures: int = 0


class WindowSearch:
    """A large-neighbourhood search from a valid balance.

    The best balance so far is in `spans`. It is valid at all times, and its cost never rises.
    """

    def __init__(self, line: LineArrays, spans: Spans, seed: int, must_stop: Callable[[], bool]):
        self.line, self.spans, self._must_stop = line, spans, must_stop
        self._costs = spans.costs(line)
        self._random = random.Random(seed)
        self._seed = np.array([self._random.getrandbits(48)], np.int64)
        self._solved: set[tuple[range, bytes]] = set()  # windows at their least, by their content

    def run(self, steps: int) -> bool:
        """Search for at most so many steps. True if the balance is proved the cheapest."""
        steps = min(steps, _OPERATION_STEPS * len(self.line.time))
        stations = self.spans.stations
        sizes = [stations]
        while sizes[-1] > 4:
            sizes.append((sizes[-1] + 1) // 2)
        choices = [Neighbourhood(anneals, size) for size in sizes for anneals in (False, True)]
        whole, overhead = range(stations), _WINDOW_STEPS + _COPY_STEPS * len(self.line.time)
        while steps > 0 and self._may_improve(whole) and not self._must_stop():
            # Each gets an equal share of the steps, but one that pays is charged less.
            chosen = min(choices, key=lambda choice: choice.spent)
            window, before = self._window(chosen.size), self._costs.sum()
            spent = self._try(chosen, window, steps) + overhead
            steps -= spent
            gained = self._costs.sum() < before
            chosen.spent += spent // _DISCOUNT if gained else spent
            if gained:
                chosen.failures = 0
            elif self._may_improve(window):
                chosen.failures += 1
                if chosen.failures * chosen.size >= stations:
                    chosen.effort, chosen.failures = min(2 * chosen.effort, STEPS), 0
        if not self._must_stop():  # the last gain may have met the bound
            self._try(Neighbourhood(False, stations), whole, 0)
        return not self._may_improve(whole)

    def _may_improve(self, window: range) -> bool:
        """Whether it has work, and is not known to be at its least."""
        content = self._content(window)
        return bool(content[1]) and content not in self._solved

    def _try(self, choice: Neighbourhood, window: range, most: int) -> int:
        """Work on one window for about `most` steps at most, and return how many it took."""
        if not self._may_improve(window):
            return 0
        if choice.anneals:
            moves = min(_MOST_MOVES, min(most, choice.effort * len(window)) // _MOVE_STEPS)
            self._take(self._annealed(window, moves))
            return moves * _MOVE_STEPS

        def must_stop(taken: int) -> bool:
            return taken > most or self._must_stop()

        cost = int(self._costs[window.start : window.stop].sum())
        found = solve_window(
            self.line, self.spans, window, cost, choice.effort, self._seed, must_stop
        )
        self._take(found.spans or self.spans)
        if found.least:
            self._solved.add(self._content(window))
        return found.steps

    def _annealed(self, window: range, moves: int) -> Spans:
        """No one temperature suits all lines, so each run draws its own."""
        times = self.line.time[self.spans.operations_on(window)]
        hot = float(times.mean()) ** 2 * 10 ** self._random.uniform(-2.5, 0)
        cold = hot * 10 ** self._random.uniform(-3, -1)
        return anneal_window(self.line, self.spans, window, moves, hot, cold, self._seed)

    def _window(self, size: int) -> range:
        """About so many stations, anywhere, with no multiple station cut in two."""
        cuts, stations = self.spans.cuts(), self.spans.stations
        start = self._random.randint(-(size // 3), stations - size + size // 3)
        start = max(0, min(start, stations - size))
        low, high = np.searchsorted(cuts, [start + 1, start + size])
        return range(cuts[low - 1], cuts[high])

    def _content(self, window: range) -> tuple[range, bytes]:
        return window, self.spans.operations_on(window).tobytes()

    def _take(self, spans: Spans) -> None:
        self.spans, self._costs = spans, spans.costs(self.line)
