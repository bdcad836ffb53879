"""From a program's output to its answer: a balance for the checker, or an unchecked count."""

import bisect
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from compare.programs import output
from compare.programs.instance_files import ids_in_file
from compare.programs.output import Statement
from compare.programs.process import Exit, describe_output, output_of
from compare.programs.program import Program
from compare.solvers.progress import ProgressRecorder
from compare.storing.records import ProgressPoint, RawAnswer, Unchecked
from ealb_core.answers.balance import Balance, Placement
from ealb_core.answers.result import Objective, Result, Status
from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import Instance, Kind, as_stations
from ealb_core.model.numbers import Time, exact, plain
from ealb_core.processes.system import describe_exit
from ealb_core.solving.assignment import arrange, own_cycle

_FAULTS_KEPT = 5


class _InvalidBalanceError(Exception):
    """The program printed a balance that breaks the rules. Each argument is one way it does."""


def answer_of(
    program: Program, instance: Instance, objective: Objective, folder: Path, ended: Exit
) -> RawAnswer:
    """The answer of a run whose output is in `folder`. A balance in it has yet to be audited.

    A crash, or output that does not match, gives the status `error`. If the program was stopped at
    a limit, what it had printed by then counts.
    """
    printed = output_of(folder)
    if ended.status is None:  # the last line may be cut short, as `UB: 12` to `UB: 1`
        printed = printed[: printed.rfind(b"\n") + 1]
    text = printed.decode(errors="replace").replace("\r\n", "\n")
    said, answer, mismatch = Statement(), None, ""
    try:
        said = _read(text, program, objective)
        answer = _as_answer(said, program, instance, objective, stopped=ended.status is None)
    except InputError as error:
        mismatch = f"the output does not match: {error.cause}"

    ending = ended.cause
    if ended.status is not None and ended.status not in program.exit_statuses:
        ending = f"the program ended with {describe_exit(ended.status)}"
        # Many codes print their best and exit with 1 when they meet a limit of their own.
        gave_up = ended.status == 1 and said.is_last and said.status is not Status.OPTIMAL
        answer = answer if gave_up else None
    if answer is None:
        status = Status.UNKNOWN if ended.status is None else Status.ERROR
        answer = RawAnswer(Result(status))
    message = answer.result.message
    if ending or mismatch:
        message = f"{ending or mismatch}; {describe_output(folder)}"
    result = replace(answer.result, message=message, seconds=ended.seconds)
    failed = result.status is Status.ERROR
    progress = () if failed else _progress(printed, program.read or {}, objective, ended)
    return replace(answer, result=result, progress=progress)


def _read(text: str, program: Program, objective: Objective) -> Statement:
    """Raises `InputError` unless the output holds an answer."""
    if program.read is None:
        said = output.read_json(text)
    else:
        said = output.read_by_patterns(text, program.read)
    if said.assignment or said.placements or said.status is Status.INFEASIBLE:
        return said
    value = said.figures.get(objective)
    if value is None:
        if said.status in (Status.OPTIMAL, Status.FEASIBLE):
            raise InputError(f"it says {said.status}, and gives no `{objective}`")
        if said.status is None and "lower_bound" not in said.figures:
            raise InputError(f"it gives no `{objective}`, no bound and no balance")
    elif value <= 0 or (objective is Objective.STATIONS and not isinstance(value, int)):
        raise InputError(f"`{objective}` cannot be {plain(value)}")
    return said


def _as_answer(
    said: Statement, program: Program, instance: Instance, objective: Objective, *, stopped: bool
) -> RawAnswer:
    result = Result(Status.UNKNOWN, counters=said.counters, message=said.message)
    if said.status is Status.ERROR:
        return RawAnswer(replace(result, status=Status.ERROR))
    ids = ids_in_file(program.format, instance)
    try:
        balance, cycle = _balance(said, ids, instance, objective, stopped=stopped)
    except _InvalidBalanceError as invalid:
        faults = [f"gives an invalid balance: {how}" for how in invalid.args[:_FAULTS_KEPT]]
        return RawAnswer(replace(result, status=said.status or Status.FEASIBLE), faults)
    if balance is None:
        return _bare_answer(said, objective, result)

    values = {"stations": balance.stations(cycle), "time": balance.time, "cycle": cycle}
    if stopped and any(said.figures.get(key, value) != value for key, value in values.items()):
        # It was stopped between a balance and its figures, so they are not of one another.
        bounds = {key: n for key, n in said.figures.items() if key not in values}
        said = replace(said, figures=bounds, status=None)
    bound, optimal = _bound(said, values[objective])
    status = Status.OPTIMAL if optimal else Status.FEASIBLE
    stated = said.figures
    return RawAnswer(
        replace(
            result,
            status=Status.INFEASIBLE if said.status is Status.INFEASIBLE else status,
            balance=balance,
            lower_bound=bound,
            stations=stated.get("stations"),  # type: ignore[arg-type]
            time=stated.get("time"),
            cycle=stated.get("cycle", cycle),
            proved_by="program" if optimal else "",
        )
    )


