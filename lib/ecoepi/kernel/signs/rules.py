"""The rules of proof. Each solution of a system gives its own solution of one of a rule's cases.

Conditions and unknowns are named by their place. The main rule, `solve`, makes the slack of a
condition a new positive unknown, after which signs often show in the coefficients.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from flint import fmpq

from ecoepi.kernel.signs.polynomials import (
    MAX_TERMS,
    Poly,
    Quotient,
    Ranges,
    coefficients_in,
    factorised,
    plain_signs,
    times,
    unknowns_in,
)
from ecoepi.kernel.signs.systems import Change, Condition, System
from ecoepi.kernel.statements import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Signs,
    need,
)

Cases = Iterator[System | None]
Item = TypeVar("Item")


def pick(items: Sequence[Item], place: Any) -> Item:
    need(type(place) is int and 0 <= place < len(items), "a step names something that is not there")
    return items[place]


def oriented(condition: Condition) -> tuple[Poly, Signs]:
    """A condition on one polynomial, as p > 0, p >= 0 or p = 0."""
    (poly, power), *others = condition.factors
    need(not others and power == 1 and condition.signs != NONZERO, "a step needs a plain condition")
    flip = -1 in condition.signs
    return -poly if flip else poly, frozenset(map(abs, condition.signs))


def split(system: System, place: int, factor: int) -> Cases:
    """A factor is zero or it is not; in an inequality, it is positive, negative or zero."""
    condition = pick(system.conditions, place)
    poly, _ = pick(condition.factors, factor)
    for signs in (ZERO, NONZERO) if condition.signs == ZERO else (POSITIVE, NEGATIVE, ZERO):
        yield system.also((poly, signs))


def boundary(system: System, place: int, index: int) -> Cases:
    """A non-negative unknown of a condition is zero or positive."""
    need(pick(system.ranges, index) == NONNEGATIVE, "this unknown has no boundary")
    context = pick(system.conditions, place).factors[0][0].context()
    yield system.changed(Change(index, Quotient.whole(context.constant(0)), None))
    yield system.changed(Change(index, Quotient.whole(context.gen(index)), POSITIVE))


def solve(system: System, place: int, index: int) -> Cases:
    """Eliminate a condition on a p + b, where p is an unknown."""
    condition, allowed = pick(system.conditions, place), pick(system.ranges, index)
    (poly, signs), rest = oriented(condition), system.without(condition)
    need(poly.degrees()[index] == 1, "the condition is not linear in this unknown")
    (b, a), s = coefficients_in(poly, index), poly.context().gen(index)

    def changed(case: System | None, top: Poly, bottom: Poly, new: Signs | None) -> System | None:
        return case and case.changed(Change(index, Quotient(top, bottom), new))

    if signs == NONNEGATIVE and allowed == POSITIVE:  # As below, with a slack that may be zero.
        yield changed(rest.also((a, POSITIVE), (b, NEGATIVE)), s - b, a, NONNEGATIVE)
        yield changed(rest.also((a, NEGATIVE), (b, POSITIVE)), -b, a * (1 + s), NONNEGATIVE)
        yield rest.also((a, NONNEGATIVE), (b, NONNEGATIVE))
        return
    if 1 in signs and allowed == ANY:
        yield changed(rest.also((a, NONZERO)), s - b, a, POSITIVE)
        yield rest.also((a, ZERO), (b, POSITIVE))
    elif 1 in signs:  # p lies above -b/a, or between 0 and -b/a, or anywhere.
        yield changed(rest.also((a, POSITIVE), (b, NONPOSITIVE)), s - b, a, POSITIVE)
        yield changed(rest.also((a, NEGATIVE), (b, POSITIVE)), -b * s, a * (1 + s), allowed)
        yield rest.also((a, NONNEGATIVE), (b, POSITIVE))
    if 0 in signs:
        in_range = rest.with_products([([(a, 1)], NONZERO), ([(-a, 1), (b, 1)], allowed)])
        yield changed(in_range, -b, a, None)
        yield rest.also((a, ZERO), (b, ZERO))


def resultant(system: System, place: int, other: int, index: int) -> Cases:
    """Where two polynomials vanish, so does their resultant in an unknown of both."""
    pair = [oriented(pick(system.conditions, k)) for k in (place, other)]
    pick(system.ranges, index)
    need(all(signs == ZERO and index in unknowns_in(p) for p, signs in pair), "these have none")
    (first, _), (second, _) = pair
    degree = first.total_degree() * second.total_degree()
    others = len({*unknowns_in(first), *unknowns_in(second)}) - 1
    need(degree <= 900 and degree**others <= 10 * MAX_TERMS, "a resultant is too large")
    yield system.also((first.resultant(second, index), ZERO))


def coefficients(system: System, place: int, index: int) -> Cases:
    """A polynomial in p >= 0 is negative only if a coefficient is; a quadratic needs real roots."""
    condition, allowed = pick(system.conditions, place), pick(system.ranges, index)
    (poly, signs), rest = oriented(condition), system.without(condition)
    found, below = coefficients_in(-poly, index), NONPOSITIVE if 0 in signs else NEGATIVE
    if len(found) == 3:
        c, b, a = found
        yield rest.also((a, NEGATIVE))
        yield rest.also((c, NEGATIVE if allowed != NONNEGATIVE else below))
        has_roots = (4 * times(a, c) - times(b, b), below)
        yield rest.also((b, ANY if allowed == ANY else below), has_roots)
    else:
        need(allowed != ANY, "the unknown may be negative")
        yield from (rest.also((c, NEGATIVE)) for c in found[1:])
        yield rest.also((found[0], below))


def squares(system: System, place: int, side: int, reason: Any) -> Cases:
    """If the polynomial times `side` is never negative, the condition may leave only its zeros."""
    condition = pick(system.conditions, place)
    poly, signs = oriented(condition)
    need(side == -1 or (side == 1 and signs == ZERO), "the polynomial may be of either sign")
    equations = [(zero, ZERO) for zero in zeros_of(side * poly, system.ranges, reason)]
    if 0 in signs:
        yield system.without(condition).also(*equations)


def zeros_of(poly: Poly, ranges: Ranges, reason: Any) -> list[Poly]:
    """Check a reason why poly >= 0. The polynomials returned all vanish wherever it does."""
    context, (method, *data) = poly.context(), reason
    if method == "terms":
        need(plain_signs(poly, ranges) <= NONNEGATIVE and not data, "a term may be negative")
        return [context.term(1, monomial) for monomial in poly.monoms()]
    if method == "means":
        return _by_means(poly, ranges, *data)
    if method == "factors":
        aside, rest = without_squares(poly, ranges)
        return [aside * zero for zero in zeros_of(rest, ranges, *data)]
    index, inner = data
    allowed, found = pick(ranges, index), coefficients_in(poly, index)
    if method == "powers":
        need(allowed != ANY, "the unknown may be negative")
        pairs = enumerate(zip(found, inner, strict=True))
        return [
            context.gen(index) ** n * z for n, (c, why) in pairs for z in zeros_of(c, ranges, why)
        ]
    c, b, a = found  # 4a poly = (2au + b)^2 + (4ac - b^2)
    need(method == "square" and plain_signs(a, ranges) == POSITIVE, "no square can be completed")
    return [2 * a * context.gen(index) + b, *zeros_of(4 * times(a, c) - times(b, b), ranges, inner)]


def without_squares(poly: Poly, ranges: Ranges) -> tuple[Poly, Poly]:
    """The product of the factors that are squared or plainly non-negative, and that of the rest."""
    constant, factors = factorised(poly)
    aside, rest = poly.context().constant(1), poly.context().constant(constant)
    for factor, power in factors:
        if power % 2 == 0 or plain_signs(factor, ranges) <= NONNEGATIVE:
            aside *= factor
        else:
            rest *= factor
    return aside, rest


def _by_means(poly: Poly, ranges: Ranges, shares: Any) -> list[Poly]:
    """Each negative term is the weighted geometric mean of shares of positive terms.

    A share is [positive term, negative term, numerator, denominator].
    """
    need(all(ranges[i] == POSITIVE for i in unknowns_in(poly)), "means need positive unknowns")
    terms, term = list(poly.terms()), poly.context().term
    left = [size for _, size in terms]
    moments = [[fmpq(0)] * len(ranges) for _ in terms]
    zeros = []
    for gain, loss, top, bottom in shares:
        (giver, supply), (taker, demand) = pick(terms, gain), pick(terms, loss)
        need(type(top) is type(bottom) is int and min(top, bottom) > 0, "a share must be positive")
        need(supply > 0 > demand, "a share must go from a positive term to a negative one")
        share = fmpq(top, bottom)
        left[gain], left[loss] = left[gain] - share, left[loss] + share
        moments[loss] = [
            m + share * (g - t) for m, g, t in zip(moments[loss], giver, taker, strict=True)
        ]
        zeros.append(term(1, giver) - term(1, taker))
    for (_, size), rest, moment in zip(terms, left, moments, strict=True):
        need((rest >= 0 if size > 0 else rest == 0) and not any(moment), "the means do not balance")
    return zeros + [term(1, m) for (m, _), rest in zip(terms, left, strict=True) if rest > 0]


RULES: dict[str, Callable[..., Cases]] = {
    rule.__name__: rule for rule in (split, boundary, solve, resultant, coefficients, squares)
}
