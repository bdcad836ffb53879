import itertools
import random
from decimal import Decimal

import pytest

import ealb
from ealb import Enclave, Instance, Operation
from tests import oracle
from tests.bnb.smoothing import brute_force
from tests.bnb.smoothing.lines import tiny_lines
from tests.cases import line

CHAIN = {"b": "a", "c": "b"}


def assigned(text):
    """`a b|c` puts a and b on station 1, and c on station 2."""
    return {id: k for k, ids in enumerate(text.split("|"), 1) for id in ids.split()}


def enclave(kind, members, *flags):
    return Enclave(members.upper(), kind, list(members), *map(bool, flags))


@pytest.mark.parametrize(
    ("seed", "count", "most"), [(5, 100, 5), pytest.param(6, 500, 6, marks=pytest.mark.soak)]
)
def test_an_order_is_found_exactly_when_there_is_one(seed, count, most):
    rng, verdicts = random.Random(seed), []
    for instance in tiny_lines(seed, count, most):
        stations = min(4, oracle.optimum(instance, "stations") or 3)
        found = (brute_force.spans(instance, s) for s in brute_force.balances(instance, stations))
        whole = {tuple(spans.items()) for spans in found}
        valid = {tuple((id, span[0]) for id, span in spans) for spans in whole}
        for spans in sorted(whole, key=str)[:10]:  # a block's whole range is kept
            balance = ealb.check_assignment(instance, dict(spans)).balance
            assert brute_force.spans(instance, {p.id: p.start for p in balance}) == dict(spans)
        blocks = {
            id: e for e in instance.enclaves if e.kind == "indivisible" for id in e.operations
        }
        ids = [op.id for op in instance.operations if op.time]
        guesses = []
        for _ in range(20):
            home = {blocks.get(id, id): rng.randint(1, stations) for id in ids}
            guesses.append(tuple((id, home[blocks.get(id, id)]) for id in ids))
        for guess in guesses + sorted(valid)[:10]:
            today = ealb.check_assignment(instance, dict(guess))
            verdicts.append(bool(today.balance) and len(today.stations) <= stations)
            assert verdicts[-1] == (guess in valid), (instance, guess)
            assert bool(today.balance) != bool(today.violations)
    assert 0.15 < sum(verdicts) / len(verdicts) < 0.85


def with_other_ends(spans, blocks, stations):
    """The spans with each choice of a last station for each block, where the first stays."""
    firsts = [spans[block[0]][0] for block in blocks]
    for lasts in itertools.product(*(range(first, stations + 1) for first in firsts)):
        stated = {id: span[:1] for id, span in spans.items()}
        for block, first, last in zip(blocks, firsts, lasts, strict=True):
            stated.update(dict.fromkeys(block, range(first, last + 1)))
        yield stated


@pytest.mark.parametrize(
    ("seed", "count", "most"), [(7, 80, 4), pytest.param(8, 400, 5, marks=pytest.mark.soak)]
)
def test_a_range_of_stations_is_accepted_exactly_when_a_valid_timing_gives_it(seed, count, most):
    rng, verdicts, stations = random.Random(seed), [], 4
    for instance in tiny_lines(seed, count, most):
        enclaves = oracle.working(instance)[2]
        blocks = [list(ids) for e, ids in enclaves if ids and e.kind == "indivisible"]
        if not blocks:
            continue
        fine = brute_force.doubled(instance)  # a block of one unit can straddle too
        timings = brute_force.balances(fine, stations)
        valid = list({str(s): s for s in (brute_force.spans(fine, t) for t in timings)}.values())
        for spans in rng.sample(valid, min(4, len(valid))):
            for stated in with_other_ends(spans, blocks, stations):
                # One station says only where a block begins.
                exists = any(
                    all(stated[id] in (real[id], real[id][:1]) for id in stated) for real in valid
                )
                today = ealb.check_assignment(instance, stated)
                verdicts.append(bool(today.balance) and len(today.stations) <= stations)
                assert verdicts[-1] == exists, (instance, stated)
    assert len(verdicts) > 200 and 0.15 < sum(verdicts) / len(verdicts) < 0.85


