"""Reading a solver's keys: the `key=value` pairs in a SPEC such as `cpsat:threads=4,seed=1`.

The pairs reach a solver as text, in `Options.params`. It turns them into its settings with
`Params`.
"""

from collections.abc import Mapping, Sequence

from ealb_core.model.errors import InputError, quote, suggest


class Params:
    """Typed access to the pairs of a solver that knows these `keys`.

    The constructor raises `InputError` for any other key. Each method returns its `default` if the
    key is not given, and raises `InputError` for a value that the key cannot take.
    """

    def __init__(self, pairs: Mapping[str, str], keys: Sequence[str]) -> None:
        for key in pairs:
            if key not in keys:
                hint = suggest(key, keys) if keys else "this solver takes none"
                raise InputError(f"unknown key {quote(key)}; {hint}")
        self._pairs = pairs

    def word(self, key: str, choices: Sequence[str], default: str) -> str:
        """The value, in lower case. It must be one of `choices`."""
        value = self._pairs.get(key, default).lower()
        if value not in choices:
            raise InputError(f"{key} cannot be {quote(value)}; {suggest(value, choices)}")
        return value

    def flag(self, key: str, default: bool) -> bool:
        """The value, which must be `true` or `false`."""
        return self.word(key, ("true", "false"), str(default)) == "true"

    def whole(self, key: str, default: int, least: int, most: int) -> int:
        """The value, which must be a whole number from `least` to `most`."""
        value = self._pairs.get(key, str(default))
        if not (value.isdecimal() and len(value) < 20 and least <= int(value) <= most):
            raise InputError(f"{key} is a whole number from {least} to {most}, not {quote(value)}")
        return int(value)
