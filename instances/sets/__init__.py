"""Sets of instances: any mix of files, folders, zip archives, manifests and bundled names.

A study begins here: `read_set` turns what the user names into entries, each with a unique name.
"""

import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath

from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance, as_stations, as_step
from ealb_core.model.numbers import Time
from instances.drafts.reading import Reading
from instances.drafts.source import Source
from instances.drafts.takt import as_takt
from instances.files import readers
from instances.files.known import Known
from instances.files.manifest import ManifestRow, lacks_file_column, read_manifest
from instances.sets.places import Archive, Disk, Place, is_left_by_a_tool

BUNDLED = {name: Path(__file__).with_name(name) for name in ("quick", "restricted", "standard")}


@dataclass(frozen=True)
class Entry:
    """An instance under a name that is unique in its set."""

    name: str
    instance: Instance
    known: Known = field(default_factory=Known)
    by_stations: bool = False  # its row of a manifest gives `max_stations`, and no cycle
    factors: Mapping[str, str | Time] = field(default_factory=dict)  # its set and manifest columns


@dataclass
class InstanceSet:
    """What could be read, and an error for each file that could not."""

    entries: list[Entry] = field(default_factory=list)
    unreadable: list[InputError] = field(default_factory=list)

    def by_name(self) -> dict[str, Instance]:
        """All the instances. Raises the error of the first file that could not be read."""
        if self.unreadable:
            raise self.unreadable[0]
        return {entry.name: entry.instance for entry in self.entries}


def locate(name: str | os.PathLike[str], folder: Path = Path()) -> Path:
    """A path from `folder`. If nothing is there, `quick` or `quick/NAME` means the bundled one."""
    path, parts = folder / name, Path(name).parts
    if os.path.lexists(path) or not parts or parts[0] not in BUNDLED:
        return path
    bundled = BUNDLED[parts[0]].joinpath(*parts[1:])
    options = (bundled, bundled.with_name(f"{bundled.name}.yaml"))
    return next(filter(os.path.exists, options), path)


def read_set(items: Iterable[str | os.PathLike[str] | Instance], reading: Reading) -> InstanceSet:
    """Every instance in these files, folders, archives, manifests and bundled sets, in order.

    A file that cannot be read goes into `unreadable`, and does not stop the rest.
    """
    collector = _Collector(reading)
    for item in items:
        if isinstance(item, Instance):
            collector.found.entries.append(Entry(item.name or "instance", item))
        else:
            collector.add(locate(item))
    _make_names_unique(collector.found.entries)
    return collector.found


class _Collector:
    """Gathers the instances of one path after another in `found`."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        # A bad value is refused once, and not for each file.
        self.cycle = None if reading.cycle is None else as_takt(reading.cycle)
        self.stations = None if reading.stations is None else as_stations(reading.stations)
        self.step = None if reading.step is None else as_step(reading.step)
        self.found = InstanceSet()

    def add(self, path: Path) -> None:
        first = len(self.found.entries)
        count = first + len(self.found.unreadable)
        try:
            if os.path.isdir(path):
                self._add_files(Disk(), Disk.files(path), named=False)
            elif path.suffix.lower() == ".zip":
                with Archive(path) as archive:
                    self._add_files(archive, archive.files(), named=False)
            else:
                self._add_files(Disk(), [path], named=True)
            if count == len(self.found.entries) + len(self.found.unreadable):
                raise InputError("holds no instances", file=str(path))
        except InputError as error:
            self.found.unreadable.append(error)
        of_set = {"set": Path(os.path.abspath(path)).stem}
        self.found.entries[first:] = [
            replace(entry, factors={**of_set, **entry.factors})
            for entry in self.found.entries[first:]
        ]

    def _add_files(self, place: Place, paths: Iterable[PurePath], *, named: bool) -> None:
        """Manifests go first, and a file that one of them lists is not taken again."""
        listed: set[str] = set()
        rest = []
        for path in sorted(paths, key=_natural):
            if not named and not _may_be_instance(path):
                continue
            try:
                rows = None
                if path.suffix.lower() in readers.TABLES:
                    rows = read_manifest(place.load(path), self.reading)
            except InputError as error:
                self.found.unreadable.append(error)
                continue
            if rows is None:
                rest.append(path)
            for row in rows or ():
                target = place.beside(path, row.file.text.replace("\\", "/"))
                listed.add(os.path.normpath(target))
                self._add_listed(place, path, target, row)

        for path in rest:
            if os.path.normpath(path) in listed:
                continue
            try:
                instance = self._parse(place.load(path))
                self.found.entries.append(Entry(instance.name, instance))
            except InputError as error:
                if named or not isinstance(error, readers.UnknownFormatError):  # not a mere note
                    self.found.unreadable.append(error)

    def _parse(self, source: Source) -> Instance:
        try:
            return readers.parse(source, self.reading)
        except InputError as error:
            raise lacks_file_column(source, self.reading) or error from None

    def _add_listed(
        self, place: Place, manifest: PurePath, target: PurePath, row: ManifestRow
    ) -> None:
        cycle = self.reading.cycle if self.cycle else row.cycle
        reading = replace(self.reading, cycle=cycle, stations=self.stations or row.max_stations)
        try:
            source = place.load(target)
            instance = readers.parse(source, reading)
            known = self._still_known(row, instance)
            if reading.parallel and instance != readers.parse(
                source, replace(reading, parallel=False)
            ):
                known = Known()
        except InputError as error:
            error.cause += f" (listed in {manifest}, {row.file.place})"
            self.found.unreadable.append(error)
            return
        ending = f"-{row.cycle}" if row.cycle else ""
        ending += f"-m{row.max_stations}" if row.max_stations else ""
        name, by_stations = row.name or instance.name + ending, row.max_stations and not row.cycle
        factors = dict(row.factors)
        if row.cycle and instance.cycle:
            factors["cycle"] = instance.cycle
        self.found.entries.append(Entry(name, instance, known, bool(by_stations), factors))

    def _still_known(self, row: ManifestRow, instance: Instance) -> Known:
        """Optima hold only for the question that the manifest asks."""
        known = row.known
        if self.cycle and instance.cycle != row.cycle:
            known = Known(cycle=known.cycle if instance.stations else None)
        if self.step or self.stations not in (None, row.max_stations):
            known = replace(known, cycle=None)
        return known


def _may_be_instance(path: PurePath) -> bool:
    return path.suffix.lower() in readers.SUFFIXES and not is_left_by_a_tool(path)


def _natural(path: PurePath) -> list[str | int]:
    """Sorts n2 before n10."""
    pieces = re.split(r"([0-9]{1,18})", str(path))
    return [int(piece) if i % 2 else piece for i, piece in enumerate(pieces)]


def _make_names_unique(entries: list[Entry]) -> None:
    taken = {entry.name for entry in entries}
    seen: Counter[str] = Counter()
    for i, entry in enumerate(entries):
        seen[entry.name] += 1
        if seen[entry.name] > 1:
            while (name := f"{entry.name} ({seen[entry.name]})") in taken:
                seen[entry.name] += 1
            taken.add(name)
            entries[i] = replace(entry, name=name)
