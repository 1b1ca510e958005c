"""Certificates for wrong verdicts, each aimed at one weak spot, are refused."""

from random import Random

import pytest
import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

import ecoepi
from ecoepi.kernel.calculus import slope
from ecoepi.kernel.certificates import digest, verify
from ecoepi.kernel.enclosures import Near
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.signs.numbers import Algebraic, Evaluator
from ecoepi.kernel.signs.polynomials import factorised
from ecoepi.kernel.statements import Refusal
from ecoepi.search.cases import rounded
from ecoepi.search.certifying import certified

LOGISTIC = 'model.parameters = ["a"]\nequations.x = "a*x*(1 - x)"'
SADDLE = 'model.parameters = ["a"]\nequations = { x = "a*x", y = "-y" }'
PREDATION = 'model.parameters = ["d", "k"]\nequations = { x = "x*(1 - x/k - y)", y = "y*(x - d)" }'
FOLD = 'sets.base = { a = 1, c = 1 }\nequations = { x = "c - x", y = "a - 1 - (y - 1)^2" }'
NOWHERE = "sqrt(-a)"
NEAR_ONE = 'kind = "bifurcation", set = "base", vary = "a", value = 1, tolerance = 0.5'


def paper_with(model, claim):
    return ecoepi.loads(f'claims = [{{ id = "c", {claim} }}]\n{model}')


def setting(model, claim):
    paper = paper_with(model, claim)
    return Setting(paper, paper.claims[0])


def accepted(model, claim, verdict, theorem, using, case, equilibria=None):
    """Whether the kernel takes this theorem and data, with the best proofs that we can find."""
    try:
        s = setting(model, claim)
    except Refusal:
        return False
    certificate = certified(s, verdict, theorem, using, case, equilibria)
    if certificate:
        verify(s.paper, s.claim, verdict, certificate)
    return bool(certificate)


