"""Stage 5 of the table reader: each operation's predecessors.

`targets.py` finds the row that a reference means, and `arcs.py` reads the columns of relations into
arcs between rows. Here the arcs become predecessors, and any second statement of them is compared.
"""

import itertools
from collections.abc import Mapping, Sequence

from ealb_core.model.errors import quote
from ealb_core.model.instance import check_relations
from instances.drafts.reading import Reading
from instances.drafts.values import Typed
from instances.tables.findings import END_MARK, IGNORED, PASSED_OVER, Columns, Predecessors, Rows
from instances.tables.grid import TableRow
from instances.tables.questions import Answer, Questions, Remarks
from instances.tables.relations.arcs import Arc, column_arcs
from instances.tables.relations.targets import Targets, by_number_if_need_be
from instances.tables.roles import LINKS
from instances.tables.table import Header, Table
from instances.tables.words.headings import LOOSE

_After = Mapping[TableRow, tuple[Typed, ...]]

_MOST_COMPARED = 1000  # rows


def find_relations(
    table: Table, columns: Columns, rows: Rows, reading: Reading
) -> tuple[Predecessors, Remarks]:
    """The predecessors of each operation. Every fault comes as a question."""
    questions, targets = Questions(reading), Targets.of(table, columns, rows)
    after: _After = {op.row: () for op in rows.operations}
    redundant = []
    with questions.noting():
        paired = [
            Arc(targets.row(a, place, questions), targets.row(b, place, questions), place)
            for a, b, place in columns.pairs.links
        ]
        targets = by_number_if_need_be(targets, questions)
        arcs = [arc for c in columns.of(*LINKS) for arc in column_arcs(targets, c, questions)]
        arcs += paired
        if reading.in_order:
            arcs += [Arc(a.row, b.row, b.id.place) for a, b in itertools.pairwise(rows.operations)]
        after = _predecessors(rows, arcs, questions)
        for column in columns.of(PASSED_OVER):
            role, rank = table.header.meaning(column)
            is_second = role in LINKS and rank < LOOSE and columns.roles[column] != IGNORED
            if is_second and _adds_nothing(table.header, targets, after, column, questions):
                redundant.append(column)
    return Predecessors(after, tuple(redundant)), questions.remarks


def _predecessors(rows: Rows, arcs: Sequence[Arc], questions: Questions) -> _After:
    """A summary's relations go to its parts. A row that is left out hands its own on."""
    ids = {op.row: op.id.text for op in rows.operations}

    def meant(row: TableRow) -> Sequence[TableRow]:
        return [row] if row in ids else rows.parts.get(row, [row])

    before: dict[TableRow, dict[TableRow, str]] = {}  # with the cell that says so
    count = 0
    for earlier, later, place in arcs:
        count += len(meant(earlier)) * len(meant(later))
        check_relations(count)
        for a, b in itertools.product(meant(earlier), meant(later)):
            before.setdefault(b, {}).setdefault(a, place)

    after = {}
    for row, id in ids.items():
        found = list(before.get(row, {}).items())
        seen = {row, *before.get(row, {})}
        for other, place in found:  # which grows
            if other in ids:
                continue
            if rows.roles[other].role != END_MARK and other not in rows.parts:
                questions.warn(
                    f"{place}: {other.where} is left out, so {quote(id)} comes after that row's "
                    "predecessors instead"
                )
            more = [each for each in before.get(other, {}) if each not in seen]
            seen.update(more)
            found += [(each, place) for each in more]
        after[row] = tuple(Typed(ids[other], place) for other, place in found if other in ids)
    return after


def _adds_nothing(
    header: Header, targets: Targets, after: _After, column: int, questions: Questions
) -> bool:
    """Whether an unused column of relations says nothing new. If it does, that is a question."""
    role, columns = header.meaning(column).role, targets.columns
    used = {c: columns.roles[c].role for c in columns.of(*LINKS)}
    before = {id: {cell.text for cell in after[row]} for row, id in targets.ids.items()}
    for row, id in itertools.islice(targets.ids.items(), _MOST_COMPARED if used else 0):
        for other in filter(before.__contains__, targets.notation.named(row.text(column))):
            earlier, later = (other, id) if role == "after" else (id, other)
            if not _reaches(before, later, earlier):
                title, main = quote(header.title(column)), quote(header.title(min(used)))
                both = tuple(header.option(r, c) for c, r in (used | {column: role}).items())
                questions.ask(
                    row.place(column),
                    f"{title} puts {quote(earlier)} before {quote(later)}, and {main} does not",
                    Answer("both hold", both),
                    Answer(f"only {main} holds", (header.option("ignore", column),)),
                )
                return False
    return True


def _reaches(before: dict[str, set[str]], later: str, earlier: str) -> bool:
    seen, frontier = {later}, {later}
    while frontier and earlier not in seen:
        frontier = {p for id in frontier for p in before[id]} - seen
        seen |= frontier
    return earlier in seen
