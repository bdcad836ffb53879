"""The fate of each row under the header.

A row with a time and a relation is an operation. Any other is weighed: each sign that it is no
operation adds points, and an id like the others' takes some off.
"""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

from ealb_core.model.errors import quote
from ealb_core.model.numbers import plain
from instances.drafts.references import is_no_one
from instances.drafts.times import is_time
from instances.drafts.units import SECONDS_IN, split_unit, stated_unit
from instances.drafts.values import Numbers
from instances.tables import labels
from instances.tables.columns import id_text
from instances.tables.grid import TableRow
from instances.tables.header import LINKS
from instances.tables.layout import CONTINUED, OPERATION, Fate, Layout
from instances.tables.notation import is_end_mark
from instances.tables.questions import Answer, Doubts
from instances.tables.row_numbers import row_spans, spelled
from instances.tables.time_column import time_text, value_of

TOTAL, FIGURE, SECTION, NOTE, IN_DOUBT = "total", "figure", "section title", "note", "in doubt"

_ASK, _SURE = 2, 4  # the points at which a row is a question, and at which it is no operation
_FOOT = 10  # the last rows, among which figures about the line are looked for
_SPARE = re.compile(r"#[A-Z/0!?]+|[0:.,%]+")  # what a formula shows while it waits for a task

_INACTIVE = re.compile(r"active: (no|false)|status: (inactive|obsolete|deleted|cancell?ed)", re.I)
_ABOVE, _BELOW = _SUMS = "it is the sum of the rows above", "it is the sum of the rows below"
_FRACTION, _FAR = "it is a fraction among whole numbers", "it is far from the other times"
_STATISTIC, _WORDED = "it is the longest or the mean time", "it has a word for a figure"

Sign = tuple[int, str]


