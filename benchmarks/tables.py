"""Markdown tables, as the docs have them."""

from collections.abc import Iterable, Sequence

from ealb_core.model.errors import printable


def markdown(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """The first column is text, and the rest are figures."""
    rule = ["---", *["---:"] * (len(headings) - 1)]
    cells = (
        [printable(cell).replace("|", r"\|") for cell in row] for row in (headings, rule, *rows)
    )
    return "\n".join(f"| {' | '.join(row)} |" for row in cells)
