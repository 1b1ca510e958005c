"""Scans of normal forms and textbook models, whose bifurcations are known in closed form."""

import json
import math
import pickle
import random

import numpy as np
import pytest
from flint import fmpq, fmpz_poly
from loaded_papers import book_paper
from scipy.optimize import fsolve
from small_models import model
from sympy import lambdify

from ecoepi import InputError, analyze, check, loads, scan
from ecoepi.analysis import bifurcations, critical_values
from ecoepi.analysis.hopf import first_lyapunov
from ecoepi.analysis.solving import curves


def events(equations, low, high):
    result = scan(model(equations, p=1), "p", low, high)
    return result, [(event.kind, event.value) for event in result.bifurcations]


@pytest.mark.parametrize(
    ("equations", "low", "high", "expected"),
    [
        ("x = p - (x - 1)^2", -1, 2, [("fold", 0)]),
        ("x = p - x^2", -1, 2, [("fold", 0)]),
        ("x = x*(p - x)", -1, 2, [("branch", 0)]),
        ("x = (x - 1)*(p - x)", 0, 2.3, [("branch", 1)]),
        ("x = (x - 1)*(p - (x - 1)^2)", -1, 0.5, [("branch", 0)]),
        ("x = x*(1 - x) - p", 0, 1, [("fold", 0.25)]),
        ("x = x*(1 - x) - p", 0, 0.25, [("fold", 0.25)]),
        # A closed branch that is a fifty-millionth of the range wide.
        (
            "x = 1e-12 - (x - 1)^2 - (p - 1.2345)^2",
            0,
            100,
            [("fold", 1.234499), ("fold", 1.234501)],
        ),
        # A backward bifurcation: p = 1 + (x - 1/2)^2 on the positive branch.
        ("x = x*(p - 1 - (x - 1/2)^2)", 0.001, 1e6, [("fold", 1), ("branch", 1.25)]),
        # At one value a whole line of equilibria crosses the branch.
        (
            "x = x*(1 - y) + (p - 1.3)*(y - 2); y = (y - 1)*(x + 1) + (p - 1.3)*(x - 2)",
            1.29,
            1.32,
            [("branch", 1.3)],
        ),
        # Two predators that can invade at once.
        ("x = p - x; y = y*(x - 1 - y); z = z*(x - 1 - z)", 0.1, 3, [("branch", 1)]),
        # A neutral saddle, a centre, a touch of the axis, an escape, a pole and a negative fold.
        ("x = p*(x - 1) + y - 1; y = x - 1", -1, 2, []),
        ("x = x*(p - y); y = y*(x - 1)", 0, 5, []),
        ("x = -(p - 1)^2*(x - 1) + 1 - y; y = x - 1", 0, 1.7, []),
        ("x = 1 - (p - 1)*x", 0, 3, []),
        ("x = (1 - x)/(x - p)", 0, 3, []),
        ("x = p - 1 - (x + 1)^2", 0, 3, []),
    ],
)
def test_normal_forms(equations, low, high, expected):
    result, found = events(equations, low, high)
    assert result.complete and found == expected


def test_a_slow_hopf_point_on_a_branch_that_is_short():
    """There are equilibria only for 1.31 < p < 1.33, on two levels of z."""
    rates = "x = 1e-30*((p - 1.32)*(x - 1) + 1 - y); y = 1e-30*(x - 1)"
    result, found = events(f"{rates}; z = 1e-4 - (p - 1.32)^2 - (z - 1)^2", 1, 2)
    assert result.complete
    assert found == [("fold", 1.31), ("hopf", 1.32), ("hopf", 1.32), ("fold", 1.33)]


def test_branches_are_drawn_after_a_scan_has_been_pickled():
    (branch,) = pickle.loads(pickle.dumps(events("x = p - x", 0, 2)[0])).branches
    assert len(branch.values) > 48 and branch.points["x"] == pytest.approx(branch.values)


def hopf_form(growth, cubic):
    """r' = r (growth + cubic), at angular speed 3 around (2, 2)."""
    rate = f"({growth} + {cubic})".replace("r2", "((x - 2)^2 + (y - 2)^2)")
    return f"x = (x - 2)*{rate} - 3*(y - 2); y = (y - 2)*{rate} + 3*(x - 2)"


@pytest.mark.parametrize(
    ("cubic", "criticality", "lyapunov"),
    [("(-r2)", "supercritical", -2 / 3), ("6*r2", "subcritical", 4), ("r2^2", "degenerate", 0)],
)
def test_the_hopf_normal_form(cubic, criticality, lyapunov):
    # With a unit eigenvector z = r/sqrt(2), so r' = a r^3 has l1 = 2 a/omega.
    (hopf,) = events(hopf_form("p^2 - 2", cubic), 0, 3)[0].bifurcations
    assert (hopf.kind, hopf.point, hopf.frequency) == ("hopf", {"x": 2, "y": 2}, 3)
    assert hopf.value == pytest.approx(math.sqrt(2), rel=1e-14)
    assert (hopf.criticality, hopf.lyapunov) == (criticality, pytest.approx(lyapunov))


