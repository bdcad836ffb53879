"""The picture of the paper's search tree: `ealb.plot_search`, and `ealb solve --tree`.

Stages run from left to right. Each leaf has a row of its own, and says why it has no children.
"""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from bnb import paper
from bnb.paper.tree import TreeNode, search_tree
from compare.reporting.figures import style
from compare.solvers import registry
from ealb.api.arguments import PathLike, expect
from ealb.pictures import picture_format
from ealb.pictures.palette import FONT, FREE, INK, POINTS, THIN_INK, label, text_width
from ealb.pictures.poster import Picture
from ealb_core.answers.result import Objective, choice
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.solving.attempt import Attempt, Options
from ealb_core.solving.feasibility import why_infeasible
from instances.files.saving import replacing

_COLOURS = {
    "expanded": FREE,
    "dominated": "#f6c9a8",
    "fathomed": "#e6bcd3",
    "incumbent": "#8fd6c0",
    "other": "white",
}
_ROW, _GAP, _MARGIN, _BAND = 29.0, 26.0, 10.0, 30.0  # points; a band holds the title or the legend
_LEAST_WIDTH = 6 * POINTS
_DPI = 130


def plot_search(
    instance: Instance,
    solver: str = "bnb",
    objective: Objective | str = "stations",
    path: PathLike | None = None,
) -> Figure:
    """Run the paper's search on a small line, and draw its tree with the eliminated states marked.

    Args:
        instance: The line. States are numbered as in its trace.
        solver: `bnb` with any of its keys, such as `bnb:rule=dfllb,steps=20`.
        objective: `stations` or `time`.
        path: Where to save the picture, if anywhere. The name ends in `.png`, `.svg` or `.pdf`.

    Raises:
        InputError: The solver is not `bnb`, the line has restrictions or no balance, the search
            takes no step or has more than 300 states, or the file cannot be written.
    """
    expect(instance, Instance, "ealb.read gives one")
    nodes = _search(instance, solver, choice(Objective, objective))
    title = ": ".join(filter(None, [label(instance.name, 40), f"the search of {solver}"]))
    with style([title, *(node.operation for node in nodes)]):
        figure = _draw(nodes, title)
        if path is not None:
            kind = picture_format(Path(path))
            with replacing(Path(path)) as draft:
                figure.savefig(draft, format=kind, dpi=figure.dpi)
    return figure


def _search(instance: Instance, spec: str, objective: Objective) -> list[TreeNode]:
    solver = registry.load(spec)
    if solver.name != "bnb":
        raise InputError("the tree is that of the paper's algorithm; choose the solver bnb")
    if objective is Objective.CYCLE or instance.cycle is None:
        raise InputError("objective cycle has a tree for each cycle tried; give one cycle")
    if reason := paper.refusal(instance) or why_infeasible(instance):
        raise InputError(f"there is no search to draw: {reason}")
    nodes = search_tree(Attempt(instance, Options(objective)), paper.settings(solver.params))
    if not nodes:
        raise InputError("there is no search to draw, as it takes no step")
    return nodes


def _draw(nodes: Sequence[TreeNode], title: str) -> Picture:
    children: list[list[int]] = [[] for _ in nodes]
    for number, node in enumerate(nodes):
        if node.parent is not None:
            children[node.parent].append(number)
    places = _places(children)
    texts = [_text(number, node) for number, node in enumerate(nodes)]
    notes = ["" if children[number] else _note(node) for number, node in enumerate(nodes)]
    box = max(map(text_width, texts)) + 10
    centres = [(_MARGIN + box / 2 + x * (box + _GAP), _BAND + (y + 0.5) * _ROW) for x, y in places]
    ends = [x + box / 2 + 4 + text_width(note) for (x, _), note in zip(centres, notes, strict=True)]
    width = max(_LEAST_WIDTH, max(ends) + _MARGIN, text_width(title, 12) + _MARGIN)
    height = max(y for _, y in centres) + _ROW / 2 + _BAND

    figure = Picture((width / POINTS, height / POINTS), _DPI)
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    axes.text(width / 2, _BAND / 2, title, size=12, ha="center", va="center")
    for node, (x, y), text, note in zip(nodes, centres, texts, notes, strict=True):
        if node.parent is not None:
            left, top = centres[node.parent]
            bend = left + (box + _GAP) / 2
            axes.plot([left, bend, bend, x], [top, top, y, y], color=THIN_INK, lw=0.7, zorder=1)
        _draw_box(axes, x, y, box, text, _COLOURS[_kind(node)])
        axes.text(x + box / 2 + 4, y, note, size=FONT, color=THIN_INK, va="center")
    kinds = [kind for kind in _COLOURS if kind != "other" and kind in map(_kind, nodes)]
    patches = [Patch(facecolor=_COLOURS[kind], edgecolor=THIN_INK, lw=0.6) for kind in kinds]
    figure.legend(patches, kinds, loc="lower center", ncols=len(kinds))
    return figure


def _draw_box(axes: Axes, x: float, y: float, width: float, text: str, colour: str) -> None:
    height = _ROW - 5
    axes.bar(x, height, width, y - height / 2, color=colour, ec=THIN_INK, lw=0.6, zorder=2)
    axes.text(x, y, text, size=FONT, color=INK, ha="center", va="center", zorder=3)


def _places(children: Sequence[Sequence[int]]) -> list[tuple[int, float]]:
    """Each state's stage and row. A parent stands midway between its first and its last child."""
    places = [(0, 0.0)] * len(children)
    leaves = 0

    def place(number: int, stage: int) -> float:
        nonlocal leaves
        rows = [place(child, stage + 1) for child in children[number]]
        if not rows:
            rows = [leaves]
            leaves += 1
        places[number] = stage, (rows[0] + rows[-1]) / 2
        return places[number][1]

    place(0, 0)
    return places


def _text(number: int, node: TreeNode) -> str:
    name = f"#{number}  +{node.operation}" if node.operation else f"#{number}"
    step = f"  step {node.step}" if node.step else ""
    return f"{name}{step}\n{node.figures}"


def _kind(node: TreeNode) -> str:
    if node.dominated_by is not None:
        return "dominated"
    if node.fathomed_by is not None:
        return "fathomed"
    if node.incumbent:
        return "incumbent"
    return "expanded" if node.step else "other"


def _note(node: TreeNode) -> str:
    """Why a state has no children."""
    if node.dominated_by is not None:
        return f"dominated by #{node.dominated_by} {node.equation}"
    if node.fathomed_by is not None:
        return f"fathomed by #{node.fathomed_by} {node.equation}"
    if node.complete:
        return "new incumbent" if node.incumbent else "complete, and no better"
    return "dead end (25)" if node.step else "still on the list"
