"""Starts at rest, short pulses and amplified round-off. Expected values are closed forms."""

import math
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from small_models import model

from ecoepi import check, ensemble, loads, simulate
from ecoepi.verdicts.numerical import _grazes

ALLEE = "x = x*(x/A - 1)*(1 - x/100)"
SINE = math.sqrt(1 - 0.99995**2)
# Each shape in c, with its integral over c.
PULSES = {
    "max(0, 1 - abs(c - 200))": 1,
    "max(0, min(c - 199, 201 - c))": 1,
    "1 - min(1, abs(c - 200))": 1,
    "min(1, max(0, 8*(c - 199))) - min(1, max(0, 8*(c - 201)))": 2,
    "1000*max(0, 1 - 1000*abs(c - 200))": 1,
    "exp(-(c - 200)^2)": math.sqrt(math.pi),
    "2^(-(c - 200)^2)": math.sqrt(math.pi / math.log(2)),
    "exp(-abs(c - 200))": 2,
    "1/(1 + (c - 200)^8)": math.pi / 4 / math.sin(math.pi / 8),
    "1/(c^2 - 400*c + 40001)^4": 5 * math.pi / 16,
    "1/(1 + exp(-20*(c - 199))) - 1/(1 + exp(-20*(c - 201)))": 2,
    "tanh(20*(c - 199)) - tanh(20*(c - 201))": 4,
    "exp(-(c - 200)^2) + exp(-(c - 2000)^2)": 2 * math.sqrt(math.pi),
}


def verdict(equations, start, claim, **values):
    rates = (equation.split("=") for equation in equations.split(";"))
    lines = ["[equations]", *(f'{x} = "{rate}"' for x, rate in rates), "[sets.a]"]
    lines += [f'{name} = "{value}"' for name, value in values.items()]
    lines += ["[[claims]]", 'id = "it"', 'kind = "trajectory"', 'set = "a"']
    lines += [f"start = {{ {start} }}", *claim.split(";")]
    return check(loads("\n".join(lines)), seconds=None)["it"].verdict


def ends(system, start, until):
    """The last state by each of the two solvers."""
    runs = ensemble(system, {name: [value] for name, value in start.items()}, until)
    return simulate(system, start, until).final, {x: row[0] for x, row in runs.final.items()}


@pytest.mark.parametrize(("shape", "area"), PULSES.items())
def test_a_pulse_on_a_clock(shape, area):
    for final in ends(model(f"c = 1; S = -0.7*({shape})*S"), {"c": 0, "S": 1000}, 3650):
        assert final["S"] == pytest.approx(1000 * math.exp(-0.7 * area), rel=1e-5)


@pytest.mark.parametrize(
    ("shape", "area"),
    [
        ("max(0, 1 - abs(t - 200))", 1),
        ("cos(2*pi*t/365.5)/50", 365.5 / 100 / math.pi * math.sin(2 * math.pi * 3650 / 365.5)),
        # Ten campaigns, each of about a day.
        ("max(0, sin(2*pi*t/365) - 0.99995)", 3650 / math.pi * (SINE - 0.99995 * math.asin(SINE))),
        ("1/(1 + t)", math.log(3651)),
    ],
)
def test_a_rate_that_depends_on_time(shape, area):
    for final in ends(model(f"S = -({shape})*S; R = ({shape})*S"), {"S": 1, "R": 0}, 3650):
        assert -math.log(final["S"]) == pytest.approx(area, rel=1e-4)
        assert final["S"] + final["R"] == pytest.approx(1, rel=1e-6)


