import io
import random
import threading
import warnings

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import ealb
from ealb import Balance, Enclave, Instance, Operation
from instances.generator import Overlay, Shape, generate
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
    assert [text.get_text() for text in axes.texts] == ["$\\frac$", "<b>", "2 workers"]
    boxes = [path.get_extents() for path in axes.collections[0].get_paths()]
    assert [(round(box.width, 1), box.height) for box in boxes] == [(0.9, 4), (1.9, 8)]
    assert list(axes.lines[0].get_ydata()) == [10, 10]
    assert [text.get_text() for text in figure.legends[0].texts] == ["_e$^$ (indivisible)"]


@pytest.mark.parametrize("size", [10, 30])
def test_a_small_graph_has_every_arc_and_none_runs_through_a_box(size):
    instance = generate(Shape(size, 0.5, "bottom", 1000), Overlay(2), random.Random(size))
    result = ealb.solve(instance, "bnb", time_limit=1e-6)
    [axes] = ealb.plot_graph(instance, result).axes
    arcs, _, boxes = (collection.get_paths() for collection in axes.collections)
    assert len(arcs) == sum(len(op.after) for op in instance.operations)
    along = np.linspace(0, 1, 30)
    points = np.concatenate([curve(along) for arc in arcs for curve, _ in arc.iter_bezier()])
    assert not any(box.contains_points(points).any() for box in boxes)

    x = {text.get_text(): text.get_position()[0] for text in axes.texts}
    assert all(x[id] < x[op.id] for op in instance.operations for id in op.after)
    from_the_left = sorted(result.balance, key=lambda p: x[p.id])
    assert [p.station for p in from_the_left] == sorted(p.station for p in result.balance)


@pytest.fixture(scope="module")
def long_line():
    """300 named operations with 20 enclaves, a balance of them, and its picture."""
    rng = random.Random(300)
    bare = generate(Shape(300, 0.6, "bottom", 1000), Overlay(20), rng)
    names = ["Fit seal", "TORQUE M8 WHEEL BOLTS", "Route the brake line, and check its bend radius"]
    named = [Operation(op.id, op.time, op.after, rng.choice(names)) for op in bare.operations]
    instance = bare.replace(operations=named)
    result = ealb.solve(instance, "bnb", time_limit=1e-6)
    return instance, result, ealb.plot(instance, result)


def _is_graph(axes):
    return not axes.get_ylabel()


def test_a_long_line_fits_a_poster_at_full_size_and_no_label_touches_another(long_line):
    _, _, figure = long_line
    width, height = figure.get_size_inches()
    assert max(width, height) < 46.8  # A0
    assert 0.7 < width / height < 2
    renderer = FigureCanvasAgg(figure).get_renderer()
    for axes in figure.axes:
        assert {text.get_fontsize() for text in axes.texts} == {8}
        extents = [text.get_window_extent(renderer).padded(-1) for text in axes.texts]
        assert all(extent.count_overlaps(extents) == 1 for extent in extents)
        assert all(axes.bbox.padded(2).contains(*c) for e in extents for c in e.corners())


def test_a_long_line_names_every_operation_at_its_station(long_line):
    instance, result, figure = long_line
    shown = {}
    for axes in (axes for axes in figure.axes if not _is_graph(axes)):
        for text in axes.texts:
            words = text.get_text().split()
            if words[-1] not in ("workers", "empty"):
                shown[words[0]] = round(text.get_position()[0]), " ".join(words[1:])
    for op, placement in zip(instance.operations, result.balance, strict=True):
        enclave = instance.enclave_of.get(op.id)
        station, text = shown[op.id]
        assert text == (f"[{enclave.id}] {op.name}" if enclave else op.name)
        assert 0 <= station - placement.station <= 3  # a multiple station's stand at its end
    legend = [text.get_text() for text in figure.legends[0].texts]
    assert legend == ["divisible enclave", "indivisible enclave"]


def _relations(figure):
    """The pairs of ids that an arrow joins, and those that a box has in writing."""
    drawn, written = [], []
    for axes in filter(_is_graph, figure.axes):
        arcs, _, boxes = (collection.get_paths() for collection in axes.collections)
        ids = [text.get_text().split()[0] for text in axes.texts]
        extents = [box.get_extents().padded(3) for box in boxes]
        tips = [head.vertices[0] for head in axes.collections[1].get_paths()]
        for arc, tip in zip(arcs, tips, strict=True):
            [tail], [head] = (
                [id for id, extent in zip(ids, extents, strict=True) if extent.contains(*end)]
                for end in (arc.vertices[0], tip)
            )
            drawn.append((tail, head))
        for id, text in zip(ids, axes.texts, strict=True):
            listed = text.get_text().partition("←")[2].replace(",", " ").split()
            written += [(before, id) for before in listed]
    return drawn, written


def test_each_relation_of_a_long_line_is_either_an_arrow_or_written(long_line):
    instance, _, figure = long_line
    drawn, written = _relations(figure)
    relations = [(before, op.id) for op in instance.operations for before in op.after]
    assert sorted(drawn + written) == sorted(relations)
    assert len(drawn) > len(written) / 2 > 0


