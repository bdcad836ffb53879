"""The references in the benchmark are right, so that its counts mean something."""

import random

import pytest

from benchmarks import smoothing as benchmark
from ealb_core.solving.problem import Problem
from instances.generator import Overlay, Shape, generate
from tests import oracle
from tests.bnb.smoothing import brute_force
from tests.bnb.smoothing.lines import tiny_lines


def test_the_plain_recursion_agrees_with_the_brute_force():
    lines = [(line, oracle.optimum(line, "stations")) for line in tiny_lines(9, 50, 4)]
    lines = [(line, stations) for line, stations in lines if stations and not line.restricted]
    assert len(lines) > 15
    for line, stations in lines:
        least = benchmark.least_squares(Problem.of(line), stations)
        assert least == brute_force.least_squares(line, stations), line


@pytest.mark.soak
def test_cpsat_proves_the_same_least_sums():
    for seed in range(10):
        line = generate(Shape(14, 0.5, "bimodal", 50), Overlay(), random.Random(seed))
        result, found = benchmark.smoothed(line)
        assert benchmark.cpsat_squares(line, result, 20, 1) == (found.squares_after, True)


@pytest.mark.soak
def test_the_benchmark_runs(data, capsys):
    assert benchmark.main([str(data), "--large=0", "--larger=1", "--time-limit=0.5"]) == 0
    assert "| generated, with enclaves | 60 | 60 | 60 |" in capsys.readouterr().out
