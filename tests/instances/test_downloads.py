"""`ealb manifest`, on small invented sets that are laid out as the real archives are."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from instances.drafts.reading import Reading
from instances.files.known import Known
from instances.sets import read_set

GRAPH = b"3\r\n4\r\n5\r\n6\r\n1,2\r\n2,3\r\n-1,-1\r\n"
ALB = (
    b"<number of tasks>\n2\n<cycle time>\n9\n<task times>\n1 5\n2 6\n<precedence relations>\n<end>"
)


def workbook(sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def archive(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return file.getvalue()


def scholl(*more_rows):
    sheets = {
        "Precedence graphs": [["Graphs"], ["File name", "Name", "n"], ["TOY3.IN2", "Toy-Line", 3]],
        "SALBP-1 data set": [
            *(["c: cycle time"], [], ["Precedence graph", "c", "m*"]),
            *(["Toy-line ", 9, 2], ["Toy-Line", "7", "[2,3]"], ["Toy-Line", 9.0, 2], *more_rows),
        ],
        "SALBP-2 data sets": [["Data set 1"], ["Precedence graph", "m", "c*"], ["Toy-Line", 2, 9]],
        "SALBP-E data sets": [["Toy-Line", 2, 3, 4]],
    }
    return {
        "precedence graphs/TOY3.IN2": GRAPH,
        "precedence graphs/README.DOC": b"",
        "__MACOSX/._TOY3.IN2": b"",
        "SALBP data sets.xlsx": workbook(sheets),
    }


def otto(fifth=(5, "instance_n=2_5", 2, 2, 2, 1)):
    headings = ["<No>", "<Filename>", "<No of stations in optimum>"]
    headings += [f"<{end} bound on the number of stations>" for end in ("Lower", "Upper")]
    headings += ['<Optimum found? --> 1 for "Yes">']
    rows = [[1, "instance_n=2_1", 3, 2, 3, 0], fifth]
    rows += [[5, "instance_n=2_5p2", 7, 7, 7, 1], [10, "instance_n=2_10", "[1,2]", 1, 2, 0]]
    inner = {f"small data set_n=2/instance_n=2_{k}.alb": ALB for k in ("10", "1", "5", "5p2")}
    return {
        "small data set_n=2.zip": archive(inner),
        "Details of the small data set (n=2).xlsx": workbook({"Summary": [["x"], headings, *rows]}),
    }


def listed(path):
    found = read_set([path], Reading())
    assert found.unreadable == []
    return [(e.name, e.instance.cycle, e.instance.stations, e.known) for e in found.entries]


@pytest.mark.parametrize("unpacked", [False, True])
def test_the_manifests_have_the_published_questions_and_only_proved_optima(cli, unpacked):
    names = []
    for name, files in (("scholl.zip", scholl()), ("otto.zip", otto())):
        Path(name).write_bytes(archive(files))
        names.append(name[:-4] if unpacked else name)
        zipfile.ZipFile(name).extractall(name[:-4])
    status, out, err = cli("manifest", *names)
    assert (status, err) == (0, "")
    assert "scholl.csv: 2 instances, 1 with a known optimum" in out
    assert listed("data/scholl.csv") == [
        ("toy3-9", 9, None, Known(2)),
        ("toy3-7", 7, None, Known()),
    ]
    assert "7,,2..3" in Path("data/scholl.csv").read_text()
    assert listed("data/scholl-cycle.csv") == [("toy3-m2", None, 2, Known(cycle=9))]
    sample = [("n2-5", 9, None, Known(2)), ("n2-10", 9, None, Known())]
    assert listed("data/otto-2.csv") == sample
    assert listed("data/otto-2-all.csv") == [("n2-1", 9, None, Known()), *sample]
    assert Path("data/scholl/TOY3.IN2").read_bytes() == GRAPH


@pytest.mark.parametrize(
    ("files", "status", "message"),
    [
        (lambda: {"TOY3.IN2": GRAPH}, 2, "no workbook lists any"),
        (lambda: {"notes.txt": b""}, 2, "holds nothing of the Scholl set"),
        (lambda: scholl() | {"SALBP data sets.xlsx": b"x"}, 2, "xlsx: is not a readable workbook"),
        (lambda: scholl() | {"old/toy3.in2": b"1\n1\n"}, 2, "differs from another file"),
        (lambda: scholl(["Toy-Line", 9, 3]), 2, "two different optima for toy3-9"),
        (lambda: scholl(["Other", 9, 3]), 0, "left out 1 rows, as there is no graph 'Other'"),
        (lambda: {"../../instance_n=2_5.alb": ALB}, 0, "no workbook has the optima"),
    ],
)
def test_what_is_missing_or_doubtful_is_said(cli, files, status, message):
    Path("set.zip").write_bytes(archive(files()))
    outcome = cli("manifest", "set.zip")
    assert (outcome[0], message in outcome[2], Path("data").exists()) == (status, True, not status)


def test_an_edited_manifest_is_not_replaced(cli):
    Path("set.zip").write_bytes(archive(scholl()))
    assert [cli("manifest", "set.zip")[0] for _ in range(2)] == [0, 0]
    Path("data/scholl.csv").write_text("mine")
    assert (cli("manifest", "set.zip")[0], Path("data/scholl.csv").read_text()) == (2, "mine")


def test_equal_bounds_are_an_optimum_whatever_the_flag_says(cli):
    Path("otto.zip").write_bytes(archive(otto([5, "instance_n=2_5", None, 2, 2, 0])))
    assert cli("manifest", "otto.zip")[0] == 0
    assert [known.stations for *_, known in listed("data/otto-2-all.csv")] == [None, 2, None]
