"""Stations as people write them: `3`, `S3`, `Station 3`, `8-9`, or 10, 20, 30.

They stand in a task table's restrictions, and in the assignments that `ealb check` reads.
"""

import re
from collections.abc import Sequence

from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import as_stations
from instances.drafts.references import folded
from instances.drafts.values import NOTHING, Typed, at

_ONE = r"(?:[^\W\d]+[\s.#_-]*){0,3}([0-9]{1,9})(?:\.0+|\.)?"
_SPAN = re.compile(rf"{_ONE}\s*(?:[-–—]|\.\.+|to|bis)\s*{_ONE}", re.I)
_OPEN = re.compile(
    r"(?:>=|≥|from)\s*(\d{1,9})|(\d{1,9})\s*[-+–]|(?:<=|≤|up to|-)\s*(\d{1,9})", re.I
)


def station_limits(text: str) -> tuple[int | None, int | None]:
    """The first and last station that text such as `3`, `2-4`, `>=2` or `<=4` allows.

    An open end is None. Any other text is an `InputError`.
    """
    if match := _OPEN.fullmatch(text):
        low, high = match[1] or match[2], match[3]
        return int(low) if low else None, int(high) if high else None
    if numbers := _numbers(text):
        if (
            len(numbers) > 1
            and not _SPAN.fullmatch(text)
            and numbers != list(range(numbers[0], numbers[-1] + 1))
        ):
            raise InputError(
                f"the stations {quote(text)} do not adjoin; only a range can be stated"
            )
        return numbers[0], numbers[-1]
    raise InputError(f"the stations are {quote(text)}; write one, as 3, or a range, as 2-4")


def assigned(cells: Sequence[tuple[str, Typed]]) -> tuple[dict[str, range], list[str]]:
    """The stations of each id from its cells, and a warning if they had to be numbered anew.

    If each station stands once, at the top of its group of rows, it holds for all of them.
    Stations that cannot be numbered, or one operation's that do not adjoin, are an `InputError`.
    """
    filled = [cell for _, cell in cells if cell.text.casefold() not in NOTHING]
    warnings = []
    is_grouped = len({cell.text for cell in filled}) == len(filled) and cells and cells[0][1].text
    if is_grouped and any(not cell.text for _, cell in cells):
        warnings.append("an empty station cell is taken to repeat the one above")
        cells = list(cells)
        for i in range(1, len(cells)):
            cells[i] = cells[i] if cells[i][1].text else (cells[i][0], cells[i - 1][1])
    numbers, renumbered = _numbering(filled)
    stations: dict[str, set[int]] = {}
    places: dict[str, str] = {}
    for id, cell in cells:
        if id and cell.text in numbers:
            stations.setdefault(id, set()).update(numbers[cell.text])
            places[id] = cell.place
    for id, found in stations.items():
        if len(found) <= max(found) - min(found):
            listed = " and ".join(map(str, sorted(found)[:5]))
            cause = f"operation {quote(id)} is on the stations {listed}, which do not adjoin"
            raise InputError(cause, place=places[id])
    spans = {id: range(min(found), max(found) + 1) for id, found in stations.items()}
    return spans, warnings + renumbered


def is_station(text: str) -> bool:
    """Whether the text is a numbered station, or a range of them."""
    return bool(_numbers(text))


def _numbers(text: str) -> list[int]:
    """The two ends of a range, or each number of a list."""
    if len(text) > 100:
        return []
    if span := _SPAN.fullmatch(text):
        return [int(span[1]), int(span[2])]
    found = [re.fullmatch(_ONE, piece.strip()) for piece in re.split("[,;/+&]", text)]
    return sorted(int(match[1]) for match in found if match) if all(found) else []


def _numbering(cells: Sequence[Typed]) -> tuple[dict[str, Sequence[int]], list[str]]:
    typed = {cell.text: _numbers(cell.text) for cell in cells}
    used = sorted({number for numbers in typed.values() for number in numbers})
    stems = {folded(re.match(r"[^\W\d]*", text)[0])[:1] for text in typed}  # type: ignore[index]
    if not any(typed.values()):
        names = list(dict.fromkeys(map(folded, typed)))
        # Rows may come in any order, so only `A`, `B`, `C` say where a station stands.
        names = sorted(names) if all(len(name.split()[-1]) == 1 for name in names) else names
        found: dict[str, Sequence[int]] = {t: [names.index(folded(t)) + 1] for t in typed}
    else:
        # Stations 10, 20, 30 leave room for more, and a count may begin at 0.
        is_spaced = used[0] == 0 or (used[0] > 1 and all(n % 5 == 0 for n in used)) or used[0] > 99
        number = {n: i if is_spaced else n for i, n in enumerate(used, 1)}
        found = {}
        for text, place in cells:
            with at(place):
                if not typed[text] or len(stems - {"", "w"}) > 1:
                    raise InputError(
                        f"the station {quote(text)} is not numbered like the others; write 1, 2, 3"
                    )
                ends = [as_stations(number[n], "a station") for n in typed[text]]
                found[text] = range(min(ends), max(ends) + 1) if _SPAN.fullmatch(text) else ends
        if not is_spaced:
            return found, []
    order = sorted(found, key=lambda text: found[text][0])
    said = ", ".join(f"{quote(text)} is {found[text][0]}" for text in order[:12])
    return found, [f"the stations are numbered along the line: {said}"] if found else []
