"""How long `ealb report` takes for 2,000 and for 20,000 stored runs.

    python -m benchmarks.reporting

The studies are made up, from a fixed seed, with all that a report has to work on: eight solvers,
a balance and progress in every run, a published table, factors and a few wrong answers. The seconds
are those of the whole command, from its start: reading, judging, statistics, plots and files.
"""

import argparse
import random
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from compare.storing.folder import Store
from compare.storing.records import (
    Conditions,
    Factor,
    Origin,
    Plan,
    ProgressPoint,
    Run,
    Slot,
    SolverKind,
    Subject,
    Unchecked,
    Usage,
)
from ealb_core.answers.balance import Balance, Placement
from ealb_core.answers.result import Result, Status
from instances.files.known import Known

# Each solver's name, and its time as a multiple of the fastest's.
SOLVERS = {
    "bbr": 1.0,
    "bbr:threads=2": 1.05,
    "bnb": 60.0,
    "bnb:rule=fifo,compiled=true": 8.0,
    "cpsat": 15.0,
    "mip": 120.0,
    "my_package.heuristics.solve": 4.0,
    "printed": 30.0,
}
_WRONG, _PUBLISHED = "my_package.heuristics.solve", "printed"
_SIZES = (20, 50, 100, 200)
_TIME_LIMIT = 10.0
_MOST_SECONDS, _MOST_GROWTH = 20, 12  # the targets for 20,000 runs


def store_made_up_study(folder: Path, instances: int, seed: int = 0) -> None:
    """Store a study of `SOLVERS` on so many instances, with no report."""
    rng = random.Random(seed)
    plan = Plan(
        subjects=[_subject(number) for number in range(instances)],
        solvers=dict.fromkeys(SOLVERS, ""),
        conditions=Conditions(time_limit=_TIME_LIMIT),
        origins={_PUBLISHED: Origin(SolverKind.PUBLISHED, "table.csv", "table")},
        by=("operations", "order_strength"),
    )
    balances = {size: Balance(Placement(i, i, i + 1, 1) for i in range(size)) for size in _SIZES}
    folder.mkdir(parents=True, exist_ok=True)
    store = Store(folder)
    store.write_plan(plan)
    for slot in plan.slots():
        store.append(_run(slot, balances[slot.subject.operations], rng))


def _subject(number: int) -> Subject:
    size, strength = _SIZES[number % len(_SIZES)], Decimal(100 + number * 37 % 800) / 1000
    factors: dict[str, Factor] = {"operations": size, "order_strength": strength}
    name = f"n{size}-{number}"
    return Subject(name, name, size, Known(), factors=factors, computed=tuple(factors))


def _run(slot: Slot, balance: Balance, rng: random.Random) -> Run:
    name, size = slot.solver, slot.subject.operations
    hardness = random.Random(slot.subject.name).lognormvariate(0, 1.5) * (size / 500) ** 2
    seconds = round(min(SOLVERS[name] * hardness * rng.lognormvariate(0, 0.6), _TIME_LIMIT), 6)
    proved = seconds < _TIME_LIMIT
    value = bound = size // 4
    if not proved:
        value, bound = value + rng.randrange(2), bound - 1
    elif name == _WRONG and rng.random() < 0.01:
        value = bound = value + 1
    result = Result(Status.UNKNOWN, instance=slot.subject.name, solver=name)
    if name == _PUBLISHED:
        return Run(slot, result, unchecked=Unchecked(value, bound, proved, seconds=seconds))
    result = replace(
        result,
        status=Status.OPTIMAL if proved else Status.FEASIBLE,
        balance=balance,
        stations=value,
        lower_bound=bound,
        seconds=seconds,
        counters={"nodes": int(seconds * 1e5 / SOLVERS[name])},
        proved_by="search" if proved else "",
    )
    progress = [
        ProgressPoint(round(seconds / 3**steps, 6), value + steps - 1, bound - 1)
        for steps in range(5, 0, -1)
    ]
    usage = Usage(seconds, seconds, 10.0, {"python": "3"}, {"cpu": "made up"})
    return Run(slot, result, usage=usage, progress=progress)


def _report_seconds(folder: Path) -> float:
    began = time.perf_counter()
    command = [sys.executable, "-m", "ealb", "report", str(folder)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began


def main() -> int:
    """Print the seconds. The exit status is 1 if a target is missed."""
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--repeat", type=int, default=3, help="report the least of so many times")
    repeat = parser.parse_args().repeat
    seconds = {}
    with tempfile.TemporaryDirectory(prefix="ealb-") as scratch:
        for runs in (2_000, 20_000):
            folder = Path(scratch, str(runs))
            store_made_up_study(folder, runs // len(SOLVERS))
            seconds[runs] = min(_report_seconds(folder) for _ in range(repeat))
            print(f"{runs:6} runs: {seconds[runs]:5.1f} s", flush=True)
    growth = seconds[20_000] / seconds[2_000]
    print(f"Ten times the runs take {growth:.1f} times as long.")
    return 0 if growth <= _MOST_GROWTH and seconds[20_000] <= _MOST_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())
