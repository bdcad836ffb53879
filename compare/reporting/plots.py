"""The plots of a report, each as SVG for the page and as PDF for a paper.

A solver has the same colour and dashes in all of them, and the legend lies below the axes.
"""

import functools
import io
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter, PercentFormatter

from compare.judging.comparison import Comparison
from compare.reporting.contents import Contents
from compare.reporting.figures import COLOURS, style
from compare.statistics.progress import horizon
from ealb_core.model.errors import printable

_RESOLUTION = 0.001  # seconds; below this, differences are noise
_COLOURS = (*COLOURS[:6], "#000000", "#8C8C8C")  # the palette's yellow is too pale for a line
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_WIDTH, _HEIGHT, _LEGEND_ROW = 5.2, 3.1, 0.2  # inches
_LEGEND_CHARACTERS, _AXIS_CHARACTERS = 72, 60  # that fit the width
_MOST_TICKS = 20


class Plot(NamedTuple):
    """A plot that is yet to be drawn."""

    title: str
    description: str
    solvers: Sequence[str]  # for the legend
    draw: Callable[[Figure, Contents], None]
    texts: Sequence[str] = ()  # users' other text in it, for which fonts are found


def plots_of(contents: Contents) -> dict[str, Plot]:
    """Those that the study has data for, by the names of their files."""
    timed = contents.comparison.timed_solvers
    plots = {
        "proved": Plot(
            "Proved over time", "The instances proved within a given time.", timed, _proved
        ),
        "profile": Plot(
            "Performance profile",
            "The share of instances proved within a multiple of the fastest solver's time.",
            timed,
            _profile,
        ),
    }
    if contents.progress:
        plots["progress"] = Plot(
            "Value and bound over time",
            "The mean gaps of each solver's best value and bound to the best known value.",
            [progress.solver for progress in contents.progress],
            _progress,
        )
    for factor, stem in contents.file_stems.items():
        draw = functools.partial(_by_factor, factor=factor)
        texts = [factor, *(group.label for group in contents.groups[factor])]
        plots[stem] = Plot(f"Time by {factor}", "The mean time on each group.", timed, draw, texts)
    return plots


