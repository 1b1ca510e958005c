"""Local bifurcations, and stability where an eigenvalue is on the imaginary axis.

A claim with a `value` says that the bifurcation occurs somewhere near it. Its `points` name that
place: the parameter, then the coordinates that have no formula.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from functools import lru_cache

import sympy as sp

from ecoepi.kernel.calculus import dot, radicands, smooth
from ecoepi.kernel.centres import Centre, Linearisation, Pair, Zero, no_pair
from ecoepi.kernel.matrices import determinant
from ecoepi.kernel.meanings import CROSSINGS, Setting
from ecoepi.kernel.rewriting import put
from ecoepi.kernel.scope import Obligation, Scope
from ecoepi.kernel.statements import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    TRUE,
    ZERO,
    Sign,
    Statement,
    defined,
    each,
    every,
    members,
    need,
    one_of,
    renamed,
    some,
)
from ecoepi.kernel.theorems import Hypotheses, theorem
from ecoepi.kernel.theorems.equilibria import Points, rests
from ecoepi.kernel.theorems.linearisation import (
    ALL_POSITIVE,
    ONE_NEGATIVE,
    has_jacobian,
    quantities,
)
from ecoepi.kernel.theorems.orthant import Vector, has_volume, stays_inside, walls

HOPF = ("hopf", "supercritical", "subcritical")
# For each type, those that rule it out.
RIVALS = {
    "fold": ("transcritical",),
    "transcritical": ("fold",),
    "forward": ("backward", "fold"),
    "backward": ("forward", "fold"),
    "hopf": (),
    "supercritical": ("subcritical",),
    "subcritical": ("supercritical",),
}


@lru_cache(maxsize=32)
def centre(s: Setting, pair: bool, pivot: sp.Symbol, cooperative: tuple[sp.Expr, ...]) -> Centre:
    return (Pair if pair else Zero)(s, pivot, cooperative)


def analytic(s: Setting) -> Statement:
    """The field is analytic all round the point, in the state and in the parameter."""
    names = [*s.variables, *filter(None, [s.claim.vary])]
    formulas = [*s.field, *s.equations]
    bases = each(radicands(s.powers, formulas, names), POSITIVE)
    return renamed(every(s.domain, bases, smooth(formulas, names)), s.stars)


@theorem(proves="bifurcation")
def normal_form(
    s: Setting, pivot: sp.Symbol, cooperative: Vector = (), points: Points = ()
) -> Hypotheses:
    """An equilibrium undergoes the bifurcation if it meets the `conditions` of that type."""
    if s.claim.value is not None:
        s = yield from _named(s, points)
    yield from occurs(s, s.claim.type, pivot, cooperative)


def _named(s: Setting, points: Points) -> Generator[Obligation, None, Setting]:
    need({*s.constants} - {*s.fixed} == {s.claim.vary}, "near a value, nothing else may be free")
    (point,) = points
    need(
        not any(isinstance(x, sp.Expr) and x.has(s.claim.vary) for x in point),
        "the named point is not given by numbers",
    )
    here = s.unpinned.pinned(dict(zip([s.claim.vary, *s.unknown], point, strict=True)))
    yield here.points.is_inside("The named point is the claim's, and is near the value.")
    return here


def occurs(s: Setting, kind: str, pivot: sp.Symbol, cooperative: Vector) -> Hypotheses:
    c = centre(s.unpinned, kind in HOPF, pivot, (*cooperative,))
    yield from (rests(s), *_keeps_its_set_nearby(s))
    yield s.points.must(analytic(s), "The field is analytic near the point.")
    scope = s.points.given(s.at_rest)
    yield scope.must(Sign(c.threshold, ZERO), "An eigenvalue is on the imaginary axis.")
    for says, statement in conditions(c, kind).items():
        yield from (scope.must(part, says) for part in members(statement))


def conditions(c: Centre, kind: str) -> dict[str, Statement]:
    """What makes a point at the threshold a bifurcation of this type.

    Hopf's theorem needs a pair that crosses the axis, and the first Lyapunov coefficient gives its
    direction. At a zero eigenvalue, g = 0 is a parabola (Sotomayor) or, by Morse's lemma, two
    curves that cross. If one of these is x = 0, then x' is about x (g_xp p + g_xx x/2)/(wv), so the
    other has x > 0 on the stable side just if g_xx wv > 0 (Castillo-Chavez and Song)."""
    left = kind in ("forward", "backward")
    found = {f"The other eigenvalues are {'left of' if left else 'off'} the axis.": c.simple(left)}
    side = NEGATIVE if kind in ("forward", "supercritical") else POSITIVE
    if isinstance(c, Pair):
        found["The pair crosses the axis at a speed other than zero."] = Sign(c.speed, NONZERO)
        if kind != "hopf":
            found["The first Lyapunov coefficient has that sign."] = Sign(c.lyapunov, side)
        return found
    assert isinstance(c, Zero)
    if kind == "fold":
        found["The parameter moves the field off the range of J."] = Sign(c.g_p, NONZERO)
    else:
        found["Two branches cross."] = every(Sign(c.g_p, ZERO), c.crossing)
    if not left:
        return found | {"The quadratic term is not zero.": Sign(c.g_xx, NONZERO)}
    found["The other branch enters the orthant."] = _enters(c)
    # With the other eigenvalues on the left, wv has the sign of the pivot's principal minor of -J.
    rows = [row for row in c.own if row != c.row]
    found["The quadratic term has that sign."] = Sign(
        c.g_xx * determinant(-c.matrix[rows, rows]), side
    )
    return found


def _enters(c: Zero) -> Statement:
    """For all values of the parameter, the point stays on its face. Along the other branch each
    absent population grows with the pivot, or stays absent."""
    s = c.s
    lift = sp.Matrix([s.dependent.get(x, x) for x in s.variables]).jacobian(c.names) * c.v
    absent = {x: v for x, v in zip(s.variables, lift, strict=True) if x not in s.support}
    need(c.pivot in absent, "a direction needs a point at which the invader is absent")
    still = [x for x, v in absent.items() if s.points.vanishes(v)]
    for face in (absent, still):
        there = s.parameters.freed(s.claim.vary).at(dict.fromkeys(face, sp.S.Zero))
        need(all(there.vanishes(s.ddt(x)) for x in face), "solutions leave the point's face")
    slopes = sp.Matrix(
        len(s.equations), len(s.support), lambda i, j: s.equations[i].diff(s.support[j])
    )
    meets_the_set = Sign(determinant(slopes * slopes.T), NONZERO)
    return every(meets_the_set, each((v for x, v in absent.items() if x not in still), POSITIVE))


def _keeps_its_equations(s: Setting) -> None:
    on_the_set = s.parameters.freed(s.claim.vary).at(s.dependent)
    need(all(on_the_set.vanishes(s.ddt(f)) for f in s.equations), "solutions leave the model's set")


def _keeps_its_set_nearby(s: Setting) -> Hypotheses:
    """For all values of the parameter, solutions keep the equations of the model's set. If the
    point is on a wall, solutions beyond it move towards it, so no equilibrium or cycle is there."""
    _keeps_its_equations(s)
    other = {s.claim.vary: sp.Symbol("another value")}
    for wall in (w for w in walls(s) if w not in s.equations and -w not in s.equations):
        states = every(each(s.variables, NONNEGATIVE), each(s.equations, ZERO), s.domain)
        beyond = every(states, Sign(wall, NEGATIVE), Sign(s.claim.vary, s.range_of(s.claim.vary)))
        scope = s.points.given(Sign(s.at(wall), NONPOSITIVE), renamed(beyond, other))
        yield scope.must(renamed(Sign(s.ddt(wall), POSITIVE), other), "The wall draws them back.")


@theorem(refutes="bifurcation")
def no_critical_eigenvalue(s: Setting) -> Hypotheses:
    """There is no bifurcation where no point that could be meant is an equilibrium with the
    eigenvalues that it needs."""
    s = s if s.claim.value is None else s.unpinned
    yield _meant(s).must(regular(s), "The point lacks the eigenvalues that the bifurcation needs.")


def _meant(s: Setting) -> Scope:
    """The points that match the claim's, with the ends of a branch that a condition picks out. At a
    crossing, that includes their limits on the faces."""
    plain = (c for c in members(s.of_point) if isinstance(c, Sign) and defined([c.formula]) == TRUE)
    stated = (Sign(c.formula, c.signs | ZERO) for c in plain)
    if s.claim.type not in CROSSINGS:
        return s.candidates.given(*stated)
    closed = every(each(s.stars.values(), NONNEGATIVE), *stated)
    return s.parameters.at(s.coordinates).given(closed, *[s.at_rest] * s.implicit)


def regular(s: Setting) -> Statement:
    """The point is no equilibrium, or has no imaginary pair (for Hopf) or no zero eigenvalue."""
    _keeps_its_equations(s)
    linear = Linearisation(s.unpinned, limits=s.implicit and s.claim.type in CROSSINGS)
    monics = map(linear.monic, linear.parts)
    tests = (no_pair(m) if s.claim.type in HOPF else Sign(m[-1], NONZERO) for m in monics)
    moving = (
        residual for residual in s.residuals if not (s.implicit or s.points.vanishes(residual))
    )
    return every(analytic(s), some(one_of(moving, NONZERO), every(*tests)))


@theorem(refutes="bifurcation")
def another_type(
    s: Setting, by: str, pivot: sp.Symbol, cooperative: Vector = (), points: Points = ()
) -> Hypotheses:
    """A bifurcation has only one type. Near a value, there must be no second candidate."""
    need(by in RIVALS[s.claim.type], "that type does not rule out the claimed one")
    if s.claim.value is not None:
        counted = (s.claim.vary, *s.unknown)
        yield Obligation(_meant(s.unpinned), regular(s), "No other point is critical.", 1, counted)
        s = yield from _named(s, points)
    yield from occurs(s, by, pivot, cooperative)


@theorem(proves="stable", refutes="unstable")
def attracting_centre(
    s: Setting, by: str, pivot: sp.Symbol, cooperative: Vector = ()
) -> Hypotheses:
    """Let the other eigenvalues be on the left. A point with an imaginary pair is asymptotically
    stable if the first Lyapunov coefficient is negative. At a zero eigenvalue, let u be w times the
    displacement, and y its stable part. If u cannot be negative and g_xx < 0, then u + K|y|² is a
    Lyapunov function for large K."""
    c, scope = yield from _at_the_threshold(s, by, pivot, cooperative)
    yield _off(s, c).must(each(quantities(s, cooperative), POSITIVE), ALL_POSITIVE)
    if isinstance(c, Zero):
        yield from stays_inside(s)
        signs = (
            Sign(w, ZERO if x in s.support else NONNEGATIVE)
            for x, w in zip(c.names, c.w, strict=True)
        )
        yield scope.must(every(*signs), "Non-negative states lie on one side of the point.")
    yield scope.must(Sign(leading_term(c), NEGATIVE), "The centre manifold attracts.")


@theorem(proves="unstable", refutes="stable")
def repelling_centre(
    s: Setting,
    by: str,
    pivot: sp.Symbol,
    cooperative: Vector = (),
    state: Vector = (),
    states: Sequence[Vector] = (),
) -> Hypotheses:
    """Likewise the point is unstable if that coefficient is positive; or if u has the sign of g_xx
    at one of the `states`, and so on the way there, by Chetaev's function |u| - K|y|²."""
    c, scope = yield from _at_the_threshold(s, by, pivot, cooperative)
    yield from has_volume(s, state)
    yield _off(s, c).must(one_of(quantities(s, cooperative), NEGATIVE), ONE_NEGATIVE)
    if isinstance(c, Zero):
        ways = []
        for there in (dict(zip(s.variables, values, strict=True)) for values in states):
            u = dot(c.w, (there[x] - s.stars[x] for x in c.names))
            inside = (Sign(put(wall.formula, there), wall.signs) for wall in s.within)
            ways.append(
                every(each(there.values(), NONNEGATIVE), *inside, Sign(u * c.g_xx, POSITIVE))
            )
        yield scope.must(some(*ways), "The centre manifold repels on an allowed side.")
    else:
        yield scope.must(Sign(leading_term(c), POSITIVE), "The centre manifold repels.")


def leading_term(c: Centre) -> sp.Expr:
    assert isinstance(c, Zero | Pair)
    return c.g_xx if isinstance(c, Zero) else c.lyapunov


def _off(s: Setting, c: Centre) -> Scope:
    return s.points.given(s.at_rest, Sign(c.threshold, NONZERO))


def _at_the_threshold(
    s: Setting, by: str, pivot: sp.Symbol, cooperative: Vector
) -> Generator[Obligation, None, tuple[Centre, Scope]]:
    need(by in ("zero", "pair"), "no such eigenvalue is known")
    c = centre(s.unpinned, by == "pair", pivot, (*cooperative,))
    yield from (rests(s), *has_jacobian(s, cooperative))
    scope = s.points.given(s.at_rest, Sign(c.threshold, ZERO))
    yield scope.must(analytic(s), "The field is analytic near the point.")
    yield scope.must(c.simple(True), "The other eigenvalues are left of the axis.")
    return c, scope
