"""The hash of a solver's source and library versions, which is stored with each of its runs.

A study takes it at its start, and each host takes it again, so that no run is stored under other
code than made it.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field

from compare.running import environment
from ealb_core.model.errors import InputError
from ealb_core.model.numbers import to_json


@dataclass(frozen=True)
class Code:
    """A hash of some source, and the versions in the process that loaded it."""

    source: str
    versions: Mapping[str, str] = field(default_factory=environment.versions)

    @property
    def hash(self) -> str:
        """What records have as their `code`."""
        return hashlib.sha256(to_json([self.source, self.versions]).encode()).hexdigest()[:16]

    def must_match(self, wanted: "Code", what: str) -> None:
        """Raise `InputError` unless this is the `wanted` code. `what` names it in the message."""
        differences = [
            f"{name} is {self.versions.get(name, 'missing')} where the run is made, and "
            f"{wanted.versions.get(name, 'missing')} where the study was started"
            for name in sorted({*self.versions, *wanted.versions})
            if self.versions.get(name) != wanted.versions.get(name)
        ]
        if self.source != wanted.source:
            differences.append("its source code is not the same as where the study was started")
        if differences:
            raise InputError(f"refused, as {'; '.join(differences)}", place=what)
