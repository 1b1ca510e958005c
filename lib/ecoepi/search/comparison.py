"""Eventual bounds: a total that cannot rest beyond a level is in the end on this side of it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING

import sympy as sp

from ecoepi.kernel.calculus import Abs, slope, with_real_kinks
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.statements import NONNEGATIVE, NONPOSITIVE, ZERO, Sign, defined, each, members
from ecoepi.search.elimination import simplified
from ecoepi.search.lasalle import centres
from ecoepi.search.terms import has_sign, populations, proved, terms_of

if TYPE_CHECKING:
    from ecoepi.search.chains import Chain

SHORT, LONG = 20, 60  # Operations in a level.
MAX_BOUNDS = 3  # On one side of one total. Competitors could improve each other's for ever.


def pin(chain: Chain) -> bool:
    """An equation among the facts may fix a variable."""
    facts = members(chain.orbit.limit.conditions)
    zeros = [fact.formula for fact in facts if isinstance(fact, Sign) and fact.signs == ZERO]
    equations = sp.Tuple(*zeros, chain.level or 0).xreplace(chain.known)
    for x in (x for x in chain.free if equations.has(x) and chain.is_new("pin", x)):
        levels = [chain.point[x]] if chain.point else []
        if not (chain.point and chain.level is not None):
            alone = (f for f in equations if f.free_symbols & {*chain.free} == {x})
            levels += [sp.S.Zero, *(root for f in alone for root in roots(chain.s, f, x))]
        if any(chain.settles(x, level) for level in dict.fromkeys(levels)):
            return True
    return False


def refine(chain: Chain) -> bool:
    """Bounds that build on each other soon grow long, so these come last."""
    return squeeze(chain, LONG)


def squeeze(chain: Chain, longest: int = SHORT) -> bool:
    s = chain.s
    totals = [*(sp.Add(*group) for group in populations(s)), *chain.free]
    if chain.level is not None:  # A level function settles its own variables.
        totals = [x for x in chain.free if not chain.level.xreplace(chain.known).has(x)]
    for total, side in product(totals, (1, -1)):
        own, found = total.xreplace(chain.known), chain.bounds.setdefault((total, side), [])
        if not own.has(*chain.free) or len(found) >= MAX_BOUNDS or (own != total and own.is_Symbol):
            continue
        if not chain.is_new("squeeze", side, longest, about=sp.Tuple(s.ddt(total), total)):
            continue
        for level in map(with_real_kinks, _levels(chain, total, side, longest)):
            gap = side * (total - level)
            if level in found or not proved(s, s.context, defined([level])):
                continue
            if found and has_sign(s, side * (level - found[-1]), NONNEGATIVE):
                continue
            if chain.takes("comparison", functions=[gap]):
                found.append(level)
                for kink in level.atoms(Abs):
                    chain.seems_positive(kink.args[0])
                if level == 0 or level in chain.bounds.get((total, -side), ()):
                    chain.settles(total, level)
                return True
    return False


def compare(chain: Chain, gap: sp.Expr) -> bool:
    """Papers bound every death rate by one free constant, and drop the other losses. Try that
    first, since it leaves a far smaller problem, and then the rate as it is."""
    s, terms = chain.s, terms_of(chain.s.ddt(gap), chain.s.variables)
    for least in (name for name in s.claim.free if gap.has(name)):
        kept = {
            x: size
            for x, size in terms.items()
            if x.as_base_exp()[0] in s.variables or not has_sign(s, size, NONPOSITIVE)
        }
        kept |= {
            x: -least
            for x in s.variables
            if x in kept and has_sign(s, kept[x] + least, NONPOSITIVE)
        }
        if chain.takes(
            "comparison", functions=[gap], rate=sp.Add(*(size * x for x, size in kept.items()))
        ):
            return True
    return chain.takes("comparison", functions=[gap])


def _levels(chain: Chain, total: sp.Expr, side: int, longest: int) -> Iterator[sp.Expr]:
    """Zero, the point's value, and where the rate vanishes with the others at their worst."""
    s, rate = chain.s, chain.s.ddt(total).xreplace(chain.known)
    if side == 1 and not chain.is_present(total):
        yield sp.S.Zero
    seen = [total.xreplace(chain.point) if chain.point else sp.S.Zero]
    yield from filter(None, seen)
    own = [x for x in chain.free if total.has(x)]
    worst: dict = dict.fromkeys(own, sp.S.Zero)
    for y in (y for y in chain.free if y not in own and rate.has(y)):
        helps = s.states().evident_signs(slope(rate, y)) <= NONNEGATIVE
        worst[y] = chain.bound(y, side if helps else -side)
    opposite = (chain.bounds.get((total, -side)) or [sp.S.Zero if side == 1 else None])[-1]
    for x in own if None not in worst.values() else ():
        rest = total.xreplace(chain.known).xreplace(worst)
        for level in (root + rest for root in roots(s, rate.xreplace({**worst, x: x}), x)):
            is_new = not any(s.context.vanishes(level - old) for old in seen)
            if is_new and sp.count_ops(level.xreplace(s.fixed)) <= longest:
                seen.append(level)
                crosses = opposite is not None and not has_sign(
                    s, side * (level - opposite), NONNEGATIVE
                )
                yield (sp.Max if side == 1 else sp.Min)(level, opposite) if crosses else level
    if side == 1 and total in chain.free:  # Above all these, each group of terms is a loss.
        sizes = terms_of(rate, [y for y in chain.free if y != total]).values()
        found = {root for size in sizes for root in roots(s, size, total)}
        if 1 < len(found) < 4:
            yield sp.Max(*found)


def roots(s: Setting, formula: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """Those that may be positive, of its linear and quadratic factors."""
    top = sp.numer(simplified(s, formula))
    for factor in (f.as_base_exp()[0] for f in sp.Mul.make_args(top) if f.has(x)):
        terms = terms_of(factor, [x])
        c, b, a = (terms.get(x**n, sp.S.Zero) for n in range(3))
        if terms.keys() <= {sp.S.One, x, x**2}:
            both = ((-b + side * sp.sqrt(b**2 - 4 * a * c)) / (2 * a) for side in (1, -1))
            yield from (
                r for r in (both if a != 0 else [-c / b]) if not has_sign(s, r, NONPOSITIVE)
            )


def cooperate(chain: Chain) -> bool:
    """Of classes that only help each other, none can be furthest from the centre and at rest."""
    s, free = chain.s, chain.free
    if len(free) < 2 or chain.level is not None or not chain.is_new("cooperate"):
        return False
    helps = (slope(s.ddt(x).xreplace(chain.known), y) for x in free for y in free if x != y)
    if not chain.shows(each(helps, NONNEGATIVE)):
        return False
    if not (centre := next((c for c in centres(chain) if all(c[x] != 0 for x in free)), None)):
        return False
    before = len(chain.steps)
    for side in (1, -1):
        new = centre[free[0]] not in chain.bounds.get((free[0], side), ())
        if new and chain.takes("comparison", functions=[side * (x / centre[x] - 1) for x in free]):
            for x in free:
                chain.bounds.setdefault((x, side), []).append(centre[x])
    for x in free if len(chain.steps) > before else ():
        chain.settles(x, centre[x])
    return len(chain.steps) > before
