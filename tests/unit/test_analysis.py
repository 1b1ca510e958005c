"""Equilibria and stability. Expected values are derived in each test, or are textbook ones."""

import json
import math
import pickle

import numpy as np
import pytest
import sympy as sp
from flint import arb, ctx
from loaded_papers import book_paper
from small_models import model

from ecoepi import InputError, SolverError, analyze, next_generation
from ecoepi.analysis import equilibria
from ecoepi.analysis.solving import ideals
from ecoepi.numerics.functions import in_balls

x, y, z, S, I, R = sp.symbols("x y z S I R")


def points(analysis):
    return [tuple(item.point.values()) for item in analysis.equilibria]


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ("x = x*(1 - x - y); y = y*(2*x - 1)", [(0, 0), (1, 0), (1 / 2, 1 / 2)]),
        (
            "x = x*(1 - x) - x*y/(1 + x); y = y*(x/(1 + x) - 1/4)",
            [(0, 0), (1, 0), (1 / 3, 8 / 9)],
        ),
        # Both numerators vanish at (1, 1), which is a pole.
        ("x = (x - 1)*(x - 2)/(x + y - 2); y = y - x", [(2, 2)]),
        # No unknown occurs linearly, and x alone does not tell the points apart.
        (
            "x = (x - 2)^2 + (y - 2)^2 - 2; y = (x - 2)^2 + 3*(y - 2)^2 - 4",
            [(1, 1), (1, 3), (3, 1), (3, 3)],
        ),
        # A point of multiplicity four, which no linear form generates.
        ("x = (x - 1)^2 + (y - 2)^2; y = (x - 1)^2 + 2*(y - 2)^2", [(1, 2)]),
        # Complex curves with one non-negative point, and with none.
        ("x = (x - 1)^2 + (y - 2)^2; y = 0", [(1, 2)]),
        ("x = x^2 - x*y + y^2; y = 0", [(0, 0)]),
        ("x = (x - y)^2 + 1; y = 0", []),
        ("x = (x + 2)^2 + (y - 1)^2 - 1; y = 0", []),
        ("x = (x + 1)^2 + (y - 1)^2 - 1; y = 0", [(0, 1)]),
        ("x = (x - y)^2 + (z - 1)^2; y = (x - y)*(z + 1) + (x - 3)^2; z = 0", [(3, 3, 1)]),
        ("x = x + y - 1 - z; y = x + y + 1 + z*z - 2*z + 3; z = 0", []),
        ("S = -S*I - 0.01; I = S*I - I/2", []),
    ],
)
def test_isolated_equilibria(equations, expected):
    analysis = analyze(model(equations))
    assert (analysis.complete, points(analysis), analysis.continua) == (True, expected, ())


def test_a_cubic_with_three_real_roots():
    analysis = analyze(model("x = x^3 - 4.1*x^2 + 4.2*x - 1.0"))
    assert np.ravel(points(analysis)) == pytest.approx([0.343810, 1.09155, 2.66464], rel=5e-6)
    assert [item.stability for item in analysis.equilibria] == ["unstable", "stable", "unstable"]


def test_roots_closer_than_floats_can_tell():
    lower, upper = analyze(model("x = (x - 1)^2 - 2e-80")).equilibria
    assert {(item.sign(x - 1), item.stability) for item in (lower, upper)} == {
        (-1, "stable"),
        (1, "unstable"),
    }


def test_a_line_and_the_point_beside_it():
    analysis = analyze(model("x = x*(1 - y); y = x*(x - 2)"))
    (line,) = analysis.continua
    assert (line.equations, line.support, line.dimension) == ((x,), ("y",), 1)
    assert line.description == "A line of equilibria: x = 0."
    assert analysis.complete and points(analysis) == [(2, 1)]


