"""A search for equilibria in floating point, for fields that are not rational. It proves nothing.

On each face of the orthant, a damped Gauss-Newton iteration runs in logarithms from a fixed spread
of starts. What converges is refined to 40 digits and kept only if it still solves the equations.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, cached_property, lru_cache
from operator import mul

import numpy as np
import sympy as sp
from flint import acb, acb_mat, arb, arb_mat, ctx

from ecoepi.analysis.derivatives import derivatives
from ecoepi.analysis.solving.algebraic import as_rational
from ecoepi.analysis.solving.polynomials import symbols_in
from ecoepi.analysis.spectra import along_zeros
from ecoepi.analysis.steady_states import TOO_LARGE_FOR_FLOATS
from ecoepi.errors import SolverError
from ecoepi.kernel.signs.numbers import rational
from ecoepi.numerics.functions import compiled, in_balls
from ecoepi.numerics.logarithms import Floats

BITS, FEWER_BITS = 203, 153  # 60 and 45 digits.
STARTS, STEPS = 40, 60
BATCH = 200  # Values of the parameters that are searched at once, times the number of formulas.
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
        self.symbols = [*variables, *_parameters(self.equations, variables)]
        self.on_face = cache(self._on_face)
        self.expected: list[Mapping[sp.Symbol, sp.Rational]] = []  # Values soon to be asked for.
        jacobian = derivatives(self.equations, variables)
        switches = {step: sp.Dummy() for step in sorted(jacobian.atoms(sp.Heaviside), key=str)}
        self._switches = in_balls(self.symbols, [step.args[0] for step in switches])
        self._jacobian = in_balls([*self.symbols, *switches.values()], jacobian.xreplace(switches))

    def _on_face(self, support: tuple[int, ...]) -> _Face | None:
        """None where a rate is undefined, or is a number other than zero."""
        present = tuple(self.variables[i] for i in support)
        zeros = {x: sp.S.Zero for x in self.variables if x not in present}
        rates = [rate.xreplace(zeros) for rate in self.equations]
        # Per-capita rates do not fade as a population does, which would draw the search to 0.
        for i in support if self.field else ():
            rates[i] = sp.Add(*(term / self.variables[i] for term in sp.Add.make_args(rates[i])))
        undefined = sp.Tuple(*rates).has(sp.nan, sp.zoo, sp.oo, -sp.oo)
        if undefined or any(rate.is_Rational and rate for rate in rates):
            return None
        return _Face(present, [rate for rate in rates if rate != 0] or [sp.S.Zero])

    def points(
        self, support: tuple[int, ...], values: Mapping[sp.Symbol, sp.Rational]
    ) -> list[dict[sp.Symbol, sp.Rational]]:
        """The zeros found with just these variables positive."""
        origin = dict.fromkeys(self.variables, sp.S.Zero)
        if not support:
            there = [rate.xreplace(origin).xreplace(values) for rate in self.equations]
            return [origin] if all(rate.is_finite and rate.equals(0) for rate in there) else []
        if (face := self.on_face(support)) is None:
            return []
        later = self.expected[self.expected.index(values) :] if values in self.expected else []
        asked = [tuple(each[p] for p in face.parameters) for each in later or [values]]
        return [origin | zero for zero in face.zeros(asked)]

    @ctx.workprec(BITS)
    def eigenvalues(
        self, values: Mapping[sp.Symbol, sp.Rational], tied: bool
    ) -> list[complex] | None:
        """None if there is no Jacobian. A part that a nudge or fewer digits would alter is zero."""
        size, here = len(self.variables), _numbers(values[x] for x in self.symbols)
        nudged = [x * (1 + 1e-20 * arb(k + 1).sin()) for k, x in enumerate(here)]
        first, second = (_attempt(self._switches, place) for place in (here, nudged))
        if first is None or second is None:
            return None
        # On a kink a switch could be either way, so the Jacobian must not depend on it.
        signs = [float(_sure(*pair).sgn()) for pair in zip(first, second, strict=True)]
        one, other = (
            [arb(1 + (s or x / (k + 2))) / 2 for k, s in enumerate(signs)] for x in (1, -1)
        )
        entries, again = (_attempt(self._jacobian, here + steps) for steps in (one, other))
        with ctx.workprec(FEWER_BITS):
            rough = _attempt(self._jacobian, nudged + one)
            if entries is None or rough is None or entries != again:
                return None
            near = _eigenvalues(rough, size, tied)
        roots = _eigenvalues(entries, size, tied)
        pairs = [(z, min(near, key=lambda w: abs(w - z).mid())) for z in roots]
        return [complex(acb(_sure(z.real, w.real), _sure(z.imag, w.imag))) for z, w in pairs]


class _Face:
    """The search among the states where all of `variables` are positive."""

    def __init__(self, variables: tuple[sp.Symbol, ...], rates: Sequence[sp.Expr]) -> None:
        self.variables, self.parameters = variables, _parameters(rates, variables)
        self._found: dict[tuple, list[dict[sp.Symbol, sp.Rational]]] = {}
        # A row for each rate: its value, and its derivatives.
        table = sp.Matrix(rates).row_join(derivatives(rates, variables, kink=sp.S.Half))
        self.shape = table.shape
        self.formulas = [*table.replace(sp.Heaviside, lambda x, _=None: (1 + sp.sign(x)) / 2)]
        self._fast = compiled([variables, self.parameters], self.formulas, arrays=True)

    @cached_property
    def _precise(self) -> Callable[..., list[arb]]:
        return in_balls([*self.variables, *self.parameters], self.formulas)

    @ctx.workprec(BITS)
    def zeros(self, asked: Sequence[tuple]) -> list[dict[sp.Symbol, sp.Rational]]:
        """Those at the first values. The next few are searched with them, at little extra cost."""
        if asked[0] not in self._found:
            batch = [*dict.fromkeys(asked[: 1 + BATCH // len(self.formulas)])]
            table, self._found = [*map(_numbers, batch)], {}
            if any(abs(x) > 1e308 for numbers in table for x in numbers):
                raise SolverError(TOO_LARGE_FOR_FLOATS)
            for values, numbers, guesses in zip(batch, table, self._guesses(table), strict=True):
                found: list[list[arb]] = []
                for guess in guesses:
                    if point := self._refine([*map(arb, guess.tolist())], numbers, found):
                        found.append(point)
                points = (zip(self.variables, map(as_rational, x), strict=True) for x in found)
                self._found[values] = [*map(dict, points)]
        return self._found[asked[0]]

    def _guesses(self, table: list[list[arb]]) -> list[Floats]:
        """Start across many orders of magnitude, and then again around what that finds."""
        (wide, nearby), numbers = _starts(len(self.variables)), np.array(table, float).T
        centres = map(np.log, self._descend([wide] * len(table), numbers))
        again = [
            np.vstack([x, np.resize(x, wide.shape) + nearby]) if len(x) else x for x in centres
        ]
        return self._descend(again, numbers) if any(map(len, again)) else again

    @np.errstate(all="ignore")
    def _descend(self, starts: list[Floats], numbers: Floats) -> list[Floats]:
        """The last axis runs over the starts that still move: NumPy is slow along a short one."""
        logs, ends = np.vstack(starts).T.copy(), []
        owners = np.repeat(range(len(starts)), [*map(len, starts)])
        for left in reversed(range(STEPS)):
            sizes, values = np.exp(logs), numbers[:, owners if len(starts) > 1 else 0]
            table = np.empty((len(self.formulas), logs.shape[1]))
            for k, row in enumerate(self._fast(sizes, values)):
                table[k] = row.real
            table = table.reshape(*self.shape, -1)
            table[:, 1:] *= sizes
            errors, step = _gauss_newton(table)
            length = np.abs(step).max(axis=0)
            # A step far shorter than the error shows a least error that is not zero.
            moving = length >= (1e-10 + 1e-4 * errors if left else np.inf)
            logs -= step / np.maximum(1, length)
            if not moving.all():
                ends.append(np.concatenate([[errors, length, owners], sizes]).compress(~moving, 1))
                logs, owners = logs.compress(moving, axis=1), owners[moving]
                if not owners.size:
                    break
        found = np.hstack(ends).T
        found = found[(found[:, 0] < 1e-6) & (found[:, 1] < 1e-5)]
        found = found[np.argsort(found[:, 0], kind="stable")]
        found = found[np.abs(np.log(found[:, 3:])).max(axis=1) < 80]
        return [_distinct(found[found[:, 2] == k, 3:]) for k in range(len(starts))]

    def _refine(self, point: list[arb], numbers: list[arb], known: list) -> list[arb] | None:
        """The zero near the point, unless it is known already."""
        size, width = self.shape
        damping = arb_mat(np.diag([1e-45] * len(point)).tolist())
        lengths: list[float] = []
        for count in range(STEPS * 2):
            if (table := _attempt(self._precise, point + numbers)) is None:
                return None
            rows = [_scaled([*map(mul, row, [1, *point])]) for row in _rows(table, width)]
            rates, slopes = [row.pop(0) for row in rows], arb_mat(rows)
            across = slopes.transpose()
            pull = across * arb_mat(size, 1, rates)
            step = (across * slopes + damping).solve(pull, algorithm="approx").entries()
            lengths.append(math.hypot(*step))
            if lengths[-1] > 1e-2 or count - lengths.index(min(lengths)) >= PATIENCE:
                return None
            point = [(x * (1 - share)).mid() for x, share in zip(point, step, strict=True)]
            if lengths[-1] < 1e-14 and any(_close(point, other) for other in known):
                return None
            if lengths[-1] < 1e-25:
                return point if math.hypot(*rates) < 1e-20 else None
        return None


def settled(formula: sp.Expr, values: Mapping[sp.Symbol, sp.Rational]) -> sp.Expr:
    """With each whole exponent put in, and each part that cancels. Rounding would spoil them."""
    if not formula.args or not symbols_in(formula) & values.keys():
        return formula
    if formula.is_Add and symbols_in(formula) <= values.keys() and formula.xreplace(values) == 0:
        return sp.S.Zero
    parts = [settled(part, values) for part in formula.args]
    if formula.is_Pow and (exponent := formula.exp.xreplace(values)).is_Integer:
        parts[1] = exponent
    return formula if parts == [*formula.args] else formula.func(*parts)


def _distinct(rest: Floats) -> Floats:
    kept = rest[:0]
    while len(rest) and len(kept) < STARTS:
        kept = np.concatenate([kept, rest[:1]])
        rest = rest[(np.abs(rest - rest[0]) > 1e-7 * rest[0]).any(axis=1)]
    return kept


def _parameters(rates: Sequence[sp.Expr], variables: Sequence[sp.Symbol]) -> list[sp.Symbol]:
    return sorted(sp.Tuple(*rates).free_symbols - set(variables), key=str)


@cache
def _starts(size: int) -> tuple[Floats, Floats]:
    """Logarithms that are spread widely, and offsets for the second round."""
    count, generator = STARTS * min(size + 1, 10), np.random.default_rng(0)
    noise = generator.normal(size=(count, size))
    spread = generator.choice([1.0, 3.0, 7.0], (count, 1))
    return spread * (noise + generator.normal(size=(count, 1))), noise * np.log1p(spread) / 2


def _gauss_newton(table: Floats) -> tuple[Floats, Floats]:
    """The largest scaled rate and the step, which are NaN where the table is not finite."""
    sizes = np.abs(table)
    scale = sizes[:, 1:].max(axis=1) + sizes[:, 0] + 1e-300
    table /= scale[:, None]
    sizes = np.abs(table).max(axis=0)
    # Scaled columns keep the damping from stalling a population that is very small.
    weights = sizes[1:] + 1e-30
    table[:, 1:] /= weights
    normal = np.einsum("ijn,ikn->jkn", table[:, 1:], table)
    # Levenberg's damping, while the error is large. Near a threshold the size of an outbreak is
    # nearly free, and a wild step in it would leave no room for the other variables to settle.
    damping = 1e-14 + sizes[0] ** 2
    for k in range(len(normal)):
        normal[k, k + 1] += damping
    # The matrices are positive definite and need no pivoting. LAPACK would take them one by one.
    for k in range(len(normal)):
        row = normal[k] / normal[k, k + 1]
        normal -= normal[:, k + 1, None] * row
        normal[k] = row
    return sizes[0], normal[:, 0] / weights


def _attempt(function: Callable[..., list[arb]], arguments: list[arb]) -> list[arb] | None:
    """The function's values, if they are all real and finite."""
    values = function(arguments)
    return [*map(arb.mid, values)] if all(map(arb.is_finite, values)) else None


def _sure(number: arb, nudged: arb) -> arb:
    return number if abs(number) > 10 * abs(number - nudged) else arb(0)


def _numbers(values: Iterable[sp.Rational]) -> list[arb]:
    return [arb(rational(value)).mid() for value in values]


def _rows(entries: list[arb], width: int) -> list[list[arb]]:
    return [entries[i : i + width] for i in range(0, len(entries), width)]


def _scaled(row: list[arb]) -> list[arb]:
    scale = max(map(arb.abs_upper, row))
    return row if scale.is_zero() else [entry / scale for entry in row]


def _eigenvalues(entries: list[arb], size: int, tied: bool) -> list[acb]:
    rows = _rows(entries, size)
    rows[size:] = map(_scaled, rows[size:] if tied else ())
    matrix = along_zeros(rows, size, lambda entry: abs(entry) > 1e-18)
    return [z.mid() for z in acb_mat(matrix).eig(algorithm="approx")] if matrix else []


def _close(first: list[arb], second: list[arb]) -> bool:
    return all(abs(a - b) <= 1e-15 * a for a, b in zip(first, second, strict=True))


# One search for each field, since compiling it costs more than running it.
search_for = lru_cache(maxsize=8)(NewtonSearch)
