"""The `ealb` command. Each command imports what it needs when it runs, to keep `--help` quick."""

import sys
import warnings
from typing import Annotated

import typer

from ealb.commands import certificates, checking, files, reports, sets, solving, studies
from ealb_core.model.errors import InputError, InputWarning, printable

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for module in (solving, checking, certificates, files, studies, reports, sets):
    for command in module.COMMANDS:
        # Without `short_help`, the list of commands would cut each summary off.
        app.command(short_help=(command.__doc__ or "").partition("\n")[0])(command)


def _show_versions(wanted: bool) -> None:
    if wanted:
        from compare.running.environment import versions

        print("\n".join(f"{name} {version}" for name, version in versions().items()))
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_show_versions,
            is_eager=True,
            help="Show the solver libraries' versions.",
        ),
    ] = False,
) -> None:
    """Exact solvers and a validation bench for assembly line balancing with enclaves."""


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input ends it with one message and exit status 2."""
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")  # ids may be beyond the terminal's encoding
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # one library's, about another
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = _show_warning
        try:
            app(arguments, prog_name="ealb")
        except InputError as error:
            print("error: " + "\n".join(map(printable, error.lines())), file=sys.stderr)
            sys.exit(2)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {printable(message)}", file=sys.stderr)
