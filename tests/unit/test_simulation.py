"""Solutions against closed forms, conserved quantities and other solvers."""

import math

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from ecoepi import InputError, SolverError, loads, simulate
from ecoepi.numerics.functions import compiled

LN10 = math.log(10)


def system(**equations):
    return loads("[equations]\n" + "".join(f'{x} = "{f}"\n' for x, f in equations.items())).model


def test_logistic_growth_from_far_below_the_range_of_floats():
    run = simulate(system(x="x*(1 - x)"), {"x": "1e-700"}, 1700)
    expected = -np.logaddexp(0, 700 * LN10 - run.t) / LN10
    assert_allclose(run.log10("x"), expected, atol=1e-8)
    assert run.final == {"x": pytest.approx(1)}


def test_a_chain_fed_from_zero_by_a_population_that_falls_to_1e_minus_738():
    times = np.array([1e-3, 1, 10, 1700])
    model = system(x="-x", y="x - 2*y", z="y - 3*z")
    run = simulate(model, {"x": 1, "y": 0, "z": 0}, 1700, times)
    filled = np.log(-np.expm1(-times))
    assert_allclose(run.log10("y") * LN10, filled - times, atol=1e-8, rtol=0)
    assert_allclose(run.log10("z") * LN10, 2 * filled - times - math.log(2), atol=1e-8, rtol=0)


def test_a_tiny_start_that_is_fed_at_an_ordinary_rate():
    run = simulate(system(x="1 - x"), {"x": "1e-700"}, 2)
    assert run.log10("x")[0] == pytest.approx(-700)
    assert_allclose(run["x"], -np.expm1(-run.t), rtol=1e-9)


@pytest.mark.parametrize(
    ("rate", "offset"),
    [
        ("exp(-x) - 1", math.log(math.e - 1)),  # exp(x) - 1 decays exactly
        ("1/(1 + x) - 1", 1),  # x + ln x falls at rate 1
        ("-(1 + x)*log(1 + x)", math.log(math.log(2))),  # ln(1 + x) decays exactly
        ("-min(x, 1)", 0),
        ("-max(x, x^2)", 0),
        ("-abs(x)", 0),
        ("-tanh(x)", math.log(math.sinh(1))),  # sinh x decays exactly
        ("-sin(x)", math.log(2 * math.tan(0.5))),  # and so does tan(x/2)
    ],
)
def test_losses_that_round_off_would_cancel(rate, offset):
    run = simulate(system(x=rate), {"x": 1}, 1700)
    assert run.log10("x")[-1] * LN10 == pytest.approx(offset - 1700, abs=1e-7)


def test_standard_incidence_in_a_vanishing_population():
    """The total decays at rate 1, and the infected share is logistic."""
    model = system(S="-S*I/(S + I)/1000 - S", I="S*I/(S + I)/1000 - I")
    run = simulate(model, {"S": 0.5, "I": 0.5}, 1700)
    assert run.log10("I")[-1] * LN10 == pytest.approx(-1700 - math.log1p(math.exp(-1.7)), abs=1e-7)


def test_a_cycle_through_1e_minus_700_keeps_its_invariant():
    times = np.linspace(0, 5000, 5001)
    run = simulate(system(x="x*(1 - y)", y="y*(x - 1)"), {"x": 1, "y": 1620}, 5000, times)
    level = run["x"] + run["y"] - (run.log10("x") + run.log10("y")) * LN10
    assert_allclose(level, 1621 - math.log(1620), rtol=1e-8)
    assert run.log10("y").min() < -690


def test_the_relaxation_cycle_stays_positive():
    model = system(x="x*(1 - x/30) - x*y/(1 + x)", y="y*(x/(1 + x) - 0.2)")
    run = simulate(model, {"x": 5, "y": 1}, 500)
    assert all(np.all(run[name] > 0) and np.all(np.isfinite(run[name])) for name in "xy")
    assert run["x"].min() == pytest.approx(2e-71, rel=0.1, abs=0)


