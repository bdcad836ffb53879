"""Writing manifests: those of the public sets, and that of a generated design."""

import csv
import io
from collections.abc import Mapping, Sequence

Row = Mapping[str, str]


def to_csv(rows: Sequence[Row]) -> bytes:
    """A manifest with every column that any row has."""
    text = io.StringIO()
    columns = dict.fromkeys(column for row in rows for column in row)
    writer = csv.DictWriter(text, list(columns), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def extended(content: bytes, rows: Sequence[Row]) -> bytes | None:
    """A manifest that `to_csv` wrote, with these rows too. None if the content is anything else.

    The rows that it has stay as they are, so any columns and optima that a user added are kept.
    """
    try:
        reader = csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline=""), restval="")
        earlier = list(reader)
    except (UnicodeDecodeError, csv.Error):
        return None
    headings = list(reader.fieldnames or ())
    if headings[:2] != ["name", "file"] or len(set(headings)) < len(headings):
        return None
    if any(None in row for row in earlier):  # a row has more cells than the header
        return None
    listed = {row["file"] for row in earlier}
    return to_csv([*earlier, *(row for row in rows if row["file"] not in listed)])
