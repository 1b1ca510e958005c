"""What the Jacobian says: stability, instability and thresholds of invasion.

A claim about a point fails if that is no equilibrium, so a refutation may take it to be one.
`cooperative` names the variables whose blocks of the Jacobian are to be treated as such.
"""

from __future__ import annotations

from functools import lru_cache

import sympy as sp

from ecoepi.kernel.calculus import continuous, radicands, slopes
from ecoepi.kernel.matrices import blocks, margins, off_diagonal
from ecoepi.kernel.meanings import Setting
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
    need,
    one_of,
    renamed,
    some,
)
from ecoepi.kernel.theorems import Hypotheses, theorem
from ecoepi.kernel.theorems.algebra import legible
from ecoepi.kernel.theorems.equilibria import rests
from ecoepi.kernel.theorems.orthant import Vector, has_volume, open_region, unique_solutions

ALL_POSITIVE = "Every Routh-Hurwitz quantity is positive."
ONE_NEGATIVE = "A Routh-Hurwitz quantity is negative."


def independent(s: Setting) -> list[sp.Symbol]:
    return [x for x in s.variables if x not in s.dependent]


def jacobian(s: Setting, present: Vector = ()) -> sp.Matrix:
    """The Jacobian within the model's set, at an equilibrium. A `present` population's rate per
    head is zero there, and is left out."""
    kept, rates = independent(s), dict(zip(s.variables, s.field, strict=True))
    matrix = slopes([rates[x] for x in kept], s.variables)
    if s.dependent:
        matrix *= slopes([s.dependent.get(x, x) for x in s.variables], kept)
    return matrix - sp.diag(*(rates[x] / x if x in present else 0 for x in kept))


@lru_cache(maxsize=8)
def point_blocks(s: Setting) -> list[tuple[list[sp.Symbol], sp.Matrix]]:
    kept, found = independent(s), blocks(s.unpinned.points, s.at(jacobian(s, s.support)))
    return [([kept[row] for row in rows], block) for rows, block in found]


def quantities(s: Setting, cooperative: Vector = ()) -> list[sp.Expr]:
    return [
        q for names, block in point_blocks(s) for q in margins(block, {*names} <= {*cooperative})
    ]


def has_jacobian(s: Setting, cooperative: Vector = ()) -> Hypotheses:
    yield s.points.must(renamed(s.differentiable, s.stars), "The field is smooth at the point.")
    chosen = (block for names, block in point_blocks(s) if {*names} <= {*cooperative})
    if entries := [entry for block in chosen for entry in off_diagonal(block)]:
        yield s.points.must(each(entries, NONNEGATIVE), "Within a block, no class lowers another.")


@theorem(proves="stable")
def routh_hurwitz(s: Setting, cooperative: Vector = ()) -> Hypotheses:
    """An equilibrium is asymptotically stable if every eigenvalue has a negative real part."""
    yield from (rests(s), *has_jacobian(s, cooperative))
    yield s.points.given(s.at_rest).must(each(quantities(s, cooperative), POSITIVE), ALL_POSITIVE)


@theorem(refutes="unstable")
def sink(s: Setting, cooperative: Vector = ()) -> Hypotheses:
    """A point is not an unstable equilibrium if every eigenvalue has a negative real part."""
    yield from has_jacobian(s, cooperative)
    yield s.points.must(each(quantities(s, cooperative), POSITIVE), ALL_POSITIVE)


@theorem(proves="unstable")
def linear_instability(s: Setting, cooperative: Vector = (), state: Vector = ()) -> Hypotheses:
    """An equilibrium is unstable if an eigenvalue has a positive real part."""
    yield from (rests(s), *has_jacobian(s, cooperative), *has_volume(s, state))
    yield s.points.given(s.at_rest).must(one_of(quantities(s, cooperative), NEGATIVE), ONE_NEGATIVE)


@theorem(refutes="stable")
def growing_mode(s: Setting, cooperative: Vector = (), state: Vector = ()) -> Hypotheses:
    """A point is not a stable equilibrium if an eigenvalue has a positive real part."""
    yield from (*has_jacobian(s, cooperative), *has_volume(s, state))
    yield s.points.must(one_of(quantities(s, cooperative), NEGATIVE), ONE_NEGATIVE)


@theorem(refutes="global")
def stable_manifold(s: Setting, cooperative: Vector = (), state: Vector = ()) -> Hypotheses:
    """If an eigenvalue has a positive real part, and solutions cannot merge, the starts that tend
    to the point have no volume."""
    yield from (*growing_mode(s, cooperative, state), *unique_solutions(s))
    if s.stated_region != TRUE:  # Else the starts near the point will do.
        allowed = every(open_region(s), s.inside)
        yield s.instances.must(allowed, "All starts near this one are allowed too.")


