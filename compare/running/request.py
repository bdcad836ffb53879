"""All that a user asks of a study, whether by options, by keywords or in a study file."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Self

from compare.running.participants import SolverSource
from compare.solvers import registry
from compare.storing.records import DEFAULT_SHIFT, Allowance, Conditions
from ealb_core.answers.result import Objective
from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import Instance
from instances.drafts.reading import Reading

LARGEST_SEED = 2**31 - 1  # what every back end takes


@dataclass(frozen=True)
class StudyFile:
    """The file that a request was read from."""

    path: Path
    content: bytes
    places: Mapping[str, str]  # the line of each key, each `sets.PATH` and each `solvers.NAME`


@dataclass(frozen=True)
class StudyRequest:
    """The fields are the options of `ealb compare`, which docs/studies.md explains."""

    sets: Sequence[str | os.PathLike[str] | Instance] = ()
    solvers: Mapping[str, SolverSource] = field(  # by their names in the results
        default_factory=lambda: {spec: spec for spec in registry.DEFAULT_SOLVERS}
    )
    objective: Objective | str | None = None
    time_limit: float | None = Conditions.time_limit
    memory_limit: float | None = Conditions.memory_limit
    jobs: int = 1
    repeat: int = 1
    seeds: Sequence[int] = ()
    by: Sequence[str] = ()
    shift: float = DEFAULT_SHIFT
    out: Path | None = None
    fresh: bool = False
    scheduler: str | None = None
    certify: bool = False
    certify_time_limit: float | None = Allowance.time_limit
    certify_memory_limit: float | None = Allowance.memory_limit
    strict: bool = False
    reading: Reading = field(default_factory=Reading)
    file: StudyFile | None = None

    def __post_init__(self) -> None:
        for name in ("jobs", "repeat"):
            if not isinstance(getattr(self, name), int) or getattr(self, name) < 1:
                raise InputError(f"{name} must be a whole number, 1 or more")
        for seed in self.seeds:
            if not isinstance(seed, int) or not 0 <= seed <= LARGEST_SEED:
                cause = f"a seed is a whole number from 0 to {LARGEST_SEED}, not {quote(seed)}"
                raise InputError(cause)
        if len(set(self.seeds)) < len(self.seeds):
            raise InputError("a seed is given twice; `repeat` makes a run several times")
        if not self.solvers:
            raise InputError("there are no solvers")

    def overridden(self, options: Mapping[str, Any]) -> Self:
        """The request with other values for these fields, or for fields of its `reading`.

        `solvers` are SPECs, or the names of solvers that it has. One value may stand for a list.
        """
        changes = dict(options)
        for name in ("sets", "solvers", "seeds", "by"):
            if name in changes:
                one = isinstance(changes[name], str | int | os.PathLike | Instance)
                changes[name] = [changes[name]] if one else list(changes[name])
        if "solvers" in changes:
            names = (n for s in changes["solvers"] for n in self._names_meant_by(s))
            changes["solvers"] = {name: self.solvers.get(name, name) for name in names}
        if changes.get("out") is not None:
            changes["out"] = Path(changes["out"])
        for_reading = {f.name for f in fields(Reading)} - {"objective"}
        reading = {name: changes.pop(name) for name in for_reading & set(changes)}
        if file := self.file:  # its lines are no longer to blame for these
            places = {key: place for key, place in file.places.items() if key not in options}
            changes["file"] = replace(file, places=places)
        return replace(self, reading=replace(self.reading, **reading), **changes)

    def check_sets(self) -> None:
        """Raise `InputError` if there are none, or if one that the study file names is missing."""
        if not self.sets:
            where = f"{self.file.path} has no `sets`, and " if self.file else ""
            raise InputError(f"{where}there are no instances")
        for path in (item for item in self.sets if isinstance(item, Path)):
            if self.file and f"sets.{path}" in self.file.places and not os.path.exists(path):
                with self.blaming(f"sets.{path}"):
                    raise InputError(f"there is no file, folder or bundled set {quote(path)}")

    @contextmanager
    def blaming(self, key: str) -> Iterator[None]:
        """Give an input error the line of the study file on which `key` stands, if it does."""
        try:
            yield
        except InputError as error:
            if self.file and key in self.file.places:
                place = self.file.places[key]
                raise InputError(str(error), file=str(self.file.path), place=place) from None
            raise

    def _names_meant_by(self, spec: str) -> list[str]:
        return [spec] if isinstance(spec, str) and spec in self.solvers else registry.expand([spec])
