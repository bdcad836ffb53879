"""Long lines with a known optimum: a balance is drawn first, and then a line that it solves.

The balance leaves so little idle time that the total work alone proves it optimal. Any solver that
claims more has pruned it away unsoundly, and no second solver is needed to see that.
"""

import itertools
import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from compare.fuzzing.shrink import without
from ealb_core.answers.balance import Balance
from ealb_core.answers.checker import check
from ealb_core.answers.result import Objective
from ealb_core.model.instance import Enclave, Instance, Kind, Operation
from ealb_core.model.numbers import ceil_div
from instances.files.known import Known


@dataclass(frozen=True)
class Planted:
    """A line, and the start of each operation in a balance of it."""

    line: Instance
    starts: Mapping[str, int]

    @property
    def balance(self) -> Balance:
        """The planted balance."""
        return Balance.from_starts(self.line, self.starts)

    def question(self, objective: Objective) -> tuple[Instance, Known]:
        """The instance for this objective, and each optimum that the checker and the work prove."""
        line, balance = self.line, self.balance
        stations = balance.stations(line.cycle)
        valid = not check(line, balance)
        if objective is Objective.CYCLE:
            least = valid and ceil_div(line.work, stations) == line.cycle
            known = Known(cycle=line.cycle if least else None)
            return line.replace(cycle=None, stations=stations), known
        return line, Known(
            stations if valid and ceil_div(line.work, line.cycle) == stations else None,
            balance.time if valid and balance.time == line.work else None,
        )

    def shorter(self) -> Iterator["Planted"]:
        """The line without some run of its stations, the longest runs first."""
        cycle = int(self.line.cycle)
        stations = self.balance.stations(cycle)
        count = stations // 2
        while count:
            for first in range(0, stations, count):
                if rest := self._without(first * cycle, (first + count) * cycle):
                    yield rest
            count //= 2

    def _without(self, low: int, high: int) -> "Planted | None":
        starts = {
            id: start - (high - low) if start >= high else start
            for id, start in self.starts.items()
            if not low <= start < high
        }
        if not 0 < len(starts) < len(self.starts):
            return None
        gone = self.starts.keys() - starts.keys()
        return Planted(self.line.replace(**without(self.line, gone)), starts)


def plant(rng: random.Random, size: int, objective: Objective) -> Planted:
    """A line of `size` operations, with every kind and flag, whose optimum is known."""
    cycle = rng.choice([20, 100, 1000])
    spans = _fill(rng, size, cycle, objective)
    runs = list(_runs(rng, size))
    blocks = [run for run in runs if rng.random() < 0.5 and _unbroken(spans, run)]
    for run in blocks:  # only in a block may an operation cross a boundary
        for i in run[:-1]:
            (start, finish), (_, end) = spans[i], spans[i + 1]
            if finish % cycle == 0 and end - finish > 1 and rng.random() < 0.5:
                cut = rng.randrange(finish + 1, end)
                spans[i], spans[i + 1] = (start, cut), (cut, end)

    ids = rng.sample(range(1, size + 1), size)  # so that they do not give the order away
    arcs, reach = rng.choice([0.5, 1, 2]), rng.choice([3, 10, 40])
    operations = []
    for i, (start, finish) in enumerate(spans):
        earlier = [ids[j] for j in range(max(0, i - reach), i) if rng.random() < arcs / reach]
        operations.append(Operation(ids[i], finish - start, earlier))
    enclaves = []
    for number, run in enumerate(runs, 1):
        start, finish, block = spans[run[0]][0], spans[run[-1]][1], run in blocks
        followed = run.stop < size and spans[run.stop][0] % cycle > 0
        crosses = start % cycle > 0 and start // cycle < (finish - 1) // cycle
        needed = (start % cycle > 0, followed, crosses)
        before, after, straddle = (need or rng.random() < 0.3 for need in needed)
        kind, members = Kind.INDIVISIBLE if block else Kind.DIVISIBLE, ids[run.start : run.stop]
        enclaves.append(Enclave(f"E{number}", kind, members, before, after, straddle and block))
    operations.sort(key=lambda op: int(op.id))
    starts = {str(id): start for id, (start, _) in zip(ids, spans, strict=True)}
    return Planted(Instance(cycle, operations, enclaves), starts)


def _fill(rng: random.Random, size: int, cycle: int, objective: Objective) -> list[tuple[int, int]]:
    """Starts and finishes that fill the stations, but for what the objective cannot notice."""
    most, counts = rng.choice([2, 3, 5, 8]), list[int]()
    while left := size - sum(counts):
        counts.append(min(left, rng.randint(1, most)))
    spare = {Objective.STATIONS: cycle, Objective.TIME: 1, Objective.CYCLE: len(counts)}[objective]
    loads = [cycle] * len(counts)
    for _ in range(rng.choice([0, spare - 1, rng.randrange(spare)])):
        station = rng.randrange(len(counts))
        if loads[station] > counts[station]:  # each operation keeps a time of 1 or more
            loads[station] -= 1
    spans = []
    for station, (count, load) in enumerate(zip(counts, loads, strict=True)):
        cuts = [0, *sorted(rng.sample(range(1, load), count - 1)), load]
        spans += list(itertools.pairwise(station * cycle + cut for cut in cuts))
    return spans


def _runs(rng: random.Random, size: int) -> Iterator[range]:
    """The stretches of the planted order that become enclaves."""
    chance, longest, i = rng.choice([0, 0.03, 0.1, 0.3]), rng.choice([2, 5, 12]), 0
    while i < size:
        if rng.random() < chance:
            yield (run := range(i, min(size, i + rng.randint(1, longest))))
            i = run[-1]
        i += 1


def _unbroken(spans: list[tuple[int, int]], run: range) -> bool:
    return all(spans[i][1] == spans[i + 1][0] for i in run[:-1])
