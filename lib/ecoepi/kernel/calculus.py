"""Where formulas are defined, continuous, Lipschitz or smooth, as statements about signs.

"Near" a state means among non-negative states, so x^(3/2) is smooth at x = 0.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache, reduce

import sympy as sp

from ecoepi.kernel.statements import (
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    TRUE,
    Sign,
    Statement,
    defined,
    each,
    every,
    need,
    parts,
    powers,
    some,
)
from ecoepi.model import Power

Variables = Collection[sp.Symbol]


class Abs(sp.Function):
    """|u| for a real u. Unlike SymPy's, its derivative is undefined at the kink."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self.args[0] / self


@lru_cache(maxsize=20_000)
def slope(formula: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The derivative. SymPy's own rules for sums, products and powers are many times slower."""
    parts = formula.args
    if formula == x or not formula.has(x):
        return sp.S.One if formula == x else sp.S.Zero
    if formula.is_Pow and formula.exp.is_Integer:
        return sp.Mul(formula.exp, formula.base ** (formula.exp - 1), slope(formula.base, x))
    if formula.is_Add:
        return sp.Add(*(slope(part, x) for part in parts))
    if formula.is_Mul:
        moving = ((k, part) for k, part in enumerate(parts) if part.has(x))
        return sp.Add(*(sp.Mul(*parts[:k], slope(f, x), *parts[k + 1 :]) for k, f in moving))
    return formula.diff(x)


def slopes(formulas: Sequence[sp.Expr], variables: Sequence[sp.Symbol]) -> sp.Matrix:
    """The Jacobian matrix."""
    return sp.Matrix(
        len(formulas), len(variables), [slope(f, x) for f in formulas for x in variables]
    )


def dot(firsts: Iterable[sp.Expr], seconds: Iterable[sp.Expr]) -> sp.Expr:
    """The sum of the products. To multiply by zero, SymPy would ask at length what is finite."""
    return sp.Add(*(u * v for u, v in zip(firsts, seconds, strict=True) if u != 0 and v != 0))


def with_real_kinks(formula: sp.Expr) -> sp.Expr:
    """The same formula, with abs, min and max all written by our `Abs`."""
    if not formula.has(sp.Abs, sp.Min, sp.Max, sp.re, sp.im):
        return formula
    need(not formula.has(sp.atan2, sp.arg), "SymPy has taken a modulus to be a complex one")
    inner = [with_real_kinks(part) for part in formula.args]
    if isinstance(formula, sp.Min | sp.Max):
        side = 1 if isinstance(formula, sp.Max) else -1
        return reduce(lambda u, v: (u + v + side * Abs(u - v)) / 2, inner)
    if isinstance(formula, sp.re | sp.im):  # SymPy writes |exp(u)| as exp(re(u)).
        return inner[0] if isinstance(formula, sp.re) else sp.S.Zero
    return (Abs if isinstance(formula, sp.Abs) else formula.func)(*inner)


def continuous(formulas: Sequence[sp.Expr], variables: Variables) -> Statement:
    """Defined, and continuous in the variables: only a moving exponent can spoil that."""
    moving = [p.base for p in _moving(formulas, variables) if p.exponent.has(*variables)]
    return every(defined(formulas), each(moving, POSITIVE))


def lipschitz(formulas: Sequence[sp.Expr], variables: Variables) -> Statement:
    """Continuous, with no root that has an infinite slope here."""
    gentle = (
        some(
            Sign(base, POSITIVE),
            every(Sign(base, NONNEGATIVE), Sign(exponent - 1, NONNEGATIVE)),
        )
        if base in variables
        else Sign(base, POSITIVE)
        for base, exponent in roots(formulas, variables)
    )
    return every(continuous(formulas, variables), *gentle)


def smooth(formulas: Sequence[sp.Expr], variables: Variables) -> Statement:
    """Continuously differentiable, with the derivative that SymPy writes.

    At a positive state such a formula is even analytic.
    """
    kinks = [part.args[0] for f in formulas for part in parts(f) if isinstance(part, Abs)]
    steep = [
        base
        for base, exponent in roots(formulas, variables)
        if not (base in variables and exponent.is_Rational and exponent > 1)
    ]
    return every(
        continuous(formulas, variables),
        each(steep, POSITIVE),
        each((kink for kink in kinks if kink.has(*variables)), NONZERO),
    )


def roots(formulas: Sequence[sp.Expr], variables: Variables) -> list[Power]:
    """The powers of the state whose exponent may not be whole, and its logarithms."""
    return [power for power in _moving(formulas, variables) if not power.exponent.is_Integer]


def radicands(
    typed: Iterable[Power], formulas: Sequence[sp.Expr], variables: Variables
) -> list[sp.Expr]:
    """The bases of the `roots` in these formulas, and of those that were typed and cancelled."""
    written = [sp.Pow(*power, evaluate=False) for power in typed]
    return [power.base for power in roots([*written, *formulas], variables)]


def off_the_edge(typed: Iterable[Power], variables: Variables) -> Statement:
    """Where these powers are defined here, they are also defined at all nearby states."""
    return every(
        *(
            TRUE if base in variables and not exponent.has(*variables) else Sign(base, POSITIVE)
            for base, exponent in typed
            if not exponent.is_Integer and sp.Tuple(base, exponent).has(*variables)
        )
    )


def _moving(formulas: Sequence[sp.Expr], variables: Variables) -> Iterator[Power]:
    return (p for f in formulas for p in powers(f) if sp.Tuple(*p).has(*variables))
