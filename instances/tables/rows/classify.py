"""Classify each row under the header as an operation, a total, a title or a note.

A row with an id, a time and a relation is an operation. Any other with a time is weighed: each
sign that it is no operation adds points (`signs.py`), and an id like the others' takes some off.
"""

import itertools

from ealb_core.model.numbers import plain
from instances.drafts.references import is_no_one
from instances.drafts.times import is_time
from instances.tables.findings import (
    CONTINUATION,
    EMPTY,
    FIGURE,
    HEADER,
    IN_DOUBT,
    LEFT_OUT,
    NOTE,
    OPERATION,
    SECTION,
    TOTAL,
)
from instances.tables.grid import TableRow
from instances.tables.rows import signs, sums
from instances.tables.rows.empty import empty_rows
from instances.tables.rows.facts import TableFacts
from instances.tables.rows.row_numbers import row_spans
from instances.tables.rows.untimed import classify_untimed
from instances.tables.rows.verdicts import ASK, SURE, RowVerdict, Tally
from instances.tables.words import labels


def classify_rows(facts: TableFacts, chosen: str | None) -> dict[TableRow, RowVerdict]:
    """A verdict on every row under the header, from the top. `chosen` is the user's `--rows`."""
    spans = None if chosen is None else row_spans(chosen)
    tally, verdicts = Tally(facts), {}
    other_header = None
    empty = empty_rows(facts)
    for row in facts.body:
        tally.reach(row)
        if facts.opens_block(row):
            other_header = None
        if row in empty:
            verdicts[row] = RowVerdict(EMPTY, "it has no name and no time")
            continue
        verdict = _classify(facts, tally, row)
        if verdict.role == OPERATION and other_header:
            verdict = verdict.changed(IN_DOUBT, f"{other_header.where} may head another table")
        elif verdict.role != OPERATION and tally.operations and _has_headings(facts, row):
            other_header = None if verdict.role == HEADER else row
        if spans is not None and verdict.role != HEADER:
            is_chosen = any(span.has(row) for span in spans)
            verdict = _as_chosen(facts, row, verdict) if is_chosen else _as_left_out(verdict)
        tally.add(row, verdict)
        verdicts[row] = verdict
    return verdicts


def _as_chosen(facts: TableFacts, row: TableRow, verdict: RowVerdict) -> RowVerdict:
    """Among the rows that the user has chosen, one with no time may still be a title."""
    is_meant = verdict.role == IN_DOUBT or (row in facts.values and facts.label(row))
    if is_meant and verdict.role != CONTINUATION:
        return verdict.changed(OPERATION, "--rows")
    return verdict


def _as_left_out(verdict: RowVerdict) -> RowVerdict:
    is_open = verdict.role in (OPERATION, CONTINUATION, IN_DOUBT)
    return verdict.changed(LEFT_OUT, "--rows") if is_open else verdict


def _classify(facts: TableFacts, tally: Tally, row: TableRow) -> RowVerdict:
    if row.is_rule:
        return RowVerdict(HEADER, "a rule")
    if any(row.filled == own.filled for own in facts.table.header.rows):
        return RowVerdict(HEADER, "it is repeated")
    if tally.operations and _continues(facts, row):
        return RowVerdict(CONTINUATION, "more relations of the row above")
    if len(row.filled) > 2 and len(set(row.filled)) == 1 and not facts.has_time(row):
        return RowVerdict(SECTION, "one text fills it")
    if summary := _as_summary(facts, row):
        return summary

    if not facts.has_time(row):
        verdict = classify_untimed(facts, row)
    elif row in facts.related and facts.id_of(row):
        verdict = RowVerdict(OPERATION, "it has a relation")
    elif row in facts.related and not labels.is_total(facts.label(row)):
        verdict = RowVerdict(IN_DOUBT, "it has a time and a relation, but no id")
    else:
        verdict = _weighed(facts, tally, row)
    if verdict.role in (OPERATION, IN_DOUBT) and (how := facts.concealment(row)):
        return verdict.changed(IN_DOUBT, f"it is {how}")
    return verdict