# It is about 9e-14, and SymPy takes it to be negative.
TINY = "ln(1 + exp(-30) + %s) - exp(-60)"
DAMPING = f"(10^13*sqrt(({TINY % 'z'})^2) + (x - 2)^2 + (y - 2)^2)"
WRONG = {
    "a growing total that is not defined": (
        'model.parameters = ["a"]\nequations.x = "(a - 1)*x"',
        'kind = "bounded", when = "a <= 1"',
        (
            "fails",
            "endless_growth",
            {"traps": ["x - 1"], "function": "x/(a - 1)", "level": "1"},
            {"a": 1, "x": 1},
        ),
    ),
    "a state just above zero, under a root": (
        'equations.x = "(1 - x)*sqrt(x^2)"',
        'kind = "lyapunov", point = { x = 1 }, function = "w*(x - 1)^2", weights = ["w"]',
        ("fails", "farkas", {"states": [[TINY % 0]], "shares": ["1"]}, {"x": 2}),
    ),
    "a cycle of the field with a misjudged sign on its face": (
        f'equations = {{ x = "2 - y - (x - 2)*{DAMPING}", y = "x - 2 - (y - 2)*{DAMPING}", '
        'z = "-z" }',
        'kind = "cycle", variables = ["x", "y"]',
        (
            "holds",
            "periodic_orbit",
            {
                "state": ["2.96734807431652", "2", "0"],
                "period": "6.28318530717958",
                "section": "y",
                "reach": "1e-9",
            },
            {},
        ),
    ),
    "a direction for a branch that is on its face only at the threshold": (
        'model = { parameters = ["a"], real = ["a"] }\nequations.x = "-(x - 2*a)*(x - a)"',
        'kind = "bifurcation", type = "forward", vary = "a", point = { x = "2*a" }, '
        'when = "a == 0"',
        ("holds", "normal_form", {"pivot": "x"}, {"a": 0}),
    ),
    "starts that are met only after time zero": (
        'equations.x = "-t*x"',
        'kind = "positive", starts = "x < t"',
        ("holds", "nagumo", {}, {"x": 1, "t": 2}),
    ),
    "a rival that is not real": (
        LOGISTIC,
        'kind = "global", point = { x = 1 }',
        ("fails", "rival_equilibrium", {"rival": [NOWHERE]}, {"a": 1, "x": 2}),
    ),
    "a point that is not real": (
        'model.parameters = ["a"]\nequations.x = "-x*a"',
        'kind = "equilibrium", point = "interior"',
        ("holds", "existence", {"points": [[NOWHERE]]}, {"a": 1}),
    ),
    "a point that is real for some parameters only": (
        'model.parameters = ["a"]\nequations.x = "(a - 1)^2 - x^2"',
        'kind = "equilibrium", point = "interior"',
        ("holds", "existence", {"points": [["abs((a - 1)/(a^2 - 1))*abs(a^2 - 1)"]]}, {"a": 2}),
    ),
    "a state that is not real": (
        LOGISTIC,
        'kind = "stable", point = { x = 1 }',
        ("fails", "conserved_quantity", {"function": "abs(x) - x", "state": [NOWHERE]}, {"a": 1}),
    ),
    "a curve that is not real": (
        'model.parameters = ["a"]\nequations.x = "-x*a"',
        'kind = "equilibrium", point = "interior"',
        (
            "holds",
            "descartes",
            {"curve": ["sqrt(-x)"], "coefficients": ["1", "-1"], "function": "x"},
            {"a": 1},
        ),
    ),
    "a function that is not real at the equilibria that it leaves out": (
        'equations.x = "(1 - x)*(3 - x)"',
        'kind = "count", point = "interior", value = 1',
        (
            "holds",
            "descartes",
            {"curve": ["x"], "coefficients": ["1", "-1"], "function": "(x^2 - 3*x)/(x - 3)"},
            {},
        ),
    ),
    "a set with no positive state, in which a function never rises": (
        f'model.within = ["y == 0"]\n{SADDLE}',
        'kind = "unstable", point = { x = 0, y = 0 }',
        ("fails", "lyapunov_stability", {"function": "x + y", "state": [1, 0]}, {"a": 1}),
    ),
    "a set that is not convex, and has no start near the way out": (
        'model.within = ["x*(x - 1) >= 0"]\nequations.x = "(x - 1/2)*(2 - x)"',
        'kind = "positive", starts = "x > -1", when = "x < 3"',
        ("fails", "outward_face", {"state": ["2"]}, {"x": 0}),
    ),
    "no point at the set's value of a parameter that varies": (
        'sets.base.a = 3\n[equations]\nx = "x*(1 - x/7) - x*y/(1 + x)"\ny = "y*(x/(1 + x) - a)"',
        'kind = "hopf", set = "base", vary = "a", value = 0.75, tolerance = 0.01, '
        'point = "interior"',
        ("vacuous", "contradiction", {}, {}),
    ),
    "a start at which a sum of populations is zero": (
        SADDLE,
        'kind = "persistent", starts = "x + y == 0"',
        ("vacuous", "contradiction", {}, {}),
    ),
    "a free name that is also a coordinate": (
        SADDLE,
        'kind = "equilibria", points = [], free = ["x_star"]',
        ("holds", "complete_list", {}, {"a": 1, "x_star": 1}),
    ),
    "a bifurcation at each of no equilibria": (
        'sets.base.a = 1\nequations.x = "-a*x"',
        f'{NEAR_ONE}, type = "fold", point = "interior"',
        ("holds", "normal_form", {"pivot": "x"}, {"a": 1}, []),
    ),
    "no equilibria to list at the set's value of a parameter that varies": (
        'sets.base.a = 3\n[equations]\nx = "x*(1 - x/7) - x*y/(1 + x)"\ny = "y*(x/(1 + x) - a)"',
        'kind = "hopf", set = "base", vary = "a", value = 0.75, tolerance = 0.01, '
        'point = "interior"',
        ("vacuous", "contradiction", {}, {}, []),
    ),
    "a named point that is real in the case, but not at its own parameter": (
        'sets.base.a = 1\nequations.x = "x*(a - 1 - (x - 1)^2)"',
        f'{NEAR_ONE}, type = "fold", point = "interior"',
        (
            "fails",
            "another_type",
            {"by": "transcritical", "pivot": "x", "points": [["3/4", "sqrt(a - 1)"]]},
            {"a": 1},
        ),
    ),
    "a fold beside the crossing at which the branch ends": (
        'sets.base.a = 1\nequations.x = "x*(a - 1 + x - x^2)"',
        f'{NEAR_ONE}, type = "backward", point = "interior"',
        (
            "fails",
            "another_type",
            {"by": "fold", "pivot": "x", "points": [["3/4", "1/2"]]},
            {"a": 1},
        ),
    ),
    "a point that attracts, though the field is not defined there": (
        'equations = { x = "-x - x*y/(x + y)", y = "-y" }',
        'kind = "global", point = { x = 0, y = 0 }',
        ("fails", "stray_start", {"totals": [{"weights": [1, 1]}]}, {"x": 1, "y": 1}),
    ),
    "no equilibrium, in a case that breaks the condition on its known coordinate": (
        PREDATION,
        'kind = "equilibrium", point = { x = "d", y = "positive" }, when = "x_star < k"',
        ("fails", "too_few", {}, {"d": 2, "k": 1}),
    ),
    "no fold, in a set that breaks the condition on its known coordinate": (
        FOLD,
        f'{NEAR_ONE}, type = "fold", point = {{ x = "c", y = "positive" }}, when = "x > 2"',
        ("fails", "no_critical_eigenvalue", {}, {"a": 1}),
    ),
    "a slope towards states that the claim leaves out": (
        'equations.x = "1 - x"',
        'kind = "lyapunov", point = { x = 1 }, function = "x - 1", when = "x >= 1"',
        ("fails", "no_minimum", {}, {"x": 2}),
    ),
    "weights that break a condition which cancels": (
        'model.parameters = ["a"]\nequations.x = "(a - 1)*(1 - x)"',
        'kind = "lyapunov", point = { x = 1 }, function = "w*(x - 1)^2", weights = ["w"], '
        'when = "0*sqrt(1 + w*(a - 1)) == 0"',
        (
            "holds",
            "lyapunov_function",
            {"split": "1 - a", "branches": [{"weights": ["2/(1 - a)"]}, {"weights": ["1"]}]},
            {"a": 2, "x": 2},
        ),
    ),
    "an eigenvalue under whose root there is no real number": (
        LOGISTIC,
        'kind = "eigenvalues", point = { x = 0 }, values = ["sqrt(ln(-a))"]',
        ("holds", "algebra", {}, {"a": 1}),
    ),
    "a start at which a product of populations is zero": (
        SADDLE,
        'kind = "persistent", starts = "x*y == 0"',
        ("vacuous", "contradiction", {}, {}),
    ),
    "a start at a parameter that is zero": (
        'sets.base.h = 0\nequations = { x = "x", y = "h - y" }',
        'kind = "persistent", set = "base", starts = "y == h"',
        ("vacuous", "contradiction", {}, {}),
    ),
    "a start without a population, asked for in `when`": (
        SADDLE,
        'kind = "persistent", when = "y == 0"',
        ("vacuous", "contradiction", {}, {}),
    ),
    "an equilibrium that is missing, as its known coordinate is zero in this case": (
        'model = { parameters = ["h"], nonnegative = ["h"] }\n'
        'equations = { x = "h - x", y = "1 - y" }',
        'kind = "equilibrium", point = { x = "h", y = "positive" }',
        ("fails", "too_few", {}, {"h": 0}),
    ),
    "a matrix of which nothing can be read": (
        LOGISTIC,
        'kind = "jacobian", matrix = [["?"]]',
        ("holds", "algebra", {}, {"a": 1, "x": 1}),
    ),
    "a Hopf point that is claimed where there is no equilibrium": (
        'sets.base.a = 1\nequations = { x = "-a*x", y = "-y" }',
        'kind = "hopf", set = "base", vary = "a", value = 1, tolerance = 0.1, point = "interior"',
        ("vacuous", "contradiction", {}, {}),
    ),
    "a point that is never feasible, as a zero is disguised": (
        SADDLE,
        'kind = "stable", point = { x = "sqrt(a^2) - a", y = 0 }',
        ("vacuous", "contradiction", {}, {}),
    ),
    "an equilibrium that is missing, as a zero is disguised": (
        'model.parameters = ["a"]\nequations = { x = "-a*x", y = "1 - y" }',
        'kind = "equilibrium", point = { x = "sqrt(a^2) - a", y = "positive" }',
        ("fails", "too_few", {}, {"a": 1}),
    ),
    "a fold that is missing, as a zero is disguised": (
        FOLD.replace("c - x", "-x"),
        f'{NEAR_ONE}, type = "fold", point = {{ x = "sqrt(a^2) - a", y = "positive" }}',
        ("fails", "no_critical_eigenvalue", {}, {"a": 1}),
    ),
    "no cycle, as no state is positive where a population is absent": (
        'equations = { x = "x*(1 - y)", y = "y*(x - 1)", z = "-z" }',
        'kind = "no-cycle", when = "z == 0"',
        ("holds", "no_periodic_orbit", {"steps": [{"by": "comparison", "functions": ["z"]}]}, {}),
    ),
    "a rate that jumps at one time, which no derivative does": (
        'sets.base.h = 0\nequations.x = "1/(1 + h^abs(t - 1)) - x"',
        'kind = "well-posed", set = "base"',
        ("holds", "picard_lindelof", {"totals": [{"weights": [1], "level": 1}]}, {"x": 1, "t": 0}),
    ),
    "a slope at a coordinate that an equation with no content seems to make zero": (
        'model.parameters = ["a"]\nequations.x = "-(x - a)^2"',
        'kind = "lyapunov", point = { x = "a" }, function = "x", when = "a*(ln(4) - 2*ln(2)) == 0"',
        ("holds", "lyapunov_function", {}, {"a": 1, "x": 2}),
    ),
    "a state outside the model's set, as a root there has cancelled": (
        'model.within = ["sqrt(x - 1)^2 <= 5"]\nequations.x = "x*(2 - x)"',
        'kind = "inequality", statement = "x >= 1"',
        ("fails", "substitution", {}, {"x": "1/2"}),
    ),
    "positive solutions, though no positive start meets the conditions": (
        SADDLE,
        'kind = "positive", starts = ["x >= 1", "x + y <= 1"]',
        ("holds", "nagumo", {}, {"a": 1, "x": 1, "y": 0}),
    ),
    "a slope at a coordinate that an equation with a jump seems to make zero": (  # It gives a = 2.
        'model.parameters = ["a"]\nequations.x = "-(x - 4 + a)^2"',
        'kind = "lyapunov", point = { x = "4 - a" }, function = "x", '
        'when = "a + sqrt((a - 1)^2)/(a - 1) == 3"',
        ("holds", "lyapunov_function", {}, {"a": 2, "x": 3}),
    ),
    "a state outside the model's set, as a root has cancelled there but not in the field": (
        'model.within = ["sqrt(x - 1)^2 <= 5"]\nequations.x = "sqrt(x - 1)*(2 - x)"',
        'kind = "inequality", statement = "x >= 1"',
        ("fails", "substitution", {}, {"x": "1/2"}),
    ),
    "a point that is never feasible, as a zero is disguised in the values that are put in": (
        'model.parameters = ["a", "b"]\nequations.x = "a - b - x"',
        'kind = "stable", point = { x = "a - b" }, '
        'when = ["a == sqrt(3 + 2*sqrt(2))", "b == 1 + sqrt(2)"]',
        ("vacuous", "contradiction", {}, {}),
    ),
    "a point that is never feasible, as an equation's factor is too small to see": (
        'model.parameters = ["a"]\nequations.x = "a - 1 - x"',
        'kind = "stable", point = { x = "a - 1" }, when = "(exp(10^(-200)) - 1)*(a - 1) == 0"',
        ("vacuous", "contradiction", {}, {}),
    ),
    "a point that is never feasible, as an equation is linear only at the set's values": (
        'sets.base = { a = 2, h = 0 }\nequations.x = "a - 1 + h - x"',
        'kind = "stable", point = { x = "a - 1" }, set = "base", free = ["a"], '
        'when = "h*a^2 + a == 1"',
        ("vacuous", "contradiction", {}, {}),
    ),
    "no equilibrium, as an equation has one unknown only at the set's values": (  # (0, b) rests.
        'model.nonnegative = ["a"]\nsets.base = { a = 2, b = 1, h = 0 }\n'
        'equations = { x = "a - x", y = "b - y" }',
        'kind = "count", value = 0, point = { x = "a", y = "positive" }, set = "base", '
        'free = ["a", "b"], when = "a == h*b"',
        ("holds", "exact_count", {"points": []}, {"a": 0, "b": 1}),
    ),
}


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_verdict_is_refused(name):
    model, claim, attempt = WRONG[name]
    assert not accepted(model, claim, *attempt)


