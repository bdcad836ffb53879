"""Reading an assignment of operations to stations, for `ealb check`.

It may be our own output, a table typed by hand, or another program's answer. Each pair of columns
is scored as operations and their stations, and the best pair is read.
"""

import itertools
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import Instance, as_cycle
from ealb_core.model.numbers import Time
from instances.drafts.reading import Reading
from instances.drafts.references import is_no_one
from instances.drafts.source import Source, load
from instances.drafts.text import decode
from instances.drafts.values import Numbers, Typed, at
from instances.files.readers import WORKBOOKS, all_sheets, in_file, warn
from instances.tables import vocabulary
from instances.tables.cells import delimited
from instances.tables.grid import Sheet, TableRow, width
from instances.tables.questions import Answer, Question, UnsettledError
from instances.tables.roles import named_columns, repeated_roles
from instances.tables.table import Header
from instances.tables.words import headings, labels
from instances.tables.words.notation import COMMA, DASH, RANGE, Notation
from instances.tables.words.station_labels import assigned, is_station

_TAG = re.compile(r"^[ \t]*<([^<>\n]{1,60})>[ \t]*$", re.M)


class _AssignmentTable(NamedTuple):
    """One way to read a file. The greater `score`, the likelier."""

    score: tuple[int, ...]
    header: Header
    operations: range  # of columns
    station: int


class _Operations:
    """Finds a line's operations by id, or else by name."""

    def __init__(self, instance: Instance) -> None:
        self.order = list(instance.index)
        self.by_id = Notation(self.order)
        self.names: dict[str, list[str]] = {}
        for op in instance.operations:
            self.names.setdefault(op.name, []).append(op.id)
        self.by_name = Notation(self.names)

    def find(self, text: str) -> list[str]:
        """The ids in a cell. An apostrophe may lead one that looks like a formula."""
        if text[:2] in ("'=", "'+", "'-", "'@") and text not in self.by_id.ids:
            text = text[1:]
        if text in self.by_id.ids:
            return [text]
        if not self.by_id.named(text) and (names := self.by_name.named(text)):
            if repeated := [name for name in names if len(self.names[name]) > 1]:
                raise InputError(f"several operations are called {quote(repeated[0])}; give the id")
            return [self.names[name][0] for name in names]
        try:
            ids, joints = self.by_id.parse(text)
        except InputError as error:
            raise InputError(f"the assignment names {error.cause}") from None
        found = list(ids[:1])
        for joint, first, last in zip(joints, ids, ids[1:], strict=False):
            is_range = joint == RANGE or (joint == DASH and DASH * 2 not in joints)
            between = (
                self.order[self.order.index(first) + 1 : self.order.index(last)] if is_range else []
            )
            if between and joint == DASH and COMMA not in joints:
                raise InputError(
                    f"{quote(text)} could be a range or a list; "
                    f"write `{first} to {last}` or `{first}, {last}`"
                )
            found += [*between, last]
        return found

    def knows(self, text: str) -> list[str]:
        """The ids that a cell may mean, or none if anything else is in it."""
        ids = self.by_id.matches(text) or self.by_id.named(text.removeprefix("'"))
        return list(ids) or [self.names[name][0] for name in self.by_name.named(text)]


def read_assignment(
    path: str | os.PathLike[str], instance: Instance, reading: Reading
) -> dict[str, range]:
    """The stations of each operation that the file places, in the file's order.

    Of `reading`, only the encoding and the columns `station` and `operation` count. A file that has
    no such columns, or names an unknown operation, is an `InputError`.
    """
    source, operations = load(Path(path)), _Operations(instance)
    with in_file(source.name):
        table = _choose(_sheets(source, reading.encoding), operations, reading)
        stations, remarks = assigned(list(_cells(table, operations)))
        if not stations:
            raise InputError("gives no operation a station")
    warn(source, remarks + repeated_roles(reading))
    return stations


def read_assigned_cycle(path: str | os.PathLike[str]) -> Time | None:
    """The cycle in a file that `ealb solve --out` wrote, or None for any other file."""
    source = load(Path(path))
    with in_file(source.name):
        for sheet in all_sheets(source, None):
            if len(sheet.top) > 1 and {"station", "operation", "cycle"} <= {*sheet.top[0].cells}:
                text, place = sheet.top[1].cell(sheet.top[0].cells.index("cycle"))
                with at(place):
                    return as_cycle(Numbers((), ".,").read(text, "the cycle")) if text else None
    return None


