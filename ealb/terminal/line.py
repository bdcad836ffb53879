"""What `ealb solve` prints of one line."""

from collections.abc import Sequence

from rich.text import Text

from ealb.terminal.stations import WIDTH_IN_A_PIPE, show_stations
from ealb.terminal.tables import COLOURS, count, new_console
from ealb_core.answers.measures import Measures, measure_stations
from ealb_core.answers.restrictions import restrictions
from ealb_core.answers.result import Objective, Result, Smoothing, Status
from ealb_core.answers.stations import stations
from ealb_core.model.errors import printable, quote
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import plain


def what_was_read(instance: Instance, passed_over: Sequence[str]) -> str:
    """The counts by which the user can tell that the file was understood."""
    parts = [
        count(len(instance.operations), "operation"),
        count(sum(len(op.after) for op in instance.operations), "relation"),
        count(len(instance.enclaves), "enclave"),
        *[count(len(restrictions(instance)), "restriction")] * instance.restricted,
        f"total work {plain(instance.work)}",
    ]
    text = f"read {', '.join(parts)}"
    if passed_over:
        columns = "columns" if passed_over[1:] else "column"
        text += f"; passed over the {columns} {', '.join(map(quote, passed_over))}"
    return text


def show_result(instance: Instance, result: Result, read: str) -> None:
    """The outcome, what was read, the stations, and the line's figures."""
    title = f"{printable(result.instance)}: "
    status = (str(result.status), COLOURS.get(result.status, ""))
    cause = f" ({printable(result.message)})" if result.message and result.balance else ""
    timing = f"{cause}, by {printable(result.solver)} in {result.seconds:.3f} s"
    new_console(WIDTH_IN_A_PIPE).print(Text.assemble(title, status, timing), soft_wrap=True)
    print(printable(read))
    if result.balance is None:
        print(printable(_undecided(result) if result.status is Status.UNKNOWN else result.message))
        return

    solved = instance.at(result.cycle or instance.cycle, to_solve=False)
    line = stations(solved, result.balance)
    show_stations(solved, line)
    use, time = measure_stations(line, solved.cycle), plain(result.balance.time)
    figures = [
        f"{count(len(line), 'station')} at cycle {plain(solved.cycle)}",
        f"time {time}",
        f"efficiency {use.efficiency:.1%}",
    ]
    if result.lower_bound is not None:
        figures += [_lower_bound(result), f"gap {result.gap:.1%}"]
    print(", ".join(figures))
    print(evenness(use))
    print(f"time {time} is when the last operation ends, counted from the start of station 1")
    if result.smoothing:
        print(_smoothed(result.smoothing))
    if result.objective is Objective.CYCLE and instance.cycle:
        print(_against_the_cycle(instance, result))


def evenness(use: Measures) -> str:
    """The two measures that follow the efficiency."""
    return f"balance delay {use.balance_delay:.1%}, smoothness index {use.smoothness_index:.2f}"


def meets_cycle(instance: Instance, result: Result) -> bool | None:
    """Whether the least cycle is at most the line's own; None if the result leaves that open."""
    if result.cycle is not None and result.cycle <= instance.cycle:
        return True
    ruled_out = result.status is Status.INFEASIBLE or (result.lower_bound or 0) > instance.cycle
    return False if ruled_out else None


def _against_the_cycle(instance: Instance, result: Result) -> str:
    found, given = result.cycle or instance.cycle, plain(instance.cycle)
    title = f"the {'least' if result.proved else 'best'} cycle{' found' * (not result.proved)}"
    meets = meets_cycle(instance, result)
    if meets:
        spare = plain(instance.cycle - found)
        return f"{title}, {plain(found)}, meets the cycle {given} with {spare} to spare"
    text = f"{title}, {plain(found)}, does not meet the cycle {given}"
    return text if meets is False else f"{text}; one that does is not ruled out"


def _lower_bound(result: Result) -> str:
    of = " on the cycle" * (result.objective is Objective.CYCLE)
    return f"lower bound {plain(result.lower_bound or 0)}{of}"


def _undecided(result: Result) -> str:
    cause = f" ({result.message})" if result.message else ""
    bound = f"; {_lower_bound(result)}" if result.lower_bound else ""
    option = {"time limit": "--time-limit", "memory limit": "--memory-limit"}.get(result.message)
    advice = f"; a higher {option} may decide it" if option else ""
    return f"no balance was found, and none is ruled out{cause}{bound}{advice}"


def _smoothed(s: Smoothing) -> str:
    sums = s.squares_before, s.squares_after
    before, after = (f"{x:.0f}" if x >= 1e6 else f"{x:.7g}" for x in sums)
    verdict = "the least possible" if s.least else "not proved the least"
    return (
        f"smoothed in {s.seconds:.3f} s: smoothness index from {s.smoothness_index_before:.2f} to "
        f"{s.smoothness_index_after:.2f}\n"
        f"sum of squared loads from {before} to {after}, {verdict}"
        + f" ({s.message})"
        * bool(s.message)
    )
