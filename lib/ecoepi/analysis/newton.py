"""A search for equilibria in floating point, for fields that are not rational. It proves nothing.

On each face of the orthant, a damped Gauss-Newton iteration runs in logarithms from a fixed spread
of starts. What converges is refined to 40 digits and kept only if it still solves the equations.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cache, lru_cache
from typing import Any

import mpmath
import numpy as np
import sympy as sp
from flint import acb_mat, arb_mat, ctx
from numpy.typing import NDArray

from ecoepi.analysis.derivatives import derivatives
from ecoepi.analysis.spectra import along_zeros
from ecoepi.analysis.steady_states import TOO_LARGE_FOR_FLOATS
from ecoepi.errors import SolverError

Array = NDArray[np.float64]
DIGITS = 60
STARTS, STEPS = 40, 60
PATIENCE = 16  # Refinements that may be no shorter than an earlier one, as beyond a fold.


class NewtonSearch:
    """The zeros of one field at which `ties` vanish too, at any values of the parameters."""

    def __init__(
        self,
        variables: tuple[sp.Symbol, ...],
        field: tuple[sp.Expr, ...],
        ties: tuple[sp.Expr, ...],
    ) -> None:
        self.variables, self.field, self.equations = variables, field, (*field, *ties)
        self.parameters = sorted(sp.Tuple(*self.equations).free_symbols - set(variables), key=str)
        self.on_face = cache(self._on_face)
        jacobian = derivatives(self.equations, variables)
        switches = {step: sp.Dummy() for step in sorted(jacobian.atoms(sp.Heaviside), key=str)}
        self._switches = self._compile([step.args[0] for step in switches], "mpmath")
        self._jacobian = self._compile([*jacobian.xreplace(switches)], "mpmath", *switches.values())

    def _compile(
        self, formulas: list[sp.Expr], module: str, *more: sp.Symbol
    ) -> Callable[..., Any]:
        # Dummy arguments keep the names from a paper file out of the generated code.
        arguments = [*self.variables, *self.parameters, *more]
        return sp.lambdify(arguments, formulas, module, dummify=True, cse=True)

    def _on_face(self, support: tuple[int, ...]) -> list[Any]:
        """The rates there with their derivatives, fast and precise. Empty if they are undefined."""
        present = tuple(self.variables[i] for i in support)
        zeros = {x: sp.S.Zero for x in self.variables if x not in present}
        rates = [rate.xreplace(zeros) for rate in self.equations]
        # Per-capita rates do not fade as a population does, which would draw the search to 0.
        for i in support if self.field else ():
            rates[i] = sp.Add(*(term / self.variables[i] for term in sp.Add.make_args(rates[i])))
        if sp.Tuple(*rates).has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            return []
        slopes = list(derivatives(tuple(rates), present, kink=sp.S.Half)) if present else []
        return [self._compile(rates + slopes, module) for module in ("numpy", "mpmath")]

    def points(
        self, support: tuple[int, ...], values: Mapping[sp.Symbol, sp.Rational]
    ) -> list[dict[sp.Symbol, sp.Rational]]:
        """The zeros found with just these variables positive."""
        if not self.on_face(support):
            return []
        if not support:
            origin = dict.fromkeys(self.variables, sp.S.Zero)
            rests = all(rate.xreplace({**values, **origin}).equals(0) for rate in self.equations)
            return [origin] if rests else []
        fast, precise = self.on_face(support)
        constants = sp.Tuple(*self.equations, *values.values()).atoms(sp.Rational)
        if any(abs(x) > 1e308 for x in constants):
            raise SolverError(TOO_LARGE_FOR_FLOATS)
        with np.errstate(all="ignore"):
            rough = self._guesses(fast, support, [float(values[p]) for p in self.parameters])
        found: list[list[Any]] = []
        with mpmath.workdps(DIGITS):
            numbers = _numbers(values[p] for p in self.parameters)
            for guess in rough:
                if point := self._refine(precise, support, guess, numbers, found):
                    found.append(point)
        binary = ([x.man * sp.Integer(2) ** x.exp for x in point] for point in found)
        return [dict(zip(self.variables, point, strict=True)) for point in binary]

    def eigenvalues(
        self, values: Mapping[sp.Symbol, sp.Rational], tied: bool
    ) -> list[complex] | None:
        """None if there is no Jacobian. A part that a nudge or fewer digits would alter is zero."""
        size = len(self.variables)
        with mpmath.workdps(DIGITS):
            here = _numbers(values[x] for x in (*self.variables, *self.parameters))
            nudged = [x * (1 + 1e-20 * mpmath.sin(k + 1)) for k, x in enumerate(here)]
            first, second = (_attempt(self._switches, place) for place in (here, nudged))
            if first is None or second is None:
                return None
            # On a kink a switch could be either way, so the Jacobian must not depend on it.
            signs = [mpmath.sign(_sure(*pair)) for pair in zip(first, second, strict=True)]
            one, other = (
                [(1 + (s or x / (k + 2))) / 2 for k, s in enumerate(signs)] for x in (1, -1)
            )
            entries, again = (_attempt(self._jacobian, here + steps) for steps in (one, other))
            with mpmath.workdps(45):
                rough = _attempt(self._jacobian, nudged + one)
                if entries is None or rough is None or entries != again:
                    return None
                near = _eigenvalues(rough, size, tied)
            roots = _eigenvalues(entries, size, tied)
            pairs = [(z, min(near, key=lambda w: abs(w - z))) for z in roots]
            return [complex(_sure(z.real, w.real), _sure(z.imag, w.imag)) for z, w in pairs]

    def _guesses(
        self, function: Any, support: tuple[int, ...], numbers: list[float]
    ) -> list[Array]:
        """Start across many orders of magnitude, and then again around what that finds."""
        count = STARTS * min(len(support) + 1, 10)
        generator = np.random.default_rng(0)
        noise = generator.normal(size=(count, len(support)))
        spread = generator.choice([1.0, 3.0, 7.0], (count, 1))
        wide = spread * (noise + generator.normal(size=(count, 1)))
        if not (found := self._descend(function, support, numbers, wide)):
            return []
        centres = np.log(np.array(found)[:, support])
        nearby = centres[np.arange(count) % len(found)] + noise * np.log1p(spread) / 2
        return self._descend(function, support, numbers, np.vstack([centres, nearby]))

    def _descend(
        self, function: Any, support: tuple[int, ...], numbers: list[float], logs: Array
    ) -> list[Array]:
        """The last axis runs over the starts that still move: NumPy is slow along a short one."""
        size, free = len(self.equations), len(support)
        logs, constants, damping = logs.T.copy(), [*np.array(numbers)], 1e-14 * np.eye(free)
        ends = []
        for left in reversed(range(STEPS)):
            state = np.zeros((len(self.variables), logs.shape[1]))
            state[support, :] = sizes = np.exp(logs)
            table = np.empty((size * (1 + free), logs.shape[1]))
            for k, row in enumerate(function(*state, *constants)):
                table[k] = row.real
            rates, slopes = table[:size], table[size:].reshape(size, free, -1) * sizes
            scale = np.abs(slopes).max(axis=1) + np.abs(rates) + 1e-300
            rates, slopes = rates / scale, slopes / scale[:, None]
            alive = np.isfinite(scale).all(axis=0) & (np.abs(logs).max(axis=0) < 80)
            if not alive.all():
                logs, state, rates, slopes = (x[..., alive] for x in (logs, state, rates, slopes))
            # Scaled columns keep the damping from stalling a population that is very small.
            weights = np.abs(slopes).max(axis=0) + 1e-30
            slopes /= weights
            square = np.einsum("ijn,ikn->njk", slopes, slopes) + damping
            step = np.linalg.solve(square, np.einsum("ijn,in->nj", slopes, rates)[:, :, None])
            step = step[:, :, 0].T / weights
            length, errors = np.abs(step).max(axis=0), np.abs(rates).max(axis=0)
            # A step far shorter than the error shows a least error that is not zero.
            moving = (length >= 1e-10 + 1e-4 * errors) & bool(left)
            ends.append(np.vstack([errors, state])[:, ~moving & (errors < 1e-6) & (length < 1e-5)])
            logs = (logs - step / np.maximum(1, length)).compress(moving, axis=1)
            if not logs.size:
                break
        found = np.hstack(ends).T
        rest = found[np.argsort(found[:, 0], kind="stable"), 1:]
        distinct: list[Array] = []
        while len(rest) and len(distinct) < STARTS:
            distinct.append(rest[0])
            rest = rest[(np.abs(rest - rest[0]) > 1e-7 * rest[0]).any(axis=1)]
        return distinct

    def _refine(
        self, function: Any, support: tuple[int, ...], guess: Array, numbers: list[Any], known: list
    ) -> list[Any] | None:
        """The zero near the guess, unless it is known already."""
        size, free = len(self.equations), len(support)
        point = [mpmath.mpf(float(x)) for x in guess]
        lengths: list[float] = []
        for count in range(STEPS * 2):
            table = _attempt(function, [*point, *numbers])
            if table is None:
                return None
            rows = []
            for i in range(size):
                row = [table[size + i * free + k] * point[j] for k, j in enumerate(support)]
                scale = max(*map(abs, row), abs(table[i])) or 1
                rows.append([entry / scale for entry in (*row, table[i])])
            rates = [row.pop() for row in rows]
            with ctx.workprec(mpmath.mp.prec):
                across = arb_mat(rows).transpose()
                square = across * across.transpose() + arb_mat(np.diag([1e-45] * free).tolist())
                solved = square.solve(across * arb_mat(size, 1, rates), algorithm="approx")
                step = [mpmath.mpf(entry.mid()) for entry in solved.entries()]
            lengths.append(math.hypot(*step))
            if lengths[-1] > 1e-2 or count - lengths.index(min(lengths)) >= PATIENCE:
                return None
            for k, j in enumerate(support):
                point[j] *= 1 - step[k]
            if lengths[-1] < 1e-14 and any(_close(point, other) for other in known):
                return None
            if lengths[-1] < 1e-25:
                return point if mpmath.norm(rates) < 1e-20 else None
        return None


def _attempt(function: Callable[..., Any], arguments: list[Any]) -> list[Any] | None:
    """The function's values, if they are all real and finite."""
    try:
        values = [mpmath.mpmathify(value) for value in function(*arguments)]
    except (ZeroDivisionError, ValueError, TypeError, OverflowError):
        return None
    return values if all(mpmath.isfinite(x) and not x.imag for x in values) else None


def _sure(number: Any, nudged: Any) -> Any:
    return number if abs(number) > 10 * abs(number - nudged) else 0


def _numbers(values: Iterable[sp.Rational]) -> list[Any]:
    return [mpmath.mpf(int(value.p)) / int(value.q) for value in values]


def _eigenvalues(entries: list[Any], size: int, tied: bool) -> list[Any]:
    rows = [entries[i : i + size] for i in range(0, len(entries) if tied else size**2, size)]
    rows[size:] = [[x / (max(map(abs, row)) or 1) for x in row] for row in rows[size:]]
    matrix = along_zeros(rows, size, lambda entry: abs(entry) > 1e-18)
    with ctx.workprec(mpmath.mp.prec):
        roots = acb_mat(matrix).eig(algorithm="approx") if matrix else []
        return [mpmath.mpc(z.real.mid(), z.imag.mid()) for z in roots]


def _close(first: Any, second: Any) -> bool:
    return all(abs(a - b) <= 1e-15 * abs(a) for a, b in zip(first, second, strict=True))


# One search for each field, since compiling it costs more than running it.
search_for = lru_cache(maxsize=8)(NewtonSearch)
