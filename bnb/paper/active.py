"""The list of active states and the selection rules (section 3.1)."""

import heapq
from collections.abc import Callable, Iterator

from bnb.paper.states import State
from bnb.paper.variants import Settings

Key = tuple[int, ...]


def selection_key(settings: Settings) -> Callable[[State], Key]:
    """The rule takes the state with the least key. A key ends in ± the state's number."""
    tie = 1 if settings.ties == "fifo" else -1
    keys: dict[str, Callable[[State], Key]] = {
        "fifo": lambda state: (state.number,),
        "lifo": lambda state: (-state.number,),
        # (29)
        "llb": lambda state: (state.bound, tie * state.number),
        # (32)–(33). This rule always expands a deepest state, so the newest is always a deepest.
        "dfllb": lambda state: (-state.stage, state.bound, tie * state.number),
    }
    return keys[settings.rule]


class ActiveList:
    """The list (18)–(20): a dict keeps its order, and a heap finds the state to select."""

    def __init__(self, settings: Settings) -> None:
        self.peak = 0
        self._key = selection_key(settings)
        self._states: dict[int, State] = {}
        self._heap: list[Key] = []  # may still hold the keys of removed states
        self._added = 0

    def __len__(self) -> int:
        return len(self._states)

    def __iter__(self) -> Iterator[State]:
        return iter(self._states.values())

    def add(self, state: State) -> None:
        """(19): a new state goes to the end."""
        state.number = self._added = self._added + 1
        self._states[state.number] = state
        heapq.heappush(self._heap, self._key(state))
        if len(self._states) > self.peak:
            self.peak = len(self._states)

    def select(self) -> State:
        """(18): remove and return the state that the rule chooses."""
        while True:
            if state := self._states.pop(abs(heapq.heappop(self._heap)[-1]), None):
                return state

    def remove(self, state: State) -> bool:
        """(20): take an eliminated state off the list. False if it was not on it."""
        return self._states.pop(state.number, None) is not None
