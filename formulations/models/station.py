"""`model=station`, the default of `mip`: the unknowns are the operations' stations.

The order inside a station is no variable. A station's groups can be put in order exactly when at
most one has to come first, at most one has to come last, one that has to do both is alone, the
first has no predecessor on the station and the last no successor. `station_ends` and `precedence`
state these conditions, and `finishes` finds the order.

Each method states one rule. Numbers in parentheses are the paper's equations for the same rule.
"""

import itertools
from collections import defaultdict
from collections.abc import Sequence

from ealb_core.answers.result import Objective
from ealb_core.model.numbers import ceil_div
from ealb_core.solving.problem import Group, Restrictions
from formulations.linear import Linear, Model, labels, total, weighted
from formulations.models.closure import PrecedenceClosure
from formulations.models.cuts import CapacityCut, capacity_cuts
from formulations.models.station_variable import StationVariable
from formulations.prepare.model_data import ModelData


class StationModel:
    """The constructor adds the whole model to `model`. It raises `StoppedError` at a limit.

    Below, n is an operation, g a group and k a station.

    Attributes:
        used: `used[k]` is 1 if station k is in use.
        spans: `spans[n]` are the operation's first and last station. Only a block's differ.
        group_spans: The same for each group.
        work: `work[k][n]` is the work that the operation brings to the station.
        brought: `brought[k]` is the sum of that over all the operations.
        carry: `carry[k]` is the work that a straddling block passes on from station k to the next.
        loads: `loads[k]` is what station k does: what is brought and carried in, less what goes on.
    """

    def __init__(self, model: Model, data: ModelData) -> None:
        self.model = model
        self.data = data
        self.problem = problem = data.problem
        self.cycle = problem.cycle
        self.stations = range(1, data.most_stations + 1)
        self.names = labels(map(problem.name, range(len(problem.times))))
        self.group_names = labels(group.name for group in problem.groups)

        self.closure = PrecedenceClosure(problem, model.poll)
        self.heads = list(map(max, data.heads, self.closure.heads))
        self.tails = list(map(max, data.tails, self.closure.tails))

        self.used = self.stations_in_use()
        self.work: dict[int, dict[int, Linear]] = defaultdict(dict)
        self.spans = [self.assignment(n) for n in range(len(problem.times))]
        self.group_spans = [self.enclave_span(g) for g in range(len(problem.groups))]
        self.carry = self.carries()
        self.brought = {k: total(self.work[k].values()) for k in self.stations}
        self.loads = {k: self.brought[k] + self.carry[k - 1] - self.carry[k] for k in self.stations}
        self.capacity()
        self.precedence()
        self.station_ends()
        if rules := problem.restrictions:
            self.together(rules)
            self.apart(rules)
            self.zones(rules)
            self.allowed_stations(rules)
        self.room_for_tails()
        for number, cut in enumerate(capacity_cuts(problem), 1):
            self.rounded_capacity(number, cut)
        if not model.warm:  # a starting balance need not keep this order
            self.twins_in_order()
        if data.objective is Objective.STATIONS:
            self.fewest_stations()
        else:
            self.shortest_time()

    def finishes(self, values: Sequence[int]) -> list[int]:
        """Each operation's finish in ticks, given the `values` of a solution.

        Each operation stays on the stations that it was given. So nothing is repaired: the
        operations of an overloaded station overlap, and the checker finds that.
        """
        problem, cycle = self.problem, self.cycle

        def at(span: tuple[StationVariable, StationVariable]) -> tuple[int, int]:
            return round(span[0].number.at(values)), round(span[1].number.at(values))

        # Sorted by station. There, a group that runs in comes first and one that runs on last.
        # Groups with the same stations go by their flags, and then by precedence.
        places: list[tuple[int, tuple[int, ...], int, int]] = []
        for g, group in enumerate(problem.groups):
            on_station = (*at(self.group_spans[g]), _place_by_flags(group, cycle), g)
            places += (
                (at(self.spans[n])[0], on_station, k, n) for k, n in enumerate(group.members)
            )
        finishes, now = [0] * len(problem.times), 0
        for *_, n in sorted(places):
            first, last = at(self.spans[n])
            now = min(max(now, (first - 1) * cycle) + problem.times[n], last * cycle)
            finishes[n] = now
        return finishes

    def station_variable(self, name: str, low: int, high: int, start: int) -> StationVariable:
        """Add an unknown station from `low` to `high`, which is `start` in the starting balance."""
        return StationVariable.new(self.model, name, low, high, start)

    def stations_in_use(self) -> dict[int, Linear]:
        """The variables `used`. The stations in use are the first so many."""
        used = {self.stations.stop: Linear()}
        for k in reversed(self.stations):
            certain = k <= self.data.fewest_stations
            used[k] = Linear(constant=1) if certain else self.model.boolean(f"used_{k}", True)
            self.model.require(f"used_in_order_{k}", used[k + 1] <= used[k])
        return used

    def assignment(self, n: int) -> tuple[StationVariable, StationVariable]:
        """(10), (11): the first and last station of operation `n`. This also fills in its `work`.

        At cycle 10, a block of 25 that ends on station 4 brings 10, 10 and 5 to stations 2, 3 and
        4. If it may straddle, it brings all 25 to its first station, and `carries` passes that on.
        """
        model, data, cycle, name = self.model, self.data, self.cycle, self.names[n]
        time = self.problem.times[n]
        # Where there is no room, the window is one station, and the rows show that it fails.
        latest = max(time, data.most_stations * cycle - self.tails[n])
        # The earliest, the latest, and that of the starting balance.
        finishes = (min(latest, self.heads[n] + time), latest, data.hint[n])
        lasts = [ceil_div(finish, cycle) for finish in finishes]
        if _straddles(self.problem.group(n)):
            first = self.station_variable(
                f"first_{name}", *((t - time) // cycle + 1 for t in finishes)
            )
            last = self.station_variable(f"last_{name}", *lasts)
            self._no_later(f"long_{name}", first.shifted((time - 1) // cycle), last)
            self._no_later(f"short_{name}", last, first.shifted(ceil_div(time - 1, cycle)))
            for k, option in first.options.items():
                self.work[k][n] = time * option
            return first, last
        # From a boundary, a long block fills whole stations and leaves a rest on its last.
        whole = (time - 1) // cycle
        if whole:
            lasts[1] = max(lasts[0], (latest - time) // cycle + 1 + whole)
        last = self.station_variable(f"station_{name}", *lasts)
        first = last.shifted(-whole)
        for k in range(first.low, last.high + 1):
            model.poll()
            filled = [(cycle, last.at(k + ahead)) for ahead in range(1, whole + 1)]
            self.work[k][n] = weighted([(time - whole * cycle, last.at(k)), *filled])
        return first, last

    def carries(self) -> dict[int, Linear]:
        """The variables `carry`: the work that runs over each boundary.

        That is at most the time of the block that straddles the boundary, and 0 if none does.
        """
        model, data, times = self.model, self.data, self.problem.times
        straddling = [group.members[0] for group in self.problem.groups if _straddles(group)]
        carries: dict[int, Linear] = defaultdict(Linear)
        for k in self.stations[:-1]:
            blocks = [n for n in straddling if self.spans[n][0].low <= k < self.spans[n][1].high]
            if blocks:
                overs = (data.hint[n] - k * self.cycle for n in blocks)
                at_start = sum(o for n, o in zip(blocks, overs, strict=True) if 0 < o < times[n])
                most = max(times[n] for n in blocks)
                carries[k] = model.integer(f"carry_{k}", 0, most, at_start, continuous=True)
                crossing = weighted(
                    (times[n], self.spans[n][0].by(k) - self.spans[n][1].by(k)) for n in blocks
                )
                model.require(f"crossing_{k}", carries[k] <= crossing)
        return carries

    def enclave_span(self, g: int) -> tuple[StationVariable, StationVariable]:
        """(13): an enclave holds the stations from its members' first to their last."""
        members, name = self.problem.groups[g].members, self.group_names[g]
        if len(members) == 1:
            return self.spans[members[0]]
        stations = [self.spans[n][0] for n in members]
        windows = (
            [station.low for station in stations],
            [station.high for station in stations],
            [ceil_div(self.data.hint[n], self.cycle) for n in members],
        )
        first = self.station_variable(f"enclave_first_{name}", *map(min, windows))
        last = self.station_variable(f"enclave_last_{name}", *map(max, windows))
        for n, station in zip(members, stations, strict=True):
            self._no_later(f"eq13a_{self.names[n]}", first, station)
            self._no_later(f"eq13b_{self.names[n]}", station, last)
        return first, last

    def capacity(self) -> None:
        """R1, R3: a station in use has one cycle of work at most, and any other has none."""
        for k, load in self.loads.items():
            self.model.require(f"capacity_{k}", load <= self.cycle * self.used[k])

    def precedence(self) -> None:
        """(9): a predecessor is on no later station than its successor.

        It is on an earlier one if either keeps the boundary between them for itself (14).
        """
        problem = self.problem
        for g, group in enumerate(problem.groups):
            for h in group.before:
                strict = _must_be_first(group, self.cycle) or not problem.groups[h].share_after
                name = f"eq9_{self.group_names[h]}.{self.group_names[g]}"
                earliest = self.group_spans[h][1].shifted(1 if strict else 0)
                self._no_later(name, earliest, self.group_spans[g][0])
            for n in group.members:
                for j in problem.before[n]:
                    if problem.group_of[j] == g:
                        name = f"eq9_inside_{self.names[j]}.{self.names[n]}"
                        self._no_later(name, self.spans[j][0], self.spans[n][0])

    def _no_later(self, name: str, earlier: StationVariable, later: StationVariable) -> None:
        self.model.require(name, earlier.number <= later.number)

    def station_ends(self) -> None:
        """(12), (15): one enclave at most is first on a station, and one at most is last.

        An enclave has to be first where it runs in from the station before, or begins without
        sharing; and last where it runs on, or ends without sharing. If both, it is alone.
        """
        enclaves = [g for g, group in enumerate(self.problem.groups) if group.kind]
        if not enclaves:
            return
        longest = max((group.time for group in self.problem.groups if _straddles(group)), default=0)
        for k in self.stations:
            opening, closing = [], []
            for g in enclaves:
                group, (first, last) = self.problem.groups[g], self.group_spans[g]
                if not first.low <= k <= last.high:
                    continue
                # Each is 1 if the enclave has to be first, or last, on station k.
                opens = first.by(k if _must_be_first(group, self.cycle) else k - 1) - last.by(k - 1)
                closes = first.by(k) - last.by(k if group.share_after else k - 1)
                opening.append(opens)
                closing.append(closes)
                self.model.poll()
                if not (opens.is_zero() or closes.is_zero()):
                    others = self.brought[k] - total(self.work[k].get(n, 0) for n in group.members)
                    holds = first.by(k) - last.by(k - 1)
                    # opens + closes − holds is 1 if it does both, and otherwise 0 or less.
                    alone = others <= (self.cycle + longest) * (1 - opens - closes + holds)
                    self.model.require(f"alone_{self.group_names[g]}_on_{k}", alone)
            self.model.require(f"one_first_on_{k}", total(opening) <= self.used[k])
            self.model.require(f"one_last_on_{k}", total(closing) <= self.used[k])

    def together(self, rules: Restrictions) -> None:
        """R7: the operations of a list lie on one station."""
        for members in rules.together:
            for i, j in itertools.pairwise([*members, members[0]]):
                name = f"R7_{self.names[i]}.{self.names[j]}"
                self._no_later(name, self.spans[i][0], self.spans[j][0])

    def apart(self, rules: Restrictions) -> None:
        """R8: at most one operation of a list touches a station."""
        for number, members in enumerate(rules.apart, 1):
            for k in self.stations:
                touching = total(self._touches(n, k) for n in members)
                self.model.require(f"R8_apart_{number}_on_{k}", touching <= 1)

    def zones(self, rules: Restrictions) -> None:
        """R8: a station has one zone at most, which is that of each operation that touches it."""
        model, hint = self.model, [variable.start for variable in self.model.variables]
        for k in self.stations:
            visitors: dict[int, dict[int, Linear]] = defaultdict(dict)
            for n, (first, last) in enumerate(self.spans):
                if rules.zone[n] and first.low <= k <= last.high:
                    visitors[rules.zone[n]][n] = self._touches(n, k)
            chosen = []
            for zone, touches in visitors.items():
                at_start = any(touch.at(hint) for touch in touches.values())
                chosen.append(model.boolean(f"zone_{zone}_on_{k}", at_start))
                for n, touch in touches.items():
                    model.require(f"R8_zone_{self.names[n]}_on_{k}", touch <= chosen[-1])
            model.require(f"R8_one_zone_on_{k}", total(chosen) <= 1)

    def allowed_stations(self, rules: Restrictions) -> None:
        """R9: an operation starts on its `min_station` or later, and ends by its `max_station`."""
        for n, (first, last) in enumerate(self.spans):
            self.model.require(f"R9_from_{self.names[n]}", first.number >= rules.min_station[n])
            if most := rules.max_station[n]:
                self.model.require(f"R9_to_{self.names[n]}", last.number <= most)

    def _touches(self, n: int, k: int) -> Linear:
        """1 if station `k` is one of those from the first of operation `n` to its last."""
        first, last = self.spans[n]
        return first.at(k) if first is last else first.by(k) - last.by(k - 1)

    def room_for_tails(self) -> None:
        """If an operation ends on a late station, the stations for the work after it are in use."""
        for n, (_, last) in enumerate(self.spans):
            tail = self.tails[n] // self.cycle
            for k in last.options:
                if k + tail > self.data.fewest_stations:
                    late = 1 - last.by(k - 1) <= self.used.get(k + tail, 0)
                    self.model.require(f"tail_{self.names[n]}_from_{k}", late)

    def rounded_capacity(self, number: int, cut: CapacityCut) -> None:
        """One of the cuts of `cuts.py` on each station. The linear relaxation does not imply it."""
        for k in self.stations:
            weight = weighted((cut.weights[n], self.spans[n][1].at(k)) for n in self.work[k])
            self.model.require(f"cut_{number}_on_{k}", weight <= cut.capacity * self.used[k])

    def twins_in_order(self) -> None:
        """Of two free operations that can always change places, the same one comes first."""
        for i, j in self.closure.twins():
            name = f"twins_{self.names[i]}.{self.names[j]}"
            self._no_later(name, self.spans[i][0], self.spans[j][0])

    def fewest_stations(self) -> None:
        """(7): minimise the stations in use."""
        most = self.data.most_stations
        self.model.objective = self.model.integer("stations", self.data.fewest_stations, most, most)
        self.model.require("eq7", self.model.objective.equals(total(self.used.values())))

    def shortest_time(self) -> None:
        """(8): minimise a cycle for each station in use but the last, plus the last one's load."""
        model, data, cycle = self.model, self.data, self.cycle
        most = data.most_time
        rest = model.integer("last_load", 0, cycle, (most - 1) % cycle + 1, continuous=True)
        for k in self.stations[data.fewest_stations - 1 :]:
            model.require(f"last_load_{k}", rest >= self.loads[k] - cycle * self.used[k + 1])
        model.objective = model.integer("time", data.least_time, most, most)
        model.require("eq8", model.objective >= cycle * (total(self.used.values()) - 1) + rest)


def _straddles(group: Group) -> bool:
    """Whether the block may cross a boundary from mid-station."""
    return group.straddle and group.share_before


def _must_be_first(group: Group, cycle: int) -> bool:
    """Whether nothing may precede the group on its first station (R5, R6)."""
    long_block = len(group.members) == 1 and group.time > cycle and not group.straddle
    return long_block or not group.share_before


def _place_by_flags(group: Group, cycle: int) -> int:
    """0 if the group must be first on its station, 2 if it must only be last, and otherwise 1."""
    if _must_be_first(group, cycle):
        return 0
    return 1 if group.share_after else 2
