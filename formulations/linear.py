"""A linear model as plain data, so that a rule is written once for every back end.

The classes in `models/` fill a `Model`, and those in `backends/` translate it. All its numbers are
whole. For example:

    x = model.integer("x", low=0, high=9, start=4)
    late = model.boolean("late", start=False)
    model.require("after_five", x >= 5, when=late)
    model.objective = x
"""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

# MIP solvers let a whole number be off by up to 1e-5. Times a factor above this, that is a tick.
TRUSTED_TICKS = 100_000
_ROUNDING_ERROR = (
    1e-4  # of a model's largest number: what several such errors in one row can add up to
)
_ROUND_UP_FROM = 0.382  # far from a half, a third and other fractions that solutions often have


class StoppedError(Exception):
    """A limit or Ctrl-C came while a model was being built or translated."""


@dataclass(slots=True, eq=False)
class Linear:
    """A linear expression: Σ coefficient · variable + constant.

    `terms` maps a variable's position in the model to its coefficient. `+`, `-` and `*` give new
    expressions, and `<=`, `>=` and `equals` give a `Relation`.
    """

    terms: dict[int, int] = field(default_factory=dict)
    constant: int = 0

    def __add__(self, other: "Linear | int") -> "Linear":
        return weighted([(1, self), (1, other)])

    def __sub__(self, other: "Linear | int") -> "Linear":
        return weighted([(1, self), (-1, other)])

    def __rsub__(self, other: int) -> "Linear":
        return weighted([(-1, self), (1, other)])

    def __mul__(self, factor: int) -> "Linear":
        return weighted([(factor, self)])

    __radd__ = __add__
    __rmul__ = __mul__

    def __le__(self, other: "Linear | int") -> "Relation":
        return Relation(self - other, equal=False)

    def __ge__(self, other: "Linear | int") -> "Relation":
        return Relation(other - self, equal=False)

    def equals(self, other: "Linear | int") -> "Relation":
        """The relation `self == other`."""
        return Relation(self - other, equal=True)

    def is_zero(self) -> bool:
        """Whether it is the constant 0."""
        return not (self.terms or self.constant)

    def at(self, values: Sequence[float]) -> float:
        """Its value in a solution, which has a value for each variable of the model."""
        return self.constant + sum(factor * values[v] for v, factor in self.terms.items())


def weighted(parts: Iterable[tuple[int, Linear | int]]) -> Linear:
    """Σ factor · part, over pairs (factor, part). It is much quicker than repeated `+`."""
    terms: dict[int, int] = {}
    constant = 0
    for factor, part in parts:
        if not isinstance(part, Linear):
            constant += factor * part
        elif factor:
            constant += factor * part.constant
            for v, coefficient in part.terms.items():
                terms[v] = terms.get(v, 0) + factor * coefficient
    if 0 in terms.values():
        terms = {v: coefficient for v, coefficient in terms.items() if coefficient}
    return Linear(terms, constant)


def total(parts: Iterable[Linear | int]) -> Linear:
    """The sum of these expressions and numbers."""
    return weighted((1, part) for part in parts)


def whole(values: Iterable[float]) -> list[int]:
    """A solution in whole numbers.

    A MIP may leave times fractional. Rounding them all at one threshold keeps each whole difference
    between two of them. The threshold is not a half, where noise would send them different ways.
    """
    return [math.floor(value + 1 - _ROUND_UP_FROM) for value in values]


@dataclass(slots=True)
class Relation:
    """`left == 0` if `equal`, and otherwise `left <= 0`."""

    left: Linear
    equal: bool


@dataclass(slots=True)
class Variable:
    """An unknown from `low` to `high`. `start` is its value in the starting balance."""

    name: str
    low: int
    high: int
    start: int
    continuous: bool  # a MIP need not keep it whole


@dataclass(slots=True)
class Row:
    """A constraint. With `when`, which is x or 1 − x for a 0-1 variable, it holds if that is 1."""

    name: str
    relation: Relation
    when: Linear | None = None


