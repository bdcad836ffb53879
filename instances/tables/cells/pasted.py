"""Text pasted from a page, whose cells are set off by spaces alone.

Splitting at every space tears `Task time` and `Fit the cover` apart. This puts the words back into
cells, so that each row has one time and its relations name ids.
"""

import itertools
import re
from collections.abc import Iterator, Sequence

from instances.drafts.reading import Reading
from instances.drafts.references import is_no_one
from instances.drafts.times import is_time
from instances.drafts.units import UNITS
from instances.drafts.values import keyword
from instances.tables.grid import Sheet, Style, TableRow
from instances.tables.roles import LINKS, requested_columns
from instances.tables.words import headings, labels
from instances.tables.words.notation import Notation

_MOST_WORDS = 20  # in a header


def regrouped(sheet: Sheet, reading: Reading) -> Sheet:
    """Put the words of pasted text back into cells, in the way that makes the most sense."""
    requested = {
        keyword(name): role for role, names in requested_columns(reading).items() for name in names
    }
    best, highest = None, (0, 0, 0, 0, 0)
    for i, row in enumerate(sheet.top[:20]):
        said = _words(row.cells) if sheet.delimiter == " " else row.cells
        if len(said) > _MOST_WORDS or any(map(is_time, said)):
            continue
        below = sheet.top[i + 1 : i + 21]
        for cells in itertools.islice(_phrases(said, requested, sheet.delimiter == " "), 300):
            roles = [_role(cell, requested) for cell in cells]
            is_named = bool({"id", "name"} & set(roles))
            roles[0] = roles[0] or ("" if is_named else "id")
            if roles.count("time") == 1 and {"id", "name"} & set(roles):
                rows = [r for r in _fitted(below, roles) if not r.styles and len(r.filled) > 1]
                found = is_named + len(set(roles) & {*LINKS}), len(rows), _references(rows, roles)
                if rows and (score := (*found, -roles.count(""), -len(roles))) > highest:
                    best, highest = (i, cells, roles), score
    if best is None:
        return sheet
    i, cells, roles = best

    def load(count: int | None) -> list[TableRow]:
        rows = sheet.load(count)
        return [*rows[:i], TableRow(rows[i].number, tuple(cells)), *_fitted(rows[i + 1 :], roles)]

    return Sheet("", load, sheet.delimiter)


def _words(cells: Sequence[str]) -> list[str]:
    """The words, each with what follows it in brackets."""
    return re.findall(r"\S+(?: [(\[][^()\[\]]*[)\]])*", " ".join(cells)[:1000])


def _role(heading: str, requested: dict[str, str]) -> str:
    role, rank = headings.meaning(heading)
    if rank == headings.LOOSE and len(_words([heading])) > 1:
        role = ""
    return requested.get(keyword(heading)) or ("name" if role == "id" and rank > 3 else role)


def _phrases(said: Sequence[str], requested: dict[str, str], joins: bool) -> Iterator[list[str]]:
    """Each way to group words into headings. Only words that have a role together are joined."""
    if not said:
        yield []
    for count in range(len(said) if joins else min(1, len(said)), 0, -1):
        phrase = " ".join(said[:count])
        if count == 1 or _role(phrase, requested):
            yield from ([phrase, *rest] for rest in _phrases(said[count:], requested, joins))


def _references(rows: Sequence[TableRow], roles: Sequence[str]) -> int:
    """How many cells of relations name ids."""
    ids = roles.index("id" if "id" in roles else "name")
    notation = Notation(row.text(ids) for row in rows)
    links = [column for column, role in enumerate(roles) if role in LINKS]
    return sum(bool(notation.named(row.text(column))) for row in rows for column in links)


def _fitted(rows: Sequence[TableRow], roles: Sequence[str]) -> Iterator[TableRow]:
    """Each row with its words under the roles. One that fits in two ways gets a fault."""
    time = roles.index("time")
    notation = Notation(row.text(0) for row in rows)
    for row in rows:
        ways = list(_ways(_with_units(row.cells), roles))
        if roles[0] == "id" and labels.is_code(row.text(0)):
            ways = [way for way in ways if way[0] == row.text(0)] or ways
        *label, number = row.cells if is_time(row.cells[-1]) else (*row.cells, "")
        if not ways and not any(map(is_time, label)):  # a title, or a total with its number
            ways = [[""] * len(roles)]
            ways[0][1 if time == 0 else 0], ways[0][time] = " ".join(label), number
        for test in (
            lambda cell: not cell or is_no_one(cell) or notation.named(cell),
            lambda cell: cell,
        ):
            kept = [
                w for w in ways if all(test(c) for c, r in zip(w, roles, strict=True) if r in LINKS)
            ]
            ways = kept or ways
        if len(ways) == 1:
            yield TableRow(row.number, tuple(ways[0]))
        else:
            fault = "the spaces do not show which cell is the time; write - in each empty cell"
            cells = tuple(ways[0]) if ways else row.cells
            yield TableRow(row.number, cells, styles={time: Style(fault)})


def _with_units(cells: Sequence[str]) -> list[str]:
    found: list[str] = []
    for cell in cells:
        if found and cell in UNITS and found[-1][-1].isdecimal() and is_time(found[-1]):
            found[-1] += f" {cell}"
        else:
            found.append(cell)
    return found


def _ways(said: Sequence[str], roles: Sequence[str]) -> Iterator[list[str]]:
    """A description, or else the id, takes any number of words, and so do the relations."""
    text = (
        roles.index("name") if "name" in roles else max(i for i, r in enumerate(roles) if r == "id")
    )
    link = next((column for column, role in enumerate(roles) if role in LINKS), None)
    spare = len(said) - len(roles)
    for in_link in range(min(spare + 2, 60)) if link is not None else [1]:
        sizes = [in_link if column == link else 1 for column in range(len(roles))]
        sizes[text] += spare + 1 - in_link
        ends = list(itertools.accumulate(sizes))
        cells = [" ".join(said[end - size : end]) for size, end in zip(sizes, ends, strict=True)]
        time = roles.index("time")
        if sizes[text] > 0 and is_time(cells[time]):
            yield cells
