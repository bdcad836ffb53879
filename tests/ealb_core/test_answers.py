"""Balances, results, options and keys that make no sense, and what is shown of a line."""

import pytest

import ealb
from ealb import Balance, InputError, Instance, Operation, Options, Placement, Result
from ealb_core.answers.checker import first_violation
from ealb_core.answers.restrictions import restrictions
from ealb_core.model.errors import chain, printable
from ealb_core.solving.params import Params
from tests.cases import line

TWO = line(5, [4, 3], {"b": "a"})


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Placement("a", 0, 1, 1.5), "station of 'a' is not a whole number"),
        (lambda: Placement("a", "soon", 1), "the start of 'a' is 'soon'"),
        (lambda: Placement("a", 0, True), "the finish of 'a' is True"),
        (lambda: Balance([("a", 0, 1)]), "holds placements"),
        (lambda: Balance.from_stations(TWO, [["a"], ["a"]]), "'a' twice"),
        (lambda: Balance.from_starts(TWO, {"z": 0}), "unknown operation 'z'"),
        (lambda: Result("optimum"), "did you mean 'optimal'"),
        (lambda: Result("optimal", {"a": 0}), "is a Balance, not dict"),
        (lambda: Options(time_limit=0), "time limit must be greater than 0"),
        (lambda: Options(memory_limit="1"), "memory limit must be greater than 0"),
        (lambda: Params({"sede": "1"}, ["seed"]), "did you mean 'seed'"),
        (lambda: Params({"seed": "1"}, []), "this solver takes none"),
        (lambda: Params({"on": "yes"}, ["on"]).flag("on", True), "on cannot be 'yes'"),
        (lambda: Params({"n": "10"}, ["n"]).whole("n", 1, 1, 9), "from 1 to 9, not '10'"),
    ],
)
def test_what_makes_no_sense_is_refused(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_an_operation_without_a_start_is_left_for_the_checker_to_miss():
    violations = ealb.check(TWO, Balance.from_starts(TWO, {"a": 0}))
    assert list(map(str, violations)) == ["form: operation 'b' is missing"]


def test_the_first_violation_is_the_first_of_all():
    wrong = Balance.from_starts(TWO, {"a": 3, "b": 2})
    first, *others = ealb.check(TWO, wrong)
    assert others and first_violation(TWO, wrong) == first
    assert first_violation(TWO, Balance.from_stations(TWO, ["a", "b"])) is None


def test_allowed_stations_are_put_in_words():
    ranges = [(2, None), (None, 3), (2, 2)]
    operations = [Operation(k, 1, min_station=a, max_station=b) for k, (a, b) in enumerate(ranges)]
    labels = [one.label for one in restrictions(Instance(5, operations))]
    assert labels == ["2 or later", "1 to 3", "2"]


def test_a_message_shortens_a_long_chain_and_spells_out_control_characters():
    assert chain(map(str, range(40))).endswith("19 -> (15 more) -> 35 -> 36 -> 37 -> 38 -> 39")
    assert (printable("żółć"), printable("a\x1b\n")) == ("żółć", r"a\x1b\n")
