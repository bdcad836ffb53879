"""The statistics, held to examples that can be worked by hand."""

import math
from decimal import Decimal

import numpy as np
import pytest
from pytest import approx

from compare.judging.summary import shifted_geometric_mean
from compare.reporting import caveats, conclusion
from compare.reporting.contents import Contents
from compare.statistics.groups import group_by, ranges
from compare.statistics.noise import by_seed
from compare.statistics.progress import horizon, mean_progress
from compare.statistics.ratios import ratio_of_means, solver_pairs
from compare.storing.records import ProgressPoint
from tests.compare.made_up import answer, count, optimum, program, published, study, subject

STOPPED = answer("feasible", 4, 3, seconds=10)


@pytest.mark.parametrize(
    ("seconds", "shift", "mean"), [([1, 7], 1, 3), ([2, 8], 0, 4), ([0, 1], 0, 0.001)]
)
def test_the_shifted_geometric_mean(seconds, shift, mean):
    assert shifted_geometric_mean(seconds, shift) == approx(mean)


def test_with_no_shift_the_interval_is_the_paired_t_interval_of_the_logarithms():
    """Gosset's hours of extra sleep, as logarithms: the mean difference is 1.58 (0.70 to 2.46)."""
    first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]
    second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]
    ratio = ratio_of_means(np.exp(second), np.exp(first), 0)
    assert np.log(ratio) == approx([1.58, 0.7001, 2.4599], abs=1e-4)
    assert ratio.significant


def test_with_a_shift_the_standard_error_is_the_jackknifes():
    """The means are 3 and 1. Without one instance, the ratio is 7 or 1: an error of log(7) / 2."""
    ratio = ratio_of_means([1, 7], [1, 1], 1)
    factor = math.exp(12.7062 * math.log(7) / 2)  # t for one degree of freedom
    assert ratio == approx((3, 3 / factor, 3 * factor), rel=1e-4)
    assert not ratio.significant


def test_the_interval_holds_the_true_ratio_in_about_95_of_100_studies():
    rng = np.random.default_rng(1)
    hardness = rng.lognormal(0, 1.5, (1000, 40))
    slow, fast = (times * hardness * rng.lognormal(0, 0.5, hardness.shape) for times in (2, 1))
    truth = ratio_of_means(slow.ravel(), fast.ravel(), 1).value
    found = [ratio_of_means(one, other, 1) for one, other in zip(slow, fast, strict=True)]
    assert 925 <= sum(ratio.low <= truth <= ratio.high for ratio in found) <= 975


def test_a_pair_is_compared_where_both_ran_and_one_proved_and_never_with_a_table():
    subjects = [*map(subject, "abc"), subject("d", left_out={"bnb": "restricted"})]
    answers = {
        "bbr": [optimum(4, 1), optimum(4, 2.5), STOPPED, optimum(4, 0.1)],
        "bnb": [optimum(4, 4), STOPPED, STOPPED],
        "printed": [count(4, optimal=True, seconds=0.1)] * 4,
    }
    [pair] = solver_pairs(study(answers, subjects, origins={"printed": published()}, shift=0))
    assert (pair.solver, pair.baseline, pair.instances, pair.at_limit) == ("bnb", "bbr", 2, 1)
    assert (pair.ratio, pair.reversed().ratio) == (approx((4, 4, 4)), approx((0.25,) * 3))


def test_without_a_limit_only_what_both_proved_counts_and_one_instance_gives_no_interval():
    answers = {"bbr": [optimum(4, 1)] * 2, "bnb": [optimum(4, 3), STOPPED]}
    [pair] = solver_pairs(study(answers, time_limit=None))
    assert (pair.ratio.value, pair.instances) == (approx(3), 1)
    assert (pair.ratio.has_interval, pair.reversed().ratio.significant) == (False, False)


@pytest.mark.parametrize(("seconds", "noise"), [([2, 4.1, 6], False), ([2, 1.5, 3], True)])
def test_the_conclusion_says_if_a_difference_may_be_noise(seconds, noise):
    answers = {"bnb": [optimum(4, s) for s in seconds], "bbr": [optimum(4, s) for s in (1, 2, 3)]}
    [sentence] = conclusion.performance(Contents(study(answers)))
    assert sentence.startswith("bbr proved 3 of 3. Next is bnb")
    assert ("may be noise" in sentence) == noise


def test_a_shift_far_above_the_times_draws_a_note():
    answers = {"bbr": [optimum(4, 0.003)] * 2, "bnb": [optimum(4, 0.02)] * 2}
    [note] = caveats.notes(study(answers))
    assert (note.endswith("Try --shift 0.001."), caveats.notes(study(answers, shift=0.001))) == (
        True,
        [],
    )


def test_the_distance_is_from_the_best_value_that_nothing_contradicts():
    subjects = [subject("a", 8), subject("b"), subject("c"), subject("d")]
    answers = {
        "my.heuristic": [answer("feasible", 10), *[answer("feasible", 6)] * 2, answer("unknown")],
        "bbr": [answer("feasible", 9), answer("feasible", 5), optimum(6), optimum(3)],
        "theirs": [count(12), count(4), count(2), count(3)],
    }
    comparison = study(answers, subjects, origins={"theirs": program()})
    assert [row.best_known for row in comparison.rows] == [8, 4, 6, 3]
    heuristic, _, theirs = comparison.summaries
    assert (heuristic.mean_distance, heuristic.at_best, heuristic.no_value) == (0.25, 1, 1)
    assert (theirs.mean_distance, theirs.at_best) == (approx(0.5 / 3), 2)


