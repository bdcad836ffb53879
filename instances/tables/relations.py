"""From the cells of relations to each operation's predecessors."""

import itertools
import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import check_relations
from instances.drafts.references import is_no_one
from instances.drafts.times import is_time
from instances.drafts.units import UNITS
from instances.drafts.values import Typed
from instances.tables import labels
from instances.tables.columns import id_text
from instances.tables.grid import TableRow
from instances.tables.header import LINKS
from instances.tables.headings import LOOSE
from instances.tables.layout import (
    CONTINUED,
    IGNORED,
    PASSED_OVER,
    Fate,
    Layout,
    Link,
)
from instances.tables.notation import (
    ARROW,
    BRACKET,
    COMMA,
    DASH,
    RANGE,
    Listed,
    Notation,
    is_end_mark,
)
from instances.tables.questions import Answer, Doubts

Arc = tuple[TableRow, TableRow, str]  # the earlier row, the later row, and the cell that says so


def touched_rows(
    layout: Layout, body: Sequence[TableRow], notation: Notation, links: Sequence[Link]
) -> dict[TableRow, list[TableRow]]:
    """The rows that some relation touches, each with the rows before it, as far as is plain."""
    columns, id = layout.columns, layout.columns.one("id")
    rows_of = _rows_by_id(body, id)
    cells = [(column, columns[column].role) for column in columns.of(*LINKS)]
    pattern = labels.IdPattern(
        [id_text(r, id) for r in body if is_time(r.text(columns.one("time")))]
    )
    pairs = [
        (a, b)
        for link in links
        for a in rows_of.get(link.earlier, ())
        for b in rows_of.get(link.later, ())
    ]
    earlier: dict[TableRow, list[TableRow]] = {}
    for row, (column, role) in itertools.product(body, cells):
        text, own = row.text(column), id_text(row, id)
        if any(row.filled == heading.filled for heading in layout.header.rows):
            continue
        if labels.is_figure(own) and (pattern.clashes(own) or not notation.named(text)):
            continue
        others = [other for name in notation.named(text) for other in rows_of.get(name, ())[:1]]
        pairs += [(other, row) if role == "after" else (row, other) for other in others]
        # A mistyped reference shows an operation as well as a right one does.
        is_remark = (
            is_no_one(text) or text.strip("(). ") in UNITS or pattern.clashes(own) or " " in text
        )
        if own and not is_remark and is_time(row.text(columns.one("time"))):
            earlier.setdefault(row, [])
    for first, second in pairs:
        earlier.setdefault(first, [])
        earlier.setdefault(second, []).append(first)
    return earlier


def _rows_by_id(rows: Sequence[TableRow], id: int) -> dict[str, list[TableRow]]:
    found: dict[str, list[TableRow]] = {}
    for row in rows:
        # Stored as numbers, the ids 1.1 and 1.10 differ only in how they are shown.
        texts = [id_text(row, id), row.style(id).shown]
        for text in dict.fromkeys(
            filter(None, texts[1:] if texts[0] in found and texts[1] else texts)
        ):
            found.setdefault(text, []).append(row)
    return found


