"""Reading the rows that are operations: an id that no other has, and a time."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from ealb_core.model import limits
from ealb_core.model.errors import quote
from ealb_core.model.instance import check_count
from instances.drafts.references import is_no_one
from instances.drafts.times import Computed
from instances.drafts.values import Typed
from instances.tables.columns.times import time_text
from instances.tables.findings import OperationRow
from instances.tables.grid import TableRow, id_text
from instances.tables.questions import Questions
from instances.tables.roles import IN_THE_TIME, LINKS
from instances.tables.rows.facts import TableFacts
from instances.tables.time_study.computed import ComputedTime, EmptyCellError, merged_time
from instances.tables.words import labels


def read_operations(
    facts: TableFacts, rows: Sequence[TableRow], questions: Questions
) -> list[OperationRow]:
    """An operation for each of these rows, but for one that only repeats the row above.

    Raises `InputError` if there are more than the limit.
    """
    check_count(len(rows))
    columns, computed = facts.columns, None
    if columns.expression:
        blank_is_zero = "blank-is-zero" in questions.assumed
        computed = ComputedTime(
            facts.table.header,
            columns.expression,
            rows,
            columns.one("unit"),
            columns.decimal_mark,
            blank_is_zero,
        )
        for warning in computed.warnings:
            questions.warn(warning)
    operations = []
    for row, id in _unique_ids(facts, rows, questions).items():
        time = Typed(time_text(row, facts.time, columns.one("unit")), row.place(facts.time))
        operation = OperationRow(row, Typed(id, row.place(facts.id)), time)
        if any(map(row.void, columns.of("id", "time", IN_THE_TIME))):  # `void_cells.py` has asked
            operation = operation._replace(time=time._replace(text="?"))
        else:
            with questions.noting():
                row.cell(facts.id)  # which raises the cell's fault
                if computed:
                    operation = _with_computed_time(operation, computed, questions)
                else:
                    operation = _with_checked_time(operation, facts.time, questions)
        operations.append(operation)
    return operations


def _with_checked_time(operation: OperationRow, column: int, questions: Questions) -> OperationRow:
    text, place = operation.row.cell(column)
    if merged := operation.row.style(column).merged:
        raise merged_time(merged)
    if any(map(str.isdecimal, text)):
        return operation
    fault = "missing" if is_no_one(text) else f"{quote(text)}, not a number"
    cause = f"the time of operation {quote(operation.id.text)} is {fault}"
    questions.choose(place, cause, "blank-is-zero")
    return operation._replace(time=Typed("0", place))


def _with_computed_time(
    operation: OperationRow, computed: ComputedTime, questions: Questions
) -> OperationRow:
    try:
        value, unit, _ = computed.of(operation.row)
    except EmptyCellError as error:
        questions.choose(error.place, error.cause, "blank-is-zero")
        return operation._replace(time=operation.time._replace(text="?"))
    digits = f"{Decimal(round(value * 10**6)).scaleb(-6).normalize():f}"
    shown = digits if Fraction(digits) == value else f"{digits}..."
    return operation._replace(
        time=operation.time._replace(text=shown), computed=Computed(value, unit)
    )


def _unique_ids(
    facts: TableFacts, rows: Sequence[TableRow], questions: Questions
) -> dict[TableRow, str]:
    """An id for each row. A repeated one gets a number, as in `Tighten screws (2)`."""
    stored = Counter(map(facts.id_of, rows))
    lists = _numbered_lists(facts, rows)
    first: dict[str, TableRow] = {}  # by id
    numbers: dict[str, Iterator[int]] = defaultdict(lambda: itertools.count(2))
    for row in rows:
        id = facts.id_of(row) or id_text(row, facts.name)[: limits.ID_LENGTH] or row.where
        if stored[id] > 1:  # as numbers, 1.1 and 1.10 differ only in how they are shown
            id = row.style(facts.id).shown or id
        if lists.get(row, 1) > 1:
            id = f"{id[: limits.ID_LENGTH - 10]} ({lists[row]})"
        if id in first:
            above = next(reversed(first.values()))
            if not row.void(facts.id) and _is_the_same(facts, id, first[id], row, above, questions):
                continue
            copies = (f"{id[: limits.ID_LENGTH - 10]} ({n})" for n in numbers[id])
            id = next(copy for copy in copies if copy not in first and copy not in stored)
            questions.warn(f"{row.place(facts.id)}: the id is repeated, so this one is {quote(id)}")
        first[id] = row
    ids = {row: id for id, row in first.items()}
    if second := next((row for row in ids if lists.get(row, 1) > 1), None):
        questions.warn(
            f"{second.place(facts.id)}: each block numbers its rows anew, so an id such as "
            f"{quote(ids[second])} says which block"
        )
    return ids


def _numbered_lists(facts: TableFacts, rows: Sequence[TableRow]) -> dict[TableRow, int]:
    """The block of each row, from 1, if the blocks use the same codes for different work.

    Blocks that repeat the names too may be two versions of one line, which stays a question.
    """
    header = {row.filled for row in facts.table.header.rows}
    starts = (facts.opens_block(row) or row.filled in header for row in facts.body)
    lists = dict(zip(facts.body, itertools.accumulate(map(int, starts)), strict=True))
    first: dict[str, TableRow] = {}
    pairs = [(first.setdefault(facts.id_of(row), row), row) for row in rows if facts.id_of(row)]
    repeats = [(a, b) for a, b in pairs if lists[a] != lists[b]]

    def words(row: TableRow) -> str:
        return row.text(facts.name) or " ".join(t for t in row.filled if not labels.is_code(t))

    differing = sum(words(a) != words(b) for a, b in repeats)
    if not (facts.pattern.are_codes and differing and 2 * differing >= len(repeats)):
        return {}
    order = {key: n for n, key in enumerate(dict.fromkeys(lists[row] for row in rows), 1)}
    return {row: order[lists[row]] for row in rows}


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
