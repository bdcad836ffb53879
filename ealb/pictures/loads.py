"""The picture of the station loads against the cycle."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.patches import Rectangle

from ealb.pictures.palette import CHARACTER, FREE, INK, WIDEST, cells, centred, label, wrapped
from ealb_core.answers.balance import Balance
from ealb_core.answers.stations import multiple_stations, stations, zones
from ealb_core.model.instance import Enclave, Instance
from ealb_core.model.numbers import plain

_FONT = 8
_SMALLEST_FONT = 4
_NAME_COLUMNS = 16
_ROW = 1.25  # the height of a row of text, in font sizes


class _Box(NamedTuple):
    """An operation's share of the load of these stations."""

    id: str
    enclave: Enclave | None
    numbers: range
    bottom: float
    height: float


class Loads:
    """One bar a station, stacked in the order of work. `width` and `height` are in inches.

    A multiple station is one wide bar, as high as the load of each of its workers.
    """

    def __init__(self, instance: Instance, balance: Balance, colours: Mapping[str, str]) -> None:
        self.instance = instance
        self.colours = colours
        self.line = stations(instance, balance)
        self.multiple = multiple_stations(self.line)
        ops = instance.operations
        named = any(op.name for op in ops)
        widest = max(cells(label(text)) for op in ops for text in (op.id, op.zone or ""))
        self.columns = max(widest, _NAME_COLUMNS * named)
        column = max(0.42, self.columns * _FONT * CHARACTER + 0.15)
        self.width = min(WIDEST, max(7, 1 + column * len(self.line)))
        most = max(len(station.pieces) for station in self.line)
        self.height = min(12, max(3.4, 0.42 * most) * (1.4 if named else 1))

    def draw(self, axes: Axes, width: float) -> None:
        """Draw on axes that are about `width` inches wide."""
        cycle, count = float(self.instance.cycle), len(self.line)
        inches = 0.9 * (width - 1) / count  # of a bar
        font = min(_FONT, inches / (self.columns * CHARACTER))
        points = 72 * (self.height - 0.5) / (1.14 * cycle)  # for each unit of time
        patches = []
        for box in self._boxes():
            colour = self.colours[box.enclave.id] if box.enclave else FREE
            corner, across = (box.numbers[0] - 0.45, box.bottom), len(box.numbers) - 0.1
            patches.append(Rectangle(corner, across, box.height, fc=colour, ec=INK, lw=0.4))
            if (size := min(font, box.height * points)) >= _SMALLEST_FONT:
                columns = int(len(box.numbers) * inches / (size * CHARACTER))
                text = self._text(box.id, columns, int(box.height * points / (_ROW * size)))
                middle = corner[0] + across / 2, box.bottom + box.height / 2
                axes.text(*middle, text, size=size, ha="center", va=centred(text), in_layout=False)
        axes.add_collection(PatchCollection(patches, match_original=True))
        axes.axhline(cycle, color="#b3261e", linestyle="--", linewidth=1)
        self._mark_stations(axes, font)
        axes.set(xlim=(0.5, count + 0.5), ylim=(0, 1.14 * cycle), xlabel="station")
        axes.set_ylabel(f"load (dashed: cycle {plain(self.instance.cycle)})")
        shown = self.line[:: 1 + count // 400]
        ticks = ["\n".join([str(s.number), *map(label, zones(self.instance, s))]) for s in shown]
        axes.set_xticks([station.number for station in shown], ticks)

    def _boxes(self) -> Iterator[_Box]:
        joined = {number: m.numbers for m in self.multiple for number in m.numbers}
        for station in self.line:
            if station.number not in joined:
                alone = range(station.number, station.number + 1)
                for p in station.pieces:
                    yield _Box(p.id, p.enclave, alone, float(p.start), float(p.time))
            elif station.number == (numbers := joined[station.number])[0]:
                heights: dict[tuple[str, Enclave | None], float] = {}
                for p in (p for number in numbers for p in self.line[number - 1].pieces):
                    share = float(p.time) / len(numbers)
                    heights[p.id, p.enclave] = heights.get((p.id, p.enclave), 0) + share
                bottom = 0.0
                for (id, enclave), height in heights.items():
                    yield _Box(id, enclave, numbers, bottom, height)
                    bottom += height

    def _text(self, id: str, columns: int, rows: int) -> str:
        """The id, and as much of the name as there is room for."""
        name = self.instance.operations[self.instance.index[id]].name
        if name and rows > 1:
            return f"{label(id)}\n{wrapped(name, columns, rows - 1)}"
        room = columns - cells(label(id)) - 1
        return f"{label(id)} {wrapped(name, room, 1)}" if name and room > 3 else label(id)

    def _mark_stations(self, axes: Axes, font: float) -> None:
        """A bracket over each multiple station, and a word on each empty one."""
        cycle = float(self.instance.cycle)
        for multiple in self.multiple:
            left, right = multiple.numbers[0] - 0.3, multiple.numbers[-1] + 0.3
            heights = [cycle * share for share in (1.02, 1.05, 1.05, 1.02)]
            axes.plot([left, left, right, right], heights, color=INK, linewidth=1)
            text = f"{len(multiple.numbers)} workers"
            axes.text((left + right) / 2, cycle * 1.06, text, size=_FONT, ha="center", va="bottom")
        for station in self.line if font >= _SMALLEST_FONT else ():
            if not station.load:
                axes.text(station.number, cycle / 50, "empty", size=font, ha="center", rotation=90)
