"""Where the equilibria are, and how many."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise, product

import sympy as sp

from ecoepi.kernel.calculus import with_real_kinks
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.rewriting import put
from ecoepi.kernel.scope import Obligation, Scope
from ecoepi.kernel.signs.numbers import Value
from ecoepi.kernel.statements import (
    FALSE,
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    TRUE,
    ZERO,
    Sign,
    Statement,
    defined,
    each,
    every,
    need,
    negated,
    one_of,
    renamed,
    some,
    symbols,
)
from ecoepi.kernel.theorems import Hypotheses, theorem

Vector = Sequence[sp.Expr]
Points = Sequence[Sequence[Value]]  # The coordinates that the claim leaves "positive".
MOST_COEFFICIENTS = 16


def rests(s: Setting) -> Obligation:
    return s.points.must(s.at_rest, "The point is an equilibrium.")


@theorem(proves="equilibrium")
def at_rest(s: Setting) -> Hypotheses:
    """An equilibrium is a point where the field is defined and zero."""
    need(not s.implicit, "the point needs formulas")
    domain = renamed(s.domain, s.stars)
    feasible = s.points.given(each(s.stars.values(), NONNEGATIVE))
    yield feasible.must(domain, "The field is defined at the point, where that is non-negative.")
    yield s.points.given(domain).must(
        each(s.residuals, ZERO), "Every equation is zero at the point."
    )


@theorem(refutes="equilibrium stable unstable global lyapunov reproduction")
def not_at_rest(s: Setting) -> Hypotheses:
    """A point where the field is defined, and not zero, is no equilibrium."""
    need(not s.implicit, "the point needs formulas")
    if s.claim.kind == "lyapunov":
        read = s.typed(s.claim.powers.get("function", ()), False)
        yield s.instances.must(every(read, s.readable([s.claim.function], False)), "V is defined.")
    moves = every(renamed(s.domain, s.stars), one_of(s.residuals, NONZERO))
    yield s.points.must(moves, "An equation is not zero at the point.")


@theorem(proves="equilibria")
def complete_list(s: Setting) -> Hypotheses:
    """A list is complete if it is so on each face: for each choice of populations present."""
    stars, known = s.stars.values(), listed(s)
    for present in product((False, True), repeat=len(stars)):
        here = [x for x, is_here in zip(s.stars, present, strict=True) if is_here]
        zeros = {s.stars[x]: sp.S.Zero for x in s.stars if x not in here}
        face = s.points.at(zeros).given(each((s.stars[x] for x in here), POSITIVE))
        names = ", ".join(x.name for x in here)
        yield face.must(
            known,
            f"Each equilibrium with just {names} present is listed."
            if here
            else "The origin is listed, or is no equilibrium.",
        )


@theorem(refutes="equilibria")
def unlisted_equilibrium(s: Setting) -> Hypotheses:
    """One non-negative equilibrium that is none of the listed points shows a list incomplete."""
    yield s.points.is_inside("The point is a non-negative equilibrium.")
    yield s.points.must(negated(listed(s)), "The point is none of those listed.")


def listed(s: Setting) -> Statement:
    """The stars are one of the claim's points."""
    matches = []
    for number, point in enumerate(s.claim.points):
        same = (
            Sign(s.stars[x], POSITIVE) if f is None else Sign(s.stars[x] - with_real_kinks(f), ZERO)
            for x, f in point.items()
        )
        matches.append(every(*same, s.typed(s.claim.powers.get(f"points {number}", ()), True)))
    own = {*s.constants} - {*s.model.parameters}
    need(
        not own & symbols(some(*matches)),
        'to list a line of equilibria, write its free coordinate as "positive"',
    )
    return some(*matches)


@theorem(proves="equilibrium")
def existence(s: Setting, points: Points) -> Hypotheses:
    """Such an equilibrium exists if we can name one."""
    need(s.counts and points, "no equilibrium is named")
    yield from at_least(s, s.matching, points)


@theorem(proves="count")
def exact_count(s: Setting, points: Points) -> Hypotheses:
    """There are just n equilibria if we can name n, and the equations leave room for no more."""
    need(s.counts and len(points) == s.claim.value, "the number of points is not the one claimed")
    yield from at_least(s, s.matching, points)
    if {*s.constants} <= {*s.fixed}:
        yield at_most(s, s.matching, len(points))
    else:
        named = (each(sp.Matrix(s.unknown) - sp.Matrix(point), ZERO) for point in points)
        yield s.matching.must(some(*named), "There is no other.")


