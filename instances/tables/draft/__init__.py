"""Stage 6 of the table reader: from the findings to a draft of the instance.

`check_leftovers` speaks of what the earlier stages have left unused or may have mistaken, with
`stray_cells.py`, `other_lists.py` and `doubtful_figures.py`. Once no question is open,
`assemble.to_draft` makes the draft, which `instances/drafts` turns into an instance as it does for
every format.
"""

from instances.drafts.reading import Reading
from instances.drafts.references import is_no_one
from instances.tables.draft import doubtful_figures, other_lists, stray_cells
from instances.tables.findings import PASSED_OVER, Columns, Rows
from instances.tables.questions import Questions, Remarks
from instances.tables.table import Table


def check_leftovers(
    table: Table, columns: Columns, rows: Rows, reading: Reading, *, is_trial: bool = False
) -> tuple[tuple[str, ...], Remarks]:
    """The headings of the filled columns that are not used, and what is doubtful about that.

    The trial of an answer needs no warnings, so it skips the search of the whole sheet.
    """
    header, questions = table.header, Questions(reading)
    operations = [op.row for op in rows.operations]
    stray_cells.check_shifts(header, columns, operations, questions)
    stray_cells.check_passed_over(header, columns, operations, questions)
    told = set() if is_trial else other_lists.check_other_lists(table, columns, rows, questions)
    doubtful_figures.check_unused_figures(header, columns, rows, told, questions)
    doubtful_figures.check_stated_factors(header, columns, rows, questions)
    doubtful_figures.check_clock_readings(header, columns, rows, questions)
    doubtful_figures.check_station_counts(header, columns, rows, questions)
    passed_over = [
        header.title(column)
        for column in columns.of(PASSED_OVER)
        if not all(is_no_one(row.text(column)) for row in operations)
    ]
    return (*columns.pairs.passed_over, *passed_over), questions.remarks
