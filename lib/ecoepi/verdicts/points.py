"""Claims about where the equilibria are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import sympy as sp

from ecoepi.maths.analysis import faces
from ecoepi.maths.signs.constraints import NEGATIVE, NONZERO, ZERO, Constraint
from ecoepi.paper import Point, star
from ecoepi.verdicts.cases import Case, Cases
from ecoepi.verdicts.deciding import Flaw, decide, fails, holds, unsettled, witnesses
from ecoepi.verdicts.recheck import Script
from ecoepi.verdicts.result import Result
from ecoepi.verdicts.scope import Scope

EXISTENCE_TRIALS = 15


def not_at_rest(scope: Scope) -> list[Flaw]:
    """The ways in which the claim's point could fail to be an equilibrium."""

    def show(row: int, script: Script) -> None:
        script.add(
            "# The field does not vanish at the point.", f"assert value(at(field[{row}])) != 0"
        )

    return [
        Flaw(
            [Constraint(rate, NONZERO)],
            f"The point is not an equilibrium: d{variable}/dt is {{}} there.",
            partial(show, row),
            [rate],
            partial(scope.readable, f"d{variable}/dt at the point", rate),
        )
        for row, (variable, rate) in enumerate(zip(scope.stars, scope.rates, strict=True))
        if not scope.implicit and rate != 0
    ]


def equilibrium(scope: Scope) -> Result:
    if scope.implicit:
        return _counted(scope, None)
    result = decide(scope, not_at_rest(scope), "Every equation reduces to zero at the point.")
    return (
        replace(result, derived={**result.derived, **_solved(scope)}) if result.recheck else result
    )


def count(scope: Scope) -> Result:
    return _counted(scope, int(scope.claim.value or 0))


def equilibria(scope: Scope) -> Result:
    """On each face of the orthant, every equilibrium must be one of those listed."""
    variables = scope.model.variables
    listed = [scope.about(point) for point in scope.claim.points]
    questions = []
    for face in faces(len(variables)):
        here = scope.about({x: None if i in face else sp.S.Zero for i, x in enumerate(variables)})
        here = here if face else here.where(Constraint(rate, ZERO) for rate in here.rates)
        if not any(rate.has(sp.nan, sp.zoo) for rate in here.rates):
            questions.append((here, _unlisted(here, listed)))
    for here, flaws in questions:
        for case in Cases(here).at_the_papers_values():
            for flaw in flaws:
                if case.meets_all(flaw.constraints):
                    return fails(here, case, [flaw])
    open_faces = []
    for here, flaws in questions:
        if not all(here.rules_out(flaw.constraints) for flaw in flaws):
            result = decide(here, flaws, "")
            if result.verdict == "fails":
                return result
            if result.verdict == "undecided":
                open_faces.append(_present(here))
    if open_faces:
        return unsettled(scope, f"We could not settle the equilibria with {'; '.join(open_faces)}.")
    return holds(scope, "On each face of the orthant, the equations allow no other equilibrium.")


def _present(face: Scope) -> str:
    names = ", ".join(variable.name for variable in face.support)
    every = len(face.support) == len(face.stars)
    return f"{names} all positive" if every else f"only {names} positive" if names else "all zero"


def _unlisted(face: Scope, listed: Sequence[Scope]) -> list[Flaw]:
    """An equilibrium on this face is missed if it differs in some way from each listed point."""

    def show(script: Script) -> None:
        rows = "".join(
            f"    [{', '.join(_entry(script, point, x) for x in face.stars)}],\n"
            for point in listed
        )
        script.add(
            "# The point is a non-negative equilibrium.",
            "assert all(value(at(item)) == 0 for item in field)",
            "assert all(value(item) >= 0 for item in point)",
            "# It is none of the listed ones. None stands for any positive value.",
            f"listed = [\n{rows}]",
            "for other in listed:\n    assert any(\n"
            "        value(mine) == 0 if its is None else value(mine - at(its)) != 0\n"
            "        for mine, its in zip(point, other)\n    )",
        )

    state = ", ".join(face.model.names)
    says = f"The list misses an equilibrium with {_present(face)}: ({state}) = "
    says += f"({', '.join('{}' for _ in face.stars)})."
    options = [ways for point in listed if (ways := _ways_to_differ(face, point)) is not None]
    solved = partial(_solved, face)
    return [Flaw(way, says, show, list(face.stars.values()), solved) for way in product(*options)]


def _entry(script: Script, point: Scope, variable: sp.Symbol) -> str:
    formula = point.coordinates.get(star(variable))
    return "None" if formula is None else script(formula)


