"""Manifests for the Scholl and Otto sets, from the archives at assembly-line-balancing.de.

The cycles, numbers of stations and known optima all come from the workbooks in those archives.
"""

import io
import os
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePath

import openpyxl

from ealb_core.model import limits
from ealb_core.model.errors import InputError, InputWarning, quote
from instances.drafts.source import Source
from instances.sets.manifests import to_csv
from instances.sets.places import Archive, Disk, Place, is_left_by_a_tool

Sheet = list[list[str]]

_OTTO_NAME = re.compile(r"instance_n=(\d{1,5})_(\d{1,5})(?:\.alb)?", re.IGNORECASE)
# The samples of docs/benchmarks.md: a manifest's ending, and which instances it takes.
_SAMPLES = {"": 5, "-all": 1}
_SAMPLES_OF_1000 = {"": 25, "-fifth": 5, "-all": 1}
# For each of Scholl's sheets: the manifest, its two columns, and what precedes the given number.
_SCHOLL_SHEETS = {
    "salbp1": ("scholl.csv", "cycle", "stations", ""),
    "salbp2": ("scholl-cycle.csv", "max_stations", "least_cycle", "m"),
}
_NESTING = 2  # Otto's archive holds an archive for each size


@dataclass
class Benchmarks:
    """What to write, by path within the folder."""

    instances: dict[str, bytes] = field(default_factory=dict)
    manifests: dict[str, list[dict[str, str]]] = field(default_factory=dict)

    def files(self) -> dict[str, bytes]:
        """The instance files as they came, and the manifests."""
        return self.instances | {name: to_csv(rows) for name, rows in self.manifests.items()}


def from_downloads(paths: Iterable[Path]) -> Benchmarks:
    """The sets in these archives, or in the folders that they were unpacked into.

    Raises `InputError` for one that is damaged, or that holds nothing of either set.
    """
    found, sheets = Benchmarks(), list[tuple[str, Sheet]]()
    otto: dict[tuple[int, int], str] = {}
    for path in paths:
        if not os.path.exists(path):
            raise InputError("there is no such file or folder", file=str(path))
        count = 0
        for source in _sources(Disk(), Disk.files(path) if os.path.isdir(path) else [path]):
            count += 1
            name = PurePath(source.name).name
            if source.suffix == ".xlsx":
                sheets += _sheets(source)
                continue
            if numbers := _OTTO_NAME.fullmatch(name):
                size, number = map(int, numbers.groups())
                file = otto[size, number] = f"otto/n{size}-{number}.alb"
            else:
                file = f"scholl/{name.upper()}"
            if found.instances.setdefault(file, source.data) != source.data:
                raise InputError("differs from another file of that name", file=source.name)
        if not count:
            raise InputError("holds nothing of the Scholl set or of the Otto sets", file=str(path))
    if not found.instances:
        raise InputError("there are only workbooks; give the archives that they came in")
    if graphs := [file for file in found.instances if file.startswith("scholl/")]:
        found.manifests |= _scholl(graphs, sheets)
    found.manifests |= _otto(otto, sheets)
    return found


def _sources(place: Place, paths: Iterable[PurePath], depth: int = 0) -> Iterator[Source]:
    """The graphs, Otto's instances (not their permutations) and the workbooks."""
    for path in paths:
        suffix = path.suffix.lower()
        if is_left_by_a_tool(path):
            continue
        if suffix == ".zip" and depth < _NESTING:
            with Archive(place.load(path) if depth else Path(path)) as archive:
                yield from _sources(archive, archive.files(), depth + 1)
        elif suffix == ".xlsx" or _OTTO_NAME.fullmatch(path.name) or _is_graph(path.name):
            yield place.load(path)


def _is_graph(name: str) -> bool:
    return bool(re.fullmatch(r"[\w-]+\.in2", name, re.IGNORECASE))


def _sheets(source: Source) -> list[tuple[str, Sheet]]:
    """Each sheet's title, and its rows as text."""
    try:
        with warnings.catch_warnings(), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            warnings.simplefilter("ignore")  # of styles and extensions, which we do not read
            if sum(member.file_size for member in archive.infolist()) > limits.WORKBOOK_BYTES:
                raise ValueError(f"it unpacks to over {limits.WORKBOOK_BYTES // limits.MB} MB")
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            return [
                (sheet.title, [list(map(_text, row)) for row in sheet.values if any(row)])
                for sheet in book.worksheets
            ]
    except Exception as error:  # a damaged file can fail anywhere in zipfile, expat or openpyxl
        raise InputError(f"is not a readable workbook: {quote(error)}", file=source.name) from None


