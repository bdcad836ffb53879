"""Tables that stand in blocks side by side, each under its own copy of the header."""

from instances.tables.table import Header


def stack_blocks(header: Header) -> Header:
    """A table printed in blocks side by side, with each block put under the one before."""
    texts = [header.heading(column) for column in range(len(header.parts))]
    first = next(column for column, text in enumerate(texts) if text)
    starts = [column for column, text in enumerate(texts) if text == texts[first]]
    blocks = list(zip(starts, [*starts[1:], len(texts)], strict=True))
    kinds = {tuple(filter(None, texts[start:stop])) for start, stop in blocks}
    if len(blocks) < 2 or len(kinds) > 1 or len(kinds.pop()) < 2:
        return header
    rows = tuple(row.part(*blocks[0]) for row in header.rows)
    above = [row for row in header.sheet.rows if row.number < rows[0].number]
    body = [row.part(*block) for block in blocks for row in header.under(header.sheet.rows)]
    return Header(header.sheet.with_rows([*above, *rows, *(r for r in body if r.filled)]), rows)