SHIFTED = 'model.parameters = ["a", "b", "c"]\nequations = { x = "a - 1 - x", y = "a - y" }'


@pytest.mark.parametrize(
    ("conditions", "vacuous"),
    [
        ('when = ["b == 1", "b*c + a == c + 1"]', False),
        ('when = "(ln(4) - 2*ln(2))*b + a == 1"', False),
        ('when = "y == 1"', False),
        ('starts = "a == 1"', False),
        ('when = "a + (b - c)^2 == 1"', False),
        ('when = "a^2 + 1 <= 2*a"', False),
        ('when = "a + b == 1"', True),
        ('when = "a < 1"', True),
    ],
)
def test_a_claim_is_not_vacuous_if_a_coordinate_may_be_zero(conditions, vacuous):
    # All but the last two allow a = 1, where (0, 1) attracts. Those leave x negative.
    claim = f'kind = "global", point = {{ x = "a - 1", y = "a" }}, {conditions}'
    assert accepted(SHIFTED, claim, "vacuous", "contradiction", {}, {}) == vacuous


def test_the_same_means_do_certify_a_right_verdict():
    claim = 'kind = "equilibrium", point = "interior"'
    model = 'model.parameters = ["a"]\nequations.x = "a - x^2"'
    assert accepted(model, claim, "holds", "existence", {"points": [["sqrt(a)"]]}, {"a": 1})


@pytest.mark.parametrize(("when", "verdict"), [("x_star < k", "holds"), ("x_star > k", "fails")])
def test_a_condition_on_a_known_coordinate_is_assumed(when, verdict):
    # The predator rests at 1 - d/k.
    claim = f'kind = "count", value = 1, point = {{ x = "d", y = "positive" }}, when = "{when}"'
    result = ecoepi.check(setting(PREDATION, claim).paper, seconds=None)["c"]
    assert (result.verdict, result.evidence) == (verdict, "exact")


OPEN = """model = { parameters = ["b", "g"], infected = ["I"], within = ["I > 0", "S + I %s 1"] }
    equations = { S = "g*(1 - S) - b*S*I", I = "b*S*I - g*I" }"""
SOURCE = """model = { parameters = ["h"], nonnegative = ["h"] }
    equations = { x = "h - x", y = "1 - y" }"""
HARVEST = 'sets.base.h = 0.1\nequations.x = "x*(1 - x) - h"'
# The trace at (1, 1) is a + SHIFT, and the determinant is 1.
FOCUS = """model = { parameters = ["a"], %s = ["a"] }
    sets.base.a = 1
    equations = { x = "(a + %s)*(x - 1) - (y - 1) - (x - 1)^3", y = "x - 1" }"""
