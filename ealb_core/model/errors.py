"""The one exception for bad input, and the helpers that word it."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input or usage. Reads as `file: place: cause`, leaving out what is not known."""

    def __init__(self, cause: str, *, file: str = "", place: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.place = place

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)

    def lines(self) -> list[str]:
        """The message as rows of text. A line break in users' own text starts no row."""
        return [str(self)]


class InputWarning(UserWarning):
    """The input was read on an assumption that the user should know of."""


def quote(value: object) -> str:
    """A user's value as it goes into a message: quoted, escaped and cut to a readable length."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def suggest(word: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest choice, or else all of them."""
    known = list(choices)
    nearest = difflib.get_close_matches(word.lower()[:60], known, n=1)
    return f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(known)}"


def chain(ids: Iterable[str]) -> str:
    """A path through the precedence graph, with the middle of a long one left out."""
    path = list(ids)
    if len(path) > 30:
        path = [*path[:20], f"({len(path) - 25} more)", *path[-5:]]
    return " -> ".join(path)


def os_cause(error: Exception) -> str:
    """The system's words for a failure, without the file name."""
    return str(getattr(error, "strerror", None) or error).lower()


def printable(text: object) -> str:
    """Text with its control characters spelled out, so that no terminal or page acts on them."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))
