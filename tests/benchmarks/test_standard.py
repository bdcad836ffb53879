from benchmarks import standard
from instances.drafts.reading import Reading
from instances.sets import read_set


def test_the_bundled_lines_are_those_of_the_seed_and_each_has_its_optimum():
    found = read_set(["standard"], Reading())
    assert ([entry.instance for entry in found.entries], found.unreadable) == (
        list(standard.lines()),
        [],
    )
    assert [type(entry.known.stations) for entry in found.entries] == [int] * 60


def test_the_script_writes_certified_optima_or_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(standard, "SIZES", standard.SIZES[:1])
    words = ["--out", str(tmp_path / "set"), "--work", str(tmp_path / "work")]
    assert standard.main([*words, "--time-limit", "1e-9"]) == 1
    assert not (tmp_path / "set").exists()
    assert standard.main(words) == 0
    made = (tmp_path / "set" / "optima.csv").read_text()
    assert made.count("\n") == 7
    assert (standard.BUNDLED["standard"] / "optima.csv").read_text().startswith(made)