def _ways_to_differ(face: Scope, point: Scope) -> list[Constraint] | None:
    """None if the listed point can never be on this face. It may also be undefined."""
    for variable, name in face.stars.items():
        present = variable in face.support
        if (present and variable not in point.support) or not (
            present or name in point.coordinates
        ):
            return None
    formulas = {name: face.at(formula) for name, formula in point.coordinates.items()}
    gaps = [face.at(name) - formula for name, formula in formulas.items()]
    if any(gap.is_Rational and gap != 0 for gap in gaps):
        return None
    ways = [Constraint(gap, NONZERO) for gap in gaps if gap != 0]
    for power in sorted(sp.Tuple(*formulas.values()).atoms(sp.Pow), key=str):
        undefined = [ZERO] * bool(power.exp.is_negative) + [NEGATIVE] * (not power.exp.is_Integer)
        ways += [
            Constraint(power.base, s)
            for s in undefined
            if not face.rules_out([Constraint(power.base, s)])
        ]
    return ways


def _solved(scope: Scope) -> dict[str, sp.Basic]:
    """Formulas for the equilibrium with the same populations present, if linear steps give them."""
    absent = {x: sp.S.Zero for x in scope.stars if x not in scope.support}
    rates = [rate.xreplace(absent) for rate in scope.model.field]
    solution: dict[sp.Symbol, sp.Expr] = {}
    while len(solution) <= len(scope.support):
        tops = [
            sp.factor(sp.together(rate.xreplace(solution))).as_numer_denom()[0] for rate in rates
        ]
        unknown = [x for x in scope.support if x not in solution]
        steps = [
            (x, factors[0])
            for top in tops
            if top != 0
            and len(factors := [f for f in sp.Mul.make_args(top) if f.is_Add and f.has(*unknown)])
            == 1
            for x in unknown
            if factors[0].is_polynomial(x) and sp.degree(factors[0], x) == 1
        ]
        if not steps or max(map(sp.count_ops, tops)) > 200:
            break
        x, equation = min(
            steps, key=lambda s: (len(s[1].free_symbols & {*unknown}), sp.count_ops(s[1]))
        )
        value = sp.factor(-equation.subs(x, 0) / equation.diff(x))
        solution = {y: sp.factor(f.subs(x, value)) for y, f in solution.items()} | {x: value}
    if len(solution) < len(scope.support) or any(top != 0 for top in tops):
        return {}
    return {f"{x} at equilibrium": solution[x] for x in scope.support}


def _counted(scope: Scope, wanted: int | None) -> Result:
    """That many equilibria match the point, or with None at least one does."""
    unknown = [*scope.stars, *scope.stars.values()]
    when = tuple(relation for relation in scope.claim.when if not relation.has(*unknown))
    parameters = Scope(scope.paper, replace(scope.claim, point=None, when=when))
    cases = Cases(parameters)
    everything = cases.exhaustive()
    trials = witnesses(cases) if everything is None else everything
    sure = everything is not None
    for _, case in zip(range(EXISTENCE_TRIALS), trials, strict=False):
        bound = Scope(scope.paper, scope.claim, case.rationals())
        found = Cases(bound).exhaustive()
        if found is None:
            sure = False
        elif not found if wanted is None else len(found) != wanted:
            return _miscounted(parameters, scope, case, len(found), wanted)
    if sure:
        return holds(scope, "We solved for every equilibrium at these values.", everything)
    return unsettled(
        parameters, "We can count equilibria only at given values, where they are isolated."
    )


def _miscounted(
    parameters: Scope, scope: Scope, case: Case, found: int, wanted: int | None
) -> Result:
    point: Point = scope.claim.point or {}
    if parameters.claim.when != scope.claim.when or any(
        formula is not None and formula != 0 for formula in point.values()
    ):
        return unsettled(parameters, f"We find {found}, but cannot write a script that shows it.")

    def show(script: Script) -> None:
        script.add(
            f"# Solve exactly for the equilibria with {_present(scope)}.",
            f"present = {script.row(scope.support)}",
            "rates = field.subs(values).subs({item: 0 for item in state if item not in present})",
            "tops, bottoms = zip(*(sp.fraction(sp.cancel(item)) for item in rates))",
            "# `inverse` rules out zeros and poles; `label` tells the solutions apart.",
            "inverse, label = sp.Dummy(), sp.Dummy()",
            "system = [sp.Poly(item, *present).terms_gcd()[1].as_expr() for item in tops if item != 0]",
            "system += [inverse * sp.sqf_part(sp.prod([*present, *bottoms])) - 1]",
            "system += [label - sum(7**count * item for count, item in enumerate(present))]",
            'basis = sp.groebner(system, inverse, *present, label, order="grevlex", domain=sp.QQ)',
            "found = 0",
            "if basis.exprs != [1]:\n"
            '    *linear, last = basis.fglm("lex").exprs\n'
            "    (solution,) = sp.linsolve(linear, inverse, *present)\n"
            "    for root in set(sp.real_roots(last)):\n"
            "        found += all(item.subs(label, root.n(200)) > 0 for item in solution[1:])",
            "assert found == 0" if wanted is None else f"assert found != {wanted}",
        )

    number = "no equilibrium" if not found else f"{found} equilibri{'a' if found > 1 else 'um'}"
    return fails(parameters, case, [Flaw((), f"We find {number} with {_present(scope)}.", show)])
