"""The user's options for reading a file, as the commands and the API hand them to every reader."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypedDict

from ealb_core.model.numbers import TimeLike

ColumnsByRole = Mapping[str, str | Sequence[str]]  # by role: a heading or a letter, or several

# What a table can leave open, each under the word that `--assume` takes.
ASSUMPTIONS = {
    "ranges": "a dash between two ids means all from the one to the other",
    "lists": "a dash between two ids means just those two",
    "positions": "the relations count the operations from 1",
    "row-numbers": "the relations give the file's row numbers",
    "row-after-column": "a mark puts its row's operation after its column's",
    "row-before-column": "a mark puts its row's operation before its column's",
    "as-shown": "a number names the id that the sheet shows",
    "as-stored": "a number names the id that the sheet stores",
    "repeats-differ": "rows with one id are different operations",
    "repeats-same": "rows with one id are one operation",
    "nearest": "a repeated id means the nearest row that has it",
    "decimal-point": "a point marks decimals, and a comma thousands",
    "decimal-comma": "a comma marks decimals, and a point thousands",
    "blank-is-zero": "an operation with no time takes 0",
}


@dataclass(frozen=True)
class Reading:
    """The user's word on what a file may leave open, such as its cycle or its columns."""

    cycle: TimeLike | None = None  # takes the place of the file's own
    encoding: str | None = None
    sheet: str | None = None
    columns: ColumnsByRole | None = None
    relations: str | os.PathLike[str] | None = None  # a file of pairs, or a sheet of the workbook
    parallel: bool = False  # make a block of each operation that is longer than the cycle
    stations: int | None = None  # these two also take the place of the file's own
    step: TimeLike | None = None
    objective: str | None = None  # if known, it spares a warning that concerns another objective
    rows: str | None = None  # the rows of a table that are operations, as in "2-40,45"
    in_order: bool = False  # each operation of a table follows the one above
    assume: str | Sequence[str] = ()  # words of `ASSUMPTIONS`

    def without(self, *roles: str) -> "Reading":
        """The same options, less the columns that are named for these roles."""
        columns = {role: names for role, names in (self.columns or {}).items() if role not in roles}
        return replace(self, columns=columns or None)


class ReadingKeywords(TypedDict, total=False):
    """The fields of `Reading` that the API's functions take by keyword, for type checkers."""

    encoding: str | None
    sheet: str | None
    columns: ColumnsByRole | None
    relations: str | os.PathLike[str] | None
    parallel: bool
    stations: int | None
    step: TimeLike | None
    rows: str | None
    in_order: bool
    assume: str | Sequence[str]
