"""`make mutants`: plant one small fault at a time in the paper's search and model, and count those
that `make compare` catches. For each other one, the fuzzer looks for a counter-example.

The exit status is 1 if it finds any. Each is shrunk and saved, ready to join a bundled set.
"""

import argparse
import hashlib
import json
import multiprocessing
import pkgutil
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import bnb.paper
from benchmarks.tables import markdown
from benchmarks.validation.exposing import COMPILED, Bench, Exposure
from benchmarks.validation.mutations import Mutant, mutants_of
from ealb.messages import say
from ealb_core.model.digest import digest
from instances.files.saving import write_file
from instances.files.writer import to_yaml

MODEL = "formulations.models.paper"
# These only describe a search, so no fault of theirs can change an answer.
_LEFT_OUT = {f"bnb.paper.{name}" for name in ("observer", "trace", "tree", "wording")}
CAUGHT, HARMLESS, MISSED = "Caught", "Survive, with no counter-example", "Survive, with one"

_bench: Bench  # the workers have it from the fork


def modules() -> list[str]:
    """The names of the modules that are mutated."""
    found = [info.name for info in pkgutil.walk_packages(bnb.paper.__path__, "bnb.paper.")]
    return [name for name in ("bnb.paper", *found, MODEL) if name not in _LEFT_OUT]


def main(arguments: Sequence[str] | None = None) -> int:
    """Try the mutants, write each outcome to `mutants.jsonl`, and print the score."""
    parser = argparse.ArgumentParser(prog="make mutants", description=__doc__)
    parser.add_argument("modules", nargs="*", help="such as bnb.paper.states; by default all")
    parser.add_argument("--out", type=Path, default=Path("results/mutants"))
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--lines", type=int, default=300, help="that the fuzzer draws")
    parser.add_argument("--every", type=int, default=1, help="with N, try one mutant in N")
    parser.add_argument(
        "--again",
        choices=["all", "survivors", "missed"],
        default="all",
        help="which stored outcomes to try again: `missed` are those with a counter-example",
    )
    given = parser.parse_args(arguments)
    if unknown := set(given.modules) - set(modules()):
        parser.error(f"{', '.join(unknown)}: the modules are {', '.join(modules())}")

    mutants = [mutant for name in given.modules or modules() for mutant in mutants_of(name)]
    mutants = mutants[:: given.every]
    log = given.out / "mutants.jsonl"
    kept = {"all": (), "survivors": (CAUGHT,), "missed": (CAUGHT, HARMLESS)}[given.again]
    outcomes = {key: outcome for key, outcome in _stored(log).items() if outcome in kept}
    waiting = [mutant for mutant in mutants if _key(mutant) not in outcomes]
    given.out.mkdir(parents=True, exist_ok=True)
    with log.open("a", encoding="utf-8") as file:
        for done, (mutant, exposure) in enumerate(_try(waiting, given.lines, given.jobs), 1):
            outcome = HARMLESS if exposure is None else MISSED if exposure.by_fuzzing else CAUGHT
            outcomes[_key(mutant)] = outcome
            record = {"key": _key(mutant), "mutant": str(mutant), "outcome": outcome}
            print(json.dumps(record | {"how": exposure and exposure.how}), file=file, flush=True)
            if exposure and exposure.by_fuzzing:
                say(f"{mutant} survives; see {_save(mutant, exposure, given.out)}")
            if done % 100 == 0:
                say(f"{done} of {len(waiting)} mutants")

    counts = Counter((_part(mutant), outcomes[_key(mutant)]) for mutant in mutants)
    rows = []
    for part in dict.fromkeys(map(_part, mutants)):
        cells = [counts[part, outcome] for outcome in (CAUGHT, HARMLESS, MISSED)]
        rows.append([part, *map(str, [sum(cells), *cells])])
    print(markdown(("Code", "Mutants", CAUGHT, HARMLESS, MISSED), rows))
    return 1 if any(outcome == MISSED for _, outcome in counts) else 0


def _try(
    mutants: Sequence[Mutant], lines: int, jobs: int
) -> Iterator[tuple[Mutant, Exposure | None]]:
    global _bench
    if not mutants:
        return
    _bench = Bench(lines)
    for module in {_part(mutant): mutant.module for mutant in mutants}.values():
        if exposure := _bench.expose(Mutant.unchanged(module)):
            sys.exit(f"error: with no mutant in {module}, a run fails already: {exposure.how}")
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("fork")) as pool:
        yield from zip(mutants, pool.map(_expose, mutants), strict=True)


def _expose(mutant: Mutant) -> Exposure | None:
    return _bench.expose(mutant)


def _part(mutant: Mutant) -> str:
    if mutant.module == MODEL:
        return "the model"
    return "the compiled search" if mutant.module.startswith(COMPILED) else "the readable search"


def _key(mutant: Mutant) -> str:
    text = f"{mutant.module} {mutant.function} {mutant.source}"
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _stored(log: Path) -> dict[str, str]:
    lines = log.read_text(encoding="utf-8").splitlines() if log.exists() else []
    return {record["key"]: record["outcome"] for record in map(json.loads, lines)}


def _save(mutant: Mutant, exposure: Exposure, out: Path) -> Path:
    """Write a counter-example into the folder named after the set that it belongs in."""
    name = digest(exposure.instance)[:8]
    path = out / ("restricted" if exposure.instance.restricted else "quick") / f"{name}.yaml"
    notes = f"# {mutant}\n# {exposure.how}\n"
    old = path.read_text(encoding="utf-8") if path.exists() else None
    write_file(path, notes + (old or to_yaml(exposure.instance.replace(name=name))))
    return path


if __name__ == "__main__":
    sys.exit(main())
