"""An instance as it was typed, with the place of every piece.

Each reader only makes a `Draft`. `Draft.build` then settles numbers, units, rounding, references
and the places in messages, once for every format.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction

from ealb_core.model import instance as model
from ealb_core.model import limits
from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import Enclave, Instance, Operation, PartError
from ealb_core.model.numbers import Time, TimeLike, plain
from instances.drafts.reading import Reading
from instances.drafts.references import Ids
from instances.drafts.rounding import Rounding, cycle_for, round_up
from instances.drafts.takt import as_takt, countable, longest_run, multiple_stations
from instances.drafts.times import Computed, Times, read_times
from instances.drafts.units import split_unit
from instances.drafts.values import Numbers, Typed, at, flag


@dataclass(frozen=True)
class DraftOperation:
    """An operation as it was typed.

    Each item of `after` is one predecessor. Each of `unsplit` is a text such as `a, b`, which still
    has to be split into predecessors.
    `details` holds those of `name`, `zone`, `min_station` and `max_station` that were given.
    """

    id: Typed
    time: Typed
    after: list[Typed] = field(default_factory=list)
    unsplit: list[Typed] = field(default_factory=list)
    details: dict[str, Typed] = field(default_factory=dict)
    computed: Computed | None = None  # the exact time, if `time` only shows its digits

    @property
    def title(self) -> str:
        """For messages."""
        return f"operation {quote(self.id.text.strip())}"


@dataclass
class DraftEnclave:
    """An enclave as it was typed. Its members are in `operations`, or in the texts of `unsplit`.

    `flags` holds those that were given.
    """

    id: Typed
    kind: Typed | None = None
    operations: list[Typed] = field(default_factory=list)
    unsplit: list[Typed] = field(default_factory=list)
    flags: dict[str, Typed] = field(default_factory=dict)


@dataclass
class DraftList:
    """One list of `together` or `apart`."""

    place: str
    operations: list[Typed]


@dataclass(frozen=True)
class Draft:
    """What a reader found, before any of it is taken for a number or a reference."""

    fraction_marks: str = ".,"  # see `Numbers`
    decimal_mark: str = ""
    cycle_hint: str = ""  # where this format would state its cycle
    name: str = ""
    cycle: Typed | None = None
    false_cycle: Typed | None = None  # a figure that is called the cycle, but is the total work
    stations: Typed | None = None
    step: Typed | None = None
    time_heading: str | None = None  # in a table; it may state the unit
    warnings: Sequence[str] = ()
    operations: Sequence[DraftOperation] = ()
    enclaves: Sequence[DraftEnclave] = ()
    lists: Mapping[str, Sequence[DraftList]] = field(default_factory=dict)  # `together`, `apart`

    def __post_init__(self) -> None:
        if len(self.operations) > limits.OPERATIONS:
            with at(self.operations[limits.OPERATIONS].id.place):
                model.check_count(len(self.operations))

    def build(self, name: str, reading: Reading) -> tuple[Instance, list[str]]:
        """The instance, called `name` unless it has its own, and all the warnings about it.

        `reading` overrides the file. Any fault is an `InputError` that names its place.
        """
        if not self.operations:
            raise InputError("there are no operations")
        typed = [op.time for op in self.operations if not op.computed]
        typed += [self.cycle] if self.cycle else []
        texts = (split_unit(number.text)[0] for number in typed if ":" not in number.text)
        numbers = Numbers(texts, self.fraction_marks, self.decimal_mark)
        stations, step = self._question(reading, numbers)
        if reading.cycle is None and self.cycle is None and (stations is None or reading.parallel):
            raise self._missing_cycle(reading)

        ids = Ids(op.id for op in self.operations)
        cells = [(op.time, op.computed, f"the time of {op.title}") for op in self.operations]
        times = read_times(cells, numbers, self.time_heading)
        asked = self._cycle(reading, numbers, times)
        seeks_cycle = asked is None and reading.objective != "stations"
        sought = model.as_stations(stations) if stations and seeks_cycle else None
        rounding = round_up(times.values, asked, sought)
        operations = [
            _operation(op, time, ids)
            for op, time in zip(
                self.operations, rounding.times if rounding else times.values, strict=True
            )
        ]
        enclaves = [_enclave(enclave, ids) for enclave in self.enclaves]
        lists = {
            part: [ids.resolve(each.operations, [], f"`{part}` names") for each in found]
            for part, found in self.lists.items()
        }
        about_rounding = ""
        if rounding and any(rounding.errors):
            asked, about_rounding = self._rounded(rounding, asked, operations, enclaves)
        cycle, warning = None, ""
        if asked:
            if reading.parallel:
                enclaves += multiple_stations(
                    asked, operations, enclaves, lists.get("together", [])
                )
            cycle, warning = countable(asked, operations, enclaves, reading.objective)
        try:
            instance = Instance(
                cycle, operations, enclaves, self.name or name, stations, step, **lists
            )
        except PartError as error:
            raise InputError(error.cause, place=self._place(*error.where)) from None
        return instance, list(filter(None, (*self.warnings, about_rounding, warning)))

    def _missing_cycle(self, reading: Reading) -> InputError:
        otherwise = "" if reading.parallel else "; or give --stations to find the least cycle"
        if self.false_cycle:
            cause = f"{quote(self.false_cycle.text)} is called the cycle, but it is the total work"
            return InputError(f"{cause}; give --cycle{otherwise}", place=self.false_cycle.place)
        return InputError(f"the cycle is missing; give --cycle{self.cycle_hint}{otherwise}")

    def _rounded(
        self,
        rounding: Rounding,
        cycle: Fraction | None,
        operations: Sequence[Operation],
        enclaves: Sequence[Enclave],
    ) -> tuple[Fraction | None, str]:
        """The cycle for the rounded times, and the one warning about them."""
        i = next(i for i, error in enumerate(rounding.errors) if error)
        said = (
            f"{self.operations[i].time.place}: times with endless decimals are rounded up to "
            f"{rounding.places} places, as this one to {plain(rounding.times[i])}"
        )
        if cycle is None:
            return None, f"{said}, which may lengthen the least cycle in its last places"
        # An operation that is longer than the cycle may become a block, with `--parallel`.
        spans = max(
            longest_run(cycle, operations, enclaves), math.ceil(max(rounding.meant) / cycle)
        )
        cycle, effect = cycle_for(rounding, cycle, spans)
        return cycle, said + effect

    def _question(
        self, reading: Reading, numbers: Numbers
    ) -> tuple[int | str | None, TimeLike | None]:
        """The stations and the step of objective `cycle`."""
        stations, step = reading.stations, reading.step
        if stations is None and self.stations:
            with at(self.stations.place):
                stations = model.as_stations(self.stations.text)
        if step is None and self.step:
            with at(self.step.place):
                step = model.as_step(numbers.read(self.step.text, "the step"))
        return stations, step

    def _cycle(self, reading: Reading, numbers: Numbers, times: Times) -> Fraction | None:
        """The exact cycle, in the unit of the times."""
        if reading.cycle is not None:
            takt = as_takt(reading.cycle)
        elif self.cycle:
            with at(self.cycle.place):
                takt = as_takt(self.cycle.text, numbers)
            if self.time_heading is not None and not times.unit and ":" not in self.cycle.text:
                return takt.amount  # a table that names one unit only is all in that unit
        else:
            return None
        if takt.unit and not times.unit:
            raise InputError(
                f"the cycle is in {takt.unit}, but the file does not state the unit of its times; "
                "give the cycle as a bare number in that unit, or head the times like `Time (s)`"
            )
        if times.mixed and not takt.unit:
            raise InputError(
                "the times are stated in more than one unit, so the cycle needs its own, "
                "such as --cycle 90s"
            )
        return takt.to(times.unit)

    def _place(self, part: str, index: int, key: str) -> str:
        if part in self.lists:
            return self.lists[part][index].place
        if part not in ("operation", "enclave"):
            typed = {"cycle": self.cycle, "stations": self.stations, "step": self.step}.get(part)
            return typed.place if typed else ""
        if part == "enclave":
            enclave = self.enclaves[index]
            return (
                enclave.unsplit[0] if key == "operations" and enclave.unsplit else enclave.id
            ).place
        op = self.operations[index]
        after = next(iter(op.after + op.unsplit), None)
        return ({"time": op.time, "after": after, **op.details}.get(key) or op.id).place


def _operation(op: DraftOperation, time: Time | Fraction, ids: Ids) -> Operation:
    after = ids.resolve(op.after, op.unsplit, f"{op.title} comes after")
    details = {key: value.text for key, value in op.details.items()}
    try:
        return Operation(op.id.text, time, after, **details)
    except InputError as error:
        error.place = _place_of_fault(op, time)
        raise


def _place_of_fault(op: DraftOperation, time: Time | Fraction) -> str:
    """The first of an operation's values with which it cannot be built."""
    details: dict[str, str] = {}
    place = op.time.place
    with suppress(InputError):
        Operation(op.id.text, time)
        for key, value in op.details.items():
            details[key], place = value
            Operation(op.id.text, time, **details)
    return place


def _enclave(enclave: DraftEnclave, ids: Ids) -> Enclave:
    title = f"enclave {quote(enclave.id.text.strip())}"
    members = ids.resolve(enclave.operations, enclave.unsplit, f"{title} lists")
    flags = {}
    for name, value in enclave.flags.items():
        with at(value.place):
            flags[name] = flag(value.text, f"{name} of {title}")
    with at((enclave.kind or enclave.id).place):
        if enclave.kind is None:
            raise InputError(f"{title} needs a kind: divisible or indivisible")
        return Enclave(enclave.id.text, enclave.kind.text.strip().lower(), members, **flags)
