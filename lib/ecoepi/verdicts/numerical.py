"""Claims that are settled by computing a solution or following a parameter."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import sympy as sp
from flint import arb

from ecoepi.analysis.bifurcations import Bifurcation, Scan, scan
from ecoepi.analysis.derivatives import derivatives
from ecoepi.analysis.equilibria import analyze
from ecoepi.errors import InputError, SolverError
from ecoepi.kernel.calculus import Abs
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.signs.numbers import Value, rational
from ecoepi.kernel.statements import ANY, NONNEGATIVE, TRUE, Sign, Statement, every, powers
from ecoepi.model import Model
from ecoepi.numerics.functions import compiled
from ecoepi.numerics.logarithms import Floats, at_rest, uneven
from ecoepi.numerics.simulation import simulate
from ecoepi.search.cases import Case
from ecoepi.search.flaws import undecided
from ecoepi.verdicts.result import Result

TIMES_IN_A_SPAN = 501
ROUGH, FINE = 1e-9, 1e-11
# Far above the error of a fine step, so that whatever would amplify that error amplifies this.
NUDGE = sp.Rational(1, 10**9)
LEAST_RELATIVE_ERROR = 1e-10
AMPLIFIED = "Runs that differ by a tiny nudge part ways, so round-off could decide the answer."
GRAZED = "Between the times that we looked at, it may reach its limit or a pole."

Start = Mapping[Any, sp.Rational]


def trajectory(s: Setting) -> Result:
    """Each run is made three ways, and a statement must be clear of their differences."""
    claim, model = s.claim, s.paper.at(s.claim.set)
    if result := _out_of_scope(s):
        return result
    tests = [(s.sign(r, False), s.read(r.lhs), "the left side") for r in claim.statement]
    tests += [
        (Sign(claim.tolerance - Abs(x - value), NONNEGATIVE), x, x.name)
        for x, value in claim.values.items()
    ]
    first, last = float(claim.time[0]), float(claim.time[-1])
    times = np.linspace(first, last, TIMES_IN_A_SPAN if last > first else 1)
    watched = [test.formula.replace(Abs, sp.Abs) for test, _, _ in tests]
    watched += [p.base for f in watched for p in powers(f) if p.exponent.is_negative]
    unsure = ""
    statement = every(*(test for test, _, _ in tests))
    for start in claim.starts:
        named = {variable.name: value for variable, value in start.items()}
        for time, state in _states(s, start, times, watched, statement):
            if isinstance(state, str):
                unsure = unsure or state
                continue
            case = Case(s, state)
            for test, shown, name in tests:
                if not case.meets(test):
                    place = ", ".join(f"{float(value):g}" for value in start.values())
                    where = f"From ({', '.join(named)}) = ({place}), at t = {time:.4g}"
                    if not case.meets(test.opposite):
                        unsure = unsure or f"{where}, the error of integration hides the answer."
                        continue
                    if not case.meets(s.typed(claim.powers.get("statement", ()), False)):
                        unsure = unsure or f"{where}, a formula may be undefined."
                        continue
                    values = {str(k): str(v) for k, v in (*model.values.items(), *start.items())}
                    detail = f"{where}, {name} is {case.decimal(shown)}."
                    return Result(claim.id, "fails", "numerical", detail, values)
    if unsure:
        return Result(claim.id, "undecided", None, unsure)
    starts = "the start" if len(claim.starts) == 1 else f"all {len(claim.starts)} starts"
    when = "at that time" if len(times) == 1 else f"at {len(times)} evenly spaced times"
    return Result(claim.id, "holds", "numerical", f"It is true from {starts}, {when}.")


def _out_of_scope(s: Setting) -> Result | None:
    """A numerical claim is about one set of values, which must meet its conditions."""
    claim = s.claim
    plain = s.stated_region == s.of_point == TRUE and not {*claim.free, *claim.real} - {claim.vary}
    values = {x: rational(v) for x, v in s.paper.at(claim.set).values.items()}
    values |= dict.fromkeys(s.time, rational(sp.S.Zero))
    values |= {claim.vary: rational(claim.value)} if claim.vary else {}
    if plain and Case(s, values).meets(s.parameters.conditions):
        return None
    return undecided(
        s, "A numerical claim can have no free names, and conditions only on the set's values."
    )


def _states(
    s: Setting, start: Start, times: Floats, watched: Sequence[sp.Expr], statement: Statement
) -> Iterator[tuple[float, dict[sp.Symbol, Value] | str]]:
    """Balls around the states at which the statement is in doubt, or why they cannot be trusted.

    They are for each of the times, and then for where in their span a watched formula is least
    and greatest. That is sought among the solver's own steps, which crowd into a short pulse.
    """
    model, until = s.paper.at(s.claim.set), times[-1] or 1
    simulate(model, start, until, [0])  # Refuses a start or a time that is no good.
    field = dict(zip(model.variables, model.numeric_field(), strict=True))
    resting = at_rest(field, start)
    if resting and _may_leave(field, resting):
        raise SolverError("the field is infinitely steep at the start, so solutions may be many.")
    moving = [x for x in start if x not in resting]
    nudged = partial(_nudged, model, start, moving, until)
    # A dip shows only between two higher values, so the times crowd towards both ends.
    near = (times[-1] - times[0]) / len(times) * 0.5 ** np.arange(1, 33)
    t = np.unique([*np.linspace(0, times[0], TIMES_IN_A_SPAN), *times])
    t = np.union1d(t, [times[0] + near, times[-1] - near])
    try:
        up = simulate(*nudged(NUDGE), until, t, rtol=FINE, at_steps=len(times) > 1)
        down = simulate(*nudged(-NUDGE), until, t := up.t, rtol=FINE)
    except InputError:
        raise SolverError("the start is on the edge of where the field is defined.") from None
    runs = [simulate(model, start, until, t, rtol=ROUGH), up, down]
    values = {x: np.array([run[x] for run in runs]) for x in moving}
    logs = {x: np.array([run.log10(x) for run in runs]) for x in moving}
    parted = np.zeros(len(t), dtype=bool)
    for rows in values.values():
        parted |= np.ptp(rows, axis=0) > 0.01 * np.abs(rows).max()
    parted = np.logical_or.accumulate(parted)
    chosen = [*np.searchsorted(t, times)]
    formulas = compiled(
        [[*start, model.time or sp.Dummy()]], sp.Tuple(*watched).xreplace(model.values), arrays=True
    )
    with np.errstate(all="ignore"):
        for row in formulas([*(up[x][chosen[0] :] for x in start), t[chosen[0] :]]):
            chosen += [chosen[0] + pick(np.nan_to_num(row)) for pick in (np.argmin, np.argmax)]
            if np.ndim(row) and _grazes(t[chosen[0] :], row):
                yield times[0], GRAZED
    exact = {x: rational(value) for x, value in start.items()}
    # One ball around the states at many times often settles them all.
    groups = [np.array([*dict.fromkeys(chosen)])]
    while groups:
        steps = groups.pop()
        balls = {x: _ball(values[x][:, steps], logs[x][:, steps]) for x in moving if t[steps].any()}
        state = exact | balls | dict.fromkeys(s.time, _hull(t[steps], 0))
        if len(steps) == 1:
            yield t[steps[0]], AMPLIFIED if parted[steps[0]] else state
        elif parted[steps].any() or not Case(s, state).meets(statement):
            groups += np.array_split(steps, min(len(steps), 8))[::-1]


def _grazes(t: Floats, row: Floats) -> bool:
    """Whether it changes sign, or has a dip whose slope on one side reaches zero on the other."""
    before, here, after = np.abs([row[:-2], row[1:-1], row[2:]])
    ratio = np.diff(t[1:]) / np.diff(t[:-1])
    fall = np.maximum((before - here) * ratio.clip(1), (after - here) / ratio.clip(None, 1))
    dips = (here > 0) & (here <= np.minimum(before, after)) & (here < fall)
    return bool(dips.any() or row.min() < 0 < row.max())


def _may_leave(field: Mapping[sp.Symbol, sp.Expr], resting: Start) -> bool:
    """Whether rest may be one solution of many, as for x' = sqrt(x) from 0."""
    slopes = derivatives(tuple(field[x] for x in resting), tuple(resting), kink=0)
    return bool(slopes.xreplace(resting).has(sp.zoo, sp.nan))


