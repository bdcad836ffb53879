"""The cycle as engineers state it, multiple stations on request, and `.alb` files."""

import random
import warnings
from decimal import Decimal
from fractions import Fraction

import pytest

import ealb
from ealb import Enclave, InputError, InputWarning, Instance, Operation
from instances.drafts.takt import countable
from tests.cases import feasible_instances, line
from tests.instances.test_readers import ALB, NUMBERED, parse

pytestmark = pytest.mark.filterwarnings("error::ealb.InputWarning")

SECONDS = "id,time (s),after\na,40,\nb,20,a\nc,35,b\n"


@pytest.mark.parametrize(
    ("cycle", "expected"),
    [
        ("26100/430", 60),
        ("60.69767441860465", 60),
        (26100 / 430, 60),
        ("7.25h/430", 60),
        ("121/2", Decimal("60.5")),
        ("1.5min", 90),
        ("90 s", 90),
        ("0:01:30", 90),
    ],
)
def test_a_cycle_as_it_is_worked_out(cycle, expected):
    assert parse("t.csv", SECONDS, cycle, objective="stations").cycle == expected


def test_a_tables_own_cycle_is_converted_to_the_unit_of_its_times():
    assert parse("t.csv", "cycle: 1 min\n" + SECONDS).cycle == 60
    assert parse("t.csv", "id,SMV,after\na,0.5,\n", "90s").cycle == Decimal("1.5")


@pytest.mark.parametrize(
    ("table", "cycle", "message"),
    [
        (SECONDS.replace(" (s)", ""), "1.5min", "does not state the unit"),
        (SECONDS, "100/0", "demand must be greater than 0"),
        (SECONDS, "1h/2min", "two units"),
        ("id,time,after\na,40 s,\nb,1 min,a\n", "90", "needs its own"),
        ("id,time,after\na,40 s,\nb,1,a\n", "90", "no unit"),
    ],
)
def test_a_cycle_with_no_one_meaning_is_refused(table, cycle, message):
    with pytest.raises(InputError, match=message):
        parse("t.csv", table, cycle)


def test_objective_time_is_told_that_the_cycle_is_shortened():
    with pytest.warns(InputWarning, match="shortened to 60 .*objective time"):
        parse("t.csv", SECONDS, "26100/430", objective="time")


def test_a_cycle_shortened_without_a_warning_changes_no_answer():
    rng, shortened = random.Random(0), 0
    for instance in feasible_instances("takt", 150, 7):
        parts = rng.choice([3, 7, 11])
        asked = Fraction(instance.cycle) + Fraction(rng.randrange(1, parts), parts)
        cycle, warning = countable(asked, instance.operations, instance.enclaves, "stations")
        assert cycle < asked
        if not warning and instance.cycle < 1000:
            scaled = [Operation(op.id, op.time * parts, op.after) for op in instance.operations]
            exactly = Instance(int(asked * parts), scaled, instance.enclaves)
            assert ealb.solve(instance.at(cycle)).stations == ealb.solve(exactly).stations
            shortened += 1
    assert shortened > 50


def test_parallel_makes_a_block_of_each_long_operation(cli, tmp_path):
    (tmp_path / "t.csv").write_text(SECONDS)
    _, out, _ = cli("solve", "t.csv", "--cycle", 30)
    assert all(word in out for word in ("infeasible", "'a'", "--parallel"))
    found = ealb.read("t.csv", 30, parallel=True)
    assert found.enclaves == tuple(Enclave(id, "indivisible", [id]) for id in "ac")
    assert ealb.solve(found).stations == 5


def test_an_alb_file_may_give_stations_in_place_of_a_cycle():
    found = parse("pump.alb", ALB.replace("<cycle time>\n10", "<number of stations>\n2"))
    assert (found.cycle, found.stations, ealb.solve(found).cycle) == (None, 2, 9)


def test_an_alb_file_that_is_written_reads_back(tmp_path):
    with warnings.catch_warnings(record=True, action="always") as warned:
        ealb.write(NUMBERED, tmp_path / "pump.alb")
    assert "in the order 3, 1, 2" in str(warned[0].message)
    operations = [Operation(1, 6), Operation(2, 4, 1), Operation(3, 5, [1, 2])]
    assert ealb.read(tmp_path / "pump.alb") == Instance(10, operations, name="pump")


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (line(10, [4, 5], enclaves=[Enclave("e", "divisible", ["a", "b"])]), "enclave"),
        (line(10, [4, 2.5]), "whole"),
    ],
)
def test_a_line_that_alb_cannot_hold_is_refused(tmp_path, instance, message):
    with pytest.raises(InputError, match=message):
        ealb.write(instance, tmp_path / "t.alb")
    assert not list(tmp_path.iterdir())
