"""Each kind of claim, on models where the answer is known. Every recheck script is run."""

import pytest
from textbook import (
    BACKWARD,
    CLOSED_SIR,
    COMPETITION,
    DAMPED,
    GOMPERTZ,
    GROWTH,
    HARVEST,
    LOGISTIC,
    LOTKA,
    NO_BIRTHS,
    RESERVED,
    ROSENZWEIG,
    SEIR,
    SIR,
    SIS,
    STAGES,
    STANDARD,
    VECTOR,
    judge,
    paper,
    system,
)

import ecoepi
from ecoepi.errors import TimeLimitError


def volterra(name):
    return f"({name} - {name}_star - {name}_star*log({name}/{name}_star))"


CENTRE = {"x": "d/c", "y": "a/b"}
COEXIST = {"x": "d/c", "y": "r*(1 - d/(c*k))/b"}
CYCLING = {"x": "d/(1 - d)", "y": "(1 - d/((1 - d)*k))/(1 - d)"}
HEALTHY = {"S": "b/mu", "I": 0}
SEIR_FREE = {"S": "b/mu", "E": 0, "I": 0}
SEIR_R0 = "beta*b*sigma/(mu*(sigma + mu)*(gamma + mu))"
SEIR_ENDEMIC = {
    "S": "(sigma + mu)*(gamma + mu)/(beta*sigma)",
    "E": f"mu*(gamma + mu)*({SEIR_R0} - 1)/(beta*sigma)",
    "I": f"mu*({SEIR_R0} - 1)/beta",
}
SEIR_V = f"{volterra('S')} + {volterra('E')} + (sigma + mu)/sigma*{volterra('I')}"
DAMPED_V = f"c*{volterra('x')} + b*{volterra('y')}"
CORNERS = [{"x": 0, "y": 0}, {"x": "k", "y": 0}]
ORIGIN = {"h": 0, "v": 0}
ROOT = "sqrt(r^2*d^2/(c*k)^2 - 4*r*d*(1 - d/(c*k)))"
RUN = {"set": "base", "start": {"x": 1}, "time": 1}
UNIT_LOGISTIC = system("r", sets={"r": 1}, x="r*x*(1 - x/2)")

