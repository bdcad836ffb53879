"""Faults to plant in the paper's model and in its algorithm."""

from dataclasses import replace

import pytest

from bnb.paper.search import PaperSearch
from bnb.paper.states import Steps
from compare.solvers import registry
from formulations.backends import cpsat, mip  # noqa: F401  (once, before the runs fork)
from formulations.linear import Model
from formulations.models.paper import PaperModel
from tests.validation.planting import both, edit


def without_rows(name):
    """Leaves out the rows whose names have these parts: `eq10_from` stands for `eq10_a_from`."""
    family, _, side = name.partition("_")

    def plant(monkeypatch):
        require = Model.require

        def unless_named(model, row, *arguments, **keywords):
            parts = row.split("_")
            if not (parts[0].startswith(family) and side in ("", *parts[1:2], parts[-1])):
                require(model, row, *arguments, **keywords)

        monkeypatch.setattr(Model, "require", unless_named)
        if name == "R1":  # which CP-SAT has as intervals
            monkeypatch.setattr(PaperModel, "no_overlap", lambda _: None)

    return plant


# The rows to leave out, and a line of `quick` whose optimum then changes.
FAMILIES = {
    "R1": "no-idle-time",
    "eq9": "member-waits",
    "eq10": "algorithm-against-model",
    "eq37": "algorithm-against-model",
    "eq11": "no-idle-time",
    "eq12": "no-interleaving",
    "eq13": "member-waits",
    "eq14_before": "both-first",
    "eq14_after": "closed-then-free",
    "eq15": "closed-then-block",
}
PARTS = {
    "eq7": "algorithm-against-model",
    "eq10_from": "algorithm-against-model",
    "eq10_to": "algorithm-against-model",
    "eq11_from": "no-interleaving",
    "eq11_to": "short-block-waits",
    "eq12_before": "closed-then-free",
    "eq12_after": "both-first",
    "eq13a_start": "closed-then-free",
    "eq13a_first": "both-first",
    "eq13b_finish": "both-first",
    "eq13b_last": "member-waits",
    "eq15_before": "closed-then-block",
    "eq15_after": "both-first",
}

# By the fault's name, and a line of `quick` that exposes it.
IN_THE_MODEL = {
    **{(f"no {rows}", line): without_rows(rows) for rows, line in (FAMILIES | PARTS).items()},
    **{
        (f"no eq14_{side} if {kind.lower()}", line): edit(
            PaperModel.own_stations,
            f"not group.share_{side}",
            f"not group.share_{side} and group.kind is not Kind.{kind}",
        )
        for side, line in (("before", "both-first"), ("after", "closed-then-free"))
        for kind in ("DIVISIBLE", "INDIVISIBLE")
    },
    ("(9) as an equation", "member-waits"): edit(
        PaperModel.precedence,
        ".finish <= self.operations[n].start",
        ".finish.equals(self.operations[n].start)",
    ),
    ("(10), (11) with ceil(s/c)", "no-idle-time"): edit(
        PaperModel._between_stations, "extent.start >= ", "extent.start >= 1 + "
    ),
    ("(12), (15) on stations", "no-interleaving"): edit(
        PaperModel.unbroken_sequence,
        *("op.finish <= enclave.start", "op.last <= enclave.first"),
        *("op.start >= enclave.finish", "op.first >= enclave.last"),
    ),
    ("(12), (15) with τ for t", "closed-then-free"): edit(
        PaperModel.unbroken_sequence, "op.finish <=", "op.finish - op.start <="
    ),
    ("(14) without the end stations", "closed-then-open"): edit(
        PaperModel.own_stations, ".last + 1", ".last"
    ),
    ("(15) on the last station", "closed-then-block"): edit(
        PaperModel.own_stations, "op.first >=", "op.last >="
    ),
}

_OPEN_START = edit(Steps.start, "not state.closed and ", "")
_OPEN_MOVE = edit(Steps.moves, "0 if state.closed else idle", "idle")
_CEILING = "-(-(value + remaining) // self.unit)"
_FLOOR_AND_ONE = "(value + remaining) // self.unit + 1"
_BEATS = "value < rival.value"


def _dominance_keyed_by(of_move, of_state, beats=_BEATS):
    """Compares the states that agree in this key, in place of being closed."""
    return both(
        edit(PaperSearch._undominated, "rivals[closed]", f"rivals[{of_move}]", _BEATS, beats),
        edit(
            PaperSearch._expand,
            *("[state.closed]", f"[{of_state.format('state')}]"),
            *("[child.closed]", f"[{of_state.format('child')}]"),
        ),
    )


_STRICTLY = "value <= rival.value"

