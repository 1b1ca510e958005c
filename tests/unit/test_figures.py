"""Figures and the numbers behind them, on models whose answers are known in closed form."""

import math
from functools import cache
from io import BytesIO

import matplotlib
import numpy as np
import pytest
from loaded_papers import book_paper
from matplotlib import pyplot as plt
from numpy.testing import assert_allclose

from ecoepi import InputError, analyze, loads, plot, scan, show, simulate
from ecoepi.numerics.cycles import cycles_from
from ecoepi.numerics.grids import Span, cell_centres
from ecoepi.numerics.regimes import stable_states

# The predator invades at k = 1/(1/d - 1) = x*, and its state oscillates from k = 1 + 2 x*.
PREDATION = loads("""
[equations]
x = "x*(1 - x/k) - x*y/(1 + x)"
y = "y*(x/(1 + x) - d)"
[meanings]
x = "prey"
y = "predator"
k = 'worth $5 or \\frac$'
[sets.a]
k = 2
d = 0.5
""").model
# Each species alone is stable if it harms the other by more than 1; both together if neither does.
COMPETITION = loads("""
[equations]
x = "x*(1 - x - a*y)"
y = "y*(1 - y - b*x)"
[sets.a]
a = 2
b = 2
""").model


def circles(growth, extra=""):
    """Cycles around (3, 3) with period 2 pi, whose squared radius s is a zero of `growth`."""
    return loads(f"""
[definitions]
s = "(x - 3)^2 + (y - 3)^2"
[equations]
x = "({growth})*(x - 3) - (y - 3)"
y = "({growth})*(y - 3) + (x - 3)"
{extra}
[sets.a]
p = 1
""").model


def family(model, low, high):
    """The cycles from a Hopf point at p = 1, and the square of each one's radius."""
    point = dict.fromkeys(model.names, 0.0) | {"x": 3.0, "y": 3.0}
    cycles = list(cycles_from(model, Span("p", low, high), 1, point, 1))
    return cycles, np.array([(cycle.ranges["x"][1] - 3) ** 2 for cycle in cycles])


@pytest.fixture(autouse=True)
def figures():
    matplotlib.use("Agg")
    with matplotlib.rc_context():
        plot.style()
        yield
    plt.close("all")


def key(ax):
    """The entries of the key, once the figure has been drawn."""
    ax.figure.savefig(BytesIO(), format="png", dpi=30)
    (legend,) = ax.figure.legends
    return [text.get_text() for text in legend.get_texts()]


def test_a_population_keeps_its_colour_and_shares_it_with_no_other():
    hugo, iosr = book_paper("hugo2012").model, book_paper("iosr2021").model
    assert [plot.colour(hugo, x) for x in "SIYZ"] == [plot.colour(iosr, x) for x in "xwyz"]
    mixed = loads(
        '[equations]\na = "a"\nb = "b"\nc = "c"\n[meanings]\nb = "prey"\nc = "prey"'
    ).model
    assert len({plot.colour(mixed, name) for name in "abc"}) == 3


def test_a_log_series_reaches_below_the_range_of_floats():
    ax = plot.series(simulate(PREDATION.at(d=2), {"x": 2, "y": "1e-700"}, 30), log=True)
    assert ax.lines[1].get_ydata()[-1] == pytest.approx(-700 - 40 / math.log(10))
    assert key(ax) == ["prey $x$", "predator $y$"]
    assert "$10^{-600}$" in [tick.get_text() for tick in ax.get_yticklabels()]


def test_negative_values_are_drawn_and_never_hidden():
    run = simulate(loads('[equations]\nx = "-1"').model, {"x": 1}, 3)
    assert plot.series(run).get_ylim()[0] < -2
    with pytest.raises(InputError, match="x goes negative"):
        plot.series(run, log=True)


def test_panels_share_one_key():
    run = simulate(PREDATION, {"x": 1, "y": 1}, 10)
    left, right = plt.subplots(1, 2)[1]
    plot.series(run, ax=left)
    plot.phase({"$ run $": run}, "y", "x", right)
    assert key(left) == ["prey $x$", "predator $y$", r"\$ run \$", "start", "end"]
    assert_allclose(right.lines[0].get_xydata().T, [run["y"], run["x"]])


