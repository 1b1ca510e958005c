"""Local stability, by linearisation and, where that says nothing, by lines and functions."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import chain, islice

import sympy as sp

from ecoepi.kernel.calculus import slopes
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.signs.numbers import rational
from ecoepi.kernel.statements import NONNEGATIVE, POSITIVE, TRUE, ZERO, Sign, Signs, each, every
from ecoepi.kernel.theorems.linearisation import quantities
from ecoepi.kernel.theorems.orthant import runs_along
from ecoepi.search import bifurcations, linearisation
from ecoepi.search.attraction import attracts
from ecoepi.search.cases import Case, Cases
from ecoepi.search.certifying import Data
from ecoepi.search.flaws import Flaw, fails, first, holds, undecided
from ecoepi.search.recheck import Script
from ecoepi.search.rivals import conserved
from ecoepi.search.volterra import lyapunov_functions
from ecoepi.verdicts.result import Result

TRIALS = 8
WITHIN = ' If a total is meant to be fixed, say so in [model], like within = "S + I + R == N".'
NO_ANSWER = (
    "Linearisation does not settle it, and we found no Lyapunov function and no line on which"
    " solutions leave. It would help to exclude the thresholds with strict conditions."
)


def stable(s: Setting) -> Result:
    return (
        linearisation.stable(s)
        or first(_no_return(case) for case in _borderline(s))
        or bifurcations.on_the_centre_manifold(s, _borderline(s))
        or conserved(s)
        or attracts(s)
        or undecided(s, NO_ANSWER)
    )


def unstable(s: Setting) -> Result:
    why = "Solutions leave the point along a straight line."
    lines = (line for case in islice(_borderline(s), 1) for line in _lines(case, POSITIVE))
    return (
        linearisation.unstable(s)
        or first(holds(s, "departure", why, line) for line in lines)
        or bifurcations.on_the_centre_manifold(s, _borderline(s))
        or first(_stable_at(case) for case in islice(_borderline(s), 2))
        or undecided(s, NO_ANSWER)
    )


def _borderline(s: Setting) -> Iterator[Case]:
    """Cases in which the Jacobian does not decide."""
    cases, margins = Cases(s), quantities(s)
    solved = (case for q in margins for case in islice(cases.solving(Sign(q, ZERO), 20), TRIALS))
    found = chain(
        islice(cases.at_the_papers_values(), TRIALS), solved, islice(cases.witnesses(), TRIALS)
    )
    decided = (each(margins, POSITIVE), *(Sign(-q, POSITIVE) for q in margins))
    return islice((case for case in found if not any(map(case.meets, decided))), 3 * TRIALS)


def _lines(case: Case, signs: Signs) -> Iterator[Data]:
    """Segments from the point along which the field seems to point, and not backwards."""
    s = case.s
    point = {
        x: star.xreplace(s.coordinates).xreplace(case.rationals) for x, star in s.stars.items()
    }
    if not all(value.is_Rational for value in point.values()):
        return
    size = len(point)
    matrix = slopes([*s.field, *s.equations], s.variables).xreplace(case.rationals).xreplace(point)
    kernel = matrix.nullspace() if all(entry.is_Rational for entry in matrix) else []
    for way in (
        side * v
        for v in (*kernel, *sp.eye(size).columnspace(), sp.ones(size, 1))
        for side in (1, -1)
    ):
        for reach in (sp.Rational(1, 10), sp.Rational(1, 10**6)):
            near = case.also(
                {x: rational(point[x] + reach * v / 2) for x, v in zip(point, way, strict=True)}
            )
            if near.meets(every(each(s.variables, NONNEGATIVE), runs_along(s, [*way], signs))):
                yield {"direction": [*way], "reach": reach}


def _no_return(case: Case) -> Result | None:
    def show(line: Data, script: Script) -> None:
        script.add(
            "# Near the point, on this line, the field is zero or points along it and away.",
            f"direction = sp.Matrix({script.row(line['direction'])})",
            f"for shift in [{script(line['reach'])} / 10**count for count in range(1, 9)]:\n"
            "    rates = at(field, sp.Matrix(point) + shift * direction).applyfunc(value)\n"
            "    speed = rates.dot(direction) / direction.dot(direction)\n"
            "    assert speed >= 0 and all(value(item) == 0 for item in rates - speed * direction)",
        )

    says = "On a straight line from the point, states rest or move away, so it does not attract."
    says += WITHIN * (not case.s.within and case.s.context.vanishes(sp.Add(*case.s.field)))
    flaws = (
        Flaw("no_return", TRUE, says, partial(show, line), using=line)
        for line in _lines(case, NONNEGATIVE)
    )
    return first(fails(case, flaw) for flaw in flaws)


def _stable_at(case: Case) -> Result | None:
    says = "A function has a strict minimum at the point and never rises, so the point is stable."
    here, inner = case.s.pinned(case.values), linearisation.inner_state(case.s)
    flaws = (
        Flaw("lyapunov_stability", TRUE, says, using={"function": f, **inner})
        for f in lyapunov_functions(here)
    )
    return first(fails(case, flaw) for flaw in flaws) or attracts(here)
