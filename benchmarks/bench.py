"""`make bench`: our solvers beside the peer, in one run."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import ealb
from benchmarks.tables import markdown
from ealb_core.model.errors import printable

PEER = "benchmarks.didp.cabs"


def table(comparison: ealb.Comparison) -> str:
    """Proved counts, total seconds, and how many times faster than the peer each solver is."""
    peer = next(summary for summary in comparison.summaries if summary.solver == PEER)
    rows = [
        (
            "didp-cabs" if summary is peer else summary.solver,
            f"{summary.proved} of {summary.runs}",
            f"{summary.total_seconds:.1f}",
            f"{peer.total_seconds / summary.total_seconds:.1f}",
        )
        for summary in comparison.summaries
    ]
    return markdown(("Solver", "Proved", "Total s", "Speed-up on didp-cabs"), rows)


def main(arguments: Sequence[str] | None = None) -> int:
    """Give each set a table and a report. The exit status is that of `ealb compare`."""
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    parser.add_argument("sets", nargs="+", metavar="SET")
    parser.add_argument("--solver", action="append", metavar="SPEC", help="default: bbr")
    parser.add_argument("--objective", default="stations")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--repeat", type=int, default=1)
    parser.add_argument("--resume", action="store_true", help="keep the runs that are stored")
    parser.add_argument("--out", type=Path, default=Path("results/bench"))
    given = parser.parse_args(arguments)

    statuses = []
    for name in given.sets:
        folder = given.out / Path(name).stem
        print("\n" + printable(f"{name}, {given.time_limit:g} s each, into {folder}"), flush=True)
        try:
            comparison = ealb.compare(
                name,
                [*(given.solver or ["bbr"]), PEER],
                given.objective,
                given.time_limit,
                repeat=given.repeat,
                out=folder,
                fresh=not given.resume,  # timings compare only within one run
            )
        except ealb.InputError as error:
            print(printable(f"error: {error}"), file=sys.stderr)
            statuses.append(2)
            continue
        print(table(comparison))
        for row in comparison.disagreements:
            print(printable(f"disagree: {row.subject.name}: {'; '.join(row.reasons)}"))
        for message in (
            *(run.failure for run in comparison.errors),
            *comparison.plan.unreadable,
        ):
            print(printable(f"error: {message}"))
        statuses.append(comparison.exit_status)
    return 1 if 1 in statuses else max(statuses)


if __name__ == "__main__":
    sys.exit(main())
