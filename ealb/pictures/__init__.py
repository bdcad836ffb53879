"""Pictures of a balance. Each function gives a Matplotlib figure, and saves it if given a path."""

import io
import math
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from compare.reporting.figures import style
from ealb.api.arguments import PathLike, valid_answer
from ealb.pictures.graph import GraphPicture
from ealb.pictures.loads import Loads
from ealb.pictures.palette import NAME_LENGTH, enclave_colours, label
from ealb_core.answers.balance import Balance
from ealb_core.answers.measures import measures
from ealb_core.answers.result import Result
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import plain
from instances.files.saving import replacing

_DPI = 130
_MOST_PIXELS = 40_000_000
_LEGEND_ENTRIES = 24


class Picture(Figure):
    """A figure that a notebook shows even if `matplotlib.pyplot` was never imported."""

    def _repr_png_(self) -> bytes:
        data = io.BytesIO()
        with style():
            self.savefig(data, format="png", dpi=_dpi(self))
        return data.getvalue()


def plot(instance: Instance, balance: Balance | Result, path: PathLike | None = None) -> Figure:
    """The station loads above the precedence graph."""
    return _figure(instance, balance, (Loads, GraphPicture), path)


def plot_loads(
    instance: Instance, balance: Balance | Result, path: PathLike | None = None
) -> Figure:
    """Each station's operations against the cycle line."""
    return _figure(instance, balance, (Loads,), path)


def plot_graph(
    instance: Instance, balance: Balance | Result, path: PathLike | None = None
) -> Figure:
    """The precedence graph, with its enclaves and stations."""
    return _figure(instance, balance, (GraphPicture,), path)


def picture_format(path: Path) -> str:
    """The format that the name asks for."""
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("a picture's name should end in .png, .svg or .pdf", file=str(path))
    return path.suffix[1:].lower()


def _figure(
    instance: Instance,
    answer: Balance | Result,
    kinds: Sequence[type[Loads | GraphPicture]],
    path: PathLike | None,
) -> Figure:
    instance, balance = valid_answer(instance, answer)
    colours = enclave_colours(instance)
    name, shown = label(instance.name, 60), instance.enclaves[:_LEGEND_ENTRIES]
    texts = [text for op in instance.operations for text in (op.id, op.name, op.zone or "")]
    texts += [enclave.id for enclave in shown]
    with style([name, *(label(text, NAME_LENGTH) for text in texts)]):
        panels = [kind(instance, balance, colours) for kind in kinds]
        width = max(panel.width for panel in panels)
        heights = [panel.height for panel in panels]
        figure = Picture((width, sum(heights) + 1), _DPI, layout="constrained")
        grid = figure.subplots(len(panels), squeeze=False, height_ratios=heights)
        for panel, (axes,) in zip(panels, grid, strict=True):
            panel.draw(axes, width)
        used = balance.stations(instance.cycle)
        title = (
            f"{used} station{'s' * (used > 1)} at cycle {plain(instance.cycle)}, "
            f"efficiency {measures(instance, balance).efficiency:.1%}"
        )
        figure.suptitle(f"{name}: {title}" if name else title)
        if shown:
            figure.legend(
                [Patch(color=colours[enclave.id]) for enclave in shown],
                [f"{label(enclave.id)} ({enclave.kind})" for enclave in shown],
                loc="outside lower center",
                ncols=max(1, int(width / 2.4)),
            )
        if path is not None:
            with replacing(Path(path)) as draft:
                figure.savefig(draft, format=picture_format(Path(path)), dpi=_dpi(figure))
    return figure


def _dpi(figure: Figure) -> float:
    return min(_DPI, math.sqrt(_MOST_PIXELS / (figure.get_figwidth() * figure.get_figheight())))
