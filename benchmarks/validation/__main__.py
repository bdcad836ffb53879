"""Validate the paper's algorithm and its model on the bundled sets, and print the conclusions."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from benchmarks.validation import studies, variants
from benchmarks.validation.studies import SEARCHES, STUDIES, Study
from certificates import prover
from compare.judging.comparison import Comparison
from compare.judging.paper import Agreement, agreements
from compare.judging.verdicts import Verdict
from compare.running.host import isolated
from compare.running.local import sharing_hosts
from compare.solvers import registry
from ealb.messages import say
from ealb_core.model.errors import printable

_FAILURES_SHOWN = 2  # for each part
_VARIANTS_SECONDS = 300.0  # they take a few, unless a fault keeps a search from ending


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the studies and the variants. The exit status is 1 if any of them falls short."""
    parser = argparse.ArgumentParser(
        prog="make compare",
        description=__doc__,
        epilog="Any other option goes to each `ealb compare --strict`.",
        allow_abbrev=False,
    )
    parser.add_argument("--out", type=Path, default=Path("results"))
    given, options = parser.parse_known_args(arguments)
    prover.warm_up(say)  # here, where the notice of a one-time compilation is seen at once
    registry.load("bnb:compiled=true").warm_up(say)

    passed = []
    with sharing_hosts():
        for study in STUDIES:
            comparison = studies.run(study, given.out, options)
            passed.append(_show(_conclusion(study, comparison), comparison.strict_failures))
    passed.append(_show(*_try_the_variants()))
    print(f"\nThe validation {'passes' if all(passed) else 'FAILS'}.")
    folders = ", ".join(f"{study.folder}/" for study in STUDIES if study.folder)
    print(f"The tables are in {given.out / 'report.html'}, and beside it in {folders}.")
    return 0 if all(passed) else 1


def _conclusion(study: Study, comparison: Comparison) -> list[str]:
    rows = comparison.rows
    agreed = sum(row.verdict is Verdict.AGREE for row in rows)
    certified = f", and {sum(row.certified for row in rows)} are certified" if study.certify else ""
    lines = [f"{study.title}: {agreed} of the {len(rows)} lines of {study.set} agree{certified}."]
    if count := agreements(comparison):
        feasible = count.total() - count[Agreement.SHARED]
        lines.append(
            "  The algorithm and both encodings of the model (CP-SAT and MIP) each prove "
            f"{count[Agreement.AGREE]} of {feasible}."
        )
    runs = [(row, row.runs[spec]) for row in rows for spec in SEARCHES if spec in row.runs]
    if runs:
        right = [run for row, run in runs if not (row.is_wrong(run) or run.failure)]
        stopped = sum(not run.result.proved for run in right)
        lines.append(
            f"  {len(right)} of {len(runs)} runs of FIFO, LIFO, LLB and DF/LLB are right; "
            f"{stopped} of them were cut short."
        )
    return lines


def _try_the_variants() -> tuple[list[str], list[str]]:
    """They run in a child, so that a crash or an endless loop is a failure like any other."""
    title = f"{len(variants.VARIANTS)} variants of the search"
    ended = isolated(variants.failures, _VARIANTS_SECONDS, None)
    if ended.answer is None:
        return [f"{title}:"], [f"Their process gave no answer: {ended.failure}."]
    count, failures = ended.answer
    sound = f"{count - len(failures):,} of {count:,} runs are right"
    return [f"{title}: {sound}, and the same when compiled."], failures


def _show(conclusion: Sequence[str], failures: Sequence[str]) -> bool:
    """Print one part's outcome, and give whether it passed."""
    lines = [*conclusion, *(f"  FAILED: {text}" for text in failures[:_FAILURES_SHOWN])]
    if len(failures) > _FAILURES_SHOWN:
        lines.append(f"  And {len(failures) - _FAILURES_SHOWN} more failures.")
    print("\n".join(map(printable, lines)), flush=True)
    return not failures


if __name__ == "__main__":
    sys.exit(main())
