"""Functions that never rise along solutions, or that never change."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from ecoepi.kernel.calculus import continuous, off_the_edge, smooth
from ecoepi.kernel.matrices import determinant, leading_minors
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.rewriting import put
from ecoepi.kernel.scope import Scope
from ecoepi.kernel.statements import (
    NEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    TRUE,
    ZERO,
    Sign,
    Statement,
    each,
    every,
    need,
    one_of,
    some,
)
from ecoepi.kernel.theorems import Hypotheses, theorem
from ecoepi.kernel.theorems.equilibria import rests
from ecoepi.kernel.theorems.orthant import (
    Vector,
    has_volume,
    open_region,
    stays_inside,
    stays_positive,
)


def claimed_function(s: Setting) -> tuple[sp.Expr, Statement]:
    """The claim's function, and where it is defined and smooth."""
    function, readable = s.reading(s.claim.function, False)
    typed = s.claim.powers.get("function", ())
    near = off_the_edge([s.power(power, False) for power in typed], s.variables)
    return function, every(readable, s.typed(typed, False), near, smooth([function], s.variables))


@theorem(proves="lyapunov")
def lyapunov_function(s: Setting, weights: Vector = ()) -> Hypotheses:
    """The function is smooth, has a strict minimum at the equilibrium, and never rises."""
    yield s.points.must(each(weights, POSITIVE), "The weights are positive.")
    chosen = dict(zip(s.claim.weights, weights, strict=True))
    function, is_smooth = claimed_function(s)
    yield from _falls_to_the_point(s, s.points.at(chosen), function, is_smooth, s.region)


@theorem(refutes="unstable")
def lyapunov_stability(s: Setting, function: sp.Expr, state: Vector = ()) -> Hypotheses:
    """An equilibrium is stable if a function has a strict minimum there, and never rises. That is
    shown at positive states, and follows on the faces if positive states come near them."""
    yield from (*stays_inside(s), *has_volume(s, state))
    near = every(s.inside, continuous(s.field, s.variables))
    yield s.points.at(s.stars).must(near, "The field is continuous near the point.")
    yield from _falls_to_the_point(
        s, s.points, function, smooth([function], s.variables), every(*s.within)
    )


def _falls_to_the_point(
    s: Setting, points: Scope, function: sp.Expr, is_smooth: Statement, region: Statement
) -> Hypotheses:
    yield rests(s)
    points = points.given(s.at_rest)
    states = points.given(each(s.variables, POSITIVE))
    yield points.at(s.stars).must(is_smooth, "The function is smooth at the point.")
    yield states.given(region).must(is_smooth, "The function is smooth at positive states.")
    test = second_derivative_test(s, points, function)
    if test is not None:
        yield points.at(s.stars).must(test, "The function has a strict minimum at the point.")
    else:
        outwards = sp.Add(*((x - star) * function.diff(x) for x, star in s.stars.items()))
        need(len(s.support) == len(s.variables), "a flat minimum needs a positive point")
        elsewhere = states.given(one_of((x - star for x, star in s.stars.items()), NONZERO))
        yield elsewhere.must(
            every(is_smooth, Sign(outwards, POSITIVE)),
            "The function rises along each ray from the point.",
        )
    falls = Sign(s.ddt(function), NONPOSITIVE)
    yield states.given(region, s.domain).must(falls, "The function never rises along a solution.")


def second_derivative_test(s: Setting, points: Scope, function: sp.Expr) -> Statement | None:
    """A variable that is zero can only increase. None if the minimum is flat."""
    here = points.at(s.stars)
    level = [x for x in s.variables if x in s.support or here.vanishes(function.diff(x))]
    slopes = (Sign(function.diff(x), ZERO if x in level else POSITIVE) for x in s.variables)
    minors = leading_minors(sp.hessian(function, level)) if level else []
    return None if any(map(here.vanishes, minors)) else every(*slopes, each(minors, POSITIVE))


