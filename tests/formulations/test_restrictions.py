"""Rules R7–R9 in each model, and the shortcuts that they would make unsafe."""

import csv
from dataclasses import replace

import pytest

import ealb
from ealb_core.solving.attempt import Attempt
from ealb_core.solving.order import Order
from formulations import timing
from formulations.models import closure
from formulations.models.native import NativeModel
from formulations.models.paper import PaperModel
from formulations.models.station import StationModel
from formulations.prepare import model_data, windows
from tests import oracle
from tests.cases import OBJECTIVES, line, restricted_instances, sizes
from tests.formulations.test_models import optimum_of_file
from tests.validation.planting import edit

pytestmark = pytest.mark.usefixtures("in_process")

NATIVE, STATION = "cpsat:tighten=false", "mip:tighten=false"
LOOSE = [NATIVE, "cpsat:model=station,tighten=false", STATION, "cpsat-paper", "mip-paper"]
SOLVERS = [*LOOSE, "cpsat", "mip", "cpsat:model=paper", "mip:model=paper"]


def restricted(times, after=None, together=(), apart=(), **fields):
    """A line at cycle 10. Each other keyword gives the restrictions of that operation."""
    plain = line(10, times, after)
    operations = [replace(op, **fields.get(op.id, {})) for op in plain.operations]
    lists = {"together": list(map(list, together)), "apart": list(map(list, apart))}
    return plain.replace(operations=operations, **lists)


def answer(instance, solver, objective="stations"):
    """The proved optimum, None if there is proved to be no balance, and otherwise the message."""
    result = ealb.solve(instance, solver, objective)
    return result.value if result.proved and not result.failure else result.message


@sizes(6, 24)
@pytest.mark.parametrize("solver", SOLVERS)
def test_each_model_matches_the_brute_force_under_each_objective(solver, count):
    for number, instance in enumerate(restricted_instances(solver, count, 5)):
        objective = (*OBJECTIVES, "cycle")[number % 3]
        if objective == "cycle":
            short = [replace(op, time=min(op.time, op.time % 7 + 1)) for op in instance.operations]
            instance = instance.replace(cycle=None, stations=2 + number % 4, operations=short)
        assert answer(instance, solver, objective) == oracle.optimum(instance, objective), instance