@theorem(refutes="count")
def too_many(s: Setting, points: Points) -> Hypotheses:
    """A count is too low if we can name more equilibria."""
    need(s.counts and len(points) > int(s.claim.value or 0), "too few points are named")
    yield from at_least(s, s.matching, points)


@theorem(refutes="count equilibrium")
def too_few(s: Setting) -> Hypotheses:
    """A count is too high if elimination leaves room for fewer solutions."""
    claimed = 1 if s.claim.value is None else int(s.claim.value)
    need(s.counts and claimed > 0, "no equilibrium is claimed")
    # "It exists if x* < k" may assume that of a root which is not positive, or is not there.
    need(s.claim.kind == "count" or s.of_point == TRUE, "a condition is on an unknown coordinate")
    yield at_most(s, s.matching, claimed - 1)


@theorem(proves="equilibrium count")
def descartes(
    s: Setting, curve: Vector, coefficients: Vector, function: sp.Expr, marks: Vector = ()
) -> Hypotheses:
    """Let the equilibria lie on a curve, at the positive roots of a polynomial P(u). There are at
    least as many as P changes sign from zero over the marks to infinity, and at most as many as its
    coefficients do. The first variable's name stands for u, and the function gives u at a point."""
    u, count = s.variables[0], len(marks) + 1
    need(s.counts and s.claim.value in (None, count), "the number of marks does not fit")
    need(len(coefficients) <= MOST_COEFFICIENTS, "the polynomial is too long")
    need(not sp.Tuple(*curve).has(*s.variables[1:]), "the curve has more than one unknown")
    polynomial = sp.Add(*(c * u**n for n, c in enumerate(coefficients)))
    heights = [coefficients[0], *(put(polynomial, {u: m}) for m in marks), coefficients[-1]]
    alternate = each((a * b for a, b in pairwise(heights)), NEGATIVE)
    rising = each((b - a for a, b in pairwise([sp.S.Zero, *marks])), POSITIVE)
    yield s.parameters.must(
        every(defined(coefficients), rising, alternate),
        "P changes its sign as often as is claimed.",
    )
    is_root = every(Sign(u, POSITIVE), Sign(polynomial, ZERO))
    places = dict(zip(s.unknown, curve, strict=True))
    on_curve = s.parameters.at(s.coordinates).at(places).given(is_root)
    own = every(s.matching.conditions, Sign(s.at(function) - u, ZERO))
    yield s.parameters.given(is_root).must(defined(curve), "The curve is defined at each root.")
    yield on_curve.must(own, "Each positive root gives its own equilibrium.")
    if s.claim.kind == "count":
        yield s.matching.must(defined([s.at(function)]), "Each equilibrium gives a value of u.")
        there = each((star - f for star, f in places.items()), ZERO)
        at_its_root = s.matching.at({u: s.at(function)})
        yield at_its_root.must(every(is_root, there), "Each equilibrium gives a root.")
        runs = combinations(coefficients, count + 2)
        few = (one_of((a * b for a, b in pairwise(run)), NONNEGATIVE) for run in runs)
        yield s.parameters.must(every(*few), "The coefficients change sign no more often.")


def at_least(s: Setting, matching: Scope, points: Points) -> Hypotheses:
    """These points all match, and differ."""
    base = s.parameters.at(s.coordinates)
    scopes = [s.placed(base, dict(zip(s.unknown, point, strict=True))) for point in points]
    for here in scopes:
        yield here.must(matching.conditions, "The named point is such an equilibrium.")
    twins = [sp.Symbol(f"other {name}") for name in s.unknown]
    apart = one_of((u - v for u, v in zip(s.unknown, twins, strict=True)), NONZERO)
    for first, second in combinations(scopes, 2):
        both = first.at({twin: second.bound[x] for twin, x in zip(twins, s.unknown, strict=True)})
        yield both.must(apart, "Two named points differ.")


def at_most(s: Setting, matching: Scope, count: int) -> Obligation:
    says = f"The number of such equilibria is {f'at most {count}' if count else 'zero'}."
    return Obligation(matching, FALSE, says, count, tuple(s.unknown))