def test_a_flow_diagram_holds_all_its_labels():
    places = {"x": (0, 0), "y": (1, 0)}
    arrows = [("left", "x", "x(1 - x/k)"), ("y", "down right", "dy"), ("x", "y", r"\frac{xy}{1+x}")]
    ax = plot.flow(PREDATION, places, arrows)
    ax.figure.draw_without_rendering()
    for text in ax.texts:
        assert all(ax.figure.bbox.contains(*c) for c in text.get_window_extent().corners())
    with pytest.raises(InputError, match="Did you mean 'left'"):
        plot.flow(PREDATION, places, [("lef", "x", "")])


def test_cycles_are_followed_round_a_fold():
    cycles, s = family(circles("p - 1 + 2*s - s^2"), -0.5, 2)
    assert_allclose([cycle.value for cycle in cycles], 1 - 2 * s + s**2, atol=5e-3)
    assert_allclose([cycle.period for cycle in cycles], 2 * math.pi, rtol=2e-3)
    clear = np.abs(s - 1) > 0.01
    assert [*np.array([cycle.stable for cycle in cycles])[clear]] == [*(s > 1)[clear]]
    assert s.min() < 0.1 and cycles[-1].value == pytest.approx(2)


def test_a_cycle_that_an_absent_population_invades_is_unstable():
    cycles, s = family(circles("p - 1 - s", 'z = "z*(s - 0.5)"'), 0, 2)
    assert [cycle.stable for cycle in cycles] == [*(s < 0.5)]
    assert s.min() < 0.1 < 0.9 < s.max()


def test_a_family_between_two_hopf_points_is_drawn_once():
    model = loads("""
[equations]
x = "x*(1 - x/(4 - (p - 2)^2)) - x*y/(1 + x)"
y = "y*(x/(1 + x) - 0.5)"
[sets.a]
p = 2
""").model
    (cycles,) = plot.bifurcation(scan(model, "p", 0.5, 3.5), "x").cycles
    assert all(cycle.stable and 1 < cycle.value < 3 for cycle in cycles)
    assert cycles[-1].value > 2.95


def test_a_bifurcation_diagram():
    diagram = plot.bifurcation(scan(PREDATION, "k", 0.5, 5), ["x", "y"], mark=2, logx=True)
    assert repr(diagram) == "branch point at k = 1\nHopf point at k = 3, supercritical"
    assert {"unstable equilibrium", "range of a stable cycle", "the paper's value"} < {
        *key(diagram.ax)
    }
    last = diagram.cycles[0][-1]
    late = simulate(PREDATION.at(k=5), {"x": 1, "y": 1}, 600, np.linspace(500, 600, 5000))["x"]
    assert_allclose([last.value, *last.ranges["x"]], [5, late.min(), late.max()], rtol=5e-3)


def test_a_cycle_born_outside_the_range_is_shown_by_runs():
    found = scan(PREDATION, "k", 4, 5)
    ax = plot.bifurcation(found, "x", start={"x": 1, "y": 1}, until=100).ax
    assert "range of a long run" in key(ax)
    assert all(bar[0, 1] < 1 < bar[1, 1] for bar in ax.collections[0].get_segments())


def test_every_cell_of_a_regime_map():
    spans = Span("k", 0.1, 20, log=True), Span("d", 0, 0.9)
    k, d = np.meshgrid(*cell_centres(*spans, 64))
    prey = d / (1 - d)
    kinds = [(("x",),), (("x", "y"),), ()]
    found = np.vectorize(kinds.index)(stable_states(PREDATION, *spans, 64))
    assert np.array_equal(found, (k > prey).astype(int) + (k > 1 + 2 * prey))


