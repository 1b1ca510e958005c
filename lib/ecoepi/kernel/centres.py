"""The field near a point with a simple zero eigenvalue, or a simple imaginary pair.

All is written by Cramer's rule, so nothing is solved for. The `pivot` is a variable that the
critical eigenvectors move; they are scaled to 1 there. F is the field within the model's set, and
J its Jacobian.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import product
from math import prod

import sympy as sp

from ecoepi.kernel.calculus import dot, slope
from ecoepi.kernel.matrices import (
    blocks,
    determinant,
    hurwitz_minor,
    leading_minors,
    off_diagonal,
    raw_characteristic,
)
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.rewriting import put
from ecoepi.kernel.statements import (
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    TRUE,
    Sign,
    Statement,
    each,
    every,
    need,
    some,
)
from ecoepi.kernel.theorems.linearisation import independent, jacobian
from ecoepi.kernel.theorems.orthant import Vector

Complex = tuple[sp.Matrix, sp.Matrix]  # (u, v) stands for u + iωv, so that only ω² is needed.


def solved(matrix: sp.Matrix, right: sp.Matrix) -> sp.Matrix:
    columns = range(matrix.cols)
    tops = (sp.Matrix.hstack(matrix[:, :k], right, matrix[:, k + 1 :]) for k in columns)
    return sp.Matrix(matrix.cols, 1, [*map(determinant, tops)]) / determinant(matrix)


def _times(matrix: sp.Matrix, column: sp.Matrix) -> sp.Matrix:
    return sp.Matrix([dot(row, column) for row in matrix.tolist()])


def last_minors(monic: Vector) -> list[sp.Expr]:
    """The last three Hurwitz minors H, H', H''. Two roots sum to zero just if H = 0 (Orlando). If
    H' is not zero too, there is one such pair: the roots of H' λ² + H'' times the constant term."""
    return [hurwitz_minor(monic, max(len(monic) - k, 0)) for k in (2, 3, 4)]


def no_pair(monic: Vector) -> Statement:
    """No root is imaginary, unless it is zero."""
    if len(monic) < 3:
        return TRUE
    last, second, third = last_minors(monic)
    return some(Sign(last, NONZERO), Sign(monic[-1] * second * third, NEGATIVE))


def off_the_axis(monic: Vector, left: bool) -> Statement:
    """No root is on the imaginary axis, or all are left of it (Liénard and Chipart)."""
    if left:
        minors = (hurwitz_minor(monic, n) for n in range(len(monic) - 2, 1, -2))
        return each([*monic[1:], *minors], POSITIVE)
    return every(Sign(monic[-1], NONZERO), no_pair(monic))


class Linearisation:
    """J in triangular form, and the higher derivatives of F. At `limits` any may be absent."""

    def __init__(self, s: Setting, cooperative: Vector = (), limits: bool = False) -> None:
        self.s, self.cooperative, self.names = s, {*cooperative}, independent(s)
        rates = dict(zip(s.variables, s.field, strict=True))
        self.field = sp.Matrix([put(rates[x], s.dependent) for x in self.names])
        present = [x for x in s.support if s.sign_at_the_point(x) == POSITIVE]
        self.jacobian = jacobian(s, () if limits else present)
        self.matrix = s.at(self.jacobian).applyfunc(lambda f: 0 if s.points.vanishes(f) else f)

    @cached_property
    def parts(self) -> list[list[int]]:
        return [rows for rows, _ in blocks(self.s.points, self.matrix)]

    def monic(self, rows: list[int]) -> Vector:
        return raw_characteristic(self.matrix[rows, rows])

    def clear(self, rows: list[int], left: bool, zeros: int = 0) -> Statement:
        """But for this many zeros (none or one), the block's eigenvalues are off the axis."""
        if {self.names[row] for row in rows} <= self.cooperative:
            block = self.matrix[rows, rows]
            minors = leading_minors(-block)[: len(rows) - zeros]
            if left or zeros:
                return every(each(off_diagonal(block), NONNEGATIVE), each(minors, POSITIVE))
        return off_the_axis(self.monic(rows)[: len(rows) + 1 - zeros], left)

    def form(self, *vectors: sp.Matrix) -> sp.Matrix:
        """The derivative of F in these directions. An extra entry is a step in the parameter."""
        names = [*self.names, self.s.claim.vary]
        moves = [{x: v for x, v in zip(names, u, strict=False) if v != 0} for u in vectors]

        def along(rate: sp.Expr, order: int = 0) -> sp.Expr:
            if order == len(moves) or rate == 0:
                return self.s.at(rate)
            return dot(
                (along(slope(rate, x), order + 1) for x in moves[order]), moves[order].values()
            )

        return sp.Matrix([*map(along, self.field)])

    @cached_property
    def push(self) -> sp.Matrix:
        """The derivative of F by the parameter."""
        slopes = self.s.at(self.field.applyfunc(lambda f: slope(f, self.s.claim.vary)))
        return slopes.applyfunc(lambda f: 0 if self.s.points.vanishes(f) else f)


