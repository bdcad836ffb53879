"""A table of published results: finding its columns, and the instance that each row is about."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from compare.published.cells import read_row
from compare.storing.records import Unchecked
from ealb_core.answers.result import Objective
from ealb_core.model.errors import InputError, InputWarning, quote, suggest
from ealb_core.model.numbers import Time, exact
from instances.drafts.source import load
from instances.drafts.values import Numbers, Typed, at
from instances.files.readers import all_sheets, in_file
from instances.sets import Entry
from instances.tables.grid import TableRow

# The usual headings of each role, as `_plain` spells them. `given` is the cycle, or under
# objective `cycle` the stations: a table may name an instance by its graph and that number.
_CYCLE, _STATIONS = "cycle cycletime c ct", "stations workstations numberofstations m"
_HEADINGS = {
    "instance": "instance instancename name problem graph file filename",
    "value": "ub upperbound best bestknown bestfound value objective result",
    "optimum": "optimum",
    "lower_bound": "lowerbound lb bound",
    "seconds": "seconds secs sec s cpu cputime cpuseconds runtime",
    "optimal": "optimal opt proved proven verified solved status",
}
_HEADINGS_BY_OBJECTIVE = {
    Objective.STATIONS: {"given": _CYCLE, "value": _STATIONS, "optimum": "m*", "seconds": "time t"},
    Objective.TIME: {"given": _CYCLE, "value": "time"},
    Objective.CYCLE: {
        "given": f"{_STATIONS} maxstations",
        "value": _CYCLE,
        "optimum": "c* leastcycle",
        "seconds": "time t",
    },
}
_SUMMARY = re.compile(r"(total|sum|average|avg|mean|median|max|min)\b", re.IGNORECASE)
_ABOVE_ONE = re.compile(r"[2-9]|1[0-9]")
_NAMING = ("instance", "given")  # the roles that say which instance a row is about
_NAMES_SHOWN = 5

COLUMN_KEYS = ("instance", "stations", "time", "cycle", "lower_bound", "seconds", "optimal")


@dataclass(frozen=True)
class PublishedTable:
    """A table as a study file describes it. docs/programs.md explains the fields."""

    path: Path
    columns: Mapping[str, str] = field(default_factory=dict)  # headings, by `COLUMN_KEYS`
    where: Mapping[str, str] = field(default_factory=dict)  # a row counts if it has these cells

    def read(self, entries: Sequence[Entry], objective: Objective) -> dict[str, Unchecked]:
        """What the table claims for each entry that it has, by the entry's name.

        Warns of rows that are about no entry. Raises `InputError`, with the cell, if the table
        cannot be read, has two rows for one entry, or has a row for none.
        """
        with in_file(str(self.path)):
            records, numbers = self._records(objective)
            index = _Index(entries, objective)
            claims: dict[str, Unchecked | None] = {}
            strangers = []
            for cells in records:
                if (name := index.find(cells, numbers)) is None:
                    strangers.append(" ".join(cells[r].text for r in cells if r in _NAMING))
                elif name in claims:
                    cause = f"is a second row for {quote(name)}; `where` can choose the rows"
                    raise InputError(cause, place=cells["instance"].place)
                else:
                    claims[name] = read_row(cells, objective, numbers)
            if not claims:
                has, wanted = _some(strangers) or "no rows", _some(e.name for e in entries)
                raise InputError(
                    f"names none of the instances: it has {has}, and they are {wanted}"
                )
        if strangers := [name for name in strangers if not _SUMMARY.match(name)]:
            self._warn(f"{len(strangers)} rows name no instance of the study: {_some(strangers)}")
        return {name: claim for name, claim in claims.items() if claim}

    def _records(self, objective: Objective) -> tuple[list[dict[str, Typed]], Numbers]:
        """Each row's cells by their role, and the reader of their numbers."""
        source = load(self.path)
        for sheet in all_sheets(source, None):
            for position, header in enumerate(sheet.top):
                rows = sheet.rows[position + 1 :]
                if columns := self._columns(header, rows, objective):
                    records = list(self._rows(rows, header, columns))
                    texts = (cell.text for r in records for k, cell in r.items() if k != "instance")
                    return records, Numbers(texts, "," if sheet.delimiter == ";" else ".")
        named = "".join(f", and {quote(heading)}" for heading in self.columns.values())
        raise InputError(
            f"has no header with the columns `instance` and `{objective}`{named}; under other "
            f"headings, name them in the study file: columns: {{instance: …, {objective}: …}}"
        )

    def _columns(
        self, header: TableRow, rows: Sequence[TableRow], objective: Objective
    ) -> dict[str, int]:
        """Each role's column, or nothing if this row is not the header."""
        given = "stations" if objective is Objective.CYCLE else "cycle"
        columns = {}
        for key, heading in self.columns.items():
            if not (found := _columns_headed(header, heading)):
                return {}
            columns[{objective: "value", given: "given"}.get(key, key)] = found
        named = {role: list(found) for role, found in columns.items()}
        for column, heading in enumerate(header.cells):
            role = _role(heading, objective)
            if role == "optimal" and any(_ABOVE_ONE.match(row.text(column)) for row in rows):
                role = "optimum"  # `Opt` stands over either a yes and a no, or the optima
            if role and role not in named and not any(column in own for own in named.values()):
                columns.setdefault(role, []).append(column)
        if "instance" not in columns or not {"value", "optimum", "lower_bound"} & set(columns):
            return {}
        if "value" in columns:  # then the optimum is the literature's, and not this method's
            columns.pop("optimum", None)
        for first, *others in (found for role, found in columns.items() if role != "instance"):
            if others:
                both = f"{quote(header.cells[first])} and {quote(header.cells[others[0]])}"
                cause = f"the columns {both} say the same thing; choose one with `columns`"
                raise InputError(cause, place=header.place(others[0]))
        return {role: found[0] for role, found in columns.items()}

    def _rows(
        self, rows: Iterable[TableRow], header: TableRow, columns: Mapping[str, int]
    ) -> Iterator[dict[str, Typed]]:
        """A table that lists a graph's cycles under each other may name the graph only once."""
        wanted = {}
        for heading, text in self.where.items():
            if not (found := _columns_headed(header, heading)):
                hint = suggest(heading, header.cells)
                raise InputError(f"has no column {quote(heading)} for `where`; {hint}")
            wanted[found[0]] = text
        above = ""
        for row in rows:
            if row.is_rule or row.cells == header.cells:
                continue
            if any(row.cells[len(header.cells) :]):
                cause = "the row has more cells than the header; put a cell with a comma in quotes"
                raise InputError(cause, place=row.where)
            cells = {role: row.cell(column) for role, column in columns.items()}
            if "given" in cells and cells["given"].text and not cells["instance"].text:
                cells["instance"] = cells["instance"]._replace(text=above)
            above = cells["instance"].text
            if above and all(row.text(column) == text for column, text in wanted.items()):
                yield cells

    def _warn(self, text: str) -> None:
        warnings.warn(f"{self.path}: {text}", InputWarning, stacklevel=3)


