"""Objective `time` by cases, forced on for small lines, and with faults planted."""

import math
import random

import pytest

import ealb
from bnb.bbr import timed
from bnb.bbr.bound.root import RootBounds
from bnb.bbr.reduce.reduction import as_line
from bnb.bbr.search import workers
from bnb.bbr.search.beam import Beam, Effort
from bnb.bbr.timed import cases, cuts, endings
from bnb.bbr.timed.cuts import Cut
from ealb import Enclave, Instance, Operation
from ealb_core.solving.feasibility import why_infeasible
from ealb_core.solving.problem import Problem
from tests import oracle
from tests.bnb.test_bbr import by_the_paper, never, reduced
from tests.cases import hard, line, restricted_instances, sizes
from tests.certificates.lines import with_restrictions
from tests.planting import plant


def crossing(rng, most):
    """A line on which most enclaves can be cut, and some can end it."""
    size, cycle = rng.randint(3, most), rng.choice([5, 10, 23, 100])
    homes = rng.choices(rng.choice(["--AB", "-AAAB", "--ABCD", "AABBC"]), k=size)
    enclaves = {}
    for home in sorted(set(homes) - {"-"}):
        members = [i for i in range(size) if homes[i] == home]
        block = rng.random() < (0.9 if len(members) == 1 else 0.25)
        kind, sharing = "indivisible" if block else "divisible", rng.choices([1, 0], [4, 1], k=2)
        enclaves[home] = Enclave(home, kind, members, *map(bool, sharing), block)
    density = rng.choice([0, 0.1, 0.3])
    operations = [
        Operation(
            i, rng.randint(cycle // 5, cycle), [j for j in range(i) if rng.random() < density]
        )
        for i in range(size)
    ]
    instance = Instance(cycle, operations, enclaves.values())
    return crossing(rng, most) if why_infeasible(instance) else instance


@pytest.fixture
def by_cases(monkeypatch):
    """Solve by the cases alone, each divided as far as it can be. `asked` gets their cuts."""
    asked, take = [], cases.CaseSearch._take_a_turn

    def take_a_turn(search, case, question):
        if not case.questions and (parts := search._parts(case)):
            search._new += parts
        else:
            asked.append(case.cuts)
            take(search, case, question)

    monkeypatch.setattr(timed, "_give_a_turn", lambda *_: None)
    monkeypatch.setattr(timed, "_TRIAL", 10**12)
    monkeypatch.setattr(timed, "lifting_pays", lambda _: True)
    monkeypatch.setattr(cases.CaseSearch, "_take_a_turn", take_a_turn)
    monkeypatch.setattr(cases.CaseSearch, "sample", lambda _: 0)
    monkeypatch.setattr(cases, "_FINENESS", 1)
    monkeypatch.setattr(cuts, "_MOST_CUTS", 30)

    def solve(instance):
        result = ealb.solve(instance, "bbr", "time")
        return result.status, result.value

    solve.asked = asked
    return solve


@sizes(60, 200)
def test_the_cases_alone_match_the_papers_algorithm(by_cases, count):
    rng = random.Random(count)
    for instance in (crossing(rng, 9) for _ in range(count)):
        assert by_cases(instance) == ("optimal", by_the_paper(instance, "time")), instance
    kinds = {(len(group) > 1, cut.span) for one in by_cases.asked for group, cut in one.items()}
    assert kinds >= {(False, 0), (False, 1), (True, 1), (True, 2)}


@sizes(30, 100)
def test_and_the_brute_force_under_restrictions(by_cases, count):
    rng = random.Random(count)
    crossed = [with_restrictions(crossing(rng, 6), rng) for _ in range(count)]
    for instance in [*crossed, *restricted_instances("cases", count // 3, 6)]:
        best = oracle.optimum(instance, "time")
        assert by_cases(instance) == ("optimal" if best else "infeasible", best), instance
    assert any(by_cases.asked)


@pytest.mark.parametrize("threads", [1, 2])
@sizes(25, 80)
def test_so_do_all_three_searches_in_the_shortest_turns(monkeypatch, threads, count):
    for name, steps in (("_STATIONS_FIRST", 0), ("_HEAD_START", 0), ("_TRIAL", 5000)):
        monkeypatch.setattr(timed, name, steps)
    monkeypatch.setattr(workers, "_PACE", 10**-6)
    monkeypatch.setattr(cases, "_TURN", 1)
    monkeypatch.setattr(cases, "_FIRST_TURN", 1)
    rng = random.Random(count)
    for instance in (crossing(rng, 12) for _ in range(count)):
        result = ealb.solve(instance, f"bbr:threads={threads}", "time")
        assert (result.status, result.value) == ("optimal", by_the_paper(instance, "time")), (
            instance
        )


def test_a_together_list_can_keep_a_closing_enclave_from_ending_the_line(by_cases):
    # If a came last, c would lie between it and b, and the three are longer than the cycle.
    closing = Enclave("e", "divisible", ["a"], True, False)
    instance = line(10, [2, 2, 9], {"c": "b"}, [closing]).replace(together=[["a", "b"]])
    assert by_cases(instance) == ("optimal", 19)


def test_a_pass_that_can_prove_nothing_narrows_and_one_that_can_does_not():
    def run(size, width, steps):
        found = reduced(hard(size), timed=True).line
        root, effort = RootBounds(found, True), Effort(width, 10**9, 2**28, steps)
        forward, target = root.directions[0], size * found.cycle
        beam = Beam(forward, forward.guide(root.weights, 0), target, effort, None)
        assert beam.run(never)
        assert not beam.out_of_memory
        return beam.exhaustive, beam.counts["expanded"]

    assert run(60, 300, 1)[1] < run(60, 300, math.inf)[1] / 4
    assert run(22, 10**5, 1) == run(22, 10**5, math.inf)
    assert run(22, 10**5, 1)[0]


def test_an_enclaves_cuts_leave_out_those_that_others_cover():
    enclave = Enclave("e", "divisible", list("abc"), True, True)
    found, _ = as_line(Problem.of(line(10, [7, 4, 5], {"c": "a"}, [enclave])))
    [listed] = cuts.first_cuts(found).values()
    # The order a, b, c also gives (7, 2, 5), and a, c, b gives (7, 2, 4). (7, 1, 9) covers both.
    assert [cut[:3] for cut in listed] == [(7, 1, 9), (4, 2, 5)]


@pytest.mark.parametrize("time", [2, 3, 5, 6, 100])
def test_the_ranges_of_a_block_have_each_head_once(time):
    parts = cuts.narrower(Cut(1, 1, 1), time)
    heads = [head for cut in parts for head in range(cut.head, time - cut.tail + 1)]
    assert heads == list(range(1, time))


# The module, its sound text, and what replaces that.
PLANTS = {
    "no closing enclave ends the line": (endings, "if not line.later[group[-1]]", "if False"),
    "a closing enclave closes the last station": (endings, "&= ~CLOSES", "&= -1"),
    "the filler is a tick longer": (endings, "[*line.times, time]", "[*line.times, time + 1]"),
    "a block always crosses": (
        cuts,
        "[*crossing, Cut(time, 0, 0, group)]",
        "crossing or [Cut(1, 0, 0, group)]",
    ),
    "a range loses its last head": (cuts, "time - (end - 1)", "time - max(low, end - 2)"),
    "one spare station holds head and tail": (
        *(cuts, "too_long <= other.span - self.span", "too_long <= 2 * (other.span - self.span)"),
    ),
    "an enclave has one order": (cuts, "itertools.permutations(group)", "[tuple(group)]"),
    "a cut adds no station": (cuts, "sum(2 - cut.span", "sum(1 - cut.span"),
    "a line with windows is cut": (cuts, "[] if line.has_windows else ", ""),
}


@pytest.mark.parametrize("name", PLANTS)
def test_a_planted_fault_is_caught(by_cases, monkeypatch, name):
    plant(monkeypatch, *PLANTS[name])
    rng = random.Random(0)

    def is_wrong(instance):
        if "windows" in name:
            instance = with_restrictions(instance, rng)
        best = (
            oracle.optimum(instance, "time")
            if instance.restricted
            else by_the_paper(instance, "time")
        )
        return best and by_cases(instance) != ("optimal", best)

    assert any(is_wrong(crossing(rng, 6 if "windows" in name else 8)) for _ in range(600))
