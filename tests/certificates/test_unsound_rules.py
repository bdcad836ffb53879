"""Each rule of the verifier is made unsound in turn, and a false claim is then proved."""

import inspect
from dataclasses import replace

import pytest

import ealb
from certificates.verifier import claim, states, units, weights
from certificates.verifier import line as simplifying
from ealb import Enclave
from tests import cases, oracle
from tests.certificates.lines import forged
from tests.planting import plant


def line(times, after=None, enclave=None, together="", apart="", first=None, last=None):
    """At cycle 10, with the least and the greatest station of some operations."""
    plain = cases.line(10, times, after, [enclave] if enclave else [])
    operations = [
        replace(op, min_station=(first or {}).get(op.id), max_station=(last or {}).get(op.id))
        for op in plain.operations
    ]
    lists = {"together": together, "apart": apart}
    return plain.replace(operations=operations, **{k: [list(v)] for k, v in lists.items() if v})


def divisible(ids, before=True, after=True):
    return Enclave("e", "divisible", list(ids), before, after)


def block(id, before=True, after=True, straddle=True):
    return Enclave("e", "indivisible", [id], before, after, straddle)


CHAIN = {"b": "a", "c": "b"}

# The module, its sound text, what replaces that, and a line on which it matters.
PLANTS = {
    "any unit may join": (
        *(states, "not (line.free[u] or _meets(line.mates[u], placed))", "False"),
        line([7, 3, 10, 7], {"c": "b", "d": "a"}, divisible("bc"), last={"d": 2}),
    ),
    "a swap ignores successors": (
        *(states, " and _within(later[v], later[u])", ""),
        line([6, 7, 10], {"c": "a"}),
    ),
    "a tie goes both ways": (states, " or u < v or ", " or True or ", line([6, 6])),
    "a begun station must be used": (
        *(states, "may_wait = now % line.cycle or", "may_wait ="),
        line([5, 9, 10, 1], CHAIN | {"a": "d"}, block("b")),
    ),
    "no block fills a gap": (
        *(states, "slack + parent.floating", "slack"),
        line([9, 4], enclave=block("b")),
    ),
    "the start is occupied": (
        *(states, " and parent.now > line.start", ""),
        line([6, 9], {"b": "a"}, block("b", after=False, straddle=False)),
    ),
    "a full weight is too much": (states, "if left > max(", "if left >= max(", line([9, 1])),
    "a deadline is missed when met": (
        *(states, "time > line.deadline[u]", "time >= line.deadline[u]"),
        line([9, 1]),
    ),
    "so is that of a block that runs on": (
        *(states, "time > line.deadline[crossing]", "time >= line.deadline[crossing]"),
        line([9, 4], enclave=block("b")),
    ),
    "an empty station never helps": (
        *(states, " or now < parent.release", ""),
        line([3], first={"a": 3}),
    ),
    "a full load ignores conflicts": (
        *(states, "not _can_join(line, work, u, depth)", "not _can_join(line, work, u, 0)"),
        line([2, 5], apart="ab"),
    ),
    "a full load ignores partners": (
        states,
        "_is_load(line, work, parent, depth + 1",
        "_is_load(line._replace(partners=0 * line.partners), work, parent, depth + 1",
        line([5, 3, 5], CHAIN, divisible("abc"), together="bc"),
    ),
    "a swap ignores conflicts": (
        *(states, " or not _within(line.conflicts[v], line.conflicts[u])", ""),
        line([4, 4, 4], {"c": "b"}, apart="ab"),
    ),
    "a swap ignores due times": (
        *(states, "line.due[v] < line.deadline[u] or ", ""),
        line([6, 7], last={"a": 1}),
    ),
    "a block bars the next station too": (
        *(states, "now, running = parent.end, NONE", "now = parent.end"),
        line([5, 14, 2], CHAIN, block("b"), apart="bc"),
    ),
    "shortening ignores windows": (
        *(simplifying, "line.has_window.any() | ", ""),
        line([15, 3], {"b": "a"}, block("a", straddle=False), first={"b": 2}),
    ),
    "shortening ignores conflicts": (
        *(simplifying, " | floats & line.restricted.any()", ""),
        line([3, 12, 3], CHAIN, block("b"), apart="ac"),
    ),
    "a long block does not float": (
        *(simplifying, "floats=floats | (kept > 0)", "floats=floats"),
        line([15], enclave=block("a", straddle=False), first={"a": 2}),
    ),
    "a block that floats fills whole stations": (
        *(simplifying, "np.where(floats, 0, kept)", "kept"),
        line([4, 12, 4], CHAIN, block("b"), apart="ac"),
    ),
    "a block that just fits cannot be last": (
        *(simplifying, "rest > line.rooms[1]", "rest >= line.rooms[1]"),
        line([10, 4], enclave=block("b", before=False, after=False)),
    ),
    "a restricted enclave becomes a block": (
        *(simplifying, "line.group[line.restricted]", "[]"),
        line([6, 6], enclave=divisible("ab", before=False), last={"a": 1}),
    ),
    "the mirror keeps the releases": (
        *(simplifying, "release=end - line.due", "release=line.release"),
        line([6, 6], first={"a": 2}),
    ),
    "the mirror keeps the due times": (
        *(simplifying, "due=end - line.release", "due=line.due"),
        line([6, 6], {"b": "a"}, last={"a": 1}),
    ),
    "the first due time is the target": (
        *(simplifying, "implied_due(line).max()", "implied_due(line).min()"),
        line([6, 6], last={"a": 1}),
    ),
    "a member of an enclave is merged": (
        *(units, "floats | divisible)", "floats)"),
        line([10, 2, 3, 3], {"b": "a", "d": "c"}, divisible("ab"), together="bd"),
    ),
    "an operation that closes is merged": (
        *(units, "(opens | closes | floats | divisible)", "(floats | divisible)"),
        line([2, 2, 2], {"c": "b"}, divisible("a", after=False), together="ab"),
    ),
    "a merged unit may not fill a station": (
        *(units, "if time[members].sum() > room", "if time[members].sum() >= room"),
        line([5, 5], together="ab"),
    ),
    "windows that meet are apart": (
        *(weights, "<= line.release)", "<= line.release + line.cycle)"),
        line([2, 2], {"b": "a"}, last={"a": 1}),
    ),
    "no station is empty": (claim, "return last + ", "return ", line([1], first={"a": 9})),
}


def plant_anywhere(monkeypatch, module, sound, unsound):
    """As `plant`, also in a module that is compiled. Its loop then runs as plain Python."""
    if module not in (states, weights):
        return plant(monkeypatch, module, sound, unsound)
    source, changed = inspect.getsource(module), {"__name__": module.__name__}
    assert source.count(sound) == 1
    exec(source.replace(sound, unsound).replace("@entry", "").replace("@inner", ""), changed)
    if module is states:
        return monkeypatch.setattr(states, "expand", changed["expand"])
    return monkeypatch.setattr(weights.StationRoom.apart, "func", changed["StationRoom"].apart.func)


def proves_a_false_claim(instance):
    bounds = oracle.optimum(instance, "time") + instance.tick, None
    return any(
        ealb.verify(instance, c) for bound in bounds for c in forged(instance, "time", bound)
    )


@pytest.mark.parametrize("name", PLANTS)
def test_only_the_unsound_rule_proves_a_false_claim(monkeypatch, name):
    *change, instance = PLANTS[name]
    assert not proves_a_false_claim(instance)
    plant_anywhere(monkeypatch, *change)
    assert proves_a_false_claim(instance)
