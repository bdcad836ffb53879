"""Warnings about columns of numbers that may mean something else than they were taken for.

The draft stage gives them. They do not stop the reading, because it may well be right.
"""

import itertools
from collections.abc import Mapping

from ealb_core.model.errors import InputError, quote
from instances.drafts.units import stated_unit
from instances.drafts.values import NOTHING
from instances.tables import vocabulary
from instances.tables.columns.facts import BY_HEADING
from instances.tables.findings import HEADER, IGNORED, OPERATION, PASSED_OVER, Columns, Rows
from instances.tables.grid import TableRow
from instances.tables.questions import Questions
from instances.tables.roles import LINKS, typed
from instances.tables.table import Header
from instances.tables.time_study.computed import ComputedTime
from instances.tables.time_study.figures import read_figure, stated_factors
from instances.tables.time_study.kinds import ColumnKind, applied_already, kind_of_heading, worded
from instances.tables.time_study.suggestion import PresentTimes, suggest_time

_MEANT = {
    "stations": "station that each operation must be",
    "min_station": "first station that each operation may be",
    "max_station": "last station that each operation may be",
}
_MOST_ROWS_TO_ADD = 2000
_MOST_ROWS_AROUND = 200  # that are no operations, and may state a factor


def check_unused_figures(
    header: Header, columns: Columns, rows: Rows, of_other_lists: set[int], questions: Questions
) -> None:
    """Warn of unused columns that could change the times, with the option that takes them in.

    The columns `of_other_lists` hold the times of other tasks, so they are not offered.
    """
    unused = [
        column
        for column in columns.of(PASSED_OVER)
        if columns.roles[column] != IGNORED and header.meaning(column).role not in LINKS
        if column not in of_other_lists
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


def check_stated_factors(
    header: Header, columns: Columns, rows: Rows, questions: Questions
) -> None:
    """Warn of a rating or an allowance that is stated once for all rows, as in `Allowance;15%`."""
    if columns.expression or not rows.operations:
        return
    time = columns.one("time")
    done = applied_already(header.heading(time))
    done |= {kind_of_heading(header.heading(column)) for column in columns.roles}
    around = [row for row, (role, _) in rows.roles.items() if role not in (OPERATION, HEADER)]
    for row in around[:_MOST_ROWS_AROUND]:
        for factor in stated_factors(row):
            if factor.kind not in done:
                option = typed(f"time={header.reference(time)} {factor.text}")
                questions.warn(
                    f"{factor.place}: this looks like {factor.kind.value} for all operations, but "
                    f"the times are read without it. To take it in: --column {option}"
                )


def check_clock_readings(
    header: Header, columns: Columns, rows: Rows, questions: Questions
) -> None:
    """Warn of times that may have been read off a stopwatch that was left running."""
    time = columns.one("time")
    if columns.roles[time].why == "--column" or len(rows.operations) < 3:
        return
    if not vocabulary.CLOCK.search(worded(header.heading(time))):
        return
    figure = read_figure(header, [op.row for op in rows.operations], time)
    if figure and all(a < b for a, b in itertools.pairwise(figure.filled)):
        questions.warn(
            f"{header.place(time)}: the times under {quote(header.title(time))} only rise, as the "
            "readings of a running clock do. If they are such, add a column of their differences. "
            f"If not: --column {typed(header.option('time', time)[1])}"
        )


def check_station_counts(
    header: Header, columns: Columns, rows: Rows, questions: Questions
) -> None:
    """Under a plural such as `Stations`, plain numbers may count an operation's workplaces."""
    for column in columns.of("stations", "min_station", "max_station"):
        role, why = columns.roles[column]
        texts = [op.row.text(column) for op in rows.operations]
        numbers = [text.removesuffix(".0") for text in texts if text.casefold() not in NOTHING]
        # A count of 1 on a few rows only would say nothing.
        may_count = set(numbers) - {"1"} or len(numbers) == len(texts)
        is_open = why == BY_HEADING and vocabulary.HOW_MANY_STATIONS.match(header.heading(column))
        if is_open and may_count and all(map(str.isdecimal, numbers)):
            questions.warn(
                f"{header.place(column)}: {quote(header.title(column))} is read as the "
                f"{_MEANT[role]} on (the role `{role}` confirms this). If it counts workplaces: "
                f"--column {typed(header.option('ignore', column)[1])}"
            )
