"""Evaluating the expression of `--column "time=…"` for a row, in exact arithmetic.

Units are carried along, so that `[Work (min)] + [Walk (s)]` is right. A percent cell is its
fraction, unless the expression itself divides it by 100.
"""

import operator
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ealb_core.model.errors import InputError, quote
from instances.drafts.units import SECONDS_IN, UNITS, stated_unit
from instances.drafts.values import NOTHING, Numbers, at
from instances.tables import vocabulary
from instances.tables.grid import TableRow
from instances.tables.table import Header
from instances.tables.time_study.amounts import Amount, is_percent, numbers_in, read_amount
from instances.tables.time_study.kinds import (
    FACTORS,
    HOW_OFTEN,
    MULTIPLIERS,
    ColumnKind,
    kind_of_heading,
)
from instances.tables.words.expression import (
    Arithmetic,
    Expression,
    FunctionCall,
    Number,
    Reference,
    Term,
    terms,
)

_FUNCTIONS: dict[str, Callable[[list[Fraction]], Fraction]] = {
    "mean": statistics.mean,
    "median": statistics.median,
    "min": min,
    "max": max,
    "sum": lambda values: sum(values, Fraction(0)),
    "first": lambda values: values[0],
}
_SIGNS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_SECONDS_IN = {unit: Fraction(size) for unit, size in SECONDS_IN.items() if size}
_MOST_BITS = 2000  # in a fraction's two numbers
_HUNDRED, _HUNDREDTH = Number(Fraction(100)), Number(Fraction(1, 100))


class EmptyCellError(InputError):
    """A cell that the expression needs is empty, and could stand for 0."""


def time_columns(header: Header, expression: Expression) -> list[int]:
    """Those of an expression's columns that hold times and no factors, the plainest first."""
    columns = expression.columns
    products = [t for t in terms(expression.tree) if isinstance(t, Arithmetic) and t.sign in "*/"]
    multiplied = {side for product in products for side in (product.left, product.right)}

    def holds_times(column: int) -> bool:
        heading = header.heading(column)
        kind = kind_of_heading(heading)
        if kind is ColumnKind.UNRELATED and Reference(column) in multiplied:
            # `[Max time] * 1.1` has a time, and `[Distance (m)] / 1.2` has none.
            return bool(vocabulary.TIME_IN_ANY_LANGUAGE.search(heading))
        return kind not in FACTORS

    timed = filter(holds_times, columns)
    return sorted(timed, key=lambda c: header.meaning(c).role != "time") or columns[:1]


