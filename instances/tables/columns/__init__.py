"""Stage 3 of the table reader: the role of each column.

`assign.py` hands out the roles in steps, with `requested.py`, `times.py`, `ids.py` and `links.py`.
Relations that stand outside the operations' rows are read here too (`matrix.py`, `pair_sheets.py`),
because the rows stage takes a relation as a sign that a row is an operation.
"""

from dataclasses import replace

from ealb_core.model import limits
from ealb_core.model.instance import check_count
from instances.drafts.reading import Reading
from instances.drafts.times import is_time
from instances.tables.columns.assign import assign_roles
from instances.tables.columns.facts import ColumnFacts, filled_in
from instances.tables.columns.matrix import matrix_links
from instances.tables.columns.pair_sheets import find_pairs, mentions_of_ids
from instances.tables.columns.times import decimal_mark
from instances.tables.findings import Columns, RelationPairs
from instances.tables.questions import Questions, Remarks
from instances.tables.table import Table
from instances.tables.time_study.computed import time_columns

_ROOM_FOR_TOTALS = 50  # rows with a number that may be no operations


def find_columns(table: Table, reading: Reading) -> tuple[Columns, Remarks]:
    """The role of each column. The user's word comes first, then headings that the cells bear out.

    Raises `InputError` if a column that the user has named is missing, if no column could hold
    the times, or if the table is too large.
    """
    header, body, questions = table.header, table.body, Questions(reading)
    if len(body) > limits.OPERATIONS:  # refuse a huge table before any work is spent on it
        check_count(sum(any(map(is_time, row.cells)) for row in filled_in(body)) - _ROOM_FOR_TOTALS)
    mentions, has_pairs = mentions_of_ids(table, reading)
    facts = ColumnFacts.of(header, body, reading)
    facts = assign_roles(facts, questions, mentions, has_pairs=has_pairs)
    id, time = facts.known.one("id"), facts.known.one("time")
    notation = facts.notation(id)

    marked = matrix_links(header, body, id, facts.matrix, questions) if facts.matrix else []
    pairs = RelationPairs()
    with questions.noting():
        pairs = find_pairs(table, facts.known, notation, reading, questions)
    times = time_columns(header, facts.expression) if facts.expression else [time]
    columns = Columns(
        dict(sorted(facts.known.roles.items())),
        notation=notation,
        pairs=replace(pairs, links=(*marked, *pairs.links)),
        expression=facts.expression,
        decimal_mark=decimal_mark(body, times, header.sheet.delimiter, questions),
    )
    return columns, questions.remarks