def test_a_field_that_goes_negative_is_not_clipped():
    run = simulate(system(S="-S*I - 0.01", I="S*I - I/2"), {"S": 1, "I": 1}, 50)

    def field(_, x):
        return -x[0] * x[1] - 0.01, x[0] * x[1] - x[1] / 2

    plain = solve_ivp(field, (0, 50), [1, 1], "DOP853", run.t, rtol=1e-12, atol=1e-30)
    assert_allclose([run["S"], run["I"]], plain.y, rtol=1e-7, atol=1e-12)
    assert run.final["S"] < -0.4
    assert np.isnan(run.log10("S")[-1])


def test_variables_that_cross_zero_again_and_again():
    run = simulate(system(x="y", y="-x"), {"x": 1, "y": 0}, 30)
    assert_allclose([run["x"], run["y"]], [np.cos(run.t), -np.sin(run.t)], atol=1e-8)


def test_what_nothing_feeds_stays_exactly_zero():
    model = system(S="1 - S - 9*S*I", E="9*S*I - E", I="E - I")
    run = simulate(model, {"S": 0, "E": 0, "I": 0}, 1000)
    assert not run["E"].any() and np.all(run.log10("I") == -np.inf)
    assert_allclose(run["S"], -np.expm1(-run.t), rtol=1e-9)
    assert simulate(system(x="x"), {"x": 0}, 1).final == {"x": 0}


def test_robertsons_stiff_reaction():
    model = system(x="-0.04*x + 1e4*y*z", y="0.04*x - 1e4*y*z - 3e7*y^2", z="3e7*y^2")
    run = simulate(model, {"x": 1, "y": 0, "z": 0}, 40, [40])

    def field(_, state):
        x, y, z = state
        return -0.04 * x + 1e4 * y * z, 0.04 * x - 1e4 * y * z - 3e7 * y**2, 3e7 * y**2

    radau = solve_ivp(field, (0, 40), [1, 0, 0], "Radau", rtol=1e-9, atol=1e-14)
    assert_allclose([*run.final.values()], radau.y[:, -1], rtol=1e-7)


@pytest.mark.parametrize(
    ("rate", "message"),
    [
        ("x^2", "past t = 1: x blows up"),
        ("x", "passes 1e300 by t = 690.8"),
        ("-1/x", "past t = 0.5"),
        ("-sqrt(x) - 1", "past t = 0.613706"),  # 2 - 2 ln 2, and then the root has no value
        ("-x^2 - 1", "past t = 2.35619"),  # tan(pi/4 - t) runs to minus infinity
        ("1 + sqrt(2 - x)", "cannot be followed"),
    ],
)
def test_a_solution_that_cannot_go_on_raises(rate, message, capfd):
    with pytest.raises(SolverError, match=message):
        simulate(system(x=rate), {"x": 1}, 1000)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("start", "until", "options", "message"),
    [
        ({"S": 1}, 1, {}, "no starting value for I"),
        ({"S": 1, "i": 1}, 1, {}, "Did you mean 'I'"),
        ({"S": -1, "I": 2}, 1, {}, "S starts at -1"),
        ({"S": math.nan, "I": 1}, 1, {}, "not a number"),
        ({"S": 0, "I": 0}, 1, {}, "not defined at this start"),
        ([1, 1], 1, {}, "names each variable"),
        ({"S": 1, "I": 1}, 0, {}, "positive time"),
        ({"S": 1, "I": 1}, 1, {"times": [0.5, 0.2]}, "must increase"),
        ({"S": 1, "I": 1}, 1, {"times": [2]}, "between 0 and 1"),
        ({"S": 1, "I": 1}, 1, {"rtol": 0}, "rtol"),
    ],
)
def test_bad_input(start, until, options, message):
    with pytest.raises(InputError, match=message):
        simulate(system(S="-S*I/(S + I)", I="S*I/(S + I)"), start, until, **options)


