"""`make study`: the claims of section 6 on its rules and on storing states, measured."""

import argparse
import statistics
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import ealb
from benchmarks.tables import markdown
from instances.generator import Overlay, Shape, generate_set

VARIANTS = {
    "FIFO, dominance": "bnb:rule=fifo",
    "LIFO, fathoming": "bnb:rule=lifo",
    "LLB, both": "bnb:rule=llb",
    "DF/LLB, fathoming": "bnb:rule=dfllb",
    "FIFO, compiled": "bnb:rule=fifo,compiled=true",
    "LIFO, compiled": "bnb:rule=lifo,compiled=true",
    "LLB, compiled": "bnb:rule=llb,compiled=true",
    "DF/LLB, compiled": "bnb:rule=dfllb,compiled=true",
    "FIFO, both": "bnb:rule=fifo,fathoming=true",
    "LIFO, both": "bnb:rule=lifo,dominance=true",
    "DF/LLB, both": "bnb:rule=dfllb,dominance=true",
    "LLB, fathoming": "bnb:dominance=false",
    "LLB, dominance": "bnb:fathoming=false",
    "LLB, both, LIFO ties": "bnb:ties=lifo",
    "LLB, both, remember": "bnb:remember=true",
}
# Each measure turns the results of one variant on one size, and the optima, into a cell.
Measure = Callable[[Sequence[ealb.Result], Sequence[int | None]], str]


def _median(counter: str) -> Measure:
    return lambda results, _: (
        f"{statistics.median(r.counters.get(counter, 0) for r in results):,.0f}"
    )


MEASURES: dict[str, Measure] = {
    "Proved": lambda results, _: str(sum(r.proved for r in results)),
    "Found the optimum": lambda results, best: str(
        sum(r.stations == b for r, b in zip(results, best, strict=True))
    ),
    "Median milliseconds": lambda results, _: (
        f"{1000 * statistics.median(r.seconds for r in results):,.0f}"
    ),
    "Median states generated": _median("generated"),
    "Median peak list size": _median("peak_list"),
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Print a table for each measure. The exit status is that of `ealb compare`."""
    parser = argparse.ArgumentParser(prog="make study", description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[10, 15, 20, 30])
    parser.add_argument("--count", type=int, default=10, help="instances of each size")
    parser.add_argument("--time-limit", type=float, default=2)
    parser.add_argument("--set", default="standard", help="on which the two searches are timed")
    parser.add_argument("--steps", type=int, default=200_000, help="that each may take there")
    parser.add_argument("--out", type=Path, default=Path("results/study"))
    given = parser.parse_args(arguments)

    made = [
        instance
        for size in given.sizes
        for instance in generate_set(
            [Shape(size, 0.5)], Overlay(size // 7, (2, 3)), given.count, seed=0
        )
    ]
    # `bbr` runs too, to supply the optima and to hold every variant to them.
    comparison = ealb.compare(
        made, [*VARIANTS.values(), "bbr"], time_limit=given.time_limit, out=given.out
    )
    by_size = [[row for row in comparison.rows if row.subject.operations == n] for n in given.sizes]
    for title, measure in MEASURES.items():
        table = []
        for label, spec in VARIANTS.items():
            cells = (
                measure(
                    [row.runs[spec].result for row in rows],
                    [row.runs["bbr"].result.stations for row in rows],
                )
                for rows in by_size
            )
            table.append((label, *cells))
        print(markdown((title, *(f"{n} operations" for n in given.sizes)), table), end="\n\n")
    storage = _time_both_searches(given.set, given.steps, given.out / "storage")
    return comparison.exit_status or storage.exit_status


def _time_both_searches(instances: str, steps: int, out: Path) -> ealb.Comparison:
    """Print the states a second of the readable and the compiled LLB, over the very same steps."""
    specs = f"bnb:steps={steps}", f"bnb:steps={steps},compiled=true"
    comparison = ealb.compare(instances, specs, time_limit=120, memory_limit=4096, out=out)
    pairs = [[row.runs[spec].result for spec in specs] for row in comparison.rows]
    pairs = [pair for pair in pairs if pair[0].counters]  # an infeasible line has no search
    table = []
    for label, least in (("all", 0), ("with 10,000 states or more", 10_000)):
        chosen = [pair for pair in pairs if pair[0].counters["generated"] >= least]
        if rates := [[r.counters["generated"] / r.seconds for r in pair] for pair in chosen]:
            medians = (f"{statistics.median(column):,.0f}" for column in zip(*rates, strict=True))
            ratio = statistics.median(compiled / readable for readable, compiled in rates)
            table.append((label, len(chosen), *medians, f"{ratio:.1f}"))
    print(markdown(("Median states a second", "Lines", "Readable", "Compiled", "Ratio"), table))
    return comparison


if __name__ == "__main__":
    sys.exit(main())