class RowSorter:
    """`earlier` has the rows that some relation touches, each with its predecessors."""

    def __init__(
        self,
        layout: Layout,
        body: Sequence[TableRow],
        earlier: dict[TableRow, list[TableRow]],
        doubts: Doubts,
    ) -> None:
        self.layout, self.body, self.earlier, self.doubts = layout, body, earlier, doubts
        self.id, self.time, self.name = map(layout.columns.one, ("id", "time", "name"))
        self.values = self._values()
        timed = [row for row in body if is_time(row.text(self.time))]
        self.linked = [row for row in timed if row in earlier]
        self.usual = (self.linked if len(self.linked) > 1 else timed)[:200]
        self.pattern = labels.IdPattern([id_text(row, self.id) for row in self.usual])
        self.described = [
            column
            for column in layout.columns
            if column not in layout.columns.of("id", "time", "unit", "matrix", *LINKS)
            and sum(bool(row.text(column)) for row in self.usual) >= 0.8 * len(self.usual)
        ]
        titles = ((column, layout.header.heading(column)) for column in layout.columns)
        self.states = [
            (c, title) for c, title in titles if title.casefold() in ("active", "status")
        ]
        used = self.id, self.name, self.time
        self.marks = Counter(mark for row in self.usual for c in used for mark in _marks(row, c))
        self.last_linked = max((i for i, row in enumerate(body) if row in earlier), default=-1)
        self.last_total = max((i for i, r in enumerate(body) if self._is_unlike(r)), default=-1)
        gaps = [i for i in range(1, len(body)) if body[i].number > body[i - 1].last_line + 1]
        self.gaps = set(gaps)
        self.set_off = min((i for i in gaps if i > self.last_linked), default=len(body))
        if 2 * len(gaps) > len(body):
            self.set_off = len(body)  # it is the table's habit

        self.fates: dict[TableRow, Fate] = {}
        self.operations: list[TableRow] = []
        self.concealed: dict[
            TableRow, int
        ] = {}  # the positions of those that are hidden or the like
        self.sums = [Decimal(0)]  # of the first 0, 1, 2, ... operations
        self.runs = {Decimal(0): 0}  # the other way round
        self.starts = {"table": 0, "total": 0, "section": 0}  # in operations
        self.has_total = False
        self.signs: dict[TableRow, list[Sign]] = {}  # of the rows that were weighed
        self.wrong_totals: set[TableRow] = set()

    def sort(self, chosen: str | None) -> dict[TableRow, Fate]:
        """Every row's fate. `chosen` is the user's `--rows`."""
        spans = None if chosen is None else row_spans(chosen)
        other_header = None
        for i, row in enumerate(self.body):
            if i in self.gaps:
                self.starts["section"] = len(self.operations)
            fate = self._fate(i, row)
            if fate.role == OPERATION and other_header:
                fate = Fate(IN_DOUBT, f"{other_header.where} may head another table")
            elif fate.role != OPERATION and self._has_headings(i, row):
                other_header = None if fate.role == "header" else row
            if spans is not None and fate.role != "header":
                fate = self._as_chosen(row, fate, any(row.number in span for span in spans))
            self._record(row, fate)
        if spans is None:
            self._review()
            self._ask()
        return self.fates

    def _values(self) -> dict[TableRow, Decimal]:
        """Each time, in the unit that most of them have."""
        heading, mark = self.layout.header.heading(self.time), self.layout.decimal_mark
        texts = {row: time_text(row, self.layout.columns) for row in self.body}
        plain_texts = (split_unit(t)[0] for t in texts.values() if is_time(t) and ":" not in t)
        numbers = Numbers(plain_texts, ".,", mark)
        units = {row: split_unit(text)[1] or stated_unit(heading) for row, text in texts.items()}
        counts = Counter(filter(None, units.values()))
        main = SECONDS_IN[counts.most_common(1)[0][0]] if counts else None
        found = {}
        for row, text in texts.items():
            if (value := value_of(text, numbers, heading)) is not None:
                own = SECONDS_IN.get(units[row] or "")
                found[row] = value * own / main if own and main and own != main else value
        return found

    def _record(self, row: TableRow, fate: Fate) -> None:
        if fate.role == OPERATION or (fate.role == IN_DOUBT and self._concealed(row)):
            self.concealed |= {row: len(self.operations)} if self._concealed(row) else {}
            self.operations.append(row)
            self.sums.append(self.sums[-1] + self.values.get(row, 0))
            self.runs[self.sums[-1]] = len(self.operations)
        elif fate.role != CONTINUED:
            self.starts["section"] = len(self.operations)
        if fate.role == TOTAL and self.operations:
            self.starts["total"], self.has_total = len(self.operations), True
        self.fates[row] = fate

    def _as_chosen(self, row: TableRow, fate: Fate, is_chosen: bool) -> Fate:
        if not is_chosen:
            is_open = fate.role in (OPERATION, CONTINUED, IN_DOUBT)
            return Fate("left out", "--rows") if is_open else fate
        is_meant = fate.role == IN_DOUBT or (row in self.values and self._label(row))
        return Fate(OPERATION, "--rows") if is_meant and fate.role != CONTINUED else fate

    def _fate(self, i: int, row: TableRow) -> Fate:
        header = self.layout.header
        if row.is_rule or any(row.filled == own.filled for own in header.rows):
            return Fate("header", "it is repeated" if not row.is_rule else "a rule")
        has_time, id = is_time(row.text(self.time)), id_text(row, self.id)
        is_more = row.style(self.id).merged or (not id and row in self.earlier)
        if is_more and self.operations and (row.style(self.time).merged or not row.text(self.time)):
            return Fate(CONTINUED, "more relations of the row above")
        if len(row.filled) > 2 and len(set(row.filled)) == 1 and not has_time:
            return Fate(SECTION, "one text fills it")
        if fate := self._as_parent(i, row):
            return fate
        if not has_time:
            fate = self._untimed(i, row)
        elif row in self.earlier and id:
            fate = Fate(OPERATION, "it has a relation")
        elif row in self.earlier and not labels.is_total(self._label(row)):
            fate = Fate(IN_DOUBT, "it has a time and a relation, but no id")
        else:
            fate = self._weighed(i, row)
        if fate.role in (OPERATION, IN_DOUBT) and (how := self._concealed(row)):
            return Fate(IN_DOUBT, f"it is {how}")
        return fate

    def _has_headings(self, i: int, row: TableRow) -> bool:
        """Whether a row under some operations has words where they have ids and times."""
        texts = row.text(self.id), row.text(self.time)
        is_worded = all(any(map(str.isalpha, text)) and not is_no_one(text) for text in texts)
        is_apart = i in self.gaps or i - 1 in self.gaps or len(row.filled) > 2
        is_worded &= len(set(row.filled)) > 1 and not any(map(is_time, row.cells))
        return bool(self.operations) and is_worded and is_apart

    def _below(self, i: int) -> Iterator[TableRow]:
        return (self.body[k] for k in range(i + 1, len(self.body)))

    def _concealed(self, row: TableRow) -> str:
        styles = [row.style(column) for column in (self.id, self.time, self.name)]
        if any(style.in_hidden_row for style in styles):
            return "hidden"
        if any(_INACTIVE.fullmatch(f"{heading}: {row.text(c)}") for c, heading in self.states):
            return "marked as inactive"
        return "struck through" if any(style.struck for style in styles) else ""

    def _label(self, row: TableRow) -> str:
        return next(iter(self._labels(row)), "")

    def _labels(self, row: TableRow) -> list[str]:
        """The id, the name, and the first words in the row."""
        first = next((t for t in row.filled if not (is_time(t) or is_no_one(t))), "")
        texts = id_text(row, self.id), id_text(row, self.name), first
        return list(dict.fromkeys(filter(None, texts)))

    def _is_unlike(self, row: TableRow) -> bool:
        """Whether a row with a time and no relation is labelled as no operation would be."""
        if row in self.earlier or row not in self.values:
            return False
        id = id_text(row, self.id)
        return not id or self.pattern.clashes(id) or any(map(labels.is_total, self._labels(row)))

    def _as_parent(self, i: int, row: TableRow) -> Fate | None:
        """A summary task stands above its parts, by an outline level or by ids like 2 and 2.1."""
        outline = self.layout.columns.one("outline")
        column = outline if outline >= 0 else self.id
        own = row.text(column).removesuffix(".0").rstrip(".")

        def is_part(other: TableRow) -> bool:
            text = other.text(column)
            is_level = "level" in self.layout.header.heading(outline).casefold()
            if is_level and text.isdecimal() and own.isdecimal():
                return (len(text), text) > (len(own), own)
            return text.startswith(f"{own}.") and text != row.text(column)

        parts = list(itertools.takewhile(is_part, self._below(i)))
        if not own or not parts:
            return None
        is_sum = self.values.get(row) == sum(self.values.get(part, 0) for part in parts)
        is_sum &= len(parts) > 1 and not any(row in self.earlier.get(p, ()) for p in parts)
        if outline >= 0 or not is_time(row.text(self.time)) or is_sum:
            self.layout.parts[row] = parts
            return Fate(SECTION, "the rows below are its parts")
        if row in self.earlier or len(parts) < 2:
            return None
        self.layout.parts[row] = parts
        return Fate(IN_DOUBT, "the rows below may be its parts")

    def _untimed(self, i: int, row: TableRow) -> Fate:
        id, time, label = id_text(row, self.id), row.text(self.time), self._label(row)
        if is_end_mark(id or label) and is_no_one(time):
            return Fate("end mark", "it has no time")
        if row in self.earlier:
            return Fate(OPERATION, "it has a relation")
        is_inside = self.pattern.fits(id) or not (i >= self.set_off or self.pattern.clashes(id))
        if row.style(self.time).fault and id and is_inside and not labels.is_total(label):
            return Fate(OPERATION, "its time is not readable")
        is_last = not any(other in self.values for other in self.body[i + 1 : i + 1 + _FOOT])
        kind = NOTE if is_last or i > self.last_linked >= 0 else SECTION
        if not id or all(is_no_one(text) or _SPARE.fullmatch(text) for text in row.filled):
            return Fate(kind, "it has no id and no time")
        if labels.is_note(id) or labels.is_figure(id) or labels.is_total(id):
            return Fate(NOTE, "by its words, and it has no time")
        if self.pattern.clashes(id) or row.style(self.id).spans:
            return Fate(kind, "it has no time, and no id like the others")
        if is_last and row.filled == [id] and self.pattern.fits(id) and self.described:
            return Fate(NOTE, "it is numbered in advance")
        if look := self._title_look(i, row, is_last):
            return Fate(kind, f"it has no time, and {look}")
        if re.search(r"\d", time):
            is_figure = i > self.last_linked and is_last and not self.pattern.fits(id)
            self.signs |= {row: []} if is_figure else {}
            return Fate(FIGURE, "its number is no time") if is_figure else Fate(OPERATION)
        return Fate(IN_DOUBT, "its time is missing, as that of a title or a note would be")

    def _title_look(self, i: int, row: TableRow, is_last: bool) -> str:
        """What marks a row with no time as a title or a note, if anything does."""
        id, is_coded = id_text(row, self.id), self.pattern.are_codes
        column = self.name if is_coded and row.text(self.name) else self.id
        text, others = row.text(column), [other.text(column) for other in self.usual]
        is_short = len(row.filled) <= 1 + (column != self.id)
        if (
            row.text(self.time)
            and len(row.filled) > 1
            and i in self.gaps
            and not self.pattern.fits(id)
        ):
            return "it heads another table"
        if is_last:
            longest = max((len(other.split()) for other in others), default=0)
            if not is_coded and (len(text.split()) >= max(5, longest + 3) or text.endswith(".")):
                return "it is a sentence"
            return "it is set off" if i >= self.set_off and not self.pattern.fits(id) else ""
        if self._stands_out(row, column):
            return "it stands out"
        if is_coded and is_short and not self.pattern.fits(id):
            return "no id like the others"
        is_headed = labels.is_section(text) or (not is_coded and (self.described or i in self.gaps))
        # One title at the very top shows that the table has the habit.
        titles = [r for r in self.body[:400] if not r.text(self.time) and r not in self.earlier]
        is_headed = is_headed or (
            self.body[0] in titles and len(titles) > 1 and not self.pattern.fits(text)
        )
        return "it heads the rows below" if is_short and is_headed else ""

    def _stands_out(self, row: TableRow, column: int) -> bool:
        return any(2 * self.marks[mark] < len(self.usual) for mark in _marks(row, column))

    def _weighed(self, i: int, row: TableRow) -> Fate:
        texts, value = self._labels(row), self.values.get(row)
        if not texts and not value:
            return Fate(NOTE, "it has no id, and its time is 0")
        is_named = any(map(labels.names_total, texts)) or row.style(self.time).is_sum
        total = self._as_sum(i, value, is_named) if value else None
        if total and is_named:
            return Fate(TOTAL, total[1])
        id = id_text(row, self.id)
        is_plain_total = any(
            labels.is_total(t) and labels.is_figure(t) and not labels.figure_words(t) for t in texts
        )
        if is_plain_total and value and self.operations and not self._is_under_total():
            self.wrong_totals.add(row)
            work = plain(self.sums[-1] - self.sums[self.starts["total"]] or self.sums[-1])
            return Fate(
                IN_DOUBT, f"it is {row.text(self.time)}, but the times above add up to {work}"
            )
        signs = [*([total] if total else []), *self._label_signs(row), *self._place_signs(i, row)]
        self.signs[row] = signs
        # An id that is merely built like the others does not outweigh a whole sum.
        points = sum(n for n, _ in signs if n != -1 or not total or total[0] < _SURE)
        is_under = self.has_total and i > max(self.last_linked, self.last_total)
        may_be_summary = total and total[0] == 3 and len(texts) > 1  # named, above its parts
        if is_under or may_be_summary:
            points = max(points, _ASK)
        if points < _ASK:
            return Fate(OPERATION, "it has an id and a time" if id else "it has a time")
        why = ", ".join(why for points, why in signs if points > 0)
        if points < _SURE:
            return Fate(IN_DOUBT, f"it has no relation, {why}")
        return Fate(TOTAL if total and total[0] > 1 else FIGURE, why)

    def _is_under_total(self) -> bool:
        return self.has_total and self.starts["total"] == len(self.operations)

    def _as_sum(self, i: int, value: Decimal, is_named: bool) -> Sign | None:
        """Whether the value adds up a run of rows, with more points the less likely by chance."""
        count = len(self.operations)
        for start in self.starts.values():
            run, length = self.sums[-1] - self.sums[start], count - start
            if is_named and length and self._is_about(value, self.operations[start:]):
                return _SURE, _ABOVE
            unseen = sum(self.values.get(r, 0) for r, at in self.concealed.items() if at >= start)
            if value in (run, run - unseen) and length > 1:
                # Where no row has a relation, having none tells nothing.
                is_last = i == len(self.body) - 1 or self._is_unlike(self.body[i])
                is_telling = bool(self.linked) or (is_last and length > 3)
                return (2 if length > 2 else 1) * (2 if is_telling else 1), _ABOVE
        length = count - self.runs.get(self.sums[-1] - value, count)
        if length > (not is_named) and (is_named or self._is_unlike(self.body[i])):
            return 2, _ABOVE
        if self.linked or is_named or self._is_unlike(self.body[i]):
            return self._as_sum_below(i, value)
        return None

    def _is_about(self, value: Decimal, rows: Sequence[TableRow]) -> bool:
        """A total may be of rounded times, in another unit, or without the hidden rows."""
        times = {row: self.values.get(row, Decimal(0)) for row in rows}
        slack = len(rows) * min(filter(None, map(_rounding, times.values())), default=0)
        runs = sum(times.values()), sum(t for row, t in times.items() if not self._concealed(row))
        return any(
            abs(value - run) <= slack
            or abs(60 * value - run) <= 60 * _rounding(value)
            or value == 60 * run
            for run in runs
        )

    def _as_sum_below(self, i: int, value: Decimal) -> Sign | None:
        def is_plain(row: TableRow) -> bool:
            return row in self.earlier if self.linked else not self._is_unlike(row)

        below = (row for row in self._below(i) if row in self.values)
        block = list(itertools.takewhile(is_plain, below))
        whole = [] if self.operations else [r for r in self._below(i) if r in self.values]
        for rows in (block, list(filter(is_plain, whole))):
            finish: dict[
                TableRow, Decimal
            ] = {}  # a planner's summary lasts as long as its longest path
            for row in rows:
                before = (finish.get(other, 0) for other in self.earlier.get(row, ()))
                finish[row] = self.values[row] + max(before, default=0)
            if len(rows) > 1 and value == sum(self.values[row] for row in rows):
                return 3, _BELOW
            if len(rows) > 1 and value == max(finish.values()) > max(
                map(self.values.__getitem__, rows)
            ):
                return 3 if self.name >= 0 else 1, "it is as long as the rows below take"
        return None

    def _label_signs(self, row: TableRow) -> Iterator[Sign]:
        id, texts = id_text(row, self.id), self._labels(row)
        if any(map(labels.is_figure, texts)):
            yield _SURE, "it names a figure about the line"
        elif any(map(labels.names_total, texts)):
            yield 2, "it has a word for a total"
        elif any(labels.figure_words(text) or labels.is_total(text) for text in texts):
            yield 1, _WORDED
        if any(labels.is_note(text) for text in texts[:1]):
            yield 2, "it is marked as a note"
        if not id:
            yield 2, "it has no id"
        elif self.pattern.clashes(id):
            yield 2, "its id is unlike the others"
        elif self.pattern.fits(id):
            previous = id_text(self.operations[-1], self.id) if self.operations else id
            is_next = labels.follows(id, previous) or not self.operations
            yield (-1 if not is_next else -2 if self.described else -3), ""
        if any(not row.text(column) for column in self.described):
            is_nameless = id and self.name in self.described and not row.text(self.name)
            yield 1 + bool(is_nameless and self.pattern.fits(id)), "it lacks what the others have"
        if any(self._stands_out(row, column) for column in (self.id, self.name, self.time)):
            yield 1, "it stands out"

    def _place_signs(self, i: int, row: TableRow) -> Iterator[Sign]:
        if self.linked and not self.pattern.are_codes:
            yield 1, "nothing refers to it"
        if i <= self.last_linked or not self.operations:
            return
        if self.has_total and (i >= self.last_total or self._is_unlike(row)):
            yield 3 - bool(self.linked and not self.pattern.are_codes), "it is under the total"
        elif i >= self.set_off:
            yield 1, "it is set off from the rest"
        value, count = self.values.get(row), len(self.operations)
        if value is None or count < 3 or i < len(self.body) - _FOOT:
            return
        times = [self.values.get(each, Decimal(0)) for each in self.operations]
        if value == max(times) or abs(value - self.sums[-1] / count) < _rounding(value):
            yield 1, _STATISTIC
        if value % 1 and not any(time % 1 for time in times):
            yield 1, _FRACTION
        if value > self.sums[-1] or 0 < 4 * value < min(times):
            yield 1 + (i >= self.set_off), _FAR

    def _review(self) -> None:
        """Subtotals come in numbers, and figures about the line come in a block at its end."""
        odd = [row for row in self.signs if not self.pattern.fits(id_text(row, self.id))]
        odd = [row for row in odd if not self._concealed(row)]
        subtotals = [
            row for row in odd if any(n > 1 and why in _SUMS for n, why in self.signs[row])
        ]
        subtotals += [
            row for row, fate in self.fates.items() if fate.role == TOTAL and row not in subtotals
        ]
        for row in subtotals if len(subtotals) > 1 else ():
            if self.fates[row].role == IN_DOUBT:
                self.fates[row] = Fate(TOTAL, "it is a sum, as other rows are")

        def is_sure(row: TableRow) -> bool:
            whys = {why for _, why in self.signs[row]}
            return self.fates[row].role == FIGURE or whys >= {_FRACTION, _FAR}

        foot = self.body[max(self.last_linked + 1, len(self.body) - _FOOT) :]
        foot = [row for row in foot if row in odd[-_FOOT:] and self.fates[row].role != TOTAL]
        first = next((i for i, row in enumerate(foot) if is_sure(row)), None)
        for i, row in enumerate(foot if first is not None and foot[1:] else ()):
            is_odd = any(
                why in (_FRACTION, _FAR, _STATISTIC, _WORDED) for _, why in self.signs[row]
            )
            is_below = bool(self.linked) and first is not None and i > first
            if self.fates[row].role == IN_DOUBT and (is_odd or is_below):
                self.fates[row] = Fate(FIGURE, "it stands among figures about the line")
            elif (
                self.fates[row].role == OPERATION
                and self.linked
                and row not in self.operations[: self.starts["total"]]
            ):
                role = FIGURE if is_below else IN_DOUBT
                self.fates[row] = Fate(role, "it stands among figures about the line")
        last = max(
            (i for i, r in enumerate(self.body) if self.fates[r].role == OPERATION), default=0
        )
        for row in self.body[:last]:
            if row in self.signs and self.fates[row].role == FIGURE and not self._is_unlike(row):
                self.fates[row] = Fate(IN_DOUBT, f"{self.fates[row].why}, but operations follow it")

    def _ask(self) -> None:
        doubtful = [row for row, fate in self.fates.items() if fate.role == IN_DOUBT]
        if not doubtful:
            return
        sure = {row for row, fate in self.fates.items() if fate.role in (OPERATION, CONTINUED)}
        takeable = [row for row in doubtful if row not in self.wrong_totals]
        said = [
            f"{quote(self._label(row) or row.text(self.time))} "
            f"{'' if row is doubtful[0] else f'({row.place(self.time)}) '}"
            f"may be no operation: {self.fates[row].why}"
            for row in doubtful[:8]
        ]
        said += [f"and {len(doubtful) - 8} more"] * (len(doubtful) > 8)
        it = "it is" if len(doubtful) == 1 else "they are"
        answers = [Answer(f"{it} to be left out", (("rows", spelled(sure, self.body)),))]
        if takeable:
            zero = [("assume", "blank-is-zero")] * any(row not in self.values for row in takeable)
            options = ("rows", spelled(sure | set(takeable), self.body)), *zero
            answers.append(Answer(f"{it} work to be done{', with time 0' * len(zero)}", options))
        place = doubtful[0].place(self.time if doubtful[0].text(self.id) else self.id)
        self.doubts.ask(place, "; ".join(said), *answers[not sure :])


def _rounding(value: Decimal) -> Decimal:
    """Half the last decimal place. A whole number is taken as exact."""
    return Decimal(1).scaleb(int(value.as_tuple().exponent)) / 2 if value % 1 else Decimal(0)


def _marks(row: TableRow, column: int) -> list[tuple[str, int]]:
    text = row.text(column)
    found = {"bold": row.style(column).bold, "capitals": text.isupper() and len(text) > 3}
    return [(mark, column) for mark, is_there in found.items() if is_there]