def test_a_herd_that_dies_out_in_finite_time():
    """With u = sqrt(x) the equations are smooth, and u crosses zero."""

    def smooth(_, state):
        u, y = state
        return (u * (1 - u**2) - y) / 2, y * (u - 0.4)

    def empty(_, state):
        return state[0]

    empty.terminal = True
    last = solve_ivp(smooth, (0, 5), [0.1**0.5, 1], events=empty, rtol=1e-12, atol=1e-14)
    end, left = last.t[-1], last.y[1, -1]
    run = simulate(system(x="x*(1 - x) - sqrt(x)*y", y="y*(sqrt(x) - 0.4)"), {"x": 0.1, "y": 1}, 5)
    assert run.extinct == {"x": pytest.approx(end, rel=1e-8)}
    assert run.note == "x dies out at t = 0.816006, and is 0 from then on."
    assert np.array_equal(run["x"] > 0, run.t < end)
    later = run.t > end
    assert_allclose(run["y"][later], left * np.exp(-0.4 * (run.t[later] - end)), rtol=1e-8)


@pytest.mark.parametrize("rtol", [1e-11, 1e-4])
def test_populations_that_die_out_together_and_in_turn(rtol):
    model = system(x="-sqrt(x)", y="-sqrt(y)", z="-z^0.9", w="x", v="-sqrt(x)*v")
    run = simulate(model, {"x": 1, "y": 1, "z": 1, "w": 0, "v": 1}, 20, [1, 3, 20], rtol=rtol)
    assert run.extinct == pytest.approx({"x": 2, "y": 2, "z": 10}, rel=1e-8 + 30 * rtol)
    assert_allclose(run["z"], [0.9**10, 0.7**10, 0], rtol=1e-8 + 30 * rtol)
    assert_allclose([*run.final.values()], [0, 0, 0, 2 / 3, 1 / math.e], rtol=1e-8 + 30 * rtol)


def test_a_stored_start_fills_in_what_is_not_given():
    model = loads('equations = { x = "-x", y = "-y" }\nstart = { x = 2, y = 3 }').model
    assert_allclose([*simulate(model, until=1).final.values()], np.array([2, 3]) / math.e)
    assert_allclose([*simulate(model, {"y": 5}, 1).final.values()], np.array([2, 5]) / math.e)
    with pytest.raises(InputError, match="last time"):
        simulate(model)


def test_a_number_too_large_for_a_float_is_refused():
    with pytest.raises(SolverError, match="x blows up") as refusal:
        simulate(system(x="1e400 - x"), {"x": 1}, 1)
    assert "inf" not in str(refusal.value)


def test_names_that_mean_something_to_python():
    model = system(**{"lambda": "-lambda", "E": "-2*E", "a0_0": "E - a0_0"})
    run = simulate(model, {"lambda": 1, "E": 1, "a0_0": 0}, 1)
    assert_allclose([*run.final.values()], [1 / math.e, math.e**-2, 1 / math.e - math.e**-2])


def test_a_field_is_compiled_once_whatever_its_names():
    x, y = sp.symbols("x y")
    first, second = (compiled([[z]], [z**2], arrays=False) for z in (x, y))
    assert first is second and first([3]) == [9]


@pytest.mark.parametrize("arrays", [False, True])
@pytest.mark.parametrize(
    "text",
    [
        "-x/y/(x + y)**2 - 2/3*y + x**(-1/3) + 1/sqrt(x + y) + (-2)**3*x**y**x",
        "Abs(x - y)*Min(x, y, 2) + Max(x, 1/y) + E*pi + exp(-x)*log(y) + sin(x)/tanh(y)",
        "1.5*atan(x*y) + sign(x - y) + Heaviside(y - x) + Piecewise((x, x > y), (x*y, True))",
    ],
)
def test_compiled_formulas_agree_with_sympy(text, arrays):
    x, y = sp.symbols("x y")
    formula = sp.sympify(text)
    expected = float(formula.subs({x: 0.7, y: 1.9}))
    found = compiled([[x], [y]], [formula, 2 * formula], arrays=arrays)([0.7], [1.9])
    assert_allclose(found, [expected, 2 * expected], rtol=1e-13)
