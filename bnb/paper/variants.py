"""The keys of the solver `bnb`, which choose among the paper's selection and elimination rules."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from ealb_core.solving.params import Params

RULES = ("fifo", "lifo", "llb", "dfllb")
NO_STEP_LIMIT = 2**62

_KEYS = ("rule", "ties", "dominance", "fathoming", "remember", "steps", "compiled")


@dataclass(frozen=True)
class Settings:
    """One variant of the search. docs/algorithm.md explains each key."""

    rule: str  # one of `RULES`
    ties: str  # "fifo" or "lifo": which of the states that the rule finds equal is taken
    dominance: bool
    fathoming: bool
    remember: bool
    steps: int
    compiled: bool

    @classmethod
    def parse(cls, pairs: Mapping[str, str]) -> Self:
        """Read a SPEC's keys. Raises `InputError` on an unknown key or value.

        Elimination defaults to what section 6 pairs with the selection rule.
        """
        params = Params(pairs, _KEYS)
        rule = params.word("rule", RULES, "llb")
        ties = params.word("ties", ("fifo", "lifo"), "fifo")
        remember = params.flag("remember", False)
        return cls(
            rule=rule,
            ties=rule if rule in ("fifo", "lifo") else ties,  # for these two, all states tie
            # Remembering serves only the dominance test, so asking for it asks for that too.
            dominance=params.flag("dominance", remember or rule in ("fifo", "llb")),
            fathoming=params.flag("fathoming", rule != "fifo"),
            remember=remember,
            steps=params.whole("steps", NO_STEP_LIMIT, 0, NO_STEP_LIMIT),
            compiled=params.flag("compiled", False),
        )
