"""States, and the step that makes one from another (sections 3, 4 and 5).

`search.py` decides which state takes the next step. Times are whole ticks, and operations are those
of a `Problem`, in which a block is one operation.
"""

from dataclasses import dataclass

from ealb_core.answers.result import Objective
from ealb_core.model.graph import successors
from ealb_core.solving.problem import Problem

# A child before it is built: its last operation, placed set, value, and whether it is closed.
Move = tuple[int, int, int, bool]


@dataclass(slots=True, eq=False)
class State:
    """A state (16), kept as its last step and a link to the state before. Sets are bit masks."""

    parent: "State | None"
    last: int  # the operation μ that the step appended
    placed: int  # the complement of α (31)
    value: int  # V (17), (28)
    closed: bool  # `last` completed an enclave without share_after
    remaining: int  # Σ τ over α
    bound: int  # b (30)
    ready: int  # what could be appended to the parent, precedence alone considered
    number: int = 0  # rises with the position on the active list, and is 0 off it

    @property
    def stage(self) -> int:
        """η, the number of steps taken."""
        return self.placed.bit_count()

    def finishes(self) -> list[int]:
        """The vector (16) of a complete state: the finish time of each operation."""
        finishes, state = [0] * self.stage, self
        while state.parent:
            finishes[state.last] = state.value
            state = state.parent
        return finishes


class Steps:
    """The rules that generate states for one problem."""

    def __init__(self, problem: Problem, objective: Objective) -> None:
        self.cycle = problem.cycle
        self.times = problem.times
        self.unit = problem.cycle if objective is Objective.STATIONS else 1
        self.group = [problem.groups[g] for g in problem.group_of]
        self.free_time = [0 if g.kind else t for g, t in zip(self.group, self.times, strict=True)]
        members = [sum(1 << n for n in group.members) for group in problem.groups]
        self.members = [members[g] for g in problem.group_of]
        self.before = [sum(1 << j for j in earlier) for earlier in problem.before]
        self.after = successors(problem.before)

    def initial(self) -> State:
        """The zero vector."""
        work = sum(self.times)
        ready = sum(1 << n for n, earlier in enumerate(self.before) if not earlier)
        return State(None, -1, 0, 0, False, work, self.lower_bound(0, work), ready)

    def lower_bound(self, value: int, remaining: int) -> int:
        """(30): ceil((V + Σ remaining) / c) for stations, and V + Σ remaining for time."""
        return -(-(value + remaining) // self.unit)

    def ready(self, state: State) -> int:
        """(22), (36): the unplaced operations whose predecessors are all placed."""
        if state.parent is None:
            return state.ready
        ready = state.ready ^ (1 << state.last)
        unplaced = ~state.placed
        for n in self.after[state.last]:
            if not self.before[n] & unplaced:
                ready |= 1 << n
        return ready

    def unfinished(self, state: State) -> int:
        """(25): the unplaced members of the divisible enclave under way, if there is one."""
        return self.members[state.last] & ~state.placed if state.parent else 0

    def start(self, state: State, n: int) -> int:
        """(24), (26), (37): V if `n` may join the current station, or else ceil(V/c)·c."""
        idle = -state.value % self.cycle
        group = self.group[n]
        shares = not state.closed and (group.share_before or state.placed & self.members[n])
        if shares and (self.times[n] <= idle or group.straddle):
            return state.value
        return state.value + idle

    def move(self, state: State, n: int) -> Move:
        """(23), (28): what appending operation `n` to `state` gives."""
        placed = state.placed | 1 << n
        closed = not self.group[n].share_after and not self.members[n] & ~placed
        return n, placed, self.start(state, n) + self.times[n], closed

    def moves(self, state: State, ready: int) -> list[Move]:
        """(22), (25), (36): every step from `state`, in input order. There may be none."""
        allowed = ready & (self.unfinished(state) or ready)
        placed, value, idle = state.placed, state.value, -state.value % self.cycle
        room = 0 if state.closed else idle
        free_time = self.free_time
        found = []
        while allowed:
            lowest = allowed & -allowed
            allowed ^= lowest
            n = lowest.bit_length() - 1
            if time := free_time[n]:  # (24), written out here because most steps are of this kind
                finish = value + time if time <= room else value + idle + time
                found.append((n, placed | lowest, finish, False))
            else:
                found.append(self.move(state, n))
        return found

    def append(self, state: State, move: Move, ready: int) -> State:
        """The state that a move leads to. `ready` is `self.ready(state)`, or 0 if unneeded."""
        n, placed, value, closed = move
        remaining = state.remaining - self.times[n]
        bound = self.lower_bound(value, remaining)
        return State(state, n, placed, value, closed, remaining, bound, ready)