def test_a_mean_gap_that_leaves_runs_out_is_marked():
    answers = {"bbr": [STOPPED, answer("infeasible")], "bnb": [STOPPED, answer("unknown")]}
    table = Contents(study(answers)).summary_table()
    assert [row[table.headings.index("Mean gap")] for row in table.rows] == ["25.00%", "25.00%*"]


def _with_progress(*points):
    return {"progress": [ProgressPoint(*point) for point in points]}


def test_the_primal_integral_is_the_area_under_the_gap():
    """1 s with no value, 2 s at 8 (gap 1/2), 2 s at 5 (gap 1/5), and then the optimum 4."""
    finishes = optimum(4, 5, run=_with_progress((1, 8, 2), (3, 5, 2)))
    # Its value of 4 is never delivered, and its bound of 9 is false.
    boasts = answer("feasible", 5, 2, 6, run=_with_progress((1, 4, 9)))
    comparison = study({"bbr": [finishes, boasts], "bnb": [optimum(4)] * 2})
    [progress] = mean_progress(comparison)
    primal, dual = [1 + 2 / 2 + 2 / 5, 6 + 4 / 5], [1 + 4 / 2, 6 + 4 / 2]
    assert (progress.solver, horizon(comparison)) == ("bbr", 10)
    assert progress.value.integral(10) == approx(np.mean(primal))
    assert progress.bound.integral(10) == approx(np.mean(dual))
    assert progress.value.at(np.array([0.5, 1, 4, 9])) == approx([1, 0.75, 0.6, 0.1])


def test_each_seed_has_its_figures_and_the_median_run_goes_by_value():
    runs = [answer("feasible", value, seconds=s) for value, s in ((5, 3), (4, 2), (6, 1))]
    comparison = study({"my.heuristic": runs}, [subject("a")], seeds=[7, 8, 9])
    found = [(seed, summary.mean_distance) for seed, summary in by_seed(comparison)]
    assert found == [(7, 0.25), (8, 0), (9, 0.5)]
    assert comparison.summaries[0].mean_distance == 0.25


def test_a_run_that_gives_up_early_does_not_lower_the_median_time():
    runs = [optimum(4, 1), optimum(4, 5), answer("unknown", seconds=0.1)]
    assert study({"bbr": runs}, [subject("a")], repeat=3).summaries[0].total_seconds == 5
    assert study({"bbr": runs[:2]}, [subject("a")], repeat=2).summaries[0].total_seconds == 3


@pytest.mark.parametrize(
    ("costs", "warning"),
    [
        (
            [(2, 0.6), (1, 0.46), (5, 4.9)],
            "Starved of CPU: 2 runs of bbr got 30% to 46% of a core.",
        ),
        ([(0.1, 0.03)] * 5, "Starved of CPU: 5 runs of bbr got 30% of a core."),
        ([(0.1, 0.03)] * 5 + [(10, 10)], None),
        ([(0.1, 0.03), (0.004, 0.001), (5, 4.5), (2, 3.9), (2, 0)], None),
    ],
)
def test_runs_that_were_starved_of_cpu_draw_a_warning(costs, warning):
    comparison = study({"bbr": [optimum(4, seconds, cpu=cpu) for seconds, cpu in costs]})
    found = [text.partition(" Unless")[0] for text in caveats.warnings(comparison)]
    assert found == ([warning] if warning else [])


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ("20 50 100 1000", [20, 50, 100, 1000]),
        ("0.21 0.3 0.59 0.6", ["0.2 to 0.3", "0.3 to 0.4", "0.5 to 0.6"]),
        ("0 0.2 0.85 1", ["0 to 0.2", "0.2 to 0.4", "0.8 to 1"]),
        ("0.41 0.42", ["0.4 to 0.5"]),
        ("20 21 22 23 24 25 26 27 28 29 40", ["20 to 24", "25 to 29", "40 to 44"]),
        (
            "7 8 9 11 21 25 28 45 70 297 1000",
            ["5 to 9", "10 to 19", "20 to 49", "50 to 99", "200 to 499", "1000 to 1999"],
        ),
    ],
)
def test_computed_values_are_put_in_round_ranges(values, expected):
    numbers = [Decimal(word) if "." in word else int(word) for word in values.split()]
    assert list(dict.fromkeys(ranges(numbers).values())) == expected


def test_a_stated_value_is_a_group_of_its_own():
    stated = ["n100", Decimal("0.25"), "n20", Decimal("0.25"), 10]
    subjects = [subject(f"s{i}", factors={"f": value}) for i, value in enumerate(stated)]
    subjects += [
        subject(value, factors={"f": Decimal(value)}, computed=("f",)) for value in ("0.33", "0.31")
    ]
    comparison = study({"bbr": [optimum(4)] * 8}, [subject("without"), *subjects])
    assert [(group.label, group.summaries[0].runs) for group in group_by(comparison, "f")] == [
        ("0.25", 2),
        ("0.3 to 0.4", 2),
        ("10", 1),
        ("n20", 1),
        ("n100", 1),
        ("not stated", 1),
    ]
