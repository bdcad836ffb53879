"""Stage 4 of the table reader: which rows are operations, and each one's id and time.

`facts.py` gathers what the table's operations have in common. `classify.py` goes down the rows and
classifies each, with `empty.py`, `untimed.py`, `signs.py` and `sums.py`. `review.py` looks at the
doubtful rows again, and asks about those that remain. `void_cells.py` and `operations.py` read the
rows that are operations, and `stated_cycle.py` looks for the cycle in the others.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from ealb_core.model.errors import InputError, quote
from instances.drafts.reading import Reading
from instances.drafts.times import is_time
from instances.tables.findings import (
    CONTINUATION,
    CYCLE,
    EMPTY,
    HEADER,
    LEFT_OUT,
    NOTE,
    OPERATION,
    Classification,
    Columns,
    OperationRow,
    Rows,
)
from instances.tables.grid import TableRow, id_text
from instances.tables.questions import Questions, Remarks
from instances.tables.rows.classify import classify_rows
from instances.tables.rows.facts import TableFacts
from instances.tables.rows.operations import read_operations
from instances.tables.rows.review import ask_about_rows, reviewed
from instances.tables.rows.stated_cycle import find_cycle
from instances.tables.rows.void_cells import ask_about_void_cells
from instances.tables.table import Table


def find_rows(table: Table, columns: Columns, reading: Reading) -> tuple[Rows, Remarks]:
    """Classify each row as an operation, a total, a title or a note, and find any stated cycle.

    Raises `InputError` if `reading.rows` is misspelled, or if there are too many operations.
    """
    facts, questions = TableFacts(table, columns), Questions(reading)
    verdicts = classify_rows(facts, reading.rows)
    if reading.rows is None:
        verdicts = reviewed(facts, verdicts)
        ask_about_rows(facts, verdicts, questions)
    roles = dict.fromkeys(table.above, Classification(NOTE, "it is above the header"))
    roles |= dict.fromkeys(table.header.rows, Classification(HEADER))
    roles |= {row: Classification(each.role, each.why) for row, each in verdicts.items()}

    chosen = [row for row in table.body if roles[row].role == OPERATION]
    continued = [row for row in table.body if roles[row].role in (OPERATION, CONTINUATION)]
    ask_about_void_cells(facts, continued, questions)
    operations = read_operations(facts, chosen, questions)
    for row in set(chosen) - {op.row for op in operations}:
        roles[row] = Classification(CONTINUATION, "it repeats the row above")

    cycle = false_cycle = None
    try:  # what is doubtful about a stated cycle does not matter if the user gives another
        about_cycle = questions if reading.cycle is None else Questions(reading)
        cycle, false_cycle = find_cycle(facts, roles, _works(facts, operations), about_cycle)
    except InputError as error:
        if reading.cycle is None:
            questions.ask(error.place, error.cause)
    for row, (role, _) in roles.items() if cycle else ():
        places = map(row.place, range(len(row.cells)))
        if cycle and role not in (OPERATION, HEADER) and cycle.place in places:
            roles[row] = Classification(CYCLE, "it states the cycle")

    if left_out := _left_out(facts, roles):
        questions.warn(f"left out {', '.join(left_out)}")
    parts = {row: verdict.parts for row, verdict in verdicts.items() if verdict.parts}
    return Rows(roles, tuple(operations), parts, cycle, false_cycle), questions.remarks


def _works(facts: TableFacts, operations: Sequence[OperationRow]) -> list[Decimal]:
    """The total work as the sheet has it, and as it is computed."""
    computed = sum(op.computed.value for op in operations if op.computed)
    typed = Decimal(sum(facts.values.get(op.row, 0) for op in operations))
    return [typed, Decimal(computed.numerator) / computed.denominator]


def _left_out(facts: TableFacts, roles: Mapping[TableRow, Classification]) -> list[str]:
    """Each row that has a time and is not read, as in `line 7 ('Total' 45, a total)`."""
    above, found = facts.table.above, []
    for row, (role, _) in roles.items():
        is_read = role in (OPERATION, HEADER, EMPTY) or (role == CYCLE and row in above)
        is_unused_block = row.block and not facts.values.get(row)
        if facts.has_time(row) and not (is_read or is_unused_block or row.style(facts.time).merged):
            own = f"{id_text(row, facts.id)} {row.text(facts.name)}".strip()
            texts = own, *(text for text in row.filled if not is_time(text))
            label = next((f"{quote(text)} " for text in texts if text), "")
            kind = "" if role == LEFT_OUT else f", a {role}"
            time = "?" if row.void(facts.time) else facts.time_of(row)
            where = row.place(facts.time) if row.origin else row.where
            found.append(f"{where} ({label}{time}{kind})")
    if empty := [row for row, (role, _) in roles.items() if role == EMPTY]:
        more = f" and {len(empty) - 1} more like it" if len(empty) > 1 else ""
        found.append(f"{empty[0].where} (an empty row of the form){more}")
    return found
