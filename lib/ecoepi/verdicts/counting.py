"""Claims on how many equilibria have given populations present."""

from __future__ import annotations

from dataclasses import replace

from ecoepi.paper import Point
from ecoepi.verdicts.cases import Case, Cases
from ecoepi.verdicts.deciding import Flaw, fails, holds, unsettled, witnesses
from ecoepi.verdicts.recheck import Script
from ecoepi.verdicts.result import Result
from ecoepi.verdicts.scope import Scope

EXISTENCE_TRIALS = 15


def exists(scope: Scope) -> Result:
    return _counted(scope, None)


def count(scope: Scope) -> Result:
    return _counted(scope, int(scope.claim.value or 0))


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
            f"# Solve exactly for the equilibria with {scope.face}.",
            f"present = {script.row(scope.support)}",
            "rates = field.subs(values).subs({item: 0 for item in state if item not in present})",
            "tops, bottoms = zip(*(sp.fraction(sp.cancel(item)) for item in rates))",
            "# `inverse` rules out zeros and poles; `label` tells the solutions apart.",
            "inverse, label = sp.Dummy(), sp.Dummy()",
            "system = [sp.Poly(item, *present).terms_gcd()[1].as_expr() for item in tops]",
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
    return fails(parameters, case, [Flaw((), f"We find {number} with {scope.face}.", show)])