@pytest.mark.parametrize(
    ("equations", "start", "area"),
    [
        # The rate of S is the pulse times |c'|, so the loss is the integral over c.
        ("c = c/100; S = -S*c/100*exp(-(c - 200)^2)", {"c": 1}, math.sqrt(math.pi)),
        ("c = -c/100; S = -S*c/100*max(0, 1 - abs(c - 200))", {"c": 1e6}, 1),
        ("c = -1; S = -S*exp(-(c + 200)^2)", {"c": 1}, math.sqrt(math.pi)),
        ("c = -c/6; S = -S*c^12/(1 + c^12)^2", {"c": 1e20}, 1 / 2),
        ("c = c/100; S = -S*(c/200)^100/(1 + (c/200)^100)^2", {"c": 1}, 1),
        # A rare population that returns briefly: p = exp(-(c - 25)^2).
        ("c = 1; p = -2*(c - 25)*p; S = -S*p", {"c": 1, "p": math.exp(-576)}, math.sqrt(math.pi)),
    ],
)
def test_a_pulse_that_another_variable_drives(equations, start, area):
    for final in ends(model(equations), start | {"S": 1}, 3650):
        assert final["S"] == pytest.approx(math.exp(-area), rel=1e-5)


def test_a_pulse_beside_a_stiff_variable():
    system = model("S = -S*max(0, 1 - abs(t - 2799.27)/0.92)/0.92; y = 1e3*(2 + sin(S) - y)")
    assert simulate(system, {"S": 1, "y": 1}, 3650).final["S"] == pytest.approx(1 / math.e)


def test_a_threshold_that_each_peak_barely_passes():
    """x = 2 + sin t spends a four-hundredth of each turn above the threshold."""
    system = model("x = y - 2; y = 2 - x; S = -1e5*S*max(0, x - 2.99997)")
    half = math.acos(0.99997)
    area = 1e5 * 2 * (math.sin(half) - 0.99997 * half)
    for final in ends(system, {"x": 2, "y": 3, "S": 1}, 10 * math.pi):
        assert final["S"] == pytest.approx(math.exp(-5 * area), rel=1e-4)


def test_each_member_meets_its_own_pulse():
    days = np.linspace(100, 3000, 300)
    system = model("c = 1; S = -S*max(0, 1 - abs(c - day))", day=1)
    runs = ensemble(system, {"c": 0, "S": days}, 3650, {"day": days})
    assert_allclose(runs.final["S"], days / math.e, rtol=1e-6)


def test_a_solution_that_runs_along_a_kink():
    system = model("x = -x + max(x - y, 0); y = -y; z = 1 - z - abs(z - 1)/2")
    for final in ends(system, {"x": 1, "y": 1, "z": 2}, 200):
        assert [*final.values()] == pytest.approx([math.exp(-200)] * 2 + [1], rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("equations", "start"),
    [
        (ALLEE.replace("A", "20"), {"x": 20}),
        ("x = x*(3*x - 1)", {"x": Fraction(1, 3)}),
        ("x = x*(log(x) - log(2) - log(3))", {"x": 6}),
        ("x = x*y/(1 + y) - 0.7 + 0.7/(1 + y); y = 1", {"x": 0.7, "y": 0}),
        ("x = x*(y - 0.3); y = y*(x - 0.7); z = x - z", {"x": 0.7, "y": 0.3, "z": 5}),
        ("x = x*(x - 0.7)*(1 + y)*(1 - z); y = y*(3 - y); z = z", {"x": 0.7, "y": 1, "z": 0}),
    ],
)
def test_a_level_at_rest_stays_though_it_repels(equations, start):
    for final in ends(model(equations), start, 500):
        assert final["x"] == pytest.approx(float(start["x"]), rel=1e-15)


def test_members_rest_at_their_own_thresholds():
    thresholds = np.array([20, 30.1, 20, 20])
    runs = ensemble(model(ALLEE, A=1), {"x": [20, 30.1, 20.001, 0]}, 100, {"A": thresholds})
    assert_allclose(runs.final["x"], [20, 30.1, 100, 0], rtol=1e-8)


CAMPAIGN = "c = 1; S = -0.7*max(0, 1 - abs(c - 200))*S", "c = 0, S = 1000"
SPIKE = "c = 1; x = 50*exp(-(c - 200)^2) - 5*x", "c = 0, x = 1"
RIVALS = "x = x*(1 - x - 2*y); y = y*(1 - y - 2*x)"
LORENZ = "x = 10*(y - x); y = x*(28 - z) - y; z = x*y - 8/3*z", "x = 1, y = 1, z = 1"


