"""A bad certificate gets a clear answer, after bounded work and in bounded memory."""

import gzip
import json
import random
from decimal import Decimal
from pathlib import Path

import pytest

import ealb
from certificates import files
from certificates.verifier import clock, states
from ealb import Enclave, InputError, Instance, Operation
from tests.cases import line, sizes
from tests.certificates.lines import KEPT, damaged, forged

CHAIN = line(10, [6, 5, 6], {"b": "a", "c": "b"})
NONSENSE = [
    *(None, True, -1, 0, 2**31, 2**63, -(10**30), 10**400, 0.5, float("nan"), float("inf")),
    *(Decimal("1e-9"), Decimal("1e-40"), Decimal("1e35") / 3, Decimal("1e999999")),
    *("", "x", "7", "\ud800", "cycle", [], [[]], [0], {}, {"": {}}),
]


def claim(objective="stations", lower_bound=3, **more):
    return {"format": 1, "objective": objective, "lower_bound": lower_bound, **more}


@pytest.mark.parametrize("given", [{"lower_bound": 7.9}, {"lower_bound": 7, "cycle": 7.9}])
def test_a_cycle_off_the_default_step_is_refused(given):
    block = Enclave("e", "indivisible", ["a"])
    instance = Instance(None, [Operation("a", 30)], [block], stations=4)
    certificate = claim("cycle", operations=[{"id": "a", "start": 0, "finish": 30}]) | given
    reason = ealb.verify(instance, certificate).reason
    assert reason == "the balance: the cycle 7.9 is not a multiple of the step 1"
    assert ealb.verify(instance, certificate | {"lower_bound": 8, "cycle": 8}).optimal


@pytest.mark.parametrize(
    ("weight", "capacities", "reason"),
    [(0, [1, 1], "all its weights are 0"), (1, [1, 0], "its child with the load")],
)
def test_a_station_that_holds_no_weight_needs_no_large_table(weight, capacities, reason):
    """The last station has 4 million ticks, and a does not fit there."""
    instance = line(10, [6, 3, 2, Decimal("1e-6")])
    function = {"weights": [weight, 0, 0, 0], "capacities": capacities}
    certificate = claim("time", 14, proof={"order": list("abcd"), "functions": [function]})
    assert reason in ealb.verify(instance, certificate).reason


@pytest.mark.parametrize("far", [Decimal(f"{10**35}.5"), 10**400, 10**5000], ids=type)
def test_a_balance_far_down_the_line_is_refused(far):
    operations = [{"id": id, "start": far, "finish": far} for id in "abc"]
    assert "`start` is past the limit" in ealb.verify(CHAIN, claim(operations=operations)).reason