# fmt: off
CASES = {
    "equilibrium": ("holds", DAMPED, dict(kind="equilibrium", point=COEXIST)),
    "no equilibrium": ("fails", DAMPED, dict(kind="equilibrium", point={"x": "d/c", "y": "r/b"})),
    "equilibrium with exp": ("holds", GOMPERTZ, dict(kind="equilibrium", point={"x": "k"})),
    "python's own names": ("fails", RESERVED, dict(kind="equilibrium", point={"R": "field"})),
    "interior exists": ("holds", ROSENZWEIG, dict(kind="equilibrium", point="interior", set="base")),
    "interior may not": ("fails", DAMPED, dict(kind="equilibrium", point="interior")),
    "two endemic states": ("holds", BACKWARD, dict(kind="count", point="interior", set="base", value=2)),
    "not one": ("fails", BACKWARD, dict(kind="count", point="interior", set="base", value=1)),
    "whole list": ("holds", DAMPED, dict(kind="equilibria", points=[*CORNERS, COEXIST])),
    "short list": ("fails", DAMPED, dict(kind="equilibria", points=CORNERS)),
    "short list below threshold": ("holds", DAMPED, dict(kind="equilibria", points=CORNERS, when="c*k < d")),
    "origin missed": ("fails", LOGISTIC, dict(kind="equilibria", points=[{"x": "k"}])),
    "irrational point missed": ("fails", BACKWARD, dict(kind="equilibria", points=[{"S": "b", "I": 0}])),
    "a line when a = b = 1": ("fails", COMPETITION, dict(kind="equilibria", points=[
        {"x": 0, "y": 0}, {"x": 1, "y": 0}, {"x": 0, "y": 1},
        {"x": "(1 - a)/(1 - a*b)", "y": "(1 - b)/(1 - a*b)"}])),
    "jacobian": ("holds", LOTKA, dict(kind="jacobian", matrix=[["a - b*y", "-b*x"], ["c*y", "c*x - d"]])),
    "transposed": ("fails", LOTKA, dict(kind="jacobian", matrix=[["a - b*y", "c*y"], ["-b*x", "c*x - d"]])),
    "jacobian at a point": ("holds", LOTKA, dict(kind="jacobian", point="interior", matrix=[[0, "-b*x"], ["c*y", 0]])),
    "complex pair": ("holds", DAMPED, dict(kind="eigenvalues", point=COEXIST, values=[
        f"(-r*d/(c*k) + {ROOT})/2", f"(-r*d/(c*k) - {ROOT})/2"])),
    "one root twice": ("fails", DAMPED, dict(kind="eigenvalues", point=COEXIST, values=[f"(-r*d/(c*k) + {ROOT})/2"] * 2)),
    "imaginary pair": ("holds", LOTKA, dict(kind="eigenvalues", point=CENTRE, values=["sqrt(-a*d)", "-sqrt(-a*d)"])),
    "wrong imaginary pair": ("fails", LOTKA, dict(kind="eigenvalues", point=CENTRE, values=["sqrt(-a*d)", "sqrt(-a*d)"])),
    "polynomial": ("holds", LOTKA, dict(kind="characteristic", point=CENTRE, coefficients=[1, 0, "a*d"])),
    "wrong polynomial": ("fails", LOTKA, dict(kind="characteristic", point=CENTRE, coefficients=[1, 0, "-a*d"])),
    "stable wherever feasible": ("holds", DAMPED, dict(kind="stable", point=COEXIST)),
    "enrichment": ("fails", ROSENZWEIG, dict(kind="stable", point=CYCLING)),
    "below the hopf point": ("holds", ROSENZWEIG, dict(kind="stable", point="interior", when="k < 1 + 2*x")),
    "a sliver above it": ("fails", ROSENZWEIG, dict(kind="stable", point="interior", when="k < 1.0001 + 2*x")),
    "above the hopf point": ("holds", ROSENZWEIG, dict(kind="unstable", point="interior", when="k > 1 + 2*x")),
    "not always unstable": ("fails", ROSENZWEIG, dict(kind="unstable", point="interior")),
    "irrational saddle": ("fails", BACKWARD, dict(kind="stable", point="interior", set="base")),
    "a centre does not attract": ("fails", LOTKA, dict(kind="stable", point=CENTRE)),
    "nor does a line": ("fails", NO_BIRTHS, dict(kind="stable", point={"S": "gamma/(2*beta)", "I": 0})),
    "endemic seir": ("holds", SEIR, dict(kind="stable", point=SEIR_ENDEMIC)),
    "endemic with standard incidence": ("holds", STANDARD, dict(kind="stable", point="interior")),
    "never feasible": ("vacuous", DAMPED, dict(kind="stable", point=COEXIST, when="c*k < d")),
    "set outside the conditions": ("vacuous", ROSENZWEIG, dict(kind="stable", point=CYCLING, set="base", when="k > 5")),
    "r0": ("holds", SEIR, dict(kind="reproduction", point=SEIR_FREE, value=SEIR_R0)),
    "r0 a little off": ("fails", SEIR, dict(kind="reproduction", point=SEIR_FREE, value=f"1.00001*{SEIR_R0}")),
    "r0 upside down": ("fails", SEIR, dict(kind="reproduction", point=SEIR_FREE, value=f"1/({SEIR_R0})")),
    "r0 always one": ("fails", SEIR, dict(kind="reproduction", point=SEIR_FREE, value="1")),
    "r0 with a root": ("holds", VECTOR, dict(kind="reproduction", point=ORIGIN, value="sqrt(a*b/(g*m))")),
    "r0 of two stages": ("holds", STAGES, dict(kind="reproduction", point={"S": "b/mu", "I1": 0, "I2": 0},
        value="b/mu*(beta1 + beta2*g1/(g2 + mu))/(g1 + mu)")),
    "r0 on a line": ("holds", NO_BIRTHS, dict(kind="reproduction", point={"S": "N", "I": 0}, free=["N"], value="beta*N/gamma")),
    "logistic": ("holds", LOGISTIC, dict(kind="global", point={"x": "k"})),
    "damped": ("holds", DAMPED, dict(kind="global", point=COEXIST)),
    "prey alone": ("holds", DAMPED, dict(kind="global", point=CORNERS[1], when="c*k < d")),
    "sis": ("holds", SIS, dict(kind="global", point="interior")),
    "sis below threshold": ("holds", SIS, dict(kind="global", point=HEALTHY, when="beta*b < mu*(gamma + mu)")),
    "sir": ("holds", SIR, dict(kind="global", point="interior")),
    "seir": ("holds", SEIR, dict(kind="global", point=SEIR_ENDEMIC)),
    "seir below threshold": ("holds", SEIR, dict(kind="global", point=SEIR_FREE, when=f"{SEIR_R0} <= 1")),
    "two stages": ("holds", STAGES, dict(kind="global", point="interior")),
    "backward bifurcation": ("fails", BACKWARD, dict(kind="global", point={"S": "b", "I": 0}, when="beta*b < 1 + u")),
    "founder control": ("fails", COMPETITION, dict(kind="global", point={"x": 1, "y": 0}, when="b > 1")),
    "closed orbits": ("fails", LOTKA, dict(kind="global", point=CENTRE)),
    "volterra": ("holds", DAMPED, dict(kind="lyapunov", point=COEXIST, function=DAMPED_V)),
    "unweighted": ("fails", DAMPED, dict(kind="lyapunov", point=COEXIST, function=f"{volterra('x')} + {volterra('y')}")),
    "means": ("holds", SEIR, dict(kind="lyapunov", point=SEIR_ENDEMIC, function=SEIR_V)),
    "squares": ("holds", SIS, dict(kind="lyapunov", point="interior",
        function=f"(S - S_star + I - I_star)^2/2 + 2*mu/beta*{volterra('I')}")),
    "a variable left out": ("fails", CLOSED_SIR, dict(kind="lyapunov", point={"S": 0, "I": 0, "R": 0}, function="S + I")),
    "no minimum": ("fails", LOTKA, dict(kind="lyapunov", point=CENTRE, function=f"-c*{volterra('x')} - b*{volterra('y')}")),
    "weights exist": ("holds", DAMPED, dict(kind="lyapunov", point=COEXIST, weights=["u", "v"],
        function=f"u*{volterra('x')} + v*{volterra('y')}")),
    "no weights do": ("fails", DAMPED, dict(kind="lyapunov", point=COEXIST, weights=["u", "v"],
        function="u*(x - x_star)^2 + v*(y - y_star)^2")),
    "positive": ("holds", STANDARD, dict(kind="positive")),
    "constant harvest": ("fails", HARVEST, dict(kind="positive")),
    "bounded": ("holds", DAMPED, dict(kind="bounded")),
    "bounded by recruitment": ("holds", STANDARD, dict(kind="bounded")),
    "conserved total": ("holds", CLOSED_SIR, dict(kind="bounded")),
    "exponential growth": ("fails", GROWTH, dict(kind="bounded")),
    "mutualism can explode": ("undecided", system("a", x="x*(1 - x + a*y)", y="y*(1 - y + a*x)"), dict(kind="bounded")),
    "identity": ("holds", LOGISTIC, dict(kind="identity", left="ddt(log(x))", right="r - r*x/k")),
    "logarithms": ("holds", LOGISTIC, dict(kind="identity", left="log(4*x/k)", right="2*log(2) + log(x) - log(k)")),
    "no identity": ("fails", LOGISTIC, dict(kind="identity", left="sqrt((x - k)^2)", right="x - k")),
    "rate": ("holds", LOGISTIC, dict(kind="inequality", statement="ddt(x) <= r*k/4")),
    "not strictly": ("fails", LOGISTIC, dict(kind="inequality", statement="ddt(x) < r*k/4")),
    "tangent": ("holds", LOGISTIC, dict(kind="inequality", statement="log(x) <= x - 1")),
    "narrow dip": ("fails", LOGISTIC, dict(kind="inequality", statement="(x - 7.123)^2 > 1e-12")),
    "contradiction": ("vacuous", LOGISTIC, dict(kind="inequality", statement="x < 0", when=["r > k", "k > r"])),
    # 2/(1 + exp(-1)) = 1.46211716
    "trajectory": ("holds", UNIT_LOGISTIC, dict(kind="trajectory", **RUN, values={"x": 1.462117}, tolerance=1e-6)),
    "wrong trajectory": ("fails", UNIT_LOGISTIC, dict(kind="trajectory", **RUN, values={"x": 1.4622}, tolerance=1e-6)),
    "rising": ("holds", UNIT_LOGISTIC, dict(kind="trajectory", **RUN | {"time": [0, 5]}, statement="ddt(x) > 0")),
    "lost in the error": ("undecided", UNIT_LOGISTIC, dict(kind="trajectory", **RUN | {"time": 90}, statement="x < 2")),
    "hopf at (1 + d)/(1 - d)": ("holds", ROSENZWEIG, dict(kind="hopf", set="base", vary="k", value=3, tolerance=1e-6)),
    "no hopf": ("fails", ROSENZWEIG, dict(kind="hopf", set="base", vary="k", value=3.1, tolerance=0.01)),
}
# fmt: on


