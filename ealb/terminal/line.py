"""What `ealb solve` prints of one line: what was read, the stations, and the figures.

docs/results.md explains each part. `ealb show` and `ealb check` use the first part too.
"""

from collections.abc import Sequence

from rich.text import Text

from ealb.terminal.stations import WIDTH_IN_A_PIPE, show_stations
from ealb.terminal.tables import COLOURS, new_console
from ealb.text import count
from ealb_core.answers.measures import Measures, measure_stations
from ealb_core.answers.restrictions import restrictions
from ealb_core.answers.result import Objective, Result, Smoothing, Status
from ealb_core.answers.stations import stations
from ealb_core.model.errors import printable, quote
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import plain


def what_was_read(instance: Instance, passed_over: Sequence[str]) -> str:
    """The counts by which the user can tell that the file was understood, as one line.

    `passed_over` has the headings of a table's filled columns that were not used.
    """
    parts = [
        count(len(instance.operations), "operation"),
        count(sum(len(op.after) for op in instance.operations), "relation"),
        count(len(instance.enclaves), "enclave"),
    ]
    if instance.restricted:
        parts.append(count(len(restrictions(instance)), "restriction"))
    parts.append(f"total work {plain(instance.work)}")
    text = f"read {', '.join(parts)}"
    if passed_over:
        columns = "columns" if passed_over[1:] else "column"
        text += f"; passed over the {columns} {', '.join(map(quote, passed_over))}"
    return text


def show_result(instance: Instance, result: Result, read: str) -> None:
    """Print the status, then `read` from `what_was_read`, then any balance and its figures."""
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
    measures, time = measure_stations(line, solved.cycle), plain(result.balance.time)
    figures = [
        f"{count(len(line), 'station')} at cycle {plain(solved.cycle)}",
        f"time {time}",
        f"efficiency {measures.efficiency:.1%}",
    ]
    if result.lower_bound is not None:
        figures += [_lower_bound(result), f"gap {result.gap:.1%}"]
    print(", ".join(figures))
    print(evenness(measures))
    print(f"time {time} is when the last operation ends, counted from the start of station 1")
    if result.smoothing:
        print(_smoothed(result.smoothing))
    if result.objective is Objective.CYCLE and instance.cycle:
        print(_against_the_cycle(instance, result))


def evenness(measures: Measures) -> str:
    """The balance delay and the smoothness index, as they are printed."""
    delay, index = measures.balance_delay, measures.smoothness_index
    return f"balance delay {delay:.1%}, smoothness index {index:.2f}"


def meets_cycle(instance: Instance, result: Result) -> bool | None:
    """Whether the least cycle is at most the line's own; None if the result leaves that open."""
    if result.cycle is not None and result.cycle <= instance.cycle:
        return True
    ruled_out = result.status is Status.INFEASIBLE or (result.lower_bound or 0) > instance.cycle
    return False if ruled_out else None


def _against_the_cycle(instance: Instance, result: Result) -> str:
    found, given = result.cycle or instance.cycle, plain(instance.cycle)
    title = "the least cycle" if result.proved else "the best cycle found"
    meets = meets_cycle(instance, result)
    if meets:
        spare = plain(instance.cycle - found)
        return f"{title}, {plain(found)}, meets the cycle {given} with {spare} to spare"
    text = f"{title}, {plain(found)}, does not meet the cycle {given}"
    return text if meets is False else f"{text}; one that does is not ruled out"


def _lower_bound(result: Result) -> str:
    of = " on the cycle" if result.objective is Objective.CYCLE else ""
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
    cause = f" ({s.message})" if s.message else ""
    return (
        f"smoothed in {s.seconds:.3f} s: smoothness index from {s.smoothness_index_before:.2f} to "
        f"{s.smoothness_index_after:.2f}\n"
        f"sum of squared loads from {before} to {after}, {verdict}{cause}"
    )
