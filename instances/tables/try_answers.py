"""Trying out each answer to a table's questions, so that only those that work are offered.

It runs the whole pipeline again under each answer, and under the answers to any further questions.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce

from ealb_core.model.digest import digest
from ealb_core.model.errors import InputError
from instances.drafts.reading import Reading
from instances.tables.pipeline import TableReading
from instances.tables.questions import Answer, Question, answered

_ROWS_TO_TRY = 30_000  # over all trials; a huge table's answers are offered untried
_MOST_TRIALS = 60


def settle(read: Callable[[Reading], TableReading], reading: Reading) -> TableReading:
    """The table as `read` gives it, less answers that fail and questions whose answers agree."""
    found = read(reading)
    if not found.remarks.questions:
        return found
    trials = _Trials(read, min(_MOST_TRIALS, _ROWS_TO_TRY // (len(found.table.body) + 1)))
    asked, kept = list(found.remarks.questions), []
    known = {subject for question in asked for subject in _subject(question)}
    for question in asked:
        try:
            outcomes = [trials.follow(answered(reading, a.options)) for a in question.answers]
        except _OutOfTrialsError:
            kept.append(question)
            continue
        answers = [
            # An answer takes with it those to the further questions that it raises.
            reduce(Answer.joined, [then for about, then in outcome[1] if not about & known], answer)
            for answer, outcome in zip(question.answers, outcomes, strict=True)
            if outcome
        ]
        lines = {outcome[0] if outcome else None for outcome in outcomes}
        if len(asked) == len(lines) == 1 < len(answers) and answers == list(question.answers):
            return settle(read, answered(reading, answers[0].options))
        kept.append(question._replace(answers=tuple(answers) or question.answers))
        if (
            question.answers
            and not answers
            and trials.fault
            and trials.fault not in (*asked, *kept)
        ):
            kept.append(trials.fault)
    return replace(found, remarks=replace(found.remarks, questions=tuple(kept)))


def _subject(question: Question) -> set[str]:
    """What a question is about, whichever cell raises it: the options that answer it."""
    options = (option for answer in question.answers for option in answer.options)
    return {
        flag if flag == "rows" else f"{flag} {value.partition('=')[0]}" for flag, value in options
    }


class _OutOfTrialsError(Exception):
    pass


class _Trials:
    def __init__(self, read: Callable[[Reading], TableReading], count: int) -> None:
        self.read, self.left = read, count
        self.fault: Question | None = None  # the first that no answer mends

    def follow(self, reading: Reading) -> tuple[str, list[tuple[set[str], Answer]]] | None:
        """The hash of the line under the first further answers that work, and those answers."""
        self.left -= 1
        if self.left < 0:
            raise _OutOfTrialsError
        try:
            found = self.read(reading)
            if not found.remarks.questions:
                # A missing cycle is not the table's fault.
                free = replace(reading, stations=reading.stations or 1, parallel=False)
                return digest(found.draft().build("", free)[0]), []
        except InputError as error:
            self.fault = self.fault or Question(error.place, error.cause)
            return None
        question = max(found.remarks.questions, key=lambda question: bool(question.answers))
        if not question.answers:
            self.fault = self.fault or question
        for answer in question.answers:
            if outcome := self.follow(answered(reading, answer.options)):
                return outcome[0], [(_subject(question), answer), *outcome[1]]
        return None
