from dataclasses import FrozenInstanceError
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import ealb
from ealb import Enclave, InputError, Instance, Operation
from ealb_core.model import limits
from tests.cases import line


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: line(0, [1]), "greater than 0"),
        (lambda: line(5, [-1]), "negative"),
        (lambda: line(5, [float("nan")]), "time of operation 'a'"),
        (lambda: line(5, [0, 0]), "positive time"),
        (lambda: line(5, [1, 1], {"a": "z"}), "unknown id 'z'"),
        (lambda: line(5, [1, 1, 1], {"a": "c", "b": "a", "c": "b"}), "loop: . -> . -> . -> ."),
        (lambda: Instance(5, [Operation(1, 1), Operation("1", 2)]), "repeated"),
        (lambda: Operation("a\x1b[2J", 1), "control character"),
        (lambda: Enclave("e", "divisible", ["a"], straddle=True), "only an indivisible"),
        (lambda: Enclave("e", "divisable", ["a"]), "did you mean 'divisible'"),
        (lambda: Enclave("e", "divisible", []), "no operations"),
        (lambda: Enclave("e", "divisible", ["a"], share_after="no"), "not true or false"),
        (
            lambda: line(5, [1], enclaves=[Enclave(id, "divisible", "a") for id in "ef"]),
            "two enclaves",
        ),
        (lambda: line(limits.TICKS + 1, [1]), "too large or too fine"),
        (lambda: line(1, [1 / 3]), "decimals"),
        (lambda: line(5, [True]), "is True, not a number"),
        (lambda: line(5, ["1e99"]), "past the limit on size"),
        (lambda: line(5, [10**13]), "over the limit of 1,000,000,000,000"),
        (lambda: line(None, [1]), "needs a cycle, or a number of stations"),
        (lambda: line(5, [1]).at(-1, to_solve=False), "greater than 0"),
        (lambda: line(1, [limits.WORK_IN_CYCLES + 1]), "in the same unit"),
        (lambda: Instance(5, [("a", 1)]), "operation 1 is .* not an Operation"),
        (lambda: Operation(1.5, 1), "an id is text or a whole number"),
        (lambda: Operation(" ", 1), "an id is empty"),
        (lambda: Operation("a" * 201, 1), "over the limit of 200 characters"),
        (lambda: Operation("a", 1, name=7), "the name of operation 'a' is text"),
        (lambda: Operation("a", 1, name="n" * 40_000), "over the limit of 32,767"),
        (lambda: line(5, [1], enclaves=[Enclave("e", "divisible", "z")]), "unknown id 'z'"),
        (lambda: line(5, [1], enclaves=[Enclave("e", "divisible", ["a", "a"])]), "'a' twice"),
        (lambda: line(5, [1]).replace(apart=[[]]), "has an empty list"),
    ],
)
def test_an_invalid_instance_cannot_be_built(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_an_instance_cannot_be_changed():
    with pytest.raises(FrozenInstanceError):
        line(5, [1]).cycle = 6


def test_the_tick_is_the_largest_exact_unit():
    assert line(0.3, [0.1, 0.125]).tick == Decimal("0.025")
    assert line(6 * 10**9, [10**9, 4 * 10**9]).tick == 10**9


def test_any_kind_of_number_becomes_an_exact_time():
    times = [op.time for op in line(5, [Fraction(1, 4), np.int64(2), "3.50", 4.0]).operations]
    assert list(map(repr, times)) == ["Decimal('0.25')", "2", "Decimal('3.5')", "4"]


def test_a_milestone_is_reported_where_its_latest_predecessor_ends():
    result = ealb.solve(line(10, [0, 10, 0, 3], {"b": "a", "c": "b", "d": "c"}))
    placed = {p.id: (p.station, p.start, p.finish) for p in result.balance}
    assert placed == {"a": (1, 0, 0), "b": (1, 0, 10), "c": (1, 10, 10), "d": (2, 10, 13)}


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("too-long", ["'b' takes 12", "indivisible enclave"]),
        ("re-entry", ["a -> x -> b", "'weld'", "re-enters"]),
        ("interlocked", ["a1 -> b2", "b1 -> a2"]),
    ],
)
def test_an_infeasible_instance_says_why(name, words):
    result = ealb.solve(ealb.read(f"quick/infeasible-{name}"))
    assert result.status == "infeasible"
    assert all(word in result.message for word in words), result.message


@pytest.mark.parametrize("field", ["together", "apart"])
def test_a_line_takes_as_many_pairs_as_relations_and_names_that_limit(field):
    assert limits.RESTRICTION_LISTS == limits.RELATIONS
    with pytest.raises(InputError, match=f"`{field}` has more than the limit of 250,000 pairs"):
        line(5, [1, 1]).replace(**{field: [("a", "b")] * (limits.RELATIONS + 1)})
