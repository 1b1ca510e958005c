"""Points with real algebraic coordinates, at which the sign of a polynomial is decided exactly."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from flint import acb, arb, arb_poly, ctx, fmpq, fmpq_mat, fmpq_poly

from ecoepi.analysis.solving.polynomials import Poly, evaluate
from ecoepi.errors import SolverError
from ecoepi.kernel.signs.numbers import real_roots


def precisions(first: int = 128) -> Iterator[int]:
    """Ever more bits, for a question that enough bits are known to settle."""
    bits = first
    while bits <= 1 << 22:
        yield bits
        bits *= 2
    raise SolverError("four million bits did not separate two numbers that differ.")


def midpoint(ball: arb) -> fmpq:
    """The centre of a ball, exactly."""
    return ball.mid().fmpq()


def as_rational(number: fmpq | arb) -> sp.Rational:
    """The number, or the centre of the ball, as SymPy's."""
    exact = midpoint(number) if isinstance(number, arb) else number
    return sp.Rational.from_coprime_ints(int(exact.p), int(exact.q))


def complex_roots(poly: Any) -> list[acb]:
    """Disjoint balls around the distinct roots, at the current precision. Real ones are real."""
    return [root for root, _ in poly.complex_roots()]


@dataclass(frozen=True)
class NumberField:
    """Q(a), where a is real root number `index` of the irreducible `modulus`.

    A number in it is an fmpq_poly in a of lower degree, so it is zero only if it looks zero.
    """

    modulus: Any
    index: int

    def divide(self, top: Any, bottom: Any) -> Any:
        """The quotient of two numbers."""
        top, bottom = top % self.modulus, bottom % self.modulus
        if bottom.is_zero():
            raise ZeroDivisionError("division by zero in a number field")
        if top.is_zero() or bottom.degree() < 1:
            return top / bottom.leading_coefficient()
        # Solving for the quotient avoids the inverse, whose coefficients are much longer.
        size = self.modulus.degree()
        target = fmpq_mat(size, 1, [top[k] for k in range(size)])
        return fmpq_poly(self.times(bottom).solve(target, algorithm="dixon").entries())

    def times(self, number: Any) -> Any:
        """The matrix of multiplying by a number."""
        size = self.modulus.degree()
        columns = [number]
        while len(columns) < size:
            columns.append(columns[-1].left_shift(1) % self.modulus)
        return fmpq_mat([[column[k] for column in columns] for k in range(size)])

    def evaluate(self, poly: Poly, numbers: Sequence[Any]) -> Any:
        """The value of a polynomial in several unknowns."""
        return evaluate(poly, numbers, lambda number: number % self.modulus)

    def ball(self, number: Any, bits: int) -> arb:
        """An enclosure with at least this many correct bits."""
        for working in precisions(2 * bits):
            with ctx.workprec(working):
                if number.degree() < 1:
                    return arb(number[0])
                root = real_roots(self.modulus, working)[self.index]
                value = arb_poly(number.numer().coeffs())(root) / number.denom()
            if value.rel_accuracy_bits() >= bits:
                break
        return value

    def identify(self, number: Any) -> tuple[Any, int]:
        """The number's monic minimal polynomial, and which of its real roots the number is."""
        minimal = self.times(number).minpoly()
        for bits in precisions():
            ball = self.ball(number, bits)
            near = [k for k, root in enumerate(real_roots(minimal, bits)) if root.overlaps(ball)]
            if len(near) == 1:
                break
        return minimal, near[0]

    def sign(self, number: Any) -> int:
        """-1, 0 or 1."""
        value = number[0] if number.degree() < 1 else self.ball(number, 64)
        return (value > 0) - (value < 0)


@dataclass(frozen=True)
class AlgebraicPoint:
    """A point whose coordinates lie in one number field."""

    field: NumberField
    coordinates: tuple[Any, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        # An fmpq_poly cannot be pickled, and sweeps send equilibria between processes.
        polys = (self.field.modulus, *self.coordinates)
        return _unpickle, (self.field.index, [poly.coeffs() for poly in polys])

    def value(self, poly: Poly) -> Any:
        """The value of a polynomial here, as a number of the field."""
        return self.field.evaluate(poly, self.coordinates)

    def sign(self, poly: Poly) -> int:
        """The exact sign of a polynomial here."""
        return self.field.sign(self.value(poly))

    def balls(self, bits: int) -> list[arb]:
        """Enclosures of the coordinates."""
        return [self.field.ball(number, bits) for number in self.coordinates]

    def enclosure(self) -> list[fmpq | arb]:
        """Each coordinate exactly if it is rational, else in a ball with 256 correct bits."""
        return [x[0] if x.degree() < 1 else self.field.ball(x, 256) for x in self.coordinates]

    def coincides(self, other: AlgebraicPoint) -> bool:
        """Whether the two are the same point, whatever their fields."""
        pairs = list(zip(self.coordinates, other.coordinates, strict=True))
        if not all(self.field.ball(a, 64).overlaps(other.field.ball(b, 64)) for a, b in pairs):
            return False
        return all(self.field.identify(a) == other.field.identify(b) for a, b in pairs)

    @property
    def is_rational(self) -> bool:
        """Whether every coordinate is."""
        return all(number.degree() < 1 for number in self.coordinates)


def _unpickle(index: int, coefficients: list[list[fmpq]]) -> AlgebraicPoint:
    modulus, *coordinates = map(fmpq_poly, coefficients)
    return AlgebraicPoint(NumberField(modulus, index), tuple(coordinates))


def fields_of(poly: Any) -> Iterator[NumberField]:
    """One field for each distinct real root of an fmpq_poly."""
    for modulus, _ in poly.factor()[1]:
        count = 1 if modulus.degree() == 1 else len(real_roots(modulus, 128))
        for index in range(count):
            yield NumberField(modulus, index)
