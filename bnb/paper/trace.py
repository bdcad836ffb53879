"""The output of `--trace`: each step of the search, and the active list after it."""

from collections.abc import Callable, Iterable

from bnb.paper.states import State
from ealb_core.answers.result import Objective
from ealb_core.model.numbers import plain
from ealb_core.solving.problem import Problem


class Trace:
    """Writes a state as its operations in sequence, its value V and its bound b."""

    def __init__(
        self, problem: Problem, objective: Objective, write: Callable[[str], None]
    ) -> None:
        self._problem = problem
        self._objective = objective
        self._write = write

    def selected(self, step: int, state: State) -> None:
        """The beginning of a step."""
        self._write(f"step {step}: expand {self._describe(state)}")

    def event(self, what: str, state: State) -> None:
        """What became of a state during the step."""
        self._write(f"  {what} {self._describe(state)}")

    def listed(self, states: Iterable[State]) -> None:
        """The list at the end of the step, oldest first."""
        in_order = sorted(states, key=lambda state: state.number)
        self._write(f"  active list: {'; '.join(map(self._describe, in_order)) or 'empty'}")

    def _describe(self, state: State) -> str:
        tick = self._problem.instance.tick
        names = " ".join(self._problem.name(step.last) for step in state.trajectory())
        bound = state.bound * tick if self._objective is Objective.TIME else state.bound
        return f"({names}) V={plain(state.value * tick)} b={plain(bound)}"
