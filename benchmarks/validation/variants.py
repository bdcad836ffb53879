"""Many variants of the paper's search, readable and compiled, each held to the optimum of `bbr`.

Most of these searches take a millisecond, which is far less than a process of their own would. So
they all run in one, and are not stored.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import ealb
from benchmarks.validation.studies import SEARCHES
from compare.solvers import execute, registry
from ealb import Instance, Objective, Result, Status
from ealb_core.model.numbers import Time, plain
from instances.drafts.reading import Reading
from instances.sets import read_set

CRITERIA = (Objective.STATIONS, Objective.TIME)
VARIANTS = (
    *SEARCHES,
    "bnb:ties=lifo,remember=true",
    "bnb:dominance=false,steps=100",
    "bnb:fathoming=false,steps=100",
    "bnb:rule=fifo,fathoming=true,steps=100",
    "bnb:rule=lifo,dominance=true,steps=100",
    "bnb:rule=dfllb,ties=lifo,remember=true,steps=100",
    "bnb:steps=0",
    "bnb:rule=fifo,steps=1",
    "bnb:rule=fifo,steps=7",
    "bnb:rule=lifo,steps=2",
    "bnb:rule=lifo,steps=5",
    "bnb:rule=dfllb,steps=6",
)
# On these, a set of operations has several words, and the compiled search has to free its rows.
_LONG_LINES = ("standard/n80-block-shared", "standard/n150-block-shared")
_ON_LONG_LINES = ("bnb:steps=9000", "bnb:rule=dfllb,remember=true,fathoming=false,steps=9000")
# Here each step lists many states, so the compiled search has to enlarge its table of rivals.
_WIDE_LINE, _ON_THE_WIDE_LINE = "standard/n300-divisible-exclusive", "bnb:steps=2000"
_FOR_THE_CYCLE = "bnb:steps=100"
_TIME_LIMIT = 60
NO_PROOF = "gave no proof"


@dataclass(frozen=True)
class SolvedLine:
    """A line and an objective, with the optimum, which is None if the line has no balance."""

    instance: Instance
    objective: Objective
    optimum: Time | None

    @classmethod
    def of(cls, instance: Instance, objective: Objective) -> "SolvedLine":
        """With the optimum that `bbr` proves."""
        result = ealb.solve(instance, "bbr", objective, _TIME_LIMIT)
        if not result.proved:
            raise RuntimeError(f"bbr did not settle {instance.name}: {result.message}")
        return cls(instance, objective, result.value)


def questions(name: str) -> list[SolvedLine]:
    """Each line of a set under each criterion, the smallest lines first."""
    lines = read_set([name], Reading()).by_name().values()
    ordered = sorted(lines, key=lambda line: len(line.operations))
    return [SolvedLine.of(line, objective) for line in ordered for objective in CRITERIA]


def trials() -> Iterator[tuple[SolvedLine, str]]:
    """Each question and SPEC that the validation tries, roughly the quickest first."""
    for question in questions("quick"):
        yield from ((question, spec) for spec in VARIANTS)
        if question.objective is Objective.STATIONS and question.optimum:
            line = question.instance.replace(cycle=None, stations=question.optimum)
            yield SolvedLine.of(line, Objective.CYCLE), _FOR_THE_CYCLE
    for name, objective in zip(_LONG_LINES, reversed(CRITERIA), strict=True):
        question = SolvedLine.of(ealb.read(name), objective)
        yield from ((question, spec) for spec in _ON_LONG_LINES)
    yield SolvedLine.of(ealb.read(_WIDE_LINE), Objective.STATIONS), _ON_THE_WIDE_LINE


def solve(question: SolvedLine, spec: str, time_limit: float = _TIME_LIMIT) -> Result:
    """The solver's answer, in which an invalid balance or an exception shows as an error."""
    options = ealb.Options(question.objective, time_limit, progress=lambda *_: None)
    return execute.solve(question.instance, registry.load(spec), options)


def fault(question: SolvedLine, spec: str, result: Result) -> str:
    """What is wrong with a result, by the rules of `--strict`. Empty if nothing is."""
    if result.status is Status.ERROR or result.failure:
        return f"failed: {result.failure or result.message}"
    if question.optimum is None:
        return "" if result.status is Status.INFEASIBLE else "does not find the line infeasible"
    if result.value is None or result.lower_bound is None:
        return f"says {result.status}, and gives no balance and bound"
    if not result.lower_bound <= question.optimum <= result.value:
        stated = f"{plain(result.lower_bound)} to {plain(result.value)}"
        return f"puts the optimum at {stated}, and it is {plain(question.optimum)}"
    steps = registry.parse(spec)[1].get("steps")
    if not result.proved and str(result.counters.get("expanded")) != steps:
        return NO_PROOF
    return ""


def solve_compiled(question: SolvedLine, spec: str) -> Result:
    """The same for the compiled twin of a readable search."""
    return solve(question, f"{spec}{',' if ':' in spec else ':'}compiled=true")


def difference(readable: Result, compiled: Result) -> str:
    """How the compiled search departs from the readable one. Empty if it does not."""
    for what in ("message", "counters", "balance", "lower_bound"):
        if getattr(compiled, what) != getattr(readable, what):
            return f"with compiled=true differs in its {what.replace('_', ' ')}"
    return ""


def failures() -> tuple[int, list[str]]:
    """The number of trials, and a sentence for each that fails."""
    count, found = 0, []
    for question, spec in trials():
        count += 1
        result = solve(question, spec)
        twin = solve_compiled(question, spec)
        if text := fault(question, spec, result) or difference(result, twin):
            found.append(
                f"{question.instance.name}, objective {question.objective}: {spec} {text}."
            )
    return count, found