def test_two_hopf_points_close_together_near_an_end():
    _, found = events(hopf_form("(p - 0.002)*(0.002000001 - p)", "(-r2)"), 0.001, 1000)
    assert found == [("hopf", 0.002), ("hopf", 0.002000001)]


def test_the_brusselator():
    (hopf,) = events("x = 2 - (p + 1)*x + x^2*y; y = p*x - x^2*y", 0, 9)[0].bifurcations
    assert (hopf.value, hopf.frequency, hopf.criticality) == (5, 2, "supercritical")


def test_the_lorenz_system_is_subcritical():
    equations = "x = 10*(y - x); y = x*(p - z) - y; z = x*y - 8/3*z"
    branch, hopf = events(equations, 0.5, 30)[0].bifurcations
    assert (branch.kind, branch.value, hopf.criticality) == ("branch", 1, "subcritical")
    assert hopf.value == pytest.approx(470 / 19, rel=1e-14)
    assert hopf.frequency == pytest.approx(math.sqrt(8 / 3 * (10 + 470 / 19)), rel=1e-14)


def test_a_family_of_centres_is_degenerate():
    # At p = 0 this is the Lotka-Volterra system, where the three terms of l1 cancel.
    (hopf,) = events("x = x*(1/3 - y + p*(x - 1/7)); y = y*(x - 1/7)", -1, 1)[0].bifurcations
    assert (hopf.kind, hopf.value, hopf.criticality) == ("hopf", 0, "degenerate")


def test_branches_of_the_paradox_of_enrichment():
    result, found = events("x = x*(1 - x/p) - x*y/(1 + x); y = y*(x/(1 + x) - 0.2)", 0.1, 30)
    assert found == [("branch", 0.25), ("hopf", 1.5)]
    assert result.bifurcations[1].criticality == "supercritical"
    assert {(b.support, b.stability, b.values[0], b.values[-1]) for b in result.branches} == {
        ((), "unstable", 0.1, 30),
        (("x",), "stable", 0.1, 0.25),
        (("x",), "unstable", 0.25, 30),
        (("x", "y"), "stable", 0.25, 1.5),
        (("x", "y"), "unstable", 1.5, 30),
    }
    for branch in result.branches:
        assert (np.diff(branch.values) > 0).all()
        if len(branch.support) == 2:
            assert branch.points["y"] == pytest.approx(1.25 * (1 - 0.25 / branch.values))
    assert json.dumps(pickle.loads(pickle.dumps(result)).as_dict()) == json.dumps(result.as_dict())


def test_hugo2012_against_newton_in_floating_point():
    system = book_paper("hugo2012").model
    result = scan(system, "a1", 0.001, 40)
    hopf, fold, branch = result.bifurcations
    assert result.complete and (hopf.kind, fold.kind, branch.kind) == ("hopf", "fold", "branch")
    assert branch.value == 35.6  # beta k - e2
    (a1,) = (p for p in system.parameters if p.name == "a1")
    others = {p: value for p, value in system.values.items() if p != a1}
    field = lambdify([*system.variables, a1], [f.xreplace(others) for f in system.field])
    jacobian = lambdify([*system.variables, a1], system.jacobian().xreplace(others))
    for event, guess in ((hopf, 0.017), (fold, 0.13)):

        def conditions(state, target=1j * (event.frequency or 0)):
            nearest = min(np.linalg.eigvals(jacobian(*state)), key=lambda z: abs(z - target))
            return [*field(*state), nearest.real]

        solved = fsolve(conditions, [*event.point.values(), guess], xtol=1e-12)
        assert [*event.point.values(), event.value] == pytest.approx(solved, rel=1e-9)
    for value in (0.005, 0.05, 1, 38):
        drawn = sorted(b.stability for b in result.branches if b.values[0] < value < b.values[-1])
        assert drawn == sorted(item.stability for item in analyze(system.at(a1=value)).equilibria)


def test_a_numerical_fold():
    result, found = events("x = p*x - exp(x)", 1, 5)
    assert not result.complete and "not proved complete" in result.note
    assert found == [("fold", pytest.approx(math.e, rel=1e-9))]
    assert result.bifurcations[0].point["x"] == pytest.approx(1, rel=1e-8)