def _sheets(source: Source, encoding: str | None) -> list[Sheet]:
    """Of a program's answer in sections like those of `.alb`, only `<task assignments>` is read."""
    if source.suffix in WORKBOOKS:
        return all_sheets(source, encoding)
    text, _ = decode(source, encoding)
    tags = list(_TAG.finditer(text))
    for tag, following in itertools.zip_longest(tags, tags[1:]):
        if vocabulary.ASSIGNMENT_SECTION.fullmatch(tag[1].strip()):
            pairs = text[tag.end() : following.start() if following else None]
            # The header takes the tag's line, so that messages still have the file's line numbers.
            above = "\n" * text.count("\n", 0, tag.start())
            rows = "\n".join(map(_with_a_tab, pairs.split("\n")))
            return delimited.splits(f"{above}operation\tstation{rows}")
    return delimited.splits(text)


def _with_a_tab(line: str) -> str:
    """`a 1`, `a,1` or `a:1`, with a tab before the station."""
    return "\t".join(part.strip() for part in re.sub("[,;:]", " ", line).rsplit(maxsplit=1))


def _choose(sheets: Sequence[Sheet], operations: _Operations, reading: Reading) -> _AssignmentTable:
    named = {role: names[-1] for role, names in named_columns(reading).items()}
    sheets = [
        sheet.with_rows(list(map(_split_at_colon, sheet.rows))) if _has_colons(sheet) else sheet
        for sheet in sheets
    ]
    turned = [
        sheet.turned()
        for sheet in sheets[: None if sheets[0].title else 1]
        if sheet.top and sheet.top[-1].number < 50
    ]
    tables = [table for sheet in (*sheets, *turned) for table in _tables(sheet, operations, named)]
    if not tables:
        sought = [quote(named[role]) for role in ("station", "operation") if role in named]
        raise InputError(
            "has no column of this line's operations beside a column of stations"
            + (f"; looked for {' and '.join(sought)}" if sought else "")
        )
    highest = max(table.score for table in tables)
    best, *rivals = (table for table in tables if table.score == highest)
    rivals = [table for table in rivals if _pairs(table, operations) != _pairs(best, operations)]
    if any(
        table.header.sheet is not best.header.sheet and table.header.sheet.title for table in rivals
    ):
        titles = " and ".join(dict.fromkeys(quote(t.header.sheet.title) for t in (best, *rivals)))
        raise InputError(
            f"has an assignment on the sheets {titles}; save the one meant as its own file"
        )
    if rivals := [table for table in rivals if table.header.sheet is best.header.sheet]:
        header = best.header
        answers = tuple(
            Answer(
                f"the stations are under {quote(header.title(t.station))}",
                (header.option("station", t.station), header.option("operation", t.operations[0])),
            )
            for t in (best, *rivals[:4])
        )
        cause = "more than one column could hold the stations"
        raise UnsettledError([Question(header.place(rivals[0].station), cause, answers)])
    return best


def _has_colons(sheet: Sheet) -> bool:
    """Whether most rows are like `Station 1: a, b`."""
    return 2 * sum(
        is_station(row.text(0).partition(":")[0]) and ":" in row.text(0) for row in sheet.top
    ) > len(sheet.top)


def _split_at_colon(row: TableRow) -> TableRow:
    station, _, first = row.text(0).partition(":")
    return replace(row, cells=(station.strip(), first.strip(), *row.cells[1:]), styles={})


def _pairs(table: _AssignmentTable, operations: _Operations) -> set[tuple[str, str]]:
    rows = table.header.under(table.header.sheet.top)
    return {
        (id, r.text(table.station))
        for r in rows
        for id in operations.knows(r.text(table.operations[0]))
    }


