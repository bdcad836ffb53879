"""The lower half of the picture: the precedence graph, with a band for each station.

The operations stand in layers from left to right, so every arrow points right. In a large graph
long arrows cannot be followed by eye, and none can lead from one row to the next. So a predecessor
that is far away is written in its successor's box, as "← 12, 40". Lengths are in points.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection, PathCollection, PolyCollection
from matplotlib.patches import FancyBboxPatch
from matplotlib.path import Path

from ealb.pictures.layers import GraphLayout, Point, lay_out
from ealb.pictures.palette import (
    FONT,
    INK,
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
from ealb.text import display_width
from ealb_core.answers.balance import Balance
from ealb_core.answers.restrictions import restrictions
from ealb_core.model.instance import Instance

ARROW = "←"

_NAME_WIDTH = 18  # characters
_MOST_TAGS = 4  # restrictions that are named in one box
_MOST_WRITTEN = 12  # predecessors that are named in one box
_MOST_IN_A_LAYER = 10
_FEW_CROSSINGS = 500  # layers crossed by all arcs together, up to which length is no fault
_LONGEST_ARROW = 8  # layers
_MOST_ARROWS = 6  # into one box
_GAPS = 17.0, 58.0  # the least and the most between layers
_MARGIN = 6.0
_BELOW = 30.0
_BAND_COLOUR = "#f3f5f7"


@dataclass(frozen=True)
class _Box:
    """An operation as it is shown in its row."""

    text: str
    size: Point
    arrows_from: list[int]
    has_written_predecessors: bool


class GraphPanel:
    """The precedence graph of a valid balance, as a `Panel` of the poster.

    Operations are known by their positions in the instance. Without `names` a box has only the id.
    """

    left = 0.0

    def __init__(
        self, instance: Instance, balance: Balance, key: EnclaveKey, *, names: bool
    ) -> None:
        self.instance, self.key = instance, key
        self.station_of = _first_stations(instance, balance)
        self.layers = _layers(instance, self.station_of)
        self.layer_of = {i: k for k, layer in enumerate(self.layers) for i in layer}
        self.labels = _labels(instance, key, names=names)
        arcs = ((j, i) for i, earlier in enumerate(instance.before) for j in earlier)
        self.is_small = sum(self.layer_of[i] - self.layer_of[j] for j, i in arcs) <= _FEW_CROSSINGS

        self.in_one_row = [self._boxes(k, 0) for k in range(len(self.layers))]
        self.length = 2 * _MARGIN + sum(map(_layer_width, self.in_one_row))
        heights = [sum(box.size[1] + 6 for box in layer.values()) for layer in self.in_one_row]
        self.row_height = _BELOW + max(heights) + sum(heights) / len(heights)

    def rows(self, width: float) -> list[PictureRow]:
        """The graph in rows that end with a station, unless one station is longer than a row."""
        found, first = [], 0
        while first < len(self.layers):
            layers = self.in_one_row if self.length <= width else self._fill_row(first, width)
            found.append(self._row(layers, width))
            first += len(layers)
        return found

    def _fill_row(self, first: int, width: float) -> list[dict[int, _Box]]:
        """The layers of the row that begins with layer `first`."""
        layers: list[dict[int, _Box]] = []
        room, of_whole_stations = width - 2 * _MARGIN, 0
        for k in range(first, len(self.layers)):
            if k > first and self._station_at(k) != self._station_at(k - 1):
                of_whole_stations = len(layers)
            boxes = self._boxes(k, first)
            room -= _layer_width(boxes)
            if room < 0 and layers:
                return layers[:of_whole_stations] or layers
            layers.append(boxes)
        return layers

    def _station_at(self, layer: int) -> int:
        return self.station_of[self.layers[layer][0]]

    def _boxes(self, layer: int, first: int) -> dict[int, _Box]:
        """The boxes of a layer, in a row that begins with layer `first`."""
        earliest = first if self.is_small else max(first, layer - _LONGEST_ARROW)
        boxes = {}
        for i in self.layers[layer]:
            before = self.instance.before[i]
            near = [j for j in before if self.layer_of[j] >= earliest]
            if not self.is_small:
                near = sorted(near, key=self.layer_of.__getitem__)[-_MOST_ARROWS:]
            far = [label(self.instance.operations[j].id) for j in before if j not in near]
            width = max(map(display_width, self.labels[i]))
            text = "\n".join([*self.labels[i], *_written(far, width)])
            size = 8 + text_width(text), 4 + text_height(text)
            boxes[i] = _Box(text, size, near, bool(far))
        return boxes

    def _row(self, layers: Sequence[Mapping[int, _Box]], width: float) -> PictureRow:
        boxes = {i: box for layer in layers for i, box in layer.items()}
        spare = width - 2 * _MARGIN - sum(map(_layer_width, layers))
        least, most = _GAPS
        gap = min(most, least + max(0, spare) / len(layers))
        arcs = [(j, i) for i, box in boxes.items() for j in box.arrows_from]
        sizes = {i: box.size for i, box in boxes.items()}
        layout = lay_out([list(layer) for layer in layers], sizes, arcs, gap)
        height = layout.height + 2 * _MARGIN
        return PictureRow(height, _BELOW, partial(self._draw, boxes, layout, width))

    def _draw(
        self, boxes: Mapping[int, _Box], layout: GraphLayout, width: float, axes: Axes
    ) -> None:
        indent = (width - layout.width) / 2 if self.length <= width else _MARGIN
        axes.set(xlim=(-indent, width - indent), ylim=(-_MARGIN, layout.height + _MARGIN))
        self._draw_bands(axes, boxes, layout)
        _draw_arrows(axes, layout.arrows)
        patches, colours = [], []
        for i, box in boxes.items():
            op, (x, y), (w, h) = self.instance.operations[i], layout.centres[i], box.size
            colours.append(
                self.key.colour(self.instance.enclave_of.get(op.id) if op.time else None)
            )
            patches.append(
                FancyBboxPatch((x - w / 2, y - h / 2), w, h, "round,pad=0,rounding_size=3")
            )
            axes.text(x, y, box.text, size=FONT, ha="center", va=centred(box.text))
        axes.add_collection(PatchCollection(patches, fc=colours, ec=INK, lw=0.5), autolim=False)
        caption = "station"
        if any(box.has_written_predecessors for box in boxes.values()):
            caption += f" ({ARROW} in a box names predecessors that have no arrow)"
        axes.set_xlabel(caption, size=9)
        axes.set_yticks([])
        axes.spines["left"].set_visible(False)

    def _draw_bands(self, axes: Axes, boxes: Mapping[int, _Box], layout: GraphLayout) -> None:
        """Shade every other station, and put the stations' numbers under them."""
        edges: dict[int, list[float]] = {}
        for i, box in boxes.items():
            x, half = layout.centres[i][0], box.size[0] / 2
            edges.setdefault(self.station_of[i], []).extend((x - half, x + half))
        numbers = sorted(edges)
        between = ((max(edges[a]) + min(edges[b])) / 2 for a, b in itertools.pairwise(numbers))
        bands = list(itertools.pairwise([-_MARGIN, *between, layout.width + _MARGIN]))
        for left, right in bands[::2]:
            axes.axvspan(left, right, color=_BAND_COLOUR, linewidth=0, zorder=0)
        axes.set_xticks([sum(band) / 2 for band in bands], map(str, numbers), weight="bold")
        axes.tick_params(labelsize=FONT)


