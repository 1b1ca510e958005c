"""Polynomials with integer coefficients, and the way between them and SymPy."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from operator import pos
from typing import Any, TypeAlias

import sympy as sp
from flint import fmpq_mpoly_ctx, fmpz_mpoly, fmpz_mpoly_ctx

from ecoepi.kernel.signs.polynomials import coefficients_in

Poly: TypeAlias = Any  # An fmpz_mpoly. The stubs of python-flint omit many of its methods.
Ratio: TypeAlias = tuple[Poly, Poly]


class NotRationalError(ValueError):
    """A formula that is no quotient of polynomials with rational coefficients."""


class TooLargeError(ArithmeticError):
    """An exact computation that passed its size limit. Limits count terms, never seconds."""


@cache
def ring(size: int, order: str = "degrevlex") -> Any:
    """The polynomials in `size` unknowns."""
    return fmpz_mpoly_ctx.get(("x", size), order)


def lowest_terms(top: Poly, bottom: Poly) -> Ratio:
    """The same quotient without a common factor."""
    common = top.gcd(bottom)
    return top / common, bottom / common


def to_ratio(formula: sp.Expr, symbols: Sequence[sp.Symbol]) -> Ratio:
    """The numerator and denominator of a rational formula, in lowest terms."""
    context = ring(len(symbols))
    unknowns = dict(zip(symbols, context.gens(), strict=True))
    one = context.constant(1)

    def convert(part: sp.Expr) -> Ratio:
        if part.is_Rational:
            return one * int(part.p), one * int(part.q)
        if part in unknowns:
            return unknowns[part], one
        if part.is_Pow and part.exp.is_Integer:
            top, bottom = convert(part.base)
            power = int(part.exp)
            if power < 0 and top.is_zero():
                raise ZeroDivisionError(f"{part.base} is zero")
            return (top**power, bottom**power) if power >= 0 else (bottom**-power, top**-power)
        if not (part.is_Add or part.is_Mul):
            raise NotRationalError(str(part))
        top, bottom = convert(part.args[0])
        for above, below in map(convert, part.args[1:]):
            top = top * below + above * bottom if part.is_Add else top * above
            top, bottom = lowest_terms(top, bottom * below)
        return top, bottom

    return convert(sp.sympify(formula))


def evaluate(poly: Poly, values: Sequence[Any], tidy: Callable[[Any], Any] = pos) -> Any:
    """The value at numbers of any type that has + and *. `tidy` is applied to each product."""
    ladders = [[1, value] for value in values]
    total = 0 * values[0]
    for powers, term in poly.terms():
        for ladder, power in zip(ladders, powers, strict=True):
            while len(ladder) <= power:
                ladder.append(tidy(ladder[-1] * ladder[1]))
            if power:
                term = tidy(term * ladder[power])
        total += term
    return total


def plain_sign(poly: Poly) -> int:
    """1 or -1 if all coefficients have that sign, so that no positive point is a root; else 0."""
    signs = {1 if coefficient > 0 else -1 for coefficient in poly.coeffs()}
    return signs.pop() if len(signs) == 1 else 0


def factors(polys: Iterable[Poly]) -> list[Poly]:
    """The distinct irreducible factors that are not constant."""
    found: list[Poly] = []
    for poly in polys:
        found += [factor for factor in _irreducible(poly) if factor not in found]
    return found


def _irreducible(poly: Poly) -> list[Poly]:
    """The factors, each primitive and with a positive leading coefficient."""
    if poly.is_constant():
        return []
    if 1 in (degrees := poly.degrees()):
        # All but one factor are free of that unknown, so a gcd finds them.
        slope = poly.derivative(degrees.index(1))
        content = poly.gcd(slope)
        linear = poly / content
        return [linear if linear.leading_coefficient() > 0 else -linear, *_irreducible(content)]
    return _factorised(poly.context(), tuple(poly.terms()))


@lru_cache(maxsize=1024)  # Each step of an elimination meets the factors of the last again.
def _factorised(context: Any, terms: tuple[Any, ...]) -> list[Poly]:
    # fmpz_mpoly.factor overflows as it sorts factors with large coefficients (python-flint 0.9).
    found = fmpq_mpoly_ctx.from_context(context).from_dict(dict(terms)).factor()[1]
    return [context.from_dict({powers: c.p for powers, c in part.terms()}) for part, _ in found]


def substitute(poly: Poly, index: int, top: Poly, bottom: Poly) -> Poly:
    """The polynomial with top/bottom for one unknown, times bottom to the degree in it."""
    if poly.degrees()[index] < 1:
        return poly
    *rest, total = coefficients_in(poly, index)
    scale = bottom
    for coefficient in reversed(rest):
        total, scale = total * top + coefficient * scale, scale * bottom
    return total


def relabel(poly: Poly, places: Sequence[int | None], context: Any) -> Poly:
    """Move to another ring, whose unknown k is our unknown places[k] (None for a new one)."""
    terms = {
        tuple(0 if place is None else powers[place] for place in places): coefficient
        for powers, coefficient in poly.terms()
    }
    return fmpz_mpoly(terms, context)
