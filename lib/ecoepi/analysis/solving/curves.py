"""Curves of solutions, and the points at which a polynomial vanishes along one.

A curve is a case with one unknown left, or with two and one equation. Everything else is a
rational function along it, so a resultant turns any further condition into a polynomial in one
unknown.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from flint import arb, ctx, fmpq, fmpq_poly, fmpz_poly

from ecoepi.analysis.solving.algebraic import complex_roots, midpoint
from ecoepi.analysis.solving.elimination import Case
from ecoepi.analysis.solving.polynomials import (
    Poly,
    Ratio,
    TooLargeError,
    evaluate,
    lowest_terms,
    substitute,
)
from ecoepi.kernel.signs.numbers import real_roots
from ecoepi.kernel.signs.polynomials import coefficients_in

BITS = 300
LARGEST_RESULTANT = 8000  # Its degree times the number of sheets of the curve: some seconds.


def is_curve(case: Case) -> bool:
    """Whether the case is in the form that the functions here need."""
    return len(case.equations) == len(case.unknowns) - 1 <= 1


def along(curve: Case, top: Poly, bottom: Poly) -> Ratio:
    """A quotient of polynomials, written in the unknowns that the curve has left."""
    for pivot in curve.pivots:
        if top.is_zero():
            break
        excess = int(top.degrees()[pivot.unknown] - bottom.degrees()[pivot.unknown])
        top, bottom = lowest_terms(
            substitute(top, *pivot) * pivot.bottom ** max(-excess, 0),
            substitute(bottom, *pivot) * pivot.bottom ** max(excess, 0),
        )
    return lowest_terms(top, bottom)


def vanishes(curve: Case, poly: Poly) -> bool:
    """Whether the polynomial is zero all along the curve."""
    return poly.is_zero() or any(not poly.gcd(f).is_constant() for f in curve.equations)


def determinant(rows: Sequence[Sequence[Poly]]) -> Poly:
    """Laplace's expansion, which needs no division, with each minor computed once."""

    @cache
    def minor(columns: tuple[int, ...]) -> Poly:
        row = rows[-len(columns)]
        if len(columns) == 1:
            return row[columns[0]]
        terms = (
            (-1) ** k * row[column] * minor(columns[:k] + columns[k + 1 :])
            for k, column in enumerate(columns)
            if not row[column].is_zero()
        )
        return sum(terms, 0 * row[0])

    return minor(tuple(range(len(rows))))


def zeros(curve: Case, poly: Poly) -> Iterator[fmpq]:
    """The last unknown, nearly, at the curve's positive points where `poly` is zero, and more."""
    first = tied = curve.unknowns[0]
    for equation in curve.equations:
        degrees = equation.degrees()
        tied, first = sorted(curve.unknowns, key=lambda i: (not degrees[i], degrees[i]))
        degree = degrees[first] * poly.degrees()[tied] + degrees[tied] * poly.degrees()[first]
        if degree * degrees[tied] > LARGEST_RESULTANT:
            raise TooLargeError("a resultant would be too large")
        poly = equation.resultant(poly, tied)
    single = fmpz_poly([part.leading_coefficient() for part in coefficients_in(poly, first)])
    for root in positive_roots(single):
        points = [[root if i == first else fmpq(0) for i in range(curve.size)]]
        for equation in curve.equations:
            points = _fibre(equation, points[0], tied)
        yield from (whole[-1] for point in points if (whole := _complete(curve, point)))


def _fibre(equation: Poly, point: Sequence[fmpq], unknown: int) -> list[list[fmpq]]:
    """Solve for one unknown. Rounding the others may have made a double root complex."""
    line = [fmpq_poly([0, 1] if i == unknown else [x]) for i, x in enumerate(point)]
    with ctx.workprec(BITS):
        roots = complex_roots(evaluate(equation, line))
        real = [midpoint(z.real) for z in roots if z.real > abs(z.imag) * 1e6]
    return [[*point[:unknown], root, *point[unknown + 1 :]] for root in real]


def _complete(curve: Case, point: Sequence[fmpq]) -> list[fmpq] | None:
    """The point with its pivots filled in, unless it is not positive."""
    with ctx.workprec(4 * BITS):
        balls = [arb(x) * arb(1, 2.0 ** (50 - BITS)) for x in point]
        for unknown, top, bottom in reversed(curve.pivots):
            balls[unknown] = evaluate(top, balls) / evaluate(bottom, balls)
            if not balls[unknown] > 0:
                return None
        return [midpoint(ball) for ball in balls]


def positive_roots(poly: Any) -> list[fmpq]:
    """Each positive root of an fmpz_poly, to BITS bits."""
    roots = (root for part, _ in poly.factor()[1] for root in real_roots(fmpq_poly(part), BITS))
    return [midpoint(root) for root in roots if root > 0]
