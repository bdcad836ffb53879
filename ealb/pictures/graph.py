"""The precedence graph, in layers from left to right, with a band for each station."""

import itertools
from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PatchCollection, PathCollection, PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.patches import FancyBboxPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from ealb.pictures.layers import Arc, Point, lay_out
from ealb.pictures.palette import FREE, INK, WIDEST, centred, label, wrapped
from ealb_core.answers.balance import Balance
from ealb_core.answers.restrictions import restrictions
from ealb_core.model.instance import Instance

_FONT = 8.0
_NAME_COLUMNS = 16
_MOST_TAGS = 4  # restrictions that are named in one box
_MARGIN = 6.0  # points
_ARC_COLOUR = "#57606a"
_TALLEST = 40.0  # inches
_FRAME = 0.6  # inches of the figure's width that are outside the axes
_MOST_CROSSED = 6000  # layers, by all arcs together; more are a smear, and take minutes to lay out


class GraphPicture:
    """Every arc points right, and none touches a label. `width` and `height` are in inches."""

    def __init__(self, instance: Instance, balance: Balance, colours: Mapping[str, str]) -> None:
        self.instance = instance
        self.colours = colours
        self.stations = _first_stations(instance, balance)
        self.layers = _layers(instance, self.stations)
        self.labels = _labels(instance)
        self.sizes = [_box_size(text) for text in self.labels]
        self.arcs = [(j, i) for i, earlier in enumerate(instance.before) for j in earlier]
        self.layout = lay_out(self.sizes, self.layers, _shortest(self.arcs, self.layers))
        width, height = ((n + 2 * _MARGIN) / 72 for n in (self.layout.width, self.layout.height))
        self.scale = min(1, (WIDEST - 1) / width, _TALLEST / height)
        self.width = max(7, _FRAME + self.scale * width)
        self.height = max(1.2, self.scale * height)

    def draw(self, axes: Axes, width: float) -> None:
        """Draw on axes that are about `width` inches wide."""
        layout = self.layout
        # Spare room goes round the graph, which is not stretched.
        across, up = (72 * inches / self.scale for inches in (width - _FRAME, self.height))
        axes.set_xlim((layout.width - across) / 2, (layout.width + across) / 2)
        axes.set_ylim((layout.height - up) / 2, (layout.height + up) / 2)
        self._draw_bands(axes)
        self._draw_arcs(axes)
        boxes = []
        for op, text, (x, y), (w, h) in zip(
            self.instance.operations, self.labels, layout.centres, self.sizes, strict=True
        ):
            enclave = self.instance.enclave_of.get(op.id)
            colour = self.colours[enclave.id] if enclave and op.time else FREE
            corner = x - w / 2, y - h / 2
            boxes.append(FancyBboxPatch(corner, w, h, "round,pad=0,rounding_size=3", fc=colour))
            axes.add_artist(_Label(x, y, text, ha="center", va=centred(text), in_layout=False))
        colours = [box.get_facecolor() for box in boxes]
        axes.add_collection(PatchCollection(boxes, fc=colours, ec=INK, lw=0.5), autolim=False)
        drawn, total = len(layout.arcs), len(self.arcs)
        note = f" (only the shortest {drawn:,} of {total:,} relations are drawn)" * (drawn < total)
        axes.set(yticks=[], xlabel=f"station{note}")
        axes.spines["left"].set_visible(False)

    def _draw_bands(self, axes: Axes) -> None:
        edges: dict[int, list[float]] = {}
        for number, (x, _), (w, _) in zip(
            self.stations, self.layout.centres, self.sizes, strict=True
        ):
            edges.setdefault(number, []).extend((x - w / 2, x + w / 2))
        numbers = sorted(edges)
        between = ((max(edges[a]) + min(edges[b])) / 2 for a, b in itertools.pairwise(numbers))
        bands = list(itertools.pairwise([-_MARGIN, *between, self.layout.width + _MARGIN]))
        for left, right in bands[::2]:
            axes.axvspan(left, right, color="#f3f5f7", linewidth=0, zorder=0)
        every = 1 + len(bands) // 300
        axes.set_xticks([sum(band) / 2 for band in bands[::every]], map(str, numbers[::every]))

    def _draw_arcs(self, axes: Axes) -> None:
        routes = self.layout.arcs.values()
        curves = [Path(r[:-1], [Path.MOVETO, *[Path.CURVE4] * (len(r) - 2)]) for r in routes]
        heads = [_arrowhead(*route[-2:]) for route in routes]
        axes.add_collection(PathCollection(curves, fc="none", ec=_ARC_COLOUR, lw=0.6), False)
        axes.add_collection(PolyCollection(heads, fc=_ARC_COLOUR, lw=0), False)


