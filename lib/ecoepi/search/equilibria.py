"""Claims about where the equilibria are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import sympy as sp
from flint import arb

from ecoepi.analysis.equilibria import analyze, faces
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.statements import (
    NONZERO,
    POSITIVE,
    ZERO,
    Sign,
    Statement,
    every,
    negated,
    renamed,
)
from ecoepi.kernel.theorems.algebra import legible
from ecoepi.kernel.theorems.equilibria import listed
from ecoepi.search.cases import Cases, is_rational
from ecoepi.search.elimination import solved
from ecoepi.search.flaws import Flaw, decide, holds, readable, reported, undecided
from ecoepi.search.recheck import AT_REST, Script
from ecoepi.verdicts.result import Result

NUMERICAL_TRIALS = 10


def not_at_rest(s: Setting) -> list[Flaw]:
    """The ways in which the claim's point could fail to be an equilibrium."""

    def show(row: int, script: Script) -> None:
        code = f"field[{row}]" if row < len(s.field) else script(s.equations[row - len(s.field)])
        script.add("# This does not vanish at the point.", f"assert value(at({code})) != 0")

    names = [*(f"d{x}/dt" for x in s.variables), *map(str, s.equations)]
    return [
        Flaw(
            "not_at_rest",
            every(Sign(residual, NONZERO), renamed(s.domain, s.stars), legible(s)),
            f"The point is not an equilibrium: {names[row]} is {{}} there.",
            partial(show, row),
            [residual],
            partial(readable, s, f"{names[row]} at the point", residual),
        )
        for row, residual in enumerate(s.residuals)
        if not s.implicit and not s.points.vanishes(residual)
    ]


def equilibrium(s: Setting) -> Result:
    prove = partial(holds, s, "at_rest", "Every equation reduces to zero at the point.")
    result = decide(s, not_at_rest(s), prove)
    if result and result.verdict == "fails":
        return replace(result, derived={**result.derived, **formulas(s, s.support)})
    return result or undecided(s, "We could not show that the field is defined, and zero, there.")


def formulas(s: Setting, present: Sequence[sp.Symbol]) -> dict[str, sp.Basic]:
    """The equilibrium with these populations present, for all parameters."""
    general = Setting(s.paper, replace(s.claim, kind="positive", set=None, when=(), point=None))
    found = solved(general, present)
    return {f"{x} at equilibrium": f for x, f in found.items() if sp.count_ops(f) < 200}


def face_name(s: Setting, present: Sequence[sp.Symbol]) -> str:
    names = ", ".join(x.name for x in present)
    if len(present) == len(s.variables):
        return f"{names} all positive"
    return f"only {names} positive" if names else "every population zero"


def place(s: Setting) -> str:
    """The point, with a {} for each coordinate."""
    return f"({', '.join(s.model.names)}) = ({', '.join('{}' for _ in s.stars)})"


def equilibria(s: Setting) -> Result:
    """On each face of the orthant, every equilibrium must be one of those listed."""
    unlisted = negated(listed(s))
    flaws = [
        _missed(s, [s.variables[i] for i in face], unlisted) for face in faces(len(s.variables))
    ]
    why = "On each face of the orthant, the equations allow no other equilibrium."
    cases = Cases(s, scope=s.points)
    return (
        decide(s, flaws, partial(holds, s, "complete_list", why), cases)
        or _missed_numerically(s, flaws)
        or undecided(s, "We could not solve the equations on every face, and found no other point.")
    )


def _missed(s: Setting, present: Sequence[sp.Symbol], unlisted: Statement) -> Flaw:
    def entry(script: Script, formula: sp.Expr | None) -> str:
        return "None" if formula is None else script(formula)

    def show(script: Script) -> None:
        rows = (", ".join(entry(script, f) for f in point.values()) for point in s.claim.points)
        script.add(
            "# The point is a non-negative equilibrium.",
            AT_REST,
            "assert all(value(item) >= 0 for item in point)",
            "# It is none of the listed ones. None stands for any positive value.",
            "listed = [\n" + "".join(f"    [{row}],\n" for row in rows) + "]",
            "for other in listed:\n    assert any(\n"
            "        value(mine) == 0 if its is None else value(mine - at(its)) != 0\n"
            "        for mine, its in zip(point, other)\n    )",
        )

    face = (Sign(star, POSITIVE if x in present else ZERO) for x, star in s.stars.items())
    says = f"The list misses an equilibrium with {face_name(s, present)}: {place(s)}."
    stars, right = [*s.stars.values()], partial(formulas, s, present)
    return Flaw("unlisted_equilibrium", every(*face, unlisted), says, show, stars, right)


def _missed_numerically(s: Setting, flaws: Sequence[Flaw]) -> Result | None:
    """Where there is no exact solver, a hyperbolic root that is far from every listed point."""
    for case in islice(Cases(s).witnesses(), 0 if is_rational(s.field) else NUMERICAL_TRIALS):
        for found in analyze(case.model).equilibria:
            balls = (arb(x, 1e-6 * x) for x in found.point.values())
            near = case.also(dict(zip(s.stars.values(), balls, strict=True)))
            shown = [flaw for flaw in flaws if near.meets(every(s.of_point, flaw.statement))]
            if shown and found.stability != "non-hyperbolic":
                return Result(s.claim.id, "fails", "numerical", *reported(near, shown[:1]))
    return None