NEAR_ZERO = 'kind = "hopf", set = "base", vary = "a", value = 0.001, tolerance = 0.01'
# From y = 0 the solution is 1 - cos t.
WAVE = 'sets.base.a = 1\nequations.y = "a*sin(t)"'
RUN = 'kind = "trajectory", set = "base", start = { y = 0 }, time = [1, 10], statement'
# At x = 1 it rests, so every function of x has a time derivative there, which is zero.
DECAY = 'equations.x = "1 - x"'
BRANCH = 'model.parameters = ["a"]\nequations = { x = "1 - x", y = "y*(a - 1 - y)" }'
ON_THE_BRANCH = 'point = { x = "positive", y = "a - 1" }'
# It rests at 1 + (a - 1)|a - 1|, whose derivative 2|a - 1| is zero at a = 1.
BENT = 'model.parameters = ["a"]\nequations.x = "1 + (a - 1)*abs(a - 1) - x"'
NO_SOURCE = SOURCE.replace("] }", '], assume = ["h == 0"] }', 1)
SINK = 'model.parameters = ["h"]\nequations = { x = "1 - h - x", y = "1 - y" }'
INFLOW = 'model.parameters = ["a"]\nequations.x = "a - x"'
BALANCE = 'sets.base = { a = 2, b = 1 }\nequations.x = "a - b - x"'
KINKED_RATE = 'model.parameters = ["a"]\nequations = { x = "abs(a - 1)*x", y = "-y" }'
# A model, a claim, and the verdicts that are not false.
NARROWED = {
    "a root in one relation of a list": (
        PREDATION,
        'kind = "inequality", statement = ["k^2 >= 4*d", "k + sqrt(k^2 - 4*d) > 0"]',
        "fails undecided",
    ),
    "a root that cancels in one relation of a list": (
        PREDATION,
        'kind = "inequality", statement = ["k >= 1", "sqrt(k - 1)^2 >= 0"]',
        "fails undecided",
    ),
    "a list whose relations are true where each is defined": (
        PREDATION,
        'kind = "inequality", statement = ["k^2 + 1 > k", "sqrt(k - 1) < k"]',
        "holds",
    ),
    "a root in one entry of a Jacobian": (
        KINKED_RATE,
        'kind = "jacobian", matrix = [["a - 1", "0"], ["0", "-sqrt(a - 1)/sqrt(a - 1)"]]',
        "fails undecided",
    ),
    "a root in one of the functions of a Jacobian": (
        KINKED_RATE,
        'kind = "jacobian", of = ["sqrt(a - 1)*y", "abs(a - 1)*x"], '
        'matrix = [["0", "sqrt(a - 1)"], ["a - 1", "0"]]',
        "fails undecided",
    ),
    "a root in one coefficient": (
        KINKED_RATE,
        'kind = "characteristic", point = { x = 0, y = 0 }, '
        'coefficients = ["sqrt(a - 1)/sqrt(a - 1)", "2 - a", "1 - a"]',
        "fails undecided",
    ),
    "a Jacobian whose entries are right where each is defined": (
        KINKED_RATE,
        'kind = "jacobian", matrix = [["abs(a - 1)", "0"], ["0", "-sqrt(a - 1)/sqrt(a - 1)"]]',
        "holds",
    ),
    "a point on the wall of an open set": (
        OPEN % "<=",
        'kind = "global", point = { S = 1, I = 0 }, when = "b < g"',
        "holds",
    ),
    "a point on the wall of an open set, which an infection leaves": (
        OPEN % "<=",
        'kind = "stable", point = { S = 1, I = 0 }',
        "fails",
    ),
    "a point with no formula on the wall of an open set": (
        OPEN % "<",
        'kind = "global", point = "interior"',
        "holds undecided",
    ),
    "a set without a population": (
        f'model.within = ["y == 0"]\n{PREDATION}',
        'kind = "limsup", left = "x", right = "k/2"',
        "fails undecided",
    ),
    "a start that may lack a population, asked for in `when`": (
        PREDATION,
        'kind = "persistent", when = ["d < k", "y >= 0"]',
        "fails",
    ),
    "persistence of the model without a population": (
        PREDATION,
        'kind = "persistent", starts = "y == 0"',
        "holds undecided",
    ),
    "persistence of the model without a population, which is at most zero": (
        PREDATION,
        'kind = "persistent", starts = "y <= 0"',
        "holds undecided",
    ),
    "a coordinate that a value other than zero makes zero": (
        SINK,
        'kind = "stable", point = { x = "1 - h", y = 1 }, when = "1 == h"',
        "holds",
    ),
    "a fold at the end of the falling branch": (
        HARVEST,
        'kind = "bifurcation", type = "fold", vary = "h", point = "interior", set = "base", '
        'value = 0.25, tolerance = 0.01, when = "diff(x, h) < 0"',
        "holds undecided",
    ),
    "existence under a condition on an unknown coordinate": (
        PREDATION,
        'kind = "equilibrium", point = "interior", when = "x_star < k"',
        "holds undecided",
    ),
    "a coordinate that a condition makes zero": (
        SOURCE,
        'kind = "stable", point = { x = "h", y = 1 }, when = "h == 0"',
        "holds",
    ),
    "a crossing at the end of the interior branch": (
        PREDATION,
        'kind = "bifurcation", type = "transcritical", vary = "d", point = "interior", '
        'when = "d == k"',
        "holds undecided",
    ),
    "a fold at the end of the upper branch": (
        HARVEST,
        'kind = "bifurcation", type = "fold", vary = "h", point = "interior", set = "base", '
        'value = 0.25, tolerance = 0.01, when = "x > 1/2"',
        "holds undecided",
    ),
    "a Hopf point just below zero": (FOCUS % ("real", 0.005), NEAR_ZERO, "holds"),
    "a Hopf point at zero": (FOCUS % ("nonnegative", 0), NEAR_ZERO, "holds undecided"),
    "a tolerance that reaches a pole": (
        'sets.base.k = 4\nequations = { x = "x*(1 - x/k - y/(1 + x))", y = "y*(x - 1)" }',
        'kind = "hopf", set = "base", vary = "k", value = 2, tolerance = 2',
        "holds",
    ),
    "a Hopf point that breaks the conditions": (
        FOCUS % ("real", -0.001),
        f'{NEAR_ZERO}, when = "a > 1/2"',
        "fails undecided",
    ),
    "a level that is crossed": (WAVE, f'{RUN} = "y != 1"', "fails undecided"),
    "a level that is touched": (WAVE, f'{RUN} = "(y - 1)^2 > 0"', "fails undecided"),
    "a pole that is passed": (WAVE, f'{RUN} = "1/(y - 1)^2 < 10^12"', "fails undecided"),
    "a level that is not reached": (WAVE, f'{RUN} = "y != 2.01"', "holds"),
    "a root that cancels along a solution": (WAVE, f'{RUN} = "sqrt(y - 1)^2 >= 0"', "undecided"),
    "a time derivative that exists at a kink": (
        DECAY,
        'kind = "inequality", statement = "ddt(abs(x - 1)^3) < 0"',
        "fails undecided",
    ),
    "a condition that is met only at a kink": (
        DECAY,
        'kind = "inequality", statement = "x > 2", when = "ddt(abs(x - 1)^2) == 0"',
        "fails undecided",
    ),
    "a condition on a parameter that is met at a kink, where the point is missing": (
        BRANCH,
        'kind = "equilibrium", point = "interior", when = "diff((a - 1)*abs(a - 1), a) >= 4 - 4*a"',
        "fails undecided",
    ),
    "a derivative of a root whose base stays at zero": (
        SOURCE,
        'kind = "inequality", statement = "diff(sqrt(h*x), x) > 0"',
        "fails undecided",
    ),
    "a derivative of a root whose base crosses zero": (
        BRANCH,
        'kind = "inequality", statement = "diff(sqrt(a - 1), a) > 0"',
        "holds",
    ),
    "a derivative beside a kink": (
        DECAY,
        'kind = "inequality", statement = "ddt(abs(x - 1)) < 0", when = "x != 1"',
        "holds",
    ),
    "a Jacobian that is wrong all along a kink": (
        'equations.x = "x + max(0, x - 1 + abs(x - 1))"',
        'kind = "jacobian", matrix = [["3"]]',
        "fails undecided",
    ),
    "no point where its formula passes through zero": (
        BRANCH,
        f'kind = "count", value = 0, {ON_THE_BRANCH}, when = "a == 1"',
        "holds undecided",
    ),
    "a point in a set where its formula passes through zero": (
        f"sets.base.a = 1\n{BRANCH}",
        f'kind = "equilibrium", {ON_THE_BRANCH}, set = "base"',
        "fails undecided",
    ),
    "a point whose formula is a source that is switched off": (
        SOURCE,
        'kind = "count", value = 1, point = { x = "h", y = "positive" }, when = "h == 0"',
        "holds",
    ),
    "a coordinate that has a derivative at a kink of the field": (
        BENT,
        'kind = "inequality", point = "interior", statement = "diff(x_star, a) > 0"',
        "fails undecided",
    ),
    "a condition that is met only at a kink of the field": (
        BENT,
        'kind = "inequality", point = "interior", statement = "a > 5", '
        'when = "diff(x_star, a) == 0"',
        "fails undecided",
    ),
    "a coordinate's derivative beside a kink of the field": (
        BENT,
        'kind = "inequality", point = "interior", statement = "diff(x_star, a) > 0", '
        'when = "a > 1"',
        "holds",
    ),
    "a root whose infinite slope is cancelled": (  # This is h^(3/2) + h^(5/2), flat at zero.
        SOURCE,
        'kind = "inequality", statement = "diff(sqrt(h)*(h + h^2), h) > 0"',
        "fails undecided",
    ),
    "a root that has a derivative on its one side": (
        BRANCH,
        'kind = "inequality", statement = "diff((a - 1)^(3/2), a) > 0"',
        "fails undecided",
    ),
    "a root that is upright at zero": (
        SOURCE,
        'kind = "inequality", statement = "diff(h + 2*sqrt(h), h) > 0"',
        "holds",
    ),
    "a coordinate that an assumption makes zero": (
        NO_SOURCE,
        'kind = "stable", point = { x = "h", y = 1 }',
        "holds",
    ),
    "a point whose formula is a source that an assumption switches off": (
        NO_SOURCE,
        'kind = "count", value = 0, point = { x = "h", y = "positive" }',
        "fails",
    ),
    "a coordinate that a condition makes zero, with its terms on one side": (
        SINK,
        'kind = "stable", point = { x = "1 - h", y = 1 }, when = "2*h - 2 == 0"',
        "holds",
    ),
    "a coordinate that a condition makes zero, with an irrational factor": (
        SINK,
        'kind = "stable", point = { x = "1 - h", y = 1 }, when = "sqrt(2)*(h - 1) == 0"',
        "holds",
    ),
    "a coordinate that a chain of equations makes zero": (
        BALANCE,
        'kind = "stable", point = { x = "a - b" }, when = "a == b == 1"',
        "holds",
    ),
    "a coordinate that a set and an equation make zero": (
        BALANCE,
        'kind = "stable", point = { x = "a - b" }, set = "base", free = ["a"], when = "a == b"',
        "holds",
    ),
    # From (1, 1), y = exp(-t) and x = exp(t - 1 + y), which stays in the domain.
    "a way out of a trap along the edge of the domain": (
        'equations = { x = "x*(1 - y) + 0*sqrt((y - 1)^3 + x - 1)", y = "-y" }',
        'kind = "bounded", starts = "x <= 1"',
        "fails undecided",
    ),
    "a maximum with a constant just below zero": (
        DECAY,
        'kind = "inequality", statement = "max(ln(tanh(10)), 0) < 0"',
        "fails undecided",
    ),
    "a modulus of a constant just above zero": (
        DECAY,
        'kind = "inequality", statement = "abs(ln(1 + exp(-30)) - exp(-60)) >= 0"',
        "holds undecided",
    ),
    "a root of the square of a constant just above zero": (
        DECAY,
        'kind = "inequality", statement = "sqrt((ln(1 + exp(-30)) - exp(-60))^2) >= 0"',
        "holds undecided",
    ),
    "a constant just above zero that a coordinate makes": (
        'equations = { x = "1 + exp(-30) - x", y = "1 - y" }',
        'kind = "count", value = 0, point = { x = "1 + exp(-30)", y = "positive" }, '
        'when = "sqrt((ln(x) - exp(-60))^2) > 0"',
        "fails undecided",
    ),
    "a rate that is just below zero": (
        'equations.x = "min(ln(1 - exp(-20)), 0)*x"',
        'kind = "stable", point = { x = 0 }',
        "holds undecided",
    ),
    "a kink at a constant whose sign is plain": (
        'equations.x = "min(ln(1/2), 0)*x"',
        'kind = "stable", point = { x = 0 }',
        "holds",
    ),
    "the logarithm of a long fraction": (
        LOGISTIC,
        'kind = "inequality", statement = "ln(a + a*10^(-200)) < 2*a"',
        "holds undecided",
    ),
    "a hidden zero, and a condition that is met at a kink": (
        SHIFTED,
        'kind = "stable", point = { x = "a - 1", y = "a" }, '
        'when = ["a^2 == 1", "diff((c - 1)*abs(c - 1), c) == 0"]',
        "holds undecided",
    ),
    "a threshold that is not real where the point does not rest": (
        'model = { parameters = ["a", "b"], infected = ["I"] }\n'
        'equations = { S = "a - 1 - S - b*sqrt(S)*I", I = "b*sqrt(S)*I - I" }',
        'kind = "reproduction", point = { S = "abs(a - 1)", I = 0 }, value = "b*sqrt(a - 1)"',
        "holds undecided",
    ),
    "a function that is not real where the point does not rest": (
        'model.parameters = ["a"]\nequations.x = "a - 1 - x"',
        'kind = "lyapunov", point = { x = "abs(a - 1)" }, function = "sqrt(a - 1)*(x - x_star)^2"',
        "holds undecided",
    ),
    "an eigenvalue with a root in a divisor that cancels": (
        LOGISTIC,
        'kind = "eigenvalues", matrix = [["abs(a - 1)"]], '
        'values = ["(a - 1)*(sqrt((a - 1)^2) + a - 1)/(sqrt((a - 1)^2) + a - 1)"]',
        "holds undecided",
    ),
    "an eigenvalue that is the derivative of a logarithm": (
        LOGISTIC,
        'kind = "eigenvalues", matrix = [["1/abs(a - 1)"]], values = ["diff(ln(a - 1), a)"]',
        "holds undecided",
    ),
    "a power of zero with a negated exponent": (
        'model = { parameters = ["a"], real = ["a"] }\nequations.x = "0^(-a) - x"',
        'kind = "stable", point = { x = 0 }, when = "a < 0"',
        "holds undecided",
    ),
    "a condition on an unknown coordinate times an absent one": (
        PREDATION,
        'kind = "count", value = 1, point = { x = "positive", y = 0 }, when = "x*y + d > 1"',
        "fails",
    ),
    "a nest of minima and maxima": (
        'sets.s = { a = 1, b = 0.5 }\nequations.x = "max(0, min(1, a), min(b, max(2, a))) - x"',
        'kind = "equilibrium", set = "s", point = { x = 1 }',
        "holds",
    ),
    "a root of a product that is zero beside a kink": (
        'equations.x = "1 - x + sqrt(max(0, x - 2)*(x - 3))"',
        'kind = "equilibria", points = []',
        "fails undecided",
    ),
    "a condition from which an unknown coordinate drops out": (
        'model.parameters = ["a"]\nequations.x = "a + 1/a - x"',
        'kind = "count", point = "interior", value = 1, when = "diff(x_star, a) > 0"',
        "fails undecided",
    ),
    "a derivative of the points of a list": (
        'model.parameters = ["a"]\nequations = { x = "a - x^2", y = "-y^2" }',
        'kind = "equilibria", points = [], when = "diff(x, a) > 0"',
        "fails undecided",
    ),
    "a derivative that cancels": (
        SOURCE,
        'kind = "inequality", statement = "h + diff(sqrt(h), h) - diff(sqrt(h), h) > 0"',
        "holds undecided",
    ),
    "a constant just above zero in a listed point": (
        'equations = { x = "1 + exp(-30) - x", y = "ln(1 + exp(-30)) - exp(-60) - y" }',
        'kind = "equilibria", points = [{ x = "1 + exp(-30)", y = "abs(ln(x) - exp(-60))" }]',
        "holds undecided",
    ),
    "a function that is linear only in positive weights": (
        'equations.x = "1 - x"',
        'kind = "lyapunov", point = { x = 1 }, weights = ["w"], '
        'function = "(sqrt(w^2)/w - w)*(x - 1)^2"',
        "holds undecided",
    ),
    "an infection that the model's set excludes": (
        'model = { infected = ["I", "J"], within = ["J <= 0"] }\nequations = { I = "-I", J = "J" }',
        'kind = "reproduction", point = { I = 0, J = 0 }, value = "1/2"',
        "holds undecided",
    ),
    "a field that is undefined just after the start": (
        'equations.x = "sqrt(t^2 - t) - 1"',
        'kind = "positive"',
        "holds undecided",
    ),
    "a field that jumps in time, so that 1/(1 - t^3) leaves a trap": (
        'sets.base.h = 0\nequations.x = "3*x*(x - 1)/(t + h^t)"',
        'kind = "bounded", set = "base", starts = "x <= 1"',
        "fails undecided",
    ),
    "solutions that end on a face beside a sink": (
        'equations = { x = "-x - y + x^(3/2)", y = "-y" }',
        'kind = "stable", point = { x = 0, y = 0 }',
        "fails undecided",
    ),
    "solutions that keep off a face beside a sink": (
        'equations = { x = "-x + y + x^(3/2)", y = "-y" }',
        'kind = "stable", point = { x = 0, y = 0 }',
        "holds",
    ),
    "a bound that is passed only in the limit": (
        'equations.x = "1 - x"',
        'kind = "limsup", left = "x + sqrt((x - 1)*(x - 1/2))", right = "9/10", starts = "x < 1/2"',
        "holds undecided",
    ),
    "a condition on a parameter that is also the domain of one on the point": (
        INFLOW,
        'kind = "count", point = "interior", value = 1, when = ["a > 1", "x > ln(a - 1)"]',
        "holds undecided",
    ),
    "the upper branch, where it exists": (
        'model.parameters = ["r", "h"]\nequations.x = "r*x - x^2 - h"',
        'kind = "count", point = "interior", value = 1, '
        'when = ["r^2 >= 4*h", "2*x >= r + sqrt(r^2 - 4*h)"]',
        "holds undecided",
    ),
    "a condition on the point that is not real at some parameters": (
        INFLOW,
        'kind = "count", point = "interior", value = 1, when = "x > sqrt(a - 1)"',
        "holds undecided",
    ),
    "a root of a product with a kink, at the point": (
        INFLOW,
        'kind = "inequality", point = { x = "a" }, '
        'statement = "at(sqrt(max(0, x - 2)*(x - 3))) + a > 2"',
        "fails undecided",
    ),
    "a root of minus a kink": (
        INFLOW,
        'kind = "inequality", statement = "a > 2", when = "sqrt(-max(0, a - 1)) == 0"',
        "fails undecided",
    ),
    "a divisor with a derivative, inside a time derivative": (
        'model.parameters = ["a"]\nequations.x = "1 - a*x"',
        'kind = "stable", point = { x = "1/a" }, when = "ddt(1/diff(a*x, a)) == 0"',
        "holds undecided",
    ),
    "a constant just above zero that a derivative makes": (
        'equations.x = "1 + exp(-30)"',
        'kind = "inequality", statement = "sqrt((ln(ddt(x)) - exp(-60))^2) < 0"',
        "fails undecided",
    ),
    "a minimum at the edge of the model's domain": (
        'model.parameters = ["K"]\nequations.x = "x*sqrt(K - x)"',
        'kind = "lyapunov", point = { x = "K" }, function = "K - x"',
        "holds undecided",
    ),
    "a power of time that is defined on a face, but not beside it": (
        'equations = { x = "(y - 1/2)*t^(-y*(y - 1)^2)", y = "0" }',
        'kind = "positive", starts = "x < 1"',
        "holds undecided",
    ),
    "a modulus of a root that is real only where it is zero": (
        INFLOW,
        'kind = "inequality", statement = "a < 0", when = "abs(sqrt(min(0, a))) < 1"',
        "fails undecided",
    ),
    "a start that is set against a parameter": (
        'model = { parameters = ["a"], real = ["a"] }\n'
        'equations = { x = "1 - x", y = "y*(1 - y)" }',
        'kind = "persistent", variables = ["y"], starts = "y + a == 0"',
        "holds undecided",
    ),
    "an equation that selects points, and so makes no coordinate zero": (
        'model.parameters = ["a"]\nequations = { x = "1 - x", y = "-y" }',
        'kind = "count", point = { x = "positive", y = "abs(a - 1)" }, value = 0, '
        'when = "a + x == 1 + x"',
        "holds undecided",
    ),
    "a derivative of a point that leaves its face": (
        'model.nonnegative = ["h"]\nequations = { S = "1 - S - S*I", I = "h + S*I - 2*I" }',
        'kind = "identity", point = { S = "positive", I = 0 }, left = "diff(S_star, h)", '
        'right = "0"',
        "fails undecided",
    ),
    "a derivative of a point that keeps to its face": (
        PREDATION,
        'kind = "identity", point = { x = "positive", y = 0 }, left = "diff(x_star, k)", '
        'right = "1"',
        "holds",
    ),
    "a constant just above zero that is left at the point": (
        INFLOW,
        'kind = "inequality", point = "interior", '
        f'statement = "at(sqrt(({TINY % "x - x_star"})^2)) < 0"',
        "fails undecided",
    ),
    "a constant just above zero that is left where kinks cancel": (
        INFLOW,
        'kind = "inequality", '
        f'statement = "sqrt(({TINY % "max(a, x) + min(a, x) - a - x"})^2) < 0"',
        "fails undecided",
    ),
    "an exponent just above zero": (
        INFLOW,
        'kind = "inequality", point = "interior", statement = "a > 0", '
        f'when = "at((x - x_star)^({TINY % 0})) == 0"',
        "holds undecided",
    ),
    "a factor of a divisor that cancels": (
        'model = { parameters = ["h"], nonnegative = ["h"] }\nequations.x = "h/(h*x) - 1"',
        'kind = "inequality", statement = "h > 0"',
        "holds",
    ),
    "a derivative that cancels at the point only": (
        SOURCE,
        'kind = "inequality", point = { x = "h", y = 1 }, '
        'statement = "h*diff(sqrt(x), x) + 0*at(diff(sqrt(x), x)) > 0"',
        "holds undecided",
    ),
    "solutions that leave by one face, and then end on another": (
        'equations = { x = "-x + y + x^(3/2)", y = "-x - y" }',
        'kind = "stable", point = { x = 0, y = 0 }',
        "fails undecided",
    ),
    "a condition that leaves only starts on a face": (
        'equations = { x = "y - 1/2", y = "0" }',
        'kind = "positive", when = ["y >= 1/4", "x + y <= 1/4"]',
        "vacuous undecided",
    ),
    "a moving point that is zero at the set's value": (
        'sets.base.a = 1\nequations.x = "x*(a - 1 - x)"',
        'kind = "bifurcation", type = "forward", vary = "a", set = "base", point = { x = "a - 1" }',
        "fails undecided",
    ),
    "positive solutions from a start that is set against zero": (
        SADDLE,
        'kind = "positive", starts = ["x >= 1", "y == 0"]',
        "holds",
    ),
}


