"""States and events in the user's names and unit, with the paper's equation for each."""

from bnb.paper.states import State
from ealb_core.answers.result import Objective
from ealb_core.model.instance import Kind
from ealb_core.model.numbers import plain
from ealb_core.solving.attempt import Attempt

_NAME_LENGTH = 12


class Wording:
    """Describes the states of one search. They are numbered as they come, the first being #0."""

    def __init__(self, attempt: Attempt) -> None:
        self._problem = attempt.problem
        self._in_time = attempt.options.objective is Objective.TIME
        self._numbers: dict[tuple[State | None, int], int] = {}

    def number(self, state: State) -> int:
        """The state's number, which it is given when first asked about."""
        return self._numbers.setdefault((state.parent, state.last), len(self._numbers))

    def operation(self, state: State) -> str:
        """The id of the state's last operation or block, cut short if it is long."""
        name = self._problem.name(state.last)
        return name if len(name) <= _NAME_LENGTH else f"{name[: _NAME_LENGTH - 1]}…"

    def figures(self, state: State) -> str:
        """Such as `V=13 b=2`, followed by `closed` if the state is."""
        tick = self._problem.instance.tick
        bound = state.bound * tick if self._in_time else state.bound
        text = f"V={plain(state.value * tick)} b={plain(bound)}"
        return f"{text} closed" if state.closed else text

    def step_equation(self, state: State) -> str:
        """The equation that gave the state its value."""
        assert state.parent
        if Kind.INDIVISIBLE in (self._kind(state), self._kind(state.parent)):
            return "(37)"
        return "(26)" if self._kind(state.parent) is Kind.DIVISIBLE else "(24)"

    def dominance_equation(self, state: State, by: State) -> str:
        """Theorem 3 is about blocks, and Theorem 2 about everything else."""
        return "(38)" if Kind.INDIVISIBLE in (self._kind(state), self._kind(by)) else "(35)"

    def _kind(self, state: State) -> Kind | None:
        problem = self._problem
        return problem.groups[problem.group_of[state.last]].kind if state.parent else None