class Model:
    """Variables, rows, and an objective to minimise.

    Adding a variable or a row raises `StoppedError` once `must_stop` says so, which holds any
    builder to its time limit. A name that is taken gets a number.

    Attributes:
        warm: Whether the variables' start values are a solution, to give the back end.
        exported: Whether the model goes to a file, which a person may read.
        disjunctive: Whether the back end takes the following too. A MIP solver ignores them.
        intervals: The name, start and length of intervals, no two of which may overlap.
        clauses: In each, one literal must hold. v means that variable v is 1, and ~v that it is 0.
        decisions: 0-1 variables that the search should set to 1, in this order.
        least_first: Variables that the search should set as low as they go, the lowest first.
    """

    def __init__(self, must_stop: Callable[[], bool], *, disjunctive: bool) -> None:
        self.variables: list[Variable] = []
        self.rows: list[Row] = []
        self.intervals: list[tuple[str, Linear, int]] = []
        self.clauses: list[list[int]] = []
        self.decisions: list[int] = []
        self.least_first: list[int] = []
        self.objective = Linear()
        self.warm = True
        self.disjunctive = disjunctive
        self.exported = False
        self._must_stop = must_stop
        self._names: set[str] = set()

    @property
    def size(self) -> int:
        """The number of rows and clauses."""
        return len(self.rows) + len(self.clauses)

    def poll(self) -> None:
        """Raise `StoppedError` if a limit has come."""
        if self._must_stop():
            raise StoppedError

    def integer(
        self, name: str, low: int, high: int, start: int, *, continuous: bool = False
    ) -> Linear:
        """Add a variable from `low` to `high`, and return it as an expression.

        `start` is its value in the starting balance. `continuous` lets a MIP solver leave it
        fractional.
        """
        self.poll()
        self.variables.append(Variable(self._distinct(name), low, high, start, continuous))
        return Linear({len(self.variables) - 1: 1})

    def boolean(self, name: str, start: bool) -> Linear:
        """Add a 0-1 variable, whose value in the starting balance is `start`, and return it."""
        return self.integer(name, 0, 1, int(start))

    def require(self, name: str, relation: Relation, when: Linear | None = None) -> None:
        """Add a row, unless the variables' bounds already imply it.

        With `when`, an inequality need hold only if that is 1. See `Row`.
        """
        self.poll()
        left = relation.left
        implied = left.is_zero() if relation.equal else self.largest(left) <= 0
        if not implied:
            self.rows.append(Row(self._distinct(name), relation, when))

    def either(self, *literals: Linear, unless: Iterable[Linear] = ()) -> None:
        """Add a clause: one of `literals` is 1, or else one of `unless` is 0.

        So `either(c, unless=[a, b])` says that a and b imply c. Each is x or 1 − x for a 0-1
        variable, or the constant 0 or 1.
        """
        clause = []
        for wanted, group in ((1, literals), (0, unless)):
            for literal in group:
                if not literal.terms and literal.constant == wanted:
                    return
                for v in literal.terms:
                    clause.append(~v if literal.constant == wanted else v)
        self.clauses.append(clause)

    def unconditional(self, row: Row) -> Relation:
        """The row for a MIP, which knows no `when`: left ≤ M · (1 − when), with the least big M."""
        left = row.relation.left
        if row.when:
            left -= self.largest(left) * (1 - row.when)
        return Relation(left, row.relation.equal)

    def largest(self, expression: Linear) -> int:
        """The most that `expression` can be within the variables' bounds."""
        variables = self.variables
        return expression.constant + sum(
            factor * (variables[v].high if factor > 0 else variables[v].low)
            for v, factor in expression.terms.items()
        )

    def miss(self, values: Sequence[int]) -> float:
        """The most by which `values` break a row or a variable's bounds; 0 if they keep all."""
        misses: list[float] = [0]
        misses += (max(v.low - x, x - v.high) for v, x in zip(self.variables, values, strict=True))
        for row in self.rows:
            if row.when is None or row.when.at(values):
                left = row.relation.left.at(values)
                misses.append(abs(left) if row.relation.equal else left)
        return max(misses)

    def tolerance(self) -> float:
        """The largest `miss` that floating point can explain.

        It is 0 unless the model has a number above `TRUSTED_TICKS`.
        """
        factors = (abs(f) for row in self.rows for f in row.relation.left.terms.values())
        largest = max([*factors, *(variable.high for variable in self.variables)])
        return _ROUNDING_ERROR * largest if largest > TRUSTED_TICKS else 0

    def _distinct(self, name: str) -> str:
        """Users' ids can make one name in two ways, as the ids `a` and `a_is_1` do."""
        chosen, copy = name, 1
        while chosen in self._names:
            copy += 1
            chosen = f"{name}.{copy}"
        self._names.add(chosen)
        return chosen


def labels(names: Iterable[str]) -> list[str]:
    """Users' ids as distinct pieces of variable names that every model file format can hold.

    "fit pump" becomes "fit_pump". If two would be the same, every label gets its position too.
    """
    safe = [re.sub(r"[^A-Za-z0-9]", "_", name)[:40] for name in names]
    if len(set(safe)) == len(safe):
        return safe
    return [f"{label}.{position + 1}" for position, label in enumerate(safe)]
