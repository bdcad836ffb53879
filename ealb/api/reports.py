"""`ealb.report`: reporting on stored studies. Nothing here runs a solver or reads an instance."""

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from compare.judging.comparison import Comparison
from compare.judging.joining import join
from compare.statistics.groups import find_factors
from compare.storing.folder import Store
from ealb_core.garbage import without_garbage_collection
from ealb_core.model.errors import InputError, InputWarning

Folder = str | os.PathLike[str]


def report(
    folder: Folder,
    *others: Folder,
    out: Folder | None = None,
    by: str | Iterable[str] | None = None,
    shift: float | None = None,
) -> Comparison:
    """Write the report again from the results stored in `folder`, there or in `out`.

    With `others`, the studies are joined and judged together, and an `InputWarning` says if their
    limits or hardware differ. That report is written only if `out` is given.
    `by` names the factors to group by, and `shift` is that of the mean times, in seconds. Each
    replaces what the study was run with. Raises InputError if a folder holds no study, a factor is
    unknown, or the studies have different objectives.
    """
    from compare.reporting import caveats  # SciPy is slow to import

    folders = [Path(path) for path in (folder, *others)]
    target = None if out is None else Path(out)
    comparison = make_report(folders, target if others else target or folders[0], by, shift)
    if others:
        for warning in caveats.warnings(comparison):
            warnings.warn(warning, InputWarning, stacklevel=2)
    return comparison


@without_garbage_collection()  # the records of a large study are many
def make_report(
    folders: Sequence[Path],
    out: Path | None,
    by: str | Iterable[str] | None,
    shift: float | None,
    *,
    balances: bool = True,
) -> Comparison:
    """Judge the stored studies as one, and write its report to `out`, if that is given.

    The report needs no balance, and reading them takes half its time. Without `balances`, the
    results that are returned have none.
    """
    from compare.reporting.report import write_report  # Matplotlib is slow to import

    labels = _labels(folders)
    if out and (out / "runs.jsonl").exists() and [out.resolve()] != [f.resolve() for f in folders]:
        cause = "holds a study, whose own report this one would replace; name another --out"
        raise InputError(cause, file=str(out))
    studies = [_stored(folder, out or Path(), balances=balances) for folder in folders]
    comparison = studies[0] if len(studies) == 1 else join(dict(zip(labels, studies, strict=True)))
    plan = comparison.plan
    if by is not None:
        plan = replace(plan, by=find_factors(plan, [by] if isinstance(by, str) else by))
    if shift is not None:
        plan = replace(plan, shift=shift)
    comparison = replace(comparison, plan=plan)
    if out:
        write_report(comparison, out)
    return comparison


def _labels(folders: Sequence[Path]) -> list[str]:
    """The folders' names, with as many of the folders above as it takes to tell them apart."""
    resolved = [folder.resolve() for folder in folders]
    for position, path in enumerate(resolved):
        if path in resolved[:position]:
            raise InputError("is given twice", file=str(folders[position]))
    depth = 1
    while len({path.parts[-depth:] for path in resolved}) < len(resolved):
        depth += 1
    return ["/".join(path.parts[-depth:]) for path in resolved]


def _stored(folder: Path, out: Path, *, balances: bool) -> Comparison:
    """The study in `folder`, with its certificates' files as they are found from `out`."""
    plan, runs, records = Store(folder).read(balances=balances)
    try:
        way = Path(os.path.relpath(folder.resolve(), out.resolve()))
    except ValueError:  # on Windows, no way leads to another drive
        way = folder.resolve()
    records = [replace(r, file=(way / r.file).as_posix()) if r.file else r for r in records]
    return Comparison.of(plan, runs, records)
