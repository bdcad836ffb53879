"""A table as CSV, Markdown or LaTeX. Users' text stays text in each, whatever it holds."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from ealb_core.model.errors import printable
from ealb_core.model.numbers import plain

Cell = str | bool | int | float | Decimal | None  # of a CSV file

_LATEX_ESCAPES = (
    {char: f"\\{char}" for char in "&%$#_{}"}
    | {char: f"{{{char}}}" for char in "[]*`"}  # after \\ or ! they would mean something else
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
    | {'"': "{''}"}  # with babel, the straight quote is a command
    | {"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}"}
    | {"æ": r"\ae{}", "Æ": r"\AE{}", "–": "{--}", "—": "{---}", "×": r"$\times$"}
)
# The accents that every LaTeX font has, by their combining characters.
_LATEX_ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0304": "=",
    "\u0306": "u",
    "\u0307": ".",
    "\u0308": '"',
    "\u030a": "r",
    "\u030b": "H",
    "\u030c": "v",
    "\u0327": "c",
}


@dataclass(frozen=True)
class ReportTable:
    """A table for people to read, with every cell as text."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""  # what the columns mean
    labels: int = 1  # the first so many columns are aligned left, and the others right
    spans: Sequence[str] = ()  # headings above the headings, which share the other columns evenly
    rules: Sequence[int] = ()  # the rows that have a line above them

    @property
    def span_width(self) -> int:
        """How many columns lie under each of `spans`."""
        return (len(self.headings) - self.labels) // len(self.spans)


def to_csv(headings: Sequence[str], rows: Iterable[Iterable[Cell]]) -> str:
    """A float gets six decimals, and None or NaN an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(as_text, headings))
    writer.writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue()


def _csv_cell(value: Cell) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return as_text(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return f"{value:.6f}" if math.isfinite(value) else ""
    return plain(value)


def as_text(text: str) -> str:
    """A spreadsheet would run a cell that begins like a formula, unless an apostrophe leads."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def to_markdown(table: ReportTable) -> str:
    """The table, and its note below it."""
    headings = list(table.headings)
    if table.spans:  # Markdown has one row of headings
        for column in range(table.labels, len(headings)):
            span = table.spans[(column - table.labels) // table.span_width]
            headings[column] = f"{span}: {headings[column]}"
    head, *rows = ([markdown_text(cell) for cell in row] for row in (headings, *table.rows))
    rule = ["---" if column < table.labels else "---:" for column in range(len(head))]
    lines = [f"| {' | '.join(row)} |" for row in (head, rule, *rows)]
    return "\n".join([*lines, "", markdown_text(table.note)] if table.note else lines)


def markdown_text(text: str) -> str:
    """Text that Markdown shows as it stands."""
    escaped = re.sub(r"[\\`*_\[\]|~$]", r"\\\g<0>", printable(text))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def to_latex(table: ReportTable, comments: Iterable[str]) -> str:
    """A `tabular` that needs no package, after the comments and the table's note."""
    alignment = "l" * table.labels + "r" * (len(table.headings) - table.labels)
    lines = [f"% {printable(comment)}" for comment in (*comments, table.note)]
    lines += [rf"\begin{{tabular}}{{{alignment}}}", r"\hline"]
    if table.spans:
        spans = [
            rf"\multicolumn{{{table.span_width}}}{{c}}{{{latex_text(span)}}}"
            for span in table.spans
        ]
        lines.append(_latex_row([*[""] * table.labels, *spans]))
    lines += [_latex_row(map(latex_text, table.headings)), r"\hline"]
    for position, row in enumerate(table.rows):
        if position in table.rules:
            lines.append(r"\hline")
        lines.append(_latex_row(map(latex_text, row)))
    return "\n".join([*lines, r"\hline", r"\end{tabular}", ""])


def _latex_row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def latex_text(text: str) -> str:
    """Text that compiles with any LaTeX engine and no package."""
    composed = unicodedata.normalize("NFC", printable(text))
    unjoined = re.split(r"(?<=-)(?=-)", composed)  # two hyphens would become a dash
    return "{}".join("".join(map(_latex_character, part)) for part in unjoined)


def _latex_character(char: str) -> str:
    if char in _LATEX_ESCAPES or char.isascii():
        return _LATEX_ESCAPES.get(char, char)
    parts = unicodedata.normalize("NFD", char)
    letter, marks = parts[0], parts[1:]
    if letter.isascii() and letter.isalpha() and marks in _LATEX_ACCENTS:
        return f"\\{_LATEX_ACCENTS[marks]}{{{letter}}}"
    # pdfLaTeX stops at a character that it has no font for. The other engines take any.
    return rf"\ifdefined\Umathcode {char}\else{{[U+{ord(char):04X}]}}\fi{{}}"
