"""What a stage of the table reader has to say: questions, each with its answers, and warnings.

A question stops the reading of a file. An answer is a set of options that the user can paste.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

from ealb_core.model.errors import InputError, quote, suggest
from instances.drafts.reading import ASSUMPTIONS, Reading
from instances.tables.roles import SHARED, named_columns, typed

Option = tuple[str, str]  # a flag without its dashes, and its value or ""

_MOST_QUESTIONS = 12


class Answer(NamedTuple):
    """One reading in words, and the options that choose it."""

    reading: str
    options: tuple[Option, ...]
    outcome: str = ""  # such as `8 operations, work 93`, once the answer has been tried

    def joined(self, other: "Answer") -> "Answer":
        """Both answers as one."""
        reading = ", and ".join(filter(None, (self.reading, other.reading)))
        return Answer(reading, tuple(dict.fromkeys(self.options + other.options)))

    def __str__(self) -> str:
        options = (f"--{flag} {typed(v)}" if v else f"--{flag}" for flag, v in self.options)
        outcome = f" ({self.outcome})" if self.outcome else ""
        return f"if {self.reading}{outcome}: {' '.join(options)}"


NO_RELATIONS = (
    Answer("each row follows the one above", (("in-order", ""),)),
    Answer("the operations may be done in any order", (("column", "after=none"),)),
)


class Question(NamedTuple):
    """The likeliest answer comes first. With no answers, it is a fault to mend in the file."""

    place: str
    cause: str
    answers: tuple[Answer, ...] = ()


class UnsettledError(InputError):
    """All the questions about one file."""

    def __init__(self, questions: Sequence[Question]) -> None:
        first = questions[0]
        lines = [first.cause, *(f"  {answer}" for answer in first.answers)]
        if len(questions) > 1:
            lines = [f"{len(questions)} things to settle; `ealb show` lists what was read"]
            for question in questions:
                lines.append("- " + ": ".join(filter(None, question[:2])))
                lines += [f"    {answer}" for answer in question.answers]
        super().__init__("\n".join(lines), place="" if questions[1:] else first.place)
        self.questions = tuple(questions)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.questions,), vars(self)

    def lines(self) -> list[str]:
        """The message, a question or an answer at a time."""
        return str(self).split("\n")


@dataclass(frozen=True)
class Remarks:
    """The questions and warnings of one stage, or of several added up."""

    questions: tuple[Question, ...] = ()
    warnings: tuple[str, ...] = ()

    def __add__(self, other: "Remarks") -> "Remarks":
        """No question comes twice, and a file full of faults is told of the first few."""
        questions = list(self.questions)
        for question in other.questions:
            has_room = question.answers or len(questions) < _MOST_QUESTIONS
            if has_room and question not in questions:
                questions.append(question)
        return Remarks(tuple(questions), self.warnings + other.warnings)


class Questions:
    """Gathers the `Remarks` of one stage, while it goes on under the likeliest answers."""

    def __init__(self, reading: Reading) -> None:
        """A word in `reading.assume` that is unknown is an `InputError`."""
        self.assumed = _assumed(reading)
        self._asked = Remarks()
        self._warnings: list[str] = []
        self._choices: set[tuple[str, ...]] = set()

    @property
    def remarks(self) -> Remarks:
        """All that has been asked and said so far."""
        return Remarks(self._asked.questions, tuple(self._warnings))

    def warn(self, warning: str) -> None:
        """Say something that does not stop the reading."""
        self._warnings.append(warning)

    def ask(self, place: str, cause: str, *answers: Answer) -> None:
        """Put a question."""
        self._asked += Remarks((Question(place, cause, answers),))

    def choose(self, place: str, cause: str, *words: str) -> str:
        """The one of these `ASSUMPTIONS` that the user has made. If none, ask, once for all."""
        if made := [word for word in words if word in self.assumed]:
            return made[0]
        if words not in self._choices:
            self._choices.add(words)
            self.ask(place, cause, *(Answer(ASSUMPTIONS[w], (("assume", w),)) for w in words))
        return words[0]

    @contextmanager
    def noting(self, place: str = "") -> Iterator[None]:
        """Keep an input error for the one message, and go on."""
        try:
            yield
        except InputError as error:
            self.ask(error.place or place, error.cause)


def answered(reading: Reading, options: Sequence[Option]) -> Reading:
    """The reading with these options added, as the command line would add them."""
    for flag, value in options:
        if flag == "column":
            role, _, name = value.partition("=")
            columns = named_columns(reading)
            names = [*columns.get(role, []), name] if role in SHARED else [name]
            reading = replace(reading, columns=columns | {role: names})
        elif flag == "assume":
            reading = replace(reading, assume=[*_assumed(reading), value])
        elif flag == "in-order":
            reading = replace(reading, in_order=True)
        else:
            reading = replace(reading, **{flag: value})  # type: ignore[arg-type]
    return reading


def _assumed(reading: Reading) -> list[str]:
    words = [reading.assume] if isinstance(reading.assume, str) else list(reading.assume)
    for word in words:
        if word not in ASSUMPTIONS:
            cause = f"{quote(word)} is unknown; {suggest(str(word), ASSUMPTIONS)}"
            raise InputError(cause, place="--assume")
    return words
