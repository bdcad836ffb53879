"""How bad or doubtful input is reported, and helpers for the wording of such messages.

Any package may raise `InputError`. The command line prints it without a traceback, and exits with
status 2.
"""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input or usage. It prints as `file: place: cause`, leaving out what is not known.

    For example: `line.csv: row 4: the time of operation 'b' is negative: -2`.
    """

    def __init__(self, cause: str, *, file: str = "", place: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.place = place

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)

    def lines(self) -> list[str]:
        """The lines to print. A subclass may give several, but users' text never adds one."""
        return [str(self)]


class InputWarning(UserWarning):
    """The input was read on an assumption that the user should know of."""


def quote(value: object) -> str:
    """A user's value as it goes into a message: quoted, escaped, and cut to 60 characters."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def suggest(word: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest choice, or else all of them.

    For "divisable" it is "did you mean 'divisible'?".
    """
    known = list(choices)
    nearest = difflib.get_close_matches(word.lower()[:60], known, n=1)
    return f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(known)}"


def chain(ids: Iterable[str]) -> str:
    """A path through the precedence graph, as "a -> b -> c". A long one loses its middle."""
    path = list(ids)
    if len(path) > 30:
        path = [*path[:20], f"({len(path) - 25} more)", *path[-5:]]
    return " -> ".join(path)


def os_cause(error: Exception) -> str:
    """The system's words for a failure, such as "permission denied", without the file's name."""
    return str(getattr(error, "strerror", None) or error).lower()


def printable(text: object) -> str:
    """Text with its control characters spelled out, so that no terminal or page acts on them."""
    text = str(text)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