@pytest.mark.parametrize(
    ("expected", "equations", "start", "claim"),
    [
        ("holds", ALLEE, "x = 20", 'time = 100; statement = "x == 20"'),
        ("fails", ALLEE, "x = 20", 'time = 100; statement = "x < 0.001"'),
        ("holds", ALLEE, "x = 20.001", 'time = 100; statement = "x > 99"'),
        ("holds", *CAMPAIGN, "time = 3650; values = { S = 496.585 }; tolerance = 0.01"),
        ("fails", *CAMPAIGN, "time = 3650; values = { S = 1000 }; tolerance = 0.01"),
        # The spike, of height about 10, lies between two of the evenly spaced times.
        ("fails", *SPIKE, 'time = [0, 3650]; statement = "x < 2"'),
        ("holds", *SPIKE, 'time = [0, 3650]; statement = "x < 11"'),
        # True, but round-off could as well have sent the run to 0.
        ("undecided", ALLEE, 'x = "20.00000000000000000001"', 'time = 100; statement = "x > 99"'),
        # On the line x = y both tend to 1/3, and off it one of them wins.
        ("undecided", RIVALS, "x = 0.1, y = 0.1", 'time = 500; statement = "x > 0.3"'),
        ("holds", RIVALS, "x = 0.1, y = 0.1", 'time = 15; statement = "x > 0.3"'),
        # x - 1 falls to exp(-1250), and is 1 again at t = 100.
        (
            "undecided",
            "c = 1; x = (c - 50)*(x - 1)",
            "c = 0, x = 2",
            'time = 100; statement = "x < 1.5"',
        ),
        ("undecided", *LORENZ, 'time = 80; statement = "x > 0"'),
        ("undecided", *LORENZ, 'time = 80; statement = "z < 45"'),
        # Both 0 and t^2/4 are solutions.
        ("undecided", "x = sqrt(x)", "x = 0", 'time = 2; statement = "x == 0"'),
        ("holds", "x = max(x - y, 0); y = -y", "x = 0, y = 0", 'time = 2; statement = "x == 0"'),
    ],
)
def test_trajectory_claims(expected, equations, start, claim):
    assert verdict(equations, start, claim, A=20) == expected


@pytest.mark.parametrize("when", ["100.03", "100.00001", "150.07", "199.97", "199.99999"])
@pytest.mark.parametrize("shape", ["(c - A)^2", "abs(c - A)"])
def test_a_touch_between_two_times_does_not_hold(shape, when):
    """c is the time, so the shape is 0 at `when`. The evenly spaced times are 0.2 apart."""
    claim = f'time = [100, 200]; statement = "{shape} > 0"'
    assert verdict("c = 1 + 0*A", "c = 0", claim, A=when) == "undecided"


@pytest.mark.parametrize("when", ["99.97", "200.03"])
def test_a_touch_just_outside_the_span_does_not_count(when):
    claim = 'time = [100, 200]; statement = "(c - A)^2 > 0"'
    assert verdict("c = 1 + 0*A", "c = 0", claim, A=when) == "holds"


def test_a_touch_is_seen_beside_two_times_that_are_close():
    t = np.array([-2, -1.01, -1, 1.1, 3])
    assert _grazes(t, t**2) and not _grazes(t, t**2 + 100)


@pytest.mark.parametrize(("limit", "expected"), [("0.3678", "fails"), ("0.37", "holds")])
def test_a_peak_is_found_after_a_population_has_died_out(limit, expected):
    """x dies out at t = 1/2. y = t exp(-t) has its peak of 1/e = 0.367879 at t = 1."""
    equations, start = "x = -sqrt(x); y = z - y; z = -z", "x = 0.0625, y = 0, z = 1"
    assert verdict(equations, start, f'time = [0, 333]; statement = "y < {limit}"') == expected
