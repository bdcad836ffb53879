"""The costly bounds, lifted times and the bin-packing LP, and the lines on which they pay.

`root` turns to them when the first passes leave the line open, and so does the prover.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

from bnb.bbr.bound import dual_feasible
from bnb.bbr.bound.lifting import with_lifted_times
from bnb.bbr.bound.packing_lp import BinPackingLP
from bnb.bbr.reduce.line import Line

# Both take time that grows with the squared size. They find something only where few operations
# share a station: with more, almost any gap can be filled.
_LARGEST = 2000
_MOST_A_STATION_FOR_LIFTING = 12
_MOST_A_STATION_FOR_LP = 8


def lifting_pays(line: Line) -> bool:
    """Whether `Lifted.of` is worth its time."""
    return len(line) <= _LARGEST and line.operations_a_station < _MOST_A_STATION_FOR_LIFTING


def lp_pays(line: Line) -> bool:
    """Whether `Lifted.lp` is, for this line as it was before lifting."""
    return len(line) <= _LARGEST and line.operations_a_station < _MOST_A_STATION_FOR_LP


@dataclass(frozen=True)
class Lifted:
    """A line with lifted times, and for each operation a mask of those never on its station."""

    line: Line
    conflicts: Sequence[int]

    @classmethod
    def of(
        cls,
        line: Line,
        must_stop: Callable[[], bool],
        *,
        timed: bool = False,
        known: Sequence[int] = (),
    ) -> Self:
        """`known` has further conflicts. If it has to stop, the result is weaker and still true."""
        conflicts = dual_feasible.conflicts(line, must_stop)
        for op, mask in enumerate(known):
            conflicts[op] |= mask
        return cls(with_lifted_times(line, conflicts, must_stop, timed=timed), conflicts)

    def lp(self, must_stop: Callable[[], bool], *, patient: bool = True) -> BinPackingLP:
        """The bin-packing LP of these times and conflicts. See there for `patient`."""
        return BinPackingLP(self.line, self.conflicts, must_stop, patient=patient)
