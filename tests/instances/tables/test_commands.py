"""What the commands and the API say about a table."""

import pickle
import shlex
from pathlib import Path

import pytest

import ealb
from ealb import InputError, InputWarning
from instances.drafts.reading import ASSUMPTIONS
from instances.tables.roles import ENCLAVES

TABLE = """Washer
No.,Description,Time (s),Predecessors,Tool
,TUB,,,
1,Place [red]tub,14,,hoist
2,=Fit drum,22,1,
3,Clip hose,9,1,pliers
,Total,45,,
"""


def test_check_reads_a_programs_answer_under_any_ending(cli):
    Path("line.csv").write_text("id,time,after\na,6,\nb,6,a\n")
    Path("answer.sol").write_text("<task assignments>\na 1\nb 1\n")
    status, out, _ = cli("check", "line.csv", "answer.sol", "--cycle", 12)
    assert (status, "valid: 1 station" in out) == (0, True)


def test_an_expression_without_brackets_is_told_of_them(cli):
    Path("t.csv").write_text("id,Time,Qty,after\na,6,2,\n")
    status, _, error = cli("show", "t.csv", "--column", "time=Time*Qty")
    assert (status, "in brackets" in error) == (2, True)
    assert "total work 12" in cli("show", "t.csv", "--column", "time==[Time]*[Qty]")[1]


def test_show_gives_the_role_of_each_row_and_column(cli):
    Path("t.csv").write_text(TABLE)
    status, out, _ = cli("show", "t.csv")
    said = " ".join(out.split())
    assert status == 0
    for part in (
        "B Description name",
        "E Tool passed over",
        "1 note",
        "3 section title",
        "4 operation 1 14 Place [red]tub",
        "7 total (it is the sum of the rows above)",
        "read 3 operations, 2 relations",
    ):
        assert part in said


@pytest.mark.parametrize("command", [["show"], ["convert"]])
def test_a_row_that_is_left_out_is_named(cli, command):
    Path("t.csv").write_text(TABLE)
    status, _, error = cli(command[0], "t.csv", *command[1:], "--cycle", 30)
    assert (status, "left out line 7 ('Total' 45, a total)" in error) == (0, True)


def test_the_api_warns_of_rows_left_out_and_convert_keeps_names(cli):
    Path("t.csv").write_text(TABLE)
    with pytest.warns(InputWarning, match=r"line 6 \('3 Clip hose' 9\), line 7"):
        line = ealb.read("t.csv", 30, rows="4-5")
    assert [op.name for op in line.operations] == ["Place [red]tub", "=Fit drum"]
    cli("convert", "t.csv", "t.yaml", "--cycle", 30, "--rows", "4-5")
    assert ealb.read("t.yaml") == line


def test_all_questions_come_in_one_message_and_their_options_can_be_typed(cli):
    rows = "A,850,\nB,1.200,\nC,640,\nD,900,A-C\n,,\nRework,500,\n"
    Path("t.csv").write_text(f"Task,Time,Predecessors\n{rows}")
    status, out, error = cli("show", "t.csv")
    assert (status, "in doubt" in out, "3 things to settle" in error) == (2, True, True)
    first = [question.split("\n")[1] for question in error.split("\n- ")[1:]]
    options = [word for answer in first for word in shlex.split(answer[answer.index(": --") + 1 :])]
    status, out, _ = cli("show", "t.csv", *options)
    assert (status, "4 operations, 3 relations" in out, "work 3590" in out) == (0, True, True)


def test_questions_can_pass_between_processes(tmp_path):
    (tmp_path / "t.csv").write_text("Task,Time\na,1\nb,2\n")
    with pytest.raises(InputError, match="--in-order") as raised:
        ealb.read(tmp_path / "t.csv", 5)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--rows", "5-2"], "--rows: '5-2' should be like 2-40,45"),
        (["--rows", "40-50"], "there are no operations"),
        (["--assume", "range"], "did you mean 'ranges'?"),
    ],
)
def test_a_bad_option_is_named(cli, options, message):
    Path("t.csv").write_text(TABLE)
    status, _, error = cli("show", "t.csv", *options)
    assert (status, message in error) == (2, True)


def test_the_template_is_read_whole_and_never_overwrites(cli):
    lines = []
    for name in ("fan.csv", "fan.xlsx"):
        assert cli("template", name)[0] == 0
        status, out, error = cli("show", name)
        assert (status, error, "passed over the" in out) == (0, "", False)
        roles = ("name", "together", "apart", "zone", "stations", *ENCLAVES)
        assert all(f"{role} (its heading)" in out for role in roles)
        lines.append(ealb.read(name))
        assert "would be lost" in cli("template", name)[2]
    assert lines[0] == lines[1]
    assert (lines[0].cycle, lines[0].restricted, len(lines[0].enclaves)) == (60, True, 1)


def test_the_manual_lists_every_assumption():
    manual = (Path(__file__).parents[3] / "docs" / "formats.md").read_text(encoding="utf-8")
    assert [word for word in ASSUMPTIONS if f"`{word}`" not in manual] == []
