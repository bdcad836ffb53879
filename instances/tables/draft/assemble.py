"""Putting the findings together as a draft, with names, enclaves and restrictions."""

import functools
import re

from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import check_lists
from instances.drafts.draft import Draft, DraftEnclave, DraftList, DraftOperation
from instances.drafts.references import folded, is_no_one
from instances.drafts.values import NOTHING, Typed, at, flag
from instances.tables import vocabulary
from instances.tables.findings import Columns, Predecessors, Rows
from instances.tables.grid import TableRow
from instances.tables.roles import ENCLAVES
from instances.tables.table import Header, Table
from instances.tables.words.notation import Notation
from instances.tables.words.station_labels import station_limits


def to_draft(table: Table, columns: Columns, rows: Rows, relations: Predecessors) -> Draft:
    """The draft of the instance. A cell that makes no sense in its role is an `InputError`."""
    header = table.header
    operations = []
    enclaves: dict[str, DraftEnclave] = {}
    zones: dict[str, str] = {}  # each zone as it is first spelled
    of_enclaves = {role: columns.one(role) for role in ENCLAVES if columns.of(role)}
    for op in rows.operations:
        details = _details(op.row, columns, zones)
        after = list(relations.after[op.row])
        operations.append(
            DraftOperation(op.id, op.time, after, details=details, computed=op.computed)
        )
        _join_enclave(op.row, of_enclaves, op.id, enclaves)
    lists, warnings = {}, []
    for part, by_id in (("together", "together_with"), ("apart", "apart_from")):
        labelled, lone_labels = _labelled(header, columns.of(part), rows)
        lists[part] = labelled + _paired(header, columns.of(by_id), rows, part)
        warnings += lone_labels
    return Draft(
        fraction_marks="," if header.sheet.delimiter == ";" else ".",
        decimal_mark=columns.decimal_mark,
        cycle_hint=" or a line such as `cycle: 60` above the header",
        cycle=rows.cycle,
        false_cycle=rows.false_cycle,
        time_heading="" if columns.expression else header.heading(columns.one("time")),
        warnings=warnings,
        operations=operations,
        enclaves=list(enclaves.values()),
        lists=lists,
    )


def _details(row: TableRow, columns: Columns, zones: dict[str, str]) -> dict[str, Typed]:
    """The name, zone and station limits in a row, as far as they are given."""
    found = {}
    if name := row.text(column := columns.one("name")):
        found["name"] = Typed(name, row.place(column))
    for column in columns.of("zone", "stations", "min_station", "max_station"):
        cell, role = row.cell(column), columns.roles[column].role
        if cell.text.casefold() in (*NOTHING, *vocabulary.ANY_STATION):
            continue
        if role == "zone":
            found[role] = Typed(zones.setdefault(folded(cell.text), cell.text), cell.place)
            continue
        with at(cell.place):
            limits = dict(
                zip(("min_station", "max_station"), station_limits(cell.text), strict=True)
            )
        for key, number in limits.items():
            if number is not None and role in (key, "stations"):
                found[key] = Typed(str(number), cell.place)
    return found


def _labelled(header: Header, columns: list[int], rows: Rows) -> tuple[list[DraftList], list[str]]:
    """A list for each label that rows share, and a warning for each that only one row has."""
    lists: dict[tuple[int, str], DraftList] = {}
    for column in columns:
        for op in rows.operations:
            text, place = op.row.cell(column)
            for label in dict.fromkeys(map(folded, re.split("[,;|\n]", text))):
                if not is_no_one(label) and label != "false":
                    lists.setdefault((column, label), DraftList(place, [])).operations.append(op.id)
    warnings = []
    for (column, label), found in lists.items():
        if len(found.operations) == 1:
            title = quote(header.title(column))
            cause = f"no other row has the label {quote(label)} under {title}"
            warnings.append(f"{found.place}: {cause}, so it restricts nothing")
    return [found for found in lists.values() if len(found.operations) > 1], warnings


def _paired(header: Header, columns: list[int], rows: Rows, part: str) -> list[DraftList]:
    """A cell names the operations that its own goes with, or is kept from."""
    lists: dict[frozenset[str], DraftList] = {}
    check_size = functools.partial(check_lists, field=part)
    for column in columns:
        ids = Notation((op.id.text for op in rows.operations), check_size)
        for op in rows.operations:
            text, place = op.row.cell(column)
            try:
                listed = ids.parse(text)
            except InputError as error:
                if "limit" in error.cause:
                    raise
                cause = f"{quote(header.title(column))} names {error.cause}"
                raise InputError(cause, place=place) from None
            if listed.joints.strip(","):
                raise InputError(
                    f"{quote(text)} is no plain list; put commas between the ids", place=place
                )
            for other in listed.ids:
                pair = DraftList(place, [op.id, Typed(other, place)])
                lists.setdefault(frozenset((op.id.text, other)), pair)
    return list(lists.values())


def _join_enclave(
    row: TableRow, columns: dict[str, int], id: Typed, enclaves: dict[str, DraftEnclave]
) -> None:
    """An enclave's kind and flags may stand on any of its rows, so long as the rows agree."""
    if "enclave" not in columns:
        return
    name = row.cell(columns["enclave"])
    cells = {role: row.cell(columns[role]) for role in ENCLAVES[1:] if role in columns}
    given = {role: cell for role, cell in cells.items() if cell.text.casefold() not in NOTHING}
    if name.text.casefold() in NOTHING:
        for role, cell in given.items():
            with at(cell.place):
                if (
                    cell.text.casefold().endswith("divisible")
                    if role == "kind"
                    else flag(cell.text, role)
                ):
                    raise InputError(f"operation {quote(id.text)} has a {role} and no enclave")
        return
    enclave = enclaves.setdefault(folded(name.text), DraftEnclave(name))
    enclave.operations.append(id)
    for role, cell in given.items():
        with at(cell.place):
            if role == "kind":
                enclave.kind = earlier = enclave.kind or cell
                agree = earlier.text.casefold() == cell.text.casefold()
            else:
                earlier = enclave.flags.setdefault(role, cell)
                agree = flag(earlier.text, role) == flag(cell.text, role)
            if not agree:
                raise InputError(
                    f"enclave {quote(name.text)} has {role} {quote(cell.text)} here, "
                    f"and {quote(earlier.text)} at {earlier.place}"
                )
