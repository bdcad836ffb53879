"""`make standard`: draw the bundled set `standard` from its seed, and certify its optima."""

import argparse
import itertools
import random
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import ealb
from ealb.messages import say
from ealb_core.model.instance import Instance
from instances.files.saving import write_file
from instances.files.writer import to_yaml
from instances.generator import Overlay, Shape, generate
from instances.sets import BUNDLED

SEED = 1983
CYCLE = 1000
SIZES = (20, 30, 40, 50, 60, 80, 100, 150, 200, 300)

# Kind, share_before, share_after, straddle.
STYLES = {
    "divisible-exclusive": ("divisible", "false", "false", "false"),
    "divisible-shared": ("divisible", "true", "true", "false"),
    "block-exclusive": ("indivisible", "false", "false", "false"),
    "block-shared": ("indivisible", "true", "true", "false"),
    "block-straddling": ("indivisible", "true", "random", "true"),
    "mixed": ("mixed", "random", "random", "random"),
}
SHARES = (0.1, 0.3, 0.6)  # of the operations that are in enclaves, roughly
TIMES = ("bimodal", "uniform", "bimodal", "middle")
STRENGTHS = (0.25, 0.5, 0.75, 0.35, 0.6)
# The draw that is taken, where the earlier ones have no optimum that is certified in seconds.
DRAWS = {"n100-divisible-shared": 2, "n150-divisible-shared": 4, "n150-block-exclusive": 4}
EASIER_TIMES = {"n300-block-straddling": "bimodal"}  # where no draw has one

_ENCLAVE_SIZES = (2, 6)


def lines() -> Iterator[Instance]:
    """Each size in each style. The other traits go round, out of step with these and each other."""
    for (i, size), (j, style) in itertools.product(enumerate(SIZES), enumerate(STYLES)):
        share = SHARES[(i + j) % len(SHARES)]
        times, strength = TIMES[(i + j) % len(TIMES)], STRENGTHS[(2 * i + j) % len(STRENGTHS)]
        count = max(1, round(share * size * 2 / sum(_ENCLAVE_SIZES)))
        name = f"n{size}-{style}"
        overlay = Overlay(count, _ENCLAVE_SIZES, *STYLES[style])
        shape = Shape(size, strength, EASIER_TIMES.get(name, times), CYCLE)
        yield generate(shape, overlay, random.Random(f"{SEED}/{name}/{DRAWS.get(name, 1)}"), name)


def main(arguments: Sequence[str] | None = None) -> int:
    """Nothing is written unless every optimum has a verified certificate."""
    parser = argparse.ArgumentParser(prog="make standard", description=__doc__)
    parser.add_argument("--out", type=Path, default=BUNDLED["standard"])
    parser.add_argument("--work", type=Path, default=Path("results/standard"), help="the study")
    parser.add_argument("--time-limit", type=float, default=60, help="to solve, and to certify")
    parser.add_argument("--jobs", type=int, default=1)
    given = parser.parse_args(arguments)

    drawn = list(lines())
    comparison = ealb.compare(
        drawn,
        "bbr",
        time_limit=given.time_limit,
        jobs=given.jobs,
        out=given.work,
        certify=True,
        certify_time_limit=given.time_limit,
    )
    manifest = ["name,file,stations"]
    for row in comparison.rows:
        name = row.subject.name
        if row.certificate and row.certified and not row.reasons:
            manifest.append(f"{name},{name}.yaml,{row.certificate.established.value}")
        else:
            say(f"{name}: not certified: {'; '.join(row.reasons) or row.uncertified or 'no proof'}")
    if len(manifest) <= len(drawn):
        return 1
    for line in drawn:
        write_file(given.out / f"{line.name}.yaml", to_yaml(line))
    write_file(given.out / "optima.csv", "\n".join(manifest) + "\n")
    print(f"{len(drawn)} lines are in {given.out}, and their certificates in {given.work}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
