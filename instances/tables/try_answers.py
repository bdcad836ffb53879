"""Trying out each answer to a table's questions, so that only those that work are offered.

The whole pipeline runs again under each answer, and under the answers to any further questions.
An answer is then offered with the operations and the work that it gives, so none drops work unseen.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

from ealb_core.model.digest import digest
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import plain
from instances.drafts.reading import Reading
from instances.tables.findings import NO_TABLE
from instances.tables.grid import Sheet
from instances.tables.pipeline import TableReading, read_table
from instances.tables.questions import Answer, Question, answered

# Over all trials. The answers about a larger table, or about larger sheets, are offered untried.
_ROWS_TO_TRY = 30_000
_CELLS_TO_TRY_SHEETS = 10_000
_MOST_TRIALS = 60


class _Outcome(NamedTuple):
    """The line under an answer, and the further answers that led to it, each with its subject."""

    line: Instance
    further: tuple[tuple[set[str], Answer], ...] = ()


def settle(sheets: Sequence[Sheet], reading: Reading, pairs: Sheet | None = None) -> TableReading:
    """As `read_table`, less the answers that fail, and less a question whose answers all agree."""
    found = read_table(sheets, reading, pairs)
    asked = found.remarks.questions
    if not asked:
        return found
    trials = _Trials(sheets, pairs, found)
    known = {subject for question in asked for subject in _subject(question)}
    kept = []
    for question in asked:
        try:
            tried = {a: trials.follow(answered(reading, a.options)) for a in question.answers}
        except _OutOfTrialsError:
            kept.append(question)
            continue
        outcomes = {answer: outcome for answer, outcome in tried.items() if outcome}
        # An answer takes with it those to the further questions that it raises.
        answers = [
            reduce(Answer.joined, [then for about, then in o.further if not about & known], answer)
            for answer, o in outcomes.items()
        ]
        lines = [outcome.line for outcome in outcomes.values()]
        all_agree = len(lines) > 1 and len(set(map(digest, lines))) == 1
        if len(asked) == 1 and all_agree and answers == list(question.answers):
            return settle(sheets, answered(reading, answers[0].options), pairs)
        kept.append(question._replace(answers=_with_sizes(answers, lines) or question.answers))
        if tried and not outcomes and trials.fault and trials.fault not in (*asked, *kept):
            kept.append(trials.fault)
    return replace(found, remarks=replace(found.remarks, questions=tuple(kept)))


def _with_sizes(answers: Sequence[Answer], lines: Sequence[Instance]) -> tuple[Answer, ...]:
    """Each answer with the size of its line, unless it is one of several that give the same."""
    sizes = [
        f"{len(line.operations)} operation{'s' if line.operations[1:] else ''}, "
        f"work {plain(line.work)}"
        for line in lines
    ]
    if len(sizes) > 1 and len(set(sizes)) == 1:
        return tuple(answers)
    return tuple(a._replace(outcome=size) for a, size in zip(answers, sizes, strict=True))


def _subject(question: Question) -> set[str]:
    """What a question is about, whichever cell raises it: the options that answer it."""
    options = (option for answer in question.answers for option in answer.options)
    return {
        flag if flag == "rows" else f"{flag} {value.partition('=')[0]}" for flag, value in options
    }


class _OutOfTrialsError(Exception):
    pass


class _Trials:
    """Reads a table again and again, as often as its size allows."""

    def __init__(self, sheets: Sequence[Sheet], pairs: Sheet | None, first: TableReading) -> None:
        self._sheets, self._pairs, self._table = sheets, pairs, first.table
        self._left = min(_MOST_TRIALS, _ROWS_TO_TRY // (len(first.table.body) + 1))
        if first.findings is None:  # each answer is another sheet, with questions of its own
            tables = [sheet for sheet in sheets if first.sheets[sheet.title] != NO_TABLE]
            cells = sum(len(row.filled) for sheet in tables for row in sheet.rows)
            self._left = self._left if cells <= _CELLS_TO_TRY_SHEETS else 0
        self.fault: Question | None = None  # the first that no answer mends

    def follow(self, reading: Reading) -> _Outcome | None:
        """The outcome under the first further answers that work, or None if none do."""
        self._left -= 1
        if self._left < 0:
            raise _OutOfTrialsError
        try:
            found = read_table(self._sheets, reading, self._pairs, self._table)
            if not found.remarks.questions:
                # A missing cycle is not the table's fault.
                free = replace(reading, stations=reading.stations or 1, parallel=False)
                return _Outcome(found.draft().build("", free)[0])
        except InputError as error:
            self.fault = self.fault or Question(error.place, error.cause)
            return None
        question = max(found.remarks.questions, key=lambda question: bool(question.answers))
        if not question.answers:
            self.fault = self.fault or question
        for answer in question.answers:
            if outcome := self.follow(answered(reading, answer.options)):
                return _Outcome(outcome.line, ((_subject(question), answer), *outcome.further))
        return None
