"""Many states at many parameters, in floats. They tell quickly what is not worth proving."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache, reduce
from itertools import islice
from typing import Any

import numpy as np
import sympy as sp
from flint import fmpq

from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.scope import Obligation
from ecoepi.kernel.statements import Every, Sign, Statement
from ecoepi.search.cases import Case, Cases
from ecoepi.search.signs.sampling import generic_number

CASES, STATES = 24, 3000
FUNCTIONS = {
    "exp": np.exp,
    "log": np.log,
    "Abs": np.abs,
    "sin": np.sin,
    "cos": np.cos,
    "tanh": np.tanh,
}
Floats = Any


class Samples:
    """Each symbol has an array of values, or is bound to a formula."""

    def __init__(self, values: Mapping[sp.Symbol, Any]) -> None:
        self.values = values
        self._known: dict[sp.Expr, tuple[Floats, Floats]] = {}
        self._met: dict[Statement, Floats] = {}

    def at(self, values: Mapping[sp.Symbol, Any]) -> Samples:
        return Samples({**self.values, **values}) if values else self

    def of(self, formula: sp.Expr) -> Floats:
        with np.errstate(all="ignore"):
            return self._evaluated(formula)[0]

    def meet(self, statement: Statement) -> Floats:
        """False also where round-off hides a sign."""
        if statement not in self._met:
            self._met[statement] = self._tested(statement)
        return self._met[statement]

    def _tested(self, statement: Statement) -> Floats:
        if not isinstance(statement, Sign):
            join = np.logical_and if isinstance(statement, Every) else np.logical_or
            return reduce(
                join, map(self.meet, statement.parts), np.array(isinstance(statement, Every))
            )
        with np.errstate(all="ignore"):
            value, size = self._evaluated(statement.formula)
            tests = {
                1: value > 1e-8 * size,
                -1: value < -1e-8 * size,
                0: np.abs(value) <= 1e-14 * size,
            }
        return reduce(
            np.logical_or, (tests[sign] for sign in statement.signs), np.array(False)
        ) & np.isfinite(value)

    def refute(self, obligation: Obligation) -> bool:
        bound = obligation.scope.bound.items()
        given = {x: float(f) if isinstance(f, fmpq) else f for x, f in bound}
        changed = {
            x: f
            for x, f in given.items()
            if isinstance(f, sp.Expr | float) and self.values.get(x) is not f
        }
        met = self.at(changed).meet(obligation.violation)
        return bool(met.all() or met.sum() > 2)

    def _evaluated(self, formula: sp.Expr) -> tuple[Floats, Floats]:
        """The value, and the size of the terms that were added up in it."""
        if formula not in self._known:
            self._known[formula] = self._computed(formula)
        return self._known[formula]

    def _computed(self, formula: sp.Expr) -> tuple[Floats, Floats]:
        if formula.is_Rational and max(abs(formula.p), formula.q) < 1e300:
            return np.float64(formula.p / formula.q), np.float64(abs(formula.p) / formula.q)
        if formula.is_Atom:
            value = self.values.get(formula, np.nan) if formula.is_Symbol else complex(formula).real
            return (
                self._evaluated(value)
                if isinstance(value, sp.Expr)
                else (np.float64(value), np.abs(value))
            )
        values, sizes = zip(*map(self._evaluated, formula.args), strict=True)
        if formula.is_Add or formula.is_Mul:
            join = np.add if formula.is_Add else np.multiply
            return reduce(join, values), reduce(join, sizes)
        if formula.is_Pow:
            value = values[0] ** values[1]
            return value, sizes[0] ** values[1] if formula.exp.is_positive else np.abs(value)
        value = FUNCTIONS.get(formula.func.__name__, lambda u: u * np.nan)(values[0])
        return value, np.abs(value) + (
            sizes[0] if formula.func.__name__ == "Abs" else isinstance(formula, sp.log)
        )


@lru_cache(maxsize=8)
def generic_cases(s: Setting) -> list[Case]:
    cases = Cases(s, scope=s.context)
    found = list(islice(cases.solving(trials=3 * CASES, draw=generic_number), CASES))
    return found or list(islice(cases.witnesses(), CASES))


def around(cases: Sequence[Case], centre: Sequence[sp.Expr], count: int = STATES) -> Samples:
    """States near the centre and far from it. Some of their coordinates are the centre's, or are
    in proportion to it, because that is where sums come closest to zero."""
    s, random, size = cases[0].s, np.random.default_rng(0), (count, len(centre))
    values: dict[sp.Symbol, Any] = {**s.fixed, **s.coordinates}
    turns = np.arange(count) % len(cases)
    for x in (*s.case, *cases[0].values):
        values[x] = np.array([case.number(x) for case in cases])[turns]
    middle = np.column_stack([np.full(count, Samples(values).of(sp.S(f))) for f in centre])
    shifts = random.normal(size=size) * random.choice([0.02, 0.3, 1, 2, 4], (count, 1))
    shifts = np.where(
        random.random(size) < 0.3, shifts[:, :1], shifts * (random.random(size) < 0.75)
    )
    absent = np.exp(random.normal(-2, 3, size).clip(-9, 9)) * (random.random(size) < 0.7)
    states = np.where(middle > 0, middle * np.exp(shifts.clip(-9, 9)), absent)
    return Samples(
        values | dict(zip(s.variables, states.T, strict=True)) | dict.fromkeys(s.time, 1.0)
    )


@lru_cache(maxsize=8)
def samples_of(s: Setting) -> Samples:
    """Round the claim's point, if it has one, with some populations absent."""
    if not (cases := generic_cases(s)):
        return Samples({})
    found = around(
        cases, [*s.stars.values()] if s.claim.point and not s.counts else [1] * len(s.variables)
    )
    random = np.random.default_rng(1)
    return found.at({x: found.values[x] * (random.random(STATES) < 0.9) for x in s.variables})
