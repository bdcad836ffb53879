"""The transitive closure of precedence, and the windows and twins that follow from it.

The station models use these with or without the preparation.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence

import numpy as np

from ealb_core.model.graph import successors, topological_order, transitive
from ealb_core.solving.problem import Problem, Restrictions
from formulations.masks import members
from formulations.timing import earliest_start

_COMPARED = 20  # how many operations of the same time are tried as an operation's twin


class PrecedenceClosure:
    """What precedence says about each operation, directly or through others.

    `poll` is called often, and may raise to end the work.

    Attributes:
        earlier: For each operation, the bit mask of all that must come before it.
        later: The same for all that must come after it.
        heads: The ticks that must pass before it starts: the work in `earlier`, and the rest of
            that station if the operation does not fit there. It gives the textbook window.
        tails: The same for `later`, counted back from the end of the last station.
    """

    def __init__(self, problem: Problem, poll: Callable[[], None]) -> None:
        self._problem, self._poll = problem, poll
        self._times = np.array(problem.times)
        self._restricted_as = _restriction_keys(problem)
        self._order = topological_order(problem.before)
        self.earlier = transitive(problem.before, self._order)
        self.later = transitive(successors(problem.before), self._order[::-1])
        self.heads = [self._time_for(n, mask) for n, mask in enumerate(self.earlier)]
        self.tails = [self._time_for(n, mask) for n, mask in enumerate(self.later)]

    def twins(self) -> Iterator[tuple[int, int]]:
        """Pairs (i, j) such that some optimal balance has each i before its j.

        Both are free operations and equally long, i has no predecessor that j lacks, and j no
        successor that i lacks. So if j comes first, the two can change places and nothing else
        moves. Each such change brings the balance nearer to one fixed order, so all the pairs can
        hold at once.

        With restrictions, both must also have the same zone and allowed stations, and be in no list
        of `together` or `apart`.
        """
        problem, earlier, later = self._problem, self.earlier, self.later
        alike: dict[Hashable, list[int]] = defaultdict(list)
        for n in sorted(self._order, key=lambda n: earlier[n].bit_count() - later[n].bit_count()):
            if problem.group(n).kind is None:
                alike[problem.times[n], self._restricted_as[n]].append(n)
        for same in alike.values():
            ahead: dict[int, int] = {}  # for each, the mask of those known to come before it
            for position, j in enumerate(same):
                ahead[j] = earlier[j]
                for i in reversed(same[max(0, position - _COMPARED) : position]):
                    implied = ahead[j] >> i & 1
                    if not (implied or earlier[i] & ~earlier[j] or later[j] & ~later[i]):
                        ahead[j] |= ahead[i] | 1 << i
                        yield i, j

    def _time_for(self, n: int, mask: int) -> int:
        """When operation `n` can start at the earliest, after all the work in `mask`."""
        self._poll()
        problem = self._problem
        work = int(self._times @ members(mask, len(self._times)))
        if problem.times[n] > problem.cycle:
            return work
        return earliest_start(work, problem.times[n], problem.group(n), problem.cycle)


def listed(rules: Restrictions) -> set[int]:
    """The operations that a list of `together` or `apart` names."""
    return {n for named in (*rules.together, *rules.apart) for n in named}


def _restriction_keys(problem: Problem) -> Sequence[Hashable]:
    """Two operations have one key only if no restriction tells them apart."""
    if not (rules := problem.restrictions):
        return [None] * len(problem.times)
    unique = listed(rules)
    keys = zip(rules.zone, rules.min_station, rules.max_station, strict=True)
    return [n if n in unique else key for n, key in enumerate(keys)]