class _Label(Text):
    """Text that shrinks with its box when the axes are smaller than the layout."""

    def draw(self, renderer: RendererBase) -> None:
        left, right = self.get_transform().transform([(0, 0), (1, 1)])
        scale = float(min(right - left)) / float(renderer.points_to_pixels(1))  # type: ignore[arg-type]
        self.set_fontsize(max(1, _FONT * min(1.25, scale)))
        super().draw(renderer)


def _labels(instance: Instance) -> list[str]:
    """Each operation's id, above its name and its restrictions."""
    tags: dict[str, list[str]] = {}
    for kind, text, ids in restrictions(instance):
        for id in ids:
            tags.setdefault(id, []).append(f"[{kind} {label(text)}]")
    found = []
    for op in instance.operations:
        name = [wrapped(op.name, _NAME_COLUMNS, 2)] if op.name else []
        own = tags.get(op.id, [])
        more = [f"[{len(own) - _MOST_TAGS} more]"] * (len(own) > _MOST_TAGS)
        found.append("\n".join([label(op.id), *name, *own[:_MOST_TAGS], *more]))
    return found


def _box_size(text: str) -> Point:
    font, rows = FontProperties(size=_FONT), text.split("\n")
    width = max(text_to_path.get_text_width_height_descent(row, font, False)[0] for row in rows)
    return 8 + width, (0.55 + 1.25 * len(rows)) * _FONT


def _first_stations(instance: Instance, balance: Balance) -> list[int]:
    """A milestone, which the balance need not place, goes with its latest predecessor."""
    start = {p.id: p.start for p in balance}
    found = [1] * len(instance.operations)
    for i in instance.order:
        op = instance.operations[i]
        own = int(start[op.id] // instance.cycle) + 1 if op.time else 1
        found[i] = max([own, *(found[j] for j in instance.before[i])])
    return found


def _layers(instance: Instance, stations: Sequence[int]) -> list[int]:
    """Each station has as many layers as the longest chain within it."""
    places = [(station, 0) for station in stations]
    for i in instance.order:
        inside = (places[j][1] + 1 for j in instance.before[i] if stations[j] == stations[i])
        places[i] = stations[i], max(inside, default=0)
    number = {place: k for k, place in enumerate(sorted(set(places)))}
    return [number[place] for place in places]


def _shortest(arcs: Sequence[Arc], layers: Sequence[int]) -> list[Arc]:
    """All the arcs, or in a very large graph as many of the shortest as can be laid out."""
    spans = sorted((layers[head] - layers[tail], tail, head) for tail, head in arcs)
    totals = itertools.accumulate(span for span, _, _ in spans)
    return [
        (t, h) for (_, t, h), total in zip(spans, totals, strict=True) if total <= _MOST_CROSSED
    ]


def _arrowhead(base: Point, tip: Point) -> list[Point]:
    (x, y), (dx, dy) = base, (0.35 * (tip[0] - base[0]), 0.35 * (tip[1] - base[1]))
    return [tip, (x - dy, y + dx), (x + dy, y - dx)]
