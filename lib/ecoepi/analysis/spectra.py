"""The eigenvalues of a Jacobian at an algebraic point, each on its true side of the axis.

The Jacobian is split into diagonal blocks. Balls decide when all eigenvalues are off the imaginary
axis. Otherwise each block is written as a larger rational matrix, which has the eigenvalues of the
block and of its conjugates. Those are found exactly, and balls then pick out the block's own.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import prod
from operator import truediv
from typing import Any, Literal, TypeAlias

from flint import acb, acb_mat, acb_poly, arb, arb_mat, ctx, fmpq_mat, fmpq_poly
from sympy.utilities.iterables import strongly_connected_components

from ecoepi.analysis.solving.algebraic import AlgebraicPoint, NumberField, complex_roots, precisions
from ecoepi.analysis.solving.polynomials import Ratio, evaluate

Stability: TypeAlias = Literal["stable", "unstable", "non-hyperbolic"]
Matrix: TypeAlias = list[list[Any]]


def spectrum(
    point: AlgebraicPoint, rates: Sequence[Ratio], zeros: Sequence[Ratio]
) -> tuple[Stability, list[complex]]:
    """The stability and eigenvalues of an equilibrium of the rates, where `zeros` stay zero."""
    # Exact work is dear in a large number field. A root of multiplicity m needs m times the bits.
    tries = [256] if point.is_rational else [256, 640 + 160 * len(rates)]
    attempts = (_from_balls(point, rates, zeros, bits) for bits in tries)
    roots = next(filter(None, attempts), None) or _from_field(point, rates, zeros)
    return classify([root.real for root in roots]), [complex(root) for root in roots]


def classify(real_parts: Sequence[Any]) -> Stability:
    """The stability that eigenvalues with these real parts give."""
    if any(part > 0 for part in real_parts):
        return "unstable"
    return "stable" if all(part < 0 for part in real_parts) else "non-hyperbolic"


def along_zeros(
    rows: Matrix, size: int, is_nonzero: Callable[[Any], bool], divide: Callable[..., Any] = truediv
) -> Matrix:
    """The Jacobian, which is the first `size` rows, on the space that the other rows annihilate."""
    rows, kept = [list(row) for row in rows], list(range(len(rows[0])))
    while len(rows) > size:
        normal = rows.pop(size)
        if usable := [j for j in kept if is_nonzero(normal[j])]:
            kept.remove(pivot := usable[-1])
            for j in kept:
                share = divide(normal[j], normal[pivot])
                for row in rows:
                    row[j] -= row[pivot] * share
    return [[rows[i][j] for j in kept] for i in kept]


def blocks(matrix: Matrix, is_zero: Callable[[Any], bool]) -> Iterator[Matrix]:
    """The diagonal blocks of a block-triangular form, whose spectra make up the matrix's own."""
    places = range(len(matrix))
    links = [(i, j) for i in places for j in places if not is_zero(matrix[i][j])]
    for part in map(sorted, strongly_connected_components((places, links))):
        yield [[matrix[i][j] for j in part] for i in part]


def _from_balls(
    point: AlgebraicPoint, rates: Sequence[Ratio], zeros: Sequence[Ratio], bits: int
) -> list[acb] | None:
    balls = point.balls(bits)
    with ctx.workprec(bits):
        # The numerators vanish at an equilibrium, which leaves one term of the quotient rule.
        rows = []
        for top, bottom in (*rates, *zeros):
            scale = evaluate(bottom, balls)
            slopes = map(top.derivative, range(len(balls)))
            rows.append([(evaluate(f, balls) if f else arb()) / scale for f in slopes])
        is_finite = all(entry.is_finite() for row in rows for entry in row)
        matrix = along_zeros(rows, len(rates), lambda x: not x.contains(0)) if is_finite else rows
        if not is_finite or len(matrix) > len(balls) - len(zeros):
            return None
        roots = [root for block in blocks(matrix, arb.is_zero) for root in _discs(block)]
    return roots if all(root.real.rel_accuracy_bits() > 80 for root in roots) else None


def _discs(matrix: Matrix) -> Iterator[acb]:
    """Discs that hold all the eigenvalues. An imaginary part that a float would lose is dropped.

    The radius around a guess z is n |p(z)| / (the product of the distances to the other guesses).
    A group of discs that meets no other holds as many roots of p as it has discs.
    """
    if len(matrix) == 1:
        yield acb(matrix[0][0])
        return
    with ctx.workprec(min(ctx.prec, 640)):
        near = acb_mat(matrix).eig(algorithm="approx")
        guesses = [(z + z.real * k * 2.0**-140).mid() for k, z in enumerate(near)]
    poly = acb_poly(arb_mat(matrix).charpoly())
    for k, z in enumerate(guesses):
        spread = prod(z - other for j, other in enumerate(guesses) if j != k)
        error = arb(0, (len(guesses) * abs(poly(z) / spread)).upper())
        yield acb(z.real + error, z.imag + error if abs(z.imag) > abs(z.real) * 2.0**-60 else 0)


def _from_field(point: AlgebraicPoint, rates: Sequence[Ratio], zeros: Sequence[Ratio]) -> list[acb]:
    field, rows = point.field, []
    for top, bottom in (*rates, *zeros):
        scale = field.divide(fmpq_poly([1]), point.value(bottom))
        rows.append([point.value(top.derivative(j)) * scale for j in range(len(point.coordinates))])
    matrix = along_zeros(rows, len(rates), lambda entry: entry % field.modulus != 0, field.divide)
    parts = blocks([[entry % field.modulus for entry in row] for row in matrix], fmpq_poly.is_zero)
    return [root for part in parts for root in _exactly(field, part)]


def _exactly(field: NumberField, matrix: Matrix) -> list[acb]:
    """The eigenvalues, with a real part that is exactly zero or has a sure sign."""
    tables = [[field.times(entry).tolist() for entry in row] for row in matrix]
    rational = fmpq_mat([sum(lines, []) for row in tables for lines in zip(*row, strict=True)])
    factors = [factor for factor, _ in rational.charpoly().factor()[1]]
    for bits in precisions(256):
        with ctx.workprec(bits):
            poly = acb_poly(arb_mat([[field.ball(x, bits) for x in r] for r in matrix]).charpoly())
            # No multiplicity is counted too low, so all are right once they add up.
            roots: list[acb] = []
            left = [root for factor in factors for root in _roots(factor)]
            while left := [root for root in left if poly(root).contains(0)]:
                roots, poly = roots + left, poly.derivative()
        is_sure = all(z.real.is_zero() or z.real.rel_accuracy_bits() >= 64 for z in roots)
        if is_sure and len(roots) == len(matrix):
            break
    return roots


def _roots(factor: Any) -> list[acb]:
    """Of an irreducible polynomial. Only one in s^2 has imaginary roots: they come out exact."""
    if any(factor.coeffs()[1::2]):
        return complex_roots(factor)
    squares = complex_roots(fmpq_poly(factor.coeffs()[::2]))
    return [sign * square.sqrt() for square in squares for sign in (1, -1)]
