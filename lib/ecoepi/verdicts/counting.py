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
    if not scope.implicit:
        return unsettled(scope, 'To count equilibria, write a coordinate as "positive".')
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
    if wanted is None:
        return unsettled(parameters, "We could not show that such an equilibrium always exists.")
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
            "# `inverse` rules out zeros and poles.",
            "inverse = sp.Dummy()",
            "system = [sp.Poly(item, *present).terms_gcd()[1].as_expr() for item in tops]",
            "system += [inverse * sp.sqf_part(sp.prod([*present, *bottoms])) - 1]",
            "# Eliminate all variables but one, in turn, and try every choice of positive roots.",
            "states = [{}]",
            "for item in present:\n"
            "    other = [its for its in present if its != item]\n"
            '    basis = sp.groebner(system, inverse, *other, item, order="grevlex")\n'
            "    system = basis.exprs\n"
            '    roots = [] if system == [1] else sp.real_roots(basis.fglm("lex").exprs[-1])\n'
            "    roots = [root.n(200) for root in set(roots) if root > 0]\n"
            "    states = [{**its, item: root} for its in states for root in roots]",
            "found = sum(all(abs(item.subs(its)) < 1e-100 for item in tops) for its in states)",
            f"assert found == {found}" + ("" if wanted is None else f" != {wanted}"),
        )

    number = "no equilibrium" if not found else f"{found} equilibri{'a' if found > 1 else 'um'}"
    return fails(parameters, case, [Flaw((), f"We find {number} with {scope.face}.", show)])