class Centre(Linearisation):
    """The critical eigenvalues are in the pivot's block. They are there if `threshold` is zero."""

    threshold: sp.Expr

    def __init__(self, s: Setting, pivot: sp.Symbol, cooperative: Vector = ()) -> None:
        super().__init__(s, cooperative)
        need(pivot in self.names, "the pivot is no free variable")
        self.pivot, self.row = pivot, self.names.index(pivot)
        self.own = next(rows for rows in self.parts if self.row in rows)

    def others(self, left: bool) -> Statement:
        return every(*(self.clear(rows, left) for rows in self.parts if rows != self.own))

    def simple(self, left: bool) -> Statement:
        """At the threshold, the other eigenvalues are off the axis, or left of it."""
        raise NotImplementedError


class Zero(Centre):
    """Lyapunov and Schmidt's reduction. Solve all equations but the pivot's for the other
    variables. That leaves g(x, p) = 0, in the pivot x and the parameter p. With Jv = 0 and wJ = 0,
    a derivative of g is w times one of F, and on the centre manifold x' is about g/(wv)."""

    def __init__(self, s: Setting, pivot: sp.Symbol, cooperative: Vector = ()) -> None:
        super().__init__(s, pivot, cooperative)
        self.threshold = self.monic(self.own)[-1]
        self.rest = [row for row in range(len(self.names)) if row != self.row]
        self.v = self._completed(self.matrix, self.matrix[:, self.row], 1)
        self.w = self._completed(self.matrix.T, self.matrix.T[:, self.row], 1)
        self.g_xx = dot(self.w, self.form(self.v, self.v))

    def _completed(self, matrix: sp.Matrix, right: sp.Matrix, entry: int) -> sp.Matrix:
        found = solved(matrix[self.rest, self.rest], -right[self.rest, :])
        return found.row_insert(self.row, sp.Matrix([entry]))

    def simple(self, left: bool) -> Statement:
        rows = [row for row in self.own if row != self.row]
        moves = Sign(determinant(self.matrix[rows, rows]), NONZERO)
        return every(self.others(left), self.clear(self.own, left, zeros=1), moves)

    @cached_property
    def g_p(self) -> sp.Expr:
        return dot(self.w, self.push)

    @cached_property
    def crossing(self) -> Statement:
        """The Hessian of g is indefinite. On a branch with x = 0, this says just that g_xp ≠ 0."""
        drift = self._completed(self.matrix, self.push, 0).col_join(sp.ones(1, 1))
        g_xp, g_pp = (dot(self.w, self.form(way, drift)) for way in (self.v, drift))
        if self.s.points.vanishes(g_pp):
            return Sign(g_xp, NONZERO)
        return Sign(g_xp**2 - self.g_xx * g_pp, POSITIVE)


