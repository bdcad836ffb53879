"""The studies of a plain `make compare`. Each is one `ealb compare --strict`, with a report."""

import contextlib
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from compare.judging.comparison import Comparison
from compare.solvers import registry
from compare.storing.folder import Store
from ealb import cli
from ealb.messages import say
from ealb_core.garbage import without_garbage_collection

MODELS = tuple(registry.PAPER_MODELS)
# LLB is the default rule. LIFO and DF/LLB would take minutes on some lines, so they get `steps`.
SEARCHES = (
    "bnb",
    "bnb:rule=fifo",
    "bnb:rule=lifo,steps=1000",
    "bnb:rule=dfllb,steps=1000",
    "bnb:steps=3",
)
_CHATTER = re.compile(r"Reusing |[\d,]+ of [\d,]+ runs")


@dataclass(frozen=True)
class Study:
    """One bundled set under one criterion."""

    folder: str  # below the folder of all results
    title: str
    set: str
    objective: str
    solvers: Sequence[str]
    certify: bool


# Both back ends solve one model, so each study also has a solver that does not use it. Only a
# certificate confirms the lines of `quick` that the solvers' shared test finds infeasible.
STUDIES = (
    Study("", "Criterion (7)", "quick", "stations", (*SEARCHES, *MODELS, "bbr"), certify=True),
    Study("time", "Criterion (8)", "quick", "time", (*SEARCHES, *MODELS), certify=True),
    Study("restricted", "R7–R9 under (7)", "restricted", "stations", (*MODELS, "bbr"), False),
    Study("restricted-time", "R7–R9 under (8)", "restricted", "time", (*MODELS, "bbr"), False),
)


@without_garbage_collection()
def run(study: Study, out: Path, options: Sequence[str]) -> Comparison:
    """Run `ealb compare --strict` with these further options, and give what it has stored.

    Its tables are left to the report. If it refuses the options, this exits as it does.
    """
    words = ["compare", study.set, "--strict", "--objective", study.objective]
    words += [word for spec in study.solvers for word in ("--solver", spec)]
    words += ["--out", str(out / study.folder), *options]
    if study.certify:
        words.append("--certify")
    messages, status = io.StringIO(), None
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(messages):
            cli.main(words)
    except SystemExit as ended:
        status = ended.code
    for line in messages.getvalue().splitlines():
        if not _CHATTER.match(line):
            say(line)
    if status not in (None, 0, 1):
        raise SystemExit(status)
    return Comparison.of(*Store(out / study.folder).read())
