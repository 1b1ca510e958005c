"""Formulas for an equilibrium, by solving for one coordinate at a time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import sympy as sp

from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.signs.numbers import Undefined
from ecoepi.kernel.signs.polynomials import (
    Poly,
    Quotient,
    coefficients_in,
    factorised,
    plain_signs,
    unknowns_in,
)
from ecoepi.kernel.signs.systems import Change
from ecoepi.kernel.signs.translation import Translation
from ecoepi.kernel.statements import ANY, POSITIVE, ZERO, Refusal, Sign, each, every

MAX_TERMS = 1500


class Reduction(NamedTuple):
    """The coordinates that are present. If one unknown `u` is left, it is a root of `residual`."""

    formulas: dict[sp.Symbol, sp.Expr]
    u: sp.Expr | None = None
    residual: Sequence[sp.Expr] = ()


def solved(
    s: Setting, present: Sequence[sp.Symbol], others: Mapping[sp.Symbol, sp.Expr] | None = None
) -> dict[sp.Symbol, sp.Expr]:
    """The one equilibrium with these populations present, if linear steps give it."""
    found = list(reductions(s, present, others))
    return found[0].formulas if len(found) == 1 and found[0].u is None else {}


def reductions(
    s: Setting,
    present: Sequence[sp.Symbol],
    others: Mapping[sp.Symbol, sp.Expr] | None = None,
    last: sp.Symbol | None = None,
) -> Iterator[Reduction]:
    """The other variables are zero unless `others` has them. `last` is solved for last."""
    bound = {x: (others or {}).get(x, sp.S.Zero) for x in s.variables if x not in present}
    equations = each([*s.field, *s.equations], ZERO)
    known = every(s.context.conditions, each(present, POSITIVE))
    try:
        words = Translation(
            {**s.context.bound, **bound}, known, every(equations, each(present, ANY))
        )
        facts = (fact for f in (*s.field, *s.equations) for fact in words.facts(Sign(f, ZERO)))
        tops = [quotient.top for quotient, signs in facts if signs == ZERO]
        unknown = [i for i, name in enumerate(words.names) if name.has(*present)]
        kept = words.names.index(last) if last in present else None
        for changes, left, residual in _eliminated(tops, unknown, words.ranges, kept):
            values = {i: _carried(words.context.gen(i), changes) for i in unknown}
            formulas = {x: factored(words, values[words.names.index(x)]) for x in present}
            if 0 in formulas.values():  # This solution lies on a smaller face.
                continue
            if left is None:
                yield Reduction(formulas)
            else:
                whole = map(Quotient.whole, coefficients_in(residual, left))
                yield Reduction(formulas, words.names[left], [factored(words, c) for c in whole])
    except (Refusal, Undefined):
        return


def _eliminated(
    tops: list[Poly], unknown: list[int], ranges: Sequence, kept: int | None
) -> Iterator[tuple[list[Change], int | None, Poly]]:
    """One result for each way to choose a factor of every equation."""
    if any(len(top) > MAX_TERMS for top in tops):
        return
    options = []
    for top in filter(None, tops):
        factors = (f for f, _ in factorised(top)[1] if {*unknowns_in(f)} & {*unknown})
        options.append([f for f in factors if 0 in plain_signs(f, ranges)])
    if not all(options):
        return
    if several := next((factors for factors in options if len(factors) > 1), None):
        rest = [
            reduce(lambda p, q: p * q, factors) for factors in options if factors is not several
        ]
        for factor in several:
            yield from _eliminated([factor, *rest], unknown, ranges, kept)
        return
    tops = [factors[0] for factors in options]
    steps = [(top, i) for top in tops for i in unknown if top.degrees()[i] == 1]
    if not steps:
        if not unknown or (len(unknown) == 1 and tops):
            yield [], unknown[0] if unknown else None, tops and tops[0]
        return

    def cost(step: tuple[Poly, int]) -> tuple:
        top, index = step
        slope = coefficients_in(top, index)[1]
        count = len({*unknowns_in(top)} & {*unknown})
        return (
            count > 1 and index == kept,
            0 in plain_signs(slope, ranges),
            count,
            len(top),
            len(slope),
        )

    top, index = min(steps, key=cost)
    b, a = coefficients_in(top, index)
    change = Change(index, Quotient(-b, a), None)
    rest = [change.apply(other)[0][0] for other in tops if other is not top]
    for changes, left, residual in _eliminated(
        rest, [i for i in unknown if i != index], ranges, kept
    ):
        yield [change, *changes], left, residual


def _carried(poly: Poly, changes: Sequence[Change]) -> Quotient:
    quotient = Quotient.whole(poly)
    for change in changes:
        above, below = map(change.apply, quotient)
        powers = [*above, *((factor, -power) for factor, power in below)]
        quotient = reduce(Quotient.times, (Quotient.whole(f).power(n) for f, n in powers))
    return quotient


def factored(words: Translation, quotient: Quotient) -> sp.Expr:
    factors = []
    for side, poly in zip((1, -1), quotient, strict=True):
        constant, found = factorised(poly)
        factors.append(sp.Rational(str(constant)) ** side)
        factors += [words.formula(Quotient.whole(f)) ** (side * int(n)) for f, n in found]
    return (
        sp.Mul(*factors).doit(deep=True)
        if words.names and not all(n.is_Symbol for n in words.names)
        else sp.Mul(*factors)
    )


def simplified(s: Setting, formula: sp.Expr) -> sp.Expr:
    """In lowest terms and factorised, which is far quicker in FLINT than in SymPy."""
    atom = Sign(formula, ANY)
    try:
        words = Translation({}, s.states().conditions, atom)
        return factored(words, words.facts(atom)[0][0])
    except (Refusal, Undefined):
        return formula
