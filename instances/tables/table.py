"""Laying out a task table: its sheet, header, columns, rows, operations and relations in turn."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ealb_core.model import limits
from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import check_count
from instances.drafts.reading import Reading
from instances.drafts.references import is_no_one
from instances.drafts.times import is_time
from instances.drafts.values import Typed
from instances.tables import labels, pairs, stray_cells
from instances.tables.columns import ColumnFinder, id_text
from instances.tables.grid import Sheet, TableRow, width
from instances.tables.header import LINKS, Header, wishes
from instances.tables.layout import CONTINUED, OPERATION, Fate, Layout, Link, RowReading
from instances.tables.matrix import matrix_links
from instances.tables.notation import Notation
from instances.tables.questions import NO_RELATIONS, Answer, Doubts
from instances.tables.relations import RelationReader, touched_rows
from instances.tables.rows import NOTE, RowSorter
from instances.tables.sheets import NO_TABLE, choose_sheet, sheet_called
from instances.tables.stated_cycle import stated_cycle
from instances.tables.time_column import decimal_mark, time_text


def lay_out(sheets: Sequence[Sheet], reading: Reading, relations: Sheet | None) -> Layout:
    """The likeliest reading, with its questions. `relations` is the user's file of pairs."""
    doubts = Doubts(reading)
    header, fates = choose_sheet(sheets, reading, doubts)
    layout = Layout(header, fates, questions=doubts.questions, warnings=doubts.warnings)
    if doubts.questions:  # any other would be about one sheet only
        return layout
    if reading.relations and not relations:
        relations = sheet_called(str(reading.relations), sheets, "no such file of relations, and ")
    body, inner = _split_off_pairs(header)
    spare = [*inner, *(s for s in sheets if fates[s.title] == NO_TABLE and s.top)]
    spare = [relations] if relations else spare
    headed = [sheet for sheet in spare if relations or pairs.pair_header(sheet, reading)]
    narrow = [] if header.named(reading) == 3 else [s for s in spare if width(s.top) < 4]
    mentions = [text for sheet in headed or narrow for row in sheet.top for text in row.cells]

    check_count(sum(any(map(is_time, row.cells)) for row in body) - 50)  # some may be totals
    finder = ColumnFinder(header, body, reading, doubts)
    columns = layout.columns = finder.find(mentions, has_pairs=bool(headed))
    id, time = columns.one("id"), columns.one("time")
    notation = finder.notation(id)
    links = matrix_links(header, body, id, finder.heads, doubts) if finder.heads else []
    with doubts.noting():
        links += _pairs(layout, spare, notation, reading, doubts)

    timed = [row for row in body if is_time(row.text(time))]
    layout.decimal_mark = decimal_mark(timed, time, header.sheet.delimiter, doubts)
    sorter = RowSorter(layout, body, touched_rows(layout, body, notation, links), doubts)
    layout.rows = {row: Fate(NOTE, "it is above the header") for row in _above(header)}
    layout.rows |= dict.fromkeys(header.rows, Fate("header")) | sorter.sort(reading.rows)
    layout.entries = _entries(layout, body, doubts)
    stray_cells.check_shifts(layout, notation, doubts)
    with doubts.noting():
        RelationReader(layout, body, notation, doubts).read(links, in_order=reading.in_order)
    stray_cells.check_passed_over(layout, notation, doubts)
    _find_cycle(layout, sheets, reading, doubts)
    _name_rows_left_out(layout)
    return layout


def _above(header: Header) -> list[TableRow]:
    return [row for row in header.sheet.top if header.rows and row.number < header.rows[0].number]