class Pair(Centre):
    """The eigenvalues ±iω. `square` is ω²."""

    def __init__(self, s: Setting, pivot: sp.Symbol, cooperative: Vector = ()) -> None:
        super().__init__(s, pivot, cooperative)
        need(len(self.own) > 1, "the pivot's block has no pair of eigenvalues")
        self.threshold, self._second, third = last_minors(monic := self.monic(self.own))
        self.square = monic[-1] * third / self._second

    def simple(self, left: bool) -> Statement:
        monic = self.monic(self.own)
        lower = (hurwitz_minor(monic, n) for n in range(1, len(self.own) - 1) if left)
        imaginary = every(Sign(self._second, NONZERO), Sign(self.square, POSITIVE))
        return every(self.others(left), imaginary, each(lower, POSITIVE))

    @cached_property
    def speed(self) -> sp.Expr:
        """The derivative of the last Hurwitz minor, along the branch of equilibria. It is zero just
        if that of the pair's real part is. The block must stay one to first order."""
        s = self.s
        drift = dict(zip(self.names, solved(self.matrix, -self.push), strict=True))
        whole = self.jacobian.applyfunc(lambda f: put(f, s.dependent))
        steps = {**drift, s.claim.vary: sp.S.One}
        change = whole.applyfunc(lambda f: dot((s.at(slope(f, x)) for x in steps), steps.values()))
        pattern = (1 if now != 0 else step for now, step in zip(self.matrix, change, strict=True))
        moved = blocks(s.points, sp.Matrix(*change.shape, [*pattern]))
        rows = next(part for part, _ in moved if self.row in part)
        entries = sp.Matrix(len(rows), len(rows), lambda *_: sp.Dummy())
        minor = last_minors(raw_characteristic(entries))[0]
        values = dict(zip(entries, self.matrix[rows, rows], strict=True))
        return dot((slope(minor, entry).xreplace(values) for entry in entries), change[rows, rows])

    @cached_property
    def lyapunov(self) -> sp.Expr:
        """A positive multiple of the first Lyapunov coefficient. With Jq = iωq, pJ = iωp, pq = 1,
        and second and third derivatives B and C, it is the real part of

            p [C(q, q, q*) - 2 B(q, J⁻¹ B(q, q*)) + B(q*, (2iω - J)⁻¹ B(q, q))].

        We leave out a factor 1/|pq|², so that it is zero if the pivot is not moved."""
        matrix, apply = self.matrix, self._extended
        q, p = self._eigenvector(matrix), self._eigenvector(matrix.T)
        mirror = (q[0], -q[1])
        mean = solved(matrix, apply(self.form, q, mirror)[0])
        # The inverse of 2iω - J is -(J + 2iω)/(J² + 4ω²).
        unit = sp.eye(matrix.rows)
        tops = apply(_times, (-matrix, -2 * unit), apply(self.form, q, q))
        real, imaginary = (solved(matrix * matrix + 4 * self.square * unit, top) for top in tops)
        terms = (
            apply(self.form, q, q, mirror),
            apply(self.form, q, (-2 * mean, 0 * mean)),
            apply(self.form, mirror, (real, imaginary)),
        )
        total = tuple(sum(part, 0 * mean) for part in zip(*terms, strict=True))
        top, scale = (apply(lambda u, v: _times(u.T, v), p, vector) for vector in (total, q))
        return top[0][0] * scale[0][0] + self.square * top[1][0] * scale[1][0]

    def _extended(
        self, linear: Callable[..., sp.Matrix], *arguments: Sequence[sp.Matrix]
    ) -> Complex:
        """A function that is linear in each real argument, at complex ones."""
        found: tuple[list[sp.Matrix], list[sp.Matrix]] = ([], [])
        for picks in product((0, 1), repeat=len(arguments)):
            value = linear(*(u[pick] for u, pick in zip(arguments, picks, strict=True)))
            found[sum(picks) % 2].append(value * prod([-self.square] * (sum(picks) // 2)))
        real, imaginary = (sum(terms[1:], terms[0]) for terms in found)
        return real, imaginary

    def _eigenvector(self, matrix: sp.Matrix) -> Complex:
        """The pivot's column of the adjugate of iω - matrix, by Horner's rule."""
        unit = sp.eye(matrix.rows)[:, self.row]
        term, real, imaginary = 0 * unit, 0 * unit, 0 * unit
        for coefficient in raw_characteristic(matrix)[:-1]:
            term = _times(matrix, term) + coefficient * unit
            real, imaginary = term - self.square * imaginary, real
        return real, imaginary
