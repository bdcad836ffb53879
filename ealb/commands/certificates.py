"""`ealb verify`, and what `ealb solve --certificate` does.

Both call `ealb.api.certificates`, and turn what comes back into words and an exit status.
"""

import time
import traceback
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

import ealb
from ealb.commands import options
from ealb.commands.reading import reads_files
from ealb.messages import say
from ealb_core.model.errors import InputError, printable
from instances.drafts.reading import Reading

Certificate = Annotated[
    Path | None,
    Option(metavar="OUT.json", help="Write a proof that `ealb verify` checks; .gz compresses it."),
]
TimeLimit = Annotated[float, Option(metavar="S", help="Seconds to find and verify the proof.")]
MemoryLimit = Annotated[float, Option(metavar="MB", help="Memory to find that proof.")]

_QUIET_SECONDS = 2.0  # a check shorter than this shows no progress
_OPTION_OF = {"time limit": "--certify-time-limit", "memory limit": "--certify-memory-limit"}
_REFUSED, _UNDECIDED = 1, 3  # exit statuses


def write(
    instance: "ealb.Instance", result: "ealb.Result", path: Path, seconds: float, memory: float
) -> bool:
    """Write the certificate and give True, or else say why not. The result is shown by now."""
    try:
        ealb.certify(instance, result, path, time_limit=seconds, memory_limit=memory)
    except KeyboardInterrupt:
        say("No certificate was written: interrupted.")
        return False
    except ealb.NoProofError as error:
        option = _OPTION_OF.get(str(error))
        hint = f"; {option} raises it" if option else ""
        say(f"No certificate was written: {error}{hint}.")
        return False
    say(f"Wrote the certificate {path}.")
    return True


@reads_files
def verify(
    file: options.File,
    reading: Reading,
    certificate: Annotated[
        Path, Argument(metavar="CERTIFICATE", help="As `solve --certificate` writes it.")
    ],
    time_limit: Annotated[
        float, Option(metavar="S", help="Seconds before it gives up undecided; inf for no limit.")
    ] = 600,
) -> None:
    """Check a certificate, with no solver's code.

    Exits 0 if it is verified, 1 if refused, 2 if unreadable, and 3 if there is no verdict.
    """
    if not time_limit > 0:
        raise InputError("must be greater than 0", place="--time-limit")
    # Python ends with status 1 on an error that is not caught, and here that would mean "refused".
    try:
        verified = _give_a_verdict(file, reading, certificate, time_limit)
    except (InputError, Exit):
        raise
    except TimeoutError:
        cause = f"the time limit of {time_limit:g} s came first; --time-limit raises it"
    except MemoryError:
        cause = "the memory ran out"
    except Exception:
        traceback.print_exc()
        cause = "the check failed with the error above, which says nothing about the certificate"
    else:
        raise Exit(0 if verified else _REFUSED)
    print(f"undecided: {cause}")
    raise Exit(_UNDECIDED)


def _give_a_verdict(file: Path, reading: Reading, certificate: Path, time_limit: float) -> bool:
    """Read both files, check the claim, and print the verdict. True if it is verified."""
    from certificates.files import read_certificate
    from ealb.terminal.progress import counter
    from instances.files.readers import in_file

    given = read_certificate(certificate)
    instance = _line_for(given, file, reading)
    with ExitStack() as stack, in_file(str(certificate)):
        due, show = time.monotonic() + _QUIET_SECONDS, None

        def progress(done: int, total: int) -> None:
            nonlocal show
            if time.monotonic() > due and done < total:
                show = show or stack.enter_context(counter("states"))
                show(done, total)

        found = ealb.verify(instance, given, progress=progress, time_limit=time_limit)
    if found:
        print(f"verified: {_established(instance, found)}")
        return True
    print(f"refused: {printable(found.reason)}")
    if instance.stations and given.get("max_stations") not in (None, instance.stations):
        say(f"It was checked for {_stations(instance.stations)}, and made for another number.")
    return False


def _line_for(certificate: dict[str, Any], file: Path, reading: Reading) -> "ealb.Instance":
    """Read the line as the certificate's objective needs it."""
    from ealb.api.files import read_file
    from ealb_core.answers.result import Objective

    objective = next((o for o in Objective if o == certificate.get("objective")), None)
    reading = replace(reading, objective=objective)
    try:
        return read_file(file, reading).instance
    except InputError:
        stations = certificate.get("max_stations")
        if reading.stations or objective is not Objective.CYCLE or type(stations) is not int:
            raise
        # A table may well have no number of stations. Any other fault comes again.
        return read_file(file, replace(reading, stations=stations)).instance


def _stations(number: object) -> str:
    """A certificate's bound need not be whole."""
    return "1 station" if str(number) == "1" else f"{number} stations"


def _established(instance: "ealb.Instance", found: "ealb.Verification") -> str:
    """The claim along with its question, part of which the certificate may have chosen."""
    from ealb_core.model.numbers import plain

    if found.step is not None:
        question = f"on {_stations(found.stations)}, in steps of {plain(found.step)}"
    else:
        question = f"at cycle {plain(instance.cycle)}"
    if found.lower_bound is None:
        return f"infeasible {question}"
    bound = plain(found.lower_bound)
    amount = _stations(bound) if found.objective == "stations" else f"{found.objective} {bound}"
    if found.optimal:
        return f"optimal, {amount} {question}"
    best = "no balance is given" if found.value is None else f"its balance has {plain(found.value)}"
    return f"a lower bound of {amount} {question}; {best}"


COMMANDS = (verify,)
