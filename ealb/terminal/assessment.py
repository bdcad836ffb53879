"""What `ealb check` prints of an assignment: whether it is valid, and what would be possible.

`ealb.api.assignments` has worked both out. Nothing is called proved here without a lower bound.
"""

from ealb.api.assignments import Alternatives, Assessment
from ealb.terminal.line import evenness
from ealb.terminal.stations import show_stations
from ealb.text import count
from ealb_core.answers.result import Result, Status
from ealb_core.model.errors import printable
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import Time, plain


def show_assessment(instance: Instance, today: Assessment) -> None:
    """Print the stations and the measures, and then `valid` or each broken rule."""
    show_stations(instance.at(today.cycle, to_solve=False), today.stations)
    print(f"efficiency {today.measures.efficiency:.1%}, {evenness(today.measures)}")
    if today.balance:
        print(f"valid: {_size(today)}, with each station's work in the order shown")
        return
    print(f"not valid at cycle {plain(today.cycle)}:")
    for violation in today.violations:
        print(printable(violation))


def show_alternatives(today: Assessment, found: Alternatives) -> None:
    """Print what is possible in one sentence, and then how much of that is proved optimal."""
    used, fewest, least = len(today.stations), found.fewest_stations, found.least_cycle
    # At a limit, the solver may not have matched the assignment itself.
    stations = _best(fewest, used if today.balance else None)
    cycle = _best(least, today.cycle if today.balance else None)
    verb = "allows" if used == 1 else "allow"
    on_as_many = (
        f"{used} {verb} cycle {plain(cycle)}" if cycle else _no_balance(least, f"on {used}")
    )
    print(f"{_size(today)}; {_at_this_cycle(today, fewest, stations)}, and {on_as_many}")

    steps = f"in steps of {plain(least.step or 1)}"
    for result, best, what, bound in (
        (fewest, stations, f"the stations at cycle {plain(today.cycle)}", "fewest"),
        (least, cycle, f"the cycle on {count(used, 'station')}, {steps}", "least"),
    ):
        if best is None:
            verdict = f"{result.status}: {result.message}"
        elif _proved(result, best):
            verdict = f"{plain(best)} is proved the {bound}"
        else:
            verdict = f"at least {plain(result.lower_bound or 0)} ({result.message})"
        print(printable(f"  {what}: {verdict}"))


def _size(today: Assessment) -> str:
    return f"{count(len(today.stations), 'station')} at cycle {plain(today.cycle)}"


def _best(result: Result, own: Time | None) -> Time | None:
    """The better of the solver's value and the assignment's own, of those that exist."""
    return min(filter(None, (result.value, own)), default=None)


def _proved(result: Result, best: Time) -> bool:
    return (result.lower_bound or 0) >= best


def _at_this_cycle(today: Assessment, fewest: Result, best: Time | None) -> str:
    if best is None:
        return _no_balance(fewest, "at this cycle")
    used, proved = len(today.stations), _proved(fewest, best)
    if best == used and today.balance:
        return "no fewer will do" if proved else "no balance on fewer was found"
    verb = "is" if best == 1 else "are"
    return f"{best} {verb} needed" if best > used and proved else f"{best} {verb} enough"


def _no_balance(result: Result, where: str) -> str:
    return f"no balance {'exists' if result.status is Status.INFEASIBLE else 'was found'} {where}"
