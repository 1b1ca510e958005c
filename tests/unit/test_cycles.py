"""Certified cycles, against closed forms and SciPy, with near misses and tampered certificates."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from flint import arb, arb_mat, ctx
from scipy.integrate import solve_ivp

import ecoepi
from ecoepi.kernel import integration
from ecoepi.kernel.calculus import Abs
from ecoepi.kernel.certificates import digest, verify
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.signs.numbers import Evaluator
from ecoepi.kernel.statements import Refusal
from ecoepi.kernel.theorems.cycles import attracts
from ecoepi.search.cycles import planar_cycle

# About (3, 3), r' = g r and the angle turns at rate 1, so every cycle has the period 2 pi.
# With g = a (1 - r^2), the unit circle has the multiplier exp(-4 pi a).
ROUND = """
[equations]
x = "({g}) (x - 3) - (y - 3) {x}"
y = "({g}) (y - 3) + (x - 3)"
{more}
[sets.one]
a = 0.1
"""
R2 = "((x - 3)^2 + (y - 3)^2)"
HOLLING = """
[equations]
x = "x (1 - x/K) - x y/(1 + x)"
y = "y (x/(1 + x) - 1/2)"
[sets.one]
K = 4
"""


def circle(g=f"a (1 - {R2})", x="", more=""):
    return ROUND.format(g=g, x=x, more=more)


def paper_of(model, claim, kind="cycle"):
    return ecoepi.loads(f'{model}\n[[claims]]\nid = "c"\nkind = "{kind}"\nset = "one"\n{claim}')


def judged(model, claim="", kind="cycle"):
    result = ecoepi.check(paper_of(model, claim, kind), seconds=None)["c"]
    if result.recheck:
        assert "ecoepi" not in result.recheck
        exec(result.recheck, {})
    return result


def reported(result):
    period, multipliers = re.search(
        r"period ([\d.]+), with multipliers? (.*?)\.( |$)", result.detail
    ).group(1, 2)
    return float(period), [float(m) for m in multipliers.split(", ")]


def replay(certificate, model, claim="", kind="cycle", verdict="holds", **changes):
    """Sealed anew, so that only the mathematics can refuse it."""
    paper, forged = paper_of(model, claim, kind), json.loads(json.dumps(certificate))
    forged["using"] |= changes
    forged["digest"] = digest(paper, paper.claim("c"), verdict, forged)
    verify(paper, paper.claim("c"), verdict, forged)


@pytest.fixture(scope="module")
def unit_circle():
    """Replayed as it is, so that a refusal of a changed copy is due to the change."""
    certificate = judged(circle()).certificate
    replay(certificate, circle())
    return certificate


u, START = sp.Symbol("u"), sp.Rational(5, 4)


@pytest.mark.parametrize(
    ("rate", "solution"),
    [
        (-20 * u, u * sp.exp(-20)),
        (u**2 / 2, u / (1 - u / 2)),
        (1 + (u - START) ** 2, sp.tan(1 + sp.atan(u - START)) + START),
        (1 / u, sp.sqrt(u**2 + 2)),
        (sp.sqrt(u), (sp.sqrt(u) + sp.S.Half) ** 2),
        (sp.exp(-u), sp.log(sp.exp(u) + 1)),
        (2**-u, sp.log(2**u + sp.log(2)) / sp.log(2)),
        (u * sp.log(u), u**sp.E),
        (sp.sin(u), 2 * sp.atan(sp.E * sp.tan(u / 2))),
        (sp.tanh(u), sp.asinh(sp.E * sp.sinh(u))),
        (Abs(u - 2), 2 + (u - 2) / sp.E),
    ],
    ids=str,
)
def test_the_balls_hold_the_solution_and_its_derivative(rate, solution):
    field, slope = (integration.Formulas([f], [u], Evaluator({})) for f in (rate, rate.diff(u)))
    end, slopes, _ = integration.flow(field, slope, [arb(1.25, 2**-30)], arb(1e-14))
    with ctx.workprec(200):
        assert end[0, 0].contains(arb(str(solution.subs(u, START).n(50))))
        for side in (-1, 1):
            start = START + sp.Rational(side, 2**30)
            assert slopes[0, 0].contains(arb(str(solution.diff(u).subs(u, start).n(50))))
    assert end[0, 0].rad() < 1e-11 and slopes[0, 0].rad() < 1e-5


@pytest.mark.parametrize("rate", [u**2, -1 / u, -Abs(u - 1) - 1, -(10**9) * u], ids=str)
def test_the_integrator_stops_at_a_blow_up_a_pole_a_kink_or_too_much_work(rate):
    field, slope = (integration.Formulas([f], [u], Evaluator({})) for f in (rate, rate.diff(u)))
    with pytest.raises(Refusal):
        integration.flow(field, slope, [arb(1.25, 2**-30)], arb(1e-14))


@pytest.mark.parametrize(
    ("rows", "answer"),
    [
        ([[0.999, 50], [0, 0.5]], True),
        ([[0, -1.001], [1, 0]], False),
        ([[0, -1], [1, 0]], None),
        ([[arb(0.999, 0.002)]], None),
    ],
)
def test_multipliers_near_the_unit_circle(rows, answer):
    assert attracts(arb_mat(rows)) is answer


@pytest.mark.parametrize(("sign", "stable"), [(1, "true"), (-1, "false")])
def test_the_period_and_multiplier_of_a_circle(sign, stable):
    result = judged(circle(f"{sign} a (1 - {R2})"), f"stable = {stable}")
    period, multipliers = reported(result)
    assert (result.verdict, result.evidence) == ("holds", "exact")
    assert period == pytest.approx(2 * np.pi, abs=1e-8)
    assert multipliers == pytest.approx([np.exp(-0.4 * np.pi * sign)], rel=1e-3)


@pytest.mark.parametrize(
    "response", ["x/(1 + x)", "1 - exp(-0.7 x)", "x/sqrt(4 + x^2)", "log(1 + x)/2"]
)
def test_the_period_agrees_with_scipy(response):
    model = f'[equations]\nx = "x (1 - x/K) - y ({response})"\ny = "y ({response} - 0.4)"\n'
    model += "[sets.one]\nK = 7"
    read = paper_of(model, "").model
    field = sp.lambdify([read.variables], [f.subs("K", 7) for f in read.field])

    def peak(_, state):
        return field(state)[1]

    peak.direction = -1
    run = solve_ivp(
        lambda _, x: field(x), (0, 500), [1, 1], "DOP853", events=peak, rtol=1e-10, atol=1e-30
    )
    period = np.diff(run.t_events[0])[-1]
    result = judged(model, f"stable = true\nperiod = {period:.6f}\ntolerance = 0.00001")
    assert result.verdict == "holds", result.detail


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("period = 18.43629\ntolerance = 0.000004", "holds"),
        ("period = 18.43629\ntolerance = 0.000003", "undecided"),
        ("period = 36.87259\ntolerance = 0.001", "undecided"),
        ("stable = false", "undecided"),
    ],
)
def test_a_near_miss_is_not_passed_and_tells_of_the_cycle(claim, verdict):
    result = judged(HOLLING, claim)
    assert result.verdict == verdict
    assert reported(result) == (pytest.approx(18.43629396), [0.08692])
    assert "bear it out" not in result.detail


def test_no_cycle_is_claimed_below_the_hopf_point_or_round_a_centre():
    assert judged(HOLLING.replace("K = 4", "K = 2.99")).verdict != "holds"
    assert judged(HOLLING.replace("K = 4", "K = 3.01")).verdict == "holds"
    assert judged(circle("0 a"), "stable = true").verdict == "undecided"


@pytest.mark.parametrize(("death", "stable"), [(3.1, "true"), (2.9, "false")])
def test_a_cycle_on_a_face_is_stable_only_if_the_absent_cannot_invade(death, stable):
    model = circle(more=f'z = "z (x - {death}) - z^2"')
    result = judged(model, f'variables = ["x", "y"]\nstable = {stable}')
    assert result.verdict == "holds"
    assert reported(result)[1][0] == pytest.approx(np.exp(2 * np.pi * (3 - death)), rel=1e-3)


def test_a_saddle_cycle_in_five_variables():
    more = 'p = "x - p"\nq = "(p y - q)/2"\nw = "(q - w)/10"'
    result = judged(circle(f"a ({R2} - 1)", more=more), "stable = false")
    period, multipliers = reported(result)
    assert (result.verdict, period) == ("holds", pytest.approx(2 * np.pi))
    assert multipliers == pytest.approx(np.exp(np.pi * np.array([0.4, -0.2, -1, -2])), rel=1e-3)


def test_two_cycles_of_one_set_bear_out_opposite_claims():
    model = circle(f"a ({R2} - 1) (1 - {R2}/4)")
    for stable, exponent in [("false", 0.3), ("true", -1.2)]:
        result = judged(model, f"stable = {stable}")
        assert result.verdict == "holds"
        assert reported(result)[1] == pytest.approx([np.exp(exponent * np.pi)], rel=1e-3)


def test_a_cycle_on_a_face_is_not_positive_and_the_face_must_be_kept():
    dying, face = circle(more='z = "-z"'), 'variables = ["x", "y"]'
    certificate = judged(dying, face).certificate
    assert judged(dying).verdict != "holds"
    for model, claim in [(dying, ""), (circle(more='z = "0.000000000000001 - z"'), face)]:
        with pytest.raises(Refusal):
            replay(certificate, model, claim)


def test_poincare_and_bendixson_reach_a_face_but_not_the_interior_from_it():
    model, face = HOLLING.replace("[sets", 'z = "-z"\n[sets'), 'variables = ["x", "y"]'
    paper = paper_of(model, face)
    certificate = planar_cycle(Setting(paper, paper.claim("c"))).certificate
    replay(certificate, model, face)
    with pytest.raises(Refusal):
        replay(certificate, model)


def test_a_cycle_within_a_total_has_no_multiplier_across_it():
    more = f'z = "-a (1 - {R2}) (x + y - 6) + y - x"'
    model = '[model]\nwithin = "x + y + z == {}"' + circle(more=more)
    result = judged(model.format(10), "stable = true")
    assert reported(result)[1] == pytest.approx([np.exp(-0.4 * np.pi)], rel=1e-3)
    # The largest x + y on the circle is 7.414.
    assert judged(model.format(7.4), "stable = true").verdict == "undecided"


@pytest.mark.parametrize(
    "change",
    [
        {"period": str(4 * np.pi)},
        {"period": str(6 * np.pi)},
        {"period": "6.2832"},
        {"period": "10^9"},
        {"period": "0"},
        {"period": "a"},
        {"state": ["3", "3"]},
        {"state": ["3", "4.001"]},
        {"state": ["-3", "4"]},
        {"state": ["3"]},
        {"section": "x + y"},
        {"reach": "0"},
        {"reach": "1"},
    ],
    ids=str,
)
def test_a_tampered_certificate_is_refused(unit_circle, change):
    with pytest.raises(Refusal):
        replay(unit_circle, circle(), **change)


@pytest.mark.parametrize(
    ("spoilt", "sound"),
    [
        ("+ (x - 3.9)/(x - 3.9) - 1", "+ (x - 4.2)/(x - 4.2) - 1"),
        ("+ sqrt(x - 2.1) - sqrt(x - 2.1)", "+ sqrt(x - 1.8) - sqrt(x - 1.8)"),
        ("+ max(0, x - 3.99)", "+ max(0, x - 4.2)"),
    ],
)
def test_the_whole_orbit_must_avoid_what_was_typed_as_a_pole_or_kink(unit_circle, spoilt, sound):
    replay(unit_circle, circle(x=sound))
    with pytest.raises(Refusal):
        replay(unit_circle, circle(x=spoilt))


def test_a_certificate_for_one_set_says_nothing_of_all_parameters(unit_circle):
    paper = ecoepi.loads(circle() + '[[claims]]\nid = "c"\nkind = "cycle"')
    forged = unit_circle | {"case": {"a": "1/10"}}
    forged["digest"] = digest(paper, paper.claim("c"), "holds", forged)
    with pytest.raises(Refusal):
        verify(paper, paper.claim("c"), "holds", forged)


def test_a_cycle_refutes_its_absence():
    result = judged(HOLLING, kind="no-cycle")
    assert (result.verdict, result.certificate["theorem"]) == ("fails", "periodic_orbit")


def test_an_unstable_cycle_refutes_a_global_claim_only_if_it_has_a_start():
    model, point = circle(f"a ({R2} - 1)"), "point = { x = 3, y = 3 }"
    result = judged(model, point, "global")
    assert (result.verdict, result.certificate["theorem"]) == ("fails", "rival_cycle")
    assert judged(model, f'{point}\nstarts = "x < 2.2"', "global").verdict == "fails"
    inside = f'{point}\nstarts = "{R2} < 0.99"'
    with pytest.raises(Refusal, match="no start"):
        forged = result.certificate | {"case": {"x": "3", "y": "3"}}
        replay(forged, model, inside, "global", "fails")


def test_a_stable_cycle_on_a_face_refutes_persistence():
    # At rest z grows at 0.2. On the cycle (x - 3)^2 averages 1/2, so it dies at 0.3.
    model = circle(more='z = "z (0.2 - (x - 3)^2 - z)"')
    result = judged(model, 'variables = ["z"]', "persistent")
    assert (result.verdict, result.certificate["theorem"]) == ("fails", "rival_cycle")
    assert reported(result)[1][1] == pytest.approx(np.exp(-0.6 * np.pi), rel=1e-3)


def test_a_subcritical_hopf_point_is_found_among_all_parameters():
    path = Path(__file__).parents[1] / "cases" / "papers" / "fear.toml"
    result = ecoepi.check(path, "local-is-global", seconds=None)["local-is-global"]
    assert (result.verdict, result.evidence) == ("fails", "exact")
    assert "an unstable cycle" in result.detail
    exec(result.recheck, {})
