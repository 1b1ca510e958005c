"""Formulas as quotients of polynomials.

A root, kink, logarithm or exponential becomes one more unknown, with facts that it obeys wherever
it is defined. The facts say less than the function does, so every solution of a statement gives a
solution of its translation, and that is all that a proof needs.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache, reduce
from typing import TypeAlias

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from ecoepi.kernel.calculus import Abs
from ecoepi.kernel.signs.numbers import Bindings, Undefined, rational
from ecoepi.kernel.signs.polynomials import Poly, Quotient, coefficients_in
from ecoepi.kernel.statements import (
    ANY,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    SURELY_UNDEFINED,
    ZERO,
    Refusal,
    Sign,
    Signs,
    Statement,
    atoms,
    members,
    need,
    parts,
)

Fact: TypeAlias = tuple[Quotient, Signs]
Facts: TypeAlias = dict[int, Fact]  # By `id`, since a polynomial has no hash.
Memory: TypeAlias = dict[Hashable, tuple[Quotient, Facts]]
MOST_FUNCTIONS, UNKNOWNS_PER_FUNCTION, LARGEST_SPLIT_POWER = 200, 6, 8
TOO_MANY = "a formula has too many functions for us to follow"


def ranges_in(statement: Statement) -> dict[sp.Symbol, Signs]:
    """The symbols that a statement plainly holds positive, or non-negative."""
    found: dict[sp.Symbol, Signs] = {}
    for part in members(statement):
        if (
            isinstance(part, Sign)
            and part.formula.is_Symbol
            and part.signs in (POSITIVE, NONNEGATIVE)
        ):
            found[part.formula] = found.get(part.formula, ANY) & part.signs
    return found


@lru_cache(maxsize=32)
def _shared(ranges: tuple[tuple[sp.Symbol, Signs], ...], bound: frozenset) -> Memory:
    """With no function to add unknowns, a formula's translation depends on nothing but these."""
    return {}


