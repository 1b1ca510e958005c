"""Small files aimed at poles, kinks, continua and the like, whose right verdicts are known."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import ecoepi
from ecoepi.kernel.meanings import Setting
from ecoepi.search.trials import suggestion

CASES = Path(__file__).parents[1] / "cases"
# No theorem of the kernel applies to these, so they may stay undecided. Nothing else may.
BEYOND_US = {
    "abs-kink bounded",
    "follower-pole global",
    *(f"kink-min {claim}" for claim in ("stable", "unstable", "global")),
    *(f"max-zero {claim}" for claim in ("r0", "r0-half")),
    "kink-max eig",
    "non-lipschitz positive",
    "root-of-zero eq",
}


def labelled(folder):
    for name, claims in json.loads((CASES / folder / "expected.json").read_text()).items():
        for claim, (verdict, *_) in claims.items():
            path = CASES / folder / f"{name}.toml"
            yield pytest.param(path, claim, verdict, id=f"{name} {claim}")


# One for each method of global dynamics. The benchmark takes them all.
METHODS = {
    "bees e5-exists",
    "chain top-dies",
    "chain without-top",
    "chemostat winner",
    "cholera persists",
    "leslie predator",
    "nonmonotone caution-helps",
    "nonmonotone no-cycle",
    "refuge cycles",
    "refuge no-cycle-false",
    "sick-predator hopf",
    "stages one",
    "strains loser",
    "treatment endemic",
    "treatment no-cycle",
    "tuberculosis dies-false",
    "tuberculosis endemic",
    "tuberculosis one",
    "tuberculosis well-posed",
    "virus no-response",
}
SAMPLE = [case for case in (*labelled("literature"), *labelled("papers")) if case.id in METHODS]


@pytest.mark.parametrize(
    ("path", "claim", "verdict"), [*labelled("wrong"), *labelled("easy"), *SAMPLE]
)
def test_the_verdict_is_right(path, claim, verdict):
    result = ecoepi.check(path, claim, seconds=None)[claim]
    allowed = {verdict, "undecided"} if f"{path.stem} {claim}" in BEYOND_US else {verdict}
    assert result.verdict in allowed, result.detail
    if result.recheck:
        exec(result.recheck, {})


def setting(name, claim):
    paper = ecoepi.load(CASES / "literature" / f"{name}.toml")
    return Setting(paper, paper.claim(claim))


@pytest.mark.parametrize(
    ("name", "claim", "agrees"), [("strains", "loser", True), ("tuberculosis", "dies-false", False)]
)
def test_sampling_takes_a_population_below_the_least_float_as_extinct(name, claim, agrees):
    assert suggestion(setting(name, claim)).agrees == agrees


def test_no_cycle_is_left_where_the_infection_clears_and_its_hosts_settle_at_a_root():
    # T ends at or below the root of s + rT(1 - T) - T, which is under 1/k. So I + V then falls.
    paper = ecoepi.loads("""
        model.parameters = ["s", "r", "k"]
        equations.T = "s + r*T*(1 - T) - T - k*T*V"
        equations.I = "k*T*V - I"
        equations.V = "I - V"
        claims = [{ id = "calm", kind = "no-cycle", when = "s*k^2 + (r - 1)*k < r" }]
    """)
    assert ecoepi.check(paper, seconds=None)["calm"].verdict == "holds"


def test_a_run_that_breaks_down_near_a_pole_is_not_held_against_the_claim():
    # Y'/Y is at most kp - d, so Y dies out. If I does too, their ratio tends to 0/0.
    paper = ecoepi.loads("""
        model.parameters = ["r", "K", "b", "c", "p", "m", "k", "d"]
        equations.S = "r*S*(1 - (S + I)/K) - b*S*I"
        equations.I = "b*S*I - c*I - p*I*Y/(m*Y + I)"
        equations.Y = "k*p*I*Y/(m*Y + I) - d*Y"
        claims = [{ id = "starves", kind = "limsup", left = "Y", right = "0", when = "k*p < d" }]
    """)
    assert suggestion(Setting(paper, paper.claim("starves"))).agrees


@pytest.mark.parametrize("claim", ["free-false", "local-false"])
def test_a_parameter_that_was_solved_for_is_rounded(claim):
    result = ecoepi.check(CASES / "literature" / "treatment.toml", claim, seconds=None)[claim]
    recruitment = Fraction(result.counterexample["A"])
    assert recruitment == Fraction(f"{float(recruitment):.6g}")
    exec(result.recheck, {})
