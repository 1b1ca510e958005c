"""Balls that surely hold the solutions from a box of starts, from time 0 to time 1.

Each step is a Taylor polynomial with Lagrange's remainder. Errors are carried in a frame that turns
with the flow (Lohner), because a box that is wrapped anew at each step grows exponentially. All
this is true only if the field is analytic on each tube, which the caller must show.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial, reduce
from itertools import count
from typing import Any, NamedTuple, TypeAlias

import sympy as sp
from flint import arb, arb_mat, arb_poly, arb_series, ctx, fmpq

from ecoepi.kernel.calculus import Abs
from ecoepi.kernel.enclosures import identity
from ecoepi.kernel.signs.numbers import Evaluator, as_ball
from ecoepi.kernel.statements import need

ORDER, BITS = 18, 64
# By the time t, at most SPARE_TRIES + t TRIES steps may be tried.
SPARE_TRIES, TRIES = 400, 3600
LONGEST_STEP, SHORTEST_STEP = fmpq(1, 32), fmpq(1, 10**7)
Box: TypeAlias = Sequence[arb]
Series: TypeAlias = Any


def _tanh(u: Series) -> Series:
    return 1 - 2 / ((2 * u).exp() + 1)


def _abs(u: Series) -> Series:
    return u * (1 if u[0] > 0 else -1 if u[0] < 0 else arb.nan())


OPERATIONS: dict[type, Callable[..., Series]] = {
    sp.Add: operator.add,
    sp.Mul: operator.mul,
    sp.Pow: operator.pow,
    sp.exp: arb_series.exp,
    sp.log: arb_series.log,
    sp.sin: arb_series.sin,
    sp.cos: arb_series.cos,
    sp.tanh: _tanh,
    Abs: _abs,
}


class Tube(NamedTuple):
    """Holds all states and all rates during the step that begins at this time."""

    time: fmpq
    states: Box
    rates: Box


class Flow(NamedTuple):
    """The end of the solution from the box's middle, and the end's derivative at every start."""

    end: arb_mat
    slopes: arb_mat
    tubes: list[Tube]


class Formulas:
    """Formulas as functions of power series in time. A shared part is computed once."""

    def __init__(self, formulas: Sequence[sp.Expr], names: Sequence[sp.Symbol], known: Evaluator):
        self._values: list[Series] = [None] * len(names)
        self._program: dict[tuple[Callable[..., Series], int, int | None], int] = {}

        def stored(value: Series) -> int:
            self._values.append(value)
            return len(self._values) - 1

        def applied(kind: type, first: int, second: int | None = None) -> int:
            if (step := (OPERATIONS[kind], first, second)) not in self._program:
                self._program[step] = stored(None)
            return self._program[step]

        @cache
        def place(part: sp.Expr) -> int:
            if part in names:
                return names.index(part)
            if not part.has(*names):
                return stored(arb_series([as_ball(known.value(part))], prec=ORDER + 1))
            need(part.func in OPERATIONS, "we cannot integrate this function")
            kind, inner = part.func, [*map(place, part.args)]
            if part.is_Pow and part.exp.is_Integer and 1 < part.exp < 20:
                # FLINT's own power divides by the base, which a square must survive.
                kind, inner = sp.Mul, inner[:1] * int(part.exp)
            if len(inner) == 1:
                return applied(kind, *inner)
            return reduce(partial(applied, kind), sorted(inner) if kind != sp.Pow else inner)

        self._results = [*map(place, formulas)]

    def __call__(self, state: Sequence[Series]) -> list[Series]:
        values = [*state, *self._values[len(state) :]]
        for (operation, u, v), place in self._program.items():
            values[place] = operation(values[u]) if v is None else operation(values[u], values[v])
        return [values[place] for place in self._results]


def flow(field: Formulas, jacobian: Formulas, box: Box, tolerance: arb) -> Flow:
    """The solution from start + offset lies in centre + frame (error + slopes offset)."""
    with _arithmetic():
        centre, tubes, time, step = [x.mid() for x in box], [], fmpq(0), LONGEST_STEP
        offsets = _column(box) - _column(centre)
        frame, slopes, error = identity(len(box)), identity(len(box)), 0 * offsets
        series = _taylor(field, box)
        for tries in count():
            need(tries < SPARE_TRIES + time * TRIES, "the solution needs too many steps")
            need(step >= SHORTEST_STEP, "the solution cannot be followed")
            step = min(step, 1 - time)
            paths, wide = _enclosed(field, series, step)
            excess = _largest([x[ORDER] for x in wide]) * step**ORDER / tolerance
            fine = paths and excess < 1
            moved = _derivative(jacobian, series, wide, step, tolerance) if fine else None
            if moved is None:
                step *= fmpq(3, 4)
                continue
            span = arb(0).union(step)
            states, rates = [p(span) for p in paths], [p.derivative()(span) for p in paths]
            tubes.append(Tube(time, states, rates))
            end = _column([p(arb(step)) for p in _with_remainder(_taylor(field, centre), wide)])
            carried = moved * frame
            frame = _orthonormal(carried)
            inverse = frame.inv()
            turned = inverse * carried
            slopes, error = turned * slopes, turned * error + inverse * (end - end.mid())
            centre, time = end.mid().entries(), time + step
            if time == 1:
                break
            spread = frame * error + frame * slopes * offsets
            need(_largest(spread.entries()) < fmpq(1, 100), "the solutions spread too far")
            series = _taylor(field, (end.mid() + spread).entries())
            step = min(step * fmpq(9, 8), LONGEST_STEP) if excess < fmpq(1, 30) else step
        return Flow(end.mid() + frame * error, frame * slopes, tubes)


def _taylor(field: Formulas, start: Box) -> list[Series]:
    """Each of Picard's iterations gives one more coefficient of the solution."""
    state = [arb_series([x], prec=1) for x in start]
    constants = [arb_series([x], prec=ORDER + 1) for x in start]
    for _ in range(ORDER):
        state = [*map(operator.add, constants, map(arb_series.integral, field(state)))]
    need(all(x.prec > ORDER for x in state), "a series is too short")
    return state


