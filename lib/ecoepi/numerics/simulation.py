"""Solutions of a model, right at any population size.

LSODA follows the logarithm of each variable, so the tolerance is relative and a population can
fall to 1e-700 and return. A variable that the field drives through zero is followed as it is,
and comes out negative. One that reaches zero where the field keeps it there has died out.
"""

from __future__ import annotations

import math
import struct
import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import mpmath
import numpy as np
import scipy
import sympy as sp
from numpy.typing import ArrayLike, NDArray

from ecoepi.errors import InputError, SolverError, unknown
from ecoepi.model import Model, Number, exact
from ecoepi.numerics.functions import compiled
from ecoepi.numerics.logarithms import Floats, at_rest, in_logarithms
from ecoepi.numerics.pulses import step_test

LARGEST_LOG = math.log(1e300)
MOST_EVALUATIONS = 5_000_000
# A variable that is fed from zero has no logarithm yet. Euler steps this short give it one.
NUDGE = 1e-14


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory:
    """A solution at the times `t`: `run["S"]`. From an ensemble, each has a row for each member."""

    model: Model
    t: Floats
    _logs: Floats  # ln |x|, with axes (variable, [member,] time)
    _negative: NDArray[np.bool_]
    _ends: Floats  # When each died out, or NaN, with axes (variable, [member])

    def __getitem__(self, name: str | sp.Symbol) -> Floats:
        """The values of a variable. Those below about 1e-308 read 0 here; see `log10`."""
        row = self._row(name)
        return np.where(self._negative[row], -1.0, 1.0) * np.exp(self._logs[row])

    def log10(self, name: str | sp.Symbol) -> Floats:
        """The decimal logarithm, which never underflows: -inf at zero, NaN below zero."""
        row = self._row(name)
        return np.where(self._negative[row], np.nan, self._logs[row] / math.log(10))

    @property
    def final(self) -> dict[str, Any]:
        """The last value of each variable: a float, or from an ensemble an array."""
        last = {name: self[name][..., -1] for name in self.model.names}
        return {name: value if value.ndim else float(value) for name, value in last.items()}

    @property
    def extinct(self) -> dict[str, Any]:
        """When each population that dies out reaches zero. In an ensemble NaN says it does not."""
        pairs = zip(self.model.names, self._ends, strict=True)
        return {x: end if end.ndim else float(end) for x, end in pairs if np.isfinite(end).any()}

    @property
    def note(self) -> str:
        """The same in words, or nothing."""
        return " ".join(
            f"{x} dies out in {np.isfinite(end).sum():,} of {end.size:,} members."
            if np.ndim(end)
            else f"{x} dies out at t = {end:.6g}, and is 0 from then on."
            for x, end in self.extinct.items()
        )

    def _row(self, name: str | sp.Symbol) -> int:
        if str(name) not in self.model.names:
            raise unknown("variable", str(name), self.model.names)
        return self.model.names.index(str(name))

    def __repr__(self) -> str:
        note = f". {self.note}" if self.note else ""
        return f"<Trajectory of {', '.join(self.model.names)} to t = {self.t[-1]:g}{note}>"


def simulate(
    model: Model,
    start: Mapping[str, Number] | None = None,
    until: Number | None = None,
    times: ArrayLike | None = None,
    *,
    rtol: float = 1e-11,
    at_steps: bool = False,
) -> Trajectory:
    """The solution from `start` at t = 0, at the given `times` or at evenly spaced ones.

    A variable that `start` leaves out begins at the model's stored start. One below the range of
    floats is given as text, like "1e-700". `rtol` bounds the relative error of each step.
    `at_steps` adds the solver's own times, where that error may be some hundred times larger.
    A solution that blows up or cannot be followed raises `SolverError`.
    """
    field = field_with_time(model, model.numeric_field())
    state = dict(zip(field, [*checked_start(model, start), sp.S.Zero], strict=False))
    t = checked_times(until, times, count=20_001)
    check_tolerance(rtol)
    for x, rate in field.items():
        if not rate.xreplace(state).evalf().is_real:
            raise InputError(f"the equation of {x} is not defined at this start. Choose another.")

    logs = np.repeat([[_log(value)] for value in state.values()], len(t), axis=1)
    negative, ends = np.zeros(logs.shape, dtype=bool), np.full(len(state), np.nan)
    now = 0.0
    while now < t[-1]:
        resting = at_rest(field, {x: state[x] for x in field})
        field = {x: rate.xreplace(resting) for x, rate in field.items() if x not in resting}
        if not field:
            break
        here = {x: state[x] for x in field}
        piece = _solve(field, here, model.time, now, t[t > now], rtol, at_steps)
        if at_steps:
            t, asked = np.union1d(t, piece.t[:-1]), t
            logs, negative = (table[:, np.searchsorted(asked, t)] for table in (logs, negative))
        first, now = np.searchsorted(t, now, "right"), piece.t[-1]
        # What is left of the run keeps the last value, until a further piece moves it.
        columns = np.minimum(np.searchsorted(piece.t, t[first:]), len(piece.t) - 1)
        for x, path, below in zip(field, piece.logs, piece.negative, strict=True):
            row = [*state].index(x)
            if x in piece.dead:
                path[-1], ends[row] = -np.inf, now
            logs[row, first:], negative[row, first:] = path[columns], below[columns]
            if now < t[-1]:
                state[x] = sp.exp(path[-1]) * (-1 if below[-1] else 1)
    size = len(model.variables)
    run = Trajectory(model, t, logs[:size], negative[:size], ends[:size])
    return _thinned(run) if times is None and not at_steps else run


