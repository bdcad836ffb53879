"""Times with endless decimals load, and cost no station in silence."""

import itertools
import random
import warnings
from decimal import Decimal
from fractions import Fraction

import pytest

from ealb import InputError
from tests.instances.test_readers import parse


def read(times, cycle=None, **options):
    rows = "".join(f"{i},{time},\n" for i, time in enumerate(times, 1))
    with warnings.catch_warnings(record=True, action="always") as warned:
        line = parse("t.csv", f"id,time,after\n{rows}", cycle, **options)
    return line, [str(each.message) for each in warned]


def test_times_are_rounded_up_with_one_warning():
    line, [warning] = read([52.9 / 3, 100 / 7, 12], 60)
    assert [op.time for op in line.operations] == [Decimal("17.63334"), Decimal("14.28572"), 12]
    assert line.cycle == 60
    assert "line 2, column 2" in warning
    assert "costs no station" in warning


@pytest.mark.parametrize("third", [20 / 3, "6.666666667", "6.66666666666667"])
def test_three_thirds_still_fill_one_station(third):
    line, [warning] = read([third] * 3, 20)
    assert line.work <= line.cycle < Decimal("20.001")
    assert "the same work fits" in warning
    assert read([third] * 3, line.cycle)[0] == line  # as `check` reads it again


def test_a_cycle_with_endless_decimals_keeps_its_exact_fit():
    for cycle in ("100/3", 100 / 3):
        line, _ = read([100 / 9] * 3, cycle)
        assert line.work <= line.cycle


def test_a_fit_that_cannot_be_kept_for_certain_is_said():
    line, [warning] = read([20 / 3] * 3 + [2**0.5, 3**0.5], 20)
    assert (line.cycle, "may cost a station; if --cycle 20.000" in warning) == (20, True)


def test_the_noise_of_floating_point_is_not_rounded_up():
    line, said = read([0.1 + 0.2, 1.1 * 3], "3.6")
    assert (line.work, said) == (Decimal("3.6"), [])


def test_times_within_the_limits_stay_and_short_ones_past_them_are_refused():
    assert read(["1.23456", 3], 10)[0].work == Decimal("4.23456")
    with pytest.raises(InputError, match=r"line 2, column 2: .*limit"):
        read(["0.000000000001", 3], 10)


def test_a_computed_time_is_rounded_in_the_same_way():
    data = "id,time,Freq,after\n" + "".join(f"{id},20,1/3,\n" for id in "abc")
    with pytest.warns(UserWarning, match="the same work fits"):
        line = parse("t.csv", data, 20, columns={"time": "[time] * [Freq]"})
    assert line.work <= line.cycle


def test_unless_a_warning_says_otherwise_the_same_sets_fit_on_a_station():
    lengthened = 0
    for rng in map(random.Random, range(60)):
        times = [Fraction(rng.randint(1, 40), rng.choice([3, 3, 6, 7, 9])) for _ in range(6)]
        cycle = max(*times, sum(rng.sample(times, 3)))
        line, said = read(map(float, times), cycle)
        assert not any("may cost" in each for each in said)
        lengthened += Fraction(line.cycle) > cycle
        for chosen in itertools.product((0, 1), repeat=6):
            load = sum(op.time for op in itertools.compress(line.operations, chosen))
            assert (load <= line.cycle) == (sum(itertools.compress(times, chosen)) <= cycle)
    assert lengthened > 30
