"""Objective `time`, criterion (8): the earliest last finish. See docs/engine-time.md.

`engine` comes here once the line has a balance. Three searches then take turns: for the fewest
stations, for the finish itself, and by `cases`. Each takes up what the others have found.
"""

from collections.abc import Callable, Sequence
from statistics import fmean

from bnb.bbr.best_known import BestKnown
from bnb.bbr.bound.deeper import lifting_pays
from bnb.bbr.incumbent import Incumbent
from bnb.bbr.problem_search import ProblemSearch
from bnb.bbr.reduce.line import Line
from bnb.bbr.reduce.reduction import Sequencer, reduce
from bnb.bbr.timed.cases import CaseSearch

# Efforts are in steps. The stations are minimised first, for so many times the squared size.
_STATIONS_FIRST = 300
# For each operation: what the search for the finish gets before the cases begin, and what those get
# even if no sample speaks for them.
_HEAD_START, _TRIAL = 25_000, 25_000
# For each step of the search for the finish: the stations' share, and the most that the cases get.
_STATIONS_SHARE, _CASES_SHARE = 0.5, 5
_GROWTH = 0.25  # the turn of that search in a round, as a share of what it has had
_SAMPLES = 4  # the latest so many decide the cases' share


def minimise_time(best: BestKnown, stations: ProblemSearch) -> None:
    """Improve the balance and the bound of `best` until they meet, or the attempt must stop.

    `best` must have a balance, and `stations` is the search for the fewest stations so far. If the
    search ends for lack of memory, the attempt's reason says so.
    """
    context = best.context
    attempt, size = context.attempt, len(context.attempt.problem.times)
    half_time = context.stop_after(attempt.seconds_left() / 2)
    _give_a_turn(best, stations, _STATIONS_FIRST * size**2, half_time)
    if _is_over(best):
        return

    sequencer = _remembering(context.order_enclaves)
    reduction = reduce(attempt.problem, True, sequencer)
    assert reduction  # the line has a balance
    finish = ProblemSearch(reduction, context.search(Incumbent(reduction.line, True)))
    cases = CaseSearch(best, sequencer) if lifting_pays(reduction.line) else None
    stations_before, samples = stations.search.spent, []
    while not (_is_over(best) or finish.search.out_of_memory):
        spent = finish.search.spent
        _give_a_turn(best, finish, max(_HEAD_START * size - spent, _GROWTH * spent, 1))
        spent = finish.search.spent
        if cases and not _is_over(best):
            samples.append(cases.sample())
            share = _CASES_SHARE * fmean(samples[-_SAMPLES:]) ** 2
            while cases.spent < _TRIAL * size + share * spent and not _is_over(best):
                cases.advance()
        due = stations_before + _STATIONS_SHARE * spent - stations.search.spent
        _give_a_turn(best, stations, due)
    if not _is_over(best):
        attempt.reason = "memory limit"


def _is_over(best: BestKnown) -> bool:
    return best.bound >= max(best.finishes) or best.context.attempt.must_stop()


def _give_a_turn(
    best: BestKnown,
    search: ProblemSearch,
    steps: float,
    must_stop: Callable[[], bool] | None = None,
) -> None:
    """Tell the search what is known, run it for about so many steps, and take up what it finds."""
    context, finish = best.context, max(best.finishes)
    if not search.incumbent.timed:
        finish += -finish % search.incumbent.line.cycle
    search.start_from(finish, best.bound)

    def take_up() -> None:
        best.improve(search.finishes, search.bound)

    search.run(context, must_stop or context.attempt.must_stop, take_up, steps)
    take_up()


def _remembering(sequencer: Sequencer) -> Sequencer:
    """A sequencer that orders each enclave only once, however many reductions ask for that."""
    known: dict[object, Sequence[int] | None] = {}

    def remembering(asked: Sequence[tuple[Line, bool]]) -> list[Sequence[int] | None]:
        keys = [(*line.times, *map(tuple, line.before), timed) for line, timed in asked]
        new = {key: question for key, question in zip(keys, asked, strict=True) if key not in known}
        known.update(zip(new, sequencer(list(new.values())), strict=True))
        return [known[key] for key in keys]

    return remembering