@theorem(refutes="lyapunov")
def no_minimum(s: Setting) -> Hypotheses:
    """A function has no strict minimum where it slopes or curves downwards in a direction that is
    allowed, nor if it does not depend on some variable."""
    need(not s.within, "not every direction is allowed within the model's set")
    function, is_smooth = claimed_function(s)
    here = s.points.at(s.stars)
    if s.stated_region != TRUE:
        yield here.must(open_region(s), "All states near the point are allowed.")
    yield here.must(every(is_smooth, s.inside), "The function is smooth at the point.")
    yield here.must(
        some(*ways_down(s, function).values()), "The function has no strict minimum there."
    )


def ways_down(s: Setting, function: sp.Expr) -> dict[tuple[str, tuple[sp.Symbol, ...]], Statement]:
    """Each way to have no strict minimum, by its name and the variables concerned."""
    ways: dict[tuple[str, tuple[sp.Symbol, ...]], Statement] = {}
    for x in s.variables:
        slope = function.diff(x)
        if slope == 0:
            ways["flat", (x,)] = TRUE
        ways["slope", (x,)] = Sign(slope, NONZERO if x in s.support else NEGATIVE)
        ways["curve", (x,)] = every(Sign(slope, ZERO), Sign(slope.diff(x), NEGATIVE))
    for size in range(2, len(s.support) + 1):
        first = tuple(s.support[:size])
        ways["curve", first] = Sign(determinant(sp.hessian(function, first)), NEGATIVE)
    return ways


@theorem(refutes="lyapunov")
def rising_function(s: Setting) -> Hypotheses:
    """A function that rises at one state is no Lyapunov function."""
    function, is_smooth = claimed_function(s)
    rises = every(is_smooth, s.inside, Sign(s.ddt(function), POSITIVE))
    yield s.instances.must(rises, "The function rises at the state.")


@theorem(refutes="lyapunov")
def farkas(s: Setting, states: Sequence[Vector], shares: Vector) -> Hypotheses:
    """If each weighted term of a function rises on average over some states, then whatever the
    positive weights, the function rises at one of them."""
    (function, is_smooth), weights = claimed_function(s), s.claim.weights
    terms = [function.diff(weight) for weight in weights]
    is_linear = weights and function.is_polynomial(*weights) and not sp.Tuple(*terms).has(*weights)
    need(is_linear, "the function is not linear in its weights")
    rates = [s.ddt(term) for term in (*terms, put(function, dict.fromkeys(weights, sp.S.Zero)))]
    places = [dict(zip(s.variables, state, strict=True)) for state in states]
    allowed = every(each(s.variables, POSITIVE), s.region, s.inside, is_smooth)
    for place in places:
        yield s.points.at(place).must(allowed, "The state is one of those claimed.")
    totals = [
        sp.Add(*(share * put(rate, place) for share, place in zip(shares, places, strict=True)))
        for rate in rates
    ]
    rise = every(
        each(shares, POSITIVE), each((-t for t in totals), NONPOSITIVE), one_of(totals, POSITIVE)
    )
    yield s.points.must(rise, "No term falls on average, and one rises.")


@theorem(refutes="stable global")
def conserved_quantity(s: Setting, function: sp.Expr, state: Vector) -> Hypotheses:
    """If an analytic function is conserved and not constant, starts on its other levels never
    reach the point, and some of them lie as near to it as we like."""
    need(not s.within and s.stated_region == TRUE, "the starts may all be on one level")
    yield from stays_positive(s)
    yield s.states().must(smooth([function], s.variables), "The function is smooth.")
    yield s.points.at(s.stars).must(
        continuous([function], s.variables), "The function is continuous at the point."
    )
    yield s.states().must(
        every(s.domain, Sign(s.ddt(function), ZERO)), "The function is conserved."
    )
    slopes = one_of((function.diff(x) for x in s.variables), NONZERO)
    somewhere = s.points.at(dict(zip(s.variables, state, strict=True)))
    yield somewhere.must(
        every(each(s.variables, POSITIVE), slopes), "The function is not constant."
    )