def _scholl(
    files: Sequence[str], sheets: Sequence[tuple[str, Sheet]]
) -> dict[str, list[dict[str, str]]]:
    """A row of the workbook has a graph's name, what is given, and the optimum or its range."""
    by_file = {_key(PurePath(file).name): file for file in files}
    graphs = {_key(PurePath(file).stem): file for file in files}
    for _, rows in sheets:  # the first sheet lists each file beside the name that the others use
        graphs |= {_key(r[1]): by_file[_key(r[0])] for r in rows if r[1:] and _key(r[0]) in by_file}

    manifests: dict[str, dict[str, dict[str, str]]] = {}
    for title, rows in sheets:
        if not (layout := _SCHOLL_SHEETS.get(_key(title)[:6])):
            continue
        manifest, given_as, optimum_as, mark = layout
        lacking = []
        for graph, given, optimum, *_ in (r for r in rows if r[2:] and r[0] and r[1].isdecimal()):
            if not (file := graphs.get(_key(graph))):
                lacking.append(graph)
                continue
            name = f"{PurePath(file).stem.lower()}-{mark}{given}"
            row = {"name": name, "file": file, given_as: given, **_optimum(optimum_as, optimum)}
            if manifests.setdefault(manifest, {}).setdefault(name, row) != row:
                raise InputError(f"has two different optima for {name}", place=f"sheet {title}")
        if lacking:
            names = ", ".join(map(quote, dict.fromkeys(lacking)))
            _warn(f"sheet {title}: left out {len(lacking)} rows, as there is no graph {names}")
    if not manifests:
        raise InputError(
            "Scholl's .IN2 files have no cycles, and no workbook lists any for them; give the "
            "whole archive, with 'SALBP data sets.xlsx'"
        )
    return {manifest: list(rows.values()) for manifest, rows in manifests.items()}


def _otto(
    files: Mapping[tuple[int, int], str], sheets: Sequence[tuple[str, Sheet]]
) -> dict[str, list[dict[str, str]]]:
    """Each instance has its cycle in its file, and its optimum in a row of a workbook."""
    optima = dict(pair for _, rows in sheets for pair in _otto_optima(rows))
    manifests: dict[str, list[dict[str, str]]] = {}
    for (size, number), file in sorted(files.items()):
        known = _optimum("stations", optima.get((size, number), ""))
        for ending, every in (_SAMPLES_OF_1000 if size == 1000 else _SAMPLES).items():
            if number % every == 0:
                rows = manifests.setdefault(f"otto-{size}{ending}.csv", [])
                rows.append({"name": PurePath(file).stem, "file": file, **known})
    for size in sorted({size for size, _ in files} - {size for size, _ in optima}):
        _warn(f"no workbook has the optima of Otto's instances of {size} operations")
    return manifests


def _otto_optima(rows: Sheet) -> Iterator[tuple[tuple[int, int], str]]:
    """By size and number: the optimum, or else its bounds."""
    headings: list[str] = []
    for row in rows:
        if "noofstationsinoptimum" not in headings:
            headings = list(map(_key, row))
            continue
        cells = dict(zip(headings, row, strict=False))
        if numbers := _OTTO_NAME.fullmatch(cells.get("filename", "")):
            optimum = cells.get("noofstationsinoptimum", "")
            if not optimum.isdecimal() or cells.get("optimumfound1foryes", "1") != "1":
                ends = (cells.get(f"{e}boundonthenumberofstations", "") for e in ("lower", "upper"))
                optimum = f"[{','.join(ends)}]"
            yield (int(numbers[1]), int(numbers[2])), optimum


def _optimum(column: str, text: str) -> dict[str, str]:
    """A bare number is a known optimum, and so are equal bounds. An open one is like `[32,33]`."""
    ends = re.findall(r"\d+", text)
    if len(ends) == 2 and ends[0] == ends[1]:
        return {column: ends[0], "published_range": ""}
    return {
        column: text if text.isdecimal() else "",
        "published_range": "..".join(ends) if len(ends) == 2 else "",
    }


def _text(value: object) -> str:
    whole = isinstance(value, float) and value.is_integer()
    return "" if value is None else f"{value:.0f}" if whole else str(value).strip()


def _key(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", text.lower())


def _warn(text: str) -> None:
    warnings.warn(text, InputWarning, stacklevel=3)
