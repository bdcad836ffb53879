"""Splitting text into a sheet: at the delimiter that gives a table, or at the right spaces."""

import functools
import itertools
import re
from collections.abc import Iterator, Sequence

from instances.drafts.reading import Reading
from instances.drafts.references import is_no_one
from instances.drafts.times import is_time
from instances.drafts.units import UNITS
from instances.drafts.values import keyword
from instances.tables import grid, headings, labels
from instances.tables.grid import Sheet, Style, TableRow
from instances.tables.header import LINKS, find_header, merit, wishes
from instances.tables.notation import Notation

_KEYED = re.compile(r"[:{#]\S|:$")  # a line of YAML or JSON is no header
_MOST_WORDS = 20  # in a header that is split at spaces


def split(text: str, reading: Reading) -> tuple[Sheet, int]:
    """The text as a sheet, and for how many of ids, times and relations it has a heading."""
    sheets = splits(text)
    best, highest = sheets[0], (0, 0, False, 0)
    for sheet in sorted(sheets, key=lambda sheet: sheet.delimiter[0] == " "):
        delimiter = sheet.delimiter
        if delimiter[0] == " ":
            if highest[1] == 3 or (highest[3] > 1 and _is_even(best)):
                break  # a delimiter gives a table, so the spaces are inside its cells
            sheet = _regrouped(sheet, reading)
        header = find_header(sheet, reading) if grid.width(sheet.top) > 1 else None
        if header is None or not (score := merit(header, reading)):
            continue
        if delimiter[0] == " " and any(
            _KEYED.search(re.sub(r"\(.*\)", "", cell)) for cell in header.rows[0].cells
        ):
            continue
        if (rank := (score[0], score[1], delimiter != " ", score[2])) > highest:
            best, highest = sheet, rank
    return best, highest[1]


def _is_even(sheet: Sheet) -> bool:
    """Whether a proper delimiter splits most rows."""
    split_rows = sum(len(row.cells) > 1 for row in sheet.top)
    return sheet.delimiter[0] != " " and split_rows > 0.7 * len(sheet.top)


def splits(text: str) -> list[Sheet]:
    """The text split at each delimiter, the likeliest first."""
    tops = grid.tops(text)

    def load(delimiter: str, count: int | None) -> list[TableRow]:
        return tops[delimiter] if count else list(grid.rows(text, delimiter))

    order = sorted(tops, key=grid.likeliest(tops).__ne__)
    return [Sheet("", functools.partial(load, delimiter), delimiter) for delimiter in order]


def looks_tabular(sheet: Sheet) -> bool:
    """Whether most rows have several cells, a number among them."""
    rows = [r for r in sheet.top if len(r.cells) > 1 and any(c[:1].isdecimal() for c in r.cells)]
    return len(rows) > max(1, len(sheet.top) / 2)


def _regrouped(sheet: Sheet, reading: Reading) -> Sheet:
    """Put the words of pasted text back into cells, in the way that makes the most sense."""
    wished = {keyword(name): role for role, names in wishes(reading).items() for name in names}
    best, highest = None, (0, 0, 0, 0, 0)
    for i, row in enumerate(sheet.top[:20]):
        said = _words(row.cells) if sheet.delimiter == " " else row.cells
        if len(said) > _MOST_WORDS or any(map(is_time, said)):
            continue
        below = sheet.top[i + 1 : i + 21]
        for cells in itertools.islice(_phrases(said, wished, sheet.delimiter == " "), 300):
            roles = [_role(cell, wished) for cell in cells]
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
        return [*rows[:i], TableRow(rows[i].number, cells), *_fitted(rows[i + 1 :], roles)]

    return Sheet("", load, sheet.delimiter)


def _words(cells: Sequence[str]) -> list[str]:
    """The words, each with what follows it in brackets."""
    return re.findall(r"\S+(?: [(\[][^()\[\]]*[)\]])*", " ".join(cells)[:1000])


def _role(heading: str, wished: dict[str, str]) -> str:
    role, rank = headings.meaning(heading)
    if rank == headings.LOOSE and len(_words([heading])) > 1:
        role = ""
    return wished.get(keyword(heading)) or ("name" if role == "id" and rank > 3 else role)


def _phrases(said: Sequence[str], wished: dict[str, str], joins: bool) -> Iterator[list[str]]:
    """Each way to group words into headings. Only words that have a role together are joined."""
    if not said:
        yield []
    for count in range(len(said) if joins else min(1, len(said)), 0, -1):
        phrase = " ".join(said[:count])
        if count == 1 or _role(phrase, wished):
            yield from ([phrase, *rest] for rest in _phrases(said[count:], wished, joins))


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
            ways[0][time == 0], ways[0][time] = " ".join(label), number
        for test in (
            lambda cell: not cell or is_no_one(cell) or notation.named(cell),
            lambda cell: cell,
        ):
            kept = [
                w for w in ways if all(test(c) for c, r in zip(w, roles, strict=True) if r in LINKS)
            ]
            ways = kept or ways
        if len(ways) == 1:
            yield TableRow(row.number, ways[0])
        else:
            fault = "the spaces do not show which cell is the time; write - in each empty cell"
            yield TableRow(row.number, (ways or [row.cells])[0], styles={time: Style(fault)})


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
