"""The Matplotlib settings and colours that the plots of a report and `ealb.pictures` share."""

import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from ealb_core.model.errors import InputWarning, quote

# Okabe and Ito's palette, which stays distinct under colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#F0E442")

# Matplotlib's settings and the warning filters belong to the whole process.
_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def style(texts: Iterable[str] = ()) -> Iterator[None]:
    """Draw and save inside this. Above all, `$` in a user's name stays a dollar sign.

    `texts` are the user's names in the picture, for which fonts are found. An `InputWarning`
    says if no installed font has one of their characters.
    """
    with _ONE_AT_A_TIME, mpl.rc_context(_settings(texts)), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        warnings.filterwarnings("ignore", "cmr10 font should ideally be used with mathtext")
        yield


def _settings(texts: Iterable[str]) -> dict[Any, Any]:
    families, missing = _fonts_for({c for text in texts for c in text if not c.isascii()})
    if missing:
        warnings.warn(
            f"no installed font has {quote(''.join(sorted(missing)))}, so the picture shows boxes "
            "there; install a font for that script, such as one of the Noto fonts",
            InputWarning,
            stacklevel=4,
        )
    return {
        "text.parse_math": False,
        "text.usetex": False,
        "axes.formatter.use_mathtext": False,  # its markup would show, as maths is not parsed
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-12, 18),
        "font.family": families,
        "font.size": 9,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
        "svg.hashsalt": "ealb",
    }


def _fonts_for(characters: set[str]) -> tuple[list[str], set[str]]:
    """The user's font families with those that add glyphs after them, and what none has."""
    families = list(mpl.rcParams["font.family"])
    missing = characters
    for family in families:
        missing = missing and _lacking(_file_of(family), missing)
    for entry in _installed() if missing else ():
        # Matplotlib takes a family by its name, so it is that name's file that has to serve.
        if entry.name in families or _lacking(entry.fname, missing) == missing:
            continue
        if (left := _lacking(_file_of(entry.name), missing)) != missing:
            families.append(entry.name)
            if not (missing := left):
                break
    return families, missing


def _installed() -> list[font_manager.FontEntry]:
    """Sans-serif first, and with the fonts that came after Matplotlib made its list."""
    manager = font_manager.fontManager
    for path in set(font_manager.findSystemFonts()) - {entry.fname for entry in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    # A last-resort font claims every character, and draws a box for each.
    real = [e for e in manager.ttflist if "lastresort" not in e.name.lower().replace(" ", "")]
    return sorted(real, key=lambda entry: ("Sans" not in entry.name, entry.name))


def _file_of(family: str) -> str:
    return font_manager.findfont(font_manager.FontProperties(family=[family]))


def _lacking(file: str, characters: set[str]) -> set[str]:
    try:
        font = FT2Font(file)
    except (OSError, RuntimeError):
        return characters
    return {c for c in characters if not font.get_char_index(ord(c))}
