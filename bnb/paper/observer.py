"""What the readable search tells whoever follows it: the trace, or the picture of its tree."""

from collections.abc import Iterable
from typing import Protocol

from bnb.paper.states import State


class Observer(Protocol):
    """Hears each event of a search, in order.

    A state may come as several objects. Its parent and its last operation tell which one it is.
    """

    def selected(self, step: int, state: State) -> None:
        """(18): step number `step` begins, and takes `state` off the list."""

    def generated(self, state: State) -> None:
        """(23): `state` is a child of the selected one. All children come before any is tested."""

    def dominated(self, state: State, by: State) -> None:
        """(35), (38): a new or a listed state is dropped, since `by` is as good."""

    def fathomed(self, state: State, by: State) -> None:
        """(34): a new or a listed state is dropped, since it cannot beat the incumbent `by`."""

    def improved(self, state: State) -> None:
        """A complete state is the new incumbent."""

    def listed(self, states: Iterable[State]) -> None:
        """The step ends with these states on the list, which come in no set order."""
