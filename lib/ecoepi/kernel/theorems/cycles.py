"""Periodic orbits at given parameters, by validated integration.

A certificate gives a `state` and a `period` that are right to within `reach`, in logarithms, and a
variable, the `section`, that moves there. A population that is zero in the state stays absent.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from functools import lru_cache
from itertools import dropwhile
from typing import Any, NamedTuple

import sympy as sp
from flint import arb, arb_mat, ctx, fmpq

from ecoepi.kernel.calculus import Abs, slopes
from ecoepi.kernel.enclosures import identity, krawczyk
from ecoepi.kernel.integration import BITS, Box, Formulas, Tube, flow
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.rewriting import put
from ecoepi.kernel.scope import Obligation, Scope
from ecoepi.kernel.signs.numbers import Evaluator, rational
from ecoepi.kernel.statements import (
    NONNEGATIVE,
    POSITIVE,
    ZERO,
    Sign,
    Statement,
    each,
    every,
    need,
)
from ecoepi.kernel.theorems import Hypotheses, theorem
from ecoepi.kernel.theorems.linearisation import independent, spoils
from ecoepi.kernel.theorems.orthant import Vector, keeps_its_set, open_region

PERIOD = sp.Symbol("the period")  # No paper can use this name.
MOST_SQUARINGS = 24


class Cycle(NamedTuple):
    """Scopes that hold one of its states, with its least period, and all of its states."""

    start: Scope
    path: list[Scope]
    returns: arb_mat  # The derivative of the return map. Its eigenvalues are the multipliers.


@theorem(proves="cycle", refutes="no-cycle")
def periodic_orbit(s: Setting, state: Vector, **near: Any) -> Hypotheses:
    """A solution that moves, and comes back to its start, is periodic."""
    claim = s.claim
    present = {x for x, value in zip(s.variables, state, strict=True) if value != 0}
    need(present == {*s.support}, "other populations are present")
    if claim.stable is not None and s.equations and present != {*s.variables}:
        yield from keeps_its_set(s)  # Below, that is shown only on the cycle's own face.
    cycle = yield from closed(s, state, **near)
    need(all(tube.evident_truth(s.stated_region) for tube in cycle.path), "it leaves the region")
    need(claim.stable in (None, attracts(cycle.returns)), "its stability is not the one claimed")
    if claim.period is not None:
        agrees = Sign(claim.tolerance - Abs(PERIOD - claim.period), NONNEGATIVE)
        need(cycle.start.evident_truth(agrees), "its period is not the one claimed")


@theorem(refutes="global limsup persistent")
def rival_cycle(s: Setting, state: Vector, **near: Any) -> Hypotheses:
    """A cycle keeps some starts for itself, if it passes through one or is stable. Their solutions
    come back to each of its states again and again, so the claim must be true of those."""
    cycle = yield from closed(s, state, **near)
    need(cycle.start.evident_truth(spoils(s)), "the claim may be true of this cycle")
    if not cycle.start.evident_truth(is_start(s)):
        draws = attracts(cycle.returns) and cycle.start.evident_truth(open_region(s))
        need(draws, "no start is seen to reach this cycle")


def is_start(s: Setting) -> Statement:
    return every(*(Sign(x, s.range_of(x)) for x in s.variables), s.stated_region)


def closed(
    s: Setting, state: Vector, period: sp.Expr, section: sp.Symbol, reach: sp.Expr
) -> Generator[Obligation, None, Cycle]:
    """A cycle near this state, on which the field is analytic, inside the model's set."""
    numbers = [*state, period, reach]
    need(all(x.is_Rational and x >= 0 for x in numbers), "a number is negative, or not exact")
    need(period > 0 and 10**-20 <= reach <= 10**-4, "the period or the reach is out of range")
    given = dict(zip(s.variables, map(rational, state), strict=True))
    absent = [x for x in independent(s) if given[x] == 0]
    present = [x for x in independent(s) if given[x] > 0]
    need(section in present and all(given[x] > 0 for x in s.dependent), "a population is absent")
    zeros, inside = dict.fromkeys(absent, fmpq(0)), each([*present, *s.dependent], POSITIVE)
    face = s.context.at({**zeros, **s.dependent}).given(inside, s.differentiable)
    kept = each(map(s.ddt, [*absent, *s.equations]), ZERO)
    yield face.must(kept, "Absent populations stay so, and the model's equations are kept.")

    rates = in_logarithms(s, present, absent)
    values = tuple((name, face.bound[name]) for name in s.constants if name in face.bound)
    guess = (*(given[x] for x in (*absent, *present)), rational(period))
    crossed = len(absent) + present.index(section)
    start, tubes, returns = _shot(tuple(rates.items()), values, guess, crossed, rational(reach))

    def placed(box: Box) -> Scope:
        with ctx.workprec(BITS):
            sizes = [x.exp() for x in box[len(absent) :]]
        return face.at(dict(zip([*present, PERIOD], sizes, strict=True)))

    path = [placed(tube.states) for tube in tubes]
    walls = (Sign(wall.formula, wall.signs - ZERO) for wall in s.within if wall.signs != ZERO)
    regular = every(each(s.dependent, POSITIVE), s.differentiable, *walls)
    need(all(tube.evident_truth(regular) for tube in path), "it may meet a pole, a kink or an edge")
    return Cycle(placed(start), path, returns)


