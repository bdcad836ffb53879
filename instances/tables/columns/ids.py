"""Which column holds the ids, and which the operations' names: two steps of `assign.py`."""

from collections.abc import Sequence

from ealb_core.model.errors import InputError
from instances.drafts.references import is_no_one
from instances.drafts.times import is_time
from instances.tables import vocabulary
from instances.tables.columns.facts import BY_HEADING, ColumnFacts, Taken, ask_which
from instances.tables.findings import Classification
from instances.tables.grid import id_text
from instances.tables.questions import Questions
from instances.tables.words import headings, labels
from instances.tables.words.headings import NAMED, PLAIN
from instances.tables.words.notation import is_end_mark

_Targets = list[list[int | None]]  # for each cell of references, the rows that it would name


def take_id(facts: ColumnFacts, references: Sequence[str], questions: Questions) -> Taken:
    """Of a code, a name and a serial number, the column that the `references` are to.

    Raises `InputError` if no column is left for the ids.
    """
    header, headed = facts.header, facts.headed("id")
    targets = _candidates(facts, references)
    if not targets:
        raise InputError("there is no column for the ids", place=header.place(0))
    # The relations cannot be matched against ids whose formulas were never computed.
    void = [column for column in headed if any(row.void(column) for row in facts.sample)]
    if void and references and not any(any(found) for found in targets.values()):
        return {void[0]: Classification("id", BY_HEADING)}
    score = {c: (sum(map(bool, found)), facts.is_varied(c)) for c, found in targets.items()}
    best, *rivals = (column for column in score if score[column] == max(score.values()))
    if facts.is_form and not references:  # its numbering shows which rows are operations
        best = next(filter(facts.is_serial, (best, *rivals)), best)
    rank = header.meaning(best).rank
    for rival in rivals:
        is_settled = best in headed and rank < header.meaning(rival).rank and rank <= PLAIN
        if targets[rival] != targets[best] and not is_settled:
            ask_which(header, "id", [best, rival], questions)
    if score[best][0]:
        return {best: Classification("id", "the relations refer to it")}
    return {best: Classification("id", BY_HEADING if best in headed else "its cells differ")}


def _candidates(facts: ColumnFacts, references: Sequence[str]) -> dict[int, _Targets]:
    """The columns headed as ids, and others if the references do not fit those."""
    sample = [text for text in references if not (is_no_one(text) or is_end_mark(text))][:300]

    def targets(column: int) -> _Targets:
        position = {id_text(row, column): i for i, row in enumerate(facts.body)}
        return [list(map(position.get, facts.notation(column).named(text))) for text in sample]

    headed = facts.headed("id")
    candidates = {column: targets(column) for column in headed}
    if not any(2 * sum(map(bool, found)) > len(sample) for found in candidates.values()):
        for column in [c for c in facts.free[:40] if c not in headed and facts.is_varied(c)]:
            found = targets(column)
            is_meant = sum(map(bool, found)) > 0.6 * len(sample)
            if not headed or (is_meant and not facts.header.meaning(column).role):
                candidates[column] = found
    return candidates or {column: [] for column in facts.free[:1]}


def take_name(facts: ColumnFacts) -> Taken:
    """The column of descriptions: by its heading, or else by its words beside the ids."""
    header, id, time = facts.header, facts.known.one("id"), facts.known.one("time")

    def is_words(column: int) -> bool:
        texts = [row.text(column).rstrip("%") for row in facts.sample if row.text(column)]
        return 2 * sum(not (labels.is_code(t) or is_time(t)) for t in texts) > len(texts)

    def may_be_name(column: int) -> bool:
        return not vocabulary.NOT_A_NAME & set(headings.words(header.heading(column)))

    headed = [
        column
        for column in filter(may_be_name, facts.headed("id"))
        if header.meaning(column).rank == NAMED or is_words(column)
    ]
    if headed:
        best = min(headed, key=lambda c: (header.meaning(c).rank != NAMED, not facts.is_varied(c)))
        return {best: Classification("name", BY_HEADING)}
    for column in (id + 1, id - 1):
        is_open = column in facts.free and column < time
        is_open &= may_be_name(column) or facts.is_form  # a form heads it with the operator
        if is_open and not is_words(id) and is_words(column) and facts.is_varied(column):
            return {column: Classification("name", "it holds words beside the id")}
    return {}
