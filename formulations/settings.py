"""The keys of the solvers `cpsat` and `mip`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from ealb_core.solving.params import Params


@dataclass(frozen=True)
class ModelSettings:
    """Which model is built, and how its back end is run."""

    model: str
    tighten: bool
    threads: int
    seed: int
    backend: str

    @classmethod
    def parse(cls, pairs: Mapping[str, str], models: Sequence[str], *extra_keys: str) -> Self:
        """Read the keys that both solvers take, and `backend` if it is among `extra_keys`.

        The first of `models` is the default.
        """
        params = Params(pairs, ("model", "tighten", "threads", "seed", *extra_keys))
        return cls(
            model=params.word("model", models, models[0]),
            tighten=params.flag("tighten", True),
            threads=params.whole("threads", 1, 1, 1024),
            seed=params.whole("seed", 0, 0, 2**31 - 1),
            backend=pairs.get("backend", "highs").lower(),
        )