@pytest.mark.parametrize("name", NARROWED)
def test_a_narrowed_claim_gets_no_false_verdict(name):
    model, claim, right = NARROWED[name]
    result = ecoepi.check(paper_with(model, claim), seconds=None)["c"]
    assert result.verdict in right.split() and "fault" not in result.detail


def test_a_bound_that_depends_on_time_is_not_offered_to_the_kernel():
    model = 'sets.base.h = 0\nequations.x = "1/(1 + h^abs(t - 1)) - x"'
    result = ecoepi.check(setting(model, 'kind = "well-posed"').paper, seconds=None)["c"]
    assert "unknown name" not in result.detail


def test_a_slope_refutes_a_minimum_inside_the_claimed_states():
    claim = 'kind = "lyapunov", point = { x = 1 }, function = "x - 1", when = "x > 1/2"'
    assert accepted('equations.x = "1 - x"', claim, "fails", "no_minimum", {}, {"x": 2})


def test_starts_that_no_state_meets_are_vacuous():
    claim = 'kind = "persistent", starts = ["x > 0", "x*y + x == 0"]'
    assert accepted(SADDLE, claim, "vacuous", "contradiction", {}, {})


def predator_prey(growth):
    """The trace is zero where the prey rests at (k - 1)/2."""
    return f'sets.base.k = 3\nequations = {{ x = "x*(1 - x/k - y/(1 + x))", y = "y*({growth})" }}'


