"""The syntax of a time that is computed from columns, as in `--column "time=[Each] * [Qty]"`.

The text is parsed into a tree and never run as code. `time_study/computed.py` evaluates the tree.

    sum      = product {("+" | "-") product}
    product  = factor {("*" | "/") factor}
    factor   = "-" factor | number | column | call | "(" sum ")"
    call     = function "(" argument {"," argument} ")"
    argument = column ":" column | sum
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ealb_core.model.errors import InputError, quote, suggest

FUNCTIONS = ("mean", "median", "min", "max", "sum", "first")

LONGEST = 2000  # characters
MOST_TOKENS = 300
MOST_CELLS = 1000  # of one row
DEEPEST = 20  # parentheses

_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)%?|[^\W\d]+|\S")
_SAME_SIGN = {"×": "*", "·": "*", "÷": "/", "−": "-", ";": ","}


@dataclass(frozen=True)
class Number:
    """A number that is written in the expression."""

    value: Fraction


@dataclass(frozen=True)
class Reference:
    """The row's cell in a column."""

    column: int


@dataclass(frozen=True)
class Arithmetic:
    """`left sign right`, where the sign is one of `+ - * /`."""

    sign: str
    left: "Term"
    right: "Term"


@dataclass(frozen=True)
class FunctionCall:
    """One of `FUNCTIONS`. A range of columns is spelled out among the arguments."""

    function: str
    arguments: tuple["Term", ...]


Term = Number | Reference | Arithmetic | FunctionCall


@dataclass(frozen=True)
class Expression:
    """An expression as it was typed, and its tree."""

    text: str
    tree: Term

    @property
    def columns(self) -> list[int]:
        """The columns that it uses, in the order in which they first appear."""
        found = (term.column for term in terms(self.tree) if isinstance(term, Reference))
        return list(dict.fromkeys(found))


def terms(term: Term) -> Iterator[Term]:
    """A term and all the terms inside it, from left to right."""
    yield term
    if isinstance(term, Arithmetic):
        yield from terms(term.left)
        yield from terms(term.right)
    elif isinstance(term, FunctionCall):
        for argument in term.arguments:
            yield from terms(argument)


def is_expression(text: str) -> bool:
    """Whether text that is no heading is meant as an expression, and not as a misspelled one."""
    return bool(re.search(r"(^|[-+*/(×÷=])\s*\[", text))


def parse(text: str, locate: Callable[[str], Sequence[int]]) -> Expression:
    """Parse `text`. `locate` gives the columns, one or more, that a name in brackets stands for.

    Raises `InputError` on bad syntax, and on an expression that is over a limit on its size.
    """
    if len(text) > LONGEST:
        raise InputError(f"the expression is over the limit of {LONGEST:,} characters")
    tokens = list(_tokens(text.removeprefix("=")))
    if len(tokens) > MOST_TOKENS:
        raise InputError(f"the expression has more than the limit of {MOST_TOKENS} parts")
    parser = _Parser(tokens, locate)
    tree = parser.sum(depth=0)
    parser.expect("", "one of + - * /")
    return Expression(text, tree)


def _tokens(text: str) -> Iterator[str]:
    """Numbers, words, signs, and names with their brackets. A name may hold brackets too."""
    start = 0
    while match := _TOKEN.search(text, start):
        start = _after_name(text, match.start()) if match[0] == "[" else match.end()
        token = text[match.start() : start]
        yield _SAME_SIGN.get(token, token)


def _after_name(text: str, start: int) -> int:
    depth = 0
    for i in range(start, len(text)):
        depth += {"[": 1, "]": -1}.get(text[i], 0)
        if not depth:
            return i + 1
    raise InputError(f"the bracket of {quote(text[start:])} is never closed")


class _Parser:
    """Recursive descent, with one method for each rule of the grammar."""

    def __init__(self, tokens: list[str], locate: Callable[[str], Sequence[int]]) -> None:
        self._left = ["", "", *reversed(tokens)]  # the next token is the last; "" is the end
        self._locate = locate
        self._cells = 0

    def expect(self, token: str, what: str) -> None:
        if self._left[-1] != token:
            raise self._unexpected(what)
        self._left.pop()

    def sum(self, depth: int) -> Term:
        term = self._product(depth)
        while self._left[-1] in ("+", "-"):
            term = Arithmetic(self._left.pop(), term, self._product(depth))
        return term

    def _product(self, depth: int) -> Term:
        term = self._factor(depth)
        while self._left[-1] in ("*", "/"):
            term = Arithmetic(self._left.pop(), term, self._factor(depth))
        return term

    def _factor(self, depth: int) -> Term:
        if depth > DEEPEST:
            raise InputError(f"the expression is nested deeper than the limit of {DEEPEST}")
        token = self._left[-1]
        if token.startswith("["):
            return Reference(self._one_column())
        if re.match(r"\.?[0-9]", token):
            return _number(self._left.pop())
        if token[:1].isalpha():
            return self._call(depth)
        if token == "-":
            return Arithmetic(self._left.pop(), Number(Fraction(0)), self._factor(depth + 1))
        self.expect("(", "a number or a column such as [Time]")
        term = self.sum(depth + 1)
        self.expect(")", "a closing parenthesis")
        return term

    def _call(self, depth: int) -> FunctionCall:
        word = self._left.pop()
        if self._left.pop() != "(":
            raise InputError(f"{quote(word)} stands outside brackets; write a column as [Time]")
        if word.lower() not in FUNCTIONS:
            raise InputError(f"unknown function {quote(word)}; {suggest(word, FUNCTIONS)}")
        arguments = self._argument(depth + 1)
        while self._left[-1] == ",":
            self._left.pop()
            arguments += self._argument(depth + 1)
        self.expect(")", "a comma or a closing parenthesis")
        return FunctionCall(word.lower(), tuple(arguments))

    def _argument(self, depth: int) -> list[Term]:
        if not (self._left[-1].startswith("[") and self._left[-2] in (":", ",", ")")):
            return [self.sum(depth)]
        columns = self._columns()  # a heading over a group stands for all its columns
        if self._left[-1] == ":":
            self._left.pop()
            ends = [*columns, *self._columns()]
            columns = range(min(ends), max(ends) + 1)
        self._cells += len(columns)
        if self._cells > MOST_CELLS:
            raise InputError(f"the expression uses more than the limit of {MOST_CELLS:,} cells")
        return [Reference(column) for column in columns]

    def _columns(self) -> Sequence[int]:
        if not self._left[-1].startswith("["):
            raise self._unexpected("a column such as [Obs 5]")
        return self._locate(self._left.pop()[1:-1].strip())

    def _one_column(self) -> int:
        name, columns = self._left[-1], self._columns()
        if len(columns) > 1:
            raise InputError(f"{quote(name)} could be {len(columns)} columns; give one's letter")
        return columns[0]

    def _unexpected(self, what: str) -> InputError:
        token = self._left[-1]
        advice = {
            ",": "; write decimals with a point",
            ":": "; a range goes inside a function, as in mean([A]:[B])",
        }.get(token, "")
        found = f"has {quote(token)}" if token else "ends"
        return InputError(f"the expression {found} where it needs {what}{advice}")


def _number(token: str) -> Number:
    if len(token) > 30:
        raise InputError(f"the number {quote(token)} is over the limit of 30 digits")
    value = Fraction(token.removesuffix("%"))
    return Number(value / 100 if token.endswith("%") else value)
