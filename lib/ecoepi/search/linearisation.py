"""Claims about local stability, and about thresholds of invasion."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache, partial
from itertools import islice

import sympy as sp

from ecoepi.analysis.next_generation import BIRTHS, MOVES, next_generation
from ecoepi.errors import InputError, SolverError
from ecoepi.kernel.matrices import off_diagonal
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.statements import (
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Sign,
    each,
    every,
    renamed,
)
from ecoepi.kernel.theorems.algebra import legible
from ecoepi.kernel.theorems.linearisation import (
    disagreements,
    independent,
    point_blocks,
    quantities,
)
from ecoepi.search.cases import Cases, is_large
from ecoepi.search.certifying import Data
from ecoepi.search.equilibria import not_at_rest, place
from ecoepi.search.flaws import Flaw, decide, holds, readable, undecided
from ecoepi.search.recheck import AT_REST, Script
from ecoepi.search.signs.prover import is_true
from ecoepi.verdicts.result import Result

RADIUS_TRIALS = 20


@lru_cache(maxsize=4)
def cooperative(s: Setting) -> Data:
    """The larger blocks of the Jacobian in which no class lowers another."""
    large = [
        (names, each(off_diagonal(b), NONNEGATIVE))
        for names, b in point_blocks(s)
        if len(names) > 2
    ]
    cases = list(
        islice(Cases(s, scope=s.points).witnesses(), (1 if s.implicit else 3) * bool(large))
    )
    likely = (pair for pair in large if all(case.meets(pair[1]) for case in cases))
    found = [x for names, signs in likely if is_true(s.points, signs, 2) for x in names]
    return {"cooperative": found} if found else {}


def inner_state(s: Setting) -> Data:
    """A state strictly inside the model's set, if that is made of simplices."""
    state = dict.fromkeys(s.variables, sp.S.One)
    for wall in sorted(s.within, key=lambda wall: wall.signs == ZERO):
        used = [x for x in s.variables if wall.formula.has(x)]
        size = -wall.formula.xreplace(dict.fromkeys(used, sp.S.Zero))
        shares = len(used) * (1 if wall.signs == ZERO else 2)
        state |= {x: size / (shares * wall.formula.diff(x)) for x in used if size != 0}
    return {"state": [*state.values()]} if s.within else {}


def repelling(s: Setting, theorem: str, consequence: str) -> list[Flaw]:
    """The ways in which the point could have an eigenvalue to the right of the axis."""

    def show(script: Script) -> None:
        script.add(
            "# The point is a non-negative equilibrium, with an eigenvalue of positive real part.",
            AT_REST,
            "assert all(value(item) >= 0 for item in point)",
            f"assert growth({script.jacobian()}) > 0",
        )

    says = f"At {place(s)} an eigenvalue has a positive real part, so {consequence}."
    using, smooth = cooperative(s), renamed(s.differentiable, s.stars)
    return [
        Flaw(
            theorem,
            every(Sign(q, NEGATIVE), smooth),
            says,
            show,
            [*s.stars.values()],
            using={**using, **inner_state(s)},
        )
        for q in quantities(s, **using)
    ]


def stable(s: Setting) -> Result | None:
    flaws = not_at_rest(s) + repelling(s, "growing_mode", "the point is unstable")
    why = "Every Routh-Hurwitz quantity is positive, so all eigenvalues have negative real parts."
    return decide(s, flaws, partial(holds, s, "routh_hurwitz", why, cooperative(s)))


def unstable(s: Setting) -> Result | None:
    def show(script: Script) -> None:
        script.add(
            "# The point is non-negative, and every eigenvalue has a negative real part.",
            "assert all(value(item) >= 0 for item in point)",
            f"assert growth({script.jacobian()}) < 0",
        )

    using = cooperative(s)
    says = f"At {place(s)} every eigenvalue has a negative real part, so the point is stable."
    attracts = every(each(quantities(s, **using), POSITIVE), renamed(s.differentiable, s.stars))
    sink = Flaw("sink", attracts, says, show, [*s.stars.values()], using=using)
    why = "A Routh-Hurwitz quantity is negative, so an eigenvalue has a positive real part."
    prove = partial(holds, s, "linear_instability", why, {**using, **inner_state(s)})
    return decide(s, [*not_at_rest(s), sink], prove)


def reproduction(s: Setting) -> Result:
    """The value must be on the same side of 1 as the growth rate of a rare infection is of 0."""
    infected, using = s.claim.infected or s.model.infected, {**cooperative(s), **inner_state(s)}
    rows, value = [independent(s).index(x) for x in infected], s.read(s.claim.value)

    def show(grows: bool, script: Script) -> None:
        script.add(
            "# The value and the growth rate of a rare infection disagree.",
            f"jacobian = {script.jacobian()}.extract({rows}, {rows})",
            f"assert {script.value(s.claim.value)} {'<=' if grows else '>='} 1",
            f"assert growth(jacobian) {'>' if grows else '<'} 0",
        )

    flaws = not_at_rest(s)
    for strictly in (Sign(value - 1, NONZERO), Sign(value - 1, ZERO)):
        for growth, wrong in disagreements(s, using.get("cooperative", ())).items():
            grows = growth == POSITIVE
            says = f"The value is {{}}, yet a rare infection {'grows' if grows else 'dies out'}."
            statement = every(strictly, wrong, legible(s))
            flaws.append(
                Flaw("wrong_threshold", statement, says, partial(show, grows), [value], using=using)
            )
    why = "A rare infection grows where the value is above 1, and dies out where it is below."
    if result := decide(s, flaws, partial(holds, s, "invasion_threshold", why, using)):
        return result if result.verdict == "vacuous" else _beside_the_radius(s, value, result)
    return undecided(
        s, "We could not compare it with the Jacobian's infected block, which needs a smooth field."
    )


def _beside_the_radius(s: Setting, value: sp.Expr, result: Result) -> Result:
    """Say whether the value is also the next-generation spectral radius, and give that if not."""
    short = all(f.is_rational_function() for f in s.coordinates.values()) or not is_large(s)
    if not short or not (s.implicit or all(map(s.points.vanishes, s.residuals))):
        return result
    try:
        point = {x: star if x in s.support else sp.S.Zero for x, star in s.stars.items()}
        method = next_generation(s.model, point, s.claim.infected or None)
    except (InputError, SolverError):
        return result
    if method.r0 is None or False in (method.hypotheses[BIRTHS], method.hypotheses[MOVES]):
        return result
    radius, cases = s.read(method.r0), islice(Cases(s).witnesses(), RADIUS_TRIALS)
    if result.verdict == "fails":
        note = ""
    elif any(case.meets(Sign(value - radius, NONZERO)) for case in cases):
        note = " It is not the spectral radius of our next-generation matrix."
    elif is_true(s.points.given(legible(s)), Sign(value - radius, ZERO), 2):
        return replace(result, detail=f"{result.detail} It is the next-generation spectral radius.")
    else:
        note = " We could not tell whether it is the next-generation spectral radius."
    return replace(result, detail=result.detail + note, derived=readable(s, "R0", method.r0))
