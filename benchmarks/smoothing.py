"""How even `--smooth` makes the loads, beside exact answers and a CP-SAT model of the same sum.

It prints the two tables of "Even loads" in docs/benchmarks.md. The exact answers and the model
share no code with bnb/smoothing.
"""

import argparse
import csv
import functools
import itertools
import math
import random
import statistics
import sys
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path

import ealb
from benchmarks.tables import markdown
from ealb_core.model.graph import successors
from ealb_core.model.numbers import ceil_div
from ealb_core.solving.feasibility import why_infeasible
from ealb_core.solving.problem import Problem
from instances.generator import Overlay, Shape, generate

SMALL = 35  # operations, up to which Scholl's lines have a known least sum


def least_squares(problem: Problem, stations: int) -> Fraction:
    """The least sum by plain recursion, one operation at a time, with no bound and no restrictions.

    Times are doubled, so that a block can straddle a boundary by half a tick.
    """
    cycle, groups = 2 * problem.cycle, [problem.groups[g] for g in problem.group_of]

    @functools.cache
    def rest(placed: frozenset[int], now: int, load: int, first: int, closed: bool) -> Fraction:
        """`load` lies on the stations from `first` to the one that `now` is in or ends."""
        station = max(first, ceil_div(now, cycle) - 1)
        cost, found = Fraction(load**2, station - first + 1), []
        if station + 1 < stations:
            found.append(cost + rest(placed, (station + 1) * cycle, 0, station + 1, False))
        elif load and len(placed) == len(groups):
            return cost
        begun = {j for i in placed for j in groups[i].members} - placed
        for j in () if closed else begun or set(range(len(groups))) - placed:
            group, time = groups[j], 2 * problem.times[j]
            if placed >= set(problem.before[j]) and (begun or group.share_before or not load):
                done = placed | {j}
                ends_station = not group.share_after and done >= set(group.members)
                ends, boundary = [now + time], (station + 1) * cycle
                if group.straddle:  # it may wait, to end half a tick into the next station
                    ends.append(ceil_div(ends[0], cycle) * cycle + 1)
                for end in ends:
                    crosses = (group.straddle or not load) and end - time < boundary
                    if end <= (stations * cycle if crosses else boundary):
                        found.append(rest(done, end, load + problem.times[j], first, ends_station))
        return min(found, default=Fraction(10**30))

    return rest(frozenset(), 0, 0, 0, False) * Fraction(problem.instance.tick) ** 2


def cpsat_squares(
    line: ealb.Instance, start: ealb.Result, seconds: float, threads: int
) -> tuple[int | None, bool]:
    """The textbook model of a line without enclaves, with station windows and `start` as a hint.

    Returns the least sum that CP-SAT finds, or None, and whether it is proved.
    """
    from ortools.sat.python import cp_model

    assert start.balance and start.stations
    problem, stations = Problem.of(line), start.stations
    times, cycle, work = problem.times, problem.cycle, sum(problem.times)
    hint = {p.id: (p.station or 1) - 1 for p in start.balance}
    heads, tails = (_reach(arcs, times) for arcs in (problem.before, successors(problem.before)))
    model = cp_model.CpModel()
    on, place = [], []
    for j in range(len(times)):
        window = range(math.ceil(heads[j] / cycle) - 1, stations + 1 - math.ceil(tails[j] / cycle))
        on.append({k: model.new_bool_var("") for k in window})
        place.append(sum(k * x for k, x in on[j].items()))
        model.add_exactly_one(on[j].values())
        for k, x in on[j].items():
            model.add_hint(x, k == hint[problem.name(j)])
    for j, earlier in enumerate(problem.before):
        for i in earlier:
            model.add(place[i] <= place[j])
    # With the work fixed, the squares of the loads and of their deviations differ by a constant.
    mean, lightest, deviations, squares = work // stations, work - (stations - 1) * cycle, [], []
    for k in range(stations):
        deviations.append(model.new_int_var(max(0, lightest) - mean, cycle - mean, ""))
        squares.append(model.new_int_var(0, cycle**2, ""))
        load = sum(time * x[k] for time, x in zip(times, on, strict=True) if k in x)
        model.add(deviations[k] == load - mean)
        model.add_multiplication_equality(squares[k], [deviations[k]] * 2)
        hinted = sum(t for j, t in enumerate(times) if hint[problem.name(j)] == k) - mean
        model.add_hint(deviations[k], hinted)
        model.add_hint(squares[k], hinted**2)
    model.add(sum(deviations) == work - stations * mean)
    model.minimize(sum(squares))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, False
    total = sum((solver.value(deviation) + mean) ** 2 for deviation in deviations)
    return int(total * line.tick**2), status == cp_model.OPTIMAL


def _reach(arcs: Sequence[Sequence[int]], times: Sequence[int]) -> list[int]:
    """The time of each operation and of all that the arcs lead to from it."""

    @functools.cache
    def closure(j: int) -> frozenset[int]:
        return frozenset([j]).union(*map(closure, arcs[j]))

    return [sum(times[i] for i in closure(j)) for j in range(len(times))]


def read_lines(manifest: Path) -> Iterator[tuple[ealb.Instance, dict[str, str]]]:
    """Each line of a manifest, with its row."""
    with manifest.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            line = ealb.read(manifest.parent / row["file"], row.get("cycle") or None)
            yield line.replace(name=row.get("name") or line.name), row


