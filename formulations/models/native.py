"""`model=native`, the default of `cpsat`: the station model with clauses and idle-time variables.

"Operation n is done by station k" is a literal, so precedence is binary clauses, and one learnt
clause can speak of a whole first part of the line. The line has only so much idle time to spend,
and a running total of it ties each station to all the others.
"""

from formulations.linear import Linear, Model, weighted
from formulations.models.closure import listed
from formulations.models.cuts import CapacityCut
from formulations.models.station import StationModel
from formulations.models.station_variable import StationVariable
from formulations.prepare.model_data import ModelData


class NativeModel(StationModel):
    """The constructor adds the whole model to `model`, which must be for CP-SAT.

    Enclaves, restrictions and the objective are inherited from the station model.
    """

    def __init__(self, model: Model, data: ModelData) -> None:
        self.idle: dict[int, Linear] = {}  # by station
        super().__init__(model, data)
        if not model.warm:  # a starting balance need not have full loads
            self.full_loads()
        self.search_order()

    def station_variable(self, name: str, low: int, high: int, start: int) -> StationVariable:
        """Add an unknown station, in the clausal encoding."""
        return StationVariable.clausal(self.model, name, low, high, start)

    def _no_later(self, name: str, earlier: StationVariable, later: StationVariable) -> None:
        self.model.poll()
        for k in range(later.low, min(earlier.high, later.high + 1)):
            self.model.either(earlier.by(k), unless=[later.by(k)])

    def capacity(self) -> None:
        """R1, R3: work and idle time add up to a cycle on each station.

        They also add up to k cycles on the first k stations together.
        """
        model, cycle, times = self.model, self.cycle, self.problem.times
        slack = max(0, len(self.stations) * cycle - sum(times))
        at_start = [variable.start for variable in model.variables]
        so_far, idle_at_start = Linear(), 0
        for k, load in self.loads.items():
            unused = cycle - round(load.at(at_start))
            idle_at_start += unused
            idle = self.idle[k] = model.integer(f"idle_{k}", 0, min(slack, cycle), unused)
            model.require(f"capacity_{k}", (load + idle).equals(cycle))
            model.require(f"unused_{k}", idle >= cycle * (1 - self.used[k]))
            earlier, so_far = so_far, model.integer(f"idle_by_{k}", 0, slack, idle_at_start)
            model.require(f"idle_sum_{k}", so_far.equals(earlier + idle))
            begun, ended = (
                weighted(
                    (time, span[end].by(k)) for time, span in zip(times, self.spans, strict=True)
                )
                for end in (0, 1)
            )
            # The two differ only where a block may cross the end of station k.
            if (begun.terms, begun.constant) == (ended.terms, ended.constant):
                model.require(f"done_by_{k}", (ended + so_far).equals(k * cycle))
            else:
                model.require(f"begun_by_{k}", begun + so_far >= k * cycle)
                model.require(f"ended_by_{k}", ended + so_far <= k * cycle)

    def rounded_capacity(self, number: int, cut: CapacityCut) -> None:
        """A cut on each station, and also on each first and last part of the line.

        CP-SAT runs this model without an LP, so nothing else would add the stations' rows up.
        """
        super().rounded_capacity(number, cut)
        weights, capacity = cut.weights, cut.capacity
        for k in range(len(self.stations)):
            ended = weighted((w, s[1].by(k)) for w, s in zip(weights, self.spans, strict=True))
            room = capacity * (len(self.stations) - k)
            self.model.require(f"cut_{number}_by_{k}", ended <= capacity * k)
            self.model.require(f"cut_{number}_after_{k}", sum(weights) - ended <= room)

    def full_loads(self) -> None:
        """No free operation waits for a later station if it is ready and fits on this one.

        Some optimal balance keeps this rule. On a station that no enclave holds, such an operation
        could join the end of the load, and nothing would end later. These moves come to an end, and
        twins that change places undo none of them. With restrictions, an operation may have to wait
        all the same: see `_movable_from`.
        """
        model = self.model
        no_enclave = {k: self._without_enclaves(k) for k in self.stations}
        has_room: dict[tuple[int, int], Linear] = {}
        movable_from = self._movable_from()
        for group in self.problem.groups:
            n, time = group.members[0], group.time
            if group.kind or n not in movable_from or time > model.largest(self.idle[1]):
                continue
            station = self.spans[n][0]
            earlier = [self.group_spans[h][1] for h in group.before]
            lowest = max(station.low, movable_from[n], *(e.low for e in earlier))
            for k in range(lowest, station.high):
                if (k, time) not in has_room:
                    has_room[k, time] = room = model.boolean(f"room_for_{time}_on_{k}", False)
                    model.require(f"no_room_for_{time}_on_{k}", self.idle[k] <= time - 1, 1 - room)
                    model.require(f"some_room_for_{time}_on_{k}", self.idle[k] >= time, room)
                ready = (e.by(k) for e in earlier)
                model.either(station.by(k), unless=[no_enclave[k], has_room[k, time], *ready])

    def _movable_from(self) -> dict[int, int]:
        """The operations that R7 and R8 let join any load, and the first station that R9 allows."""
        if not (rules := self.problem.restrictions):
            return dict.fromkeys(range(len(self.spans)), 1)
        tied = listed(rules) | {n for n, zone in enumerate(rules.zone) if zone}
        return {n: first for n, first in enumerate(rules.min_station) if n not in tied}

    def _without_enclaves(self, k: int) -> Linear:
        """A literal that is 1 if no enclave holds station k."""
        model, holders = self.model, []
        for g, (first, last) in enumerate(self.group_spans):
            if self.problem.groups[g].kind and first.low <= k <= last.high:
                holders.append(model.boolean(f"{self.group_names[g]}_holds_{k}", False))
                model.either(first.by(k), unless=[holders[-1]])
                model.either(unless=[holders[-1], last.by(k - 1)])
        if not holders:
            return Linear(constant=1)
        no_enclave = model.boolean(f"plain_{k}", False)
        model.either(no_enclave, *holders)
        return no_enclave

    def search_order(self) -> None:
        """Fill the stations in turn, the longest operations first."""
        times = self.problem.times
        order = sorted(range(len(times)), key=lambda n: -times[n])
        for k in self.stations:
            for n in order:
                if literal := self.spans[n][0].cumulative.get(k):
                    self.model.decisions += literal.terms