@pytest.mark.parametrize(
    ("equations", "dimensions", "isolated"),
    [
        ("x = (x^2 + y^2 - 3)*(x - 5); y = (x^2 + y^2 - 3)*(y - 5)", [1], [(5, 5)]),
        ("x = (x - 7)^2 + (y - 7)^2 - 1e-12; y = 0", [1], []),
        ("x = (x - y)^2; y = (x - y)^3", [1], []),
        ("x = x^2 - 2; y = 0", [1], []),
        ("x = x^2 - 2*z^2; y = y^2 - 2*z^2; z = 0", [1], []),
        ("x = (x - 1)*(z - 2); y = (y - 1)*(z - 2); z = (z - 3)*(z - 2)", [2], [(1, 1, 3)]),
        ("x = x*y - z; y = 0; z = 0", [2], []),
        ("x = (x - y)^2 + (z - 1)^2; y = 0; z = 0", [1], []),
        ("x = (x - y)/(x + y - 2); y = 0", [1], []),
        ("x = 0; y = 0", [2], []),
        ("S = 1 - S - 2*S*(I + J); I = 2*S*I - I; J = 2*S*J - J", [1], [(1, 0, 0)]),
        ("S = I - 2*S*I; I = 2*S*I - I", [1, 1], []),
    ],
)
def test_continua(equations, dimensions, isolated):
    system = model(equations)
    analysis = analyze(system)
    assert analysis.complete and points(analysis) == isolated
    assert [continuum.dimension for continuum in analysis.continua] == dimensions
    for continuum in analysis.continua:
        assert not any(map(continuum.example.sign, (*system.field, *continuum.equations)))
        assert 0 in continuum.example.eigenvalues


def test_sir_without_births_has_r0_at_a_stated_point():
    (plane,) = analyze(model("S = -b*S*I; I = b*S*I - g*I; R = g*I", "I", b=2, g=3)).continua
    assert (plane.equations, plane.r0) == ((I,), 2 * S / 3)
    assert plane.example.r0 == float(2 * plane.sample[S] / 3) > 0
    assert "R0 = 2*S/3" in plane.description and "(S, I, R) = (1, 0, 1)" in plane.description


def test_standard_incidence_leaves_out_the_origin_and_says_so():
    system = model("S = S*(1 - S - I) - 3*S*I/(S + I); I = 3*S*I/(S + I) - 2.5*I", "I")
    analysis = analyze(system)
    # S/N = 5/6, so 1 - N = 3 I/N = 1/2.
    assert analysis.complete and points(analysis) == [(1, 0), (5 / 12, 1 / 12)]
    assert [item.r0 for item in analysis.equilibria] == [1.2, None]
    assert "not defined where S = I = 0" in analysis.note


@pytest.mark.parametrize(
    ("equations", "stability", "eigenvalues"),
    [
        ("x = x*(4 - y); y = y*(x - 1)", "non-hyperbolic", [2j, -2j]),
        ("x = 1 - x; y = x - y; z = y - z", "stable", [-1, -1, -1]),
        ("x = y - 1; y = -(x - 1)^3", "non-hyperbolic", [0, 0]),
        ("x = y - 1; y = x - 1", "unstable", [1, -1]),
        ("x = 1 - y; y = x - 1; z = 1 - w + x - y; w = z - 1", "non-hyperbolic", None),
        ("x = 1e-90*(x - 1) + 1 - y; y = x - 1", "unstable", [5e-91 + 1j, 5e-91 - 1j]),
        ("x = 1 - x; y = (1 + 1e-70)*(1 - y)", "stable", [-1, -1]),
        # At x = y = sqrt(2): a centre, and a double eigenvalue.
        ("x = 2 - y^2; y = x^2 - 2", "non-hyperbolic", [8**0.5 * 1j, -(8**0.5) * 1j]),
        ("x = 2 - x^2; y = 2 - y^2", "stable", [-(8**0.5)] * 2),
        (
            "x = y - 1; y = z - 1; z = w - 1; w = 4 - 4*x",
            "unstable",
            [1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j],
        ),
    ],
)
def test_exact_stability(equations, stability, eigenvalues):
    item = analyze(model(equations)).equilibria[-1]
    assert item.stability == stability
    if eigenvalues is None:
        # The third and fourth equations are driven by the first two, at the same frequency.
        eigenvalues = [1j, 1j, -1j, -1j]
    assert list(item.eigenvalues) == eigenvalues


