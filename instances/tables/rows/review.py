"""A second look at the rows once all are classified, and the question about those in doubt."""

from collections.abc import Mapping

from ealb_core.model.errors import quote
from ealb_core.model.numbers import plain
from instances.tables.findings import CONTINUATION, EMPTY, FIGURE, IN_DOUBT, OPERATION, TOTAL
from instances.tables.grid import TableRow
from instances.tables.questions import Answer, Option, Questions
from instances.tables.rows import signs
from instances.tables.rows.facts import FOOT, TableFacts
from instances.tables.rows.row_numbers import spelled
from instances.tables.rows.verdicts import ABOVE, BELOW, RowVerdict

Verdicts = Mapping[TableRow, RowVerdict]

_MOST_NAMED = 8  # rows in one question
_OF_A_FIGURE = {signs.FRACTION, signs.FAR, signs.STATISTIC, signs.WORD_FOR_FIGURE}


def reviewed(facts: TableFacts, verdicts: Verdicts) -> dict[TableRow, RowVerdict]:
    """The verdicts, with those changed that the rows further down put in another light."""
    odd = [
        row
        for row, verdict in verdicts.items()
        if verdict.signs is not None
        if not (facts.pattern.fits(facts.id_of(row)) or facts.concealment(row))
    ]
    found = dict(verdicts)
    found |= _subtotals(facts, verdicts, odd)
    found |= _figures_at_the_foot(facts, found, odd, _last_total(facts, verdicts))
    found |= _figures_among_operations(facts, found)
    return found


def _subtotals(facts: TableFacts, verdicts: Verdicts, odd: list[TableRow]) -> Verdicts:
    """One sum may be chance, but subtotals come in numbers."""
    found = {row for row, verdict in verdicts.items() if verdict.role == TOTAL}
    for row in odd:
        points = (sign.points for sign in verdicts[row].signs or () if sign.why in (ABOVE, BELOW))
        if max(points, default=0) > (0 if facts.is_unlike(row) else 1):
            found.add(row)
    return {
        row: verdicts[row].changed(TOTAL, "it is a sum, as other rows are")
        for row in found
        if len(found) > 1 and verdicts[row].role == IN_DOUBT
    }


def _last_total(facts: TableFacts, verdicts: Verdicts) -> int:
    totals = (facts.position[row] for row, verdict in verdicts.items() if verdict.role == TOTAL)
    return max(totals, default=-1)


def _figures_at_the_foot(
    facts: TableFacts, verdicts: Verdicts, odd: list[TableRow], last_total: int
) -> Verdicts:
    """Figures about the line come in a block at its end, so a sure one tells on its neighbours."""

    def reasons(row: TableRow) -> set[str]:
        return {sign.why for sign in verdicts[row].signs or ()}

    def is_sure(row: TableRow) -> bool:
        return verdicts[row].role == FIGURE or reasons(row) >= {signs.FRACTION, signs.FAR}

    foot = facts.body[max(facts.last_related + 1, len(facts.body) - FOOT) :]
    foot = [row for row in foot if row in odd[-FOOT:] and verdicts[row].role != TOTAL]
    first = next((i for i, row in enumerate(foot) if is_sure(row)), None)
    if first is None or len(foot) < 2:
        return {}
    roles = {}
    for i, row in enumerate(foot):
        role, is_below = verdicts[row].role, bool(facts.linked) and i > first
        if role == IN_DOUBT and (is_below or reasons(row) & _OF_A_FIGURE):
            roles[row] = FIGURE
        elif role == OPERATION and facts.linked and facts.position[row] > last_total:
            roles[row] = FIGURE if is_below else IN_DOUBT
    why = "it stands among figures about the line"
    return {row: verdicts[row].changed(role, why) for row, role in roles.items()}


def _figures_among_operations(facts: TableFacts, verdicts: Verdicts) -> Verdicts:
    """A row that looks like an operation, and has some below it, is not dropped for its words."""
    last = max((i for i, r in enumerate(facts.body) if verdicts[r].role == OPERATION), default=0)
    figures = {row: verdicts[row] for row in facts.body[:last] if verdicts[row].role == FIGURE}
    return {
        row: verdict.changed(IN_DOUBT, f"{verdict.why}, but operations follow it")
        for row, verdict in figures.items()
        if verdict.signs is not None and not facts.is_unlike(row)
    }


def ask_about_rows(facts: TableFacts, verdicts: Verdicts, questions: Questions) -> None:
    """Put one question about all the rows in doubt, with the `--rows` for and against them."""
    doubtful = [row for row, verdict in verdicts.items() if verdict.role == IN_DOUBT]
    if not doubtful:
        return
    said = []
    for row in doubtful[:_MOST_NAMED]:
        label = quote(facts.label(row) or facts.time_of(row))
        place = "" if row is doubtful[0] else f" ({row.place(facts.time)})"
        said.append(f"{label}{place} may be no operation: {verdicts[row].why}")
        if fault := row.void(facts.time):
            said.append(f"if it is one, then in {row.place(facts.time)} {fault}")
    if len(doubtful) > _MOST_NAMED:
        said.append(f"and {len(doubtful) - _MOST_NAMED} more")

    it = "it is" if len(doubtful) == 1 else "they are"
    answers, listed = [], [row for row in facts.body if verdicts[row].role != EMPTY]
    if sure := {row for row, each in verdicts.items() if each.role in (OPERATION, CONTINUATION)}:
        time = sum(facts.values.get(row, 0) for row in doubtful if not verdicts[row].is_wrong_total)
        dropped = f", with a time of {plain(time)}" if time and not facts.columns.expression else ""
        option: Option = "rows", spelled(sure, listed)
        answers.append(Answer(f"{it} to be left out{dropped}", (option,)))
    if takeable := {row for row in doubtful if not verdicts[row].is_wrong_total}:
        rows: Option = "rows", spelled(sure | takeable, listed)
        if all(row in facts.values for row in takeable):
            answers.append(Answer(f"{it} work to be done", (rows,)))
        else:
            zero = "assume", "blank-is-zero"
            answers.append(Answer(f"{it} work to be done, with time 0", (rows, zero)))
    first = doubtful[0]
    column = facts.time if first.text(facts.id) else facts.id
    questions.ask(first.place(column), "; ".join(said), *answers)
