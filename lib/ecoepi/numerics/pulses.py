"""Whether a step of a solver may have passed over a short pulse.

An error test sees the field only where the solver samples it, and a pulse can be flat at all those
places. But the arguments from which it is made are not: c - 200 changes sign in abs(c - 200), and
1 + (c - 200)^8 dips. So over each step we follow the argument of every part of the field that is
no polynomial of low degree, and ask that its order of magnitude runs nearly straight.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import sympy as sp

from ecoepi.numerics.functions import compiled
from ecoepi.numerics.logarithms import Floats, uneven

MOST_BEND = 0.25
# An argument that this relative change of the state would cancel counts as zero.
_NOISE = 1e-9
# Places along a step, with Hermite's weights there for (start, end, first move, last move).
_AT = np.array([0, 0.3, 0.65, 1])
_RISE = _AT**2 * (3 - 2 * _AT)
_HERMITE = np.array([1 - _RISE, _RISE, _AT * (1 - _AT) ** 2, _AT**2 * (_AT - 1)]).T


def _arguments(field: sp.Tuple) -> tuple[set[sp.Expr], set[sp.Expr], set[sp.Expr]]:
    """Those with a corner or a pole at zero, the exponents, and the angles."""
    edges = {part.args[0] for part in field.atoms(sp.Abs, sp.log)}
    edges |= {a - b for part in field.atoms(sp.Min, sp.Max) for a, b in combinations(part.args, 2)}
    exponents = {part.args[0] for part in field.atoms(sp.exp, sp.tanh)}
    for base, power in (part.args for part in field.atoms(sp.Pow)):
        if not (power.is_Integer and power > 0):
            edges.add(base)
        if not (power.is_number and abs(power) <= 4):
            exponents.add(power * sp.log(base**2) / 2)
    return edges, exponents, {part.args[0] for part in field.atoms(sp.sin, sp.cos)}


def step_test(
    field: Mapping[sp.Symbol, sp.Expr], coordinates: Sequence[sp.Symbol], symbols: Sequence[Any]
) -> Callable[[Floats, Floats], Any]:
    """A function that tells which steps are too long, given them and the values of `symbols`.

    The steps have axes (4, coordinate, step): the start, the end, and the rate at each of the two
    times the length of the step.
    """
    state = {x: u if u == x else sp.exp(u) for x, u in zip(field, coordinates, strict=True)}
    kinds = _arguments(sp.Tuple(*field.values()))
    edges, exponents, angles = (
        [z.xreplace(state) for z in kind if z.has(*state)] for kind in kinds
    )
    formulas = [*edges, *exponents, *angles]
    evaluate = compiled([coordinates, symbols], formulas, arrays=True) if formulas else None
    middle, last = len(edges), len(edges) + len(exponents)
    nudge = _NOISE * uneven(len(state))[:, None]
    is_plain = np.array([[u in field] for u in coordinates])

    @np.errstate(all="ignore")
    def too_long(steps: Floats, values: Floats) -> Any:
        # A logarithm is an exponent too: it bends where a rare population returns briefly.
        size = 1 + np.abs(steps[:2]).max(axis=0)
        bent = np.abs(steps[2:] - (steps[1] - steps[0])).max(axis=0) > 4 * MOST_BEND * size
        if evaluate is None:
            return bent.any(axis=0)
        path = (_HERMITE @ steps.reshape(4, steps[0].size)).reshape(steps.shape)
        nudged = steps[:1] + nudge * np.where(is_plain, steps[0], 1)
        table = np.stack(evaluate(np.concatenate([path, nudged]).swapaxes(0, 1), values))
        gaps, others, turns = table[:middle], table[middle:last], table[last:]
        noise = np.abs(gaps[:, 4:] - gaps[:, :1]) + 1e-300
        z = np.concatenate([gaps[:, :4] / noise, others[:, :4]])
        orders = np.log(1 + np.abs(z)) * np.where(z < 0, -1.0, 1.0)
        bends = orders[:, 1:3] - orders[:, :1] - _AT[1:3, None] * (orders[:, 3:] - orders[:, :1])
        sharp = (np.abs(bends) > MOST_BEND).any(axis=1)
        return np.concatenate([bent, sharp, np.abs(turns[:, 3] - turns[:, 0]) > 1]).any(axis=0)

    return too_long
