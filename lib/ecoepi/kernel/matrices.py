"""Characteristic polynomials and the Routh-Hurwitz test, for matrices of formulas."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from ecoepi.kernel.scope import Scope


def raw_characteristic(matrix: sp.MatrixBase) -> tuple[sp.Expr, ...]:
    """The coefficients 1, a1, ..., an of det(λ - matrix), as sums of products of the entries."""
    return _characteristic(matrix.as_immutable())


@lru_cache(maxsize=256)
def _characteristic(matrix: sp.ImmutableMatrix) -> tuple[sp.Expr, ...]:
    # With a placeholder for each entry, the work does not grow with the entries.
    names = {entry: sp.Dummy() for entry in matrix if not entry.is_Rational}
    entries = {name: entry for entry, name in names.items()}
    plain = DomainMatrix.from_Matrix(matrix.applyfunc(lambda entry: names.get(entry, entry)))
    return tuple(plain.domain.to_sympy(c).xreplace(entries) for c in plain.charpoly())


def determinant(matrix: sp.MatrixBase) -> sp.Expr:
    """By expansion along rows, with shared minors, which suits sparse matrices."""
    rows = matrix.tolist()

    @cache
    def minor(columns: tuple[int, ...]) -> sp.Expr:
        if not columns:
            return sp.S.One
        row = rows[len(rows) - len(columns)]
        places = ((n, j) for n, j in enumerate(columns) if row[j] != 0)
        minors = ((n, j, minor(columns[:n] + columns[n + 1 :])) for n, j in places)
        return sp.Add(*((-1) ** n * row[j] * rest for n, j, rest in minors if rest != 0))

    return minor(tuple(range(len(rows))))


def leading_minors(matrix: sp.MatrixBase) -> list[sp.Expr]:
    return [determinant(matrix[:order, :order]) for order in range(1, matrix.rows + 1)]


def hurwitz_minor(monic: Sequence[sp.Expr], order: int) -> sp.Expr:
    """A leading minor of the Hurwitz matrix of the polynomial with these coefficients."""
    padded = dict(enumerate(monic))
    return determinant(sp.Matrix(order, order, lambda i, j: padded.get(2 * j - i + 1, 0)))


def blocks(scope: Scope, matrix: sp.Matrix) -> list[tuple[list[int], sp.Matrix]]:
    """The rows and diagonal blocks of a triangular form. The blocks share out the eigenvalues."""
    sparse = matrix.applyfunc(lambda entry: sp.S.Zero if scope.vanishes(entry) else entry)
    found = sorted(map(sorted, sparse.strongly_connected_components()), key=len)
    return [(rows, sparse[rows, rows]) for rows in found]


def off_diagonal(matrix: sp.Matrix) -> list[sp.Expr]:
    return [matrix[i, j] for i in range(matrix.rows) for j in range(matrix.cols) if i != j]


def margins(block: sp.Matrix, cooperative: bool = False) -> list[sp.Expr]:
    """If all are positive the matrix is stable. If one is negative it has a growing mode.

    They are Liénard and Chipart's: the coefficients, and every other Hurwitz minor. A cooperative
    matrix has no negative entry off its diagonal. Its leading eigenvalue is real (Perron), and it
    is stable just if its negative is an M-matrix, which has positive leading minors.
    """
    if cooperative:
        return leading_minors(-block)
    monic = raw_characteristic(block)
    return [*monic[1:], *(hurwitz_minor(monic, n) for n in range(block.rows - 1, 1, -2))]
