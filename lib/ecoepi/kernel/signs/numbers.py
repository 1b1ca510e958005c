"""Formulas at given numbers: exact where that is possible, and else in a ball that holds them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, TypeAlias

import sympy as sp
from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz_poly

from ecoepi.kernel.calculus import Abs
from ecoepi.kernel.statements import FALSE, SURELY_UNDEFINED, TRUE, Refusal, Sign, Statement, pruned

# A rational (fmpq), an Algebraic, or a ball (arb) that surely holds the number.
Value: TypeAlias = Any
Bindings: TypeAlias = Mapping[sp.Symbol, Any]  # to a formula, or to an exact Value
BITS, MOST_BITS, LARGEST_EXPONENT = 256, 1 << 16, 200
LONGEST_NUMBER = 1 << 18  # In bits. Without a limit, a few nested powers would fill the memory.


class Undefined(Exception):
    """The formula surely has no real value here."""


class Unknown(Refusal):
    """We cannot tell the formula's value, or whether it has one."""


def rational(number: sp.Rational) -> fmpq:
    """SymPy's rational as FLINT's."""
    return fmpq(int(number.p), int(number.q))


def real_roots(poly: Any, bits: int) -> tuple[arb, ...]:
    """Disjoint balls around the distinct real roots of an fmpq_poly, in rising order."""
    return _real_roots(tuple(poly.numer().coeffs()), bits)


@lru_cache(maxsize=256)
def _real_roots(coefficients: tuple[Any, ...], bits: int) -> tuple[arb, ...]:
    poly: Any = fmpz_poly(list(coefficients))
    with ctx.workprec(bits):
        roots = [root for root, _ in poly.complex_roots()]
    return tuple(sorted((z.real for z in roots if z.imag.is_zero()), key=lambda x: x.mid().fmpq()))


@dataclass(frozen=True, eq=False)
class Algebraic:
    """The value of the polynomial `poly` at real root number `index` of `modulus`."""

    modulus: Any
    index: int
    poly: Any

    @cached_property
    def ball(self) -> arb:
        bits = BITS
        while True:
            bits *= 2
            with ctx.workprec(bits):
                root = real_roots(self.modulus, bits)[self.index]
                ball = arb_poly(self.poly.numer().coeffs())(root) / self.poly.denom()
            if ball.rel_accuracy_bits() >= BITS or bits >= MOST_BITS:
                return ball

    def _combined(self, other: Value, operation: Any) -> Value:
        if isinstance(other, Algebraic) and (other.modulus, other.index) == self._root:
            other = other.poly
        elif not isinstance(other, fmpq):
            return operation(self.ball, as_ball(other))
        poly = operation(self.poly, other) % self.modulus
        return Algebraic(*self._root, poly) if poly.degree() > 0 else poly[0]

    @property
    def _root(self) -> tuple[Any, int]:
        return self.modulus, self.index

    def __add__(self, other: Value) -> Value:
        return self._combined(other, lambda u, v: u + v)

    def __mul__(self, other: Value) -> Value:
        return self._combined(other, lambda u, v: u * v)

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, exponent: int) -> Value:
        if exponent >= 0:
            return math.prod([self] * exponent, start=fmpq(1))
        common, inverse, _ = self.poly.xgcd(self.modulus)
        if common != fmpq_poly([1]):
            raise Unknown
        return Algebraic(*self._root, inverse) ** -exponent


def as_ball(value: Value) -> arb:
    return value.ball if isinstance(value, Algebraic) else arb(value)


def sign_of(value: Value) -> int:
    if isinstance(value, fmpq):
        return ((top := int(value.p)) > 0) - (top < 0)
    value = value.ball if isinstance(value, Algebraic) else value
    if not (value > 0 or value < 0 or value == 0):
        raise Unknown
    return 1 if value > 0 else -1 if value < 0 else 0


