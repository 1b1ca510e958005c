"""Solutions stay in a region, stay bounded, or leave along a straight line."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from ecoepi.kernel.calculus import continuous, dot, lipschitz, off_the_edge, radicands, roots
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.scope import Scope
from ecoepi.kernel.statements import (
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    TRUE,
    ZERO,
    Sign,
    Signs,
    Statement,
    each,
    every,
    members,
    need,
    one_of,
    some,
)
from ecoepi.kernel.theorems import Hypotheses, theorem
from ecoepi.kernel.theorems.equilibria import rests

Vector = Sequence[sp.Expr]
Records = Sequence[Mapping[str, Any]]
DISTANCE = sp.Symbol("distance along the line")


def walls(s: Setting) -> list[sp.Expr]:
    """The closure of the model's set is where these are all non-negative. It must be convex."""
    convex = all(s.is_linear(w.formula) and w.signs != NONZERO for w in s.within)
    need(convex, "the model's set is not given by flat walls")
    return [side * w.formula for w in s.within for side in (1, -1) if -side not in w.signs]


def stays_inside(s: Setting, traps: Vector = ()) -> Hypotheses:
    """Nagumo's condition, for the orthant, the model's set and the region where each trap is
    non-negative. The field must be Lipschitz, except where it points strictly inwards, or in a
    variable under a root of its own, which cannot turn negative anyway. Where the field is not
    defined, a solution ends. Along the edge of its domain one could slip past a wall."""
    orthant = s.context.given(each(s.variables, NONNEGATIVE), s.domain)
    states = s.states(NONNEGATIVE).given(s.domain, each(traps, NONNEGATIVE))
    steep = roots(s.field, s.variables)
    others = each((power.base for power in steep if power.base not in s.variables), POSITIVE)
    inside = off_the_edge(s.powers, s.variables)
    steady = continuous(s.field, [*s.variables, *s.time])
    for x, rate in zip(s.variables, s.field, strict=True):
        inwards = every(steady, others, inside, Sign(rate, NONNEGATIVE))
        face = (orthant if steep else states).at({x: sp.S.Zero})
        yield face.must(inwards, f"Where {x} = 0 the field points inwards.")
    for wall in (*walls(s), *traps):
        need(s.is_linear(wall), "a wall of the region is not flat")
        if not orthant.vanishes(rate := s.ddt(wall)):
            strictly = every(steady, Sign(rate, POSITIVE))
            barely = every(steady, lipschitz(s.field, s.variables), inside, Sign(rate, NONNEGATIVE))
            inwards = some(strictly, barely) if steep or inside != TRUE else barely
            yield states.given(Sign(wall, ZERO)).must(inwards, "Solutions do not cross this wall.")


def keeps_its_set(s: Setting) -> Hypotheses:
    """Stability within a set means something only if solutions stay in it."""
    if s.within:
        yield from stays_inside(s)


def has_volume(s: Setting, state: Vector) -> Hypotheses:
    """The model's set is convex, so one inner state gives it volume near each of its states."""
    if walls(s):
        inner = (Sign(w.formula, w.signs if w.signs == ZERO else w.signs - ZERO) for w in s.within)
        there = s.context.at(dict(zip(s.variables, state, strict=True)))
        yield there.must(every(each(s.variables, POSITIVE), *inner), "The set has an inner state.")


def open_region(s: Setting) -> Statement:
    """The state meets the claim's conditions on starts, and so does each state near it."""
    stated = members(s.stated_region)
    signs = [part for part in stated if isinstance(part, Sign)]
    need(len(signs) == len(stated), "we cannot follow the conditions on the starts")
    strict = (Sign(sign.formula, sign.signs - ZERO) for sign in signs)
    return every(*strict, continuous([sign.formula for sign in signs], s.variables))


def stays_positive(s: Setting) -> Hypotheses:
    """A positive solution cannot reach a face in finite time, if the field is Lipschitz there."""
    yield from stays_inside(s)
    states = s.states(NONNEGATIVE).given(s.domain)
    yield states.must(lipschitz(s.field, s.variables), "The field is Lipschitz.")


def unique_solutions(s: Setting) -> Hypotheses:
    """A field without roots is Lipschitz wherever it is defined."""
    if roots(s.field, s.variables):
        yield from stays_positive(s)


def trapped(s: Setting, starts: Scope, traps: Vector) -> Hypotheses:
    """Solutions from these starts stay non-negative, and keep each trap non-negative."""
    if traps:
        yield starts.must(each(traps, NONNEGATIVE), "The starts lie in the trapping region.")
    yield from stays_inside(s, traps)


@theorem(proves="positive")
def nagumo(s: Setting, traps: Vector = ()) -> Hypotheses:
    """Solutions stay non-negative if the field is Lipschitz, and points inwards on every face."""
    for x in s.variables:
        others = each((y for y in s.variables if y != x), POSITIVE)
        face = s.points.at({x: sp.S.Zero}).given(others)
        yield face.must(s.domain, f"The field is defined where {x} = 0.")
    yield from trapped(s, s.instances, traps)


@theorem(refutes="positive well-posed")
def outward_face(s: Setting, state: Vector = ()) -> Hypotheses:
    """A solution turns negative where a variable is zero and its rate is negative, and so do those
    from the positive starts nearby."""
    if s.stated_region != TRUE:
        yield from has_volume(s, state)
        yield s.instances.must(open_region(s), "All starts near this one are allowed too.")
    bases = radicands(s.powers, s.field, [*s.variables, *s.time])
    inside = each((base for base in bases if base not in s.time), POSITIVE)
    regular = every(s.domain, inside, continuous(s.field, [*s.variables, *s.time]))
    pairs = zip(s.variables, s.field, strict=True)
    exits = (every(Sign(x, ZERO), Sign(rate, NEGATIVE)) for x, rate in pairs)
    yield s.instances.must(regular, "The field is continuous all round the state.")
    yield s.instances.must(every(each(s.time, ZERO), some(*exits)), "On a face it points outwards.")


