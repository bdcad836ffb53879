"""`ealb generate` and `ealb manifest`."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import ealb
from ealb.commands import options
from ealb.commands.reading import typed_cycle
from ealb_core.model.errors import InputError, printable, quote
from instances.drafts.reading import Reading
from instances.files.saving import replacing, writing

Chance = Annotated[str, Option(metavar="true|false|random", help="This flag of each enclave.")]


def generate(
    out: Annotated[Path, Option(metavar="DIR", help="Where the instances are written.")],
    count: Annotated[
        int | None,
        Option(
            metavar="N",
            min=1,
            help="Instances for each size [default: 10] or each file of --over [default: 1].",
        ),
    ] = None,
    operations: Annotated[
        list[int] | None, Option(metavar="N", help="The size; give it once for each. [default: 20]")
    ] = None,
    order_strength: Annotated[
        float, Option(metavar="X", help="The share of ordered pairs, 0 to 1.")
    ] = 0.4,
    times: Annotated[
        str,
        Option(metavar="NAME", help="The time distribution: uniform, bottom, middle or bimodal."),
    ] = "bimodal",
    cycle: Annotated[
        str | None,
        Option(metavar="C", help="The cycle time. [default: 100, or that of each file of --over]"),
    ] = None,
    enclaves: Annotated[int, Option(metavar="N", help="Enclaves in each instance.")] = 0,
    enclave_size: Annotated[
        str, Option(metavar="N|N-M", help="Operations in each enclave.")
    ] = "2-4",
    kind: Annotated[str, Option(metavar="NAME", help="divisible, indivisible or mixed.")] = "mixed",
    share_before: Chance = "random",
    share_after: Chance = "random",
    straddle: Chance = "random",
    together: Annotated[int, Option(metavar="N", help="Pairs that must share a station.")] = 0,
    apart: Annotated[int, Option(metavar="N", help="Pairs that must not share a station.")] = 0,
    zones: Annotated[int, Option(metavar="N", help="Zones, for half of the operations.")] = 0,
    windows: Annotated[
        int, Option(metavar="N", help="Operations that get a range of allowed stations.")
    ] = 0,
    over: Annotated[
        list[str] | None, Option(metavar="SET", help="Add to these instances instead.")
    ] = None,
    allow_infeasible: Annotated[
        bool, Option("--allow-infeasible", help="Choose enclaves and restrictions blindly.")
    ] = False,
    seed: options.Seed = 0,
) -> None:
    """Make a seeded set of instances, or add enclaves and restrictions to a set."""
    from instances.files.writer import to_yaml
    from instances.sets import read_set

    sizes = re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", enclave_size)
    if not sizes:
        raise InputError(f"{quote(enclave_size)} should be like 3 or 2-4", place="--enclave-size")
    cycle = typed_cycle(cycle)
    if not over and cycle and not cycle.isdecimal():
        raise InputError("generated times are whole, so the cycle must be too", place="--cycle")
    made = ealb.generate(
        operations or [20],
        count=count,
        order_strength=order_strength,
        times=times,
        cycle=int(cycle) if cycle and not over else 100,
        enclaves=enclaves,
        enclave_size=(int(sizes[1]), int(sizes[2] or sizes[1])),
        kind=kind,
        share_before=share_before,
        share_after=share_after,
        straddle=straddle,
        together=together,
        apart=apart,
        zones=zones,
        windows=windows,
        over=read_set(over, Reading(cycle)).by_name() if over else None,
        allow_infeasible=allow_infeasible,
        seed=seed,
    )

    files = {
        re.sub(r"[^\w.-]|^\.", "_", instance.name) + ".yaml": to_yaml(instance).encode()
        for instance in made
    }
    if len(files) < len(made):
        raise InputError("two instances would get the same file name; rename one", file=str(out))
    _write_all(out, files)
    print(printable(f"Wrote {len(files)} instances to {out}"))


def manifest(
    downloads: Annotated[
        list[Path],
        Argument(
            metavar="DOWNLOAD...",
            help="SALBP-data-sets.zip (Scholl) and SALBP_benchmark.zip (Otto) from "
            "assembly-line-balancing.de, or the folders that they were unpacked into.",
        ),
    ],
    out: Annotated[
        Path, Option(metavar="DIR", help="Where the instances and manifests are written.")
    ] = Path("data"),
) -> None:
    """Write the manifests of the public benchmark sets, from their archives."""
    from instances.sets.downloads import from_downloads

    found = from_downloads(downloads)
    _write_all(out, found.files())
    for name, rows in found.manifests.items():
        known = sum(bool(row.get("stations") or row.get("least_cycle")) for row in rows)
        print(printable(f"{out / name}: {len(rows)} instances, {known} with a known optimum"))


def _write_all(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write nothing if that would replace a file with other content."""
    for name, content in files.items():
        with writing(path := folder / name):
            if path.is_file() and path.read_bytes() != content:
                raise InputError("exists and is different; choose another --out", file=str(path))
    for name, content in files.items():
        with replacing(folder / name) as draft:
            draft.write_bytes(content)


COMMANDS = (generate, manifest)
