"""The first Lyapunov coefficient, whose sign tells a supercritical Hopf point from a subcritical.

With Jacobian A, second and third derivatives B and C, A q = i w q, p A = i w p, |q| = 1, p q = 1:

    l1 = Re p [C(q, q, q*) - 2 B(q, A^-1 B(q, q*)) + B(q*, (2 i w - A)^-1 B(q, q))] / (2 w).

If l1 < 0 the small cycle attracts within the centre manifold.
Along a tiny loop x + h (q e^(it) + q* e^(-it)) these forms are Fourier coefficients of the field.
"""

from __future__ import annotations

from typing import Any

import mpmath
import sympy as sp
from flint import acb, acb_mat, arb, ctx

from ecoepi.analysis.invariance import with_attracting_ties
from ecoepi.analysis.steady_states import Equilibrium
from ecoepi.model import Model

# Enough for third differences where the populations are of any size from 1e-40 to 1e40.
BITS, STEP = 1300, 2.0**-210


@ctx.workprec(BITS)
@mpmath.workprec(BITS)
def first_lyapunov(model: Model, equilibrium: Equilibrium, frequency: float) -> float:
    """l1 for the eigenvalue nearest to i `frequency`. It is 0.0 if lost in the rounding."""
    size, h, root = len(model.variables), arb(STEP), equilibrium.root
    rates = with_attracting_ties(model, equilibrium.support).numeric_field()
    field = sp.lambdify(model.variables, rates, "mpmath", dummify=True, docstring_limit=0)
    point = acb_mat(size, 1, root.balls(256) if root else [*equilibrium.point.values()]).mid()
    turns, one = [(acb(k) / 4).exp_pi_i() for k in range(8)], acb_mat(size, size) ** 0

    def at(shift: Any) -> Any:
        state = (mpmath.mpf(x.real.mid()) for x in (point + shift).entries())
        return acb_mat(size, 1, field(*state))

    def harmonics(first: Any, other: Any = 0 * point, order: int = 0) -> list[Any]:
        loop = [(z, at(2 * (first * z + other * z**order))) for z in turns]
        return [sum((rates / z**k for z, rates in loop), 0 * point) / 8 for k in range(3)]

    def eigenpair(matrix: Any) -> tuple[Any, Any]:
        values, vectors = matrix.eig(right=True, algorithm="approx")
        k = min(range(size), key=lambda k: abs(complex(values[k]) - 1j * frequency))
        vector = acb_mat([[row[k]] for row in vectors.tolist()])
        return values[k].imag, vector / (vector.conjugate().transpose() * vector)[0, 0].sqrt()

    steps = (acb_mat(size, 1, row) * h for row in one.tolist())
    jacobian = acb_mat([((at(x) - at(-x)) / (2 * h)).entries() for x in steps]).transpose()
    (omega, q), p = eigenpair(jacobian), eigenpair(jacobian.transpose())[1].transpose()
    level, single, double = harmonics(h * q)
    mean = jacobian.solve(at(0 * point) - level, algorithm="approx") / 2
    twice = (one * acb(0, 2 * omega) - jacobian).solve(double, algorithm="approx")
    parts = [harmonics(h * q, *more)[1] - single for more in ((mean, 0), (twice, 2))]
    parts.append((harmonics(2 * h * q)[1] - 2 * single) / 6)
    terms = [(p * part)[0, 0] / ((p * q)[0, 0] * omega * h**3) for part in parts]
    scale = sum(map(abs, terms)) + 1 / (1 + sum(abs(x) ** 2 for x in point.entries()))
    coefficient = sum(terms).real
    return float(coefficient) if abs(coefficient) > (1e-40 if root else 1e-14) * scale else 0.0
