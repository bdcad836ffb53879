"""Tables that stand in blocks side by side, each under its own copy of the header.

A long list is printed so to fit the page, and a factory's form has a block for each operator. The
blocks of a form often differ by a column or two, so their columns are matched by their headings.
"""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ealb_core.model.errors import quote
from instances.drafts.times import is_time
from instances.drafts.units import UNITS
from instances.tables.grid import Sheet, TableRow, width
from instances.tables.header.lists import find_lists, on_one_row
from instances.tables.table import Header
from instances.tables.words import labels


def stack_blocks(header: Header) -> Header:
    """The header of the same table with each block put under the one before, if it has blocks."""
    keys = _keys(header)
    blocks = _blocks(header, keys)
    return _stacked(header, keys, blocks) if len(blocks) > 1 else header


def stack_lists(sheet: Sheet, header: Header | None) -> Header | None:
    """As `stack_blocks`, if the sheet has more lists of one line than `header` has blocks."""
    lists = find_lists(sheet)
    if not lists or (header and len(_blocks(header, _keys(header))) >= len(lists)):
        return None
    keys = [each.key(column) for each in lists for column in each.columns]
    stacked = _stacked(on_one_row(lists), keys, [each.columns for each in lists])
    named = (f"{quote(e.row.text(e.times[0]))} ({e.row.place(e.times[0])})" for e in lists)
    warning = (
        f"{len(lists)} blocks are read as one line, with the times under {' and '.join(named)}"
    )
    return replace(stacked, warnings=(warning,))


def _keys(header: Header) -> list[str]:
    return _without_owners(header, [_key(header, column) for column in range(len(header.parts))])


def _stacked(header: Header, keys: Sequence[str], blocks: Sequence[range]) -> Header:
    # The first block keeps its columns. Another's go under those, or else into new ones.
    heading_columns = list(range(blocks[0].stop))
    shared = [c for c in range(blocks[0].start) if keys[c]]  # such as the rows' numbers
    layouts = [dict(zip(heading_columns, heading_columns, strict=True))]
    for block in blocks[1:]:
        layout = _matched(header, keys, blocks[0], block) | dict(zip(shared, shared, strict=True))
        for column in sorted(set(block) - set(layout.values())):
            layout[len(heading_columns)] = column
            heading_columns.append(column)
        layouts.append(layout)

    sheet = header.sheet
    titles = itertools.takewhile(lambda row: _is_title(row.part(blocks[0])), header.rows[:-1])
    own = tuple(row.part(heading_columns) for row in header.rows[len(list(titles)) :])
    above = [row for row in sheet.top if row.number < own[0].number]

    def rows() -> Iterator[TableRow]:
        yield from (*above, *own)
        body = header.under(sheet.rows)
        for number, layout in enumerate(layouts):
            columns = [layout.get(column, -1) for column in range(max(layout) + 1)]
            filled = [column for column in layout.values() if column not in shared]
            yield from (row.part(columns, number) for row in body if any(map(row.text, filled)))

    return Header(replace(sheet, load=lambda count: list(itertools.islice(rows(), count))), own)


def _is_title(row: TableRow) -> bool:
    """Whether a row over a block has one text, such as the operator's name, and perhaps figures."""
    return sum(not is_time(text) for text in row.filled) < 2


def _key(header: Header, column: int) -> str:
    """What a heading has in common with its copies: no group above it, no number or letter."""
    parts = header.parts[column]
    has_own_heading = len(parts) > 1 and any(row.text(column) for row in header.rows[-2:-1])
    is_unit = has_own_heading and parts[-1].strip("()[]. ").casefold() in UNITS
    text = " ".join(parts[-2:] if is_unit else parts[-1:]).casefold()
    return "".join(re.sub(r"(?<=\D)\d+| [a-g]\b", "", text).split())


def _without_owners(header: Header, keys: list[str]) -> list[str]:
    """The keys, with one for all the names in a header such as `Anna, Time, Bob, Time`."""
    headed = [column for column, key in enumerate(keys) if key]
    if len(headed) < 4 or header.meaning(headed[1]).role != "time":
        return keys
    body = header.under(header.sheet.top)
    pairs = itertools.pairwise(headed)
    owners = [column for column, following in pairs if keys[following] == keys[headed[1]]]

    def is_list_of_work(column: int) -> bool:
        texts = [row.text(column) for row in body if row.text(column)]
        is_words = 2 * sum(labels.is_code(text) or is_time(text) for text in texts) <= len(texts)
        return is_words and not header.meaning(column).role

    if len(owners) < 2 or not all(map(is_list_of_work, owners)):
        return keys
    return [keys[headed[0]] if column in owners else key for column, key in enumerate(keys)]


def _blocks(header: Header, keys: Sequence[str]) -> list[range]:
    """The columns of each block. One begins where the first heading, or an id's, comes again."""
    headed = [column for column, key in enumerate(keys) if key]
    for first in headed[:3]:
        if first != headed[0] and header.meaning(first).role != "id":
            continue
        starts = [column for column in headed if column >= first and keys[column] == keys[first]]
        if len(starts) < 2:
            continue
        # Columns with no heading may lead each block, as they do the first.
        lead = first if first == headed[0] else 0
        if not any(row.text(c) for row in header.under(header.sheet.top) for c in range(lead)):
            lead = 0
        starts = [s - lead if not any(keys[s - lead : s]) else s for s in starts]
        ends = [*starts[1:], max(len(keys), width(header.sheet.top))]
        blocks = list(itertools.starmap(range, zip(starts, ends, strict=True)))
        alike = [b.start for b in blocks if _is_alike(header, keys, blocks[0], b)]
        return list(itertools.starmap(range, itertools.pairwise([*alike, ends[-1]])))
    return []


def _is_alike(header: Header, keys: Sequence[str], first: range, block: range) -> bool:
    """Whether a block has the first one's times, or else most of its headings."""
    own, others = {keys[c] for c in first} - {""}, {keys[c] for c in block}
    times = {keys[c] for c in first if header.meaning(c).role == "time"}
    is_alike = bool(times & others) if times else 2 * len(own & others) > len(own)
    return len(own & others) > 1 and is_alike


def _matched(header: Header, keys: Sequence[str], first: range, block: range) -> dict[int, int]:
    """For each column of the first block, the column of this one that holds the same, if any."""
    body = header.under(header.sheet.top)

    def filled(column: int) -> int:
        return sum(bool(row.text(column)) for row in body)

    found: dict[int, int] = {}
    for column in first:
        same = (c for c in block if keys[c] == keys[column] != "" and c not in found.values())
        if (other := next(same, None)) is not None:
            found[column] = other

    # Names often have no heading, or a different one in each block, such as the operator's.
    def is_open(column: int) -> bool:
        is_figure = any(is_time(row.text(column)) for row in body)
        return not keys[column] or (header.meaning(column).role in ("", "id") and not is_figure)

    left = [column for column in first if column not in found and is_open(column)]
    right = [column for column in block if column not in found.values() and is_open(column)]
    if len(left) != len(right):
        left, right = (sorted(side, key=filled, reverse=True) for side in (left, right))
    return found | dict(zip(left, right, strict=False))
