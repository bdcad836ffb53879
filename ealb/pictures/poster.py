"""Putting the halves of a picture on one page, under a title and over a legend.

Text is never shrunk to make a line fit. A line that is too long for one row is broken into several,
as a piece of music is, at the width that gives the page about the shape of a sheet of paper.
All lengths are in points.
"""

import io
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from compare.reporting.figures import style
from ealb.pictures.palette import POINTS, text_width

_NARROWEST, _WIDEST = 7 * POINTS, 72 * POINTS
_LONGEST_SINGLE_ROW, _SHORTEST_BROKEN_ROW = 20 * POINTS, 14 * POINTS
_SHAPE = math.sqrt(2)  # width over height, as A4 and A0 have in landscape
_MARGIN = 12.0
_LEGEND_FONT = 9.0
_DPI = 130
_MOST_PIXELS = 60_000_000


@dataclass(frozen=True)
class PictureRow:
    """One row of a panel. `draw` is given axes of this height, and of the width that was asked."""

    height: float
    below: float  # the room that its station numbers and caption need under the axes
    draw: Callable[[Axes], None]


class Panel(Protocol):
    """One half of a picture, which can be broken into rows of any width."""

    length: float  # if it were a single row
    row_height: float  # roughly, and with what stands under a row
    left: float  # the room that its scale needs beside the axes

    def rows(self, width: float) -> list[PictureRow]:
        """The panel in as few rows of this width as it takes."""


class Picture(Figure):
    """A figure that a notebook shows even if `matplotlib.pyplot` was never imported."""

    def _repr_png_(self) -> bytes:
        data = io.BytesIO()
        with style():
            self.savefig(data, format="png", dpi=self.dpi)
        return data.getvalue()


def compose(panels: Sequence[Panel], title: str, legend: Sequence[tuple[str, str]]) -> Picture:
    """Draw the panels one under another. `legend` has the text and the colour of each entry."""
    width = _row_width(panels)
    rows = [row for panel in panels for row in panel.rows(width)]
    left = _MARGIN + max(panel.left for panel in panels)
    page_width = left + width + _MARGIN
    title_size = min(max(12, width / 80), 12 * width / text_width(title, 12))
    columns, legend_height = _legend_shape([text for text, _ in legend], width)
    top = 2 * _MARGIN + title_size
    page_height = top + sum(row.height + row.below + _MARGIN for row in rows) + legend_height

    inches = page_width / POINTS, page_height / POINTS
    dpi = min(_DPI, math.sqrt(_MOST_PIXELS / math.prod(inches)))
    figure = Picture(inches, dpi)
    figure.set_layout_engine("none")  # whatever the user's settings say
    figure.suptitle(title, size=title_size, y=1 - _MARGIN / page_height)
    y = page_height - top
    for row in rows:
        y -= row.height
        place = left / page_width, y / page_height, width / page_width, row.height / page_height
        row.draw(figure.add_axes(place))
        y -= row.below + _MARGIN
    if legend:
        patches = [Patch(color=colour) for _, colour in legend]
        texts = [text for text, _ in legend]
        figure.legend(patches, texts, loc="lower center", ncols=columns, fontsize=_LEGEND_FONT)
    return figure


def _row_width(panels: Sequence[Panel]) -> float:
    longest = max(panel.length for panel in panels)
    if longest <= _LONGEST_SINGLE_ROW:
        return max(_NARROWEST, longest)
    area = sum(panel.length * panel.row_height for panel in panels)
    width = min(_WIDEST, max(_SHORTEST_BROKEN_ROW, math.sqrt(_SHAPE * area)))
    # A panel is not broken for the sake of a little width.
    nearly_fitting = [panel.length for panel in panels if panel.length <= 1.25 * width]
    return min(longest, max([width, *nearly_fitting]))


def _legend_shape(texts: Sequence[str], width: float) -> tuple[int, float]:
    """How many entries fit side by side, and the legend's height then."""
    if not texts:
        return 1, 0
    entry = max(text_width(text, _LEGEND_FONT) for text in texts) + 5 * _LEGEND_FONT
    columns = max(1, int(width / entry))
    return columns, _MARGIN + 1.6 * _LEGEND_FONT * math.ceil(len(texts) / columns)