HOPF = 'kind = "bifurcation", type = "hopf", vary = "k", point = "interior"'
NEAR_HOPF = f'{HOPF}, set = "base", value = 3.83, tolerance = 0.01'


def test_a_hopf_point_at_an_irrational_parameter_is_exact_only_if_its_number_is():
    model = predator_prey("x^2 - 2")
    root, one = Algebraic(fmpq_poly([-2, 0, 1]), 1, fmpq_poly([0, 1])), fmpq(1)
    k = 2 * one * root + one
    point = [k, root, (one + root) ** 2 * k**-1]
    near = [Near(rounded(x.ball, 14)) for x in point]

    def holds(point, value):
        using = {"pivot": "x", "points": [point]}
        return accepted(model, NEAR_HOPF, "holds", "normal_form", using, {"k": value})

    assert holds(point, "3.83") and not holds(point, near[0])
    assert not any(holds([*near[:n], *point[n:]], "3.83") for n in (1, 2, 3))
    assert not holds([k, *near[1:]], "3.83")


@pytest.mark.parametrize("place", ['when = "k == 1 + 2*ln(3)"', 'when = "k == 1 + 2*x"'])
def test_a_hopf_point_that_is_known_only_roughly_is_undecided_and_no_fault(place):
    paper = setting(predator_prey("1 - 3*exp(-x)"), f"{HOPF}, {place}").paper
    result = ecoepi.check(paper, seconds=None)["c"]
    assert result.verdict == "undecided" and result.detail.startswith("We found no case")


