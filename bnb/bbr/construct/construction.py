"""First fit by earliest deadline, repeated with more urgency for whatever came too late.

That repair is the squeaky wheel of Joslin and Clements. It proves nothing, and may never succeed.
`workers.Constructing` runs the rounds until the line has a balance.
"""

from collections.abc import Sequence

import numpy as np

from bnb.bbr.construct.chains import as_chains
from bnb.bbr.kernel.first_fit import Placing, carry_back, first_fit
from bnb.bbr.kernel.layout import CLOSES, OPENS, Integers
from bnb.bbr.reduce.line import Line

_STEPS_A_ROUND = 1000  # on top of one for each chain
_TRIES_A_STEP = 50  # stations
_MOST_PROMOTION = 4  # cycles by which one round brings a late chain forward
_NEIGHBOURHOOD = 4  # stations, up to that of a late chain
_FORGETTING = 0.2  # the chance that a chain there loses its promotions


class Construction:
    """Rounds of first fit on a restricted line. `orders` are its chains, from `chain_orders`."""

    def __init__(self, line: Line, orders: Sequence[Sequence[int]]) -> None:
        self._orders, self._chains = orders, as_chains(line, orders)
        self._stations = line.horizon // line.cycle + 2
        self._random = np.random.default_rng(0)
        links, heads = self._chains.links, self._chains.start[:-1]
        done = links.time.cumsum()
        within_chain = done - (done - links.time)[heads].repeat(np.diff(self._chains.start))
        deadline = np.minimum(links.latest, self._stations) * line.cycle
        self._latest_start = np.minimum.reduceat(deadline - within_chain, heads)
        carry_back(self._chains, self._latest_start)
        self._promotion = np.zeros(len(orders), np.int64)  # in ticks
        self.spent = 0  # steps

    def advance(self) -> list[int]:
        """Make one round. Gives a valid order of work, or an empty one if a window was missed."""
        priority = self._latest_start - self._promotion
        carry_back(self._chains, priority)
        order = priority.argsort(kind="stable")
        placing = self._place(order)
        if not placing.late.any():
            return self._sequence(order, placing)
        self._repair(placing)
        return []

    def _repair(self, placing: Placing) -> None:
        """Promote the late chains, and let some of their rivals fall back.

        Without the latter, rivals would outbid each other for ever, and push earlier work aside.
        """
        late = np.flatnonzero(placing.late)
        crowded = placing.first[late, None] - np.arange(_NEIGHBOURHOOD)
        rivals = np.flatnonzero(np.isin(placing.first, crowded))
        self._promotion[rivals[self._random.random(len(rivals)) < _FORGETTING]] = 0
        most = _MOST_PROMOTION * self._chains.cycle
        self._promotion[late] += self._random.integers(1, most, len(late))

    def _place(self, order: Integers) -> Placing:
        links, words = self._chains.links.conflicts.shape
        first, last, late = np.empty((3, len(order)), np.int64)
        begins, ends = np.empty((2, links), np.int64)
        load, taken, trial = np.zeros((3, self._stations), np.int64)
        barred = np.zeros((self._stations, words), np.int64)
        placing = Placing(first, last, late, begins, ends, load, taken, trial, barred)
        tried = first_fit(self._chains, order, placing)
        self.spent += _STEPS_A_ROUND + len(order) + tried // _TRIES_A_STEP
        return placing

    def _sequence(self, order: Integers, placing: Placing) -> list[int]:
        """By station; on each, the chain that has to be first, the others as placed, the last."""
        flags, start = self._chains.links.flags, self._chains.start
        opens = flags[start[:-1]] & OPENS > 0
        closes = (flags[start[1:] - 1] & CLOSES > 0) | (placing.first < placing.last)
        place = closes.astype(int) - opens
        ranked = order[np.lexsort((place[order], placing.first[order]))]
        return [op for chain in ranked.tolist() for op in self._orders[chain]]
