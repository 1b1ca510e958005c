"""The explorer and the sliders in a browser, against the library."""

import math
import os
import re
import subprocess
import sys

import numpy as np
import pytest
import sympy as sp
from loaded_papers import book_paper
from numpy.testing import assert_allclose
from playwright.sync_api import expect

from ecoepi import InputError, loads, show, simulate
from ecoepi.formats.files import book_papers

RELAXATION = loads("""
[model]
assume = ["d < 1"]
[equations]
x = "x*(1 - x/k) - x*y/(1 + x)"
y = "y*(x/(1 + x) - d)"
[meanings]
x = "prey"
[sets.rich]
k = 30
d = 0.2
[sets.poor]
k = 2
""")
START = {"x": 5, "y": 1}


def system(**equations):
    return loads("[equations]\n" + "".join(f'{x} = "{f}"\n' for x, f in equations.items())).model


@pytest.fixture
def opened(tab, tmp_path):
    def open_page(*explorers):
        page = tmp_path / "page.html"
        body = "".join(explorer._repr_html_() for explorer in explorers)
        page.write_text(f'<!doctype html><meta charset="utf-8">{body}', encoding="utf-8")
        tab.goto(page.as_uri())
        return tab

    return open_page


def agrees(tab, model, start, until):
    """Compare the logarithm of every variable at every step that the browser took."""
    tab.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
    expect(tab.get_by_role("status")).to_have_text("")
    # As text, since Playwright takes long over a list of numbers.
    rows = "root => [root.solution.times, ...root.solution.logs].map(row => row.join())"
    times, *drawn = (
        np.array(row.split(","), dtype=float) for row in tab.locator(".ee-explorer").evaluate(rows)
    )
    later = times > 1e-6
    assert times[-1] == until and later.sum() >= 500
    run = simulate(model, start, until, times[later])
    for name, logs in zip(model.names, drawn, strict=True):
        assert_allclose(logs[later], run.log10(name) * math.log(10), atol=1e-4, rtol=0)
    return run


@pytest.mark.parametrize("name", book_papers())
def test_each_paper(opened, name):
    paper = book_paper(name)
    start = dict(zip(paper.model.names, [3, 2, 1, 0.5, 0, 0], strict=False))
    agrees(opened(show.explorer(paper, start, 30)), paper.model, start, 30)


def test_near_extinction_and_return(opened):
    run = agrees(opened(show.explorer(RELAXATION, START, 500)), RELAXATION.model, START, 500)
    assert run.log10("x").min() < -70 and run["x"][run.t > 100].max() > 29


def test_fed_absent_and_far_below_the_range_of_floats(opened):
    model = system(x="exp(-x) - 1", y="x - 2*y", z="z*(1 - y)", w="-min(w, y)")
    start = {"x": 1, "y": 0, "z": 0, "w": 9}
    tab = opened(show.explorer(model, start, 1700, log=True))
    agrees(tab, model, start, 1700)
    # x = (e - 1) exp(-1700) = 8.6e-739
    expect(tab.locator(".ee-end").first).to_have_text("x = 8.6 × 10−739")


def test_a_slider_responds_while_it_is_dragged(opened):
    tab = opened(show.explorer(RELAXATION, START, 40))
    curve, box = tab.locator(".ee-curve").first, tab.get_by_label("k, value")
    before = curve.get_attribute("d")
    track = tab.get_by_role("slider", name="k", exact=True).bounding_box()
    tab.mouse.move(track["x"] + 0.6 * track["width"], track["y"] + track["height"] / 2)
    tab.mouse.down()
    tab.mouse.move(track["x"] + 0.4 * track["width"], track["y"] + track["height"] / 2)
    expect(curve).not_to_have_attribute("d", before)
    assert 2 < float(box.input_value()) < 10
    agrees(tab, RELAXATION.at(k=box.input_value()), START, 40)
    tab.mouse.up()
    tab.get_by_role("button", name="Reset").click()
    expect(curve).to_have_attribute("d", before)
    tab.get_by_role("slider", name="y(0)").press("Home")
    agrees(tab, RELAXATION.model, {"x": 5, "y": 0}, 40)


