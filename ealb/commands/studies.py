"""`ealb compare`, `ealb report` and `ealb fuzz`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from ealb.commands import options
from ealb.commands.reading import reads_files
from ealb_core.model.errors import printable
from instances.drafts.reading import Reading

_OBJECTIVES = "stations|time|cycle"


@reads_files
def compare(
    reading: Reading,
    sets: Annotated[
        list[str],
        Argument(
            metavar="SET...",
            help="Files, folders, zip archives, manifests, or the bundled `quick` or `standard`.",
        ),
    ],
    solvers: options.Solvers = None,
    objective: Annotated[
        str | None,
        Option(
            metavar=_OBJECTIVES,
            help="What to minimise. [default: stations; cycle for lines that have no cycle]",
        ),
    ] = None,
    time_limit: Annotated[float, Option(metavar="S", help="Seconds for a run.")] = 10,
    memory_limit: options.MemoryLimit = 2048,
    jobs: options.Jobs = 1,
    repeat: Annotated[
        int, Option(metavar="N", min=1, help="Make each run N times, and report medians.")
    ] = 1,
    out: Annotated[
        Path, Option(metavar="DIR", help="Where results are stored and resumed from.")
    ] = Path("results"),
    fresh: Annotated[bool, Option("--fresh", help="Run again what is already stored.")] = False,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    certify: Annotated[
        bool,
        Option("--certify/--no-certify", help="Write and verify a certificate for each instance."),
    ] = False,
    certify_time_limit: Annotated[
        float, Option(metavar="S", help="Seconds to write a certificate, and again to verify it.")
    ] = 60,
    certify_memory_limit: Annotated[
        float, Option(metavar="MB", help="Memory for a certificate.")
    ] = 4096,
    by: Annotated[
        list[str] | None,
        Option(metavar="FACTOR", help="Also give the results for each value of this factor."),
    ] = None,
    shift: Annotated[
        float, Option(metavar="S", help="Seconds added to each time in the geometric means.")
    ] = 1,
    strict: Annotated[
        bool, Option("--strict", help="Fail unless all instances agree, and every solver finishes.")
    ] = False,
) -> None:
    """Cross-validate solvers on sets of instances."""
    from compare.running.objective import objective_of, settled
    from compare.running.study import Execution, run_study
    from compare.solvers.registry import DEFAULT_SOLVERS
    from compare.storing.records import Allowance, Conditions
    from ealb.messages import say
    from ealb.terminal.progress import counter
    from ealb.terminal.study import show_instances, show_summary
    from instances.sets import read_set

    allowance = Allowance(certify_time_limit, certify_memory_limit) if certify else None
    reading = replace(reading, objective=objective)
    found = read_set(sets, reading)
    conditions = Conditions(objective_of(found, objective, reading), time_limit, memory_limit)
    execution = Execution(out, jobs, repeat, scheduler, fresh, allowance, by or (), shift)
    try:
        found = settled(found, conditions, reading)
        for error in found.unreadable:
            say(f"error: {error}")
        if not found.entries:
            raise Exit(2)
        with counter("runs and certificates" if certify else "runs") as progress:
            comparison = run_study(
                found, solvers or DEFAULT_SOLVERS, conditions, execution, say, progress
            )
    except KeyboardInterrupt:
        say(f"Interrupted. Finished runs are stored in {out}, and the same command resumes.")
        raise Exit(130) from None
    show_instances(comparison)
    show_summary(comparison, out, strict=strict)
    raise Exit(comparison.strict_exit_status if strict else comparison.exit_status)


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


COMMANDS = (compare, fuzz)
