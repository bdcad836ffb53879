"""The picture of the paper's search tree."""

import pytest

import ealb
from tests.cases import hard, line


def texts(figure):
    return [text.get_text() for text in figure.axes[0].texts]


@pytest.mark.parametrize("rule", ["fifo", "lifo", "llb", "dfllb"])
def test_the_tree_has_each_state_that_the_counters_count(rule):
    instance, spec = ealb.read("quick/closed-state-first"), f"bnb:rule={rule}"
    counters, shown = ealb.solve(instance, spec).counters, texts(ealb.plot_search(instance, spec))
    assert sum(text.startswith("#") for text in shown) == 1 + counters["generated"]
    assert sum(" step " in text for text in shown) == counters["expanded"]
    for kind in ("dominated", "fathomed"):
        assert sum(text.startswith(kind) for text in shown) == counters[kind]


def test_states_have_the_numbers_of_the_trace():
    shown = texts(ealb.plot_search(line(10, [6, 5, 4])))
    assert shown[shown.index("#6  +a\nV=16 b=2") + 1] == "dominated by #4 (35)"


def test_a_search_that_is_too_large_says_how_many_steps_would_fit():
    with pytest.raises(ealb.InputError, match=r"more than 300 states.*steps=(\d+)") as refused:
        ealb.plot_search(hard(40))
    steps = refused.value.cause.split("steps=")[1].split()[0]
    assert "still on the list" in texts(ealb.plot_search(hard(40), f"bnb:steps={steps}"))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("quick/plain-10", "choose the solver bnb"),
        ("quick/plain-10 --solver bnb --stations 3", "give one cycle"),
        ("quick/plain-10 --solver bnb:steps=0", "takes no step"),
        ("quick/infeasible-too-long --solver bnb", "no search to draw"),
        ("restricted/three-apart --solver bnb", "no restrictions"),
    ],
)
def test_the_command_says_why_there_is_no_tree(cli, words, cause):
    status, _, err = cli("solve", *words.split(), "--tree", "tree.png")
    assert (status, cause in err) == (2, True)


def test_the_command_writes_the_tree(cli, tmp_path):
    assert cli("solve", "quick/both-first", "--solver", "bnb", "--tree", "tree.pdf")[0] == 0
    assert (tmp_path / "tree.pdf").read_bytes().startswith(b"%PDF")
