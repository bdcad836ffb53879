"""`ealb compare`, `ealb study` and `ealb fuzz`."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from ealb.commands import options
from ealb.commands.reading import reads_files
from ealb_core.model.errors import printable
from instances.drafts.reading import Reading

if TYPE_CHECKING:
    from compare.running.request import StudyRequest

_OBJECTIVES = "stations|time|cycle"
_SETS = "Files, folders, zip archives, manifests, or the name of a bundled set such as `quick`."


# The options of both `compare` and `study`, by the fields of `StudyRequest`. Each is None unless it
# is given, so that only those that are given override a study file.
_STUDY_OPTIONS: dict[str, Any] = {
    "solvers": options.Solvers,
    "objective": Annotated[
        str | None,
        Option(
            metavar=_OBJECTIVES,
            help="What to minimise. [default: stations; cycle for lines that have no cycle]",
        ),
    ],
    "time_limit": Annotated[
        float | None, Option(metavar="S", help="Seconds for a run. [default: 10]")
    ],
    "memory_limit": Annotated[
        float | None, Option(metavar="MB", help="Memory for a run. [default: 2048]")
    ],
    "jobs": Annotated[
        int | None, Option(metavar="N", min=1, help="Runs at a time on this machine. [default: 1]")
    ],
    "repeat": Annotated[
        int | None, Option(metavar="N", min=1, help="Make each run N times, and report medians.")
    ],
    "seeds": Annotated[
        list[int] | None,
        Option("--seed", metavar="N", help="Make each run with this seed. Give it once for each."),
    ],
    "by": Annotated[
        list[str] | None,
        Option(metavar="FACTOR", help="Also give the results for each value of this factor."),
    ],
    "shift": Annotated[
        float | None,
        Option(metavar="S", help="Seconds added to each time in geometric means. [default: 1]"),
    ],
    "out": Annotated[
        Path | None,
        Option(metavar="DIR", help="Where results are stored and resumed from. [default: results]"),
    ],
    "fresh": Annotated[
        bool | None, Option("--fresh/--resume", help="Run again what is already stored.")
    ],
    "scheduler": Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")],
    "certify": Annotated[
        bool | None,
        Option("--certify/--no-certify", help="Write and verify a certificate for each instance."),
    ],
    "certify_time_limit": Annotated[
        float | None,
        Option(metavar="S", help="Seconds to write a certificate, and to verify it. [default: 60]"),
    ],
    "certify_memory_limit": Annotated[
        float | None, Option(metavar="MB", help="Memory for a certificate. [default: 4096]")
    ],
    "strict": Annotated[
        bool | None,
        Option("--strict/--no-strict", help="Fail unless all agree, and every solver finishes."),
    ],
}


def _takes_study_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command those options and the ones for reading. It gets the given ones as `given`."""

    @functools.wraps(command)
    def wrapper(reading: Reading, **arguments: Any) -> None:
        typed = {name: arguments.pop(name) for name in _STUDY_OPTIONS}
        given = {name: value for name, value in typed.items() if value not in (None, [])}
        unset = vars(Reading())
        given |= {name: value for name, value in vars(reading).items() if value != unset[name]}
        command(given=given, **arguments)

    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [
        *(p for p in inspect.signature(command).parameters.values() if p.name != "given"),
        *(
            inspect.Parameter(name, keyword, default=None, annotation=annotation)
            for name, annotation in _STUDY_OPTIONS.items()
        ),
        inspect.Parameter("reading", keyword, annotation=Reading),
    ]
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return reads_files(wrapper)


@_takes_study_options
def compare(
    given: dict[str, Any], sets: Annotated[list[str], Argument(metavar="SET...", help=_SETS)]
) -> None:
    """Cross-validate solvers on sets of instances."""
    from compare.running.request import StudyRequest

    _run(StudyRequest(sets, out=Path("results")).overridden(given))


@_takes_study_options
def study(
    given: dict[str, Any],
    file: Annotated[Path, Argument(metavar="STUDY.yaml", help="The study file.")],
    sets: Annotated[
        list[str] | None, Argument(metavar="[SET...]", help="Sets in place of the file's.")
    ] = None,
) -> None:
    """Run the study that a file describes.

    That runs any programs that the file names. Options override the file's values, and --solver
    also takes the names that the file gives its solvers.
    """
    from compare.study_file import read_study_file

    _run(read_study_file(file).overridden({**given, "sets": sets} if sets else given))


def _run(request: "StudyRequest") -> None:
    """Run the study, show its outcome, and exit with its status."""
    from compare.running.study import read_instances, run_study
    from ealb.messages import say
    from ealb.terminal.progress import counter
    from ealb.terminal.study import show_instances, show_summary

    out = request.out
    assert out, "a command always stores its runs"
    try:
        found, conditions = read_instances(request)
        for error in found.unreadable:
            say(f"error: {error}")
        if not found.entries:
            raise Exit(2)
        with counter("runs and certificates" if request.certify else "runs") as progress:
            comparison = run_study(request, found, conditions, say, progress)
    except KeyboardInterrupt:
        say(f"Interrupted. Finished runs are stored in {out}, and the same command resumes.")
        raise Exit(130) from None
    show_instances(comparison)
    show_summary(comparison, out, strict=request.strict)
    raise Exit(comparison.strict_exit_status if request.strict else comparison.exit_status)


def fuzz(
    solvers: options.Solvers = None,
    count: Annotated[int, Option(metavar="N", min=1, help="Instances to try.")] = 200,
    seed: options.Seed = 0,
    max_operations: Annotated[
        int | None,
        Option(metavar="N", min=1, help="The largest instance. [default: 8; 200 if planted]"),
    ] = None,
    objective: Annotated[
        str | None,
        Option(metavar=_OBJECTIVES, help="What to minimise. [default: each in turn]"),
    ] = None,
    time_limit: Annotated[
        float | None, Option(metavar="S", help="Seconds for a run. [default: 5; 1 if planted]")
    ] = None,
    max_findings: Annotated[int, Option(metavar="N", min=1, help="Stop after N findings.")] = 1,
    jobs: options.Jobs = 1,
    out: Annotated[Path, Option(metavar="DIR", help="Where findings are saved.")] = Path(
        "results/fuzz"
    ),
    families: Annotated[
        list[str] | None,
        Option(
            "--family",
            metavar="NAME",
            help="mixed, tiny-cycle, straddling, no-precedence, exact-fit, big-divisible, "
            "planted or restricted. Give it once for each. [default: all but restricted, in turn]",
        ),
    ] = None,
) -> None:
    """Look for disagreements on random instances, and shrink them."""
    from compare.fuzzing import campaign as fuzzer
    from compare.solvers.registry import DEFAULT_SOLVERS
    from ealb.messages import say
    from ealb.terminal.progress import counter
    from ealb_core.answers.result import Objective, choice

    objectives = [choice(Objective, objective)] if objective else list(Objective)
    campaign = fuzzer.Campaign(
        count, seed, max_operations, objectives, time_limit, max_findings, jobs, families or ()
    )
    with counter("instances") as progress:
        findings = list(fuzzer.fuzz(solvers or DEFAULT_SOLVERS, campaign, out, say, progress))
    for finding in findings:
        lines = [f"{finding.path}: {len(finding.instance.operations)} operations", *finding.reasons]
        print(*map(printable, [*lines, f"Reproduce with: {finding.command}"]), sep="\n  ")
    if findings:
        raise Exit(1)
    print(f"No disagreement and no error on {count} instances.")


COMMANDS = (compare, study, fuzz)
