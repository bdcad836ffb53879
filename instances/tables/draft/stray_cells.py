"""Cells that seem to have slipped into the wrong column, and cells under no heading.

The draft stage asks about these before it makes the draft, since each may hide a relation.
"""

from collections.abc import Sequence

from ealb_core.model.errors import quote
from instances.drafts.references import is_no_one
from instances.drafts.times import is_time
from instances.tables.findings import IGNORED, PASSED_OVER, Columns
from instances.tables.grid import TableRow
from instances.tables.questions import Answer, Questions
from instances.tables.roles import LINKS
from instances.tables.table import Header


def check_shifts(
    header: Header, columns: Columns, rows: Sequence[TableRow], questions: Questions
) -> None:
    """Ask about each of the operations' `rows` whose cells do not line up with the header.

    In text, a delimiter inside a cell, or a cell left out, moves all the cells that follow.
    """
    delimiter = header.sheet.delimiter
    if not delimiter or not header.rows or not rows or rows[0].turned:
        return
    links, time = columns.of(*LINKS), columns.one("time")
    width = len(header.parts)
    if links and delimiter in ",;" and _spills(header, columns, rows, questions):
        return
    has_even_rows = any(len(row.cells) == width for row in rows)
    least = min(width, max(len(row.cells) for row in rows))
    for row in rows:
        extra = [c for c in range(width, len(row.cells)) if row.text(c) and c not in (time, *links)]
        extra = [c for c in extra if columns.roles[c] != IGNORED and c not in columns.of("matrix")]
        is_long = (
            delimiter == "," and len(row.cells) > width and not row.cells[-1] and has_even_rows
        )
        if extra:
            questions.ask(
                row.place(extra[0]),
                f"the row has more cells than the header, such as {quote(row.text(extra[0]))}; "
                f"an unquoted list or number with {delimiter!r} in it needs quotes",
            )
        elif delimiter[0] == " " and len(row.cells) < least and (least, links) != (3, [2]):
            questions.ask(
                row.where, "the row has fewer cells than the header; write - in an empty one"
            )
        elif (
            is_long
            and time + 1 not in links
            and row.text(time).isdecimal()
            and row.text(time + 1).isdecimal()
        ):
            cause = "an unquoted decimal comma seems to split the time; write it with a point"
            questions.ask(row.place(time), cause)


def _spills(
    header: Header, columns: Columns, rows: Sequence[TableRow], questions: Questions
) -> bool:
    """Whether a list seems to run on into the next column for want of quotes.

    Rows with no list cannot spill, so they show what that column holds of its own. If the file
    quotes its other lists, the doubt is only a warning.
    """
    notation = columns.notation
    id, time, last = columns.one("id"), columns.one("time"), columns.of(*LINKS)[-1]
    next_, width = last + 1, len(header.parts)
    if (
        next_ >= width
        or columns.roles.get(next_) == IGNORED
        or next_ in columns.of("together_with", "apart_from")
    ):
        return False
    bare = [row for row in rows if is_no_one(row.text(last))]
    usual = max((len(row.cells) for row in bare), default=width)
    landing = next_ + (next_ == time)  # where a cell too many would end up
    fits = is_time if next_ == time else notation.named
    # An enclave may have the name of an operation, but then it has a kind too.
    kinds = columns.of("kind") if landing in columns.of("enclave") else []
    declared = {row.text(landing) for row in rows if any(map(row.text, kinds))}
    has_its_own = any(fits(row.text(landing)) for row in bare)
    if next_ != time and not has_its_own:  # such as a count of workers, of which some match ids
        has_its_own = all(is_time(row.text(landing)) for row in rows)
    is_even = all(len(row.cells) == width for row in rows)
    has_its_own |= is_even and landing not in columns.of(PASSED_OVER, "name", "enclave")
    knows_lists = any(len(notation.named(row.text(last))) > 1 for row in rows)
    for row in rows:
        found = () if is_no_one(row.text(last)) else notation.named(row.text(next_))
        if not found or row.text(id) in found:
            continue
        too_long = len(row.cells) > max(width, usual)
        is_spare = landing != id and row.text(landing) not in declared
        if too_long or (is_spare and not has_its_own and fits(row.text(landing))):
            title = quote(header.title(next_))
            cause = (
                f"{quote(row.text(next_))} is an id, under {title}: an unquoted list seems to "
                "spill into that column; if so, quote it, as "
                f'"{row.text(last)[:40]}{header.sheet.delimiter}{row.text(next_)[:40]}"'
            )
            if knows_lists and is_even:
                questions.warn(f"{row.place(next_)}: {cause}")
                return False
            answers = [] if too_long or next_ == time else _link_or_not(header, columns, next_)
            questions.ask(row.place(next_), cause, *answers)
            return True
    return False


def check_passed_over(
    header: Header, columns: Columns, rows: Sequence[TableRow], questions: Questions
) -> None:
    """Ask about an unused column that may belong to the line, and warn of text with no heading."""
    notation = columns.notation
    for column in columns.of(PASSED_OVER):
        filled = [row for row in rows if not is_no_one(row.text(column))]
        if not filled or columns.roles[column] == IGNORED:
            continue
        text, place = filled[0].text(column), filled[0].place(column)
        if header.meaning(column).role == "kind":
            for row in filled:
                if row.text(column).casefold() in ("divisible", "indivisible"):
                    cause = "this is an enclave's kind, but no column is headed `enclave`"
                    questions.ask(row.place(column), cause)
        is_serial = column < columns.one("id") and len(filled) >= len(rows) - 1
        is_past = header.sheet.delimiter and column >= len(header.parts) > 0
        if header.heading(column) or is_serial or is_past:
            continue
        if len(filled) < len(rows) and all(notation.named(row.text(column)) for row in filled):
            cause = f"{quote(text)} is an id, in a column with no heading"
            questions.ask(place, cause, *_link_or_not(header, columns, column))
        elif header.rows:
            questions.warn(f"{place}: {quote(text)} has no heading, and is passed over")


def _link_or_not(header: Header, columns: Columns, column: int) -> list[Answer]:
    links = columns.of(*LINKS)
    role = columns.roles[links[0]].role if links else "after"
    return [
        Answer(
            "the column holds relations", tuple(header.option(role, c) for c in (*links, column))
        ),
        Answer("it does not", (header.option("ignore", column),)),
    ]