@pytest.mark.parametrize(
    ("certificate", "reason"),
    [
        (claim(operations=[{}] * 4), "more operations than the line"),
        (claim(lower_bound=10**20), "beyond what any line needs"),
        (claim(proof={"order": list("abc"), "layers": [{}] * 10_001}), "more than 10000 layers"),
        (claim(proof={"order": list("abc"), "functions": [{}] * 2001}), "more than 2000 functions"),
        (claim(proof={"order": [], "omitted": list("abc")}), "order should name each unit"),
        (claim(proof={"order": list("aab"), "omitted": ["c"]}), "order should name each unit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_certificate_that_is_too_large_for_its_line_is_refused(certificate, reason):
    assert reason in ealb.verify(CHAIN, certificate).reason


@pytest.fixture
def steps(monkeypatch):
    """The steps of each call of the compiled loop."""
    taken, expand = [], states.expand

    def counted(*given):
        outcome = expand(*given)
        taken.append(int(given[-1].counts[1]))
        return outcome

    monkeypatch.setattr(states, "expand", counted)
    return taken


def equal_times(size, copies):
    """The start has `size` choose 4 loads, and the layers list it again and again."""
    instance = Instance(14, [Operation(i, 3) for i in range(size)])
    _, certificate, *_ = forged(instance, "stations", size // 4 + 1)  # the one with no functions
    start = {"sets": ["00" * -(-size // 8)] * copies, "times": [0] * copies}
    certificate["proof"]["layers"] += [start] * copies
    return instance, certificate


def test_a_repeated_state_is_expanded_once(steps):
    totals = []
    for copies in (0, 30):
        instance, certificate = equal_times(13, copies)
        steps.clear()
        assert ealb.verify(instance, certificate)
        totals.append(sum(steps))
    assert totals[0] == totals[1] > 700


@pytest.mark.parametrize("times", [[22, 11], [11, 22], [11, 11]])
def test_of_a_repeated_set_the_earliest_is_expanded(times):
    layers = [{"sets": ["03"], "times": [time]} for time in times]
    proof = {"order": list("abc"), "layers": layers}
    found = ealb.verify(line(11, [7, 4, 6], {"b": "a", "c": "b"}), claim(proof=proof))
    assert f"layer {times.index(11)}, state 0: its child with the load 'c'" in found.reason


@pytest.fixture
def endless(monkeypatch, steps):
    """A state with 10¹⁴ loads, on a clock that goes by the steps: a million to the second."""
    monkeypatch.setattr(clock, "_now", lambda: sum(steps) / 1e6)
    instance = Instance(62, [Operation(i, 3) for i in range(61)])
    layer = {"sets": [((1 << 20) - 1).to_bytes(8, "little").hex()], "times": [62]}
    proof = {"order": list(instance.index), "layers": [layer]}
    return instance, claim(lower_bound=4, proof=proof)


def test_the_time_limit_ends_a_check_within_one_state(endless, steps):
    with pytest.raises(TimeoutError, match="before a verdict"):
        ealb.verify(*endless, time_limit=1.5)
    assert 1.5e6 <= sum(steps) < 2.2e6


def test_the_command_has_a_status_of_its_own_for_the_time_limit(cli, endless):
    ealb.write(endless[0], "line.yaml")
    Path("proof.json").write_text(json.dumps(endless[1]))
    said = "undecided: the time limit of 0.5 s came first; --time-limit raises it\n"
    assert cli("verify", "line.yaml", "proof.json", "--time-limit", 0.5)[:2] == (3, said)
    assert cli("verify", "line.yaml", "proof.json", "--time-limit", 0)[0] == 2


@pytest.mark.parametrize("limit", [0, -1, float("nan"), "5"])
def test_a_time_limit_is_a_positive_number(limit):
    with pytest.raises(InputError, match="greater than 0"):
        ealb.verify(CHAIN, claim(), time_limit=limit)


def specimens():
    """True certificates that have every key between them, each with its line and its verdict."""
    for path in KEPT:
        instance = ealb.read(path.parent / f"{path.name.split('.')[0]}.yaml")
        yield instance, files.read_certificate(path), ealb.verify(instance, path)


def outcome(instance, certificate, true):
    """An accepted claim about the same question must be one that the true verdict allows."""
    try:
        found = ealb.verify(instance, certificate)
    except InputError:
        return "unreadable"
    asked = {(verdict.objective, verdict.stations, verdict.step) for verdict in (found, true)}
    if found and not true.infeasible and len(asked) == 1:
        assert not found.infeasible, certificate
        assert found.lower_bound <= true.lower_bound, certificate
    return found.verified


@sizes(50, 400)
def test_nonsense_anywhere_is_refused_or_unreadable(count):
    rng, outcomes = random.Random(count), set()
    for instance, true, verdict in specimens():
        for _ in range(count):
            bent = true
            if "lower_bound" in true and rng.random() < 0.5:
                bent = {key: true[key] for key in true if key != "operations"}
                bent["lower_bound"] += 1
            for _ in range(rng.randint(1, 3)):
                bent = damaged(bent, rng, NONSENSE) if rng.random() < 0.5 else inside(bent, rng)
            outcomes.add(outcome(instance, bent, verdict))
    assert outcomes == {True, False, "unreadable"}


def inside(certificate, rng):
    """With damage to the proof, which a change at a random key would seldom reach."""
    if not isinstance(certificate, dict):
        return certificate
    return certificate | {"proof": damaged(certificate.get("proof"), rng, NONSENSE)}


@sizes(30, 250)
def test_damaged_bytes_are_refused_or_unreadable(tmp_path, count):
    rng, path, outcomes = random.Random(count), tmp_path / "proof.json", set()
    for instance, true, verdict in specimens():
        files.write_certificate(true, path)
        text = path.read_bytes()
        for _ in range(count):
            data = bytearray(gzip.compress(text, mtime=0) if rng.random() < 0.2 else text)
            at = rng.randrange(len(data))
            data[at : at + rng.choice([0, 1, 1, 9])] = rng.choice(
                [b"", b"9", b"-", b".5", b"e9", b"e-99", b"0" * 30, b'"', b"]", b"\xff", b"\0"]
            )
            path.write_bytes(data)
            outcomes.add(outcome(instance, path, verdict))
    assert outcomes >= {False, "unreadable"}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is not a certificate"),
        (b"[1]", "is not a certificate"),
        (b'{"format": 1, "objective": "sta', "line 1, column 28: is damaged"),
        (b'{"format": 1, "objective": "\xff"}', "is not UTF-8"),
        (b'{"format": ' + b"9" * 9000 + b"}", "too many digits"),
        (b'{"proof": ' + b"[" * 100_000, "nested"),
        (b'{"proof": ' + b"[]," * 1_000_001, "too many values"),
        (b"{" + b'"":' * 1_000_001, "too many values"),
        (b'{"proof": [' + b"1.5," * 100_001, "too many values"),
        (b'{"format": 1, "lower_bound": 9, "lower_bound": 1}', "a key is repeated"),
        (b'{"format": 3}', "upgrade ealb"),
        (b'{"format": 1, "objective": "cost"}', "`objective` is stations, time or cycle"),
        (b'{"format": 1, "objective": "time", "lower_bound": 1e999999}', "past the limit"),
        (b'{"format": 1, "objective": "time", "lower_bound": NaN}', "not a number"),
        (gzip.compress(b'{"format": 1}' * 50)[:-12], "cannot be unpacked"),
        (gzip.compress(b"{" + b" " * 2**23), "over the limit of 4 MB"),
        (
            b'{"\xc3\xa9' + b" " * 2**20,
            "over the limit of 1 MB for a certificate that is not ASCII",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_certificate_is_unreadable(cli, monkeypatch, data, cause):
    monkeypatch.setattr(files, "MOST_BYTES", 2**22)
    Path("proof.json").write_bytes(data)
    status, out, err = cli("verify", "quick/gearbox", "proof.json")
    assert (status, out, err.startswith("error: proof.json: "), cause in err) == (2, "", True, True)
