"""An unknown station, as 0-1 variables over a window of possible stations.

The station models state their rules with `at(k)` and `by(k)`, and so need not know which of the two
encodings lies behind them: `new` for a MIP, or `clausal` for CP-SAT.
"""

from dataclasses import dataclass, field
from typing import Self

from formulations.linear import Linear, Model, total, weighted

_NEVER = Linear()
_ALWAYS = Linear(constant=1)


@dataclass(frozen=True)
class StationVariable:
    """A station that the back end chooses.

    Attributes:
        number: The station's number.
        options: For each station k of the window, in rising order, what is 1 if it is k.
        cumulative: In the clausal encoding, the variable that is 1 if it is k or earlier.
    """

    number: Linear
    options: dict[int, Linear]
    cumulative: dict[int, Linear] = field(default_factory=dict)

    @classmethod
    def new(cls, model: Model, name: str, low: int, high: int, start: int) -> Self:
        """Add a station from `low` to `high` to a MIP: a 0-1 variable for each, whose sum is 1.

        `start` is the station in the starting balance.
        """
        options = {k: model.boolean(f"{name}_is_{k}", k == start) for k in range(low, high + 1)}
        model.require(f"one_{name}", total(options.values()).equals(1))
        number = model.integer(name, low, high, start, continuous=True)
        model.require(f"number_{name}", weighted(options.items()).equals(number))
        return cls(number, options)

    @classmethod
    def clausal(cls, model: Model, name: str, low: int, high: int, start: int) -> Self:
        """As `new`, for CP-SAT: a literal for "on k" and one for "by k", tied by clauses."""
        cumulative = {k: model.boolean(f"{name}_by_{k}", start <= k) for k in range(low, high)}
        options = {low: cumulative.get(low, _ALWAYS)}
        for k in range(low + 1, high):
            options[k] = on = model.boolean(f"{name}_is_{k}", k == start)
            # "By k − 1" implies "by k", and "on k" means "by k and not by k − 1".
            model.either(cumulative[k], unless=[cumulative[k - 1]])
            model.either(cumulative[k], unless=[on])
            model.either(unless=[on, cumulative[k - 1]])
            model.either(on, cumulative[k - 1], unless=[cumulative[k]])
        if low < high:
            options[high] = 1 - cumulative[high - 1]
        number = high - total(cumulative.values())
        if model.exported:  # its reader wants the station by name
            named = model.integer(name, low, high, start)
            model.require(f"number_{name}", number.equals(named))
        return cls(number, options, cumulative)

    @property
    def low(self) -> int:
        """The first station of the window."""
        return next(iter(self.options))

    @property
    def high(self) -> int:
        """The last station of the window."""
        return next(reversed(self.options))

    def shifted(self, offset: int) -> "StationVariable":
        """The station that lies `offset` further on. It adds no variable."""
        if not offset:
            return self
        options = {k + offset: x for k, x in self.options.items()}
        cumulative = {k + offset: x for k, x in self.cumulative.items()}
        return StationVariable(self.number + offset, options, cumulative)

    def at(self, k: int) -> Linear:
        """An expression that is 1 if the station is k, and else 0."""
        return self.options.get(k, _NEVER)

    def by(self, k: int) -> Linear:
        """An expression that is 1 if the station is k or an earlier one, and else 0."""
        if k in self.cumulative:
            return self.cumulative[k]
        if not self.low <= k < self.high:
            return _NEVER if k < self.low else _ALWAYS
        return total(x for station, x in self.options.items() if station <= k)
