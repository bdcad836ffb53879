"""Published results, from tables as people type them."""

import openpyxl
import pytest

import ealb
from compare.published.table import PublishedTable
from compare.storing.folder import Store
from compare.storing.records import Unchecked
from instances.sets import Entry
from tests.cases import line

ENTRIES = [
    Entry("kettle-10", line(10, [6, 6, 6]).replace(name="KETTLE")),
    Entry("kettle-12", line(12, [6, 6, 6]).replace(name="KETTLE")),
    Entry("n20-5", line(10, [6, 6]).replace(name="n20-5")),
]
PROVED = Unchecked(3, 3, optimal=True)


@pytest.fixture
def read(tmp_path):
    def claims(text, objective="stations", entries=ENTRIES, **settings):
        (tmp_path / "table.csv").write_text(text)
        table = PublishedTable(tmp_path / "table.csv", **settings)
        return table.read(entries, ealb.Objective(objective))

    return claims


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        ("instance,stations\nkettle-10,3", Unchecked(3)),
        ("instance,stations,lower_bound,seconds\nkettle-10,4,3,0.5", Unchecked(4, 3, seconds=0.5)),
        (
            "Table 3\n\nProblem;LB;UB;CPU (s)\nKettle_10;3;3;1,25",
            Unchecked(3, 3, True, seconds=1.25),
        ),
        ("Graph,c,m*\nKettle,10,3", PROVED),
        ("Instance,Opt\nkettle-10,3", PROVED),
        ("Instance,UB,Opt\nkettle-10,3,1", PROVED),
        ("Graph,c,m*\nKettle,12,-\n,10,3\nAverage,,3.0", PROVED),
        ("file\tcycle\tbest\ndata/KETTLE.IN2\t10\t3*", PROVED),
        ("name,stations,proved,time\nkettle-10,3,yes,<0.01", Unchecked(3, 3, True, seconds=0.01)),
        ("name,stations,proved,time\nkettle-10,3,0,>3600", Unchecked(3)),
        ('instance,m*\nkettle-10,"[3,4]"', Unchecked(4, 3)),
        ("instance,m*,LB,UB\nkettle-10,3,2,4", Unchecked(4, 2)),
        ("instance,m\nkettle-10,3–4", Unchecked(4, 3)),
        ("instance,UB,LB,time\nkettle-10,—,3,TL", Unchecked(None, 3)),
        ("instance,stations\nkettle-10,Infeasible", Unchecked(infeasible=True)),
        ("| Instance | UB |\n|---|---|\n| kettle-10 | 3 |", Unchecked(3)),
    ],
)
def test_a_row_is_read_as_papers_print_it(read, text, claim):
    assert read(text) == {"kettle-10": claim}


def test_an_instance_is_found_under_its_authors_name(read):
    with pytest.warns(ealb.InputWarning, match="1 row.* 'instance_n=20_50'"):
        claims = read("instance,UB\ninstance_n=20_5.alb,2\ninstance_n=20_50,7")
    assert claims == {"n20-5": Unchecked(2)}


def test_the_columns_and_rows_can_be_chosen(read):
    text = "set,name,Ours,Theirs,m*\na,kettle-10,3,4,3\nb,kettle-10,5,6,3"
    claims = read(text, columns={"stations": "theirs"}, where={"set": "b"})
    assert claims == {"kettle-10": Unchecked(6)}


def test_under_objective_cycle_the_stations_name_the_instance(read):
    entries = [Entry(f"kettle-m{m}", ENTRIES[0].instance.replace(stations=m)) for m in (2, 3)]
    assert read("Graph,m,c*\nKettle,3,6", "cycle", entries) == {"kettle-m3": Unchecked(6, 6, True)}


def test_a_workbook_is_read(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Instance", "m*"], ["kettle-10", 3]):
        book.active.append(row)
    book.save(tmp_path / "table.xlsx")
    claims = PublishedTable(tmp_path / "table.xlsx").read(ENTRIES, ealb.Objective.STATIONS)
    assert claims == {"kettle-10": PROVED}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Graph,m*\nKettle,3", "line 2, column 1: 'Kettle' could be any of"),
        ("instance,UB\nkettle-10,3\nKettle-10,4", "line 3, column 1: is a second row"),
        ("instance,UB\nkettle-10,three", "line 2, column 2: .*not a number"),
        ("instance,UB\nkettle-10,2.5", "cannot be '2.5'"),
        ("instance,LB,UB\nkettle-10,4,3", "line 2, column 2: the lower bound 4 is above"),
        ("instance,UB,best\nkettle-10,3,3", "choose one with `columns`"),
        ("instance,Ours\nkettle-10,3", "has no header with the columns"),
        ("instance,UB\ntoaster,3", "names none of the instances: it has 'toaster'"),
        ("instance,cycle,UB\nkettle-10,11,3", "names none of the instances"),
        ("instance,UB,LB\nkettle-10,[3,4],3", "more cells than the header"),
    ],
)
def test_a_doubtful_table_is_refused(read, text, message):
    with pytest.raises(ealb.InputError, match=message):
        read(text)


def test_a_table_takes_part_once_an_instance_and_follows_its_edits(tmp_path):
    for entry in ENTRIES[:2]:
        ealb.write(entry.instance.replace(name=entry.name), tmp_path / f"{entry.name}.yaml")
    (tmp_path / "study.yaml").write_text(
        "sets: [kettle-10.yaml, kettle-12.yaml]\nseeds: [1, 2]\n"
        "solvers: {ours: bbr, printed: {table: table.csv}}"
    )
    (tmp_path / "table.csv").write_text("Graph,c,m*\nKettle,10,3")
    comparison = ealb.study(tmp_path / "study.yaml")
    assert (comparison.exit_status, comparison.plan.kind_of("printed")) == (0, "published")
    assert list(comparison.rows[1].subject.left_out) == ["printed"]
    assert [run.slot.solver for run in Store(tmp_path / "results").runs()].count("printed") == 1

    (tmp_path / "table.csv").write_text("Graph,c,m*\nKettle,10,2")
    assert ealb.study(tmp_path / "study.yaml").verdicts["kettle-10"] == "disagree"
