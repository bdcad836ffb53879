"""Pictures of a balance: `ealb.plot` and its two halves, and `ealb solve --plot`.

`loads` and `graph` each draw one half, in as many rows as the line needs, and `poster` puts the
rows on one page. `layers` asks Graphviz where the graph's boxes go. `palette` has what they share.
"""

from pathlib import Path

from matplotlib.figure import Figure

from compare.reporting.figures import style
from ealb.api.arguments import PathLike, valid_answer
from ealb.pictures.graph import ARROW, GraphPanel
from ealb.pictures.loads import LoadsPanel
from ealb.pictures.palette import NAME_LENGTH, EnclaveKey, label
from ealb.pictures.poster import Panel, compose
from ealb.text import count
from ealb_core.answers.balance import Balance
from ealb_core.answers.measures import measures
from ealb_core.answers.result import Result
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import plain
from instances.files.saving import replacing

_MOST_NAMED_TWICE = 100  # operations; with more, the graph leaves the names to the loads above it


def plot(instance: Instance, balance: Balance | Result, path: PathLike | None = None) -> Figure:
    """Draw the station loads above the precedence graph.

    The figure grows with the line, so that its text keeps its size, and a long line is broken
    into rows.

    Args:
        instance: The line that was balanced.
        balance: A balance, or a result that has one.
        path: Where to save the picture, if anywhere. The name ends in `.png`, `.svg` or `.pdf`.

    Returns:
        A Matplotlib figure, which a notebook shows. `matplotlib.pyplot` does not hold it, so it
        need not be closed.

    Raises:
        InputError: There is no valid balance of this line, the name has another ending, or the
            file cannot be written.

    Warns:
        InputWarning: No installed font has some character of a name.
    """
    return _figure(instance, balance, path, loads=True, graph=True)


def plot_loads(
    instance: Instance, balance: Balance | Result, path: PathLike | None = None
) -> Figure:
    """Draw each station's operations as a bar against the cycle: the upper half of `plot`.

    It takes, returns and raises what `plot` does.
    """
    return _figure(instance, balance, path, loads=True, graph=False)


def plot_graph(
    instance: Instance, balance: Balance | Result, path: PathLike | None = None
) -> Figure:
    """Draw the precedence graph, with its enclaves and stations: the lower half of `plot`.

    It takes, returns and raises what `plot` does. On its own, it has the operations' names however
    long the line is.
    """
    return _figure(instance, balance, path, loads=False, graph=True)


def picture_format(path: Path) -> str:
    """Return "png", "svg" or "pdf", by the name's ending. Raises InputError for any other."""
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("a picture's name should end in .png, .svg or .pdf", file=str(path))
    return path.suffix[1:].lower()


def _figure(
    instance: Instance, answer: Balance | Result, path: PathLike | None, *, loads: bool, graph: bool
) -> Figure:
    instance, balance = valid_answer(instance, answer)
    title, key = _title(instance, balance), EnclaveKey(instance)
    texts = [text for op in instance.operations for text in (op.id, op.name, op.zone or "")]
    texts += [enclave.id for enclave in instance.enclaves]
    with style([title, ARROW, *(label(text, NAME_LENGTH) for text in texts)]):
        panels: list[Panel] = []
        if loads:
            panels.append(LoadsPanel(instance, balance, key))
        if graph:
            names = not loads or len(instance.operations) <= _MOST_NAMED_TWICE
            panels.append(GraphPanel(instance, balance, key, names=names))
        figure = compose(panels, title, key.legend)
        if path is not None:
            kind = picture_format(Path(path))
            with replacing(Path(path)) as draft:
                figure.savefig(draft, format=kind, dpi=figure.dpi)
    return figure


def _title(instance: Instance, balance: Balance) -> str:
    stations = count(balance.stations(instance.cycle), "station")
    efficiency = measures(instance, balance).efficiency
    figures = f"{stations} at cycle {plain(instance.cycle)}, efficiency {efficiency:.1%}"
    return f"{label(instance.name, 60)}: {figures}" if instance.name else figures