@pytest.mark.soak
@pytest.mark.parametrize("solver", LOOSE)
def test_a_sample_of_the_published_restricted_lines(data, solver):
    with open(data / "restricted-small.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))[LOOSE.index(solver) :: len(LOOSE)]
    assert rows
    for row in rows:
        for objective in OBJECTIVES:
            found = answer(ealb.read(data / row["file"]), solver, objective)
            assert str(found or "infeasible") == row[objective], row


# On each, the rule costs a station.
RULES = {
    "together": ("R7", restricted([6, 6, 4, 4], together=["cd"])),
    "apart": ("R8", restricted([3, 3], apart=["ab"])),
    "zones": ("R8", restricted([3, 3], a={"zone": "weld"}, b={"zone": "paint"})),
    "allowed_stations": ("R9", restricted([3, 3], b={"min_station": 2})),
}


@pytest.mark.parametrize("method", RULES)
@pytest.mark.parametrize("solver", [NATIVE, STATION, "cpsat-paper", "mip-paper"])
def test_a_model_without_a_rule_is_caught_breaking_it(monkeypatch, solver, method):
    rule, instance = RULES[method]
    best = answer(instance, solver)
    assert best == oracle.optimum(instance, "stations")
    for kind in (PaperModel, StationModel):
        monkeypatch.setattr(kind, method, lambda *_: None)
    result = ealb.solve(instance, solver)
    assert (result.status, result.stations) == ("feasible", best)
    assert f"gave an invalid solution: {rule}: " in result.failure


FIRST, LATE = {"max_station": 1}, {"min_station": 2}
GAP = restricted([3, 3], a={"min_station": 5}, b=FIRST)  # three stations stay empty
ZONED = restricted([3, 3], a={"zone": "x"}, b={"zone": "y", **FIRST})
FULL_LOADS = NativeModel._movable_from

# The unsafe version, a line that it gets wrong, and the solver.
SHORTCUTS = {
    "twins with other stations": (
        edit(closure._restriction_keys, "else key", "else None"),
        restricted([6, 6], a=LATE),
        STATION,
    ),
    "twins in a list": (
        edit(closure._restriction_keys, "n if n in unique else key", "key"),
        restricted([5, 5, 10, 5, 5], {"c": "e", "d": "c"}, together=["ad"]),
        STATION,
    ),
    "full loads against together": (
        edit(FULL_LOADS, "listed(rules)", "set()"),
        restricted([3, 4, 7], together=["ac"], b=FIRST),
        NATIVE,
    ),
    "full loads against apart": (
        edit(FULL_LOADS, "listed(rules)", "set()"),
        restricted([3, 3], apart=["ab"], b=FIRST),
        NATIVE,
    ),
    "full loads against zones": (edit(FULL_LOADS, "if zone}", "if False}"), ZONED, NATIVE),
    "full loads against min_station": (edit(FULL_LOADS, "n: first", "n: 1"), GAP, NATIVE),
    "no empty station": (
        edit(NativeModel.capacity, "min(slack, cycle)", "min(slack, cycle - 1)"),
        GAP,
        NATIVE,
    ),
    "a horizon of one station an operation": (
        edit(timing.horizon, "max(rules.min_station) - 1", "0"),
        GAP,
        "mip-paper",
    ),
    "min_station counted from the end too": (
        edit(windows.heads_or_tails, " and not backward", ""),
        GAP,
        "cpsat",
    ),
    "no zone counted as a zone": (
        edit(model_data._stations_kept_apart, " - {0}", ""),
        restricted([3, 3], a={"zone": "x"}),
        "cpsat",
    ),
    "an order timed without the restrictions": (
        lambda monkeypatch: monkeypatch.setattr(
            timing,
            "Order",
            lambda problem, order: Order(replace(problem, restrictions=None), order),
        ),
        ZONED,
        "mip",
    ),
}


@pytest.mark.parametrize("name", SHORTCUTS)
def test_the_unsafe_version_of_a_shortcut_gives_a_wrong_answer(monkeypatch, name):
    plant, instance, solver = SHORTCUTS[name]
    best = oracle.optimum(instance, "stations")
    assert answer(instance, solver) == best
    plant(monkeypatch)
    assert answer(instance, solver) != best


IMPOSSIBLE = restricted([6, 6, 3], a=FIRST, b=FIRST)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_back_end_proves_that_there_is_no_balance(solver):
    result = ealb.solve(IMPOSSIBLE, solver)
    assert (result.status, result.proved_by) == ("infeasible", "back end")


def test_a_limit_before_any_balance_is_unknown():
    result = ealb.solve(GAP, "mip-paper", time_limit=1e-6)
    assert (result.status, result.message) == ("unknown", "time limit")


def test_infeasibility_is_not_taken_from_floating_point_above_the_tick_limit():
    operations = [replace(op, time=op.time * 10**5 + 1) for op in IMPOSSIBLE.operations]
    result = ealb.solve(IMPOSSIBLE.replace(cycle=10**6, operations=operations), "mip")
    assert (result.status, result.message) == ("unknown", "the back end gave no proof")


def test_the_preparation_finds_a_start_where_the_input_order_has_none():
    zones = {id: {"zone": "xy"[n % 2]} for n, id in enumerate("abcdefgh")}
    instance = restricted(
        [2, 5, 3, 6, 2, 7, 3, 2, 5, 4],
        {"c": "a", "e": "c", "g": "e", "j": "i"},
        together=["ag", "bh"],
        apart=["ij"],
        j={"max_station": 2},
        **zones,
    )
    run = Attempt(instance, ealb.Options())
    assert model_data.ModelData.loose(run).start is None
    assert not ealb.check(instance, run.problem.balance(model_data.ModelData.tight(run).start))


@pytest.mark.parametrize("model", ["station", "paper"])
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_an_exported_model_has_the_restrictions(tmp_path, model, suffix):
    path = tmp_path / f"model{suffix}"
    for instance in (GAP, ZONED, *(instance for _, instance in RULES.values())):
        ealb.export(instance, path, f"mip:model={model},tighten=false", "time")
        assert optimum_of_file(path) * instance.tick == oracle.optimum(instance, "time")
    ealb.export(restricted([10, 3], {"b": "a"}, b=FIRST), path, f"mip:model={model}")
    assert optimum_of_file(path) is None
