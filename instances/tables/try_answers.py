"""Trying out each answer to a table's questions, so that only those that work are offered.

The pipeline runs again under each answer, and under the answers to any further questions.
An answer is then offered with the operations and the work that it gives, so none drops work unseen.
"""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

from ealb_core.model.digest import digest
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import plain
from instances.drafts.reading import Reading
from instances.tables.findings import EMPTY, NO_TABLE
from instances.tables.grid import Sheet
from instances.tables.pipeline import TableReading, read_contents, read_table
from instances.tables.questions import Answer, Question, answered
from instances.tables.table import Table
from instances.tables.words.expression import is_expression

# Over all trials. The answers about a larger table, or about larger sheets, are offered untried.
_ROWS_TO_TRY = 30_000
_CELLS_TO_TRY_SHEETS = 10_000
_MOST_TRIALS = 60
_EMPTY_ROWS_KEPT = 3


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
    table = _thinned(found)
    trials = _Trials(sheets, pairs, _trials_allowed(sheets, found, table))
    known = {subject for question in asked for subject in _subject(question)}
    kept = []
    for question in asked:
        try:
            tried = {a: trials.follow(table, reading, a) for a in question.answers}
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
        offered = _with_sizes(answers, lines)
        # One bad cell must not hide the offer that takes in all the columns.
        to_mend = [
            answer._replace(outcome=f"once {trials.faults[answer].place} is mended")
            for answer in question.answers
            if offered and answer not in outcomes and answer in trials.faults and _computes(answer)
        ]
        kept.append(question._replace(answers=(*to_mend, *offered) or question.answers))
        fault = next(iter(trials.faults.values()), None)
        if tried and not outcomes and fault and fault not in (*asked, *kept):
            kept.append(fault)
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


def _computes(answer: Answer) -> bool:
    return any(is_expression(value.partition("=")[2]) for _, value in answer.options)


def _subject(question: Question) -> set[str]:
    """What a question is about, whichever cell raises it: the options that answer it."""
    options = (option for answer in question.answers for option in answer.options)
    return {
        flag if flag == "rows" else f"{flag} {value.partition('=')[0]}" for flag, value in options
    }


def _thinned(found: TableReading) -> Table:
    """The table with only the first few of each run of a form's empty rows, which is quicker."""
    if found.findings is None:
        return found.table
    roles, body = found.findings.rows.roles, []
    for is_empty, run in itertools.groupby(found.table.body, lambda row: roles[row].role == EMPTY):
        body += list(run)[: _EMPTY_ROWS_KEPT if is_empty else None]
    return replace(found.table, body=tuple(body))


def _trials_allowed(sheets: Sequence[Sheet], found: TableReading, table: Table) -> int:
    if found.findings is not None:
        return min(_MOST_TRIALS, _ROWS_TO_TRY // (len(table.body) + 1))
    # Each answer is another sheet, with questions of its own.
    tables = [sheet for sheet in sheets if found.sheets[sheet.title] != NO_TABLE]
    cells = sum(len(row.filled) for sheet in tables for row in sheet.rows)
    return _MOST_TRIALS if cells <= _CELLS_TO_TRY_SHEETS else 0


class _OutOfTrialsError(Exception):
    pass


class _Trials:
    """Reads a table again under one answer after another, a limited number of times."""

    def __init__(self, sheets: Sequence[Sheet], pairs: Sheet | None, count: int) -> None:
        self._sheets, self._pairs, self._left = sheets, pairs, count
        self.faults: dict[Answer, Question] = {}  # on which each failed answer ended

    def follow(self, table: Table, reading: Reading, given: Answer) -> _Outcome | None:
        """The outcome of an answer and the first further ones that work, or None if none do."""
        self._left -= 1
        if self._left < 0:
            raise _OutOfTrialsError
        reading = answered(reading, given.options)
        try:
            if {"sheet", "relations"} & {flag for flag, _ in given.options}:
                found = read_table(self._sheets, reading, self._pairs)
            else:
                found = read_contents(table, reading, is_trial=True)
            if not found.remarks.questions:
                # A missing cycle is not the table's fault.
                free = replace(reading, stations=reading.stations or 1, parallel=False)
                return _Outcome(found.draft().build("", free)[0])
        except InputError as error:
            self.faults.setdefault(given, Question(error.place, error.cause))
            return None
        question = max(found.remarks.questions, key=lambda question: bool(question.answers))
        if not question.answers:
            self.faults.setdefault(given, question)
        for answer in question.answers:
            if outcome := self.follow(_thinned(found), reading, answer):
                return _Outcome(outcome.line, ((_subject(question), answer), *outcome.further))
        return None
