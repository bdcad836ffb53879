"""The upper half of the picture: a bar for each station, stacked in the order of work.

On a short line each operation's label stands inside its part of the bar. If some label would not
fit there, the bars are narrow and all labels stand beside them, each with a line to its part.
Lengths are in points, but for those of the bars, which are in the line's unit of time.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import Rectangle

from ealb.pictures.palette import (
    FONT,
    INK,
    LINE_HEIGHT,
    POINTS,
    THIN_INK,
    EnclaveKey,
    centred,
    id_lines,
    label,
    text_height,
    text_width,
    wrapped,
)
from ealb.pictures.poster import PictureRow
from ealb_core.answers.balance import Balance
from ealb_core.answers.stations import Station, multiple_stations, stations, zones
from ealb_core.model.instance import Enclave, Instance
from ealb_core.model.numbers import plain

_SHORT_LINE = 60  # operations
# How high the cycle is drawn.
_LOWEST_ON_A_SHORT_LINE, _LOWEST_ON_A_LONG_LINE = 3 * POINTS, 1.5 * POINTS
_HIGHEST_FOR_LABELS_INSIDE = 6 * POINTS
_HEADROOM = 22.0  # over the cycle, for the bracket of a multiple station
_WIDE_BAR = 0.9  # of its column
_NARROW_BAR, _LEADER, _GAP = 18.0, 9.0, 6.0  # with labels beside: bar, line to label, next bar
_NAME_WIDTH_INSIDE, _NAME_WIDTH_BESIDE = 20, 28  # characters
_MOST_LABELS = 150  # on one bar
_CYCLE_COLOUR = "#b3261e"


@dataclass(frozen=True)
class _BarPart:
    """An operation's share of a bar."""

    id: str
    enclave: Enclave | None
    bottom: float
    height: float


@dataclass(frozen=True)
class _Bar:
    """One station, or a multiple station as one wide bar as high as each worker's load."""

    numbers: range
    parts: list[_BarPart]


class LoadsPanel:
    """The loads of a valid balance against the cycle, as a `Panel` of the poster."""

    def __init__(self, instance: Instance, balance: Balance, key: EnclaveKey) -> None:
        self.instance, self.key, self.cycle = instance, key, float(instance.cycle)
        self.line = stations(instance, balance)
        self.bars = list(_bars(self.line))
        self.ticks = [
            "\n".join([str(s.number), *map(label, zones(instance, s))]) for s in self.line
        ]

        parts = [part for bar in self.bars for part in bar.parts]
        self.labels = {part.id: self._label_inside(part) for part in parts}
        needed = max(text_height(self.labels[p.id]) * self.cycle / p.height for p in parts)
        is_short = len(instance.operations) <= _SHORT_LINE
        self.inside = is_short and needed <= _HIGHEST_FOR_LABELS_INSIDE
        if self.inside:
            column = (_GAP + max(map(text_width, self.labels.values()))) / _WIDE_BAR
        else:
            self.labels = {part.id: self._label_beside(part) for part in parts}
            lists = ([self.labels[part.id] for part in _labelled(bar)] for bar in self.bars)
            needed = max(sum(map(text_height, texts)) for texts in lists)
            column = _NARROW_BAR + _LEADER + _GAP + max(map(text_width, self.labels.values()))
        lowest = _LOWEST_ON_A_SHORT_LINE if is_short else _LOWEST_ON_A_LONG_LINE
        self.cycle_height = max(lowest, needed)
        self.column = max(column, 30, _GAP + max(map(text_width, self.ticks)))

        self.below = 20 + max(map(text_height, self.ticks))
        self.length = self.column * len(self.line)
        self.row_height = self.cycle_height + _HEADROOM + self.below
        self.left = 30 + text_width(f"{self.cycle:.4g}" if self.cycle < 10 else f"{self.cycle:.0f}")

    def rows(self, width: float) -> list[PictureRow]:
        """The stations in rows of equal length, but for the last. All have the same scale."""
        count = len(self.line)
        fitting = count if self.length <= width else max(1, int(width / self.column))
        in_a_row = math.ceil(count / math.ceil(count / fitting))
        height = self.cycle_height + _HEADROOM
        return [
            PictureRow(height, self.below, partial(self._draw, range(n, n + in_a_row), width))
            for n in range(1, count + 1, in_a_row)
        ]

    def _label_inside(self, part: _BarPart) -> str:
        name = self.instance.operations[self.instance.index[part.id]].name
        lines = [*id_lines(part.id), *wrapped(name, _NAME_WIDTH_INSIDE, 3)]
        return "\n".join([*lines, *self.key.tags(part.enclave)])

    def _label_beside(self, part: _BarPart) -> str:
        name = self.instance.operations[self.instance.index[part.id]].name
        first = " ".join([part.id, *self.key.tags(part.enclave)])
        return "\n   ".join(wrapped(f"{first}  {name}", _NAME_WIDTH_BESIDE, 3))

    def _draw(self, numbers: range, width: float, axes: Axes) -> None:
        """Draw these stations. Station k has the column from k - 0.5 to k + 0.5."""
        point = len(numbers) / width  # in columns
        share = self._bar_share(width / len(numbers))
        axes.axhline(self.cycle, color=_CYCLE_COLOUR, linestyle="--", linewidth=1)
        patches, leaders = [], []
        for bar in self.bars:
            here = range(max(bar.numbers.start, numbers.start), min(bar.numbers.stop, numbers.stop))
            if not here:
                continue
            left, right = here[0] - _WIDE_BAR / 2, here[-1] - _WIDE_BAR / 2 + share
            for part in bar.parts:
                colour = self.key.colour(part.enclave)
                patches.append(Rectangle((left, part.bottom), right - left, part.height, fc=colour))
            if self.inside:
                self._write_inside(axes, bar, (left + right) / 2)
            else:
                leaders += self._write_beside(axes, bar, right, point)
            self._mark(axes, bar, left, right)
        colours = [patch.get_facecolor() for patch in patches]
        axes.add_collection(PatchCollection(patches, fc=colours, ec=INK, lw=0.4), autolim=False)
        axes.add_collection(LineCollection(leaders, color=THIN_INK, lw=0.4), autolim=False)
        self._draw_scales(axes, numbers, share)

    def _bar_share(self, column: float) -> float:
        """The bar's share of a column this wide. A narrow bar grows into spare room."""
        if self.inside:
            return _WIDE_BAR
        return min(0.6, (_NARROW_BAR + 0.7 * max(0, column - self.column)) / column)

    def _write_inside(self, axes: Axes, bar: _Bar, x: float) -> None:
        for part in bar.parts:
            text, y = self.labels[part.id], part.bottom + part.height / 2
            axes.text(x, y, text, size=FONT, ha="center", va=centred(text))

    def _write_beside(
        self, axes: Axes, bar: _Bar, right: float, point: float
    ) -> list[list[tuple[float, float]]]:
        """Write the labels to the right of a bar, and return the lines that lead to them."""
        parts = _labelled(bar)
        texts = [self.labels[part.id] for part in parts]
        middles = [part.bottom + part.height / 2 for part in parts]
        heights = [text_height(text) * self.cycle / self.cycle_height for text in texts]
        leaders = []
        for text, middle, y in zip(
            texts, middles, _spread(middles, heights, self.cycle), strict=True
        ):
            axes.text(right + _LEADER * point, y, text, size=FONT, va=centred(text))
            leaders.append([(right, middle), (right + (_LEADER - 2) * point, y)])
        return leaders

    def _mark(self, axes: Axes, bar: _Bar, left: float, right: float) -> None:
        """A bracket over a multiple station, and a word on an empty one."""
        middle, point = (left + right) / 2, self.cycle / self.cycle_height
        if len(bar.numbers) > 1:
            heights = [self.cycle + point * above for above in (3, 8, 8, 3)]
            axes.plot([left, left, right, right], heights, color=INK, linewidth=1)
            text = f"{len(bar.numbers)} workers"
            axes.text(middle, self.cycle + 9 * point, text, size=FONT, ha="center", va="bottom")
        elif not bar.parts:
            axes.text(middle, LINE_HEIGHT * point, "empty", size=FONT, ha="center", rotation=90)

    def _draw_scales(self, axes: Axes, numbers: range, share: float) -> None:
        top = self.cycle * (1 + _HEADROOM / self.cycle_height)
        axes.set(xlim=(numbers.start - 0.5, numbers.stop - 0.5), ylim=(0, top))
        ticks = self.ticks[numbers.start - 1 : numbers.stop - 1]
        axes.set_xticks(
            [n + (share - _WIDE_BAR) / 2 for n in numbers[: len(ticks)]], ticks, weight="bold"
        )
        axes.tick_params(labelsize=FONT)
        caption = "station"
        if any(len(bar.parts) > _MOST_LABELS for bar in self.bars):
            caption += f" (only the {_MOST_LABELS} longest operations of each are named)"
        axes.set_xlabel(caption, size=9)
        axes.set_ylabel(f"load (dashed: cycle {plain(self.instance.cycle)})", size=FONT)


