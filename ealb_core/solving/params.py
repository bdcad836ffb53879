"""Reading the `key=value` pairs of a solver SPEC."""

from collections.abc import Mapping, Sequence

from ealb_core.model.errors import InputError, quote, suggest


class Params:
    """Typed access to the pairs. Each getter refuses a value that its key cannot take."""

    def __init__(self, pairs: Mapping[str, str], keys: Sequence[str]) -> None:
        for key in pairs:
            if key not in keys:
                hint = suggest(key, keys) if keys else "this solver takes none"
                raise InputError(f"unknown key {quote(key)}; {hint}")
        self._pairs = pairs

    def word(self, key: str, choices: Sequence[str], default: str) -> str:
        """One of `choices`, in any letter case."""
        value = self._pairs.get(key, default).lower()
        if value not in choices:
            raise InputError(f"{key} cannot be {quote(value)}; {suggest(value, choices)}")
        return value

    def flag(self, key: str, default: bool) -> bool:
        """`true` or `false`."""
        return self.word(key, ("true", "false"), str(default)) == "true"

    def whole(self, key: str, default: int, least: int, most: int) -> int:
        """A whole number within the range."""
        value = self._pairs.get(key, str(default))
        if not (value.isdecimal() and len(value) < 20 and least <= int(value) <= most):
            raise InputError(f"{key} is a whole number from {least} to {most}, not {quote(value)}")
        return int(value)