def _nudged(
    model: Model, start: Start, moving: Sequence[sp.Symbol], until: float, size: sp.Expr
) -> tuple[Model, Start]:
    """With the start changed by about this share, and the growth rates by as little."""
    shares = {
        x: size * sp.Rational(f"{w:.4f}") for x, w in zip(moving, uneven(len(moving)), strict=True)
    }
    drift = {x: 10 * share * x / sp.Rational(f"{until:.2g}") for x, share in shares.items()}
    field = [rate + drift.get(x, 0) for x, rate in zip(model.variables, model.field, strict=True)]
    moved = {x: value * (1 + shares.get(x, 0)) for x, value in start.items()}
    return replace(model, field=tuple(field)), moved


def _ball(values: Floats, logs: Floats) -> Value:
    """It spans the two nudged runs, and ten times their distance from the rough one."""
    positive = np.isfinite(logs).all()
    rough, up, down = logs if positive else values
    centre = (up + down) / 2
    least = LEAST_RELATIVE_ERROR * (1 if positive else 1 + 3 * abs(centre))
    ball = _hull(centre, abs(up - down) + 10 * abs(rough - centre) + least)
    return arb(10) ** ball if positive else ball


def _hull(centres: Floats, radii: Floats | float) -> arb:
    middle = (centres.min() + centres.max()) / 2
    return arb(middle, (abs(centres - middle) + radii).max() * (1 + 1e-15))


