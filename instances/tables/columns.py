"""The fate of each column. The user's word comes first, then headings that the cells bear out."""

import difflib
import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ealb_core.model.errors import InputError, quote
from instances.drafts.reading import Reading
from instances.drafts.references import is_no_one
from instances.drafts.times import is_time
from instances.tables import headings, labels
from instances.tables.grid import TableRow, letters, one_line, width
from instances.tables.header import ENCLAVES, LINKS, RESTRICTIONS, Header, wishes
from instances.tables.headings import LOOSE, NAMED, PLAIN
from instances.tables.layout import IGNORED, PASSED_OVER, Columns, Fate
from instances.tables.matrix import find_matrix
from instances.tables.notation import Notation, is_end_mark
from instances.tables.questions import NO_RELATIONS, Answer, Doubts
from instances.tables.time_column import find_time, find_unit, is_numeric

_HEADED = "its heading"
_CHOSEN = "--column"
_LISTED = (*LINKS, "ignore", "together", "together_with", "apart", "apart_from")  # may be several
_WHAT = {
    "id": "the ids",
    "time": "the times",
    "after": "the predecessors",
    "successors": "the successors",
}
_NO_LINK = {"station", "machine", "parent", "same", "similar", "not", "with", "tool", "level"}
_NO_NAME = {"note", "remark", "comment", "machine", "tool", "operator", "worker", "part", "station"}


class _References(NamedTuple):
    """A column that names other rows. `roles` has each of `LINKS` that some cell points to."""

    column: int
    roles: list[str]
    is_plain: bool  # nothing else could explain it


