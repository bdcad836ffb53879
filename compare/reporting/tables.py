"""The results as CSV, and the summary as Markdown and LaTeX. Users' names stay text in each."""

import csv
import io
import re
from collections.abc import Sequence

from compare.judging.comparison import Comparison, ResultRow
from compare.judging.proofs import proved_by
from compare.reporting import wording
from compare.storing.records import Run
from ealb_core.model.errors import printable
from ealb_core.model.numbers import Time, plain

_COLUMNS = (
    *("instance", "solver", "status", "stations", "time", "lower_bound", "seconds", "verdict"),
    *("objective", "operations", "wall_seconds", "cpu_seconds", "peak_memory_mb", "message"),
    *("cycle", "max_stations", "certified", "proved_by", "evidence", "failure"),
    *("preparation_seconds", "back_end_seconds", "certified_bound", "certificate", "left_out"),
)
_LATEX = str.maketrans(
    {char: f"\\{char}" for char in "&%$#_{}"}
    | {char: f"{{{char}}}" for char in "[]*"}  # after \\ they would be read as its arguments
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)


def results_csv(comparison: Comparison) -> str:
    """One row an instance and solver. Each solver counter has a column after the fixed ones."""
    pairs = [(row, run) for row in comparison.rows for run in row.runs.values()]
    counters = list(dict.fromkeys(name for _, run in pairs for name in run.result.counters))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*_COLUMNS, *(f"count_{printable(name)}" for name in counters)])
    for row, run in pairs:
        result, usage = run.result, run.usage
        values = (result.stations, result.time, result.lower_bound)
        writer.writerow(
            [
                as_text(row.subject.name),
                as_text(result.solver),
                result.status,
                *map(_number, values),
                f"{result.seconds:.6f}",
                row.verdict,
                result.objective,
                row.subject.operations,
                f"{usage.wall_seconds:.6f}",
                f"{usage.cpu_seconds:.6f}",
                f"{usage.peak_memory_mb:.1f}",
                as_text("; ".join(run.faults) or result.message),
                _number(result.cycle),
                _number(row.subject.max_stations),
                *_proof_cells(row, run),
                as_text("; ".join(row.subject.left_out)),
                *(result.counters.get(name, "") for name in counters),
            ]
        )
    return text.getvalue()


def _proof_cells(row: ResultRow, run: Run) -> list[str]:
    phases, certificate = run.result.phases, row.certificate
    return [
        str(row.backs(run)).lower(),
        as_text(proved_by(run)),
        as_text(wording.evidence(row)),
        as_text(run.result.failure),
        *(f"{phases[name]:.6f}" if name in phases else "" for name in ("preparation", "back end")),
        _number(certificate.established.lower_bound if certificate else None),
        as_text(certificate.file if certificate else ""),
    ]


def summary_markdown(comparison: Comparison) -> str:
    """The summary tables, with the conditions above them and the verdicts below."""
    table = _markdown_table([wording.SUMMARY_HEADINGS, *wording.summary_rows(comparison)])
    parts = [f"{wording.conditions(comparison)}.", table, wording.SUMMARY_NOTE]
    if proofs := wording.proof_table(comparison):
        parts += [_markdown_table(proofs), wording.PROOF_NOTE]
    parts += [f"Verdicts: {wording.verdicts(comparison)}.", *wording.doubts(comparison)]
    parts += [wording.certificates(comparison)] * wording.has_certificates(comparison)
    parts += map(_markdown, [*wording.caveats(comparison), *wording.paper_validation(comparison)])
    return "\n\n".join(parts) + "\n"


def _markdown_table(table: Sequence[Sequence[str]]) -> str:
    head, *rows = ([_markdown(cell) for cell in row] for row in table)
    rule = ["---", *("---:" for _ in head[1:])]
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *rows))


def summary_latex(comparison: Comparison) -> str:
    """The summary as a `tabular` that needs no package."""
    head, *rows = (
        " & ".join(cell.translate(_LATEX) for cell in row) + r" \\"
        for row in (wording.SUMMARY_HEADINGS, *wording.summary_rows(comparison))
    )
    notes = (wording.conditions(comparison), wording.SUMMARY_NOTE, *wording.caveats(comparison))
    lines = [f"% {note}" for note in notes]
    lines += [
        r"\begin{tabular}{lrrrrr}",
        r"\hline",
        head,
        r"\hline",
        *rows,
        r"\hline",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _number(value: Time | None) -> str:
    return "" if value is None else plain(value)


def as_text(text: str) -> str:
    """A spreadsheet would run a cell that begins like a formula, unless an apostrophe leads."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _markdown(text: str) -> str:
    escaped = re.sub(r"[\\`*_\[\]|~$]", r"\\\g<0>", text)
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
