"""Dormand and Prince's method of order 8 in logarithms, for members with steps of their own."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np
import sympy as sp
from scipy.integrate import DOP853

from ecoepi.numerics.functions import compiled
from ecoepi.numerics.logarithms import Floats, in_logarithms
from ecoepi.numerics.machine_code import machine_code
from ecoepi.numerics.pulses import step_test

# One run of `simulate` costs about as much as this many steps of a batch.
_STEPS_PER_RUN = 100


def integrate(
    field: Mapping[sp.Symbol, sp.Expr],
    plain: Collection[sp.Symbol],
    u: Floats,
    values: Mapping[sp.Symbol, Floats],
    t: Floats,
    tolerance: float,
) -> Floats:
    """The coordinates with axes (variable, member, time). They are NaN once a member stalls."""
    constants, advance = _prepared(tuple(field.items()), frozenset(plain), tuple(values))
    member = np.arange(u.shape[1])
    known = np.array(np.broadcast_arrays(member, *constants([*values.values()])), dtype=float)[1:]
    path = np.full((*u.shape, len(t)), np.nan)
    due, steps = np.zeros(len(member), dtype=int), 0
    pace = np.outer([0, 1e-4 * min(1.0, t[-1]), t[0], t[-1] / 100, tolerance], np.ones(len(member)))
    while member.size:
        after = advance(u, known, pace)
        u, pace[:2] = after[:-2], after[-2:]
        now, wish, goal = pace[:3]
        if (landed := np.flatnonzero(now == goal)).size:
            path[:, member[landed], due[landed]] = u[:, landed]
            due[landed] += 1
            goal[landed] = t.take(due[landed], mode="clip")

        steps += 1
        keep = (due < len(t)) & (wish > 1e-11 * now + 1e-30)
        if steps % 100 == 0 and steps > len(t) + 500:
            # At its pace so far, would a member take longer than it takes to run all singly?
            keep &= steps * (t[-1] - now) < now * (len(t) + _STEPS_PER_RUN * (10 + keep.sum()))
        if not keep.all():
            u, known, pace, member, due = (
                x.compress(keep, -1) for x in (u, known, pace, member, due)
            )
    return path


@lru_cache(maxsize=16)
def _prepared(
    rates: tuple[Any, ...], plain: frozenset[sp.Symbol], symbols: Sequence[sp.Symbol]
) -> tuple[Callable[..., Any], Callable[..., Floats]]:
    """What gives the constants from the parameters, and what takes one step."""
    coordinates, formulas = in_logarithms(dict(rates), plain)
    constants = {symbol: symbol for symbol in symbols}
    formulas = [_hoisted(formula, set(coordinates), constants) for formula in formulas]
    names = [*constants.values()]
    evaluate = compiled([coordinates, names], formulas, arrays=True)
    advance = partial(_advance, step_test(dict(rates), coordinates, names))
    sizes = len(coordinates), len(names), 5
    return compiled([symbols], [*constants], arrays=True), machine_code(advance, evaluate, sizes)


def _hoisted(
    formula: sp.Expr, state: set[sp.Symbol], constants: dict[sp.Expr, sp.Symbol]
) -> sp.Expr:
    """Name each part that depends only on parameters, so that it is computed once."""
    if not formula.free_symbols or formula in state:
        return formula
    if formula.free_symbols.isdisjoint(state):
        return constants.setdefault(formula, sp.Dummy())
    parts = formula.args
    if formula.is_Add or formula.is_Mul:
        fixed = [part for part in parts if part.free_symbols.isdisjoint(state)]
        parts = (formula.func(*fixed), *(part for part in parts if part not in fixed))
    return formula.func(*(_hoisted(part, state, constants) for part in parts))


def _advance(
    too_long: Callable[..., Any],
    evaluate: Callable[..., Any],
    u: Floats,
    known: Floats,
    pace: Floats,
) -> Floats:
    """Try one step. The rows of the result are the coordinates, the time, and the next step."""
    now, wish, goal, longest, tolerance = pace
    lands = wish >= goal - now
    step = np.where(lands, goal - now, wish)
    moves = np.empty_like(u, shape=(DOP853.n_stages, *u.shape), order="C")

    def combined(weights: Floats) -> Floats:
        return (weights @ moves[: len(weights)].reshape(len(weights), u.size)).reshape(u.shape)

    for stage, weights in enumerate(DOP853.A):
        rates = evaluate(u + combined(weights[:stage]) if stage else u, known)
        for row, rate in enumerate(rates):
            moves[stage, row] = rate * step
    fifth, third = (np.square(combined(e[:-1])).max(axis=0) for e in (DOP853.E5, DOP853.E3))
    reached = u + combined(DOP853.B)
    error = fifth / np.sqrt(fifth + 0.01 * third + 1e-300) / tolerance
    error = np.where(error + third < np.inf, error, np.inf)
    error = np.where(too_long(np.stack([u, reached, moves[0], moves[-1]]), known), np.inf, error)

    good = error <= 1
    proposed = step * np.minimum(np.maximum(0.8 / np.sqrt(np.sqrt(np.sqrt(error))), 0.2), 5)
    wish = np.minimum(np.where(good & lands, np.maximum(wish, proposed), proposed), longest)
    now = np.where(good, np.where(lands, goal, now + step), now)
    return np.vstack([np.where(good, reached, u), now, wish])