class RelationReader:
    """Reads the relations of a layout whose rows and operations are known."""

    def __init__(
        self, layout: Layout, body: Sequence[TableRow], notation: Notation, doubts: Doubts
    ) -> None:
        self.layout, self.doubts, self.notation = layout, doubts, notation
        self.entries = {entry.row: entry for entry in layout.entries}
        self.body = [row for row in body if layout.rows[row].role != "header"]
        self.position = {row: i for i, row in enumerate(self.body)}
        self.owner: dict[TableRow, TableRow] = {}  # of a row that continues another
        for above, row in itertools.pairwise(self.body):
            if layout.rows[row].role == CONTINUED:
                self.owner[row] = self.owner.get(above, above)
        own = [row for row in self.body if row not in self.owner]
        self.rows_of = _rows_by_id(own, layout.columns.one("id"))
        self.columns = layout.columns.of(*LINKS)

    def read(self, links: Sequence[Link], *, in_order: bool) -> None:
        """Fill in each entry's `after`. `links` come from a matrix or from pairs."""
        arcs = [
            (
                self._row(link.earlier, None, link.place),
                self._row(link.later, None, link.place),
                link.place,
            )
            for link in links
        ]
        self._count_rows_if_need_be()
        arcs[:0] = (arc for c in self.columns for arc in self._arcs(c, self.layout.columns[c].role))
        if in_order:
            arcs += [(a.row, b.row, b.id.place) for a, b in itertools.pairwise(self.layout.entries)]
        self._fill_in(arcs)
        for column, fate in self.layout.columns.items():
            role, rank = self.layout.header.meaning(column)
            if fate.role == PASSED_OVER and fate != IGNORED and role in LINKS and rank < LOOSE:
                self._compare(column, role)

    def _count_rows_if_need_be(self) -> None:
        """Numbers that are no ids may count the operations, or the file's rows."""
        cells = [(r, c) for r in self.entries for c in self.columns if not is_no_one(r.text(c))]
        cells = [(row, column) for row, column in cells if not is_end_mark(row.text(column))][:300]
        ways = {
            "positions": {str(n): [row] for n, row in enumerate(self.entries, 1)},
            "row-numbers": {str(row.number): [row] for row in self.body},
        }
        words = [word for word in ways if word in self.doubts.assumed]
        if not words and 2 * sum(bool(self.notation.named(r.text(c))) for r, c in cells) < len(
            cells
        ):
            notations = {word: Notation(rows) for word, rows in ways.items()}
            words = [w for w, n in notations.items() if all(n.named(r.text(c)) for r, c in cells)]
        if words and cells:
            row, column = cells[0]
            cause = f"{quote(row.text(column))} is an unknown id, and may be the number of a row"
            self.rows_of = ways[self.doubts.choose(row.place(column), cause, *words)]
            self.notation = Notation(self.rows_of)

    def _arcs(self, column: int, role: str) -> Iterator[Arc]:
        cells = dict(self._cells(column, role))
        as_pairs = self._are_pairs(cells)
        lists = any(COMMA in listed.joints for listed in cells.values())
        for row, listed in cells.items():
            own, place = self.owner.get(row, row), row.place(column)
            with self.doubts.noting(place):
                if as_pairs or ARROW in listed.joints:
                    if not listed.pairs():
                        raise InputError(f"{quote(row.text(column))} does not fall into pairs")
                    for pair in listed.pairs():
                        first, second = (self._row(id, own, place) for id in pair)
                        # `(4,2)` beside operation 4 names its predecessor, if that stands above.
                        is_turned = role == "after" and first is own and ARROW not in listed.joints
                        is_turned &= self.position[second] < self.position[first]
                        yield (second, first, place) if is_turned else (first, second, place)
                    continue
                for other in self._listed(listed, own, place, role, has_lists=lists):
                    yield (other, own, place) if role == "after" else (own, other, place)

    def _cells(self, column: int, role: str) -> Iterator[tuple[TableRow, Listed]]:
        rows = list(self.entries)
        end = rows[0 if role == "after" else -1].text(column) if rows else ""
        # Words before the first operation, or after the last, mark the line's end if no id has any.
        is_mark = all(labels.is_code(entry.id.text) for entry in self.layout.entries[:50])
        is_mark &= not (re.search(r"\d", end) or labels.is_code(end) or end == '"')
        is_mark |= is_end_mark(end.partition(" ")[0], role)
        is_mark &= not (self.notation.named(end) or is_no_one(end) or is_end_mark(end, role))
        if is_mark:
            self.doubts.warnings.append(
                f"{quote(end)} is no id, and is taken for an end of the line"
            )
        for row in self.body:
            text, place = row.text(column), row.place(column)
            entry = self.entries.get(self.owner.get(row, row))
            if entry is None:
                if self.notation.named(text):
                    yield row, self.notation.parse(text)
            elif (text or row.style(column).fault) and not (is_mark and text == end):
                with self.doubts.noting(place):
                    text = self._as_meant(row, column)
                    if row.style(column).struck:
                        self.doubts.warnings.append(
                            f"{place}: {quote(text)} is struck through, but is read"
                        )
                    try:
                        listed = self.notation.parse(text, role)
                    except InputError as error:
                        verb = "comes after" if role == "after" else "comes before"
                        raise InputError(
                            f"operation {quote(entry.id.text)} {verb} {error.cause}"
                        ) from None
                    if listed.ids:
                        yield row, listed

    def _as_meant(self, row: TableRow, column: int) -> str:
        """A workbook stores the id 1.10 as the number 1.1, and may show it as either."""
        (stored, place), shown = row.cell(column), row.style(column).shown
        forms = (shown, stored, f"{stored}0") if "." in stored and shown else (stored,)
        ids = [id for id in dict.fromkeys(forms) if id in self.rows_of]
        if len(ids) < 2 or self.rows_of[ids[0]] == self.rows_of[ids[1]]:
            return ids[0] if ids else stored
        if shown not in ids or shown == stored:
            self.doubts.warnings.append(
                f"{place}: the number {stored} is read as the id {ids[0]}; if {ids[1]} is meant, "
                "type it as text"
            )
            return ids[0]
        cause = f"the cell shows {shown} and stores {stored}, and both are ids"
        word = self.doubts.choose(place, cause, "as-shown", "as-stored")
        return shown if word == "as-shown" else stored

    def _are_pairs(self, cells: dict[TableRow, Listed]) -> bool:
        """A list never holds its own row's id, so `(1,2)` beside operation 2 is a pair."""
        shows = (
            BRACKET in listed.joints or any(row in self.rows_of.get(id, ()) for id in listed.ids)
            for row, listed in cells.items()
        )
        return all(listed.pairs() for listed in cells.values()) and any(shows)

    def _listed(
        self, listed: Listed, own: TableRow, place: str, role: str, *, has_lists: bool
    ) -> list[TableRow]:
        rows = [self._row(id, own, place, role) for id in listed.ids]
        found = rows[:1]
        for i, joint in enumerate(listed.joints):
            between = self._between(rows[i], rows[i + 1], own) if joint in (DASH, RANGE) else []
            if between and joint == DASH and not (has_lists and "lists" not in self.doubts.assumed):
                cause = (
                    f"{quote(f'{listed.ids[i]}-{listed.ids[i + 1]}')} could be a range or a list"
                )
                if (
                    self._dashes_separate
                    or self.doubts.choose(place, cause, "ranges", "lists") == "lists"
                ):
                    between = []
            found += [*between, rows[i + 1]]
        return found

    @cached_property
    def _dashes_separate(self) -> bool:
        """No range has three ends."""
        texts = (row.text(column) for row in self.entries for column in self.columns)
        found = (DASH * 2 in self.notation.parse(t).joints for t in texts if self.notation.named(t))
        return "ranges" not in self.doubts.assumed and any(found)

    def _between(self, first: TableRow, last: TableRow, own: TableRow) -> list[TableRow]:
        """The operations inside a range: by number if the ids are numbers, and else by row."""
        ends = [self.entries[r].id.text if r in self.entries else "" for r in (first, last)]
        if all(end.isdecimal() for end in ends):
            numbered = (
                (int(e.id.text), row) for row, e in self.entries.items() if e.id.text.isdecimal()
            )
            rows = [row for number, row in numbered if int(ends[0]) < number < int(ends[1])]
        else:
            rows = [
                r
                for r in self.body[self.position[first] + 1 : self.position[last]]
                if r in self.entries
            ]
        return [] if own in rows else rows

    def _row(self, id: str, own: TableRow | None, place: str, role: str = "after") -> TableRow:
        """The row that an id means. If several have it, an operation, on the side it must be."""
        rows = self.rows_of.get(id)
        if not rows:
            raise InputError(f"the relation names the unknown id {quote(id)}", place=place)
        rows = [row for row in rows if row in self.entries] or rows[:1]
        if len(rows) > 1 and own:
            rows = rows[::-1] if role == "after" else rows
            side = -1 if role == "after" else 1
            rows = [r for r in rows if side * (self.position[r] - self.position[own]) > 0] or rows
        if len(rows) > 1:
            cause = f"{quote(id)} is repeated, and could mean {rows[0].where} or {rows[1].where}"
            if own:
                self.doubts.choose(place, cause, "nearest")
            else:
                self.doubts.ask(place, f"{cause}; give each its own id")
        return rows[0]

    def _fill_in(self, arcs: Sequence[Arc]) -> None:
        """A summary's relations go to its parts. A row that is left out hands its own on."""

        def meant(row: TableRow) -> list[TableRow]:
            return [row] if row in self.entries else self.layout.parts.get(row, [row])

        before: dict[TableRow, dict[TableRow, str]] = {}
        count = 0
        for earlier, later, place in arcs:
            count += len(meant(earlier)) * len(meant(later))
            check_relations(count)
            for a, b in itertools.product(meant(earlier), meant(later)):
                before.setdefault(b, {}).setdefault(a, place)
        for row, entry in self.entries.items():
            found = list(before.get(row, {}).items())
            seen = {other for other, _ in found}
            for other, place in found:  # which grows
                if other in self.entries:
                    entry.after.append(Typed(self.entries[other].id.text, place))
                    continue
                if self.layout.rows[other].role != "end mark" and other not in self.layout.parts:
                    self.doubts.warnings.append(
                        f"{place}: {other.where} is left out, so {quote(entry.id.text)} comes "
                        "after that row's predecessors instead"
                    )
                more = [
                    each for each in before.get(other, {}) if each not in seen and each is not row
                ]
                seen.update(more)
                found += [(each, place) for each in more]

    def _compare(self, column: int, role: str) -> None:
        """A second statement of the relations should say nothing new."""
        header = self.layout.header
        before = {e.id.text: {cell.text for cell in e.after} for e in self.layout.entries}
        for row, entry in itertools.islice(self.entries.items(), 1000 * bool(self.columns)):
            for other in filter(before.__contains__, self.notation.named(row.text(column))):
                earlier, later = (other, entry.id.text)[:: 1 if role == "after" else -1]
                if not _reaches(before, later, earlier):
                    both = {c: self.layout.columns[c].role for c in self.columns} | {column: role}
                    title, main = quote(header.title(column)), quote(header.title(self.columns[0]))
                    self.doubts.ask(
                        row.place(column),
                        f"{title} puts {quote(earlier)} before {quote(later)}, and {main} does not",
                        Answer("both hold", tuple(header.option(r, c) for c, r in both.items())),
                        Answer(f"only {main} holds", (header.option("ignore", column),)),
                    )
                    return
        self.layout.columns[column] = Fate(PASSED_OVER, "it adds no relation")


def _reaches(before: dict[str, set[str]], later: str, earlier: str) -> bool:
    seen, frontier = {later}, {later}
    while frontier and earlier not in seen:
        frontier = {p for id in frontier for p in before[id]} - seen
        seen |= frontier
    return earlier in seen
