"""SymPy rewrites a formula as it builds it. Where that may change its meaning, we do not judge.

The parser keeps each root, divisor and logarithm as it was typed. It keeps the arguments of other
functions as first powers, and a derivative that has cancelled as a zeroth power. It notes
text with two readings as 1^0.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import chain

import sympy as sp

from ecoepi.kernel.calculus import with_real_kinks
from ecoepi.kernel.signs.numbers import Evaluator
from ecoepi.kernel.statements import ANY, FALSE, Sign, Signs, Statement, need, parts, powers, pruned
from ecoepi.model import Model
from ecoepi.paper import Claim, at, star


def check_rewriting(model: Model, claim: Claim) -> None:
    points = [
        {name: f for x, f in point.items() if f is not None for name in (x, star(x))}
        for point in (claim.point or {}, *claim.points)
    ]
    for base, exponent in chain(model.powers, *claim.powers.values()):
        need(exponent != 0, "a formula has two readings" if base == 1 else "a derivative cancels")
        bare = sp.Tuple(base, exponent).replace(at, lambda inside: inside)
        for pair in dict.fromkeys([bare, *map(bare.xreplace, points)]):
            is_plain = exponent.is_Integer or not _has_a_known_sign(pair[0])
            need(is_plain, "we cannot follow this kink under a root")
            check_constants(*pair, *map(with_real_kinks, pair))


def _has_a_known_sign(base: sp.Expr) -> bool:
    """SymPy writes sqrt(|u| v) as sqrt|u| sqrt v, which is undefined where u = 0 > v. And it takes
    the root of min(0, u) to be imaginary."""
    factors = [f for f in sp.Mul.make_args(base) if not (f.is_number and f.is_positive)]
    kinked = [f for f in factors if not f.is_number]
    splits = len(factors) > 1 and any(f.is_extended_nonnegative for f in kinked)
    return splits or any(f.is_positive is False for f in kinked)


def put(formula: sp.Expr, values: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """The formula with these values put in, unless SymPy could then simplify it wrongly."""
    roots = (power for power in powers(formula) if not power.exponent.is_Integer)
    calls = (part.args for part in parts(formula) if part.is_Function)
    check_constants(*(u.xreplace(values) for inside in chain(roots, calls) for u in inside))
    return formula.xreplace(values)


def put_in(statement: Statement, values: Mapping[sp.Expr, sp.Expr]) -> Statement:
    return pruned(statement, lambda sign: Sign(put(sign.formula, values), sign.signs))


def check_constants(*formulas: sp.Expr) -> None:
    """SymPy takes the sign of a constant from a few digits, which can mislead."""
    found = [part for formula in formulas for part in parts(formula)]
    found += [sp.Add(*(u for u in part.args if u.is_number)) for part in found if part.is_Add]
    for constant in (part for part in found if part.is_number and part.args):
        if denied := _denied(constant):
            truth = Evaluator({}).reduced(Sign(with_real_kinks(constant), denied))
            need(truth == FALSE, "a constant is too near zero")


def _denied(constant: sp.Expr) -> Signs:
    """The signs that SymPy rules out, by either of its two ways to tell."""
    try:
        beliefs = [(1, constant > 0), (-1, constant < 0), (0, constant.is_zero)]
    except TypeError:  # It takes the constant not to be real.
        return ANY
    beliefs += [(1, constant.is_positive), (-1, constant.is_negative)]
    return frozenset(sign for sign, belief in beliefs if belief is False or belief is sp.false)