def _bare_answer(said: Statement, objective: Objective, result: Result) -> RawAnswer:
    if said.status is Status.INFEASIBLE:
        return RawAnswer(result, unchecked=Unchecked(infeasible=True))
    value = said.figures.get(objective)
    bound, optimal = _bound(said, value)
    if value is None and bound is None:
        return RawAnswer(result)
    faults = []
    if value is not None and bound is not None and bound > value:
        faults.append(f"has the lower bound {plain(bound)} above its own {plain(value)}")
    return RawAnswer(result, faults, Unchecked(value, bound, optimal))


def _bound(said: Statement, value: Time | None) -> tuple[Time | None, bool]:
    """The bound that is claimed, and whether the value is called optimal.

    A program that proves its value seldom prints the bound again, so the proof overrides that.
    """
    bound = said.figures.get("lower_bound")
    if value is not None and (said.status is Status.OPTIMAL or bound == value):
        return max(value, bound or 0), True
    return bound, False


def _balance(
    said: Statement,
    ids: Mapping[str, str],
    instance: Instance,
    objective: Objective,
    *,
    stopped: bool,
) -> tuple[Balance | None, Time]:
    """The printed balance, if there is one, under the operations' own ids; and its cycle."""
    seeks_cycle = objective is Objective.CYCLE
    cycle = said.figures.get("cycle", 0) if seeks_cycle else instance.cycle
    if said.placements:
        if cycle <= 0:
            raise _InvalidBalanceError("it has no cycle")
        placed = (
            Placement(_own_id(p.id, ids), p.start, p.finish, p.station) for p in said.placements
        )
        return Balance(placed), cycle
    assignment = _last_assignment(said.assignment, ids, instance, stopped=stopped)
    if not assignment:
        return None, cycle
    if seeks_cycle and (stopped or cycle <= 0):
        cycle = own_cycle(instance, assignment)
    found = arrange(instance.at(cycle, to_solve=False), assignment)
    if found.violations:
        raise _InvalidBalanceError(*found.violations)
    return found.balance, cycle


def _last_assignment(
    printed: Sequence[tuple[str, str]], ids: Mapping[str, str], instance: Instance, *, stopped: bool
) -> dict[str, range]:
    """Each operation's stations, counted from 1 even if the program counts from 0.

    A program may print one balance after another as it improves. The next one begins where an
    operation comes again after all have been placed. One that a limit cut short does not count.
    """
    stations = [exact(station.strip(), "a station") for station, _ in printed]
    offset = 1 if min(stations, default=1) == 0 else 0
    working = {op.id for op in instance.operations if op.time}
    whole: dict[str, range] = {}
    current: dict[str, range] = {}
    for station, (_, operations) in zip(stations, printed, strict=True):
        number = as_stations(station + offset, "a station")
        for id in (_own_id(name, ids) for name in _names(operations, ids)):
            if id not in working:
                continue  # a milestone has no station
            if id in current and current[id].stop == number and _is_in_block(id, instance):
                current[id] = range(current[id].start, number + 1)
                continue
            if id in current and len(current) < len(working):
                raise _InvalidBalanceError(f"operation {quote(id)} is placed twice")
            if id in current:
                whole, current = current, {}
            current[id] = range(number, number + 1)
    return whole if stopped and len(current) < len(working) else current


def _names(text: str, ids: Mapping[str, str]) -> list[str]:
    """The operations in a list such as `1 2 3`, `1,2,3` or `['a', 'b']`."""
    if text.strip() in ids:
        return [text.strip()]
    parts = [part.strip(" \t[](){}'\"") for part in re.split(r"[,;\n]", text)]
    return [name for part in parts for name in ([part] if part in ids else part.split())]


def _own_id(name: str, ids: Mapping[str, str]) -> str:
    if name not in ids:
        raise _InvalidBalanceError(f"its file has no operation {quote(name)}")
    return ids[name]


def _is_in_block(id: str, instance: Instance) -> bool:
    enclave = instance.enclave_of.get(id)
    return enclave is not None and enclave.kind is Kind.INDIVISIBLE


def _progress(
    printed: bytes, patterns: Mapping[str, str], objective: Objective, ended: Exit
) -> Sequence[ProgressPoint]:
    """Each value and bound, at the time by which it had been printed. One report is no progress."""
    text = printed.decode("ascii", errors="replace")  # so that a position is a count of bytes
    reports = sorted(
        (match.end(), key, output.captured(match))
        for key in (objective, "lower_bound")
        if key in patterns
        for match in output.matches(patterns[key], text)
    )
    if len(reports) == len({key for _, key, _ in reports}):
        return ()
    recorder, sizes = ProgressRecorder(), [size for _, size in ended.growth]
    times = [*(min(seconds, ended.seconds) for seconds, _ in ended.growth), ended.seconds]
    for end, key, figure in reports:
        with suppress(InputError):  # such as `inf`, before the first balance
            number, seconds = exact(figure, key), times[bisect.bisect_left(sizes, end)]
            value, bound = (None, number) if key == "lower_bound" else (number or None, None)
            recorder.note(seconds, value, bound)
    return recorder.points()
