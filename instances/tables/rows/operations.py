"""Reading the rows that are operations: an id that no other has, and a time."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ealb_core.model import limits
from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import check_count
from instances.drafts.references import is_no_one
from instances.drafts.values import Typed
from instances.tables.columns.times import time_text
from instances.tables.findings import OperationRow
from instances.tables.grid import TableRow, id_text
from instances.tables.questions import Questions
from instances.tables.roles import LINKS
from instances.tables.rows.facts import TableFacts
from instances.tables.words import labels


def read_operations(
    facts: TableFacts, rows: Sequence[TableRow], questions: Questions
) -> list[OperationRow]:
    """An operation for each of these rows, but for one that only repeats the row above.

    Raises `InputError` if there are more than the limit.
    """
    check_count(len(rows))
    stored = Counter(map(facts.id_of, rows))
    operations: list[OperationRow] = []
    first: dict[str, TableRow] = {}  # by id
    numbers: dict[str, Iterator[int]] = defaultdict(lambda: itertools.count(2))
    for row in rows:
        id = facts.id_of(row) or id_text(row, facts.name)[: limits.ID_LENGTH] or row.where
        if stored[id] > 1:  # as numbers, 1.1 and 1.10 differ only in how they are shown
            id = row.style(facts.id).shown or id
        if id in first:
            if _is_the_same(facts, id, first[id], row, operations[-1].row, questions):
                continue
            copies = (f"{id[: limits.ID_LENGTH - 10]} ({n})" for n in numbers[id])
            id = next(copy for copy in copies if copy not in first and copy not in stored)
            questions.warn(f"{row.place(facts.id)}: the id is repeated, so this one is {quote(id)}")
        first[id] = row
        time = Typed(time_text(row, facts.columns), row.place(facts.time))
        with questions.noting():
            row.cell(facts.id)  # which raises the cell's fault
            time = _time(facts, row, id, questions)
        operations.append(OperationRow(row, Typed(id, row.place(facts.id)), time))
    return operations


def _time(facts: TableFacts, row: TableRow, id: str, questions: Questions) -> Typed:
    text, place = row.cell(facts.time)
    if merged := row.style(facts.time).merged:
        raise InputError(
            "the time is merged over several tasks, and could be each one's or their sum; "
            "unmerge it and give each task its own",
            place=f"cell {merged}",
        )
    if any(map(str.isdecimal, text)):
        return Typed(time_text(row, facts.columns), place)
    fault = "missing" if is_no_one(text) else f"{quote(text)}, not a number"
    questions.choose(place, f"the time of operation {quote(id)} is {fault}", "blank-is-zero")
    return Typed("0", place)


def _is_the_same(
    facts: TableFacts,
    id: str,
    first: TableRow,
    row: TableRow,
    above: TableRow,
    questions: Questions,
) -> bool:
    """Two rows may well have one name. One code, or one name and time in a row, is a question."""
    links = [row.text(column) for column in facts.columns.of(*LINKS)]
    may_be_one = facts.id_of(above) == id and facts.time_of(above) == facts.time_of(row)
    may_be_one &= bool(links) and id not in links
    if not (may_be_one or labels.is_code(id)):
        return False
    words = ("repeats-same", "repeats-differ") if may_be_one else ("repeats-differ",)
    cause = f"the id {quote(id)} is repeated; see {first.place(facts.id)}"
    return questions.choose(row.place(facts.id), cause, *words) == "repeats-same"
