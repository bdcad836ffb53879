"""Which columns hold the predecessors or the successors. The relations stage reads their cells."""

import difflib
import itertools
from typing import NamedTuple

from instances.drafts.references import is_no_one
from instances.drafts.times import is_time
from instances.tables import vocabulary
from instances.tables.columns.facts import BY_HEADING, ColumnFacts, Taken
from instances.tables.columns.matrix import find_matrix, is_matrix_entry
from instances.tables.findings import Classification
from instances.tables.grid import id_text
from instances.tables.roles import LINKS
from instances.tables.time_study.kinds import FACTORS, TIMES, kind_of_heading
from instances.tables.words import headings, labels
from instances.tables.words.headings import LOOSE
from instances.tables.words.notation import Notation, is_end_mark


class References(NamedTuple):
    """A column that names other rows. `roles` has each of `LINKS` that some cell points to."""

    column: int
    roles: list[str]
    is_plain: bool  # nothing else could explain it


def take_links(facts: ColumnFacts, *, by_hint: bool) -> Taken:
    """The first column headed as relations: plainly, or with `by_hint` among unknown words."""
    for role in LINKS:
        for column in facts.headed(role):
            if (facts.header.meaning(column).rank == LOOSE) == by_hint:
                return {column: Classification(role, BY_HEADING)}
    return {}


def find_references(facts: ColumnFacts) -> References | None:
    """Of the columns with no known heading, the one that best names other rows."""
    free = facts.free[:40]
    ids = facts.known.of("id") or [column for column in free if facts.is_varied(column)][:4]
    unknown = [column for column in free if facts.header.meaning(column).role in ("", "id")]
    unknown = [column for column in unknown if not _is_figure(facts, column)]
    # Each way to name the rows: its column, how a cell is read, and each row's name.
    namings = [(id, facts.notation(id), [id_text(row, id) for row in facts.sample]) for id in ids]
    numbers = [str(number) for number in range(1, len(facts.sample) + 3)]
    namings.append((-1, Notation(numbers), numbers[: len(facts.sample)]))
    found = (
        _as_references(facts, column, notation, names)
        for id, notation, names in namings
        for column in unknown
        if column != id
    )
    return max(filter(None, found), key=lambda each: each.is_plain, default=None)


def _is_figure(facts: ColumnFacts, column: int) -> bool:
    """Whether a column holds figures, which in a form would match its many numbered rows."""
    if not all(is_time(row.text(column)) for row in facts.sample if row.text(column)):
        return False
    return facts.is_form or kind_of_heading(facts.header.heading(column)) in (*TIMES, *FACTORS)


def _as_references(
    facts: ColumnFacts, column: int, notation: Notation, names: list[str]
) -> References | None:
    rows = facts.sample
    position = {name: i for i, name in enumerate(names)}
    texts = {i: row.text(column) for i, row in enumerate(rows)}
    filled = {i: t for i, t in texts.items() if not (is_no_one(t) or is_end_mark(t))}
    filled = {i: text for i, text in filled.items() if not labels.is_plain_total(text)}
    if len(filled) == len(rows):
        return None  # a line has a first operation, and a last
    listed = {i: notation.parse(text) for i, text in filled.items() if notation.named(text)}
    if not listed or len(listed) < 0.7 * len(filled):
        return None
    arcs = [(position.get(name, -1), i) for i, each in listed.items() for name in each.ids]
    if len(listed) > 1 and all(each.pairs() for each in listed.values()):
        arcs = [(a, b) for a, b in arcs if a != b]
    if not arcs or any(a == b for a, b in arcs):
        return None
    backward = sum(a < b for a, b in arcs)
    roles = sorted(LINKS, reverse=2 * backward < len(arcs))
    # Single numbers may be counts that happen to be ids, unless they reach most of the line.
    is_plain = not all(map(str.isdecimal, filled.values())) and len(listed) > 1
    is_plain |= 2 * min(len({a for a, _ in arcs}), len(listed)) >= len(rows)
    is_plain &= not vocabulary.NOT_A_RELATION & set(headings.words(facts.header.heading(column)))
    return References(column, roles[:1] if backward in (0, len(arcs)) else roles, is_plain)


