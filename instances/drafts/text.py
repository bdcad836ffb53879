"""From a file's bytes to text, before its format is told. Every text is decoded here."""

import codecs
import re
import warnings

from ealb_core.model.errors import InputError, InputWarning, quote
from instances.drafts.source import Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp850", "mac-roman")
_SAMPLE = 65_536

# What text looks like in the wrong code page: a sign inside a word, a run of accented letters, or
# two alphabets in one word.
_GARBLED = re.compile(
    r"[^\W\d_][¡-¿×÷ƒˆ‚„†‡‰‹›˜œŒŸ]|[¡-¿×÷ƒˆ†‡‰˜œŒŸ][^\W\d_]|[À-ſ]{4}|[a-z][À-ÖØ-Þ]"
    r"|[A-Za-z][Ѐ-ӿ]|[Ѐ-ӿ][A-Za-z]|[─-▟]"
)


def decode(source: Source, encoding: str | None) -> tuple[str, str | None]:
    """The text with `\\n` line ends, and the name of the code page if that had to be guessed.

    Raises `InputError` if the file is no text, or is not in the `encoding` that the user has named.
    """
    data, guess = source.data, None
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    try:
        text = data.decode(encoding or _unicode_form(data))
    except LookupError:
        raise InputError(f"unknown encoding {quote(encoding)}") from None
    except UnicodeError as error:
        if encoding:
            place = f"byte {getattr(error, 'start', 0) + 1}"
            raise InputError(f"is not valid {encoding} text", place=place) from None
        guess = min(_CODE_PAGES, key=lambda name: _oddities(data[:_SAMPLE], name))
        text = data.decode(guess, "replace")
    text = text.lstrip("\ufeff").rstrip("\x1a\x00\r\n")  # 1A is the DOS end-of-file mark
    if "\x00" in text:
        raise InputError("is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n"), guess


def warn_of_guess(source: Source, guess: str) -> None:
    """Give an `InputWarning` that the letters in the names rest on a guess of the code page."""
    warnings.warn(
        f"{source.name}: not Unicode; read as {guess}. If names look wrong, give --encoding",
        InputWarning,
        stacklevel=2,
    )


def _unicode_form(data: bytes) -> str:
    """UTF-16 without its mark shows in the zero halves of its digits and line ends."""
    sample = data[:_SAMPLE].rstrip(b"\0")
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _oddities(sample: bytes, code_page: str) -> int:
    text = sample.decode(code_page, "replace")
    return 10 * text.count("\ufffd") + len(_GARBLED.findall(text))
