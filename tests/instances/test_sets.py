import itertools
import zipfile

import pytest

from instances.drafts.reading import Reading
from instances.files.known import Known
from instances.sets import read_set

ONE = "cycle: 5\noperations: [{id: a, time: 1}]\n"
FILES = {
    "list.csv": "name,file,cycle,stations,time\n"
    ",sub\\graph.in2,7,2,\nbad,sub/graph.IN2,3,infeasible,\n",
    "sub/graph.IN2": "2\n4\n5\n1,2\n-1,-1\n",
    "n10.yaml": ONE,
    "n2.yaml": ONE,
    "sub/n2.yaml": ONE,
    "broken.yaml": "cycle: 5\n",
    "readme.txt": "Some notes.",
    "__MACOSX/._n2.yaml": "\0",
}


@pytest.fixture(params=["folder", "zip"])
def collection(request, tmp_path):
    if request.param == "zip":
        with zipfile.ZipFile(tmp_path / "set.ZIP", "w") as archive:
            for name, text in FILES.items():
                archive.writestr(name, text)
        return tmp_path / "set.ZIP"
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def test_a_folder_or_archive_gives_each_instance_once_and_names_the_unreadable(collection):
    found = read_set([collection], Reading())
    assert [entry.name for entry in found.entries] == ["graph-7", "bad", "n2", "n10", "n2 (2)"]
    assert [entry.known for entry in found.entries[:3]] == [Known(2), Known("infeasible"), Known()]
    assert [error.file for error in found.unreadable] == [f"{collection}/broken.yaml"]


def test_known_optima_do_not_apply_to_another_cycle(collection):
    assert [entry.known for entry in read_set([collection], Reading(7)).entries[:2]] == [
        Known(2),
        Known(),
    ]


def test_a_missing_file_names_the_manifest_that_lists_it(tmp_path):
    (tmp_path / "list.csv").write_text("file\ngone.yaml\n")
    [error] = read_set([tmp_path / "list.csv"], Reading()).unreadable
    assert "gone.yaml" in error.file
    assert "list.csv, line 2" in error.cause


def test_the_bundled_set_has_every_kind_and_flag():
    found = read_set(["quick"], Reading())
    enclaves = [enclave for entry in found.entries for enclave in entry.instance.enclaves]
    shapes = [("divisible", False), ("indivisible", False), ("indivisible", True)]
    wanted = set(itertools.product(shapes, [False, True], [False, True]))
    assert {((e.kind, e.straddle), e.share_before, e.share_after) for e in enclaves} == wanted
    assert found.unreadable == []


@pytest.mark.soak
def test_every_public_benchmark_reads_as_it_is(data):
    """Of Otto's larger sets, the samples stand for the rest."""
    skipped = ("peers", "otto-100-all", "otto-1000-fifth")
    manifests = [path for path in data.glob("*.csv") if path.stem not in skipped]
    assert manifests
    for manifest in manifests:
        found = read_set([manifest], Reading())
        assert (len(found.entries), found.unreadable) == (
            len(manifest.read_text().splitlines()) - 1,
            [],
        )