@pytest.mark.parametrize("name", CASES)
def test_verdict(name):
    expected, model, claim = CASES[name]
    result = judge(model, **claim)
    assert result.verdict == expected, result.detail
    assert (result.recheck is not None) == (expected == "fails" and result.evidence == "exact")
    if result.recheck:
        exec(result.recheck, {})


def test_a_recheck_script_fails_once_the_claim_is_put_right():
    script = judge(DAMPED, kind="equilibrium", point={"x": "d/c", "y": "r/b"}).recheck
    mended = script.replace("point = [d/c, r/b]", "point = [d/c, r*(1 - d/(c*k))/b]")
    assert mended != script
    with pytest.raises(AssertionError):
        exec(mended, {})


def test_each_wrong_entry_is_named():
    result = judge(LOTKA, **CASES["transposed"][2])
    assert set(result.derived) == {"entry (1, 2)", "entry (2, 1)"}
    assert str(result.derived["entry (1, 2)"]) == "-b*x"


def test_the_counterexample_is_at_the_papers_values_where_it_can_be():
    result = judge(ROSENZWEIG, kind="unstable", point=CYCLING)
    assert result.counterexample == {"k": "2", "d": "1/2"}


def test_a_threshold_need_not_be_the_spectral_radius():
    radius = judge(SEIR, kind="reproduction", point=SEIR_FREE, value=SEIR_R0)
    square = judge(SEIR, kind="reproduction", point=SEIR_FREE, value=f"({SEIR_R0})^2")
    assert "It is the next-generation" in radius.detail
    assert square.verdict == "holds" and "It is not the spectral radius" in square.detail


