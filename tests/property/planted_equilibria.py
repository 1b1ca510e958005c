"""Random models whose equilibria are all known by construction, and how `analyze` does on them.

Take coordinates u = A (x - x0), and for each a polynomial with chosen roots: rational, irrational,
repeated or complex. The field mixes these polynomials by an invertible matrix whose entries depend
on x, and divides by positive factors, so its zeros are exactly the combinations of the roots.
Every other model is a Lotka-Volterra system instead, which a linear solve settles on each face.
"""

import random
from collections import Counter
from itertools import product

import mpmath
import numpy as np
import sympy as sp

from ecoepi import analyze
from ecoepi.model import Model

DIGITS = 120


def invertible(generator, size):
    while True:
        matrix = sp.Matrix(size, size, lambda i, j: generator.randint(-2, 2))
        if matrix.det():
            return matrix


def factor_with_roots(generator, u):
    """A polynomial in u that vanishes at 0, and its real roots."""
    r = sp.Rational(generator.choice([-3, -2, -1, 1, 2, 3]), generator.randint(1, 3))
    root = sp.sqrt(generator.choice([2, 3, 5]))
    factor, roots = generator.choice(
        [(u - r, [r])] * 3 + [(u**2 - root**2, [root, -root])] * 2 + [(u, []), (u**2 + 1, [])]
    )
    return u * factor, [0, *roots]


def mixed_model(generator):
    size = generator.randint(1, 4)
    xs = sp.symbols(f"x:{size}")
    centre = sp.Matrix([generator.choice([0, 1, 2, 3, 5]) for _ in xs])
    matrix = invertible(generator, size)
    parts = [
        factor_with_roots(generator, u) if k < 2 else (u, [0])
        for k, u in enumerate(matrix * (sp.Matrix(xs) - centre))
    ]
    rates = [poly for poly, _ in parts]
    for k in range(1, size):
        rates[k - 1] += generator.randint(-1, 1) * generator.choice(xs) * rates[k]
    mixed = invertible(generator, size) * sp.Matrix(rates)
    field = tuple(rate / (1 + generator.randint(0, 1) * generator.choice(xs)) for rate in mixed)
    inverse = matrix.inv()
    zeros = (centre + inverse * sp.Matrix(us) for us in product(*(roots for _, roots in parts)))
    return Model(xs, field), {tuple(zero) for zero in zeros}


def volterra_model(generator):
    size = generator.randint(2, 5)
    xs = sp.symbols(f"x:{size}")
    supports = [[i for i in range(size) if on[i]] for on in product((0, 1), repeat=size)]
    while True:
        matrix = sp.Matrix(size, size, lambda i, j: generator.randint(-6, 1 if i == j else 4))
        exact = matrix.to_DM(sp.QQ)
        if all(exact.extract(support, support).det() for support in supports[1:]):
            break
    growth = -matrix * sp.Matrix([generator.randint(0, 4) for _ in xs])
    zeros, losses = {(sp.S.Zero,) * size}, -growth.to_DM(sp.QQ)
    for support in supports[1:]:
        sizes = exact.extract(support, support).lu_solve(losses.extract(support, [0]))
        solved = dict(zip(support, sizes.to_Matrix(), strict=True))
        zeros.add(tuple(solved.get(i, sp.S.Zero) for i in range(size)))
    rates = growth + matrix * sp.Matrix(xs)
    return Model(xs, tuple(x * rate for x, rate in zip(xs, rates, strict=True))), zeros


def reference_stability(field, point):
    """The Jacobian comes from complex steps, which lose no digits."""
    with mpmath.workdps(DIGITS):
        state, step = [mpmath.mpf(x.evalf(DIGITS)) for x in point], mpmath.mpf(10) ** -DIGITS
        moved = ([*state[:k], x + 1j * step, *state[k + 1 :]] for k, x in enumerate(state))
        columns = [[mpmath.im(rate) / step for rate in field(*there)] for there in moved]
        # A fivefold eigenvalue keeps a fifth of the digits, of a float as of these numbers.
        floats = np.array(columns, dtype=float)
        largest = np.linalg.eigvals(floats).real.max()
        if abs(largest) <= 0.01 * (1 + np.linalg.norm(floats)):
            values = mpmath.eig(mpmath.matrix(columns), right=False) if state[1:] else columns[0]
            largest = mpmath.chop(max(value.real for value in values), 1e-20)
    return "unstable" if largest > 0 else "stable" if largest < 0 else "non-hyperbolic"


def planted_counts(models=60, seed=0):
    """Counts of models, planted equilibria by stability, and each kind of mistake."""
    generator = random.Random(seed)
    mistakes = ["lost", "invented", "wrong stability", "not complete"]
    counts = Counter(dict.fromkeys(mistakes, 0), models=models)
    for number in range(models):
        model, zeros = (mixed_model, volterra_model)[number % 2](generator)
        field = sp.lambdify(model.variables, [*model.field], "mpmath", docstring_limit=0)
        analysis = analyze(model)
        found = {tuple(item.point.values()): item.stability for item in analysis.equilibria}
        counts["invented"] += len(analysis.equilibria) - len(found) + len(analysis.continua)
        counts["not complete"] += not analysis.complete
        for zero in zeros:
            if min(zero) >= 0:
                expected = reference_stability(field, zero)
                stability = found.pop(tuple(float(x.evalf(40)) for x in zero), None)
                counts.update(["equilibria", expected])
                counts["lost"] += stability is None
                counts["wrong stability"] += stability not in (None, expected)
        counts["invented"] += len(found)
    return dict(counts)