class Translation:
    """Translates the formulas of `wanted`, taking each symbol's range from what is `known`."""

    def __init__(self, bound: Bindings, known: Statement, wanted: Statement) -> None:
        # An irrational value is forgotten, which loses no solution.
        self._bound = {k: v for k, v in bound.items() if isinstance(v, sp.Expr | fmpq)}
        found: set[sp.Basic] = set()
        waiting = [atom.formula for atom in atoms(wanted)]
        while waiting:
            new = set(parts(waiting.pop())) - found
            found |= new
            waiting += [f for part in new if isinstance(f := self._bound.get(part), sp.Expr)]
        free = (p for p in found if p.is_Symbol and p not in self._bound)
        unknowns = sorted(free, key=lambda symbol: symbol.name)
        functions = sum(
            p.is_Function or p.is_NumberSymbol or p.is_Pow and not p.exp.is_Integer for p in found
        )
        need(functions <= MOST_FUNCTIONS, TOO_MANY)
        size = len(unknowns) + UNKNOWNS_PER_FUNCTION * functions + 1
        self.context = fmpq_mpoly_ctx.get(("u", size), "lex")
        self.names: list[sp.Expr] = []
        self.ranges = [POSITIVE] * size
        self._used: list[Facts] = [{}]
        self._roots: list[tuple[int, int, Quotient]] = []
        stated = ranges_in(known)
        ranges = tuple((symbol, stated.get(symbol, ANY)) for symbol in unknowns)
        used = frozenset(pair for pair in self._bound.items() if pair[0] in found)
        self._known: Memory = {} if functions else _shared(ranges, used)
        self._known |= {symbol: (self._unknown(symbol, signs), {}) for symbol, signs in ranges}

    def facts(self, atom: Sign) -> list[Fact]:
        """What is true where the atom is. Raises Undefined if its formula is nowhere defined."""
        self._used = [{}]
        quotient = self._quotient(atom.formula)
        if self._roots:
            forms = self._lowered(quotient), quotient
            quotient = min(forms, key=lambda q: len(q.top) * len(q.bottom))
        return [(quotient, atom.signs), *self._used[0].values()]

    def signs(self, formula: sp.Expr) -> Signs:
        try:
            return self.facts(Sign(formula, ANY))[0][0].signs(self.ranges)
        except (Undefined, Refusal):
            return ANY

    def _once(self, key: Hashable, make: Callable[[], Quotient]) -> Quotient:
        """Remember a translation, with the facts that hold only where it is defined."""
        if not (found := self._known.get(key)):
            self._used.append({})
            found = self._known[key] = make(), self._used.pop()
        self._used[-1] |= found[1]
        return found[0]

    def _state(self, quotient: Quotient, signs: Signs) -> None:
        if not quotient.signs(self.ranges) <= signs:
            fact = quotient, signs
            self._used[-1][id(fact)] = fact

    def _unknown(self, name: sp.Expr, signs: Signs) -> Quotient:
        need(len(self.names) < len(self.ranges), TOO_MANY)
        self.ranges[len(self.names)] = signs
        self.names.append(name)
        return Quotient.whole(self.context.gen(len(self.names) - 1))

    def _number(self, number: int | fmpq) -> Quotient:
        return Quotient.whole(self.context.constant(number))

    def _quotient(self, formula: sp.Expr) -> Quotient:
        return self._once(formula, lambda: self._translated(formula))

    def _translated(self, formula: sp.Expr) -> Quotient:
        if formula in self._bound:
            value = self._bound[formula]
            return self._quotient(value) if isinstance(value, sp.Expr) else self._number(value)
        if formula.is_Rational:
            return self._number(rational(formula))
        if not formula.args and formula in SURELY_UNDEFINED:
            raise Undefined
        inner = [self._quotient(part) for part in _with_joined_roots(formula)]
        if formula.is_Add or formula.is_Mul:
            return reduce(Quotient.plus if formula.is_Add else Quotient.times, inner)
        if formula.is_Pow:
            return self._power(formula, *inner)
        if isinstance(formula, sp.exp) or formula is sp.E:
            return self._exponential(formula, inner[0] if inner else self._number(1))
        if isinstance(formula, sp.log):
            return self._logarithm(inner[0])
        if isinstance(formula, Abs):
            return self._modulus(formula, inner[0])
        if isinstance(formula, sp.sin | sp.cos | sp.tanh):
            wave = self._unknown(formula, ANY)
            self._state(self._number(1).minus(wave.power(2)), NONNEGATIVE)
            return wave
        if formula is sp.pi:
            return self._unknown(formula, POSITIVE)
        if isinstance(formula, sp.frac):
            return self._unknown(formula, NONNEGATIVE)
        raise Refusal(f"we know nothing of the function {formula.func.__name__}")

    def _power(self, formula: sp.Pow, base: Quotient, exponent: Quotient) -> Quotient:
        if (number := _constant(exponent)) is not None:
            if number < 0:
                self._state(base, NONZERO)
            order = int(number.q)
            if order > 1 and not base.top.is_zero():
                name = sp.Pow(formula.base, sp.Rational(1, order), evaluate=False)
                base = self._once((str(base), order), lambda: self._root(name, base, order))
            return base.power(int(number.p))
        if base.top.is_zero() and exponent.signs(self.ranges) == POSITIVE:
            return base
        if base.signs(self.ranges) == POSITIVE:
            return self._raised(formula.base, base, exponent)
        return self._unknown(
            formula, NONNEGATIVE if base.signs(self.ranges) <= NONNEGATIVE else ANY
        )

    def _root(self, name: sp.Expr, base: Quotient, order: int) -> Quotient:
        root = self._unknown(name, POSITIVE if base.signs(self.ranges) == POSITIVE else NONNEGATIVE)
        self._roots.append((len(self.names) - 1, order, base))
        self._state(root.power(order).minus(base), ZERO)
        return root

    def _lowered(self, quotient: Quotient) -> Quotient:
        """With the n-th power of each n-th root replaced by its base."""

        def lower(poly: Poly, index: int, order: int, base: Quotient) -> Quotient:
            total, root = self._number(0), self.context.gen(index)
            for n, coefficient in enumerate(coefficients_in(poly, index)):
                term = Quotient.whole(coefficient * root ** (n % order))
                total = total.plus(term.times(base.power(n // order)))
            return total

        for index, order, base in reversed(self._roots):
            if any(poly.degrees()[index] >= order for poly in quotient):
                top, bottom = (lower(poly, index, order, base) for poly in quotient)
                quotient = top.times(bottom.power(-1))
        return quotient

    def _modulus(self, formula: sp.Expr, inside: Quotient) -> Quotient:
        if (signs := inside.signs(self.ranges)) <= NONNEGATIVE or signs <= NONPOSITIVE:
            return inside.times(self._number(1 if signs <= NONNEGATIVE else -1))
        modulus = self._unknown(formula, NONNEGATIVE)
        self._state(modulus.power(2).minus(inside.power(2)), ZERO)
        return modulus

    def _exponential(self, formula: sp.Expr, exponent: Quotient) -> Quotient:
        """With u = exp(z): u >= 1 + z, 1/u >= 1 - z, and u - 1 has the sign of z."""
        power, one = self._raised(sp.E, None, exponent), self._number(1)
        self._state(power.minus(one).minus(exponent), NONNEGATIVE)
        self._state(power.power(-1).minus(one).plus(exponent), NONNEGATIVE)
        self._state(power.minus(one).times(exponent), NONNEGATIVE)
        return power

    def _raised(self, name: sp.Expr, base: Quotient | None, exponent: Quotient) -> Quotient:
        """b^(2p - 1) as (b^p)^2/b, so that equal powers are seen to be equal. None stands for e."""
        total = self._number(1)
        for monomial, size in exponent.top.terms():
            small = size.q == 1 and abs(size) <= LARGEST_SPLIT_POWER
            count = size if small else fmpq(1 if size > 0 else -1)
            unit = Quotient.whole(self.context.term(size / count, monomial))
            unit = unit.times(Quotient(self.context.constant(1), exponent.bottom))
            total = total.times(self._unit_power(name, base, unit).power(int(count.p)))
        return total

    def _unit_power(self, name: sp.Expr, base: Quotient | None, unit: Quotient) -> Quotient:
        if base is not None and _constant(unit) == 1:
            return base
        key = ("power", str(base), str(unit))
        if key not in self._known:
            power = self._unknown(sp.Pow(name, self.formula(unit), evaluate=False), POSITIVE)
            self._known[key] = power, {}
            if base is None:
                self._known["ln", str(power.top)] = unit, {}
        return self._known[key][0]

    def _logarithm(self, inside: Quotient) -> Quotient:
        """ln u as a sum of ln|factor|, between 1 - 1/u and u - 1."""
        if inside.top.is_zero():
            raise Undefined
        total, one = self._number(0), self._number(1)
        for side, poly in zip((1, -1), inside, strict=True):
            constant, factors = poly.factor()
            above, below = (abs(part).factor_smooth(14) for part in (constant.p, constant.q))
            primes = [*above, *((p, -n) for p, n in below)]
            for factor, n in [*factors, *((self.context.constant(int(p)), n) for p, n in primes)]:
                if (key := ("ln", str(factor))) not in self._known:
                    name = sp.log(Abs(self.formula(Quotient.whole(factor))), evaluate=False)
                    self._known[key] = self._unknown(name, ANY), {}
                    if (
                        factor.is_constant()
                        or Quotient.whole(factor).signs(self.ranges) == POSITIVE
                    ):
                        exponent = str(self._known[key][0])
                        self._known["power", "None", exponent] = Quotient.whole(factor), {}
                total = total.plus(self._known[key][0].times(self._number(side * int(n))))
        self._state(inside, POSITIVE)
        self._state(inside.minus(one).minus(total), NONNEGATIVE)
        self._state(total.minus(one).plus(inside.power(-1)), NONNEGATIVE)
        return total

    def formula(self, quotient: Quotient) -> sp.Expr:
        """A quotient in the names of its unknowns, to show to a reader."""
        top, bottom = (
            sp.Add(
                *(
                    sp.Rational(str(c)) * sp.Mul(*map(sp.Pow, self.names, map(int, m)))
                    for m, c in poly.terms()
                )
            )
            for poly in quotient
        )
        return top / bottom


def _with_joined_roots(formula: sp.Expr) -> Sequence[sp.Expr]:
    """The arguments, with sqrt(2) sqrt(u) as sqrt(2u), which needs one unknown fewer."""
    roots = [part for part in formula.args if part.is_Pow and part.exp is sp.S.Half]
    if not (formula.is_Mul and len(roots) == 2 and roots[0].base.is_Integer and roots[0].base > 0):
        return formula.args
    joined = sp.sqrt(sp.Mul(roots[0].base, roots[1].base, evaluate=False), evaluate=False)
    return [joined, *(part for part in formula.args if part not in roots)]


def _constant(quotient: Quotient) -> fmpq | None:
    if not all(poly.is_constant() for poly in quotient):
        return None
    return quotient.top.leading_coefficient() if quotient.top else fmpq(0)
