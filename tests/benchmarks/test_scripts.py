import csv

import pytest

import ealb
from benchmarks import certifying, engine, packing_lines, paper_study
from tests.conftest import ROOT

FOUR = [f"quick/{name}" for name in ("gearbox", "mixed-12", "plain-10", "infeasible-re-entry")]


@pytest.fixture
def four(tmp_path):
    for name in FOUR:
        (tmp_path / "four").mkdir(exist_ok=True)
        ealb.write(ealb.read(name), tmp_path / "four" / f"{name[6:]}.yaml")
    return str(tmp_path / "four")


def table_rows(capfd):
    found = [
        text.strip("| ").split(" | ") for text in capfd.readouterr().out.splitlines() if "|" in text
    ]
    return [row for row in found if row[0] != "---"]


def csv_rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_bench_sets_our_solver_beside_the_peer(cli, four, tmp_path):
    assert cli("study", ROOT / "benchmarks/bench.yaml", four, "--out", "bench")[0] == 0
    rows = csv_rows(tmp_path / "bench/by-set.csv")
    found = [(row["set"], row["solver"], row["proved"]) for row in rows]
    assert found == [("four", "bbr", "4"), ("four", "didp-cabs", "4")]


@pytest.mark.soak
def test_the_papers_study_has_a_row_for_each_variant_and_measure(tmp_path, capfd):
    small = ["--sizes", "7", "--count", "2", "--set", "quick/gearbox"]
    assert paper_study.main([*small, "--out", str(tmp_path)]) == 0
    rows = table_rows(capfd)
    assert len(rows) == len(paper_study.MEASURES) * (len(paper_study.VARIANTS) + 1) + 2
    assert rows[-1][:2] == ["all", "1"]
    assert rows[:2] == [["Proved", "7 operations"], ["FIFO, dominance", "2"]]


def test_scaling_has_a_row_for_each_size(cli, tmp_path):
    cli("generate", "--out", "made", "--operations", 10, "--operations", 20, "--count", 2)
    assert cli("study", ROOT / "benchmarks/scaling.yaml", "made", "--out", "scaling")[0] == 0
    rows = csv_rows(tmp_path / "scaling/by-operations.csv")
    assert [(row["operations"], row["proved"]) for row in rows] == [("10", "2"), ("20", "2")]


@pytest.mark.soak
def test_the_engine_runs_beside_other_keys_on_both_halves(four, tmp_path, capfd):
    assert engine.main([four, "--solver", "bbr:threads=2", "--out", str(tmp_path)]) == 0
    proved = [row[1] for row in table_rows(capfd)[1:]]
    assert proved == ["4 of 4"] * 2 + ["2 of 2"] * 4
    assert len((tmp_path / "four.csv").read_text().splitlines()) == 9


@pytest.mark.soak
def test_the_engines_benchmark_fails_on_a_disagreement(tmp_path):
    words = ["quick/plain-10", "--solver", "tests.solvers.false_optimum", "--out", str(tmp_path)]
    assert engine.main(words) == 1


def test_certifying_has_a_row_for_each_size(capfd):
    assert certifying.main(["--sizes", "10", "20", "--enclaves", "1", "--repeat", "1"]) == 0
    assert [row[:2] for row in table_rows(capfd)[1:]] == [["10", "optimal"], ["20", "optimal"]]


def test_the_triplets_that_are_written_fill_every_station(tmp_path):
    assert packing_lines.main(["--out", str(tmp_path), "--family", "triplets", "--count", "1"]) == 0
    assert len(list(tmp_path.glob("triplets/*.alb"))) == 12
    line = ealb.read(tmp_path / "triplets/triplets60-r60-1.alb")
    assert (len(line.operations), line.work) == (60, 20 * 1000)
    assert ealb.solve(line).stations == 20
