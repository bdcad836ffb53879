"""Handing out the roles of the columns in steps, the surest first.

It is the core of the columns stage. The header stage also runs it, to tell which sheet has tasks.
"""

from collections.abc import Sequence
from dataclasses import replace

from instances.drafts.times import is_time
from instances.tables.columns import links
from instances.tables.columns.facts import BY_HEADING, ColumnFacts, Taken, ask_which, filled_in
from instances.tables.columns.ids import take_id, take_name
from instances.tables.columns.requested import requested_expression, take_requested
from instances.tables.columns.times import take_time, take_unit
from instances.tables.columns.unknown_headings import settle_unknown_headings
from instances.tables.findings import PASSED_OVER, Classification
from instances.tables.questions import Questions
from instances.tables.roles import ENCLAVES, LINKS, RESTRICTIONS, SHARED
from instances.tables.time_study.computed import time_columns


def assign_roles(
    facts: ColumnFacts,
    questions: Questions,
    mentions: Sequence[str] = (),
    *,
    has_pairs: bool = False,
) -> ColumnFacts:
    """The facts, with a role for each column that has a heading or a filled cell.

    `mentions` are texts from elsewhere, such as a sheet of pairs, that may name the ids. With
    `has_pairs`, the relations are known to stand there. Raises as `find_columns` does.
    """
    facts = replace(facts, expression=requested_expression(facts))
    facts = facts.plus(take_requested(facts, questions))
    if not facts.known.of("time"):
        facts = facts.plus(take_time(facts, questions))
    time = facts.known.one("time")
    times = time_columns(facts.header, facts.expression) if facts.expression else [time]
    timed = [row for row in facts.sample if any(is_time(row.text(column)) for column in times)]
    facts = replace(facts, sample=filled_in(timed, time) or facts.sample)

    for role in ("enclave", *RESTRICTIONS, "outline"):
        facts = facts.plus(_take_headed(facts, role, questions))
    if facts.known.of("enclave"):
        for role in ENCLAVES[1:]:
            facts = facts.plus(_take_headed(facts, role, questions))

    facts = _with_ids_and_relations(facts, mentions, has_pairs, questions)
    if not facts.known.of("unit"):
        facts = facts.plus(take_unit(facts))
    if not facts.is_requested("name"):
        facts = facts.plus(take_name(facts))
    rest = (c for c in facts.free if facts.header.heading(c) or any(r.text(c) for r in facts.body))
    return facts.plus(dict.fromkeys(rest, Classification(PASSED_OVER)))


def _take_headed(facts: ColumnFacts, role: str, questions: Questions) -> Taken:
    """The columns of a role that only a heading can give."""
    found = [] if facts.is_requested(role) else facts.headed(role)
    ranks = [facts.header.meaning(column).rank for column in found]
    if role not in (*SHARED, "outline") and found and ranks.count(ranks[0]) > 1:
        ask_which(facts.header, role, found[:2], questions)
    return dict.fromkeys(found if role in SHARED else found[:1], Classification(role, BY_HEADING))


def _with_ids_and_relations(
    facts: ColumnFacts, mentions: Sequence[str], has_pairs: bool, questions: Questions
) -> ColumnFacts:
    """The ids and the relations are found together, since each shows where the other is."""
    if not (facts.known.of(*LINKS) or facts.is_requested("after")):
        facts = facts.plus(links.take_links(facts, by_hint=False))
    needs_none = has_pairs or facts.reading.in_order or facts.is_requested("after")
    if not (needs_none or facts.known.of(*LINKS)):
        facts = facts.plus(links.take_links(facts, by_hint=True))
    references = None
    if not (needs_none or facts.known.of(*LINKS)) and (references := links.find_references(facts)):
        found = Classification(references.roles[0], "its cells name other rows")
        facts = facts.plus({references.column: found})

    id_is_sure = True
    if not facts.known.of("id"):
        texts = [row.text(column) for row in facts.sample for column in facts.known.of(*LINKS)]
        facts = facts.plus(take_id(facts, [*mentions, *texts], questions))
        id_is_sure = facts.header.meaning(facts.known.one("id")).role == "id"

    if heads := links.unheaded_matrix(facts):
        taken = dict.fromkeys(heads, Classification("matrix", "its place stands for an operation"))
        return _with_matrix(facts.plus(taken), heads, questions)
    facts = facts.plus(links.take_further_links(facts))
    if (facts.known.of(*LINKS) or not needs_none) and (heads := links.matrix_columns(facts)):
        taken = dict.fromkeys(heads, Classification("matrix", "its heading is an operation"))
        return _with_matrix(facts.plus(taken), heads, questions)
    return facts.plus(settle_unknown_headings(facts, references, id_is_sure, questions))


def _with_matrix(facts: ColumnFacts, heads: dict[int, str], questions: Questions) -> ColumnFacts:
    """A matrix leaves no doubt about the ids or the relations."""
    facts = replace(facts, matrix=heads)
    return facts.plus(settle_unknown_headings(facts, None, True, questions))
