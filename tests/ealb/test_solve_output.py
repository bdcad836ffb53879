import json
from dataclasses import replace

import pytest

import ealb
from ealb import Balance, Enclave, Instance, Operation, Result
from tests.cases import line

NAMED = Instance(
    10,
    [Operation("a", 3, name="[red]Weld[/]", zone="hot"), Operation("b", 25, min_station=3)],
    [Enclave("e", "indivisible", "b")],
)


@pytest.fixture
def shown(cli, tmp_path, monkeypatch):
    """What `ealb solve` makes of a result."""

    def run(instance, result, *options):
        ealb.write(instance, tmp_path / "t.yaml")
        monkeypatch.setattr(ealb, "solve", lambda *_, **__: result)
        return cli("solve", "t.yaml", *options)

    return run


def test_names_zones_empty_stations_and_shared_loads_are_shown(shown):
    result = Result("feasible", Balance.from_stations(NAMED, ["a", "", "b"]))
    out = shown(NAMED, result)[1]
    assert "1 enclave, 2 restrictions, total work 28" in out
    assert [" ".join(row.split()) for row in out.splitlines()[4:7]] == [
        "1 3 7 hot a [red]Weld[/]",
        "2 0 10 (empty)",
        "3 8.33 1.67 b e",
    ]
    assert "time 45 is when the last operation ends" in out
    printed = json.loads(shown(NAMED, result, "--json")[1])["operations"]
    assert [entry.get("name") for entry in printed] == ["[red]Weld[/]", None]


def test_a_back_ends_wrong_answer_fails_the_command_and_the_balance_is_still_given(shown, tmp_path):
    instance = line(5, [4, 3])
    result = replace(ealb.solve(instance, "bnb"), faults=["R1: overlap"], failure="R1: overlap")
    status, out, err = shown(instance, result, "--out", "r.csv")
    assert (status, "2 stations at cycle 5" in out, (tmp_path / "r.csv").exists()) == (
        1,
        True,
        True,
    )
    assert err == "error: the back end gave a wrong answer, which was not used: R1: overlap\n"


def test_an_undecided_line_is_not_called_infeasible(shown):
    status, out, _ = shown(NAMED, Result("unknown", None, 4, message="time limit"))
    assert (status, out.splitlines()[-1]) == (
        1,
        "no balance was found, and none is ruled out (time limit); lower bound 4; "
        "a higher --time-limit may decide it",
    )


@pytest.mark.parametrize(
    ("given", "bound", "meets", "text"),
    [
        (7, 7, True, "the least cycle, 7, meets the cycle 7 with 0 to spare"),
        (6, 7, False, "the least cycle, 7, does not meet the cycle 6"),
        (5, 6, False, "the best cycle found, 7, does not meet the cycle 5"),
        (6, 6, None, "the best cycle found, 7, does not meet the cycle 6; one that does is not"),
    ],
)
def test_a_least_cycle_is_held_against_the_cycle_given(shown, given, bound, meets, text):
    instance = line(given, [4, 3])
    result = ealb.solve(instance, "bnb", stations=1)
    result = replace(result, lower_bound=bound, status="optimal" if bound == 7 else "feasible")
    last = shown(instance, result, "--stations", 1)[1].splitlines()[-1]
    assert last.removesuffix(" ruled out") == text
    assert json.loads(shown(instance, result, "--json")[1])["meets_cycle"] is meets
