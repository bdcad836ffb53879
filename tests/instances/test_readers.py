"""A file as people save it reads as the clean one does, or else gives a clear error."""

import datetime
import io
import json
import random
import warnings
import zipfile
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ealb
from ealb import Enclave, InputError, InputWarning, Instance, Operation
from ealb_core.model import limits
from instances.drafts.reading import Reading
from instances.drafts.source import Source
from instances.files import readers
from instances.files.writer import to_yaml
from tests.cases import small_instances

PUMP = Instance(
    10,
    [Operation("Tür", 4.5), Operation("b", 3, "Tür"), Operation("c", 12, ["Tür", "b"])],
    [Enclave("e", "indivisible", ["b", "c"], share_before=True)],
    "pump",
)
NUMBERED = Instance(10, [Operation(1, 4, 3), Operation(2, 5, [1, 3]), Operation(3, 6)], name="pump")
ROWS = [
    ["id", "time", "after", "enclave", "kind", "share_before"],
    ["Tür", 4.5, None, None, None, None],
    ["b", 3, "Tür", "e", "indivisible", True],
    ["c", 12, "Tür, b", "e", None, None],
]
CSV = """cycle: 10
id,time,after,enclave,kind,share_before
Tür,4.5,,,,
b,3,Tür,e,indivisible,true
c,12,"Tür,b",e,,
"""
ALB = (
    "<number of tasks>\n3\n\n<cycle time>\n10\n\n<order strength>\n0,500\n\n"
    "<task times>\n1 4\n2 5\n3 6\n\n<precedence relations>\n3,1\n1,2\n3,2\n\n<end>\n"
)
IN2 = "3\n4\n5\n6\n3,1\n1,2\n3,2\n-1,-1\n"
JSON = json.dumps(
    {
        "cycle": 10,
        "operations": [
            {"id": 1, "time": 4, "after": 3},
            {"id": "2", "time": 5, "after": [1, "3"]},
            {"id": 3, "time": 6},
        ],
    },
    indent="\t",
)
CLEAN = {
    ".csv": (CSV, PUMP),
    ".yaml": (to_yaml(PUMP), PUMP),
    ".json": (JSON, NUMBERED),
    ".alb": (ALB, NUMBERED),
    ".in2": (IN2, NUMBERED),
}


def parse(name, content, cycle=None, **reading):
    data = content.encode() if isinstance(content, str) else content
    return readers.parse(Source(name, data), Reading(cycle, **reading))


def workbook(*sheets, merge=None):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"S{number}")
        for row in rows:
            sheet.append(row)
        if merge:
            sheet.merge_cells(merge)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.filterwarnings("ignore::ealb.InputWarning")
@pytest.mark.parametrize("suffix", CLEAN)
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp1250"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_every_format_in_every_encoding(suffix, encoding, ending):
    text, expected = CLEAN[suffix]
    data = text.replace("\n", ending).encode(encoding)
    for name in (suffix, suffix.upper(), ".txt"):
        assert parse(f"pump{name}", data, 10 if suffix == ".in2" else None) == expected


@pytest.mark.parametrize(
    ("word", "page"), [("łożysko", "cp1250"), ("сварка", "cp1251"), ("café", "cp1252")]
)
def test_a_legacy_code_page_is_guessed_with_a_warning(word, page):
    data = f"id,time,after\n{word},1,\n".encode(page)
    with pytest.warns(InputWarning, match="--encoding"):
        assert parse("t.csv", data, 5).operations[0].id == word
    with warnings.catch_warnings(action="error"):
        assert parse("t.csv", data, 5, encoding=page).operations[0].id == word


@pytest.mark.parametrize(
    "text",
    [
        "Pump line\n\nCycle time (s);10\n"
        "TASK;Duration [s];Notes;Immediate Predecessors;Enclave;Kind;Share before\n"
        ";;;;;;\nTür;4,5;x;-;;;\n\nb;3;;tür;e;Indivisible;YES\nc;12,0;;Tür b;E;;\n;19,5;;;;;\n",
        "cycle\t10\noperation\ttime\tpredecessors\tenclave\tkind\tshare_before\n"
        "Tür\t4,5\tnone\nb\t3\tTür\te\tindivisible\t1\nc\t12\tTür; B\te\tindivisible\t1\n",
        "cycle = 10 s,,,\nenclave, kind, share_before, id, time, after\n"
        ",,, Tür, 4.5, None\ne, indivisible, x, b, 3, Tür\ne,,, c, 12, Tür, b\n",
    ],
)
@pytest.mark.filterwarnings("ignore:.*left out line 10:ealb.InputWarning")
def test_a_table_as_people_type_it(text):
    assert parse("pump.csv", text) == PUMP


