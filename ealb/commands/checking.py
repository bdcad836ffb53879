"""The command `ealb check`, which tests one of two things against a line's rules.

A balance, in JSON or YAML, has start and finish times, and goes straight to the checker. An
assignment, in a table, has only stations; `ealb.api.assignments` looks for an order of work.
"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

import ealb
from ealb.commands import options
from ealb.commands.reading import reads_files
from ealb_core.model import limits
from ealb_core.model.errors import InputError, printable
from instances.drafts.reading import Reading

if TYPE_CHECKING:
    from instances.files.readers import Found


@reads_files
def check(
    file: options.File,
    reading: Reading,
    balance: Annotated[
        Path | None,
        Argument(
            metavar="BALANCE",
            help="A table of operations and their stations (CSV or XLSX), or JSON as `solve --json`"
            " prints it. Without it, --column station=HEADING names the stations in FILE.",
        ),
    ] = None,
    time_limit: Annotated[
        float, Option(metavar="S", help="Seconds to find what is possible, for a table.")
    ] = 10,
) -> None:
    """Check a balance, or today's assignment of operations to stations, against the rules."""
    from instances.files.claim import holds_balance

    if not time_limit > 0:
        raise InputError("must be greater than 0", place="--time-limit")
    reading = replace(reading, objective="stations")
    if balance is None and "station" not in (reading.columns or {}):
        raise InputError(
            "give a file with the balance or the assignment, "
            "or name the table's column of stations with --column station=HEADING"
        )
    if balance is not None and holds_balance(balance):
        _check_balance(file, reading, balance)
    else:
        _check_assignment(file, reading, balance, time_limit)


def _check_balance(file: Path, reading: Reading, path: Path) -> None:
    """Print `valid`, or each broken rule and exit 1. A least cycle is tested at that cycle."""
    from ealb.api.arguments import with_step
    from ealb_core.model.numbers import plain
    from instances.files.claim import read_claim

    given, claim = ealb.read_balance(path), read_claim(path)
    at_its_cycle = replace(reading, cycle=claim.cycle) if claim.cycle else None
    instance = _read(file, reading, at_its_cycle).instance
    own_cycle, steps = None, ""
    if claim.seeks_cycle or reading.stations or instance.cycle is None:
        own_cycle = claim.cycle or instance.cycle
    if claim.seeks_cycle:
        usual, instance = instance.cycle_step, with_step(instance, claim.step)
        if own_cycle and own_cycle % usual:  # valid only by the result's own choice of step
            steps = f" in steps of {plain(instance.cycle_step)}"
    if violations := ealb.check(instance, given, cycle=own_cycle):
        print("\n".join(map(printable, violations)))
        raise Exit(1)
    used = given.stations(own_cycle or instance.cycle)
    at = f" at cycle {plain(own_cycle)}{steps}" if own_cycle else ""
    print(f"valid: {used} stations{at}, time {plain(given.time)}")


def _check_assignment(file: Path, reading: Reading, path: Path | None, seconds: float) -> None:
    """Show the assignment in `path`, or else in `file`, and what is possible. Exit 1 if wrong."""
    from ealb.terminal.assessment import show_alternatives, show_assessment
    from ealb.terminal.line import what_was_read
    from instances.files.assignment import read_assigned_cycle, read_assignment
    from instances.files.readers import in_file

    stated = read_assigned_cycle(path) if path else None
    for_line = reading.without("station", "operation") if path else reading
    if stated:
        without_cycle = replace(for_line, cycle=stated)
    else:  # a line needs a cycle or a number of stations, so it gets as many as there can be
        most = for_line.stations or limits.WORK_IN_CYCLES
        without_cycle = replace(for_line, stations=most, objective="cycle")
    found = _read(file, for_line, without_cycle)
    instance = found.instance
    assignment = read_assignment(path, instance, reading) if path else found.assignment
    if assignment is None:
        raise InputError("is no table, so it has no column of stations", file=str(file))

    # As for a balance, --stations alone asks for the assignment's own cycle.
    cycle = instance.cycle if reading.stations else None
    if instance.cycle is None or (reading.stations and not reading.cycle):
        instance, cycle = instance.replace(cycle=None), stated
    with in_file(str(path or file)):
        today = ealb.check_assignment(instance, assignment, cycle=cycle)
    print(printable(what_was_read(instance, found.passed_over)))
    show_assessment(instance, today)
    show_alternatives(today, ealb.alternatives(instance, today, seconds))
    if today.violations:
        raise Exit(1)


def _read(file: Path, reading: Reading, without_cycle: Reading | None) -> "Found":
    """Read the line. A table may well have no cycle, and is then read as `without_cycle` says."""
    from ealb.api.files import read_file

    try:
        return read_file(file, reading)
    except InputError:
        if reading.cycle or not without_cycle:
            raise
        return read_file(file, without_cycle)  # any other fault comes again


COMMANDS = (check,)
