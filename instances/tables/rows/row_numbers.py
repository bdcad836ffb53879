"""Row numbers as `--rows` takes them."""

import itertools
import re
from collections.abc import Collection, Sequence

from ealb_core.model.errors import InputError, quote
from instances.tables.grid import TableRow


def row_spans(text: str) -> list[range]:
    """The rows in text such as `2-40,45`. `5-` runs to the end. Other text is an `InputError`."""
    spans = []
    for piece in str(text).split(","):
        match = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:([-–:])\s*([0-9]{1,9})?\s*)?", piece)
        last = int(match[3] or (10**9 if match[2] else match[1])) if match else 0
        if not match or not 0 < int(match[1]) <= last:
            raise InputError(f"{quote(text)} should be like 2-40,45", place="--rows")
        spans.append(range(int(match[1]), last + 1))
    return spans


def spelled(chosen: Collection[TableRow], rows: Sequence[TableRow]) -> str:
    """The shortest text that picks `chosen` from `rows`."""
    groups = itertools.groupby(sorted(rows, key=lambda row: row.number), chosen.__contains__)
    runs = (list(run) for is_chosen, run in groups if is_chosen)
    ends = (dict.fromkeys((run[0].number, run[-1].number)) for run in runs)
    return ",".join("-".join(map(str, numbers)) for numbers in ends)