def _enclosed(field: Formulas, series: list[Series], step: fmpq) -> tuple[list[Any], list[Series]]:
    """If the polynomial, with its remainder taken over a box, stays in that box, then so does the
    solution (Corliss and Rihm). Gives those polynomials, if so, and the series over the box."""
    span = arb(0).union(step)
    reach = (arb_poly(x.coeffs())(span) for x in series)
    guess = [x + arb(0, x.rad() / 16) for x in reach]
    try:
        wide = _taylor(field, guess)
    except (ValueError, ZeroDivisionError):  # The box meets a pole.
        return [], series
    paths = _with_remainder(series, wide)
    stays = all(x.is_finite() and x.contains(p(span)) for x, p in zip(guess, paths, strict=True))
    return paths * stays, wide


def _with_remainder(series: list[Series], wide: list[Series]) -> list[Any]:
    pairs = zip(series, wide, strict=True)
    return [arb_poly([*(x[k] for k in range(ORDER)), y[ORDER]]) for x, y in pairs]


def _derivative(
    jacobian: Formulas, series: list[Series], wide: list[Series], step: fmpq, tolerance: arb
) -> arb_mat | None:
    """V at the step's end, where V' = J V and V(0) = 1. Meanwhile |V| <= exp(step |J|)."""
    size, rough = len(series), _variations(jacobian, wide)
    growth = (arb_mat(size, size, [x.abs_upper() for x in rough[1].entries()]) * step).exp()
    meanwhile = arb_mat(size, size, [arb(0, x.abs_upper()) for x in growth.entries()])
    remainder = rough[ORDER] * meanwhile
    if not _largest(remainder.entries()) * step**ORDER < tolerance * 10**6:
        return None
    terms = reversed(_variations(jacobian, series)[:ORDER])
    return reduce(lambda total, term: total * step + term, terms, remainder)


def _variations(jacobian: Formulas, series: list[Series]) -> list[arb_mat]:
    """The Taylor coefficients of V."""
    size, entries = len(series), jacobian(series)
    need(all(x.prec >= ORDER for x in entries), "a series is too short")
    matrices = [arb_mat(size, size, [x[k] for x in entries]) for k in range(ORDER)]
    terms = [identity(size)]
    for k in range(1, ORDER + 1):
        terms.append(reduce(operator.add, map(operator.mul, matrices, reversed(terms))) / k)
    return terms


def _orthonormal(matrix: arb_mat) -> arb_mat:
    """By Gram and Schmidt. Any invertible matrix would be sound, so it may be rounded."""
    rows: list[arb_mat] = []
    for column in matrix.mid().transpose().tolist():
        row = arb_mat([column])
        for other in rows:
            row -= other * (row * other.transpose())[0, 0]
        rows.append((row / (row * row.transpose())[0, 0].sqrt()).mid())
    return arb_mat([row.entries() for row in rows]).transpose()


def _column(entries: Box) -> arb_mat:
    return arb_mat(len(entries), 1, entries)


def _largest(balls: Box) -> arb:
    return reduce(arb.max, (x.abs_upper() for x in balls))


@contextmanager
def _arithmetic() -> Iterator[None]:
    before, ctx.cap = ctx.cap, ORDER + 1
    try:
        with ctx.workprec(BITS):
            yield
    finally:
        ctx.cap = before
