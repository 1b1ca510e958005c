"""A vector field rewritten for u = ln x, so that a population of 1e-700 is an ordinary number.

The new equations are u' = f(x)/x. Each product of populations in them is taken as the exponential
of a sum of logarithms, so the ratio of two populations is right even where both would underflow.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import TypeAlias

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from ecoepi.analysis.infections import multiplied_out

Floats: TypeAlias = NDArray[np.float64]


class exprel(sp.Function):
    """(exp(z) - 1)/z, which is 1 at z = 0."""


class logrel(sp.Function):
    """ln(1 + z)/z, which is 1 at z = 0."""


# With the same symbols each time, SymPy remembers its work from one run to the next.
_coordinate = cache(sp.Dummy)


def uneven(count: int) -> Floats:
    """Numbers near 1 and -1, for a nudge that no symmetry of a model can cancel."""
    return (1 + np.sqrt(np.arange(2, count + 2) * math.pi) % 1) * (-1) ** np.arange(count)


def at_rest(
    field: Mapping[sp.Symbol, sp.Expr], start: Mapping[sp.Symbol, sp.Expr]
) -> dict[sp.Symbol, sp.Expr]:
    """The part of `start` that stays exactly as it is, whatever the other variables do."""
    resting = {x: value for x, value in start.items() if _vanishes(field[x].xreplace(start))}
    return resting if len(resting) == len(start) else at_rest(field, resting)


@sp.cacheit
def _vanishes(formula: sp.Expr) -> bool:
    """Whether it is zero throughout. A trial at one point spares most formulas the simplifying."""
    symbols = sorted(formula.free_symbols, key=str)
    value = formula.xreplace({x: sp.Rational(17 + 4 * k, 13) for k, x in enumerate(symbols)})
    return value.is_zero is not False and (
        any(map(_vanishes, formula.args)) if formula.is_Mul else formula.simplify() == 0
    )


def in_logarithms(
    field: Mapping[sp.Symbol, sp.Expr], plain: Collection[sp.Symbol] = ()
) -> tuple[list[sp.Symbol], list[sp.Expr]]:
    """The new coordinates and their rates. The variables in `plain` stay as they are."""
    logs = {x: _coordinate(f"u{i}") for i, x in enumerate(field) if x not in plain}
    rates = []
    for x, rate in field.items():
        terms = multiplied_out(_without_cancellation(rate))
        if x in logs:
            terms = _with_factor_shown(terms, x)
        rates.append(_sum([_split(term, logs) for term in terms], logs.get(x, sp.S.Zero), logs))
    return [logs.get(x, x) for x in field], rates


def _without_cancellation(formula: sp.Expr) -> sp.Expr:
    """Write 1 - exp(z) and ln(1 + z) as multiples of z, since z may be far below round-off."""

    def rewrite(node: sp.Expr) -> sp.Expr:
        if isinstance(node, sp.log) and node.args[0].as_coeff_Add()[0] == 1:
            return (node.args[0] - 1) * logrel(node.args[0] - 1)
        for power in sorted(node.atoms(sp.exp), key=str) if node.is_Add else ():
            weight = node.coeff(power)
            rest = node - weight * power
            if weight != 0 and set(sp.Add.make_args(-weight)) <= set(sp.Add.make_args(rest)):
                return rest + weight + weight * power.exp * exprel(power.exp)
        return node

    return sp.bottom_up(formula, rewrite)


def _with_factor_shown(terms: list[sp.Expr], x: sp.Symbol) -> list[sp.Expr]:
    """Join terms such as y - y/(1 + x), which vanish with x only when taken together."""
    hidden = sp.Add(*(term for term in terms if term.xreplace({x: sp.S.Zero}) != 0))
    if hidden.has(x) and hidden.xreplace({x: sp.S.Zero}) == 0:
        return [*sp.Add.make_args(sp.Add(*terms) - hidden), sp.factor(hidden)]
    return [*sp.Add.make_args(sp.Add(*terms))]


def _split(formula: sp.Expr, logs: Mapping[sp.Symbol, sp.Symbol]) -> tuple[sp.Expr, sp.Expr]:
    """(m, e) such that the formula is m exp(e), and m is of ordinary size."""
    if formula in logs:
        return sp.S.One, logs[formula]
    if formula.is_Rational and formula and not 1e-50 < abs(formula) < 1e50:
        return sp.sign(formula), sp.log(abs(formula).evalf(20))
    if formula.free_symbols.isdisjoint(logs):
        return formula, sp.S.Zero
    parts = [_split(part, logs) for part in formula.args]
    sizes, scales = zip(*parts, strict=True)
    if formula.is_Mul:
        return sp.Mul(*sizes), sp.Add(*scales)
    if formula.is_Pow and formula.exp.free_symbols.isdisjoint(logs):
        return sizes[0] ** formula.exp, scales[0] * formula.exp
    if isinstance(formula, sp.exp):
        return sp.S.One, _sum(parts, sp.S.Zero, logs)
    if isinstance(formula, sp.sin | sp.tanh) and scales[0] != 0:
        # Far below round-off these are linear, so the rest of the scale can stand outside.
        inside = sizes[0] * sp.exp(sp.Max(scales[0], -300, evaluate=False), evaluate=False)
        return formula.func(inside), sp.Min(scales[0] + 300, 0, evaluate=False)
    if isinstance(formula, sp.log):
        return sp.log(sizes[0]) + scales[0], sp.S.Zero
    distinct = list(dict.fromkeys(scales))
    if isinstance(formula, sp.Min):
        least = sp.Min(*distinct, evaluate=False)
        gaps = (sp.Min(scale - least, 500, evaluate=False) for scale in scales)
        capped = (size * sp.exp(gap) for size, gap in zip(sizes, gaps, strict=True))
        return sp.Min(*capped, evaluate=False), least
    # A constant plus a population cannot overflow. A steep switch, such as 1 + x^100, can.
    modest = 0 in distinct and set(distinct) <= {0, *logs.values()}
    largest = sp.S.Zero if modest else sp.Max(*distinct, evaluate=False)
    largest = distinct[0] if len(distinct) == 1 else largest
    if formula.is_Add:
        return _sum(parts, largest, logs), largest
    if isinstance(formula, sp.Max | sp.Abs):
        scaled = (_sum([part], largest, logs) for part in parts)
        return formula.func(*scaled, evaluate=False), largest
    return formula.func(*(_sum([part], sp.S.Zero, logs) for part in parts)), sp.S.Zero


def _sum(
    parts: Sequence[tuple[sp.Expr, sp.Expr]], unit: sp.Expr, logs: Mapping[sp.Symbol, sp.Symbol]
) -> sp.Expr:
    """The sum of the parts m exp(e), divided by exp(unit)."""
    by_scale: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for size, scale in parts:
        by_scale[scale - unit] += size
    return sp.Add(*(size * _exponential(scale, logs) for scale, size in by_scale.items()))


def _exponential(scale: sp.Expr, logs: Mapping[sp.Symbol, sp.Symbol]) -> sp.Expr:
    """exp(scale), left unevaluated: SymPy would split it into factors that overflow."""
    if scale == 0:
        return sp.S.One
    powers = scale.as_coefficients_dict()
    if all(u in logs.values() and power.is_Integer and power > 0 for u, power in powers.items()):
        return sp.Mul(*(sp.exp(u) ** power for u, power in powers.items()))
    return sp.exp(scale, evaluate=False)
