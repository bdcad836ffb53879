"""`make scaling`: how the time and memory of `bbr` grow with the number of operations."""

import argparse
import statistics
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import ealb
from benchmarks.tables import markdown
from instances.generator import Overlay, Shape, generate_set

FAMILIES = (("bimodal", False), ("bimodal", True), ("middle", False))


def main(arguments: Sequence[str] | None = None) -> int:
    """Print a row for each family and size. The exit status is that of `ealb compare`."""
    parser = argparse.ArgumentParser(prog="make scaling", description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100, 200, 500, 1000])
    parser.add_argument("--count", type=int, default=5, help="instances of each family and size")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--out", type=Path, default=Path("results/scaling"))
    given = parser.parse_args(arguments)

    cells = {}
    for times, enclaves in FAMILIES:
        family = times + " with enclaves" * enclaves
        for size in given.sizes:
            overlay = Overlay(size // 20 * enclaves)
            made = generate_set([Shape(size, 0.4, times, 1000)], overlay, given.count, seed=0)
            cells[family, size] = [replace(one, name=f"{family} {one.name}") for one in made]
    everything = [instance for made in cells.values() for instance in made]
    comparison = ealb.compare(
        everything, "bbr", time_limit=given.time_limit, out=given.out, fresh=True
    )

    by_name = {row.subject.name: row.runs["bbr"] for row in comparison.rows}
    rows = []
    for (family, size), made in cells.items():
        runs = [by_name[instance.name] for instance in made]
        proved = sum(run.result.proved for run in runs)
        seconds = statistics.median(run.result.seconds for run in runs)
        memory = max(run.usage.peak_memory_mb for run in runs)
        gap = statistics.fmean(run.result.gap or 0 for run in runs)
        rows.append(
            (
                family,
                size,
                f"{proved} of {len(runs)}",
                f"{seconds:.2f}",
                f"{memory:.0f}",
                f"{gap:.1%}",
            )
        )
    print(markdown(("Times", "Operations", "Proved", "Median s", "Most MB", "Mean gap"), rows))
    return comparison.exit_status


if __name__ == "__main__":
    sys.exit(main())