def test_presets_scales_and_axes(opened):
    preset = {"set": "poor", "d": "1/4", "y": 3, "until": 20, "log": True}
    tab = opened(show.explorer(RELAXATION, START, 40, {"A counterexample": preset}))
    menu, phase = tab.get_by_label("Preset"), tab.locator("svg").last
    menu.select_option(label="poor")
    agrees(tab, RELAXATION.at("poor"), START, 40)
    menu.select_option(label="A counterexample")
    agrees(tab, RELAXATION.at("poor", d=0.25), {"x": 5, "y": 3}, 20)
    expect(phase.locator("tspan").first).to_be_visible()
    tab.get_by_label("Log scale").uncheck()
    expect(phase.locator("tspan")).to_have_count(0)
    tab.get_by_label("Across").select_option(label="y")
    tab.get_by_label("Up", exact=True).select_option(label="x")
    assert phase.get_attribute("aria-label").startswith("prey x against y")


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        ({"x": "x^2"}, "Stopped at t = 1: x blows up"),
        ({"x": "-1/2"}, "Stopped at t = 2: x reaches zero"),
        ({"x": "1e9*(2 - x)"}, "ran out of steps"),
        ({"x": "1/(x - 1)"}, "not defined"),
        ({"x": "1", "y": "max(x - 3, 0)"}, "y leaves zero too late"),
    ],
)
def test_it_says_when_it_fails(opened, equations, message):
    start = dict(zip(equations, [1, 0], strict=False))
    tab = opened(show.explorer(system(**equations), start, 5))
    expect(tab.get_by_role("status")).to_contain_text(message)


def test_it_says_when_a_typed_value_will_not_do(opened):
    tab = opened(show.explorer(RELAXATION, START, 5))
    for typed, message in (("-1", "positive"), ("2", "assumption d < 1"), ("1e-700", "positive")):
        tab.get_by_label("d, value").fill(typed)
        expect(tab.get_by_role("status")).to_contain_text(message)


def test_text_stays_text_and_twins_fit_a_phone(opened, tab):
    text = '</script><img src=x onerror="throw 1"> <!-- $x$'
    paper = loads(f"[equations]\nout = '-out'\n[meanings]\nout = '{text}'")
    explorer = show.explorer(paper, {"out": 1}, 1, {text: {}})
    tab.set_viewport_size({"width": 390, "height": 844})
    opened(explorer, explorer)
    expect(tab.locator(".ee-end")).to_have_text([f"{text} out = 0.368"] * 2)
    assert tab.locator("img").count() == 0
    assert tab.evaluate("document.documentElement.scrollWidth") <= 390


def test_without_scripts_there_is_no_dead_control(browser):
    tab = browser.new_page(java_script_enabled=False, offline=True)
    tab.set_content(show.explorer(RELAXATION, START, 5)._repr_html_())
    assert tab.locator("input, select, button").count() == 0
    assert "browser that runs scripts" in tab.inner_text("body")
    tab.close()