def _tables(
    sheet: Sheet, operations: _Operations, named: dict[str, str]
) -> Iterator[_AssignmentTable]:
    """Each pair of columns that could hold the operations and their stations."""
    top = sheet.top
    wordy = (r for r in top[:10] if len(r.filled) > 1 and not any(map(is_station, r.filled)))
    above = [row for row in wordy if not any(map(operations.knows, row.filled))]
    start = next(
        (
            row.number
            for row in top
            if any(map(operations.knows, row.filled)) and len(row.filled) > 1
        ),
        0,
    )
    header = Header(sheet, tuple(row for row in above if row.number < start)[-1:])
    rows, columns = header.under(top), range(min(width(top), 40))
    said = [headings.words(header.heading(column)) for column in columns]

    def allowed(role: str) -> Sequence[int]:
        return header.locate(named[role]) if role in named else columns

    for operation in allowed("operation"):
        texts = [row.text(operation) for row in rows if not is_no_one(row.text(operation))]
        known = [ids for ids in map(operations.knows, texts) if ids]
        if 2 * len(known) <= len(texts):
            continue
        role, _ = header.meaning(operation)
        is_headed = bool({"id", "task", "operation", "element"} & {*said[operation]}), role == "id"
        if role not in ("", "id") and "operation" not in named:
            continue
        for station in allowed("station"):
            cells = [row.text(station) for row in rows if row.text(station) and row.text(operation)]
            heading, is_numbered = (
                header.heading(station),
                2 * sum(map(is_station, cells)) > len(cells),
            )
            is_figure = headings.is_other_figure(heading) or {"load", "multiple"} & {*said[station]}
            is_free = not (is_figure or header.meaning(station).role not in ("", "stations"))
            has_word = any(map(vocabulary.STATION.match, said[station]))
            has_worker = bool(vocabulary.WORKER & {*said[station]})
            hint = (2 if has_word else int(has_worker)) if is_free else 0
            is_possible = hint or (
                is_free and len(cells) > 1 and (is_numbered or len(columns) == 2)
            )
            if station != operation and cells and (is_possible or "station" in named):
                lists = _list_columns(header, operation, station, operations)
                below = rows[next(i for i, row in enumerate(rows) if row.text(station)) :]
                placed = [id for r in below for c in lists for id in operations.knows(r.text(c))]
                score = hint, len(set(placed)), *is_headed, is_numbered, -len(placed)
                # With all else equal, it is the plainest way to take the file.
                is_plain = not top[0].turned, len(known) == len(placed), not sheet.hidden
                yield _AssignmentTable(
                    (*score, *is_plain, sheet.delimiter != " "), header, lists, station
                )


def _list_columns(header: Header, first: int, station: int, operations: _Operations) -> range:
    """A station's list may run on over the columns to its right that have no heading."""
    further = range(first + 1, width(header.sheet.top) if station < first else 0)
    further = range(
        first + 1,
        next((c for c in further if not headings.is_unnamed(header.heading(c))), further.stop),
    )
    rows = [row for row in header.under(header.sheet.top) if len(row.filled) > 1]
    texts = [row.text(column) for row in rows for column in further if row.text(column)]
    goes_on = 2 * sum(bool(operations.knows(text)) for text in texts) > len(texts)
    return range(first, further.stop if goes_on else first + 1)


def _cells(table: _AssignmentTable, operations: _Operations) -> Iterator[tuple[str, Typed]]:
    """Each operation with the cell of its station. An empty station comes with no id."""
    for row in table.header.under(table.header.sheet.rows):
        if _is_aside(row, table, operations):
            continue
        station, ids = row.cell(table.station), []
        for text, place in map(row.cell, table.operations):
            with at(place):
                ids += operations.find(text)
        if ids or station.text:
            yield from ((id, station) for id in ids or [""])


def _is_aside(row: TableRow, table: _AssignmentTable, operations: _Operations) -> bool:
    """Whether the row is a title, a total, a note or the header again."""
    operation, texts = row.text(table.operations[0]), row.filled
    if operations.knows(operation) or not texts:
        return False
    if len(texts) == 1 and not (is_station(row.text(table.station)) or labels.is_code(operation)):
        return True
    is_figure = labels.is_figure(texts[0]) and not is_station(texts[0])
    is_header = any(texts == own.filled for own in table.header.rows)
    return is_figure or is_header or row.is_rule or any(map(labels.is_total, texts[:2]))