def test_enclosures_and_signs_survive_pickling():
    analysis = pickle.loads(pickle.dumps(analyze(model("x = 2 - x^2; y = 1 - 3*y"))))
    (item,) = analysis.equilibria
    box = item.enclosure()
    with ctx.workprec(400):
        assert box[x].overlaps(arb(2).sqrt()) and box[x].rad() < 2.0**-250
    assert (str(box[y]), item.exact) == ("1/3", None)
    assert [item.sign(f) for f in (x**2 - 6 * y, x - 1, 1 / (1 - x))] == [0, 1, -1]
    with pytest.raises(ZeroDivisionError):
        item.sign(1 / (x**2 - 2))
    assert json.loads(json.dumps(analysis.as_dict()))["equilibria"][0]["r0"] is None


def test_large_coefficients_that_differ_only_in_size():
    analysis = analyze(model("x = (x^2 - 1e40*y^2)*(x^2 - 9e40*y^2); y = 1 - y^2"))
    assert points(analysis) == [(1e20, 1), (3e20, 1)]


def test_hugo2012_has_five_equilibria_and_an_exact_zero_eigenvalue():
    system = book_paper("hugo2012").model
    analysis = analyze(system)
    assert analysis.complete
    assert [len(item.support) for item in analysis.equilibria] == [0, 1, 2, 5, 5]
    # S = m e3/(q p1 - e3) = 2, where infected predators grow at q p3 S/(m + S) - a2 - e4 = 0.
    assert analysis.equilibria[2].point["S"] == 2 and 0 in analysis.equilibria[2].eigenvalues
    assert not any(item.sign(f) for item in analysis.equilibria for f in system.numeric_field())


def test_zero_parameters_free_a_variable():
    system = model("x = x*(1 - x); y = a*x - b*y", a=0, b=0)
    assert {c.equations for c in analyze(system).continua} == {(x,), (x - 1,)}


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        (
            "x = x*(exp(-x) - y - 0.1); y = y*(x - 1)",
            [(0, 0), (math.log(10), 0), (1, 1 / math.e - 0.1)],
        ),
        ("x = x*log(1e6/x)", [(1e6,)]),
        ("x = x*(1 - x) - sqrt(x)*y; y = y*(sqrt(x) - 1/2)", [(1, 0), (1 / 4, 3 / 8)]),
        ("x = min(x, 2) - x/4 - 1", [(4 / 3,), (4,)]),
        ("x = abs(x - 2) - 1", [(1,), (3,)]),
        ("x = exp(-x)", []),
    ],
)
def test_other_fields_are_searched_numerically(equations, expected):
    analysis = analyze(model(equations))
    assert not analysis.complete and "not proved complete" in analysis.note
    assert points(analysis) == [pytest.approx(point, rel=1e-14) for point in expected]
    for item in analysis.equilibria:
        with pytest.raises(SolverError):
            item.enclosure()


def test_a_numerical_centre_has_no_noise():
    item = analyze(model("x = x*(1 - y); y = y*(exp(x) - 2)")).equilibria[-1]
    assert item.stability == "non-hyperbolic" and [v.real for v in item.eigenvalues] == [0, 0]


def test_a_numerical_line_is_named_and_not_listed_point_by_point():
    analysis = analyze(model("S = -S*I*exp(-I); I = S*I*exp(-I) - I", "I"))
    assert len(analysis.equilibria) == 2 and "line or surface" in analysis.note


def test_a_face_past_the_size_limit_is_not_called_complete(monkeypatch):
    monkeypatch.setattr(ideals, "MOST_SOLUTIONS", 3)
    equilibria._solved.cache_clear()
    analysis = analyze(model("x = (x - 2)^2 + (y - 2)^2 - 2; y = (x - 2)^2 + 3*(y - 2)^2 - 4"))
    assert not analysis.complete and "too large" in analysis.note
    assert points(analysis) == [(1, 1), (1, 3), (3, 1), (3, 3)]