def in_logarithms(s: Setting, present: Vector, absent: Vector) -> dict[sp.Symbol, sp.Expr]:
    """The rates of the absent, to first order, and of the logarithms of the present. Those hold
    a population to relative accuracy, however low it falls."""
    rates = {x: put(f, s.dependent) for x, f in zip(s.variables, s.field, strict=True)}
    logs = {x: sp.Symbol(f"ln {x}") for x in present}
    face = {**dict.fromkeys(absent, sp.S.Zero), **{x: sp.exp(logs[x]) for x in present}}
    rare = {x: sp.Add(*(put(rates[x].diff(y), face) * y for y in absent)) for x in absent}
    per_head = {x: sp.Add(*(term / x for term in sp.Add.make_args(rates[x]))) for x in present}
    return rare | {logs[x]: put(per_head[x], face) for x in present}


@lru_cache(maxsize=4)
def _shot(
    rates: tuple, values: tuple, guess: tuple[fmpq, ...], section: int, reach: fmpq
) -> tuple[Box, list[Tube], arb_mat]:
    """Krawczyk's test on end - start, as a function of the period and of the start in the section.

    Time is counted in periods, and the period's logarithm is one more variable, which rests.
    """
    names, known = [*dict(rates), PERIOD], Evaluator(dict(values))
    field = sp.Matrix([*(sp.exp(PERIOD) * rate for _, rate in rates), 0])
    rows = [row for row in range(len(rates)) if guess[row]]
    unknown = [*(row for row in rows if row != section), len(rates)]
    with ctx.workprec(BITS):
        box = [arb(x).log().mid() if x else arb(0) for x in guess]
        box = [x + arb(0, reach) if row in unknown else x for row, x in enumerate(box)]
        rate, slope = (Formulas([*f], names, known) for f in (field, slopes(field, names)))
        end, moved, tubes = flow(rate, slope, box, arb(reach) / 10**4)
        gap = arb_mat([[end[row, 0] - box[row].mid()] for row in rows])
        change = _part(moved - identity(len(box)), rows, unknown)
        zero = krawczyk(lambda _: gap, lambda _: change, [box[row] for row in unknown])
        start = [dict(zip(unknown, zero, strict=True)).get(row, x) for row, x in enumerate(box)]
        _goes_round_once(start, tubes, section)
        # The last column points along the cycle. Slide along it, back into the section.
        others = [row for row in range(len(rates)) if row != section]
        along = _part(moved, others, unknown[-1:]) / moved[section, len(rates)]
        returns = _part(moved, others, others) - along * _part(moved, [section], others)
    return start, tubes, returns


def _goes_round_once(start: Box, tubes: list[Tube], section: int) -> None:
    """A shorter period would be at most half of this one. But first the solution moves steadily
    away from the section, and from then to half time it is elsewhere."""
    need(not tubes[0].rates[section].contains(0), "the solution may be at rest")
    for tube in dropwhile(lambda tube: not tube.rates[section].contains(0), tubes):
        back = all(x.overlaps(y) for x, y in zip(start, tube.states, strict=True))
        need(tube.time > fmpq(1, 2) or not back, "the period may not be the least")


def attracts(returns: arb_mat) -> bool | None:
    """All multipliers are inside the unit circle if a power of the matrix has a norm below 1. One
    is outside, and the cycle is unstable, if the trace of a power exceeds their number."""
    with ctx.workprec(BITS):
        for _ in range(MOST_SQUARINGS):
            if all(sum(map(abs, row)) < 1 for row in returns.tolist()):
                return True
            if abs(returns.trace()) > returns.nrows():
                return False
            returns *= returns
    return None


def _part(matrix: arb_mat, rows: Sequence[int], columns: Sequence[int]) -> arb_mat:
    return arb_mat([[matrix[row, column] for column in columns] for row in rows])
