"""Row numbers as `--rows` takes them: `2-40,45`, and `F5-7` for rows of the block at column F."""

import itertools
import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ealb_core.model.errors import InputError, quote
from instances.tables.grid import TableRow, letters

_SPAN = re.compile(r"\s*([A-Za-z]{0,3})([0-9]{1,9})\s*(?:([-–:])\s*([0-9]{1,9})?\s*)?")


class RowSpan(NamedTuple):
    """Some rows of the file: in every block, or only in the one that has the column `letter`."""

    numbers: range
    letter: str = ""

    def has(self, row: TableRow) -> bool:
        """Whether the row is one of them."""
        if row.number not in self.numbers:
            return False
        return not (self.letter and row.origin) or self.letter in map(letters, row.origin)


def row_spans(text: str) -> list[RowSpan]:
    """The rows in text such as `2-40,45`. `5-` runs to the end. Other text is an `InputError`."""
    spans = []
    for piece in str(text).split(","):
        match = _SPAN.fullmatch(piece)
        letter, first, dash, last = match.groups() if match else ("", 0, "", 0)
        numbers = range(int(first), int(last or (10**9 if dash else first)) + 1)
        if not numbers or not numbers.start:
            raise InputError(f"{quote(text)} should be like 2-40,45", place="--rows")
        spans.append(RowSpan(numbers, letter.upper()))
    return spans


def spelled(chosen: Collection[TableRow], rows: Sequence[TableRow]) -> str:
    """The shortest text that picks `chosen` from `rows`."""
    others = {row.number for row in rows if row not in chosen}
    if not any(row.number in others for row in chosen):
        return ",".join(_runs(chosen, rows))
    # One row of the file is an operation in one block, and none in another.
    blocks = [list(block) for _, block in itertools.groupby(rows, lambda row: row.block)]
    runs = ((max(block[0].origin), run) for block in blocks for run in _runs(chosen, block))
    return ",".join(letters(column) + run for column, run in runs)


def _runs(chosen: Collection[TableRow], rows: Sequence[TableRow]) -> list[str]:
    groups = itertools.groupby(sorted(rows, key=lambda row: row.number), chosen.__contains__)
    runs = (list(run) for is_chosen, run in groups if is_chosen)
    ends = (dict.fromkeys((run[0].number, run[-1].number)) for run in runs)
    return ["-".join(map(str, numbers)) for numbers in ends]