def test_dividing_by_a_zero_parameter_is_refused():
    with pytest.raises(InputError, match="divides by zero"):
        analyze(model("x = x*(1 - x/k)", k=0))


@pytest.mark.parametrize(
    "rate", ["1e-30*x*(1 - x)", "1e-30*x*(exp(1 - x) - 1)", "1e-60*x*(1 - x^0.5)"]
)
def test_a_slow_rate_is_not_zero(rate):
    analysis = analyze(model(f"x = {rate}; y = 1 - y"))
    assert points(analysis) == [(0, 1), (1, 1)]
    assert [item.stability for item in analysis.equilibria] == ["unstable", "stable"]


def test_a_slow_inflow_is_no_rest():
    assert points(analyze(model("x = 1e-50*(a*exp(-x) - b)", a=2, b=1))) == [(math.log(2),)]


@pytest.mark.parametrize(
    "equations",
    [
        "x = max(x - y, 0) - 3*x/4; y = -y",  # x grows where y = 0
        "x = 3*min(x, y) - x; y = 3*min(x, y) - 4*y",
        "x = 2*abs(x - 1) - (x - 1)",  # It attracts from the left and repels to the right.
        "x = 2*abs(x^2 - 2) - (x^2 - 2)",
        "x = max(2 - x^2, 3*(2 - x^2))",
    ],
)
def test_a_kink_gets_no_made_up_slope(equations):
    analysis = analyze(model(equations))
    assert not analysis.equilibria and not analysis.complete and "no Jacobian" in analysis.note


@pytest.mark.parametrize(
    ("equations", "eigenvalues"),
    [
        ("x = 2*abs(x) - x", (1,)),  # Only x >= 0 counts.
        ("x = -x*(1 + abs(x - y)); y = -2*y", (-1, -2)),
    ],
)
def test_a_kink_that_leaves_a_jacobian(equations, eigenvalues):
    assert analyze(model(equations)).equilibria[0].eigenvalues == eigenvalues


def test_r0_takes_no_made_up_slope():
    (clipped,) = analyze(model("I = 3*max(I, 0) - 2*I", "I")).equilibria
    assert (clipped.r0, clipped.stability) == (1.5, "unstable")
    with pytest.raises(InputError, match="not defined"):
        next_generation(model("I = 3*min(I, J) - I; J = I - J", "I J"), {})


def test_the_edges_of_a_continuum():
    (plane,) = analyze(model("S = -2*S*I; I = 2*S*I - I; R = I", "I")).continua
    assert [edge.support for edge in plane.edges] == [(), ("S",), ("R",)]
    analysis = analyze(model("x = x*(1 - x - y)*(x - 3); y = y*(1 - x - y)"))
    assert analysis.complete and points(analysis) == [(0, 0), (3, 0)]
    edges = analysis.as_dict()["continua"][0]["edges"]
    assert [(*edge["point"].values(), edge["stability"]) for edge in edges] == [
        (1, 0, "unstable"),
        (0, 1, "non-hyperbolic"),
    ]


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ("x = (x^2 - 1)/(x - 1) - 2", []),
        ("x = (x - 1)/(x - 1) - x", []),
        ("x = x^2/x*(1 - x)", [(1,)]),
        ("x = (x - 1)*(x - 2)*(x - 3) + sqrt(x - 2) - sqrt(x - 2)", [(2,), (3,)]),
        ("x = (x - 1)*(x - 2)*(x - 3) + log(x - 2) - log(x - 2)", [(3,)]),
        ("x = sqrt(x^2 - 3)^2*(x^2 - 2)", [(math.sqrt(3),)]),
        ("x = (exp(x) - 2)*(x - 1) + 0/(x - 1)", [(math.log(2),)]),
        ("x = (x - 1)*(x - 4) + 0/(sqrt(x) - 2)", [(1,)]),
        # The line x + y = 1 is defined at one end only, or nowhere.
        ("x = 1 - x - y + 0*sqrt(x - 1); y = 0", [(1, 0)]),
        ("x = 1 - x - y + 0*sqrt(x - 2); y = 0", []),
        ("x = x - y + 0*sqrt(-(x - 1)^2); y = 0", [(1, 1)]),
    ],
)
def test_no_equilibrium_where_the_field_as_typed_is_undefined(equations, expected):
    analysis = analyze(model(equations))
    assert points(analysis) == expected and not analysis.continua


