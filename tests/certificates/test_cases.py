"""Proofs by cases, rules 14 and 15: true claims are proved, and forgeries are refused."""

import contextlib
import random
from dataclasses import replace

import pytest

import ealb
from bnb.bbr.timed import cuts as engine_cuts
from certificates.prover import cases as proving
from certificates.prover import refutation
from certificates.prover.budget import Budget, NoProofError
from certificates.prover.direct import directly, finished
from certificates.prover.layers import FalseClaimError
from certificates.verifier import cases
from certificates.verifier.cases import GroupCut
from certificates.verifier.line import shortened
from ealb import Enclave, Options
from ealb_core.solving.feasibility import why_infeasible
from tests import oracle
from tests.bnb.test_bbr_time import crossing
from tests.cases import line, sizes
from tests.certificates.lines import awkward, damaged, line_for, unit, with_restrictions
from tests.planting import plant


@pytest.fixture(autouse=True)
def _cut_every_group(monkeypatch):
    monkeypatch.setattr(proving, "_BEFORE_CUTTING", 0)
    monkeypatch.setattr(engine_cuts, "_MOST_CUTS", 30)


def by_cases(instance, objective, bound):
    """The certificate that the cases give for this bound, or None."""
    with contextlib.suppress(NoProofError):
        proving_it = proving.CaseProver(Budget(Options())).prove(
            line_for(instance, objective, bound)
        )
        proof = finished(proving_it)
        return {"format": 2, "objective": objective, "lower_bound": bound, "proof": proof}
    return None


def optimum(instance, objective):
    if instance.restricted or why_infeasible(instance):
        return oracle.optimum(instance, objective)
    return ealb.solve(instance, "bnb:remember=true", objective).value


@pytest.mark.parametrize("restricted", [False, True], ids=["plain", "restricted"])
@pytest.mark.parametrize("objective", ["stations", "time"])
@sizes(15, 50)
def test_the_cases_prove_the_optimum_and_no_more(objective, restricted, count):
    rng, proofs = random.Random(count), []
    for _ in range(count):
        instance = with_restrictions(crossing(rng, 5), rng) if restricted else crossing(rng, 7)
        if not (best := optimum(instance, objective)):
            continue
        true, more = by_cases(instance, objective, best), best + unit(instance, objective)
        assert ealb.verify(instance, true), instance
        assert by_cases(instance, objective, more) is None, instance
        for bent in (true["proof"], damaged(true["proof"], rng, (None, [], {}, "a", 0, 2**70))):
            assert not ealb.verify(instance, true | {"lower_bound": more, "proof": bent}), instance
        proofs.append(str(true["proof"]))
    assert any("'cut'" in proof for proof in proofs)


def block(id, after=True, straddle=True):
    return Enclave(id.upper(), "indivisible", [id], True, after, straddle)


def claim(objective, bound, proof):
    return {"format": 2, "objective": objective, "lower_bound": bound, "proof": proof}


def test_a_proof_that_leaves_out_the_ending_with_a_closing_enclave_is_refused():
    # The line can end at 16, but only with b. The open ending alone would give 20.
    instance = line(10, [10, 6], enclaves=[block("b", after=False, straddle=False)])
    true = by_cases(instance, "time", 16)
    assert ealb.verify(instance, true)
    open_ending = {"order": ["a", "b", " filler"]}
    refused = ealb.verify(instance, claim("time", 20, {"endings": {"": open_ending}}))
    assert refused.reason == "the proof: the ending with 'b': its proof is missing"
    refused = ealb.verify(
        instance, claim("time", 20, {"endings": dict.fromkeys(["", "b"], open_ending)})
    )
    assert refused.reason.startswith("the proof: the ending with 'b': the start")


def test_format_1_has_no_cases_and_ignores_their_keys():
    instance = line(10, [7, 8, 6], {"b": "a", "c": "b"}, [block("b")])
    true = by_cases(instance, "time", 26)
    assert ealb.verify(instance, true)
    assert "order should name each unit" in ealb.verify(instance, true | {"format": 1}).reason
    noted = claim("time", 21, {"cut": "a note", "endings": "another"})
    assert ealb.verify(instance, noted | {"format": 1})
    assert not ealb.verify(instance, noted)


