"""Cells of the operations that have no value: an error such as `#N/A`, or an uncomputed formula.

The rows stage asks about these before `operations.py` reads the ids and times.
"""

from collections.abc import Sequence

from ealb_core.model.errors import quote
from instances.tables.findings import PASSED_OVER
from instances.tables.grid import TableRow
from instances.tables.questions import Answer, Questions
from instances.tables.roles import IN_THE_TIME, LINKS
from instances.tables.rows.facts import TableFacts
from instances.tables.time_study.formulas import as_expression
from instances.tables.words import labels

_ESSENTIAL = ("id", "time", IN_THE_TIME, "unit", "matrix", *LINKS)


def ask_about_void_cells(facts: TableFacts, rows: Sequence[TableRow], questions: Questions) -> None:
    """Put a question for each column that has a role, and such a cell in one of these rows."""
    for column, (role, _) in facts.columns.roles.items():
        void = [] if role == PASSED_OVER else [row for row in rows if row.void(column)]
        if not void:
            continue
        cause = void[0].void(column)
        if len(void) > 1:
            cause += f" ({len(void)} cells of this column have no value)"
        questions.ask(void[0].place(column), cause, *_answers(facts, rows, column, role))
    _warn_of_zeros(facts, rows, questions)


def _answers(facts: TableFacts, rows: Sequence[TableRow], column: int, role: str) -> list[Answer]:
    header = facts.table.header
    if role not in _ESSENTIAL and facts.columns.roles[column].why != "--column":
        said = f"the line can do without {quote(header.title(column))}"
        return [Answer(said, (header.option("ignore", column),))]
    if role == "time" and not facts.columns.expression:
        text = as_expression(header, rows, column)
        said = "ealb is to compute the formula"
        return [Answer(said, (("column", f"time={text}"),))] if text else []
    return []


def _warn_of_zeros(facts: TableFacts, rows: Sequence[TableRow], questions: Questions) -> None:
    """LibreOffice may save a program's stand-in zeros as if they were computed."""
    for column in facts.columns.of("time", IN_THE_TIME):
        formulas = [row for row in rows if row.style(column).is_formula and not row.void(column)]
        if formulas and all(labels.is_zero(row.text(column)) for row in formulas):
            questions.warn(
                f"{formulas[0].place(column)}: every formula of the operations in this column "
                "gives 0; if that is wrong, recalculate the workbook (Ctrl+Shift+F9) and save it"
            )
