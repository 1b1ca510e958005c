"""Polynomials over the rationals, their quotients, and the signs that show in coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq, fmpq_poly, fmpz

from ecoepi.kernel.signs.numbers import LONGEST_NUMBER, Undefined
from ecoepi.kernel.statements import ANY, NEGATIVE, POSITIVE, ZERO, Refusal, Signs

Poly: TypeAlias = Any  # An fmpq_mpoly. The stubs of python-flint omit many of its methods.
Ranges: TypeAlias = Sequence[Signs]  # Each unknown is POSITIVE, NONNEGATIVE or ANY.
MAX_TERMS, MAX_DEGREE = 20_000, 2000
NOUGHT = fmpz(0)


def times(first: Poly, second: Poly) -> Poly:
    """The product, unless it is too large to work with."""
    if first.is_one() or second.is_one():
        return second if first.is_one() else first
    if len(first) * len(second) <= 200 * MAX_TERMS:
        product = first * second
        if len(product) <= MAX_TERMS and max(product.degrees()) <= MAX_DEGREE:
            return product
    raise Refusal("a polynomial is too large for us to follow")


def unknowns_in(poly: Poly) -> list[int]:
    return [index for index, degree in enumerate(poly.degrees()) if degree] if poly else []


def coefficients_in(poly: Poly, index: int) -> list[Poly]:
    """The coefficients of the powers of one unknown, the constant first."""
    found = []
    while not poly.is_zero():
        found.append(poly.subs({index: 0}))
        poly = poly.derivative(index) / len(found)
    return found


def single(poly: Poly, index: int) -> fmpq_poly:
    """A polynomial in just this unknown, as FLINT's type for one."""
    return fmpq_poly([c.leading_coefficient() if c else 0 for c in coefficients_in(poly, index)])


def factorised(poly: Poly) -> tuple[fmpq, list[tuple[Poly, int]]]:
    """A constant, and powers of irreducibles with coprime whole coefficients, the first positive.

    If a and b are coprime then a u + b is irreducible. FLINT takes far longer to see that.
    """
    if 1 not in (degrees := poly.degrees()):
        return poly.factor()
    shared = poly.gcd(poly.derivative(degrees.index(1)))
    line = poly / shared
    sizes = fmpq_poly(line.coeffs())
    unit = fmpq(sizes.numer().content(), sizes.denom()) * (1 if sizes[0] > 0 else -1)
    constant, others = factorised(shared)
    return constant * unit, [*others, (line / unit, 1)]


def plain_signs(poly: Poly, ranges: Ranges) -> Signs:
    """The signs that the coefficients leave possible."""
    if poly.is_zero():
        return ZERO
    tops = map(fmpq.numer, map(poly.coefficient, range(len(poly))))
    is_positive = next(tops) > 0
    if not all(map(NOUGHT.__lt__ if is_positive else NOUGHT.__gt__, tops)):
        return ANY
    signs = POSITIVE if is_positive else NEGATIVE
    if ranges.count(POSITIVE) == len(ranges):
        return signs
    if not (loose := [i for i in unknowns_in(poly) if ranges[i] != POSITIVE]):
        return signs
    strides, lowest = poly.deflation_index()  # Each exponent is the lowest, plus some strides.
    if any(strides[i] % 2 or lowest[i] % 2 for i in loose if ranges[i] == ANY):
        return ANY
    return signs if poly.subs(dict.fromkeys(loose, 0)) else signs | ZERO


def _coprime(first: Poly, second: Poly) -> tuple[Poly, Poly, Poly]:
    """Each over their greatest common divisor, and that divisor."""
    shared = first.gcd(second)
    return (first, second, shared) if shared.is_one() else (first / shared, second / shared, shared)


@cache
def product_signs(first: Signs, second: Signs, power: int = 1) -> Signs:
    """The signs of u v^power, for a power other than zero."""
    return frozenset(u * v ** (2 - power % 2) for u in first for v in second)


class Quotient(NamedTuple):
    """top/bottom in lowest terms, with a monic bottom."""

    top: Poly
    bottom: Poly

    @classmethod
    def whole(cls, poly: Poly) -> Quotient:
        return cls(poly, poly.context().constant(1))

    def plus(self, other: Quotient) -> Quotient:
        if self.bottom.is_one() and other.bottom.is_one():
            return Quotient(self.top + other.top, self.bottom)
        mine, theirs, shared = _coprime(self.bottom, other.bottom)
        top, rest, _ = _coprime(times(self.top, theirs) + times(other.top, mine), shared)
        return Quotient(top, times(mine, times(theirs, rest)))

    def minus(self, other: Quotient) -> Quotient:
        return self.plus(Quotient(-other.top, other.bottom))

    def times(self, other: Quotient) -> Quotient:
        if self.bottom.is_one() and other.bottom.is_one():
            return Quotient(times(self.top, other.top), self.bottom)
        a, d, _ = _coprime(self.top, other.bottom)
        c, b, _ = _coprime(other.top, self.bottom)
        return Quotient(times(a, c), times(b, d))

    def power(self, exponent: int) -> Quotient:
        if exponent < 0 and self.top.is_zero():
            raise Undefined
        bits = max(c.height_bits() for poly in self for c in poly.coeffs())
        if abs(exponent) > MAX_DEGREE or abs(exponent) * bits > LONGEST_NUMBER:
            raise Refusal("a power is too large for us to follow")
        lead = self.top.leading_coefficient() if exponent < 0 else None
        base = self if lead is None else Quotient(self.bottom / lead, self.top / lead)
        top = bottom = self.top.context().constant(1)
        for _ in range(abs(exponent)):
            top, bottom = times(top, base.top), times(bottom, base.bottom)
        return Quotient(top, bottom)

    def signs(self, ranges: Ranges) -> Signs:
        return product_signs(plain_signs(self.top, ranges), plain_signs(self.bottom, ranges) - ZERO)
