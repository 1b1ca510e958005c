"""Periodic solutions, followed numerically from the Hopf point where they are born.

A cycle is a zero of u(T) - u(0) in logarithms, with u(0) at a peak of one variable. Newton's method
finds it and pseudo-arclength steps follow it, so unstable cycles and folds are followed too. The
same variational equations give the Floquet multipliers, those of absent populations included.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import scipy
import sympy as sp

from ecoepi.analysis.invariance import with_attracting_ties
from ecoepi.model import Model
from ecoepi.numerics.functions import compiled
from ecoepi.numerics.simulation import Floats

if TYPE_CHECKING:
    from ecoepi.numerics.grids import Span

_MOST_TRIES, _MOST_FAILURES = 150, 16
# The parameter's whole range counts as this much change in a logarithm.
_WIDTH = 10.0


@dataclass(frozen=True)
class Cycle:
    """A periodic solution at one parameter value, and the range of each variable on it."""

    value: float
    period: float
    ranges: dict[str, tuple[float, float]]
    stable: bool


@contextmanager
def attempt() -> Iterator[None]:
    """Give up quietly where a solution overflows, leaves the domain or takes too long."""
    failures = (ArithmeticError, ValueError, TypeError, scipy.integrate.ODEintWarning)
    with suppress(*failures), warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("error", scipy.integrate.ODEintWarning)
        yield


def multipliers(within: Floats, across: Floats) -> Floats:
    """Their sizes, from the monodromy within a face and across it, less the 1 along the cycle."""
    own = sorted(np.linalg.eigvals(within), key=lambda m: abs(m - 1))[1:]
    return np.abs([*own, *np.linalg.eigvals(across)])


def variations(jacobian: sp.Matrix, columns: int) -> tuple[list[sp.Symbol], list[sp.Expr]]:
    """The entries of a matrix M, and those of J M. NumPy is slow at so small a product."""
    names = [[sp.Symbol(f"{i},{j}") for j in range(columns)] for i in range(jacobian.rows)]
    products = (
        [sp.Mul(a, m, evaluate=False) for a, m in zip(row, column, strict=True) if a != 0]
        for row in jacobian.tolist()
        for column in zip(*names, strict=True)
    )
    return sp.flatten(names), [sp.Add(*terms, evaluate=False) for terms in products]


class _Shooting:
    """The equations of a cycle. Their unknowns are (ln x on the face, ln T, scaled parameter)."""

    def __init__(self, model: Model, span: Span, support: list[str]) -> None:
        self.model, self.span, self.support = model, span, support
        p = sp.Dummy("p", real=True)
        state = {x: sp.Dummy(x.name, positive=True) for x in model.variables}
        values = {**model.values, sp.Symbol(span.name): p, **state}
        field = {state[x]: f.xreplace(values) for x, f in zip(state, model.field, strict=True)}
        present = [state[x] for x in state if x.name in support]
        absent = {x: sp.S.Zero for x in field if x not in present}
        growth = [sp.expand_mul(field[x].xreplace(absent) / x) for x in present]
        within = sp.Matrix([[x * rate.diff(x) for x in present] for rate in growth])
        across = sp.Matrix([[field[x].diff(y).xreplace(absent) for y in absent] for x in absent])
        sensitivity = [*(rate.diff(p) for rate in growth), *absent.values()]
        jacobian, slope = sp.diag(within, across), sp.Dummy()
        formulas = [*growth, *sensitivity, *jacobian]
        self._evaluate = compiled([present, [p]], formulas, arrays=False)
        entries, changes = variations(jacobian, width := len(field) + 1)
        for row, rate in enumerate(sensitivity, 1):
            changes[row * width - 1] += rate * slope
        self._moves = compiled([present, entries, [p, slope]], [*growth, *changes], arrays=False)
        self.size, self.whole = len(present), len(field)

    def linearised(self, u: Floats, value: float) -> tuple[Floats, Floats, Floats]:
        """The rates, and their derivatives by the parameter and by the state."""
        n, whole = self.size, self.whole
        flat = np.array(self._evaluate([*map(math.exp, u.tolist())], [value]), dtype=float)
        return flat[:n], flat[n : n + whole], flat[n + whole :].reshape(whole, whole)

    def shoot(self, unknowns: Floats, peak: int) -> tuple[Floats, Floats, Cycle]:
        """The residual, its Jacobian, and the cycle that this is if the residual vanishes."""
        n, whole = self.size, self.whole
        u, period, place = unknowns[:n], math.exp(unknowns[n]), unknowns[-1] / _WIDTH
        value = float(self.span.at(place))
        slope = float(self.span.at(place + 1e-6) - value) / 1e-6 / _WIDTH

        def variational(state: Floats, _: float) -> list[float]:
            numbers = state.tolist()
            return self._moves(map(math.exp, numbers[:n]), numbers[n:], (value, slope))

        first = np.append(u, np.eye(whole, whole + 1))
        times = np.linspace(0, period, 1000)
        tolerance = np.where(np.arange(len(first)) < n, 1e-9, 1e-6)
        path = scipy.integrate.odeint(variational, first, times, rtol=tolerance, atol=tolerance)
        logs, moved = path[:, :n], path[-1, n:].reshape(whole, -1)
        rates, by_value, by_state = self.linearised(u, value)
        by_period = period * self.linearised(logs[-1], value)[0]
        jacobian = np.vstack(
            [
                np.column_stack([moved[:n, :n] - np.eye(n), by_period, moved[:n, -1]]),
                [*by_state[peak, :n], 0, by_value[peak] * slope],
            ]
        )
        stable = bool(multipliers(moved[:n, :n], moved[n:, n:-1]).max() < 1)
        ranges = dict.fromkeys(self.model.names, (0.0, 0.0))
        for name, row in zip(self.support, logs.T, strict=True):
            ranges[name] = math.exp(row.min()), math.exp(row.max())
        return np.append(logs[-1] - u, rates[peak]), jacobian, Cycle(value, period, ranges, stable)

    def correct(
        self, guess: Floats, heading: Floats, peak: int, reach: float
    ) -> tuple[Floats, Floats, Cycle] | None:
        """The cycle in the plane through `guess` across `heading`, and the heading there."""
        unknowns = guess
        with attempt():
            for _ in range(6):
                residual, jacobian, cycle = self.shoot(unknowns, peak)
                inverse = np.linalg.inv(np.vstack([jacobian, heading]))
                change = inverse[:, :-1] @ residual
                unknowns = unknowns - change
                if not np.linalg.norm(unknowns - guess) < reach:
                    break
                if max(np.abs(change).max(), np.abs(residual).max()) < 1e-3 * min(reach, 1):
                    return unknowns, inverse[:, -1] / np.linalg.norm(inverse[:, -1]), cycle
        return None


def cycles_from(
    model: Model, span: Span, value: float, point: Mapping[str, float], frequency: float
) -> Iterator[Cycle]:
    """The cycles born at a Hopf point, in order along their family.

    It ends where it leaves `span`, shrinks to another Hopf point, or can be followed no further.
    """
    support = [name for name in model.names if point[name] > 0]
    system, n = _Shooting(with_attracting_ties(model, support), span, support), len(support)
    centre = np.log([point[name] for name in support])
    roots, vectors = np.linalg.eig(system.linearised(centre, value)[2][:n, :n])
    wave = vectors[:, np.argmin(np.abs(roots - 1j * frequency))]
    peak = int(np.argmax(np.abs(wave)))
    heading = np.append((wave / wave[peak]).real, [0, 0])
    heading /= np.linalg.norm(heading)
    here = np.append(centre, [math.log(2 * math.pi / frequency), _WIDTH * span.fraction(value)])

    step, swing, failures = 0.04, 0.0, 0
    for _ in range(_MOST_TRIES):
        step = min(step, 0.04 * _WIDTH / max(abs(heading[-1]), 1e-9))
        # The last step lands on the end of the range.
        room = ((_WIDTH if heading[-1] > 0 else 0) - here[-1]) / (heading[-1] or -1e-300)
        last = 0 <= room <= step
        step = room if last else step
        found = system.correct(
            here + step * heading, np.eye(n + 2)[-1] if last else heading, peak, step
        )
        if found is None:
            step, failures = step / 2, failures + 1
            if step < 1e-3 or failures > _MOST_FAILURES:
                return
            continue
        low, high = found[2].ranges[support[peak]]
        if not low or found[0][peak] < math.log(low) + math.log(high / low) / 2:
            return
        yield found[2]
        before, swing = swing, math.log(high / low)
        if last or not 0 < found[0][-1] < _WIDTH or swing < min(before, 0.05):
            return
        # Short steps where the family bends, and where it closes on another Hopf point.
        straight = heading @ found[1] > 0.99
        step = min(step * (1.6 if straight else 1), 0.3 * swing if swing < before else math.inf)
        here, heading = found[:2]
