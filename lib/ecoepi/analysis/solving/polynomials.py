"""Polynomials with integer coefficients, and the way between them and SymPy."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from itertools import compress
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


@lru_cache(maxsize=4096)
def symbols_in(formula: sp.Expr) -> frozenset[sp.Symbol]:
    """SymPy walks the whole formula each time it is asked for these."""
    return frozenset(formula.free_symbols)


def to_ratio(
    formula: sp.Expr, symbols: Sequence[sp.Symbol], values: Mapping[sp.Symbol, Any] | None = None
) -> Ratio:
    """The numerator and denominator of a rational formula at these values, in lowest terms."""
    formula = sp.sympify(formula)
    used = tuple((p, values[p]) for p in symbols_in(formula) if p in values) if values else ()
    return _converted(formula, tuple(symbols), used)


@lru_cache(maxsize=128)  # A scan leaves most rates as they are.
def _converted(formula: sp.Expr, symbols: tuple[sp.Symbol, ...], values: tuple[Any, ...]) -> Ratio:
    context = ring(len(symbols))
    one = context.constant(1)
    known = {x: (unknown, one) for x, unknown in zip(symbols, context.gens(), strict=True)}
    known |= {p: (one * value.p, one * value.q) for p, value in values}

    def convert(part: sp.Expr) -> Ratio:
        if part.is_Rational:
            return one * part.p, one * part.q
        if part.is_Symbol and part in known:
            return known[part]
        if part.is_Pow and part.exp.is_Integer:
            top, bottom = convert(part.base)
            power = int(part.exp)
            if power < 0 and top.is_zero():
                raise ZeroDivisionError(f"{part.base} is zero")
            return (top**power, bottom**power) if power >= 0 else (bottom**-power, top**-power)
        if not (part.is_Add or part.is_Mul):
            raise NotRationalError(part)
        top, bottom = convert(part.args[0])
        for above, below in map(convert, part.args[1:]):
            top = top * below + above * bottom if part.is_Add else top * above
            bottom = bottom * below
            top, bottom = (top, bottom) if bottom.is_constant() else lowest_terms(top, bottom)
        return top, bottom

    return lowest_terms(*convert(formula))


def evaluate(poly: Poly, values: Sequence[Any], tidy: Callable[[Any], Any] = pos) -> Any:
    """The value at numbers of any type that has + and *. `tidy` is applied to each product."""
    ladders: dict[int, list[Any]] = {}
    total = 0 * values[0]
    for powers, term in zip(poly.monoms(), poly.coeffs(), strict=True):
        for k, power in compress(enumerate(powers), powers):
            ladder = ladders.setdefault(k, [1, values[k]])
            while len(ladder) <= power:
                ladder.append(tidy(ladder[-1] * ladder[1]))
            term = tidy(term * ladder[power])
        total += term
    return total


def plain_sign(poly: Poly) -> int:
    """1 or -1 if all coefficients have that sign, so that no positive point is a root; else 0."""
    signs = {1 if coefficient > 0 else -1 for coefficient in poly.coeffs()}
    return signs.pop() if len(signs) == 1 else 0


def factors(polys: Iterable[Poly], irreducible: Sequence[Poly] = ()) -> list[Poly]:
    """The distinct irreducible factors that are not constant. Some may be known already."""
    found: list[Poly] = []
    for poly in polys:
        for factor in [poly] if poly in irreducible else _irreducible(poly):
            if factor not in found:
                found.append(factor)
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
    try:
        return [part for part, _ in poly.factor()[1]]
    except OverflowError:  # python-flint 0.9, as it sorts factors with large whole coefficients.
        found = fmpq_mpoly_ctx.from_context(poly.context()).from_dict(poly.to_dict()).factor()[1]
        return [poly.context().from_dict({k: c.p for k, c in part.terms()}) for part, _ in found]


def substitute(poly: Poly, index: int, top: Poly, bottom: Poly) -> Poly:
    """The polynomial with top/bottom for one unknown, times bottom to the degree in it."""
    if (degree := poly.degrees()[index]) < 1:
        return poly
    if degree == 1:
        return poly * bottom + poly.derivative(index) * (top - bottom * poly.context().gen(index))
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
