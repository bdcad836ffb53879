"""Reading an instance from a file of any format. docs/formats.md describes each.

`contents` tells the format and hands the file to its reader, and `build` makes the instance. Every
fault is an `InputError` that names the file, and every doubt an `InputWarning`.
"""

import os
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePath

from ealb_core.answers.balance import Balance
from ealb_core.model.errors import InputError, InputWarning
from ealb_core.model.instance import Instance
from instances.drafts.draft import Draft
from instances.drafts.reading import Reading
from instances.drafts.source import Source, load
from instances.drafts.text import decode, warn_of_guess
from instances.files import benchmarks, document
from instances.tables.cells import delimited
from instances.tables.columns.pairs import pair_header
from instances.tables.grid import Sheet
from instances.tables.pipeline import TableReading
from instances.tables.questions import UnsettledError
from instances.tables.roles import repeated_roles
from instances.tables.try_answers import settle
from instances.tables.words.station_labels import assigned

DOCUMENTS = (".yaml", ".yml", ".json")
TABLES = (".csv", ".tsv")
WORKBOOKS = (".xlsx", ".xlsm")
SUFFIXES = (*DOCUMENTS, *TABLES, *WORKBOOKS, ".alb", ".in2", ".txt")

_AMPL = re.compile(r"^[ \t]*(param|set)\b[^;=]{0,200}:=", re.M)
_DOCUMENT_KEY = re.compile(r"""^[ \t{]*["']?operations["']?[ \t]*:|"operations"\s*:""", re.I | re.M)


class UnknownFormatError(InputError):
    """Neither the name nor the content says what the file is."""


class _UnknownTableError(UnsettledError, UnknownFormatError):
    """Questions about a text that only has the look of a table."""


@dataclass(frozen=True)
class Found:
    """An instance, and what its table has beside it."""

    instance: Instance
    passed_over: tuple[str, ...] = ()  # the headings of the filled columns that are not used
    assignment: dict[str, range] | None = None  # by id, from the column with the role `station`


def read(path: str | os.PathLike[str], reading: Reading) -> Found:
    """The instance in the file at `path`, and what its table has beside it."""
    return examine(load(Path(path)), reading)


def parse(source: Source, reading: Reading) -> Instance:
    """The instance in a file's bytes, called after the file unless it has a name of its own."""
    return examine(source, reading).instance


def examine(source: Source, reading: Reading) -> Found:
    """As `parse`, with what the table has beside the instance."""
    return build(source, contents(source, reading), reading)


def contents(source: Source, reading: Reading) -> Draft | TableReading:
    """A table as it is read, which may have questions, or the draft in a file of another format.

    Raises `UnknownFormatError` if neither the name nor the text shows a format.
    """
    with in_file(source.name):
        if source.suffix in (".xls", ".ods"):
            raise InputError("this workbook format is not read; save it as XLSX or CSV")
        if source.suffix == ".zip":
            raise InputError("is an archive, which is a set; `ealb compare` takes it")
        if source.suffix in WORKBOOKS:
            return _table(all_sheets(source, None), source, reading)
        found = _in_text(decode(source, reading.encoding)[0], source, reading)
        for flag, value in (
            ("relations", reading.relations),
            ("rows", reading.rows),
            ("in-order", reading.in_order),
        ):
            if value and isinstance(found, Draft):
                raise InputError(f"is not a task table, and only those take --{flag}")
        return found


def build(source: Source, found: Draft | TableReading, reading: Reading) -> Found:
    """The instance in what `contents` found. What the user should know of comes as a warning.

    Raises `UnsettledError` if a table has open questions.
    """
    with in_file(source.name):
        draft = found.draft() if isinstance(found, TableReading) else found
        instance, remarks = draft.build(PurePath(source.name).stem, reading)
        result = Found(instance)
        if isinstance(found, TableReading):
            remarks += repeated_roles(reading)
            findings, assignment = found.settled(), None
            for column in findings.columns.of("station"):
                cells = [(op.id.text, op.row.cell(column)) for op in findings.rows.operations]
                assignment, about_stations = assigned(cells)
                remarks += about_stations
            result = Found(instance, findings.passed_over, assignment)
    texts = [draft.name, *(text for op in instance.operations for text in (op.id, op.name))]
    texts += [enclave.id for enclave in instance.enclaves]
    may_be_garbled = source.suffix not in WORKBOOKS and not all(map(str.isascii, texts))
    if may_be_garbled and (guess := decode(source, reading.encoding)[1]):
        warn_of_guess(source, guess)
    warn(source, remarks)
    return result