def test_a_numerical_branch_point_and_hopf_point():
    result, found = events("x = x*(1 - x/p) - y*(1 - exp(-x)); y = y*(1/2 - exp(-x))", 0.5, 3.5)
    # At x = ln 2 the trace is 1 - 2 x/p - x (1 - x/p).
    x = math.log(2)
    assert found == [
        ("branch", pytest.approx(x, rel=1e-9)),
        ("hopf", pytest.approx(x * (2 - x) / (1 - x), rel=1e-9)),
    ]


def test_a_numerical_threshold_is_reported_once():
    equations = (
        "S = 1000 - S*(p*I*exp(-I/1000) + 0.01);"
        " E = p*S*I*exp(-I/1000) - 0.21*E; I = 0.2*E - 0.11*I"
    )
    # R0 = p (1000/0.01) (0.2/0.21)/0.11
    assert events(equations, 1e-6, 2e-6)[1] == [("branch", pytest.approx(1.155e-6, rel=1e-9))]


def test_sampling_finds_a_short_excursion_when_elimination_is_too_large(monkeypatch):
    monkeypatch.setattr(critical_values, "LARGEST_MINOR", 0)
    result, found = events(hopf_form("(p - 1.001)*(1.002 - p)", "(-r2)"), 0.3, 2)
    assert not result.complete and found == [("hopf", 1.001), ("hopf", 1.002)]


def test_sampling_finds_a_fold_between_two_branch_points(monkeypatch):
    # The interior branch p = 1.5 + (y - 0.01)^2 leaves by y = 0, and by x = 0 where y = 0.03.
    monkeypatch.setattr(bifurcations, "critical_values", lambda *_: ([], False))
    _, found = events(
        "x = x*(0.03 - x - y); y = y*(p - 1.5 - (y - 0.01)^2 + 5*(x + y - 0.03))", 1, 3.1
    )
    assert ("fold", 1.5) in found


@pytest.mark.parametrize("gap", ["1e-6", "1e-20"])
def test_halving_finds_an_event_close_beside_another(gap, monkeypatch):
    """x invades at p = 1.3, and y just after."""
    monkeypatch.setattr(bifurcations, "critical_values", lambda *_: ([], False))
    system = model(f"x = x*(p - 1.3 - x); y = y*(p - 1.3 - {gap} - y)", p=1)
    found = scan(system, "p", 1, 2, brief=True).bifurcations
    assert [(e.kind, e.value) for e in found] == [("branch", 1.3)] + [
        ("branch", pytest.approx(1.3 + float(gap), rel=1e-14))
    ] * 2


def test_a_conserved_total_is_pointed_out():
    result, _ = events("S = I - p*S*I; I = p*S*I - I", 1, 2)
    assert not result.complete and "like within = " in result.note


def test_positive_roots_of_planted_polynomials():
    generator = random.Random(0)
    for _ in range(100):
        roots = [
            fmpq(generator.randint(-9, 30), generator.randint(1, 9))
            * fmpq(10) ** generator.randint(-6, 6)
            for _ in range(generator.randint(1, 7))
        ]
        roots += [root * (1 + fmpq(1, 10**20)) for root in roots[1:2]]
        poly = math.prod((fmpz_poly([-root.p, root.q]) for root in roots), start=fmpz_poly([1]))
        found = sorted(curves.positive_roots(poly))
        for ours, root in zip(found, sorted({root for root in roots if root > 0}), strict=True):
            assert abs(ours - root) < root / 10**80


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("P", 0, 1), "Did you mean 'p'"),
        (("p", 2, 1), "lower end first"),
        (("p", 0, "inf"), "not a number"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        scan(model("x = p - x", p=1), *arguments)


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ("x = p - 1 - (x - 1)^4", [("fold", 1)]),
        ("x = (x - 1)*(p - 1 - (x - 1)^6)", [("branch", 1)]),
        ("x = 1e-30*x*(p - 1 - x); y = 1 - y", [("branch", 1)]),
        ("x = 1e-30*(p - 1 - (x - 1)^2); y = 1 - y", [("fold", 1)]),
        ("x = 1e-30*((p - 1)*(x - 1) + 1 - y); y = 1e-30*(x - 1); z = 1 - z", [("hopf", 1)]),
        ("x = (p - 1)*(x - 1) + 1 - y; y = x - 1; z = 1e-30*(1 - z)", [("hopf", 1)]),
        ("x = (p - 1)*(x - 1) + 1e-30*(1 - y); y = 1e-30*(x - 1)", [("hopf", 1)]),
        ("x = (p - 1)*(1 + 1e-40 - p)*(x - 1) + 1 - y; y = x - 1", [("hopf", 1)] * 2),
        # One on each of three levels of z, two of which are very close.
        ("x = (p - 1)*(x - 1) + 1 - y; y = x - 1; z = z*(z - 1e-11)*(1 - z)", [("hopf", 1)] * 3),
        ("x = (p - 1)*(x - 1) + 1 - y; y = x - 1; z = (z - 1)*(1 + 1e-11 - z)", [("hopf", 1)] * 2),
    ],
)
def test_no_scale_is_assumed(equations, expected):
    result, found = events(equations, 0.5, 1.9)
    assert result.complete and found == expected


