"""A manifest: a CSV that lists instance files, with their cycles and known optima."""

from dataclasses import dataclass

from ealb_core.model.errors import InputError, quote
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


@dataclass(frozen=True)
class ManifestRow:
    """One row."""

    file: Typed
    name: str
    cycle: Time | None
    known: Known
    max_stations: int | None


def read_manifest(source: Source, reading: Reading) -> list[ManifestRow] | None:
    """The rows, or None if the file is not a manifest."""
    if source.suffix not in TABLES:
        return None
    with in_file(source.name):
        text, _ = decode(source, reading.encoding)
        delimiter = next(
            (
                d
                for d, top in grid.tops(text).items()
                if d.strip(" ") and any(_is_header(row.cells) for row in top)
            ),
            None,
        )
        if delimiter is None or delimited.split(text, reading)[1] == 3:
            return None
        rows = grid.rows(text, delimiter)
        header = next(row for row in rows if _is_header(row.cells))
        columns: dict[str, int] = {}
        for column, name in enumerate(map(keyword, header.cells)):
            if name in ("file", "name", "cycle", "max_stations", *_OPTIMA):
                if name in columns:
                    raise InputError(f"the column {name} is repeated", place=header.place(column))
                columns[name] = column
        records = []
        for row in rows:
            if any(row.cells[len(header.cells) :]):
                raise InputError(
                    "the row has more cells than the header", place=f"line {row.number}"
                )
            records.append({name: row.cell(column) for name, column in columns.items()})
        texts = (record[key].text for record in records for key in _TIMES if key in record)
        numbers = Numbers(texts, "," if delimiter == ";" else ".")
        return [_listed(record, numbers) for record in records]


def _is_header(cells: list[str]) -> bool:
    return any(cell.casefold() == "file" for cell in cells)


def _listed(record: dict[str, Typed], numbers: Numbers) -> ManifestRow:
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
    return ManifestRow(record["file"], name, cycle, known, stations)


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