def small_lines(count: int) -> Iterator[ealb.Instance]:
    """Generated lines of 6 to 12 operations, with enclaves of any kind and flags."""
    rng = random.Random(0)
    shapes = (Shape(rng.randint(6, 12), 0.6, "bimodal", 20) for _ in itertools.count())
    made = (generate(shape, Overlay(rng.randint(1, 3)), rng) for shape in shapes)
    return itertools.islice((line for line in made if not why_infeasible(line)), count)


def smoothed(line: ealb.Instance, seconds: float = 1) -> tuple[ealb.Result, ealb.Smoothing]:
    """The solver's result, and what smoothing makes of it."""
    result = ealb.solve(line, time_limit=seconds)
    found = ealb.smooth(line, result).smoothing
    assert found
    return result, found


def deviation(line: ealb.Instance, result: ealb.Result, squares: float) -> float:
    """The standard deviation of the loads, as a share of the cycle."""
    stations = result.stations or 1
    variance = squares / stations - (float(line.work) / stations) ** 2
    return math.sqrt(max(0, variance)) / float(line.cycle)


def summary(title: str, cases: Sequence[tuple[ealb.Instance, float | None]]) -> list[object]:
    """One row for these lines, each with its least sum if that is known."""
    runs = [(line, least, *smoothed(line)) for line, least in cases]
    known = [(least, found) for _, least, _, found in runs if least is not None]
    for least, found in known:
        if found.least and not math.isclose(found.squares_after, least):
            raise SystemExit(f"{title}: {found.squares_after} is called least, and {least} is")
    before = statistics.fmean(deviation(line, r, s.squares_before) for line, _, r, s in runs)
    after = statistics.fmean(deviation(line, r, s.squares_after) for line, _, r, s in runs)
    reached = sum(math.isclose(found.squares_after, least) for least, found in known)
    proved, longest = sum(s.least for *_, s in runs), max(s.seconds for *_, s in runs)
    figures = f"{before:.1%}", f"{after:.1%}", f"{longest:.2f}"
    return [title, len(runs), reached if known else "", proved, *figures]


def against_cpsat(line: ealb.Instance, seconds: float, threads: int) -> tuple[list[object], bool]:
    """One row, and whether ours is no worse. Sums are given above that of perfectly even loads."""
    result, found = smoothed(line, 10)
    theirs, proved = cpsat_squares(line, result, seconds, threads)
    share, rest = divmod(int(line.work), result.stations or 1)
    even = (int(line.work) + rest) * share + rest
    row = [
        line.name,
        len(line.operations),
        round(found.squares_before) - even,
        _marked(round(found.squares_after) - even, proved=found.least),
        f"{found.seconds:.2f}",
        "none" if theirs is None else _marked(theirs - even, proved=proved),
    ]
    return row, theirs is None or found.squares_after <= theirs


def _marked(value: int, *, proved: bool) -> str:
    return f"{value} (proved)" if proved else str(value)


def main(arguments: Sequence[str] | None = None) -> int:
    """Print both tables. The exit status is 1 if CP-SAT does better on a line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "data", type=Path, help="the folder of scholl-even.csv, scholl.csv and otto-1000.csv"
    )
    parser.add_argument("--small", type=int, default=60, help="generated lines with enclaves")
    parser.add_argument("--large", type=int, default=3, help="lines of 1,000 operations")
    parser.add_argument("--larger", type=int, default=10, help="Scholl's lines against CP-SAT")
    parser.add_argument("--time-limit", type=float, default=10, help="for CP-SAT")
    parser.add_argument("--threads", type=int, default=8, help="for CP-SAT")
    given = parser.parse_args(arguments)

    with_enclaves = [(line, ealb.solve(line).stations or 1) for line in small_lines(given.small)]
    large = [line for line, _ in read_lines(given.data / "otto-1000.csv")]
    sets: dict[str, Sequence[tuple[ealb.Instance, float | None]]] = {
        f"Scholl, up to {SMALL} operations": [
            (line, int(row["least_squares"]))
            for line, row in read_lines(given.data / "scholl-even.csv")
        ],
        "generated, with enclaves": [
            (line, float(least_squares(Problem.of(line), stations)))
            for line, stations in with_enclaves
        ],
        "Otto, 1,000 operations": [(line, None) for line in _spread(large, given.large)],
    }
    headings = "Lines", "Count", "At the least", "Proved", "Deviation before", "After", "Most s"
    rows = [summary(title, cases) for title, cases in sets.items() if cases]
    print(markdown(headings, rows), flush=True)

    scholl = [
        line for line, _ in read_lines(given.data / "scholl.csv") if len(line.operations) > SMALL
    ]
    runs = [
        against_cpsat(line, given.time_limit, given.threads)
        for line in _spread(scholl, given.larger)
    ]
    print("\nThe sum of squared loads, less that of perfectly even loads:\n")
    titles = "Line", "Operations", "Before", "Smoothed", "Seconds", "CP-SAT"
    print(markdown(titles, [row for row, _ in runs]))
    print(f"\nNo worse than CP-SAT on {sum(good for _, good in runs)} of {len(runs)}.")
    return int(not all(good for _, good in runs))


def _spread(lines: Sequence[ealb.Instance], count: int) -> list[ealb.Instance]:
    """So many, evenly spaced."""
    count = min(count, len(lines))
    return [lines[(2 * k + 1) * len(lines) // (2 * count)] for k in range(count)]


if __name__ == "__main__":
    sys.exit(main())