def test_a_workbook_with_a_title_merged_cells_and_other_sheets():
    rows = [["Pump"], [], ["Cycle time", 10], *ROWS]
    assert parse("pump.XLSX", workbook([["notes"]], rows, merge="D6:D7")) == PUMP


def test_one_of_several_tables_is_chosen_by_its_sheet():
    data = workbook(ROWS[:2], ROWS)
    with pytest.raises(InputError, match="--sheet"):
        parse("pump.xlsx", data, 10)
    assert parse("pump.xlsx", data, 10, sheet="s1") == PUMP


@pytest.mark.parametrize(
    ("value", "cause"),
    [(datetime.date(2020, 5, 4), "date"), ("=1+1", "formula"), (None, "missing")],
)
def test_a_workbook_error_names_the_cell(value, cause):
    with pytest.raises(InputError, match=f"t.xlsx: cell B3: .*{cause}"):
        parse("t.xlsx", workbook([*ROWS[:2], ["b", value]]), 10)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("pump.txt", ALB.upper().replace("1 4", "1:4").replace("<END>", "")),
        ("pump.IN2", IN2.replace("-1,-1\n", "").replace("\n", "\r\n") + "\x1a"),
        ("pump.IN2", IN2.encode() + b"Gr\x81\xe1e, 1,2\n"),
    ],
)
def test_benchmark_files_as_they_circulate(name, text):
    assert parse(name, text, 10) == NUMBERED


def test_yaml_ids_stay_as_typed():
    ids = ["no", "010", "1.10", "1.1", "null", "1e3", "12:30"]
    text = "cycle: 5\noperations:\n" + "".join(f"  - id: {id}\n    time: 1\n" for id in ids)
    found = parse("t.yaml", text + "    after: 010\n")
    assert ([op.id for op in found.operations], found.operations[-1].after) == (ids, ("010",))


@pytest.mark.parametrize("name", ["pump.xlsx", "pump.CSV", "pump.json"])
def test_yaml_under_another_formats_name_is_said(tmp_path, name):
    with pytest.warns(InputWarning, match="holds YAML"):
        ealb.write(PUMP, tmp_path / name)
    assert parse("pump.yaml", (tmp_path / name).read_bytes()) == PUMP


def test_the_cycle_argument_overrides_the_file():
    assert parse("pump.alb", ALB, 12).cycle == 12


OPS = "cycle: 5\noperations:\n  - {id: a, time: 1}\n"
TABLE = "cycle: 5\nid,time,after\na,1,\n"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "t.yaml",
            OPS + "  - {id: b, time: 1, aftr: a}",
            "line 4: unknown key 'aftr'.*did you mean 'after'",
        ),
        ("t.yaml", OPS + "settings: 6", "line 4: unknown key 'settings' in the file; choose from"),
        ("t.yaml", OPS + "cycle: 6", "line 4: .*'cycle' is repeated"),
        ("t.yaml", OPS + "  - {id: a, time: 2}", "line 4: .*'a' is repeated"),
        ("t.yaml", OPS + "  - {id: b}", "line 4: .*missing"),
        ("t.yaml", OPS + "  - {id: b, time: 1", "line [45]: not valid YAML"),
        (
            "t.yaml",
            OPS
            + "enclaves:\n"
            + "".join(f"  - {{id: {e}, kind: divisible, operations: a}}\n" for e in "ef"),
            "line 6: .*two enclaves",
        ),
        ("t.yaml", "format: 2\n" + OPS, "line 1: .*format 1 only"),
        ("t.yaml", "", "is empty"),
        ("t.csv", TABLE + "b,-2,", "line 4, column 2: .*negative"),
        ("t.csv", TABLE + "b,,a", "line 4, column 2: .*missing"),
        ("t.csv", TABLE + "b,1,z", "line 4, column 3: .*unknown id 'z'"),
        (
            "t.csv",
            TABLE + "b,1,c\nc,1,b",
            "line [45], column 3: precedence loop: (b -> c -> b|c -> b -> c)",
        ),
        ("t.csv", TABLE + "Ab,1,\naB,1,\nc,1,AB", "line 6, column 3: .*'Ab'.*'aB'"),
        ("t.csv", TABLE + 'b,"1,234",', "line 4, column 2: .*ambiguous"),
        ("t.csv", TABLE + 'b,1,"a\nc,1,\n', "line 4: .*never closed"),
        ("t.csv", "id,time,after\na,1,\n", ".*cycle.*--cycle"),
        ("t.csv", "id,time\na,1\nb,2\n", "line 1: .*predecessors"),
        (
            "t.csv",
            "cycle: 5\nid,time,duration,after\na,1,2,\n",
            "line 2, column 3: ambiguous header",
        ),
        (
            "t.alb",
            ALB.replace("<end>", "<setup times>\n1,2"),
            "line 20: .*<setup times>",
        ),
        ("t.alb", ALB.replace("3\n", "4\n", 1), "line 2: the count of 4"),
        ("t.alb", ALB.replace("3,2", "3,9"), "line 18: .*unknown id '9'"),
        ("t.in2", IN2, ".*cycle"),
        ("t.in2", IN2.replace("6\n", ""), "line 1: the count of 3"),
        ("t.xlsx", "not a workbook", "is not a readable XLSX"),
        ("t.dat", "hello", "is in no known format"),
    ],
)
def test_an_error_names_the_file_the_place_and_the_cause(name, text, message):
    with pytest.raises(InputError, match=f"^{name}: {message}"):
        parse(name, text)


