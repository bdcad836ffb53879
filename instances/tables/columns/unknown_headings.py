"""What to do when no heading names the ids, the times or the relations.

The cells alone may show the ids, or else the relations, but never the times. If more than that is
unknown, the user is asked, and is offered the `--column` options that fit the cells.
"""

import itertools
from collections.abc import Sequence

from ealb_core.model.errors import InputError, quote
from instances.drafts.times import is_time
from instances.tables.columns.facts import ColumnFacts, Taken
from instances.tables.columns.links import References
from instances.tables.columns.times import computed_times
from instances.tables.findings import Classification
from instances.tables.grid import letters
from instances.tables.questions import NO_RELATIONS, Answer, Questions
from instances.tables.table import Header
from instances.tables.time_study.kinds import FACTORS, ColumnKind, kind_of_heading
from instances.tables.words import headings, labels

_CONTENTS = {
    "id": "the ids",
    "time": "the times",
    "after": "the predecessors",
    "successors": "the successors",
}


def settle_unknown_headings(
    facts: ColumnFacts, references: References | None, id_is_sure: bool, questions: Questions
) -> Taken:
    """Warn or ask about what was guessed, and take the likeliest times if they are still unknown.

    `references` is the column that was taken for the relations by its cells alone. Raises
    `InputError` if no column could hold the times.
    """
    header, id, time = facts.header, facts.known.one("id"), facts.known.one("time")
    is_clear = not references or (id_is_sure and len(references.roles) == 1 and references.is_plain)
    if time >= 0 and is_clear and header.rows:
        if references:
            questions.warn(
                f"{header.place(references.column)}: {quote(header.title(references.column))} is "
                f"taken for {_CONTENTS[references.roles[0]]}, since its cells name other rows"
            )
        return {}

    times = [] if time >= 0 else _possible_times(facts)
    taken = {column: Classification("time", "it holds numbers") for column in times[:1]}
    ids = {} if id_is_sure else {"id": id}
    bases = [ids | {"time": column} for column in times[:5]] or [ids]
    links = [{role: references.column} for role in references.roles] if references else [{}]
    answers = [_answer(header, base | link) for base in bases for link in links if base | link]
    # A time that takes in the other columns of numbers comes first, since it drops no work.
    computed = computed_times(facts, times[0]) if times and header.rows else []
    answers[:0] = [each.joined(_answer(header, ids | link)) for each in computed for link in links]
    if references and not references.is_plain:
        answers += [_answer(header, bases[0]).joined(other) for other in NO_RELATIONS]
    if answers:
        lacking = [*bases[0], "after"] if references else [*bases[0]]
        questions.ask(header.where, _lack(facts.plus(taken), lacking), *answers)
    return taken


def _answer(header: Header, roles: dict[str, int]) -> Answer:
    def where(column: int) -> str:
        heading = header.heading(column)
        return f"under {quote(heading)}" if heading else f"in column {letters(column)}"

    said = ", ".join(f"{_CONTENTS[role]} are {where(column)}" for role, column in roles.items())
    return Answer(said, tuple(itertools.starmap(header.option, roles.items())))


def _lack(facts: ColumnFacts, roles: Sequence[str]) -> str:
    header, known = facts.header, facts.known.roles
    if header.rows:
        what = " or ".join(_CONTENTS[role] for role in roles)
        return f"no heading is known for {what}; the headings found are {header.listed()}"
    names = [known[c].role if c in known else f"note{c + 1}" for c in range(min(facts.width, 12))]
    line = (header.sheet.delimiter or ",")[0].replace("\t", " ").join(names)
    return f"looks like a task table with no header row; add a first line such as `{line}`"


def _has_only_numbers(facts: ColumnFacts, column: int) -> bool:
    texts = [row.text(column) for row in facts.sample if row.text(column)]
    return bool(texts) and all(map(is_time, texts))


def _possible_times(facts: ColumnFacts) -> list[int]:
    """The columns of numbers, the likeliest first.

    Serial numbers and factors are the last resort.
    """
    header = facts.header

    def unlikeliness(column: int) -> tuple[bool, bool, int]:
        heading, variety = header.heading(column), len({row.text(column) for row in facts.sample})
        is_other = kind_of_heading(heading) is ColumnKind.UNRELATED
        return is_other or headings.is_other_figure(heading), not labels.is_total(heading), -variety

    # A form may have a column for each operator, and each time under the one who does the work.
    numeric = [c for c in facts.free if facts.is_numeric(c) and not facts.is_serial(c)]
    sparse = [] if numeric else [c for c in facts.free if _has_only_numbers(facts, c)]
    found = sorted({*filter(facts.is_numeric, facts.free), *sparse})
    found.sort(key=unlikeliness)
    if not found:
        listed = f"; the headings found are {header.listed()}" if header.rows else ""
        raise InputError(f"no column holds the times{listed}", place=header.sheet.top[0].where)
    likely = [c for c in found if kind_of_heading(header.heading(c)) not in FACTORS]
    return [column for column in likely if not facts.is_serial(column)] or found
