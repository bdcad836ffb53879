"""Questions about a table, each with the options that answer it."""

import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from ealb_core.model.errors import InputError, quote, suggest
from instances.drafts.reading import ASSUMPTIONS, Reading

Option = tuple[str, str]  # a flag without its dashes, and its value or ""

_MOST_QUESTIONS = 12


class Answer(NamedTuple):
    """One reading in words, and the options that choose it."""

    reading: str
    options: tuple[Option, ...]

    def joined(self, other: "Answer") -> "Answer":
        """Both answers as one."""
        reading = ", and ".join(filter(None, (self.reading, other.reading)))
        return Answer(reading, tuple(dict.fromkeys(self.options + other.options)))

    def __str__(self) -> str:
        typed = (f"--{flag} {shlex.quote(v)}" if v else f"--{flag}" for flag, v in self.options)
        return f"if {self.reading}: {' '.join(typed)}"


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


class Doubts:
    """Gathers questions and warnings while the reading goes on under the likeliest answers."""

    def __init__(self, reading: Reading) -> None:
        self.assumed = _assumed(reading)
        self.questions: list[Question] = []
        self.warnings: list[str] = []
        self._asked: set[tuple[str, ...]] = set()

    def ask(self, place: str, cause: str, *answers: Answer) -> None:
        """Put a question."""
        question = Question(place, cause, answers)
        if question not in self.questions and (answers or len(self.questions) < _MOST_QUESTIONS):
            self.questions.append(question)

    def choose(self, place: str, cause: str, *words: str) -> str:
        """The one of these `ASSUMPTIONS` that the user has made. If none, ask, once for all."""
        if made := [word for word in words if word in self.assumed]:
            return made[0]
        if words not in self._asked:
            self._asked.add(words)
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
            reading = replace(reading, columns=columns | {role: [*columns.get(role, []), name]})
        elif flag == "assume":
            reading = replace(reading, assume=[*_assumed(reading), value])
        elif flag == "in-order":
            reading = replace(reading, in_order=True)
        else:
            reading = replace(reading, **{flag: value})  # type: ignore[arg-type]
    return reading


def named_columns(reading: Reading) -> dict[str, list[str]]:
    """The user's headings or letters, by role."""
    return {
        role: [str(name).strip() for name in (n if isinstance(n, list | tuple) else [n])]
        for role, n in (reading.columns or {}).items()
    }


def _assumed(reading: Reading) -> list[str]:
    words = [reading.assume] if isinstance(reading.assume, str) else list(reading.assume)
    for word in words:
        if word not in ASSUMPTIONS:
            cause = f"{quote(word)} is unknown; {suggest(str(word), ASSUMPTIONS)}"
            raise InputError(cause, place="--assume")
    return words
