"""`make engine`: this checkout's `bbr` beside an earlier revision's, or beside other keys.

The two take each line in turn, so that a slow spell of the machine hits both.
"""

import argparse
import csv
import io
import json
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from benchmarks.tables import markdown
from compare.reporting.tables import as_text
from ealb.messages import say
from ealb_core.model.errors import InputError, printable
from ealb_core.model.instance import Instance
from instances.drafts.reading import Reading
from instances.files.saving import write_file
from instances.files.writer import to_yaml
from instances.generator import Overlay, overlay_set
from instances.sets import read_set

ROOT = Path(__file__).parents[1]

# Runs in the contender's own checkout, whose layout may differ, so it uses only `ealb`'s functions.
_SERVER = """
import json, os, sys, time
sys.path.insert(0, os.getcwd())
import ealb
solver, objective, limit = sys.argv[1:]
ealb.solve(ealb.read("quick/gearbox"), solver)
print(flush=True)

def progress(value, bound):
    if value is not None and not balanced:
        balanced.append(time.monotonic() - start)

for name in sys.stdin:
    line, balanced = ealb.read(name[:-1]), []
    start = time.monotonic()
    result = ealb.solve(line, solver, objective, float(limit), progress=progress)
    first = min([*balanced, result.seconds]) if result.value else 0
    figures = result.value or 0, result.lower_bound or 0, result.seconds, first
    print(json.dumps([result.proved, *map(float, figures)]), flush=True)
"""


class EngineRun(NamedTuple):
    """One contender on one line. Without a balance, `value` and `first_balance` are 0."""

    proved: bool
    value: float
    bound: float
    seconds: float
    first_balance: float  # seconds


class Contender:
    """A process that solves one file after another."""

    def __init__(self, stack: ExitStack, checkout: Path, *arguments: str) -> None:
        command = [sys.executable, "-c", _SERVER, *arguments]
        pipe = subprocess.PIPE
        started = subprocess.Popen(command, cwd=checkout, stdin=pipe, stdout=pipe, text=True)
        self._process = stack.enter_context(started)
        self._reply()

    def start(self, file: Path) -> None:
        """Have it begin to solve the line in this file."""
        print(file, file=self._process.stdin, flush=True)

    def finish(self) -> EngineRun:
        """Wait for the outcome. Raises `InputError` if the process has stopped."""
        return EngineRun(*json.loads(self._reply()))

    def _reply(self) -> str:
        if reply := self._process.stdout and self._process.stdout.readline():
            return reply
        raise InputError("a contender has stopped, with the error above")


def table(names: Sequence[str], runs: Sequence[Sequence[EngineRun]]) -> str:
    """Each contender's totals, for the whole set and for its two halves.

    The gaps are those of the lines that got a balance, and so is the slowest first balance.
    """
    parts = {"all": runs, "1st, 3rd, …": runs[::2], "2nd, 4th, …": runs[1::2]}
    rows = [
        (
            f"{name}, {part}",
            f"{sum(run.proved for run in own)} of {len(own)}",
            f"{sum(run.value - run.bound for run in own if run.value):g}",
            f"{sum(run.seconds for run in own):.1f}",
            f"{sum(run.value > 0 for run in own)}",
            f"{max(run.first_balance for run in own):.2f}",
        )
        for part, pairs in parts.items()
        for name, own in zip(names, zip(*pairs, strict=True), strict=False)
    ]
    totals = "Proved", "Gaps summed", "Seconds", "With a balance", "Slowest first balance, s"
    return markdown(("Contender and lines", *totals), rows)


def contradict(first: EngineRun, second: EngineRun) -> bool:
    """Whether one's balance is better than the other's bound."""
    return 0 < first.value < second.bound or 0 < second.value < first.bound


def _lines(name: str, enclaves: int) -> list[tuple[str, Instance]]:
    found = read_set([name], Reading())
    if found.unreadable:
        raise found.unreadable[0]
    lines = {entry.name: entry.instance for entry in found.entries}
    if enclaves:
        return list(zip(lines, overlay_set(lines, Overlay(enclaves), 1, 0), strict=True))
    return list(lines.items())


def _checkout(revision: str, folder: Path) -> Path:
    git = subprocess.run(["git", "archive", revision], cwd=ROOT, capture_output=True, check=False)
    if git.returncode:
        raise InputError(git.stderr.decode(errors="replace").strip(), place="--against")
    with tarfile.open(fileobj=io.BytesIO(git.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return folder


def _race(pair: Sequence[Contender], file: Path, at_once: bool) -> Iterator[EngineRun]:
    for together in [pair] if at_once else [[one] for one in pair]:
        for contender in together:
            contender.start(file)
        yield from (contender.finish() for contender in together)


def _measure(given: argparse.Namespace, stack: ExitStack) -> int:
    scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    other = _checkout(given.against, scratch / "other") if given.against else ROOT
    names = [given.against or "bbr", given.solver]
    pair = [
        Contender(stack, checkout, solver, given.objective, str(limit))
        for checkout, solver, limit in (
            (other, "bbr", given.other_time_limit or given.time_limit),
            (ROOT, given.solver, given.time_limit),
        )
    ]
    status = 0
    for name in given.sets:
        text, runs = io.StringIO(), []
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(["line", "contender", *EngineRun._fields])
        for title, line in _lines(name, given.enclaves):
            write_file(scratch / "line.yaml", to_yaml(line))
            runs.append(both := list(_race(pair, scratch / "line.yaml", given.at_once)))
            for who, run in zip(names, both, strict=True):
                writer.writerow([as_text(title), as_text(who), *run])
            if contradict(*both):
                say(f"disagree: {title}: {both}")
                status = 1
        write_file(given.out / f"{Path(name).stem}.csv", text.getvalue())
        print(f"\n{printable(name)}\n\n{table(names, runs)}", flush=True)
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    """Give each set a table, and a CSV file of its runs. Exits with 1 if the two disagree."""
    parser = argparse.ArgumentParser(prog="make engine", description=__doc__)
    parser.add_argument("sets", nargs="+", metavar="SET")
    parser.add_argument("--against", metavar="REVISION", help="default: this checkout's plain bbr")
    parser.add_argument("--solver", default="bbr", metavar="SPEC")
    parser.add_argument("--objective", default="stations", choices=["stations", "time", "cycle"])
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--other-time-limit", type=float, help="for plain bbr, if it differs")
    parser.add_argument("--enclaves", type=int, default=0, help="lay so many over each line")
    parser.add_argument("--at-once", action="store_true", help="run the two on a core each")
    parser.add_argument("--out", type=Path, default=Path("results/engine"))
    try:
        with ExitStack() as stack:
            return _measure(parser.parse_args(arguments), stack)
    except InputError as error:
        say(f"error: {error}")
        return 2


if __name__ == "__main__":
    sys.exit(main())
