"""`model=paper`: the unknowns are the finish times, with one function for each of (7)–(15)."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from ealb_core.answers.result import Objective
from ealb_core.model.graph import topological_order, transitive
from ealb_core.model.instance import Kind
from ealb_core.model.numbers import ceil_div
from ealb_core.solving.problem import Group, Restrictions
from formulations.linear import TRUSTED_TICKS, Linear, Model, labels
from formulations.prepare.model_data import ModelData


@dataclass(frozen=True)
class Extent:
    """When an operation or an enclave runs, and the stations that it holds."""

    start: Linear
    finish: Linear
    first: Linear
    last: Linear


class PaperModel:
    """Adds the model to `model`. An indivisible enclave is one operation, as in the paper."""

    def __init__(self, model: Model, data: ModelData) -> None:
        self.model = model
        self.data = data
        self.problem = problem = data.problem
        self.cycle = problem.cycle
        self.names = labels(map(problem.name, range(len(problem.times))))
        self.operations = [self._unknowns(n) for n in range(len(problem.times))]

        if data.objective is Objective.STATIONS:
            self.fewest_stations()
        else:
            self.shortest_time()
        self.no_overlap()
        self.precedence()
        group_names = labels(group.name for group in problem.groups)
        for g, group in enumerate(problem.groups):
            if group.kind is Kind.INDIVISIBLE:
                self.block(group.members[0])
                self.block_exclusion(g, group_names[g])
                continue
            for n in group.members:
                self.within_one_station(n)
            if group.kind is Kind.DIVISIBLE:
                self.unbroken_sequence(g, group_names[g], self.enclave_extent(g, group_names[g]))
        if rules := problem.restrictions:
            self.together(rules)
            self.apart(rules)
            self.zones(rules)
            self.allowed_stations(rules)
        self.search_order()

    def finishes(self, values: Sequence[int]) -> list[int]:
        """The finish times of a solution."""
        return [round(op.finish.at(values)) for op in self.operations]

    def _unknowns(self, n: int) -> Extent:
        """The finish time t_n, and the stations that (10) and (11) tie to it."""
        model, data, name, time = self.model, self.data, self.names[n], self.problem.times[n]
        low = data.heads[n] + time
        high = max(low, data.most_stations * self.cycle - data.tails[n])
        times = (low, high, data.hint[n])
        # HiGHS is quicker with whole times. Above the tick limit it cannot keep them exact.
        finish = model.integer(f"finish_{name}", *times, continuous=self.cycle > TRUSTED_TICKS)
        last = first = model.integer(f"station_{name}", *(ceil_div(t, self.cycle) for t in times))
        if time > self.cycle or self.problem.groups[self.problem.group_of[n]].straddle:
            first = model.integer(f"first_{name}", *((t - time) // self.cycle + 1 for t in times))
        return Extent(finish - time, finish, first, last)

    def fewest_stations(self) -> None:
        """(7): minimise the largest ceil(t_n / c)."""
        most = self.data.most_stations
        self.model.objective = self.model.integer("stations", self.data.fewest_stations, most, most)
        for name, op in zip(self.names, self.operations, strict=True):
            self.model.require(f"eq7_{name}", op.last <= self.model.objective)

    def shortest_time(self) -> None:
        """(8): minimise the largest t_n."""
        most = self.data.most_time
        self.model.objective = self.model.integer("time", self.data.least_time, most, most)
        for name, op in zip(self.names, self.operations, strict=True):
            self.model.require(f"eq8_{name}", op.finish <= self.model.objective)

    def no_overlap(self) -> None:
        """R1, which (7)–(15) leave out: one operation at a time.

        A MIP needs a 0-1 variable for each pair, except those that (9), (12) or (15) put in order.
        """
        ops, names, problem = self.operations, self.names, self.problem
        if self.model.disjunctive:
            self.model.intervals += zip(
                names, (op.start for op in ops), self.problem.times, strict=True
            )
            return
        earlier = transitive(problem.before, topological_order(problem.before))
        excludes = [_excludes(problem.groups[g]) for g in problem.group_of]
        for i, j in itertools.combinations(range(len(ops)), 2):
            self.model.poll()
            by_precedence = (earlier[i] >> j | earlier[j] >> i) & 1
            by_enclave = problem.group_of[i] != problem.group_of[j] and (excludes[i] or excludes[j])
            if by_precedence or by_enclave:
                continue
            pair = f"{names[i]}.{names[j]}"
            ahead = self.model.boolean(f"ahead_{pair}", self.data.hint[i] < self.data.hint[j])
            self.model.require(f"R1_ahead_{pair}", ops[i].finish <= ops[j].start, when=ahead)
            self.model.require(f"R1_behind_{pair}", ops[j].finish <= ops[i].start, when=1 - ahead)

    def precedence(self) -> None:
        """(9): a predecessor finishes no later than its successor starts."""
        for n, earlier in enumerate(self.problem.before):
            for j in earlier:
                name = f"eq9_{self.names[j]}.{self.names[n]}"
                self.model.require(name, self.operations[j].finish <= self.operations[n].start)

    def block(self, n: int) -> None:
        """(10): a block runs from its first station to its last.

        Without `straddle`, a long one starts on a boundary, as in (37). A short one has a single
        variable for both stations.
        """
        op, name = self.operations[n], self.names[n]
        self._between_stations(f"eq10_{name}", op)
        group = self.problem.groups[self.problem.group_of[n]]
        if group.time > self.cycle and not group.straddle:
            self.model.require(f"eq37_{name}", op.start <= self.cycle * (op.first - 1))

    def within_one_station(self, n: int) -> None:
        """(11): any other operation starts and finishes on one station."""
        self._between_stations(f"eq11_{self.names[n]}", self.operations[n])

    def _between_stations(self, name: str, extent: Extent) -> None:
        self.model.require(f"{name}_from", extent.start >= self.cycle * (extent.first - 1))
        self.model.require(f"{name}_to", extent.finish <= self.cycle * extent.last)

    def enclave_extent(self, g: int, name: str) -> Extent:
        """(13): a divisible enclave lasts from its members' least start to their greatest finish.

        Bounds serve for the min and max, since a wider extent only forbids more.
        """
        model, members = self.model, self.problem.groups[g].members
        most = self.data.most_stations
        begin = min(self.data.hint[n] - self.problem.times[n] for n in members)
        end = max(self.data.hint[n] for n in members)
        extent = Extent(
            model.integer(f"enclave_start_{name}", 0, most * self.cycle, begin, continuous=True),
            model.integer(f"enclave_finish_{name}", 0, most * self.cycle, end, continuous=True),
            model.integer(f"enclave_first_{name}", 1, most, begin // self.cycle + 1),
            model.integer(f"enclave_last_{name}", 1, most, ceil_div(end, self.cycle)),
        )
        for n in members:
            op, member = self.operations[n], self.names[n]
            model.require(f"eq13a_start_{member}", extent.start <= op.start)
            model.require(f"eq13a_first_{member}", extent.first <= op.first)
            model.require(f"eq13b_finish_{member}", extent.finish >= op.finish)
            model.require(f"eq13b_last_{member}", extent.last >= op.last)
        return extent

    def unbroken_sequence(self, g: int, name: str, enclave: Extent, rule: str = "eq12") -> None:
        """(12): an outside operation comes wholly before the enclave or wholly after it."""
        group = self.problem.groups[g]
        for n, op in enumerate(self.operations):
            if self.problem.group_of[n] != g:
                pair = f"{self.names[n]}.{name}"
                at_start = self.data.hint[n] < self.data.hint[group.members[0]]
                before = self.model.boolean(f"before_{pair}", at_start)
                self.model.require(f"{rule}_before_{pair}", op.finish <= enclave.start, before)
                self.model.require(f"{rule}_after_{pair}", op.start >= enclave.finish, 1 - before)
                self.own_stations(g, pair, enclave, op, before)

    def own_stations(self, g: int, pair: str, enclave: Extent, op: Extent, before: Linear) -> None:
        """(14): on a side that the enclave does not share, (12) and (15) are strict."""
        group = self.problem.groups[g]
        if not group.share_before:
            self.model.require(f"eq14_before_{pair}", op.last + 1 <= enclave.first, before)
        if not group.share_after:
            self.model.require(f"eq14_after_{pair}", op.first >= enclave.last + 1, 1 - before)

    def block_exclusion(self, g: int, name: str) -> None:
        """(15): the same choice around a block. If it shares both sides, R1 says it all."""
        group = self.problem.groups[g]
        if _excludes(group):
            self.unbroken_sequence(g, name, self.operations[group.members[0]], "eq15")

    # The restrictions, which are not in the paper.

    def together(self, rules: Restrictions) -> None:
        """R7: the operations of a list lie on one station."""
        ops, names = self.operations, self.names
        for members in rules.together:
            for i, j in itertools.pairwise(members):
                self.model.require(f"R7_{names[i]}.{names[j]}", ops[i].last.equals(ops[j].last))

    def apart(self, rules: Restrictions) -> None:
        """R8: no two operations of a list touch one station."""
        for members in rules.apart:
            for i, j in itertools.combinations(members, 2):
                self._on_other_stations("R8_apart", i, j)

    def zones(self, rules: Restrictions) -> None:
        """R8: no two operations of different zones touch one station."""
        for i, j in itertools.combinations([n for n, zone in enumerate(rules.zone) if zone], 2):
            self.model.poll()
            if rules.zone[i] != rules.zone[j]:
                self._on_other_stations("R8_zone", i, j)

    def _on_other_stations(self, rule: str, i: int, j: int) -> None:
        one, other = self.operations[i], self.operations[j]
        name = f"{rule}_{self.names[i]}.{self.names[j]}"
        ahead = self.model.boolean(name, self.data.hint[i] < self.data.hint[j])
        self.model.require(f"{name}_ahead", one.last + 1 <= other.first, when=ahead)
        self.model.require(f"{name}_behind", other.last + 1 <= one.first, when=1 - ahead)

    def allowed_stations(self, rules: Restrictions) -> None:
        """R9: an operation starts on its `min_station` or later, and ends by its `max_station`."""
        for n, op in enumerate(self.operations):
            self.model.require(f"R9_from_{self.names[n]}", op.first >= rules.min_station[n])
            if most := rules.max_station[n]:
                self.model.require(f"R9_to_{self.names[n]}", op.last <= most)

    def search_order(self) -> None:
        """For CP-SAT: fill the stations in turn, the longest operations first. It adds no row."""
        for n in sorted(range(len(self.operations)), key=lambda n: -self.problem.times[n]):
            self.model.least_first += self.operations[n].first.terms


def _excludes(group: Group) -> bool:
    """Whether (12) or (15) puts each outside operation before or after the group."""
    return group.kind is Kind.DIVISIBLE or not (group.share_before and group.share_after)