class _Index:
    """Finds the entry that a row names, whatever its letter case, punctuation or file ending."""

    def __init__(self, entries: Sequence[Entry], objective: Objective) -> None:
        seeks_cycle = objective is Objective.CYCLE
        self._given: dict[str, Time | None] = {
            entry.name: entry.instance.stations if seeks_cycle else entry.instance.cycle
            for entry in entries
        }
        self._names: defaultdict[tuple[str, ...], set[str]] = defaultdict(set)
        for entry in entries:
            for alias in (entry.name, entry.instance.name):
                self._names[_words(alias)].add(entry.name)

    def find(self, cells: Mapping[str, Typed], numbers: Numbers) -> str | None:
        """The entry's name, or None. Raises `InputError` if the row could mean several."""
        text, place = cells["instance"]
        names = {text} if text in self._given else self._names.get(_words(text), set())
        if "given" in cells and cells["given"].text:
            names = names | self._names.get(_words(f"{text}-{cells['given'].text}"), set())
            if names:
                with at(cells["given"].place):
                    given = exact(numbers.read(cells["given"].text, "the number"), "the number")
                names = {name for name in names if self._given[name] == given}
        if len(names) > 1:
            raise InputError(f"{quote(text)} could be any of {_some(sorted(names))}", place=place)
        return next(iter(names), None)


def _words(name: str) -> tuple[str, ...]:
    """`JACKSON.IN2` gives (jackson), and both `instance_n=20_5` and `n20-5` give (n, 20, 5)."""
    stem = re.sub(r"^.*[/\\]|\.(alb|in2|ya?ml|json|csv|txt|xlsx)$", "", name.casefold())
    return tuple(word for word in re.findall(r"\d+|[^\W\d_]+", stem) if word != "instance")


def _role(heading: str, objective: Objective) -> str | None:
    word = _plain(heading)
    for headings in (_HEADINGS, _HEADINGS_BY_OBJECTIVE[objective]):
        for role, words in headings.items():
            if word in words.split():
                return role
    return None


def _plain(heading: str) -> str:
    """`CPU time (s)` gives `cputime`. Any other unit stays, so minutes are not read as seconds."""
    without_unit = re.sub(r"(?<=\w) *(\(|\[|in |/)(s|secs?|seconds)\.?[)\]]?$", "", heading.lower())
    return re.sub(r"[^\w*]|_", "", without_unit)


def _columns_headed(header: TableRow, heading: str) -> list[int]:
    return [i for i, cell in enumerate(header.cells) if cell.casefold() == heading.casefold()]


def _some(names: Iterable[str]) -> str:
    listed = list(names)
    more = ", …" if len(listed) > _NAMES_SHOWN else ""
    return ", ".join(map(quote, listed[:_NAMES_SHOWN])) + more