def field_with_time(model: Model, rates: Sequence[sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    """The rate of each variable, and last that of time if the model depends on it."""
    field = dict(zip(model.variables, rates, strict=True))
    return field | {model.time: sp.S.One} if model.time else field


def completed_start(model: Model, start: Mapping[str, Any] | None) -> list[Any]:
    """The start of each variable in order, taken from the model's own where none is given."""
    start = {} if start is None else start
    return in_order(model, {**model.start, **start} if isinstance(start, Mapping) else start)


def in_order(model: Model, start: Mapping[str, Any]) -> list[Any]:
    """What `start` gives for each variable, in the model's order."""
    if not isinstance(start, Mapping):
        raise InputError(f'a start names each variable, like {{"{model.names[0]}": 1, ...}}.')
    given = {str(name): value for name, value in start.items()}
    for name in given:
        if name not in model.names:
            raise unknown("variable", name, model.names)
    if missing := [name for name in model.names if name not in given]:
        raise InputError(f"no starting value for {', '.join(missing)}. Give one; it may be 0.")
    return [given[name] for name in model.names]


def checked_start(model: Model, start: Mapping[str, Number] | None) -> list[sp.Rational]:
    """The exact starting values, in the model's order."""
    values = [exact(value) for value in completed_start(model, start)]
    for name, value in zip(model.names, values, strict=True):
        if not 0 <= value <= 1e300:
            raise InputError(f"{name} starts at {value.evalf(3)}. Give a value from 0 to 1e300.")
    return values


def checked_end(until: Number | None) -> float:
    """The last time of a run."""
    if until is None:
        raise InputError("give the last time, like until=100.")
    end = float(exact(until))
    if not 1e-100 < end < 1e100:
        raise InputError(f"cannot run until t = {until}. Give a positive time, below 1e100.")
    return end


def checked_times(until: Number | None, times: ArrayLike | None, count: int) -> Floats:
    """The times to report: those given, or `count` evenly spaced ones."""
    end = checked_end(until)
    if times is None:
        return np.linspace(0, end, count)
    try:
        t = np.array(times, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        raise InputError("times must be a list of numbers.") from None
    if t.ndim > 1 or not (t.size and t[0] >= 0 and t[-1] <= end and np.all(np.diff(t) > 0)):
        raise InputError(f"times must increase, and lie between 0 and {end:g}.")
    return t


def check_tolerance(rtol: float) -> None:
    """Refuse a tolerance that floats cannot meet, or that is too loose to mean anything."""
    if not 1e-13 <= rtol <= 1e-3:
        raise InputError(f"rtol is {rtol}. Give a value from 1e-13 to 1e-3.")


class _Hurried(Exception):
    """A step that was taken may have passed over a pulse."""


class _Stalled(Exception):
    """The steps have shrunk to nothing."""


class _Piece(NamedTuple):
    """A solution up to the last time asked for, or to a further one at which `dead` reach zero."""

    t: Floats
    logs: Floats
    negative: NDArray[np.bool_]
    dead: Collection[sp.Symbol]


def _solve(
    field: Mapping[sp.Symbol, sp.Expr],
    start: Mapping[sp.Symbol, sp.Expr],
    clock: sp.Symbol | None,
    began: float,
    t: Floats,
    rtol: float,
    at_steps: bool,
) -> _Piece:
    """The solution from `start` at the time `began`.

    It starts again when a variable reaches zero: to stop there if it has died out, and else without
    its logarithm. When a step was too long, the run is repeated and that step is refused.
    """
    shortest, longest = max(NUDGE * min(1.0, t[-1]), 1e-13 * began), t[-1] / 100
    lapse, state = _nudged(field, start, shortest)
    began += lapse
    plain = {x for x in field if state[x] <= 0 or x == clock}
    vetoes: set[int] = set()
    dead: Collection[sp.Symbol] = ()
    size = min((float(value) for value in state.values() if value > 1e-12), default=1.0)
    while True:
        run = _Run(field, plain, vetoes, shortest)
        run.steps = [] if at_steps else None
        try:
            path = run.integrate(
                [float(state[x]) if x in plain else _log(state[x]) for x in field],
                np.append(began, np.maximum(t, began)),
                rtol=[rtol if x in plain else 3e-14 for x in field],
                atol=[rtol * size / 100 if x in plain else rtol for x in field],
                hmax=longest,
            )
            break
        except _Hurried:
            continue
        except (_Stalled, scipy.integrate.ODEintWarning):
            vetoes.clear()
            rates = {x: r * max(run.mark, NUDGE) for x, r in zip(field, run.rates, strict=True)}
            falling = {x: sp.S.Zero for x in field if rates[x] < -1e6 and x not in plain}
            x = max(field, key=lambda x: abs(rates[x]))
            if x not in falling:
                raise SolverError(
                    f"the solution cannot be followed past t = {run.mark:.6g}: {x} blows up"
                    " there, or its equation is no longer defined. Stop earlier, or check the"
                    " equations."
                ) from None
            if x in (absorbed := at_rest(field, falling)):
                end = max(began, min(run.mark, t[-1]) * (1 - 1e-9))
                t, dead = np.append(t[:-1][t[:-1] < end], end), absorbed
            else:
                plain.add(x)

    if run.steps:
        steps = np.vstack(run.steps)[1:].T
        t, order = np.unique(np.append(t, steps[0]), return_index=True)
        path = np.hstack([path, steps[1 : 1 + len(field)]])[:, order]
    is_plain = np.array([[x in plain] for x in field])
    with np.errstate(divide="ignore"):
        logs = np.where(is_plain, np.log(np.abs(path)), path)
    for x, row in zip(field, logs, strict=True):
        if not np.all(row < LARGEST_LOG):
            time = t[np.argmin(row < LARGEST_LOG)]
            raise SolverError(f"{x} blows up: it passes 1e300 by t = {time:.6g}. Stop earlier.")
    return _Piece(t, logs, is_plain & (path < 0), dead)


def _nudged(
    field: Mapping[sp.Symbol, sp.Expr], start: Mapping[sp.Symbol, sp.Expr], step: float
) -> tuple[float, Mapping[sp.Symbol, sp.Expr]]:
    """A very short time and the state after it, by which every chain of feeding has begun."""
    if min(start.values()) > 1e-12:
        return 0.0, start
    state = {x: sp.Float(value, 40) for x, value in start.items()}
    for _ in field:
        state = {x: (state[x] + step * rate.xreplace(state)).evalf(40) for x, rate in field.items()}
        if not all(value.is_real for value in state.values()):
            raise SolverError("the solution at once leaves the region where it is defined.")
    return len(field) * step, state


def _log(value: sp.Expr) -> float:
    return float(mpmath.ln(sp.Float(value, 20), dps=20)) if value > 0 else -math.inf


@lru_cache(maxsize=16)
def _prepared(rates: tuple[Any, ...], plain: frozenset[sp.Symbol]) -> tuple[Any, Any]:
    """The compiled field and the test of a step, which cost more than a short run does."""
    coordinates, formulas = in_logarithms(dict(rates), plain)
    return compiled([coordinates], formulas, arrays=False), step_test(dict(rates), coordinates, [])


class _Run:
    """One run of LSODA, which we can follow and steer only through its calls of the field.

    `vetoes` numbers the calls that began a step which is too long. A run adds those that it finds.
    Testing many steps at once costs far less than testing each in its turn, but may need a new run.
    So each is tested in its turn only after a veto, until that has cost as much as a new run would.
    """

    def __init__(
        self,
        field: Mapping[sp.Symbol, sp.Expr],
        plain: set[sp.Symbol],
        vetoes: set[int],
        least: float,
    ) -> None:
        self.evaluate, self.too_long = _prepared(tuple(field.items()), frozenset(plain))
        self.shortest, self.vetoes, self.in_a_row = least, vetoes, 0
        self.careful = _after(max(vetoes)) if vetoes else range(0)
        # LSODA accepts NaN. A huge finite rate makes it reject the step and try a shorter one.
        self.rates, self.refusal = [0.0] * len(field), [1e100] * len(field)
        self.record = struct.Struct(f"{2 + 2 * len(field)}d").pack
        self.trail = bytearray()  # The call, time, coordinates and rates of each untested step.
        self.steps: list[Floats] | None = None  # Those of the tested ones, if they are wanted.
        self.time, self.mark, self.calls, self.calls_at_mark, self.refused = -1.0, -1.0, 0, 0, False

    def integrate(self, first: list[float], t: Floats, **tolerances: Any) -> Floats:
        """The coordinates at t[1:], from `first` at t[0]."""
        steps = {"h0": self.shortest / 100, "mxstep": MOST_EVALUATIONS, "tcrit": t[-1:]}
        with warnings.catch_warnings():
            warnings.simplefilter("error", scipy.integrate.ODEintWarning)
            try:
                path = scipy.integrate.odeint(self.field, first, t, **steps, **tolerances)
            except (_Stalled, SolverError, scipy.integrate.ODEintWarning):
                self.review()
                raise
        self.review()
        return path[1:].T

    def field(self, u: Floats, time: float) -> Sequence[float]:
        try:
            rates = self.evaluate(point := u.tolist())
            rates = rates if math.isfinite(sum(rates)) else self.refusal
        except (ArithmeticError, ValueError, TypeError):
            rates = self.refusal
        calls = self.calls = self.calls + 1
        if time != self.time or calls > self.calls_at_mark + 200:
            if self.refused and time > self.time:  # LSODA has no way on but through a refusal.
                raise _Stalled
            if abs(time - self.mark) > 1e-11 * time:
                self.mark, self.calls_at_mark = time, calls
            elif calls > self.calls_at_mark + 200:
                raise _Stalled
            if calls > MOST_EVALUATIONS:
                raise SolverError(f"the solver ran out of steps at t = {time:.6g}. Stop earlier.")
            self.time, self.refused = time, rates is self.refusal
            if not self.refused:
                self.rates = rates
                self.trail += self.record(calls, time, *point, *rates)
                if len(self.trail) > 160_000 or (self.vetoes and calls in self.careful):
                    self.review(pending=calls)
            if self.vetoes:
                self.refused |= calls in self.vetoes
                self.in_a_row = self.in_a_row + 1 if calls in self.vetoes else 0
        if not self.refused:
            return rates
        # Rates that swing make LSODA's iteration diverge, and it quarters the step, at most ten
        # times in a row. After a steady refusal it would need some 40 steps to regain its pace.
        swings = 0 < self.in_a_row < 6 and abs(point[0]) > 1e50
        return [-4 * rate for rate in self.refusal] if swings else self.refusal

    def review(self, pending: int = 0) -> None:
        """Veto the first new step that is too long. Only a `pending` call can still be refused."""
        table = np.frombuffer(self.trail).reshape(-1, 2 + 2 * len(self.rates))
        # LSODA has rejected a step if it went back in time afterwards.
        later = np.minimum.accumulate(np.append(table[1:, 1], np.inf)[::-1])[::-1]
        reached, table = table[table[:, 1] <= later], table[table[:, 1] < later]
        # It may come back to the end of a step, but only the first call there can refuse it.
        table[:, 0] = reached[np.searchsorted(reached[:, 1], table[:, 1]), 0]
        self.trail = bytearray(table[-2:].tobytes())
        if self.steps is not None:
            self.steps.append(table[:-2, 1:])
        calls, t = table[1:, 0], table[:, 1]
        u, rates = table.T[2:].copy().reshape(2, len(self.rates), -1)
        step = t[1:] - t[:-1]
        steps = np.array([u[:, :-1], u[:, 1:], step * rates[:, :-1], step * rates[:, 1:]])
        is_new = (calls >= self.careful.start) & (step > 1e-10 * t[1:] + self.shortest)
        if (long := calls[self.too_long(steps, []) & is_new]).size:
            self.vetoes.add(first := int(long[0]))
            self.careful = _after(first)
            if first != pending:
                raise _Hurried


def _after(veto: int) -> range:
    """The calls that are tested in their turn."""
    return range(veto + 1, veto + 400 + veto // 20)


def _thinned(run: Trajectory) -> Trajectory:
    """The run at 1,001 of its times, unless it has peaks too sharp for so few."""
    kept = slice(None, None, 20)
    for name in run.model.names:
        values = run[name]
        lost = np.abs(np.interp(run.t, run.t[kept], values[kept]) - values)
        if lost.max() > 0.005 * np.abs(values).max():
            return run
    return Trajectory(run.model, run.t[kept], run._logs[:, kept], run._negative[:, kept], run._ends)
