"""The search loop and the two elimination rules (Theorems 1–3).

This is the readable search, which is the reference for `compiled/` and for every other solver.
"""

import gc

from bnb.paper.active import ActiveList
from bnb.paper.freeing import Store, free
from bnb.paper.greedy import complete
from bnb.paper.limits import Limits, StepBudget
from bnb.paper.observer import Observer
from bnb.paper.states import Move, State, Steps
from bnb.paper.variants import Settings
from ealb_core.answers.result import Result
from ealb_core.solving.attempt import Attempt

Rivals = tuple[dict[int, State], dict[int, State]]


class PaperSearch:
    """One run of the algorithm."""

    def __init__(
        self,
        attempt: Attempt,
        settings: Settings,
        budget: StepBudget,
        observer: Observer | None = None,
    ) -> None:
        self.attempt = attempt
        self.settings = settings
        self.limits = Limits(attempt, budget)
        self.observer = observer
        self.steps = Steps(attempt.problem, attempt.options.objective)
        self.active = ActiveList(settings)
        self.incumbent: State | None = None
        # The best state for each set of placed operations: by stage, then open and closed apart.
        self.rivals: list[Rivals] = [({}, {}) for _ in range(len(self.steps.times) + 1)]
        self.generated = self.expanded = self.fathomed = self.dominated = 0

    def run(self) -> Result:
        """Search until the list is empty or a limit comes."""
        # States form no reference cycles, and collector passes over millions of them are slow.
        collecting = gc.isenabled()
        gc.disable()
        try:
            return self._result(self._search())
        finally:
            stores: list[Store] = [table for pair in self.rivals for table in pair]
            stores += self.active.queues()
            self.rivals.clear()
            self.active = ActiveList(self.settings)
            free(stores, self.attempt.options.stop)
            if collecting:
                gc.enable()

    def _search(self) -> State:
        """Returns the last state that was selected."""
        state = self.steps.initial()
        self.active.add(state)
        while self.active.size:
            best = self.incumbent.bound if self.incumbent else None
            if not self.limits.allow(self.expanded, best, self._lower_bound):
                break
            state = self.active.select()
            self._expand(state)
        self.limits.spend(self.expanded)
        return state

    def _expand(self, state: State) -> None:
        """One step k of section 3.1: generate every child, and list those that survive."""
        self.expanded += 1
        stage = state.stage
        if not self.settings.remember:
            self.rivals[stage][state.closed].pop(state.placed, None)
        ready = self.steps.ready(state)
        moves = self.steps.moves(state, ready)
        self.generated += len(moves)
        if self.observer:
            self.observer.selected(self.expanded, state)
            for move in moves:
                self.observer.generated(self.steps.append(state, move, ready))
        rivals = self.rivals[stage + 1]
        for move in self._undominated(state, moves, rivals):
            child = self.steps.append(state, move, ready)
            if not child.remaining:
                self._record(child)
            elif not (self.incumbent and self._is_fathomed(child)):
                if self.settings.dominance:
                    self._displace_rival(child, rivals[child.closed])
                self.active.add(child)
        if self.observer:
            self.observer.listed(self.active)

    def _record(self, state: State) -> None:
        """A complete state, whose bound is its objective, may be the new incumbent P*."""
        if self.incumbent and state.bound >= self.incumbent.bound:
            return
        self.incumbent = state
        if self.observer:
            self.observer.improved(state)
        for listed in [listed for listed in self.active if self._is_fathomed(listed)]:
            self.active.remove(listed)
            self.rivals[listed.stage][listed.closed].pop(listed.placed, None)

    def _is_fathomed(self, state: State) -> bool:
        """Theorem 1, (34): the state cannot lead to anything better than the incumbent."""
        if not (self.settings.fathoming and self.incumbent and state.bound >= self.incumbent.bound):
            return False
        self.fathomed += 1
        if self.observer:
            self.observer.fathomed(state, self.incumbent)
        return True

    def _undominated(self, state: State, moves: list[Move], rivals: Rivals) -> list[Move]:
        """Theorems 2 and 3, (35), (38): drop the children that a known state dominates.

        The placed set tells which enclave is under way, so with `closed` it fixes every later
        choice, and no start (24), (26), (37) gets later when V gets smaller.
        """
        kept = []
        for move in moves:
            _, placed, value, closed = move
            rival = rivals[closed].get(placed)
            if rival is None or value < rival.value:
                kept.append(move)
            elif self.observer:
                self.observer.dominated(self.steps.append(state, move, 0), rival)
        self.dominated += len(moves) - len(kept)
        return kept

    def _displace_rival(self, state: State, rivals: dict[int, State]) -> None:
        """The same test the other way, (20): a listed state that `state` dominates is removed."""
        rival = rivals.get(state.placed)
        rivals[state.placed] = state
        if rival and self.active.remove(rival):
            self.dominated += 1
            if self.observer:
                self.observer.dominated(rival, state)

    def _lower_bound(self) -> int:
        """The least bound over the incumbent and the list. Steps are never cut short."""
        bounds = self.active.bounds()
        return min([*bounds, self.incumbent.bound] if self.incumbent else bounds)

    def _result(self, last_selected: State) -> Result:
        best = self.incumbent or complete(last_selected, self.steps, self.attempt.problem)
        counters = {
            "generated": self.generated,
            "expanded": self.expanded,
            "fathomed": self.fathomed,
            "dominated": self.dominated,
            "peak_list": self.active.peak,
        }
        return self.attempt.result(best.finishes(), self._lower_bound(), counters)