def _bars(line: Sequence[Station]) -> Iterator[_Bar]:
    """The bars of a line. A milestone has no part in one."""
    joined = {number: m.numbers for m in multiple_stations(line) for number in m.numbers}
    for station in line:
        numbers = joined.get(station.number, range(station.number, station.number + 1))
        if station.number != numbers.start:
            continue
        pieces = [p for number in numbers for p in line[number - 1].pieces if p.time]
        if len(numbers) == 1:
            parts = [_BarPart(p.id, p.enclave, float(p.start), float(p.time)) for p in pieces]
            yield _Bar(numbers, parts)
            continue
        shares: dict[tuple[str, Enclave | None], float] = {}
        for p in pieces:
            shares[p.id, p.enclave] = shares.get((p.id, p.enclave), 0) + float(p.time) / len(
                numbers
            )
        parts, bottom = [], 0.0
        for (id, enclave), height in shares.items():
            parts.append(_BarPart(id, enclave, bottom, height))
            bottom += height
        yield _Bar(numbers, parts)


def _labelled(bar: _Bar) -> list[_BarPart]:
    """The parts that get a label, from the bottom up: all, or the highest of very many."""
    highest = sorted(bar.parts, key=lambda part: -part.height)[:_MOST_LABELS]
    return sorted(highest, key=lambda part: part.bottom)


def _spread(wanted: Sequence[float], heights: Sequence[float], top: float) -> list[float]:
    """The middles of labels of these heights, near those `wanted`, apart, and from 0 to `top`.

    Each label is pushed up by the one under it, and then down by the one over it.
    """
    middles, floor = [], 0.0
    for middle, height in zip(wanted, heights, strict=True):
        middles.append(max(middle, floor + height / 2))
        floor = middles[-1] + height / 2
    ceiling = top
    for k in reversed(range(len(middles))):
        middles[k] = min(middles[k], ceiling - heights[k] / 2)
        ceiling = middles[k] - heights[k] / 2
    return middles