@theorem(refutes="global limsup persistent")
def rival_equilibrium(s: Setting, rival: Vector, state: Vector = ()) -> Hypotheses:
    """An equilibrium keeps some starts for itself, if it is one of them or is stable. So the claim
    must be true of it."""
    scope = s.placed(s.points, dict(zip(s.variables, rival, strict=True)))
    rests = every(s.domain, each(s.field, ZERO), each(s.variables, NONNEGATIVE), *s.within)
    yield scope.must(rests, "The state is a non-negative equilibrium.")
    yield scope.must(spoils(s), "The claim is false of that equilibrium.")
    if scope.evident_truth(s.instances.conditions):
        return
    yield from has_volume(s, state)
    stable = each((q for _, block in blocks(scope, jacobian(s)) for q in margins(block)), POSITIVE)
    yield scope.must(every(open_region(s), s.differentiable, stable), "That equilibrium is stable.")


def exceeds_the_bound(s: Setting, signs: Signs) -> Statement:
    """In a claim on an upper limit, left - right is continuous and has one of these signs."""
    excess = s.read(s.claim.left) - s.read(s.claim.right)
    return every(legible(s), continuous([excess], s.variables), Sign(excess, signs))


def spoils(s: Setting) -> Statement:
    """A solution that comes near this state again and again is a counterexample."""
    claim = s.claim
    if claim.kind == "limsup":
        typed = (s.power(power, False) for power in claim.powers.get("left", ()))
        inside = each(radicands(typed, [s.read(claim.left)], s.variables), POSITIVE)
        return every(exceeds_the_bound(s, POSITIVE), inside)
    if claim.kind == "persistent":
        return one_of(claim.variables or (x for x in s.variables if x not in s.absent), ZERO)
    return one_of((x - star for x, star in s.stars.items()), NONZERO)


@theorem(proves="reproduction")
def invasion_threshold(s: Setting, cooperative: Vector = (), state: Vector = ()) -> Hypotheses:
    """A rare infection grows at the leading eigenvalue of its own block of the Jacobian. That
    must be positive, zero or negative as the value is above, at or below 1."""
    yield from (rests(s), *has_jacobian(s, cooperative), *has_volume(s, state))
    scope, excess = s.points.given(s.at_rest, legible(s)), s.read(s.claim.value) - 1
    for signs, words in ((POSITIVE, "above"), (ZERO, "at"), (NEGATIVE, "below")):
        growth = invasion(s, cooperative)[signs]
        yield scope.given(Sign(excess, signs)).must(growth, f"The two agree {words} 1.")


@theorem(refutes="reproduction")
def wrong_threshold(s: Setting, cooperative: Vector = (), state: Vector = ()) -> Hypotheses:
    """A value is no threshold if a rare infection grows where it is at most 1, or dies out where
    it is at least 1."""
    yield from (*has_jacobian(s, cooperative), *has_volume(s, state))
    wrong = every(legible(s), some(*disagreements(s, cooperative).values()))
    yield s.points.must(wrong, "The value and the growth of a rare infection disagree.")


def disagreements(s: Setting, cooperative: Vector) -> dict[Signs, Statement]:
    """Where the growth rate has a sign that the value less 1 has not."""
    excess, growth = s.read(s.claim.value) - 1, invasion(s, cooperative)
    return {g: every(Sign(excess, g).opposite, growth[g]) for g in (NEGATIVE, POSITIVE)}


def invasion(s: Setting, cooperative: Vector) -> dict[Signs, Statement]:
    """For each sign, a statement under which the infection's leading eigenvalue has it."""
    infected, kept = {*(s.claim.infected or s.model.infected)}, independent(s)
    matrix, rows = s.at(jacobian(s)), [kept.index(x) for x in infected]
    inflow = (matrix[i, j] for i in rows for j in range(matrix.cols) if j not in rows)
    stays_free = (
        rows and not infected & {*s.support} and all(map(s.unpinned.points.vanishes, inflow))
    )
    need(stays_free, "the point is not a state that stays free of this infection")
    own = [(names, block) for names, block in point_blocks(s) if {*names} <= infected]
    need(
        all(len(names) < 3 or {*names} <= {*cooperative} for names, _ in own),
        "one infected class may lower another",
    )
    found = [margins(block, {*names} <= {*cooperative}) for names, block in own]
    lasts, everything = [row[-1] for row in found], [q for row in found for q in row]
    level = every(each((q for row in found for q in row[:-1]), POSITIVE), each(lasts, NONNEGATIVE))
    return {
        NEGATIVE: each(everything, POSITIVE),
        ZERO: every(level, one_of(lasts, ZERO)),
        POSITIVE: one_of(everything, NEGATIVE),
    }
