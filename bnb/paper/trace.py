"""The output of `--trace`: each step of the search, with the equation behind each event."""

import heapq
import textwrap
from collections.abc import Callable, Iterable

from bnb.paper.states import State
from bnb.paper.variants import Settings
from bnb.paper.wording import Wording
from ealb_core.solving.attempt import Attempt

WIDTH = 80
_SEQUENCE_LENGTH = 24  # characters; a longer sequence loses its beginning
_LISTED = 12  # states of the list that are named
_RULES = {"fifo": "FIFO (18)", "lifo": "LIFO (18)", "llb": "LLB (29)", "dfllb": "DF/LLB (32)"}


class Trace:
    """An `Observer` that gives `write` one line at a time, none longer than `WIDTH`."""

    def __init__(self, attempt: Attempt, settings: Settings, write: Callable[[str], None]) -> None:
        self._wording = Wording(attempt)
        self._rule = _RULES[settings.rule]
        self._write = write

    def selected(self, step: int, state: State) -> None:
        self._line(f"step {step}: expand {self._describe(state)}, by {self._rule}")

    def generated(self, state: State) -> None:
        self._line(f"  {self._wording.step_equation(state)} generates {self._describe(state)}")

    def dominated(self, state: State, by: State) -> None:
        equation, loser = self._wording.dominance_equation(state, by), self._name(state)
        self._line(f"  {equation} drops {loser}, dominated by {self._describe(by)}")

    def fathomed(self, state: State, by: State) -> None:
        self._line(f"  (34) drops {self._name(state)}, fathomed by the incumbent {self._name(by)}")

    def improved(self, state: State) -> None:
        self._line(f"  {self._name(state)} is complete, and the new incumbent")

    def listed(self, states: Iterable[State]) -> None:
        listed = list(states)
        oldest = heapq.nsmallest(_LISTED, listed, key=lambda state: state.number)
        text = " ".join(map(self._name, oldest)) or "empty"
        if len(listed) > len(oldest):
            text += f" and {len(listed) - len(oldest):,} more"
        self._line(f"  active list: {text}")

    def _name(self, state: State) -> str:
        return f"#{self._wording.number(state)}"

    def _describe(self, state: State) -> str:
        """Such as `#5 (a c) V=10 b=2`."""
        sequence, earlier = "", state
        while earlier.parent:
            longer = f"{self._wording.operation(earlier)} {sequence}".rstrip()
            if len(longer) > _SEQUENCE_LENGTH:
                sequence = f"… {sequence}"
                break
            sequence, earlier = longer, earlier.parent
        return f"{self._name(state)} ({sequence}) {self._wording.figures(state)}"

    def _line(self, text: str) -> None:
        for line in textwrap.wrap(text, WIDTH, subsequent_indent=" " * 7):
            self._write(line)
