"""The optima that a manifest states for an instance.

They stand apart from the manifest's reader, so that stored results open without any reader.
"""

from dataclasses import dataclass
from typing import Literal

from ealb_core.model.numbers import Time

Optimum = Time | Literal["infeasible"] | None


@dataclass(frozen=True)
class Known:
    """What a manifest says of an instance's optima. Only verdicts read it, never a solver."""

    stations: Optimum = None
    time: Optimum = None
    cycle: Optimum = None  # the least, for the stations that are given
