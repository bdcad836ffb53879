"""Where the boxes and arrows of one row of the precedence graph go, as Graphviz's `dot` finds it.

`graph` decides what is in the row and in which layer; `dot` only orders each layer and routes the
arrows. Lengths are in points.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pygraphviz

from ealb.pictures.palette import POINTS

Point = tuple[float, float]
Arc = tuple[int, int]  # the positions of a predecessor and its successor in the instance

_CLEARANCE = 1.5  # round a box, which an arrow may otherwise graze
_THOROUGH = 1500  # boxes and arrows, up to which `dot` may take its time


@dataclass(frozen=True)
class GraphLayout:
    """Where each box's centre is. An arrow is a chain of cubic Bézier curves, and then its tip."""

    width: float
    height: float
    centres: dict[int, Point]
    arrows: list[list[Point]]


def lay_out(
    layers: Sequence[Sequence[int]], sizes: Mapping[int, Point], arcs: Sequence[Arc], gap: float
) -> GraphLayout:
    """Place boxes of these sizes in layers from left to right, `gap` apart.

    Each arc must lead to a later layer. Its arrow goes round all boxes.
    """
    ranksep = (gap - 2 * _CLEARANCE) / POINTS
    graph = pygraphviz.AGraph(directed=True, rankdir="LR", nodesep=0.05, ranksep=ranksep)
    # Asked for a row one inch high, `dot` makes it as low as it can, and does not let it drift.
    graph.graph_attr.update(ratio="compress", size="1000,1")
    if len(sizes) + len(arcs) > _THOROUGH:
        graph.graph_attr.update(nslimit=0.2, mclimit=0.2)
    graph.node_attr.update(shape="box", fixedsize="true", label="")
    graph.edge_attr.update(arrowsize=0.45)
    # Only numbers reach Graphviz, so no name of the user's can mean anything to it.
    anchors = [f"layer{k}" for k in range(len(layers))]  # an unseen chain holds the layers in place
    graph.add_nodes_from(anchors, width=0.01, height=0.01)
    graph.add_edges_from(itertools.pairwise(anchors), style="invis", weight=0)
    for box, size in sizes.items():
        wide, high = (f"{(length + 2 * _CLEARANCE) / POINTS:.3f}" for length in size)
        graph.add_node(box, width=wide, height=high)
    for anchor, boxes in zip(anchors, layers, strict=True):
        graph.add_subgraph(rank="same").add_nodes_from([anchor, *boxes])
    graph.add_edges_from(arcs)
    graph.layout("dot")
    _, _, width, height = map(float, graph.graph_attr["bb"].split(","))
    centres = {box: _point(graph.get_node(box).attr["pos"]) for box in sizes}
    arrows = [
        _route(graph.get_edge(*arc).attr["pos"]) or _straight(arc, centres, sizes) for arc in arcs
    ]
    return GraphLayout(width, height, centres, arrows)


def _route(position: str | None) -> list[Point]:
    """Graphviz writes the tip first, as `e,x,y`, and nothing for an arc that it cannot route."""
    points = [_point(word) for word in (position or "").split()]
    return points[1:] + points[:1]


def _straight(arc: Arc, centres: Mapping[int, Point], sizes: Mapping[int, Point]) -> list[Point]:
    """An arrow that may pass behind other boxes, which is better than none."""
    tail, head = arc
    start = centres[tail][0] + sizes[tail][0] / 2, centres[tail][1]
    tip = centres[head][0] - sizes[head][0] / 2, centres[head][1]
    base = tip[0] - 4, tip[1]
    return [start, start, base, base, tip]


def _point(text: str) -> Point:
    *_, x, y = text.split(",")
    return float(x), float(y)
