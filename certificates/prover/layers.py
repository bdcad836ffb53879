"""A breadth-first search from one end of the line, which lists the states of a proof.

`direct` runs one from each end where no single function is a proof. It expands states with the
verifier's own loop, so it lists just the children that the verifier would miss.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certificates.files import MOST_BYTES, MOST_VALUES
from certificates.prover.budget import Budget, NoProofError
from certificates.prover.functions import FunctionFinder, WeightFunction, columns, search_order
from certificates.verifier import states
from certificates.verifier.line import ProofLine, mirrored
from certificates.verifier.proof import MOST_FUNCTIONS, expand, table_for, units_of, work_for
from certificates.verifier.states import NONE, States
from certificates.verifier.weights import StationRoom

_POOL = 8  # functions in use at once
_BUFFER = 1 << 16  # missing children that one turn can bring
_STEPS = 200_000  # for a turn, unless one state needs more
_MOST_STEPS = 200_000_000
_SAMPLE = 1024  # states whose average the LP is solved for


class FalseClaimError(NoProofError):
    """The line has a balance that ends by the target."""

    def __init__(self, cause: str = "the claim is false, as a better balance exists") -> None:
        super().__init__(cause)


class TooLargeError(NoProofError):
    """The proof that is being sought would not fit in the memory or in a file."""


class LayerSearch:
    """Lists each child that the verifier would miss. Once `run` ends, `proof` is complete."""

    def __init__(
        self, line: ProofLine, backward: bool, functions: Sequence[WeightFunction], budget: Budget
    ) -> None:
        self._backward, self._budget = backward, budget
        line = mirrored(line) if backward else line
        self._line = line = line.select(search_order(line))
        self._functions = [self._facing(f) for f in sorted(functions, key=lambda f: -f.stations())]
        del self._functions[_POOL:]
        self._pool = list(range(len(self._functions)))
        deadlines = StationRoom(line, budget).deadlines(*columns(self._functions, line))
        self._units = units_of(line, deadlines)
        self._listed, self._size = table_for(line, 1), 1
        states.remember(self._listed, 0, 1)
        text = len(line.time) // 4 + 16  # of a state, in the file
        held = 16 * self._listed.sets.shape[1] + 3 * text + 200  # and in memory, for each end
        self._most = min(budget.memory // 2 // held, MOST_BYTES * 7 // 8 // text, MOST_VALUES // 3)
        self._layers: list[tuple[range, list[int]]] = []
        self.spent = 0  # steps

    def run(self, finder: FunctionFinder) -> Iterator[None]:
        """List layer after layer, and yield after each short turn of work.

        Raises `FalseClaimError` if it meets a balance, and `TooLargeError` if the states overflow.
        """
        done = refreshed = 0
        while done < self._size:
            rows = range(done, self._size)
            left = len(self._line.time) - int(self._placed(rows[:1]).sum())
            if finder.is_due(self.spent - refreshed, left):
                refreshed = self.spent
                self._refresh(finder, rows)
            self._layers.append((rows, list(self._pool)))
            yield from self._expand(rows)
            done = rows.stop

    def proof(self) -> dict[str, Any]:
        """As docs/certificates.md describes it. The start is not listed."""
        layers = []
        for rows, pool in self._layers[1:]:
            self._budget.check()
            packed = self._bytes(rows)
            ranks = np.lexsort(packed.T[::-1])  # sorted, the sets compress far better
            sets = packed[ranks].tobytes().hex(" ", packed.shape[1]).split()
            times = self._listed.times[rows.start + ranks].tolist()
            layers.append({"functions": pool, "times": times, "sets": sets})
            if ((running := self._listed.sets[rows.start + ranks, -1]) != NONE).any():
                layers[-1]["running"] = running.tolist()
        return {
            "backward": self._backward,
            "order": list(self._line.names),
            "functions": [function.as_json(self._line) for function in self._functions],
            "layers": layers,
        }

    def _expand(self, rows: range) -> Iterator[None]:
        pool = [self._functions[f] for f in self._pool]
        work = work_for(self._units, *columns(pool, self._line), _BUFFER)
        steps = _STEPS
        while rows:
            row, outcome = expand(self._units, self._listed, rows, work, self._budget, steps)
            if outcome == states.COMPLETE:
                raise FalseClaimError
            self._add(work.missing, int(work.counts[0]))
            self.spent += int(work.counts[1])
            if outcome == states.TOO_LONG and (steps := 2 * steps) > _MOST_STEPS:
                raise TooLargeError("a state has too many loads")
            rows = range(row, rows.stop)
            yield

    def _add(self, missing: States, count: int) -> None:
        """List the missing children, each set once, at its earliest time."""
        if not count:
            return
        sets, times = missing.sets[:count], missing.times[:count]
        ranks = np.lexsort((times, *sets.T))
        ranks = ranks[np.r_[True, (sets[ranks[1:]] != sets[ranks[:-1]]).any(axis=1)]]
        old, size = self._size, self._size + len(ranks)
        if size > self._most:
            raise TooLargeError("memory limit")
        if size > len(self._listed.times):
            wider = table_for(self._line, 2 * size)
            wider.sets[:old], wider.times[:old] = self._listed.sets[:old], self._listed.times[:old]
            states.remember(wider, 0, old)
            self._listed = wider
        self._listed.sets[old:size], self._listed.times[old:size] = sets[ranks], times[ranks]
        states.remember(self._listed, old, size)
        self._size = size

    def _refresh(self, finder: FunctionFinder, rows: range) -> None:
        """Put the LP's function for what this layer has left in the place of the lightest."""
        if not self._pool or len(self._functions) == MOST_FUNCTIONS:
            return
        demand = np.zeros(len(self._functions[0].weights))
        sample = rows[:: len(rows) // _SAMPLE + 1]
        demand[self._line.position] = 1 - self._placed(sample).mean(axis=0)
        self._pool.sort(key=lambda f: -self._functions[f].stations(demand))
        best = self._functions[self._pool[0]]
        found = finder.fitted(demand, best)
        if found and (found := self._facing(found)).stations(demand) > best.stations(demand):
            self._pool = [len(self._functions), *self._pool][:_POOL]
            self._functions.append(found)

    def _facing(self, function: WeightFunction) -> WeightFunction:
        """Read backward, the last station is a whole one."""
        return function._replace(last=function.capacity) if self._backward else function

    def _bytes(self, rows: range) -> NDArray[np.uint8]:
        words = self._listed.sets[rows.start : rows.stop : rows.step]
        return words.astype("<i8").view(np.uint8)[:, : -(-len(self._line.time) // 8)]

    def _placed(self, rows: range) -> NDArray[np.uint8]:
        count = len(self._line.time)
        return np.unpackbits(self._bytes(rows), axis=1, count=count, bitorder="little")
