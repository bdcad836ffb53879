"""`bnb:compiled=true`: the readable search again, state for state, in Numba.

`steps.py`, `active.py` and `search.py` answer to `states.py`, `active.py` and `search.py` one
folder up, which say why each rule is as it is. What differs is how states are stored: see
`layout.py`, `rivals.py`, `collect.py` and `storage.py`. This file runs the compiled loop in short
slices, so that Python can see to the limits and to Ctrl-C in between.
"""

from collections.abc import Callable

import numpy as np

from bnb.paper.compiled.layout import INITIAL, LISTED, NONE, SEARCH
from bnb.paper.compiled.search import advance, least_listed_bound
from bnb.paper.compiled.storage import StoppedError, Storage
from bnb.paper.greedy import complete
from bnb.paper.limits import Limits, StepBudget
from bnb.paper.states import State, Steps
from bnb.paper.variants import Settings
from ealb_core import jit
from ealb_core.answers.result import Objective, Result
from ealb_core.compiling import announced, notice
from ealb_core.model.instance import Instance, Operation
from ealb_core.solving.attempt import Attempt, Options

_SLICE_WORDS = 400_000  # of the placed sets generated in one slice, which takes about 10 ms
_COUNTERS = ("generated", "expanded", "fathomed", "dominated", "peak_list")


def warm_up(say: Callable[[str], None]) -> None:
    """Load the machine code from the disk, or else `say` so and compile it."""
    if not jit.COMPILED or least_listed_bound.signatures:  # type: ignore[attr-defined]
        return
    with announced(say, notice("the paper's search", 10, kept=bool(jit.CACHE))):
        line = Instance(2, [Operation("a", 1), Operation("b", 1)])
        CompiledSearch(Attempt(line, Options()), Settings.parse({}), StepBudget(1)).run()


class CompiledSearch:
    """One run of the algorithm, which gives just what `PaperSearch` gives."""

    def __init__(self, attempt: Attempt, settings: Settings, budget: StepBudget) -> None:
        self._attempt = attempt
        self._limits = Limits(attempt, budget)
        self._storage = Storage(attempt.problem, attempt.memory, attempt.must_stop)
        self._search = search = np.zeros(1, SEARCH)[0]
        search.cycle = attempt.problem.cycle
        search.unit = search.cycle if attempt.options.objective is Objective.STATIONS else 1
        search.by_bound = settings.rule in ("llb", "dfllb")
        search.by_stage = settings.rule == "dfllb"
        search.oldest_first = settings.ties == "fifo"
        search.dominance = settings.dominance
        search.fathoming = settings.fathoming
        search.remember = settings.remember and settings.dominance
        self._list_the_initial_state()

    def run(self) -> Result:
        """Search until the list is empty or a limit comes."""
        search, limits = self._search, self._limits
        effort = _SLICE_WORDS // len(self._storage.arrays.current)
        while search.list_size and limits.allow(
            int(search.expanded), self._best(), self._lower_bound
        ):
            try:
                if search.full:
                    self._storage.make_room(search)
            except MemoryError:
                self._attempt.reason = "memory limit"
                break
            except StoppedError:
                break
            advance(self._storage.arrays, search, limits.next_pause, effort)
        limits.spend(int(search.expanded))
        counters = {name: int(search[name]) for name in _COUNTERS}
        return self._attempt.result(self._balance().finishes(), self._lower_bound(), counters)

    def _list_the_initial_state(self) -> None:
        """The zero vector. The first `make_room` puts it in a queue, as it does any listed row."""
        arrays, search = self._storage.arrays, self._search
        search.remaining = work = sum(self._attempt.problem.times)
        arrays.parents[NONE].end = work
        state = arrays.states[INITIAL]
        state.last = len(self._attempt.problem.times)
        state.status = LISTED
        search.rows_used = INITIAL + 1
        search.parents_used = INITIAL
        search.list_size = search.peak_list = 1
        search.full = True

    def _best(self) -> int | None:
        return None if self._search.incumbent == NONE else int(self._search.best)

    def _lower_bound(self) -> int:
        """The least bound over the incumbent and the list."""
        bounds = [best] if (best := self._best()) else []
        if self._search.list_size:
            bounds.append(int(least_listed_bound(self._storage.arrays, self._search)))
        return min(bounds)

    def _balance(self) -> State:
        """The incumbent, or else the state selected last, completed as the readable search does."""
        problem, search = self._attempt.problem, self._search
        steps = Steps(problem, self._attempt.options.objective)
        if search.incumbent != NONE:
            return self._as_state(search.incumbent, steps)
        return complete(self._as_state(search.selected, steps), steps, problem)

    def _as_state(self, row: int, steps: Steps) -> State:
        """A row of `parents` and its ancestors as objects, with the values that were stored."""
        parents, rows = self._storage.arrays.parents, []
        parent_of = parents["parent"]
        while row != NONE:
            rows.append(row)
            row = parent_of[row]
        state = steps.initial()
        for last, end in parents[["last", "end"]][rows[-2::-1]].tolist():  # after the zero vector
            _, placed, _, closed = steps.move(state, last)
            value = end - state.remaining + steps.times[last]
            state = steps.append(state, (last, placed, value, closed), ready=0)
        return state
