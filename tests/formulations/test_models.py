import subprocess
import sys
from dataclasses import replace

import highspy
import pytest
from google.protobuf import text_format
from ortools.sat import cp_model_pb2

import ealb
from ealb import Enclave, Instance, Operation, Options
from ealb_core.solving.attempt import Attempt
from ealb_core.solving.feasibility import why_infeasible
from formulations import pipeline
from formulations.linear import Model, StoppedError, labels
from formulations.models.catalog import build
from formulations.settings import ModelSettings
from tests.cases import OBJECTIVES, feasible_instances, hard, line, restricted_instances, sizes

MODELS = ("station", "paper")
LOOSE = [f"{name}:model={model},tighten=false" for name in ("cpsat", "mip") for model in MODELS]
NATIVE = "cpsat:tighten=false"


@pytest.mark.parametrize("kind", [*MODELS, "native"])
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("tighten", ["true", "false"])
def test_the_starting_balance_satisfies_every_row(kind, objective, tighten):
    settings = ModelSettings.parse({"tighten": tighten}, [kind])
    restricted = [i for i in restricted_instances("start", 15, 7) if not why_infeasible(i)]
    for instance in [*feasible_instances("start", 20, 9), *restricted]:
        model = Model(lambda: False, disjunctive=False)
        build(model, pipeline.prepare(Attempt(instance, Options(objective)), settings), settings)
        if not model.warm:
            assert instance.restricted
            continue
        values = [variable.start for variable in model.variables]
        assert all(v.low <= v.start <= v.high for v in model.variables)
        for row in model.rows:
            if row.when is None or row.when.at(values):
                left = row.relation.left.at(values)
                assert left == 0 if row.relation.equal else left <= 0, (row.name, instance)
        for clause in model.clauses:
            assert any(values[v] if v >= 0 else not values[~v] for v in clause), instance


@pytest.mark.parametrize("solver", ["cpsat", "mip", NATIVE, *LOOSE[::2]])
@pytest.mark.parametrize("objective", OBJECTIVES)
@sizes(5, 20)
def test_matches_the_papers_algorithm_beyond_the_brute_force(in_process, solver, objective, count):
    for instance in feasible_instances(f"{solver} {count}", count, 10):
        result = ealb.solve(instance, solver, objective)
        best = ealb.solve(instance, "bnb:remember=true", objective).value
        assert (result.status, result.value) == ("optimal", best), instance


@pytest.mark.parametrize("solver", [NATIVE, *LOOSE])
@pytest.mark.parametrize(("name", "stations"), [("both-first", 2), ("opens-after-predecessor", 2)])
def test_order_inside_a_station_is_respected(in_process, solver, name, stations):
    assert ealb.solve(ealb.read(f"quick/{name}"), solver).stations == stations


@pytest.mark.parametrize("solver", [NATIVE, "mip:tighten=false", "mip-paper"])
def test_building_a_large_model_gives_way_to_the_time_limit(solver):
    result = ealb.solve(hard(1000), solver, time_limit=0.2)
    assert (result.status, result.message) == ("feasible", "time limit")


def test_threads_may_change_from_one_model_to_the_next(in_process):
    instance = ealb.read("quick/plain-10")
    for spec in ("mip:threads=2,seed=3", "mip:threads=1", "cpsat:threads=2,seed=3"):
        result = ealb.solve(instance, f"{spec},tighten=false")
        assert (result.stations, result.proved_by, result.failure) == (6, "back end", "")


@pytest.mark.parametrize("order", ["cpsat mip", pytest.param("mip cpsat", marks=pytest.mark.soak)])
def test_both_libraries_work_in_one_process_in_either_order(order):
    code = "import ealb; line = ealb.read('quick/plain-10');"
    code += f"print([ealb.solve(line, s + '-paper').proved_by for s in {order.split()}])"
    said = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert said == "['back end', 'back end']\n"


def optimum_of_file(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    solved = highs.getModelStatus() != highspy.HighsModelStatus.kInfeasible
    return round(highs.getObjectiveValue()) if solved else None


AWKWARD = Instance(
    10,
    [
        Operation("<b>", 6),
        Operation("=1+1", 5, "<b>"),
        Operation("a b", 7),
        Operation("a_b", 14),
        Operation("żółć", 2),
    ],
    [
        Enclave("e: 1", "indivisible", "a_b", True, True, True),
        Enclave("x\\y", "divisible", ["a b", "żółć"]),
    ],
)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_highs_reaches_the_same_optimum_from_the_exported_file(tmp_path, suffix, model, objective):
    for instance in (
        AWKWARD,
        ealb.read("quick/straddle-share-both"),
        ealb.read("quick/milestones"),
    ):
        ealb.export(instance, tmp_path / f"model{suffix}", f"mip:model={model}", objective)
        best = ealb.solve(instance, "bnb", objective).value
        assert optimum_of_file(tmp_path / f"model{suffix}") == best


def test_the_cpsat_proto_has_readable_names_in_both_forms(tmp_path):
    for name in ("model.pb", "model.pbtxt"):
        ealb.export(ealb.read("quick/gearbox"), tmp_path / name)
    binary = cp_model_pb2.CpModelProto.FromString((tmp_path / "model.pb").read_bytes())
    assert (
        text_format.Parse((tmp_path / "model.pbtxt").read_text(), cp_model_pb2.CpModelProto())
        == binary
    )
    assert "station_load_case" in {variable.name for variable in binary.variables}
    assert "capacity_1" in {constraint.name for constraint in binary.constraints}


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("model", MODELS)
def test_ids_that_spell_another_name_do_not_clash(tmp_path, suffix, model):
    ids = ["a", "a_is_1", "a_is_2", "a_from", "a.2", "a_is_1.2", "A"]
    instance = Instance(10, [Operation(id, 1 + 8 * (id == "a")) for id in ids])
    ealb.export(instance, tmp_path / f"model{suffix}", f"mip:model={model},tighten=false")
    assert optimum_of_file(tmp_path / f"model{suffix}") == 2


def test_export_says_why_the_least_cycle_has_no_model(tmp_path):
    instance = replace(line(10, [4, 5]), stations=2)
    with pytest.raises(ealb.InputError, match="a model for each cycle tried"):
        ealb.export(instance, tmp_path / "model.lp", objective="cycle")
    assert not list(tmp_path.iterdir())


def test_ids_that_make_the_same_label_are_told_apart():
    assert labels(["fit pump", "fit-pump", "é"]) == ["fit_pump.1", "fit_pump.2", "_.3"]


def test_a_limit_while_a_model_is_built_ends_the_building():
    run, settings = Attempt(line(10, [6, 6, 4]), Options()), ModelSettings.parse({}, ["station"])
    with pytest.raises(StoppedError):
        build(Model(lambda: True, disjunctive=False), pipeline.prepare(run, settings), settings)
