"""From a table's layout to a draft: names, enclaves and restrictions beside the operations."""

import re

from ealb_core.model.errors import InputError, quote
from instances.drafts.draft import Draft, DraftEnclave, DraftList, DraftOperation
from instances.drafts.references import folded, is_no_one
from instances.drafts.values import NOTHING, Typed, at, flag
from instances.tables.grid import TableRow
from instances.tables.header import ENCLAVES
from instances.tables.layout import Layout
from instances.tables.notation import Notation
from instances.tables.questions import UnsettledError
from instances.tables.station_labels import station_limits


def to_draft(layout: Layout) -> Draft:
    """What the layout says, if it leaves no question."""
    if layout.questions:
        raise UnsettledError(layout.questions)
    columns = layout.columns
    draft = Draft(
        fraction_marks="," if layout.header.sheet.delimiter == ";" else ".",
        decimal_mark=layout.decimal_mark,
        cycle_hint=" or a line such as `cycle: 60` above the header",
        cycle=layout.cycle,
        time_heading=layout.header.heading(columns.one("time")),
        warnings=list(layout.warnings),
    )
    enclaves: dict[str, DraftEnclave] = {}
    zones: dict[str, str] = {}
    of_enclaves = {role: columns.one(role) for role in ENCLAVES if columns.of(role)}
    for entry in layout.entries:
        details = _details(entry.row, layout, zones)
        draft.add(DraftOperation(entry.id, entry.time, list(entry.after), details=details))
        _join_enclave(entry.row, of_enclaves, entry.id, enclaves)
    draft.enclaves = list(enclaves.values())
    for part, by_id in (("together", "together_with"), ("apart", "apart_from")):
        draft.lists[part] = _labelled(layout, part, draft) + _paired(layout, by_id)
    return draft


def _details(row: TableRow, layout: Layout, zones: dict[str, str]) -> dict[str, Typed]:
    found = {}
    if name := row.text(column := layout.columns.one("name")):
        found["name"] = Typed(name, row.place(column))
    for column in layout.columns.of("zone", "stations", "min_station", "max_station"):
        cell, role = row.cell(column), layout.columns[column].role
        if cell.text.casefold() in (*NOTHING, "any", "all"):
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


def _labelled(layout: Layout, part: str, draft: Draft) -> list[DraftList]:
    """The rows that share a label make one list. A cell may have several labels."""
    lists: dict[tuple[int, str], DraftList] = {}
    for column in layout.columns.of(part):
        for entry in layout.entries:
            text, place = entry.row.cell(column)
            for label in dict.fromkeys(map(folded, re.split("[,;|\n]", text))):
                if not is_no_one(label) and label != "false":
                    lists.setdefault((column, label), DraftList(place, [])).operations.append(
                        entry.id
                    )
    for (column, label), found in lists.items():
        if len(found.operations) == 1:
            title = quote(layout.header.title(column))
            cause = f"no other row has the label {quote(label)} under {title}"
            draft.warnings.append(f"{found.place}: {cause}, so it restricts nothing")
    return [found for found in lists.values() if len(found.operations) > 1]


def _paired(layout: Layout, role: str) -> list[DraftList]:
    """A cell names the operations that its own goes with, or is kept from."""
    lists: dict[frozenset[str], DraftList] = {}
    for column in layout.columns.of(role):
        ids = Notation(entry.id.text for entry in layout.entries)
        for entry in layout.entries:
            text, place = entry.row.cell(column)
            try:
                listed = ids.parse(text)
            except InputError as error:
                cause = f"{quote(layout.header.title(column))} names {error.cause}"
                raise InputError(cause, place=place) from None
            if listed.joints.strip(","):
                raise InputError(
                    f"{quote(text)} is no plain list; put commas between the ids", place=place
                )
            for other in listed.ids:
                pair = DraftList(place, [entry.id, Typed(other, place)])
                lists.setdefault(frozenset((entry.id.text, other)), pair)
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