def _layer_width(boxes: Mapping[int, _Box]) -> float:
    """With the least gap after it."""
    return max(box.size[0] for box in boxes.values()) + _GAPS[0]


def _labels(instance: Instance, key: EnclaveKey, *, names: bool) -> list[list[str]]:
    """The lines of each operation's box: its id, its name, its enclave and its restrictions."""
    tags: dict[str, list[str]] = {op.id: [] for op in instance.operations}
    for kind, text, ids in restrictions(instance):
        for id in ids:
            tags[id].append(f"[{kind} {label(text)}]")
    found = []
    for op in instance.operations:
        lines = id_lines(op.id)
        if names:
            lines += wrapped(op.name, _NAME_WIDTH, 3)
        if op.time:
            lines += key.tags(instance.enclave_of.get(op.id))
        lines += tags[op.id][:_MOST_TAGS]
        if len(tags[op.id]) > _MOST_TAGS:
            lines.append(f"[{len(tags[op.id]) - _MOST_TAGS} more]")
        found.append(lines)
    return found


def _written(ids: Sequence[str], width: int) -> list[str]:
    """The lines that name these predecessors, in a box that is `width` characters wide so far."""
    if not ids:
        return []
    items = list(ids[:_MOST_WRITTEN])
    if len(ids) > _MOST_WRITTEN:
        items.append(f"{len(ids) - _MOST_WRITTEN} more")
    lines = [f"{ARROW} {items[0]}"]
    for item in items[1:]:  # not by `wrap`, which could break an id in two
        lines[-1] += ","
        if display_width(f"{lines[-1]} {item}") <= max(width, 8):
            lines[-1] += f" {item}"
        else:
            lines.append(item)
    return lines


def _first_stations(instance: Instance, balance: Balance) -> list[int]:
    """A milestone, which the balance need not place, goes with its latest predecessor."""
    start = {p.id: p.start for p in balance}
    found = [1] * len(instance.operations)
    for i in instance.order:
        op = instance.operations[i]
        own = int(start[op.id] // instance.cycle) + 1 if op.time else 1
        found[i] = max([own, *(found[j] for j in instance.before[i])])
    return found


def _layers(instance: Instance, station_of: Sequence[int]) -> list[list[int]]:
    """The operations of each layer, by station and then by the longest chain to them within it.

    No two operations of a layer are related, so one that would be too high is simply split.
    """
    depth = [0] * len(station_of)
    groups: dict[tuple[int, int], list[int]] = {}
    for i in instance.order:
        inside = (depth[j] + 1 for j in instance.before[i] if station_of[j] == station_of[i])
        depth[i] = max(inside, default=0)
        groups.setdefault((station_of[i], depth[i]), []).append(i)
    return [
        group[k : k + _MOST_IN_A_LAYER]
        for _, group in sorted(groups.items())
        for k in range(0, len(group), _MOST_IN_A_LAYER)
    ]


def _draw_arrows(axes: Axes, routes: Sequence[Sequence[Point]]) -> None:
    curves = [Path(r[:-1], [Path.MOVETO, *[Path.CURVE4] * (len(r) - 2)]) for r in routes]
    heads = [_arrowhead(*route[-2:]) for route in routes]
    axes.add_collection(PathCollection(curves, fc="none", ec=THIN_INK, lw=0.6), autolim=False)
    axes.add_collection(PolyCollection(heads, fc=THIN_INK, lw=0), autolim=False)


def _arrowhead(base: Point, tip: Point) -> list[Point]:
    (x, y), (dx, dy) = base, (0.35 * (tip[0] - base[0]), 0.35 * (tip[1] - base[1]))
    return [tip, (x - dy, y + dx), (x + dy, y - dx)]
