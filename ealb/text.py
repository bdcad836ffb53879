"""Wording and fitting text, for the terminal, the workbook and the pictures alike."""

import textwrap
import unicodedata

from ealb_core.model.errors import printable


def shortened(text: str, most: int, ellipsis: str = "…") -> str:
    """The text with its control characters spelled out, and cut to `most` characters."""
    text = printable(text)
    return text if len(text) <= most else text[: most - len(ellipsis)] + ellipsis


def display_width(text: str) -> int:
    """The width in narrow characters. Chinese, Japanese and Korean ones are twice as wide."""
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def wrap(text: str, width: int) -> list[str]:
    """Break the text into lines of about `width` narrow characters; none for an empty text."""
    if not text:
        return []
    return textwrap.wrap(text, max(2, width * len(text) // display_width(text)))


def count(number: int, noun: str) -> str:
    """As in "1 station" and "2 stations"."""
    return f"1 {noun}" if number == 1 else f"{number} {noun}s"