class Evaluator:
    """Formulas whose symbols are all bound, in the end, to numbers."""

    def __init__(self, bound: Bindings) -> None:
        self._bound = bound
        self._known: dict[bool, dict[sp.Basic, Value]] = {False: {}, True: {}}

    def reduced(self, statement: Statement) -> Statement:
        """The statement without its parts that arithmetic decides."""
        return pruned(statement, self._decided)

    def _decided(self, atom: Sign) -> Statement:
        try:
            return TRUE if self.sign(atom.formula) in atom.signs else FALSE
        except Undefined:
            return FALSE
        except Unknown:
            return atom

    def sign(self, formula: sp.Expr) -> int:
        """Balls are quicker, but only exact arithmetic shows that an irrational sum is zero."""
        try:
            return sign_of(self.value(formula))
        except Unknown:
            if Algebraic not in map(type, self._bound.values()):
                raise
        return sign_of(self.value(formula, exactly=True))

    def value(self, formula: sp.Expr, exactly: bool = False) -> Value:
        before, ctx.prec = ctx.prec, BITS  # `workprec` would cost more than most formulas do.
        try:
            return self._value(formula, exactly)
        finally:
            ctx.prec = before

    def _value(self, formula: sp.Expr, exactly: bool) -> Value:
        value = self._known[exactly].get(formula)
        if value is not None:
            return value
        if (value := self._bound.get(formula)) is None:
            if formula.is_Symbol:
                raise Unknown
            value = _applied(formula, [self._value(part, exactly) for part in formula.args])
        elif isinstance(value, sp.Expr):
            value = self._value(value, exactly)
        elif isinstance(value, Algebraic) and not exactly:
            value = value.ball
        if _bits(value) > LONGEST_NUMBER:
            value = as_ball(value)
        if not (
            value.is_finite() if isinstance(value, arb) else isinstance(value, fmpq | Algebraic)
        ):
            raise Unknown
        self._known[exactly][formula] = value
        return value


def _bits(value: Value) -> int:
    if isinstance(value, Algebraic):
        return int(max(c.height_bits() for c in value.poly.coeffs()))
    return value.height_bits() if isinstance(value, fmpq) else 0


def _applied(formula: sp.Expr, values: list[Value]) -> Value:
    if formula.is_Add:
        return sum(values[1:], values[0])
    if formula.is_Mul:
        return math.prod(values[1:], start=values[0])
    if formula.is_Rational:
        return rational(formula)
    if formula.is_Pow:
        return _power(*values)
    if formula in SURELY_UNDEFINED:
        raise Undefined
    if formula in (sp.E, sp.pi):
        return arb(1).exp() if formula is sp.E else arb.pi()
    if isinstance(formula, sp.sin | sp.cos | sp.tanh):
        return getattr(as_ball(values[0]), formula.func.__name__)()
    if isinstance(formula, sp.exp):
        return fmpq(1) if values[0] == 0 else as_ball(values[0]).exp()
    if isinstance(formula, sp.log):
        if sign_of(values[0]) <= 0:
            raise Undefined
        return fmpq(0) if values[0] == 1 else as_ball(values[0]).log()
    if isinstance(formula, Abs):
        return abs(values[0]) if isinstance(values[0], arb) else values[0] * fmpq(sign_of(*values))
    if isinstance(formula, sp.frac) and isinstance(values[0], fmpq):
        return values[0] - values[0].floor()
    raise Unknown


def _power(base: Value, exponent: Value) -> Value:
    is_rational = isinstance(exponent, fmpq)
    if is_rational and exponent.q == 1 and abs(exponent) <= LARGEST_EXPONENT:
        if exponent < 0 and sign_of(base) == 0:
            raise Undefined
        return base ** int(exponent.p)
    if sign_of(base) == 0:
        if sign_of(exponent) < 0:
            raise Undefined
        return fmpq(1 - sign_of(exponent))
    if sign_of(base) < 0:
        raise Undefined if is_rational and exponent.q > 1 else Unknown
    if is_rational and isinstance(base, fmpq) and exponent.height_bits() < 8:
        root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
        if root ** int(exponent.q) == base:
            return root ** int(exponent.p)
    return as_ball(base) ** as_ball(exponent)