def test_a_fold_refutes_a_crossing_if_no_branch_ends_nearby():
    # The fold is at a = 1, and the branch meets x = 0 at a = 2.
    model = 'sets.base.a = 1\nequations.x = "x*(a - 1 - (x - 1)^2)"'
    claim = f'{NEAR_ONE}, type = "forward", point = "interior"'
    using = {"by": "fold", "pivot": "x", "points": [["1", "1"]]}
    assert accepted(model, claim, "fails", "another_type", using, {"a": 1})


@pytest.mark.parametrize(("when", "refuted"), [("", True), (', when = "x > 10"', False)])
def test_a_cycle_refutes_only_a_claim_about_the_region_where_it_lies(when, refuted):
    # Past its Hopf point at k = 3 this model has a cycle, on which x < k = 4.
    model = 'equations = { x = "x*(1 - x/4) - x*y/(1 + x)", y = "y*(x/(1 + x) - 1/2)" }'
    result = ecoepi.check(setting(model, f'kind = "no-cycle"{when}').paper)["c"]
    assert ((result.verdict, result.evidence) == ("fails", "exact")) == refuted


@pytest.mark.parametrize(("drift", "certain"), [("0", True), ("z", False)])
def test_a_cycle_on_a_face_is_stable_only_in_a_set_that_solutions_keep(drift, certain):
    # If w' = z, a start with z > 0 ends on a cycle with w > 1.
    model = f"""model.within = ["w == 1"]
        [equations]
        x = "x*(1 - x/4) - x*y/(1 + x)"
        y = "y*(x/(1 + x) - 1/2)"
        z = "-z"
        w = "{drift}"
    """
    claim = 'kind = "cycle", stable = true, variables = ["x", "y", "w"]'
    result = ecoepi.check(setting(model, claim).paper)["c"]
    assert ((result.verdict, result.evidence) == ("holds", "exact")) == certain


