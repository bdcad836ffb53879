"""A layered layout of the precedence graph, by Graphviz's `dot`. Lengths are in points."""

import itertools
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pygraphviz

Point = tuple[float, float]
Arc = tuple[int, int]

_POINTS = 72
_CLEARANCE = 1.5  # round a box, which an arc may otherwise graze
_MOST_BOXES = 1200  # beyond this `dot` takes minutes
_THOROUGH = 2500  # boxes and layers crossed by arcs, up to which `dot` may take its time


@dataclass(frozen=True)
class GraphLayout:
    """Where each box's centre is. An arc is a chain of cubic Bézier curves, and then its tip."""

    width: float
    height: float
    centres: list[Point]
    arcs: dict[Arc, list[Point]]


def lay_out(sizes: Sequence[Point], layers: Sequence[int], arcs: Sequence[Arc]) -> GraphLayout:
    """Boxes of these sizes in these layers, left to right, and arcs that go round all boxes."""
    if len(sizes) > _MOST_BOXES:
        return _stacked(sizes, layers, arcs)
    gap = min(0.8, max(0.24, 3.5 / (max(layers) + 1)))  # inches; a small graph has room to spare
    graph = pygraphviz.AGraph(directed=True, rankdir="LR", nodesep=0.06, ranksep=gap)
    if len(sizes) + sum(layers[head] - layers[tail] for tail, head in arcs) > _THOROUGH:
        graph.graph_attr.update(nslimit=0.2, mclimit=0.2)
    graph.node_attr.update(shape="box", fixedsize="true", label="")
    graph.edge_attr.update(arrowsize=0.45)
    # Only numbers reach Graphviz, so no name of the user's can mean anything to it.
    members: list[list[object]] = [[f"layer{k}"] for k in range(max(layers) + 1)]
    for [anchor] in members:  # an unseen chain of one node a layer holds the layers in place
        graph.add_node(anchor, width=0.01, height=0.01)
    graph.add_edges_from([(a, b) for [a], [b] in itertools.pairwise(members)], style="invis")
    for node, (width, height) in enumerate(sizes):
        wide, high = (f"{(length + 2 * _CLEARANCE) / _POINTS:.3f}" for length in (width, height))
        graph.add_node(node, width=wide, height=high)
        members[layers[node]].append(node)
    for nodes in members:
        layer = graph.add_subgraph(rank="same")
        layer.add_nodes_from(nodes)
    graph.add_edges_from(arcs)
    graph.layout("dot")
    _, _, width, height = map(float, graph.graph_attr["bb"].split(","))
    centres = [_point(graph.get_node(node).attr["pos"]) for node in range(len(sizes))]
    routes = {arc: _route(graph.get_edge(*arc).attr) for arc in arcs}
    return GraphLayout(
        width, height, centres, {arc: route for arc, route in routes.items() if route}
    )


def _stacked(sizes: Sequence[Point], layers: Sequence[int], arcs: Sequence[Arc]) -> GraphLayout:
    """Plain columns, with only the arcs between neighbouring ones, which can meet no box."""
    wide, high = map(max, zip(*sizes, strict=True))
    column, row = wide + 24, high + 4
    filled: Counter[int] = Counter()
    centres = []
    for layer in layers:
        centres.append(((layer + 0.5) * column, (filled[layer] + 0.5) * row))
        filled[layer] += 1
    routes = {}
    for tail, head in arcs:
        if layers[head] == layers[tail] + 1:
            (x, y), (u, v) = centres[tail], centres[head]
            start, base, tip = (x + wide / 2, y), (u - wide / 2 - 4, v), (u - wide / 2, v)
            routes[tail, head] = [start, start, base, base, tip]
    return GraphLayout(len(filled) * column, max(filled.values()) * row, centres, routes)


def _route(attributes: Mapping[str, str | None]) -> list[Point]:
    """Graphviz writes the tip first, as `e,x,y`, and nothing for an arc that it cannot route."""
    points = [_point(word) for word in (attributes["pos"] or "").split()]
    return points[1:] + points[:1]


def _point(text: str) -> Point:
    *_, x, y = text.split(",")
    return float(x), float(y)