def _split_off_pairs(header: Header) -> tuple[list[TableRow], list[Sheet]]:
    """The rows of the task table, and any list under `From` and `To` beside or below it."""
    body = header.under(header.sheet.rows)
    if not header.rows or any(role in LINKS for role, _ in header.meanings):
        return body, []
    ends = pairs.explicit_ends(header.rows[-1])
    last = max((c for c, (role, _) in enumerate(header.meanings) if role == "time"), default=0)
    if ends and min(ends) > last and not header.heading(min(ends) - 1):
        beside = [row.part(min(ends), max(ends) + 1) for row in (header.rows[-1], *body)]
        body = [row.part(0, min(ends)) for row in body]
        return [row for row in body if row.filled], [header.sheet.with_rows(beside)]
    for i, row in enumerate(body):
        if (
            not any(map(is_time, row.cells))
            and pairs.pair_header(header.sheet.with_rows([row]), Reading())
            and row.filled != header.rows[-1].filled
        ):
            return body[:i], [header.sheet.with_rows(body[i:])]
    return body, []


def _pairs(
    layout: Layout, spare: Sequence[Sheet], notation: Notation, reading: Reading, doubts: Doubts
) -> list[Link]:
    """The relations on the sheet that the user has named, or on the one that has pairs of ids."""
    has_own = bool(layout.columns.of(*LINKS, "matrix"))
    is_open = not (has_own or reading.in_order or "after" in wishes(reading))
    found: dict[Sheet, pairs.RelationPairs] = {}
    for sheet in spare:
        headed = pairs.pair_header(sheet, reading)
        touches = any(len(notation.named(", ".join(row.filled[:2]))) > 1 for row in sheet.top)
        # Beside the table's own relations, pairs with figures may be distances or flows.
        is_more = headed and touches and len(headed[0].rows[0].filled) == 2
        is_meant = reading.relations or (headed and not has_own) or is_more
        try:
            read = pairs.read_pairs(sheet, notation, reading) if is_meant or is_open else None
        except InputError as error:
            if is_meant or (
                touches and pairs.is_precedence(sheet, pairs.RelationPairs(), notation)
            ):
                raise InputError(error.cause, place=_on(sheet, error.place, reading)) from None
            continue
        if read and (read.links or is_meant):
            read.is_sure |= bool(is_meant)
            found[sheet] = read
    sure = [
        s for s, read in found.items() if read.is_sure or pairs.is_precedence(s, read, notation)
    ]
    answers = [
        Answer(f"they are on {quote(s.title)}", (("relations", s.title),)) for s in sure or found
    ]
    if len(sure) > 1:
        doubts.ask("", "has relations on several sheets", *answers)
    elif is_open and not sure:
        header = layout.header
        listed = f"the headings found are {header.listed()}; " if header.rows else ""
        doubts.ask(
            header.where,
            f"no column holds the predecessors; {listed}a file of pairs goes after --relations",
            *answers,
            *NO_RELATIONS,
        )
    if not sure:
        return []
    sheet, read = sure[0], found[sure[0]]
    if layout.sheets.get(sheet.title) == NO_TABLE:
        layout.sheets[sheet.title] = Fate("relations", "it has pairs of ids")
    layout.passed_over += read.passed_over
    for place, cause, choices in read.doubts.questions:
        doubts.ask(_on(sheet, place, reading), cause, *choices)
    remarks = read.doubts.warnings + ["its pairs are taken for the relations"] * (not read.is_sure)
    doubts.warnings += [f"{_on(sheet, '', reading)}: {remark}" for remark in remarks]
    return [link._replace(place=_on(sheet, link.place, reading)) for link in read.links]


def _on(sheet: Sheet, place: str, reading: Reading) -> str:
    """A place on a sheet of pairs, or in the user's file of them."""
    is_file = sheet.title == str(reading.relations) and "." in sheet.title
    name = sheet.title if is_file or not sheet.title else f"sheet {quote(sheet.title)}"
    return ", ".join(filter(None, (name, place)))