@pytest.mark.parametrize("power", [4, 8, 10, 30])
def test_a_flat_fold_is_found_or_the_scan_is_not_complete(power):
    result, found = events(f"x = p^2 - 2 - (x - 1)^{power}", 1, 1.5)
    assert found == [("fold", pytest.approx(math.sqrt(2)))] or (power > 8 and not result.complete)


def test_slow_rates_in_a_field_that_is_not_rational():
    found = events("x = 1e-30*(p*x - exp(x))", 1, 5)[1]
    assert found == [("fold", pytest.approx(math.e, rel=1e-9))]


def test_a_jump_of_the_eigenvalues_at_a_kink_is_no_hopf_point():
    """At x = p the trace jumps from -0.001 to 0.001."""
    assert events("x = 0.001*abs(x - 1) + 2 - y; y = x - p", 0.5, 1.7)[1] == []


@pytest.mark.parametrize(
    ("expected", "growth", "levels", "z", "value", "tolerance"),
    [
        ("holds", "a - 1", "z*(z - 1e-11)*(1 - z)", "1e-11", 1, 0.01),
        # Only at the upper level does the growth change sign within the tolerance.
        ("holds", "a - 2 + 1e9*(z - 1)", "(z - 1)*(1 + 1e-9 - z)", "1 + 1e-9", 1, 0.01),
        ("undecided", "a - 2 + 1e9*(z - 1)", "(z - 1)*(1 + 1e-9 - z)", "1", 1, 0.01),
        ("holds", "a - 1", "2 - z^2", "1.4142136", 1, 0.01),
        ("holds", "a - 0.0001", "1 - z", "1", 1, 1),
        # Both are true, by less than the scan's digits or its sampling can show.
        ("undecided", "3*a - 1", "1 - z", "1", '"1/3"', 1e-20),
        ("undecided", "(a - 1.3)*((a - 1.01)^2 - 1e-40)", "2 - exp(z)", "log(2)", 1, 0.02),
    ],
)
def test_a_hopf_claim_is_matched_to_its_own_point(expected, growth, levels, z, value, tolerance):
    paper = loads(f"""
        [equations]
        x = "({growth})*(x - 1) + 1 - y - (x - 1)^3"
        y = "x - 1"
        z = "{levels}"
        [sets.base]
        a = 1
        [[claims]]
        id = "it"
        kind = "hopf"
        set = "base"
        vary = "a"
        value = {value}
        tolerance = {tolerance}
        point = {{ x = 1, y = 1, z = "{z}" }}
    """)
    result = check(paper, seconds=None)["it"]
    assert result.verdict == expected and "fault" not in result.detail


@pytest.mark.parametrize("by_elimination", [True, False])
def test_a_brief_scan_finds_events_between_its_samples(by_elimination, monkeypatch):
    """The trace is 1e-4 - (p - 1.37)^2, and the determinant is 1."""
    if not by_elimination:
        monkeypatch.setattr(bifurcations, "critical_values", lambda *_: ([], False))
    system = model("x = (1e-4 - (p - 1.37)^2)*(x - 1) + 1 - y; y = x - 1", p=1)
    found = scan(system, "p", 1, 2, brief=True)
    assert [(e.kind, e.value) for e in found.bifurcations] == [("hopf", 1.36), ("hopf", 1.38)]
    assert found.complete == by_elimination and not found.branches


@pytest.mark.parametrize("unit", ["1e-30", "1e30"])
def test_the_lyapunov_coefficient_in_extreme_units(unit):
    """The normal form with l1 = -2/3, in units that divide l1 by their square."""
    form = hopf_form("p - 1.3", "(-r2)").replace("(x - 2)", "(x/u - 2)")
    form = form.replace("(y - 2)", "(y/u - 2)").replace("= ", "= u*(").replace(";", ");") + ")"
    found = scan(model(form, p=1, u=unit), "p", 1.2, 1.4).bifurcations
    (hopf,) = (event for event in found if event.kind == "hopf")
    assert hopf.lyapunov * float(unit) ** 2 == pytest.approx(-2 / 3)


def test_the_lyapunov_coefficient_beside_a_root_of_an_absent_variable():
    system = model(f"{hopf_form('p - 1.3', '(-r2)')}; z = -z - z^1.5", p=1)
    (item,) = analyze(system.at(p="1.3")).equilibria
    assert first_lyapunov(system.at(p="1.3"), item, 3) == pytest.approx(-2 / 3)