@pytest.mark.parametrize(
    ("time", "straddle", "last", "ends"),
    [(3, False, 3, 1), (3, False, 2, 1), (3, True, 3, 2), (15, False, 3, 2), (25, True, 2, 3)],
)
def test_a_block_that_cannot_have_its_range_is_told_where_it_ends(time, straddle, last, ends):
    instance = line(10, [time], None, [enclave("indivisible", "a", 1, 1, straddle)])
    today = ealb.check_assignment(instance, {"a": range(1, last + 1)})
    assert list(map(str, today.violations)) == [
        f"R5: enclave 'A' is one block of {time}, which begins on station 1 and ends on station "
        f"{ends}, but 'a' is on stations 1 to {last}"
    ]


@pytest.mark.parametrize(
    ("instance", "stations", "expected"),
    [
        (
            line(5, [4, 3]),
            "a b",
            "R3: station 1 is overloaded by 2: its load is 7, and the cycle 5",
        ),
        (line(5, [4, 3]), "a", "form: operation 'b' has no station"),
        (
            line(5, [1, 0, 1], CHAIN),
            "c|a",
            "R2: 'c' is on station 1, before its predecessor 'a' on station 2",
        ),
        (
            line(5, [1, 1, 1], None, [enclave("divisible", "ab", 1, 1)]),
            "a|c|b",
            "R4: enclave 'AB' began on station 1 and goes on to station 3, so it must have "
            "station 2 to itself, but shares it with 'c'",
        ),
        (
            line(5, [1, 1, 1], CHAIN, [enclave("divisible", "ac", 1, 1)]),
            "a b c",
            "R4: on station 1, precedence puts 'b' between the operations of enclave 'AC'",
        ),
        (
            line(5, [1, 1], None, [enclave("indivisible", "ab")]),
            "a|b",
            "R5: enclave 'AB' is one block of 2, which begins on station 1 and ends on station 1, "
            "but 'b' is on station 2",
        ),
        (
            line(5, [1, 1], {"b": "a"}, [enclave("divisible", "b", 0, 1)]),
            "a b",
            "R6: enclave 'B' has no share_before, so it must come first on station 1, "
            "but 'a' precedes 'b'",
        ),
        (
            line(5, [1, 1], None, [enclave("divisible", id, 1, 0) for id in "ab"]),
            "a b",
            "R6: enclave 'B' has no share_after, so it must come last on station 1, "
            "but so must enclave 'A'",
        ),
        (
            line(5, [1, 1]).replace(apart=[["a", "b"]]),
            "a b",
            "R8: 'a' and 'b' are both on station 1, but must be apart",
        ),
    ],
)
def test_each_broken_rule_is_put_in_plain_words(instance, stations, expected):
    assert list(map(str, ealb.check_assignment(instance, assigned(stations)).violations)) == [
        expected
    ]


def test_only_a_block_may_have_a_range_of_stations():
    today = ealb.check_assignment(line(5, [4]), {"a": range(1, 3)})
    assert list(map(str, today.violations)) == [
        "R3: 'a' is on stations 1 to 2, but only an indivisible enclave may be on more than one"
    ]


def test_of_two_straddling_blocks_the_one_that_may_run_on_does():
    blocks = [enclave("indivisible", id, 1, 1, 1) for id in "ab"]
    for kept in "ab":
        instance = line(5, [4, 4, 1], None, blocks).replace(apart=[[kept, "c"]])
        today = ealb.check_assignment(instance, assigned("a b|c"))
        assert (today.violations, today.stations[0].pieces[0].id) == ([], kept)
        assert [station.load for station in today.stations] == [4.5, 4.5]


def test_a_line_without_a_cycle_takes_the_least_that_the_assignment_fits():
    operations = [Operation("a", 2.5), Operation("b", 30)]
    instance = Instance(None, operations, [enclave("indivisible", "b")], stations=5)
    today = ealb.check_assignment(instance, {"a": 1, "b": range(2, 6)})
    assert (today.cycle, today.violations) == (Decimal("7.5"), [])
    today = ealb.check_assignment(instance, {"a": 1, "b": 6})
    assert (today.cycle, [v.rule for v in today.violations]) == (30, ["stations"])


@pytest.mark.parametrize(
    "assignment", [{"x": 1}, {"a": 0}, {"a": 1.5}, {"a": range(3, 1)}, {"a": 10**9}, {}, ["a"]]
)
def test_what_is_no_assignment_is_refused(assignment):
    with pytest.raises(ealb.InputError):
        ealb.check_assignment(line(5, [1]), assignment)
