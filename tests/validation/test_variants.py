"""The parts of `make compare` and `make mutants` that judge a run can fail."""

from dataclasses import replace

import pytest

import ealb
from benchmarks.validation import __main__ as validation
from benchmarks.validation import variants
from benchmarks.validation.mutants import modules
from benchmarks.validation.mutations import mutants_of
from benchmarks.validation.studies import Study
from benchmarks.validation.variants import SolvedLine
from bnb.paper import active
from bnb.paper.search import PaperSearch
from bnb.paper.states import Steps
from ealb import Objective
from tests.validation.planting import edit


@pytest.fixture
def few_lines(monkeypatch):
    lines = [ealb.read(f"quick/{name}") for name in ("closed-state-first", "no-idle-time")]
    asked = [SolvedLine.of(line, goal) for line in lines for goal in variants.CRITERIA]
    trials = [(question, spec) for question in asked for spec in variants.VARIANTS]
    monkeypatch.setattr(variants, "trials", lambda: trials)


@pytest.mark.parametrize(
    ("plant", "said"),
    [
        (edit(active.selection_key, "state: 0", "state: 1 // 0"), "fifo failed: ZeroDivision"),
        (edit(active.selection_key, "-state.stage", "state.stage"), "compiled=true differs"),
        (edit(PaperSearch._lower_bound, "min(", "max("), "steps=5 "),
        (edit(Steps.__init__, "else 1", "else 2"), "objective time: bnb "),
    ],
)
def test_a_fault_in_any_rule_criterion_or_stopped_run_is_found(few_lines, monkeypatch, plant, said):
    assert variants.failures()[1] == []
    plant(monkeypatch)
    assert any(said in text for text in variants.failures()[1])


def test_a_run_must_prove_the_optimum_or_use_up_its_steps():
    question = SolvedLine.of(ealb.read("quick/plain-22"), Objective.TIME)
    stopped = variants.solve(question, "bnb:steps=3")
    assert variants.fault(question, "bnb:steps=3", stopped) == ""
    assert variants.fault(question, "bnb:steps=4", stopped) == "gave no proof"
    too_high = replace(stopped, lower_bound=question.optimum + 1)
    assert variants.fault(question, "bnb:steps=3", too_high).startswith("puts the optimum at")


def test_a_study_that_confirms_nothing_fails_the_validation(
    few_lines, monkeypatch, tmp_path, capfd
):
    alone = Study("", "Alone", "quick/plain-10", "stations", ["bnb"], certify=False)
    monkeypatch.setattr(validation, "STUDIES", [alone])
    assert validation.main(["--out", str(tmp_path)]) == 1
    assert "FAILED: plain-10: unconfirmed" in capfd.readouterr().out


def test_the_mutants_have_the_slips_that_matter_and_can_be_planted(monkeypatch):
    assert {"bnb.paper.compiled.steps", "formulations.models.paper"} < set(modules())
    mutants = {m.change: m for m in mutants_of("bnb.paper.states") if m.function == "Steps.start"}
    assert "self.times[n] <= idle → self.times[n] < idle" in mutants
    assert "group.share_before → group.share_after" in mutants
    line = ealb.read("quick/model-against-algorithm")
    monkeypatch.setattr(Steps.start, "__code__", Steps.start.__code__)  # to be put back afterwards
    assert ealb.solve(line, "bnb").stations == 2
    mutants["self.times[n] <= idle or group.straddle → self.times[n] <= idle"].plant()
    assert ealb.solve(line, "bnb").stations == 3
