"""Factors: the generator's crossed options, its manifest, and a manifest's other columns."""

import csv
import itertools
from decimal import Decimal

import pytest

import ealb
from compare.running.objective import subject_of
from instances.drafts.reading import Reading
from instances.generator import Overlay, Shape, generate_set
from instances.sets import read_set
from tests.cases import line

TASKS = "id,time,after\na,6,\nb,6,a\nc,6,b\n"


def subjects(path):
    found = read_set([path], Reading())
    assert not found.unreadable
    return [subject_of(entry, ealb.Objective.STATIONS, {}) for entry in found.entries]


def test_every_repeated_option_is_crossed(cli, tmp_path):
    words = "--order-strength 0.2 --order-strength 0.6 --kind divisible --kind indivisible"
    words += " --cycle 50 --cycle 70 --operations 24 --enclaves 2 --count 2 --out made"
    assert cli("generate", *words.split())[:2] == (0, "Wrote 16 instances to made\n")
    entries = read_set([tmp_path / "made"], Reading()).entries
    assert entries[0].name == "n24-os0.2-c50-divisible-1"
    levels = [(Decimal("0.2"), Decimal("0.6")), (50, 70), ("divisible", "indivisible"), (1, 2)]
    for entry, (strength, cycle, kind, _) in zip(entries, itertools.product(*levels), strict=True):
        assert entry.factors == {
            "operations": 24,
            "order_strength": strength,
            "times": "bimodal",
            "cycle": cycle,
            "enclaves": 2,
            "kind": kind,
            "set": "made",
        }
        computed = subject_of(type(entry)("", entry.instance), ealb.Objective.STATIONS, {}).factors
        assert abs(computed["order_strength"] - strength) < Decimal("0.1")
        assert {enclave.kind for enclave in entry.instance.enclaves} == {kind}
    crossed = {
        "order_strength": [0.2, 0.6],
        "kind": ["divisible", "indivisible"],
        "cycle": [50, 70],
    }
    assert ealb.generate(24, count=2, enclaves=2, **crossed) == [e.instance for e in entries]


def test_sizes_alone_give_the_instances_of_a_plain_set():
    made = ealb.generate([8, 12], count=2, enclaves=1, enclave_size=[2, 3], seed=3)
    assert made == generate_set([Shape(8), Shape(12)], Overlay(1, (2, 3)), 2, 3)
    assert [instance.name for instance in made] == ["n8-1", "n8-2", "n12-1", "n12-2"]


def test_overlays_are_crossed_too(cli, tmp_path):
    words = "--over quick/plain-16 --enclaves 1 --enclaves 2 --seed 1 --seed 2 --out laid"
    assert cli("generate", *words.split())[0] == 0
    found = [
        (s.name, s.factors["enclaves"], s.factors["base"]) for s in subjects(tmp_path / "laid")
    ]
    assert found[-1] == ("plain-16-enc2-seed2-e1", 2, "plain-16")
    assert len(found) == 4


def test_a_second_command_adds_to_the_manifest_and_loses_nothing(cli, tmp_path):
    manifest = tmp_path / "made/manifest.csv"
    cli("generate", "--out", "made", "--operations", 5, "--count", 1)
    head, row = manifest.read_text().splitlines()
    manifest.write_text(f"{head},note\n{row},mine\n")
    cli("generate", "--out", "made", "--operations", 5, "--operations", 6, "--count", 1)
    rows = csv.DictReader(manifest.read_text().splitlines())
    assert [(row["name"], row["note"]) for row in rows] == [("n5-1", "mine"), ("n6-1", "")]

    manifest.write_text("file;cycle\nn5-1.yaml;200\n")
    assert "not added" in cli("generate", "--out", "made", "--operations", 7)[2]
    assert manifest.read_text() == "file;cycle\nn5-1.yaml;200\n"


def test_a_stated_factor_wins_over_a_computed_one(tmp_path):
    ealb.write(line(10, [6, 6, 6]), tmp_path / "a.yaml")
    (tmp_path / "set.csv").write_text(
        "name;file;Order Strength;Plant;command\nx;a.yaml;0,25;none;ls\ny;a.yaml;;K7;\n"
    )
    x, y = subjects(tmp_path / "set.csv")
    computed = {"operations": 3, "order_strength": 0, "enclaves": 0, "enclave_share": 0}
    computed["set"] = "set"
    assert x.factors == computed | {"order_strength": 0.25, "plant": "none", "command": "ls"}
    assert y.factors == computed | {"plant": "K7"}
    assert ("order_strength" in x.computed, "order_strength" in y.computed) == (False, True)


def test_factors_may_have_the_headings_of_a_task_table(tmp_path):
    ealb.write(line(10, [6, 6, 6]), tmp_path / "a.yaml")
    (tmp_path / "set.csv").write_text("id,file,duration,predecessors\n1,a.yaml,5,2\n")
    assert [s.factors["duration"] for s in subjects(tmp_path / "set.csv")] == [5]


def test_published_headings_are_not_passed_over_in_silence(tmp_path):
    (tmp_path / "line.csv").write_text(TASKS)
    (tmp_path / "set.csv").write_text("file,cycle,m*,LB,seconds\nline.csv,10,2,2,0.4\n")
    with pytest.warns(ealb.InputWarning, match=r"'m\*', 'LB': not used as optima"):
        [subject] = subjects(tmp_path / "set.csv")
    assert (subject.known.stations, subject.factors["order_strength"]) == (None, 1)


@pytest.mark.parametrize("header", ["Graph,c,m*", "instance,cycle,stations", "name,cycle,optimum"])
def test_a_list_of_instances_is_told_that_it_needs_files(cli, tmp_path, header):
    (tmp_path / "set.csv").write_text(f"{header}\nKettle,10,3\nKettle,12,2\n")
    status, _, errors = cli("compare", "set.csv")
    assert (status, "a manifest needs a column `file`" in errors) == (2, True)