def render(plot: Plot, contents: Contents) -> tuple[bytes, bytes]:
    """The plot as SVG and as PDF. The same study gives the same bytes."""
    labels = [_label(contents.labels[solver]) for solver in plot.solvers]
    widest = max(map(len, labels), default=0) + 9  # with the sample of the line
    columns = max(1, min(len(labels), _LEGEND_CHARACTERS // widest))
    height = _HEIGHT + _LEGEND_ROW * math.ceil(len(labels) / columns)
    svg, pdf = io.BytesIO(), io.BytesIO()
    with style(map(printable, [*labels, *plot.texts])):
        figure = Figure(figsize=(_WIDTH, height), layout="constrained")
        plot.draw(figure, contents)
        if labels:
            lines = [Line2D([], [], **_look(contents.comparison, name)) for name in plot.solvers]
            figure.legend(lines, labels, loc="outside lower center", ncols=columns, handlelength=3)
        figure.savefig(svg, format="svg", metadata={"Date": None})
        figure.set_layout_engine("none")  # the PDF keeps the SVG's layout, which is slow to find
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return svg.getvalue(), pdf.getvalue()


def _label(text: str, most: int = 60) -> str:
    """With the middle of a long text left out, since names often differ only at their ends."""
    text = printable(text)
    return text if len(text) <= most else f"{text[: most // 2 - 1]}…{text[-most // 2 :]}"


def _look(comparison: Comparison, solver: str) -> dict[str, Any]:
    position = comparison.timed_solvers.index(solver)
    return {
        "color": _COLOURS[position % len(_COLOURS)],
        "linestyle": _DASHES[position % len(_DASHES)],
    }


def _proved(figure: Figure, contents: Contents) -> None:
    comparison, axes = contents.comparison, figure.add_subplot()
    end = max(filter(None, map(comparison.time_limit_of, comparison.timed_solvers)), default=0)
    _count_up(axes, comparison, _proof_times(comparison), (_RESOLUTION, end), rise=1)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="seconds", ylabel="instances proved", ylim=(0, len(comparison.rows) * 1.03))


def _profile(figure: Figure, contents: Contents) -> None:
    """The performance profile of Dolan and Moré."""
    comparison, axes = contents.comparison, figure.add_subplot()
    seconds = _proof_times(comparison)
    fastest = [min(times) for times in zip(*seconds.values(), strict=True)]
    multiples = {
        solver: [time / best for time, best in zip(times, fastest, strict=True)]
        for solver, times in seconds.items()
    }
    _count_up(axes, comparison, multiples, (1, 0), rise=1 / len(comparison.rows))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.set(xlabel="time as a multiple of the fastest", ylabel="instances proved", ylim=(0, 1.03))


def _proof_times(comparison: Comparison) -> dict[str, list[float]]:
    return {
        solver: [
            max(_RESOLUTION, comparison.proof_seconds(row.runs[solver]))
            if solver in row.runs
            else math.inf
            for row in comparison.rows
        ]
        for solver in comparison.timed_solvers
    }


def _count_up(
    axes: Axes,
    comparison: Comparison,
    series: Mapping[str, Sequence[float]],
    span: tuple[float, float],
    rise: float,
) -> None:
    """For each solver, a line that rises at each of its finite values, over at least `span`."""
    reached = {solver: sorted(filter(math.isfinite, values)) for solver, values in series.items()}
    start, end = span
    end = max([end, 10 * start, *(values[-1] * 1.05 for values in reached.values() if values)])
    for solver, values in reached.items():
        heights = [rise * count for count in (*range(len(values) + 1), len(values))]
        axes.step([start, *values, end], heights, where="post", **_look(comparison, solver))
    _logarithmic_x(axes, start, end)


def _logarithmic_x(axes: Axes, start: float, end: float) -> None:
    axes.set(xscale="log", xlim=(start, end))
    _plain_numbers(axes.xaxis)
    axes.grid(alpha=0.25)


def _plain_numbers(axis: Axis) -> None:
    """On a logarithmic axis, 0.01 and 100 in place of powers of ten."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def _progress(figure: Figure, contents: Contents) -> None:
    comparison = contents.comparison
    end = max(horizon(comparison), 10 * _RESOLUTION)
    seconds = np.geomspace(_RESOLUTION, end, 400)
    of_value, of_bound = figure.subplots(1, 2, sharey=True)
    for progress in contents.progress:
        look = _look(comparison, progress.solver)
        of_value.step(seconds, 100 * progress.value.at(seconds), where="post", **look)
        of_bound.step(seconds, 100 * progress.bound.at(seconds), where="post", **look)
    for axes, title in ((of_value, "value"), (of_bound, "bound")):
        _logarithmic_x(axes, _RESOLUTION, end)
        axes.set(xlabel="seconds", title=title)
    # Gaps of a few percent are what matters, and 0 must show too.
    of_value.set_yscale("symlog", linthresh=0.1, linscale=0.5)
    of_value.set(
        ylabel="mean gap to the best known, %", ylim=(-0.01, 130), yticks=[0, 0.1, 1, 10, 100]
    )
    _plain_numbers(of_value.yaxis)


def _by_factor(figure: Figure, contents: Contents, factor: str) -> None:
    comparison, groups, axes = contents.comparison, contents.groups[factor], figure.add_subplot()
    means: list[float] = []
    for position, solver in enumerate(comparison.plan.solvers):
        if solver in comparison.timed_solvers:
            seconds = [group.summaries[position].mean_seconds for group in groups]
            axes.plot(seconds, marker="o", markersize=3.5, **_look(comparison, solver))
            means += filter(math.isfinite, seconds)
    # From one power of ten to another, so that the axis always has numbers.
    low = math.floor(math.log10(min(means, default=1) / 1.1))
    high = math.ceil(math.log10(max(means, default=1) * 1.1))
    axes.set(yscale="log", ylim=(10**low, 10**high), ylabel="mean seconds", xlabel=_label(factor))
    _plain_numbers(axes.yaxis)
    ticks = range(0, len(groups), math.ceil(len(groups) / _MOST_TICKS))
    labels = [_label(groups[tick].label, 24) for tick in ticks]
    crowded = max(map(len, labels)) * len(labels) > _AXIS_CHARACTERS
    axes.set_xticks(
        ticks, labels, rotation=30 if crowded else 0, ha="right" if crowded else "center"
    )
    axes.grid(alpha=0.25)
