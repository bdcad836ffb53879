"""The keys of the solvers `cpsat` and `mip`, as in `mip:model=paper,backend=cbc`.

Each solver reads them first, and hands them on to `pipeline.py`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from ealb_core.solving.params import Params


@dataclass(frozen=True)
class ModelSettings:
    """Which model is built, and how its back end is run."""

    model: str  # a name in `models/catalog.py`
    tighten: bool  # whether the preparation runs
    threads: int
    seed: int
    backend: str  # for `mip` only

    @classmethod
    def parse(cls, pairs: Mapping[str, str], models: Sequence[str], *extra_keys: str) -> Self:
        """Read the keys that both solvers take, and `backend` if it is among `extra_keys`.

        `models` are those that the solver offers, and the first is its default. Raises `InputError`
        for an unknown key or a bad value; the name of the back end is left for `mip` to check.
        """
        params = Params(pairs, ("model", "tighten", "threads", "seed", *extra_keys))
        return cls(
            model=params.word("model", models, models[0]),
            tighten=params.flag("tighten", True),
            threads=params.whole("threads", 1, 1, 1024),
            seed=params.whole("seed", 0, 0, 2**31 - 1),
            backend=pairs.get("backend", "highs").lower(),
        )