def test_only_a_certificate_with_cases_is_of_format_2(monkeypatch):
    instance = line(10, [7, 8, 6], {"b": "a", "c": "b"}, [block("b")])
    result = ealb.solve(instance, objective="time")
    assert ealb.certify(instance, result)["format"] == 1
    monkeypatch.setattr(refutation, "_HEAD_START", -(10**9))
    assert ealb.certify(instance, result)["format"] == 2


def test_a_proof_that_leaves_out_the_one_good_cut_is_refused():
    # Two stations do only with 3 of b on the first and 5 on the second.
    instance = line(10, [7, 8, 5], {"b": "a", "c": "b"}, [block("b")])
    pieces = {"order": ["a", " head b", " cycle b", " tail b", "c"]}
    whole = {"span": 0, "order": ["a", " all b", "c"]}
    crossings = [{"head": x, "span": 1, "tail": 8 - x} | pieces for x in range(1, 8)]

    def reason(listed):
        return ealb.verify(instance, claim("stations", 3, {"cut": "b", "cases": listed})).reason

    assert reason([whole, *crossings]).startswith("the proof: case 3 of 'b': the start")
    missing = "the proof: no case of 'b' covers head, span and tail "
    assert reason([whole, *crossings[:2], *crossings[3:]]) == missing + "[3, 1, 5]"
    assert reason(crossings) == missing + "[0, 0, 0]"
    inner = {"head": 2, "span": 1, "tail": 4, "cut": "b", "cases": [crossings[1], crossings[3]]}
    assert reason([whole, crossings[0], inner, *crossings[4:]]).endswith("tail [3, 1, 5]")


def test_a_proof_that_leaves_out_an_order_of_an_enclave_is_refused():
    enclave = Enclave("e", "divisible", ["b", "c"], True, True)
    instance = line(10, [3, 5, 7, 5], {"b": "a", "c": "a", "d": "bc"}, [enclave])
    case = {"head": 5, "span": 1, "tail": 7, "order": ["a", " head b", " cycle b", " tail b", "d"]}
    refused = ealb.verify(instance, claim("stations", 3, {"cut": "b", "cases": [case]}))
    assert refused.reason == "the proof: no case of 'b' covers head, span and tail [7, 1, 5]"


@pytest.mark.parametrize(
    ("objective", "bound", "proof", "reason"),
    [
        ("stations", 3, {"endings": {}}, "the target leaves no time for a filler"),
        ("time", 20, {"endings": []}, "endings should be an object"),
        ("stations", 3, {"cut": "a"}, "'a' does not name a group that can be cut"),
        ("stations", 3, {"cut": "b", "cases": [{"span": 1, "head": 0, "tail": 1}]}, "out of range"),
        ("stations", 3, {"cut": "b", "cases": [{"span": 0}] * 1001}, "too many cases"),
    ],
)
def test_a_refusal_names_the_fault(objective, bound, proof, reason):
    instance = line(10, [7, 8, 5], enclaves=[block("b")])
    assert reason in ealb.verify(instance, claim(objective, bound, proof)).reason


def test_cases_that_are_nested_without_end_are_refused():
    proof = {"head": 1, "span": 1, "tail": 1, "cut": "b"}
    proof["cases"] = [proof, {"span": 0}]
    instance = line(10, [7, 8, 5], enclaves=[block("b")])
    assert "nested too deeply" in ealb.verify(instance, claim("stations", 3, proof)).reason


def test_a_proof_that_would_not_fit_in_a_file_is_given_up(monkeypatch):
    instance = line(10, [7, 8, 6], {"b": "a", "c": "b"}, [block("b")])
    assert by_cases(instance, "time", 26)
    monkeypatch.setattr(proving, "share_of_the_limits", lambda _: 0.3)
    assert by_cases(instance, "time", 26) is None


def test_a_head_that_is_too_long_needs_a_spare_station():
    assert GroupCut(7, 1, 4).covers(GroupCut(3, 2, 4))
    assert not GroupCut(7, 1, 5).covers(GroupCut(3, 2, 4))
    assert not GroupCut(3, 2, 4).covers(GroupCut(7, 1, 9))


# Sound text of the verifier, and what replaces it.
PLANTS = {
    "no closing group ends the line": ("line.closes & ~line.followed", "line.closes & False"),
    "the last group still closes": ("closes=line.closes & ~last", "closes=line.closes"),
    "the filler is a tick longer": ("{FILLER: rest}", "{FILLER: rest + 1}"),
    "a cut adds no station": ("(2 - cut.span if", "(1 - cut.span if"),
    "a tail is a tick longer": ('": cut.tail,', '": cut.tail + 1,'),
}


