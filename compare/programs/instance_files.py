"""The file in which a program gets its instance, and the numbering that its answer comes back in.

Published codes read `.alb` and `.IN2` line by line, and check nothing. So these files have only the
usual sections, in the usual order, and no empty line, on which the codes' readers differ.
"""

from dataclasses import asdict
from enum import StrEnum

from ealb_core.answers.result import Objective
from ealb_core.model.errors import quote
from ealb_core.model.instance import LIST_RESTRICTIONS, OPERATION_RESTRICTIONS, Instance
from ealb_core.model.numbers import plain, to_json
from instances.files.writer import to_alb, to_yaml


class Format(StrEnum):
    """The formats in which a program can ask for its instance."""

    ALB = "alb"
    ALB_LINKED = "alb-linked"  # with the sections for `together` and `apart`
    IN2 = "in2"
    JSON = "json"
    YAML = "yaml"

    @property
    def is_ours(self) -> bool:
        """Whether it holds any instance, under the operations' own ids."""
        return self in (Format.JSON, Format.YAML)

    @property
    def file_name(self) -> str:
        """The same for every instance, so that no program can tell one by its name."""
        endings = {Format.ALB_LINKED: "alb", Format.IN2: "IN2"}
        return f"instance.{endings.get(self, self)}"


def why_not_held(format: Format, instance: Instance, objective: Objective) -> str | None:
    """What the format cannot say of the instance, or None if it holds all of it."""
    if format.is_ours:
        return None
    operations = instance.operations
    if instance.enclaves:
        return f"format {format} has no enclaves"
    if any(getattr(op, key) is not None for op in operations for key in OPERATION_RESTRICTIONS):
        return f"format {format} has no zones or allowed stations"
    if instance.restricted and format is not Format.ALB_LINKED:
        return f"format {format} has no `together` or `apart`"
    line = _as_asked(instance, objective)
    if not all(isinstance(time, int) for time in (line.cycle or 0, *(o.time for o in operations))):
        return f"format {format} has whole times only"
    if line.step not in (None, 1):
        return f"format {format} cannot state the step {quote(line.step)}"
    return None


def ids_in_file(format: Format, instance: Instance) -> dict[str, str]:
    """Each operation's own id, by the id or number that it has in the file."""
    if format.is_ours:
        return {op.id: op.id for op in instance.operations}
    return {str(number): instance.operations[i].id for number, i in enumerate(instance.order, 1)}


def file_text(format: Format, instance: Instance, objective: Objective) -> str:
    """The file's content, for an instance that the format holds."""
    line = _as_asked(instance, objective)
    if format is Format.YAML:
        return to_yaml(line)
    if format is Format.JSON:
        return _json(line)
    return _in2(line) if format is Format.IN2 else _alb(line)


def _as_asked(instance: Instance, objective: Objective) -> Instance:
    """Without its name, and with either the cycle or the stations: whichever is given."""
    if objective is Objective.CYCLE:
        return instance.replace(name="", cycle=None)
    return instance.replace(name="", stations=None, step=None)


def _alb(line: Instance) -> str:
    rows = [row for row in to_alb(line).splitlines() if row]
    # Row 3 has the cycle, or the stations. The code of Sewell, Jacobson and Pereira takes a row of
    # one character there for an empty one, and then reads the order strength as the cycle.
    rows[3] = rows[3].zfill(2)
    strength = rows.index("<order strength>") + 1
    rows[strength] = rows[strength].replace(",", ".")
    return "\n".join(rows) + "\n"


def _in2(line: Instance) -> str:
    number = {i: n for n, i in enumerate(line.order, 1)}
    times = [plain(line.operations[i].time) for i in number]
    arcs = sorted((number[earlier], n) for i, n in number.items() for earlier in line.before[i])
    return "\n".join([str(len(times)), *times, *(f"{a},{b}" for a, b in arcs), "-1,-1"]) + "\n"


def _json(line: Instance) -> str:
    """Our own format. Every operation has `after`, even if that is empty."""
    document = {
        "cycle": line.cycle,
        "stations": line.stations,
        "step": line.step,
        "operations": [
            {key: value for key, value in asdict(op).items() if value not in (None, "")}
            for op in line.operations
        ],
        "enclaves": [asdict(enclave) for enclave in line.enclaves],
        **{part: getattr(line, part) for part in LIST_RESTRICTIONS},
    }
    return to_json({key: value for key, value in document.items() if value}) + "\n"
