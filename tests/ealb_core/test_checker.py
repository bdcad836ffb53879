import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ealb
from ealb import Balance, Enclave, Placement
from tests import oracle
from tests.cases import line, small_instances


def enclave(kind, members, *flags):
    return [Enclave("e", kind, list(members), *flags)]


@pytest.mark.parametrize(
    ("instance", "starts", "rule", "named"),
    [
        (line(10, [4, 4]), [0, 3], "R1", "ab"),
        (line(10, [4, 4], {"a": "b"}), [0, 4], "R2", "ab"),
        (line(10, [4, 7]), [0, 4], "R3", "b"),
        (line(10, [2, 2, 2], None, enclave("divisible", "ac", True, True)), [0, 2, 4], "R4", "abc"),
        (line(10, [2, 2], None, enclave("indivisible", "ab")), [0, 3], "R5", "ab"),
        (line(10, [4, 16], None, enclave("indivisible", "b", True, True)), [0, 4], "R5", "b"),
        (line(10, [2, 2], None, enclave("divisible", "b", False, True)), [0, 2], "R6", "ab"),
        (line(10, [2, 2], None, enclave("divisible", "a", True, False)), [0, 2], "R6", "ab"),
    ],
)
def test_names_the_rule_and_the_operations(instance, starts, rule, named):
    [violation] = ealb.check(
        instance, Balance.from_starts(instance, dict(zip("abc", starts, strict=False)))
    )
    assert (violation.rule, sorted(violation.operations)) == (rule, list(named))


@pytest.mark.parametrize(
    ("placements", "fault"),
    [
        ([], "is missing"),
        ([("a", 0, 4), ("a", 4, 8)], "placed 2 times"),
        ([("a", 0, 4), ("z", 4, 8)], "not in the instance"),
        ([("a", 0, 3)], "takes 4"),
        ([("a", -4, 0)], "before the line"),
        ([("a", 0, 4, 2)], "not on station 2"),
    ],
)
def test_a_balance_has_to_fit_its_instance(placements, fault):
    [violation] = ealb.check(line(10, [4]), Balance([Placement(*p) for p in placements]))
    assert fault in violation.message


def test_precedence_passes_through_a_milestone_that_is_left_out():
    balance = Balance([Placement("c", 0, 2), Placement("a", 2, 4)])
    [violation] = ealb.check(line(10, [2, 0, 2], {"b": "a", "c": "b"}), balance)
    assert violation.rule == "R2"


@settings(max_examples=150)
@given(instance=small_instances(most=5), data=st.data())
def test_finds_just_the_rules_that_the_oracle_finds(instance, data):
    parts = oracle.working(instance)
    starts, now = {}, 0
    for id in data.draw(st.permutations(list(parts[0]))):
        starts[id] = max(0, now + data.draw(st.sampled_from([0, 0, 1, -1, -now % instance.cycle])))
        now = starts[id] + parts[0][id]
    balance = Balance([Placement(id, s, s + parts[0][id]) for id, s in starts.items()])
    found = {violation.rule for violation in ealb.check(instance, balance)}
    expected = oracle.broken_rules(instance.cycle, parts, starts)
    # Among overlapping operations, the other rules have no one meaning.
    assert "R1" in found if "R1" in expected else found == expected
