"""`ealb generate` and `ealb manifest`."""

import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ealb.commands.reading import typed_cycle
from ealb_core.model.errors import InputError, InputWarning, printable, quote
from instances.drafts.reading import Reading
from instances.files.saving import replacing, writing

MANIFEST = "manifest.csv"

Chances = Annotated[
    list[str] | None,
    Option(metavar="true|false|random", help="This flag of each enclave. [default: random]"),
]


def generate(
    out: Annotated[Path, Option(metavar="DIR", help="Where the instances are written.")],
    count: Annotated[
        list[int] | None,
        Option(
            metavar="N",
            help="Instances for each combination. [default: 10, or 1 for each file of --over]",
        ),
    ] = None,
    operations: Annotated[
        list[int] | None, Option(metavar="N", help="The size. [default: 20]")
    ] = None,
    order_strength: Annotated[
        list[float] | None,
        Option(metavar="X", help="The share of ordered pairs, 0 to 1. [default: 0.4]"),
    ] = None,
    times: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="uniform, bottom, middle or bimodal. [default: bimodal]"),
    ] = None,
    cycle: Annotated[
        list[str] | None,
        Option(metavar="C", help="The cycle time. [default: 100, or that of each file of --over]"),
    ] = None,
    enclaves: Annotated[
        list[int] | None, Option(metavar="N", help="Enclaves in each instance. [default: 0]")
    ] = None,
    enclave_size: Annotated[
        list[str] | None, Option(metavar="N|N-M", help="Operations in each enclave. [default: 2-4]")
    ] = None,
    kind: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="divisible, indivisible or mixed. [default: mixed]"),
    ] = None,
    share_before: Chances = None,
    share_after: Chances = None,
    straddle: Chances = None,
    together: Annotated[
        list[int] | None, Option(metavar="N", help="Pairs that must share a station.")
    ] = None,
    apart: Annotated[
        list[int] | None, Option(metavar="N", help="Pairs that must not share a station.")
    ] = None,
    zones: Annotated[
        list[int] | None, Option(metavar="N", help="Zones, for half of the operations.")
    ] = None,
    windows: Annotated[
        list[int] | None,
        Option(metavar="N", help="Operations that get a range of allowed stations."),
    ] = None,
    over: Annotated[
        list[str] | None, Option(metavar="SET", help="Add to these instances instead.")
    ] = None,
    allow_infeasible: Annotated[
        bool, Option("--allow-infeasible", help="Choose enclaves and restrictions blindly.")
    ] = False,
    seed: Annotated[
        list[int] | None,
        Option(metavar="N", help="The same seed gives the same instances. [default: 0]"),
    ] = None,
) -> None:
    """Make a seeded set of instances, or add enclaves and restrictions to a set.

    Give an option several times to get every combination of its values with the others'.
    manifest.csv lists each instance's values, so that a study can group its results by them.
    """
    from ealb.api.sets import generate_design
    from instances.files.writer import to_yaml
    from instances.sets import read_set

    if len(set(count or ())) > 1:
        raise InputError("takes one value, which holds for every combination", place="--count")
    if over and (operations or order_strength or times):
        text = "--operations, --order-strength and --times do not change the instances of --over"
        warnings.warn(text, InputWarning, stacklevel=1)
    given: dict[str, list[Any] | None] = {
        "operations": operations,
        "order_strength": order_strength,
        "times": times,
        "cycle": [typed_cycle(text) if over else _whole_cycle(text) for text in cycle or ()],
        "enclaves": enclaves,
        "enclave_size": [_sizes(text) for text in enclave_size or ()],
        "kind": kind,
        "share_before": [word.lower() for word in share_before or ()],
        "share_after": [word.lower() for word in share_after or ()],
        "straddle": [word.lower() for word in straddle or ()],
        "together": together,
        "apart": apart,
        "zones": zones,
        "windows": windows,
        "seed": seed,
    }
    made = generate_design(
        {name: levels for name, levels in given.items() if levels},
        count[0] if count else None,
        (lambda at: read_set(over, Reading(at)).by_name()) if over else None,
        allow_infeasible,
    )

    files, rows = {}, []
    for one in made:
        file = re.sub(r"[^\w.-]|^\.", "_", one.instance.name) + ".yaml"
        files[file] = to_yaml(one.instance).encode()
        rows.append({"name": one.instance.name, "file": file, **one.factors})
    if len(files) < len(made):
        raise InputError("two instances would get the same file name; rename one", file=str(out))
    _write_all(out, files)
    _add_to_manifest(out / MANIFEST, rows)
    print(printable(f"Wrote {len(files)} instances to {out}"))


def _whole_cycle(text: str) -> int:
    typed_cycle(text)
    if not text.isdecimal():
        raise InputError("generated times are whole, so the cycle must be too", place="--cycle")
    return int(text)


def _sizes(text: str) -> tuple[int, int]:
    sizes = re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", text)
    if not sizes:
        raise InputError(f"{quote(text)} should be like 3 or 2-4", place="--enclave-size")
    return int(sizes[1]), int(sizes[2] or sizes[1])


def _add_to_manifest(path: Path, rows: Sequence[Mapping[str, str]]) -> None:
    """Several commands can fill one folder, and share its manifest."""
    from instances.sets.manifests import extended, to_csv

    with writing(path):
        content = extended(path.read_bytes(), rows) if path.is_file() else to_csv(rows)
    if content is None:
        text = f"{path} is not one that `generate` wrote, so the new instances are not added to it"
        warnings.warn(text, InputWarning, stacklevel=1)
        return
    with replacing(path) as draft:
        draft.write_bytes(content)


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
