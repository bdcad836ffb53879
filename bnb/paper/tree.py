"""The whole tree of a small search, kept so that `ealb.plot_search` can draw it."""

from collections.abc import Iterable
from dataclasses import dataclass

from bnb.paper.limits import StepBudget
from bnb.paper.search import PaperSearch
from bnb.paper.states import State
from bnb.paper.variants import Settings
from bnb.paper.wording import Wording
from ealb_core.model.errors import InputError
from ealb_core.solving.attempt import Attempt

MOST_STATES = 300


@dataclass
class TreeNode:
    """A state, and what became of it. Other states are named by their numbers, as in the trace."""

    parent: int | None
    operation: str  # the one that was appended last
    figures: str
    complete: bool
    step: int | None = None  # at which it was expanded
    equation: str = ""  # by which it was eliminated
    dominated_by: int | None = None
    fathomed_by: int | None = None
    incumbent: bool = False  # whether it ever was


def search_tree(attempt: Attempt, settings: Settings) -> list[TreeNode]:
    """Search, and give each state by its number. Raises `InputError` past `MOST_STATES` states."""
    recorder = _Recorder(Wording(attempt))
    PaperSearch(attempt, settings, StepBudget(settings.steps), recorder).run()
    return recorder.nodes


class _Recorder:
    """An `Observer` that keeps a node for each state."""

    def __init__(self, wording: Wording) -> None:
        self._wording = wording
        self._step = 0
        self.nodes: list[TreeNode] = []

    def selected(self, step: int, state: State) -> None:
        self._step = step
        if not state.parent:
            self.nodes.append(TreeNode(None, "", self._wording.figures(state), complete=False))
        self._node(state).step = step

    def generated(self, state: State) -> None:
        assert state.parent
        wording = self._wording
        if wording.number(state) >= MOST_STATES:
            fewer = (
                f"; the key steps={self._step - 1} gives its beginning" if self._step > 1 else ""
            )
            raise InputError(f"the search has more than {MOST_STATES} states to draw{fewer}")
        parent, complete = wording.number(state.parent), not state.remaining
        self.nodes.append(
            TreeNode(parent, wording.operation(state), wording.figures(state), complete)
        )

    def dominated(self, state: State, by: State) -> None:
        self._node(state).dominated_by = self._wording.number(by)
        self._node(state).equation = self._wording.dominance_equation(state, by)

    def fathomed(self, state: State, by: State) -> None:
        self._node(state).fathomed_by = self._wording.number(by)
        self._node(state).equation = "(34)"

    def improved(self, state: State) -> None:
        self._node(state).incumbent = True

    def listed(self, states: Iterable[State]) -> None:
        """A state that was neither expanded nor eliminated is known to be on the list."""

    def _node(self, state: State) -> TreeNode:
        return self.nodes[self._wording.number(state)]