def hopf(s: Setting) -> Result:
    claim, model = s.claim, s.paper.at(s.claim.set)
    if result := _out_of_scope(s):
        return result
    value = sp.S(claim.value)
    tolerance, name = sp.S(claim.tolerance), str(claim.vary)
    reach = max(abs(value) / 2, 2 * tolerance)
    low, signs = value - reach, s.range_of(claim.vary)
    if signs != ANY:
        low = max(low, min(value / 1000, value - tolerance), 0)
    # A scan sees nothing at its very end, and cannot end at a pole.
    at_a_pole = low == 0 and sp.Tuple(*model.field).xreplace({claim.vary: low}).has(sp.zoo, sp.nan)
    cut_short = at_a_pole or (low == 0 and signs == NONNEGATIVE)
    low = value / 1000 if at_a_pole else low
    swept = scan(model, name, float(low), float(value + reach), brief=True)
    digits = 1e-13 if swept.complete else 1e-8  # How well the scan places an event.
    events = [event for event in swept.bifurcations if event.kind == "hopf"]
    matches = [(event.value, at_the_point(s, swept, event, digits)) for event in events]
    nearest = min((v for v, match in matches if match), key=lambda v: abs(v - value), default=None)
    if nearest is not None and abs(nearest - value) <= tolerance - digits * abs(nearest):
        return Result(
            claim.id, "holds", "numerical", f"There is a Hopf point at {name} = {nearest:.6g}."
        )
    if any(m is not False and abs(v - value) <= tolerance + digits * abs(v) for v, m in matches):
        why = "The scan finds a Hopf point, but too few digits to tell if it is the claimed one."
        return Result(claim.id, "undecided", None, why)
    if cut_short or not swept.complete:
        why = "The scan finds no Hopf point, but it could have missed one."
        return Result(claim.id, "undecided", None, why)
    detail = "The scan finds no Hopf point there."
    detail += "" if nearest is None else f" The nearest is at {name} = {nearest:.6g}."
    values = {parameter.name: str(number) for parameter, number in model.values.items()}
    return Result(claim.id, "fails", "numerical", detail, values | {name: str(value)})


def at_the_point(s: Setting, swept: Scan, event: Bifurcation, digits: float) -> bool | None:
    """Whether the event is at the claim's point. None if a second equilibrium is as near to it."""
    values = {**s.fixed, s.claim.vary: event.value}
    point = (s.claim.point or {}).items()
    claimed = {x.name: sp.N(formula.subs(values)) for x, formula in point if formula is not None}
    present = [x.name for x, formula in point if formula is None]

    def fits(found: Mapping[str, float], share: float) -> bool:
        near = all(abs(x - found[name]) <= share * found[name] for name, x in claimed.items())
        return near and all(found[name] > 0 for name in present)

    if not fits(event.point, 1e-6):
        return False
    there = replace(swept.model, infected=()).at(**{swept.name: event.value})
    rivals = [item.point for item in analyze(there).equilibria] if claimed else []
    # Equilibria that differ in a "positive" coordinate are all meant, so they are no rivals.
    rivals = [r for r in rivals if all(abs(r[x] / event.point[x] - 1) < 1e-6 for x in present)]
    for share in (1e-6, digits):
        if fits(event.point, share) and sum(fits(rival, share) for rival in rivals) < 2:
            return True
    return None