def test_the_example_of_a_continuum_is_where_the_field_is_defined():
    (line,) = analyze(model("x = x - y + 0*sqrt((x - 7)*(8 - x)); y = 0")).continua
    assert 7 < line.example.point["x"] == line.example.point["y"] < 8


def test_a_cancelled_division_by_a_zero_parameter_is_refused():
    with pytest.raises(InputError, match="divides by zero"):
        analyze(model("x = k/k - x", k=0))


@pytest.mark.parametrize(
    "rate",
    [
        "abs(exp(x)) + abs(x^p) + abs(2^sqrt(x)) + exp(1)*pi - log(2)",
        "min(x, p, 3)*max(1/3, x^2) + sin(x)*cos(p)/tanh(x) + x^(2/3)",
        "(3*x/7 - 3/14)^2 + (x - 2)^3",  # The first base is zero but for rounding.
    ],
)
def test_formulas_in_balls_agree_with_sympy(rate):
    system = model(f"x = {rate}", p="5/4")
    values = {**system.values, system.variables[0]: sp.S.Half}
    with ctx.workprec(200):
        (found,) = in_balls([*values], system.field)([arb(float(v)) for v in values.values()])
        assert abs(found - arb(str(system.field[0].xreplace(values).evalf(60)))) < 1e-55


@pytest.mark.parametrize("sick", [50, 5, 0.5, 0.05, 0.005])
def test_the_numerical_search_finds_a_small_outbreak_just_above_its_threshold(sick):
    # At rest, p S exp(-I/1000) = 0.21 (0.11/0.2) = 0.1155, and so 0.01 S = 1000 - 0.1155 I.
    healthy = (1000 - 0.1155 * sick) / 0.01
    seir = model(
        "S = 1000 - S*(p*I*exp(-I/1000) + 0.01);"
        " E = p*S*I*exp(-I/1000) - 0.21*E; I = 0.2*E - 0.11*I",
        p=0.1155 * math.exp(sick / 1000) / healthy,
    )
    assert points(analyze(seir)) == [(1e5, 0, 0), pytest.approx((healthy, 0.55 * sick, sick))]


@pytest.mark.parametrize(("gain", "stability"), [("3/2", "unstable"), ("1/2", "stable")])
@pytest.mark.parametrize(("exponent", "a"), [("a", 1), ("(a/3)", 3)])
def test_an_exponent_that_comes_to_one(gain, stability, exponent, a):
    # At (1, 0) the eigenvalues are -1 and gain - 1.
    equations = f"x = 1 - x - x*y^{exponent}; y = {gain}*x*y^{exponent} - y*exp(y)"
    free = analyze(model(equations, a=a)).equilibria[0]
    assert (tuple(free.point.values()), free.stability) == ((1, 0), stability)


def test_parameters_that_cancel_exactly():
    rooted = analyze(model("x = 2 - exp(x); y = 1 - y - sqrt(0.1*a - 1)", a=10))
    assert points(rooted) == [pytest.approx((math.log(2), 1))]
    assert "line" in analyze(model("x = 2 - exp(x); y = (1 - a - b)*y", a=0.3, b=0.7)).note


def test_a_formula_that_cannot_be_compiled_gets_our_own_error():
    with pytest.raises(SolverError, match="cannot compute"):
        analyze(model("x = 3 - x - abs(exp(log(x)^2))"))
