"""A system of conditions on the signs of products of polynomials, kept factorised."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import prod
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from ecoepi.kernel.signs.numbers import BITS, Algebraic, Value, real_roots, sign_of
from ecoepi.kernel.signs.polynomials import (
    Poly,
    Quotient,
    Ranges,
    coefficients_in,
    factorised,
    plain_signs,
    product_signs,
    single,
    times,
    unknowns_in,
)
from ecoepi.kernel.statements import NONZERO, POSITIVE, ZERO, Signs

Factors = Sequence[tuple[Poly, int]]
MAX_FACTORED_TERMS = 1500


class Condition(NamedTuple):
    """The product of these powers has one of these signs."""

    factors: Factors
    signs: Signs


class Change(NamedTuple):
    """An unknown is replaced by a quotient, whose bottom is not zero.

    In the quotient the same index names a new unknown with the range `new`. Where there is none,
    `new` is None: the unknown has been solved for.
    """

    unknown: int
    by: Quotient
    new: Signs | None

    def apply(self, poly: Poly) -> Factors:
        """The polynomial afterwards, as a product of powers."""
        *lower, total = coefficients_in(poly, self.unknown) or [poly]
        scale = poly.context().constant(1)
        for coefficient in reversed(lower):
            scale = times(scale, self.by.bottom)
            total = times(total, self.by.top) + times(coefficient, scale)
        return [(total, 1), (self.by.bottom, -len(lower))] if lower else [(poly, 1)]


@dataclass(frozen=True)
class System:
    """Each method that adds to a system returns None if the conditions plainly contradict."""

    ranges: tuple[Signs, ...]
    conditions: tuple[Condition, ...] = ()
    changes: tuple[Change, ...] = ()

    def also(self, *facts: tuple[Poly, Signs]) -> System | None:
        return self.with_products([([(poly, 1)], signs) for poly, signs in facts])

    def with_quotients(self, facts: Iterable[tuple[Quotient, Signs]]) -> System | None:
        products: list[tuple[Factors, Signs]] = []
        for (top, bottom), signs in facts:
            products += [([(top, 1), (bottom, -1)], signs), ([(bottom, 1)], NONZERO)]
        return self.with_products(products)

    def with_products(self, products: Iterable[tuple[Factors, Signs]]) -> System | None:
        added = [self.factored(factors, signs) for factors, signs in products]
        conditions = _simplified([*self.conditions, *added], self.ranges)
        return None if conditions is None else replace(self, conditions=conditions)

    def without(self, condition: Condition) -> System:
        return replace(self, conditions=tuple(c for c in self.conditions if c is not condition))

    def changed(self, change: Change) -> System | None:
        kept, products = [], []
        for condition in self.conditions:
            if any(poly.degrees()[change.unknown] > 0 for poly, _ in condition.factors):
                after = [(q, m * n) for p, n in condition.factors for q, m in change.apply(p)]
                products.append((after, condition.signs))
            else:
                kept.append(condition)
        ranges = list(self.ranges)
        ranges[change.unknown] = change.new or POSITIVE
        return System(tuple(ranges), tuple(kept), (*self.changes, change)).with_products(products)

    def factored(self, powers: Factors, signs: Signs) -> Condition:
        """The condition without its factors of plain sign, and with powers of 1 or 2 only."""
        factors: list[tuple[Poly, int]] = []
        for poly, power in powers:
            pieces: Factors = [(poly, 1)]
            if len(poly) <= MAX_FACTORED_TERMS and len(plain_signs(poly, self.ranges)) > 1:
                constant, pieces = factorised(poly)
                pieces = [(poly.context().constant(constant), 1), *pieces]
            for piece, count in pieces:
                own = plain_signs(piece, self.ranges)
                if own == ZERO:
                    return Condition([], POSITIVE if 0 in signs else ZERO)
                if len(own) == 1:
                    signs = product_signs(signs, own, int(count) * power)
                else:
                    factors.append((piece, 2 - int(count * power) % 2))
        return Condition(factors, signs)


def _simplified(conditions: list[Condition], ranges: Ranges) -> tuple[Condition, ...] | None:
    """Merge what is known of each factor, and use it in the products, until nothing changes."""
    polys: list[Poly] = []
    for poly in (poly for condition in conditions for poly, _ in condition.factors):
        if poly not in polys:
            polys.append(poly)
    plain = [plain_signs(poly, ranges) for poly in polys]
    known = list(plain)
    products = [([(polys.index(p), n) for p, n in c.factors], c.signs) for c in conditions]
    before = None
    while before != (known, products):
        before, remaining = (list(known), products), []
        for factors, signs in products:
            unsettled, possible = [], POSITIVE
            for index, power in factors:
                if 0 not in signs:
                    known[index] -= ZERO
                own = product_signs(POSITIVE, known[index], power)
                if len(own) == 1 and own != ZERO:
                    signs = product_signs(signs, own)
                elif signs != ZERO or 0 in own:
                    unsettled.append((index, power))
                    possible = product_signs(possible, own)
            if not possible & signs:
                return None
            if len(unsettled) == 1:
                index, power = unsettled[0]
                known[index] = frozenset(s for s in known[index] if s**power in signs)
            elif not possible <= signs:
                remaining.append((unsettled, signs))
        products = remaining
    result = (
        *(
            Condition([(p, 1)], s)
            for p, s, own in zip(polys, known, plain, strict=True)
            if s != own
        ),
        *(Condition([(polys[i], n) for i, n in factors], s) for factors, s in products),
    )
    alone = {found[0] for c in result if len(found := unknowns_of(c)) == 1}
    solvable = all(known) and all(solutions_in(result, i, ranges[i]) != 0 for i in sorted(alone))
    return result if solvable else None


def unknowns_of(condition: Condition) -> list[int]:
    return sorted({index for poly, _ in condition.factors for index in unknowns_in(poly)})


def solutions_in(conditions: Sequence[Condition], index: int, allowed: Signs) -> int | None:
    """How many values of one unknown meet the conditions on it alone; None for infinitely many.

    The roots of all the factors cut the line into points and intervals of constant signs.
    """
    rows = [([(fmpq_poly([0, 1]), 1)], allowed)] + [
        ([(single(poly, index), power) for poly, power in c.factors], c.signs)
        for c in conditions
        if unknowns_of(c) == [index]
    ]

    def met(point: Value) -> bool:
        return all(prod(_sign_at(p, point) ** n for p, n in row) in signs for row, signs in rows)

    equations = [row for row, signs in rows if signs == ZERO]
    cuts = [poly for row in equations[:1] or [row for row, _ in rows] for poly, _ in row]
    factors = {str(factor): factor for poly in cuts for factor, _ in poly.factor()[1]}.values()
    if not equations and any(map(met, _between_roots(factors))):
        return None
    roots = ((f, index) for f in factors for index in range(len(real_roots(f, BITS))))
    return sum(map(met, roots))


def _sign_at(poly: fmpq_poly, point: Value) -> int:
    """At a rational, or at a real root of an irreducible polynomial."""
    if isinstance(point, fmpq):
        return sign_of(poly(point))
    rest = poly % point[0]
    return sign_of(Algebraic(point[0], point[1], rest) if rest.degree() > 0 else rest[0])


def _between_roots(factors: Collection[fmpq_poly], bits: int = BITS) -> list[fmpq]:
    """One rational in each interval into which the roots of distinct irreducibles cut the line."""
    balls = [(x.mid().fmpq(), x.rad().fmpq()) for f in factors for x in real_roots(f, bits)]
    edges = sorted((middle - radius, middle + radius) for middle, radius in balls)
    if not all(high < low for (_, high), (low, _) in pairwise(edges)):
        return _between_roots(factors, 2 * bits)
    gaps = [(high + low) / 2 for (_, high), (low, _) in pairwise(edges)]
    return [edges[0][0] - 1, *gaps, edges[-1][1] + 1]