def take_further_links(facts: ColumnFacts) -> Taken:
    """The columns over which a list runs on, under numbered or repeated headings or under none."""
    taken: Taken = {}
    for role in filter(facts.known.of, LINKS):
        own = set(facts.known.of(role))
        for column in facts.free:
            if column not in taken and _goes_on(facts, role, column, is_beside=column - 1 in own):
                taken[column] = Classification(role, "it goes on with the list")
                own.add(column)
    return taken


def _goes_on(facts: ColumnFacts, role: str, column: int, *, is_beside: bool) -> bool:
    header = facts.header
    heading, first = header.heading(column), header.heading(facts.known.one(role))
    is_alike = headings.stem(heading) == headings.stem(first) != []
    if is_alike or header.meaning(column).role == role:
        is_further = headings.is_further(heading) or (is_alike and headings.is_further(first))
        return is_further or (is_beside and heading == first)
    texts = [row.text(column) for row in facts.sample if not is_no_one(row.text(column))]
    if not (is_beside and headings.is_unnamed(heading) and len(texts) < len(facts.sample)):
        return False
    if not texts or any(row.void(column) for row in facts.sample):
        return True
    notation = facts.notation(facts.known.one("id"))
    return any(_may_refer(text, notation) for text in texts[:50])


def matrix_columns(facts: ColumnFacts) -> dict[int, str]:
    """The id that each column of a matrix stands for. Columns taken for lists may be among them."""
    links = facts.known.of(*LINKS)
    rows = [row for row in facts.body if any(map(is_time, row.cells))]
    heads = find_matrix(facts.header, rows, facts.known.one("id"), sorted(links + facts.free))
    if any(c not in heads and any(row.text(c) for row in facts.sample) for c in links):
        return {}  # the relations are listed, so marks beside them mean something else
    return heads


def unheaded_matrix(facts: ColumnFacts) -> dict[int, str]:
    """The id of each column of a matrix that has one heading, such as `Predecessors`, over it all.

    Its first column stands for the first operation, and so on. A list that runs on over columns
    looks much the same, but has other ids than 1, or has its 1s in its first column only.
    """
    header, links = facts.header, facts.known.of(*LINKS)
    if len(links) != 1:
        return {}
    rows = [row for row in facts.body if is_time(row.text(facts.known.one("time")))]
    rows = [row for row in rows if not labels.is_figure(id_text(row, facts.known.one("id")))]
    ids = list(filter(None, (id_text(row, facts.known.one("id")) for row in rows)))

    first = header.heading(links[0])

    def is_part(column: int) -> bool:
        heading = header.heading(column)
        # A program may fill in the blank headings, with `Unnamed: 4` or `Predecessors.1`.
        is_copy = headings.stem(heading) == headings.words(first)
        is_blank = is_copy or heading in ("", first) or heading.casefold().startswith("unnamed")
        is_open = column in links or (column in facts.free and is_blank)
        texts = (row.text(column) for row in rows)  # -1 says the same as the 1 across from it
        return is_open and all(is_matrix_entry(text) or text == "-1" for text in texts)

    left = list(itertools.takewhile(is_part, range(links[0] - 1, -1, -1)))
    right = list(itertools.takewhile(is_part, range(links[0], facts.width)))
    if not right:
        return {}
    columns = sorted(left + right) if any(r.text(c) for r in rows for c in left) else right
    marks = (row.text(column) for row in rows for column in columns[1:])
    if not any(map(vocabulary.MATRIX_MARK.fullmatch, marks)):
        return {}
    if any(facts.notation(facts.known.one("id")).matches(mark) for mark in "xy"):
        return {}  # these marks are ids
    return dict(zip(columns, ids, strict=False))


def _may_refer(text: str, notation: Notation) -> bool:
    """Whether the text names an id, or misses one as a slip of the finger would."""
    if notation.named(text) or " " in text:
        return bool(notation.named(text))
    ids = [id.casefold() for id in itertools.islice(notation.ids, 200)]
    shapes = {(len(id), id.isdecimal()) for id in ids if len(id) < 4}
    near = difflib.get_close_matches(text[:60].casefold(), ids, n=1, cutoff=0.7)
    is_list = notation.matches(text.split(",")[0])
    return bool(near or is_list) or (len(text), text.isdecimal()) in shapes