def test_a_station_longer_than_a_row_is_broken_and_long_lists_are_cut():
    chain = [Operation(k, 1, [k - 1] if k else []) for k in range(160)]
    last = Operation("last", 1, range(160))
    instance = Instance(200, [*chain, last], together=[[k, "last"] for k in range(6)])
    figure = ealb.plot(instance, Balance.from_stations(instance, [[*range(160), "last"]]))
    loads, *rows = figure.axes
    assert (len(loads.texts), "only the 150 longest" in loads.get_xlabel()) == (150, True)
    assert len(rows) > 1
    assert {tick.get_text() for axes in rows for tick in axes.get_xticklabels()} == {"1"}
    text = rows[-1].texts[-1].get_text()
    assert ("[2 more]\n← 0, 1" in text, text.endswith(" more")) == (True, True)


def test_an_arc_that_graphviz_cannot_route_is_drawn_straight(monkeypatch):
    monkeypatch.setattr("ealb.pictures.layers._route", lambda _: [])
    instance = line(1, [1, 1, 1], {"b": "a", "c": "ab"})
    figure = ealb.plot_graph(instance, ealb.solve(instance, "bnb"))
    assert _relations(figure) == ([("a", "b"), ("a", "c"), ("b", "c")], [])


def test_a_least_cycle_is_drawn_at_its_own_cycle():
    instance = line(100, [4, 0, 5, 3], {"b": "a", "c": "b"})
    figure = ealb.plot(instance, ealb.solve(instance, "bnb", stations=2))
    assert figure.get_suptitle() == "line: 2 stations at cycle 7, efficiency 85.7%"
    assert list(figure.axes[0].lines[0].get_ydata()) == [7, 7]


def test_glyphs_come_from_any_installed_font():
    instance = Instance(5, [Operation("の", 1)])  # not in the default font, but in the bundled STIX
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # Matplotlib warns of each glyph that it lacks
        figure = ealb.plot(instance, ealb.solve(instance, "bnb"))
        figure.savefig(io.BytesIO())
    assert len(figure.axes[0].texts[0].get_fontfamily()) == 2


def test_glyphs_that_no_font_has_get_one_warning(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("compare.reporting.figures._installed", list)
    ealb.write(Instance(5, [Operation("装配", 1), Operation("配", 1)]), tmp_path / "t.yaml")
    status, _, err = cli("solve", "t.yaml", "--solver", "bnb", "--plot", "t.png")
    assert (status, err.count("\n"), "no installed font has '装配'" in err) == (0, 1, True)


def test_the_axes_have_plain_numbers_whatever_the_users_settings():
    instance = line(4_000_000, [3_000_000])
    with mpl.rc_context({"axes.formatter.use_mathtext": True}):
        figure = ealb.plot_loads(instance, ealb.solve(instance, "bnb"))
        figure.savefig(io.BytesIO())
    assert {"0", "1000000"} <= {text.get_text() for text in figure.axes[0].get_yticklabels()}


def test_names_zones_restrictions_and_empty_stations_are_drawn_as_text():
    operations = [
        Operation("a", 4, name="Fit $\\frac$ <b>", zone="$w$"),
        Operation("b", 5, name="word " * 500, min_station=3),
    ]
    instance = Instance(5, operations, apart=[["a", "b"]])
    figure = ealb.plot(instance, Balance.from_stations(instance, ["a", "", "b"]))
    figure.savefig(io.BytesIO())  # mathtext would refuse the fraction
    loads, graph = ([text.get_text() for text in axes.texts] for axes in figure.axes)
    assert (loads[0], loads[1], loads[2][-1]) == ("a\nFit $\\frac$ <b>", "empty", "…")
    assert [text.get_text() for text in figure.axes[0].get_xticklabels()] == ["1\n$w$", "2", "3"]
    assert graph[0] == "a\nFit $\\frac$ <b>\n[apart 1]\n[zone $w$]"
    assert graph[1].endswith("…\n[apart 1]\n[stations 3 or later]")


def test_a_notebook_can_show_the_figure_without_pyplot():
    assert ealb.plot_loads(ODD, ealb.solve(ODD, "bnb"))._repr_png_().startswith(b"\x89PNG")


def test_two_threads_leave_the_users_settings_as_they_were(monkeypatch):
    """The second thread would begin while the first draws, and end after it."""
    result, before = ealb.solve(ODD, "bnb"), dict(mpl.rcParams)
    second_draws, first_done = threading.Event(), threading.Event()
    second = threading.Thread(target=ealb.plot_loads, args=(ODD, result))

    def draw(*_):
        if threading.current_thread() is second:
            second_draws.set()
            first_done.wait()
        else:
            second.start()
            second_draws.wait(0.3)

    monkeypatch.setattr("ealb.pictures.loads.LoadsPanel._draw", draw)
    ealb.plot_loads(ODD, result)
    first_done.set()
    second.join()
    assert dict(mpl.rcParams) == before


def test_an_invalid_balance_is_not_drawn():
    instance = line(10, [4, 4])
    with pytest.raises(ealb.InputError, match="R1"):
        ealb.plot(instance, Balance.from_starts(instance, {"a": 0, "b": 1}))


@pytest.mark.parametrize("time", [5, 0.01], ids=["labels inside", "labels beside"])
def test_a_description_that_serves_as_an_id_is_shown_whole(time):
    id = "Press the bearing into the left housing"
    instance = Instance(10, [Operation(id, time)])
    figure = ealb.plot(instance, Balance.from_stations(instance, [[id]]))
    assert [axes.texts[0].get_text().split() for axes in figure.axes] == [id.split()] * 2
