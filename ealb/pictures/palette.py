"""The colours and the lettering that the loads and the precedence graph share."""

from matplotlib.colors import to_hex, to_rgb
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from compare.reporting.figures import COLOURS
from ealb.text import shortened, wrap
from ealb_core.model.instance import Enclave, Instance, Kind

FREE = "#e4e7eb"  # an operation that is in no enclave
INK = "#24292f"
THIN_INK = "#57606a"

POINTS = 72  # in an inch
FONT = 8.0  # points: the size of every operation's label, on a line of any length
LINE_HEIGHT = 1.25 * FONT
NAME_LENGTH = 80  # characters of an operation's name that may be drawn
_ID_WIDTH = 22  # characters


class EnclaveKey:
    """How a reader tells the enclaves apart.

    A few get a colour each, which the legend explains. If there are more than the eye can tell
    apart, the colour gives only the kind, and each member's label names its enclave.
    """

    def __init__(self, instance: Instance) -> None:
        self._by_kind = len(instance.enclaves) > len(COLOURS)
        entries = list(dict.fromkeys(map(self._entry, instance.enclaves)))
        if self._by_kind:
            entries.sort(key=lambda entry: entry[1])
        self._colours = dict(zip(entries, map(_pale, COLOURS), strict=False))

    @property
    def legend(self) -> list[tuple[str, str]]:
        """The text and the colour of each entry."""
        return [
            (f"{kind} enclave" if id is None else f"{label(id)} ({kind})", colour)
            for (id, kind), colour in self._colours.items()
        ]

    def colour(self, enclave: Enclave | None) -> str:
        """The colour of an operation in this enclave, or in none."""
        return self._colours[self._entry(enclave)] if enclave else FREE

    def tags(self, enclave: Enclave | None) -> list[str]:
        """What the label of an operation in this enclave must add to its colour."""
        return [f"[{label(enclave.id)}]"] if enclave and self._by_kind else []

    def _entry(self, enclave: Enclave) -> tuple[str | None, Kind]:
        return None if self._by_kind else enclave.id, enclave.kind


def label(text: str, most: int = _ID_WIDTH) -> str:
    """A user's id or name, cut to `most` characters."""
    return shortened(text, most)


def id_lines(id: str) -> list[str]:
    """An id, which is a whole description where a table has no other, in up to three lines."""
    return wrapped(id, _ID_WIDTH, 3)


def wrapped(text: str, width: int, most: int) -> list[str]:
    """A user's text in at most `most` lines of `width` characters. The last may end in "…"."""
    lines = wrap(label(text, NAME_LENGTH), width)
    if len(lines) <= most:
        return lines
    return [*lines[: most - 1], lines[most - 1] + "…"]


def text_width(text: str, size: float = FONT) -> float:
    """The width in points of the text's longest line, in the font that it will be drawn in."""
    font = FontProperties(size=size)
    measure = text_to_path.get_text_width_height_descent
    return max(float(measure(line, font, ismath=False)[0]) for line in text.split("\n"))


def text_height(text: str) -> float:
    """The height in points of a label."""
    return LINE_HEIGHT * (text.count("\n") + 1)


def centred(text: str) -> str:
    """The vertical alignment that puts the text in the middle of a box."""
    return "center" if "\n" in text else "center_baseline"


def _pale(colour: str) -> str:
    """Halfway to white, so that it can be written on."""
    red, green, blue = ((1 + part) / 2 for part in to_rgb(colour))
    return to_hex((red, green, blue))