@dataclass(frozen=True)
class ComputedTime:
    """An expression over the operations of one table."""

    header: Header
    expression: Expression
    rows: Sequence[TableRow]  # the operations
    unit_column: int = -1
    decimal_mark: str = ""
    blank_is_zero: bool = False

    def of(self, row: TableRow) -> Amount:
        """A row's time. Raises `InputError` with the place of the cell that is at fault."""
        with at(row.place(self._time_columns[0])):
            amount = self._value(self.expression.tree, row)
            return _converted(amount, "seconds") if len(self._units) > 1 else amount

    @property
    def warnings(self) -> list[str]:
        """What the user should know of how the expression is taken."""
        found = []
        if len(self._units) > 1:
            units = " and ".join(sorted(self._units))
            found.append(
                f"the columns are in {units}, so the times and a bare cycle are in seconds"
            )
        numbers = (t.value for t in terms(self.expression.tree) if isinstance(t, Number))
        if all(number < 1000 for number in numbers):  # which could divide several at once
            found += [
                f"{quote(self.header.title(column))} seems to be in percent, but the expression "
                "does not divide it by 100"
                for column in self._percentages - self._in_hundreds
                if any(not a.is_percent and a.value > 3 for a in self._amounts(column))
            ]
        return found

    @cached_property
    def _time_columns(self) -> list[int]:
        return time_columns(self.header, self.expression)

    @cached_property
    def _numbers(self) -> Numbers:
        delimiter = self.header.sheet.delimiter
        return numbers_in(self.rows, self.expression.columns, delimiter, self.decimal_mark)

    @cached_property
    def _units(self) -> set[str]:
        """The units of time in the cells that are used."""
        amounts = (amount for column in self.expression.columns for amount in self._amounts(column))
        return {amount.unit for amount in amounts if amount.unit}

    @cached_property
    def _percentages(self) -> set[int]:
        """The columns that a `/ 100` could be meant for."""
        return {
            column
            for column in self.expression.columns
            if kind_of_heading(self.header.heading(column))
            in (ColumnKind.RATING, ColumnKind.ALLOWANCE)
            or "%" in self.header.heading(column)
            or any(is_percent(row, column) for row in self.rows)
        }

    @cached_property
    def _in_hundreds(self) -> set[int]:
        """The columns in which the expression expects 15 for 15%."""
        scaled = (_scaled_by_hundred(term) for term in terms(self.expression.tree))
        return {c for term in scaled if term for c in _nearest(term, self._percentages)}

    def _amounts(self, column: int) -> list[Amount]:
        """The cells of a column that can be read."""
        found = []
        for row in self.rows:
            try:
                found.append(self._cell(row, column))
            except InputError:
                continue  # `of` raises it for that row
        return [amount for amount in found if amount]

    def _cell(self, row: TableRow, column: int) -> Amount | None:
        heading = self.header.heading(column)
        is_multiplier = kind_of_heading(heading) in HOW_OFTEN
        amount = read_amount(row, column, heading, self._numbers, is_multiplier=is_multiplier)
        if amount is None or amount.unit or column not in self._time_columns:
            return amount
        if merged := row.style(column).merged:
            raise merged_time(merged)
        text, place = row.cell(self.unit_column)
        if text.casefold() in NOTHING:
            return amount._replace(unit=stated_unit(heading))
        if (unit := UNITS.get(text.casefold().rstrip("."))) is None:
            raise InputError(f"{quote(text)} is no unit of time", place=place)
        return amount._replace(unit=unit)

    def _filled(self, term: Term, row: TableRow) -> Amount | None:
        """As `_value`, but None for an empty cell."""
        if not isinstance(term, Reference):
            return self._value(term, row)
        amount = self._cell(row, term.column)
        if amount and amount.is_percent and term.column in self._in_hundreds:
            return Amount(amount.value * 100)
        return amount

    def _value(self, term: Term, row: TableRow) -> Amount:
        if isinstance(term, Number):
            return Amount(term.value)
        if isinstance(term, Reference):
            return self._filled(term, row) or self._empty(term, row)
        if isinstance(term, FunctionCall):
            filled = list(filter(None, (self._filled(each, row) for each in term.arguments)))
            values, unit = _in_one_unit(filled or [self._value(term.arguments[0], row)])
            return _within_limit(Amount(_FUNCTIONS[term.function](values), unit))
        return _within_limit(self._arithmetic(term, row))

    def _empty(self, term: Reference, row: TableRow) -> Amount:
        """An empty count or rating is seldom meant as 0, which would drop the operation's work."""
        title, place = self.header.title(term.column), row.place(term.column)
        cause = f"the cell under {quote(title)} is empty"
        if kind_of_heading(title) in MULTIPLIERS:
            usual = 100 if term.column in self._in_hundreds else 1
            example = f"first({self.header.reference(term.column)}, {usual})"
            advice = f"fill it in, or write {example} to take {usual} for an empty cell"
            raise InputError(f"{cause}; {advice}", place=place)
        if not self.blank_is_zero:
            raise EmptyCellError(cause, place=place)
        return Amount(Fraction(0))

    def _arithmetic(self, term: Arithmetic, row: TableRow) -> Amount:
        left, right = self._value(term.left, row), self._value(term.right, row)
        if term.sign == "/" and not right.value:
            cells = (row.place(t.column) for t in terms(term.right) if isinstance(t, Reference))
            raise InputError("the expression divides by 0", place=next(cells, "--column"))
        if term.sign in "+-" or (left.unit and right.unit):
            (a, b), unit = _in_one_unit([left, right])
            return Amount(_SIGNS[term.sign](a, b), unit if term.sign in "+-" else None)
        value = _SIGNS[term.sign](left.value, right.value)
        if left.unit and isinstance(term.right, Number) and right.value:
            factor = right.value if term.sign == "*" else 1 / right.value
            return Amount(value, self._unit_after(left.unit, factor))
        if right.unit and isinstance(term.left, Number) and term.sign == "*" and left.value:
            return Amount(value, self._unit_after(right.unit, left.value))
        return Amount(value, left.unit or (right.unit if term.sign == "*" else None))

    def _unit_after(self, unit: str, factor: Fraction) -> str:
        """Minutes times 60 are seconds: the user has converted them, so it is not done twice."""
        if factor in (_HUNDRED.value, _HUNDREDTH.value):
            return unit  # a percentage, and no change between minutes and centiminutes
        for other, size in _SECONDS_IN.items():
            is_plausible = len(self._units) == 1 or other in self._units
            if size * factor == _SECONDS_IN.get(unit) and is_plausible:
                return other
        return unit


def merged_time(extent: str) -> InputError:
    """The error for a time in a cell that is merged over this range of several tasks."""
    return InputError(
        "the time is merged over several tasks, and could be each one's or their sum; "
        "unmerge it and give each task its own",
        place=f"cell {extent}",
    )


def _converted(amount: Amount, unit: str) -> Amount:
    if amount.unit is None or amount.unit == unit:
        return amount
    if amount.unit not in _SECONDS_IN:
        raise InputError("the time is in days, which have no fixed length; use the others' unit")
    return Amount(amount.value * _SECONDS_IN[amount.unit] / _SECONDS_IN[unit], unit)


def _in_one_unit(amounts: Sequence[Amount]) -> tuple[list[Fraction], str | None]:
    """The values, in seconds if their units differ. One with no unit is taken as it stands."""
    units = {amount.unit for amount in amounts if amount.unit}
    if len(units) > 1:
        return [_converted(amount, "seconds").value for amount in amounts], "seconds"
    return [amount.value for amount in amounts], next(iter(units), None)


def _within_limit(amount: Amount) -> Amount:
    if amount.value.numerator.bit_length() + amount.value.denominator.bit_length() > _MOST_BITS:
        raise InputError("the expression gives a number that is past the limit on digits")
    return amount


def _scaled_by_hundred(term: Term) -> Term | None:
    """The `x` of `x / 100`, `x * 0.01`, `100 + x`, `100 / x` and the like."""
    if not isinstance(term, Arithmetic):
        return None
    scale = _HUNDREDTH if term.sign == "*" else _HUNDRED
    if term.right == scale:
        return term.left
    is_product = isinstance(term.left, Arithmetic) and term.left.sign == "*" and term.sign in "*/"
    last = term.left.right if is_product and isinstance(term.left, Arithmetic) else term.left
    return term.right if last == scale else None


def _nearest(term: Term, percentages: set[int]) -> set[int]:
    """The percentages in the last factor of a product that has any, but for one like `(1 + x)`."""
    if isinstance(term, Reference):
        return {term.column} & percentages
    if isinstance(term, FunctionCall):
        return {column for each in term.arguments for column in _nearest(each, percentages)}
    if isinstance(term, Number):
        return set()
    left, right = _nearest(term.left, percentages), _nearest(term.right, percentages)
    if term.sign in "*/":
        return right or left
    return set() if Number(Fraction(1)) in (term.left, term.right) else left | right
