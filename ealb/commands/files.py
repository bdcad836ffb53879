"""`ealb show`, `ealb template`, `ealb convert` and `ealb export`."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import ealb
from ealb.commands import options
from ealb.commands.reading import reads_files
from ealb_core.model.errors import InputError, printable
from instances.drafts.reading import Reading


@reads_files
def show(file: options.File, reading: Reading) -> None:
    """Show a table as it is read: what became of each sheet, column and row."""
    from ealb.terminal.line import what_was_read
    from ealb.terminal.reading import reading_progress, show_operations, show_table
    from instances.drafts.source import load
    from instances.files import readers
    from instances.sets import locate
    from instances.tables.pipeline import TableReading

    source = load(Path(locate(file)))
    with reading_progress(source.name):
        contents = readers.contents(source, reading)
    if isinstance(contents, TableReading):
        show_table(contents)
    # Looking needs no cycle.
    free = replace(reading, stations=reading.stations or 1, objective="stations")
    found = readers.build(source, contents, free)
    if not isinstance(contents, TableReading):
        show_operations(found.instance)
    print(printable(what_was_read(found.instance, found.passed_over)))


def template(
    target: Annotated[Path, Argument(metavar="OUT", help="A new .xlsx or .csv file.")],
) -> None:
    """Write a small filled task table to start from, with a note on each column."""
    from instances.files.template import write_template

    write_template(target)
    print(printable(f"wrote {target}; put your own operations in, then run `ealb show` on it"))


@reads_files
def convert(
    file: options.File,
    reading: Reading,
    target: Annotated[
        Path | None,
        Argument(metavar="[OUT]", help="A .yaml or .alb file. [default: standard output]"),
    ] = None,
    out: Annotated[
        Path | None, Option("--out", "-o", metavar="FILE", help="The same as OUT.")
    ] = None,
) -> None:
    """Write any instance file as our YAML, or as .alb."""
    from ealb.api.files import read_file
    from instances.files.writer import to_yaml

    instance = read_file(file, reading).instance
    target = target or out
    if target is None:
        print(to_yaml(instance), end="")
        return
    _spare(file, target)
    if target.suffix.lower() not in (".yaml", ".yml", ".alb"):
        raise InputError("the name should end in .yaml or .alb", file=str(target))
    ealb.write(instance, target)


@reads_files
def export(
    file: options.File,
    reading: Reading,
    target: Annotated[
        Path | None,
        Argument(
            metavar="MODEL", help="The MIP as .lp or .mps, or the CP-SAT model as .pb or .pbtxt."
        ),
    ] = None,
    out: Annotated[
        Path | None, Option("--out", "-o", metavar="FILE", help="The same as MODEL.")
    ] = None,
    solver: Annotated[
        str | None,
        Option(
            metavar="SPEC", help="Such as mip:model=paper. [default: the solver's default model]"
        ),
    ] = None,
    objective: Annotated[
        str, Option(metavar="stations|time", help="What to minimise.")
    ] = "stations",
) -> None:
    """Write the MIP or the CP-SAT model to a file."""
    from ealb.api.files import read_file

    target = target or out
    if target is None:
        raise InputError("name the file to write, such as model.lp")
    reading = replace(reading, objective=objective)
    instance = read_file(file, reading).instance
    _spare(file, target)
    ealb.export(instance, target, solver, objective)


def _spare(source: Path, target: Path) -> None:
    if os.path.realpath(source) == os.path.realpath(target):
        raise InputError("is the input, and would be lost; write to another file", file=str(target))


COMMANDS = (show, template, convert, export)
