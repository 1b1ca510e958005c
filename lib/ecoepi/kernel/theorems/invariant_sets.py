"""Steps that narrow down a compact invariant set. Each adds a fact to what is known of it."""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping
from typing import TypeAlias

import sympy as sp

from ecoepi.kernel.calculus import slope, slopes, smooth
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.rewriting import put
from ecoepi.kernel.scope import Obligation, Scope
from ecoepi.kernel.statements import (
    FALSE,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Sign,
    Statement,
    each,
    every,
    members,
    need,
    one_of,
    symbols,
)
from ecoepi.kernel.theorems.orthant import Records, Vector

Step: TypeAlias = Generator[Obligation, None, Statement]


def followed(s: Setting, facts: Scope, steps: Records) -> Generator[Obligation, None, Scope]:
    for step in steps:
        data = dict(step)
        fact = yield from STEPS[data.pop("by")](s, facts, **data)
        facts = facts.given(fact)
    return facts


def at_the_point(s: Setting) -> Statement:
    return each((x - star for x, star in s.stars.items()), ZERO)


def invariance(s: Setting, facts: Scope, function: sp.Expr) -> Step:
    """A function that is zero on the set has a time derivative of zero there."""
    zero = every(smooth([function], s.variables), Sign(function, ZERO))
    yield facts.must(zero, "This function is zero on the set, and so is its derivative.")
    return each([function, s.ddt(function)], ZERO)


def comparison(s: Setting, facts: Scope, functions: Vector, rate: sp.Expr | None = None) -> Step:
    """The largest of some functions is at rest where it is largest on the set. If it falls
    whenever it is positive, all are at most zero there. A `rate` is a bound on all their rates."""
    yield facts.must(smooth(functions, s.variables), "The compared functions are smooth.")
    for function in functions:
        leads = every(
            Sign(function, POSITIVE), each((function - f for f in functions), NONNEGATIVE)
        )
        speed = s.ddt(function)
        if rate is not None:
            yield facts.must(
                Sign(rate - speed, NONNEGATIVE), "A compared function has at most the given rate."
            )
        falls = Sign(speed if rate is None else rate, NEGATIVE)
        yield facts.given(leads).must(
            falls, "A compared function falls when it is largest and positive."
        )
    return each(functions, NONPOSITIVE)


def lasalle(s: Setting, facts: Scope, function: sp.Expr, steps: Records = ()) -> Step:
    """If V never rises on the set, each solution in it comes from and goes to where V is level. If
    V is zero on the invariant sets there, it is zero throughout, and the set is one of those."""
    rate = s.ddt(function)
    falls = every(smooth([function], s.variables), Sign(rate, NONPOSITIVE))
    yield facts.must(falls, "V is smooth, and never rises.")
    level = yield from followed(s, facts.given(Sign(rate, NONNEGATIVE)), steps)
    yield level.must(Sign(function, ZERO), "V is zero on the invariant sets where it is level.")
    return level.conditions


def dulac(s: Setting, facts: Scope, plane: Vector, function: sp.Expr, state: Vector = ()) -> Step:
    """In a convex part of a plane, let the divergence of exp(function) times the field be negative
    almost everywhere. Then there is no periodic orbit and no loop. If there is no equilibrium but
    the state, the set is that state, or is empty (Poincaré and Bendixson). Variables that only
    follow those of the plane are projected away, and nothing is concluded of them."""
    flat, (x, y), matrix = on_a_plane(s, plane)
    followers = [z for z in s.variables if z not in (x, y, *flat)]
    kept = [n for n, place in enumerate(plane) if not place.has(*followers)]
    need(not function.has(*flat, *followers), "the function is not one on the plane")
    yield facts.must(each((z - f for z, f in flat.items()), ZERO), "The set lies in a plane.")
    known = members(facts.conditions)
    convex = (part for part in known if symbols(part).isdisjoint(s.variables) or _is_flat(s, part))
    region = Scope(facts.bound).given(*convex).at(flat)
    yield region.must(
        every(s.differentiable, smooth([function], s.variables)),
        "The field and Dulac's factor are smooth there.",
    )
    spread = put(matrix.trace() + s.ddt(function), flat)
    tilts = {z: slope(spread, z) for z in (x, y)}
    changes = one_of([spread, *(d for z, f in tilts.items() for d in (f, slope(f, z)))], NONZERO)
    yield region.must(
        every(Sign(spread, NONPOSITIVE), changes), "The divergence is negative, but on curves."
    )
    only = each((s.variables[n] - state[n] for n in kept), ZERO) if state else FALSE
    at_rest = facts.given(each((s.field[n] for n in kept), ZERO))
    yield at_rest.must(only, "The set has no other equilibrium.")
    return only


def on_a_plane(
    s: Setting, plane: Vector
) -> tuple[dict[sp.Symbol, sp.Expr], list[sp.Symbol], sp.Matrix]:
    """`plane` has each variable as a linear function of two of them, and of any that follow these.
    We return those functions for the other variables, the two, and the Jacobian on the plane."""
    flat = {x: f for x, f in zip(s.variables, plane, strict=True) if f != x}
    free = leaders({x: put(s.ddt(x), flat) for x in s.variables if x not in flat}, 2)
    linear = all(s.is_linear(f) and not f.has(*flat) for f in flat.values())
    need(len(free) == 2 and linear, "this is no plane")
    rates = sp.Matrix([s.ddt(x) for x in free])
    return flat, free, slopes(rates, s.variables) * slopes(plane, free)


def leaders(rates: Mapping[sp.Symbol, sp.Expr], least: int = 1) -> list[sp.Symbol]:
    """What is left when we drop, one by one, variables that act on no other: a closed system."""
    left = list(rates)
    while len(left) > least:
        idle = [x for x in left if not any(rates[y].has(x) for y in left if y != x)]
        if not idle:
            break
        left.remove(idle[-1])
    return left


def _is_flat(s: Setting, statement: Statement) -> bool:
    return (
        isinstance(statement, Sign)
        and statement.signs != NONZERO
        and s.is_linear(statement.formula)
    )


STEPS: dict[str, Callable[..., Step]] = {
    step.__name__: step for step in (invariance, comparison, lasalle, dulac)
}
