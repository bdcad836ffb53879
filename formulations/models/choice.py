"""An unknown station, as one 0-1 variable for each station of a window."""

from dataclasses import dataclass
from typing import Self

from formulations.linear import Linear, Model, total, weighted

_NEVER = Linear()


@dataclass(frozen=True)
class Choice:
    """`number` is the station, and `options[k]` is 1 exactly when that is k."""

    number: Linear
    options: dict[int, Linear]

    @classmethod
    def new(cls, model: Model, name: str, low: int, high: int, start: int) -> Self:
        """A station from `low` to `high`, which is `start` in the starting balance."""
        options = {k: model.boolean(f"{name}_is_{k}", k == start) for k in range(low, high + 1)}
        model.require(f"one_{name}", total(options.values()).equals(1))
        number = model.integer(name, low, high, start, continuous=True)
        model.require(f"number_{name}", weighted(options.items()).equals(number))
        return cls(number, options)

    def shifted(self, by: int) -> "Choice":
        """The station that lies `by` further on."""
        return Choice(self.number + by, {k + by: x for k, x in self.options.items()})

    def at(self, k: int) -> Linear:
        """1 if the station is k."""
        return self.options.get(k, _NEVER)

    def by(self, k: int) -> Linear:
        """1 if the station is k or an earlier one."""
        if k >= max(self.options):
            return Linear(constant=1)
        return total(x for station, x in self.options.items() if station <= k)
