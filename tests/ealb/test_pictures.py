import pytest

import ealb
from ealb import Balance, Enclave, Instance, Operation
from tests.cases import line

ODD = Instance(
    10,
    [Operation("$\\frac$", 4), Operation("<b>", 16, "$\\frac$")],
    [Enclave("_e$^$", "indivisible", "<b>")],
    "$$",
)


@pytest.mark.parametrize(
    ("name", "mark"), [("p.png", b"\x89PNG"), ("p.SVG", b"<?xml"), ("p.pdf", b"%PDF")]
)
def test_plot_writes_the_format_that_the_name_asks_for(cli, tmp_path, name, mark):
    ealb.write(ODD, tmp_path / "odd.yaml")
    assert cli("solve", "odd.yaml", "--plot", name)[0] == 0
    assert (tmp_path / name).read_bytes().startswith(mark)


def test_the_loads_show_operations_the_cycle_and_multiple_stations():
    figure = ealb.plot_loads(ODD, ealb.solve(ODD))
    [axes] = figure.axes
    assert [text.get_text() for text in axes.texts] == ["$\\frac$", "<b>", "<b>", "2 workers"]
    assert list(axes.lines[0].get_ydata()) == [10, 10]
    assert [text.get_text() for text in figure.legends[0].texts] == ["_e$^$ (indivisible)"]


def test_the_graph_has_each_operation_in_its_stations_column_and_every_arc():
    instance = ealb.read("quick/gearbox")
    result = ealb.solve(instance)
    [axes] = ealb.plot_graph(instance, result).axes
    assert {text.get_text(): text.get_position()[0] for text in axes.texts} == {
        p.id: p.station for p in result.balance
    }
    arrows = [patch for patch in axes.patches if hasattr(patch, "get_arrowstyle")]
    assert len(arrows) == sum(len(op.after) for op in instance.operations)


def test_an_invalid_balance_is_not_drawn():
    instance = line(10, [4, 4])
    with pytest.raises(ealb.InputError, match="R1"):
        ealb.plot(instance, Balance.from_starts(instance, {"a": 0, "b": 1}))
