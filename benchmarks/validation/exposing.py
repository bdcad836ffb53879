"""Looking for a line that exposes one mutant: first in the validation, and then by fuzzing.

`make compare` as it stands would take a day for all the mutants. So its runs are made here in one
process, by the same rules, and only those that the mutant can change, until the first one fails.
"""

import functools
import math
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from types import FunctionType
from typing import Any, NamedTuple

import numba

from benchmarks.validation import variants
from benchmarks.validation.mutations import Mutant
from benchmarks.validation.studies import MODELS
from benchmarks.validation.variants import CRITERIA, VARIANTS, SolvedLine
from compare.fuzzing.campaign import Campaign
from compare.fuzzing.families import FAMILIES
from compare.fuzzing.shrink import shrink
from compare.solvers import registry
from ealb import Instance, Options
from ealb_core import jit
from ealb_core.processes.supervisor import supervise
from ealb_core.solving.attempt import Attempt
from formulations import pipeline
from formulations.linear import Model
from formulations.models.paper import PaperModel
from formulations.prepare.model_data import ModelData

COMPILED = "bnb.paper.compiled"
_READABLE = ("bnb.paper.active", "bnb.paper.search", "bnb.paper.freeing")  # it alone uses these
_MOST_OPERATIONS = 9  # of a random line
_VARIANTS_PER_LINE = 4
_SMALL_SEARCH = 40  # states, for the compiled code as plain Python
_SEARCH_SECONDS, _MODEL_SECONDS = 2.0, 10.0  # of CPU time for a run; the searches need 0.3 at most
_DRAWN_SECONDS = 1.0  # for a back end on a random line
_COMPILING_SECONDS = 30.0
_MEMORY = 2**30


@dataclass(frozen=True)
class Trial:
    """One run, and what the code as it stands makes of it."""

    question: SolvedLine
    spec: str
    sound: Any  # the readable search's result, or the rows of the model

    @classmethod
    def of(cls, question: SolvedLine, spec: str) -> "Trial":
        """Call this before a mutant is planted."""
        sound = _rows(question, spec) if spec in MODELS else variants.solve(question, spec)
        return cls(question, spec, sound)


class Exposure(NamedTuple):
    """A line on which a mutant fails."""

    instance: Instance
    how: str
    by_fuzzing: bool  # if so, the mutant survives `make compare`