def test_a_lyapunov_function_gives_attraction_only_where_it_falls():
    damped = judge(DAMPED, kind="lyapunov", point=COEXIST, function=DAMPED_V)
    centre = judge(LOTKA, kind="lyapunov", point=CENTRE, function=DAMPED_V)
    assert "attracts every positive start" in damped.detail
    assert centre.verdict == "holds" and "That gives stability" in centre.detail


@pytest.mark.parametrize(("step", "verdict"), [("x > 0", "holds"), ("x > 1", "undecided")])
def test_an_argument_holds_only_while_its_steps_do(step, verdict):
    claims = {"kind": "argument", "steps": ["c1"]}, {"kind": "inequality", "statement": step}
    result = ecoepi.check(paper(LOGISTIC, *claims), "c0", seconds=None)["c0"]
    assert (result.verdict, result.evidence) == (verdict, "argument" if step == "x > 0" else None)


def test_a_written_proof_cannot_save_a_false_claim():
    claims = {"kind": "bounded", "steps": ["c1"]}, {"kind": "inequality", "statement": "x > 0"}
    assert ecoepi.check(paper(GROWTH, *claims), seconds=None)["c0"].verdict == "fails"


def test_a_claim_out_of_time_is_undecided_and_the_next_is_still_judged(monkeypatch):
    def within(seconds, function, model, claim):
        if claim.id == "c0":
            raise TimeLimitError("stopped at the time limit")
        return function(model, claim)

    monkeypatch.setattr("ecoepi.verdicts.checking.within", within)
    results = ecoepi.check(paper(LOGISTIC, {"kind": "bounded"}, {"kind": "bounded"}))
    assert [result.verdict for result in results.values()] == ["undecided", "holds"]
    assert "time limit" in results["c0"].detail
