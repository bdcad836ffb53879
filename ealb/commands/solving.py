"""The command `ealb solve`: read one line, solve it, and show and write the result."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

import ealb
from ealb.commands import certificates, options
from ealb.commands.reading import reads_files
from ealb.messages import say
from ealb_core.model.errors import InputError
from instances.drafts.reading import Reading


@reads_files
def solve(
    file: options.File,
    reading: Reading,
    solver: Annotated[
        str,
        Option(
            metavar="SPEC",
            help="bbr, bnb, cpsat or mip, as NAME[:key=value,...], or your own module.function.",
        ),
    ] = "bbr",
    objective: Annotated[
        str | None,
        Option(
            metavar="stations|time|cycle",
            help="What to minimise. [default: stations; with --stations or no cycle, cycle]",
        ),
    ] = None,
    smooth: Annotated[
        bool,
        Option("--smooth", help="Then make the loads even, at the same cycle and stations."),
    ] = False,
    time_limit: Annotated[
        float | None,
        Option(metavar="S", help="Stop after S seconds with the best balance, as Ctrl-C does."),
    ] = None,
    memory_limit: options.MemoryLimit = 2048,
    json: Annotated[bool, Option("--json", help="Print the result as one JSON object.")] = False,
    out: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Write the assignment and the station loads as XLSX or CSV."),
    ] = None,
    station_pages: Annotated[
        bool,
        Option("--station-pages", help="Add a page for each station to the workbook of --out."),
    ] = False,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the line as PNG, SVG or PDF.")
    ] = None,
    certificate: certificates.Certificate = None,
    certify_time_limit: certificates.TimeLimit = 60,
    certify_memory_limit: certificates.MemoryLimit = 4096,
    trace: Annotated[
        bool, Option("--trace", help="With bnb, show each step beside its equation.")
    ] = False,
    tree: Annotated[
        Path | None,
        Option(metavar="FILE", help="With bnb, draw a small search's tree as PNG, SVG or PDF."),
    ] = None,
) -> None:
    """Balance one line: the fewest stations at a cycle, or the least cycle on so many stations."""
    from ealb.api.files import read_file
    from ealb.spreadsheets import result_format
    from ealb.terminal.line import show_result, what_was_read
    from ealb.terminal.progress import solve_progress, stdout_to_stderr
    from ealb.terminal.result_json import result_json
    from ealb_core.answers.result import Objective, choice

    goal = None if objective is None else choice(Objective, objective)
    implied = goal or ("stations" if reading.stations is None else "cycle")
    reading = replace(reading, objective=implied)
    found = read_file(file, reading)
    instance = found.instance
    pictures = [path for path in (plot, tree) if path]
    _check_outputs(out or [], pictures, certificate, [file, Path(reading.relations or file)])
    workbooks = [path for path in out or () if result_format(path) == "xlsx"]
    if station_pages and not workbooks:
        raise InputError("needs a workbook; add --out FILE.xlsx", place="--station-pages")
    for name, limit in (("time", certify_time_limit), ("memory", certify_memory_limit)):
        if not limit > 0:
            raise InputError("must be greater than 0", place=f"--certify-{name}-limit")
    if trace and solver.partition(":")[0] == "bbr":
        raise InputError("--trace shows the paper's algorithm; add --solver bnb")
    if tree:
        ealb.plot_search(instance, solver, implied, tree)
    with stdout_to_stderr(), solve_progress(enabled=not trace) as progress:
        result = ealb.solve(
            instance,
            solver,
            goal,
            time_limit,
            stations=reading.stations,
            step=reading.step,
            smooth=smooth,
            memory_limit=memory_limit,
            progress=progress,
            trace=say if trace else None,
        )
    read = what_was_read(instance, found.passed_over)
    if json:
        say(read)
        print(result_json(instance, result))
    else:
        show_result(instance, result, read)
    for fault in result.faults:
        say(f"error: the back end gave a wrong answer, which was not used: {fault}")
    if result.failure and result.failure != "; ".join(result.faults):
        say(f"warning: the back end failed: {result.failure}")
    if result.balance:
        for path in out or ():
            pages = station_pages and path in workbooks
            ealb.write_result(instance, result, path, station_pages=pages)
        if plot:
            ealb.plot(instance, result, plot)
    limits = certify_time_limit, certify_memory_limit
    if certificate and not certificates.write(instance, result, certificate, *limits):
        raise Exit(1)
    if result.balance is None or result.faults:
        raise Exit(1)


def _check_outputs(
    out: list[Path], pictures: list[Path], certificate: Path | None, inputs: list[Path]
) -> None:
    """A name is better refused now than after a long solve."""
    from ealb.spreadsheets import result_format

    for path in out:
        result_format(path)
    for path in filter(None, [*out, *pictures, certificate]):
        if path.exists() and any(f.exists() and f.samefile(path) for f in inputs):
            raise InputError("is an input, and would be lost; choose another name", file=str(path))
    for path in pictures:
        from ealb.pictures import picture_format  # Matplotlib is slow to import

        picture_format(path)


COMMANDS = (solve,)
