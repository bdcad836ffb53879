"""The keys of the solver `bnb`: its selection and elimination rules."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from ealb_core.solving.params import Params

RULES = ("fifo", "lifo", "llb", "dfllb")


@dataclass(frozen=True)
class Settings:
    """A selection rule, its tie rule, and the elimination rules in use."""

    rule: str
    ties: str
    dominance: bool
    fathoming: bool
    remember: bool

    @classmethod
    def parse(cls, pairs: Mapping[str, str]) -> Self:
        """Elimination defaults to what section 6 pairs with the selection rule."""
        params = Params(pairs, ("rule", "ties", "dominance", "fathoming", "remember"))
        rule = params.word("rule", RULES, "llb")
        remember = params.flag("remember", False)
        return cls(
            rule=rule,
            ties=params.word("ties", ("fifo", "lifo"), "fifo"),
            # Remembering serves only the dominance test, so asking for it asks for that too.
            dominance=params.flag("dominance", remember or rule in ("fifo", "llb")),
            fathoming=params.flag("fathoming", rule != "fifo"),
            remember=remember,
        )