def warn(source: Source, remarks: Iterable[str]) -> None:
    """Give each remark about a file as an `InputWarning`."""
    for remark in dict.fromkeys(remarks):
        warnings.warn(f"{source.name}: {remark}", InputWarning, stacklevel=3)


def all_sheets(source: Source, encoding: str | None) -> list[Sheet]:
    """A workbook's sheets, or a text split in each way that it could be, the likeliest first."""
    if source.suffix in WORKBOOKS:
        from instances.tables.cells.workbook import read_sheets  # openpyxl imports slowly

        return read_sheets(source.data)
    return delimited.splits(decode(source, encoding)[0])


def read_balance(path: str | os.PathLike[str]) -> Balance:
    """The balance in a JSON or YAML file. Any other file is an `InputError`."""
    source = load(Path(path))
    with in_file(source.name):
        return document.read_balance(decode(source, None)[0])


@contextmanager
def in_file(name: str) -> Iterator[None]:
    """Give the file's name to any input error that has none yet."""
    try:
        yield
    except InputError as error:
        error.file = error.file or name
        raise


def _table(sheets: list[Sheet], source: Source, reading: Reading) -> TableReading:
    return settle(sheets, reading, _relations(source, reading))


def _relations(source: Source, reading: Reading) -> Sheet | None:
    """The file of pairs that the user has named. A workbook may have them as a sheet instead."""
    if not reading.relations or (
        source.suffix in WORKBOOKS and not os.path.isfile(reading.relations)
    ):
        return None
    other = load(Path(reading.relations))
    with in_file(other.name):
        if other.suffix in WORKBOOKS:
            sheets = all_sheets(other, None)
        else:
            sheets = delimited.splits(re.sub("->|→", ",", decode(other, reading.encoding)[0]))
        filled = [sheet for sheet in sheets if sheet.top]
        found = [sheet for sheet in filled if pair_header(sheet, reading)] or filled
        if not found or (other.suffix in WORKBOOKS and found[1:]):
            raise InputError("should have the relations on one sheet, under From and To")
        return replace(found[0].with_rows(found[0].rows), title=other.name)


def _in_text(text: str, source: Source, reading: Reading) -> Draft | TableReading:
    """The name decides where it can, and otherwise the content does."""
    suffix = source.suffix
    if not text.strip():
        raise InputError("is empty")
    if suffix == ".alb" or benchmarks.is_alb(text):
        return benchmarks.read_alb(text)
    if suffix in DOCUMENTS:
        return document.read_document(text)
    if suffix == ".in2" or (suffix not in TABLES and benchmarks.is_in2(text)):
        return benchmarks.read_in2(text)
    if suffix not in TABLES and _AMPL.search(text[:65_536]):
        raise UnknownFormatError(
            "looks like an AMPL data file, which is not read; put its tasks in a CSV file, one a "
            "row, under the header `id,time,after`"
        )
    sheet, named = delimited.split(text, reading)
    if suffix in TABLES or named == 3:
        return _table([sheet], source, reading)
    if _DOCUMENT_KEY.search(text[:65_536]):
        return document.read_document(text)
    if not (named or delimited.looks_tabular(sheet)):
        raise UnknownFormatError("is in no known format: YAML, JSON, CSV, TSV, XLSX, .alb or .IN2")
    try:
        table = _table([sheet], source, reading)
    except InputError as error:
        raise UnknownFormatError(error.cause, file=error.file, place=error.place) from None
    if table.remarks.questions:
        raise _UnknownTableError(table.remarks.questions)
    return table