@pytest.mark.parametrize("name", PLANTS)
def test_an_unsound_rule_proves_a_false_claim(monkeypatch, name):
    plant(monkeypatch, cases, *PLANTS[name])
    rng = random.Random(0)

    def is_fooled(instance):
        forged = by_cases(instance, "time", optimum(instance, "time") + instance.tick)
        return forged and ealb.verify(instance, forged)

    assert any(is_fooled(crossing(rng, 5)) for _ in range(200))


def forged_cuts(found, rng, cuts, depth):
    """Cases that no engine would choose: any that the verifier lets cover a group, even twice."""
    groups = cases.can_be_cut(found)
    if not (groups and depth):
        return finished(directly(cases.with_cuts(found, cuts), Budget(Options())))
    name, listed = rng.choice(sorted(groups)), []
    while way := cases.uncovered(found, groups[name], listed, cuts.get(name)):
        sizes = [[rng.randint(1, found.cycle), *[size] * 2] for size in (way.head, way.tail)]
        tried = GroupCut(rng.choice(sizes[0]), rng.randint(1, way.span + 1), rng.choice(sizes[1]))
        listed.append(tried if way.span and tried.covers(way) else way)
    parts = [c._asdict() | forged_cuts(found, rng, cuts | {name: c}, depth - 1) for c in listed]
    return {"cut": name, "cases": parts}


def is_fooled_by_any_cuts(instance, rng):
    """Whether such cases prove a bound above the optimum. None if there is nothing to cut."""
    objective = rng.choice(["stations", "time"])
    if instance.cycle > 10 * instance.tick or not (best := optimum(instance, objective)):
        return None
    bound = best + unit(instance, objective)
    if not cases.can_be_cut(found := shortened(line_for(instance, objective, bound))):
        return None
    try:
        proof = forged_cuts(found, rng, {}, rng.randint(1, 2))
    except FalseClaimError:
        return False
    return ealb.verify(instance, claim(objective, bound, proof)).verified


@sizes(60, 400)
def test_no_choice_of_cuts_proves_a_false_claim(count):
    rng, outcomes = random.Random(count), set()
    for _ in range(count):
        plain = crossing(rng, 6)
        for instance in (plain, with_restrictions(crossing(rng, 5), rng), awkward(rng, 5)):
            outcomes.add(fooled := is_fooled_by_any_cuts(instance, rng))
            assert not fooled, instance
    assert False in outcomes


COVERING_PLANTS = {
    "a head may be too long": ("(self.head > other.head) + ", ""),
    "a tail may be too long": (" + (self.tail > other.tail)", ""),
    "a span may be too long": ("<= other.span - self.span", "<= abs(other.span - self.span)"),
    "a block always crosses": ("    yield UNCUT\n", ""),
    "only the least head is tried": (", *(time - cut.tail + 1 for cut in cuts))", ",)"),
    "a short enclave always crosses": ("{UNCUT} if", "set() if"),
    "an enclave has one order": (
        "itertools.permutations(range(len(units)))",
        "[range(len(units))]",
    ),
}


@pytest.mark.parametrize("name", COVERING_PLANTS)
def test_some_choice_does_if_the_ways_are_not_all_covered(monkeypatch, name):
    plant(monkeypatch, cases, *COVERING_PLANTS[name])
    rng = random.Random(0)
    assert any(is_fooled_by_any_cuts(crossing(rng, 5), rng) for _ in range(3000))


@pytest.mark.parametrize(
    ("restrictions", "cut"),
    [({}, True), ({"apart": [["a", "c"]]}, True), ({"apart": [["a", "b"]]}, False)],
)
def test_a_group_with_a_restriction_cannot_be_cut(restrictions, cut):
    instance = line(10, [7, 8, 5], enclaves=[block("b")]).replace(**restrictions)
    assert ("b" in cases.can_be_cut(line_for(instance, "stations", 3))) == cut


def test_nor_can_any_group_of_a_line_with_a_window():
    instance = line(10, [7, 8, 5], enclaves=[block("b")])
    late = replace(instance.operations[0], min_station=2)
    windowed = instance.replace(operations=[late, *instance.operations[1:]])
    assert not cases.can_be_cut(line_for(windowed, "stations", 3))
