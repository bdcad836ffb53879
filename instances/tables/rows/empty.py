"""The unused rows of a form: numbered in advance, with formulas that show 0.

`classify.py` sets these aside before it weighs any other row.
"""

import itertools

from instances.drafts.references import is_no_one
from instances.drafts.times import is_time
from instances.tables.grid import TableRow
from instances.tables.roles import LINKS
from instances.tables.rows.facts import TableFacts
from instances.tables.time_study.kinds import TIMES, ColumnKind, kind_of_heading
from instances.tables.words import labels

_FEWEST_IN_A_RUN = 3


def empty_rows(facts: TableFacts) -> set[TableRow]:
    """The rows with no name, no time and no relation, if the table shows that they are unused.

    It does so where its operations have names, where the 0 comes from a formula, or where several
    such zeros end a block. A single `7,0` in a table with no names is a milestone. Among the
    operations, an error or a formula that was never computed may hide any time.
    """
    kinds = {c: kind_of_heading(facts.table.header.heading(c)) for c in facts.columns.roles}
    # A form may fill in a rating or a running total beforehand, but never these.
    telling = {c for c, kind in kinds.items() if kind in (*TIMES, ColumnKind.UNKNOWN)}
    telling |= {*facts.time_columns, *facts.columns.of("name", "matrix", *LINKS)}
    telling -= {facts.id, *facts.columns.of("unit")}
    has_names = facts.name in facts.described

    def is_bare(row: TableRow) -> bool:
        id, time = facts.id_of(row), facts.time_of(row).strip("-–—")
        if row in facts.related or facts.values.get(row) or (time and not labels.is_zero(time)):
            return False
        if not time and not (has_names and id):
            return False  # its time may be missing, which is a question
        if id and not (labels.is_code(id) and (facts.pattern.are_codes or is_time(id))):
            return False
        texts = (row.text(column) for column in telling)
        return all(labels.is_zero(text) or is_no_one(text) for text in texts)

    found: set[TableRow] = set()
    for (_, bare), group in itertools.groupby(facts.body, lambda row: (row.block, is_bare(row))):
        if not bare:
            continue
        rows = list(group)
        is_at_the_end = not _operation_follows(facts, rows[-1])
        rows = [row for row in rows if is_at_the_end or not row.void(facts.time)]
        zeros = [row for row in rows if not row.style(facts.time).is_uncomputed]
        is_run = len(zeros) >= _FEWEST_IN_A_RUN and is_at_the_end
        is_named = has_names or not facts.pattern.are_codes
        found.update(
            rows if is_named else (r for r in zeros if is_run or r.style(facts.time).is_formula)
        )
    return found


def _operation_follows(facts: TableFacts, row: TableRow) -> bool:
    below = next(facts.below(row), None)
    return below is not None and below.block == row.block and not facts.is_unlike(below)
