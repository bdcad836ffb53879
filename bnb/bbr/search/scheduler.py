"""Shares the effort among passes, heuristics and bounds, until the best balance is proved.

`problem_search` runs a `Search` on the reduced line. It gives each piece of work to the worker
whose turn it is, and enters the result in the incumbent.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from queue import SimpleQueue

from bnb.bbr.bound.root import RootBounds
from bnb.bbr.incumbent import Incumbent
from bnb.bbr.reduce.line import Line
from bnb.bbr.search.workers import Annealing, Constructing, Diving, Passes, WorkResult
from bnb.bbr.threads import ThreadPool, ThreadTask

_Heuristic = Constructing | Annealing | Diving
_Worker = RootBounds | Passes | _Heuristic

# Either end may be far the easier. The one whose passes see more layers whole gets so many shares.
_FAVOUR = 3
# Under objective `time`, once a pass under the best balance has seen this share of the layers
# whole, passes at the bound would only repeat its work tick by tick. Their effort is then divided.
_NEAR_A_PROOF, _AT_BOUND_DIVISOR = 0.28, 3
_CHAIN_STEPS = 2_000_000  # the most that the construction may spend on the order of one chain


class Search:
    """Improves the incumbent's balance and bound, with so many bytes of `memory` for the passes.

    Effort is counted in steps and not in seconds, so one thread always does the same. Without
    `construct`, only the passes look for the first balance of a restricted line. Without
    `improve` there is no annealing and no diving, as on a timed line, and the passes are paced.
    """

    def __init__(
        self,
        incumbent: Incumbent,
        memory: int,
        pool: ThreadPool,
        *,
        construct: bool = True,
        improve: bool = True,
    ) -> None:
        self.incumbent, self._pool = incumbent, pool
        self.counters: Counter[str] = Counter()
        self.root: RootBounds | None = None  # made before the first pass
        self._memory = memory = memory // min(pool.size, 4)
        improve = improve and not incumbent.timed
        self._passes = [
            Passes(incumbent, memory, backward=backward, at_bound=at_bound, paced=not improve)
            for at_bound in (False, True)
            for backward in (False, True)
        ]
        self._constructing, self._diving = Constructing(incumbent), Diving(incumbent, memory)
        self._workers: list[Passes | _Heuristic] = [*self._passes]
        if improve:
            self._workers += [Annealing(incumbent, squeeze=squeeze) for squeeze in (False, True)]
            self._workers.append(self._diving)
        if construct:
            self._workers.append(self._constructing)

    @property
    def out_of_memory(self) -> bool:
        """Whether no wider pass fits in the memory."""
        return all(passes.out_of_memory for passes in self._passes[:2])

    @property
    def ended(self) -> bool:
        """Whether there is no more to do."""
        return self.incumbent.settled or self.out_of_memory

    @property
    def spent(self) -> int:
        """The work so far, in steps."""
        return sum(worker.spent for worker in self._workers)

    def run(
        self, must_stop: Callable[[], bool], report: Callable[[], None], until: float = math.inf
    ) -> None:
        """Search until the end or a limit. `report` is called after each piece of work.

        No new piece is begun once `until` steps have been spent in all.
        """
        while self.spent < until and not (self.ended or must_stop()):
            if self._pool.size > 1 and self.counters["passes"] > 1:
                self._run_in_threads(must_stop, report, until)
            else:
                self.advance(must_stop)
                report()

    def advance(self, must_stop: Callable[[], bool]) -> None:
        """Do the next piece of work in this thread."""
        worker = self._waiting()[0]
        if self.root is None and worker is not self._constructing:
            root = RootBounds(self.incumbent.line, self.incumbent.timed)
            self._take(WorkResult(bound=root.bound, root=root))
        else:
            self._take(self._work(worker, 1, must_stop))

    def _run_in_threads(
        self, must_stop: Callable[[], bool], report: Callable[[], None], until: float
    ) -> None:
        """Work that can be shared gets all the threads, as they come free, and the rest one each.

        This thread takes in their results.
        """
        running: dict[ThreadTask[WorkResult], tuple[_Worker, int]] = {}
        ended: SimpleQueue[ThreadTask[WorkResult]] = SimpleQueue()
        size, leaving = self._pool.size, False

        def over() -> bool:
            return leaving or self.ended or must_stop()

        try:
            while running or (self.spent < until and not over()):
                busy = dict(running.values())
                idle = size - sum(busy.values())
                for worker in self._waiting():
                    if idle <= 0 or self.spent >= until or over():
                        break
                    if worker not in busy:
                        job = partial(self._work, worker, idle if worker.shared else 1, over)
                        threads = size if worker.shared else 1
                        running[self._pool.submit(job, ended.put)] = worker, threads
                        idle -= threads
                if running:
                    del running[task := ended.get()]
                    self._take(task.result())
                report()
        finally:
            leaving = True
            for task in running:
                task.wait()

    def _waiting(self) -> list[_Worker]:
        """Those with work to do, in the order of their turns."""
        turns = {worker: turn for worker in self._workers if (turn := worker.turn) is not None}
        for pair in (self._passes[:2], self._passes[2:]):
            shallow, deep = sorted(pair, key=lambda passes: passes.depth)
            if shallow.depth < deep.depth and shallow in turns:
                turns[shallow] *= _FAVOUR if shallow.depth else _FAVOUR**2
        depth = max(passes.depth for passes in self._passes[:2]) * self.incumbent.line.cycle
        if self.incumbent.timed and depth > _NEAR_A_PROOF * self.incumbent.finish:
            for passes in self._passes[2:]:
                if passes in turns:
                    turns[passes] *= _AT_BOUND_DIVISOR
        ranked: list[_Worker] = [*sorted(turns, key=turns.__getitem__)]
        return [self.root, *ranked] if self.root and self._is_due(self.root) else ranked

    def _is_due(self, root: RootBounds) -> bool:
        """Whether to work out the next of the costly bounds, if any is left."""
        hinted = root.patient_lp_is_left and self._diving.expects_a_better_bound
        return hinted or self.spent > root.deeper_after

    def _work(self, worker: _Worker, threads: int, must_stop: Callable[[], bool]) -> WorkResult:
        if isinstance(worker, RootBounds):
            deeper = worker.deeper(must_stop, patient=self._diving.expects_a_better_bound)
            return WorkResult(bound=deeper.bound, root=deeper)
        if isinstance(worker, Constructing):
            return worker.work(partial(self._any_balance, must_stop), must_stop)
        if isinstance(worker, Diving):
            return worker.work(must_stop)
        assert self.root
        if isinstance(worker, Annealing):
            return worker.work(self.root, self._pool, threads)
        return worker.work(self.root, self._pool, must_stop)

    def _any_balance(self, must_stop: Callable[[], bool], line: Line) -> Sequence[int]:
        """An order of work for a small part of the line; empty if the passes find none soon."""
        incumbent = Incumbent(line, False, line.horizon)
        search = Search(incumbent, self._memory, ThreadPool(1), construct=False)
        search.run(must_stop, lambda: None, _CHAIN_STEPS)
        return incumbent.sequence

    def _take(self, result: WorkResult) -> None:
        if result.sequence:
            self.incumbent.offer(result.sequence)
        self.incumbent.raise_bound(result.bound)
        self.counters.update(result.counts)
        self.root = result.root or self.root