@pytest.mark.parametrize(("kind", "verdict"), [("cycle", "holds"), ("no-cycle", "fails")])
def test_a_free_name_like_a_coordinate_makes_no_population_absent(kind, verdict):
    # As z only falls, the one cycle has z = 0.
    model = 'equations = { x = "x*(1 - x/4) - x*y/(1 + x)", y = "y*(x/(1 + x) - 1/2)", z = "-z" }'
    on_the_face = paper_with(model, 'kind = "cycle", variables = ["x", "y"]')
    using = ecoepi.check(on_the_face)["c"].certificate["using"]
    claim = f'kind = "{kind}", real = ["z_star"], when = "z_star == 0"'
    assert not accepted(model, claim, verdict, "periodic_orbit", using, {"z_star": 0})


def test_a_tower_of_powers_is_evaluated_in_a_ball():
    p, tower = sp.Symbol("p"), sp.Integer(3)
    for _ in range(8):  # Written out, it has 10^18 digits.
        tower = (tower + 1) ** p
    assert Evaluator({p: fmpq(200)}).sign(tower - 1) == 1


LARGE = {
    "powers of a number": ("existence", {"points": [["((((2^a + 1)^a + 1)^a + 1)^a + 1)^a + b"]]}),
    "many coefficients": ("descartes", {"curve": ["x"], "coefficients": ["1"] * 5000}),
    "many functions": ("existence", {"points": [["+".join(f"sin(b + {n})" for n in range(300))]]}),
}


@pytest.mark.parametrize("name", LARGE)
def test_a_small_certificate_for_a_huge_calculation_is_refused(name):
    model = 'sets.base = { a = 200, b = 1 }\nequations.x = "a - b*x"'
    s = setting(model, 'kind = "equilibrium", point = "interior", set = "base", free = ["b"]')
    theorem, using = LARGE[name]
    certificate = {"theorem": theorem, "using": using, "case": {"b": "1"}, "proofs": [[]] * 3}
    certificate["digest"] = digest(s.paper, s.claim, "holds", certificate)
    with pytest.raises(Refusal, match="too (large|long|many)"):
        verify(s.paper, s.claim, "holds", certificate)


DULAC = {"by": "dulac", "plane": ["x", "y", "z"], "function": "0"}


@pytest.mark.parametrize(
    ("equations", "has_none"),
    [
        ('x = "1 - x - y", y = "x - y", z = "x*y - z"', True),
        # Lotka and Volterra's cycles: with a follower, beside a line, and driven by a line.
        ('x = "x*(1 - y)", y = "y*(x - 1)", z = "x - z"', False),
        ('x = "1 - x", y = "y*(1 - z)", z = "z*(y - 1)"', False),
        ('x = "1 - x", y = "y*(x - z)", z = "z*(y - x)"', False),
        # Goodwin's loop is past its Hopf point, and any two of its classes shrink areas.
        ('x = "2/(1 + z^20) - x", y = "x - y", z = "y - z"', False),
    ],
)
def test_only_classes_that_act_on_no_other_are_left_out(equations, has_none):
    model = f"equations = {{ {equations} }}"
    attempts = (("holds", "no_periodic_orbit", {"steps": steps}, {}) for steps in ([], [DULAC]))
    assert any(accepted(model, 'kind = "no-cycle"', *each) for each in attempts) == has_none


@pytest.mark.parametrize(
    ("rate", "attracts"), [("1 - z", True), ("(1 - z)*(2 - z)*(3 - z)", False)]
)
def test_dulac_says_nothing_of_a_follower(rate, attracts):
    model = f'equations = {{ x = "1 - x", y = "1 - y", z = "{rate}" }}'
    claim = 'kind = "global", point = { x = 1, y = 1, z = 1 }'
    totals = [{"weights": [1, 1, 1], "level": 20}]
    steps = [DULAC | {"state": [1, 1, 1]}]
    settled = [*steps, *({"by": "comparison", "functions": [f]} for f in ("z - 1", "1 - z"))]
    case = {"x": 1, "y": 1, "z": 1}
    found = [
        accepted(model, claim, "holds", "attraction", {"totals": totals, "steps": each}, case)
        for each in (steps, settled)
    ]
    assert found == [False, attracts]


def test_the_shortcut_to_factors_agrees_with_flint():
    context, random = fmpq_mpoly_ctx.get(("u", 3), "lex"), Random(0)

    def draw():
        terms = {
            tuple(random.choices((0, 0, 1, 2), k=3)): fmpq(random.randint(-6, 6), 4)
            for _ in range(random.randint(1, 3))
        }
        return context.from_dict(terms) ** random.choice((1, 1, 2))

    for poly in (draw() * draw() * draw() for _ in range(300)):
        (ours, factors), (theirs, expected) = factorised(poly), poly.factor()
        assert ours == theirs and sorted(map(str, factors)) == sorted(map(str, expected))


@pytest.mark.parametrize(
    "text", ["x/(1 + a*x)^2", "(x - a)^3*exp(x^2)/a", "a/(1 + sqrt(x))", "log(x)^2 + x^a", "a^2"]
)
def test_our_derivative_is_sympys(text):
    formula, x = sp.sympify(text), sp.Symbol("x")
    assert sp.simplify(slope(formula, x) - formula.diff(x)) == 0


@pytest.mark.parametrize(
    "claim",
    [
        'kind = "bounded", starts = "x(0) < a"',
        'kind = "limsup", left = "x", right = "max(x(0), a/2)"',
        'kind = "inequality", statement = "a > 1", when = "a > 1\\n-x > -2"',
        'kind = "inequality", statement = "a + x > x (2)"',
    ],
)
def test_text_with_two_readings_opens_with_a_warning_and_gets_no_verdict(claim):
    with pytest.warns(UserWarning):
        paper = paper_with(INFLOW, claim)
    result = ecoepi.check(paper, seconds=None)["c"]
    assert result.verdict == "undecided" and "two readings" in result.detail