def soak(*values):
    return pytest.param(*values, marks=pytest.mark.soak)


def alias_bomb():
    levels = [f"l{i}: &l{i} [{', '.join([f'*l{i - 1}'] * 9)}]" for i in range(1, 12)]
    return "\n".join(["l0: &l0 [x]", *levels])


def zip_bomb():
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sheet.xml", bytes(limits.WORKBOOK_BYTES + 1))
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("t.yaml", alias_bomb),
        ("t.json", lambda: "[" * 100_000),
        soak("t.yaml", lambda: OPS + "  - {id: b, time: 1}\n" * limits.OPERATIONS),
        soak("t.csv", lambda: TABLE + "b,1,\n" * limits.OPERATIONS),
        ("t.csv", lambda: TABLE + "b,1,\n" * (limits.OPERATIONS + 99)),
        ("t.in2", lambda: "999999999\n1\n"),
        ("t.yaml", lambda: OPS.replace("5", "1e400")),
        ("t.yaml", lambda: "#" * (limits.FILE_BYTES + 1)),
        soak("t.xlsx", zip_bomb),
    ],
)
def test_input_past_a_limit_is_refused(tmp_path, name, make):
    content = make()
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(InputError, match="limit"):
        ealb.read(tmp_path / name)


@pytest.mark.soak
def test_the_longest_chain_within_the_limits_is_read():
    rows = "".join(f"{i},1,{i - 1}\n" for i in range(2, limits.OPERATIONS + 1))
    assert len(parse("t.csv", "id,time,after\n1,1,\n" + rows, 5).order) == limits.OPERATIONS


NAMES = (
    st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"]), min_size=1, max_size=6)
    .map(str.strip)
    .filter(bool)
)


@settings(max_examples=25)
@given(
    instance=small_instances(),
    names=st.lists(
        NAMES | st.sampled_from(["no", "-", "a, b", "010"]), min_size=7, max_size=7, unique=True
    ),
)
def test_what_is_written_reads_back_the_same(instance, names):
    def renamed(ids):
        return [names[int(id)] for id in ids]

    operations = [
        Operation(names[int(op.id)], op.time / 8, renamed(op.after)) for op in instance.operations
    ]
    enclaves = [replace(e, operations=renamed(e.operations)) for e in instance.enclaves]
    original = Instance(instance.cycle, operations, enclaves, names[-1])
    assert parse("t.yaml", to_yaml(original)) == original


PIECES = [
    *(char.encode() for char in ',;:"\n\t -<>[]{}&*!#.09e²٣'),
    b"",
    b"\0",
    b"\xff",
    b"-1,-1",
    b"1e999",
    b"9" * 5000,
]


@pytest.mark.filterwarnings("ignore::ealb.InputWarning")
@pytest.mark.parametrize("suffix", [*CLEAN, ".xlsx"])
@pytest.mark.parametrize("seeds", [range(30), soak(range(30, 400))])
def test_a_damaged_file_gives_an_instance_or_a_clear_error(suffix, seeds):
    for rng in map(random.Random, seeds):
        data = SAVED_BOOK if suffix == ".xlsx" else CLEAN[suffix][0].encode()
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data))
            data = data[:at] + rng.choice(PIECES) + data[at + rng.randint(0, 6) :]
        assert_instance_or_error(suffix, data)


def assert_instance_or_error(suffix, data):
    try:
        instance = parse(f"t{suffix}", data, 10)
    except InputError as error:
        assert error.file == f"t{suffix}"
        assert 0 < len(error.cause) < 2000
    else:
        assert parse("t.yaml", to_yaml(instance)) == instance


SAVED_BOOK = workbook(ROWS)
