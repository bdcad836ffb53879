"""Warnings about columns of numbers that may mean something else than they were taken for.

These do not stop the reading, because it may well be right.
"""

from collections.abc import Mapping

from ealb_core.model.errors import InputError, quote
from instances.drafts.units import stated_unit
from instances.drafts.values import NOTHING
from instances.tables.columns.facts import BY_HEADING
from instances.tables.findings import IGNORED, PASSED_OVER, Columns, Rows
from instances.tables.grid import TableRow
from instances.tables.questions import Questions
from instances.tables.roles import LINKS, typed
from instances.tables.table import Header
from instances.tables.time_study.computed import ComputedTime
from instances.tables.time_study.kinds import ColumnKind
from instances.tables.time_study.suggestion import PresentTimes, suggest_time
from instances.tables.words import headings

_MOST_ROWS_TO_ADD = 2000


def check_unused_figures(
    header: Header, columns: Columns, rows: Rows, questions: Questions
) -> None:
    """Warn of unused columns that could change the times, with the option that takes them in."""
    unused = [
        column
        for column in columns.of(PASSED_OVER)
        if columns.roles[column] != IGNORED and header.meaning(column).role not in LINKS
    ]
    operations, main = [op.row for op in rows.operations], columns.one("time")
    present = PresentTimes(main)
    if columns.expression:
        computed = [op.computed for op in rows.operations if op.computed]
        if len(computed) < max(1, len(operations)):
            return  # there is a question about the expression
        values = [float(each.value) for each in computed]
        present = PresentTimes(main, columns.expression.text, values, computed[0].unit)
    found = suggest_time(header, operations, present, unused) if unused and operations else None
    if not found:
        return

    it = "it" if len(found.kinds) == 1 else "them"
    now = _work(header, columns, operations, present.expression or header.reference(main))
    then = _work(header, columns, operations, found.expression)
    change = f", for a total work of {then} and not {now}" if then and now and then != now else ""
    void = [(row, c) for row in operations for c in found.kinds if row.void(c)]
    fault = f" In {void[0][0].place(void[0][1])}, {void[0][0].void(void[0][1])}." if void else ""
    option = typed(f"time={found.expression}")
    questions.warn(
        f"{header.place(min(found.kinds))}: {_looks(header, found.kinds)}, but the times are read "
        f"without {it} (the role `ignore` silences this).{fault} To take {it} in{change}: "
        f"--column {option}"
    )


def _looks(header: Header, kinds: Mapping[int, ColumnKind]) -> str:
    """As in `'Qty' looks like a count and 'Walk' looks like a further time`."""
    said = []
    for kind in dict.fromkeys(kinds.values()):
        titles = [quote(header.title(column)) for column in kinds if kinds[column] is kind]
        listed = f"{titles[0]} to {titles[-1]}" if len(titles) > 3 else " and ".join(titles)
        verb = "each look" if len(titles) > 1 else "looks"
        said.append(f"{listed} {verb} like {kind.value}")
    return " and ".join(said)


def _work(header: Header, columns: Columns, rows: list[TableRow], text: str) -> str:
    """The total work under an expression, or nothing if it cannot be computed at little cost."""
    if len(rows) > _MOST_ROWS_TO_ADD:
        return ""
    try:
        time = ComputedTime(
            header,
            header.parse(text),
            rows,
            columns.one("unit"),
            columns.decimal_mark,
            blank_is_zero=True,
        )
        amounts = list(map(time.of, rows))
    except InputError:
        return ""
    work, unit = sum(amount.value for amount in amounts), amounts[0].unit
    is_converted = unit and stated_unit(header.heading(columns.one("time"))) not in (unit, None)
    digits = f"{float(work):.4f}".rstrip("0").rstrip(".")
    return f"{digits} {unit}" if is_converted else digits


def check_station_counts(
    header: Header, columns: Columns, rows: Rows, questions: Questions
) -> None:
    """Under a bare `Stations`, plain numbers may count the workplaces that an operation needs."""
    column = columns.one("stations")
    if column < 0 or columns.roles[column].why != BY_HEADING:
        return
    texts = [op.row.text(column) for op in rows.operations]
    numbers = [text.removesuffix(".0") for text in texts if text.casefold() not in NOTHING]
    is_bare = len(headings.words(header.heading(column))) == 1
    # A count of 1 on a few rows only would say nothing.
    may_count = set(numbers) - {"1"} or len(numbers) == len(texts)
    if is_bare and may_count and all(map(str.isdecimal, numbers)):
        ignore = typed(header.option("ignore", column)[1])
        questions.warn(
            f"{header.place(column)}: {quote(header.title(column))} is read as the station that "
            f"each operation must be on (the role `stations` confirms this). "
            f"If it counts workplaces: --column {ignore}"
        )
