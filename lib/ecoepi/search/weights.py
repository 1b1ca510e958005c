"""Weights for which a sum of terms is never positive.

A linear programme over sampled states says whether any weights can work. We ask it, one term after
another, whether the term may cancel. Those that may give equations, which we solve symbolically.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import chain, combinations

import numpy as np
import scipy
import sympy as sp

from ecoepi.kernel.calculus import slope
from ecoepi.kernel.matrices import determinant
from ecoepi.kernel.meanings import Setting
from ecoepi.search.cases import Case
from ecoepi.search.elimination import simplified
from ecoepi.search.samples import around, generic_cases
from ecoepi.search.signs.prover import spend
from ecoepi.search.terms import terms_of

MOST_CASES, STATES, EFFORT = 5, 300, 300
SLACK = 1e-7  # For round-off.
Row = Sequence[sp.Expr]


def balanced(
    s: Setting, rates: Row, centre: Row, needed: Sequence[Sequence[int]], limits: Row = ()
) -> list[sp.Expr] | None:
    """Non-negative weights of the rates, with a positive one in each list of `needed`.

    Rates that come first are dropped first. Only states with non-negative `limits` count.
    """
    return _balanced(s, tuple(rates), tuple(centre), tuple(map(tuple, needed)), tuple(limits))


@lru_cache(maxsize=64)
def _balanced(
    s: Setting, rates: Row, centre: Row, needed: Sequence[Sequence[int]], limits: Row
) -> list[sp.Expr] | None:
    spend(EFFORT)
    cases = [case for case in generic_cases(s) if all(case.number(x) >= 0 for x in centre)]
    programme = cache(lambda n: _Programme(cases[n], rates, centre, needed, limits))
    asked = [programme(0)] if cases else []
    while asked and len(asked) <= MOST_CASES and all(p.allows([]) for p in asked):
        if (chosen := _cancellations(s, rates, centre, asked)) is None:
            return None
        programmes = map(programme, range(len(cases)))
        if objector := next(
            (p for p in programmes if p.rank(chosen) < len(chosen) or not p.allows(chosen)), None
        ):
            asked.append(objector)
            continue
        matrix, columns = sp.Matrix(len(chosen), len(rates), [*chain(*chosen)]), range(len(rates))
        minors = [
            (-1) ** j * determinant(matrix[:, [k for k in columns if k != j]]) for j in columns
        ]
        weights = (simplified(s, minor) for minor in reversed(minors))
        unit = next(weight for weight in weights if abs(cases[0].number(weight)) > 1e-30)
        return [simplified(s, minor / unit) for minor in minors]
    return None


def _cancellations(
    s: Setting, rates: Row, centre: Row, programmes: Sequence[_Programme]
) -> list[Row] | None:
    """Enough equations to fix the weights, but for a common factor."""
    chosen: list[Row] = []
    rows = _equations(s, rates, centre, chosen)
    while len(chosen) < len(rates) - 1:
        if (row := next(rows, None)) is None:
            return None
        trial = [*chosen, row]
        if all(p.rank(trial) == len(trial) for p in programmes) and all(
            p.allows(trial) for p in programmes
        ):
            chosen.append(row)
    return chosen


def _equations(s: Setting, rates: Row, centre: Row, chosen: Sequence[Row]) -> Iterator[Row]:
    """Drop a rate. Cancel a term: as it is, at the centre, or cleared. Make two terms equal."""
    units = sp.eye(len(rates)).tolist()
    yield from units
    kept = [sp.S.Zero if unit in chosen else rate for unit, rate in zip(units, rates, strict=True)]
    yield from (shared := _shared_terms(s, kept))
    there = dict(zip(s.variables, centre, strict=True))
    for x, y in combinations(s.variables, 2):
        yield [slope(slope(rate, x), y).xreplace(there) for rate in kept]
    bottoms = {
        p.base for rate in kept for p in rate.atoms(sp.Pow) if p.exp.is_negative and p.base.is_Add
    }
    if bottoms := {bottom for bottom in bottoms if bottom.has(*s.variables)}:
        cleared = _shared_terms(s, [simplified(s, rate * sp.Mul(*bottoms)) for rate in kept])
        yield from cleared
    for factor in (-1, 2, sp.S.Half):
        for row in shared:
            lead = next(j for j, size in enumerate(row) if size != 0)
            yield [factor * size if j == lead else size for j, size in enumerate(row)]
    for first, second in combinations(units, 2):
        yield [u - v for u, v in zip(first, second, strict=True)]


def _shared_terms(s: Setting, rates: Row) -> list[Row]:
    terms = [terms_of(rate, s.variables) for rate in rates]
    shapes = {
        shape for own in terms for shape in own if shape != 1 and sum(shape in t for t in terms) > 1
    }

    def degree(shape: sp.Expr) -> tuple:
        return (
            -len(sp.numer(shape).free_symbols & {*s.variables}),
            sp.denom(shape).is_Symbol,
            str(shape),
        )

    return [[own.get(shape, sp.S.Zero) for own in terms] for shape in sorted(shapes, key=degree)]


class _Programme:
    """The question at one choice of parameters."""

    def __init__(
        self, case: Case, rates: Row, centre: Row, needed: Sequence[Sequence[int]], limits: Row
    ) -> None:
        count = STATES * (3 if limits else 1)
        states = around([case], centre, count)
        table = np.column_stack([np.resize(states.of(f), count) for f in (*rates, *limits)])
        usable = np.isfinite(table).all(axis=1) & (table[:, len(rates) :] >= 0).all(axis=1)
        table = table[usable, : len(rates)]
        typical = np.quantile(np.abs(table), 0.7, axis=0) if len(table) else np.ones(len(rates))
        self.case, self.scales = case, np.where(typical > 1e-100, typical, 1)
        table = table / self.scales
        table = table[np.abs(table).max(axis=1, initial=0) > 1e-8]
        table = table / np.abs(table).max(axis=1, keepdims=True, initial=0)
        wanted = [[-float(j in some) for j in range(len(rates))] for some in needed]
        self.rows = np.vstack([table, wanted])
        self.bounds = np.array([*[SLACK] * len(table), *[-1] * len(wanted)])

    def _numbers(self, equations: Sequence[Row]) -> np.ndarray:
        rows = np.array([[self.case.number(entry) for entry in row] for row in equations])
        rows = np.nan_to_num(rows.reshape(-1, len(self.scales)) / self.scales, posinf=0, neginf=0)
        return rows / (np.abs(rows).max(axis=1, keepdims=True) + 1e-300)

    def rank(self, equations: Sequence[Row]) -> int:
        return int(np.linalg.matrix_rank(self._numbers(equations), 1e-9)) if equations else 0

    def allows(self, equations: Sequence[Row]) -> bool:
        """Lawson and Hanson's least solution of inequalities: far quicker than a general solver."""
        level, size = self._numbers(equations), len(self.scales)
        rows = np.vstack([self.rows, -np.eye(size), level, -level])
        bounds = np.append(self.bounds, np.full(size + 2 * len(level), SLACK / 100))
        matrix, target = -np.column_stack([rows, bounds]).T, np.eye(size + 1)[-1]
        try:  # The residual is about 1/|weights|, and zero if there are none.
            return bool(scipy.optimize.nnls(matrix, target)[1] > SLACK)
        except RuntimeError:
            return False
