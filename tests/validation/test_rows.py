"""On tiny lines, the solutions of the rows of (7)–(15) are exactly the valid balances.

Both sets are listed in full, with no solver, so each direction is tested.
"""

import itertools
import random
from dataclasses import replace

import pytest

from ealb import Enclave, Options
from ealb_core.solving.attempt import Attempt
from ealb_core.solving.feasibility import why_infeasible
from formulations.linear import Model
from formulations.models.paper import PaperModel
from formulations.prepare.model_data import ModelData
from tests import oracle
from tests.cases import line, sizes
from tests.validation.faults import PLANTS

CYCLE, STATIONS = 3, 3


def tiny_lines(seed, count):
    """Three operations, with each kind and flag of enclave, and now and then restrictions."""
    rng = random.Random(seed)
    shapes = itertools.product(("divisible", "block", "straddling"), (False, True), (False, True))
    for shape, before, after in itertools.islice(itertools.cycle(shapes), count):
        times = [rng.randint(1, 2) for _ in range(3)]
        if shape == "divisible":
            enclaves = [Enclave("A", shape, ["a", "b"], before, after)]
        else:
            times[0] = rng.randint(2, 4)
            enclaves = [Enclave("A", "indivisible", ["a"], before, after, shape == "straddling")]
        if rng.random() < 0.4:
            enclaves.append(Enclave("C", "indivisible", ["c"], True, rng.random() < 0.5, True))
        instance = line(CYCLE, times, rng.choice([{}, {}, {"b": "a"}, {"a": "c"}]), enclaves)
        a, b, c = instance.operations
        restrictions = [
            {"apart": [["a", "b"]]},
            {"operations": [replace(a, zone="x"), b, replace(c, zone="y")]},
            {"operations": [replace(a, max_station=2), replace(b, min_station=2), c]},
            *[{"together": [["b", "c"]]}] * (len(enclaves) == 1),
        ]
        yield instance.replace(**rng.choice(restrictions)) if rng.random() < 0.3 else instance


def valid_balances(instance):
    parts = times, _, _ = oracle.working(instance)
    found = set()
    for starts in itertools.product(*(range(STATIONS * CYCLE - t + 1) for t in times.values())):
        start = dict(zip(times, starts, strict=True))
        if not (
            oracle.broken_rules(CYCLE, parts, start) or oracle.broken_restrictions(instance, start)
        ):
            found.add(tuple(start[id] + times[id] for id in times))
    return found


def solutions(instance, *, disjunctive):
    """The finish times that some values of the other variables complete, and their least objective.

    Without `disjunctive`, the rows are those that a MIP solver gets, with their big Ms.
    """
    assert not why_infeasible(instance)
    data = replace(ModelData.loose(Attempt(instance, Options())), most_time=STATIONS * CYCLE)
    model = Model(lambda: False, disjunctive=disjunctive)
    finishes = [next(iter(op.finish.terms)) for op in PaperModel(model, data).operations]
    [objective] = model.objective.terms
    order = list(dict.fromkeys([*finishes, objective, *range(len(model.variables))]))
    due = {v: [] for v in order}  # the rows to test once this variable has its value
    for row in model.rows:
        relation = row.relation if disjunctive else model.unconditional(row)
        when = row.when if disjunctive else None
        used = [*relation.left.terms, *(when.terms if when else ()), order[0]]
        due[max(used, key=order.index)].append((relation, when))
    values = [0] * len(order)

    def assignments(variables):
        if not variables:
            yield True
            return
        v = variables[0]
        for value in range(model.variables[v].low, model.variables[v].high + 1):
            values[v] = value
            lefts = ((r.left.at(values), r.equal) for r, w in due[v] if not w or w.at(values))
            if all(left == 0 if equal else left <= 0 for left, equal in lefts):
                yield from assignments(variables[1:])

    found = {}
    for _ in assignments(finishes):
        spans = sorted((start.at(values), length) for _, start, length in model.intervals)
        overlap = any(s + length > t for (s, length), (t, _) in itertools.pairwise(spans))
        if not overlap and any(assignments(order[len(finishes) :])):
            found[tuple(values[v] for v in finishes)] = values[objective]
    return found


def agree(instance, *, disjunctive):
    stations = {ends: -(-max(ends) // CYCLE) for ends in valid_balances(instance)}
    return solutions(instance, disjunctive=disjunctive) == stations


@pytest.mark.parametrize("disjunctive", [True, False], ids=["cpsat", "mip"])
@sizes(24, 60)
def test_the_rows_hold_every_valid_balance_and_nothing_else(count, disjunctive):
    for instance in tiny_lines(count, count):
        assert agree(instance, disjunctive=disjunctive), instance


@pytest.mark.parametrize("fault", ["no eq12", "(10), (11) with ceil(s/c)"])
def test_a_row_too_few_or_too_strict_would_be_seen(monkeypatch, fault):
    PLANTS[fault](monkeypatch)
    assert not all(agree(instance, disjunctive=False) for instance in tiny_lines(24, 24))
