"""`make publish`: our best balance and certified bound for each line of some sets."""

import argparse
import csv
import io
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from benchmarks.tables import markdown
from compare.judging.comparison import Comparison, ResultRow
from compare.reporting import wording
from compare.reporting.tables import as_text
from compare.running.request import StudyRequest
from compare.running.study import read_instances, run_study
from compare.storing.records import Allowance, Conditions
from ealb.messages import say
from ealb.terminal.progress import counter
from ealb_core.answers.result import Objective, Status
from ealb_core.model.errors import InputError, printable
from ealb_core.model.limits import MB
from ealb_core.model.numbers import Time, plain
from instances.files.saving import write_file

_SUMMARY = (
    *("Set", "Lines", "Proved", "Certified", "Solving s", "Certifying s"),
    *("Slowest to solve", "Slowest to certify", "Largest certificate"),
)
_OPEN = ("Line", "Best balance", "Solver's bound", "Certified bound", "Manifest", "Note")
_NOTE = (
    "Certified counts optima and infeasible lines. Certifying s is writing plus verifying, for the "
    "certificates that are kept; a certificate's size is that of its compressed file."
)


def lines_csv(comparison: Comparison) -> str:
    """One row a line."""
    text = io.StringIO()
    records = [_record(row, comparison.plan.conditions.objective) for row in comparison.rows]
    writer = csv.DictWriter(text, list(records[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    return text.getvalue()


def _record(row: ResultRow, objective: Objective) -> dict[str, object]:
    results, kept = [run.result for run in row.runs.values()], row.certificate
    values = [r.value for r in results] + [kept.established.value if kept else None]
    denied = any(r.status is Status.INFEASIBLE for r in results)
    listed = getattr(row.subject.known, objective)
    return {
        "name": as_text(row.subject.name),
        "operations": row.subject.operations,
        "max_stations": row.subject.max_stations or "",
        "objective": objective,
        "best": _figure(min(filter(None, values), default="infeasible" if denied else None)),
        "bound": _figure(max(filter(None, (r.lower_bound for r in results)), default=None)),
        "certified_bound": _figure(kept.established.lower_bound) if kept else "",
        "manifest": _figure(listed),
        "proved": str(_proved(row)).lower(),
        "certified": str(row.certified).lower(),
        "seconds": f"{_solving(row):.3f}",
        "write_seconds": f"{kept.write_seconds:.3f}" if kept else "",
        "verify_seconds": f"{kept.verify_seconds:.3f}" if kept else "",
        "bytes": kept.size if kept else "",
        "certificate": kept.file if kept else "",
        "note": as_text("; ".join(row.reasons) or row.uncertified),
    }


def _figure(value: Time | str | None) -> str:
    return "" if value is None else value if isinstance(value, str) else plain(value)


def _proved(row: ResultRow) -> bool:
    return any(run.result.proved and not run.faults for run in row.runs.values())


def _solving(row: ResultRow) -> float:
    return sum(run.result.seconds for run in row.runs.values())


def _summary_row(name: str, comparison: Comparison) -> list[object]:
    rows = comparison.rows
    solving = {row.subject.name: _solving(row) for row in rows}
    kept = {row.subject.name: row.certificate for row in rows if row.certificate}
    certifying = {line: record.seconds for line, record in kept.items()}
    return [
        name,
        len(rows),
        sum(map(_proved, rows)),
        sum(row.certified for row in rows),
        f"{sum(solving.values()):.1f}",
        f"{sum(certifying.values()):.1f}",
        _most(solving, "s"),
        _most(certifying, "s"),
        _most({line: record.size / MB for line, record in kept.items()}, "MB"),
    ]


def _most(amounts: Mapping[str, float], unit: str) -> str:
    line = max(amounts, key=amounts.__getitem__, default=None)
    return "-" if line is None else f"{amounts[line]:.2f} {unit} ({line})"


def page(studies: Mapping[str, Comparison]) -> str:
    """The summary of each set, and each line whose optimum is not certified."""
    parts = [markdown(_SUMMARY, [_summary_row(*study) for study in studies.items()]), _NOTE]
    for name, comparison in studies.items():
        objective = comparison.plan.conditions.objective
        rows = [row for row in comparison.rows if not row.certified or row.reasons]
        keys = ("name", "best", "bound", "certified_bound", "manifest", "note")
        cells = [[_record(row, objective)[key] or "-" for key in keys] for row in rows]
        parts += [
            f"## {printable(name)}",
            f"{wording.conditions(comparison)}. Verdicts: {wording.verdicts(comparison)}.",
            markdown(_OPEN, cells) if cells else "No line is open.",
        ]
    return "\n\n".join(parts) + "\n"


def _study(
    manifest: str, given: argparse.Namespace, taken: Sequence[str]
) -> tuple[str, Comparison]:
    options = {name: value for name, value in vars(given).items() if name != "solver"}
    options |= {"sets": manifest, "solvers": given.solver or "bbr"}
    request = StudyRequest(certify=True).overridden(options)
    found, conditions = read_instances(request)
    name, objective = Path(manifest).resolve().stem, conditions.objective
    if objective is Objective.TIME or (objective is Objective.CYCLE and not name.endswith("cycle")):
        name += f"-{objective}"
    if name in taken:
        raise InputError("has the same name as an earlier set", file=manifest)
    request = replace(request, out=given.out / name)
    with counter(f"runs and certificates of {name}") as progress:
        return name, run_study(request, found, conditions, say, progress)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run or resume each set, and write its table. The exit status is that of `ealb compare`."""
    parser = argparse.ArgumentParser(prog="make publish", description=__doc__)
    parser.add_argument("sets", nargs="+", metavar="SET", help="a manifest, or any other set")
    parser.add_argument("--solver", action="append", metavar="SPEC", help="default: bbr")
    parser.add_argument("--objective", help="default: stations, or cycle if a set asks for it")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--memory-limit", type=float, default=Conditions.memory_limit)
    parser.add_argument("--certify-time-limit", type=float, default=Allowance.time_limit)
    parser.add_argument("--certify-memory-limit", type=float, default=Allowance.memory_limit)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--scheduler", metavar="ADDRESS")
    parser.add_argument("--fresh", action="store_true", help="repeat what is already stored")
    parser.add_argument("--out", type=Path, default=Path("results/publish"))
    given = parser.parse_args(arguments)

    studies: dict[str, Comparison] = {}
    statuses = []
    for manifest in given.sets:
        try:
            name, comparison = _study(manifest, given, list(studies))
        except InputError as error:
            say(f"error: {error}")
            statuses.append(2)
            continue
        except KeyboardInterrupt:
            say(f"Interrupted. What is done is stored in {given.out}; the same command resumes.")
            return 130
        studies[name] = comparison
        write_file(given.out / f"{name}.csv", lines_csv(comparison))
        write_file(given.out / f"{name}.md", page({name: comparison}))
        write_file(given.out / "summary.md", page(studies))
        for message in (*(run.failure for run in comparison.errors), *comparison.plan.unreadable):
            say(f"error: {message}")
        statuses.append(comparison.exit_status)
    if studies:
        print(page(studies))
    return 1 if 1 in statuses else max(statuses)


if __name__ == "__main__":
    sys.exit(main())
