"""The list of active states and the selection rules (section 3.1)."""

import heapq
from collections import deque
from collections.abc import Callable, Iterator

from bnb.paper.states import State
from bnb.paper.variants import Settings

Key = int | tuple[int, int]


def selection_key(settings: Settings) -> Callable[[State], Key]:
    """The rule takes a state with the least key. For FIFO and LIFO, all states tie."""
    if settings.rule == "llb":  # (29)
        return lambda state: state.bound
    if settings.rule == "dfllb":  # (32)–(33); the newest state is always among the deepest
        return lambda state: (-state.stage, state.bound)
    return lambda state: 0


class ActiveList:
    """The list (18)–(20), as a heap of keys and a queue of the states that have each key."""

    def __init__(self, settings: Settings) -> None:
        self.size = self.peak = 0
        self._key = selection_key(settings)
        self._by_bound = settings.rule in ("llb", "dfllb")
        self._take = deque.popleft if settings.ties == "fifo" else deque.pop
        self._queues: dict[Key, deque[State]] = {}  # may still hold removed states
        self._heap: list[Key] = []
        self._added = 0

    def __iter__(self) -> Iterator[State]:
        """In no set order; the list's own is that of the states' numbers."""
        return (state for queue in self._queues.values() for state in queue if state.number)

    def bounds(self) -> set[int]:
        """The listed states' bounds. Where the key holds the bound, one state tells its queue's."""
        queues = self._queues.values()
        if self._by_bound:
            firsts = (next((state for state in queue if state.number), None) for queue in queues)
            return {state.bound for state in firsts if state}
        return {state.bound for queue in queues for state in queue if state.number}

    def queues(self) -> list[deque[State]]:
        """What holds the states, for whoever frees them."""
        return list(self._queues.values())

    def add(self, state: State) -> None:
        """(19): a new state goes to the end."""
        state.number = self._added = self._added + 1
        key = self._key(state)
        if (queue := self._queues.get(key)) is None:
            queue = self._queues[key] = deque()
            heapq.heappush(self._heap, key)
        queue.append(state)
        self.size += 1
        if self.size > self.peak:
            self.peak = self.size

    def select(self) -> State:
        """(18): remove and return the state that the rule chooses."""
        while True:
            queue = self._queues[self._heap[0]]
            state: State = self._take(queue)
            if not queue:
                del self._queues[heapq.heappop(self._heap)]
            if self.remove(state):
                return state

    def remove(self, state: State) -> bool:
        """(20): take an eliminated state off the list. False if it was not on it."""
        if not state.number:
            return False
        state.number = 0
        self.size -= 1
        return True