def _entries(layout: Layout, body: Sequence[TableRow], doubts: Doubts) -> list[RowReading]:
    """The operations, each with an id of its own."""
    columns = layout.columns
    id, time = columns.one("id"), columns.one("time")
    rows = [row for row in body if layout.rows[row].role == OPERATION]
    check_count(len(rows))
    stored = Counter(id_text(row, id) for row in rows)
    entries: list[RowReading] = []
    first: dict[str, TableRow] = {}
    numbers: dict[str, Iterator[int]] = defaultdict(lambda: itertools.count(2))
    for row in rows:
        text = (
            id_text(row, id) or id_text(row, columns.one("name"))[: limits.ID_LENGTH] or row.where
        )
        text = (stored[text] > 1 and row.style(id).shown) or text
        if text in first:
            if _is_the_same(layout, text, first[text], row, entries[-1].row, doubts):
                layout.rows[row] = Fate(CONTINUED, "it repeats the row above")
                continue
            copies = (f"{text[: limits.ID_LENGTH - 10]} ({n})" for n in numbers[text])
            text = next(copy for copy in copies if copy not in first and copy not in stored)
            doubts.warnings.append(
                f"{row.place(id)}: the id is repeated, so this one is {quote(text)}"
            )
        first[text] = row
        entries.append(
            RowReading(
                row, Typed(text, row.place(id)), Typed(time_text(row, columns), row.place(time))
            )
        )
        with doubts.noting():
            row.cell(id), row.cell(time)  # which raise a cell's fault
            if merged := row.style(time).merged:
                raise InputError(
                    "the time is merged over several tasks, and could be each one's or their sum; "
                    "unmerge it and give each task its own",
                    place=f"cell {merged}",
                )
            if not any(map(str.isdecimal, row.text(time))):
                cause = f"the time of operation {quote(text)} is "
                cause += (
                    "missing"
                    if is_no_one(row.text(time))
                    else f"{quote(row.text(time))}, not a number"
                )
                doubts.choose(row.place(time), cause, "blank-is-zero")
                entries[-1].time = Typed("0", row.place(time))
    return entries


def _is_the_same(
    layout: Layout, id: str, first: TableRow, row: TableRow, above: TableRow, doubts: Doubts
) -> bool:
    """Two rows may well have one name. One code, or one name and time in a row, is a question."""
    columns = layout.columns
    column, time = columns.one("id"), columns.one("time")
    may_be_one = id_text(above, column) == id and above.text(time) == row.text(time)
    links = [row.text(column) for column in columns.of(*LINKS)]
    may_be_one &= bool(links) and id not in links
    if not (may_be_one or labels.is_code(id)):
        return False
    words = ("repeats-same", "repeats-differ")[not may_be_one :]
    cause = f"the id {quote(id)} is repeated; see {first.place(column)}"
    return doubts.choose(row.place(column), cause, *words) == "repeats-same"


def _find_cycle(layout: Layout, sheets: Sequence[Sheet], reading: Reading, doubts: Doubts) -> None:
    header, numbers = layout.header, [entry.row.number for entry in layout.entries] or [0]
    around = [row for row, fate in layout.rows.items() if fate.role not in (OPERATION, "header")]
    first, last = min(numbers), max(numbers)
    above = [row for row in around if row.number < first]
    if header.rows and header.rows[0].turned:
        upright = next(sheet for sheet in sheets if sheet.title == header.sheet.title)
        above = [row for row in upright.top if len(row.filled) < max(3, len(layout.entries))]
    try:
        for rows in (above, [row for row in around if row.number > last]):
            layout.cycle = layout.cycle or stated_cycle(rows, header.sheet.delimiter)
    except InputError as error:
        if reading.cycle is None:
            doubts.ask(error.place, error.cause)
    for row in around:
        if layout.cycle and layout.cycle.place in map(row.place, range(len(row.cells))):
            layout.rows[row] = Fate("cycle", "it states the cycle")


def _name_rows_left_out(layout: Layout) -> None:
    id, time, name = map(layout.columns.one, ("id", "time", "name"))
    above, said = _above(layout.header), []
    for row, (role, _) in layout.rows.items():
        is_read = role in (OPERATION, "header") or (role == "cycle" and row in above)
        if is_time(row.text(time)) and not (is_read or row.style(time).merged):
            own = f"{id_text(row, id)} {row.text(name)}".strip()
            texts = own, *(text for text in row.filled if not is_time(text))
            label = next((f"{quote(text)} " for text in texts if text), "")
            kind = "" if role == "left out" else f", a {role}"
            said.append(f"{row.where} ({label}{row.text(time)}{kind})")
    if said:
        layout.warnings.insert(0, f"left out {', '.join(said)}")