def test_a_regime_map_of_a_paper_agrees_with_exact_analysis_along_its_borders():
    model, spans = book_paper("oghre2011").model, (Span("K", 0, 8), Span("delta", 0.3, 1.5))
    found, (across, up) = stable_states(model, *spans, 64), cell_centres(*spans, 64)

    @cache
    def exact(row, column):
        here = analyze(model.at(K=round(across[column], 6), delta=round(up[row], 6)))
        return tuple(e.support for e in here.equilibria if e.stability == "stable")

    border = np.argwhere(found[1:] != found[:-1])
    assert len(border) > 60
    for row, column in [*border, *(border + [1, 0])]:
        truth = exact(row, column)
        if found[row, column] != truth:
            # As documented, a sliver may be missed. Nothing may be invented.
            assert truth not in (exact(row - 1, column), exact(row + 1, column))
            assert set(found[row, column]) < set(truth)


@pytest.mark.parametrize("claimed", ["1 < b < 5", lambda model: [*model.values.values()][1] > 1])
def test_bistability_and_the_claimed_region(claimed):
    found = plot.regimes(COMPETITION, ("a", 0, 4), ("b", 0, 2), claimed, names={"x": "$E_1$"})
    both = "both stable: E1; y only"
    expected = {"stable: E1": 1, "stable: y only": 3, "stable: all present": 1, both: 3}
    assert found.shares == {name: eighths / 8 for name, eighths in expected.items()}
    assert found.claimed == {"stable: E1": 0.25, both: 0.75}
    assert "| stable: all present | 12% | 0% |" in repr(found)
    assert r"\(E_1\)" in found._repr_html_()
    assert "the paper's condition" in key(found.ax)


def test_a_centre_is_not_called_unstable():
    model = loads('[equations]\nx = "x*(a - y)"\ny = "y*(x - b)"\n[sets.a]\na = 1\nb = 1').model
    found = plot.regimes(model, ("a", 1, 2), ("b", 1, 2), cells=8)
    assert found.shares == {"not decided by linearisation": 1}


def test_basins_meet_on_the_diagonal():
    found = plot.basins(COMPETITION, {}, ("x", 0, 2), ("y", 0, 1), 80, cells=20)
    assert found.shares == {"ends at: x only": 0.75, "ends at: y only": 0.25}


def test_a_cycle_is_no_basin_of_an_equilibrium():
    found = plot.basins(PREDATION.at(k=5), {}, ("x", 1, 2), ("y", 1, 2), 50, cells=4)
    assert found.shares == {"not settled by t = 50": 1}
    assert repr(found).splitlines()[-1] == "| not settled by `t` = 50 | 100% |"


@pytest.mark.parametrize(
    ("x", "claimed", "message"),
    [
        (("A", 0, 1), None, "Did you mean 'a'"),
        (("a", 1, 0), None, "must rise"),
        (("a", 0, 1, "log"), None, "must rise"),
        (("b", 0, 1), None, "both axes"),
        ("a", None, "no range"),
        (("a", 0, 1), "c < 1", "'c'"),
        (("a", 0, 1), COMPETITION.variables[0] < 1, "uses x"),
    ],
)
def test_bad_maps(x, claimed, message):
    with pytest.raises(InputError, match=message):
        plot.regimes(COMPETITION, x, ("b", 0, 1), claimed)


def test_the_lab_is_a_sentence_where_outputs_are_stored(monkeypatch):
    monkeypatch.setenv("ECOEPI_QUIET", "1")
    assert "JupyterLab" in show.lab(PREDATION, {"x": 1, "y": 1})._repr_html_()


def test_the_lab_follows_its_sliders(monkeypatch):
    monkeypatch.setattr("ecoepi.display.widgets.lab.is_watched", lambda: True)
    controls, picture, table = show.lab(PREDATION, {"x": 1, "y": 0}, 10).children
    named = {control.description: control for control in controls.children}
    first = bytes(picture.value), table.value
    assert first[0].startswith(b"\x89PNG") and first[1].count("unstable") == 2
    named["k"].value = 5
    assert bytes(picture.value) != first[0] and table.value.count("unstable") == 3
    named["Reset"].click()
    assert table.value == first[1]