@theorem(proves="bounded")
def bounded_totals(s: Setting, totals: Records, traps: Vector = ()) -> Hypotheses:
    """Solutions that stay non-negative are bounded if each variable is in a total W, with positive
    weights, that cannot rise for ever. Either W does not rise when it is large; or dW/dt is then at
    most a sum of polynomials, one in each variable, whose leading coefficients are negative, and
    the bound does not depend on the start. The coefficients may use variables of earlier totals."""
    yield from trapped(s, s.instances, traps)
    yield from bounds(s, s.states(NONNEGATIVE).given(each(traps, NONNEGATIVE)), totals)


@theorem(proves="well-posed")
def picard_lindelof(s: Setting, totals: Records) -> Hypotheses:
    """If the field is Lipschitz at all non-negative states, each start has one solution. If that
    stays non-negative and bounded, it exists for all later times."""
    exists = every(s.domain, continuous(s.field, s.time))
    yield s.states(NONNEGATIVE).must(exists, "The field is defined at all non-negative states.")
    yield from stays_positive(s)
    yield from bounds(s, s.states(NONNEGATIVE), totals)


def bounds(s: Setting, states: Scope, totals: Records) -> Hypotheses:
    unbounded = list(s.variables)
    for total in totals:
        yield from bound(s, states, unbounded, **total)
        unbounded = [x for x in unbounded if total["weights"][s.variables.index(x)] == 0]
    need(not unbounded, "a variable is in no total")


def bound(
    s: Setting,
    states: Scope,
    unbounded: Vector,
    weights: Vector,
    ceilings: Sequence[Vector] | None = None,
    level: sp.Expr | None = None,
) -> Hypotheses:
    used = {x: weight for x, weight in zip(s.variables, weights, strict=True) if weight != 0}
    size = sp.Add(*(weight * x for x, weight in used.items()))
    slack, new, large = -s.ddt(size), [x for x in unbounded if x in used], states.given(s.domain)
    yield s.context.must(each(used.values(), POSITIVE), "The weights are positive.")
    for x, ceiling in () if ceilings is None else zip(new, ceilings, strict=True):
        need(len(ceiling) > 1 and not sp.Tuple(*ceiling).has(*unbounded), "this is no ceiling")
        falls = every(continuous(ceiling, s.variables), Sign(ceiling[-1], NEGATIVE))
        anywhere = s.context.given(each(s.variables, NONNEGATIVE))
        yield anywhere.must(falls, f"The ceiling in {x} has a negative leading coefficient.")
        slack += sp.Add(*(c * x**n for n, c in enumerate(ceiling)))
    if level is not None:
        yield s.context.must(Sign(level, POSITIVE), "The level is positive.")
        large = large.given(Sign(size - level, POSITIVE))
    yield large.must(Sign(slack, NONNEGATIVE), "dW/dt is at most its ceiling.")


@theorem(refutes="bounded global")
def endless_growth(s: Setting, traps: Vector, function: sp.Expr, level: sp.Expr) -> Hypotheses:
    """A solution is unbounded if it stays where a total grows at least at a positive level."""
    need(s.is_linear(function), "the total is not linear")
    yield s.instances.must(each(s.time, ZERO), "The solution starts at time zero.")
    yield from trapped(s, s.instances, traps)
    region = s.states(NONNEGATIVE).given(each(traps, NONNEGATIVE))
    grows = every(Sign(level, POSITIVE), Sign(s.ddt(function) - level, NONNEGATIVE))
    regular = every(s.domain, continuous([*s.field, function], [*s.variables, *s.time]))
    yield region.must(every(regular, grows), "The total grows.")


@theorem(proves="unstable")
def departure(s: Setting, direction: Vector, reach: sp.Expr) -> Hypotheses:
    """An equilibrium is unstable if solutions leave it along a straight line."""
    yield rests(s)
    yield from _near_the_point(s, direction, reach, POSITIVE)


@theorem(refutes="stable")
def no_return(s: Setting, direction: Vector, reach: sp.Expr) -> Hypotheses:
    """A point is not asymptotically stable if, on a line from it, states rest or move away."""
    yield from _near_the_point(s, direction, reach, NONNEGATIVE)


def _near_the_point(s: Setting, direction: Vector, reach: sp.Expr, signs: Signs) -> Hypotheses:
    yield s.points.must(
        every(Sign(reach, POSITIVE), one_of(direction, NONZERO)),
        "The direction and the reach give a segment.",
    )
    line = {x: s.stars[x] + DISTANCE * v for x, v in zip(s.variables, direction, strict=True)}
    scope = s.points.at(line).given(each([DISTANCE, reach - DISTANCE], POSITIVE))
    allowed = every(each(s.variables, NONNEGATIVE), *s.within, s.domain)
    yield scope.must(
        every(allowed, continuous(s.field, s.variables)), "The segment's states are allowed."
    )
    yield scope.must(
        runs_along(s, direction, signs), "The field points along the segment, and not back."
    )


def runs_along(s: Setting, direction: Vector, signs: Signs) -> Statement:
    speed, length = dot(s.field, direction), dot(direction, direction)
    across = (dot((length, -speed), pair) for pair in zip(s.field, direction, strict=True))
    return every(each(across, ZERO), Sign(speed, signs))