class ColumnFinder:
    """Finds the role of each column of the rows under a header."""

    def __init__(
        self, header: Header, body: Sequence[TableRow], reading: Reading, doubts: Doubts
    ) -> None:
        self.header, self.body, self.reading, self.doubts = header, body, reading, doubts
        self.width = max(width(body), len(header.parts))
        self.rows = [r for r in body[:400] if len(r.filled) > 1 and any(map(is_time, r.cells))]
        self.fates = Columns()
        self.heads: dict[int, str] = {}  # the id of each column of a matrix
        self._notations: dict[int, Notation] = {}

    def find(self, mentions: Sequence[str], *, has_pairs: bool) -> Columns:
        """Give each column its fate.

        `mentions` are texts from elsewhere, such as a sheet of pairs, that may name the ids. With
        `has_pairs`, the relations are known to stand there.
        """
        self._take_wishes()
        if not self.fates.of("time"):
            self.fates |= find_time(self.header, self.rows, self._free(), self.doubts)
        if (time := self.fates.one("time")) >= 0:
            self.rows = [row for row in self.rows if is_time(row.text(time))] or self.rows
        self._take_headed(("enclave", *RESTRICTIONS, "outline"))
        self._take_headed(ENCLAVES[1:] if self.fates.of("enclave") else ())
        is_open = not (self.fates.of(*LINKS) or "after" in wishes(self.reading))
        for role in LINKS if is_open else ():
            self._take_links(role, firm=True)
        is_open = is_open and not (has_pairs or self.reading.in_order or self.fates.of(*LINKS))
        for role in LINKS if is_open else ():
            self._take_links(role, firm=False)
        is_open = is_open and not self.fates.of(*LINKS)
        found = self._references() if is_open else None
        if found:
            self.fates[found.column] = Fate(found.roles[0], "its cells name other rows")
        id_is_sure = self._take_id([*mentions, *self._link_texts()])
        self._take_further_links()
        if self._take_matrix(is_open):
            found, id_is_sure = None, True
        self._ask_of_unknown_headings(found, id_is_sure)
        if not self.fates.of("unit"):
            unit = find_unit(self.header, self.rows, self._free(), self.fates.one("time"))
            self.fates |= {} if unit is None else {unit: Fate("unit", "it holds units of time")}
        self._take_name()
        for column in self._free():
            if self.header.heading(column) or any(row.text(column) for row in self.body):
                self.fates[column] = Fate(PASSED_OVER)
        return Columns(sorted(self.fates.items()))

    def notation(self, column: int) -> Notation:
        """The texts of a column as ids. Column -1 stands for the rows' numbers."""
        if column not in self._notations:
            texts = [id_text(row, column) for row in self.body]
            texts += [row.style(column).shown for row in self.body]
            numbers = map(str, range(1, len(self.rows) + 3))
            self._notations[column] = Notation(numbers if column < 0 else texts)
        return self._notations[column]

    def _references(self) -> _References | None:
        """Of the columns with no known heading, the one that best names other rows."""
        free = self._free()[:40]
        ids = self.fates.of("id") or [c for c in free if self._is_unique(c)][:4]
        unknown = [column for column in free if self.header.meaning(column).role in ("", "id")]
        found = (self._as_references(c, id) for id in (*ids, -1) for c in unknown if c != id)
        return max(filter(None, found), key=lambda each: each.is_plain, default=None)

    def _as_references(self, column: int, id: int) -> _References | None:
        notation, rows = self.notation(id), self.rows
        position = {str(i + 1) if id < 0 else id_text(row, id): i for i, row in enumerate(rows)}
        texts = {i: row.text(column) for i, row in enumerate(rows)}
        filled = {i: t for i, t in texts.items() if not (is_no_one(t) or is_end_mark(t))}
        listed = {i: notation.parse(text) for i, text in filled.items() if notation.named(text)}
        if not listed or len(listed) < 0.7 * len(filled):
            return None
        arcs = [(position.get(name, -1), i) for i, each in listed.items() for name in each.ids]
        if len(listed) > 1 and all(each.pairs() for each in listed.values()):
            arcs = [(a, b) for a, b in arcs if a != b]
        if not arcs or len(filled) == len(rows) or any(a == b for a, b in arcs):
            return None
        backward = sum(a < b for a, b in arcs)
        roles = sorted(LINKS, reverse=2 * backward < len(arcs))
        # Single numbers may be counts that happen to be ids, unless they reach most of the line.
        reach = len({a for a, _ in arcs}), len(listed)
        is_plain = not all(map(str.isdecimal, filled.values())) and len(listed) > 1
        is_plain |= reach[0] >= 0.5 * len(rows) <= reach[1]
        is_plain &= not _NO_LINK & set(headings.words(self.header.heading(column)))
        return _References(column, roles[:1] if backward in (0, len(arcs)) else roles, is_plain)

    def _free(self) -> list[int]:
        return [column for column in range(self.width) if column not in self.fates]

    def _headed(self, role: str) -> list[int]:
        found = [column for column in self._free() if self.header.meaning(column).role == role]
        return sorted(found, key=lambda column: self.header.meaning(column).rank)

    def _is_unique(self, column: int) -> bool:
        texts = list(filter(None, (id_text(row, column) for row in self.rows)))
        return len(set(texts)) > 0.6 * max(len(texts), len(self.rows) / 2)

    def _has_no_repeats(self, column: int) -> bool:
        texts = list(filter(None, (row.text(column) for row in self.rows)))
        return self._is_unique(column) and len(set(texts)) == len(texts)

    def _link_texts(self) -> list[str]:
        texts = (row.text(column) for row in self.rows for column in self.fates.of(*LINKS))
        return [text for text in texts if not is_no_one(text)]

    def _ask_which(self, role: str, columns: Sequence[int]) -> None:
        titles = [quote(self.header.title(column)) for column in columns]
        answers = (
            Answer(f"it is {title}, column {letters(column)}", (self.header.option(role, column),))
            for title, column in zip(titles, columns, strict=True)
        )
        cause = f"ambiguous header: {' and '.join(titles)} could each be the {role} column"
        self.doubts.ask(self.header.place(columns[1]), cause, *answers)

    def _take_wishes(self) -> None:
        header = self.header
        wished = [
            (role, name)
            for role, names in wishes(self.reading).items()
            for name in (names if role in _LISTED else names[-1:])
            if header.locate(name) or name != "none"
        ]
        for _, name in wished:
            if not header.locate(name):
                cause = f"no column is {quote(name)}; the headings found are {header.listed()}"
                raise InputError(cause, place=header.where)
        by_heading = [(role, header.locate(name)) for role, name in wished]
        by_letter = [(role, header.by_letter(name) or header.locate(name)) for role, name in wished]
        fitting = [way for way in (by_heading, by_letter) if self._fits(way)] or [by_heading]
        if any(len(name) == 1 and not header.by_heading(name) for _, name in wished):
            fitting.reverse()  # some name is a letter and no heading, so the user speaks in letters
            for (role, first), (_, second) in zip(fitting[0], fitting[-1], strict=True):
                if first != second and role not in _LISTED:
                    self._ask_which(role, [first[0], second[0]])
        for role, columns in fitting[0]:
            if len(columns) > 1 and role not in _LISTED:
                self._ask_which(role, columns)
            for column in columns if role in _LISTED else columns[:1]:
                fate = IGNORED if role == "ignore" else Fate(role, _CHOSEN)
                if self.fates.setdefault(column, fate) != fate:
                    raise InputError("one column is given two roles", place="--column")

    def _fits(self, way: list[tuple[str, list[int]]]) -> bool:
        tests: dict[str, Callable[[int], bool]]
        tests = {"id": self._has_no_repeats, "time": lambda column: is_numeric(self.rows, column)}
        tests |= dict.fromkeys(LINKS, lambda c: any(row.text(c).strip("xX") for row in self.rows))
        is_distinct = len({columns[0] for _, columns in way}) == len(way)
        return is_distinct and all(tests[role](cs[0]) for role, cs in way if role in tests)

    def _take_headed(self, roles: Sequence[str]) -> None:
        for role in roles:
            if role not in wishes(self.reading) and (found := self._headed(role)):
                ranks = [self.header.meaning(column).rank for column in found]
                if role not in (*_LISTED, "outline") and ranks.count(ranks[0]) > 1:
                    self._ask_which(role, found[:2])
                self.fates |= dict.fromkeys(
                    found if role in _LISTED else found[:1], Fate(role, _HEADED)
                )

    def _take_links(self, role: str, *, firm: bool) -> None:
        found = [c for c in self._headed(role) if (self.header.meaning(c).rank < LOOSE) == firm]
        if found and not self.fates.of(*LINKS):
            self.fates[found[0]] = Fate(role, _HEADED)

    def _take_id(self, references: Sequence[str]) -> bool:
        """Of a code, a name and a serial number, the one that the references are to.

        Says whether it is known by its heading or from the user.
        """
        if self.fates.of("id"):
            return True
        sample = [text for text in references if not (is_no_one(text) or is_end_mark(text))][:300]

        def meant(column: int) -> list[list[int | None]]:
            position = {id_text(row, column): i for i, row in enumerate(self.body)}
            return [list(map(position.get, self.notation(column).named(text))) for text in sample]

        headed = self._headed("id")
        meanings = {column: meant(column) for column in headed}
        if not any(2 * sum(map(bool, found)) > len(sample) for found in meanings.values()):
            for column in [c for c in self._free()[:40] if c not in headed and self._is_unique(c)]:
                found = meant(column)
                is_meant = sum(map(bool, found)) > 0.6 * len(sample)
                if not headed or (is_meant and not self.header.meaning(column).role):
                    meanings[column] = found
        if not meanings:
            meanings = {column: [] for column in self._free()[:1]}
        if not meanings:
            raise InputError("there is no column for the ids", place=self.header.place(0))
        merit = {c: (sum(map(bool, found)), self._is_unique(c)) for c, found in meanings.items()}
        best, *rivals = (column for column in merit if merit[column] == max(merit.values()))
        rank = self.header.meaning(best).rank
        for rival in rivals:
            is_settled = best in headed and rank < self.header.meaning(rival).rank and rank <= PLAIN
            if meanings[rival] != meanings[best] and not is_settled:
                self._ask_which("id", [best, rival])
        why = "the relations refer to it" if merit[best][0] else "its cells differ"
        self.fates[best] = Fate("id", _HEADED if best in headed and not merit[best][0] else why)
        return best in headed

    def _take_further_links(self) -> None:
        """A list may run on under numbered or repeated headings, and under none."""
        notation = self.notation(self.fates.one("id"))
        for role in LINKS:
            first = self.header.heading(self.fates.one(role))
            for column in self._free() if self.fates.of(role) else ():
                heading, is_beside = self.header.heading(column), column - 1 in self.fates.of(role)
                is_alike = headings.stem(heading) == headings.stem(first) != []
                if is_alike or self.header.meaning(column).role == role:
                    is_further = headings.is_further(heading) or (
                        is_alike and headings.is_further(first)
                    )
                    goes_on = is_further or (is_beside and heading == first)
                else:
                    texts = [
                        row.text(column) for row in self.rows if not is_no_one(row.text(column))
                    ]
                    goes_on = (
                        is_beside and headings.is_unnamed(heading) and len(texts) < len(self.rows)
                    )
                    goes_on &= not texts or any(_may_refer(text, notation) for text in texts[:50])
                if goes_on:
                    self.fates[column] = Fate(role, "it goes on with the list")

    def _take_matrix(self, is_open: bool) -> bool:
        links = self.fates.of(*LINKS)
        if not (links or is_open):
            return False
        columns = sorted(links + self._free())
        rows = [row for row in self.body if any(map(is_time, row.cells))]
        self.heads = find_matrix(self.header, rows, self.fates.one("id"), columns)
        if any(c not in self.heads and any(r.text(c) for r in self.rows) for c in links):
            self.heads = {}  # the relations are listed, so marks beside them mean something else
        self.fates |= dict.fromkeys(self.heads, Fate("matrix", "its heading is an operation"))
        return bool(self.heads)

    def _ask_of_unknown_headings(self, found: _References | None, id_is_sure: bool) -> None:
        """The cells alone may show the ids, or else the relations, but never the times."""
        header, id, time = self.header, self.fates.one("id"), self.fates.one("time")
        is_clear = not found or (id_is_sure and len(found.roles) == 1 and found.is_plain)
        if time >= 0 and is_clear and header.rows:
            if found:
                self.doubts.warnings.append(
                    f"{header.place(found.column)}: {quote(header.title(found.column))} is taken "
                    f"for {_WHAT[found.roles[0]]}, since its cells name other rows"
                )
            return
        times = [time] if time >= 0 else self._possible_times()
        self.fates.setdefault(times[0], Fate("time", "it holds numbers"))
        bases = [
            ({} if id_is_sure else {"id": id}) | ({} if time >= 0 else {"time": c})
            for c in times[:5]
        ]
        links = [{role: found.column} for role in found.roles] if found else [{}]
        answers = [self._answer(base | link) for base in bases for link in links if base | link]
        if found and not found.is_plain:
            answers += [self._answer(bases[0]).joined(other) for other in NO_RELATIONS]
        if answers:
            lacking = [*bases[0], *["after"] * bool(found)]
            self.doubts.ask(header.where, self._lack(lacking), *answers)

    def _answer(self, roles: dict[str, int]) -> Answer:
        def where(column: int) -> str:
            heading = self.header.heading(column)
            return f"under {quote(heading)}" if heading else f"in column {letters(column)}"

        said = ", ".join(f"{_WHAT[role]} are {where(column)}" for role, column in roles.items())
        return Answer(said, tuple(itertools.starmap(self.header.option, roles.items())))

    def _lack(self, roles: Sequence[str]) -> str:
        if self.header.rows:
            what = " or ".join(_WHAT[role] for role in roles)
            return f"no heading is known for {what}; the headings found are {self.header.listed()}"
        names = [self.fates.get(c, Fate(f"note{c + 1}")).role for c in range(min(self.width, 12))]
        line = (self.header.sheet.delimiter or ",")[0].replace("\t", " ").join(names)
        return f"looks like a task table with no header row; add a first line such as `{line}`"

    def _possible_times(self) -> list[int]:
        """The columns of numbers, with the most varied first, and serial numbers last."""

        def unlikeliness(column: int) -> tuple[bool, bool, int]:
            texts = [row.text(column) for row in self.rows]
            is_serial = all(map(labels.follows, texts[1:], texts))
            is_other = headings.is_other_figure(self.header.heading(column))
            return is_serial, is_other, -len(set(texts))

        found = sorted((c for c in self._free() if is_numeric(self.rows, c)), key=unlikeliness)
        if not found:
            listed = f"; the headings found are {self.header.listed()}" if self.header.rows else ""
            raise InputError(
                f"no column holds the times{listed}", place=self.header.sheet.top[0].where
            )
        return [column for column in found if not unlikeliness(column)[0]] or found

    def _take_name(self) -> None:
        if "name" in wishes(self.reading):
            return
        id, time = self.fates.one("id"), self.fates.one("time")

        def is_words(column: int) -> bool:
            texts = [row.text(column) for row in self.rows if row.text(column)]
            return 2 * sum(not (labels.is_code(t) or is_time(t)) for t in texts) > len(texts)

        headed = [
            column
            for column in self._headed("id")
            if not _NO_NAME & set(headings.words(self.header.heading(column)))
            and (self.header.meaning(column).rank == NAMED or is_words(column))
        ]
        headed.sort(key=lambda c: (self.header.meaning(c).rank != NAMED, not self._is_unique(c)))
        beside = [
            column
            for column in self._free()
            if abs(column - id) == 1 and column < time and not is_words(id)
            if is_words(column) and self._is_unique(column)
            if not _NO_NAME & set(headings.words(self.header.heading(column)))
        ]
        for column in (headed or beside[::-1])[:1]:
            self.fates[column] = Fate("name", _HEADED if headed else "it holds words beside the id")


def id_text(row: TableRow, column: int) -> str:
    """A cell as an id. A dash is none."""
    text = one_line(row.text(column))
    return text if text.strip("-–—") else ""


def _may_refer(text: str, notation: Notation) -> bool:
    """Whether the text names an id, or misses one as a slip of the finger would."""
    if notation.named(text) or " " in text:
        return bool(notation.named(text))
    ids = [id.casefold() for id in itertools.islice(notation.ids, 200)]
    shapes = {(len(id), id.isdecimal()) for id in ids if len(id) < 4}
    near = difflib.get_close_matches(text[:60].casefold(), ids, n=1, cutoff=0.7)
    is_list = notation.matches(text.split(",")[0])
    return bool(near or is_list) or (len(text), text.isdecimal()) in shapes