def test_the_html_does_not_depend_on_the_process():
    code = (
        "from ecoepi import load, show; paper = load('hugo2012');"
        "print(show.explorer(paper, dict.fromkeys('SIYZT', 1), 9).script)"
    )
    environment = os.environ | {"PYTHONHASHSEED": "7", "PYTHONUTF8": "1"}
    other = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    own = show.explorer(book_paper("hugo2012"), dict.fromkeys("SIYZT", 1), 9)
    assert other.strip() == own.script


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"presets": {"a": {"K": 1}}}, "Did you mean 'k'"),
        ({"presets": {"a": {"x": "1e-700"}}}, "cannot hold this x"),
        ({"sets": ["por"]}, "Did you mean 'poor'"),
        ({"axes": ("x", "k")}, "unknown variable"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        show.explorer(RELAXATION, START, 5, **options)


def test_seasons_a_real_parameter_and_a_fixed_total(opened):
    rate = "a*x*cos(pi*t)*tanh(1 + sin(t)^2 + cos(t)^2)"
    keys = '[model]\nreal = ["a"]\nwithin = "x + y == 0.3"\n[sets.s]\na = -1'
    model = loads(f'{keys}\n[equations]\nx = "{rate}"\ny = "-{rate}"')
    tab = opened(show.explorer(model, {"x": 0.1, "y": 0.2}, 2.5))
    expect(tab.get_by_role("status")).to_have_text("")
    logs = tab.locator(".ee-explorer").evaluate("root => root.solution.logs[0]")
    assert logs[-1] == pytest.approx(math.log(0.1) - math.tanh(2) / math.pi, abs=1e-7)
    tab.get_by_role("slider", name="a", exact=True).press("Home")
    expect(tab.get_by_label("a, value")).to_have_value("-4")
    tab.get_by_label("y(0) at the start, value").fill("0.5")
    expect(tab.get_by_role("status")).to_contain_text("assumption x + y = 3/10")


def corners(path):
    return np.array(re.findall(r"[ML](\S+) ([-\d.]+)", path.get_attribute("d")), dtype=float)


def threshold(**options):
    """The interior point is stable for k < (1 + d)/(1 - d), which is 1.5 at d = 0.2."""
    conditions = {"Printed": "k < 3", "True": ["k*(1 - d) < 1 + d", sp.Symbol("d") < 1]}
    options = {"at": {"set": "poor"}, "conditions": conditions, "view": (0, 10)} | options
    vary = options.pop("vary", {"k": (0, 5), "d": (0.1, 0.6)})
    return show.sliders(RELAXATION, vary, options.pop("curves", {"line": "10*d*k"}), **options)


def test_sliders_say_on_which_side_of_each_threshold_we_are(opened):
    tab = opened(threshold())
    answers, band = tab.locator(".ee-answer"), tab.locator(".ee-band").last
    expect(answers).to_have_text(["yes", "no"])
    assert_allclose(corners(band)[[0, -1], 0], [0, 300], atol=1)
    assert {*map(tuple, corners(tab.locator(".ee-curve")))} == {(0, 1000), (1000, 0)}
    tab.get_by_role("slider", name="d").press("End")
    expect(answers).to_have_text(["yes", "yes"])
    assert_allclose(corners(band)[[0, -1], 0], [0, 800], atol=1)
    across, up = corners(tab.locator(".ee-curve")).T
    assert_allclose(up, 1000 - 3 * across, atol=0.1)
    tab.get_by_role("slider", name="k").press("ArrowRight")
    expect(tab.locator(".ee-value")).to_have_text(["2.05", "0.6"])
    tab.emulate_media(media="print")
    expect(tab.get_by_role("slider")).to_have_count(0)


@pytest.mark.parametrize("across", [None, "y"])
def test_sliders_draw_solutions_before_and_after_they_move(opened, across):
    model = loads('[equations]\nx = "-a*x"\ny = "1"\n[sets.s]\na = 1').model
    starts = [{"x": 0.5, "y": 0}, {"x": 1, "y": 0}]
    options = {"start": starts, "until": 2, "across": across, "view": (0, 1)}
    tab = opened(show.sliders(model, {"a": (0.5, 3)}, ["x"], **options))
    for a in (1, 3):
        xs, ys = corners(tab.locator(".ee-curve").last).T
        assert_allclose(1000 - ys, 1000 * np.exp(-2 * a * xs / xs[-1]), atol=2)
        tab.get_by_role("slider").press("End")
        tab.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")


def test_sliders_leave_a_gap_at_a_pole_and_keep_labels_apart_on_a_phone(opened, tab):
    text = "</script><img src=x> a long label"
    tab.set_viewport_size({"width": 360, "height": 800})
    opened(threshold(curves={text: "1/(k - 2.001)", "twin": "1/(k - 2.001)"}))
    for _ in range(2):
        assert tab.locator(".ee-curve").first.get_attribute("d").count("M") == 2
        upper, lower = (label.bounding_box() for label in tab.locator(".ee-labels > *").all())
        assert upper["y"] + upper["height"] <= lower["y"] + 0.1
        tab.get_by_role("slider", name="d").press("End")
        expect(tab.locator(".ee-answer").last).to_have_text("yes")
    assert text in tab.inner_text(".ee-labels") and tab.locator("img").count() == 0
    assert tab.evaluate("document.documentElement.scrollWidth") <= 360


def test_sliders_are_small_and_hold_no_dead_control():
    page = threshold()._repr_html_()
    assert len(page) < 13_000 and "<input" not in page


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"vary": {"K": (0, 5)}}, "Did you mean 'k'"),
        ({"vary": {"k": (3, 5)}}, "k is 2, outside its range"),
        ({"vary": {"k": (5, 0)}}, "no range"),
        ({"vary": {}}, "one or two"),
        ({"curves": {"prey": "x"}}, "unknown parameter 'x'"),
        ({"conditions": {"small": sp.Symbol("k")}}, "no relation"),
        ({"start": START}, "give `until`"),
    ],
)
def test_sliders_refuse_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        threshold(**options)
