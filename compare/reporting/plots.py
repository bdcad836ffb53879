"""Instances proved over time, and the performance profile of Dolan and Moré."""

import io
import itertools
import math
from collections.abc import Callable, Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter, PercentFormatter

from compare.judging.comparison import Comparison
from compare.reporting.figures import COLOURS, style
from ealb_core.model.errors import printable

_RESOLUTION = 0.001  # seconds; below this, differences are noise
_DASHES = ("-", "--", "-.", ":")


def render(draw: Callable[[Axes, Comparison], None], comparison: Comparison) -> tuple[bytes, bytes]:
    """The plot as SVG and as PDF."""
    svg, pdf = io.BytesIO(), io.BytesIO()
    with style(comparison.plan.solvers):
        figure = Figure(figsize=(5.2, 3.6), layout="constrained")
        draw(figure.add_subplot(), comparison)
        figure.savefig(svg, format="svg", metadata={"Date": None})
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return svg.getvalue(), pdf.getvalue()


def proved_over_time(axes: Axes, comparison: Comparison) -> None:
    """How many instances each solver proves within a given time."""
    end = comparison.plan.conditions.time_limit or 0
    _steps(axes, _seconds(comparison), _RESOLUTION, end, 1)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="seconds", ylabel="instances proved", ylim=(0, len(comparison.rows) * 1.03))


def performance_profile(axes: Axes, comparison: Comparison) -> None:
    """The share of instances that each solver proves within a factor of the fastest."""
    seconds = _seconds(comparison)
    fastest = [min(times) for times in zip(*seconds.values(), strict=True)]
    ratios = {
        solver: [time / best for time, best in zip(times, fastest, strict=True)]
        for solver, times in seconds.items()
    }
    _steps(axes, ratios, 1, 0, 1 / len(comparison.rows))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.set(xlabel="time as a multiple of the fastest", ylabel="instances proved", ylim=(0, 1.03))


def _seconds(comparison: Comparison) -> dict[str, list[float]]:
    return {
        solver: [
            max(_RESOLUTION, comparison.proof_seconds(row.runs[solver]))
            if solver in row.runs
            else math.inf
            for row in comparison.rows
        ]
        for solver in comparison.plan.solvers
    }


def _steps(
    axes: Axes, series: Mapping[str, Sequence[float]], start: float, end: float, rise: float
) -> None:
    reached = [sorted(filter(math.isfinite, values)) for values in series.values()]
    end = max([end, 10 * start, *(values[-1] * 1.05 for values in reached if values)])
    lines = []
    for values, colour, dash in zip(reached, itertools.cycle(COLOURS), itertools.cycle(_DASHES)):
        heights = [rise * count for count in (*range(len(values) + 1), len(values))]
        lines += axes.step([start, *values, end], heights, dash, where="post", color=colour)
    axes.set(xscale="log", xlim=(start, end))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid(alpha=0.25)
    axes.legend(lines, [printable(solver)[:60] for solver in series], loc="lower right")
