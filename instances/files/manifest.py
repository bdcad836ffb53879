"""Reading a manifest: a CSV that lists instance files, with their cycles, optima and factors.

`instances/sets` then reads each file that is listed, and `sets/manifests.py` writes manifests.
"""

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ealb_core.model.errors import InputError, InputWarning, quote
from ealb_core.model.instance import as_cycle, as_stations
from ealb_core.model.numbers import Time, exact
from instances.drafts.reading import Reading
from instances.drafts.source import Source
from instances.drafts.text import decode
from instances.drafts.values import NOTHING, Numbers, Typed, at, keyword
from instances.files.known import Known, Optimum
from instances.files.readers import TABLES, in_file
from instances.tables import delimited, grid

_OPTIMA = ("stations", "time", "least_cycle")
_TIMES = ("cycle", "time", "least_cycle")
_OWN_COLUMNS = ("file", "name", "cycle", "max_stations", *_OPTIMA)  # any other is a factor
_ALL_OF_A_TASK_TABLE = 3  # headings for ids, times and relations
_INSTANCE_FILE = re.compile(r"\w\.(ya?ml|alb|in2)\b", re.IGNORECASE)

# Headings as papers print them over optima and bounds, and over the names of instances.
_LIKE_AN_OPTIMUM = re.compile(
    r"[mc]\*|[lu]b|opt|optim(um|al)(_\w+)?|best(_known)?|bks|(lower|upper)_bound"
)
_LIKE_AN_INSTANCE = ("graph", "instance", "problem", "file_name", "filename", "path")


@dataclass(frozen=True)
class ManifestRow:
    """One instance: its file, the question that is asked of it, and what is known of it."""

    file: Typed
    name: str
    cycle: Time | None
    known: Known
    max_stations: int | None
    factors: Mapping[str, str | Time]  # the other columns that this row fills


def read_manifest(source: Source, reading: Reading) -> list[ManifestRow] | None:
    """The rows, or None if the file is not a manifest. Raises `InputError` for a bad cell."""
    if source.suffix not in TABLES:
        return None
    with in_file(source.name):
        text, _ = decode(source, reading.encoding)
        delimiter = _delimiter(text)
        if delimiter is None or _is_task_table(text, reading):
            return None
        rows = grid.rows(text, delimiter)
        header = next(row for row in rows if _is_header(row.cells))
        columns: dict[str, int] = {}
        for column, name in enumerate(map(keyword, header.cells)):
            if name in columns and name in _OWN_COLUMNS:
                raise InputError(f"the column {name} is repeated", place=header.place(column))
            if name in columns:
                _warn(source, f"the column {quote(name)} is repeated, and only the first is used")
            elif name:
                columns[name] = column
        records = []
        for row in rows:
            if any(row.cells[len(header.cells) :]):
                cause = "the row has more cells than the header"
                raise InputError(cause, place=f"line {row.number}")
            records.append({name: row.cell(column) for name, column in columns.items()})

        unused = [
            quote(header.cells[c]) for n, c in columns.items() if _LIKE_AN_OPTIMUM.fullmatch(n)
        ]
        if unused and not set(_OPTIMA) & set(columns):
            _warn(
                source,
                f"{', '.join(unused)}: not used as optima, but only kept as factors; known optima "
                "go in a column `stations`, `time` or `least_cycle`",
            )
        mark = "," if delimiter == ";" else "."
        numbers = Numbers((r[key].text for r in records for key in _TIMES if key in r), mark)
        factors = {
            name: _factor_values([record[name].text for record in records], mark)
            for name in columns
            if name not in _OWN_COLUMNS
        }
        return [_listed(record, numbers, factors) for record in records]


def lacks_file_column(source: Source, reading: Reading) -> InputError | None:
    """The error for a table that is no task table, if it looks like a list of instances."""
    if source.suffix not in TABLES:
        return None
    with in_file(source.name):
        tops = grid.tops(decode(source, reading.encoding)[0])
    for row in (row for d, top in tops.items() if d.strip(" ") for row in top[:3]):
        headings = list(map(keyword, row.cells))
        has_optima = any(h == "stations" or _LIKE_AN_OPTIMUM.fullmatch(h) for h in headings)
        is_named = any(heading in _LIKE_AN_INSTANCE for heading in headings)
        if has_optima and (is_named or {"name", "cycle"} <= set(headings)):
            return InputError(
                "looks like a list of instances, and a manifest needs a column `file` with each "
                "one's path. To compare with published results, name them as a `table` in a study "
                "file",
                file=source.name,
            )
    return None


def _delimiter(text: str) -> str | None:
    """The one under which an early row has the heading `file`."""
    for delimiter, top in grid.tops(text).items():
        if delimiter.strip(" ") and any(_is_header(row.cells) for row in top):
            return delimiter
    return None


def _is_task_table(text: str, reading: Reading) -> bool:
    """A task table may have a column `file`, and a manifest's factors may have its headings."""
    if _INSTANCE_FILE.search(text[:10_000]):
        return False
    return delimited.split(text, reading)[1] == _ALL_OF_A_TASK_TABLE


def _is_header(cells: Sequence[str]) -> bool:
    return any(cell.casefold() == "file" for cell in cells)


def _factor_values(texts: Sequence[str], mark: str) -> dict[str, str | Time]:
    """What each text of a column stands for: numbers if all are numbers, and otherwise itself."""
    given = [text for text in texts if text.casefold() not in NOTHING]
    numbers = Numbers(given, mark)
    try:
        if given:
            return {text: exact(numbers.read(text, "a factor"), "a factor") for text in given}
    except InputError:
        pass
    return {text: text for text in texts if text.strip("-–—")}  # `none` can be a factor's level


def _listed(
    record: dict[str, Typed], numbers: Numbers, factors: Mapping[str, Mapping[str, str | Time]]
) -> ManifestRow:
    if not record["file"].text:
        raise InputError("the file is missing", place=record["file"].place)
    given = {key: cell for key, cell in record.items() if cell.text.casefold() not in NOTHING}
    cycle = None
    if "cycle" in given:
        with at(given["cycle"].place):
            cycle = as_cycle(numbers.read(given["cycle"].text, "the cycle"))
    known = Known(*(_optimum(given.get(key), key, numbers) for key in _OPTIMA))
    stations = None
    if "max_stations" in given:
        with at(given["max_stations"].place):
            stations = as_stations(numbers.read(given["max_stations"].text, "max_stations"))
    name = given["name"].text if "name" in given else ""
    own = {key: of[record[key].text] for key, of in factors.items() if record[key].text in of}
    return ManifestRow(record["file"], name, cycle, known, stations, own)


def _optimum(cell: Typed | None, column: str, numbers: Numbers) -> Optimum:
    if cell is None:
        return None
    if cell.text.casefold() == "infeasible":
        return "infeasible"
    with at(cell.place):
        what = f"the known value of {column}"
        value = exact(numbers.read(cell.text, what), what)
        if value <= 0 or (column == "stations" and not isinstance(value, int)):
            raise InputError(f"{what} cannot be {quote(cell.text)}")
    return value


def _warn(source: Source, text: str) -> None:
    warnings.warn(f"{source.name}: {text}", InputWarning, stacklevel=3)