def _continues(facts: TableFacts, row: TableRow) -> bool:
    """Whether the row has neither an id nor a time of its own, but belongs to the one above."""
    is_more = row.style(facts.id).merged or (not facts.id_of(row) and row in facts.related)
    return bool(is_more and (row.style(facts.time).merged or not facts.time_of(row)))


def _has_headings(facts: TableFacts, row: TableRow) -> bool:
    """Whether a row has words where the operations have ids and times."""
    i, texts = facts.position[row], (row.text(facts.id), facts.time_of(row))
    is_worded = all(any(map(str.isalpha, text)) and not is_no_one(text) for text in texts)
    is_worded &= len(set(row.filled)) > 1 and not any(map(is_time, row.cells))
    return is_worded and (i in facts.gaps or i - 1 in facts.gaps or len(row.filled) > 2)


def _as_summary(facts: TableFacts, row: TableRow) -> RowVerdict | None:
    """A summary task stands above its parts, by an outline level or by ids like 2 and 2.1."""
    outline = facts.columns.one("outline")
    column = outline if outline >= 0 else facts.id
    has_levels = "level" in facts.table.header.heading(outline).casefold()
    own = row.text(column).removesuffix(".0").rstrip(".")

    def is_part(other: TableRow) -> bool:
        text = other.text(column)
        if has_levels and text.isdecimal() and own.isdecimal():
            return (len(text), text) > (len(own), own)
        return text.startswith(f"{own}.") and text != row.text(column)

    parts = tuple(itertools.takewhile(is_part, facts.below(row)))
    if not own or not parts:
        return None
    is_sum = facts.values.get(row) == sum(facts.values.get(part, 0) for part in parts)
    is_sum &= len(parts) > 1 and not any(row in facts.related.get(part, ()) for part in parts)
    if outline >= 0 or not facts.has_time(row) or is_sum:
        return RowVerdict(SECTION, "the rows below are its parts", parts=parts)
    if row in facts.related or len(parts) < 2:
        return None
    return RowVerdict(IN_DOUBT, "the rows below may be its parts", parts=parts)


def _weighed(facts: TableFacts, tally: Tally, row: TableRow) -> RowVerdict:
    """The verdict on a row with a time and no relation."""
    texts, value = facts.labels(row), facts.values.get(row)
    is_zero = value == 0 and not row.void(facts.time)
    if (not texts and not value) or (is_zero and not facts.id_of(row)):
        return RowVerdict(NOTE, "it has no id, and its time is 0")
    is_called_total = any(map(labels.names_total, texts)) or row.style(facts.time).is_sum
    total = sums.sum_sign(facts, tally, row, is_called_total) if value else None
    if total and is_called_total:
        return RowVerdict(TOTAL, total.why)
    # A total of computed times need not add up any one column.
    is_checkable = len(tally.operations) > tally.before_total and not facts.columns.expression
    if value and is_checkable and any(map(labels.is_plain_total, texts)):
        work = plain(tally.work_since(tally.before_total) or tally.work_since(0))
        why = f"it is {facts.time_of(row)}, but the times above add up to {work}"
        return RowVerdict(IN_DOUBT, why, is_wrong_total=True)

    found = tuple(filter(None, (total, *signs.other_signs(facts, tally, row))))
    # An id that is merely built like the others does not outweigh a whole sum.
    is_whole_sum = total is not None and total.points >= SURE
    points = sum(sign.points for sign in found if not (is_whole_sum and sign == signs.USUAL_ID))
    is_last = facts.position[row] > max(facts.last_related, facts.last_unlike)
    may_be_summary = total and total.points == sums.ABOVE_ITS_PARTS and len(texts) > 1
    if (tally.has_total and is_last) or may_be_summary:
        points = max(points, ASK)

    if points < ASK:
        why = "it has an id and a time" if facts.id_of(row) else "it has a time"
        return RowVerdict(OPERATION, why, found)
    why = ", ".join(sign.why for sign in found if sign.points > 0)
    if points < SURE:
        return RowVerdict(IN_DOUBT, f"it has no relation, {why}", found)
    return RowVerdict(TOTAL if total and total.points > 1 else FIGURE, why, found)