IN_THE_SEARCH = {
    ("(24) refuses an exact fit", "no-idle-time"): edit(Steps.moves, "<= room", "< room"),
    ("(24) overloads by a tick", "short-block-waits"): edit(
        Steps.moves, "<= room", "<= room + (room > 0)"
    ),
    ("(24) skips a station after a full one", "exact-fits"): edit(
        Steps.moves, "-state.value % self.cycle", "self.cycle - state.value % self.cycle"
    ),
    ("(25) lets anything into an enclave", "no-interleaving"): edit(
        Steps.moves, "ready & (self.unfinished(state) or ready)", "ready"
    ),
    ("(25) lets others in while no member is ready", "member-waits"): edit(
        Steps.moves, "& (self.unfinished(state) or ready)", "& self.unfinished(state) or ready"
    ),
    ("(26) ignores closed", "closed-then-free"): both(_OPEN_START, _OPEN_MOVE),
    ("(26) ignores closed before an enclave", "closed-then-block"): _OPEN_START,
    ("(26) ignores closed before a free operation", "closed-state-first"): _OPEN_MOVE,
    ("(26) ignores share_before", "both-first"): edit(
        Steps.start, "group.share_before or", "True or"
    ),
    ("(26) ignores share_before after an enclave", "both-first"): edit(
        Steps.start,
        "group.share_before or",
        "group.share_before or self.group[state.last].kind or",
    ),
    ("(26) never shares before", "model-against-algorithm"): edit(
        Steps.start, "group.share_before or ", ""
    ),
    ("(26) never shares after", "both-first"): edit(
        Steps.move, "not self.group[n].share_after", "bool(self.group[n].kind)"
    ),
    ("(26) swaps the flags", "closed-then-block"): both(
        edit(Steps.start, "share_before", "share_after"),
        edit(Steps.move, "share_after", "share_before"),
    ),
    ("(26) opens a station for each member", "member-waits"): edit(
        Steps.start, " or state.placed & self.members[n]", ""
    ),
    ("(26) closes after each member", "closed-then-open"): edit(
        Steps.move, " and not self.members[n] & ~placed", ""
    ),
    ("(26), (37) refuse an exact fit", "exact-fits"): edit(Steps.start, "<= idle", "< idle"),
    ("(26), (37) overload by a tick", "short-block-waits"): edit(
        Steps.start, "<= idle", "<= idle + 1"
    ),
    ("(26), (37) skip a station after a full one", "both-first"): edit(
        Steps.start, "-state.value % self.cycle", "self.cycle - state.value % self.cycle"
    ),
    ("(30) with floor + 1", "no-idle-time"): edit(Steps.lower_bound, _CEILING, _FLOOR_AND_ONE),
    ("(30) with floor + 1 while work remains", "no-idle-time"): edit(
        Steps.lower_bound, _CEILING, f"{_FLOOR_AND_ONE} if remaining else {_CEILING}"
    ),
    ("(30) rounds each term up", "closed-state-first"): edit(
        Steps.lower_bound, _CEILING, "-(-value // self.unit) - (-remaining // self.unit)"
    ),
    ("(31) counts the new operation twice", "closed-state-first"): edit(
        Steps.append, "(value, remaining)", "(value, remaining and state.remaining)"
    ),
    ("(34) fathoms one station too soon", "closed-state-first"): edit(
        PaperSearch._is_fathomed, "state.bound >=", "state.bound + 1 >="
    ),
    ("(34) keeps the first incumbent", "closed-state-first"): edit(
        PaperSearch._record, " and state.bound >= self.incumbent.bound", ""
    ),
    ("(35) keeps the older state", "no-idle-time"): edit(PaperSearch._undominated, _BEATS, "False"),
    ("(35) keeps the larger V", "no-idle-time"): edit(
        PaperSearch._undominated, _BEATS, "value > rival.value"
    ),
    ("(35) compares stations", "no-idle-time"): edit(
        PaperSearch._undominated,
        _BEATS,
        "-value // self.steps.cycle > -rival.value // self.steps.cycle",
    ),
    ("(35) compares any states of a stage", "both-first"): both(
        edit(PaperSearch._undominated, "get(placed)", "get(0)"),
        edit(PaperSearch._displace_rival, "state.placed", "0"),
    ),
    ("(36) needs one predecessor only", "closed-state-first"): edit(
        Steps.ready, "not self.before[n] & unplaced", "unplaced >> n & 1"
    ),
    ("(37) ignores straddle", "model-against-algorithm"): edit(
        Steps.start, " or group.straddle", ""
    ),
    ("(37) lets any block straddle", "algorithm-against-model"): edit(
        Steps.start, "group.straddle", "group.kind == 'indivisible'"
    ),
    ("(37) lets a long block straddle", "algorithm-against-model"): edit(
        Steps.start, "group.straddle", "group.straddle or self.times[n] > self.cycle"
    ),
    ("(37) without the factor c", "algorithm-against-model"): edit(
        Steps.start, "state.value + idle", "(state.value + idle) // self.cycle"
    ),
    ("(38) compares closed with open", "closed-state-first"): _dominance_keyed_by("0", "0"),
    ("(38) compares closed with open, strictly", "closed-state-first"): _dominance_keyed_by(
        "0", "0", _STRICTLY
    ),
    ("(38) drops a new open state", "closed-state-first"): edit(
        PaperSearch._undominated,
        "rivals[closed].get(placed)",
        "rivals[closed].get(placed) or rivals[not closed].get(placed)",
    ),
    ("(38) removes a listed open state", "open-state-first"): edit(
        PaperSearch._expand,
        "self.active.add(child)",
        "self.active.add(child); other = rivals[not child.closed].get(child.placed); "
        "other and child.value < other.value and self.active.remove(other)",
    ),
    ("(38) as printed", "open-state-first"): _dominance_keyed_by(
        "bool(self.steps.group[move[0]].kind)", "bool(self.steps.group[{}.last].kind)", _STRICTLY
    ),
}

LINES = dict([*IN_THE_MODEL, *IN_THE_SEARCH])
PLANTS = {name: plant for (name, _), plant in (IN_THE_MODEL | IN_THE_SEARCH).items()}


def planted(instance, options):
    """A solver for `compare`, whose runs have processes that a test's patches do not reach.

    It is the built-in one that the key `solver` names, with the fault that the line is named after.
    """
    solver = registry.load(options.params["solver"])
    with pytest.MonkeyPatch.context() as monkeypatch:
        PLANTS[instance.name](monkeypatch)
        return solver.function(instance, replace(options, params=solver.params))
