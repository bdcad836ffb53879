import gc
import threading

import pytest

import ealb
from bnb import paper
from bnb.paper.variants import Settings
from ealb import Enclave
from tests.cases import hard, line

THREE = line(10, [6, 5, 4])


def trace_of(instance, solver):
    lines = []
    ealb.solve(instance, solver, trace=lines.append)
    return lines


def expansions(instance, solver):
    return [
        text.split("(")[1].split(")")[0]
        for text in trace_of(instance, solver)
        if text.startswith("step")
    ]


@pytest.mark.parametrize(
    ("rule", "dominance", "fathoming"),
    [("fifo", True, False), ("lifo", False, True), ("llb", True, True), ("dfllb", False, True)],
)
def test_elimination_rules_are_paired_as_in_section_6(rule, dominance, fathoming):
    settings = Settings.parse({"rule": rule})
    assert (settings.dominance, settings.fathoming, settings.remember) == (
        dominance,
        fathoming,
        False,
    )


@pytest.mark.parametrize(
    ("keys", "order"),
    [
        # (c a) and (c b) tie with listed states and are dropped, and (a b) beats (b a).
        ("rule=fifo", ["", "a", "b", "c", "a b", "a c", "b c"]),
        ("rule=lifo", ["", "c", "c b"]),
        ("rule=llb", ["", "a", "b", "c", "a b"]),
        ("rule=llb,ties=lifo", ["", "c", "c b"]),
        ("rule=dfllb", ["", "a", "a b"]),
    ],
)
def test_states_are_selected_in_the_rules_order(keys, order):
    assert expansions(THREE, f"bnb:{keys}") == order


def test_counters_add_up_as_by_hand():
    counters = ealb.solve(THREE, "bnb:rule=fifo").counters
    assert counters == {
        "generated": 12,
        "expanded": 7,
        "fathomed": 0,
        "dominated": 3,
        "peak_list": 4,
    }


def test_a_new_incumbent_fathoms_the_list():
    assert ealb.solve(THREE, "bnb:rule=lifo").counters["fathomed"] == 3


def test_the_trace_shows_the_list_after_each_step():
    assert trace_of(THREE, "bnb")[:5] == [
        "step 1: expand #0 () V=0 b=2, by LLB (29)",
        "  (24) generates #1 (a) V=6 b=2",
        "  (24) generates #2 (b) V=5 b=2",
        "  (24) generates #3 (c) V=4 b=2",
        "  active list: #1 #2 #3",
    ]


def test_the_trace_names_the_equation_and_the_state_that_eliminates():
    lines = trace_of(THREE, "bnb")
    assert "  (35) drops #6, dominated by #4 (a b) V=15 b=2" in lines
    assert "  (35) drops #8, dominated by #5 (a c) V=10 b=2" in lines
    assert "  (34) drops #5, fathomed by the incumbent #10" in lines


@pytest.mark.parametrize(("kind", "equations"), [("divisible", "24 26"), ("indivisible", "37 37")])
def test_the_trace_shows_closed_and_the_equations_for_enclaves(kind, equations):
    instance = line(10, [3, 3], {"b": "a"}, [Enclave("a", kind, ["a"])])
    first, second = equations.split()
    assert [text for text in trace_of(instance, "bnb") if "generates" in text] == [
        f"  ({first}) generates #1 (a) V=3 b=1 closed",
        f"  ({second}) generates #2 (a b) V=13 b=2",
    ]


@pytest.mark.parametrize("rule", ["fifo", "lifo"])
def test_each_line_of_the_trace_fits_a_terminal(rule):
    operations = [ealb.Operation(f"{i}{'x' * 150}", 10**11 + i * 10**5) for i in range(30)]
    lines = trace_of(ealb.Instance(10**12, operations), f"bnb:rule={rule},steps=40")
    assert max(map(len, lines)) <= 80


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("steps", [0, 1, 40])
def test_a_run_stops_after_its_steps_with_a_balance_and_a_true_bound(steps, compiled):
    instance = ealb.read("quick/plain-22")
    result = ealb.solve(instance, f"bnb:steps={steps},compiled={compiled}", "time")
    assert (result.counters["expanded"], result.message) == (steps, "step limit")
    assert result.lower_bound <= ealb.solve(instance, objective="time").time <= result.time


def test_the_steps_are_for_all_the_cycles_together():
    result = ealb.solve(hard(40), "bnb:steps=50", stations=15)
    assert (result.status, result.counters["expanded"]) == ("feasible", 50)


def test_only_members_follow_an_unfinished_enclave():
    instance = line(10, [2, 3, 4], enclaves=[Enclave("e", "divisible", ["a", "c"], True, True)])
    assert not {"a b", "c b"} & set(expansions(instance, "bnb:rule=fifo,dominance=false"))


def test_a_closed_state_does_not_dominate_an_open_one():
    enclave = Enclave("e", "divisible", ["b"], share_before=True)
    instance = line(10, [3, 3, 3], {"c": "ab"}, [enclave])
    assert {"a b", "b a"} <= set(expansions(instance, "bnb:rule=fifo"))


def test_remember_expands_fewer_states_under_lifo_ties():
    instance = ealb.read("quick/plain-16")
    forgetful, mindful = (
        ealb.solve(instance, f"bnb:ties=lifo,remember={flag}") for flag in ("false", "true")
    )
    assert mindful.stations == forgetful.stations
    assert mindful.counters["expanded"] < forgetful.counters["expanded"]


def test_a_line_with_restrictions_is_refused():
    instance = THREE.replace(apart=[["a", "c"]])
    assert paper.refusal(THREE) is None
    with pytest.raises(ealb.InputError, match=r"no restrictions.*use bbr, cpsat or mip"):
        paper.solve(instance, ealb.Options())


def test_after_ctrl_c_the_states_are_freed_once_the_answer_is_out(monkeypatch):
    monkeypatch.setattr("bnb.paper.freeing._AT_ONCE", 1)
    timers = []
    monkeypatch.setattr(threading.Timer, "start", lambda timer: timers.append(timer))
    stop, frozen = threading.Event(), gc.get_freeze_count()
    reports = iter([lambda: None, stop.set])
    result = paper.solve(hard(60), ealb.Options(stop=stop, progress=lambda *_: next(reports)()))
    [timer] = timers
    assert (result.message, gc.get_freeze_count() > frozen) == ("interrupted", True)
    timer.function()
    assert frozen or not gc.get_freeze_count()
