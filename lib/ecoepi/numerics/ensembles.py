"""Many solutions at once.

All members advance together in arrays. Each has its own step size and error test, which SciPy's
driver cannot give: there one hard member slows the rest, and its error hides in their average.
A member that this cannot finish (it is stiff, reaches zero or blows up) is handed to `simulate`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from fractions import Fraction
from functools import partial
from itertools import compress
from typing import Any, TypeAlias

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike, NDArray

from ecoepi.errors import InputError, SolverError
from ecoepi.model import Model, Number, exact
from ecoepi.numerics.functions import compiled
from ecoepi.numerics.logarithms import Floats, at_rest, uneven
from ecoepi.numerics.runge_kutta import integrate
from ecoepi.numerics.simulation import (
    LARGEST_LOG,
    NUDGE,
    Trajectory,
    check_tolerance,
    checked_times,
    completed_start,
    field_with_time,
    simulate,
)
from ecoepi.numerics.sweeps import Progress, reporting

Table: TypeAlias = Mapping[str, Any] | Sequence[Mapping[str, Any]]

# Members in one piece of work: enough to hide Python's overhead, few enough to stay in the cache.
_BATCH = 2000


def ensemble(
    model: Model,
    starts: Table | None = None,
    until: Number | None = None,
    parameters: Table | None = None,
    times: ArrayLike | None = None,
    executor: Executor | None = None,
    progress: Progress = None,
    *,
    rtol: float = 1e-9,
) -> Trajectory:
    """The solutions from many starts, or at many parameter values, or both.

    `starts` and `parameters` map each name to one number or to an array with one for each member;
    a list with a mapping for each member works too. What is left out is as in the model. In the
    result, `runs["S"]` has a row for each member and a column for each of `times`, which by default
    are 0 and `until`.
    `executor` and `progress` are as in `sweep`; the result does not depend on the executor.
    Where llvmlite is installed the steps are compiled, which is several times quicker.
    """
    t = checked_times(until, times, count=2)
    check_tolerance(rtol)
    varied = _columns({} if parameters is None else parameters)
    model.at(**dict.fromkeys(varied, 1)).numeric_field()  # Refuses unknown and missing names.
    given = completed_start(model, _columns({} if starts is None else starts))
    columns = [*_columns(dict(zip(model.names, given, strict=True))).values(), *varied.values()]
    sizes = sorted({len(column) for column in columns} - {1})
    if len(sizes) > 1 or 0 in sizes:
        raise InputError(f"the arrays have lengths {sizes}. Give all of them one positive length.")
    members = np.array(np.broadcast_arrays(*columns))
    for name, values in zip(model.names, members, strict=False):
        if values.min() < 0:
            raise InputError(f"{name} starts at {values.min():g}. Give values of 0 or more.")

    count = members.shape[1]
    batches = np.array_split(np.arange(count), -(-count // _BATCH))
    work = partial(_run_batch, model, tuple(varied), t, rtol)
    outcomes = (executor.map if executor else map)(work, [members[:, rows] for rows in batches])
    logs = np.empty((len(model.variables), count, len(t)))
    negative, ends = np.empty(logs.shape, dtype=bool), np.empty(logs.shape[:2])
    with reporting(progress) as report:
        for rows, outcome in zip(batches, outcomes, strict=True):
            logs[:, rows], negative[:, rows], ends[:, rows] = outcome
            report(int(rows[-1]) + 1, count)
    return Trajectory(model, t, logs, negative, ends)


def _columns(table: Table) -> dict[str, Floats]:
    """The table as one array of finite numbers for each name."""
    if not isinstance(table, Mapping):
        rows = list(table)
        if not all(isinstance(row, Mapping) and row.keys() == rows[0].keys() for row in rows):
            raise InputError("each member must be a mapping, and all must give the same names.")
        table = {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}
    columns = {}
    for name, values in table.items():
        try:
            column = columns[str(name)] = np.array(values, dtype=float, ndmin=1)
            usable = column.ndim == 1 and np.isfinite(column).all()
        except (TypeError, ValueError, OverflowError):
            usable = False
        if not usable:
            raise InputError(f"{name} must be a finite number, or a flat array of them.")
        if np.any(np.array(values, dtype=object, ndmin=1)[column == 0] != 0):
            raise InputError(f"{name} has a value that a float cannot hold. Use simulate for it.")
    return columns


def _run_batch(
    model: Model, varied: tuple[str, ...], t: Floats, rtol: float, members: Floats
) -> tuple[Floats, NDArray[np.bool_], Floats]:
    """As in a Trajectory. `members` has a row for each variable, then each varied parameter."""
    size, symbols = len(model.variables), [sp.Symbol(name) for name in varied]
    fixed = {name: value for name, value in model.values.items() if name not in symbols}
    whole = field_with_time(model, [rate.xreplace(fixed) for rate in model.field])
    members = np.insert(members, size, 0, axis=0) if model.time else members
    starts, values = np.split(members, [len(whole)])

    with np.errstate(all="ignore"):
        logs = np.repeat(np.log(starts)[..., None], len(t), axis=2)
        resting = _resting(whole, symbols, members)
        kinds, kind_of = np.unique(resting * (1 + (starts == 0)), axis=1, return_inverse=True)
        for index, kind in enumerate(kinds.T):
            # A variable at rest is one more parameter, unless it is absent.
            moving, level, absent = ([*compress(whole, kind == k)] for k in range(3))
            field = {x: whole[x].xreplace(dict.fromkeys(absent, sp.S.Zero)) for x in moving}
            if field:
                chosen = kind_of == index
                given = np.vstack([starts[kind == 1], values])[:, chosen]
                block = np.ix_(kind == 0, chosen)
                known = dict(zip(level + symbols, given, strict=True))
                logs[block] = _solve(field, model.time, starts[block], known, t, rtol)

    logs = logs[:size]
    negative, ends = np.zeros(logs.shape, dtype=bool), np.full(logs.shape[:2], np.nan)
    for member in np.flatnonzero(~np.all(logs < LARGEST_LOG, axis=(0, 2))):
        start = dict(zip(model.names, starts[:size, member].tolist(), strict=True))
        own = dict(zip(varied, values[:, member].tolist(), strict=True))
        try:
            there = model.at(**_meant(own))
            run = simulate(there, _meant(start), max(t[-1], NUDGE), t, rtol=min(rtol, 1e-11))
        except (InputError, SolverError) as error:
            which = ", ".join(f"{name} = {value:g}" for name, value in (start | own).items())
            raise type(error)(f"the member with {which}: {error}") from None
        logs[:, member], negative[:, member], ends[:, member] = run._logs, run._negative, run._ends
    return logs, negative, ends


def _meant(numbers: Mapping[Any, float]) -> dict[Any, sp.Rational]:
    """The numbers that these floats stand for: simple fractions, or else decimals."""
    near = {name: Fraction(value).limit_denominator(10**6) for name, value in numbers.items()}
    return {name: exact(near[name] if float(near[name]) == x else x) for name, x in numbers.items()}


def _resting(
    field: Mapping[sp.Symbol, sp.Expr], symbols: Sequence[sp.Symbol], members: Floats
) -> NDArray[np.bool_]:
    """Which variables of each member stay at their start. Floats propose, and algebra decides."""
    names, size = [*field, *symbols], len(field)
    evaluate = compiled([names], [*field.values()], arrays=True)
    nudge = np.append(uneven(size), np.zeros(len(symbols)))[:, None]
    still, state = np.ones(members.shape, dtype=bool), members
    for _ in range(2):  # The second time, all that moves has moved.
        rates, nudged = (
            np.array(np.broadcast_arrays(state[0], *evaluate(state * (1 + share * nudge)))[1:])
            for share in (0, 1e-4)
        )
        still[:size] &= np.abs(rates) <= 1e-4 * np.abs(nudged - rates)
        state = np.where(still, members, members * (1 + nudge / 4) + (members == 0))
    resting, pending = np.zeros(rates.shape, dtype=bool), np.arange(members.shape[1])
    # The fewer numbers the algebra is told, the more members it decides at once.
    for told in ((members == 0) & (nudge != 0), still & (nudge != 0), still):
        known = np.where(told, members, np.inf)[:, pending]
        cases, case_of = np.unique(known, axis=1, return_inverse=True)
        for index, case in enumerate(cases.T.tolist()):
            given = _meant({name: x for name, x in zip(names, case, strict=True) if x < np.inf})
            start = {x: given.pop(x, x) for x in field}
            found = at_rest({x: rate.xreplace(given) for x, rate in field.items()}, start)
            resting[:, pending[case_of == index]] = [[x in found] for x in field]
        pending = np.flatnonzero((still[:size] & (rates != nudged) & ~resting).any(axis=0))
    return resting


def _solve(
    field: Mapping[sp.Symbol, sp.Expr],
    clock: sp.Symbol | None,
    starts: Floats,
    values: Mapping[sp.Symbol, Floats],
    t: Floats,
    rtol: float,
) -> Floats:
    """ln x with axes (variable, member, time). It is NaN for members that did not finish."""
    state, began = starts.copy(), 0.0
    if starts.min() == 0:
        rates = compiled([[*field], [*values]], [*field.values()], arrays=True)
        step = NUDGE * min(1.0, t[-1])
        for _ in field:
            for row, rate in enumerate(rates(state.copy(), values.values())):
                state[row] += step * rate
            began += step
    u = np.where([[x == clock] for x in field], state, np.log(state))
    logs = integrate(field, {clock} & {*field}, u, values, np.maximum(t - began, 0), rtol)
    if t[0] == 0:
        logs[:, :, 0] = np.log(starts)
    return logs
