"""Colours and labels that both pictures share."""

import itertools
import textwrap
import unicodedata

from matplotlib.colors import to_hex, to_rgb

from compare.reporting.figures import COLOURS
from ealb_core.model.errors import printable
from ealb_core.model.instance import Instance

FREE = "#e4e7eb"
INK = "#24292f"
CHARACTER = 0.0085  # inches of width for each point of font size
NAME_LENGTH = 80  # characters of an operation's name that may be drawn
WIDEST = 150.0  # inches; PDF viewers stop at 200


def enclave_colours(instance: Instance) -> dict[str, str]:
    """A colour for each enclave, pale enough to write on."""
    tints = [
        to_hex((1 - depth * (1 - r), 1 - depth * (1 - g), 1 - depth * (1 - b)))
        for depth in (0.5, 0.8, 0.25)
        for r, g, b in map(to_rgb, COLOURS)
    ]
    return dict(zip((enclave.id for enclave in instance.enclaves), itertools.cycle(tints)))


def label(text: str, most: int = 22) -> str:
    """A user's name, cut to fit."""
    text = printable(text)
    return text if len(text) <= most else text[: most - 1] + "…"


def wrapped(text: str, columns: int, rows: int) -> str:
    """A user's text in at most so many rows, of so many narrow characters."""
    text = label(text, NAME_LENGTH)
    width = max(2, columns * len(text) // cells(text))
    found = textwrap.wrap(text, width)
    return "\n".join([*found[: rows - 1], label(" ".join(found[rows - 1 :]), width)]).rstrip()


def centred(text: str) -> str:
    """The vertical alignment that puts the text in the middle of a box."""
    return "center" if "\n" in text else "center_baseline"


def cells(text: str) -> int:
    """The width in narrow characters. Chinese, Japanese and Korean ones are twice as wide."""
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
