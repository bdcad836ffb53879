"""The options for reading a file, declared once for every command that reads one."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ealb_core.model.errors import InputError, quote
from instances.drafts.reading import Reading

Cycle = Annotated[
    str | None,
    Option(metavar="C", help="The cycle time, in place of the file's: 60, 26100/430 or 1.5min."),
]
Stations = Annotated[
    int | None, Option(metavar="M", help="The stations for which the least cycle is sought.")
]
Step = Annotated[
    str | None,
    Option(
        metavar="S", help="The least cycle is a multiple of S. [default: the times' last place]"
    ),
]
Column = Annotated[
    list[str] | None,
    Option(
        "--column",
        metavar="ROLE=HEADING",
        help="The heading or letter of a table's column for id, time, after, name or another role. "
        'The time may be computed, as in "time=[Each] * [Qty]".',
    ),
]
Rows = Annotated[
    str | None, Option(metavar="2-40,45", help="The rows of a table that are operations.")
]
InOrder = Annotated[bool, Option("--in-order", help="Each row of a table follows the one above.")]
Assume = Annotated[
    list[str] | None,
    Option(metavar="WORD", help="Answer a question about a table, with the word that it offers."),
]
Relations = Annotated[
    Path | None, Option(metavar="FILE", help="Precedence relations for a table, one pair a row.")
]
Parallel = Annotated[
    bool,
    Option("--parallel", help="Give each operation longer than the cycle a multiple station."),
]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="The code page of a file that is not Unicode.")
]
Sheet = Annotated[str | None, Option(metavar="NAME", help="The sheet of a workbook.")]


def _reading(
    *,
    cycle: Cycle = None,
    stations: Stations = None,
    step: Step = None,
    parallel: Parallel = False,
    column: Column = None,
    rows: Rows = None,
    in_order: InOrder = False,
    assume: Assume = None,
    relations: Relations = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
) -> Reading:
    return Reading(
        cycle=typed_cycle(cycle),
        stations=stations,
        step=typed_step(step),
        parallel=parallel,
        columns=typed_columns(column),
        rows=rows,
        in_order=in_order,
        assume=tuple(assume or ()),
        relations=relations,
        encoding=encoding,
        sheet=sheet,
    )


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command all those options in the place of its parameter `reading`."""
    shared = inspect.signature(_reading).parameters

    @functools.wraps(command)
    def wrapper(**given: Any) -> None:
        reading = _reading(**{name: given.pop(name) for name in shared})
        command(reading=reading, **given)

    parameters = [
        parameter.replace(kind=parameter.KEYWORD_ONLY)
        for own in inspect.signature(command).parameters.values()
        for parameter in (shared.values() if own.name == "reading" else [own])
    ]
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper


def typed_cycle(text: str | None) -> str | None:
    """`--cycle`, once it is known to spell a cycle."""
    from instances.drafts.takt import as_takt
    from instances.drafts.values import at

    if text is not None:
        with at("--cycle"):
            as_takt(text)
    return text


def typed_step(text: str | None) -> str | None:
    """`--step`, which may have a decimal comma."""
    from ealb_core.model.instance import as_step
    from instances.drafts.values import Numbers, at

    if text is None:
        return None
    with at("--step"):
        return str(as_step(Numbers((), ".").read(text, "the step")))


def typed_columns(items: list[str] | None) -> dict[str, list[str]] | None:
    """Every `--column`, by role."""
    columns: dict[str, list[str]] = {}
    for item in items or ():
        role, _, heading = item.partition("=")
        if not heading.strip():
            raise InputError(f"{quote(item)} should be like time=Dauer or time=C", place="--column")
        columns.setdefault(role.strip().lower(), []).append(heading)
    return columns or None