class Bench:
    """The trials of the validation and of the fuzzer, worked out once for all the mutants."""

    def __init__(self, lines: int) -> None:
        """The fuzzer draws so many `lines` for the search, and half as many for the model."""
        registry.load("bnb:compiled=true").warm_up()
        _recompile(None)  # so that a mutant's unchanged functions need not be compiled again
        variants.solve(next(variants.trials())[0], "bnb:compiled=true")
        bundled = [*variants.questions("quick"), *variants.questions("restricted")]
        bundled.sort(key=lambda question: len(question.instance.operations))
        self._search = (
            [Trial.of(question, spec) for question, spec in variants.trials()],
            [
                Trial.of(question, VARIANTS[(n * _VARIANTS_PER_LINE + k) % len(VARIANTS)])
                for n, question in enumerate(_random_questions(lines, list(FAMILIES)))
                for k in range(_VARIANTS_PER_LINE)
            ],
        )
        drawn = _random_questions(lines // 2, [*FAMILIES, *["restricted"] * len(FAMILIES)])
        self._model = (
            [Trial.of(question, spec) for question in bundled for spec in MODELS],
            [Trial.of(question, MODELS[n // 2 % 2]) for n, question in enumerate(drawn)],
        )
        for spec in MODELS:
            registry.load(spec)

    def expose(self, mutant: Mutant) -> Exposure | None:
        """A line on which the mutant fails, if one is found. The fuzzer's is shrunk."""
        bundled, drawn = self._model if mutant.module == PaperModel.__module__ else self._search
        if mutant.module.startswith(COMPILED):  # most fail at once, and compiling takes seconds
            small = [t for t in bundled if t.sound.counters.get("generated", 0) <= _SMALL_SEARCH]
            in_python = _in_a_child(mutant, _as_plain_python, small[::7], [])
            compile_it = functools.partial(_compile_now, bundled[0].question)
            return in_python or _in_a_child(mutant, compile_it, bundled, drawn)
        return _in_a_child(mutant, lambda _: None, bundled, drawn)


def _in_a_child(
    mutant: Mutant,
    prepare: Callable[[FunctionType], None],
    bundled: Sequence[Trial],
    drawn: Sequence[Trial],
) -> Exposure | None:
    """If the child dies, or its time is up, the run that it announced last is the exposure."""

    def work(send: Callable[[Any], None], _: object) -> list[Exposure]:
        changed = mutant.plant()
        vars(pipeline)["run_isolated"] = _in_this_process
        send(Exposure(bundled[0].question.instance, "crashes or hangs", by_fuzzing=False))
        prepare(changed)
        for trial in bundled:
            if how := _fault(mutant, trial):
                return [Exposure(trial.question.instance, how, by_fuzzing=False)]

        def fault(trial: Trial) -> str:
            send(Exposure(trial.question.instance, f"{trial.spec} crashes or hangs", True))
            return _fault(mutant, trial, drawn=True)

        failed = next(filter(fault, drawn), None)
        return [_shrunk(failed, fault)] if failed else []

    announced: list[Exposure] = []
    ended = supervise(work, listen=announced.append, memory=_MEMORY)
    if ended.answer is None and not announced:
        raise RuntimeError(f"{mutant} could not be planted: {ended.failure}")
    found = announced if ended.answer is None else ended.answer
    return found[-1] if found else None


def _fault(mutant: Mutant, trial: Trial, *, drawn: bool = False) -> str:
    """What the mutant gets wrong in a trial. Empty if nothing."""
    question, spec, sound = trial.question, trial.spec, trial.sound
    _limit_cpu_time(_MODEL_SECONDS if spec in MODELS else _SEARCH_SECONDS)
    if spec in MODELS:
        if sound is not None and sound == _rows(question, spec):
            return ""
        result = variants.solve(question, spec, _DRAWN_SECONDS if drawn else math.inf)
        text = variants.fault(question, spec, result)
        if drawn and text == variants.NO_PROOF:  # the sound model may be as slow on a random line
            return ""
    else:
        in_compiled, in_readable = mutant.module.startswith(COMPILED), mutant.module in _READABLE
        readable = sound if sound and in_compiled else variants.solve(question, spec)
        twin = sound if sound and in_readable else variants.solve_compiled(question, spec)
        text = variants.fault(question, spec, readable) or variants.difference(readable, twin)
    return text and f"objective {question.objective}: {spec} {text}"


def _shrunk(trial: Trial, fault: Callable[[Trial], str]) -> Exposure:
    def on(instance: Instance) -> str:
        question = SolvedLine.of(instance, trial.question.objective)
        return fault(Trial(question, trial.spec, None))

    small = shrink(trial.question.instance, lambda instance: bool(on(instance)))
    return Exposure(small, on(small), by_fuzzing=True)


def _random_questions(count: int, families: Sequence[str]) -> Iterator[SolvedLine]:
    campaign = Campaign(count, 0, _MOST_OPERATIONS, CRITERIA, families=families)
    for case in map(campaign.case, range(count)):
        yield SolvedLine.of(case.instance, case.conditions.objective)


def _rows(question: SolvedLine, spec: str) -> object:
    """All of the model that decides its optimum: no names, hints or order of search."""
    model = Model(lambda: False, disjunctive=spec.startswith("cpsat"))
    try:
        data = ModelData.loose(Attempt(question.instance, Options(question.objective)))
        finishes = PaperModel(model, data).finishes(range(len(model.variables)))
    except Exception as error:  # on a line with no balance, or by the mutant's fault
        return repr(error)
    variables = [(variable.low, variable.high, variable.continuous) for variable in model.variables]
    rows = [(row.relation, row.when) for row in model.rows]
    return repr((variables, rows, model.intervals, model.objective, finishes))


def _in_this_process(work: Callable[..., None], listen: object, run: Attempt, _: float) -> str:
    """In place of the child process of a back end, which takes longer than a small model does."""
    work(listen, run.must_stop)
    return ""


def _limit_cpu_time(seconds: float) -> None:
    """The process is killed after so many more seconds of CPU time."""
    signal.setitimer(signal.ITIMER_PROF, seconds)


def _compiled_names() -> Iterator[tuple[dict[str, Any], str]]:
    """Each name in the compiled search's modules, with its namespace."""
    for name, module in list(sys.modules.items()):
        if name.startswith(COMPILED):
            yield from ((vars(module), name) for name in list(vars(module)))


def _as_plain_python(_: FunctionType) -> None:
    for names, name in _compiled_names():
        names[name] = jit.PLAIN.get(name) or getattr(names[name], "py_func", names[name])
    vars(sys.modules[COMPILED])["warm_up"] = lambda _: None


def _compile_now(question: SolvedLine, changed: FunctionType) -> None:
    """Compile a mutant before the trials, so that it is in no trial's time."""
    _recompile(changed)
    _limit_cpu_time(_COMPILING_SECONDS)
    variants.solve(question, "bnb:compiled=true,steps=1")


def _recompile(changed: FunctionType | None) -> None:
    """Have Numba compile the function and its callers anew, or all of them, and store nothing."""
    found = {names[name] for names, name in _compiled_names() if hasattr(names[name], "py_func")}
    stale = [old for old in found if changed in (None, old.py_func)]
    for callee in stale:  # the list grows meanwhile
        name = callee.py_func.__name__
        stale += [old for old in found - {*stale} if name in old.py_func.__code__.co_names]
    for old in stale:
        options = {key: value for key, value in old.targetoptions.items() if key != "nopython"}
        new = numba.njit(**options)(old.py_func)
        for names, name in _compiled_names():
            if names[name] is old:
                names[name] = new
